//! The speed and memory of a whole parse.

mod memory;
mod process;
mod speed;

use std::process::ExitCode;

fn main() -> ExitCode {
    memory::serve().unwrap_or_else(|| {
        smalti_bench::run(&[
            ("javascript", "text to AST and to rowan tree, best run", speed::javascript),
            ("typescript", "text to AST and to rowan tree, best run", speed::typescript),
            ("go", "text to AST and to rowan tree, best run", speed::go),
            ("java", "text to AST and to rowan tree, best run", speed::java),
            ("rust", "text to AST and to rowan tree, best run", speed::rust),
            ("c", "text to AST and to rowan tree, best run", speed::c),
            ("slip", "a large file with one slip, against the clean file", speed::slip),
            ("scaling", "ten times the input", speed::scaling),
            ("memory", "peak resident memory of a parse, beyond the text", memory::peak),
            ("load", "reading and compiling each bundled definition", speed::load),
            ("process", "`smalti check` as a whole process, by the wall clock", process::large),
            ("startup", "`smalti check` on ten lines, by the wall clock", process::startup),
            ("cores", "`smalti check` on a folder, by the wall clock", process::cores),
        ])
    })
}
