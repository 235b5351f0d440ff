//! Melds changed tokens in place, where the text has no slip before or after the edit.

use smalti_lexer::Token;

use super::Replaced;
use crate::trail::{EDITED_STRIDE, Mark, Trail};
use crate::{Event, Table};

impl Trail {
    /// Mends `events` after the change `changed` that gave `tokens`. Gives how they changed, and how
    /// many tokens were melded. If a token does not fit it gives `None`, and leaves `events` as they
    /// were and the trail true to them.
    pub(super) fn remeld(
        &mut self,
        table: &Table,
        tokens: &[Token],
        changed: Replaced,
        events: &mut Vec<Event>,
    ) -> Option<(Replaced, usize)> {
        let later = self.carry_over((changed.start, tokens.len() - changed.new_end), tokens.len());
        let (first, mut melded) = self.first_affected(table, tokens, events, later.checked_sub(1)?);
        let mut fresh = Vec::new();
        let Mark { mut at, event: start, mut machine, .. } = self.marks[first].clone();
        let (mut marks, mut next) = (Vec::new(), later);
        while at < tokens.len() {
            match self.marks.get(next) {
                Some(known) if known.at == at && known.machine == machine => break,
                Some(known) if known.at == at => next += 1,
                known => {
                    let count = known
                        .map_or(tokens.len(), |known| known.at)
                        .min(at + EDITED_STRIDE.max(machine.outer.len() / 2))
                        - at;
                    let mut mark = Mark::new(at, start + fresh.len(), &machine);
                    if mark.meld(table, &mut machine, (&tokens[at..], at, count), &mut fresh)
                        < count
                    {
                        return None;
                    }
                    marks.push(mark);
                    (at, melded) = (at + count, melded + count);
                }
            }
        }
        let old_end = self.marks.get(next).map_or(events.len(), |mark| mark.event);
        let whole = Replaced { start, old_end, new_end: start + fresh.len() };
        self.marks[next..].iter_mut().for_each(|mark| mark.event = whole.moved(mark.event));
        self.marks.splice(first..next, marks);
        let kept = changed.start.saturating_sub(self.marks[first].at);
        let part = Replaced::of_events(&events[whole.removed()], &fresh, kept);
        events.splice(part.after(start).removed(), fresh[part.added()].iter().copied());
        Some((part.after(start), melded))
    }

    /// The index of the first mark whose events are no longer right, which is `last` at most, and how
    /// many tokens it took to tell. A guard far before an edit may have looked at it, as one does that
    /// skips a group.
    fn first_affected(
        &mut self,
        table: &Table,
        tokens: &[Token],
        events: &[Event],
        last: usize,
    ) -> (usize, usize) {
        let (mut fresh, mut melded) = (Vec::new(), 0);
        for at in 0..last {
            let [mark, next, ..] = &mut self.marks[at..] else { break };
            if !mark.is_spoilt() {
                continue;
            }
            let mut again = Mark::new(mark.at, mark.event, &mark.machine);
            let (mut machine, stretch) =
                (mark.machine.clone(), (&tokens[mark.at..], mark.at, next.at - mark.at));
            fresh.clear();
            melded += again.meld(table, &mut machine, stretch, &mut fresh);
            if machine != next.machine || fresh != events[mark.event..next.event] {
                return (at, melded);
            }
            mark.sees = again.sees;
        }
        (last, melded)
    }
}
