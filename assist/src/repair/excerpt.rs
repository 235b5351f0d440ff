//! Finds the slips of a long text in short excerpts, so that each costs the same in any file.
//!
//! An excerpt is the text less the items of lists that are far from one place. It keeps the forms
//! around that place, and so parses as the whole text does there.

use smalti_ast::{Diagnostic, Node};
use smalti_language::Parse;
use smalti_lexer::{TextRange, TextSize};

use super::obstacle::errors;
use super::{RepairOptions, Slip};
use crate::Assistant;

/// How many bytes of the text one excerpt answers for, and how many more it keeps on each side.
/// That is some 700 tokens, which is enough to show the author's habits.
const CORE: u32 = 2048;
const CONTEXT: u32 = 512;
/// With this few errors, or this few bytes, searching the whole text for each is as quick.
const FEW_ERRORS: usize = 4;
const FEW_BYTES: usize = 8192;
/// The most excerpts in a row whose slips may all be in doubt. Such a text has more than slips.
const MAX_DOUBTED: usize = 100;

struct Excerpt {
    text: String,
    /// The parts of the whole text that it is made of, each with its start in the excerpt.
    parts: Vec<(TextRange, TextSize)>,
}

impl Assistant {
    /// The slips that excerpts show. What they cannot mend is left to a search of the whole text.
    pub(super) fn slips_in_excerpts(&self, parse: &Parse, options: &RepairOptions) -> Vec<Slip> {
        let (mut slips, mut from, mut doubted) = (Vec::<Slip>::new(), TextSize::new(0), 0);
        let is_long = errors(parse).count() > FEW_ERRORS && parse.text().len() > FEW_BYTES;
        if !is_long || self.conflict_marker(parse).is_some() {
            return slips;
        }
        let options = RepairOptions { cursor: None, ..options.clone() };
        let around = |at: TextSize, after| {
            let start = at.checked_sub(CONTEXT.into()).unwrap_or_default();
            TextRange::new(start, at + TextSize::new(after))
        };
        for error in errors(parse) {
            let start = error.range.start();
            if start < from || doubted > MAX_DOUBTED || options.cancel.is_cancelled() {
                continue;
            }
            let core =
                TextRange::new(from.max(around(start, 0).start()), start + TextSize::new(CORE));
            let excerpt = Excerpt::new(parse, around(start, CORE + CONTEXT));
            // A check may miss a declaration that was left out, so its errors wait for the whole text.
            let after = excerpt.length_from(core.end());
            let is_broken = |now: &Parse| {
                let is_due =
                    |error: &Diagnostic| error.range.start() + after <= TextSize::of(now.text());
                (!now.cover().repairs().is_empty() || now.cover().flawed().next().is_some())
                    && errors(now).next().is_some_and(is_due)
            };
            let mut found = Vec::new();
            self.mend_in_turn(
                &self.language.parse(&*excerpt.text),
                &mut found,
                &options,
                is_broken,
            );
            let (mut is_any_sure, before) = (false, slips.len());
            for slip in found.into_iter().filter_map(|slip| excerpt.restored(slip)) {
                let last = slips.last().and_then(|last| last.repairs[0].edits.last());
                if core.contains(slip.place())
                    && last.is_none_or(|it| it.range.end() < slip.place())
                {
                    is_any_sure |= slip.repairs[0].sure;
                    slips.push(slip);
                }
            }
            let is_hard = slips[before..].iter().any(|slip| slip.repairs[0].cost > 1);
            let doubt = if is_hard || slips.len() == before { MAX_DOUBTED / 10 } else { 1 };
            (from, doubted) = (core.end(), if is_any_sure { 0 } else { doubted + doubt });
        }
        slips
    }
}

impl Excerpt {
    /// The text of `parse`, less the items of lists that lie outside `kept`. Each list keeps its ends.
    fn new(parse: &Parse, kept: TextRange) -> Excerpt {
        let (mut gaps, mut pending) = (Vec::<TextRange>::new(), vec![parse.ast()]);
        while let Some(node) = pending.pop() {
            let children: Vec<Node<'_>> = node.children().collect();
            for list in children.chunk_by(|a, b| a.field_id() == b.field_id()) {
                let first = list.partition_point(|item| item.range().end() < kept.start());
                let end = list.partition_point(|item| item.range().start() <= kept.end());
                let mut next = 0;
                // What goes runs from the start of one item to the start of another, so that it takes
                // as many separators as items.
                let dropped = [(1, first), (end.max(1), list.len())];
                for (from, to) in dropped.map(|(from, to)| (from, to.min(list.len() - 1))) {
                    if next <= from
                        && from < to
                        && list[from].range().start() < list[to].range().start()
                    {
                        pending.extend(&list[next..from]);
                        gaps.push(TextRange::new(
                            list[from].range().start(),
                            list[to].range().start(),
                        ));
                        next = to;
                    }
                }
                pending.extend(&list[next..]);
            }
            while pending.pop_if(|node| kept.contains_range(node.range())).is_some() {}
        }
        gaps.sort_by_key(|gap| gap.start());
        gaps.push(TextRange::empty(TextSize::of(parse.text())));
        let (mut excerpt, mut start) =
            (Excerpt { text: String::new(), parts: Vec::new() }, 0.into());
        for gap in gaps {
            let part = TextRange::new(start, gap.start().max(start));
            excerpt.parts.push((part, TextSize::of(&excerpt.text)));
            excerpt.text += &parse.text()[part];
            start = gap.end().max(start);
        }
        excerpt
    }

    /// How many of its bytes come from `offset` of the whole text or later.
    fn length_from(&self, offset: TextSize) -> TextSize {
        self.parts.iter().map(|(part, _)| part.end().max(offset) - part.start().max(offset)).sum()
    }

    /// Where `range` of the excerpt is in the whole text, if that is in one piece.
    fn origin(&self, range: TextRange) -> Option<TextRange> {
        let at = self.parts.partition_point(|&(_, start)| start <= range.start()).checked_sub(1)?;
        let (part, start) = self.parts[at];
        Some(range - start + part.start()).filter(|&range| part.contains_range(range))
    }

    /// `slip` as one of the whole text.
    fn restored(&self, mut slip: Slip) -> Option<Slip> {
        let ranges = slip.repairs.iter_mut().flat_map(|it| &mut it.edits).map(|it| &mut it.range);
        for range in
            ranges.chain(slip.story.as_mut().map(|it| &mut it.range)).chain([&mut slip.range])
        {
            *range = self.origin(*range)?;
        }
        Some(slip)
    }
}
