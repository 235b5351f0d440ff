//! Text to tokens.
//!
//! A [`Lexer`] is built from a definition's [`Vocabulary`] (which tokens exist) and its settings (how
//! comments, strings, numbers and names are spelled). It takes no help from a parser and never fails:
//! what it cannot read becomes a token with a [`Flaw`]. Whitespace and comments are not stored. They
//! are the gaps between tokens, and [`Lexer::trivia`] splits a gap on request. What settings cannot
//! say is a [`Hook`].
//!
//! With the `lexer` that `language.parser().lexer()` gives:
//!
//! ```
//! # let mut vocabulary = smalti_lexer::Vocabulary::default();
//! # vocabulary.add("+", smalti_lexer::Role::Punctuation);
//! # let lexer = smalti_lexer::Lexer::new(vocabulary, Default::default());
//! let tokens = lexer.tokenize("π + 1");
//! let kinds: Vec<_> = tokens.iter().map(|token| lexer.vocabulary().text(token.kind)).collect();
//! assert_eq!(kinds, ["Name", "+", "Number", "End"]);
//! ```

mod angles;
mod config;
mod directives;
mod dispatch;
mod example;
mod holes;
mod hook;
#[cfg(feature = "image")]
mod image;
mod indents;
mod keywords;
mod kind;
mod lanes;
mod learned;
mod name;
mod number;
mod patterns;
mod quoted;
mod regex;
mod scan;
mod sprint;
mod token;
mod trivia;
mod value;
mod vocabulary;

pub use hook::{Cursor, Hook};
pub use kind::{KindSet, TokenKind};
pub use text_size::{TextRange, TextSize};
pub use token::{Flags, Flaw, Token};
pub use value::Number;
pub use vocabulary::{Bracket, Role, Vocabulary};

// These join Smalti's own crates, and may change in any release.
#[doc(hidden)]
pub use {
    config::{
        Angles, Comment, Config, Directives, Learning, Names, Numbers, Quoted, Regexes, Split,
    },
    hook::Hooked,
    patterns::Patterns,
};

use std::sync::OnceLock;

use smol_str::SmolStr;

use dispatch::Dispatch;
use keywords::Keywords;
use scan::Scanner;

/// The longest text that can be lexed, in bytes. Offsets are 32 bits wide.
pub const MAX_TEXT: usize = 1 << 30;

/// The lexer of one language.
#[derive(Debug)]
pub struct Lexer {
    vocabulary: Vocabulary,
    config: Config,
    dispatch: Box<Dispatch>,
    keywords: Box<Keywords>,
    pattern_examples: OnceLock<Vec<(TokenKind, SmolStr)>>,
}

impl Lexer {
    /// Builds the tables for a language.
    #[doc(hidden)]
    pub fn new(vocabulary: Vocabulary, config: Config) -> Lexer {
        let dispatch = Box::new(Dispatch::new(&vocabulary, &config));
        let keywords = Box::new(Keywords::new(&vocabulary));
        Lexer { vocabulary, config, dispatch, keywords, pattern_examples: OnceLock::new() }
    }

    /// The tokens that exist in this language.
    #[inline]
    pub fn vocabulary(&self) -> &Vocabulary {
        &self.vocabulary
    }

    /// How this language spells its comments and literals.
    #[doc(hidden)]
    pub fn config(&self) -> &Config {
        &self.config
    }

    /// The significant tokens of `text`, ending with [`TokenKind::END`].
    ///
    /// Text beyond [`MAX_TEXT`] is not read.
    pub fn tokenize(&self, text: &str) -> Vec<Token> {
        let mut tokens = Vec::with_capacity(text.len() / 5 + 4);
        let lines = self.scanner(text, &mut tokens, Resume::default()).run();
        directives::choose_branches(self, text, &lines, &mut tokens);
        if let Some(learning) = &self.config.learning {
            learned::mark(self, learning, text, &mut tokens);
        }
        if self.config.marks_indents {
            indents::mark(&self.vocabulary, text, &mut tokens);
        }
        tokens
    }

    /// Lexes on from the middle of `text`, appending to `tokens`.
    ///
    /// `tokens` holds what comes before, at least [`look_back`](Self::look_back) of them if there
    /// are as many. The place must not be in a template or its holes, or before a token that is
    /// [`Flags::HOOKED`] or [`Flags::ENCLOSED`].
    #[doc(hidden)]
    pub fn resume(&self, text: &str, tokens: &mut Vec<Token>, resume: Resume) {
        self.scanner(text, tokens, resume).run();
    }

    /// Whether an edit can change tokens at any distance. Only [`tokenize`](Self::tokenize) then
    /// gives the right ones, since [`resume`](Self::resume) drops no branch and marks no token.
    #[doc(hidden)]
    pub fn needs_whole_text(&self) -> bool {
        self.config.directives.is_some()
            || self.config.learning.is_some()
            || self.config.marks_indents
    }

    fn scanner<'a>(
        &'a self,
        text: &'a str,
        tokens: &'a mut Vec<Token>,
        resume: Resume,
    ) -> Scanner<'a> {
        let mut limit = text.len().min(MAX_TEXT);
        while !text.is_char_boundary(limit) {
            limit -= 1;
        }
        Scanner::new(self, &text[..limit], tokens, resume)
    }

    fn word_kind(&self, word: &str) -> TokenKind {
        self.keywords.kind(&self.vocabulary, word)
    }

    /// How many earlier tokens can bear on what a token is.
    #[doc(hidden)]
    pub fn look_back(&self) -> usize {
        if self.config.angles.is_some() { angles::LOOK_BACK } else { regex::LOOK_BACK }
    }

    /// The first offset of `text` at which a pattern of the definition's own may have competed with a
    /// token that reads as far as `offset`. It is `offset` in a language that has no such pattern.
    #[doc(hidden)]
    pub fn first_contest(&self, text: &str, offset: usize) -> usize {
        let Some(unsettled) = &self.dispatch.unsettled else { return offset };
        let before = &text.as_bytes()[..offset.min(text.len())];
        let run = before.iter().rposition(|&byte| !unsettled[usize::from(byte)]);
        run.unwrap_or(0).min(memchr::memrchr(b'\n', before).unwrap_or(0))
    }

    /// Splits the gap between two tokens into whitespace and comments.
    pub fn trivia<'a>(
        &'a self,
        text: &'a str,
        gap: TextRange,
    ) -> impl Iterator<Item = (TokenKind, TextRange)> + 'a {
        trivia::split(self, text, gap)
    }
}

/// Where [`Lexer::resume`] starts and stops.
#[doc(hidden)]
#[derive(Debug, Clone, Copy, Default)]
pub struct Resume {
    /// The offset to start at.
    pub from: TextSize,
    /// Stop at the first token that starts here or later, outside any hole. No
    /// [`TokenKind::END`] is added unless the text ends first.
    pub until: Option<TextSize>,
}

/// Whether `character` ends a line.
#[doc(hidden)]
pub fn is_line_break(character: char) -> bool {
    matches!(character, '\n' | '\r' | '\u{2028}' | '\u{2029}')
}
