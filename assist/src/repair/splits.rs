//! Two words that fused when the token or the space between them was dropped, as in `printx)`.

use smalti_ast::Edit;
use smalti_lexer::{Role, TextRange, TextSize, TokenKind};

use super::guess::{Guess, Nature};
use super::scene::Scene;
use crate::statistics::{Gap, Word};

/// Longer words are not split.
const LONGEST: usize = 80;
/// How many places in one word are tried.
const CUTS: usize = 2;
/// A word that the file has nowhere else is surprising, and splitting it into known ones removes
/// that surprise.
const EXPLAINED: f32 = -4.0;
/// What each half costs that the file has nowhere else.
const NEW_WORD: f32 = 4.0;

impl Scene<'_> {
    pub(super) fn add_splits(&mut self, at: usize, kinds: &[TokenKind], found: &mut Vec<Guess>) {
        let (token, text) = (self.tokens[at], self.spelling(at));
        let may_be_fused = token.kind == TokenKind::NAME
            || token.kind == TokenKind::NUMBER && token.flaw().is_some();
        if !may_be_fused || text.len() > LONGEST || self.model.count_of(self.model.words[at]) > 1 {
            return;
        }
        let cut_at = |(cut, _)| {
            let (left, right) = (self.half(&text[..cut])?, self.half(&text[cut..])?);
            // Between two unknown halves, a capital is the best sign of where the second began.
            let hint = if text[cut..].starts_with(char::is_uppercase) { 0.0 } else { 0.1 };
            Some((EXPLAINED + left.1 + right.1 + hint, cut, left.0, right.0))
        };
        let mut cuts: Vec<_> = text.char_indices().skip(1).filter_map(cut_at).collect();
        cuts.sort_by(|a, b| a.0.total_cmp(&b.0));
        cuts.dedup_by_key(|&mut (_, _, left, right)| (left.kind, right.kind));
        let is_punctuation =
            |kind: &TokenKind| self.assistant.vocabulary().role(*kind) == Role::Punctuation;
        let kinds: Vec<TokenKind> = kinds.iter().copied().filter(is_punctuation).collect();
        let (old, after) = (at..at + 2, self.model.words[at + 1].gap);
        for (prior, cut, left, right) in cuts.into_iter().take(CUTS) {
            // A name that is cut in two is lost, unless the file shows that both halves are words.
            let nature = if prior < EXPLAINED + NEW_WORD { Nature::Slip } else { Nature::Doubtful };
            let left = Word { gap: self.model.words[at].gap, ..left };
            let edit = |text: &str| {
                vec![Edit::new(TextRange::empty(token.start + TextSize::new(cut as u32)), text)]
            };
            let [first, second] = [left, right].map(|word| self.token_for(word, token.start));
            let mut new = [first, second, second, self.tokens[at + 1]];
            for kind in self.passing(old.clone(), &mut new, 1, &kinds) {
                let between = self.assistant.example(kind);
                let guess =
                    Guess::new(old.clone(), edit(between), prior + self.cost_of_dropping(kind));
                // A bracket that has no partner is evidence too, and then one known half is enough.
                let is_shown = self.is_bracket(kind) && prior < EXPLAINED + 2.0 * NEW_WORD;
                found.push(self.finish(
                    guess.being(if is_shown { Nature::Slip } else { nature }),
                    &[left, Word::new(kind, between, Gap::Tight), right],
                    after,
                ));
            }
            let right = Word { gap: Gap::Space, ..right };
            let spaced =
                self.finish(Guess::new(old.clone(), edit(" "), prior + 1.0), &[left, right], after);
            if self.passes(&self.trial(&old, false), old.clone(), &spaced.tokens) {
                found.push(spaced.being(nature));
            }
        }
    }

    /// `text` as one word, and how unlikely it is that the author meant that word.
    fn half(&self, text: &str) -> Option<(Word, f32)> {
        let kind = match self.assistant.vocabulary().literal(text) {
            Some(keyword) => keyword,
            None if text.bytes().all(|byte| byte.is_ascii_digit()) => TokenKind::NUMBER,
            None if text.starts_with(|first: char| first.is_ascii_digit()) => return None,
            None => TokenKind::NAME,
        };
        let word = Word::new(kind, text, Gap::Tight);
        let is_known = kind != TokenKind::NAME || self.model.count_of(word) > 0;
        // A short word is often part of a longer one by chance.
        Some((word, if is_known { 1.5 / text.len() as f32 } else { NEW_WORD }))
    }
}
