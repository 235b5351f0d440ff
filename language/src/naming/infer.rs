//! The scopes of a definition that says only `binds`, from the structure of its rules.
//!
//! A node opens a scope if it holds statements, or if it is an operand that binds. A name that a node
//! binds right before a bracket or a body is the node's own, as a function's is, and belongs to the scope
//! around it. Any other belongs to the node's scope, or else holds from the end of the node on.

use smalti_ast::{Combinator, FieldId, NodeKind, RuleId, RuleRole, Rules, Schema};
use smalti_lexer::{Bracket, Role, TokenKind, Vocabulary};
use smalti_scope::plan::{Again, Binding, Condition, Effect, Meaning, Plan, Rule, Usage, Visible};

use super::Roles;
use crate::Language;

/// How many bindings this adds.
pub(super) const BINDINGS: usize = 4;
/// How many parts of one node are read. Rules that are written out can make a node astronomical.
const MAX_PARTS: usize = 400;

/// One tile or slot of a node, with the field that holds it.
#[derive(Clone, Copy)]
struct Part {
    field: Option<FieldId>,
    binds: bool,
    is_listed: bool,
    is_bracketed: bool,
    kind: Kind,
    /// The token, if it is a mark.
    mark: Option<TokenKind>,
    /// Whether the next part is the same token, as a shorthand's key is.
    is_shared: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Opener,
    Mark,
    /// A name, or a node of just one name that is no slot.
    Name,
    /// The same, where keywords will do too.
    Word,
    /// A statement, or a node that holds statements.
    Body,
    /// A term of a sort that has operators.
    Operand,
    /// A token of another class, such as a number.
    Literal,
    Other,
}

struct Inference<'a> {
    roles: &'a Roles,
    schema: &'a Schema,
    rules: &'a Rules,
    vocabulary: &'a Vocabulary,
    statement: Option<&'a str>,
    operands: Vec<&'a str>,
    /// The index of the first binding that this adds.
    first: u8,
}

/// Adds rules for what `plan` leaves unsaid: everything if it is empty, and otherwise each node type that
/// binds and has no rule.
pub(super) fn complete(language: &Language, plan: &mut Plan) {
    let (schema, parser) = (language.schema(), language.parser());
    let (graph, is_alone) = (parser.table().grammar(), plan.bindings.is_empty());
    let operands =
        (0..graph.sorts.len()).map(smalti_opp::SortId::new).filter(|&it| graph.has_operators(it));
    let roles = Roles::new(language, &plan.roles);
    let inference = Inference {
        roles: &roles,
        schema,
        rules: schema.rules(),
        vocabulary: parser.lexer().vocabulary(),
        statement: roles.statement.map(|sort| parser.sort_name(sort)),
        operands: operands.map(|sort| parser.sort_name(sort)).collect(),
        first: plan.bindings.len() as u8,
    };
    let family = plan.bindings.iter().find(|it| it.namespaces & 1 != 0).map_or(1, |it| it.family);
    let binding = |name: &str, meaning, visible| Binding {
        name: name.into(),
        meaning,
        namespaces: 1,
        family,
        visible,
        again: Again::Shadows,
        ..Binding::default()
    };
    plan.bindings.extend::<[_; BINDINGS]>([
        binding("local", Meaning::Variable, Visible::AfterNode),
        binding("global", Meaning::Variable, Visible::InScope),
        binding("parameter", Meaning::Parameter, Visible::InScope),
        binding("function", Meaning::Function, Visible::InScope),
    ]);
    plan.rules.resize(schema.kinds().last().map_or(0, |last| last.index() + 1), Vec::new());
    let stated: Vec<bool> = plan.rules.iter().map(|rules| !rules.is_empty()).collect();
    let mut pending: Vec<&Combinator> =
        inference.rules.rules.iter().flat_map(|rule| &rule.alternatives).collect();
    while let Some(part) = pending.pop() {
        pending.extend(part.parts());
        if let Combinator::Node(name, body) = part
            && let Some(kind) = schema.kind(name).filter(|kind| is_alone || !stated[kind.index()])
            && (is_alone || inference.binds(body, 0))
        {
            // What is stated counts before what is inferred, so it stays last.
            let own = &mut plan.rules[kind.index()];
            own.splice(
                ..0,
                inference
                    .rules_of(kind, body)
                    .into_iter()
                    .take(smalti_scope::plan::MAX_RULES - own.len()),
            );
        }
    }
}

