//! The token, as every stage passes it on.

use std::ops::{BitAnd, BitOr, BitOrAssign};

use text_size::{TextRange, TextSize};

use crate::TokenKind;

/// A significant piece of text, or a zero-width stand-in for one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Token {
    /// The offset of its first byte.
    pub start: TextSize,
    /// The offset after its last byte.
    pub end: TextSize,
    /// For an opening bracket, how many tokens ahead its closer is; otherwise 0. The preparser
    /// fills it in.
    #[doc(hidden)]
    pub reach: u32,
    /// What it is.
    pub kind: TokenKind,
    /// What surrounds it, and what is wrong with it.
    pub flags: Flags,
}

impl Token {
    /// A token over `range`.
    #[doc(hidden)]
    #[inline]
    pub fn new(kind: TokenKind, range: TextRange, flags: Flags) -> Token {
        Token { start: range.start(), end: range.end(), reach: 0, kind, flags }
    }

    /// Where it is.
    #[inline]
    pub fn range(&self) -> TextRange {
        TextRange::new(self.start, self.end)
    }

    /// Whether any of `flags` is set.
    #[inline]
    pub fn is(&self, flags: Flags) -> bool {
        self.flags.0 & flags.0 != 0
    }

    /// Whether it is `other`, apart from where their closers are.
    #[doc(hidden)]
    #[inline]
    pub fn is_same(&self, other: &Token) -> bool {
        Token { reach: other.reach, ..*self } == *other
    }

    /// What makes it malformed, if anything.
    pub fn flaw(&self) -> Option<Flaw> {
        if self.is(Flags::UNCLOSED) {
            Some(Flaw::Unclosed)
        } else {
            self.is(Flags::MALFORMED).then_some(Flaw::Malformed)
        }
    }
}

/// Why a token is malformed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Flaw {
    /// A string, template, regex or comment has no end.
    Unclosed,
    /// A number, name or string is misspelled, or the characters are no token at all.
    Malformed,
}

/// Facts about one token.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
pub struct Flags(pub(crate) u16);

impl Flags {
    /// No facts.
    pub const NONE: Flags = Flags(0);
    /// A line break lies between the previous token and this one.
    pub const LINE_START: Flags = Flags(1);
    /// Whitespace or a comment lies between the previous token and this one.
    pub const SPACED: Flags = Flags(1 << 1);
    /// See [`Flaw::Unclosed`].
    #[doc(hidden)]
    pub const UNCLOSED: Flags = Flags(1 << 2);
    /// See [`Flaw::Malformed`].
    #[doc(hidden)]
    pub const MALFORMED: Flags = Flags(1 << 3);
    /// Template text that ends by opening a hole.
    #[doc(hidden)]
    pub const OPENS_HOLE: Flags = Flags(1 << 4);
    /// Template text that starts by closing a hole.
    #[doc(hidden)]
    pub const CLOSES_HOLE: Flags = Flags(1 << 5);
    /// A semicolon may be inserted before this token.
    #[doc(hidden)]
    pub const AFTER_SEMICOLON: Flags = Flags(1 << 6);
    /// The token is not in the text, and the text is valid without it.
    pub const SYNTHETIC: Flags = Flags(1 << 7);
    /// The token is not in the text, and the text owes it: a ghost or grout.
    pub const OWED: Flags = Flags(1 << 8);
    /// The token may start or continue a form that only the cover knows.
    #[doc(hidden)]
    pub const COVERED: Flags = Flags(1 << 9);
    /// The token is in a hole of a template or of a [`Hook`](crate::Hook)'s text.
    #[doc(hidden)]
    pub const ENCLOSED: Flags = Flags(1 << 10);
    /// A [`Hook`](crate::Hook) made the token. Lexing cannot resume at it or just after it.
    #[doc(hidden)]
    pub const HOOKED: Flags = Flags(1 << 11);
    /// Template text that follows a hole of one name, and so begins with no closer.
    #[doc(hidden)]
    pub const AFTER_NAME: Flags = Flags(1 << 12);
    /// The first token of a line that is indented deeper than the line before. Only a language that
    /// asks for this gets it.
    #[doc(hidden)]
    pub const INDENTED: Flags = Flags(1 << 14);
    /// A name that an earlier declaration of the kind in a `learn` setting has declared.
    #[doc(hidden)]
    pub const LEARNED: Flags = Flags(1 << 15);

    /// The flags that tell what lies before a token.
    #[doc(hidden)]
    pub const LAYOUT: Flags = Flags(Flags::LINE_START.0 | Flags::SPACED.0);

    #[inline]
    pub(crate) fn unless(condition: bool, flags: Flags) -> Flags {
        if condition { Flags::NONE } else { flags }
    }

    /// These flags, less `other`.
    #[inline]
    pub fn without(self, other: Flags) -> Flags {
        Flags(self.0 & !other.0)
    }
}

impl BitOr for Flags {
    type Output = Flags;
    #[inline]
    fn bitor(self, other: Flags) -> Flags {
        Flags(self.0 | other.0)
    }
}

impl BitOrAssign for Flags {
    #[inline]
    fn bitor_assign(&mut self, other: Flags) {
        self.0 |= other.0;
    }
}

impl BitAnd for Flags {
    type Output = Flags;
    #[inline]
    fn bitand(self, other: Flags) -> Flags {
        Flags(self.0 & other.0)
    }
}
