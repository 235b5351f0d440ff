//! Generates the typed AST from the definition.

fn main() -> Result<(), smalti::DefinitionError> {
    smalti::codegen::build("tally.smalti")
}
