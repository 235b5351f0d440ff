//! Brings a cover tree up to date after an edit to its text.
//!
//! A window around the edit is lexed again. The melder then runs from the last mark before the
//! changed tokens until its machine is what it was at a mark after them. If the text has a slip, the
//! whole run is repeated, since recovery weighs far evidence, but it skips from mark to mark.

mod relex;
mod remeld;
mod replaced;

use std::ops::Range;

use smalti_lexer::{MAX_TEXT, TextRange, TextSize, Token};
use smalti_preparse::Survey;

use crate::recover::Run;
use crate::{Cover, Parser};
pub use replaced::Replaced;

/// What an edit did to a text and its cover tree.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// To the bytes of the text.
    pub text: Replaced,
    /// To [`Cover::tokens`]. Those that moved have moved with their text.
    pub tokens: Replaced,
    /// To [`Cover::events`].
    pub events: Replaced,
}

/// The tokens as the preparser gave them, where recovery has changed those of the tree.
pub(crate) type Unmended = (Vec<Token>, Survey);

impl Parser {
    /// Puts `replacement` in the place of `range` of `text`, and makes `cover` what
    /// [`Parser::parse`] gives for the result. The caller has checked that `range` is one of `text`.
    #[doc(hidden)]
    pub fn edit(
        &self,
        cover: &mut Cover,
        text: &mut String,
        range: TextRange,
        replacement: &str,
    ) -> Change {
        let range = Range::<usize>::from(range);
        let bytes = Replaced {
            start: range.start,
            old_end: range.end,
            new_end: range.start + replacement.len(),
        };
        let (tokens, events) = (cover.tokens.len(), cover.events.len());
        let is_known = !cover.trail.marks.is_empty() && bytes.moved(text.len()) <= MAX_TEXT;
        if is_known && !cover.is_clean && cover.unmended.is_none() {
            cover.unmended = Some(self.preparse(text));
        }
        text.replace_range(range, replacement);
        is_known.then(|| self.reparse(cover, text, bytes)).flatten().unwrap_or_else(|| {
            *cover = self.parse(text);
            let (tokens, events) = (
                Replaced::whole(tokens, cover.tokens.len()),
                Replaced::whole(events, cover.events.len()),
            );
            Change { text: bytes, tokens, events }
        })
    }

    /// `None` if the text has passed a limit.
    fn reparse(&self, cover: &mut Cover, text: &str, bytes: Replaced) -> Option<Change> {
        let was_clean = cover.unmended.is_none();
        let (mut tokens, mut survey) = cover.unmended.take().unwrap_or_else(|| {
            let mut survey = Survey::default();
            survey.balanced = true;
            (std::mem::take(&mut cover.tokens), survey)
        });
        let relexed = self.relex(text, &mut tokens, &mut survey, bytes);
        if survey.too_deep.is_some() {
            return None;
        }
        let mut trail = std::mem::take(&mut cover.trail);
        if was_clean
            && survey.balanced
            && !survey.flawed
            && let Some((events, melded)) =
                trail.remeld(self.table(), &tokens, relexed, &mut cover.events)
        {
            (cover.tokens, cover.trail, cover.melded) = (tokens, trail, melded);
            return Some(Change { text: bytes, tokens: relexed, events });
        }
        let edited =
            TextRange::new(TextSize::new(bytes.start as u32), TextSize::new(bytes.new_end as u32));
        let changed =
            tokens[relexed.added()].iter().map(Token::range).fold(edited, TextRange::cover);
        let run = Run::new(self, text, tokens.clone(), &survey);
        let mut new = run.after(trail, cover.events.clone(), changed).finish();
        let change = match was_clean {
            true => relexed.then(Replaced::between(
                &tokens,
                &new.tokens,
                Token::is_same,
                Token::is_same,
            )),
            false => bytes.of_tokens(&cover.tokens, &new.tokens),
        };
        let events = Replaced::of_events(&cover.events, &new.events, change.start);
        new.unmended = (!new.is_clean).then_some((tokens, survey));
        *cover = new;
        Some(Change { text: bytes, tokens: change, events })
    }
}
