//! What each kind of token is to layout, and the usual gap between two tokens.

use smalti_ast::{Fixity, Schema};
use smalti_lexer::{Bracket, KindSet, Lexer, Role, TokenKind};
use smalti_opp::{Level, Parser};
use smalti_scope::plan::Part;

/// What a kind of token is to layout. It is the first of these that fits.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mark {
    Comma,
    Semicolon,
    /// An opening bracket: of a block, of arguments, or any other.
    Block,
    Call,
    Opener,
    Closer,
    /// It joins an object to its member, with no space.
    Chain,
    Clause,
    Assign,
    Arrow,
    /// Text between tags.
    Markup,
    /// A part of a template.
    Template,
    Keyword,
    /// A name or a literal.
    Operand,
    /// Any other symbols.
    Sign,
}

impl Mark {
    pub(crate) fn is_opener(self) -> bool {
        matches!(self, Mark::Block | Mark::Call | Mark::Opener)
    }

    pub(crate) fn is_separator(self) -> bool {
        matches!(self, Mark::Comma | Mark::Semicolon)
    }
}

/// The marks of one language.
#[derive(Debug, Clone)]
pub struct Marks {
    marks: Vec<Mark>,
    kinds: KindSet,
    /// For each kind, how tightly it binds between two operands.
    levels: Vec<Option<Level>>,
    /// The signs that are only ever written before an operand.
    prefixes: KindSet,
    /// The signs that are brackets where one node has both.
    pub(crate) angles: Option<[TokenKind; 2]>,
    pub(crate) assertions: KindSet,
    closes_block: KindSet,
}

impl Marks {
    /// The marks of the language of `parser`, in which `plays` gives the tokens of each role.
    pub fn new(parser: &Parser, schema: &Schema, plays: &dyn Fn(Part) -> KindSet) -> Marks {
        let vocabulary = parser.lexer().vocabulary();
        let (mut levels, mut prefixes) = (vec![None; TokenKind::LIMIT], plays(Part::Spread));
        for operator in &schema.rules().operators {
            match operator.fixity {
                Fixity::Prefix => prefixes.insert(operator.token),
                _ => _ = levels[operator.token.index()].get_or_insert(operator.level),
            }
        }
        let level = |kind: TokenKind| levels[kind.index()];
        let is_bracket = |kind| vocabulary.bracket(kind).is_some();
        // Signs that bind as a member's mark or an assignment's does are such marks too.
        let [member, assignment] = [Part::Chain, Part::Assign]
            .map(|part| plays(part).iter().filter(|&it| !is_bracket(it)).find_map(level));
        let templates = [
            TokenKind::TEMPLATE_TEXT,
            TokenKind::TEMPLATE_OPEN,
            TokenKind::TEMPLATE_CLOSE,
            TokenKind::HOLE_OPEN,
            TokenKind::HOLE_CLOSE,
        ];
        let mark = |kind: TokenKind| {
            let is = |part| plays(part).contains(kind);
            match (vocabulary.bracket(kind), vocabulary.role(kind)) {
                _ if templates.contains(&kind) => Mark::Template,
                _ if is(Part::Comma) => Mark::Comma,
                _ if is(Part::Semicolon) => Mark::Semicolon,
                (Some(Bracket::Closes(_)), _) => Mark::Closer,
                (Some(_), _) if is(Part::Block) => Mark::Block,
                (Some(_), _) if is(Part::Call) => Mark::Call,
                (Some(_), _) => Mark::Opener,
                _ if is(Part::Chain) || is(Part::Optional) => Mark::Chain,
                _ if is(Part::Clause) => Mark::Clause,
                _ if is(Part::Markup) => Mark::Markup,
                (_, Role::Keyword | Role::Contextual | Role::Phrase) => Mark::Keyword,
                (_, Role::Class) => Mark::Operand,
                _ if member.is_some() && level(kind) >= member => Mark::Chain,
                _ if is(Part::Arrow) => Mark::Arrow,
                _ if is(Part::Assign) => Mark::Assign,
                // The `?` of a conditional binds as an assignment does in C.
                _ if assignment.is_some()
                    && level(kind) == assignment
                    && vocabulary.text(kind).len() > 1 =>
                {
                    Mark::Assign
                }
                _ => Mark::Sign,
            }
        };
        let marks = vocabulary.kinds().map(mark).collect();
        let prefixes = prefixes.iter().filter(|&kind| level(kind).is_none()).collect();
        let [open, close] = [Part::Angle, Part::Unangle].map(|part| plays(part).iter().next());
        let angles = open.zip(close).map(<[TokenKind; 2]>::from);
        let closer = |kind| {
            if let Some(Bracket::Opens(it)) = vocabulary.bracket(kind) { Some(it) } else { None }
        };
        let closes_block = plays(Part::Block).iter().filter_map(closer).collect();
        Marks {
            marks,
            kinds: vocabulary.kinds().collect(),
            levels,
            prefixes,
            angles,
            assertions: plays(Part::Assertion),
            closes_block,
        }
    }

    #[inline]
    pub(crate) fn of(&self, kind: TokenKind) -> Mark {
        self.marks[kind.index()]
    }

    /// The first kind that is `mark`.
    pub(crate) fn first(&self, mark: Mark) -> Option<TokenKind> {
        self.kinds.iter().find(|&kind| self.of(kind) == mark)
    }

    #[inline]
    pub(crate) fn level(&self, kind: TokenKind) -> Option<Level> {
        self.levels[kind.index()]
    }

    /// Whether a space is usual between two tokens, where there is no tree to say more. `None` stands for
    /// a term that is not written yet.
    pub fn is_spaced(&self, left: Option<TokenKind>, right: Option<TokenKind>) -> bool {
        let [before, after] =
            [left, right].map(|kind| kind.map_or(Mark::Operand, |kind| self.of(kind)));
        let is_block =
            |kind: Option<TokenKind>| kind.is_some_and(|it| self.closes_block.contains(it));
        match (before, after) {
            (_, Mark::Comma | Mark::Semicolon | Mark::Chain)
            | (Mark::Call | Mark::Opener | Mark::Chain, _) => false,
            (Mark::Template, Mark::Template | Mark::Operand) | (Mark::Operand, Mark::Template) => {
                false
            }
            (_, Mark::Closer) => is_block(right),
            (Mark::Operand | Mark::Closer, Mark::Call | Mark::Opener) => is_block(left),
            (Mark::Sign, _) => !left.is_some_and(|kind| self.prefixes.contains(kind)),
            _ => true,
        }
    }
}

/// Whether `left` and `right`, which are each one token, would be read as other tokens if they touched.
pub fn fuses(lexer: &Lexer, left: &str, right: &str) -> bool {
    let Some((last, first)) = left.chars().next_back().zip(right.chars().next()) else {
        return false;
    };
    let is_word = |letter: char| letter.is_alphanumeric() || matches!(letter, '_' | '$');
    let may_join =
        is_word(last) == is_word(first) || last.is_ascii_digit() || first.is_ascii_digit();
    // After a name, so that a sign is read as an operator and not as the start of a literal.
    let lead = if is_word(last) { "" } else { "a " };
    let lengths = |text: &str| {
        lexer.tokenize(&[lead, text].concat()).iter().map(|it| it.range().len()).collect::<Vec<_>>()
    };
    is_word(last) && is_word(first)
        || may_join && lengths(&[left, right].concat()) != lengths(&[left, " ", right].concat())
}
