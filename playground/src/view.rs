//! Everything that the page draws of one text. `page/session.js` has the types.
//!
//! Only the part of the text near the screen is described, so a long file costs the page no more
//! than a short one.

use serde_json::{Value, json};
use smalti_ast::{Diagnostic, Node};
use smalti_editor::{Hint, highlights};
use smalti_language::Parse;
use smalti_lexer::{Flags, TextRange, TextSize, Token, TokenKind};
use smalti_opp::{Flat, FormId};

use crate::expansion::stretches;
use crate::offsets::Offsets;
use crate::session::Session;

/// The most bytes on each side of the cursor that are described.
const REACH: u32 = 10_000;
/// Nodes that lie deeper give their children to their parent.
const MAX_DEPTH: usize = 100;
const MAX_PROBLEMS: usize = 100;

struct View<'a> {
    parse: &'a Parse,
    offsets: Offsets,
    window: TextRange,
}

pub fn of(session: &Session, params: &Value) -> Value {
    let (document, offsets) = (&session.document, Offsets::new(session.document.text()));
    let [from, to, cursor] = ["from", "to", "cursor"].map(|key| offsets.read(&params[key]));
    let middle = u32::from(cursor.clamp(from, to.max(from)));
    let near = TextRange::new(middle.saturating_sub(REACH).into(), (middle + REACH).into());
    let window = TextRange::new(from, to.max(from)).intersect(near).unwrap_or(near);
    let view = View { parse: document.structure(), offsets, window };
    let mut hints = document.hints();
    hints.retain(|hint| window.contains_inclusive(hint.offset));
    let mut problems = [document.diagnostics(), &document.name_diagnostics()].concat();
    problems.sort_by_key(|found| found.range.start());
    let acceptance = document.acceptance(cursor);
    json!({
        "language": view.parse.language().name(),
        "isStale": session.is_stale,
        "marks": view.marks(),
        "hints": hints.iter().map(|hint| view.hint(hint)).collect::<Value>(),
        "acceptance": acceptance.map(|edit| view.offsets.edit(&edit)),
        "problems": problems.iter().take(MAX_PROBLEMS).map(|found| view.problem(found)).collect::<Value>(),
        "problemCount": problems.len(),
        "tokens": view.tokens(),
        "cover": view.cover(&hints),
        "ast": view.ast(),
        "names": crate::names::of(view.parse, &view.offsets, window),
        "expansion": document.expansion().map(|found| stretches(found, &view.offsets, window)),
    })
}

fn lowercase(name: impl std::fmt::Debug) -> String {
    format!("{name:?}").to_lowercase()
}

