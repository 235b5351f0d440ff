//! Rust strings as literals and names of a language.

use smalti_lexer::{Quoted, Role, TokenKind};

use crate::grammar::{Dialect, Plays};

/// The kind of the token that is all of `text`.
fn sole_kind(dialect: &Dialect, text: &str) -> Option<TokenKind> {
    let tokens = dialect.lexer().tokenize(text);
    let whole = tokens.iter().find(|token| usize::from(token.range().len()) == text.len())?;
    (!text.is_empty() && whole.flaw().is_none()).then_some(whole.kind)
}

/// Whether `text` is one word. An escape could spell a keyword, so none is allowed.
pub(super) fn is_word(dialect: &Dialect, text: &str) -> bool {
    !text.contains('\\')
        && sole_kind(dialect, text).is_some_and(|kind| dialect.vocabulary().is_word(kind))
}

pub(super) fn is_keyword(dialect: &Dialect, text: &str) -> bool {
    let vocabulary = dialect.vocabulary();
    vocabulary.literal(text).is_some_and(|kind| vocabulary.role(kind) == Role::Keyword)
}

/// A string literal whose value is `text`, if the language has one. It may be a template.
pub(super) fn string(dialect: &Dialect, text: &str) -> Option<String> {
    let all = dialect.lexer().config().quoted.iter().filter(|quoted| !quoted.single);
    let mut forms: Vec<&Quoted> =
        all.filter(|quoted| quoted.kind == TokenKind::STRING || quoted.hole.is_some()).collect();
    forms.sort_by_key(|form| (!dialect.is_operand(form.kind), form.hole.is_some(), form.raw));
    forms.into_iter().find_map(|form| spelled(dialect, form, text))
}

/// A literal of one character, if the language has those.
pub(super) fn character(dialect: &Dialect, text: &str) -> Option<String> {
    let mut forms = dialect.lexer().config().quoted.iter().filter(|quoted| quoted.single);
    forms.find_map(|form| spelled(dialect, form, text))
}

fn spelled(dialect: &Dialect, form: &Quoted, text: &str) -> Option<String> {
    let marks = [Some(&*form.close), form.hole.as_ref().map(|(open, _)| &**open)];
    let marks: Vec<&str> = marks.into_iter().flatten().collect();
    let double = |text: String, mark: &&str| text.replace(mark, &mark.repeat(2));
    let inside = match (form.raw, form.doubled) {
        (false, _) => escaped(text, &marks),
        (true, true) => marks.iter().fold(text.into(), double),
        (true, false) => text.into(),
    };
    let literal = format!("{}{inside}{}", form.open, form.close);
    (sole_kind(dialect, &literal) == Some(form.kind)).then_some(literal)
}

/// `marks` are the closer, and then what opens a hole.
fn escaped(text: &str, marks: &[&str]) -> String {
    let mut out = String::with_capacity(text.len());
    for (at, letter) in text.char_indices() {
        let is_mark =
            marks[0].starts_with(letter) || marks.iter().any(|mark| text[at..].starts_with(mark));
        match letter {
            '\n' => out += "\\n",
            '\r' => out += "\\r",
            '\t' => out += "\\t",
            _ if letter == '\\' || is_mark => out.extend(['\\', letter]),
            _ if letter.is_control() || matches!(letter, '\u{2028}' | '\u{2029}' | '\u{feff}') => {
                out += &format!("\\u{:04x}", u32::from(letter));
            }
            _ => out.push(letter),
        }
    }
    out
}

/// The value of a string in a tag, which has character references and no escapes. `None` if a
/// reference is not known, or if it has a line break, whose meaning is up to the compiler.
pub(super) fn markup_value(dialect: &Dialect, string: &str) -> Option<String> {
    let inside = string.get(1..string.len() - 1).filter(|inside| !inside.contains(['\n', '\r']))?;
    let mut parts = inside.split('&');
    let mut value = String::from(parts.next()?);
    for part in parts {
        let is_name = |name: &str| {
            let name = name.strip_prefix('#').unwrap_or(name);
            !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphanumeric())
        };
        let (letter, rest) = match part.split_once(';') {
            Some((name, rest)) if is_name(name) => (referenced(dialect, name)?, rest),
            _ => ('&', part),
        };
        value.push(letter);
        value += rest;
    }
    Some(value)
}

/// The code that braces in markup hold, if they hold any.
pub(super) fn unbraced(dialect: &Dialect, braces: &str) -> Option<String> {
    let (open, close) = dialect.brackets(Plays::Embed)?;
    let inside = braces.strip_prefix(open)?.strip_suffix(close)?.trim_start();
    let tokens = dialect.lexer().tokenize(inside);
    let end = usize::from(tokens.iter().rfind(|token| !token.range().is_empty())?.end);
    // A comment at the end may need its line break.
    Some(if inside[end..].trim().is_empty() { &inside[..end] } else { inside }.into())
}

fn referenced(dialect: &Dialect, name: &str) -> Option<char> {
    let number = match (name.strip_prefix("#x"), name.strip_prefix('#')) {
        (Some(digits), _) => u32::from_str_radix(digits, 16),
        (_, Some(digits)) => digits.parse(),
        _ => {
            let references = &dialect.language.plan().references;
            return references.iter().find(|(known, _)| *known == name)?.1.chars().next();
        }
    };
    char::from_u32(number.ok()?)
}
