//! The names in a definition, as a message says them.

/// A rule's name in plain words: `WhileLoop` is "while loop", and `XMLText` is "XML text".
pub(crate) fn plain(name: &str) -> String {
    let letters: Vec<char> = name.chars().filter(|letter| !"<:>".contains(*letter)).collect();
    let mut spaced = String::new();
    for (at, &letter) in letters.iter().enumerate() {
        let is_lower = |at: usize| letters.get(at).is_some_and(|it| it.is_lowercase());
        if letter == '_'
            || at > 0 && letter.is_uppercase() && (is_lower(at - 1) || is_lower(at + 1))
        {
            spaced.push(' ');
        }
        spaced.extend(Some(letter).filter(|&letter| letter != '_'));
    }
    spaced.split_whitespace().map(word).collect::<Vec<_>>().join(" ")
}

/// One word of a name, with the usual abbreviations written out.
fn word(part: &str) -> String {
    if is_acronym(part) {
        return part.into();
    }
    let lower = part.to_lowercase();
    let whole = match lower.as_str() {
        "expr" | "exp" => "expression",
        "stmt" => "statement",
        "decl" => "declaration",
        "ident" => "name",
        "lit" => "literal",
        "pat" => "pattern",
        "typ" => "type",
        other => other,
    };
    whole.into()
}

fn is_acronym(word: &str) -> bool {
    word.len() > 1 && word.chars().all(|letter| letter.is_ascii_uppercase())
}

pub(crate) fn with_article(name: &str) -> String {
    let words = plain(name);
    let first = words.split(' ').next().unwrap_or_default();
    format!("{} {words}", if starts_with_vowel_sound(first) { "an" } else { "a" })
}

fn starts_with_vowel_sound(word: &str) -> bool {
    let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| word.starts_with(prefix));
    if is_acronym(word) {
        return word.starts_with(|first| "AEFHILMNORSX".contains(first));
    }
    // These begin with the sound of "you" or of "won", though "uninit" and the like do not.
    let is_consonant = starts(&["unary", "uni", "us", "ur", "ut", "ui", "uu", "eu", "one", "once"])
        && !starts(&["unin", "unim", "unid"]);
    starts(&["a", "e", "i", "o", "u", "hour"]) && !is_consonant
}

/// The first few of `names`, as a phrase.
pub(crate) fn join(names: &[String]) -> String {
    match names {
        [] => String::new(),
        [only] => only.clone(),
        [most @ .., last] if names.len() <= 3 => format!("{} and {last}", most.join(", ")),
        _ => format!("{} and more", names[..3].join(", ")),
    }
}

/// The start of `text` between backquotes, with anything invisible escaped.
pub fn quote(text: &str) -> String {
    let mut characters = text.chars();
    let mut shown = String::new();
    for character in characters.by_ref().take(24) {
        let invisible =
            !character.is_ascii_graphic() && character != ' ' && !character.is_alphanumeric();
        if invisible { shown.extend(character.escape_debug()) } else { shown.push(character) }
    }
    format!("`{shown}{}`", if characters.next().is_some() { "…" } else { "" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_article_follows_the_sound() {
        let names = ["Unary", "UpdateExpr", "UnionType", "Unwrap", "XMLText", "TSType", "if_else"];
        let wanted = [
            "a unary",
            "an update expression",
            "a union type",
            "an unwrap",
            "an XML text",
            "a TS type",
            "an if else",
        ];
        assert_eq!(names.map(with_article), wanted);
    }
}
