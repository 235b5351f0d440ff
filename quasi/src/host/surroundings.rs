//! The text around a site, cut down to what can bear on how it parses.
//!
//! Each attempt at a splice parses this, so it must not grow with the file. The forms that the site
//! is in stay. Of each list, only the items that could join the site stay, and other blocks are emptied.

use std::ops::Range;

use super::{Host, Site};
use crate::grammar::{Home, Plays};

/// A block with fewer tokens than this is left as it is.
const SMALL_BLOCK: usize = 24;

/// The text around `hole`, which is the tokens of `site` and perhaps a separator.
pub(crate) fn surroundings(host: &Host, site: &Site, hole: Range<usize>) -> Home {
    let tree = &host.tree;
    let (mut before, mut after) = (Vec::new(), Vec::new());
    let mut level = Some((site.first, site.last));
    while let Some((first, last)) = level {
        let tokens = |span: usize| tree.spans[span].tokens();
        if tree.is_listed(first) {
            let (head, tail) = host.list_around(first);
            let is_near = |distance: usize| distance < 2;
            let from = tree
                .previous_item(first)
                .filter(|_| is_near(hole.start.saturating_sub(tokens(first).start)));
            let to =
                tree.next_item(last).filter(|_| is_near(tokens(last).end.saturating_sub(hole.end)));
            before.push(tokens(head).start..tokens(from.unwrap_or(first)).start);
            after.push(tokens(to.unwrap_or(last)).end..tokens(tail).end);
        }
        level = tree.spans[first].parent().map(|parent| (parent, parent));
    }
    before.reverse();
    let mut home = Home { before: kept(host, 0..hole.start, &before), after: String::new() };
    home.before += gap(host, hole.start);
    home.after = kept(host, hole.end..tree.tokens.len(), &after);
    home
}

/// The text of `tokens`, less the sorted ranges `dropped`.
fn kept(host: &Host, tokens: Range<usize>, dropped: &[Range<usize>]) -> String {
    let (tree, mut text) = (&host.tree, String::new());
    let mut dropped = dropped.iter().filter(|range| !range.is_empty()).peekable();
    let mut at = tokens.start;
    while at < tokens.end {
        if let Some(range) = dropped.next_if(|range| range.start <= at) {
            at = at.max(range.end);
            continue;
        }
        text += gap(host, at);
        text += host.token_text(at);
        let token = &tree.tokens[at];
        let closer =
            token.partner().filter(|&closer| closer < tokens.end && closer - at > SMALL_BLOCK);
        at = closer.filter(|_| tree.dialect.plays(token.kind, Plays::Block)).unwrap_or(at + 1);
    }
    text
}

/// What stands for the whitespace and comments before the token `at`.
fn gap(host: &Host, at: usize) -> &'static str {
    let text = host.text.text();
    match &text[host.tree.gap(at, text.len())] {
        "" => "",
        gap if gap.contains(smalti_lexer::is_line_break) => "\n",
        _ => " ",
    }
}
