//! What a text shows of its author's choices, so that new code can follow them.

use smalti_lexer::{Lexer, Quoted, TokenKind};

use crate::Indent;

/// The line end that most lines of `text` have.
pub fn line_end_of(text: &str) -> &'static str {
    let count = |wanted: u8| text.bytes().filter(|&byte| byte == wanted).count();
    let returns = count(b'\r');
    if returns == 0 {
        return "\n";
    }
    let pairs = text.matches("\r\n").count();
    let counts = [(returns - pairs, "\r"), (pairs, "\r\n"), (count(b'\n') - pairs, "\n")];
    counts.into_iter().max_by_key(|(count, _)| *count).map_or("\n", |(_, end)| end)
}

/// How many lines are read to learn a text's indentation.
const SAMPLE: usize = 2000;

/// The step by which lines of `text` most often go deeper than the one before, if any does.
pub fn indentation_of(text: &str) -> Option<Indent> {
    // Index 0 counts tabs. A step of one space is that of a block comment's stars.
    let (mut counts, mut above) = ([0_usize; 9], "");
    for line in text.split(['\n', '\r']).filter(|line| !line.trim().is_empty()).take(SAMPLE) {
        let own = &line[..line.len() - line.trim_start_matches([' ', '\t']).len()];
        match own.strip_prefix(std::mem::replace(&mut above, own)) {
            Some(step) if step.starts_with('\t') => counts[0] += 1,
            Some(step) if (2..counts.len()).contains(&step.len()) => counts[step.len()] += 1,
            _ => {}
        }
    }
    let (step, _) = (0..9).zip(counts).rev().filter(|it| it.1 > 0).max_by_key(|it| it.1)?;
    Some(if step == 0 { Indent::Tab(4) } else { Indent::Spaces(step) })
}

/// The kinds of string that differ only in their delimiter.
fn plain_strings(lexer: &Lexer) -> impl Iterator<Item = &Quoted> {
    lexer
        .config()
        .quoted
        .iter()
        .filter(|it| it.kind == TokenKind::STRING && !it.raw && it.open == it.close)
}

/// The delimiter that most of `strings` have, if there are any.
pub fn quote_of<'a, 's>(
    lexer: &'a Lexer,
    strings: impl Iterator<Item = &'s str> + Clone,
) -> Option<&'a str> {
    let count = |form: &'a Quoted| {
        (strings.clone().filter(|it| it.starts_with(&*form.open)).count(), &*form.open)
    };
    plain_strings(lexer).map(count).filter(|it| it.0 > 0).max_by_key(|it| it.0).map(|it| it.1)
}

/// The pieces of the string `text` between `quote`s, or else `text` itself if that would take more
/// escapes. In a tag a backslash is no escape.
pub fn requoted<'a>(lexer: &Lexer, text: &'a str, quote: &'a str, is_in_tag: bool) -> Vec<&'a str> {
    let own = plain_strings(lexer)
        .filter(|it| text.starts_with(&*it.open))
        .max_by_key(|it| it.open.len());
    let own = own.filter(|it| {
        it.open.len() == quote.len() && plain_strings(lexer).any(|it| it.open == quote)
    });
    let inside = own.and_then(|it| text[it.open.len()..].strip_suffix(&*it.close));
    let is_fit = |inside: &&str| !(inside.contains(quote) || is_in_tag && inside.contains('\\'));
    let Some((own, inside)) =
        own.filter(|it| it.open != quote && !it.doubled).zip(inside.filter(is_fit))
    else {
        return vec![text];
    };
    let (mut pieces, mut copied, mut letters) = (vec![quote], 0, inside.char_indices());
    while let Some((at, letter)) = letters.next() {
        if letter == '\\'
            && letters.next().is_some_and(|(next, _)| inside[next..].starts_with(&*own.close))
        {
            pieces.push(&inside[std::mem::replace(&mut copied, at + 1)..at]);
        }
    }
    pieces.extend([&inside[copied..], quote]);
    pieces
}
