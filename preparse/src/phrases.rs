//! Operators of several words, joined into one token that spans them.

use smalti_lexer::{KindSet, Role, Token, TokenKind, Vocabulary};

#[derive(Debug)]
pub(crate) struct Phrases {
    /// Longest first.
    phrases: Vec<(Vec<TokenKind>, TokenKind)>,
    first_words: KindSet,
}

impl Phrases {
    pub(crate) fn new(vocabulary: &Vocabulary) -> Phrases {
        let words = |kind| {
            let words = vocabulary.text(kind).split(' ').map(|word| vocabulary.literal(word));
            Some((words.collect::<Option<Vec<_>>>()?, kind))
        };
        let mut phrases: Vec<_> =
            vocabulary.with_role(Role::Phrase).iter().filter_map(words).collect();
        phrases.sort_by_key(|(words, _)| std::cmp::Reverse(words.len()));
        let first_words = phrases.iter().map(|(words, _)| words[0]).collect();
        Phrases { phrases, first_words }
    }

    pub(crate) fn join(&self, tokens: &mut Vec<Token>) {
        if self.phrases.is_empty() {
            return;
        }
        let (mut read, mut written) = (0, 0);
        while let Some(&(mut token)) = tokens.get(read) {
            if let Some((words, kind)) = self.phrase_at(&tokens[read..]) {
                read += words.len() - 1;
                (token.kind, token.end) = (*kind, tokens[read].end);
            }
            tokens[written] = token;
            (read, written) = (read + 1, written + 1);
        }
        tokens.truncate(written);
    }

    fn phrase_at(&self, tokens: &[Token]) -> Option<&(Vec<TokenKind>, TokenKind)> {
        if !self.first_words.contains(tokens[0].kind) {
            return None;
        }
        let kinds = || tokens.iter().map(|token| &token.kind);
        self.phrases.iter().find(|(words, _)| kinds().take(words.len()).eq(words))
    }
}
