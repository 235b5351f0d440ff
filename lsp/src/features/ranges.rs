//! Folding ranges and selection ranges.

use std::collections::BTreeMap;

use serde_json::{Value, json};
use smalti_editor::{Class, highlights};
use smalti_language::Parse;
use smalti_lexer::{Bracket, TextRange, TextSize};

use super::Request;
use crate::client::{Answer, Refusal};

/// The most steps in one selection, since JSON is written and read by recursion.
const MAX_STEPS: usize = 60;

/// What lies between each pair of brackets, inner pairs first.
fn insides(parse: &Parse) -> impl Iterator<Item = TextRange> {
    let (vocabulary, mut open) = (parse.language().parser().lexer().vocabulary(), Vec::new());
    parse.cover().tokens().iter().filter_map(move |token| match vocabulary.bracket(token.kind)? {
        Bracket::Opens(_) => {
            open.push(token.end);
            None
        }
        Bracket::Closes(_) => {
            open.pop().map(|start: TextSize| TextRange::new(start.min(token.start), token.start))
        }
    })
}

/// At most one fold for each line: brackets first, then nodes, then comments. A line that starts with
/// a closer stays visible.
pub(super) fn folds(&Request { file, .. }: &Request<'_>) -> Answer {
    let (parse, places) = (file.document.structure(), file.places());
    let mut folds = BTreeMap::<usize, (usize, bool)>::new();
    for inside in insides(parse) {
        let (first, last) = (places.line(inside.start()), places.line(inside.end()));
        let before_closer =
            || &file.text()[TextRange::new(places.line_range(last).start(), inside.end())];
        if first < last {
            let is_alone =
                before_closer().chars().all(|mark| mark.is_whitespace() || ")]}".contains(mark));
            folds.insert(first, (last - usize::from(is_alone), false));
        }
    }
    let is_root = |range: TextRange| parse.ast().children().map(|child| child.range()).eq([range]);
    for range in parse.ast().descendants().skip(1).map(|node| node.range()) {
        let (first, last) = (places.line(range.start()), places.line(range.end()));
        if first < last && !is_root(range) {
            folds.entry(first).or_insert((last, false));
        }
    }
    let (mut runs, mut follows_comment) = (Vec::<(usize, usize)>::new(), false);
    for found in highlights(parse, file.whole()) {
        let (first, last) = (places.line(found.range.start()), places.line(found.range.end()));
        match runs.last_mut() {
            _ if found.class != Class::Comment => {}
            Some(run) if follows_comment && first <= run.1 + 1 => run.1 = last,
            _ => runs.push((first, last)),
        }
        follows_comment = found.class == Class::Comment;
    }
    runs.into_iter().for_each(|(first, last)| _ = folds.entry(first).or_insert((last, true)));
    // A client that takes only so many gets the longest.
    if let Some(limit) = file.abilities.folds.filter(|&limit| limit < folds.len()) {
        let mut all: Vec<_> = folds.into_iter().collect();
        all.sort_by_key(|&(first, (last, _))| std::cmp::Reverse(last - first));
        folds = all.into_iter().take(limit).collect();
    }
    let convert = |(first, (last, is_comment))| match is_comment {
        true => json!({ "startLine": first, "endLine": last, "kind": "comment" }),
        false => json!({ "startLine": first, "endLine": last }),
    };
    Ok(folds.into_iter().filter(|(first, (last, _))| first < last).map(convert).collect())
}

/// For each position: its token, then the nodes and the insides of brackets around it.
pub(super) fn selections(&Request { file, params, .. }: &Request<'_>) -> Answer {
    let (parse, places) = (file.document.structure(), file.places());
    let chain = |position: &Value| {
        let cursor = places.offset(position).ok_or_else(|| Refusal::needs("positions"))?;
        let around = TextRange::new(
            cursor.checked_sub(1.into()).unwrap_or(cursor),
            cursor + TextSize::new(1),
        );
        let touching = highlights(parse, around).into_iter();
        let token = touching
            .max_by_key(|found| !matches!(found.class, Class::Punctuation | Class::Operator));
        let first = token.map_or(TextRange::empty(cursor), |found| found.range);
        let nodes = parse.ast().path_to(first).map(|node| node.range());
        let mut steps: Vec<TextRange> =
            nodes.chain(insides(parse)).filter(|step| step.contains_range(first)).collect();
        steps.extend(token.map(|found| found.range));
        steps.sort_by_key(|step| step.len());
        steps.dedup_by(|outer, inner| outer == inner || !outer.contains_range(*inner));
        let wrap = |parent: Option<Value>, step: &TextRange| {
            let mut link = json!({ "range": places.range(*step) });
            parent.into_iter().for_each(|parent| link["parent"] = parent);
            Some(link)
        };
        Ok(steps.iter().take(MAX_STEPS).rfold(None, wrap).unwrap_or_default())
    };
    params["positions"]
        .as_array()
        .ok_or_else(|| Refusal::needs("positions"))?
        .iter()
        .map(chain)
        .collect()
}
