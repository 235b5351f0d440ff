//! Renames what a template binds, where anyone else uses the same name.
//!
//! Each name in the expanded text knows which use of which macro wrote it. A name that a template put
//! in a field marked `binds` belongs to that use, and so do the other names of that spelling which the
//! same use wrote. Definitions do not mark scopes, so a binding is taken to reach through the whole
//! use, unless it is inside an expression such as a function.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use smalti_lexer::{KindSet, Role, TextSize};
use smalti_opp::Symbol;

use crate::grammar::Reader;
use crate::origin::{Maker, Traced};
use crate::scene::{Replacement, Scene, Site, surroundings};
use crate::tree::Tree;

/// The edits that keep each template's names apart from all others.
pub(super) fn renamings(scene: &Scene) -> Vec<Replacement> {
    let tree = &scene.tree;
    let is_variable = variables(scene);
    let maker = |at: usize| match scene.text.maker(tree.tokens[at].range().start) {
        Maker::Macro(used) => std::sync::Arc::as_ptr(&used).addr(),
        _ => 0,
    };
    let mut scopes: FxHashMap<(&str, usize), Vec<Range<usize>>> = FxHashMap::default();
    for (at, scope) in binders(tree).filter(|&(at, _)| is_variable[at] && maker(at) != 0) {
        scopes.entry((scene.token_text(at), maker(at))).or_default().push(scope);
    }
    // Each variable, with the use that binds it, or 0 if no template does.
    let owner = |at: usize| {
        let bound = scopes.get(&(scene.token_text(at), maker(at)));
        (
            at,
            if bound.is_some_and(|scopes| scopes.iter().any(|scope| scope.contains(&at))) {
                maker(at)
            } else {
                0
            },
        )
    };
    let owners: Vec<(usize, usize)> =
        (0..tree.tokens.len()).filter(|&at| is_variable[at]).map(owner).collect();
    let mut keepers: FxHashMap<&str, usize> = FxHashMap::default();
    for &(at, owner) in &owners {
        let keeper = keepers.entry(scene.token_text(at)).or_insert(owner);
        *keeper = if owner == 0 { 0 } else { *keeper };
    }
    let words: FxHashSet<&str> = (0..tree.tokens.len()).map(|at| scene.token_text(at)).collect();
    let (mut names, mut counts) = (FxHashMap::default(), FxHashMap::<&str, usize>::default());
    let renamed = owners.iter().filter(|&&(at, owner)| keepers[scene.token_text(at)] != owner);
    let rename = |&(at, owner): &(usize, usize)| {
        let old = scene.token_text(at);
        let new: &String = names.entry((old, owner)).or_insert_with(|| {
            loop {
                let count = counts.entry(old).or_default();
                *count += 1;
                let new = format!("{old}_{count}");
                if !words.contains(&*new) {
                    break new;
                }
            }
        });
        let bytes = tree.tokens[at].range();
        let mut text = Traced::plain(key_for(scene, at));
        text.copy(&scene.text, bytes.clone());
        text.add(&new[old.len()..]);
        Replacement::plain(bytes, text)
    };
    renamed.map(rename).collect()
}

/// The tokens in fields that bind, each with the tokens that the binding may reach.
fn binders(tree: &Tree) -> impl Iterator<Item = (usize, Range<usize>)> {
    let (dialect, schema) = (&tree.dialect, tree.dialect.language.schema());
    let binding = |span: usize| {
        let fields = tree.spans[span].kind.map_or(&[][..], |kind| schema.fields(kind));
        fields.iter().filter(|field| field.binds)
    };
    let binds = move |&span: &usize| {
        let own = &tree.spans[span];
        // A node of one token has no span for the field that holds it.
        let is_leaf = own.tokens().len() == 1
            && tree.spans.get(span + 1).is_none_or(|next| next.parent() != Some(span));
        is_leaf && binding(span).next().is_some()
            || own.parent().is_some_and(|parent| binding(parent).any(|field| field.id == own.field))
    };
    (0..tree.spans.len()).filter(binds).flat_map(move |span| {
        let mut outer =
            std::iter::successors(tree.spans[span].parent(), |&at| tree.spans[at].parent());
        let scope = outer.find(|&at| dialect.is_expression(tree.spans[at].sort));
        let scope = scope.map_or(0..tree.tokens.len(), |at| tree.spans[at].tokens());
        // Default values and types inside a pattern are terms of sorts that have operators.
        let (tokens, mut names) = (tree.spans[span].tokens(), Vec::new());
        let mut at = tokens.start;
        while at < tokens.end {
            let mut inner = tree.starting(at).filter(|&inner| inner > span);
            let skipped = inner.find(|&inner| {
                tree.spans[inner].sort.is_some_and(|sort| dialect.has_operators(sort))
                    && tree.spans[inner].tokens() != tokens
            });
            names.extend(skipped.is_none().then(|| (at, scope.clone())));
            at = skipped.map_or(at + 1, |inner| tree.spans[inner].tokens().end);
        }
        names
    })
}

