//! Names with Unicode characters or escapes: the slow path beside the scanner's ASCII loop.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_while_m_n};
use nom::character::complete::hex_digit1;
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser};

use crate::Lexer;

/// The end of the name at `start`, which is `start` if there is none, and whether it is well formed.
pub(crate) fn scan(lexer: &Lexer, text: &str, start: usize) -> (usize, bool) {
    let (mut at, mut sound) = (start, true);
    while let Some(character) = text[at..].chars().next() {
        if character == '\\' && lexer.config.names.escapes && text[at + 1..].starts_with('u') {
            let (length, meant) = escape(&text[at..]);
            sound &= meant.is_some_and(|meant| allowed(lexer, meant, at == start));
            at += length;
        } else if allowed(lexer, character, at == start) {
            at += character.len_utf8();
        } else {
            break;
        }
    }
    (at, sound)
}

fn allowed(lexer: &Lexer, character: char, first: bool) -> bool {
    if character.is_ascii() {
        return lexer.dispatch.in_name[character as usize]
            && !(first && character.is_ascii_digit());
    }
    // Unicode's ID_Start holds these too; XID_Start drops them as unstable under normalization.
    let unstable = matches!(character, '\u{37a}' | '\u{e33}' | '\u{eb3}' | '\u{309b}' | '\u{309c}'
        | '\u{fc5e}'..='\u{fc63}' | '\u{fdfa}' | '\u{fdfb}' | '\u{fe70}'..='\u{fe74}'
        | '\u{fe76}'..='\u{fe7e}' | '\u{ff9e}' | '\u{ff9f}');
    let joiner = matches!(character, '\u{200c}' | '\u{200d}');
    unstable
        || unicode_ident::is_xid_start(character)
        || !first && (joiner || unicode_ident::is_xid_continue(character))
}

/// The length of the `\u` escape that `text` starts with, and the character it stands for.
fn escape(text: &str) -> (usize, Option<char>) {
    let four = take_while_m_n(4, 4, |digit: char| digit.is_ascii_hexdigit());
    let braced = delimited(tag("{"), hex_digit1, tag("}"));
    let parsed: IResult<&str, &str, ()> = preceded(tag("\\u"), alt((four, braced))).parse(text);
    match parsed {
        Ok((rest, digits)) => {
            (text.len() - rest.len(), u32::from_str_radix(digits, 16).ok().and_then(char::from_u32))
        }
        Err(_) => (2, None),
    }
}
