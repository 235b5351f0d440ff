//! The language that definitions are written in. It cannot be read from one, so it is built here.

use std::sync::OnceLock;

use smalti_ast::{Combinator, Constant, Repeat, Rule, RuleId, RuleRole, Rules};
use smalti_lexer::{Comment, Config, Flags, KindSet, Quoted, Role, TokenKind, Vocabulary};
use smalti_opp::{Guard, Look};
use smalti_preparse::Semicolons;
use smalti_scope::plan::Plan;

use crate::language::{Parts, Planned};
use crate::syntax::{Item, Naming};
use crate::{Language, naming, reader, settings};

const WORDS: &str = "sort cover as in at binds by trailing token leading private override default on binding layout";
const MARKS: [&str; 16] =
    ["(", ")", ";", ",", ":", "=", "|=", "-=", "|", "-", "*", "+", "?", "&", "!", "~"];

/// The language of `.smalti` files.
pub fn definition_language() -> &'static Language {
    static LANGUAGE: OnceLock<Language> = OnceLock::new();
    LANGUAGE.get_or_init(|| {
        let mut vocabulary = Vocabulary::default();
        let marks = MARKS.map(|mark| vocabulary.add(mark, Role::Punctuation));
        if let [Some(open), Some(close), ..] = marks {
            vocabulary.pair(open, close);
        }
        let words = WORDS.split(' ').chain(settings::names());
        words.for_each(|word| _ = vocabulary.add(word, Role::Contextual));
        let parts = Parts {
            name: "smalti".into(),
            extensions: vec!["smalti".into()],
            rules: Meta(&vocabulary).rules(),
            vocabulary,
            config: config(),
            semicolons: Semicolons::None,
            slips: Default::default(),
            sources: Default::default(),
        };
        let language =
            Language::assemble(parts).map_err(|(error, _)| error).expect("these rules compile");
        let layout =
            naming::layout(&language, &namings(&language, LAYOUT), &Default::default(), &|_| true);
        language
            .with_layout(layout.expect("these clauses are right").into())
            .with_plan(Planned::Later(names_of_definitions))
    })
}

/// What the names in a definition are, and how one is laid out. The language must exist before these
/// texts can be read.
const NAMES: &str = "
    binding rule: type, in rule, repeats rule;
    binding parameter: parameter, in rule;
    on Rule: scope, outside name, declares name as rule, declares parameters as parameter, refers sort;
    on Rule with operator \"|=\" \"-=\": updates name;
    on Token: declares name as rule;
    on Reference: refers name;
    on Rule: member node, shows node as type;
    on Setting: member name, shows name as keyword;
    on Term Constant: member label;";

const LAYOUT: &str = r#"
    layout: indent 2, lines kept, spaced "|";
    layout Rule Reference: tight before "(";
    layout Term: tight before "*" "+";
    layout Constant: tight "=";"#;

fn namings(language: &Language, text: &str) -> Vec<Naming> {
    let items = reader::items(0, language.parse(text).ast()).unwrap_or_default();
    items
        .into_iter()
        .filter_map(|item| if let Item::Naming(naming) = item { Some(naming) } else { None })
        .collect()
}

fn names_of_definitions(language: &Language) -> Plan {
    naming::plan(language, &namings(language, NAMES), &Default::default(), &|_| true)
        .expect("these clauses are right")
}

fn config() -> Config {
    let (mut config, mut line, mut block) =
        (Config::default(), Comment::default(), Comment::default());
    line.open = "//".into();
    (block.open, block.close) = ("/*".into(), Some("*/".into()));
    config.comments = vec![line, block];
    config.quoted = vec![Quoted::new("\"", "\"")];
    config.regexes = Some(Default::default());
    config
}

/// Builds the rules from the tokens.
struct Meta<'a>(&'a Vocabulary);

fn all<const N: usize>(parts: [Combinator; N]) -> Combinator {
    Combinator::Sequence(parts.into())
}

fn any<const N: usize>(parts: [Combinator; N]) -> Combinator {
    Combinator::Choice(parts.into())
}

fn node(kind: &str, body: Combinator) -> Combinator {
    Combinator::Node(kind.into(), Box::new(body))
}

fn list(item: Combinator, separator: Option<Combinator>, may_be_empty: bool) -> Combinator {
    let mut list = Repeat::new(item, may_be_empty);
    list.separator = separator;
    list.into()
}

fn without(flags: Flags) -> Combinator {
    Combinator::Guard(Guard::Holds(Look::Without(flags)))
}

