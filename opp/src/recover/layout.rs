//! How well brackets and indentation agree.

use smalti_lexer::{Bracket, Flags, TextSize, Token, TokenKind};

use super::cost::{DEDENTED, MID_LINE, MISALIGNED, UNMATCHED, UNTIDY};
use super::is_lexical;
use crate::Parser;

/// How far back the start of a token's line is looked for.
const MAX_LINE_HEAD: usize = 256;

/// The indentation of the line of the token at `start`.
pub(super) fn indent(text: &str, start: TextSize) -> u16 {
    let before = &text.as_bytes()[..start.into()];
    let before = &before[before.len().saturating_sub(MAX_LINE_HEAD)..];
    let line = before.iter().rposition(|byte| matches!(byte, b'\n' | b'\r')).map_or(0, |at| at + 1);
    let blanks = before[line..].iter().take_while(|byte| matches!(byte, b' ' | b'\t'));
    blanks.fold(0, |width, &blank| if blank == b' ' { width + 1 } else { width / 4 * 4 + 4 })
}

/// The side of a written bracket that `kind` is. A template's synthetic ones do not count.
#[inline]
pub(super) fn bracket(parser: &Parser, kind: TokenKind) -> Option<Bracket> {
    parser.lexer().vocabulary().bracket(kind).filter(|_| !is_lexical(kind))
}

/// Whether `kind` is a written closing bracket.
pub(super) fn closes(parser: &Parser, kind: TokenKind) -> bool {
    matches!(bracket(parser, kind), Some(Bracket::Closes(_)))
}

/// A bracket that is open.
#[derive(Debug, Clone, Copy)]
pub(super) struct Open {
    pub(super) closer: TokenKind,
    /// The indentation of its line.
    line: u16,
    /// That of the line on which its statement began, as far as brackets tell.
    pub(super) head: u16,
    /// That of the body around it. If that is less, the bracket may end a heading of several lines,
    /// as in `class A⏎ extends B {`.
    around: u16,
    /// That of the first line inside it.
    body: Option<u16>,
    ends_line: bool,
}

/// A closing bracket.
#[derive(Debug, Clone, Copy)]
pub(super) struct Close {
    pub(super) kind: TokenKind,
    /// The indentation of its line, if that line begins with a closer.
    pub(super) leads: Option<u16>,
}

impl Open {
    /// The cost of pairing it with `close`.
    pub(super) fn pair(&self, close: Close) -> f32 {
        match close.leads {
            _ if close.kind != self.closer => 2.0 * UNMATCHED,
            Some(indent) if indent == self.line || indent == self.head => 0.0,
            Some(_) if self.ends_line => MISALIGNED,
            None if !self.ends_line => 0.0,
            _ => UNTIDY,
        }
    }

    /// The cost of a line inside it that is no closer.
    fn line_cost(&self, indent: u16) -> f32 {
        match self.body {
            Some(body) if indent <= self.head && indent < body => DEDENTED,
            None if indent < self.head => DEDENTED,
            None if indent == self.head => UNTIDY,
            _ => 0.0,
        }
    }
}

/// The brackets that are open at some place, and what is known of the line there.
#[derive(Debug, Clone, Default)]
pub(super) struct Nest {
    pub(super) open: Vec<Open>,
    /// How many more are open outside those.
    pub(super) hidden: usize,
    /// How many templates are open.
    pub(super) templates: usize,
    line: u16,
    head: u16,
    leads: bool,
    after_opener: bool,
    /// Whether the last token surely ended a statement.
    after_end: bool,
    /// What the last ghost closers cost on top, if their line goes on after them.
    if_line_goes_on: f32,
    /// The indentation of the body that a ghost closer has just ended.
    ended_body: Option<u16>,
}

impl Nest {
    /// A copy of its innermost part.
    pub(super) fn innermost(&self) -> Nest {
        let cut = self.open.len().saturating_sub(32);
        Nest { open: self.open[cut..].to_vec(), hidden: self.hidden + cut, ..*self }
    }

    pub(super) fn depth(&self) -> usize {
        self.open.len() + self.hidden
    }

    /// Whether a next line at `indent` begins the body of a heading that took several lines.
    fn ends_heading(&self, indent: u16) -> bool {
        self.after_opener
            && self.open.last().is_some_and(|top| top.around < indent && indent <= top.head)
    }

    /// The cost of a next line at `indent` that is no closer.
    pub(super) fn line_cost(&self, indent: u16) -> f32 {
        let top = self.open.last().filter(|_| !self.ends_heading(indent));
        top.map_or(0.0, |top| top.line_cost(indent))
    }

