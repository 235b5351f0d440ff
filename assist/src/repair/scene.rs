//! A broken text, its first slip, and the parser's verdict on changes to it.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use smalti_language::Parse;
use smalti_lexer::{Bracket, Flags, Role, TextRange, TextSize, Token, TokenKind};
use smalti_opp::Probe;
use smalti_preparse::Semicolons;

use super::guess::Habit;
use crate::Assistant;
use crate::grammar::Tile;
use crate::offsets::line_around;
use crate::statistics::{Model, Word};

/// A guess must get the parser this many tokens past the slip to be looked at further.
const PROGRESS: usize = 4;
/// How many tokens past the slip the parser is run before a full parse takes over.
const HORIZON: usize = 12_000;
/// How many tokens on each side of the slip show the file's habits.
const HABITS: usize = 2_500;
/// Tokens this near the slip may be part of it, and are no habit.
const SUSPECT: usize = 6;
/// The longest group that a quick trial keeps whole, for guards that look past it.
const GROUP: usize = 128;

pub(super) struct Scene<'a> {
    pub(super) assistant: &'a Assistant,
    pub(super) parse: Cow<'a, Parse>,
    pub(super) text: &'a str,
    pub(super) cursor: Option<TextSize>,
    /// How the slip before this one was mended.
    pub(super) habit: Option<Habit>,
    /// The tokens, without the semicolons that the preparser adds at the ends of lines.
    pub(super) tokens: Vec<Token>,
    /// For each bracket, the index of the one it pairs with.
    pub(super) partners: Vec<Option<u32>>,
    /// For each kind of opener, how many more there are of it than of its closer.
    surplus: BTreeMap<TokenKind, i32>,
    /// The tokens that recovery supplied, each with the index of the token after it.
    pub(super) owed: BTreeSet<(usize, TokenKind)>,
    /// The first token that the parser cannot take, or else the one after the first error.
    pub(super) stuck: usize,
    /// Whether the parser takes every token, so that the error is one of lowering or of a check.
    pub(super) melds: bool,
    /// Whether any form takes a name.
    pub(super) has_names: bool,
    pub(super) model: Model<'a>,
    /// The parser's state before some of the tokens.
    probes: BTreeMap<usize, Probe<'a>>,
    buffer: Vec<Token>,
}

/// The tokens on which guesses at one place are tried.
#[derive(Debug, Clone)]
pub(super) struct Trial {
    /// Those that the parser can see.
    seen: Range<usize>,
    /// The first that it need not take.
    goal: usize,
}

impl Assistant {
    /// The indices in the preparser's `tokens` of those that a scene has.
    pub(super) fn written_places(&self, tokens: &[Token]) -> Vec<usize> {
        (0..tokens.len()).filter(|&at| !self.is_unwritten_semicolon(&tokens[at])).collect()
    }

    /// Does the preparser's work on tokens that were changed.
    fn prepare(&self, tokens: &mut Vec<Token>) {
        if let (Semicolons::Lexical { after, .. }, Some(semicolon)) =
            (self.parser().preparser().semicolons(), self.table().semicolon())
        {
            let mut last: Option<Token> = None;
            for token in std::mem::replace(tokens, Vec::with_capacity(tokens.len() + 8)) {
                let ends_line = token.is(Flags::LINE_START) && token.kind != TokenKind::END;
                if last.replace(token).is_some_and(|last| ends_line && after.contains(last.kind)) {
                    tokens.push(Token::new(
                        semicolon,
                        TextRange::empty(token.start),
                        Flags::SYNTHETIC,
                    ));
                }
                tokens.push(token);
            }
        }
        smalti_preparse::link(self.vocabulary(), tokens);
    }
}

