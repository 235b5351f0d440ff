//! What quoting must know of a language, derived from its definition.

mod homes;
mod kind;
mod reader;
mod samples;
mod skeleton;

use std::sync::{Arc, OnceLock};

use smalti_ast::{FieldId, NodeKind, Schema};
use smalti_language::{Language, Roles};
use smalti_lexer::{Bracket, Flags, KindSet, Lexer, Role, TextRange, Token, TokenKind, Vocabulary};
use smalti_opp::slips::Tags;
use smalti_opp::{Probe, SortId, Table};
use smalti_preparse::Semicolons;

pub(crate) use homes::Home;
pub(crate) use kind::Kind;
pub(crate) use reader::{Masks, Reader};
pub(crate) use skeleton::{Joint, Misfit, Plan, Skeleton};
pub(crate) use smalti_scope::plan::Part as Plays;

use samples::Samples;

/// A pair of brackets that make one term of what they hold.
#[derive(Debug, Clone)]
pub(crate) struct Brackets {
    pub(crate) open: Box<str>,
    pub(crate) close: Box<str>,
}

/// A language with its derived facts.
#[derive(Debug)]
pub(crate) struct Dialect {
    pub(crate) language: Language,
    derived: Arc<Derived>,
}

impl std::ops::Deref for Dialect {
    type Target = Derived;

    fn deref(&self) -> &Derived {
        &self.derived
    }
}

/// What is worked out once for a language, which keeps it.
#[derive(Debug)]
pub(crate) struct Derived {
    pub(crate) expression: Option<SortId>,
    pub(crate) statement: Option<SortId>,
    pub(crate) comma: Option<TokenKind>,
    pub(crate) semicolon: Option<TokenKind>,
    roles: Roles,
    /// For each sort, the brackets that group one term of it.
    groups: Vec<OnceLock<Option<Brackets>>>,
    samples: OnceLock<Samples>,
    main_homes: OnceLock<Vec<Home>>,
    other_homes: OnceLock<Vec<Home>>,
    /// The kinds of string that are expressions.
    operands: OnceLock<KindSet>,
}

impl Derived {
    fn new(language: &Language) -> Derived {
        let grammar = language.parser().table().grammar();
        let roles = Roles::of(language);
        Derived {
            expression: roles.expression,
            statement: roles.statement,
            comma: roles.kinds(Plays::Comma).iter().next(),
            semicolon: roles.kinds(Plays::Semicolon).iter().next(),
            roles,
            groups: grammar.sorts.iter().map(|_| OnceLock::new()).collect(),
            samples: OnceLock::new(),
            main_homes: OnceLock::new(),
            other_homes: OnceLock::new(),
            operands: OnceLock::new(),
        }
    }
}

impl Dialect {
    pub(crate) fn of(language: &Language) -> Arc<Dialect> {
        Arc::new(Dialect { language: language.clone(), derived: language.derived(Derived::new) })
    }

    /// Whether code of `other` may be spliced into this: one has every node type of the other.
    pub(crate) fn is_kin(&self, other: &Dialect) -> bool {
        let (ours, theirs) = (self.language.schema(), other.language.schema());
        let has_all =
            |a: &Schema, b: &Schema| b.kinds().all(|kind| a.kind(b.kind_name(kind)).is_some());
        std::ptr::eq(ours, theirs) || has_all(ours, theirs) || has_all(theirs, ours)
    }

    /// The sort that has the name of `other`'s `sort`.
    pub(crate) fn sort_like(&self, other: &Dialect, sort: SortId) -> Option<SortId> {
        let name = &other.table().grammar().sorts[sort.index()].name;
        self.table().grammar().sorts.iter().position(|known| known.name == *name).map(SortId::new)
    }

    pub(crate) fn lexer(&self) -> &Lexer {
        self.language.parser().lexer()
    }

    pub(crate) fn vocabulary(&self) -> &Vocabulary {
        self.lexer().vocabulary()
    }

    pub(crate) fn table(&self) -> &Table {
        self.language.parser().table()
    }

