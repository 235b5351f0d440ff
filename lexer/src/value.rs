//! What a string or a number stands for.

use std::borrow::Cow;

use crate::{Flags, Lexer, Quoted, Token, TokenKind, quoted};

/// The value of a number.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Number<'a> {
    /// Its exact value, if it is written with no fraction and no exponent, and fits.
    pub integer: Option<i128>,
    /// The nearest float to it.
    pub float: f64,
    /// What follows its digits, such as `u8` or `ms`. It is empty if nothing does.
    pub suffix: &'a str,
}

impl Lexer {
    /// The characters that `token` of `text` stands for, if it is a sound string or a run of a
    /// template. Half of a surrogate pair, which no `str` can hold, becomes U+FFFD.
    #[doc(hidden)]
    pub fn string_value<'a>(&self, text: &'a str, token: &Token) -> Option<Cow<'a, str>> {
        let (form, inside) = self.inside(&text[token.range()], token)?;
        // A hook lexes by rules that the settings do not know.
        let is_plain = token.is(Flags::HOOKED) || !form.doubled && !inside.contains(['\\', '\r']);
        Some(match is_plain {
            true => inside.into(),
            false => String::from_utf16_lossy(&units(form, inside)).into(),
        })
    }

    /// The form of `token`, which is spelled `text`, and what lies between its delimiters.
    fn inside<'a>(&self, text: &'a str, token: &Token) -> Option<(&Quoted, &'a str)> {
        let forms = self.config.quoted.iter().filter(|it| it.kind == token.kind);
        let found = forms.filter(|_| token.flaw().is_none()).filter_map(|form| {
            let hole = form.hole.as_ref();
            let (rest, fence) = match token.is(Flags::CLOSES_HOLE) {
                true if token.is(Flags::AFTER_NAME) => (text, None),
                true => (text.strip_prefix(hole?.1.as_str())?, None),
                false => {
                    let prefix = &form.open.as_bytes()[..form.open.len() - 1];
                    let opens = text.starts_with(&*form.open)
                        || form.fence.is_some() && text.as_bytes().starts_with(prefix);
                    let (inside, fence) =
                        quoted::opening(form, text.as_bytes(), 0).filter(|_| opens)?;
                    (text.get(inside..)?, Some(fence))
                }
            };
            let inside = match (token.is(Flags::OPENS_HOLE), fence) {
                (true, _) => (rest.strip_suffix(hole?.0.as_str()))
                    .or_else(|| rest.strip_suffix(form.sigil.as_deref()?)),
                (false, Some(fence)) => {
                    rest.get(..rest.len().checked_sub(fence)?)?.strip_suffix(&*form.close)
                }
                (false, None) => (rest
                    .trim_end_matches(|it| Some(it) == form.fence.map(char::from)))
                .strip_suffix(&*form.close),
            };
            Some((form, inside?))
        });
        found.min_by_key(|(_, inside)| inside.len())
    }

    /// The value of `token` of `text`, if it is a sound number. A token of a pattern that begins with
    /// a number has that value, and the rest of it is the suffix.
    #[doc(hidden)]
    pub fn number_value<'a>(&self, text: &'a str, token: &Token) -> Option<Number<'a>> {
        let is_own =
            self.config.patterns.as_ref().is_some_and(|it| it.ends.contains(&Some(token.kind)));
        if token.flaw().is_some() || token.kind != TokenKind::NUMBER && !is_own {
            return None;
        }
        let (forms, text) = (&self.config.numbers, &text[token.range()]);
        let (sign, text) = text.strip_prefix('-').map_or((1, text), |rest| (-1, rest));
        let (length, is_whole) = crate::number::extent(forms, text);
        let (digits, suffix) = text.split_at(length);
        let digits = digits.replace(|it| Some(it) == forms.separator, "").to_ascii_lowercase();
        let is_octal = (forms.legacy_octal || forms.leading_zero_octal && suffix.is_empty())
            && is_whole
            && !digits.contains(['8', '9']);
        let (base, digits) = match digits.as_bytes() {
            [b'0', b'x', ..] => (16, &digits[2..]),
            [b'0', b'o', ..] => (8, &digits[2..]),
            [b'0', b'b', ..] => (2, &digits[2..]),
            [b'0', ..] if is_octal => (8, &digits[..]),
            _ => (10, &digits[..]),
        };
        let integer = i128::from_str_radix(digits, base).ok().filter(|_| is_whole);
        let float = match (base, integer) {
            (_, Some(integer)) => integer as f64,
            (10, _) => digits.parse().ok()?,
            _ => binary_float(digits, base)?,
        };
        let (integer, float) = (integer.map(|it| it * sign), float * sign as f64);
        Some(Number { integer, float, suffix })
    }
}

