//! A pattern, compiled to what the matcher does in turn.

use smalti_lexer::{Role, TokenKind};

use crate::Error;
use crate::grammar::{Dialect, Kind, Plays};
use crate::origin::text_range;
use crate::syntax::{Body, Hole, Part, Quoted};

/// The most holes in one pattern. The matcher recurses at each.
const MAX_HOLES: usize = 200;

#[derive(Debug)]
pub(crate) enum Step {
    Token(TokenKind, Box<str>),
    /// A place where the code may end a statement, with a semicolon or without.
    Pause,
    /// A place where the code may have a trailing comma.
    Comma,
    /// A place where the code may have plain text that is only a line break and indentation.
    Blank,
    One(Single),
    Many(Box<List>),
}

#[derive(Debug)]
pub(crate) struct Single {
    pub(crate) slot: usize,
    pub(crate) kind: Option<Kind>,
    /// Whether a semicolon follows it between parentheses. Its node may end with that one, as the
    /// declaration in `for (${i}; …)` does in some languages.
    pub(crate) may_own_semicolon: bool,
}

#[derive(Debug)]
pub(crate) struct List {
    /// What each item must match.
    pub(crate) item: Vec<Step>,
    /// The slots that get a value for each item.
    pub(crate) slots: Vec<usize>,
    /// Whether a comma comes before or after the items, if there are any.
    pub(crate) comma_before: bool,
    pub(crate) comma_after: bool,
    /// Whether it is in braces or in no brackets.
    pub(crate) may_hold_statements: bool,
}

#[derive(Debug)]
pub(crate) struct Slot {
    pub(crate) name: Box<str>,
    /// How many lists deep its value is.
    pub(crate) depth: usize,
    /// How many of those are repeated quotes.
    pub(crate) repeats: usize,
}

#[derive(Debug)]
pub(crate) struct Steps {
    pub(crate) steps: Vec<Step>,
    pub(crate) slots: Vec<Slot>,
    /// The kinds that have several spellings, or that may be missing.
    unsure: Vec<TokenKind>,
}

impl Steps {
    pub(crate) fn new(quoted: &Quoted) -> Result<Steps, Error> {
        let fail =
            |range, message: String| quoted.source.error("bad-quote", text_range(range), message);
        let dialect = &quoted.dialect;
        let phrases = dialect.vocabulary().with_role(Role::Phrase);
        let texts = dialect.vocabulary().kinds().filter(|&kind| dialect.is_text(kind));
        let unsure = phrases.iter().chain(texts).chain(dialect.semicolon).collect();
        let mut steps = Steps { steps: Vec::new(), slots: Vec::new(), unsure };
        for (count, (hole, repeats)) in quoted.body.holes().into_iter().enumerate() {
            let (name, depth) = (hole.name.clone(), repeats + usize::from(hole.is_list));
            let known = steps.slot(&name).map(|slot| steps.slots[slot].depth);
            if count == MAX_HOLES {
                let message = format!("a pattern has at most {MAX_HOLES} holes");
                return Err(fail(hole.range.clone(), message));
            } else if known.is_some_and(|known| known != depth) {
                let message = format!("`{name}` is a list in one place and not in another");
                return Err(fail(hole.range.clone(), message));
            } else if known.is_none() || &*name == "_" {
                steps.slots.push(Slot { name, depth, repeats });
            }
        }
        if quoted.body.parts.is_empty() {
            return Err(fail(quoted.body.range.clone(), "the pattern is empty".into()));
        }
        steps.steps = steps.compile(quoted, &quoted.body, &mut 0);
        Ok(steps)
    }

    /// `${_}` matches anything each time, and has no value.
    pub(crate) fn slot(&self, name: &str) -> Option<usize> {
        self.slots.iter().position(|slot| &*slot.name == name && name != "_")
    }

    /// What takes one node for `hole`. `blanks` counts the `${_}` before it.
    fn single(&self, hole: &Hole, blanks: &mut usize) -> Single {
        let slot = self.slot(&hole.name).unwrap_or_else(|| {
            let mut unnamed = (0..self.slots.len()).filter(|&slot| &*self.slots[slot].name == "_");
            *blanks += 1;
            unnamed.nth(*blanks - 1).unwrap_or_default()
        });
        Single { slot, kind: hole.kind.clone(), may_own_semicolon: false }
    }

