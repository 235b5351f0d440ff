//! Keeps a comment from becoming plain text, as it would between tags.

use std::ops::Range;

use super::render::Rendered;
use super::{Draft, Mark};
use crate::grammar::{Dialect, Plays};
use crate::origin::Traced;
use crate::parsed::Parsed;
use crate::syntax::code_follows;

/// Where a comment lies in a draft.
#[derive(Debug, Clone)]
pub(super) struct Comment {
    pub(super) bytes: Range<usize>,
    /// With the space or line break that was written to set it off.
    pub(super) spaced: Range<usize>,
}

impl Draft {
    /// The draft with braces around each comment that `tree` has as plain text, if there is one.
    pub(super) fn with_comments_in_braces(
        &self,
        rendered: &Rendered,
        tree: &Parsed,
    ) -> Option<Draft> {
        let texts = tree.tokens.iter().filter(|token| tree.dialect.is_text(token.kind));
        let texts: Vec<Range<usize>> = texts
            .map(|token| {
                rendered.in_draft(token.range().start)..rendered.in_draft(token.range().end)
            })
            .collect();
        let is_text = |comment: &&Comment| texts.iter().any(|it| it.contains(&comment.bytes.start));
        let mut strays = self.comments.iter().filter(is_text).peekable();
        strays.peek()?;
        let (mut text, mut marks, mut copied) = (Traced::default(), Vec::<Mark>::new(), 0);
        let mut waiting = self.marks.iter().enumerate().peekable();
        let mut place = |text: &Traced, copied: usize, end: usize, is_last: bool| {
            // A piece that began with the comment now begins after it. The whole draft still has it.
            let is_due = |&(at, mark): &(usize, &Mark)| {
                let is_at_comment = mark.offset.max(copied) == end && !is_last;
                mark.offset <= end && (!is_at_comment || !mark.opens || at == 0)
            };
            while let Some((_, &mark)) = waiting.next_if(is_due) {
                marks
                    .push(Mark { offset: text.len() + mark.offset.saturating_sub(copied), ..mark });
            }
        };
        for comment in strays {
            place(&text, copied, comment.spaced.start, false);
            text.copy(&self.text, copied..comment.spaced.start);
            self.add_in_braces(&mut text, comment, &tree.dialect);
            copied = comment.spaced.end;
        }
        place(&text, copied, self.text.len(), true);
        text.copy(&self.text, copied..self.text.len());
        Some(Draft { text, pieces: self.pieces.clone(), marks, comments: Vec::new() })
    }

    fn add_in_braces(&self, text: &mut Traced, comment: &Comment, dialect: &Dialect) {
        let (all, (open, close)) =
            (self.text.text(), dialect.brackets(Plays::Embed).unwrap_or_default());
        text.add(open);
        text.copy(&self.text, comment.bytes.clone());
        if code_follows(dialect, &all[comment.bytes.clone()]).is_none() {
            let has_break = comment.spaced.end > comment.bytes.end;
            let rest =
                &all[comment.bytes.end..if has_break { comment.spaced.end } else { all.len() }];
            text.add(&rest[..rest.len() - rest.trim_start().len()]);
        }
        text.add(close);
    }
}
