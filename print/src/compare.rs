//! Whether two trees are one program.

use smalti_ast::{Ast, Constant, FieldId, Leaf, Node, NodeKind, Value};
use smalti_lexer::TextSize;

use crate::Style;
use crate::marks::Mark;

/// One step of a walk through a tree, less all that layout may change.
#[derive(PartialEq)]
enum Step<'a> {
    Enter(FieldId, NodeKind),
    Leave,
    Token(FieldId, Leaf<'a>),
    Markup(String),
    Constant(FieldId, &'a Constant),
}

/// What text between tags means: a line break is a space between two words, and nothing at an edge.
fn meant(markup: &str) -> String {
    let (blanks, lines) = ([' ', '\t'], markup.split(['\n', '\r']));
    let last = lines.clone().count() - 1;
    let trimmed = lines.enumerate().map(|(at, line)| {
        let line = if at > 0 { line.trim_start_matches(blanks) } else { line };
        if at < last { line.trim_end_matches(blanks) } else { line }
    });
    trimmed.filter(|line| !line.is_empty()).collect::<Vec<_>>().join(" ")
}

impl Style {
    fn mark_at(&self, ast: &Ast, text: &str) -> Option<Mark> {
        Some(self.marks.of(ast.cover_tree().parser().lexer().vocabulary().literal(text)?))
    }

    /// The node in `node`, if `node` is just parentheses around it.
    fn grouped<'a>(&self, node: Node<'a>) -> Option<Node<'a>> {
        let mut values = node.values().filter(|_| self.shape(node.kind_id()).lists.is_empty());
        let inner =
            values.next()?.1.node().filter(|it| it.range().start() > node.range().start())?;
        let is_alone = values.next().is_none() && inner.range().end() < node.range().end();
        let opener = node.text().get(..1).filter(|_| is_alone)?;
        (self.mark_at(node.tree(), opener) == Some(Mark::Call)).then_some(inner)
    }

    /// The text of `node`, if it is plain text between tags.
    fn markup<'a>(&self, node: Node<'a>) -> Option<&'a str> {
        let leaf =
            node.values().next().filter(|_| self.shape(node.kind_id()).is_markup)?.1.token()?;
        Some(leaf.text)
    }
}

fn steps<'a>(style: &'a Style, ast: &'a Ast) -> impl Iterator<Item = (TextSize, Step<'a>)> {
    let (mut open, mut offset) = (vec![ast.root().values()], TextSize::new(0));
    std::iter::from_fn(move || {
        loop {
            let step = match open.last_mut()?.next() {
                None => open.pop().map(|_| Step::Leave)?,
                Some((field, Value::Node(node))) => {
                    let node = std::iter::successors(Some(node), |&it| style.grouped(it)).last()?;
                    offset = node.range().start();
                    match style.markup(node).map(meant) {
                        Some(text) if text.is_empty() => continue,
                        Some(text) => Step::Markup(text),
                        None => {
                            open.push(node.values());
                            Step::Enter(field, node.kind_id())
                        }
                    }
                }
                Some((field, Value::Token(leaf))) => Step::Token(field, leaf),
                Some((field, Value::Constant(constant))) => Step::Constant(field, constant),
                Some(_) => continue,
            };
            return Some((offset, step));
        }
    })
}

/// The words of a comment. Its lines may have been indented anew.
fn words(comment: &str) -> impl Iterator<Item = &str> {
    comment.split_whitespace()
}

/// Where in `old` its tree or its comments first differ from those of `new`, if they do. Parentheses that
/// only group, the delimiters of strings and the line breaks between tags do not count.
pub fn first_difference(style: &Style, old: &Ast, new: &Ast) -> Option<TextSize> {
    let (mut ours, mut theirs) = (steps(style, old), steps(style, new));
    let is_same = |ours: &Step<'_>, theirs: &Step<'_>| match (ours, theirs) {
        (Step::Token(field, leaf), Step::Token(other, its)) => {
            field == other
                && (leaf.text == its.text
                    || leaf.string().is_some_and(|it| Some(it) == its.string()))
        }
        _ => ours == theirs,
    };
    // Each walk ends with leaving the root, so one that is longer differs before the other ends.
    if let Some((offset, _)) =
        ours.find(|(_, step)| theirs.next().is_none_or(|it| !is_same(step, &it.1)))
    {
        return Some(offset);
    }
    let mut comments = new.comments();
    let lost = old
        .comments()
        .find(|it| comments.next().is_none_or(|new| !words(it.text).eq(words(new.text))));
    lost.map(|it| it.range.start()).or(comments.next().map(|_| TextSize::of(old.text())))
}
