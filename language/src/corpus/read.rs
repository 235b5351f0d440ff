//! The text of a corpus file to its cases.

use smalti_ast::Diagnostic;
use text_size::{TextRange, TextSize};

use super::view::View;
use super::{Case, Corpus, FORMAT_VERSION};

/// One line, without its end.
#[derive(Clone, Copy, Default)]
struct Line<'a> {
    text: &'a str,
    start: usize,
    number: usize,
}

impl<'a> Line<'a> {
    fn end(self) -> usize {
        self.start + self.text.len()
    }

    fn is_blank(&self) -> bool {
        self.text.trim().is_empty()
    }

    /// If it is at least `width` of `mark`, a space and some words: how many marks, and the words.
    fn fence(self, mark: char, width: usize) -> Option<(usize, &'a str)> {
        let rest = self.text.trim_start_matches(mark);
        let (count, words) =
            (self.text.len() - rest.len(), rest.strip_prefix(char::is_whitespace)?.trim());
        (count >= width && !words.is_empty()).then_some((count, words))
    }

    fn error(self, message: impl Into<String>) -> Diagnostic {
        let offset = |at: usize| TextSize::try_from(at).unwrap_or_default();
        let start = offset(self.start);
        Diagnostic::error(
            "bad-corpus",
            TextRange::new(start, offset(self.end()).max(start)),
            message,
        )
    }
}

/// The first line of `text`, and what ends it.
pub(super) fn first_line(text: &str) -> (&str, &str) {
    let (line, rest) = text.split_at(text.find(['\n', '\r']).unwrap_or(text.len()));
    (line, ["\r\n", "\r", "\n"].into_iter().find(|end| rest.starts_with(end)).unwrap_or_default())
}

fn lines(text: &str) -> Vec<Line<'_>> {
    let (mut lines, mut start) = (Vec::new(), 0);
    while start < text.len() {
        let (line, end) = first_line(&text[start..]);
        lines.push(Line { text: line, start, number: lines.len() + 1 });
        start += line.len() + end.len();
    }
    lines
}

/// Takes the lines before the first at which `stops`, and gives them less any blank ones at the end.
fn take<'a, 'b>(rest: &mut &'a [Line<'b>], stops: impl Fn(Line<'b>) -> bool) -> &'a [Line<'b>] {
    let taken;
    (taken, *rest) = rest.split_at(rest.iter().position(|&line| stops(line)).unwrap_or(rest.len()));
    &taken[..taken.iter().rposition(|line| !line.is_blank()).map_or(0, |last| last + 1)]
}

fn join(lines: &[Line<'_>]) -> String {
    lines.iter().map(|line| line.text).collect::<Vec<_>>().join("\n")
}

pub(super) fn corpus(text: &str) -> Result<Corpus, Box<Diagnostic>> {
    let lines = lines(text);
    let mut rest = &lines[..];
    let language = header(take(&mut rest, |line| line.fence('=', 3).is_some()))?;
    let mut cases = Vec::new();
    while let Some(&title) = rest.split_off_first() {
        cases.push(case(title, &mut rest)?);
    }
    Ok(Corpus { text: text.into(), language, cases })
}

/// Checks the version, and gives the language.
fn header(lines: &[Line<'_>]) -> Result<Option<String>, Box<Diagnostic>> {
    let words = |line: &Line<'_>| line.text.trim_start_matches('\u{feff}').trim().to_owned();
    let mut lines =
        lines.iter().filter(|line| !words(line).is_empty() && !words(line).starts_with("//"));
    let first = lines.next().copied().unwrap_or_default();
    match words(&first).strip_prefix("smalti corpus ").map(str::parse::<u32>) {
        Some(Ok(1..=FORMAT_VERSION)) => {}
        Some(Ok(version @ 1..)) => {
            let message = format!(
                "this corpus is in format {version}, and this Smalti reads up to {FORMAT_VERSION}"
            );
            return Err(first.error(message).with_help("upgrade Smalti").into());
        }
        _ => {
            let error = first.error("a corpus file begins with its format version");
            return Err(error
                .with_help(format!("put `smalti corpus {FORMAT_VERSION}` first"))
                .into());
        }
    }
    let mut language = None;
    for line in lines {
        match words(line).strip_prefix("language ") {
            Some(name) if language.is_none() => {
                language = Some(name.trim().trim_matches('"').into())
            }
            _ => {
                let error = line.error("this line belongs to no case");
                return Err(error
                    .with_help("begin a case with `=== title`, or a comment with `//`")
                    .into());
            }
        }
    }
    Ok(language)
}

fn case(title: Line<'_>, rest: &mut &[Line<'_>]) -> Result<Case, Box<Diagnostic>> {
    let (fence, words) = title.fence('=', 3).unwrap_or_default();
    let is_fence =
        |width| move |line: Line<'_>| line.fence('=', width).or(line.fence('-', width)).is_some();
    let input = take(rest, is_fence(fence));
    let start = input.last().unwrap_or(&title).end();
    let (mut sections, mut end) = (Vec::new(), start);
    while let Some(&heading) = rest.first()
        && let Some((_, name)) = heading.fence('-', 3)
    {
        let view = View::ALL.into_iter().find(|view| view.name() == name).ok_or_else(|| {
            heading.error(format!("there is no section `{name}`")).with_help(format!(
                "sections are {}; if this line is input, give the title and the sections more `=` and `-` than it has",
                View::ALL.map(View::name).join(", ")
            ))
        })?;
        *rest = &rest[1..];
        let body = take(rest, is_fence(3));
        end = body.last().unwrap_or(&heading).end();
        sections.push((view, join(body)));
    }
    let (line, input) = (title.number, join(input));
    Ok(Case { title: words.into(), line, fence, input, sections, expectation: start..end })
}
