//! One run of the melder over a text, mending each slip as it is met.
//!
//! Valid text runs straight through. Where the melder stops, or where indentation shows that a
//! bracket went astray, a [`Search`] tries nearby edits to the tokens and keeps the cheapest.
//!
//! tylr chooses among completions one token at a time, by their obligations alone. Here the same
//! weights (see [`cost`]) are joined by how far the text then parses, how well brackets and
//! indentation agree, and what the file usually does, because on real code most choices tie.

mod advance;
mod barrier;
mod blunt;
mod cost;
mod edits;
mod habits;
mod layout;
mod needs;
mod relex;
mod respell;
mod search;
mod splice;
mod stretch;
mod tape;
mod walk;

use smalti_lexer::{Flags, Token};
use smalti_preparse::Survey;

use crate::melder::Machine;
use crate::table::is_lexical;
use crate::{Cover, Parser, Probe, Repair};
use advance::Earlier;
use layout::Nest;
use needs::Needs;
use search::{BACK, Cause, Search};
use splice::Splice;
use tape::Tape;

/// The steps that searches may take: so many for any text, and so many more for each token. Past
/// them, slips are mended without search.
const STEPS: (usize, usize) = (4_000_000, 20);

/// The most for each token of a short text.
const SHORT_TEXT_STEPS: usize = 30_000;

pub(crate) struct Run<'a> {
    parser: &'a Parser,
    text: &'a str,
    tape: Tape,
    machine: Machine,
    /// The index of the next token to meld.
    at: usize,
    cover: Cover,
    budget: usize,
    /// Tokens before this index are settled.
    floor: usize,
    /// The open brackets before the token at this index.
    nest: (Nest, usize),
    needs: Option<Needs>,
    /// Whether brackets may still be unbalanced.
    unbalanced: bool,
    /// No barrier lies before this index.
    cleared: usize,
    /// Recovery has changed no token from this index on.
    mended: usize,
    earlier: Earlier,
}