/// For each token, whether it is a name that can refer to a binding. A key or a member is not: its
/// tile would take a keyword too, or it follows a dot.
fn variables(scene: &Scene) -> Vec<bool> {
    let (tree, dialect) = (&scene.tree, &scene.tree.dialect);
    let keywords = dialect.vocabulary().with_role(Role::Keyword);
    let is_name = |at: usize| {
        let follows_dot = at > 0 && dialect.is_spelled(tree.tokens[at - 1].kind, ".");
        dialect.vocabulary().is_word(tree.tokens[at].kind)
            && !keywords.contains(tree.tokens[at].kind)
            && !follows_dot
            && !tree.exactly(at..at + 1).is_empty()
    };
    let mut is_variable: Vec<bool> = (0..tree.tokens.len()).map(is_name).collect();
    for (start, _) in tiles(scene)
        .into_iter()
        .filter(|(_, kinds)| (keywords - *kinds).is_empty() && !keywords.is_empty())
    {
        let at = tree.within(start.into()..usize::MAX).start;
        is_variable.get_mut(at).into_iter().for_each(|is| *is = false);
    }
    is_variable
}

/// The kinds that the tile of each word takes, found by following the parser's steps backwards.
fn tiles(scene: &Scene) -> Vec<(TextSize, KindSet)> {
    let dialect = &scene.tree.dialect;
    let (table, cover) = (dialect.table(), dialect.language.parser().parse(scene.text.text()));
    let walk: Vec<_> = cover.walk(table).collect();
    let last_step = |events: &[(smalti_opp::Event, _)]| {
        events
            .last()
            .and_then(|(event, _)| table.endings(event.mold()).first())
            .map_or(0, |(_, step)| step.from)
    };
    let (mut from, mut outer, mut tiles) = (last_step(&walk), Vec::new(), Vec::new());
    for (index, (event, token)) in walk.iter().enumerate().rev() {
        let (step, mut is_first) = (table.step(event.mold(), from), table.is_first(event.mold()));
        from = step.from;
        let Some(token) = token else {
            outer.push((std::mem::replace(&mut from, last_step(&walk[..index])), is_first));
            continue;
        };
        let position = table.grammar().edges[step.edge.index()].to;
        if let (Symbol::Tile(kinds), true) = (
            &table.grammar().positions[position.index()].symbol,
            dialect.vocabulary().is_word(token.kind),
        ) {
            tiles.push((token.start, *kinds));
        }
        while is_first && let Some(suspended) = outer.pop() {
            (from, is_first) = suspended;
        }
    }
    tiles
}

/// Where the token `at` is both a key and a variable, as in `{ tmp }`, the text that keeps the key.
fn key_for(scene: &Scene, at: usize) -> String {
    let (tree, name) = (&scene.tree, scene.token_text(at));
    let spans: Vec<usize> = tree.exactly(at..at + 1).collect();
    let is_shared =
        spans.windows(2).any(|pair| tree.spans[pair[0]].parent() == tree.spans[pair[1]].parent());
    let Some(site) = Site::new(tree, at..at + 1, true).filter(|_| is_shared) else {
        return String::new();
    };
    let home = surroundings(scene, &site, at..at + 1);
    let errors = |key: &String| {
        Reader::new(&tree.dialect)
            .tree(format!("{}{key}{name}{}", home.before, home.after))
            .errors
            .len()
    };
    [": ", " as ", " = "]
        .map(|joiner| format!("{name}{joiner}"))
        .into_iter()
        .min_by_key(errors)
        .unwrap_or_default()
}
