//! The services of one language.

use std::borrow::Cow;

use smalti_language::{Language, Parse};
use smalti_lexer::{Flags, KindSet, TextRange, TextSize, Token, TokenKind, Vocabulary};
use smalti_opp::{Parser, Table};

use crate::derive::derive;
use crate::grammar::{Grammar, Symbol, Terminal};
use crate::statistics::{Ranking, Statistics};

/// Repair, completion and partial parsing for one language.
///
/// Making one takes a few milliseconds, so keep it. Threads can share it. Given a [`Parse`] of
/// another language, it parses that text again in its own.
#[derive(Debug)]
pub struct Assistant {
    pub(crate) language: Language,
    pub(crate) grammar: Grammar,
    pub(crate) ranking: Ranking,
    /// The kind of each terminal.
    kinds: Vec<TokenKind>,
    separators: KindSet,
}

impl Assistant {
    /// An assistant that ranks by each file's own habits, and by the shipped statistics of the
    /// bundled language that `language` is most like.
    pub fn new(language: &Language) -> Assistant {
        Assistant {
            language: language.clone(),
            grammar: derive(language),
            ranking: Statistics::shipped(language).ranking(language),
            kinds: language.parser().lexer().vocabulary().kinds().collect(),
            separators: language.parser().table().separators(),
        }
    }

    /// This assistant, ranking by `statistics` instead. They may be of a related language: tokens
    /// are matched by their spelling.
    pub fn with_statistics(self, statistics: &Statistics) -> Assistant {
        Assistant { ranking: statistics.ranking(&self.language), ..self }
    }

    /// The language that it serves.
    pub fn language(&self) -> &Language {
        &self.language
    }

    /// What a repair writes for a missing term: `_`, or `__` where `_` is a token of the language.
    pub fn hole(&self) -> &str {
        &self.grammar.hole
    }

    /// `parse` with this language's kinds and forms, which index the tables here.
    pub(crate) fn own<'a>(&self, parse: &'a Parse) -> Cow<'a, Parse> {
        match parse.language().is_clone_of(&self.language) {
            true => Cow::Borrowed(parse),
            false => Cow::Owned(self.language.parse(parse.text())),
        }
    }

    pub(crate) fn parser(&self) -> &Parser {
        self.language.parser()
    }

    pub(crate) fn table(&self) -> &Table {
        self.parser().table()
    }

    pub(crate) fn vocabulary(&self) -> &Vocabulary {
        self.parser().lexer().vocabulary()
    }

    pub(crate) fn has_hooks(&self) -> bool {
        !self.parser().lexer().config().hooks.is_empty()
    }

    /// The terminal may be of no kind at all, in a tree that another grammar made.
    pub(crate) fn kind(&self, terminal: Terminal) -> TokenKind {
        self.kinds.get(terminal.index()).copied().unwrap_or(TokenKind::UNKNOWN)
    }

    pub(crate) fn is_unwritten_semicolon(&self, token: &Token) -> bool {
        token.is(Flags::SYNTHETIC) && Some(token.kind) == self.table().semicolon()
    }

    /// Whether tokens of `kind` stand between the items of a list, or end them.
    pub(crate) fn is_separator(&self, kind: TokenKind) -> bool {
        self.separators.contains(kind) || Some(kind) == self.table().semicolon()
    }

    /// Whether a token of `kind` is a whole term by itself, as `null` is.
    pub(crate) fn is_operand(&self, kind: TokenKind) -> bool {
        let grammar = &self.grammar;
        let mut edges = grammar.forms.iter().flat_map(|form| &grammar.state(form.start).edges);
        edges.any(|&(symbol, next)| match symbol {
            Symbol::Tile(tile) => {
                let terminals = &grammar.tiles[tile.index()].terminals;
                grammar.state(next).whole
                    && terminals.contains(kind.index())
                    && !terminals.contains(TokenKind::NAME.index())
            }
            Symbol::Slot(_) => false,
        })
    }

    /// The preparser's tokens of `text`, less the semicolons that it adds.
    pub(crate) fn written_tokens(&self, text: &str) -> Vec<Token> {
        let mut tokens = self.parser().preparse(text).0;
        tokens.retain(|token| !self.is_unwritten_semicolon(token));
        tokens
    }

    /// A token that is in no text, marked as the preparser would mark it.
    pub(crate) fn token(&self, kind: TokenKind, layout: Flags) -> Token {
        let mut token =
            Token::new(kind, TextRange::empty(TextSize::new(0)), layout & Flags::LAYOUT);
        self.parser().preparser().semicolons().mark(&mut token);
        token
    }

    /// What a repair writes for `kind`; empty if nothing can be written for it.
    pub(crate) fn example(&self, kind: TokenKind) -> &str {
        &self.grammar.spelling(kind.into()).example
    }
}

impl From<TokenKind> for Terminal {
    fn from(kind: TokenKind) -> Terminal {
        Terminal::new(kind.index())
    }
}
