//! The text before the cursor, in the chart and in the real parser at once.
//!
//! The parser settles some tokens by looking ahead, which it cannot do past the cursor. So its state
//! is kept from a little way back, and the last tokens are run again with each proposed future.

use smalti_lexer::{Bracket, Flags, Role, Token, TokenKind};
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

pub(crate) struct Prefix<'a> {
    assistant: &'a Assistant,
    pub(crate) chart: Chart<'a>,
    /// The parser's state before `tail`.
    probe: Probe<'a>,
    tail: Vec<Token>,
    /// What stands between the last token and the cursor.
    layout: Flags,
}

impl<'a> Prefix<'a> {
    /// The prefix of `tokens`, if it can be finished.
    pub(crate) fn exact(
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

    /// Where the last word of `text` can be a keyword or a name, a check may forbid the name, and
    /// only a full parse runs checks. This puts the name to one, and drops that reading if it fails.
    pub(super) fn settle_last_word(&mut self, text: &str) {
        let (assistant, length) = (self.assistant, self.chart.len());
        let is_open = |last: &&Token| assistant.vocabulary().role(last.kind) == Role::Contextual;
        let Some(&word) = self.tail.last().filter(is_open) else { return };
        let closing_after = |chart: &mut Chart<'_>, piece| {
            chart.truncate(length - 1);
            chart.push(piece).then(|| chart.closing_tokens())
        };
        let as_name = closing_after(&mut self.chart, Piece::Token(TokenKind::NAME.into()));
        let as_keyword = closing_after(&mut self.chart, Piece::Keyword(word.kind.into()));
        let is_forbidden = as_keyword.and(as_name).is_some_and(|closing| {
            let pieces: Vec<Piece> = closing.into_iter().map(Piece::Token).collect();
            let finished =
                format!("{} {}", &text[..word.end.into()], assistant.grammar.write(&pieces));
            let parse = assistant.language.parse(finished);
            let mut errors = parse.diagnostics().iter().filter(|found| found.is_error());
            parse.cover().repairs().is_empty() && errors.any(|error| error.range == word.range())
        });
        if !is_forbidden {
            self.chart.truncate(length - 1);
            self.chart.push(assistant.piece(&word));
        }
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
        next.retain(|&terminal| {
            self.takes(&[terminal])
                || self.takes_finished(&[terminal])
                || self.takes_followed(terminal)
        });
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
        finished.extend(if fits { self.chart.closing_tokens() } else { Vec::new() });
        self.chart.truncate(length);
        fits && self.takes_before(&finished, terminals.len())
    }

    /// Whether the parser takes `word` before some token. A guard may ask for more than the
    /// shortest end of the text has.
    fn takes_followed(&mut self, word: Terminal) -> bool {
        let (length, kind) = (self.chart.len(), self.assistant.kind(word));
        if !self.assistant.vocabulary().is_word(kind) {
            return false;
        }
        self.semicolon_before(kind).map(|semicolon| self.chart.push(semicolon));
        let after =
            if self.chart.push(Piece::Token(word)) { self.chart.next() } else { Vec::new() };
        self.chart.truncate(length);
        after.into_iter().any(|second| self.takes_before(&[word, second], 1))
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
        let takes =
            |tail: &[Token]| self.probe.clone().run(tail, 0..length + count) == length + count;
        let mut taken = takes(&self.tail);
        if !taken && assistant.has_hooks() {
            self.tail[length..].iter_mut().for_each(|token| token.flags |= Flags::HOOKED);
            taken = takes(&self.tail);
        }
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
