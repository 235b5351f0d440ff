//! Checks a quote's syntax, by parsing it with a sample in each hole.
//!
//! Every hole starts as a name. Where the parser stops, the holes nearby try other samples, and the
//! first that takes the parser further stays. For a list hole this also finds its separator.

use std::ops::Range;

use smalti_lexer::{TextRange, TokenKind};
use smalti_opp::SortId;

use super::{Home, Reader};
use crate::error::excerpt;
use crate::origin::text_range;
use crate::syntax::{Body, Part};

/// How many holes before a misfit try other samples.
const NEARBY: usize = 3;
/// How many trials the homes after the main ones get between them.
const MAX_TRIALS: usize = 30_000;

/// What stands between the items of a list.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Joint {
    Nothing,
    Comma,
    Semicolon,
}

impl Joint {
    fn text(self) -> &'static str {
        match self {
            Joint::Nothing => " ",
            Joint::Comma => " , ",
            Joint::Semicolon => " ; ",
        }
    }
}

/// How a quote reads in one home.
#[derive(Debug, Clone, Default)]
pub(crate) struct Plan {
    /// The sort of the whole, if it is one term.
    pub(crate) sort: Option<SortId>,
    /// Whether it parses with a name in each single hole.
    pub(crate) is_plain: bool,
    /// The joint of each list hole, by the hole's offset.
    pub(crate) joints: Vec<(usize, Joint)>,
}

/// Why a quote does not read in one home.
#[derive(Debug, Clone)]
pub(crate) struct Misfit {
    pub(crate) range: TextRange,
    pub(crate) message: String,
}

impl Misfit {
    /// Whether this is the better one to report: it lies further on. A tie goes to the later of the
    /// main homes, which is a statement's. Any other home must be stopped by a token.
    pub(crate) fn beats(&self, other: &Misfit, is_main: bool) -> bool {
        let is_further = self.range.start() > other.range.start();
        if is_main {
            is_further || self.range == other.range
        } else {
            is_further && !self.range.is_empty()
        }
    }
}

/// One stretch of a quote's text, or one stand-in.
enum Bone {
    Text(Range<usize>),
    /// An index into [`Skeleton::holes`].
    Hole(usize),
    /// What stands between two copies of a repeated quote, which has this index among the holes.
    Joint(usize),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    Single,
    /// A hole after a name and a space. With `;` in it, `retrun ${x};` would pass.
    AfterName,
    List,
    /// A list where no statement begins.
    Items,
    /// A repeated quote.
    Repeated,
    /// A repeated quote where no statement begins.
    RepeatedItems,
}

struct Socket {
    range: Range<usize>,
    shape: Shape,
}

impl Socket {
    fn is_list(&self) -> bool {
        !matches!(self.shape, Shape::Single | Shape::AfterName)
    }
}

type Choice<'a> = (Joint, &'a str);

pub(crate) struct Skeleton<'a> {
    reader: Reader<'a>,
    text: &'a str,
    range: Range<usize>,
    bones: Vec<Bone>,
    holes: Vec<Socket>,
    /// For each [`Shape`].
    choices: [Vec<Choice<'a>>; 6],
    trials: usize,
}

/// A skeleton's text in a home, with the offset at which each bone ends.
struct Trial {
    text: String,
    start: usize,
    ends: Vec<usize>,
}

