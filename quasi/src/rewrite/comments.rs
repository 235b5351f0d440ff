//! The comments that go when their owner is deleted.

use smalti_language::Parse;
use smalti_lexer::TextRange;

use crate::Match;
use crate::code::Note;
use crate::host::Replacement;
use crate::lines::with_line;
use crate::origin::Traced;

/// The documentation and the pragmas of the nodes that `matches` are, in order.
pub(super) fn attached(parse: &Parse, matches: &[Match]) -> Vec<TextRange> {
    let (style, ast) = (parse.language().style(), parse.ast().tree());
    let owners = matches.iter().filter_map(|found| {
        let (range, node) = (found.range(), ast.node_at(found.range().start()));
        // A statement's semicolon may lie outside the match.
        let is_all = |it: &smalti_ast::Node<'_>| {
            let rest =
                parse.text().get(range.end().into()..it.range().end().into()).unwrap_or_default();
            it.range().start() == range.start() && rest.trim().len() <= 1 && it.parent().is_some()
        };
        [node].into_iter().chain(node.ancestors()).take_while(is_all).last()
    });
    let mut all: Vec<TextRange> =
        owners.flat_map(|node| style.attached(node)).map(|it| it.range).collect();
    all.sort_by_key(|range| range.start());
    all.dedup();
    all
}

pub(super) fn is_among(note: &Note, comments: &[TextRange]) -> bool {
    let origin = note.text.origin(0..note.text.len());
    origin.is_some_and(|it| {
        comments.binary_search_by_key(&it.place.range.start(), |it| it.start()).is_ok()
    })
}

/// Adds to `replacements` the removal of each of `comments` that stands before one of them.
pub(super) fn remove(text: &str, comments: &[TextRange], replacements: &mut Vec<Replacement>) {
    let mut removals = Vec::new();
    for &comment in comments {
        let mut bytes = with_line(text, comment.into());
        let next = replacements.partition_point(|new| new.bytes.end <= comment.start().into());
        if let Some(new) =
            replacements.get(next).filter(|new| new.bytes.start >= comment.end().into())
        {
            bytes.start =
                bytes.start.max(next.checked_sub(1).map_or(0, |at| replacements[at].bytes.end));
            bytes.start =
                bytes.start.max(removals.last().map_or(0, |last: &Replacement| last.bytes.end));
            bytes.end = bytes.end.min(new.bytes.start);
            removals.push(Replacement::plain(bytes, Traced::default()));
        }
    }
    replacements.extend(removals);
    replacements.sort_by_key(|new| new.bytes.start);
}
