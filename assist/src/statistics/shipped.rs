//! The statistics that come with the bundled languages.

use smalti_language::Language;
use smalti_languages::STATISTICS;

use super::{KINSHIP, Statistics, kinship, stored_names};

impl Statistics {
    /// The shipped statistics that suit `language` best: its own, or those of a close relative, or
    /// else those that know most of its tokens. Even a stranger's tell how commas and brackets go.
    pub(crate) fn shipped(language: &Language) -> Statistics {
        let own = stored_names(language.parser().lexer().vocabulary());
        let fitness = |(name, stored): &&(&str, &str)| {
            let tokens = stored.lines().skip(1).map_while(|line| line.strip_prefix("token "));
            let (common, percent) = kinship(&own, tokens);
            let kin = (percent >= KINSHIP).then_some((*name == language.name(), percent));
            (kin, common, percent)
        };
        let read =
            STATISTICS.iter().max_by_key(fitness).and_then(|(_, stored)| stored.parse().ok());
        read.unwrap_or_else(|| Statistics::new(language))
    }
}