    /// Moves over `token`, and gives the cost of its layout.
    #[inline(always)]
    pub(super) fn step(&mut self, parser: &Parser, text: &str, token: &Token) -> f32 {
        let is_plain = !token.is(Flags::LINE_START)
            && parser.lexer().vocabulary().bracket(token.kind).is_none();
        if is_plain && !self.after_end {
            (self.after_opener, self.after_end) =
                (false, Some(token.kind) == parser.table().semicolon());
            return 0.0;
        }
        self.step_slowly(parser, text, token)
    }

    fn step_slowly(&mut self, parser: &Parser, text: &str, token: &Token) -> f32 {
        let side = bracket(parser, token.kind);
        let mut cost = 0.0;
        if !token.is(Flags::OWED | Flags::SYNTHETIC) {
            let owed = std::mem::take(&mut self.if_line_goes_on);
            cost = if token.is(Flags::LINE_START) || token.kind == TokenKind::END {
                0.0
            } else {
                owed
            };
        }
        if token.is(Flags::LINE_START) && token.kind != TokenKind::END {
            cost = self
                .begin_line(indent(text, token.start), matches!(side, Some(Bracket::Closes(_))));
        }
        if let Some(body) = self.ended_body.take()
            && token.is(Flags::LINE_START)
            && self.line >= body
        {
            cost += DEDENTED;
        }
        (self.after_opener, self.after_end) =
            (false, Some(token.kind) == parser.table().semicolon());
        match (side, token.kind) {
            (Some(Bracket::Opens(closer)), _) => {
                let around = self.open.last().map_or(Some(0), |outer| outer.body);
                self.open.push(Open {
                    closer,
                    around: around.unwrap_or(self.head),
                    line: self.line,
                    head: self.head,
                    body: None,
                    ends_line: false,
                });
                self.after_opener = true;
            }
            (Some(Bracket::Closes(_)), _) => cost += self.close(token),
            (_, TokenKind::TEMPLATE_OPEN) => self.templates += 1,
            (_, TokenKind::TEMPLATE_CLOSE) => self.templates = self.templates.saturating_sub(1),
            _ => {}
        }
        cost
    }

    fn begin_line(&mut self, indent: u16, with_closer: bool) -> f32 {
        (self.line, self.head, self.leads) = (indent, indent, with_closer);
        let ends_heading = self.ends_heading(indent);
        let Some(top) = self.open.last_mut() else {
            return if self.after_end && indent > 0 && !with_closer { UNTIDY } else { 0.0 };
        };
        top.ends_line |= self.after_opener;
        if with_closer {
            return 0.0;
        }
        if ends_heading {
            top.head = top.around;
        }
        let cost = top.line_cost(indent);
        // A body that has been left once is not left again by each further line.
        let body = top.body.filter(|_| cost == 0.0).unwrap_or(indent);
        top.body = Some(body);
        if self.after_end && indent > body { UNTIDY } else { cost }
    }

    fn close(&mut self, token: &Token) -> f32 {
        // One bracket astray costs once, and leaves the others paired as they were meant.
        if self.open.last().is_some_and(|top| top.closer != token.kind) {
            let fits = |open: &Open| {
                open.closer == token.kind
                    && (self.leads || open.line == self.line && !open.ends_line)
            };
            if !self.open.iter().rev().nth(1).is_some_and(fits) {
                return UNMATCHED;
            }
            self.open.pop();
            return UNMATCHED + self.close(token);
        }
        let Some(top) = self.open.pop() else {
            let known = self.hidden == 0;
            self.hidden = self.hidden.saturating_sub(1);
            return if known { UNMATCHED } else { 0.0 };
        };
        self.head = self.head.min(top.head);
        let is_ghost = token.is(Flags::OWED);
        self.after_end = is_ghost;
        let as_written =
            top.pair(Close { kind: token.kind, leads: self.leads.then_some(self.line) });
        if !is_ghost || token.is(Flags::LINE_START) {
            return as_written;
        }
        let on_own_line = top.pair(Close { kind: token.kind, leads: Some(top.line) });
        self.ended_body = top.body.filter(|&body| top.ends_line && body > top.head);
        self.if_line_goes_on += if as_written > on_own_line { MID_LINE } else { 0.0 };
        on_own_line
    }

    /// The closer `token` as the next [`Nest::step`] would see it.
    pub(super) fn as_close(&self, text: &str, token: &Token) -> Close {
        let leads = match token.is(Flags::LINE_START) {
            true => Some(indent(text, token.start)),
            false => self.leads.then_some(self.line),
        };
        Close { kind: token.kind, leads }
    }
}
