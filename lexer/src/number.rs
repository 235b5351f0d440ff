//! Numbers. Letters and digits that stick to one are taken with it, and make it malformed.

use nom::branch::alt;
use nom::bytes::complete::{take_while, take_while1};
use nom::character::complete::{char, one_of, satisfy};
use nom::combinator::{cond, opt, recognize};
use nom::multi::many0_count;
use nom::{IResult, Parser};

use crate::lanes::DIGITS_END;
use crate::{Lexer, Numbers};

type Parsed<'a, T> = IResult<&'a str, T, ()>;

/// The end of the number at `start`, and whether it is well formed.
pub(crate) fn scan(lexer: &Lexer, text: &str, start: usize) -> (usize, bool) {
    let forms = &lexer.config.numbers;
    if forms.indexes && text[..start].ends_with('.') && !text[..start].ends_with("..") {
        let end = DIGITS_END.find(text.as_bytes(), start);
        if end > start && text[end..].starts_with('.') {
            return (end, true);
        }
    }
    if let Some(end) = plain_end(lexer, text.as_bytes(), start) {
        return (end, true);
    }
    let input = text[start..].strip_prefix('-').unwrap_or(&text[start..]);
    let padded = matches!(input.as_bytes(), [b'0', b'0'..=b'9' | b'_', ..]);
    let legacy = padded && forms.legacy_octal;
    let (length, whole) = extent(forms, input);
    let rest = &input[length..];
    let sticks = |next: char| match next.is_ascii() {
        true => lexer.dispatch.in_name[next as usize],
        false => unicode_ident::is_xid_continue(next),
    };
    let suffix = &rest[..rest.find(|next| !sticks(next)).unwrap_or(rest.len())];
    let known = |suffixes: &[smol_str::SmolStr]| suffixes.iter().any(|known| known == suffix);
    let suffixed = known(&forms.suffixes) || whole && known(&forms.integer_suffixes);
    let separated = || input[..input.len() - rest.len()].contains(|it| Some(it) == forms.separator);
    let is_bad_octal = || {
        let digits = &input[..input.len() - rest.len()];
        forms.leading_zero_octal && whole && suffix.is_empty() && digits.contains(['8', '9'])
    };
    let sound = match legacy {
        _ if padded && is_bad_octal() => false,
        true => suffix.is_empty() && !separated(),
        false => (suffix.is_empty() || suffixed) && !(padded && forms.no_leading_zero),
    };
    (text.len() - rest.len() + suffix.len(), sound)
}

/// The length of the number that `input` begins with, less any suffix, and whether it is an integer.
pub(crate) fn extent(forms: &Numbers, input: &str) -> (usize, bool) {
    let legacy = forms.legacy_octal && matches!(input.as_bytes(), [b'0', b'0'..=b'9' | b'_', ..]);
    let after_octal = input.trim_start_matches(|digit: char| digit.is_digit(8));
    let (rest, whole) = match legacy && !after_octal.starts_with(['8', '9']) {
        true => (after_octal, true),
        false => radix(forms, input).or_else(|_| decimal(forms, input)).unwrap_or((input, true)),
    };
    (input.len() - rest.len(), whole)
}

/// The end of a number like `12`, `0.5` or `0xff`. Most are, and need none of the parsers below.
fn plain_end(lexer: &Lexer, bytes: &[u8], start: usize) -> Option<usize> {
    let digits = |at| DIGITS_END.find(bytes, at);
    let end = match bytes[start..] {
        [b'0', b'x', first, ..] if lexer.config.numbers.hex && first.is_ascii_hexdigit() => {
            start + 2 + bytes[start + 2..].iter().take_while(|it| it.is_ascii_hexdigit()).count()
        }
        [b'0', b'0'..=b'9', ..] | [b'-', ..] => return None,
        _ => {
            let end = digits(start);
            let has_fraction = matches!(bytes[end..], [b'.', b'0'..=b'9', ..]);
            if has_fraction && !lexer.config.numbers.no_fraction { digits(end + 1) } else { end }
        }
    };
    lexer.dispatch.ends_integer[usize::from(*bytes.get(end)?)].then_some(end)
}

fn digits<'a>(forms: &Numbers, base: u32, input: &'a str) -> Parsed<'a, &'a str> {
    let run = || take_while1(move |digit: char| digit.is_digit(base));
    let is_separator = |next| Some(next) == forms.separator;
    if forms.separator_anywhere {
        let more = take_while(|next: char| next.is_digit(base) || is_separator(next));
        return recognize((run(), more)).parse(input);
    }
    recognize((run(), many0_count((satisfy(is_separator), run())))).parse(input)
}

fn exponent<'a>(forms: &Numbers, letters: &'static str, input: &'a str) -> Parsed<'a, &'a str> {
    recognize((one_of(letters), opt(one_of("+-")), |rest| digits(forms, 10, rest))).parse(input)
}

/// A number with a base prefix; the result says whether it is an integer.
fn radix<'a>(forms: &Numbers, input: &'a str) -> Parsed<'a, bool> {
    let (rest, (_, letter)) = (char('0'), one_of("xXoObB")).parse(input)?;
    let base = match letter.to_ascii_lowercase() {
        'x' if forms.hex => 16,
        'o' if forms.octal => 8,
        'b' if forms.binary => 2,
        _ => return Err(nom::Err::Error(())),
    };
    let loose = forms.separator_after_prefix || forms.separator_anywhere;
    let rest = rest.strip_prefix(|next| loose && Some(next) == forms.separator).unwrap_or(rest);
    let some = |rest| digits(forms, base, rest);
    if base == 16 && forms.hex_float {
        let mantissa = (opt(some), opt((char('.'), opt(some))));
        if let Ok((rest, _)) = (mantissa, |rest| exponent(forms, "pP", rest)).parse(rest) {
            return Ok((rest, false));
        }
    }
    some(rest).map(|(rest, _)| (rest, true))
}

/// A decimal number; the result says whether it is an integer.
fn decimal<'a>(forms: &Numbers, input: &'a str) -> Parsed<'a, bool> {
    let some = |rest| digits(forms, 10, rest);
    let (rest, _) = opt(some).parse(input)?;
    let goes_on = |next: char| next == '.' || next == '_' || unicode_ident::is_xid_start(next);
    let is_alone = !(forms.alone && rest.get(1..).is_some_and(|after| after.starts_with(goes_on)));
    let bare_dot = cond(forms.trailing_dot && is_alone, char('.')).map(|dot| dot.is_some());
    let fraction = alt(((char('.'), some).map(|_| true), bare_dot));
    let (rest, fraction) = opt(cond(!forms.no_fraction, fraction)).parse(rest)?;
    let power = cond(!forms.no_exponent, |rest| exponent(forms, "eE", rest));
    let (rest, power) = opt(power).parse(rest)?;
    Ok((rest, fraction.flatten() != Some(true) && power.flatten().is_none()))
}
