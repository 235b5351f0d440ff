//! A definition's names as Rust's.

use rustc_hash::FxHashSet;

/// The keywords that `r#` makes usable.
const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum \
    extern false final fn for gen if impl in let loop macro match mod move mut override priv pub ref \
    return static struct trait true try type typeof unsafe unsized use virtual where while yield";

/// The names of one Rust namespace. One that is taken gets `_` after it.
pub(super) struct Names(FxHashSet<String>);

impl Names {
    pub(super) fn with(taken: &[&str]) -> Names {
        let never = ["_", "", "self", "Self", "super", "crate"];
        Names(taken.iter().chain(&never).map(|&name| name.into()).collect())
    }

    fn claim(&mut self, mut name: String) -> String {
        if name.starts_with(char::is_numeric) {
            name.insert(0, '_');
        }
        while !self.0.insert(name.clone()) {
            name.push('_');
        }
        name
    }

    /// `else_branch` is `ElseBranch`.
    pub(super) fn of_type(&mut self, name: &str) -> String {
        let words = name.split('_').map(str::chars);
        let letters = words
            .flat_map(|mut word| word.next().into_iter().flat_map(char::to_uppercase).chain(word));
        self.claim(letters.collect())
    }

    /// `superClass` is `super_class`, and `XMLElement` is `xml_element`.
    pub(super) fn of_function(&mut self, name: &str) -> String {
        let (letters, mut snake): (Vec<char>, _) = (name.chars().collect(), String::new());
        for (at, letter) in letters.iter().enumerate() {
            let ends_capitals = letters.get(at + 1).is_some_and(|next| next.is_lowercase());
            let begins_word =
                |before: &char| *before != '_' && (!before.is_uppercase() || ends_capitals);
            if letter.is_uppercase() && letters[..at].last().is_some_and(begins_word) {
                snake.push('_');
            }
            snake.extend(letter.to_lowercase());
        }
        self.claim(snake)
    }
}

pub(super) fn escape(name: String) -> String {
    if KEYWORDS.split(' ').any(|keyword| keyword == name) { format!("r#{name}") } else { name }
}
