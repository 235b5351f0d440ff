//! Writes the tokens that finish a cut text as its author would have, each closer under its opener.

use smalti_lexer::{Bracket, Flags, Token, TokenKind, is_line_break};

use super::scene::Scene;
use crate::lexeme::{Lexicon, is_word};
use crate::offsets::line_around;

pub(super) struct Closers<'a> {
    scene: &'a Scene<'a>,
    /// The text up to the end of its last token, and what follows that.
    body: &'a str,
    tail: &'a str,
    /// For each open bracket, outermost first, the line that its closer begins if it has one.
    lines: Vec<Option<String>>,
    /// Whether the author writes the semicolons that may be left out.
    writes_semicolons: bool,
    /// Whether the last token is one after which a list goes on.
    goes_on: bool,
}

impl Scene<'_> {
    /// An offset in the line on which the form begins that `tokens[opener]` belongs to. The `{` after
    /// a condition of several lines belongs to the first of them.
    pub(super) fn head_line(&self, tokens: &[Token], opener: usize) -> usize {
        let mut depth = 0_usize;
        let first = tokens[..=opener].iter().rfind(|token| {
            match self.assistant.vocabulary().bracket(token.kind) {
                Some(Bracket::Closes(_)) => depth += 1,
                Some(Bracket::Opens(_)) => depth = depth.saturating_sub(1),
                None => {}
            }
            token.is(Flags::LINE_START) && (depth == 0 || depth == 1 && self.closes(token.kind))
        });
        first.unwrap_or(&tokens[0]).start.into()
    }
}

impl<'a> Closers<'a> {
    pub(super) fn new(scene: &'a Scene<'a>, head: &'a str) -> Closers<'a> {
        let assistant = scene.assistant;
        let mut tokens = assistant.written_tokens(head);
        let end = tokens.iter().rposition(|token| !token.range().is_empty()).unwrap_or(0);
        let last = tokens[end];
        tokens.truncate(end + 1 + usize::from(last.kind == TokenKind::TEMPLATE_TEXT));
        let mut open = Vec::new();
        for (at, token) in tokens.iter().enumerate() {
            match assistant.vocabulary().bracket(token.kind) {
                Some(Bracket::Opens(_)) => open.push(at),
                Some(Bracket::Closes(_)) => _ = open.pop(),
                None => {}
            }
        }
        let (body, tail) = head.split_at(head[..last.end.into()].trim_end().len());
        let line = |at: usize| {
            let next = tokens.get(at + 1);
            let ends_line = next.map_or(tail.contains('\n'), |next| next.is(Flags::LINE_START));
            let line = || scene.head_line(&tokens, at).min(scene.text.len());
            (ends_line && !tokens[at].range().is_empty()).then(|| scene.new_line_under(line()))
        };
        let semicolon = assistant.table().semicolon();
        let writes_semicolons = tokens
            .windows(2)
            .any(|pair| Some(pair[0].kind) == semicolon && pair[1].is(Flags::LINE_START));
        let goes_on = assistant.is_separator(last.kind) || open.last() == Some(&end);
        let lines = open.into_iter().map(line).collect();
        Closers { scene, body, tail, lines, writes_semicolons, goes_on }
    }

    /// The ways to write `kinds` after the text, best first. The last asks the least of the language.
    pub(super) fn layouts(&self, kinds: &[TokenKind]) -> Vec<String> {
        let first = self.written(kinds, true, self.writes_semicolons);
        let mut layouts =
            vec![first, self.written(kinds, true, true), self.written(kinds, false, true)];
        layouts.dedup();
        layouts
    }

    fn written(&self, kinds: &[TokenKind], has_lines: bool, has_semicolons: bool) -> String {
        let assistant = self.scene.assistant;
        let (mut lines, mut added) = (self.lines.clone(), String::new());
        let mut before = self.body.rsplit(char::is_whitespace).next().unwrap_or("");
        for &kind in kinds {
            if Some(kind) == assistant.table().semicolon() && !has_semicolons {
                continue;
            }
            let text = self.spelling(kind);
            let line = match assistant.vocabulary().bracket(kind) {
                Some(Bracket::Opens(_)) => {
                    lines.push(None);
                    None
                }
                Some(Bracket::Closes(_)) => lines.pop().flatten().filter(|_| has_lines),
                None => None,
            };
            match line {
                Some(line) => added += &line,
                None if self.is_spaced(before, kind) => added.push(' '),
                None => {}
            }
            added += text;
            before = text;
        }
        self.joined(&added, has_lines)
    }

    fn is_spaced(&self, before: &str, kind: TokenKind) -> bool {
        let (scene, text) = (self.scene, self.spelling(kind));
        let tags = scene.assistant.parser().slips().tags.as_ref();
        let is_in_tag = |mark: &str| {
            tags.is_some_and(|it| [&it.close, &it.empty].iter().any(|it| it.contains(mark)))
        };
        let is_closing =
            scene.closes(kind) || scene.assistant.is_separator(kind) || text.is_empty();
        let opens = before.ends_with(|last| !is_word(last) && "([{.".contains(last));
        let is_tight = is_closing || is_in_tag(text) || !before.is_empty() && is_in_tag(before);
        !is_tight && (!opens || scene.assistant.would_fuse(before, text))
    }

    /// The brackets of a template have no text of their own, since its text holds their marks.
    fn spelling(&self, kind: TokenKind) -> &'a str {
        let quoted = &self.scene.assistant.parser().lexer().config().quoted;
        let template = quoted.iter().find_map(|it| Some((&it.close, &it.hole.as_ref()?.1)));
        match (kind, template) {
            (TokenKind::TEMPLATE_CLOSE, Some((close, _))) => close,
            (TokenKind::HOLE_CLOSE, Some((_, close))) => close,
            _ => self.scene.assistant.example(kind),
        }
    }

    /// The text with `added`, which goes on its last line up to its own first line break.
    fn joined(&self, added: &str, has_lines: bool) -> String {
        let Closers { body, tail, .. } = *self;
        let (inline, lines) = added.split_at(added.find(is_line_break).unwrap_or(added.len()));
        let last_line = line_around(tail, tail.len());
        if last_line.start == 0 && tail.trim().is_empty() {
            let inline = if tail.is_empty() { inline } else { inline.trim_start() };
            return [body, tail, inline, lines].concat();
        }
        let comments = tail.trim_end();
        if has_lines && !comments.is_empty() && !inline.is_empty() {
            let takes_line = self.scene.assistant.lex(&format!("{comments}{inline}")).is_empty();
            let gap = if takes_line {
                self.scene.new_line_under(self.scene.text.trim_end().len())
            } else {
                String::new()
            };
            return [body, comments, &gap, inline, lines, &tail[comments.len()..]].concat();
        }
        let kept = tail.trim_end_matches([' ', '\t']);
        let ended = kept.strip_suffix('\n').map(|kept| kept.trim_end_matches('\r'));
        let line_break = ended.map_or("", |ended| &kept[ended.len()..]);
        if self.goes_on && !inline.is_empty() && ended.is_some() {
            return [body, tail, inline.trim_start(), lines, line_break].concat();
        }
        match lines.is_empty() {
            true => [body, inline, tail].concat(),
            false => [body, inline, ended.unwrap_or(tail), lines, line_break].concat(),
        }
    }
}