/// The value of `digits` in a `base` that is a power of two. They may have a fraction and a `p`.
fn binary_float(digits: &str, base: u32) -> Option<f64> {
    let (mantissa, power) = digits.split_once('p').unwrap_or((digits, "0"));
    let (bits, mut power) = (base.ilog2(), power.parse::<i32>().ok()?);
    let (mut value, mut in_fraction) = (0_u128, false);
    for digit in mantissa.chars() {
        match digit.to_digit(base) {
            None => in_fraction = true,
            Some(digit) if value.leading_zeros() >= bits => {
                value = value << bits | u128::from(digit);
                power = power.saturating_sub_unsigned(if in_fraction { bits } else { 0 });
            }
            // A digit that does not fit can only break a tie in rounding.
            Some(digit) => {
                value |= u128::from(digit != 0);
                power = power.saturating_add_unsigned(if in_fraction { 0 } else { bits });
            }
        }
    }
    Some(value as f64 * 2_f64.powi(power / 2) * 2_f64.powi(power - power / 2))
}

/// The UTF-16 units that `inside` stands for. Two escapes may be the halves of one character.
fn units(form: &Quoted, inside: &str) -> Vec<u16> {
    let (mut units, mut rest) = (Vec::with_capacity(inside.len()), inside);
    let marks = [Some(&form.close), form.hole.as_ref().map(|(open, _)| open)];
    while let Some(first) = rest.chars().next() {
        let mut doubled = marks.iter().flatten().filter(|_| form.doubled);
        let after = &rest[first.len_utf8()..];
        if let Some(mark) = doubled.find(|mark| rest.starts_with(&mark.repeat(2))) {
            units.extend(mark.encode_utf16());
            rest = &rest[2 * mark.len()..];
            continue;
        }
        let code;
        (code, rest) = match first {
            '\\' if !form.raw => escape(form, after),
            // A file means the same whatever its line ends are.
            '\r' => (Some('\n'.into()), after.strip_prefix('\n').unwrap_or(after)),
            _ => (Some(first.into()), after),
        };
        match code.map(|code| (code, char::from_u32(code))) {
            Some((_, Some(letter))) => units.extend(&*letter.encode_utf16(&mut [0; 2])),
            Some((code, None)) => units.push(u16::try_from(code).unwrap_or(0xfffd)),
            None => {}
        }
    }
    units
}

/// The code of the escape that `text` begins with after its backslash, and what follows it. An
/// escaped line break has no code.
fn escape<'a>(form: &Quoted, text: &'a str) -> (Option<u32>, &'a str) {
    let Some(letter) = text.chars().next() else { return (None, text) };
    let rest = &text[letter.len_utf8()..];
    let is_listed = form.escapes.as_ref().is_some_and(|all| all.contains(letter));
    let number = |digits: &str, base, rest| Some((u32::from_str_radix(digits, base).ok()?, rest));
    let hex = |count| rest.split_at_checked(count).and_then(|(it, rest)| number(it, 16, rest));
    let found = match letter {
        '\r' => return (None, rest.strip_prefix('\n').unwrap_or(rest)),
        _ if crate::is_line_break(letter) => return (None, rest),
        'x' => hex(2),
        'u' => match rest.strip_prefix('{').and_then(|rest| rest.split_once('}')) {
            Some((digits, rest)) => number(digits, 16, rest),
            None => hex(4),
        },
        'U' if is_listed => hex(8),
        '0'..='7' => {
            let most = if letter < '4' { 3 } else { 2 };
            let count = text.chars().take(most).take_while(|it| it.is_digit(8)).count();
            number(&text[..count], 8, &text[count..])
        }
        // Most languages take these three for the letters themselves.
        'a' | 'e' | 's' if !is_listed => None,
        _ => "abtnvfres".find(letter).map(|at| ([7, 8, 9, 10, 11, 12, 13, 27, 32][at], rest)),
    };
    found.map_or((Some(letter.into()), rest), |(code, rest)| (Some(code), rest))
}
