//! Mending with no search, by the shortest way to finish each form. It makes every text a tree.

use smalti_lexer::{Flags, TextRange, Token, TokenKind};

use super::Run;
use super::splice::{Side, Splice, ghost};
use crate::table::{Action, StateId};
use crate::{Event, Repair, Table};

/// How many ghosts may make way for one token, when there is no search.
const MAX_GHOSTS: usize = 6;

impl Run<'_> {
    /// Makes way for the token at the cursor with a few ghosts, or else skips it.
    pub(super) fn mend_bluntly(&mut self) {
        let at = self.at;
        if at + 1 == self.tape.len() {
            return self.close_all();
        }
        let base = at.saturating_sub(1);
        let tokens: Vec<Token> = (base..at + 2).map(|index| self.tape.get(index)).collect();
        let mut splice =
            self.ghosts_for(&tokens, at - base).unwrap_or_else(|| Splice::skip(&tokens, at - base));
        splice.skipped.retain(|token| !token.range().is_empty());
        self.apply(base, splice, at);
        // The melder has not been wound back, so this token must not come up again.
        let count = self.floor - at + usize::from(self.floor > at);
        let tokens = self.tape.from(at);
        let taken = self.machine.run(
            self.parser.table(),
            &tokens[..count],
            (0, count),
            &mut self.cover.events,
        );
        self.at += taken;
        if taken < count {
            let dropped = self.tape.get(self.at);
            self.tape.replace(self.at..self.at + 1, &[]);
            self.mended = self.mended.max(self.at + 1) - 1;
            self.cover.unmolded.extend(Some(dropped).filter(|token| !token.range().is_empty()));
        }
    }

    fn ghosts_for(&self, tokens: &[Token], at: usize) -> Option<Splice> {
        let (table, start) = (self.parser.table(), self.machine.nearest(16));
        let (mut kinds, mut machine) = (Vec::new(), start.clone());
        while kinds.len() < MAX_GHOSTS && !tokens[at].is(Flags::OWED) {
            kinds.push(
                table.exits().forced(table, &machine).filter(|&kind| kind != TokenKind::END)?,
            );
            let splice = Splice::insert(self.parser, tokens, at, &kinds, Side::Trailing);
            machine.copy_from(&start);
            match machine.run(table, &splice.tokens, (0, splice.tokens.len()), &mut ()) {
                taken if taken == splice.tokens.len() => return Some(splice),
                taken if taken < kinds.len() => return None,
                _ => {}
            }
        }
        None
    }

    /// Finishes every open form at the end of the text. This writes events itself, so that no guard
    /// can stand in its way.
    fn close_all(&mut self) {
        let (table, last) = (self.parser.table(), self.tape.get(self.at));
        let place = TextRange::empty(
            self.at.checked_sub(1).map_or(last.start, |before| self.tape.get(before).end),
        );
        let (mut added, events) = (Vec::new(), &mut self.cover.events);
        loop {
            let top = &mut self.machine.top;
            while let Some((action, mut kind)) =
                table.exits().moves.first(top.state.index()).map(|step| step.label)
            {
                match (action, table.state(top.state).semicolon) {
                    (_, Some(mold))
                        if Some(kind) == table.semicolon
                            && last.is(Flags::AFTER_SEMICOLON)
                            && self.parser.inserts_semicolons() =>
                    {
                        events.push(Event::semicolon(mold));
                        top.state = table.mold(mold).target;
                        continue;
                    }
                    (Action::Enter(slot), _) => {
                        let Some((grout, own)) = table.grout_move(table.mold(slot).start) else {
                            break;
                        };
                        kind = own;
                        events.extend([Event::tile(table.mold_of(grout)), Event::close(slot)]);
                    }
                    _ => events.push(Event::tile(table.mold_of(action))),
                }
                added.extend(
                    (kind != TokenKind::END).then(|| ghost(self.parser, kind, place, Flags::NONE)),
                );
                top.state = table.target(action);
            }
            let Some(parent) = self.machine.outer.pop() else { break };
            events.push(Event::close(std::mem::replace(&mut self.machine.top, parent).slot));
        }
        let follows = self.follows_repair(self.at);
        self.tape.replace(self.at..self.at, &added);
        self.record(Repair { added, skipped: Vec::new() }, follows);
        self.at = self.tape.len();
    }
}

impl Table {
    /// The move from `start` that makes a whole term of grout. The row cannot tell: there the same
    /// kind may also lead into a slot with which a form begins.
    fn grout_move(&self, start: StateId) -> Option<(Action, TokenKind)> {
        let is_whole =
            |action: Action| matches!(action, Action::Shift(mold) if self.mold(mold).whole);
        let mut moves = self.detail(start).moves.iter().filter(|(action, _)| is_whole(*action));
        moves.find_map(|&(action, kinds)| {
            Some((action, kinds.iter().find(|&kind| self.grout_sort(kind).is_some())?))
        })
    }
}
