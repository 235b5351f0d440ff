//! Runs a language's checks on an AST.

use std::sync::Arc;

use smalti_ast::{Check, Diagnostic, Node, Schema};
use text_size::TextRange;

use crate::soundness::Damage;

/// The checks of one language.
#[derive(Clone, Default)]
pub(crate) struct Checks {
    all: Arc<[Arc<dyn Check>]>,
    /// For each node type, the indexes of the checks that are called for it.
    watchers: Arc<[Box<[usize]>]>,
}

impl Checks {
    /// These checks, and then `more`.
    pub(crate) fn with(&self, more: Vec<Arc<dyn Check>>, schema: &Schema) -> Checks {
        let all: Arc<[_]> = self.all.iter().cloned().chain(more).collect();
        let mut watchers =
            vec![Vec::new(); schema.kinds().last().map_or(0, |last| last.index() + 1)];
        for (index, check) in all.iter().enumerate() {
            for kind in check.kinds().iter().filter_map(|name| schema.kind(name)) {
                watchers[kind.index()].push(index);
                watchers[kind.index()].dedup();
            }
        }
        Checks { all, watchers: watchers.into_iter().map(Vec::into).collect() }
    }

    /// Adds the problems of the tree under `root` to `diagnostics`, and tells whether the tree is
    /// quiet: no check on nodes found anything, even before its review.
    ///
    /// With `changed`, the tree differs from a quiet one only in the nodes that touch that range.
    /// If those are quiet too, no other node is visited. A node that touches `damage` is passed over, and
    /// a tree that has one is not quiet.
    pub(crate) fn run(
        &self,
        root: Node<'_>,
        changed: Option<TextRange>,
        damage: &Damage,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> bool {
        if self.all.is_empty() {
            return true;
        }
        let is_quiet = |found: &Vec<Vec<Diagnostic>>| found.iter().all(Vec::is_empty);
        // If anything is found, the whole pass gives it again, in the order that a fresh parse would.
        let near = changed
            .filter(|_| damage.is_empty())
            .map(|changed| self.visit(touching(root, changed)))
            .filter(is_quiet);
        let found = near.unwrap_or_else(|| match damage.is_empty() {
            true => self.visit(root.descendants()),
            false => self.visit(
                root.descendants().filter(|it| self.watches(*it) && !damage.touches(it.range())),
            ),
        });
        let quiet = is_quiet(&found) && damage.is_empty();
        for (check, mut found) in self.all.iter().zip(found) {
            if check.kinds().is_empty() && damage.is_empty() {
                check.check(root, &mut found);
            }
            if !found.is_empty() {
                check.review(root, &mut found);
                diagnostics.append(&mut found);
            }
        }
        quiet
    }

    fn watches(&self, node: Node<'_>) -> bool {
        !self.watchers[node.kind_id().index()].is_empty()
    }

    /// What each check finds in those of `nodes` that it watches.
    fn visit<'a>(&self, nodes: impl Iterator<Item = Node<'a>>) -> Vec<Vec<Diagnostic>> {
        let mut found = vec![Vec::new(); self.all.len()];
        nodes.for_each(|node| {
            for &index in &self.watchers[node.kind_id().index()] {
                self.all[index].check(node, &mut found[index]);
            }
        });
        found
    }
}

/// `root`, and the nodes under it that overlap or adjoin `range`.
fn touching(root: Node<'_>, range: TextRange) -> impl Iterator<Item = Node<'_>> {
    let mut pending = vec![root];
    std::iter::from_fn(move || {
        let node = pending.pop()?;
        let near = node.children().take_while(|child| child.range().start() <= range.end());
        pending.extend(near.filter(|child| range.start() <= child.range().end()));
        Some(node)
    })
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use super::*;
    use crate::bundled::toy;

    /// Finds each variable called `bad`, and notes each variable that it is shown.
    #[derive(Default)]
    struct Spy(Mutex<Vec<String>>);

    impl Check for Spy {
        fn kinds(&self) -> &[&str] {
            &["Variable", "NoSuchKind"]
        }

        fn check(&self, node: Node<'_>, found: &mut Vec<Diagnostic>) {
            self.0.lock().unwrap().push(node.text().into());
            if node.text() == "bad" {
                found.push(Diagnostic::error("bad", node.range(), "bad"));
            }
        }
    }

    /// The names visited, the count of diagnostics, and whether the tree is quiet.
    fn run(text: &str, changed: Option<(u32, u32)>) -> (String, usize, bool) {
        let (spy, parse, mut found) = (Arc::new(Spy::default()), toy().parse(text), Vec::new());
        let checks = Checks::default().with(vec![spy.clone()], toy().schema());
        let changed = changed.map(|(start, end)| TextRange::new(start.into(), end.into()));
        let quiet = checks.run(parse.ast(), changed, &Damage::of(&parse), &mut found);
        (spy.0.lock().unwrap().join(" "), found.len(), quiet)
    }

    #[test]
    fn a_check_sees_only_its_kinds() {
        assert_eq!(run("a(1); b + bad;", None), ("a b bad".into(), 1, false));
    }

    #[test]
    fn a_quiet_edit_visits_only_what_it_touched() {
        assert_eq!(run("a; { b; c; } d;", Some((8, 9))), ("c".into(), 0, true));
    }

    #[test]
    fn an_edit_with_a_problem_visits_everything() {
        assert_eq!(run("a; bad; d;", Some((3, 6))), ("bad a bad d".into(), 1, false));
    }
}
