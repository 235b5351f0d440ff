//! Every command's flags. Scripts rely on them, so the snapshot may gain lines but never lose one.

use clap::{Arg, CommandFactory};
use expect_test::expect;

use crate::Cli;

/// An argument's names, whether it takes a value, and the values to choose from.
fn describe(argument: &Arg) -> String {
    let shorts = argument
        .get_short()
        .into_iter()
        .chain(argument.get_all_short_aliases().unwrap_or_default());
    let longs =
        argument.get_long().into_iter().chain(argument.get_all_aliases().unwrap_or_default());
    let mut words: Vec<_> = shorts.map(|short| format!("-{short}")).collect();
    words.extend(longs.map(|long| format!("--{long}")));
    if argument.get_action().takes_values() {
        let choices = argument.get_possible_values();
        let choices: Vec<_> = choices.iter().flat_map(|it| it.get_name_and_aliases()).collect();
        let value = if choices.is_empty() { "VALUE".into() } else { choices.join("|") };
        let more =
            if matches!(argument.get_action(), clap::ArgAction::Append) { "..." } else { "" };
        words.push(match argument.is_positional() && !argument.is_required_set() {
            true => format!("[{value}]{more}"),
            false => format!("<{value}>{more}"),
        });
    }
    words.join(" ")
}

#[test]
fn no_flag_is_dropped_or_renamed() {
    Cli::command().debug_assert();
    let (program, mut listing) = (Cli::command(), String::new());
    for command in [&program].into_iter().chain(program.get_subcommands()) {
        listing += &format!("{}\n", command.get_name());
        listing.extend(command.get_arguments().map(|it| format!("  {}\n", describe(it))));
    }
    expect![[r#"
        smalti
          --color <auto|always|never>
        check
          <VALUE>...
          -l --lang <VALUE>
          --format <human|json>
          --max-diagnostics <VALUE>
        parse
          <VALUE>...
          -l --lang <VALUE>
          --stage <tokens|preparsed|cover|flat|completed|ast>
          --format <human|json|text>
          --max-diagnostics <VALUE>
        explain
          <VALUE>
          --at <VALUE>
          -l --lang <VALUE>
          --format <human|json>
        asi
          <VALUE>...
          -l --lang <VALUE>
          --write
          --check
        format
          [VALUE]...
          -l --lang <VALUE>
          --write
          --check
          --width <VALUE>
        fix
          <VALUE>...
          -l --lang <VALUE>
          --statistics <VALUE>
          --top <VALUE>
          --write
          --guess
          --holes
          --at <VALUE>
          --distance <VALUE>
          --format <human|json>
        complete
          <VALUE>...
          -l --lang <VALUE>
          --statistics <VALUE>
          --at <VALUE>
          --nested
          --top <VALUE>
          --format <human|json>
        train
          <VALUE>...
          -l --lang <VALUE>
          -o --output <VALUE>
          --contexts <VALUE>
        names
          <VALUE>...
          -l --lang <VALUE>
          --format <human|json>
          --free
        rename
          <VALUE>
          <VALUE>
          [VALUE]...
          --at <VALUE>
          -l --lang <VALUE>
          --write
        search
          <VALUE>
          <VALUE>...
          -l --lang <VALUE>
          --format <human|json>
        rewrite
          <VALUE>
          <VALUE>
          <VALUE>...
          -l --lang <VALUE>
          --write
          --check
        expand
          <VALUE>
          -l --lang <VALUE>
          --macros <VALUE>...
          --max-depth <VALUE>
          --max-growth <VALUE>
        new
          <VALUE>
          --from <VALUE>
          --git <VALUE>
          --path <VALUE>
        test
          [VALUE]...
          -l --lang <VALUE>
          -u --update
          --filter <VALUE>
        fuzz
          [VALUE]...
          -l --lang <VALUE>
          --seed <VALUE>
          --cases <VALUE>
          --programs <VALUE>
          --cover
          --time <VALUE>
          -m --mutation <token-dropped|closer-dropped|opener-dropped|stray-token|token-replaced|tokens-swapped|quote-dropped|half-typed|substring-removed|truncated>...
          --min-contained <VALUE>
          --baseline <VALUE>
          --findings <VALUE>
          --max-steps <VALUE>
          --format <human|json>
          --html <VALUE>
          --replay <VALUE>
          --temper
          --serve
          --subject <VALUE>
          --live-subject <VALUE>
          --judge <VALUE>
          --live-judge <VALUE>
          --rejects <VALUE>...
          --timeout <VALUE>
          --max-memory <VALUE>
        reduce
          <VALUE>
          --test <VALUE>
          --status <VALUE>
          -o --output <VALUE>
          -l --lang <VALUE>
          --timeout <VALUE>
          --max-memory <VALUE>
        lsp
          -l --lang <VALUE>
          --statistics <VALUE>
          --stdio
          --clientProcessId <VALUE>
        play
          [VALUE]
          -l --lang <VALUE>
          --port <VALUE>
        completions
          <bash|elvish|fish|powershell|zsh>
    "#]].assert_eq(&listing);
}