impl Meta<'_> {
    fn mark(&self, texts: &str) -> Combinator {
        Combinator::Literal(texts.split(' ').filter_map(|text| self.0.literal(text)).collect())
    }

    fn flag(&self, word: &str) -> Combinator {
        all([self.mark(word), Combinator::Constant(word.into(), Constant::Flag(true))]).optional()
    }

    fn name(&self) -> Combinator {
        Combinator::Class(
            "Name".into(),
            self.0.with_role(Role::Contextual) | KindSet::of(TokenKind::NAME),
        )
    }

    fn class(&self, kind: TokenKind) -> Combinator {
        Combinator::Class(self.0.text(kind).into(), KindSet::of(kind))
    }

    fn rules(&self) -> Rules {
        let [item, choice, term, atom] =
            [1, 2, 3, 4].map(|index| Combinator::Rule(RuleId::new(index)));
        let sequence = node("Sequence", list(term, None, false).named("terms"));
        let alternatives = list(sequence, Some(self.mark("|")), false).named("alternatives");
        let rule = |name: &str, role, alternatives| {
            let mut rule = Rule::default();
            (rule.name, rule.role, rule.alternatives) = (name.into(), role, alternatives);
            rule
        };
        let mut rules = Rules::default();
        rules.rules = vec![
            rule(
                "Definition",
                RuleRole::Inline,
                vec![node("Definition", list(item, None, true).named("items"))],
            ),
            rule(
                "Item",
                RuleRole::Sort,
                vec![self.rule(&choice), self.token(), self.naming(), self.setting()],
            ),
            rule(
                "Pattern",
                RuleRole::Sort,
                vec![node("Choice", all([self.mark("|").optional(), alternatives]))],
            ),
            rule("Term", RuleRole::Sort, self.terms(&atom)),
            rule("Pattern", RuleRole::Sort, self.atoms(&choice)),
        ];
        rules
    }

    fn rule(&self, choice: &Combinator) -> Combinator {
        let parameters = list(self.name(), Some(self.mark(",")), false).named("parameters");
        let body = [
            self.mark("private override default").named("access").optional(),
            self.mark("sort cover").named("role").optional(),
            self.name().named("name"),
            all([self.mark("("), parameters, self.mark(")")]).optional(),
            all([self.mark("as"), self.name().named("node")]).optional(),
            all([self.mark("in"), self.name().named("sort")]).optional(),
            all([self.mark("at"), self.class(TokenKind::STRING).named("at")]).optional(),
            self.mark("= |= -=").named("operator"),
            choice.clone().named("body"),
            self.mark(";"),
        ];
        node("Rule", all(body))
    }

    fn token(&self) -> Combinator {
        let body = [
            self.mark("token"),
            self.name().named("name"),
            self.mark("= |=").named("operator"),
            self.class(TokenKind::REGEX).named("pattern"),
            self.flag("leading"),
            self.mark(";"),
        ];
        node("Token", all(body))
    }

    fn naming(&self) -> Combinator {
        let word =
            || any([self.name(), self.class(TokenKind::STRING), self.class(TokenKind::NUMBER)]);
        let words = || list(word(), None, false);
        let clauses = list(node("Clause", words().named("words")), Some(self.mark(",")), false);
        let lead = self.mark("on binding layout").named("lead");
        node(
            "Naming",
            all([
                lead,
                list(word(), None, true).named("head"),
                self.mark(":"),
                clauses.named("clauses"),
                self.mark(";"),
            ]),
        )
    }

    /// It ends before a line that begins as another item does, so a missing `;` is found where it is.
    fn setting(&self) -> Combinator {
        let names = settings::names().filter_map(|name| self.0.literal(name)).collect();
        let starts_line = Look::Not(Look::Without(Flags::LINE_START).into());
        let next_setting = Look::Sequence(vec![starts_line, Look::Token(names)]);
        let next_item = Look::Choice(vec![next_setting, self.next_rule()]);
        let word = all([Combinator::Guard(Guard::Holds(Look::Not(next_item.into()))), self.name()]);
        let argument = any([
            word,
            self.class(TokenKind::STRING),
            self.class(TokenKind::NUMBER),
            self.mark(","),
        ]);
        node(
            "Setting",
            all([
                self.name().named("name"),
                list(argument, None, true).named("arguments"),
                self.mark(";"),
            ]),
        )
    }

    /// The head of a rule at the start of a line. It ends the rule before it, so that a missing `;` is
    /// found where it is.
    fn next_rule(&self) -> Look {
        let look = |part: Combinator| match part {
            Combinator::Literal(kinds) | Combinator::Class(_, kinds) => Look::Token(kinds),
            _ => Look::Sequence(Vec::new()),
        };
        let mark = |texts| look(self.mark(texts));
        let maybe = |looks| Look::Choice(vec![Look::Sequence(looks), Look::Sequence(Vec::new())]);
        let has = |flags| Look::Not(Look::Without(flags).into());
        let argument = Look::Choice(vec![look(self.name()), look(self.class(TokenKind::STRING))]);
        Look::Sequence(vec![
            has(Flags::LINE_START),
            maybe(vec![mark("private override default")]),
            maybe(vec![mark("sort cover token")]),
            look(self.name()),
            maybe(vec![Look::Group(self.0.literal("(").into_iter().collect())]),
            Look::Repeat(Look::Sequence(vec![mark("as in at"), argument]).into()),
            has(Flags::SPACED),
            mark("= |= -="),
        ])
    }

    fn terms(&self, atom: &Combinator) -> Vec<Combinator> {
        let separator =
            all([self.mark("by"), atom.clone().named("separator"), self.flag("trailing")]);
        let repeat = any([
            all([self.mark("* +").named("repeat"), separator.optional()]),
            self.mark("?").named("repeat"),
        ]);
        let term = [
            Combinator::Guard(Guard::Holds(Look::Not(self.next_rule().into()))),
            all([self.flag("binds"), self.name().named("label"), self.mark(":")]).optional(),
            self.mark("& !").named("look").optional(),
            atom.clone().named("atom"),
            list(all([self.mark("-"), atom.clone().named("except")]), None, true),
            repeat.optional(),
        ];
        let value = any([self.name(), self.class(TokenKind::STRING)]).named("value");
        let glued = || without(Flags::SPACED);
        let constant = [self.name().named("label"), glued(), self.mark("="), glued(), value];
        vec![node("Term", all(term)), node("Constant", all(constant))]
    }

    fn atoms(&self, choice: &Combinator) -> Vec<Combinator> {
        let arguments = list(choice.clone(), Some(self.mark(",")), false).named("arguments");
        let call = all([without(Flags::SPACED), self.mark("("), arguments, self.mark(")")]);
        vec![
            node("Reference", all([self.name().named("name"), call.optional()])),
            node("Literal", self.class(TokenKind::STRING).named("text")),
            node("SameLine", self.mark("~")),
            all([self.mark("("), choice.clone(), self.mark(")")]),
        ]
    }
}
