//! Where in a gap a token is written, and what is left of two gaps when a token goes.
//!
//! A dropped token leaves its spaces behind, so the gap is evidence too: a line of nothing but
//! indentation has lost something.

use std::ops::Range;

use smalti_ast::Edit;
use smalti_lexer::{Flags, TextRange, TokenKind, is_line_break};

use super::guess::Guess;
use super::scene::Scene;
use crate::lexeme::Lexicon;
use crate::offsets::{line_around, text_range};
use crate::statistics::{Gap, Word, indentation};

/// What a space costs that the text does not have, in nats.
const NEW_SPACE: f32 = 2.5;
/// The same for a line.
const NEW_LINE: f32 = 3.0;
/// What is gained by giving a meaning to blanks at the end of a line.
const STRAY_BLANKS: f32 = -3.0;

/// One way to write a token into a gap.
#[derive(Debug, Clone)]
pub(super) struct Spot {
    offset: usize,
    /// The gaps before and after the token.
    pub(super) gaps: (Gap, Gap),
    /// What must be written before and after it to make them so.
    padding: (String, &'static str),
    prior: f32,
}

impl Scene<'_> {
    /// The text between the token at `at` and the one before it.
    fn gap_before(&self, at: usize) -> Range<usize> {
        at.checked_sub(1).map_or(0, |before| self.tokens[before].end.into())
            ..self.tokens[at].start.into()
    }

    /// Whether a token of `kind` in the place of the one at `at` would touch the one before it.
    pub(super) fn is_written_tight(&mut self, at: usize, kind: TokenKind) -> bool {
        let text = self.assistant.example(kind);
        let mut cost = |gap| self.model.cost_of_gaps(at, &[Word::new(kind, text, gap)]);
        cost(Gap::Tight) < cost(Gap::Space)
    }

    /// The ways to write a token before the one at `at`. The spots of one list differ only in spaces.
    pub(super) fn spots(&self, at: usize) -> Vec<Vec<Spot>> {
        use Gap::{Line, Space, Tight};
        let (Range { start, end }, gap) = (self.gap_before(at), self.model.words[at].gap);
        let spot = |offset, gaps, (before, after): (&str, _), prior| Spot {
            offset,
            gaps,
            padding: (before.into(), after),
            prior,
        };
        let ahead =
            vec![spot(end, (gap, Tight), ("", ""), 0.0), spot(end, (gap, Space), ("", " "), 0.0)];
        match gap {
            _ if at == 0 => vec![ahead],
            // What a hook reads is spaced by rules of its own.
            Tight if self.tokens[at - 1].is(Flags::HOOKED) => {
                vec![vec![spot(start, (Tight, Tight), ("", ""), 0.0)]]
            }
            Tight => vec![vec![
                spot(start, (Tight, Tight), ("", ""), 0.0),
                spot(start, (Tight, Space), ("", " "), NEW_SPACE),
                spot(start, (Space, Tight), (" ", ""), NEW_SPACE),
                spot(start, (Space, Space), (" ", " "), 1.5 * NEW_SPACE),
            ]],
            Space => {
                let between = match self.text[start..end].starts_with("  ") {
                    true => spot(start + 1, (Space, Space), ("", ""), STRAY_BLANKS),
                    false => spot(start, (Space, Space), (" ", ""), 0.0),
                };
                vec![vec![spot(start, (Tight, Space), ("", ""), 0.0), ahead[0].clone(), between]]
            }
            Line(_) => {
                let rest = &self.text[start..end];
                let spaced = match rest.strip_prefix(' ') {
                    Some(rest) if rest.starts_with(is_line_break) => {
                        spot(start + 1, (Space, gap), ("", ""), STRAY_BLANKS)
                    }
                    Some(_) => spot(start, (Space, gap), (" ", ""), 0.0),
                    None => spot(start, (Space, gap), (" ", ""), NEW_SPACE),
                };
                let mut lists = vec![
                    vec![spot(start, (Tight, gap), ("", ""), 0.0), spaced],
                    self.own_lines(at),
                ];
                lists.extend((at < self.last()).then_some(ahead));
                lists
            }
        }
    }

    /// A line break as the text writes it, and the blanks that begin the line of `offset`.
    pub(super) fn new_line_under(&self, offset: usize) -> String {
        let line = &self.text[line_around(self.text, offset)];
        let blanks = &line[..line.len() - line.trim_start_matches([' ', '\t']).len()];
        let first_break = self.text.find('\n').map_or("", |at| &self.text[..at]);
        format!("{}\n{blanks}", if first_break.ends_with('\r') { "\r" } else { "" })
    }

    /// The ways to give a token a line of its own before the one at `at`.
    fn own_lines(&self, at: usize) -> Vec<Spot> {
        let (gap, after) = (self.gap_before(at), self.model.words[at].gap);
        let mut spots: Vec<Spot> = Vec::new();
        let trivia = self.assistant.parser().lexer().trivia(self.text, text_range(gap.clone()));
        let mut first_break = None;
        for (_, blanks) in trivia.filter(|&(kind, _)| kind == TokenKind::WHITESPACE) {
            let breaks = self.text[blanks]
                .match_indices('\n')
                .map(|(at, _)| usize::from(blanks.start()) + at);
            for (count, end) in breaks.enumerate() {
                let offset = end - usize::from(self.text[..end].ends_with('\r'));
                let width = indentation(self.text, offset);
                first_break.get_or_insert((offset, end));
                if count > 0 && spots.iter().all(|spot| spot.gaps.0 != Gap::Line(width)) {
                    let prior = if width > 0 { STRAY_BLANKS } else { 0.5 };
                    spots.push(Spot {
                        offset,
                        gaps: (Gap::Line(width), after),
                        padding: Default::default(),
                        prior,
                    });
                }
            }
        }
        let (offset, end) = first_break.unwrap_or((gap.start, gap.start));
        let (width, newline) = (self.model.base(at), if end > offset { "\r\n" } else { "\n" });
        let line = self.text[..gap.start].rsplit(is_line_break).next().unwrap_or("");
        let blanks = if line.starts_with('\t') {
            "\t".repeat((width / 4).into())
        } else {
            " ".repeat(width.into())
        };
        let padding = (format!("{newline}{blanks}"), "");
        spots.push(Spot { offset, gaps: (Gap::Line(width), after), padding, prior: NEW_LINE });
        spots
    }

