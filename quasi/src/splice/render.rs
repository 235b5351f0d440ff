//! A draft with its brackets, semicolons and spaces.

use std::ops::Range;

use smalti_lexer::TokenKind;

use super::Draft;
use crate::grammar::{Dialect, Home, Plays};
use crate::origin::Traced;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(super) enum Enclosure {
    #[default]
    None,
    /// The brackets that group a term of its sort.
    Group,
    Block,
}

/// What is added to one piece.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(super) struct Wrap {
    pub(super) enclosure: Enclosure,
    pub(super) semicolon_before: bool,
    /// It goes inside a block, and after a group.
    pub(super) semicolon_after: bool,
    pub(super) is_respelled: bool,
}

/// Where one piece lies in a rendered text.
#[derive(Debug, Clone, Default)]
pub(super) struct Extent {
    pub(super) bare: Range<usize>,
    pub(super) bracketed: Range<usize>,
}

pub(super) struct Rendered {
    /// With the home around it.
    pub(super) text: Traced,
    pub(super) extents: Vec<Extent>,
    /// For each mark, where the piece meets the text outside it.
    seams: Vec<usize>,
    /// Where each stretch of the draft, and then the text after it, starts here and lies in the draft.
    stretches: Vec<(usize, Range<usize>)>,
}

impl Draft {
    /// Adds a space wherever two tokens would fuse. Origins are kept only if `traces`.
    pub(super) fn render(
        &self,
        dialect: &Dialect,
        home: &Home,
        wraps: &[Wrap],
        traces: bool,
    ) -> Rendered {
        let mut spaced = vec![false; self.marks.len()];
        loop {
            let rendered = self.write(dialect, home, wraps, (&spaced, traces));
            match rendered.fused(dialect, &spaced) {
                Some(mark) => spaced[mark] = true,
                None => return rendered,
            }
        }
    }

    fn brackets(&self, dialect: &Dialect, index: usize, enclosure: Enclosure) -> (String, String) {
        let piece = &self.pieces[index];
        let role = if piece.is_in_markup { Plays::Embed } else { Plays::Block };
        let (open, close) = match enclosure {
            Enclosure::None => return Default::default(),
            Enclosure::Group => {
                let group = dialect.group(piece.reading.sort.or(dialect.expression));
                return group
                    .map(|it| (it.open.to_string(), it.close.to_string()))
                    .unwrap_or_default();
            }
            Enclosure::Block => {
                dialect.brackets(role).or(dialect.brackets(Plays::Block)).unwrap_or_default()
            }
        };
        let range = self.range_of(index);
        let last = self.text.text()[..range.start].chars().next_back().map(String::from);
        let last = last.and_then(|last| dialect.vocabulary().literal(&last));
        if range.is_empty() && last.is_some_and(|kind| dialect.closes_list(kind)) {
            (format!(" {open}"), close.into())
        } else if range.is_empty()
            || piece.is_in_markup
            || dialect.is_expression(piece.reading.sort)
        {
            (open.into(), close.into())
        } else {
            (format!("{open} "), format!(" {close}"))
        }
    }

    fn write(
        &self,
        dialect: &Dialect,
        home: &Home,
        wraps: &[Wrap],
        (spaced, traces): (&[bool], bool),
    ) -> Rendered {
        let mut text = Traced::plain(&*home.before);
        let (mut extents, mut seams) = (vec![Extent::default(); self.pieces.len()], Vec::new());
        let (mut copied, mut stretches) = (0, Vec::new());
        for (mark, &is_spaced) in self.marks.iter().zip(spaced) {
            let (piece, wrap) = (&self.pieces[mark.piece], wraps[mark.piece]);
            let range = std::mem::replace(&mut copied, mark.offset)..mark.offset;
            stretches.push((text.len(), range.clone()));
            match &piece.respelling {
                Some(other) if wrap.is_respelled && !mark.opens => text.add(other),
                _ if traces => text.copy(&self.text, range),
                _ => text.add(&self.text.text()[range]),
            }
            let extent = &mut extents[mark.piece];
            let (open, close) = self.brackets(dialect, mark.piece, wrap.enclosure);
            let when = |holds: bool, text| if holds { text } else { "" };
            if mark.opens {
                seams.push(text.len());
                text.add(when(is_spaced, " "));
                text.add(when(wrap.semicolon_before, ";"));
                extent.bracketed.start = text.len();
                text.add(&open);
                extent.bare.start = text.len();
            } else {
                let is_inside = wrap.enclosure == Enclosure::Block;
                extent.bare.end = text.len();
                text.add(when(wrap.semicolon_after && is_inside, ";"));
                text.add(&close);
                extent.bracketed.end = text.len();
                text.add(when(wrap.semicolon_after && !is_inside, ";"));
                seams.push(text.len());
                text.add(when(is_spaced, " "));
            }
        }
        stretches.push((text.len(), copied..copied + home.after.len()));
        text.add(&home.after);
        Rendered { text, extents, seams, stretches }
    }
}

impl Rendered {
    /// The offset in the draft that `offset` stands for, whatever the wraps are.
    pub(super) fn in_draft(&self, offset: usize) -> usize {
        let before = self.stretches.iter().rfind(|(start, _)| *start <= offset);
        before.map_or(0, |(start, range)| range.end.min(range.start + offset - start))
    }

    /// The first seam at which no token starts or ends, though there is no space either.
    fn fused(&self, dialect: &Dialect, spaced: &[bool]) -> Option<usize> {
        let text = self.text.text();
        // Nothing fuses with a bracket or a separator, and most seams have one.
        let is_open = |letter: char| !letter.is_whitespace() && !"()[],;".contains(letter);
        let is_tight = |&mark: &usize| {
            let (before, after) = text.split_at(self.seams[mark]);
            !spaced[mark] && before.ends_with(is_open) && after.starts_with(is_open)
        };
        let mut tight = (0..self.seams.len()).filter(is_tight).peekable();
        tight.peek()?;
        let tokens = dialect.language.parser().preparse(text).0;
        tight.find(|&mark| {
            let seam = self.seams[mark];
            let at = tokens.partition_point(|token| usize::from(token.end) < seam);
            tokens.get(at).is_some_and(|token| {
                // A number that would swallow a dot is better off in brackets.
                let takes_dot = token.kind == TokenKind::NUMBER && text[seam..].starts_with('.');
                usize::from(token.start) != seam
                    && usize::from(token.end) != seam
                    && !takes_dot
                    && !dialect.is_text(token.kind)
            })
        })
    }
}
