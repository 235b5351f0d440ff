//! One run of the melder over a text, mending each slip as it is met.

mod tape;

use smalti_lexer::{Flags, TextRange, Token, TokenKind};
use smalti_preparse::Survey;

use crate::melder::Machine;
use crate::table::{Action, StateId};
use crate::{Cover, Event, Parser, Repair, Table};
use tape::Tape;

pub(crate) struct Run<'a> {
    parser: &'a Parser,
    tape: Tape,
    cover: Cover,
}

impl<'a> Run<'a> {
    pub(crate) fn new(
        parser: &'a Parser,
        _text: &'a str,
        tokens: Vec<Token>,
        survey: &Survey,
    ) -> Run<'a> {
        let events = Vec::with_capacity(tokens.len() * 2);
        let cover = Cover { events, flawed: survey.flawed, ..Cover::default() };
        Run { parser, tape: Tape::new(tokens), cover }
    }

    pub(crate) fn finish(mut self) -> Cover {
        let table = self.parser.table();
        let mut machine = Machine::new(table);
        let mut at = 0;
        loop {
            let tokens = self.tape.from(at);
            at += machine.run(table, tokens, (0, tokens.len()), &mut self.cover.events);
            if at == self.tape.len() {
                break;
            }
            let token = self.tape.get(at);
            if token.kind == TokenKind::END {
                let end = if at == 0 { token.start } else { self.tape.get(at - 1).end };
                let kinds = close_all(table, &mut machine, &mut self.cover.events);
                let added: Vec<Token> = kinds
                    .into_iter()
                    .map(|kind| Token::new(kind, TextRange::empty(end), Flags::OWED))
                    .collect();
                self.tape.replace(at..at, &added);
                self.cover.repairs.push(Repair { added, skipped: Vec::new() });
                break;
            }
            self.tape.replace(at..at + 1, &[]);
            self.cover.unmolded.push(token);
            self.cover.repairs.push(Repair { added: Vec::new(), skipped: vec![token] });
        }
        Cover { tokens: self.tape.into_tokens(), ..self.cover }
    }
}

fn shortest(table: &Table, from: StateId) -> Vec<(Action, TokenKind)> {
    let mut seen = vec![(from, Vec::new())];
    let mut next = 0;
    while let Some((state, path)) = seen.get(next).cloned() {
        if table.state(state).whole {
            return path;
        }
        for (action, kinds) in &table.detail(state).moves {
            let target = table.target(*action);
            if seen.iter().all(|(known, _)| *known != target)
                && let Some(kind) = kinds.iter().next()
            {
                seen.push((target, [&path[..], &[(*action, kind)]].concat()));
            }
        }
        next += 1;
    }
    Vec::new()
}

fn close_all(table: &Table, machine: &mut Machine, events: &mut Vec<Event>) -> Vec<TokenKind> {
    let mut kinds = Vec::new();
    loop {
        for (action, kind) in shortest(table, machine.top.state) {
            kinds.push(kind);
            match action {
                Action::Shift(mold) => events.push(Event::tile(mold)),
                Action::Enter(mold) => {
                    let moves = &table.detail(table.mold(mold).start).moves;
                    for (action, set) in moves {
                        if let (Action::Shift(inner), true) = (action, set.contains(kind)) {
                            events.extend([Event::tile(*inner), Event::close(mold)]);
                            break;
                        }
                    }
                }
                _ => {}
            }
        }
        let Some(parent) = machine.outer.pop() else { break };
        events.push(Event::close(machine.top.slot));
        machine.top = parent;
    }
    kinds.pop();
    kinds
}
