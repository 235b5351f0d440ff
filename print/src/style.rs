//! All that the printer knows of one language.

use std::sync::Arc;

use smalti_ast::{Combinator, Comment, FieldId, Node, NodeKind, Placement, RuleRole, Schema};
use smalti_lexer::{KindSet, TextRange, TokenKind};
use smalti_opp::{Parser, SortId};
use smalti_preparse::Semicolons;

use crate::Layout;
use crate::marks::{Mark, Marks};
use crate::rules::{Clause, Rule, Rules, Trailing};

/// How many parts of one node's rule are read. Rules that are written out can make a node astronomical.
const MAX_PARTS: usize = 2000;

/// What the rules of a node type say of its lists.
#[derive(Debug, Clone, Default)]
pub(crate) struct Shape {
    /// Whether a comma can stand between its braces. If none can, they hold lines.
    pub(crate) has_commas_in_braces: bool,
    /// The comma, if it may follow the last item of its list.
    pub(crate) trailing: Option<TokenKind>,
    /// Its fields that hold lists, and those that take any name.
    pub(crate) lists: Vec<FieldId>,
    pub(crate) words: Vec<FieldId>,
    /// Whether it is plain text between tags.
    pub(crate) is_markup: bool,
    /// The tokens that its rule, in some place, wants to touch the one before.
    pub(crate) glued: KindSet,
}

/// All that the printer knows of one language.
#[derive(Debug)]
pub struct Style {
    /// What its tokens are to layout.
    pub marks: Marks,
    /// What its definition says.
    pub rules: Arc<Rules>,
    pub(crate) shapes: Vec<Shape>,
    pub(crate) statement: Option<SortId>,
    pub(crate) expression: Option<SortId>,
    /// The tokens after which the end of a line ends a statement.
    pub(crate) enders: KindSet,
}

/// The layout of one node, with what only a definition can say.
#[derive(Clone, Copy)]
pub(crate) struct Chosen<'a> {
    pub(crate) layout: Layout,
    pub(crate) trailing: Option<Trailing>,
    rules: &'a [Rule],
    /// A bit for each of them that holds.
    held: u64,
}

impl<'a> Chosen<'a> {
    pub(crate) fn rules(&self) -> impl DoubleEndedIterator<Item = &'a Rule> + use<'a> {
        let held = self.held;
        self.rules.iter().enumerate().filter(move |(at, _)| held >> at & 1 != 0).map(|it| it.1)
    }
}

impl Style {
    /// The style of the language of `parser`, which has these sorts of statements and expressions.
    pub fn new(
        parser: &Parser,
        schema: &Schema,
        marks: Marks,
        rules: Arc<Rules>,
        sorts: [Option<SortId>; 2],
    ) -> Style {
        let enders = match parser.preparser().semicolons() {
            Semicolons::Lexical { after, .. } => *after,
            _ => KindSet::default(),
        };
        let [statement, expression] = sorts;
        Style { shapes: shapes(schema, &marks), marks, rules, statement, expression, enders }
    }

    /// Whether `comment` switches formatting off for its owner.
    pub(crate) fn is_switch(&self, comment: &str) -> bool {
        let inside = comment.trim_matches(|letter: char| !letter.is_alphanumeric());
        self.rules.switches.iter().any(|switch| switch == inside)
    }