impl<'a> Skeleton<'a> {
    pub(crate) fn new(reader: Reader<'a>, text: &'a str, body: &Body) -> Skeleton<'a> {
        let dialect = reader.dialect;
        let samples = dialect.samples().stand_ins(dialect);
        let with = |joint| samples.iter().map(move |&sample| (joint, sample));
        // Samples side by side can join into one term, so a separator is tried first, and those
        // that begin with a bracket or an operator come last.
        let statement = dialect.sample_of(dialect.statement).into_iter();
        let statements =
            statement.flat_map(|text| [(Joint::Nothing, text), (Joint::Semicolon, text)]);
        let words = with(Joint::Nothing).filter(|(_, text)| text.starts_with(char::is_alphabetic));
        let items = with(Joint::Comma).chain(statements.clone()).chain(words);
        let items: Vec<_> =
            items.chain(with(Joint::Semicolon)).chain(with(Joint::Nothing)).collect();
        let joints = |joints: [Joint; 3]| joints.map(|joint| (joint, "")).into();
        let choices = [
            with(Joint::Nothing).collect(),
            with(Joint::Nothing)
                .filter(|(_, text)| !text.starts_with([';', '(', '[', '+', '-', '*']))
                .collect(),
            statements.chain(items.iter().copied()).collect(),
            items,
            joints([Joint::Nothing, Joint::Semicolon, Joint::Comma]),
            joints([Joint::Comma, Joint::Semicolon, Joint::Nothing]),
        ];
        let (bones, holes, range) = (Vec::new(), Vec::new(), body.range.clone());
        let mut skeleton = Skeleton { reader, text, range, bones, holes, choices, trials: 0 };
        skeleton.add(body, true);
        skeleton
    }

    /// Only the first copy of a repeated quote repeats the quotes inside it.
    fn add(&mut self, body: &Body, repeats: bool) {
        let mut from = body.range.start;
        for (at, part) in body.parts.iter().enumerate() {
            let is_item = at > 0 && self.leads_items(&body.parts[at - 1], part);
            let (shape, repeated) = match part {
                Part::Token(_) => continue,
                Part::Hole(hole) if hole.repeated.is_some() => (
                    if is_item { Shape::RepeatedItems } else { Shape::Repeated },
                    hole.repeated.as_ref(),
                ),
                Part::Hole(hole) if hole.is_list && is_item => (Shape::Items, None),
                Part::Hole(hole) if hole.is_list => (Shape::List, None),
                _ if at > 0 && self.is_name_before(&body.parts[at - 1], part) => {
                    (Shape::AfterName, None)
                }
                _ => (Shape::Single, None),
            };
            let range = part.range();
            self.bones.push(Bone::Text(std::mem::replace(&mut from, range.end)..range.start));
            let known = self.holes.iter().position(|socket| socket.range == range);
            let index = known.unwrap_or_else(|| {
                self.holes.push(Socket { range, shape });
                self.holes.len() - 1
            });
            match repeated {
                Some(inner) if repeats => {
                    self.add(inner, true);
                    self.bones.push(Bone::Joint(index));
                    self.add(inner, false);
                }
                Some(inner) => self.add(inner, false),
                None => self.bones.push(Bone::Hole(index)),
            }
        }
        self.bones.push(Bone::Text(from..body.range.end));
    }

    fn is_name_before(&self, before: &Part, hole: &Part) -> bool {
        let gap = &self.text[before.range().end..hole.range().start];
        before.kind() == Some(TokenKind::NAME) && !gap.is_empty() && !gap.contains(['\n', '\r'])
    }

    /// Whether a list after `before` has commas sooner than statements, as `let ${...xs};` has.
    fn leads_items(&self, before: &Part, list: &Part) -> bool {
        let dialect = self.reader.dialect;
        let is_on_line = !self.text[before.range().end..list.range().start].contains(['\n', '\r']);
        before.kind().is_some_and(|kind| {
            dialect.opens_list(kind)
                || Some(kind) == dialect.comma
                || is_on_line
                    && dialect.vocabulary().is_word(kind)
                    && dialect.begins_statement(kind)
        })
    }

    fn choices(&self, hole: usize) -> &[Choice<'a>] {
        &self.choices[self.holes[hole].shape as usize]
    }

    fn write(&self, home: &Home, chosen: &[usize]) -> Trial {
        let (mut text, mut ends) = (home.before.clone(), Vec::new());
        for bone in &self.bones {
            match *bone {
                Bone::Text(ref range) => text += &self.text[range.clone()],
                Bone::Joint(hole) => text += self.choices(hole)[chosen[hole]].0.text(),
                Bone::Hole(hole) => {
                    let (joint, sample) = self.choices(hole)[chosen[hole]];
                    let count = if self.holes[hole].is_list() { 3 } else { 1 };
                    text.extend([" ", &vec![sample; count].join(joint.text()), " "]);
                }
            }
            ends.push(text.len());
        }
        Trial { text: text + &home.after, start: home.before.len(), ends }
    }

    /// Where the parser stops: the bone, and the range in it if it is text. `None` if it does not.
    fn stop(&mut self, home: &Home, chosen: &[usize]) -> Option<(usize, Range<usize>)> {
        self.trials += 1;
        let trial = self.write(home, chosen);
        let mut tokens = self.reader.dialect.language.parser().preparse(&trial.text).0;
        let misfit = self.reader.misfit(&mut tokens)?;
        Some(self.locate(&trial, tokens[misfit].range().into()))
    }

    fn locate(&self, trial: &Trial, range: Range<usize>) -> (usize, Range<usize>) {
        let bone = trial.ends.partition_point(|&end| end <= range.start);
        let range = match self.bones.get(bone) {
            Some(Bone::Text(text)) => {
                // The range may begin in the home, or end in a later bone.
                let [start, end] = [range.start, range.end].map(|at| {
                    text.end.saturating_sub(trial.ends[bone].saturating_sub(at)).max(text.start)
                });
                start..end
            }
            Some(Bone::Hole(hole) | Bone::Joint(hole)) => self.holes[*hole].range.clone(),
            None => self.range.end..self.range.end,
        };
        (bone, range)
    }

    /// The choices that take the parser past `stop`, by a change to one hole near it.
    fn improve(&mut self, home: &Home, chosen: &mut [usize], stop: (usize, usize)) -> bool {
        let hole = |bone: &Bone| match bone {
            Bone::Hole(hole) | Bone::Joint(hole) => Some(*hole),
            Bone::Text(_) => None,
        };
        let (before, after) = self.bones.split_at(self.bones.len().min(stop.0 + 1));
        let nearby = before.iter().rev().filter_map(hole).take(NEARBY);
        for hole in nearby.chain(after.iter().take(1).filter_map(hole)).collect::<Vec<_>>() {
            let current = chosen[hole];
            for choice in (0..self.choices(hole).len()).filter(|&choice| choice != current) {
                chosen[hole] = choice;
                if self.stop(home, chosen).is_none_or(|(bone, range)| (bone, range.start) > stop) {
                    return true;
                }
            }
            chosen[hole] = current;
        }
        false
    }

    /// How the quote reads in `home`.
    pub(crate) fn plan(&mut self, home: &Home) -> Result<Plan, Misfit> {
        let mut chosen = vec![0; self.holes.len()];
        while let Some((bone, range)) = self.stop(home, &chosen) {
            if !self.improve(home, &mut chosen, (bone, range.start)) {
                let message = match &self.text[range.clone()] {
                    "" if range.start == self.range.end => "the quote ends too early".into(),
                    "" => "something is missing here".into(),
                    text => format!("`{}` does not fit here", excerpt(text)),
                };
                return Err(Misfit { range: text_range(range), message });
            }
        }
        let sort = self.confirm(self.write(home, &chosen))?;
        let lists = (0..self.holes.len()).filter(|&hole| self.holes[hole].is_list());
        let is_plain =
            self.holes.iter().zip(&chosen).all(|(hole, &choice)| hole.is_list() || choice == 0);
        let joint =
            |hole: usize| (self.holes[hole].range.start, self.choices(hole)[chosen[hole]].0);
        Ok(Plan { sort, is_plain, joints: lists.map(joint).collect() })
    }

    /// Lowers a trial that parses, and gives its sort. A sample that a reading refuses is no error.
    fn confirm(&self, trial: Trial) -> Result<Option<SortId>, Misfit> {
        let tree = self.reader.tree(trial.text.clone());
        for error in &tree.errors {
            let (bone, range) = self.locate(&trial, error.range.into());
            let in_hole = matches!(self.bones.get(bone), Some(&Bone::Hole(hole))
                if self.holes[hole].is_list() || usize::from(error.range.end()) <= trial.ends[bone]);
            if !in_hole {
                return Err(Misfit { range: text_range(range), message: error.message.clone() });
            }
        }
        let end = trial.ends.last().map_or(trial.start, |&end| end);
        let tokens = tree.within(trial.start..end);
        let last = tree.tokens.get(tree.tokens.partition_point(|token| token.range().end < end));
        // Anything would pass as plain text, so only bare holes may be that.
        let is_hole = |bone: &Bone| !matches!(bone, Bone::Text(text) if !self.text[text.clone()].trim().is_empty());
        let is_text = self.bones.iter().all(is_hole)
            && last.is_some_and(|last| tree.dialect.is_text(last.kind));
        let is_cut = [tokens.start.wrapping_sub(1), tokens.end]
            .iter()
            .filter_map(|&at| tree.tokens.get(at))
            .any(|token| {
                let inside = token.range().start.max(trial.start)..token.range().end.min(end);
                trial.text.get(inside).is_some_and(|text| !text.trim().is_empty())
            });
        let is_whole = tokens.len() == tree.tokens.len() || tree.is_whole(tokens.clone(), true);
        if is_text || is_whole && !is_cut {
            return Ok(tree.sort(tokens));
        }
        let range = text_range(self.range.end..self.range.end);
        Err(Misfit { range, message: "the quote ends too early".into() })
    }

    /// Each home from the one at index `from` on, with how the quote reads there.
    pub(crate) fn plans(
        &mut self,
        from: usize,
    ) -> impl Iterator<Item = (&'a Home, Result<Plan, Misfit>)> {
        let (dialect, mut limit) = (self.reader.dialect, usize::MAX);
        dialect.homes().enumerate().skip(from).map_while(move |(index, home)| {
            if index >= dialect.main_homes().len() {
                limit = limit.min(self.trials + MAX_TRIALS * 16 / self.bones.len().max(16));
            }
            (self.trials < limit).then(|| (home, self.plan(home)))
        })
    }
}
