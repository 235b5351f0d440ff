//! Hides the uses of forms that no rule knows from the parser, each behind one token of grout.

use std::ops::Range;
use std::sync::Arc;

use smalti_lexer::{Flags, Token};
use smalti_opp::{Probe, SortId};

use super::{Action, Rule, definitions};
use crate::grammar::{Dialect, Masks, Plays};
use crate::matching::{Found, Matcher, Undecided};
use crate::origin::{Source, text_range};
use crate::parsed::Parsed;

pub(super) struct Masker<'a> {
    pub(super) dialect: &'a Arc<Dialect>,
    pub(super) rules: &'a [Rule],
}

/// A text's tokens with its foreign forms hidden.
pub(super) struct Masked {
    pub(super) tokens: Vec<Token>,
    /// The tokens as they were.
    pub(super) flat: Parsed,
    /// Each form, as the index of its rule and its match in `flat`.
    pub(super) forms: Vec<(usize, Found)>,
}

impl Masks for Masker<'_> {
    fn mask(&self, text: &str) -> Option<Vec<Token>> {
        self.hide(text).ok()?.map(|masked| masked.tokens)
    }
}

impl Masker<'_> {
    /// `None` if nothing in `text` needs hiding. Definitions that a template wrote do. An error
    /// has the index of the rule that ran out of tries.
    pub(super) fn hide(&self, text: &str) -> Result<Option<Masked>, (usize, Undecided)> {
        let is_live = |(_, rule): &(usize, &Rule)| rule.is_foreign && rule.pattern.may_match(text);
        let live: Vec<(usize, &Rule)> = self.rules.iter().enumerate().filter(is_live).collect();
        let defined = definitions::starts(text)
            .next()
            .and_then(|_| definitions::find(self.dialect, &Source::new("", text)).ok());
        let defined = defined.unwrap_or_default();
        if live.is_empty() && defined.is_empty() {
            return Ok(None);
        }
        let tokens =
            self.dialect.language.parser().preparse(&definitions::blanked(text, &defined, 'x')).0;
        let flat = Parsed::flat(self.dialect, tokens.iter().copied());
        let mut matchers: Vec<Matcher<'_>> =
            live.iter().map(|(_, rule)| Matcher::new(&rule.pattern.steps, &flat, text)).collect();
        let mut cursor = Cursor::new(self.dialect, &tokens);
        let (mut forms, mut defined, mut at) = (Vec::new(), defined.iter().peekable(), 0);
        while let Some(token) = flat.tokens.get(at) {
            if let Some(definition) =
                defined.next_if(|next| next.range.start <= token.range().start)
            {
                cursor.hide(definition.range.clone(), self.dialect.statement.into_iter());
            }
            let mut next = at + 1;
            for (matcher, &(index, rule)) in matchers.iter_mut().zip(&live) {
                let mut found = Vec::new();
                matcher.each_at(at, &mut found).map_err(|undecided| (index, undecided))?;
                if let Some(found) = found.pop()
                    && cursor.hide(flat.bytes(found.tokens.clone()), sorts(self.dialect, rule))
                {
                    next = found.tokens.end;
                    forms.push((index, found));
                    break;
                }
            }
            at = next;
        }
        cursor.new.extend(&tokens[cursor.read..]);
        Ok(Some(Masked { tokens: cursor.new, flat, forms }))
    }
}

/// The sorts that a use of `rule` may be of, likeliest first.
fn sorts<'a>(dialect: &Dialect, rule: &'a Rule) -> impl Iterator<Item = SortId> + use<'a> {
    let others = std::iter::once_with(|| match &rule.action {
        Action::Template(template) => template.0.other_sorts(),
        Action::Closure(_) => &[],
    });
    dialect.statement.into_iter().chain(dialect.expression).chain(others.flatten().copied())
}

/// Copies tokens, and knows what the parser would take next.
struct Cursor<'a> {
    dialect: &'a Dialect,
    /// `None` after a syntax error.
    probe: Option<Probe<'a>>,
    old: &'a [Token],
    read: usize,
    new: Vec<Token>,
}

impl<'a> Cursor<'a> {
    fn new(dialect: &'a Dialect, old: &'a [Token]) -> Cursor<'a> {
        Cursor { dialect, probe: Some(Probe::new(dialect.table())), old, read: 0, new: Vec::new() }
    }

    /// Hides `bytes` as the first of `sorts` that fits there. Gives false if none does.
    fn hide(&mut self, bytes: Range<usize>, sorts: impl Iterator<Item = SortId>) -> bool {
        let from =
            |offset: usize| self.old.partition_point(|token| usize::from(token.end) <= offset);
        let start = from(bytes.start).max(self.read);
        let mut end = self.old.partition_point(|token| usize::from(token.start) < bytes.end);
        // The parenthesis that closes a template literal goes with it, and a semicolon does not.
        end += usize::from(
            self.old[end].start == self.old[end].end && self.dialect.is_closer(self.old[end].kind),
        );
        let here = self.probe.take().and_then(|mut probe| {
            (probe.run(self.old, self.read..start) == start).then_some(probe)
        });
        self.new.extend(&self.old[self.read..start]);
        (self.read, self.probe) = (start, here);
        let flags = self.old[start].flags & (Flags::LAYOUT | Flags::AFTER_SEMICOLON);
        let grout = |sort: SortId| self.dialect.table().grammar().sorts[sort.index()].grout;
        let mut masks =
            sorts.filter_map(grout).map(|kind| Token::new(kind, text_range(bytes.clone()), flags));
        let Some((mask, probe)) = masks.find_map(|mask| Some((mask, self.after(mask, end)?)))
        else {
            return false;
        };
        self.new.push(mask);
        (self.read, self.probe) = (end, probe);
        true
    }

    /// The probe after `mask`, if that fits here and before the token `next`. Past a syntax error
    /// there is no probe, and a mask fits where a statement seems to begin.
    fn after(&self, mask: Token, next: usize) -> Option<Option<Probe<'a>>> {
        let Some(mut probe) = self.probe.clone() else {
            let ends = |last: &Token| {
                self.dialect.parts_statements(last.kind)
                    || self.dialect.closes(last.kind, Plays::Block)
            };
            return (mask.is(Flags::LINE_START) || self.new.last().is_none_or(ends))
                .then_some(None);
        };
        let fits = probe.run(&[mask, self.old[next]], 0..1) == 1
            && probe.clone().run(self.old, next..next + 1) > next;
        fits.then_some(Some(probe))
    }
}
