//! `--replay`, and the command that a run prints for it.

use std::io::Write;
use std::path::Path;

use serde_json::{Value, json};
use smalti::Language;
use smalti::fuzz::{Case, Subject};

use super::{Fuzz, saved};
use crate::files;
use crate::output::{Failure, Format, Output, Status};

/// A case whose JSON is longer goes to a file instead of the command line.
const MAX_INLINE: usize = 2000;

impl Fuzz {
    pub(super) fn replay(&self, argument: &str, language: &Language) -> Result<Status, Failure> {
        let (is_folder, witness) =
            (Path::new(argument).is_dir(), self.paths.first().map(|it| &**it));
        let names = match is_folder {
            true => {
                saved::cases(argument.as_ref())?.iter().map(|it| it.display().to_string()).collect()
            }
            false => vec![argument.to_owned()],
        };
        let cases = names.iter().map(|name| read(name)).collect::<Result<Vec<_>, _>>()?;
        let parsers = self.parsers(language, witness)?;
        [&parsers.subject].into_iter().chain(&parsers.judge).try_for_each(|it| it.check_start())?;
        let (harness, mut output) = (self.harness(language, &parsers), Output::default());
        let mut violations = Vec::new();
        for (name, case) in names.iter().zip(&cases) {
            if self.stop.is_requested() {
                return Err(String::from("the replay was stopped").into());
            }
            let Err(found) = harness.check(case) else { continue };
            let mut value: Value = serde_json::from_str(&found.to_json()).unwrap_or_default();
            let command = match is_folder {
                true => self.replay_command(name, witness),
                false => self.replay_command(&inline(case), witness),
            };
            value["replay"] = command.into();
            violations.push(value);
            match self.format {
                Format::Human if is_folder => output.line(format_args!("{name}: {found}")),
                Format::Human => output.line(found),
                Format::Json => {}
            }
        }
        output.raise(if violations.is_empty() { Status::Clean } else { Status::Errors });
        if self.format == Format::Json {
            output.line(json!({ "subject": parsers.subject.name(), "violations": violations }));
        } else if violations.is_empty() {
            output.line("Every invariant held.");
        }
        Ok(output.flush())
    }

    /// The command that checks `case` again, which is JSON or a path. `witness` is a file of its language.
    pub(super) fn replay_command(&self, case: &str, witness: Option<&Path>) -> String {
        let mut command = format!("smalti fuzz{}", self.outside.to_arguments());
        if let Some(steps) = self.max_steps {
            command += &format!(" --max-steps {steps}");
        }
        let rest =
            ["--replay".into(), case.into()].into_iter().chain(self.language_arguments(witness));
        rest.fold(command, |command, word: String| command + " " + &quote(&word))
    }

    /// The arguments by which another run finds the same language, and gives an outside parser files
    /// with the same extension.
    pub(super) fn language_arguments(&self, witness: Option<&Path>) -> Vec<String> {
        let named = self.language.lang.iter().flat_map(|name| ["--lang".into(), name.clone()]);
        let witness = witness.filter(|_| self.language.lang.is_none() || self.outside.has_any());
        named
            .chain(witness.into_iter().flat_map(|it| ["--".into(), it.display().to_string()]))
            .collect()
    }
}

/// `case` as an argument of `--replay`, where no folder of findings has it.
pub(super) fn inline(case: &Case) -> String {
    let json = case.to_json();
    (json.len() > MAX_INLINE).then(|| store(&json).ok()).flatten().unwrap_or(json)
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
pub(super) fn quote(word: &str) -> String {
    let is_plain =
        |character: char| character.is_ascii_alphanumeric() || "_-./".contains(character);
    match !word.is_empty() && word.chars().all(is_plain) {
        true => word.into(),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    }
}
