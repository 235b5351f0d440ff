//! Small programs that between them have every form of a definition, and every pair of forms.
//!
//! Each is aimed at a goal that no earlier one has. What counts is the parser's tree of the program,
//! and not what the derivation meant.

use std::fmt;
use std::sync::Arc;

use smalti_language::Language;

use super::forms::Forms;
use super::{Draft, Generator};
use crate::random::Random;

/// How often a goal is tried before it is given up. Most take one try. The hardest is a JSX element with
/// a dotted name, whose two tags must happen to match.
const ATTEMPTS: usize = 60;
/// After so many attempts, a program will do even if it has a name that nothing declares.
const FUSSY_ATTEMPTS: usize = 4;
/// How often the derivation of one attempt is parsed and mended.
const ROUNDS: usize = 4;
/// The tokens and rules that an attempt may spend around its goal. A rich one reaches other goals on
/// its way, and a bare one has little that could be rejected.
const BUDGETS: [u32; 5] = [60, 0, 0, 30, 0];

/// Valid programs, each with a form or a pair of forms that no earlier one has.
///
/// ```
/// use smalti_fuzz::Generator;
///
/// let generator = Generator::new(smalti_language::bundled::json());
/// let mut tour = generator.tour(1);
/// assert!(tour.by_ref().any(|program| program.contains("null")));
/// tour.by_ref().for_each(drop);
/// assert_eq!(tour.coverage().missed().count(), 0);
/// ```
#[derive(Debug)]
pub struct Tour<'a> {
    generator: Generator<'a>,
    random: Random,
    /// The indexes of the goals that are still to be aimed at, last first.
    waiting: Vec<usize>,
    coverage: Coverage,
}

/// Which of a definition's forms and pairs of forms some programs have.
///
/// A form is counted by its node type, as `Call`. A pair is a form in one field of another, as
/// `Call.callee: Member`, with or without grouping brackets around it. It prints as one line.
#[derive(Clone)]
pub struct Coverage {
    language: Language,
    forms: Arc<Forms>,
    /// For each goal.
    is_reached: Vec<bool>,
}

impl<'a> Tour<'a> {
    pub(super) fn new(language: &'a Language, seed: u64) -> Tour<'a> {
        let (coverage, mut random) = (Coverage::new(language), Random::new(&[seed]));
        let mut waiting: Vec<_> = (0..coverage.is_reached.len()).collect();
        // Forms come before pairs, so that a short run has the greatest variety.
        let is_form = |goal: usize| coverage.forms.goal(goal).within.is_none();
        waiting.sort_by_cached_key(|&goal| (is_form(goal), random.next()));
        Tour { generator: Generator::new(language), random, waiting, coverage }
    }

    /// What the programs so far have reached.
    pub fn coverage(&self) -> &Coverage {
        &self.coverage
    }

    /// The next program, and the indexes of the goals that it is the first to reach.
    pub(crate) fn advance(&mut self) -> Option<(String, Vec<usize>)> {
        while let Some(goal) = self.waiting.pop() {
            if let Some((text, mut goals)) = self.reach(goal) {
                goals.retain(|&goal| !self.coverage.is_reached[goal]);
                self.coverage.add(&goals);
                return Some((self.generator.lay_out(text), goals));
            }
        }
        None
    }

    /// A program with `goal`, and all the goals that it has.
    fn reach(&mut self, goal: usize) -> Option<(String, Vec<usize>)> {
        let (generator, forms) = (&self.generator, &self.coverage.forms);
        if self.coverage.is_reached[goal] {
            return None;
        }
        let mut found = None;
        for attempt in 0..ATTEMPTS {
            if attempt >= FUSSY_ATTEMPTS && found.is_some() {
                break;
            }
            let budget = BUDGETS[attempt % BUDGETS.len()];
            let text = generator.aim(forms, goal, (attempt, budget), &mut self.random);
            let reaching = |text: String| {
                let goals = forms.reached(generator.parse(&text)?.ast());
                goals.contains(&goal).then_some((text, goals))
            };
            let Some(plain) = text.and_then(reaching) else { continue };
            let Draft { text, is_resolved } = generator.resolve(&plain.0, &mut self.random);
            match reaching(text) {
                Some(program) if is_resolved => return Some(program),
                program => found = program.or(Some(plain)),
            }
        }
        found
    }
}

impl Generator<'_> {
    /// A valid program from a derivation that is aimed at `goal`.
    pub(super) fn aim(
        &self,
        forms: &Forms,
        goal: usize,
        (attempt, budget): (usize, u32),
        random: &mut Random,
    ) -> Option<String> {
        let route = forms.route(self.language.schema().rules(), goal, attempt, random)?;
        let term = self.deriver.root(&route, budget, random)?;
        Some(self.mend(term, ROUNDS, random)?.1)
    }
}

impl Iterator for Tour<'_> {
    type Item = String;

    fn next(&mut self) -> Option<String> {
        Some(self.advance()?.0)
    }
}

impl Coverage {
    pub(crate) fn new(language: &Language) -> Coverage {
        let forms = language.derived(Forms::new);
        let is_reached = vec![false; forms.goals().len()];
        Coverage { language: language.clone(), forms, is_reached }
    }

    pub(crate) fn add(&mut self, goals: &[usize]) {
        goals.iter().for_each(|&goal| self.is_reached[goal] = true);
    }

    /// How many forms were reached, and how many the rules allow.
    pub fn forms(&self) -> (usize, usize) {
        self.count(false)
    }

    /// How many pairs were reached, and how many the rules allow.
    pub fn pairs(&self) -> (usize, usize) {
        self.count(true)
    }

    /// The forms and pairs that were reached.
    pub fn reached(&self) -> impl Iterator<Item = String> {
        self.describe(true)
    }

    /// The others. After a whole [`Tour`], they are those that the language refused at every try,
    /// by a condition on the tokens ahead, by precedence or by a check.
    pub fn missed(&self) -> impl Iterator<Item = String> {
        self.describe(false)
    }

    fn count(&self, pairs: bool) -> (usize, usize) {
        let all = self.forms.goals().zip(&self.is_reached);
        let wanted = all.filter(|(goal, _)| goal.within.is_some() == pairs);
        wanted.fold((0, 0), |(reached, all), (_, &is)| (reached + usize::from(is), all + 1))
    }

    fn describe(&self, reached: bool) -> impl Iterator<Item = String> {
        let wanted =
            self.forms.goals().zip(&self.is_reached).filter(move |(_, is)| **is == reached);
        wanted.map(|(goal, _)| goal.describe(self.language.schema()))
    }
}

impl PartialEq for Coverage {
    fn eq(&self, other: &Coverage) -> bool {
        self.language.is_clone_of(&other.language) && self.is_reached == other.is_reached
    }
}

impl fmt::Display for Coverage {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ((forms, all_forms), (pairs, all_pairs)) = (self.forms(), self.pairs());
        write!(out, "{forms} of {all_forms} forms, and {pairs} of {all_pairs} pairs of forms")
    }
}

impl fmt::Debug for Coverage {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Coverage({self})")
    }
}
