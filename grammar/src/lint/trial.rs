//! Makes a text along one path of a grammar, and asks the parser which path it takes.

use smalti_lexer::{Flags, KindSet, Role, TextRange, Token, TokenKind};
use smalti_opp::{EdgeId, Event, FormId, Level, Parser, Probe, SortId, Symbol};

use super::VARIANTS;
use super::paths::Paths;
use crate::LoweringPlan;

/// The most tokens in a term that fills a slot.
const MAX_SAMPLE: usize = 24;
/// How many times terms are built from the terms found so far.
const ROUNDS: usize = 6;

pub(super) enum Outcome {
    /// No text could be made, or it failed a condition.
    Unknown,
    /// The text is no term of the sort.
    Failed(String),
    /// The text begins with a shorter term, so it may be right as several.
    Split(String),
    /// The text is one term, whose own tiles and slots were reached by these edges.
    Parsed(String, Vec<EdgeId>),
}

/// A term that fills slots.
struct Sample {
    tokens: Vec<TokenKind>,
    form: FormId,
    /// The edge to its end.
    end: Option<EdgeId>,
    /// Whether it ends with a tile, so that what follows cannot get into it.
    is_closed: bool,
}

pub(super) struct Trials<'a> {
    parser: &'a Parser,
    lowering: &'a LoweringPlan,
    paths: &'a Paths<'a>,
    /// For each sort, terms that begin with different tokens, the shortest first.
    samples: Vec<Vec<Sample>>,
    soft_words: KindSet,
}

