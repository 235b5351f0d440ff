//! Makes a case small, by cutting pieces out for as long as a test still passes.
//!
//! Cuts along the parse tree come first, as in Perses (Sun and others, 2018), because they keep the
//! text valid and take out much at once. Lines, tokens and characters follow, for what the tree
//! does not show, and then words are made short. All of it is repeated until nothing changes.

mod cuts;
mod tree;

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};
use smalti_language::Language;
use smalti_lexer::{Token, TokenKind};

use crate::lines::range;
use crate::{Case, Stop, panics};
use cuts::{close_gap, without};

/// With up to this many pieces left, every run of them is tried. That takes out a pair of brackets
/// with its contents, which halves miss, and takes at most 120 tries.
const SHORT: usize = 16;

/// Says whether a case still shows what is wanted.
type Test<'a> = &'a mut dyn FnMut(&Case) -> bool;

pub(crate) struct Shrinker<'a> {
    language: &'a Language,
    test: Test<'a>,
    stop: &'a Stop,
    best: Case,
    /// Digests of the cases that failed the test, so that none is run twice.
    failed: FxHashSet<u64>,
    /// How many tries in a row may fail before it gives up, and how many have.
    patience: usize,
    failures: usize,
}

impl<'a> Shrinker<'a> {
    /// `case` must pass `test`.
    pub(crate) fn new(language: &'a Language, case: Case, stop: &'a Stop, test: Test<'a>) -> Self {
        let failed = FxHashSet::default();
        Shrinker { language, test, stop, best: case, failed, patience: usize::MAX, failures: 0 }
    }

    pub(crate) fn with_patience(self, patience: usize) -> Self {
        Shrinker { patience, ..self }
    }

    /// The smallest case that was found. The language parses it only if `may_parse`.
    pub(crate) fn run(mut self, may_parse: bool) -> Case {
        loop {
            let before = self.best.clone();
            self.drop_edits();
            if may_parse {
                self.cut_along_tree();
            }
            self.cut_runs(&|text| text.match_indices('\n').map(|(at, _)| at + 1).collect());
            let language = self.language;
            self.cut_runs(&|text| {
                tokens(language, text).iter().map(|it| it.start.into()).collect()
            });
            // The cheaper cuts come first again while they still make progress.
            if self.best == before {
                self.shorten_names();
                self.cut_runs(&|text| text.char_indices().map(|(at, _)| at).collect());
                self.cut_typed_text();
            }
            if self.best == before {
                return self.best;
            }
        }
    }

    fn is_over(&self) -> bool {
        self.failures >= self.patience || self.stop.is_urgent()
    }

    /// Keeps `candidate` if it passes the test.
    fn attempt(&mut self, candidate: Option<Case>) -> bool {
        let is_new = |case: &Case| *case != self.best && case.edited().is_some();
        let Some(case) = candidate.filter(|case| !self.is_over() && is_new(case)) else {
            return false;
        };
        let edits: Vec<_> = case.edits.iter().map(|edit| (edit.range, &edit.text)).collect();
        let digest = FxBuildHasher.hash_one((&case.text, edits));
        if self.failed.contains(&digest) {
            return false;
        }
        let passes = (self.test)(&case);
        if passes {
            (self.best, self.failures) = (case, 0);
        } else {
            self.failed.insert(digest);
            self.failures += 1;
        }
        passes
    }

    /// Makes the first edits beforehand, and leaves out any of the others.
    fn drop_edits(&mut self) {
        let Case { text, edits } = self.best.clone();
        (1..=edits.len()).rev().any(|count| {
            let done = Case { text: text.clone(), edits: edits[..count].to_vec() };
            self.attempt(done.edited().map(|text| Case { text, edits: edits[count..].to_vec() }))
        });
        for index in (0..self.best.edits.len()).rev() {
            let mut case = self.best.clone();
            case.edits.remove(index);
            self.attempt(Some(case));
        }
    }

    /// Cuts ever shorter runs of the pieces that begin at `boundaries`.
    fn cut_runs(&mut self, boundaries: &dyn Fn(&str) -> Vec<usize>) {
        let mut width = usize::MAX;
        while width > 1 && !self.is_over() {
            let text = &self.best.text;
            let mut stops = [vec![0], boundaries(text), vec![text.len()]].concat();
            stops.dedup();
            let is_short = stops.len() <= SHORT;
            width = width.min(stops.len());
            width = if is_short { width - 1 } else { width.div_ceil(2) };
            // From the end, so that a cut moves no stop that is still to be tried.
            let mut end = stops.len() - 1;
            while end > 0 && !self.is_over() {
                let start = end.saturating_sub(width);
                let cut = self.attempt(without(&self.best, &[range(stops[start], stops[end])]));
                end = if cut || !is_short || start == 0 { start } else { end - 1 };
            }
        }
    }

    /// Gives each long name an unused letter in all its places, which no cut in one place can do.
    fn shorten_names(&mut self) {
        let mut tried = FxHashSet::default();
        while self.best.edits.is_empty() && !self.is_over() {
            let text = self.best.text.clone();
            let mut names = tokens(self.language, &text);
            names.retain(|token| token.kind == TokenKind::NAME);
            let mut words = names.iter().map(|token| &text[token.range()]);
            let mut letters = ('a'..='z').map(String::from);
            let letter = letters.find(|letter| words.clone().all(|word| word != letter));
            let long = words.find(|&word| word.len() > 1 && tried.insert(word.to_owned()));
            let Some((long, letter)) = long.zip(letter) else { return };
            let mut renamed = text.clone();
            for token in names.iter().rev().filter(|token| &text[token.range()] == long) {
                renamed.replace_range(std::ops::Range::<usize>::from(token.range()), &letter);
            }
            self.attempt(Some(Case::new(renamed)));
        }
    }

    fn cut_typed_text(&mut self) {
        for index in 0..self.best.edits.len() {
            let typed = self.best.edits[index].text.clone();
            for (at, character) in typed.char_indices().rev() {
                let mut case = self.best.clone();
                let edit = &mut case.edits[index];
                edit.text.remove(at);
                let gone = range(at, at + character.len_utf8()) + edit.range.start();
                let fits = close_gap(&mut case.edits[index + 1..], gone).is_some();
                self.attempt(fits.then_some(case));
            }
        }
    }
}

/// There are none if the lexer panics, which may be the very fault that is being shrunk.
fn tokens(language: &Language, text: &str) -> Vec<Token> {
    panics::catch(|| language.parser().lexer().tokenize(text)).unwrap_or_default()
}
