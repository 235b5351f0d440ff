//! Which edits of one token invent or discard meaning, and how much text a guess loses.

use smalti_lexer::{Flags, Role, TokenKind};
use smalti_opp::slips::price;

use super::guess::{Guess, Nature};
use super::scene::Scene;
use crate::statistics::Gap;

/// Discarding this many bytes counts as one more edit. It is about the length of a name, so a stray
/// short word is still one edit away.
const BYTES_PER_EDIT: usize = 8;

fn doubtful_if(is_doubtful: bool) -> Nature {
    if is_doubtful { Nature::Doubtful } else { Nature::Slip }
}

impl Scene<'_> {
    /// Whether the token at `at` is a name that the text has nowhere else.
    pub(super) fn is_rare(&self, at: usize) -> bool {
        self.tokens[at].kind == TokenKind::NAME && self.model.count_of(self.model.words[at]) == 1
    }

    /// Whether the token at `at` is a word where a string is due, in a language that has no names.
    pub(super) fn lacks_quotes(&self, at: usize, meant: TokenKind) -> bool {
        meant == TokenKind::STRING && self.tokens[at].kind == TokenKind::NAME && !self.has_names
    }

    fn role(&self, kind: TokenKind) -> Role {
        self.assistant.vocabulary().role(kind)
    }

    fn is_word(&self, at: usize) -> bool {
        self.assistant.vocabulary().is_word(self.tokens[at].kind)
    }

    /// Whether the token at `at` is a mark that is neither a bracket nor a separator.
    pub(super) fn is_operator(&self, at: usize) -> bool {
        let kind = self.tokens[at].kind;
        self.role(kind) == Role::Punctuation
            && !self.is_bracket(kind)
            && !self.assistant.is_separator(kind)
    }

    /// Whether the token at `at` is an operator that touches the one before it.
    pub(super) fn continues_operator(&self, at: usize) -> bool {
        let is_tight = self.model.words.get(at).is_some_and(|word| word.gap == Gap::Tight);
        at > 0 && is_tight && self.is_operator(at - 1) && self.is_operator(at)
    }

    /// Whether the token at `at` is part of what reads as one operator, such as `|>` between blanks.
    /// That is some other language's, or a later version's, and its halves mean something else.
    fn is_in_unknown_operator(&self, at: usize) -> bool {
        let first = (0..=at).rfind(|&at| !self.continues_operator(at)).unwrap_or(0);
        let end = (at + 1..).find(|&at| !self.continues_operator(at)).unwrap_or(at);
        let is_spaced = |at: usize| self.model.words[at].gap != Gap::Tight;
        end - first > 1 && is_spaced(first) == is_spaced(end)
    }

    pub(super) fn nature_of_inserting(&self, at: usize, kind: TokenKind) -> Nature {
        // Two words in a row are mostly prose, or a keyword that this language lacks and a name.
        let parts_words = at > 0
            && !self.tokens[at].is(Flags::LINE_START)
            && self.is_word(at)
            && self.is_rare(at - 1);
        let parts_operator = self.continues_operator(at) && self.is_in_unknown_operator(at);
        let is_content = self.role(kind) != Role::Punctuation;
        doubtful_if(is_content || parts_words || parts_operator)
    }

    pub(super) fn nature_of_deleting(&self, at: usize) -> Nature {
        let is_doubled = at > 0 && self.spelling(at - 1) == self.spelling(at);
        doubtful_if(match self.role(self.tokens[at].kind) {
            _ if is_doubled && self.is_word(at) => false,
            Role::Punctuation => self.is_in_unknown_operator(at),
            _ => true,
        })
    }

    pub(super) fn nature_of_replacing(&self, at: usize, kind: TokenKind) -> Nature {
        let (old, new) = (self.spelling(at), self.assistant.example(kind));
        let is_respelled = self.is_word(at)
            && self.assistant.vocabulary().is_literal(kind)
            && price::is_misspelling(old, new)
            && (self.cost_of_mistaking(at, kind) < 0.0 || self.is_rare(at) && old.len() > 2);
        match is_respelled || self.lacks_quotes(at, kind) {
            true => Nature::Respelling,
            false => doubtful_if(!self.closes(kind) || !self.closes(self.tokens[at].kind)),
        }
    }

    /// Raises the cost of `guess` by the names and literals that it discards.
    pub(super) fn count_losses(&self, guess: &mut Guess) {
        if guess.nature != Nature::Doubtful {
            return;
        }
        let lost = guess.edits.iter().flat_map(|edit| {
            let covered = self.index_at(edit.range.start())..self.index_at(edit.range.end());
            let content = covered.filter(|&at| self.role(self.tokens[at].kind) == Role::Class);
            content.map(|at| self.spelling(at)).filter(|old| !edit.text.contains(old))
        });
        guess.cost += lost.map(str::len).sum::<usize>() / BYTES_PER_EDIT;
    }
}