    /// The comments of `node` that are about it alone: its documentation, and pragmas.
    pub fn attached<'a>(&self, node: Node<'a>) -> Vec<Comment<'a>> {
        let (text, is_documented) =
            (node.tree().text(), self.choose(node, node.parent()).layout.is_documented);
        let letters =
            |text: &str| text.chars().filter(|it| !it.is_whitespace()).take(80).collect::<String>();
        let is_marked = |comment: &str| {
            self.is_switch(comment)
                || self.rules.attached.iter().any(|it| letters(comment).starts_with(&letters(it)))
        };
        let leading: Vec<_> =
            node.comments().filter(|it| it.placement == Placement::Leading).collect();
        let mut next = node.range().start();
        // A blank line parts a comment from what is under it.
        let near = leading.into_iter().rev().take_while(|comment| {
            let gap = TextRange::new(
                comment.range.end(),
                std::mem::replace(&mut next, comment.range.start()),
            );
            text[gap].matches('\n').count() < 2
        });
        near.filter(|it| is_documented || is_marked(it.text)).collect()
    }

    #[inline]
    pub(crate) fn shape(&self, kind: NodeKind) -> &Shape {
        &self.shapes[kind.index()]
    }

    #[inline]
    pub(crate) fn choose(&self, node: Node<'_>, parent: Option<Node<'_>>) -> Chosen<'_> {
        let rules = self.rules.of_nodes.get(node.kind_id().index()).map_or(&[][..], Vec::as_slice);
        let mut chosen = Chosen { layout: Layout::default(), trailing: None, rules, held: 0 };
        for (at, rule) in rules.iter().enumerate() {
            if !rule.conditions.iter().all(|condition| condition.holds_in(node, parent)) {
                continue;
            }
            chosen.held |= 1 << at;
            let layout = &mut chosen.layout;
            for &clause in &rule.clauses {
                match clause {
                    Clause::List(list) => layout.list = list,
                    Clause::Hugged(hugged) => layout.hugged = hugged,
                    Clause::Placing(placing) => layout.placing = placing,
                    Clause::Wrap(wrap) => layout.wrap = wrap,
                    Clause::Trailing(trailing) => chosen.trailing = Some(trailing),
                    Clause::Hugs => layout.hugs = true,
                    Clause::Leads => layout.leads = true,
                    Clause::Last => layout.is_last = true,
                    Clause::Flush => layout.is_flush = true,
                    Clause::Outdented => layout.is_outdented = true,
                    Clause::Verbatim => layout.is_verbatim = true,
                    Clause::Documented => layout.is_documented = true,
                    Clause::Hook(index) => self.rules.hooks[index as usize].adjust(node, layout),
                }
            }
        }
        chosen
    }
}

fn shapes(schema: &Schema, marks: &Marks) -> Vec<Shape> {
    let mut shapes =
        vec![
            Shape::default();
            schema.kinds().last().map_or(0, |it| it.index() + 1).max(NodeKind::TOKEN.index() + 1)
        ];
    for kind in schema.kinds() {
        shapes[kind.index()].words =
            schema.fields(kind).iter().filter(|it| it.takes_words).map(|it| it.id).collect();
        shapes[kind.index()].lists =
            schema.fields(kind).iter().filter(|it| it.list).map(|it| it.id).collect();
    }
    let mut pending: Vec<&Combinator> =
        schema.rules().rules.iter().flat_map(|it| &it.alternatives).collect();
    while let Some(part) = pending.pop() {
        pending.extend(part.parts());
        if let Combinator::Node(name, body) = part
            && let Some(kind) = schema.kind(name)
        {
            survey(schema, marks, body, &mut shapes[kind.index()]);
        }
    }
    shapes
}

/// Reads the rule `body` of one node from left to right, with the rules that are written out in it.
fn survey(schema: &Schema, marks: &Marks, body: &Combinator, shape: &mut Shape) {
    let (mut pending, mut open, mut is_glued) = (vec![body], Vec::new(), false);
    let literal = |part: &Combinator| {
        if let Combinator::Literal(kinds) = part { kinds.iter().next() } else { None }
    };
    for _ in 0..MAX_PARTS {
        let Some(part) = pending.pop() else { return };
        match part {
            Combinator::Guard(guard) => is_glued |= guard.wants_touch(),
            Combinator::Literal(kinds) | Combinator::Class(_, kinds)
                if std::mem::take(&mut is_glued) =>
            {
                shape.glued |= *kinds;
            }
            _ => {}
        }
        match (part, literal(part).map(|kind| marks.of(kind))) {
            (_, Some(Mark::Closer)) => _ = open.pop(),
            (_, Some(Mark::Comma)) => {
                shape.has_commas_in_braces |= open.last() == Some(&Mark::Block)
            }
            (_, Some(mark)) if mark.is_opener() => open.push(mark),
            (Combinator::Node(..) | Combinator::Peek(_), _) => continue,
            (Combinator::Class(_, kinds), _) => {
                shape.is_markup |= kinds.iter().all(|it| marks.of(it) == Mark::Markup)
            }
            (Combinator::Repeat(list), _) if list.trailing => {
                shape.trailing = list
                    .separator
                    .as_ref()
                    .and_then(literal)
                    .filter(|&it| marks.of(it) == Mark::Comma);
            }
            (Combinator::Rule(id), _) => {
                let rule = &schema.rules()[*id];
                pending.extend(
                    rule.alternatives.iter().rev().filter(|_| rule.role == RuleRole::Inline),
                );
            }
            _ => {}
        }
        let first = pending.len();
        pending.extend(part.parts());
        pending[first..].reverse();
    }
}