    fn compile(&self, quoted: &Quoted, body: &Body, blanks: &mut usize) -> Vec<Step> {
        let (dialect, text) = (&*quoted.dialect, &*quoted.source.text);
        let is_blank = |part: &Part| {
            part.kind().is_some_and(|kind| is_layout(dialect, kind, &text[part.range()]))
        };
        let (mut steps, mut open, mut end) = (Vec::new(), Vec::new(), body.range.start);
        let mut parts = body.parts.iter().filter(|part| !is_blank(part)).peekable();
        while let Some(part) = parts.next() {
            let gap = &text[std::mem::replace(&mut end, part.range().end)..part.range().start];
            add_leeway(dialect, &mut steps, part, gap);
            match part {
                Part::Token(token) => {
                    open.truncate(open.len() - usize::from(dialect.is_closer(token.kind)));
                    open.extend(Some(token.kind).filter(|&kind| dialect.is_opener(kind)));
                    steps.push(Step::Token(token.kind, text[token.range()].into()));
                }
                Part::Quote(range) => steps.extend(tokens_of(dialect, &text[range.clone()])),
                Part::Hole(hole) if hole.is_list => {
                    let mut list = self.list(quoted, hole, blanks);
                    list.may_hold_statements =
                        open.last().is_none_or(|&kind| dialect.plays(kind, Plays::Block));
                    list.comma_before = steps.pop_if(|last| is_comma(dialect, last)).is_some();
                    let is_more =
                        |next: &Part| !next.kind().is_some_and(|kind| dialect.is_closer(kind));
                    let may_take = !list.comma_before && parts.clone().nth(1).is_some_and(is_more);
                    let takes = |next: &&Part| {
                        may_take && next.kind().is_some_and(|kind| Some(kind) == dialect.comma)
                    };
                    list.comma_after = parts.next_if(takes).is_some();
                    steps.push(Step::Many(list.into()));
                }
                Part::Hole(hole) => {
                    let next = parts.peek().and_then(|next| next.kind());
                    let may_own_semicolon = next
                        .is_some_and(|kind| Some(kind) == dialect.semicolon)
                        && open.last().is_some_and(|&kind| dialect.opens_list(kind));
                    steps.push(Step::One(Single { may_own_semicolon, ..self.single(hole, blanks) }))
                }
            }
        }
        steps
    }

    fn list(&self, quoted: &Quoted, hole: &Hole, blanks: &mut usize) -> List {
        let item = match &hole.repeated {
            Some(body) => self.compile(quoted, body, blanks),
            None => vec![Step::One(self.single(hole, blanks))],
        };
        let slots = item.iter().flat_map(|step| match step {
            Step::One(single) => std::slice::from_ref(&single.slot),
            Step::Many(inner) => &inner.slots,
            _ => &[],
        });
        let mut slots: Vec<usize> = slots.copied().collect();
        slots.sort_unstable();
        slots.dedup();
        List { item, slots, comma_before: false, comma_after: false, may_hold_statements: false }
    }

    pub(crate) fn starts_with_list(&self) -> bool {
        matches!(self.steps.first(), Some(Step::Many(_)))
    }

    /// The token that every match starts with.
    pub(crate) fn first_token(&self) -> Option<&str> {
        if let Some(Step::Token(_, text)) = self.steps.first() { Some(text) } else { None }
    }

    /// The texts that every match has, longest first.
    pub(crate) fn needles(&self) -> Vec<&str> {
        let texts = self.steps.iter().filter_map(|step| match step {
            Step::Token(kind, text) if !self.unsure.contains(kind) => Some(text.trim()),
            _ => None,
        });
        let mut texts: Vec<&str> = texts.collect();
        texts.sort_by_key(|text| (std::cmp::Reverse(text.len()), *text));
        texts.dedup();
        texts
    }
}

/// The steps for text that has no holes of this quote.
fn tokens_of(dialect: &Dialect, text: &str) -> impl Iterator<Item = Step> {
    let tokens = dialect.lexer().tokenize(text).into_iter().filter(|token| token.start < token.end);
    tokens.map(|token| Step::Token(token.kind, text[token.range()].into()))
}

fn is_comma(dialect: &Dialect, step: &Step) -> bool {
    matches!(step, Step::Token(kind, _) if Some(*kind) == dialect.comma)
}

/// Whether a token is plain text that only lays out the tags around it.
pub(super) fn is_layout(dialect: &Dialect, kind: TokenKind, text: &str) -> bool {
    dialect.is_text(kind) && text.trim().is_empty() && text.contains(['\n', '\r'])
}

/// Adds the steps for what the code may have before `part`, though the pattern has only `gap`.
fn add_leeway(dialect: &Dialect, steps: &mut Vec<Step>, part: &Part, gap: &str) {
    let is =
        |test: fn(&Dialect, TokenKind) -> bool| part.kind().is_some_and(|kind| test(dialect, kind));
    let follows_comma = steps.last().is_some_and(|last| is_comma(dialect, last));
    if is(Dialect::is_closer) {
        // `[a, , ]` has a gap, which is not a trailing comma.
        let is_gap = |step: &Step| matches!(step, Step::Token(kind, _) if Some(*kind) == dialect.comma || dialect.is_opener(*kind));
        if follows_comma && !steps.iter().nth_back(1).is_some_and(is_gap) {
            steps.pop();
        }
        steps.extend([Step::Comma, Step::Pause]);
    } else if gap.contains(['\n', '\r'])
        && !follows_comma
        && !is(Dialect::is_separator)
        && !steps.is_empty()
    {
        steps.push(Step::Pause);
    }
    // A list takes such text as items, so that it keeps its layout.
    let is_in_markup = matches!(steps.last(), Some(Step::One(..)))
        || matches!(steps.last(), Some(Step::Token(kind, _)) if dialect.ends_tag(dialect.vocabulary().text(*kind)));
    if is_in_markup && dialect.has_text() && !matches!(part, Part::Hole(hole) if hole.is_list) {
        steps.push(Step::Blank);
    }
}
