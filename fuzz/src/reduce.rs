//! The shrinker alone, for any text and any test.

use smalti_language::Language;

use crate::shrink::Shrinker;
use crate::subject::Fault;
use crate::{Case, External, Stop, Subject};

/// The smallest part of `text` that was found to pass `test`. `text` itself must pass it.
///
/// The language's tree guides the cuts. For a language with no definition, `c_like` will do.
///
/// ```
/// let (language, text) = (smalti_language::bundled::c_like(), "f(a); if (b) { g(c / 0, d); }");
/// let small = smalti_fuzz::reduce(language, text, |text| text.contains("/ 0"));
/// assert_eq!(small, "/ 0");
/// ```
pub fn reduce(language: &Language, text: &str, mut test: impl FnMut(&str) -> bool) -> String {
    let (stop, mut test) = (Stop::default(), |case: &Case| test(&case.text));
    Shrinker::new(language, Case::new(text), &stop, &mut test).run(true).text
}

/// What `smalti reduce` did.
#[doc(hidden)]
#[derive(Debug)]
pub struct Reduction {
    pub text: String,
    pub runs: usize,
    /// What the program does on both texts, such as "exits with status 0".
    pub kept: String,
}

impl External {
    /// Shrinks `text` for as long as the program exits with `status` on it. If it is killed by a
    /// signal or passes a limit on `text`, that is kept instead.
    #[doc(hidden)]
    pub fn reduce(
        &self,
        language: &Language,
        text: &str,
        status: i32,
        stop: &Stop,
    ) -> Result<Reduction, String> {
        let (name, (found, outcome)) = (self.name(), self.ending(text, false));
        let (kept, place) = match (found, outcome.fault) {
            (Some(found), _) if found == status => (format!("exits with status {status}"), None),
            (None, Some(Fault::Broken { message, place, .. })) => (message, Some(place)),
            (_, Some(Fault::Unanswered(cause))) => return Err(format!("`{name}` {cause}")),
            _ => {
                let found = found.unwrap_or_default();
                return Err(format!("`{name}` exits with status {found} on it, and not {status}"));
            }
        };
        let mut runs = 1;
        let mut test = |case: &Case| {
            if stop.is_requested() {
                // Nothing follows that a second request would be needed for.
                stop.request();
                return false;
            }
            runs += 1;
            match (self.ending(&case.text, false), &place) {
                ((found, _), None) => found == Some(status),
                ((_, outcome), Some(wanted)) => {
                    matches!(outcome.fault, Some(Fault::Broken { place, .. }) if place == *wanted)
                }
            }
        };
        let text = Shrinker::new(language, Case::new(text), stop, &mut test).run(true).text;
        Ok(Reduction { text, runs, kept })
    }
}
