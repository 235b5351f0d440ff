//! Valid programs from a definition.
//!
//! A program is derived from the rules at random. A derivation knows nothing of lookahead guards,
//! precedence or a language's checks, so the parser then reads it, and whatever part it rejects is
//! derived again until it accepts the whole.

mod derive;
mod layout;
mod spell;

use smalti_language::Language;
use smalti_opp::Probe;

use crate::random::Random;
use crate::{Sample, panics};
use derive::{Deriver, Term};
use layout::Layout;

/// How many derivations are begun for one program, and how often each is parsed and mended.
const ATTEMPTS: usize = 12;
const ROUNDS: usize = 150;
/// About the most tokens and rules in one derivation.
const BUDGET: u32 = 2500;
/// A shorter program is kept only if no attempt gives a longer one.
const ENOUGH_TOKENS: usize = 60;

/// Makes random programs that a language accepts with no diagnostic.
///
/// ```
/// let toy = smalti_language::bundled::toy();
/// let program = smalti_fuzz::Generator::new(toy).program(7).unwrap();
/// assert!(toy.parse(program).diagnostics().is_empty());
/// ```
#[derive(Debug)]
pub struct Generator<'a> {
    language: &'a Language,
    deriver: Deriver<'a>,
}

impl<'a> Generator<'a> {
    /// Reads the rules of `language`.
    pub fn new(language: &'a Language) -> Generator<'a> {
        Generator { language, deriver: Deriver::new(language) }
    }

    /// The program for `seed`, or `None` if none was found.
    ///
    /// If the parser panics on a text on the way, that text is given, for the harness to report.
    pub fn program(&self, seed: u64) -> Option<String> {
        let (mut random, mut best) = (Random::new(&[seed]), None);
        for _ in 0..ATTEMPTS {
            let found = self.deriver.root(BUDGET, &mut random);
            best = best.max(found.and_then(|term| self.mend(term, &mut random)));
            if best.as_ref().is_some_and(|(tokens, _)| *tokens >= ENOUGH_TOKENS) {
                break;
            }
        }
        best.map(|(_, text)| text)
    }

    /// Up to `count` programs for `seed`, named `generated-1` and so on.
    pub fn samples(&self, count: usize, seed: u64) -> Vec<Sample> {
        let sample = |number: usize| {
            let program = self.program(Random::new(&[seed, number as u64]).next())?;
            Some(Sample::new(format!("generated-{number}"), program))
        };
        (1..=count).filter_map(sample).collect()
    }

    /// The length in tokens and the text of `term`, once it is valid.
    fn mend(&self, mut term: Term<'a>, random: &mut Random) -> Option<(usize, String)> {
        let vocabulary = self.language.parser().lexer().vocabulary();
        let (mut last, mut failures) = (0, 0);
        for _ in 0..ROUNDS {
            let layout = Layout::new(&term.pieces(), vocabulary);
            let problems = self.problems(&layout.text);
            let Some(first) = problems.first().map(|&offset| layout.piece_at(offset)) else {
                return Some((term.length(), self.vary(layout.text, random)));
            };
            failures = if first.abs_diff(last) > 8 { 0 } else { failures + 1 };
            last = first;
            // From the end, so that the earlier places stay put. The longer the first one resists,
            // the more around it goes.
            for (at, &offset) in problems.iter().enumerate().rev() {
                let height = random.index(if at == 0 { 2 * failures + 3 } else { 3 });
                self.deriver.redo(&mut term, layout.piece_at(offset), height, random)?;
            }
        }
        None
    }

    /// Where the first token does not fit, or else where each diagnostic starts. A probe finds the
    /// former at a small part of the cost of recovery.
    fn problems(&self, text: &str) -> Vec<usize> {
        let find = || {
            let parser = self.language.parser();
            let (tokens, _) = parser.preparse(text);
            match tokens.get(Probe::new(parser.table()).run(&tokens, 0..tokens.len())) {
                Some(misfit) => vec![misfit.start.into()],
                None => {
                    let parse = self.language.parse(text);
                    parse.diagnostics().iter().map(|found| found.range.start().into()).collect()
                }
            }
        };
        panics::catch(find).unwrap_or_default()
    }

    /// Now and then leaves out the semicolons that end lines, if the language lets it.
    fn vary(&self, text: String, random: &mut Random) -> String {
        let bare = random.one_in(3).then(|| text.replace(";\n", "\n"));
        bare.filter(|bare| self.problems(bare).is_empty()).unwrap_or(text)
    }
}
