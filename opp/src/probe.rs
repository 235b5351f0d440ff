//! The melder alone, for asking what it would make of some tokens.

use std::ops::Range;

use smalti_lexer::Token;

use crate::melder::Machine;
use crate::{Event, Table};

/// The parser's state between two tokens. It never recovers, so a run tells where tokens stop
/// fitting. Clone it to try several ways on from one place.
#[derive(Debug, Clone)]
pub struct Probe<'a> {
    table: &'a Table,
    machine: Machine,
}

impl<'a> Probe<'a> {
    /// The state at the start of a text.
    pub fn new(table: &'a Table) -> Probe<'a> {
        Probe { table, machine: Machine::new(table) }
    }

    /// Takes `tokens[range]`, with those after it as lookahead. Gives the index of the first token
    /// that does not fit, or the end of the range. After a misfit the state is of no further use.
    pub fn run(&mut self, tokens: &[Token], range: Range<usize>) -> usize {
        self.machine.run(self.table, tokens, (range.start, range.end.min(tokens.len())), &mut ())
    }

    /// As [`Probe::run`], and appends the tree of what it takes to `events`.
    pub fn record(
        &mut self,
        tokens: &[Token],
        range: Range<usize>,
        events: &mut Vec<Event>,
    ) -> usize {
        self.machine.run(self.table, tokens, (range.start, range.end.min(tokens.len())), events)
    }
}