impl<'a> Scene<'a> {
    /// `None` if the text is valid, or past a limit of the parser.
    pub(super) fn new(
        assistant: &'a Assistant,
        parse: &'a Parse,
        cursor: Option<TextSize>,
    ) -> Option<Scene<'a>> {
        let (text, parse) = (parse.text(), assistant.own(parse));
        let error = parse.diagnostics().iter().find(|found| found.is_error());
        let error = error
            .filter(|_| parse.cover().unread().is_none() && parse.cover().gave_up().is_none())?
            .range;
        let tokens = assistant.written_tokens(text);
        let words = tokens.iter().map(|token| Word::of(text, token)).collect();
        let takes_names = |tile: &Tile| tile.terminals.contains(TokenKind::NAME.index());
        let mut scene = Scene {
            assistant,
            parse,
            text,
            cursor,
            habit: None,
            partners: vec![None; tokens.len()],
            surplus: BTreeMap::new(),
            owed: BTreeSet::new(),
            stuck: 0,
            melds: false,
            has_names: assistant.grammar.tiles.iter().any(takes_names),
            model: Model::new(&assistant.ranking, assistant.vocabulary(), words),
            probes: BTreeMap::from([(0, Probe::new(assistant.table()))]),
            buffer: Vec::new(),
            tokens,
        };
        scene.pair_brackets();
        let added = scene.parse.cover().repairs().iter().flat_map(|repair| &repair.added);
        scene.owed = added.map(|token| (scene.index_at(token.start), token.kind)).collect();
        let all = scene.tokens.len();
        let misfit = scene.misfit(&Trial { seen: 0..all, goal: all }, all..all, &[]);
        let offset = misfit.unwrap_or(error.end());
        scene.melds = misfit.is_none();
        scene.stuck = scene.index_at(offset);
        // Most trials start after this, and so need not parse the text from its start.
        scene.probe_at(scene.stuck.saturating_sub(4 * GROUP));
        scene.model.learn(scene.stuck.saturating_sub(HABITS)..scene.stuck.saturating_sub(SUSPECT));
        scene.model.learn(scene.stuck + SUSPECT..scene.stuck + HABITS);
        Some(scene)
    }

    fn pair_brackets(&mut self) {
        let mut open: Vec<usize> = Vec::new();
        for (at, token) in self.tokens.iter().enumerate() {
            match self.assistant.vocabulary().bracket(token.kind) {
                Some(Bracket::Opens(_)) => {
                    *self.surplus.entry(token.kind).or_default() += 1;
                    open.push(at);
                }
                Some(Bracket::Closes(opener)) => {
                    *self.surplus.entry(opener).or_default() -= 1;
                    if let Some(partner) = open.pop_if(|last| self.tokens[*last].kind == opener) {
                        self.partners[at] = Some(partner as u32);
                        self.partners[partner] = Some(at as u32);
                    }
                }
                None => {}
            }
        }
    }

    /// The first token that starts at or after `offset`.
    pub(super) fn index_at(&self, offset: TextSize) -> usize {
        self.tokens.partition_point(|token| token.start < offset).min(self.last())
    }

    /// The index of the end of the text.
    pub(super) fn last(&self) -> usize {
        self.tokens.len() - 1
    }

    pub(super) fn spelling(&self, at: usize) -> &'a str {
        &self.text[self.tokens[at].range()]
    }

    pub(super) fn opens(&self, at: usize) -> bool {
        matches!(self.assistant.vocabulary().bracket(self.tokens[at].kind), Some(Bracket::Opens(_)))
    }

    pub(super) fn closes(&self, kind: TokenKind) -> bool {
        matches!(self.assistant.vocabulary().bracket(kind), Some(Bracket::Closes(_)))
    }

    /// The line that holds `offset`, without its line break.
    pub(super) fn line_of(&self, offset: TextSize) -> Range<usize> {
        line_around(self.text, offset.into())
    }

    pub(super) fn is_bracket(&self, kind: TokenKind) -> bool {
        self.assistant.vocabulary().bracket(kind).is_some()
    }

    /// How many brackets have no partner, by count alone, once `old` has gone and `new` has come.
    pub(super) fn imbalance(&self, old: Option<TokenKind>, new: Option<TokenKind>) -> i32 {
        let effect = |kind: Option<TokenKind>| match self.assistant.vocabulary().bracket(kind?)? {
            Bracket::Opens(_) => Some((kind?, 1)),
            Bracket::Closes(opener) => Some((opener, -1)),
        };
        let effects = [effect(old).map(|(opener, by)| (opener, -by)), effect(new)];
        let by = |of: TokenKind| {
            effects
                .iter()
                .flatten()
                .filter(|(opener, _)| *opener == of)
                .map(|(_, by)| by)
                .sum::<i32>()
        };
        let unseen =
            effects.iter().flatten().filter(|(opener, _)| !self.surplus.contains_key(opener));
        self.surplus.iter().map(|(&opener, surplus)| (surplus + by(opener)).abs()).sum::<i32>()
            + unseen.count() as i32
    }

    /// How far the parser must get for a slip at `at` to count as mended: a few tokens on, into
    /// the next line, which may have a slip of its own, or up to what is plainly another.
    pub(super) fn past(&self, at: usize) -> usize {
        let enough = (at + PROGRESS).min(self.tokens.len());
        let enough = (at + 1..enough).find(|&next| self.opens_other_slip(next)).unwrap_or(enough);
        let line = (at + 1..enough).find(|&next| self.tokens[next].is(Flags::LINE_START));
        // The first token of the next line may show that this line, too, lacks a separator at its end.
        let may_repeat =
            |line: usize| self.closes(self.tokens[line].kind) || self.is_lone_literal(at);
        line.map_or(enough, |line| line + usize::from(!may_repeat(line)))
    }

    /// Whether the token at `at` is a literal or a name that has a line to itself.
    fn is_lone_literal(&self, at: usize) -> bool {
        self.assistant.vocabulary().role(self.tokens[at].kind) == Role::Class
            && self.tokens[at..].iter().take(2).all(|token| token.is(Flags::LINE_START))
    }

    /// The tokens to try a change to `old` on. They start early enough for the guards that look
    /// ahead to it, and a change of brackets can alter what any near opener sees.
    pub(super) fn trial(&self, old: &Range<usize>, of_brackets: bool) -> Trial {
        let near = self.stuck.saturating_sub(old.start) < GROUP;
        // A change at the end of a line takes in the first token of the next, but is no slip of that line.
        let ends_line = old.len() > 1 && self.tokens[old.end - 1].is(Flags::LINE_START);
        let last = old.end.saturating_sub(1 + usize::from(ends_line));
        let goal = self.past(if near { last.max(self.stuck) } else { last }).max(old.end);
        let first = old.start.min(self.stuck);
        let mut start = first.saturating_sub(4);
        for at in (first.saturating_sub(GROUP)..first).rev() {
            let closer = self.partners[at].map_or(usize::MAX, |closer| closer as usize);
            if self.opens(at)
                && closer >= first.saturating_sub(3)
                && (of_brackets || closer < first || first - at < 16)
            {
                start = at.saturating_sub(3).min(start);
            }
        }
        let closers = (start..goal).filter_map(|at| {
            Some(self.partners[at]? as usize).filter(|&closer| closer < at + GROUP)
        });
        let end = closers.fold(goal + if of_brackets { 48 } else { 4 }, usize::max) + 4;
        Trial { seen: start..end.min(self.tokens.len()), goal }
    }

    /// Whether the parser gets past the slip once `new` stands for `old`. At the end of the text it
    /// is enough to get there, since what is left open may take several repairs.
    pub(super) fn passes(&mut self, trial: &Trial, old: Range<usize>, new: &[Token]) -> bool {
        let may_stay_open = self.stuck == self.last() && self.imbalance(None, None) > 1;
        self.misfit(trial, old, new)
            .is_none_or(|offset| may_stay_open && offset == TextSize::of(self.text))
    }

    /// The offset at which the parser stops once `new` stands for `old`, if that is not far off.
    pub(super) fn reach(&mut self, old: Range<usize>, new: &[Token]) -> Option<TextSize> {
        let goal = (self.stuck.max(old.end) + HORIZON).min(self.tokens.len());
        let start = self.trial(&old, true).seen.start;
        self.misfit(&Trial { seen: start..(goal + GROUP).min(self.tokens.len()), goal }, old, new)
    }

    fn misfit(&mut self, trial: &Trial, old: Range<usize>, new: &[Token]) -> Option<TextSize> {
        let mut probe = self.probe_at(trial.seen.start);
        self.buffer.clear();
        self.buffer.extend(&self.tokens[trial.seen.start..old.start]);
        self.buffer.extend(new);
        self.buffer.extend(&self.tokens[old.end..trial.seen.end]);
        self.assistant.prepare(&mut self.buffer);
        // The semicolons that the preparser added after the goal are beyond it too.
        let is_written = |at: &usize| !self.assistant.is_unwritten_semicolon(&self.buffer[*at]);
        let mut written = (0..self.buffer.len()).rev().filter(is_written);
        let until = written.nth(trial.seen.end - trial.goal).map_or(0, |last| last + 1);
        let taken = probe.run(&self.buffer, 0..until);
        let flawed = self.buffer[..taken].iter().position(|token| token.flaw().is_some());
        flawed.or((taken < until).then_some(taken)).map(|at| self.buffer[at].start)
    }

    /// The parser's state before the token at `at`, which is not after the slip.
    fn probe_at(&mut self, at: usize) -> Probe<'a> {
        let known = self.probes.range(..=at).next_back();
        let (from, mut probe) = known
            .map_or((0, Probe::new(self.assistant.table())), |(&from, probe)| {
                (from, probe.clone())
            });
        if from < at {
            self.buffer.clear();
            self.buffer.extend(&self.tokens[from..(at + 4 * GROUP).min(self.tokens.len())]);
            self.assistant.prepare(&mut self.buffer);
            let mut written = (0..self.buffer.len())
                .filter(|&at| !self.assistant.is_unwritten_semicolon(&self.buffer[at]));
            probe.run(&self.buffer, 0..written.nth(at - from).unwrap_or(0));
            self.probes.insert(at, probe.clone());
        }
        probe
    }
}
