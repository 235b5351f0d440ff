//! Token kinds, and sets of them.

use std::fmt;
use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

/// A token's kind: an index into a [`Vocabulary`](crate::Vocabulary).
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TokenKind(pub(crate) u16);

impl TokenKind {
    /// The zero-width token at the end of the text.
    pub const END: TokenKind = TokenKind(0);
    /// Characters that start no token of the language.
    pub const UNKNOWN: TokenKind = TokenKind(1);
    /// A word that is no keyword.
    pub const NAME: TokenKind = TokenKind(2);
    /// A number.
    pub const NUMBER: TokenKind = TokenKind(3);
    /// A string, with its quotes.
    pub const STRING: TokenKind = TokenKind(4);
    /// A regular expression, with its flags.
    pub const REGEX: TokenKind = TokenKind(5);
    /// A run of a template's text, with the delimiters on both sides of it.
    pub const TEMPLATE_TEXT: TokenKind = TokenKind(6);
    /// The synthetic parenthesis before a template.
    pub const TEMPLATE_OPEN: TokenKind = TokenKind(7);
    /// The synthetic parenthesis after a template.
    pub const TEMPLATE_CLOSE: TokenKind = TokenKind(8);
    /// The synthetic parenthesis before the code in a template's hole.
    pub const HOLE_OPEN: TokenKind = TokenKind(9);
    /// The synthetic parenthesis after the code in a template's hole.
    pub const HOLE_CLOSE: TokenKind = TokenKind(10);
    /// Whitespace. It appears only as trivia.
    pub const WHITESPACE: TokenKind = TokenKind(11);
    /// A comment. It appears only as trivia, unless it is unclosed.
    pub const COMMENT: TokenKind = TokenKind(12);

    /// The most kinds that a language can have.
    #[doc(hidden)]
    pub const LIMIT: usize = 512;

    /// The kind's place in its vocabulary.
    #[inline]
    pub fn index(self) -> usize {
        usize::from(self.0)
    }
}

const WORDS: usize = TokenKind::LIMIT / 64;

/// A set of token kinds.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Default)]
pub struct KindSet(pub(crate) [u64; WORDS]);

impl KindSet {
    /// The set of one kind.
    #[inline]
    pub fn of(kind: TokenKind) -> KindSet {
        let mut set = KindSet::default();
        set.insert(kind);
        set
    }

    /// Adds a kind.
    #[inline]
    pub fn insert(&mut self, kind: TokenKind) {
        self.0[kind.index() / 64 % WORDS] |= 1 << (kind.0 % 64);
    }

    /// Whether the set holds `kind`.
    #[inline]
    pub fn contains(&self, kind: TokenKind) -> bool {
        self.0[kind.index() / 64 % WORDS] >> (kind.0 % 64) & 1 != 0
    }

    /// Whether the set holds nothing.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.iter().fold(0, |all, word| all | word) == 0
    }

    /// How many kinds the set holds.
    pub fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The kinds, in order.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = TokenKind> + use<> {
        let (words, mut word, mut at) = (self.0, self.0[0], 0);
        std::iter::from_fn(move || {
            while word == 0 {
                word = *words.get(at + 1)?;
                at += 1;
            }
            let bit = word.trailing_zeros();
            word &= word - 1;
            Some(TokenKind(at as u16 * 64 + bit as u16))
        })
    }

    #[inline]
    fn zip(self, other: KindSet, combine: impl Fn(u64, u64) -> u64) -> KindSet {
        KindSet(std::array::from_fn(|at| combine(self.0[at], other.0[at])))
    }
}

impl BitOr for KindSet {
    type Output = KindSet;
    #[inline]
    fn bitor(self, other: KindSet) -> KindSet {
        self.zip(other, |a, b| a | b)
    }
}

impl BitOrAssign for KindSet {
    #[inline]
    fn bitor_assign(&mut self, other: KindSet) {
        *self = *self | other;
    }
}

impl BitAnd for KindSet {
    type Output = KindSet;
    #[inline]
    fn bitand(self, other: KindSet) -> KindSet {
        self.zip(other, |a, b| a & b)
    }
}

impl Sub for KindSet {
    type Output = KindSet;
    #[inline]
    fn sub(self, other: KindSet) -> KindSet {
        self.zip(other, |a, b| a & !b)
    }
}

impl FromIterator<TokenKind> for KindSet {
    fn from_iter<I: IntoIterator<Item = TokenKind>>(kinds: I) -> KindSet {
        let mut set = KindSet::default();
        kinds.into_iter().for_each(|kind| set.insert(kind));
        set
    }
}

impl fmt::Debug for KindSet {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_set().entries(self.iter().map(TokenKind::index)).finish()
    }
}
