//! Lines such as `#define` and `#if`, which may stand between any two tokens.
//!
//! A directive is trivia, like a comment. The branches of a conditional are all read if they make
//! sense one after the other. If they do not, because each holds its own version of half a
//! declaration, only the first is read and the others become trivia too.

use std::ops::Range;

use crate::{Bracket, Comment, Config, Directives, Flags, Lexer, Token, trivia};

/// How many tokens of a branch are searched for a bracket that closes an earlier one. The bound keeps
/// deeply nested conditionals from taking quadratic time.
const MAX_PROBED: usize = 256;

/// One directive that the scanner passed.
pub(crate) struct Line {
    /// How many tokens come before it.
    pub(crate) place: usize,
    /// Its text after the mark.
    pub(crate) text: Range<usize>,
}

/// The tokens of one branch of a conditional.
struct Branch {
    tokens: Range<usize>,
    /// Whether its condition is one that never holds.
    is_dead: bool,
}

/// The end of the directive whose mark ends at `at`. A comment in it may run over several lines.
pub(crate) fn end(config: &Config, bytes: &[u8], mut at: usize) -> usize {
    let mut end = trivia::spliced_line_end(config, bytes, at);
    let may_open = |it: &Comment| it.open.bytes().next().filter(|_| it.close.is_some());
    let line = &bytes[at..end];
    if !config.comments.iter().filter_map(may_open).any(|it| memchr::memchr(it, line).is_some()) {
        return end;
    }
    while at < end {
        let opens = |open: &str| bytes[at..].starts_with(open.as_bytes());
        if let Some(comment) = config.comments.iter().find(|it| !it.leading && opens(&it.open)) {
            let inside = at + comment.open.len();
            let Some(close) = &comment.close else { break };
            let Some(length) = memchr::memmem::find(&bytes[inside..], close.as_bytes()) else {
                break;
            };
            at = inside + length + close.len();
            if at > end {
                end = trivia::spliced_line_end(config, bytes, at);
            }
        } else if let Some(quoted) = config.quoted.iter().find(|it| opens(&it.open)) {
            at += quoted.open.len();
            while at < end && !bytes[at..].starts_with(quoted.close.as_bytes()) {
                at += 1 + usize::from(bytes[at] == b'\\' && !quoted.raw);
            }
            at += quoted.close.len();
        } else {
            at += 1;
        }
    }
    end
}

/// Takes from `tokens` the branches that are not to be read. `lines` are the directives of `text`.
pub(crate) fn choose_branches(lexer: &Lexer, text: &str, lines: &[Line], tokens: &mut Vec<Token>) {
    let Some(directives) = &lexer.config.directives else { return };
    let mut chooser = Chooser { lexer, directives, tokens, read: 0, kept: 0, depths: Vec::new() };
    let mut open: Vec<Vec<Branch>> = Vec::new();
    for line in lines {
        let mut words = text[line.text.clone()].split(|it: char| it.is_whitespace());
        let mut next_word = || words.find(|word| !word.is_empty()).unwrap_or_default();
        let name = next_word().split(|it: char| !it.is_alphanumeric()).next().unwrap_or_default();
        let is = |names: &[smol_str::SmolStr]| names.iter().any(|known| known == name);
        let (begins, continues) = (is(&directives.ifs), is(&directives.elses));
        if !begins && !continues && !is(&directives.ends) {
            continue;
        }
        let here = chooser.keep_until(line.place, !open.is_empty());
        let (condition, more) = (next_word(), next_word());
        let is_comment = |it: &Comment| more.starts_with(&*it.open);
        let is_dead = directives.never.iter().any(|known| known == condition)
            && (more.is_empty() || lexer.config.comments.iter().any(is_comment));
        let mut branches = if begins { Vec::new() } else { open.pop().unwrap_or_default() };
        match branches.last_mut() {
            Some(last) => last.tokens.end = here,
            None if begins => {}
            None => continue,
        }
        if begins || continues {
            branches.push(Branch { tokens: here..here, is_dead });
            open.push(branches);
        } else {
            chooser.choose(&branches);
        }
    }
    let kept = chooser.keep_until(chooser.tokens.len(), false);
    tokens.truncate(kept);
}