impl<'a> Trials<'a> {
    pub(super) fn new(
        parser: &'a Parser,
        lowering: &'a LoweringPlan,
        paths: &'a Paths<'a>,
    ) -> Trials<'a> {
        let grammar = parser.table().grammar();
        let samples = grammar.sorts.iter().map(|_| Vec::new()).collect();
        let soft_words = parser.lexer().vocabulary().with_role(Role::Contextual);
        let mut trials = Trials { parser, lowering, paths, samples, soft_words };
        for _ in 0..ROUNDS {
            (1..grammar.sorts.len()).rev().for_each(|sort| trials.add_samples(SortId::new(sort)));
        }
        trials
    }

    fn add_samples(&mut self, sort: SortId) {
        let grammar = self.parser.table().grammar();
        let firsts = &grammar.positions[grammar.sorts[sort.index()].start.index()].edges;
        let paths = firsts.iter().filter_map(|&edge| self.paths.through(edge).ok());
        let paths = paths.filter(|path| !path.iter().any(|&edge| self.paths.is_conditional(edge)));
        let mut found: Vec<_> =
            paths.filter_map(|path| Some((self.tokens(&path, 0)?, path))).collect();
        found.sort_by_key(|(tokens, _)| tokens.len());
        for (tokens, path) in found.into_iter().take(4 * VARIANTS) {
            let known = &self.samples[sort.index()];
            let form = &grammar.forms[self.form(&path).index()];
            if known.len() < VARIANTS
                && tokens.len() <= MAX_SAMPLE
                && !form.covering
                && form.fits.min(form.binds) == Level::TIGHTEST
                && known.iter().all(|sample| sample.tokens.first() != tokens.first())
                && matches!(self.parse(&path, &tokens), Outcome::Parsed(..))
            {
                let last = path.iter().rev().nth(1).map(|&edge| self.paths.symbol(edge));
                let is_closed = matches!(last, Some(Symbol::Tile(_)));
                let sample =
                    Sample { tokens, form: self.form(&path), end: path.last().copied(), is_closed };
                self.samples[sort.index()].push(sample);
            }
        }
    }

    fn form(&self, path: &[EdgeId]) -> FormId {
        let grammar = self.parser.table().grammar();
        let first = path.first().map(|edge| grammar.edges[edge.index()].to);
        first.and_then(|at| grammar.positions[at.index()].form).unwrap_or_default()
    }

    pub(super) fn run(&self, path: &[EdgeId], variant: usize) -> Outcome {
        let tokens =
            self.tokens(path, variant).filter(|it| self.meets_conditions(path, variant, it));
        tokens.map_or(Outcome::Unknown, |tokens| self.parse(path, &tokens))
    }

    /// Whether the text of `kinds` along `path` is known to meet each condition on the way.
    fn meets_conditions(&self, path: &[EdgeId], variant: usize, kinds: &[TokenKind]) -> bool {
        let grammar = self.parser.table().grammar();
        let mut conditional = (0..path.len()).filter(|&at| self.paths.is_conditional(path[at]));
        conditional.all(|at| {
            let tokens = self.lex(kinds).map(|(_, tokens)| tokens).unwrap_or_default();
            let before = self.tokens(&path[..at], variant).map(|before| before.len());
            let guards = grammar.edges[path[at].index()].guards.iter();
            guards.map(|id| &grammar.guards[id.index()]).all(|guard| {
                before.and_then(|before| guard.holds_alone(&tokens, before)) == Some(true)
            })
        })
    }

    /// The tokens of a text along `path`.
    fn tokens(&self, path: &[EdgeId], variant: usize) -> Option<Vec<TokenKind>> {
        let mut tokens = Vec::new();
        for &edge in path {
            match self.paths.symbol(edge) {
                Symbol::Tile(kinds) if kinds.contains(TokenKind::END) => {}
                Symbol::Tile(kinds) => {
                    let mut kinds = self.paths.allowed(edge, *kinds);
                    if kinds.contains(TokenKind::NAME) {
                        // A plain name makes the clearer example.
                        kinds = kinds - self.soft_words;
                    }
                    // With more kinds than variants, the last ones get their turn too.
                    let step = kinds.len().div_ceil(VARIANTS);
                    tokens.push(kinds.iter().nth((variant * step).checked_rem(kinds.len())?)?);
                }
                Symbol::Slot(slot) => {
                    tokens.extend(&self.sample(edge, slot.sort, variant)?.tokens);
                }
                _ => {}
            }
        }
        Some(tokens)
    }

    /// The term of `sort` that fills the slot after `edge`.
    fn sample(&self, edge: EdgeId, sort: SortId, variant: usize) -> Option<&Sample> {
        let samples = self.samples[sort.index()].iter();
        let mut fitting: Vec<_> =
            samples.filter(|sample| self.lowering.admits(edge, sample.form)).collect();
        if fitting.iter().any(|sample| sample.is_closed) {
            fitting.retain(|sample| sample.is_closed);
        }
        Some(fitting[variant.checked_rem(fitting.len())?])
    }

    /// The last edge of a term in the text along `path` whose form goes on over the token after it.
    pub(super) fn greedy_term(&self, path: &[EdgeId], variant: usize) -> Option<EdgeId> {
        let grammar = self.parser.table().grammar();
        path.iter().enumerate().find_map(|(at, &edge)| {
            let Symbol::Slot(slot) = self.paths.symbol(edge) else { return None };
            let sample = self.sample(edge, slot.sort, variant)?;
            let next = *self.tokens(&path[at + 1..], variant)?.first()?;
            let goes_on = |&edge: &EdgeId| match self.paths.symbol(edge) {
                Symbol::Tile(kinds) => {
                    kinds.contains(next)
                        && !self.paths.is_conditional(edge)
                        && self.paths.allowed(edge, *kinds).contains(next)
                }
                _ => false,
            };
            let last = &grammar.positions[self.paths.source(sample.end?).index()];
            sample.end.filter(|_| last.edges.iter().any(goes_on))
        })
    }

    /// A text of `kinds`, and its tokens, if the lexer reads it as those.
    fn lex(&self, kinds: &[TokenKind]) -> Option<(String, Vec<Token>)> {
        let (lexer, name) = (self.parser.lexer(), self.parser.lexer().plain_name());
        let words: Option<Vec<_>> = kinds.iter().map(|&kind| lexer.example(kind, &name)).collect();
        let text = words?.join(" ");
        let tokens = self.parser.preparse(&text).0;
        let is_same = tokens.iter().map(|it| &it.kind).eq(kinds.iter().chain(&[TokenKind::END]));
        is_same.then_some((text, tokens))
    }

    fn parse(&self, path: &[EdgeId], kinds: &[TokenKind]) -> Outcome {
        let (Some((text, mut tokens)), Some(&first)) = (self.lex(kinds), path.first()) else {
            return Outcome::Unknown;
        };
        let transition =
            self.parser.table().grammar().sorts[self.paths.sort(first).index()].transition;
        tokens.splice(
            ..0,
            transition.map(|kind| Token::new(kind, TextRange::default(), Flags::SYNTHETIC)),
        );
        let (mut probe, mut events) = (Probe::new(self.parser.table()), Vec::new());
        let taken = probe.record(&tokens, 0..tokens.len(), &mut events);
        let fits = taken == tokens.len();
        let followers = [";", ",", ")"].map(|text| self.parser.lexer().vocabulary().literal(text));
        let whole = &tokens[..tokens.len() - 1];
        if !fits && followers.into_iter().flatten().any(|next| self.is_term(whole, next)) {
            return Outcome::Unknown;
        } else if !fits && transition.is_some() && self.is_term(&tokens[..taken], TokenKind::END) {
            return Outcome::Split(text);
        }
        // A fragment ends with the close of its term, and the end of the text.
        events.truncate(events.len().saturating_sub(2 * usize::from(transition.is_some())));
        match fits.then(|| self.trace(&events, self.form(path))).flatten() {
            Some(taken) => Outcome::Parsed(text, taken),
            None => Outcome::Failed(text),
        }
    }

    /// Whether `tokens` are one term, where conditions see `next` after them.
    fn is_term(&self, tokens: &[Token], next: TokenKind) -> bool {
        let before =
            |kind| [tokens, &[Token::new(kind, TextRange::default(), Flags::NONE)]].concat();
        let (mut probe, end) = (Probe::new(self.parser.table()), tokens.len());
        probe.run(&before(next), 0..end) == end
            && probe.run(&before(TokenKind::END), end..end + 1) > end
    }

    /// The edges of the node that `events` end with, from its end backwards, as the lowering would
    /// follow them in the slot that suits the form `meant` best.
    fn trace(&self, events: &[Event], meant: FormId) -> Option<Vec<EdgeId>> {
        let table = self.parser.table();
        let endings = table.endings(events.last()?.mold());
        let readings = |form: FormId| self.lowering.forms[form.index()];
        let before = endings.iter().take_while(|(form, _)| *form != meant);
        let is_best =
            readings(meant) & !before.fold(0, |all, (form, _)| all | readings(*form)) != 0;
        let own = endings.iter().find(|(form, _)| is_best && *form == meant);
        let rival = endings.iter().find(|(form, _)| readings(*form) & readings(meant) != 0);
        let (_, end) = *own.or(rival).or(endings.first())?;
        let children = table.retrace(events, end, |_, _| true).filter(|found| found.depth == 0);
        Some([end.edge].into_iter().chain(children.map(|found| found.edge)).collect())
    }
}