    /// Writes a token of `kind` before the one at `at`, in the likeliest of `spots`.
    pub(super) fn insertion(
        &mut self,
        at: usize,
        kind: TokenKind,
        spots: &[Spot],
        prior: f32,
    ) -> Option<Guess> {
        let (assistant, text) = (self.assistant, self.assistant.example(kind));
        let fuses_before = at > 0 && assistant.would_fuse(self.spelling(at - 1), text);
        let fuses_after = assistant.would_fuse(text, self.spelling(at));
        let is_closer = self.closes(kind);
        let mut best: Option<(f32, &Spot)> = None;
        for spot in spots {
            let fuses = fuses_before && spot.gaps.0 == Gap::Tight
                || fuses_after && spot.gaps.1 == Gap::Tight;
            if fuses || !is_closer && spot.padding.0.contains('\n') {
                continue;
            }
            let words = [Word::new(kind, text, spot.gaps.0), self.moved(at, spot.gaps.1).1];
            let cost = spot.prior + self.model.cost_of_gaps(at, &words);
            best = best.filter(|best| best.0 <= cost).or(Some((cost, spot)));
        }
        let Spot { offset, gaps, padding: (before, after), prior: more } = best?.1;
        let edit = Edit::new(text_range(*offset..*offset), format!("{before}{text}{after}"));
        let guess = Guess::new(at..at + 1, vec![edit], prior + more);
        Some(self.finish(guess, &[Word::new(kind, text, gaps.0)], gaps.1))
    }

    /// The gap that is left when the token at `at` goes, and the edit that leaves it.
    pub(super) fn deletion(&mut self, at: usize) -> (Gap, Edit, f32) {
        let (before, after) = (self.gap_before(at), self.gap_before(at + 1));
        let blanks = |text: &str| text.len() - text.trim_start_matches([' ', '\t']).len();
        let from = before.start + self.text[before.clone()].trim_end_matches([' ', '\t']).len();
        let to = after.start + blanks(&self.text[after.clone()]);
        let cut = |range| Edit::new(text_range(range), "");
        let (first, second) = (self.model.words[at].gap, self.model.words[at + 1].gap);
        match (first, second) {
            (Gap::Line(_), Gap::Line(_)) => {
                let ending =
                    ["\r\n", "\n"].into_iter().find(|ending| self.text[to..].starts_with(ending));
                let is_alone = from == 0 || self.text[..from].ends_with(is_line_break);
                let line = ending.filter(|_| is_alone).map(|ending| from..to + ending.len());
                (second, cut(line.unwrap_or(before.end..to)), 0.0)
            }
            (Gap::Line(_), _) => (first, cut(before.end..to), 0.0),
            (_, Gap::Line(_)) => (second, cut(from..after.start), 0.0),
            _ => {
                let fuses = at > 0
                    && self.assistant.would_fuse(self.spelling(at - 1), self.spelling(at + 1));
                // A word brings a space of its own on each side.
                let is_word = self.assistant.vocabulary().is_word(self.tokens[at].kind);
                let mut cost = |gap: Gap| {
                    let prior =
                        if gap == first || gap == second || is_word { 0.0 } else { NEW_SPACE };
                    let word = self.moved(at + 1, gap).1;
                    (prior + self.model.cost_of_gaps(at, &[word]), prior)
                };
                let (tight, spaced) = (cost(Gap::Tight), cost(Gap::Space));
                match fuses || spaced.0 < tight.0 {
                    true if from < before.end => (Gap::Space, cut(before.end..to), spaced.1),
                    true if after.start < to => (Gap::Space, cut(from..after.start), spaced.1),
                    true => (Gap::Space, Edit::new(text_range(from..to), " "), spaced.1),
                    false => (Gap::Tight, cut(from..to), tight.1),
                }
            }
        }
    }

    /// The edit that writes a token of `kind` for the one at `at`, and the gaps on both sides of it.
    pub(super) fn replacement(&self, at: usize, kind: TokenKind) -> (Edit, Gap, Gap) {
        let text = &*self.rewritten(at, kind);
        let part = |gap: Gap, left: &str, right: &str| match gap == Gap::Tight
            && self.assistant.would_fuse(left, right)
        {
            true => (Gap::Space, " "),
            false => (gap, ""),
        };
        let last = at.checked_sub(1).map_or("", |before| self.spelling(before));
        let before = part(self.model.words[at].gap, last, text);
        let after = part(self.model.words[at + 1].gap, text, self.spelling(at + 1));
        let range: TextRange = self.tokens[at].range();
        (Edit::new(range, format!("{}{text}{}", before.1, after.1)), before.0, after.0)
    }
}