impl<'a> Run<'a> {
    pub(crate) fn new(
        parser: &'a Parser,
        text: &'a str,
        mut tokens: Vec<Token>,
        survey: &Survey,
    ) -> Run<'a> {
        let events = Vec::with_capacity(tokens.len() * 2);
        let mut cover = Cover { events, flawed: survey.flawed, ..Cover::default() };
        if survey.flawed && splice::sift(&mut tokens, &mut cover.unmolded) {
            smalti_preparse::link(parser.lexer().vocabulary(), &mut tokens);
        }
        (cover.trail.tokens, cover.is_clean) = (tokens.len(), survey.balanced && !survey.flawed);
        // Where a rule takes any token, a valid text may have a bracket with no partner.
        let is_valid = || Probe::new(parser.table()).run(&tokens, 0..tokens.len()) == tokens.len();
        let unbalanced = !(survey.balanced || parser.takes_lone_brackets() && is_valid());
        let base = STEPS.0.min(SHORT_TEXT_STEPS.saturating_mul(tokens.len()));
        Run {
            parser,
            text,
            budget: base.saturating_add(STEPS.1.saturating_mul(tokens.len())),
            tape: Tape::new(tokens),
            machine: Machine::new(parser.table()),
            at: 0,
            cover,
            floor: 0,
            nest: (Nest::default(), 0),
            needs: None,
            unbalanced,
            cleared: 0,
            mended: 0,
            earlier: Earlier::default(),
        }
    }

    pub(crate) fn finish(mut self) -> Cover {
        loop {
            let (until, cause) = self.next_barrier().unwrap_or((self.tape.len(), Cause::Stuck));
            self.meld(until);
            if self.at == self.tape.len() {
                break;
            }
            let cause = if self.at < until { Cause::Stuck } else { cause };
            self.cleared = self.cleared.max(self.at + 1);
            self.cover.is_clean = false;
            if !(self.has_budget() && self.search(cause)) && cause == Cause::Stuck {
                self.mend_bluntly();
            }
            self.break_trail();
        }
        self.cover.unmolded.sort_by_key(|token| token.start);
        let tokens = self.tape.into_tokens();
        // Grout over a stretch of text takes in the unmolded tokens there.
        self.cover.unmolded.retain(|unmolded| {
            let before = tokens.partition_point(|token| token.start <= unmolded.start);
            before.checked_sub(1).is_none_or(|at| tokens[at].end <= unmolded.start)
        });
        Cover { tokens, ..self.cover }
    }

    fn has_budget(&self) -> bool {
        self.cover.steps < self.budget
    }

    /// Searches for a mend of the slip at the cursor, and applies it. Says whether it found one.
    fn search(&mut self, cause: Cause) -> bool {
        let table = self.parser.table();
        self.cover.steps += self.machine.rewind(table, &mut self.cover.events, 0);
        self.floor = self.floor.min(self.at);
        self.advance_nest(self.at.saturating_sub(BACK));
        self.survey_needs();
        let Some(needs) = &self.needs else { return false };
        let mut search = Search::new(self, needs, cause);
        let found = search.run();
        let (base, steps) = (search.base, search.steps);
        self.cover.steps += steps;
        let Some((splice, anchor)) = found else { return false };
        self.cover.steps +=
            self.machine.rewind(table, &mut self.cover.events, self.at - (base + anchor));
        let stuck_at = std::mem::replace(&mut self.at, base + anchor);
        self.apply(base, splice, stuck_at);
        true
    }

    /// Puts `splice`, whose indexes count from `base`, on the tape.
    fn apply(&mut self, base: usize, splice: Splice, stuck_at: usize) {
        let (from, to) = (
            base + splice.at,
            (base + splice.at).saturating_add(splice.removed).min(self.tape.len()),
        );
        let follows = self.follows_repair(stuck_at.min(from));
        if splice.is_relexed {
            // The gap before the next token was lexed anew too. After the last token there is none.
            let end = self.tape.get(to.min(self.tape.len() - 1)).start;
            let start = self.tape.get(from).start;
            self.cover.unmolded.retain(|token| token.start < start || token.start >= end);
            (self.needs, self.unbalanced, self.cover.flawed) = (None, true, true);
            self.cover.steps += splice.tokens.len();
        }
        self.tape.replace(from..to, &splice.tokens);
        let vocabulary = self.parser.lexer().vocabulary();
        let growth = splice.tokens.len() as isize - (to - from) as isize;
        splice::relink(vocabulary, self.tape.from(self.at), from - self.at + splice.edited);
        self.floor = from + splice.edited;
        self.mended = self.mended.saturating_add_signed(growth).max(from + splice.tokens.len());
        self.cleared =
            self.floor.max(stuck_at.saturating_add_signed(growth).min(self.floor + BACK));
        if splice.is_relexed {
            self.cleared = self.floor;
        }
        let added = splice.tokens[..splice.edited].iter().filter(|token| token.is(Flags::OWED));
        let added = added.copied().collect();
        let (flawed, skipped): (Vec<Token>, _) =
            splice.skipped.iter().partition(|_| splice.is_relexed);
        self.cover.unmolded.extend(flawed);
        self.record(Repair { added, skipped }, follows);
    }

    /// Whether an edit at `index` is so close after the last that both mend one slip.
    fn follows_repair(&self, index: usize) -> bool {
        let between = self.floor..(index + 1).min(self.tape.len());
        let same_line = || between.clone().all(|at| !self.tape.get(at).is(Flags::LINE_START));
        index == self.floor || between.len() <= 3 && same_line()
    }

    fn record(&mut self, repair: Repair, follows: bool) {
        self.cover.unmolded.extend(&repair.skipped);
        match self.cover.repairs.last_mut() {
            _ if repair == Repair::default() => {}
            Some(last) if follows => {
                last.added.extend(repair.added);
                last.skipped.extend(repair.skipped);
            }
            _ => self.cover.repairs.push(repair),
        }
    }

    /// Brings the open brackets up to the token at `index`.
    fn advance_nest(&mut self, index: usize) {
        let (nest, at) = &mut self.nest;
        if *at > self.at {
            (*nest, *at) = (Nest::default(), 0);
        }
        self.cover.steps += index.saturating_sub(*at) / 4;
        while *at < index {
            nest.step(self.parser, self.text, &self.tape.get(*at));
            *at += 1;
        }
    }

    fn survey_needs(&mut self) {
        if self.needs.is_none() {
            let tokens = self.tape.from(self.nest.1);
            self.cover.steps += tokens.len() / 4;
            self.needs = Some(Needs::new(self.parser, self.text, tokens));
        }
    }
}
