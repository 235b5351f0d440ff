//! What is well formed in a regex, and in the escapes that strings share with it.

mod names;
mod ranges;

use names::GroupNames;

/// What follows the `x41`, `u0041` or `u{41}` that `escape` begins with.
pub(super) fn after_hex(escape: &str) -> Option<&str> {
    let fixed = || escape[1..].split_at_checked(if escape.starts_with('x') { 2 } else { 4 });
    let (digits, rest) = escape.strip_prefix("u{").map_or_else(fixed, |it| it.split_once('}'))?;
    (u32::from_str_radix(digits, 16).ok()? <= 0x10ffff && !digits.starts_with('+')).then_some(rest)
}

/// Flags, groups, names, quantifiers and ranges, and with `u` or `v` escapes too.
pub(super) fn check(text: &str) -> Result<(), &'static str> {
    let (mut rest, flags) = text[1..].rsplit_once('/').unwrap_or_default();
    if !flags.char_indices().all(|(at, it)| "dgimsuvy".contains(it) && !flags[..at].contains(it)) {
        return Err("unknown or repeated regex flag");
    }
    if flags.contains('u') && flags.contains('v') {
        return Err("a regex cannot have both `u` and `v`");
    }
    let (unicode, most_groups) = (flags.contains(['u', 'v']), rest.matches('(').count());
    let (mut groups, mut classes, mut can_repeat) = (Vec::new(), 0, false);
    let mut names = GroupNames::new(rest, unicode);
    while let Some(first) = rest.chars().next() {
        rest = &rest[first.len_utf8()..];
        let count = rest.trim_start_matches(|it: char| first == '{' && "0123456789,".contains(it));
        let is_count = first == '{' && count.starts_with('}') && !rest.starts_with([',', '}']);
        let is_quantifier = classes == 0 && (is_count || "*+?".contains(first));
        let could_repeat = can_repeat;
        can_repeat = classes > 0 || !is_quantifier && !"(|^$".contains(first);
        match first {
            _ if is_quantifier && !could_repeat => return Err("the regex has nothing to repeat"),
            _ if is_quantifier && is_count && counts_down(&rest[..rest.len() - count.len()]) => {
                return Err("the numbers of a count in the regex are out of order");
            }
            _ if is_quantifier => rest = after_question_mark(&count[is_count.into()..]),
            '\\' => {
                names.escape(rest)?;
                let after = after_escape(rest, unicode, classes > 0, most_groups);
                rest = after.ok_or("malformed escape in the regex")?;
            }
            '[' if classes == 0 || flags.contains('v') => {
                ranges::check(rest, unicode, flags.contains('v'))?;
                classes += 1;
            }
            '(' | ')' | '{' | '}' | '/' | '|' if classes > 0 && flags.contains('v') => {
                return Err("with the flag `v`, a class needs a `\\` before this character");
            }
            _ if classes > 0 => classes -= usize::from(first == ']'),
            '{' | '}' | ']' if unicode => return Err("a lone bracket in the regex needs a `\\`"),
            '(' if !is_known_group(rest) => return Err("unknown kind of group in the regex"),
            '(' => {
                let looks = &["?<=", "?<!", "?=", "?!"][..if unicode { 4 } else { 2 }];
                groups.push(!looks.iter().any(|look| rest.starts_with(look)));
                rest = after_question_mark(names.open(rest)?);
            }
            ')' => {
                can_repeat = groups.pop().ok_or("the regex closes a group that is not open")?;
                names.close();
            }
            '|' => names.alternative(),
            _ => {}
        }
    }
    if classes > 0 {
        return Err("the regex leaves a class open");
    }
    groups.is_empty().then_some(()).ok_or("the regex leaves a group open")?;
    names.finish()
}

/// Whether `count`, which stood between braces, is two numbers with the greater first.
fn counts_down(count: &str) -> bool {
    let number = |digits: &str| digits.parse::<f64>().ok();
    count
        .split_once(',')
        .and_then(|(low, high)| number(low).zip(number(high)))
        .is_some_and(|(low, high)| low > high)
}

/// `inside` follows a `(`.
fn is_known_group(inside: &str) -> bool {
    inside.strip_prefix('?').is_none_or(|kind| {
        let rest = kind.trim_start_matches(['i', 'm', 's', '-']);
        let flags = &kind[..kind.len() - rest.len()];
        let is_repeated = flags.char_indices().any(|(at, flag)| flags[..at].contains(flag));
        kind.starts_with(['=', '!', '<']) || rest.starts_with(':') && !is_repeated && flags != "-"
    })
}

fn after_question_mark(text: &str) -> &str {
    text.strip_prefix('?').unwrap_or(text)
}

fn after_escape(escape: &str, unicode: bool, in_class: bool, groups: usize) -> Option<&str> {
    let (first, rest) = (escape.chars().next()?, escape.trim_start_matches(char::is_numeric));
    let is_known = "bBcdDfknqrsStvwW0^$\\.*+?()[]{}|/".contains(first);
    let is_plain = !unicode || is_known || in_class && first.is_ascii_punctuation();
    match first {
        'q' if unicode && in_class && escape[1..].starts_with('{') => {
            Some(escape.split_once('}')?.1)
        }
        _ if is_plain => escape.get(first.len_utf8()..),
        'p' | 'P' => Some(escape[1..].strip_prefix('{')?.split_once('}')?.1),
        'x' | 'u' => after_hex(escape),
        _ => (escape.strip_suffix(rest)?.parse::<usize>().ok()? <= groups).then_some(rest),
    }
}
