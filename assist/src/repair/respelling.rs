//! Guesses that keep every token, or follow a check: a line is joined to the one above, or a name is
//! written as the check says.

use smalti_ast::Edit;
use smalti_lexer::{Flags, TextRange};
use smalti_opp::slips::price;

use super::guess::{self, Guess, Nature};
use super::obstacle::errors;
use super::scene::Scene;
use crate::lexeme::Lexicon;
use crate::statistics::{Gap, indentation};

/// The most lines that one guess joins.
const MAX_JOINS: usize = 100;
/// How many tokens before the parser's stop a line may start that belongs to the one above.
const JOIN_REACH: usize = 2;

impl Scene<'_> {
    pub(super) fn add_respellings(&mut self, found: &mut Vec<Guess>) {
        found.extend(self.advised());
        let error = errors(&self.parse).next().map(|error| self.index_at(error.range.start()));
        let mut places: Vec<usize> = (self.stuck.saturating_sub(JOIN_REACH)..=self.stuck).collect();
        places.extend(error.filter(|&at| at < places[0]));
        for at in places {
            self.add_joinings(at, found);
        }
    }

    /// The fix of a check, if it rewrites some text. The check knows more than the grammar does.
    fn advised(&mut self) -> Option<Guess> {
        let is_checked = self.melds && self.parse.cover().repairs().is_empty();
        let fix = &errors(&self.parse).next().filter(|_| is_checked)?.fix;
        let rewrites = |edit: &Edit| !edit.range.is_empty() && !edit.text.is_empty();
        let edits = fix.iter().all(rewrites).then(|| fix.clone())?;
        let is_typo = |edit: &Edit| price::is_misspelling(&self.text[edit.range], &edit.text);
        let nature = if edits.iter().all(is_typo) { Nature::Respelling } else { Nature::Doubtful };
        Some(self.relexed(edits, guess::ADVISED)?.being(nature))
    }

    /// Joins the line that starts at the token `at` to the one above: alone, and with each further
    /// line at which the parser then stops. No token changes, so either counts as one edit.
    fn add_joinings(&mut self, at: usize, found: &mut Vec<Guess>) {
        let (mut tokens, mut joins, mut next) = (Vec::new(), Vec::new(), at);
        while joins.len() < MAX_JOINS
            && let Some((gap, edits)) = self.joined(next)
        {
            tokens.extend(&self.tokens[at + tokens.len()..next]);
            tokens.push(self.moved(next, gap).0);
            let stop =
                self.reach(at..next + 1, &tokens).map_or(self.last(), |it| self.index_at(it));
            if stop <= next.max(self.stuck) && stop < self.last() {
                break;
            }
            joins.push(edits);
            next = stop;
        }
        let all = (joins.len() > 1).then(|| joins.concat());
        for edits in joins.into_iter().take(1).chain(all) {
            found.extend(self.relexed(edits, self.cost_of_joining(at)));
        }
    }

    /// A line such as `-2` that is no deeper than the one above is more likely an item of its own.
    fn cost_of_joining(&self, at: usize) -> f32 {
        let [above, own] =
            [at - 1, at].map(|it| indentation(self.text, self.tokens[it].start.into()));
        let is_item = own <= above && self.clings(at) && !self.is_bracket(self.tokens[at].kind);
        if is_item { guess::JOINED_ITEM } else { guess::JOINED }
    }

    /// Whether the token at `at` touches the next.
    fn clings(&self, at: usize) -> bool {
        self.model.words.get(at + 1).is_some_and(|next| next.gap == Gap::Tight)
    }

    /// The gap and the edits that take the token at `at` up to the line before. A closer at the start
    /// of a line more likely lacks a separator.
    fn joined(&mut self, at: usize) -> Option<(Gap, Vec<Edit>)> {
        let (last, token) = (self.tokens[at.checked_sub(1)?], self.tokens[at]);
        if !token.is(Flags::LINE_START) || token.range().is_empty() || self.closes(token.kind) {
            return None;
        }
        let clings = self.clings(at);
        let mut cost = |gap| {
            let word = self.moved(at, gap).1;
            self.model.cost_of_gaps(at, &[word])
        };
        let is_tight = clings
            && cost(Gap::Tight) < cost(Gap::Space)
            && !self.assistant.would_fuse(self.spelling(at - 1), self.spelling(at));
        let (gap, space) = if is_tight { (Gap::Tight, "") } else { (Gap::Space, " ") };
        let between = TextRange::new(last.end, token.start);
        if self.text[between].trim().is_empty() {
            return Some((gap, vec![Edit::new(between, space)]));
        }
        // A comment stays where it is, and the token moves before it.
        let moved = Edit::new(TextRange::empty(last.end), [space, self.spelling(at)].concat());
        Some((gap, vec![moved, self.deletion(at).1]))
    }
}
