//! Parses text that may hold forms which the language's rules do not know.

use std::sync::Arc;

use smalti_language::Parse;
use smalti_lexer::{Flags, Token};
use smalti_opp::Probe;

use super::Dialect;
use crate::parsed::Parsed;

/// How many words before a misfit are tried as the start of a form of the cover.
const COVER_REACH: usize = 16;

/// Hides forms from the parser, each behind one token of grout.
pub(crate) trait Masks {
    /// The tokens of `text` with its forms hidden; `None` if it has none.
    fn mask(&self, text: &str) -> Option<Vec<Token>>;
}

#[derive(Clone, Copy)]
pub(crate) struct Reader<'a> {
    pub(crate) dialect: &'a Arc<Dialect>,
    /// Whether the cover's own forms count as valid.
    pub(crate) covers: bool,
    pub(crate) masks: Option<&'a dyn Masks>,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(dialect: &'a Arc<Dialect>) -> Reader<'a> {
        Reader { dialect, covers: false, masks: None }
    }

    fn tokens(&self, text: &str) -> Vec<Token> {
        let masked = self.masks.and_then(|masks| masks.mask(text));
        masked.unwrap_or_else(|| self.dialect.language.parser().preparse(text).0)
    }

    /// Checks on the AST are not run: they are about whole programs.
    pub(crate) fn parse(&self, text: String) -> Parse {
        let mut tokens = self.tokens(&text);
        if self.covers {
            self.misfit(&mut tokens);
        }
        self.lower(text, tokens)
    }

    fn lower(&self, text: String, tokens: Vec<Token>) -> Parse {
        let cover = self.dialect.language.parser().meld(&text, tokens);
        self.dialect.language.lower(text, cover)
    }

    pub(crate) fn tree(&self, text: String) -> Parsed {
        self.tree_of(&self.parse(text))
    }

    /// The tree of a text that needs no recovery, or else the offset at which the parser stops.
    pub(crate) fn strict_tree(&self, text: &str) -> Result<Parsed, usize> {
        let mut tokens = self.tokens(text);
        match self.misfit(&mut tokens) {
            Some(at) => Err(tokens[at].start.into()),
            None => Ok(self.tree_of(&self.lower(text.into(), tokens))),
        }
    }

    fn tree_of(&self, parse: &Parse) -> Parsed {
        let mut tree = Parsed::new(self.dialect, parse);
        tree.errors.retain(|error| !self.covers || error.code != "unknown-form");
        tree
    }

    /// The index of the first token that does not fit, once the cover has had its try.
    pub(crate) fn misfit(&self, tokens: &mut [Token]) -> Option<usize> {
        let run = |tokens: &[Token]| Probe::new(self.dialect.table()).run(tokens, 0..tokens.len());
        let mut reached = run(tokens);
        while self.covers && reached < tokens.len() {
            let mut best = (reached, None);
            for word in self.words_before(tokens, reached) {
                let flags = tokens[word].flags;
                tokens[word].flags |= Flags::COVERED;
                let further = run(tokens);
                tokens[word].flags = flags;
                best = if further > best.0 { (further, Some(word)) } else { best };
            }
            let (further, Some(word)) = best else { break };
            tokens[word].flags |= Flags::COVERED;
            reached = further;
        }
        (reached < tokens.len()).then_some(reached)
    }

    /// The words at and before `at`, nearest first, less those in groups that have ended.
    fn words_before(&self, tokens: &[Token], at: usize) -> Vec<usize> {
        let (dialect, mut depth) = (self.dialect, 0_usize);
        let is_open_word = |&index: &usize| {
            let kind = tokens[index].kind;
            depth += usize::from(dialect.is_closer(kind) && index < at);
            depth = depth.saturating_sub(dialect.is_opener(kind).into());
            depth == 0 && dialect.vocabulary().is_word(kind)
        };
        (0..=at).rev().filter(is_open_word).take(COVER_REACH).collect()
    }
}
