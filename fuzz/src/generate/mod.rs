//! Valid programs from a definition.
//!
//! A program is derived from the rules at random. A derivation knows nothing of lookahead guards,
//! precedence or a language's checks, so the parser then reads it, and whatever part it rejects is
//! derived again until it accepts the whole. Last, its names are made ones that it declares, and
//! the printer lays it out.

mod declare;
mod derive;
#[cfg(any(feature = "arbitrary", feature = "proptest"))]
mod draw;
mod forms;
mod routes;
mod row;
mod setting;
mod spell;
mod tour;

use smalti_language::{Language, Parse};
use smalti_opp::Probe;

use crate::random::Random;
use crate::{Sample, panics};
use derive::{Deriver, Term};
use row::Row;
pub use tour::{Coverage, Tour};

/// How many derivations are begun for one program, and how often each is parsed and mended.
const ATTEMPTS: usize = 12;
const ROUNDS: usize = 150;
/// About the most tokens and rules in one derivation.
const BUDGET: u32 = 2500;
/// A shorter program is kept only if no attempt gives a longer one.
const ENOUGH_TOKENS: usize = 60;

/// Makes random programs that a language accepts with no diagnostic. Where the definition has scopes,
/// they declare the names that they use.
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

/// A valid program.
struct Draft {
    text: String,
    /// Whether it declares every name that it uses, and breaks no rule about names.
    is_resolved: bool,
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
        self.draw(BUDGET, ENOUGH_TOKENS, &mut Random::new(&[seed]))
    }

    /// Small programs that between them reach every form and every pair of forms that can be reached.
    pub fn tour(&self, seed: u64) -> Tour<'a> {
        Tour::new(self.language, seed)
    }

    /// A program from about `budget` tokens and rules, with `enough` tokens if it can be had.
    fn draw(&self, budget: u32, enough: usize, random: &mut Random) -> Option<String> {
        let mut best = None;
        for _ in 0..ATTEMPTS {
            let term = self.deriver.root(&[], budget, random);
            let Some((tokens, text)) = term.and_then(|it| self.mend(it, ROUNDS, random)) else {
                continue;
            };
            let Draft { text, is_resolved } = self.resolve(&text, random);
            best = best.max(Some((tokens >= enough, is_resolved, tokens, text)));
            if is_resolved && tokens >= enough {
                break;
            }
        }
        best.map(|(.., text)| self.vary(self.lay_out(text), random))
    }

    /// Up to `count` programs for `seed`, named `generated-1` and so on.
    pub fn samples(&self, count: usize, seed: u64) -> Vec<Sample> {
        let sample = |number: usize| {
            let program = self.program(Random::new(&[seed, number as u64]).next())?;
            Some(Sample::new(format!("generated-{number}"), program))
        };
        (1..=count).filter_map(sample).collect()
    }

    /// The length in tokens and the text of `term`, once it is valid. While many `rounds` are
    /// left, a name that could never be declared counts against it too.
    fn mend<'t>(
        &'t self,
        mut term: Term<'t>,
        rounds: usize,
        random: &mut Random,
    ) -> Option<(usize, String)> {
        let (mut last, mut failures) = (0, 0);
        for left in (0..rounds).rev() {
            let row = Row::new(&term.pieces());
            let problems = self.problems(&row.text, left > ROUNDS / 4);
            let Some(first) = problems.first().map(|&offset| row.piece_at(offset)) else {
                return Some((term.length(), row.text));
            };
            if term.echo(first, random).is_some() {
                continue;
            }
            failures = if first.abs_diff(last) > 8 { 0 } else { failures + 1 };
            last = first;
            // From the end, so that the earlier places stay put. The longer the first one resists,
            // the more around it goes.
            for (at, &offset) in problems.iter().enumerate().rev() {
                let height = random.index(if at == 0 { 2 * failures + 3 } else { 3 });
                self.deriver.redo(&mut term, row.piece_at(offset), height, random)?;
            }
        }
        None
    }

    /// Where the first token does not fit, or else where each diagnostic starts. A probe finds the
    /// former at a small part of the cost of recovery. If all is well, `names` are looked at too.
    fn problems(&self, text: &str, names: bool) -> Vec<usize> {
        let find = || {
            let parser = self.language.parser();
            let (tokens, _) = parser.preparse(text);
            match tokens.get(Probe::new(parser.table()).run(&tokens, 0..tokens.len())) {
                Some(misfit) => vec![misfit.start.into()],
                None => {
                    let parse = self.language.parse(text);
                    match parse.diagnostics() {
                        [] if names => self.hopeless_names(&parse),
                        all => all.iter().map(|found| found.range.start().into()).collect(),
                    }
                }
            }
        };
        panics::catch(find).unwrap_or_default()
    }

    /// There is none if the parser panics.
    fn parse(&self, text: &str) -> Option<Parse> {
        panics::catch(|| self.language.parse(text)).ok()
    }

    /// Damage is measured in lines, so each statement gets one of its own. Every token stays as it was
    /// derived. If the printer fails, the text stays in one line, for the harness to report.
    fn lay_out(&self, text: String) -> String {
        let laid_out = panics::catch(|| self.language.parse(&*text).with_new_gaps());
        laid_out.ok().flatten().unwrap_or(text)
    }

    /// Now and then leaves out the semicolons that end lines, if the language lets it.
    fn vary(&self, text: String, random: &mut Random) -> String {
        let bare = random.one_in(3).then(|| text.replace(";\n", "\n"));
        // Without its `;`, a line may join the next, and a name may then mean something else.
        let same =
            |bare: &String| Some(self.parse(bare)?.ast().same_shape(self.parse(&text)?.ast()));
        let is_fine =
            |bare: &String| self.problems(bare, false).is_empty() && same(bare) == Some(true);
        bare.filter(is_fine).unwrap_or(text)
    }
}
