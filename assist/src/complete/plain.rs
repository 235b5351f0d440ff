//! Completion for a grammar with no definition behind it.

use smalti_language::bundled::c_like;
use smalti_lexer::TextSize;

use super::offers::{Element, Offer, Present, elements, offers, offers_with};
use super::{Completion, CompletionOptions, finishes};
use crate::bits::Bits;
use crate::chart::Chart;
use crate::grammar::{Grammar, Piece};
use crate::offsets::{clamp, text_range};

impl Grammar {
    /// What can come at `offset` of `text`, shortest first. Earlier tokens that fit nowhere are
    /// passed over.
    pub fn complete(
        &self,
        text: &str,
        offset: TextSize,
        options: &CompletionOptions,
    ) -> Completion {
        let (cursor, depth) = (clamp(text, offset), options.depth);
        let mut pieces = self.pieces(&text[..cursor]);
        let last = pieces.pop();
        let (mut chart, mut completion) = (Chart::new(self, self.root), Completion::default());
        for (piece, _) in pieces {
            chart.push(piece);
        }
        if let Some((piece, range)) = last {
            let (word, replaces) = (&text[range.clone()], text_range(range.clone()));
            let is_half_typed = range.end == cursor && word.starts_with(char::is_alphabetic);
            let nothing = Present { closers: Bits::default(), nesting: &|_| 0 };
            for keyword in
                chart.next().into_iter().filter(|&next| is_half_typed && finishes(self, next, word))
            {
                completion.add_next(self, keyword, replaces, false);
                for offer in shortest_first(offers_with(&mut chart, keyword, depth, &nothing)) {
                    completion.add_candidate(self, &offer, replaces);
                }
            }
            if !chart.push(piece) && !completion.next.is_empty() {
                return completion.spaced(c_like());
            }
        }
        let after = self.tokens_after(&mut chart, &text[cursor..]);
        let present = Present { closers: Present::owed(&mut chart, &after), nesting: &|_| 0 };
        let here = text_range(cursor..cursor);
        for next in chart.next() {
            completion.add_next(self, next, here, present.closers.contains(next.index()));
        }
        for offer in shortest_first(offers(&mut chart, depth, &present)) {
            completion.add_candidate(self, &offer, here);
        }
        completion.spaced(c_like())
    }

    /// The tokens of `rest`, less those of which the whole text still owes one.
    fn tokens_after(&self, chart: &mut Chart<'_>, rest: &str) -> Bits {
        let length = chart.len();
        let pieces = self.pieces(rest).into_iter().map(|(piece, _)| piece);
        let taken: Vec<Piece> = pieces.filter(|&piece| chart.push(piece)).collect();
        let owed: Vec<Element> = elements(self, chart.closing().into_iter()).collect();
        chart.truncate(length);
        let tokens = taken.into_iter().filter_map(|piece| match piece {
            Piece::Token(terminal) if !owed.contains(&Element::Token(terminal)) => {
                Some(terminal.index())
            }
            _ => None,
        });
        tokens.collect()
    }
}

fn shortest_first(mut offers: Vec<Offer>) -> Vec<Offer> {
    offers.sort_by_key(|offer| offer.shown);
    offers
}