impl Inference<'_> {
    fn is_written_out(&self, rule: RuleId) -> bool {
        self.rules[rule].role == RuleRole::Inline && self.rules[rule].node.is_none()
    }

    /// Whether a field of `part` binds, apart from those of the nodes inside it.
    fn binds(&self, part: &Combinator, depth: usize) -> bool {
        match part {
            Combinator::Field { binds, body, .. } => {
                *binds || !matches!(**body, Combinator::Rule(_)) && self.binds(body, depth)
            }
            Combinator::Node(..) => false,
            Combinator::Rule(rule) if depth < 3 && self.is_written_out(*rule) => {
                self.rules[*rule].alternatives.iter().any(|part| self.binds(part, depth + 1))
            }
            _ => part.parts().any(|part| self.binds(part, depth)),
        }
    }

    fn parts(&self, body: &Combinator, depth: usize) -> Vec<Part> {
        let mut parts = Vec::new();
        let first = Part {
            field: None,
            binds: false,
            is_listed: false,
            is_bracketed: false,
            kind: Kind::Mark,
            mark: None,
            is_shared: false,
        };
        self.add_parts(body, first, depth, &mut (0, &mut parts));
        parts
    }

    /// `found` has how many brackets are open, and the parts so far.
    fn add_parts(
        &self,
        part: &Combinator,
        around: Part,
        depth: usize,
        found: &mut (usize, &mut Vec<Part>),
    ) {
        let kind = match part {
            _ if found.1.len() >= MAX_PARTS => return,
            Combinator::Field { name, binds, body } => {
                let around = Part {
                    field: self.schema.field(name),
                    binds: *binds,
                    is_listed: false,
                    ..around
                };
                return self.add_parts(body, around, depth, found);
            }
            Combinator::Repeat(list) => {
                return self.add_parts(
                    &list.item,
                    Part { is_listed: true, ..around },
                    depth,
                    found,
                );
            }
            Combinator::Peek(body) if around.field.is_some() => {
                return self.add_parts(body, Part { is_shared: true, ..around }, depth, found);
            }
            Combinator::Literal(kinds) => {
                match kinds.iter().next().and_then(|it| self.vocabulary.bracket(it)) {
                    Some(Bracket::Opens(_)) => Kind::Opener,
                    Some(Bracket::Closes(_)) => return found.0 = found.0.saturating_sub(1),
                    None => Kind::Mark,
                }
            }
            Combinator::Class(_, kinds) if kinds.contains(TokenKind::NAME) => {
                if (*kinds & self.vocabulary.with_role(Role::Keyword)).is_empty() {
                    Kind::Name
                } else {
                    Kind::Word
                }
            }
            Combinator::Class(..) => Kind::Literal,
            Combinator::Node(_, body) => self.kind_of_node(body, depth),
            Combinator::Rule(id) | Combinator::Except(id, _) => {
                let rule = &self.rules[*id];
                let sort = if let RuleRole::Reading(sort) = rule.role {
                    &self.rules[sort].name
                } else {
                    &rule.name
                };
                match &rule.alternatives[..] {
                    _ if Some(sort.as_str()) == self.statement => Kind::Body,
                    _ if self.operands.contains(&sort.as_str()) => Kind::Operand,
                    all if rule.role == RuleRole::Inline => {
                        return all
                            .iter()
                            .for_each(|part| self.add_parts(part, around, depth, found));
                    }
                    [Combinator::Node(_, body)] => self.kind_of_node(body, depth),
                    _ => Kind::Other,
                }
            }
            _ => return part.parts().for_each(|part| self.add_parts(part, around, depth, found)),
        };
        let mark = if let Combinator::Literal(kinds) = part { kinds.iter().next() } else { None };
        found.1.push(Part { kind, mark, is_bracketed: found.0 > 0, ..around });
        found.0 += usize::from(kind == Kind::Opener);
    }

    fn kind_of_node(&self, body: &Combinator, depth: usize) -> Kind {
        match &(if depth == 0 { self.parts(body, 1) } else { Vec::new() })[..] {
            [only] if matches!(only.kind, Kind::Name | Kind::Word) => only.kind,
            [first, rest @ ..]
                if first.kind == Kind::Opener && rest.iter().any(|it| it.kind == Kind::Body) =>
            {
                Kind::Body
            }
            _ => Kind::Other,
        }
    }

    fn rules_of(&self, kind: NodeKind, body: &Combinator) -> Vec<Rule> {
        let parts = self.parts(body, 0);
        let has = |wanted| parts.iter().any(|part| part.kind == wanted);
        // `(x) => x + 1` and `let x = 1 in x` bind for the operand that they end with.
        let is_operand = self.is_operand(kind) && parts.iter().any(|part| part.binds);
        let opens = has(Kind::Body) || is_operand;
        let (mut rule, mut at_root) =
            (Rule { scope: opens.then_some((0, 0)), ..Rule::default() }, Rule::default());
        let is_clause = |mark| self.roles.has(mark, smalti_scope::plan::Part::Clause);
        let is_keyed = matches!(&parts[..], [_, mark, value] if mark.mark.is_some_and(is_clause) && value.kind == Kind::Operand);
        let key = parts.iter().find(|part| part.is_shared).and_then(|part| part.field);
        rule.shorthand = parts
            .windows(2)
            .find(|pair| key.is_some() && pair[0].field == key && pair[1].kind == Kind::Mark)
            .and_then(|pair| {
                let text = self.vocabulary.text(pair[1].mark?);
                let is_tight = is_clause(pair[1].mark?);
                Some(format!("{}{text} ", if is_tight { "" } else { " " }).into())
            });
        let declares = |offset: u8, after| Effect::Declares { binding: self.first + offset, after };
        for (at, (part, field)) in
            parts.iter().enumerate().filter_map(|(at, it)| Some((at, (it, it.field?))))
        {
            let next = parts.get(at + 1).map(|next| next.kind);
            let is_own = !part.is_listed
                && !part.is_bracketed
                && matches!(next, Some(Kind::Opener | Kind::Body));
            let value = parts[at + 1..]
                .iter()
                .rev()
                .skip(1)
                .find(|it| it.kind == Kind::Operand && !it.binds);
            let effects: &[Effect] = match part.kind {
                Kind::Opener | Kind::Mark | Kind::Literal => &[],
                _ if Some(field) == key => &[Effect::Uses { usage: Usage::Key, namespaces: 1 }],
                _ if part.binds && is_own && !is_operand => &[declares(3, None), Effect::Outside],
                _ if part.binds && opens && value.is_some() && !part.is_bracketed => {
                    &[declares(0, value.and_then(|it| it.field))]
                }
                _ if part.binds && opens => &[declares(2, None)],
                _ if part.binds => {
                    at_root.effects.push((field, declares(1, None)));
                    &[declares(0, None)]
                }
                Kind::Name | Kind::Word if parts.len() == 1 => &[Effect::Passes],
                Kind::Name | Kind::Word if at == 0 && !opens && is_keyed => {
                    &[Effect::Uses { usage: Usage::Key, namespaces: 1 }]
                }
                Kind::Operand
                    if at == 0
                        && next == Some(Kind::Opener)
                        && parts.get(2).is_some_and(|it| it.is_listed) =>
                {
                    &[Effect::Shows(Meaning::Function)]
                }
                Kind::Word => &[Effect::Uses { usage: Usage::Member, namespaces: 1 }],
                Kind::Name
                    if at == 2 && parts[0].kind == Kind::Operand && parts[1].kind == Kind::Mark =>
                {
                    &[Effect::Uses { usage: Usage::Member, namespaces: 1 }]
                }
                // A node in a field that binds is a pattern. An operand in one is a default value or a type.
                Kind::Name | Kind::Other if !opens && !parts.iter().any(|it| it.binds) => {
                    &[Effect::Passes]
                }
                Kind::Operand if part.is_listed && parts[0].kind == Kind::Opener => {
                    &[Effect::Passes]
                }
                Kind::Name => &[Effect::Uses { usage: Usage::Reads, namespaces: 1 }],
                _ => &[],
            };
            rule.effects.extend(effects.iter().map(|&effect| (field, effect)));
        }
        // A function may use a variable of the whole text that is declared after it.
        let root =
            self.rules.rules.first().and_then(|root| self.schema.kind(root.node.as_deref()?));
        at_root.conditions.push(Condition::In(root.into_iter().collect(), Vec::new()));
        [rule, at_root]
            .into_iter()
            .filter(|it| it.scope.is_some() || !it.effects.is_empty())
            .collect()
    }

    /// Whether nodes of `kind` are forms of a sort that has operators.
    fn is_operand(&self, kind: NodeKind) -> bool {
        let sorts =
            self.rules.rules.iter().filter(|rule| self.operands.contains(&rule.name.as_str()));
        let (name, mut all) =
            (self.schema.kind_name(kind), sorts.flat_map(|sort| &sort.alternatives));
        all.any(|part| match part {
            Combinator::Node(own, _) => own == name,
            Combinator::Rule(rule) => self.rules[*rule].node.as_deref() == Some(name),
            _ => false,
        })
    }
}
