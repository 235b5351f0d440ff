//! Lexes and preparses a window around an edit, and splices it into the old tokens.
//!
//! The lexer's decisions read a bounded number of tokens back and of bytes ahead. So the window
//! begins that many bytes before the edit, and may end once that many tokens are as they were.

use smalti_lexer::{Flags, Resume, Role, TextSize, Token, TokenKind};
use smalti_preparse::{Survey, link};

use super::Replaced;
use crate::Parser;

/// More bytes than the lexer and its hooks read past the end of a token.
const LOOK_AHEAD: usize = 1100;
/// More tokens than an operator of several words has.
const PHRASE: usize = 8;

impl Parser {
    /// Makes `tokens` and `survey` those of `text`, which has had the change `bytes`.
    pub(super) fn relex(
        &self,
        text: &str,
        tokens: &mut Vec<Token>,
        survey: &mut Survey,
        bytes: Replaced,
    ) -> Replaced {
        if self.preparser().semicolons().depends_on_brackets() || self.lexer().needs_whole_text() {
            let old = std::mem::take(tokens);
            (*tokens, *survey) = self.preparse(text);
            return bytes.of_tokens(&old, tokens);
        }
        let start = window_start(tokens, survey, self.lexer().first_contest(text, bytes.start));
        let (mut window, change) = self.settled_window(text, tokens, start, bytes);
        let fresh = &mut window[change.added()];
        let change = change.after(start);
        let is_bracket = |token: &Token| self.lexer().vocabulary().bracket(token.kind).is_some();
        let old = &tokens[change.removed()];
        let same_kinds =
            old.iter().map(|token| token.kind).eq(fresh.iter().map(|token| token.kind));
        if same_kinds {
            fresh.iter_mut().zip(old).for_each(|(fresh, old)| fresh.reach = old.reach);
        }
        let changes_brackets = !same_kinds && old.iter().chain(&*fresh).any(is_bracket);
        let was_flawed = survey.flawed;
        if bytes.old_end != bytes.new_end {
            for token in &mut tokens[change.old_end..] {
                (token.start, token.end) = (bytes.shift(token.start), bytes.shift(token.end));
            }
        }
        tokens.splice(change.removed(), fresh.iter().copied());
        if changes_brackets {
            *survey = link(self.lexer().vocabulary(), tokens);
        } else if change.old_end != change.new_end {
            for (at, token) in tokens[..change.start].iter_mut().enumerate() {
                if at + token.reach as usize >= change.start {
                    token.reach = (change.moved(at + token.reach as usize) - at) as u32;
                }
            }
        }
        let suspects = if was_flawed { &tokens[..] } else { fresh };
        survey.flawed = suspects.iter().any(|token| token.flaw().is_some());
        change
    }

    /// The new tokens from the index `start` to where they agree with the old `tokens` for good, and
    /// how they differ from those.
    fn settled_window(
        &self,
        text: &str,
        tokens: &[Token],
        start: usize,
        bytes: Replaced,
    ) -> (Vec<Token>, Replaced) {
        let touched = tokens.partition_point(|token| usize::from(token.start) <= bytes.old_end);
        let (history, mut margin) =
            (self.history(text, &tokens[..start]), self.lexer().look_back() * 5 / 4);
        loop {
            let end = (touched + margin..tokens.len())
                .find(|&at| is_plain(&tokens[at]) && is_plain(&tokens[at - 1]));
            let end = end.filter(|&end| end + PHRASE < tokens.len()).unwrap_or(tokens.len());
            let until = tokens.get(end + PHRASE).map(|token| bytes.shift(token.start));
            let from = start.checked_sub(1).map_or(TextSize::new(0), |before| tokens[before].end);
            let mut window = self.window(text, history.clone(), from, until);
            if let Some(next) = tokens.get(end) {
                window.truncate(
                    window.partition_point(|token| token.start < bytes.shift(next.start)),
                );
            }
            let change = bytes.of_tokens(&tokens[start..end], &window);
            let agreed =
                window[change.new_end..].iter().filter(|token| !token.is(Flags::SYNTHETIC));
            if end == tokens.len() || agreed.count() >= self.lexer().look_back() {
                return (window, change);
            }
            margin *= 4;
        }
    }

    /// The last of `tokens`, as the lexer made them before the preparser ran.
    fn history(&self, text: &str, tokens: &[Token]) -> Vec<Token> {
        let (lexer, mut gap) = (self.lexer(), Flags::NONE);
        let mut written = (0..tokens.len()).rev().filter(|&at| !tokens[at].is(Flags::SYNTHETIC));
        let first = written.nth(lexer.look_back()).unwrap_or(0);
        let mut history = Vec::with_capacity(3 * lexer.look_back());
        for token in &tokens[first..] {
            if token.is(Flags::SYNTHETIC) {
                gap = token.flags & Flags::LAYOUT;
            } else if lexer.vocabulary().role(token.kind) == Role::Phrase {
                lexer.resume(
                    text,
                    &mut history,
                    Resume { from: token.start, until: Some(token.end) },
                );
            } else {
                history.push(*token);
                history
                    .last_mut()
                    .into_iter()
                    .for_each(|last| last.flags |= std::mem::take(&mut gap));
            }
        }
        history
    }

    /// The preparsed tokens of `text` from the offset `from` to the offset `until`.
    fn window(
        &self,
        text: &str,
        mut tokens: Vec<Token>,
        from: TextSize,
        until: Option<TextSize>,
    ) -> Vec<Token> {
        let known = tokens.len();
        self.lexer().resume(text, &mut tokens, Resume { from, until });
        tokens.drain(..known);
        self.preparser().run(self.lexer().vocabulary(), &mut tokens);
        tokens
    }
}

/// Whether the lexer has no state at `token`, and the preparser left it as it was.
fn is_plain(token: &Token) -> bool {
    let special =
        Flags::SYNTHETIC | Flags::ENCLOSED | Flags::HOOKED | Flags::UNCLOSED | Flags::MALFORMED;
    !token.is(special) && token.kind != TokenKind::TEMPLATE_TEXT
}

/// The index of a token from which lexing can begin, and before which an edit at `offset` changes nothing.
fn window_start(tokens: &[Token], survey: &Survey, offset: usize) -> usize {
    let mut start = tokens.partition_point(|token| usize::from(token.end) + LOOK_AHEAD < offset);
    if survey.flawed {
        // These were searched for an end as far as the text goes.
        let searched = |token: &Token| {
            token.is(Flags::UNCLOSED)
                && (token.kind == TokenKind::COMMENT || token.is(Flags::HOOKED))
        };
        start = tokens[..start].iter().position(searched).unwrap_or(start);
    }
    let mut starts = (1..start.saturating_sub(PHRASE)).rev();
    starts.find(|&at| is_plain(&tokens[at]) && is_plain(&tokens[at - 1])).unwrap_or(0)
}
