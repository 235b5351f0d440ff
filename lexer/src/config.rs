//! What C-like languages differ in, as plain data.

use smol_str::SmolStr;

use crate::{Hooked, KindSet, Patterns, TokenKind};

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
    /// Angle brackets, if the language has them beside operators such as `>>`.
    pub angles: Option<Angles>,
    /// Whether only a space, a tab, a carriage return and a line feed are white space, and only the
    /// last ends a comment. Otherwise Unicode's spaces and line separators count too.
    pub ascii_spaces: bool,
    /// What joins its line to the next when it stands last on it, as a backslash does in C.
    pub splice: Option<SmolStr>,
    /// The tokens that the definition spells with patterns, if it has any.
    pub patterns: Option<Patterns>,
    /// Lines such as `#if`, if the language has them. Their mark is among the comments.
    pub directives: Option<Directives>,
    /// The declarations whose names are marked wherever they come again.
    pub learning: Option<Learning>,
    /// Whether some condition asks which lines are indented.
    pub marks_indents: bool,
    /// The punctuation that is sometimes two tokens.
    pub splits: Vec<Split>,
    /// What is lexed by Rust code.
    pub hooks: Vec<Hooked>,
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
    /// Whether it is one of the [`Directives`], and so can hold comments and strings.
    pub is_directive: bool,
}

/// The directives that make a conditional, by the word after their mark.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Directives {
    /// Those that begin its first branch.
    pub ifs: Vec<SmolStr>,
    /// Those that begin another branch.
    pub elses: Vec<SmolStr>,
    /// Those that end it.
    pub ends: Vec<SmolStr>,
    /// The conditions that never hold, such as `0`.
    pub never: Vec<SmolStr>,
    /// The tokens after which one statement or item of a list may follow another.
    pub between: KindSet,
    /// The tokens that go on with an item even there, as `else` does.
    pub joining: KindSet,
}

/// How to find the names that a declaration such as `typedef int a, (*b)(void);` declares.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Learning {
    /// The tokens that begin such a declaration.
    pub after: KindSet,
    /// It declares the last name before each of these, leaving aside names in brackets.
    pub before: KindSet,
    /// The same, for the tokens that end it.
    pub until: KindSet,
    /// A bracket that begins with one of these does not hide its names.
    pub through: KindSet,
}

/// Punctuation whose first character is sometimes a token by itself, as in the `&&x` of Rust.
#[derive(Debug, Clone, Copy)]
pub struct Split {
    /// The long token.
    pub whole: TokenKind,
    /// The token of its first character.
    pub first: TokenKind,
    /// The tokens after which it is split.
    pub after: KindSet,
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
    /// For a template, what makes a hole of the one name after it, as `$` does in `"$name"`.
    pub sigil: Option<SmolStr>,
    /// Whether a closer or a hole's opener stands for itself when written twice, as in `'it''s'`.
    pub doubled: bool,
    /// An ASCII character that may be repeated before the opener's last character. The closer then
    /// counts only with as many after it, as in `r##"…"##`.
    pub fence: Option<u8>,
    /// In a string, the characters that may follow a backslash; `None` for any. Among them, `x`,
    /// `u` and `U` take 2, 4 and 8 hex digits, and `{` stands for the form `\u{41}`.
    pub escapes: Option<SmolStr>,
    /// Whether a string must be free of control characters.
    pub printable: bool,
    /// Whether a string must hold exactly one character or escape.
    pub single: bool,
}

impl Quoted {
    /// A one-line string with backslash escapes.
    pub fn new(open: &str, close: &str) -> Quoted {
        Quoted {
            kind: TokenKind::STRING,
            open: open.into(),
            close: close.into(),
            raw: false,
            multiline: false,
            hole: None,
            sigil: None,
            doubled: false,
            fence: None,
            escapes: None,
            printable: false,
            single: false,
        }
    }

    pub(crate) fn is_checked(&self) -> bool {
        self.escapes.is_some() || self.printable || self.single
    }
}

/// When to split a token such as `>>`, because it begins with an angle bracket.
///
/// A run of closers is split if as many openers are open before it, with nothing between them but
/// bracket groups and tokens of `holding`. A run that a number or a name follows stays a shift.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Angles {
    /// The opener, of one character.
    pub open: TokenKind,
    /// The closer, of one character.
    pub close: TokenKind,
    /// What may stand between them.
    pub holding: KindSet,
    /// A token such as `>=` is split only if no space precedes it, and the name before the opener
    /// follows one of these, as in `x: Set<T>= y`.
    pub after: KindSet,
    /// Whether a name may follow closers, as in `List<List<T>> rows`.
    pub declarators: bool,
}

impl Angles {
    /// Brackets that hold only other brackets.
    pub fn new(open: TokenKind, close: TokenKind) -> Angles {
        let none = KindSet::default();
        Angles { open, close, holding: none, after: none, declarators: false }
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
    /// A trailing dot is no part of the number before another dot or a name, as in `1..2` and `1.max`.
    pub alone: bool,
    /// Digits right after a single dot are an integer, so `t.0.1` has two.
    pub indexes: bool,
    /// `1.5` is three tokens.
    pub no_fraction: bool,
    /// `1e9` has the suffix `e9`.
    pub no_exponent: bool,
    /// `-5` is one token.
    pub signed: bool,
    /// `017` is octal, and takes no fraction. No number with a leading zero takes a separator or a
    /// suffix.
    pub legacy_octal: bool,
    /// `017` is an integer in octal, so `09` is malformed, though `09.5` is not.
    pub leading_zero_octal: bool,
    /// `017` is malformed.
    pub no_leading_zero: bool,
    /// The separator may follow a base's prefix, as in `0x_ff`.
    pub separator_after_prefix: bool,
    /// The separator may be repeated, and may end the digits, as in `1__0_u8`.
    pub separator_anywhere: bool,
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