    pub(crate) fn is_opener(&self, kind: TokenKind) -> bool {
        matches!(self.vocabulary().bracket(kind), Some(Bracket::Opens(_)))
    }

    pub(crate) fn is_closer(&self, kind: TokenKind) -> bool {
        matches!(self.vocabulary().bracket(kind), Some(Bracket::Closes(_)))
    }

    pub(crate) fn is_separator(&self, kind: TokenKind) -> bool {
        Some(kind) == self.comma || Some(kind) == self.semicolon
    }

    /// Whether a token of `kind` is a word that is not reserved.
    pub(crate) fn is_name(&self, kind: TokenKind) -> bool {
        self.vocabulary().is_word(kind) && self.vocabulary().role(kind) != Role::Keyword
    }

    /// Whether a token of `kind` has the role `part`.
    pub(crate) fn plays(&self, kind: TokenKind, part: Plays) -> bool {
        self.roles.has(kind, part)
    }

    /// Whether a token of `kind` closes a bracket that has the role `part`.
    pub(crate) fn closes(&self, kind: TokenKind, part: Plays) -> bool {
        matches!(self.vocabulary().bracket(kind), Some(Bracket::Closes(open)) if self.plays(open, part))
    }

    /// Whether a token of `kind` is a bracket that opens something other than a block.
    pub(crate) fn opens_list(&self, kind: TokenKind) -> bool {
        self.is_opener(kind)
            && self.vocabulary().is_literal(kind)
            && !self.plays(kind, Plays::Block)
    }

    pub(crate) fn closes_list(&self, kind: TokenKind) -> bool {
        matches!(self.vocabulary().bracket(kind), Some(Bracket::Closes(open)) if self.opens_list(open))
    }

    /// Whether a new statement begins after a token of `kind`.
    pub(crate) fn parts_statements(&self, kind: TokenKind) -> bool {
        Some(kind) == self.semicolon || self.plays(kind, Plays::Block)
    }

    /// The texts of the first pair of brackets that has the role `part`.
    pub(crate) fn brackets(&self, part: Plays) -> Option<(&str, &str)> {
        let (vocabulary, open) = (self.vocabulary(), self.roles.kinds(part).iter().next()?);
        let Bracket::Opens(close) = vocabulary.bracket(open)? else { return None };
        Some((vocabulary.text(open), vocabulary.text(close)))
    }

    /// Whether a token of `kind` begins a tag.
    pub(crate) fn opens_tag(&self, kind: TokenKind) -> bool {
        self.tags().is_some_and(|tags| self.is_spelled(kind, &tags.open))
    }

    /// Whether `text` ends as a tag does.
    pub(crate) fn ends_tag(&self, text: &str) -> bool {
        self.tags().is_some_and(|tags| text.ends_with(&*tags.end))
    }

    fn tags(&self) -> Option<&Tags> {
        self.language.parser().slips().tags.as_ref()
    }

    /// Whether a statement that begins with the word `first` and a body goes on with the word `next`.
    pub(crate) fn goes_on_after_body(&self, first: TokenKind, next: TokenKind) -> bool {
        let sort = self.statement.map(|sort| &self.table().grammar().sorts[sort.index()]);
        let Some((start, body)) = sort.and_then(|it| it.transition.zip(it.grout)) else {
            return false;
        };
        let tokens = [start, first, body, next, TokenKind::END].map(empty_token);
        Probe::new(self.table()).run(&tokens, 0..4) == 4
    }

    pub(crate) fn is_spelled(&self, kind: TokenKind, text: &str) -> bool {
        self.vocabulary().is_literal(kind) && self.vocabulary().text(kind) == text
    }

    /// Whether `field` of a `parent` node holds a list.
    pub(crate) fn is_list(&self, parent: NodeKind, field: FieldId) -> bool {
        self.language.schema().fields(parent).iter().any(|known| known.id == field && known.list)
    }

    pub(crate) fn is_expression(&self, sort: Option<SortId>) -> bool {
        sort.is_some() && sort == self.expression
    }

