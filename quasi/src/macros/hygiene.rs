//! Renames what a template binds, where anyone else uses the same name.
//!
//! Each name in the expanded text knows which use of which macro wrote it. A name that a template put
//! in a field marked `binds` belongs to that use, and so do the other names of that spelling which the
//! same use wrote within its reach.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smalti_lexer::{KindSet, Role, TextSize};
use smalti_opp::Symbol;

use super::scopes::{is_discard, reach};
use crate::grammar::Reader;
use crate::host::{Host, Replacement};
use crate::origin::{Maker, Use};
use crate::parsed::Parsed;

/// Tells one use of a macro from all others. `None` stands for the author.
type Owner = Option<*const Use>;

/// The edits that keep each template's names apart from all others.
pub(super) fn renamings(host: &Host) -> Vec<Replacement> {
    let (tree, owners) = (&host.tree, owners(host));
    // A spelling stays with the author, or else with the first use that has it.
    let mut keepers: FxHashMap<&str, Owner> = FxHashMap::default();
    for &(at, owner) in &owners {
        let keeper = keepers.entry(host.token_text(at)).or_insert(owner);
        *keeper = owner.and(*keeper);
    }
    let words: FxHashSet<&str> = (0..tree.tokens.len()).map(|at| host.token_text(at)).collect();
    let (mut suffixes, mut counts) = (FxHashMap::default(), FxHashMap::<&str, usize>::default());
    let renamed = owners.iter().filter(|&&(at, owner)| keepers[host.token_text(at)] != owner);
    let rename = |&(at, owner): &(usize, Owner)| {
        let (old, bytes) = (host.token_text(at), tree.tokens[at].range());
        let suffix = suffixes.entry((old, owner)).or_insert_with(|| {
            let count = counts.entry(old).or_default();
            *count += 1;
            while words.contains(&*format!("{old}_{count}")) {
                *count += 1;
            }
            format!("_{count}")
        });
        let mut text = host.text.slice(bytes.clone());
        text.add(suffix);
        if let Some(shorthand) = host.shorthand(at, Reader::new(&tree.dialect)) {
            text = shorthand.around(&text);
        }
        Replacement::plain(bytes, text)
    };
    renamed.map(rename).collect()
}

/// Each variable whose spelling some template binds, with the use that binds this one.
fn owners(host: &Host) -> Vec<(usize, Owner)> {
    let maker = |at: usize| match host.text.maker(host.tree.tokens[at].range().start) {
        Maker::Macro(used) => Some(Arc::as_ptr(&used)),
        _ => None,
    };
    let is_of_template =
        |&(at, binder): &(usize, usize)| maker(at).is_some() && !is_discard(host, at, binder);
    let bound: Vec<_> = binders(&host.tree).filter(is_of_template).collect();
    let variables = variables(host, &bound.iter().map(|&(at, _)| host.token_text(at)).collect());
    let mut scopes: FxHashMap<(&str, Owner), Vec<Range<usize>>> = FxHashMap::default();
    for (at, binder) in bound.into_iter().filter(|(at, _)| variables.binary_search(at).is_ok()) {
        let reached = scopes.entry((host.token_text(at), maker(at))).or_default();
        reached.extend([at..at + 1, reach(host, binder)]);
    }
    let owner = |at: usize| {
        let mut reached = scopes.get(&(host.token_text(at), maker(at))).into_iter().flatten();
        maker(at).filter(|_| reached.any(|scope| scope.contains(&at)))
    };
    variables.into_iter().map(|at| (at, owner(at))).collect()
}

/// The tokens in fields that bind, each with the span in that field.
fn binders(tree: &Parsed) -> impl Iterator<Item = (usize, usize)> {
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
        // Default values and types inside a pattern are terms of sorts that have operators.
        let (tokens, mut names) = (tree.spans[span].tokens(), Vec::new());
        let mut at = tokens.start;
        while at < tokens.end {
            let mut inner = tree.starting(at).filter(|&inner| inner > span);
            let skipped = inner.find(|&inner| {
                tree.spans[inner].sort.is_some_and(|sort| dialect.has_operators(sort))
                    && tree.spans[inner].tokens() != tokens
            });
            names.extend(skipped.is_none().then_some((at, span)));
            at = skipped.map_or(at + 1, |inner| tree.spans[inner].tokens().end);
        }
        names
    })
}

/// The variables that have one of `spellings`, in order. The parser need not be asked about a name
/// whose tile takes no keyword.
fn variables(host: &Host, spellings: &FxHashSet<&str>) -> Vec<usize> {
    let tree = &host.tree;
    let keywords = tree.dialect.vocabulary().with_role(Role::Keyword);
    let open = tiles(host).into_iter().filter(|(_, kinds)| (keywords - *kinds).is_empty());
    let open: FxHashSet<usize> = open.map(|(start, _)| start.into()).collect();
    let is_variable = |&at: &usize| match open.contains(&tree.tokens[at].range().start) {
        true => host.is_variable(at),
        false => host.may_be_variable(at),
    };
    let spelled = (0..tree.tokens.len()).filter(|&at| spellings.contains(host.token_text(at)));
    spelled.filter(is_variable).collect()
}

/// The kinds that the tile of each word takes, found by following the parser's steps backwards.
fn tiles(host: &Host) -> Vec<(TextSize, KindSet)> {
    let dialect = &host.tree.dialect;
    let (table, cover) = (dialect.table(), dialect.language.parser().parse(host.text.text()));
    let (grammar, events) = (table.grammar(), cover.events());
    let of_tokens = table.retrace_all(events, |_, _| true).filter(|it| events[it.index].is_token());
    let tiles =
        of_tokens.zip(cover.tokens().iter().rev()).filter_map(|(found, token)| {
            match grammar.positions[grammar.edges[found.edge.index()].to.index()].symbol {
                Symbol::Tile(kinds) if dialect.vocabulary().is_word(token.kind) => {
                    Some((token.start, kinds))
                }
                _ => None,
            }
        });
    tiles.collect()
}
