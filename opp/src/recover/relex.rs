//! Candidates that add a delimiter to the text and lex it anew: where an unclosed string, regex,
//! template or hole ends, and where a template begins.

use smalti_lexer::{Bracket, Flags, Resume, TextRange, TextSize, Token, TokenKind, is_line_break};
use smol_str::SmolStr;

use super::cost;
use super::search::{AHEAD, Cause, Search};
use super::splice::{Splice, sift};

/// How many tokens before a slip a token's delimiter may have gone astray.
const NEAR: usize = 24;
/// How many places are tried for one delimiter.
const MAX_PLACES: usize = 120;
/// How many ghosts may finish the code in a hole.
const MAX_FORCED: usize = 6;
/// How many bytes after the delimiter are lexed for a trial, if templates change.
const TRIAL_BYTES: usize = 1200;

/// A delimiter that the text lacks.
#[derive(Clone)]
struct Patch {
    /// The token to lex anew from, which is outside any template.
    from: usize,
    offset: usize,
    text: SmolStr,
    /// The ghost that it becomes. Without one, the token that it ends is marked as unclosed.
    ghost: Option<TokenKind>,
}

impl Search<'_> {
    pub(super) fn relex(&mut self) {
        let mut patches = Vec::new();
        let near = self.floor.max(self.stuck.saturating_sub(NEAR))..=self.stuck;
        near.clone().rev().for_each(|at| self.closers(at, &mut patches));
        if self.cause != Cause::Layout {
            self.template_delimiters(*near.start(), &mut patches);
        }
        let mut before = None;
        for patch in patches {
            // On a very long line, a string's end also changes all that the search can see.
            let changes_rest = patch.ghost.is_some_and(|kind| kind != TokenKind::NAME)
                || self.next_line(&patch).is_none();
            let Some(splice) = self.relexed(&patch, changes_rest.then_some(TRIAL_BYTES)) else {
                continue;
            };
            let kept = &self.text[self.tokens[patch.from].start.into()..patch.offset];
            let lines = kept.matches('\n').take(2).count() as f32;
            let own = self.habits.weigh(cost::RELEX, self.relex_surprise(&splice))
                + cost::SWALLOWED_LINE * lines
                + self.spacing_cost(&patch)
                + self.spare_closer_cost(&patch, &splice);
            let earlier = self.best.take();
            self.best = earlier.as_ref().map(super::search::Best::stand_in);
            self.attempt(own, splice);
            match self.best.as_ref().is_some_and(|best| best.splice.is_relexed) {
                true if changes_rest => {
                    before = Some((patch, before.map_or(earlier, |(_, first)| first)))
                }
                true => before = None,
                false => self.best = earlier,
            }
        }
        // A trial saw only the start of what the winner does to the rest of the text.
        if let Some((patch, earlier)) = before {
            match self
                .relexed(&patch, Some(usize::MAX))
                .filter(|splice| self.closes_templates(splice))
            {
                Some(splice) => self.best.iter_mut().for_each(|best| best.splice = splice.clone()),
                None => self.best = earlier,
            }
        }
    }

    /// What the characters after `patch` say of it.
    fn spacing_cost(&self, patch: &Patch) -> f32 {
        let mut line =
            self.text[patch.offset..].chars().take(40).take_while(|&next| !is_line_break(next));
        match patch.ghost {
            // A division has a space after it more often than a regex has.
            Some(TokenKind::NAME) if line.nth(1) != Some(' ') => cost::UNCLOSED + 1.0,
            // Marks at the end of a line are code, not the end of a string.
            None if line.all(|next| ",;)]}{ ".contains(next)) => -1.0,
            _ => 0.0,
        }
    }

    /// A hole that is ended early leaves its own closer, if it has one, in the template's text.
    fn spare_closer_cost(&self, patch: &Patch, splice: &Splice) -> f32 {
        let is_spare = || {
            let mut depth = 1;
            let open = splice.tokens[..splice.edited].iter().rfind(|token| {
                depth += i32::from(token.kind == TokenKind::TEMPLATE_CLOSE);
                depth -= i32::from(token.kind == TokenKind::TEMPLATE_OPEN);
                depth == 0
            })?;
            let after = splice.tokens.get(splice.edited).filter(|token| is_text(token))?;
            let vocabulary = self.parser.lexer().vocabulary();
            let Bracket::Closes(opener) = vocabulary.bracket(vocabulary.literal(&patch.text)?)?
            else {
                return None;
            };
            let text = &self.text[TextRange::new(open.start, after.end)];
            let closers =
                text.matches(&*patch.text).count() + usize::from(after.is(Flags::OPENS_HOLE));
            Some(closers >= text.matches(vocabulary.text(opener)).count())
        };
        match patch.ghost == Some(TokenKind::HOLE_CLOSE) && is_spare() == Some(true) {
            true => cost::SPARE_CLOSER,
            false => 0.0,
        }
    }

    /// What finishes the code in the hole that is open before the token at `index`.
    fn rest_of_hole(&mut self, index: usize) -> Option<String> {
        let (mut kinds, mut machine) = (Vec::new(), self.machines[0].clone());
        while kinds.len() < MAX_FORCED {
            self.meld_ghosts(index, &kinds, &mut machine).then_some(())?;
            match self.table.exits().forced(self.table, &machine)? {
                TokenKind::HOLE_CLOSE => {
                    return kinds.iter().map(|&kind| self.parser.spelling(kind)).collect();
                }
                kind => kinds.push(kind),
            }
        }
        None
    }

    fn closes_templates(&self, splice: &Splice) -> bool {
        let unclosed =
            |token: &Token| token.kind == TokenKind::TEMPLATE_TEXT && token.is(Flags::UNCLOSED);
        self.cause == Cause::Flaw || !splice.tokens.iter().any(unclosed)
    }

    /// The surprise of the few tokens after the delimiter, against that of as many usual ones.
    fn relex_surprise(&self, splice: &Splice) -> f32 {
        let first = splice.edited.saturating_sub(2);
        let mut reader = self.reader(splice.at);
        let rest = self.tokens.iter().skip(splice.at.saturating_add(splice.removed));
        let signs = splice
            .tokens
            .iter()
            .chain(rest)
            .map(|token| reader.sign(self.parser, self.text, token));
        let signs = self.signs[splice.at..splice.at + 2].iter().copied().chain(signs);
        (self.habits.surprise(signs.skip(first).take(8)) - 12.0) * 0.5
    }

    /// The last token at or before `index` that is outside any template.
    fn outside(&self, index: usize) -> Option<usize> {
        let mut depth = self.nest_at(index).templates;
        let mut at = index;
        while depth > 0 {
            at = at.checked_sub(1)?;
            depth += usize::from(self.tokens[at].kind == TokenKind::TEMPLATE_CLOSE);
            depth -= usize::from(self.tokens[at].kind == TokenKind::TEMPLATE_OPEN);
        }
        (at >= self.floor).then_some(at)
    }

    /// The places inside the token at `index` where it might have been meant to end.
    fn closers(&self, index: usize, patches: &mut Vec<Patch>) {
        let (token, config) = (self.tokens[index], self.parser.lexer().config());
        let text = &self.text[token.range()];
        let on_line = |at: &usize| *at == index || !self.starts_line(*at);
        let flawed =
            (index..self.horizon).take_while(on_line).any(|at| self.tokens[at].is(Flags::UNCLOSED));
        let touches_slip =
            (1..=2).contains(&(self.stuck - index)) && !self.tokens[self.stuck].is(Flags::SPACED);
        let in_template = token.kind == TokenKind::TEMPLATE_TEXT;
        let quoted = config.quoted.iter().filter(|quoted| {
            quoted.kind == token.kind && (in_template || text.starts_with(&*quoted.open))
        });
        let (open, close) = match quoted.max_by_key(|quoted| quoted.open.len()) {
            Some(quoted) => (quoted.open.len(), quoted.close.as_str()),
            None if token.kind == TokenKind::REGEX => (1, "/"),
            None => return,
        };
        let is_suspect = flawed
            || touches_slip
            || text.contains(is_line_break)
            || in_template && self.cause == Cause::Stuck;
        let Some(from) = self.outside(index).filter(|_| is_suspect && !token.is(Flags::OWED))
        else {
            return;
        };
        let (start, ghost) =
            (usize::from(token.start), in_template.then_some(TokenKind::TEMPLATE_CLOSE));
        if token.kind == TokenKind::REGEX {
            patches.push(Patch {
                from,
                offset: start,
                text: self.parser.spelling(TokenKind::NAME).unwrap_or_default().into(),
                ghost: Some(TokenKind::NAME),
            });
        }
        // It ends before a mark that code has after an operand, or at the end of a line.
        let ends = |(at, next): &(usize, char)| {
            *at >= open
                && (is_line_break(*next)
                    || ",;:)]}.".contains(*next)
                    || *next == ' '
                        && text[at + 1..].starts_with(|mark| "+=!?:&|{}".contains(mark)))
        };
        let at_end = token.is(Flags::UNCLOSED).then_some(text.len()).filter(|_| in_template);
        let places =
            text.char_indices().filter(ends).map(|(at, _)| at).take(MAX_PLACES).chain(at_end);
        let first = patches.len();
        patches.extend(places.map(|at| Patch {
            from,
            offset: start + at,
            text: close.into(),
            ghost,
        }));
        // Among equals, a string keeps most of its text, and a template least.
        if !in_template {
            patches[first..].reverse();
        }
    }

    /// The gaps from `first` on where a template might begin, or a hole end.
    fn template_delimiters(&mut self, first: usize, patches: &mut Vec<Patch>) {
        let templates = self.parser.lexer().config().quoted.iter();
        let Some((quoted, (_, hole_close))) =
            templates.filter_map(|quoted| Some((quoted, quoted.hole.as_ref()?))).next()
        else {
            return;
        };
        let ahead = &self.text.as_bytes()[self.tokens[first].start.into()..];
        let ahead = &ahead[..ahead.len().min(4 * TRIAL_BYTES)];
        let has_closer =
            ahead.windows(quoted.close.len()).any(|bytes| bytes == quoted.close.as_bytes());
        for at in (first.max(1)..=self.stuck).rev() {
            let Some(from) = self
                .outside(at)
                .filter(|_| !is_text(&self.tokens[at]) && !is_text(&self.tokens[at - 1]))
            else {
                continue;
            };
            let offset = usize::from(self.tokens[at - 1].end);
            let mut add = |from, offset, text: &str, ghost| {
                patches.push(Patch { from, offset, text: text.into(), ghost: Some(ghost) });
            };
            if from < at {
                add(from, offset, hole_close, TokenKind::HOLE_CLOSE);
            }
            if from < at
                && (at == self.stuck || self.starts_line(at))
                && let Some(rest) = self.rest_of_hole(at)
            {
                add(
                    from,
                    offset,
                    &format!("{rest}{hole_close}{}", quoted.close),
                    TokenKind::TEMPLATE_CLOSE,
                );
            }
            let offset = offset + usize::from(self.text[offset..].starts_with(' '));
            let from = from.min(at - 1);
            if has_closer
                && self.ends_in_template
                && from >= self.floor
                && self.outside(from) == Some(from)
            {
                add(from, offset, &quoted.open, TokenKind::TEMPLATE_OPEN);
            }
        }
    }

    /// The first token after `patch` that begins a line outside any template.
    fn next_line(&self, patch: &Patch) -> Option<usize> {
        (patch.from + 1..self.tokens.len()).find(|&at| {
            usize::from(self.tokens[at].start) >= patch.offset
                && self.starts_line(at)
                && self.nest_at(at).templates == 0
        })
    }

    /// The tokens after `patch`. With `bytes`, they replace all that follow and reach about so far.
    /// Without, they replace those up to the next line.
    fn relexed(&mut self, patch: &Patch, bytes: Option<usize>) -> Option<Splice> {
        let start = usize::from(self.tokens[patch.from].start);
        let (removed, mut end) = match (bytes, self.next_line(patch)) {
            (Some(bytes), _) => {
                (usize::MAX, patch.offset.saturating_add(bytes).min(self.text.len()))
            }
            (None, Some(next)) => (next - patch.from, self.tokens[next].start.into()),
            (None, None) => return None,
        };
        while !self.text.is_char_boundary(end) {
            end += 1;
        }
        // A leading space keeps the lexer from taking the piece for the start of a file.
        let piece = [
            " ",
            self.text.get(start..patch.offset)?,
            &patch.text,
            self.text.get(patch.offset..end)?,
        ]
        .concat();
        let history = &self.tokens[patch.from.saturating_sub(NEAR)..patch.from];
        let mut tokens: Vec<Token> = history
            .iter()
            .map(|token| Token::new(token.kind, TextRange::default(), token.flags))
            .collect();
        self.parser.lexer().resume(&piece, &mut tokens, Resume { from: 1.into(), until: None });
        tokens.drain(..history.len());
        self.steps += tokens.len() + piece.len() / 16;
        tokens.first_mut()?.flags |= self.tokens[patch.from].flags & Flags::LAYOUT;
        let mut skipped = Vec::new();
        self.parser.preparser().run(self.parser.lexer().vocabulary(), &mut tokens);
        let marked = restore(&mut tokens, start, patch)?;
        let mark = tokens[marked];
        if sift(&mut tokens, &mut skipped) {
            if bytes != Some(usize::MAX)
                && skipped.iter().any(|token| usize::from(token.end) + 2 < end)
            {
                return None;
            }
            smalti_preparse::link(self.parser.lexer().vocabulary(), &mut tokens);
        }
        let edited = tokens
            .iter()
            .position(|token| (token.kind, token.range()) == (mark.kind, mark.range()))?
            + 1;
        match bytes {
            None => _ = tokens.pop(),
            Some(_) if end < self.text.len() => {
                tokens.truncate((edited + AHEAD).min(tokens.len().saturating_sub(8)).max(edited))
            }
            Some(_) => {}
        }
        Some(Splice { at: patch.from, removed, tokens, edited, skipped, is_relexed: true })
    }
}

