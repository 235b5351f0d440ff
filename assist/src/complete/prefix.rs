//! The text before the cursor, in the chart and in the real parser at once.
//!
//! The parser settles some tokens by looking ahead, which it cannot do past the cursor. So its state
//! is kept from a little way back, and the last tokens are run again with each proposed future.

use smalti_lexer::{Bracket, Flags, Token, TokenKind};
use smalti_opp::Probe;

use super::offers::Element;
use crate::Assistant;
use crate::chart::Chart;
use crate::grammar::{Piece, Symbol, Terminal};
use crate::outline::Outline;

/// How many of the last tokens are always run again.
const TAIL: usize = 8;
/// How far back an opener may be for its group to be run again.
const GROUP_TAIL: usize = 96;
/// How far back to go when the parser took a wrong turn for lack of lookahead.
const LONG_TAIL: usize = 600;
/// How many misfits are passed over where even recovery's tokens do not fit.
const MAX_SKIPS: usize = 16;

pub(super) struct Prefix<'a> {
    assistant: &'a Assistant,
    pub(super) chart: Chart<'a>,
    /// The parser's state before `tail`.
    probe: Probe<'a>,
    tail: Vec<Token>,
    /// What stands between the last token and the cursor.
    layout: Flags,
}

impl<'a> Prefix<'a> {
    /// The prefix of `tokens`, if it can be finished.
    pub(super) fn exact(
        assistant: &'a Assistant,
        tokens: &[Token],
        layout: Flags,
    ) -> Option<Prefix<'a>> {
        let starts = [tail_start(assistant, tokens), tokens.len().saturating_sub(LONG_TAIL)];
        starts.into_iter().find_map(|start| {
            let outline = assistant.outline(tokens, start).ok()?;
            let (prefix, fits) = Prefix::new(assistant, outline, &tokens[start..], layout);
            fits.then_some(prefix)
        })
    }

    /// The prefix of `tokens`, less whatever does not fit.
    pub(super) fn lenient(
        assistant: &'a Assistant,
        mut tokens: Vec<Token>,
        layout: Flags,
    ) -> Option<Prefix<'a>> {
        for _ in 0..MAX_SKIPS {
            match assistant.outline(&tokens, tokens.len()) {
                Ok(outline) => return Some(Prefix::new(assistant, outline, &[], layout).0),
                Err(misfit) => tokens.remove(misfit),
            };
        }
        None
    }

    fn new(
        assistant: &'a Assistant,
        outline: Outline<'a>,
        tail: &[Token],
        layout: Flags,
    ) -> (Prefix<'a>, bool) {
        let (mut chart, mut fits) = (Chart::new(&assistant.grammar, assistant.grammar.root), true);
        for piece in outline.pieces {
            fits &= chart.push(piece);
        }
        for token in tail {
            assistant.semicolon_before(token).map(|semicolon| chart.push(semicolon));
            fits &= chart.push(assistant.piece(token));
        }
        (Prefix { assistant, chart, probe: outline.probe, tail: tail.to_vec(), layout }, fits)
    }

    /// The semicolon that may be left out before a token of `kind` at the cursor.
    pub(super) fn semicolon_before(&self, kind: TokenKind) -> Option<Piece> {
        self.assistant.semicolon_before(&self.assistant.token(kind, self.layout))
    }

    /// The tokens that the grammar allows next and the parser takes.
    pub(super) fn next(&mut self) -> Vec<Terminal> {
        let (length, mut next) = (self.chart.len(), self.chart.next());
        if let Some(semicolon) = self.assistant.table().semicolon() {
            self.chart.push(Piece::Optional(semicolon.into()));
            let mut more = self.chart.next();
            more.retain(|&new| {
                !next.contains(&new) && self.semicolon_before(self.assistant.kind(new)).is_some()
            });
            next.extend(more);
            self.chart.truncate(length);
        }
        next.retain(|&terminal| self.takes(&[terminal]) || self.takes_finished(&[terminal]));
        next
    }

    /// Whether the parser takes `elements`, with the shortest text for each term.
    pub(super) fn confirms(&mut self, elements: &[Element]) -> bool {
        let mut terminals = Vec::new();
        for &element in elements {
            match element {
                Element::Token(terminal) => terminals.push(terminal),
                Element::Term(slot) => {
                    self.assistant.grammar.example(Symbol::Slot(slot), &mut terminals)
                }
            }
        }
        self.takes(&terminals) || self.takes_finished(&terminals)
    }

    fn takes(&mut self, terminals: &[Terminal]) -> bool {
        self.takes_before(terminals, terminals.len())
    }

    /// Whether the parser takes `terminals` when it can see the shortest end of the text after them.
    fn takes_finished(&mut self, terminals: &[Terminal]) -> bool {
        let (length, mut finished) = (self.chart.len(), terminals.to_vec());
        let first = terminals.first().map(|&first| self.assistant.kind(first));
        first
            .and_then(|kind| self.semicolon_before(kind))
            .map(|semicolon| self.chart.push(semicolon));
        let fits = terminals.iter().all(|&terminal| self.chart.push(Piece::Token(terminal)));
        let closing = if fits { self.chart.closing() } else { Vec::new() };
        self.chart.truncate(length);
        closing
            .into_iter()
            .for_each(|symbol| self.assistant.grammar.example(symbol, &mut finished));
        fits && self.takes_before(&finished, terminals.len())
    }

    /// Whether the parser takes the first `count` of `terminals`.
    fn takes_before(&mut self, terminals: &[Terminal], count: usize) -> bool {
        let (assistant, length) = (self.assistant, self.tail.len());
        let layouts = std::iter::once(self.layout).chain(std::iter::repeat(Flags::SPACED));
        let tokens = terminals
            .iter()
            .zip(layouts)
            .map(|(&next, layout)| assistant.token(assistant.kind(next), layout));
        self.tail.extend(tokens);
        smalti_preparse::link(assistant.vocabulary(), &mut self.tail);
        let taken = self.probe.clone().run(&self.tail, 0..length + count) == length + count;
        self.tail.truncate(length);
        taken
    }
}

/// Where the tokens begin whose roles may depend on what comes next: a little before each near
/// bracket that is still open, or that closed just now.
fn tail_start(assistant: &Assistant, tokens: &[Token]) -> usize {
    let (mut start, mut depth) = (tokens.len().saturating_sub(TAIL), 0_usize);
    let mut is_last_group = false;
    for at in (tokens.len().saturating_sub(GROUP_TAIL)..tokens.len()).rev() {
        match assistant.vocabulary().bracket(tokens[at].kind) {
            Some(Bracket::Closes(_)) => {
                is_last_group |= depth == 0 && at + TAIL >= tokens.len();
                depth += 1;
            }
            Some(Bracket::Opens(_)) => {
                if depth == 0 || depth == 1 && std::mem::take(&mut is_last_group) {
                    start = start.min(at.saturating_sub(3));
                }
                depth = depth.saturating_sub(1);
            }
            None => {}
        }
    }
    start
}
