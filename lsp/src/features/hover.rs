//! Hover: a name's declaration with its comment, or a macro's expansion.

use serde_json::{Value, json};
use smalti_ast::Placement;
use smalti_lexer::{TextRange, TextSize};

use super::Request;
use crate::client::Answer;

/// The most lines that are shown, and the most characters of each.
const MAX_LINES: usize = 200;
const MAX_WIDTH: usize = 400;

pub(super) fn show(request: &Request<'_>) -> Answer {
    let cursor = request.file.cursor(request.params)?;
    let found = expansion(request, cursor).or_else(|| declaration(request, cursor));
    let kind = if request.file.abilities.markdown { "markdown" } else { "plaintext" };
    Ok(found.map_or(Value::Null, |(range, value)| {
        json!({ "contents": { "kind": kind, "value": value }, "range": request.file.places().range(range) })
    }))
}

/// The line that declares the name at `cursor`, under the comments that belong to the declaration.
fn declaration(request: &Request<'_>, cursor: TextSize) -> Option<(TextRange, String)> {
    let (names, places) = (request.file.document.structure().names(), request.file.places());
    let name = names.at(cursor)?;
    let declared = name.symbol()?.declaration();
    let line = places.line_range(places.line(declared.range().start()));
    let scope = declared.symbol()?.scope().node();
    // A comment belongs to the outermost node that begins with the declaration, as an `export` does.
    let mut owners = declared.declaring_node()?.ancestors().take_while(|node| {
        node.id() != scope.id() && line.contains_inclusive(node.range().start())
    });
    let comments = owners.find_map(|node| {
        let own = node.comments().filter(|it| it.placement != Placement::Dangling);
        Some(own.map(|it| it.range).collect::<Vec<_>>()).filter(|all| !all.is_empty())
    });
    let above = comments.into_iter().flatten().filter(|it| it.start() < line.start());
    let (text, start) =
        (request.file.text(), above.map(|it| it.start()).min().unwrap_or(line.start()));
    let shown = &text[TextRange::new(start, line.end())];
    let indent = &text[line][..text[line].len() - text[line].trim_start().len()];
    Some((name.range(), block(request, shown, indent)))
}

fn expansion(request: &Request<'_>, cursor: TextSize) -> Option<(TextRange, String)> {
    let expansion = request.file.document.expansion()?;
    let used = expansion.uses().iter().rfind(|used| used.range().contains_inclusive(cursor))?;
    let (before, output) = (
        &expansion.text()[..used.output_range().start().into()],
        &expansion.text()[used.output_range()],
    );
    let line = before.rsplit(['\n', '\r']).next().unwrap_or_default();
    let indent = &line[..line.len() - line.trim_start().len()];
    let verb = if expansion.is_complete() { "expands" } else { "got as far as expanding" };
    let code = block(request, output, indent);
    Some((used.range(), format!("The macro `{}` {verb} to:\n\n{code}", used.name())))
}

/// `output` as a block of code, less the `indent` of its lines.
fn block(&Request { file, served, .. }: &Request<'_>, output: &str, indent: &str) -> String {
    let shorten = |line: &str| match line.char_indices().nth(MAX_WIDTH) {
        Some((at, _)) => format!("{}…\n", &line[..at]),
        None => format!("{line}\n"),
    };
    let mut lines = output.lines().map(|line| line.strip_prefix(indent).unwrap_or(line));
    let mut code: String = lines.by_ref().take(MAX_LINES).map(shorten).collect();
    code.extend(lines.next().map(|_| "…\n"));
    // The fence must be longer than any run of backticks in the code.
    let longest = code.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    let (fence, language) = ("`".repeat(longest.max(2) + 1), served.language.name());
    if file.abilities.markdown { format!("{fence}{language}\n{code}{fence}") } else { code }
}
