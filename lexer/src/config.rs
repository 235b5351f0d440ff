//! What C-like languages differ in, as plain data.

use smol_str::SmolStr;

use crate::{KindSet, TokenKind};

/// How a language spells its comments and literals.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Config {
    /// The kinds of comment.
    pub comments: Vec<Comment>,
    /// The kinds of string and template.
    pub quoted: Vec<Quoted>,
    /// What names are made of.
    pub names: Names,
    /// The forms of number.
    pub numbers: Numbers,
    /// Regex literals between slashes, if the language has them.
    pub regexes: Option<Regexes>,
}

/// One kind of comment.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Comment {
    /// What starts it.
    pub open: SmolStr,
    /// What ends it; `None` for the end of the line.
    pub close: Option<SmolStr>,
    /// Whether it can hold another of its kind.
    pub nested: bool,
    /// Whether it counts only before the first token of a line.
    pub leading: bool,
}

/// One kind of string or template.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Quoted {
    /// The kind of its token. A template's is always [`TokenKind::TEMPLATE_TEXT`].
    pub kind: TokenKind,
    /// What starts it, with any prefix.
    pub open: SmolStr,
    /// What ends it.
    pub close: SmolStr,
    /// Whether a backslash is an ordinary character.
    pub raw: bool,
    /// Whether it can hold a line break.
    pub multiline: bool,
    /// For a template, what opens and closes a hole. The closer is one bracket.
    pub hole: Option<(SmolStr, SmolStr)>,
}

impl Quoted {
    /// A one-line string with backslash escapes.
    pub fn new(open: &str, close: &str) -> Quoted {
        let (open, close) = (open.into(), close.into());
        Quoted { kind: TokenKind::STRING, open, close, raw: false, multiline: false, hole: None }
    }
}

/// What names are made of, beyond Unicode's identifier characters and `_`.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Names {
    /// Further ASCII characters, allowed anywhere in a name.
    pub extra: SmolStr,
    /// Whether `\u0041` and `\u{41}` may stand for a character.
    pub escapes: bool,
    /// Prefixes that make a name a token of another class, as `#` does in `#secret`.
    pub sigils: Vec<(SmolStr, TokenKind)>,
}

/// The forms of number, beyond `1`, `1.5` and `1e9`.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Numbers {
    /// `0xff`.
    pub hex: bool,
    /// `0o17`.
    pub octal: bool,
    /// `0b11`.
    pub binary: bool,
    /// `0x1.8p3`.
    pub hex_float: bool,
    /// `.5`.
    pub leading_dot: bool,
    /// `5.`.
    pub trailing_dot: bool,
    /// The character that may stand between digits, as in `1_000`.
    pub separator: Option<char>,
    /// What may follow any number.
    pub suffixes: Vec<SmolStr>,
    /// What may follow a number that has no fraction and no exponent.
    pub integer_suffixes: Vec<SmolStr>,
}

/// How to tell a regex from a division by the tokens before the slash.
///
/// By default a slash divides after a name, a literal or a closing bracket, and starts a regex
/// after a keyword or other punctuation. These sets are the exceptions.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Regexes {
    /// Keywords that are operands, such as `this`.
    pub values: KindSet,
    /// Words that take an operand, such as `return`; contextual ones too, such as `yield`.
    pub prefixes: KindSet,
    /// Contextual words that are operators when they follow an operand, such as `of`.
    pub infixes: KindSet,
    /// Operators that can end an operand, such as `++`.
    pub postfixes: KindSet,
    /// Words whose parentheses a statement follows, such as `if`.
    pub heads: KindSet,
    /// Tokens after which any word is a name, such as `.`.
    pub members: KindSet,
    /// Punctuation after which a brace opens a block, such as `=>`.
    pub blocks: KindSet,
}
