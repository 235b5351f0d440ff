//! Finds `macro \< pattern \> => \< template \>;` in the text of any language.

use std::ops::Range;
use std::sync::Arc;

use smalti_lexer::TokenKind;

use super::{Action, Rule};
use crate::grammar::{Dialect, Plays};
use crate::host::Replacement;
use crate::lines::with_line;
use crate::origin::{Maker, Source, Traced, text_range};
use crate::syntax::{Body, Part, Quoted, Scanner, Style, code_follows};
use crate::{Error, Template};

const KEYWORD: &str = "macro";
pub(super) const USAGE: &str = r"write `macro \< pattern \> => \< template \>;`";

pub(super) struct Definition {
    pub(super) range: Range<usize>,
    pattern: Body,
    template: Body,
}

/// Where the keyword stands before a quote, in code or not.
pub(super) fn starts(text: &str) -> impl Iterator<Item = usize> {
    memchr::memmem::find_iter(text.as_bytes(), KEYWORD).filter(|&at| {
        !text[..at].ends_with(|letter: char| letter.is_alphanumeric() || letter == '_')
            && Style::at(text[at + KEYWORD.len()..].trim_start()) != Style::Bare
    })
}

/// `text` with each of `found` as `first` and then spaces.
pub(super) fn blanked(text: &str, found: &[Definition], first: char) -> String {
    let (mut blanked, mut copied) = (String::with_capacity(text.len()), 0);
    for Definition { range, .. } in found {
        blanked += &text[std::mem::replace(&mut copied, range.end)..range.start];
        blanked.push(first);
        blanked.extend(std::iter::repeat_n(' ', range.len() - 1));
    }
    blanked + &text[copied..]
}

pub(super) fn find(dialect: &Dialect, source: &Source) -> Result<Vec<Definition>, Error> {
    let (text, mut found) = (&*source.text, Vec::<Definition>::new());
    let scanner = Scanner { dialect, source, known: None };
    for start in starts(text) {
        // What lies before the last definition cannot have left a string or comment open.
        let from = found.last().map_or(0, |last| last.range.end);
        let Some(before) = text.get(from..start).and_then(|before| code_follows(dialect, before))
        else {
            continue;
        };
        let opens = before.iter().filter(|token| &text[from..][token.range()] == "\\<").count();
        if opens > before.iter().filter(|token| &text[from..][token.range()] == "\\>").count() {
            continue;
        }
        let pattern = scanner.quote(next_token(dialect, text, start + KEYWORD.len()), 0)?;
        let arrow = next_token(dialect, text, pattern.end);
        let quote = text[arrow..].starts_with("=>").then(|| next_token(dialect, text, arrow + 2));
        let Some(quote) = quote.filter(|&quote| Style::at(&text[quote..]) != Style::Bare) else {
            let range = text_range(start..pattern.end);
            return Err(source
                .error("bad-macro", range, "this macro has no template")
                .with_help(USAGE));
        };
        let template = scanner.quote(quote, 0)?;
        let rest = text[template.end..].trim_start_matches([' ', '\t']).strip_prefix(';');
        let end = rest.map_or(template.end, |rest| text.len() - rest.len());
        found.push(Definition { range: start..end, pattern, template });
    }
    Ok(found)
}

/// The offset after the whitespace and comments at `at`.
fn next_token(dialect: &Dialect, text: &str, at: usize) -> usize {
    let rest = &text[at..];
    let lexed = rest.char_indices().filter(|&(_, letter)| matches!(letter, '\\' | '=' | ';'));
    let mut ends = lexed.map(|(offset, _)| offset).take(64);
    let is_trivia =
        |&end: &usize| code_follows(dialect, &rest[..end]).is_some_and(|tokens| tokens.is_empty());
    ends.find(is_trivia).map_or(at, |end| at + end)
}

/// The rules of `found`. A template with a slip is refused, unless it may be using a foreign form.
pub(super) fn rules(
    dialect: &Arc<Dialect>,
    source: &Arc<Source>,
    found: Vec<Definition>,
    known: &[Rule],
) -> Result<Vec<Rule>, Error> {
    let traced = Arc::new(Traced::of(source, Maker::Template));
    let (mut rules, mut flawed) = (Vec::new(), Vec::new());
    for Definition { pattern, template, .. } in found {
        let mut template = Quoted::new(dialect, &traced, source.clone(), template);
        let flaw = template.check(false).err();
        let template = Template(template.into());
        flawed.extend(flaw.map(|flaw| (flaw, template.clone())));
        rules.push(Rule::new(
            Quoted::new(dialect, &traced, source.clone(), pattern),
            Action::Template(template),
        )?);
    }
    let foreign = known.iter().chain(&rules).filter(|rule| rule.is_foreign);
    let words: Vec<&str> =
        foreign.filter_map(|rule| rule.pattern.steps.first_token()).chain([KEYWORD]).collect();
    match flawed.into_iter().find(|(_, template)| !mentions(&template.0.body, &source.text, &words))
    {
        Some((flaw, _)) => Err(flaw),
        None => Ok(rules),
    }
}

fn mentions(body: &Body, text: &str, words: &[&str]) -> bool {
    body.parts.iter().any(|part| match part {
        Part::Hole(hole) => {
            hole.repeated.as_ref().is_some_and(|inner| mentions(inner, text, words))
        }
        _ => words.contains(&&text[part.range()]),
    })
}

/// What removes `found`. A semicolon stays where the statements on both sides would join.
pub(super) fn removals(dialect: &Dialect, text: &str, found: &[Definition]) -> Vec<Replacement> {
    let tokens = dialect.lexer().tokenize(&blanked(text, found, ' '));
    let mut copied = 0;
    let removal = |Definition { range, .. }: &Definition| {
        let next = tokens.partition_point(|token| usize::from(token.start) < range.start);
        let would_join = matches!(tokens.get(next.wrapping_sub(1)..next.saturating_add(1)), Some([before, after])
            if !dialect.parts_statements(before.kind) && !dialect.closes(after.kind, Plays::Block)
                && after.kind != TokenKind::END
                && !dialect.vocabulary().is_word(after.kind) && dialect.ends_statements_at_lines());
        let mut bytes = if would_join { range.clone() } else { with_line(text, range.clone()) };
        bytes.start = bytes.start.max(std::mem::replace(&mut copied, bytes.end));
        Replacement::plain(bytes, Traced::plain(if would_join { ";" } else { "" }))
    };
    found.iter().map(removal).collect()
}
