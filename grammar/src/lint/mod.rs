//! Finds alternatives that no text can match.
//!
//! The molder decides with the next token and the one after it, so whether an alternative can win is
//! not a property of the rules alone. Each alternative is therefore tried: short texts are made along
//! every edge of it, and the real parser says what it makes of them. An alternative is dead if none
//! of its texts came out as meant. A text that fails a condition proves nothing either way.

mod paths;
mod trial;

use std::collections::{BTreeMap, BTreeSet};

use smalti_lexer::{Bracket, TokenKind};
use smalti_opp::{EdgeId, Parser, SortId, Symbol};

use crate::{LoweringPlan, RuleId};
use paths::Paths;
use trial::{Outcome, Trials};

/// How many texts are made along one path, with other tokens and terms in each.
const VARIANTS: usize = 8;
/// How many paths are followed in all. Past that, nothing more is reported.
const MAX_PATHS: usize = 5000;

/// A rule, and an index into its alternatives.
pub type AlternativeId = (RuleId, usize);

/// What is wrong with one alternative.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Lint {
    /// This text of it is read as that other alternative, and so is every other that was tried.
    Shadowed(String, AlternativeId),
    /// This text of it does not parse as it, nor does any other that was tried.
    Misparsed(String),
    /// It matches some texts, but this one of it does not parse.
    Rejected(String),
    /// It can end in a part that takes the token after it, so this text does not parse.
    Greedy(String),
    /// Its conditions rule out its own tokens, or it asks for a token of an empty class.
    Contradictory,
    /// It needs a term of this sort, which no text can finish.
    Endless(SortId),
    /// It has this bracket without its partner.
    Unbalanced(TokenKind),
}

struct Linter<'a> {
    lowering: &'a LoweringPlan,
    parser: &'a Parser,
    paths: &'a Paths<'a>,
    trials: Trials<'a>,
    tried: BTreeSet<Vec<EdgeId>>,
    /// The alternatives that matched, or of which the trials cannot tell.
    cleared: BTreeSet<AlternativeId>,
    suspects: BTreeMap<AlternativeId, Lint>,
    /// What is wrong with forms, whether or not they ever match.
    flaws: BTreeMap<AlternativeId, Lint>,
}

impl LoweringPlan {
    /// What is wrong with the alternatives that `wanted` accepts, given the `parser` of the same rules.
    pub fn lint(
        &self,
        parser: &Parser,
        wanted: impl Fn(AlternativeId) -> bool,
    ) -> Vec<(AlternativeId, Lint)> {
        let (grammar, paths) = (parser.table().grammar(), Paths::new(parser));
        let (tried, cleared, suspects, flaws) = Default::default();
        let trials = Trials::new(parser, self, &paths);
        let mut linter = Linter {
            lowering: self,
            parser,
            paths: &paths,
            trials,
            tried,
            cleared,
            suspects,
            flaws,
        };
        let edges = (0..grammar.edges.len()).map(EdgeId::new);
        let edges: Vec<_> = edges.filter(|&edge| linter.owners(edge).any(&wanted)).collect();
        for (count, &edge) in edges.iter().enumerate() {
            match count < MAX_PATHS {
                true => linter.try_edge(edge),
                false => linter.clear(edge),
            }
        }
        let is_dead = |id: &AlternativeId| wanted(*id) && !linter.cleared.contains(id);
        // An alternative that is only dead because of what it is part of is not worth a word.
        let outermost = edges.iter().filter_map(|&edge| linter.owners(edge).filter(is_dead).last());
        let mut found: BTreeMap<_, _> =
            outermost.filter_map(|id| Some((id, linter.suspects.get(&id)?.clone()))).collect();
        for (id, flaw) in linter.flaws.into_iter().filter(|(id, _)| wanted(*id)) {
            found.entry(id).or_insert(flaw);
        }
        found.into_iter().collect()
    }
}

impl<'a> Linter<'a> {
    /// The alternatives that the position after `edge` is part of, from the innermost.
    fn owners(&self, edge: EdgeId) -> impl Iterator<Item = AlternativeId> + use<'a> {
        let to = self.parser.table().grammar().edges[edge.index()].to;
        self.lowering.schema().alternatives_at(to)
    }

    fn clear(&mut self, edge: EdgeId) {
        self.cleared.extend(self.owners(edge));
    }

    fn suspect(&mut self, edge: EdgeId, lint: &Lint) {
        for id in self.owners(edge) {
            let known = self.suspects.entry(id).or_insert_with(|| lint.clone());
            if *known == Lint::Contradictory {
                *known = lint.clone();
            }
        }
    }

    fn try_edge(&mut self, edge: EdgeId) {
        let path = match self.paths.through(edge) {
            Ok(path) => path,
            Err(lint) => return self.suspect(edge, &lint),
        };
        if !self.tried.insert(path.clone())
            && self.owners(edge).all(|id| self.cleared.contains(&id))
        {
            return;
        }
        if let (Some(form), Some(bracket)) = (self.owners(edge).last(), self.lone_bracket(&path)) {
            self.flaws.entry(form).or_insert(Lint::Unbalanced(bracket));
        }
        for variant in 0..VARIANTS {
            match self.trials.run(&path, variant) {
                Outcome::Unknown => self.clear(edge),
                Outcome::Split(text) => self.suspect(edge, &Lint::Misparsed(text)),
                Outcome::Failed(text) => {
                    let (culprit, lint) = match self.trials.greedy_term(&path, variant) {
                        Some(term) => (term, Lint::Greedy(text.clone())),
                        None => (edge, Lint::Rejected(text.clone())),
                    };
                    if let Some(form) = self.owners(culprit).last() {
                        self.flaws.entry(form).or_insert(lint);
                    }
                    self.suspect(edge, &Lint::Misparsed(text));
                }
                Outcome::Parsed(text, taken) => {
                    taken.iter().for_each(|&edge| self.clear(edge));
                    let meant: Vec<_> = path.iter().flat_map(|&edge| self.owners(edge)).collect();
                    let rival =
                        |edge: &EdgeId| self.owners(*edge).filter(|id| !meant.contains(id)).last();
                    match taken.iter().find_map(rival) {
                        Some(rival) => self.suspect(edge, &Lint::Shadowed(text, rival)),
                        None => self.suspect(edge, &Lint::Misparsed(text)),
                    }
                }
            }
        }
    }

    fn lone_bracket(&self, path: &[EdgeId]) -> Option<TokenKind> {
        let (vocabulary, mut open) = (self.parser.lexer().vocabulary(), Vec::new());
        for &edge in path {
            let Symbol::Tile(kinds) = self.paths.symbol(edge) else { continue };
            if kinds.len() > 1 && kinds.iter().any(|kind| vocabulary.bracket(kind).is_some()) {
                return None;
            }
            match kinds.iter().next().map(|kind| (kind, vocabulary.bracket(kind)))? {
                (kind, Some(Bracket::Opens(_))) => open.push(kind),
                (kind, Some(Bracket::Closes(opener))) if open.pop() != Some(opener) => {
                    return Some(kind);
                }
                _ => {}
            }
        }
        open.pop()
    }
}
