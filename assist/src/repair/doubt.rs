//! Which edits of one token invent or discard meaning, and how much text a guess loses.

use smalti_ast::Edit;
use smalti_lexer::{Flags, Role, TokenKind};
use smalti_opp::slips::price;

use super::guess::{Guess, Nature};
use super::scene::Scene;
use crate::lexeme::is_word;
use crate::statistics::{Gap, Word};

/// Discarding this many bytes counts as one more edit. It is about the length of a name, so a stray
/// short word is still one edit away.
const BYTES_PER_EDIT: usize = 8;
/// The statistics like any text better with a token less. This makes up for it where one is thrown away.
const DESTRUCTIVE: f32 = 5.0;
/// They also know nothing of spelling, which is the evidence for a respelling.
const EVIDENT: f32 = -5.0;

pub(super) fn doubtful_if(is_doubtful: bool) -> Nature {
    if is_doubtful { Nature::Doubtful } else { Nature::Slip }
}

impl Scene<'_> {
    /// Whether the token at `at` is a name that the text has nowhere else.
    pub(super) fn is_rare(&self, at: usize) -> bool {
        self.tokens[at].kind == TokenKind::NAME && self.model.count_of(self.model.words[at]) == 1
    }

    /// Whether the token at `at` is a name that is declared elsewhere, and in scope there.
    pub(super) fn is_in_scope(&self, at: usize) -> bool {
        let (token, text) = (self.tokens[at], self.spelling(at));
        token.kind == TokenKind::NAME
            && !self.is_rare(at)
            && self.parse.names().visible_at(token.start).any(|symbol| {
                symbol.text() == text && symbol.declaration().range() != token.range()
            })
    }

    /// Whether the token at `at` is a word where a string is due, in a language that has no names.
    pub(super) fn lacks_quotes(&self, at: usize, meant: TokenKind) -> bool {
        let (token, vocabulary) = (self.tokens[at], self.assistant.vocabulary());
        let is_other_word = || {
            let is_meant = |kind| price::is_misspelling(self.spelling(at), vocabulary.text(kind));
            vocabulary.kinds().filter(|&kind| vocabulary.is_literal(kind)).any(is_meant)
                || self
                    .assistant
                    .parser()
                    .slips()
                    .confusions_at(self.text, token.start)
                    .next()
                    .is_some()
        };
        meant == TokenKind::STRING
            && token.kind == TokenKind::NAME
            && !self.has_names
            && !is_other_word()
    }

    /// Whether the text has no token of `kind`, which has a fixed spelling.
    fn is_unused(&self, kind: TokenKind) -> bool {
        self.model.count_of(Word::new(kind, self.assistant.example(kind), Gap::Tight)) == 0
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

    /// The nature of writing `kind` before the token at `at`, where a name `fits` too or does not.
    pub(super) fn nature_of_inserting(&self, at: usize, kind: TokenKind, fits: bool) -> Nature {
        // Two words in a row are mostly prose, or a keyword that this language lacks and a name.
        let parts_words = at > 0
            && !self.tokens[at].is(Flags::LINE_START)
            && self.is_word(at)
            && self.is_rare(at - 1)
            && !self.is_bracket(kind);
        // A string and another operand may as well lack an operator that joins them as a separator.
        let parts_string = at > 0
            && self.has_names
            && self.assistant.is_separator(kind)
            && !self.tokens[at].is(Flags::LINE_START)
            && matches!(
                [at - 1, at].map(|at| self.tokens[at].kind),
                [TokenKind::STRING, TokenKind::NAME] | [TokenKind::NAME, TokenKind::STRING]
            );
        let parts_operator = self.continues_operator(at) && self.is_in_unknown_operator(at);
        let is_content = match self.role(kind) {
            Role::Punctuation => false,
            // A hole says where a term is missing, and claims nothing about which.
            _ if kind == TokenKind::NAME => {
                let lacks_type = self.opens(at)
                    && self.model.words[at].gap == Gap::Space
                    && self.is_operator(at - 1);
                lacks_type
                    || self.closes(self.tokens[at.saturating_sub(1)].kind)
                    || self.continues_operator(at) && self.is_in_unknown_operator(at)
            }
            Role::Class => true,
            // Where a name fits, a keyword is a value. Before two words, it makes prose a declaration.
            // One that the text has nowhere else is little better than an invented name.
            _ => {
                fits || self.is_unused(kind) && self.is_rare(at)
                    || at < self.last() && self.is_word(at) && self.is_word(at + 1)
            }
        };
        doubtful_if(is_content || parts_words || parts_string || parts_operator)
    }

    pub(super) fn nature_of_deleting(&self, at: usize) -> Nature {
        let is_doubled = at > 0 && self.spelling(at - 1) == self.spelling(at);
        doubtful_if(match self.role(self.tokens[at].kind) {
            _ if is_doubled && self.is_word(at) => false,
            // An operator was typed on purpose if it is spaced as one, or is a sign that the text has
            // nowhere else, as in `50%`. So was a mark that leads a comment.
            Role::Punctuation => {
                let gaps = [at, at + 1].map(|at| self.model.words[at].gap);
                let after =
                    &self.text[self.tokens[at].end.into()..self.tokens[at + 1].start.into()];
                let leads_word = gaps[1] == Gap::Tight
                    && self.is_word(at + 1)
                    && (gaps[0] != Gap::Tight || at == 0 || self.opens(at - 1));
                let is_meant = match self.model.count_of(self.model.words[at]) {
                    1 => self.spelling(at).len() == 1 || leads_word,
                    _ => gaps == [Gap::Space; 2] || leads_word,
                };
                self.is_in_unknown_operator(at)
                    || self.is_operator(at) && is_meant && !is_doubled
                    || after.starts_with(|next: char| !next.is_whitespace())
            }
            Role::Keyword => !self.is_adrift(at),
            _ => true,
        })
    }

    /// Whether the keyword at `at` has nothing to do with its neighbours. An operand touches it on one
    /// side, so it is no name, and a mark on the other, so it joins nothing.
    fn is_adrift(&self, at: usize) -> bool {
        let (token, next) = (self.tokens[at], self.tokens[at + 1]);
        if at == 0 || token.is(Flags::LINE_START) || self.assistant.is_operand(token.kind) {
            return false;
        }
        let before = self.tokens[at - 1].kind;
        let leads = self.assistant.grammar.can_follow(token.kind.into(), next.kind.into());
        match self.role(before) {
            _ if self.role(before) == Role::Class
                || self.closes(before)
                || self.assistant.is_operand(before) =>
            {
                // A member that is followed by an opener is called or indexed.
                let is_call = self.opens(at + 1)
                    && at > 1
                    && self.is_operator(at - 2)
                    && self.model.words[at - 1].gap == Gap::Tight;
                !leads
                    || next.is(Flags::LINE_START)
                    || is_call
                    || !self.is_word(at + 1) && !self.opens(at + 1)
            }
            Role::Punctuation if Some(before) != self.assistant.table().semicolon() => {
                matches!(self.role(next.kind), Role::Class | Role::Keyword)
            }
            Role::Keyword => self.opens(at + 1) || self.assistant.is_operand(next.kind),
            _ => !leads && next.is(Flags::LINE_START),
        }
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

    /// The nature of writing or removing one mark in the text, whatever the tokens there are.
    pub(super) fn nature_of_marking(&self, edit: &Edit) -> Nature {
        let (before, after) =
            (&self.text[..edit.range.start().into()], &self.text[edit.range.end().into()..]);
        let at = self.index_at(edit.range.start());
        doubtful_if(match edit.text.is_empty() {
            true if self.tokens[at].range() != edit.range => true,
            true if before.ends_with(is_word) && after.starts_with(is_word) => true,
            // Without its first mark, a tag reads as a comparison or as text.
            true => {
                self.tokens[at].is(Flags::HOOKED)
                    && after.starts_with(is_word)
                    && self.is_operator(at)
                    || self.nature_of_deleting(at) == Nature::Doubtful
            }
            false => edit.text.contains(is_word),
        })
    }

    /// Raises the cost and the price of `guess` by the names and literals that it discards.
    pub(super) fn count_losses(&self, guess: &mut Guess) {
        let invents_literal =
            |word: &Word| word.kind != TokenKind::NAME && self.role(word.kind) == Role::Class;
        let is_destructive =
            guess.edits.iter().any(|edit| !self.text[edit.range].trim().is_empty());
        let more = match guess.nature {
            Nature::Respelling => EVIDENT,
            Nature::Doubtful if is_destructive => DESTRUCTIVE,
            Nature::Doubtful
                if guess.words.first().is_some_and(invents_literal) && !self.has_names =>
            {
                DESTRUCTIVE
            }
            _ => 0.0,
        };
        (guess.prior, guess.score) = (guess.prior + more, guess.score + more);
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