impl View<'_> {
    fn is_seen(&self, range: TextRange) -> bool {
        range.intersect(self.window).is_some()
    }

    fn sort_name(&self, sort: smalti_opp::SortId) -> &str {
        &self.parse.language().parser().table().grammar().sorts[sort.index()].name
    }

    fn marks(&self) -> Value {
        let mark = |found: smalti_editor::Highlight| {
            self.offsets.placed(found.range, json!({ "kind": lowercase(found.class) }))
        };
        highlights(self.parse, self.window).into_iter().map(mark).collect()
    }

    /// Grout takes the colour of the sort that it stands for.
    fn hint(&self, hint: &Hint) -> Value {
        let (owed, table) = (&hint.obligation, self.parse.language().parser().table());
        let sort = table.grout_sort(owed.token).or(owed.sort).map(|sort| self.sort_name(sort));
        let fields = json!({ "kind": lowercase(owed.kind), "label": hint.label, "sort": sort });
        self.offsets.placed(TextRange::empty(hint.offset), fields)
    }

    fn problem(&self, found: &Diagnostic) -> Value {
        let fields = json!({ "message": found.message, "help": found.help, "code": found.code.as_str(), "isError": found.is_error() });
        self.offsets.placed(found.range, fields)
    }

    fn token(&self, token: &Token, range: TextRange) -> Value {
        let vocabulary = self.parse.language().parser().lexer().vocabulary();
        let fields = json!({ "kind": vocabulary.text(token.kind), "isLiteral": vocabulary.is_literal(token.kind), "isOwed": token.is(Flags::OWED) });
        self.offsets.placed(range, fields)
    }

    fn tokens(&self) -> Value {
        let tokens = self.parse.language().parser().preparse(self.parse.text()).0;
        let seen = tokens
            .iter()
            .filter(|token| token.kind != TokenKind::END && self.is_seen(token.range()));
        seen.map(|token| self.token(token, token.range())).collect()
    }

    /// The flattened cover tree, less the nodes that have no token in the window. A node's end is
    /// null, and a ghost or grout has the index of its hint.
    fn cover(&self, hints: &[Hint]) -> Value {
        let forms = &self.parse.language().parser().table().grammar().forms;
        let (mut elements, mut open) = (Vec::new(), Vec::<FormId>::new());
        // How many of the open nodes have been written, and how many hints have been met.
        let (mut written, mut met) = (0, 0);
        for element in self.parse.flatten() {
            match element {
                Flat::Open(form) => open.push(form),
                Flat::Close if open.pop().is_some() && written > open.len() => {
                    elements.push(Value::Null);
                    written -= 1;
                }
                Flat::Token(token)
                    if token.kind != TokenKind::END && self.is_seen(token.range()) =>
                {
                    for form in
                        open.iter().take(MAX_DEPTH).skip(written).map(|form| &forms[form.index()])
                    {
                        elements.push(json!({ "form": form.name.as_str(), "sort": self.sort_name(form.sort) }));
                        written += 1;
                    }
                    let is_it = |hint: &Hint| {
                        (hint.obligation.token, hint.obligation.range)
                            == (token.kind, token.range())
                    };
                    let index = hints[met..].iter().position(is_it).map(|at| met + at);
                    let mut leaf = self.token(
                        &token,
                        index.map_or(token.range(), |at| TextRange::empty(hints[at].offset)),
                    );
                    leaf["hint"] = index.into();
                    met = index.map_or(met, |at| at + 1);
                    elements.push(leaf);
                }
                _ => {}
            }
        }
        elements.into()
    }

    /// One row for each node, token and constant, parents first.
    fn ast(&self) -> Value {
        let root = self.parse.ast();
        let (mut rows, mut open) = (vec![self.row(0, "", root)], vec![(root, root.values())]);
        while let Some((parent, values)) = open.last_mut() {
            let (around, next) = (parent.range(), values.next());
            let Some((field, value)) = next else {
                open.pop();
                continue;
            };
            let (depth, field) = (open.len(), root.schema().field_name(field));
            let scalar = |range, text: &str| {
                self.offsets.placed(range, json!({ "depth": depth, "field": field, "text": text }))
            };
            match value {
                smalti_ast::Value::Node(node)
                    if self.is_seen(node.range()) && depth < MAX_DEPTH =>
                {
                    rows.push(self.row(depth, field, node));
                    open.extend(only_token(node).is_none().then(|| (node, node.values())));
                }
                smalti_ast::Value::Token(leaf) => {
                    rows.push(scalar(leaf.range, &shortened(leaf.text)))
                }
                smalti_ast::Value::Constant(constant) => {
                    let is_true = *constant == smalti_ast::Constant::Flag(true);
                    let text = value.text().or(is_true.then_some("true"));
                    rows.extend(text.map(|text| scalar(TextRange::empty(around.start()), text)));
                }
                _ => {}
            }
        }
        rows.into()
    }

    fn row(&self, depth: usize, field: &str, node: Node<'_>) -> Value {
        let text = only_token(node).map(shortened);
        let fields = json!({ "depth": depth, "field": field, "kind": node.kind(), "text": text, "isError": node.is_error() });
        self.offsets.placed(node.range(), fields)
    }
}

/// The text of a node that is one token and nothing more.
fn only_token(node: Node<'_>) -> Option<&str> {
    match node.values().take(2).collect::<Vec<_>>()[..] {
        [(_, smalti_ast::Value::Token(leaf))]
            if leaf.range.len() > TextSize::new(0) && leaf.range == node.range() =>
        {
            Some(leaf.text)
        }
        _ => None,
    }
}

fn shortened(text: &str) -> String {
    text.char_indices().nth(40).map_or_else(|| text.into(), |(at, _)| format!("{}…", &text[..at]))
}