    pub(crate) fn is_statement(&self, sort: Option<SortId>) -> bool {
        sort.is_some() && sort == self.statement
    }

    /// Whether a token of `kind` is a run of plain text, which has no delimiters of its own.
    pub(crate) fn is_text(&self, kind: TokenKind) -> bool {
        self.plays(kind, Plays::Markup)
    }

    pub(crate) fn has_text(&self) -> bool {
        !self.roles.kinds(Plays::Markup).is_empty()
    }

    /// Whether the end of a line can stand for a semicolon.
    pub(crate) fn ends_statements_at_lines(&self) -> bool {
        *self.language.parser().preparser().semicolons() != Semicolons::None
    }

    /// Whether a statement can begin with a token of `kind`.
    pub(crate) fn begins_statement(&self, kind: TokenKind) -> bool {
        let sort = self.statement.map(|sort| &self.table().grammar().sorts[sort.index()]);
        let Some(start) = sort.and_then(|sort| sort.transition) else { return false };
        let tokens = [start, kind, TokenKind::END].map(empty_token);
        Probe::new(self.table()).run(&tokens, 0..2) == 2
    }

    /// The brackets that hold one term of `sort`, and are such a term.
    pub(crate) fn group(&self, sort: Option<SortId>) -> Option<&Brackets> {
        let sort = sort?;
        let find = || self.vocabulary().kinds().find_map(|open| self.grouping(sort, open));
        self.groups.get(sort.index())?.get_or_init(find).as_ref()
    }

    /// Tries the bracket `open` around grout. A list of one, such as an array, is no group.
    fn grouping(&self, sort: SortId, open: TokenKind) -> Option<Brackets> {
        let (vocabulary, sort) = (self.vocabulary(), &self.table().grammar().sorts[sort.index()]);
        let Some(Bracket::Opens(close)) = vocabulary.bracket(open) else { return None };
        let kinds = [sort.transition?, open, sort.grout?, close, TokenKind::END];
        let tokens = kinds.map(empty_token);
        if !vocabulary.is_literal(open) || Probe::new(self.table()).run(&tokens, 0..5) < 5 {
            return None;
        }
        let cover = self.language.parser().meld("", tokens.into());
        let parse = self.language.lower(String::new(), cover);
        let outer = parse.ast().children().next()?;
        let transparent = outer.kind_id() == NodeKind::MISSING;
        let holds_one = outer.children().next().is_some_and(|inner| {
            inner.kind_id() == NodeKind::MISSING && !self.is_list(outer.kind_id(), inner.field_id())
        });
        let [open, close] = [open, close].map(|kind| vocabulary.text(kind).into());
        (transparent || holds_one).then_some(Brackets { open, close })
    }

    /// Whether a string or template whose token is of `kind` is an expression.
    pub(crate) fn is_operand(&self, kind: TokenKind) -> bool {
        let find = || {
            let home = &self.main_homes()[0];
            let forms = self.lexer().config().quoted.iter().filter(|form| !form.single);
            let forms = forms.filter(|it| self.takes(home, &format!("{}x{}", it.open, it.close)));
            forms.map(|form| form.kind).collect()
        };
        self.operands.get_or_init(find).contains(kind)
    }

    fn takes(&self, home: &Home, fragment: &str) -> bool {
        let text = home.around(fragment);
        let tokens = self.language.parser().preparse(&text).0;
        if Probe::new(self.table()).run(&tokens, 0..tokens.len()) < tokens.len() {
            return false;
        }
        let cover = self.language.parser().meld(&text, tokens);
        !self.language.lower(text, cover).diagnostics().iter().any(|found| found.is_error())
    }

    /// A word that is no keyword.
    pub(crate) fn sample_name(&self) -> &str {
        &self.samples().name
    }

    fn samples(&self) -> &Samples {
        self.samples.get_or_init(|| Samples::new(self))
    }
}

fn empty_token(kind: TokenKind) -> Token {
    Token::new(kind, TextRange::default(), Flags::NONE)
}
