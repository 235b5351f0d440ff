//! Whether Smalti reads real files as outside parsers do.

use std::path::PathBuf;
use std::process::ExitCode;

use oxc_allocator::Allocator;
use oxc_span::SourceType;
use serde_json::Value;
use smalti::Language;
use smalti_bench::corpus::{self, File, GO, file};
use smalti_bench::peers::Dialect;
use smalti_bench::{Failure, Options, Table, percent};

const SUITE: &str = "test262-parser-tests@0.0.5";
const FOLDERS: &[(Dialect, File)] = &[
    (Dialect::JavaScript, file("three@0.160.0", "src")),
    (Dialect::JavaScript, file("lodash@4.17.21", "")),
    (Dialect::JavaScript, file(SUITE, "pass")),
    (Dialect::TypeScript, file("rxjs@7.8.1", "src")),
    (Dialect::TypeScript, file("zod@3.25.76", "src")),
];
/// ESTree leaves it to each parser whether it has these nodes, or where they end.
const FREE: [&str; 6] = [
    "Program",
    "Hashbang",
    "ChainExpression",
    "ParenthesizedExpression",
    "TSParenthesizedType",
    "TemplateElement",
];

fn main() -> ExitCode {
    smalti_bench::run(&[
        ("trees", "valid files whose nodes have the types and extents of oxc's ESTree", trees),
        ("invalid", "the invalid programs of test262 that get an error", invalid),
        ("go", "the files of Go's standard library that get no error", go),
    ])
}

/// The type, start and end of each node.
type Nodes = Vec<(String, u64, u64)>;

fn settled(mut nodes: Nodes) -> Nodes {
    nodes.retain(|(kind, ..)| !FREE.contains(&kind.as_str()));
    nodes.sort();
    nodes.dedup();
    nodes
}

fn ours(language: &Language, text: &str) -> Option<Nodes> {
    let parse = language.parse(text);
    let node = |it: smalti::Node<'_>| {
        (it.kind().into(), u32::from(it.range().start()).into(), u32::from(it.range().end()).into())
    };
    parse.is_valid().then(|| settled(parse.ast().descendants().map(node).collect()))
}

fn theirs(dialect: Dialect, text: &str) -> Option<Nodes> {
    let is_typed = dialect == Dialect::TypeScript;
    let (allocator, kind) =
        (Allocator::default(), if is_typed { SourceType::ts() } else { SourceType::unambiguous() });
    let parsed = oxc_parser::Parser::new(&allocator, text, kind).parse();
    let json = parsed.program.to_estree_json(is_typed, false);
    let root: Value = serde_json::from_str(&json).ok().filter(|_| parsed.diagnostics.is_empty())?;
    let (mut pending, mut nodes) = (vec![&root], Vec::new());
    while let Some(value) = pending.pop() {
        if let (Some(kind), Some(start), Some(end)) =
            (value["type"].as_str(), value["start"].as_u64(), value["end"].as_u64())
        {
            nodes.push((kind.into(), start, end));
        }
        pending.extend(value.as_array().into_iter().flatten());
        pending.extend(value.as_object().into_iter().flat_map(|fields| fields.values()));
    }
    Some(settled(nodes))
}

fn tree_sitter_accepts(dialect: Dialect, text: &str) -> bool {
    dialect.tree_sitter().parse(text, None).is_some_and(|tree| !tree.root_node().has_error())
}

fn texts(folder: &File, dialect: Dialect) -> Result<Vec<(PathBuf, String)>, Failure> {
    let read = |path: PathBuf| Some((path.clone(), corpus::read(&path).ok()?));
    Ok(folder.walk(dialect.extension())?.into_iter().filter_map(read).collect())
}

fn trees(options: &Options) -> Result<(), Failure> {
    let mut table =
        Table::new(&["package", "files", "Smalti's tree is oxc's", "tree-sitter accepts"]);
    for (dialect, folder) in FOLDERS {
        let (mut all, mut same, mut accepted) = (0, 0, 0);
        for (path, text) in texts(folder, *dialect)? {
            let Some(wanted) = theirs(*dialect, &text) else { continue };
            let found = ours(dialect.smalti()?, &text).unwrap_or_default();
            if found != wanted && options.verbose {
                let first = wanted.iter().find(|node| !found.contains(node));
                println!("{}: {first:?}", path.display());
            }
            all += 1;
            same += usize::from(found == wanted);
            accepted += usize::from(tree_sitter_accepts(*dialect, &text));
        }
        table.row([
            folder.package.into(),
            all.to_string(),
            percent(same, all),
            percent(accepted, all),
        ]);
    }
    println!("{table}");
    Ok(())
}

/// Only a program that oxc refuses counts, since later standards have made some of the suite's valid.
fn invalid(_: &Options) -> Result<(), Failure> {
    let mut table = Table::new(&["folder", "programs", "Smalti", "tree-sitter"]);
    for folder in ["fail", "early"] {
        let mut all = texts(&file(SUITE, folder), Dialect::JavaScript)?;
        all.retain(|(_, text)| !Dialect::JavaScript.oxc_with_names(text).0);
        let refused = |accepts: &dyn Fn(&str) -> bool| {
            percent(all.iter().filter(|(_, text)| !accepts(text)).count(), all.len())
        };
        let ours = refused(&|text| {
            let parse = smalti::javascript().parse(text);
            parse.is_valid() && parse.name_diagnostics().is_empty()
        });
        let theirs = refused(&|text| tree_sitter_accepts(Dialect::JavaScript, text));
        table.row([folder.into(), all.len().to_string(), ours, theirs]);
    }
    println!("{table}");
    Ok(())
}

fn go(_: &Options) -> Result<(), Failure> {
    let mut all = texts(&file(GO, "src"), Dialect::Go)?;
    all.retain(|(path, _)| !path.iter().any(|part| part == "testdata"));
    let accepted = all.iter().filter(|(_, text)| smalti::go().parse(text).is_valid()).count();
    println!("{} of {} files\n", percent(accepted, all.len()), all.len());
    Ok(())
}
