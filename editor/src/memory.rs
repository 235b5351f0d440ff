//! Which deleted delimiters are remembered, and for how long.
//!
//! tylr drops a ghost when a tile typed elsewhere takes its match. Here the parser decides the same
//! thing by counting: a ghost stays while the text owes no more with it than without it.

use smalti_ast::Edit;
use smalti_language::Parse;
use smalti_lexer::{Bracket, TextRange, TextSize, TokenKind};

use crate::impose::{Debt, Imposed, impose};
use crate::spacing::same_gap;
use crate::tokens::{overlapping, within};

/// The most ghosts that are remembered. Each can cost a parse when an edit makes one redundant.
const MAX_GHOSTS: usize = 8;

/// A delimiter that was deleted, or is being deleted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Ghost {
    pub(crate) kind: TokenKind,
    /// What is left of a token that goes one character at a time. The ghost shows once it is empty.
    pub(crate) remnant: TextRange,
}

impl Ghost {
    pub(crate) fn offset(&self) -> TextSize {
        self.remnant.start()
    }

    /// The ghost after `edit`. Anything but deleting more of a remnant makes it a token of its own.
    fn moved(self, edit: &Edit) -> Option<Ghost> {
        let (start, end) = (self.remnant.start(), self.remnant.end());
        let is_touched = edit.range.intersect(self.remnant).is_some();
        (start == end || is_touched && edit.text.is_empty()).then(|| Ghost {
            remnant: TextRange::new(moved(start, edit), moved(end, edit)),
            ..self
        })
    }
}

/// Where `offset` is after `edit`. What is typed at a ghost goes before it.
pub(crate) fn moved(offset: TextSize, edit: &Edit) -> TextSize {
    match offset < edit.range.start() {
        true => offset,
        false => offset.max(edit.range.end()) - edit.range.len() + TextSize::of(&edit.text),
    }
}

/// The ghosts of one document, in order of place.
#[derive(Debug, Clone, Default)]
pub(crate) struct Memory {
    ghosts: Vec<Ghost>,
    /// The parse that has them. There is none while the plain parse has them too.
    pub(crate) imposed: Option<Imposed>,
}

/// What must be read of a text before an edit changes it.
pub(crate) struct Before {
    struck: Vec<Ghost>,
    debt: Debt,
}

impl Memory {
    pub(crate) fn shown(&self) -> impl Iterator<Item = Ghost> {
        self.ghosts.iter().copied().filter(|ghost| ghost.remnant.is_empty())
    }

    pub(crate) fn before(&self, plain: &Parse, edit: &Edit) -> Before {
        let seen = self.imposed.as_ref().map_or(plain, |imposed| &imposed.parse);
        Before { struck: struck(seen, edit), debt: Debt::of(plain, 0) }
    }

    /// Follows `edit`, which `plain` has had.
    pub(crate) fn update(&mut self, plain: &Parse, edit: &Edit, before: Before) {
        let written = TextRange::at(edit.range.start(), TextSize::of(&edit.text));
        let is_needed =
            |ghost: &Ghost| !ghost.remnant.is_empty() || Debt::of(plain, 0).grew_from(before.debt);
        let is_typed = |ghost: &Ghost| {
            !written.is_empty() && overlapping(plain, written).any(|token| token.kind == ghost.kind)
        };
        // A ghost at the cursor stays through states in which it would owe less elsewhere.
        let mut held = Vec::new();
        let old = std::mem::take(&mut self.ghosts);
        let (left, right) = old.split_at(old.partition_point(|g| g.offset() <= edit.range.start()));
        let new = before.struck.iter().filter(|ghost| is_needed(ghost));
        let room = MAX_GHOSTS.saturating_sub(old.len());
        let survivor = |ghost: &Ghost| {
            let after = ghost.moved(edit)?;
            let is_held = ghost.remnant.is_empty() && edit.range.contains_inclusive(ghost.offset());
            Some((after, is_held && before.struck.is_empty() && !is_typed(ghost)))
        };
        let all = left.iter().filter_map(survivor).chain(new.take(room).map(|&new| (new, false)));
        for (ghost, is_held) in all.chain(right.iter().filter_map(survivor)) {
            held.extend(is_held.then_some(ghost));
            self.ghosts.push(ghost);
        }
        self.ghosts.sort_by_key(Ghost::offset);
        self.settle(plain, written.end(), &held);
    }

