//! The roles of sorts and tokens: what a definition states, and the defaults for the rest.

use smalti_lexer::{KindSet, Lexer, Role, TokenKind, Vocabulary};
use smalti_opp::SortId;
use smalti_scope::plan::Part;
use smol_str::SmolStr;

use crate::Language;

/// The word for each role, and the tokens that have it in a language that states none for it.
pub(super) const PARTS: [(&str, Part, &[&str]); 18] = [
    ("statement", Part::Statement, &[]),
    ("expression", Part::Expression, &[]),
    ("block", Part::Block, &["{"]),
    ("clause", Part::Clause, &[":"]),
    ("chain", Part::Chain, &[".", "(", "["]),
    ("optional", Part::Optional, &["?."]),
    ("assertion", Part::Assertion, &[]),
    ("markup", Part::Markup, &[]),
    ("embed", Part::Embed, &[]),
    ("spread", Part::Spread, &[]),
    ("attribute", Part::Attribute, &[]),
    ("comma", Part::Comma, &[","]),
    ("semicolon", Part::Semicolon, &[";"]),
    ("call", Part::Call, &["("]),
    ("assign", Part::Assign, &["="]),
    ("arrow", Part::Arrow, &["=>"]),
    ("angle", Part::Angle, &["<"]),
    ("unangle", Part::Unangle, &[">"]),
];

/// The roles in one language. docs/names.md says what each means.
#[doc(hidden)]
#[derive(Debug, Clone)]
pub struct Roles {
    pub statement: Option<SortId>,
    pub expression: Option<SortId>,
    tokens: [KindSet; PARTS.len()],
}

impl Roles {
    /// The roles of `language`.
    pub fn of(language: &Language) -> Roles {
        Roles::new(language, &language.plan().roles)
    }

    pub(super) fn new(language: &Language, stated: &[(Part, SmolStr)]) -> Roles {
        let (lexer, graph) = (language.parser().lexer(), language.parser().table().grammar());
        let words = |part| stated.iter().filter(move |it| it.0 == part).map(|it| it.1.as_str());
        let tokens = PARTS.map(|(_, part, usual)| {
            let all: Vec<&str> = words(part).collect();
            let kinds = if all.is_empty() { usual } else { &all }.iter().map(|it| kinds(lexer, it));
            match kinds.flatten().reduce(|a, b| a | b) {
                None if part == Part::Markup => made_by_hooks(lexer),
                kinds => kinds.unwrap_or_default(),
            }
        });
        let sort = |part| words(part).rev().find_map(|name| sort(language, name));
        let expression = sort(Part::Expression).or_else(|| graph.expression_sort());
        let statement = sort(Part::Statement).or_else(|| graph.statement_sort(expression));
        Roles { statement, expression, tokens }
    }

    /// The kinds of token that have the role `part`.
    pub fn kinds(&self, part: Part) -> KindSet {
        self.tokens[part as usize]
    }

    /// Whether a token of `kind` has the role `part`.
    pub fn has(&self, kind: TokenKind, part: Part) -> bool {
        self.kinds(part).contains(kind)
    }
}

pub(super) fn sort(language: &Language, name: &str) -> Option<SortId> {
    let sorts = &language.parser().table().grammar().sorts;
    sorts.iter().position(|sort| sort.name == name).map(SortId::new)
}

/// The token that is spelled `word`, or the class that has that name.
pub(super) fn kinds(lexer: &Lexer, word: &str) -> Option<KindSet> {
    let literal = lexer.vocabulary().literal(word).map(|kind| [kind].into_iter().collect());
    literal.or_else(|| lexer.vocabulary().kinds_of_class(word))
}

/// The classes of token that only a lexer's hook makes.
fn made_by_hooks(lexer: &Lexer) -> KindSet {
    let config = lexer.config();
    let delimited = config.quoted.iter().map(|quoted| quoted.kind);
    let known = delimited.chain(config.names.sigils.iter().map(|(_, kind)| *kind));
    let built_in: KindSet = Vocabulary::default().kinds().collect();
    let patterns = config.patterns.as_ref().map(|it| it.kinds()).unwrap_or_default();
    lexer.vocabulary().with_role(Role::Class) - built_in - patterns - known.collect()
}
