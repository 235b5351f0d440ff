//! `--replay`, and the command that a run prints for it.

use std::io::Write;
use std::path::Path;

use serde_json::{Value, json};
use smalti::Language;
use smalti::fuzz::Case;

use super::Fuzz;
use super::watch::watch;
use crate::files;
use crate::output::{Failure, Format, Output, Status};

/// A case whose JSON is longer goes to a file instead of the command line.
const MAX_INLINE: usize = 2000;

impl Fuzz {
    pub(super) fn replay(&self, argument: &str, language: &Language) -> Result<Status, Failure> {
        let case = read(argument)?;
        let command = |case: &_| self.replay_command(case, self.paths.first().map(|path| &**path));
        let checked = watch(language, &command, |subject| {
            self.harness(language).with_subject(subject).check(&case)
        });
        let mut output = Output::default();
        output.line(match (&checked, self.format) {
            (Ok(()), Format::Human) => "Every invariant held.".into(),
            (Err(found), Format::Human) => found.to_string(),
            (_, Format::Json) => {
                let violations = checked.as_ref().err().map(|found| {
                    let mut value: Value =
                        serde_json::from_str(&found.to_json()).unwrap_or_default();
                    value["replay"] = command(&found.case).into();
                    value
                });
                json!({ "subject": language.name(), "violations": violations.as_slice() })
                    .to_string()
            }
        });
        output.raise(if checked.is_ok() { Status::Clean } else { Status::Errors });
        Ok(output.flush())
    }

    /// The command that checks `case` again. `witness` is a file of its language.
    pub(super) fn replay_command(&self, case: &Case, witness: Option<&Path>) -> String {
        let json = case.to_json();
        let stored = (json.len() > MAX_INLINE).then(|| store(&json).ok()).flatten();
        let mut command = String::from("smalti fuzz");
        if let Some(steps) = self.max_steps {
            command += &format!(" --max-steps {steps}");
        }
        command += &format!(" --replay {}", quote(&stored.unwrap_or(json)));
        match (&self.language.lang, witness) {
            (Some(name), _) => command + " --lang " + &quote(name),
            (None, Some(path)) => command + " -- " + &quote(&path.to_string_lossy()),
            (None, None) => command,
        }
    }
}

fn read(argument: &str) -> Result<Case, Failure> {
    let (name, json) = match argument.trim_start().starts_with('{') {
        true => ("the case".into(), argument.into()),
        false => (format!("`{argument}`"), files::read_source(argument.as_ref())?.into_text()),
    };
    let case = Case::from_json(json.trim_start_matches('\u{feff}'));
    case.map_err(|cause| format!("cannot replay {name}: {cause}").into())
}

fn store(json: &str) -> std::io::Result<String> {
    let mut file = tempfile::Builder::new().prefix("smalti-case-").suffix(".json").tempfile()?;
    file.write_all(json.as_bytes())?;
    Ok(file.keep()?.1.to_string_lossy().into_owned())
}

/// `word` as a POSIX shell reads it back.
fn quote(word: &str) -> String {
    let is_plain =
        |character: char| character.is_ascii_alphanumeric() || "_-./".contains(character);
    match !word.is_empty() && word.chars().all(is_plain) {
        true => word.into(),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    }
}