    /// Forgets the ghost of `kind` at `offset`.
    pub(crate) fn forget(&mut self, plain: &Parse, kind: TokenKind, offset: TextSize) {
        self.remove(Ghost { kind, remnant: TextRange::empty(offset) });
        self.settle(plain, offset, &[]);
    }

    fn remove(&mut self, ghost: Ghost) {
        if let Some(index) = self.ghosts.iter().position(|known| *known == ghost) {
            self.ghosts.remove(index);
        }
    }

    /// Drops ghosts until all are of use. Those that are `held` stay even if they cost more.
    fn settle(&mut self, plain: &Parse, cursor: TextSize, held: &[Ghost]) {
        self.imposed = None;
        if Debt::of(plain, 0) == Debt::default() {
            self.ghosts.retain(|ghost| !ghost.remnant.is_empty());
        }
        loop {
            let shown: Vec<Ghost> = self.shown().collect();
            if has_all(plain, &shown) {
                return;
            }
            let useless = match impose(plain, &shown) {
                Err(orphan) => orphan,
                Ok(imposed) => match redundant(plain, &imposed, &shown, cursor, held) {
                    Some(index) => index,
                    None => return self.imposed = Some(imposed),
                },
            };
            self.remove(shown[useless]);
        }
    }
}

/// The ghost to drop, nearest to `cursor` first: one that keeps the token just typed from its place,
/// or one that makes the text owe more.
fn redundant(
    plain: &Parse,
    imposed: &Imposed,
    ghosts: &[Ghost],
    cursor: TextSize,
    held: &[Ghost],
) -> Option<usize> {
    let mut loose: Vec<usize> =
        (0..ghosts.len()).filter(|&at| !held.contains(&ghosts[at])).collect();
    loose.sort_by_key(|&at| u32::from(ghosts[at].offset()).abs_diff(cursor.into()));
    let stray = imposed.parse.cover().unmolded().iter().find(|token| token.end == cursor);
    let rival = stray.and_then(|stray| loose.iter().find(|&&at| ghosts[at].kind == stray.kind));
    let helps = |at: &&usize| {
        let others = [&ghosts[..**at], &ghosts[**at + 1..]].concat();
        loose.len() == 1
            || impose(plain, &others).is_ok_and(|without| imposed.debt.exceeds(without.debt))
    };
    let costly = || loose.iter().find(helps).or(loose.first());
    rival.or_else(|| imposed.debt.exceeds(Debt::of(plain, 0)).then(costly)?).copied()
}

/// Whether recovery put each of `ghosts` where it is remembered. It usually has, and then the
/// incremental parse is all that an edit costs.
fn has_all(plain: &Parse, ghosts: &[Ghost]) -> bool {
    let mut added = plain.cover().repairs().iter().flat_map(|repair| &repair.added);
    ghosts.iter().all(|ghost| {
        added.any(|token| {
            token.kind == ghost.kind && same_gap(plain.text(), token.start, ghost.offset())
        })
    })
}

/// The ghosts that `edit` may leave, at their places after it.
fn struck(parse: &Parse, edit: &Edit) -> Vec<Ghost> {
    let vocabulary = parse.language().parser().lexer().vocabulary();
    let range = edit.range;
    let tokens = within(parse.cover().tokens(), range);
    let (mut brackets, mut others) = (Vec::<TokenKind>::new(), Vec::new());
    for token in tokens.filter(|token| !range.is_empty() && vocabulary.is_literal(token.kind)) {
        if !range.contains_range(token.range()) {
            if edit.text.is_empty() && token.range().contains_range(range) {
                let remnant = TextRange::new(token.start, token.end - range.len());
                return vec![Ghost { kind: token.kind, remnant }];
            }
            continue;
        }
        match vocabulary.bracket(token.kind) {
            Some(Bracket::Closes(opener)) if brackets.last() == Some(&opener) => _ = brackets.pop(),
            Some(_) => brackets.push(token.kind),
            None if brackets.is_empty() => others.push(token.kind),
            None => {}
        }
    }
    // Where a long stretch goes, only its unmatched brackets are likely to be missed.
    let kinds = if brackets.is_empty() && others.len() <= 3 { others } else { brackets };
    let remnant = TextRange::empty(range.start() + TextSize::of(&edit.text));
    kinds.into_iter().map(|kind| Ghost { kind, remnant }).collect()
}
