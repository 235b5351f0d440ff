//! The names in a definition, as a message says them.

/// A rule's name in plain words: `WhileLoop` is "while loop".
pub(super) fn plain(name: &str) -> String {
    let mut words = String::new();
    let mut after_lower = false;
    for letter in name.chars().filter(|letter| !"<:>".contains(*letter)) {
        if letter == '_' || after_lower && letter.is_uppercase() {
            words.push(' ');
        }
        after_lower = letter.is_lowercase();
        words.extend(letter.to_lowercase().filter(|&letter| letter != '_'));
    }
    match words.as_str() {
        "expr" | "exp" => "expression".into(),
        "stmt" => "statement".into(),
        "pat" => "pattern".into(),
        "typ" => "type".into(),
        _ => words,
    }
}

pub(super) fn with_article(name: &str) -> String {
    let words = plain(name);
    format!("{} {words}", if words.starts_with(['a', 'e', 'i', 'o', 'u']) { "an" } else { "a" })
}

/// The first few of `names`, as a phrase.
pub(super) fn join(names: &[String]) -> String {
    match names {
        [] => String::new(),
        [only] => only.clone(),
        [most @ .., last] if names.len() <= 3 => format!("{} and {last}", most.join(", ")),
        _ => format!("{} and more", names[..3].join(", ")),
    }
}
