//! Characters that word processors and input methods put in the place of ASCII ones.

/// How far Unicode's full-width forms lie from the ASCII characters that they widen.
const FULL_WIDTH_OFFSET: u32 = 0xfee0;

/// `text` in the ASCII that it looks like, if each of its characters looks like some.
/// Invisible characters look like nothing, so the result may be empty.
pub fn plain_spelling(text: &str) -> Option<String> {
    let mut plain = String::new();
    for character in text.chars() {
        match character {
            '！'..='～' => plain.push(char::from_u32(u32::from(character) - FULL_WIDTH_OFFSET)?),
            _ => plain += ascii_for(character)?,
        }
    }
    Some(plain)
}

fn ascii_for(character: char) -> Option<&'static str> {
    Some(match character {
        '\u{2010}'..='\u{2015}' | '\u{2212}' | '\u{fe63}' => "-",
        '\u{d7}' | '\u{2217}' | '\u{22c5}' => "*",
        '\u{f7}' | '\u{2044}' | '\u{2215}' => "/",
        '≤' | '⩽' => "<=",
        '≥' | '⩾' => ">=",
        '≠' => "!=",
        '⇒' => "=>",
        '→' => "->",
        '←' => "<-",
        '…' => "...",
        '\u{3001}' | '\u{60c}' | '\u{201a}' => ",",
        '\u{3002}' => ".",
        '\u{37e}' | '\u{61b}' => ";",
        '\u{2236}' | '\u{2d0}' => ":",
        '【' => "[",
        '】' => "]",
        '《' | '〈' | '‹' => "<",
        '》' | '〉' | '›' => ">",
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' => "",
        _ if character.is_whitespace() => " ",
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_is_wholly_a_lookalike_has_a_plain_spelling() {
        let plain = ["）；", "\u{2013}", "\u{200b}", "≠", "，€"].map(plain_spelling);
        assert_eq!(
            plain.each_ref().map(Option::as_deref),
            [Some(");"), Some("-"), Some(""), Some("!="), None]
        );
    }
}
