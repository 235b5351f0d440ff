//! The scopes near the screen, and the names in it with their declarations.

use serde_json::{Value, json};
use smalti_language::Parse;
use smalti_lexer::TextRange;
use smalti_scope::{Name, Scope, Symbol};

use crate::offsets::Offsets;

/// The most symbols that are listed for one scope, and the deepest that a scope is indented.
const MAX_SYMBOLS: usize = 200;
const MAX_DEPTH: usize = 100;

pub fn of(parse: &Parse, offsets: &Offsets, window: TextRange) -> Value {
    let (names, is_seen) = (parse.names(), |range: TextRange| range.intersect(window).is_some());
    let symbol = |symbol: Symbol<'_>| {
        let fields = json!({ "text": symbol.text(), "index": symbol.index() });
        offsets.placed(symbol.declaration().range(), fields)
    };
    let scope = |scope: Scope<'_>| {
        let depth = std::iter::successors(scope.parent(), |it| it.parent()).take(MAX_DEPTH).count();
        let symbols: Value = scope.symbols().take(MAX_SYMBOLS).map(symbol).collect();
        let fields = json!({ "kind": scope.node().kind(), "depth": depth, "symbols": symbols });
        offsets.placed(scope.range(), fields)
    };
    let name = |name: Name<'_>| {
        offsets.placed(name.range(), json!({ "symbol": name.symbol().map(symbol) }))
    };
    let scopes = names.scopes().filter(|it| it.parent().is_none() || is_seen(it.range()));
    json!({
        "scopes": scopes.map(scope).collect::<Value>(),
        "uses": names.all().filter(|it| is_seen(it.range())).map(name).collect::<Value>(),
    })
}