fn is_text(token: &Token) -> bool {
    token.kind == TokenKind::TEMPLATE_TEXT
}

/// Gives tokens of the patched piece their places in the real text, and marks the one that stands
/// for the patch. Gives its index, or `None` if the patch did not become the delimiter it was meant as.
fn restore(tokens: &mut [Token], start: usize, patch: &Patch) -> Option<usize> {
    let first = patch.offset - start + 1;
    let last = first + patch.text.len();
    let marked = tokens.iter().position(|token| match patch.ghost {
        Some(TokenKind::TEMPLATE_CLOSE) | None => {
            usize::from(token.end) == last
                && usize::from(token.start) != first
                && patch.ghost.is_none_or(|kind| kind == token.kind)
        }
        Some(kind) => kind == token.kind && usize::from(token.start) == first,
    })?;
    tokens[marked].flags = match patch.ghost {
        Some(_) => tokens[marked].flags.without(Flags::SYNTHETIC) | Flags::OWED,
        None => tokens[marked].flags | Flags::UNCLOSED,
    };
    // One patch may finish a hole's code, the hole and its template.
    let is_patched = |token: &&mut Token| {
        usize::from(token.start) >= first && token.kind != TokenKind::HOLE_OPEN
    };
    for token in
        tokens[..marked].iter_mut().rev().take_while(is_patched).filter(|token| !is_text(token))
    {
        token.flags = token.flags.without(Flags::SYNTHETIC) | Flags::OWED;
    }
    let real = |offset: TextSize| {
        let offset = usize::from(offset);
        TextSize::new((start + first + offset - 1 - offset.clamp(first, last)) as u32)
    };
    tokens
        .iter_mut()
        .for_each(|token| (token.start, token.end) = (real(token.start), real(token.end)));
    Some(marked)
}
