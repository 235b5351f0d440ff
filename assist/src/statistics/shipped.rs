//! The statistics that come with the crate.

use smalti_language::Language;

use super::{Statistics, stored_names};

/// Each language's name, and its stored statistics.
const SHIPPED: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/shipped.rs"));

/// The share of their tokens that two languages must have in common to be ranked alike.
const KINSHIP: f32 = 0.6;

impl Statistics {
    /// The shipped statistics of the language whose tokens are most like those of `language`, if
    /// any is near. So a definition that extends a bundled one inherits its ranking.
    pub(crate) fn shipped(language: &Language) -> Option<Statistics> {
        let own = stored_names(language.parser().lexer().vocabulary());
        let literals = own.iter().filter(|token| token.starts_with('"')).count();
        let kinship = |&(name, stored): &(&str, &'static str)| {
            let tokens = stored.lines().skip(1).map_while(|line| line.strip_prefix("token "));
            let theirs: Vec<&str> = tokens.filter(|token| token.starts_with('"')).collect();
            let common = own.iter().filter(|token| theirs.contains(&token.as_str())).count();
            let share = common as f32 / (literals + theirs.len() - common).max(1) as f32;
            (share >= KINSHIP).then_some((share + f32::from(name == language.name()), stored))
        };
        let (_, stored) = SHIPPED.iter().filter_map(kinship).max_by(|a, b| a.0.total_cmp(&b.0))?;
        stored.parse().ok()
    }
}
