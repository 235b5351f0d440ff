//! Finds comments in the style of HTML, which only a script may have.

use smalti_ast::Node;
use smalti_lexer::{TextRange, is_line_break};

/// The mark that begins the first one.
pub(super) fn html_comment(program: Node<'_>) -> Option<TextRange> {
    let text = program.tree().text();
    let opens = memchr::memmem::find_iter(text.as_bytes(), "<!--").map(|at| (at, 4));
    let leads = |&(at, _): &(usize, u32)| {
        text[..at].trim_end_matches([' ', '\t']).chars().next_back().is_none_or(is_line_break)
    };
    let closes = memchr::memmem::find_iter(text.as_bytes(), "-->").map(|at| (at, 3)).filter(leads);
    let mut marks =
        opens.chain(closes).map(|(at, length)| TextRange::at((at as u32).into(), length.into()));
    marks.find(|&mark| {
        let inner = program.path_to(mark).last().unwrap_or(program);
        let is_text =
            inner.values().filter_map(|(_, it)| it.token()).any(|it| it.range.contains_range(mark));
        // From the node before it, or the start of its own, only tokens and other comments lead to it.
        let before = inner.children().map(Node::range).filter(|it| it.end() <= mark.start()).last();
        let start = if inner.kind() == "Program" { 0.into() } else { inner.range().start() };
        let lead = &text[TextRange::new(before.map_or(start, TextRange::end), mark.start())];
        let in_block = lead.rfind("/*").is_some_and(|open| !lead[open + 2..].contains("*/"));
        let in_line = lead.rsplit(is_line_break).next().is_some_and(|line| line.contains("//"));
        !is_text && !in_block && !in_line && inner.kind() != "JSXEmptyExpression"
    })
}
