//! Finds a quote's delimiters and holes.
//!
//! `${` is a hole only where the language's lexer is reading code, so strings, comments and the text
//! of template literals keep theirs. To ask the lexer, the text so far is lexed with each delimiter
//! and hole blanked to a bracket or a name of the same length.

use std::ops::Range;

use smalti_lexer::{Bracket, Flags, Token, TokenKind};

use super::{Body, Hole, Part, Style};
use crate::Error;
use crate::error::excerpt;
use crate::grammar::{Dialect, Kind};
use crate::origin::{Source, text_range};

/// How deep repeated quotes may nest.
const MAX_REPEATS: usize = 16;

/// Gives the hole at an offset, where holes hold expressions and a parser has found them.
pub(crate) type KnownHoles<'a> = &'a dyn Fn(usize) -> Option<Result<Hole, Error>>;

#[derive(Clone, Copy)]
pub(crate) struct Scanner<'a> {
    pub(crate) dialect: &'a Dialect,
    pub(crate) source: &'a Source,
    pub(crate) known: Option<KnownHoles<'a>>,
}

/// One body that is being scanned.
struct Progress {
    start: usize,
    /// The text from `start` on, with delimiters and holes blanked.
    blanked: String,
    holes: Vec<Hole>,
    /// The brackets that stand for the openers of inner quotes (1), and of their own holes (-1).
    inner: Vec<(usize, isize)>,
}

/// Whether what follows `before` is plain text with no delimiters, as between tags.
fn text_follows(dialect: &Dialect, before: &str) -> Option<Vec<Token>> {
    let mut tokens = dialect.lexer().tokenize(&format!("{before} x"));
    tokens.retain(|token| token.start < token.end);
    let last = tokens.pop().filter(|last| usize::from(last.end) == before.len() + 2)?;
    dialect.is_text(last.kind).then_some(tokens)
}

/// Whether what follows `before` is code, and if so, the tokens of `before`.
pub(crate) fn code_follows(dialect: &Dialect, before: &str) -> Option<Vec<Token>> {
    let mut tokens = dialect.lexer().tokenize(&format!("{before} x"));
    tokens.pop();
    let last = tokens.pop().filter(|last| usize::from(last.end) == before.len() + 2)?;
    let in_comment = tokens.iter().any(|token| token.kind == TokenKind::COMMENT);
    (usize::from(last.start) == before.len() + 1 && !in_comment).then_some(tokens)
}

