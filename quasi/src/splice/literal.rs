//! Rust strings as literals and names of a language.

use smalti_lexer::{Quoted, TokenKind};

use crate::grammar::Dialect;

fn is_one_token(dialect: &Dialect, text: &str, is_wanted: impl Fn(TokenKind) -> bool) -> bool {
    matches!(dialect.lexer().tokenize(text)[..], [token, _]
        if usize::from(token.range().len()) == text.len() && token.flaw().is_none() && is_wanted(token.kind))
}

/// Whether `text` is one word. An escape could spell a keyword, so none is allowed.
pub(super) fn is_word(dialect: &Dialect, text: &str) -> bool {
    !text.contains('\\') && is_one_token(dialect, text, |kind| dialect.vocabulary().is_word(kind))
}

/// A string literal whose value is `text`, if the language has one.
pub(super) fn string(dialect: &Dialect, text: &str) -> Option<String> {
    let strings =
        dialect.lexer().config().quoted.iter().filter(|quoted| quoted.kind == TokenKind::STRING);
    let (raw, escaping): (Vec<&Quoted>, Vec<&Quoted>) = strings.partition(|quoted| quoted.raw);
    let mut literals = escaping.into_iter().chain(raw).map(|quoted| match quoted.raw {
        true => format!("{}{text}{}", quoted.open, quoted.close),
        false => format!("{}{}{}", quoted.open, escaped(text, &quoted.close), quoted.close),
    });
    literals.find(|literal| is_one_token(dialect, literal, |kind| kind == TokenKind::STRING))
}

fn escaped(text: &str, closer: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for letter in text.chars() {
        match letter {
            '\n' => out += "\\n",
            '\r' => out += "\\r",
            '\t' => out += "\\t",
            _ if letter == '\\' || closer.starts_with(letter) => out.extend(['\\', letter]),
            _ if letter.is_control() || matches!(letter, '\u{2028}' | '\u{2029}' | '\u{feff}') => {
                out += &format!("\\u{:04x}", u32::from(letter));
            }
            _ => out.push(letter),
        }
    }
    out
}
