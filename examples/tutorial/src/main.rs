//! Expands the macros of a program in tally, and runs it.

mod interpreter;

mod ast {
    include!(concat!(env!("OUT_DIR"), "/tally.rs"));
}

use std::process::ExitCode;

use interpreter::{Interpreter, Stop};
use smalti::quasi::Macros;
use smalti::{Diagnostic, Problem};

/// The macros that every program has.
const PRELUDE: &str = r"
    macro \< repeat (${count}) { ${...body} } \> => \<
        { let left = ${count}; while (left > 0) { ${...body} left = left - 1; } }
    \>;
";

fn run(source: &str) -> Result<(), Vec<Diagnostic>> {
    let mut macros = Macros::new(ast::language());
    macros.read("prelude", PRELUDE).expect("the prelude is valid");
    let expansion = macros.expand(source);
    if expansion.diagnostics().iter().any(Diagnostic::is_error) {
        return Err(expansion.diagnostics().to_vec());
    }
    let parse = ast::language().parse(expansion.text());
    let errors = parse.name_diagnostics();
    if !errors.is_empty() {
        return Err(errors.iter().map(|error| expansion.located(error)).collect());
    }
    let program = ast::Program::cast(parse.ast()).expect("the root is a program");
    match Interpreter::new(&parse.names()).run(program.body()) {
        Err(Stop::Error(error)) => Err(vec![expansion.located(&error)]),
        _ => Ok(()),
    }
}

fn main() -> Result<ExitCode, std::io::Error> {
    let path = std::env::args().nth(1).unwrap_or("sample.tally".into());
    let source = std::fs::read_to_string(&path)?;
    let Err(errors) = run(&source) else { return Ok(ExitCode::SUCCESS) };
    for error in errors {
        eprintln!("{}", Problem::new(&path, &source, error));
    }
    Ok(ExitCode::FAILURE)
}

#[test]
fn corpus() {
    smalti::corpus::check(ast::language(), "corpus").unwrap();
}
