//! `smalti completions`.

use clap::builder::PossibleValuesParser;
use clap::{Arg, Command};
use clap_complete::Shell;
use smalti::bundled;

/// The script for `shell`. It is made from a copy of the `program` in which `--lang` takes only the
/// bundled names, since clap offers no value that it does not also insist on.
pub fn script(shell: Shell, program: Command) -> String {
    let names: Vec<&str> = bundled::all().iter().map(bundled::Definition::name).collect();
    let offer = |argument: Arg| match argument.get_long() {
        Some("lang") => argument.value_parser(PossibleValuesParser::new(&names)),
        _ => argument,
    };
    let (mut program, mut script) =
        (program.mut_subcommands(|command| command.mut_args(offer)), Vec::new());
    clap_complete::generate(shell, &mut program, "smalti", &mut script);
    with_paths(shell, &String::from_utf8_lossy(&script), &names)
}

/// Offers paths beside the `names`. Bash does so by itself once no name matches.
fn with_paths(shell: Shell, script: &str, names: &[&str]) -> String {
    match shell {
        Shell::Zsh => {
            let names = names.join(" ");
            script.replace(&format!(":({names})"), &format!(":{{compadd {names}; _files}}"))
        }
        Shell::Fish => {
            script.replace(&format!("-f -a \"{}", names[0]), &format!("-a \"{}", names[0]))
        }
        _ => script.into(),
    }
}