/// Moves the tokens that are kept to the front of the list.
struct Chooser<'a> {
    lexer: &'a Lexer,
    directives: &'a Directives,
    tokens: &'a mut [Token],
    /// How many tokens have been looked at, and how many of those are kept.
    read: usize,
    kept: usize,
    /// For each kept token, how many brackets are open after it. Only those in conditionals count.
    depths: Vec<i32>,
}

impl Chooser<'_> {
    /// Keeps the tokens before the old index `place`, and gives its new index.
    fn keep_until(&mut self, place: usize, is_in_conditional: bool) -> usize {
        let (start, mut depth) = (self.kept, self.depth_before(self.kept));
        if self.read > start {
            self.tokens.copy_within(self.read..place, start);
        }
        (self.kept, self.read) = (start + place - self.read, place);
        if is_in_conditional {
            self.depths.resize(start, depth);
            for token in &self.tokens[start..self.kept] {
                depth += match self.lexer.vocabulary.bracket(token.kind) {
                    Some(Bracket::Opens(_)) => 1,
                    Some(Bracket::Closes(_)) => -1,
                    None => 0,
                };
                self.depths.push(depth);
            }
        }
        self.kept
    }

    fn depth_before(&self, at: usize) -> i32 {
        self.depths[..at.min(self.depths.len())].last().copied().unwrap_or(0)
    }

    /// How many more brackets `branch` opens than it closes.
    fn balance(&self, branch: &Branch) -> i32 {
        self.depth_before(branch.tokens.end) - self.depth_before(branch.tokens.start)
    }

    /// Whether one item of a list may end before the index `at`, and another begin.
    fn is_between_items(&self, at: usize) -> bool {
        self.tokens[..at].last().is_none_or(|last| self.directives.between.contains(last.kind))
    }

    /// Whether `branch`, which has a token, goes on with something that began before the conditional.
    fn continues(&self, branch: &Branch) -> bool {
        let outside = self.depth_before(branch.tokens.start);
        self.directives.joining.contains(self.tokens[branch.tokens.start].kind)
            || self.depths[branch.tokens.clone()].iter().take(MAX_PROBED).any(|&it| it < outside)
    }

    /// Drops what is not to be read of the conditional that has just ended.
    fn choose(&mut self, branches: &[Branch]) {
        let start = branches[0].tokens.start;
        let mut live: Vec<_> =
            branches.iter().filter(|it| !it.is_dead && !it.tokens.is_empty()).collect();
        if let [first, others @ ..] = &live[..] {
            // Rivals leave the same brackets open. If they differ, one may have a slip, which has to
            // be read to be reported.
            let are_alike = others.iter().all(|it| self.balance(it) == self.balance(first));
            let are_whole = self.balance(first) == 0
                && self.is_between_items(start)
                && live
                    .iter()
                    .all(|it| self.is_between_items(it.tokens.end) && !self.continues(it));
            if are_alike && !are_whole {
                live.truncate(1);
            }
        }
        let shifts: Vec<_> = live.iter().map(|it| self.depth_before(it.tokens.start)).collect();
        self.kept = start;
        for (branch, old_depth) in live.into_iter().zip(shifts) {
            if branch.tokens.start > self.kept {
                let shift = self.depth_before(self.kept) - old_depth;
                self.depths[branch.tokens.clone()].iter_mut().for_each(|depth| *depth += shift);
                self.depths.copy_within(branch.tokens.clone(), self.kept);
                self.tokens.copy_within(branch.tokens.clone(), self.kept);
                self.tokens[self.kept].flags |= Flags::LAYOUT;
            }
            self.kept += branch.tokens.len();
        }
        self.depths.truncate(self.kept);
    }
}