impl Scanner<'_> {
    /// The whole source, with or without delimiters.
    pub(crate) fn whole(&self) -> Result<Body, Error> {
        let text = &*self.source.text;
        let body = self.quote(text.len() - text.trim_start().len(), 0)?;
        match text[body.end..].trim() {
            "" => Ok(body),
            // The source only begins with a quote, so it is a quote of that.
            _ => self.body(0, Style::Bare, 0),
        }
    }

    /// The quote at `start`. With no delimiter there, it runs to the end.
    pub(crate) fn quote(&self, start: usize, depth: usize) -> Result<Body, Error> {
        match Style::at(&self.source.text[start..]) {
            Style::Bare => self.body(start, Style::Bare, depth),
            style => self.body(start + 2, style, depth),
        }
    }

    fn body(&self, start: usize, style: Style, depth: usize) -> Result<Body, Error> {
        let text = &*self.source.text;
        let (blanked, holes, inner) = Default::default();
        let mut progress = Progress { start, blanked, holes, inner };
        loop {
            let at = start + progress.blanked.len();
            let is_notable = |rest: &str| {
                ["${", "\\<", "\\>", "\\{", "\\("].iter().any(|mark| rest.starts_with(mark))
                    || style != Style::Bare && rest.starts_with(style.closer())
            };
            let mut offsets = text[at..].char_indices().map(|(offset, _)| at + offset);
            let Some(mark) = offsets.find(|&offset| is_notable(&text[offset..])) else {
                if style != Style::Bare {
                    let message = format!("this quote has no `{}`", style.closer());
                    return Err(self.error(start - 2..start, message));
                }
                progress.blanked += &text[at..];
                return self.finish(progress, style);
            };
            progress.blanked += &text[at..mark];
            if !self.step(&mut progress, style, depth)? {
                return self.finish(progress, style);
            }
        }
    }

    /// Deals with the delimiter or hole that comes next. Gives false if it ends the body.
    fn step(&self, progress: &mut Progress, style: Style, depth: usize) -> Result<bool, Error> {
        let at = progress.start + progress.blanked.len();
        let rest = &self.source.text[at..];
        let in_text = text_follows(self.dialect, &progress.blanked);
        let blank = if in_text.is_some() { "{_}" } else { " _" };
        let Some(tokens) = in_text.or_else(|| code_follows(self.dialect, &progress.blanked)) else {
            // After a backslash, the next character is escaped.
            progress.blanked += &rest[..if rest.starts_with('\\') { 2 } else { 1 }];
            return Ok(true);
        };
        let open = self.open_brackets(&tokens);
        let weight = |opener: &Token| {
            let inner = progress.inner.iter().find(|(at, _)| *at == usize::from(opener.start));
            inner.map_or(0, |(_, weight)| *weight)
        };
        let level: isize = open.iter().map(weight).sum();
        let closes = style != Style::Bare && rest.starts_with(style.closer());
        if closes && (open.is_empty() || style == Style::Cover && level == 0) {
            return Ok(false);
        }
        let hole = match level {
            0 if rest.starts_with("${") => Some(self.hole(at, depth)?),
            1 if self.known.is_none() => self.reaching_hole(at, depth),
            _ => None,
        };
        if let Some(hole) = hole {
            progress.blanked += &stretched(blank, hole.range.len());
            progress.holes.push(hole);
            return Ok(true);
        }
        let (blank, weight) = match &rest.as_bytes()[..rest.len().min(2)] {
            b"${" => (" {", -1),
            b"\\{" => (" {", 1),
            b"\\<" | b"\\(" => (" (", 1),
            b"\\>" => (" )", 0),
            _ => (&rest[..1], 0),
        };
        progress.inner.push((progress.blanked.len() + 1, weight));
        progress.blanked += blank;
        Ok(true)
    }

    fn open_brackets(&self, tokens: &[Token]) -> Vec<Token> {
        let mut open = Vec::new();
        for token in tokens {
            if self.dialect.is_closer(token.kind) || token.is(Flags::CLOSES_HOLE) {
                open.pop();
            }
            if self.dialect.is_opener(token.kind) || token.is(Flags::OPENS_HOLE) {
                open.push(*token);
            }
        }
        open
    }

    /// `${${x}}` in an inner quote, whose own holes hold only names, is a hole of the outer one.
    fn reaching_hole(&self, start: usize, depth: usize) -> Option<Hole> {
        let text = &*self.source.text;
        let inner = text[start..]
            .strip_prefix("${")
            .map(str::trim_start)
            .filter(|it| it.starts_with("${"))?;
        let hole = self.hole(text.len() - inner.len(), depth).ok()?;
        let rest = text[hole.range.end..].trim_start().strip_prefix('}')?;
        Some(Hole { range: start..text.len() - rest.len(), ..hole })
    }

    fn hole(&self, start: usize, depth: usize) -> Result<Hole, Error> {
        let text = &*self.source.text;
        let offset = |rest: &str| text.len() - rest.len();
        let inside = text[start + 2..].trim_start();
        let (is_list, mut rest) = inside.strip_prefix("...").map_or((false, inside), |r| (true, r));
        rest = rest.trim_start();
        let (name, kind, repeated) = Default::default();
        let mut hole = Hole { range: start..start, name, kind, is_list, repeated };
        if is_list && Style::at(rest) != Style::Bare {
            if depth == MAX_REPEATS {
                let message = format!("repeated quotes nest at most {MAX_REPEATS} deep");
                return Err(self.error(start..start + 2, message));
            }
            let inner = self.quote(offset(rest), depth + 1)?;
            if inner.holes().is_empty() {
                let message = "a repeated quote needs a hole whose list says how often";
                return Err(self.error(offset(rest)..inner.end, message));
            }
            rest = text[inner.end..].trim_start();
            hole.repeated = Some(inner);
        } else if let Some(known) = self.known.and_then(|known| known(start)) {
            return known;
        } else {
            hole.name = word(&mut rest).into();
            if let Some(after) = rest.strip_prefix(':') {
                rest = after.trim_start();
                hole.kind = Some(self.kind(offset(rest), word(&mut rest))?);
            }
        }
        if !rest.starts_with('}') || hole.name.is_empty() && hole.repeated.is_none() {
            let end = offset(rest) + rest.chars().next().map_or(0, char::len_utf8);
            let error = self.error(start..end, "a hole holds one name");
            return Err(error.with_help("write `${x}`, `${x: Kind}` or `${...xs}`"));
        }
        hole.range.end = offset(rest) + 1;
        Ok(hole)
    }

    pub(crate) fn kind(&self, start: usize, name: &str) -> Result<Kind, Error> {
        Kind::named(self.dialect, name).ok_or_else(|| {
            let language = self.dialect.language.name();
            let message = format!("{language} has no node type, sort or token class `{name}`");
            let error =
                self.source.error("unknown-kind", text_range(start..start + name.len()), message);
            let likeness =
                |known: &str| strsim::jaro_winkler(&known.to_lowercase(), &name.to_lowercase());
            let nearest =
                Kind::names(self.dialect).filter(|known| known.starts_with(char::is_uppercase));
            let nearest = nearest.map(|known| (likeness(known), known));
            match nearest.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|(near, _)| *near > 0.85) {
                Some((_, nearest)) => error.with_help(format!("did you mean `{nearest}`?")),
                None => error,
            }
        })
    }

    fn finish(&self, progress: Progress, style: Style) -> Result<Body, Error> {
        let (text, start) = (&*self.source.text, progress.start);
        let stop = start + progress.blanked.len();
        let end = stop + style.closer().len();
        let (blanked, base, range) = match style {
            Style::Block => (format!("{{{}}}", progress.blanked), start - 1, start - 1..end),
            _ => {
                let from = stop - text[start..stop].trim_start().len();
                let range = from..from + text[from..stop].trim_end().len();
                (progress.blanked.clone(), start, range)
            }
        };
        let mut tokens = self.dialect.language.parser().preparse(&blanked).0;
        let mut carried = Flags::NONE;
        tokens.retain_mut(|token| {
            let (from, to) = (usize::from(token.start) + base, usize::from(token.end) + base);
            (token.start, token.end) = (text_range(from..to).start(), text_range(from..to).end());
            token.flags |= std::mem::take(&mut carried);
            carried = if from == to { token.flags & Flags::LAYOUT } else { Flags::NONE };
            from < to
        });
        self.check(&tokens)?;
        Ok(Body { style, range, end, parts: self.parts(&tokens, progress) })
    }

    /// Puts the holes back, and joins the tokens of each inner quote.
    fn parts(&self, tokens: &[Token], progress: Progress) -> Vec<Part> {
        let (mut holes, mut parts) = (progress.holes.into_iter().peekable(), Vec::new());
        let mut depth = 0;
        for token in tokens {
            let range = Range::<usize>::from(token.range());
            let opens = range.start.checked_sub(progress.start).map(|at| (at, 1));
            let opens = depth == 0 && opens.is_some_and(|at| progress.inner.contains(&at));
            match (holes.next_if(|hole| hole.range.contains(&range.start)), parts.last_mut()) {
                (Some(hole), _) => parts.push(Part::Hole(hole.into())),
                (_, Some(Part::Hole(hole))) if hole.range.contains(&range.start) => {}
                _ if opens => parts.push(Part::Quote(range.start - 1..range.end)),
                (_, Some(Part::Quote(quote))) if depth > 0 => quote.end = range.end,
                (_, Some(last)) if depth > 0 => {
                    let from = last.range().end;
                    parts.push(Part::Quote(from..range.end));
                }
                _ => parts.push(Part::Token(*token)),
            }
            if opens || depth > 0 {
                depth += i32::from(self.dialect.is_opener(token.kind));
                depth -= i32::from(self.dialect.is_closer(token.kind));
            }
        }
        parts
    }

    /// Refuses malformed tokens and brackets that do not pair up.
    fn check(&self, tokens: &[Token]) -> Result<(), Error> {
        let mut open: Vec<(&Token, Option<TokenKind>)> = Vec::new();
        let shown = |token: &Token| {
            let range = Range::<usize>::from(token.range());
            let is_inner = self.source.text[..range.start].ends_with('\\');
            let range = range.start - usize::from(is_inner)..range.end;
            (excerpt(&self.source.text[range.clone()]), range)
        };
        let fail = |token: &Token, problem: &str| {
            let (text, range) = shown(token);
            Err(self.error(range, format!("`{text}` {problem}")))
        };
        for token in tokens {
            if token.is(Flags::UNCLOSED) {
                return fail(token, "is not closed");
            }
            let bracket = self.dialect.vocabulary().bracket(token.kind);
            if matches!(bracket, Some(Bracket::Closes(_))) || token.is(Flags::CLOSES_HOLE) {
                match open.pop() {
                    None => return fail(token, "closes nothing"),
                    Some((opener, closer)) if closer != bracket.map(|_| token.kind) => {
                        return fail(opener, "is not closed");
                    }
                    Some(_) => {}
                }
            }
            match bracket {
                Some(Bracket::Opens(closer)) => open.push((token, Some(closer))),
                _ if token.is(Flags::OPENS_HOLE) => open.push((token, None)),
                _ => {}
            }
        }
        open.pop().map_or(Ok(()), |(opener, _)| fail(opener, "is not closed"))
    }

    fn error(&self, range: Range<usize>, message: impl Into<String>) -> Error {
        self.source.error("bad-quote", text_range(range), message)
    }
}

/// `blank` with spaces before its last character, so that it is `length` long.
fn stretched(blank: &str, length: usize) -> String {
    let (start, end) = blank.split_at(2);
    format!("{start:0$}{end}", length - end.len())
}

/// Takes a name, and the whitespace after it, off the front of `rest`.
fn word<'a>(rest: &mut &'a str) -> &'a str {
    let is_letter = |letter: char| letter.is_alphanumeric() || letter == '_';
    let after =
        if rest.starts_with(char::is_numeric) { *rest } else { rest.trim_start_matches(is_letter) };
    let word = &rest[..rest.len() - after.len()];
    *rest = after.trim_start();
    word
}
