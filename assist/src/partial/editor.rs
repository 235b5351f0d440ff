//! Keystrokes to trees.
//!
//! The steps are the paper's: extend the token, wrap the node, read its children again, stringify
//! it, then go to the parent. Each reading of the last token climbs on its own, which gives both
//! `1+2+3+_` and `1+2+3++` with no special rule for left recursion.

use smalti_language::Parse;
use smalti_lexer::{TextSize, TokenKind};

use super::query::{self, Query};
use super::spine::{Level, Spine};
use super::{Child, Engine, Leaf, Tree};
use crate::Assistant;
use crate::grammar::{FormId, Grammar, SlotId, Terminal};
use crate::offsets::clamp;

/// A node with more leaves is not stringified, so that a keystroke never costs a full parse.
const MAX_STRINGIFIED: usize = 256;
/// How many nodes above the cursor are tried.
const MAX_CLIMB: usize = 256;

/// A tree with a cursor, which takes keystrokes.
///
/// What is typed stays [pending](Editor::pending) until it has one reading, so no key is ever lost.
///
/// ```
/// use smalti_assist::{Grammar, Outcome};
///
/// let grammar = Grammar::from_bnf("E -> E + E | ( E ) | <number>")?;
/// let mut editor = grammar.editor();
/// editor.key('(');
/// editor.key('2');
/// let Outcome::Tree(tree) = editor.key('+') else { panic!() };
/// assert_eq!(tree.to_string(), "( 2 + _ )");
/// # Ok::<(), smalti_assist::BnfError>(())
/// ```
#[derive(Debug, Clone)]
pub struct Editor<'a> {
    engine: Engine<'a>,
    root: Tree,
    /// The offset in the tree's text at which `pending` goes.
    cursor: usize,
    pending: String,
    /// The trivia after the last token and after the cursor.
    tail: String,
    choices: Vec<Choice>,
}

/// What a keystroke did. Each tree is the root of the whole text.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Outcome {
    /// There is one reading, and it is now the editor's tree.
    Tree(Tree),
    /// There are several, or one that finishes a token. Type on, or [choose](Editor::choose).
    Choices(Vec<Tree>),
    /// There is none so far.
    Stuck,
}

#[derive(Debug, Clone)]
struct Choice {
    root: Tree,
    /// The longer token that it takes the last for.
    longer: Option<Terminal>,
    /// The text between its last token and the cursor, which stays pending.
    rest: String,
}

/// The pending text as tokens, read together with the token before it.
struct Typed {
    leaves: Vec<Leaf>,
    rest: String,
    /// Whether the first of `leaves` takes the place of the token before.
    retypes: bool,
    /// Whether the tokens around can be left as they are.
    is_local: bool,
}

impl Grammar {
    /// An editor with no text yet.
    pub fn editor(&self) -> Editor<'_> {
        let root = Tree::new(self, FormId::new(self.forms.len()), Vec::new());
        Editor::new(Engine::Plain(self), root, 0, ("", ""))
    }
}

impl Assistant {
    /// An editor on the text of `parse`, with its cursor at `offset`.
    pub fn editor(&self, parse: &Parse, offset: TextSize) -> Editor<'_> {
        let parse = &*self.own(parse);
        let (text, cursor) = (parse.text(), clamp(parse.text(), offset));
        let tokens = parse.cover().tokens().iter().rev();
        let mut written =
            tokens.filter(|token| token.kind != TokenKind::END && !token.range().is_empty());
        let end = written.clone().next().map_or(0, |last| last.end.into());
        let last = written.find(|token| usize::from(token.start) < cursor);
        let from = last.map_or(0, |last| cursor.min(last.end.into()));
        let root = self.tree_without(parse, from..cursor);
        Editor::new(
            Engine::Defined(self),
            root,
            from,
            (&text[from..cursor], &text[end.max(cursor)..]),
        )
    }
}

impl<'a> Editor<'a> {
    fn new(
        engine: Engine<'a>,
        root: Tree,
        cursor: usize,
        (pending, tail): (&str, &str),
    ) -> Editor<'a> {
        Editor {
            engine,
            root,
            cursor,
            pending: pending.into(),
            tail: tail.into(),
            choices: Vec::new(),
        }
    }

    /// The tree, without what is pending.
    pub fn tree(&self) -> &Tree {
        &self.root
    }

    /// The text before the cursor that the tree does not have yet. Spaces wait here for a token.
    pub fn pending(&self) -> &str {
        &self.pending
    }

    /// The whole text: all that was there and all that was typed.
    pub fn text(&self) -> String {
        let text = self.root.text();
        let (before, after) = text.split_at_checked(self.cursor).unwrap_or((&text, ""));
        [before, &self.pending, after, &self.tail].concat()
    }

    /// Types one character.
    pub fn key(&mut self, key: char) -> Outcome {
        self.pending.push(key);
        self.choices = self.readings();
        match &self.choices[..] {
            [] => Outcome::Stuck,
            [Choice { longer: None, .. }] => self.choose(0).map_or(Outcome::Stuck, Outcome::Tree),
            choices => Outcome::Choices(choices.iter().map(|choice| choice.root.clone()).collect()),
        }
    }

    /// Takes one of the last keystroke's choices as the tree; `None` if there is no such choice.
    pub fn choose(&mut self, index: usize) -> Option<Tree> {
        let Choice { root, rest, .. } = self.choices.get(index)?.clone();
        let length = |root: &Tree| Child::Tree(root.clone()).length();
        self.cursor = (self.cursor + length(&root)).saturating_sub(length(&self.root));
        (self.root, self.pending, self.choices) = (root, rest, Vec::new());
        self.take_back_trivia();
        Some(self.root.clone())
    }

    /// Stringifying gives the trivia before the cursor to the token after it. This makes it pending
    /// again, since every other step needs the cursor to be at the end of a token.
    fn take_back_trivia(&mut self) {
        let spine = Spine::new(&self.root, self.cursor);
        let depth = spine.levels.len() - 1;
        let Level { node: Child::Leaf(next), start, .. } = &spine.levels[depth] else { return };
        let Some((typed, kept)) = next.trivia.split_at_checked(self.cursor - start) else { return };
        let trimmed = Child::Leaf(Leaf { trivia: kept.into(), ..next.clone() });
        if let Some(root) = spine.replace(self.engine, depth, trimmed) {
            self.pending.insert_str(0, typed);
            (self.root, self.cursor) = (root, *start);
        }
    }

    fn readings(&self) -> Vec<Choice> {
        let spine = Spine::new(&self.root, self.cursor);
        let typed = self.typed(&spine);
        let exact = |root| vec![Choice { root, longer: None, rest: typed.rest.clone() }];
        if typed.is_local && typed.leaves.is_empty() && !typed.retypes {
            return exact(self.root.clone());
        }
        let last = typed.leaves.last().filter(|_| typed.rest.is_empty() && typed.is_local);
        let longer =
            last.map(|last| self.engine.longer(&Child::Leaf(last.clone()))).unwrap_or_default();
        let mut found = self.extend(&spine, &typed).map(exact).unwrap_or_default();
        let mut wanted: Vec<_> = found
            .is_empty()
            .then_some(None)
            .into_iter()
            .chain(longer.into_iter().map(Some))
            .collect();
        for depth in self.climb(&spine, &typed) {
            let Some(goal) = spine.slot(self.engine, depth) else { continue };
            for step in [Self::wrap, Self::reopen, Self::stringify] {
                if wanted.is_empty() {
                    break;
                }
                let Some((before, after, rest)) = step(self, &spine, depth, &typed) else {
                    continue;
                };
                let Some(mut query) = Query::new(self.engine, goal, before, after) else {
                    continue;
                };
                wanted.retain(|&longer| {
                    let roots = query
                        .finish(longer)
                        .into_iter()
                        .filter_map(|children| self.root_with(&spine, depth, goal, children));
                    let known = found.len();
                    found.extend(roots.map(|root| Choice { root, longer, rest: rest.clone() }));
                    found.len() == known
                });
            }
        }
        found.sort_by_key(|choice| choice.longer.is_some());
        found
    }

    /// The depths of the nodes to try, innermost first. A token that became the start of a comment
    /// takes along all that was added for it, which may be in any node that ends at the cursor.
    fn climb(&self, spine: &Spine, typed: &Typed) -> Vec<usize> {
        let is_gone = typed.retypes && typed.leaves.is_empty();
        let is_tried = |&depth: &usize| {
            let level = &spine.levels[depth];
            let is_passed = is_gone && depth > 0 && level.end() == self.cursor;
            matches!(level.node, Child::Tree(_)) && !is_passed
        };
        (0..spine.levels.len()).rev().filter(is_tried).take(MAX_CLIMB).collect()
    }

    fn typed(&self, spine: &Spine) -> Typed {
        let Some((token, inside)) = spine.token() else {
            let (leaves, rest) = self.engine.leaves(&self.pending);
            let is_local = !self.disturbs_next(spine, &leaves, &rest);
            return Typed { leaves, rest, retypes: false, is_local };
        };
        let is_it = |leaf: &Leaf| (leaf.piece, &leaf.text) == (token.piece, &token.text);
        let stands_alone = matches!(&self.engine.leaves(&token.text).0[..], [only] if is_it(only));
        let (mut leaves, rest) =
            self.engine.leaves(&format!("{}{}{}", token.trivia, token.text, self.pending));
        let retypes = !leaves.first().is_some_and(is_it);
        leaves.drain(..usize::from(!retypes));
        let is_local = stands_alone
            && inside == token.text.len()
            && !self.disturbs_next(spine, &leaves, &rest);
        Typed { leaves, rest, retypes, is_local }
    }

    /// Whether `leaves` and then `rest` change what comes after the cursor: by running into the next
    /// token, or by beginning or ending a comment before it.
    fn disturbs_next(&self, spine: &Spine, leaves: &[Leaf], rest: &str) -> bool {
        let Some(next) = spine.next_written() else { return false };
        match [rest, &next.trivia].concat() {
            gap if gap.is_empty() => leaves
                .last()
                .is_some_and(|last| self.engine.lexicon().would_fuse(&last.text, &next.text)),
            gap if gap.trim_start().is_empty() => false,
            gap => {
                let name = &self.engine.grammar().hole;
                let leaves = self.engine.leaves(&format!("{gap} {name}")).0;
                !matches!(&leaves[..], [only] if only.text == *name)
            }
        }
    }

    /// The token at the cursor grows and stays what it is.
    fn extend(&self, spine: &Spine, typed: &Typed) -> Option<Tree> {
        let (token, _) = spine.token()?;
        let [new] = &typed.leaves[..] else { return None };
        let fits = typed.is_local && typed.retypes && new.piece == token.piece;
        spine
            .replace(self.engine, spine.levels.len() - 1, Child::Leaf(new.clone()))
            .filter(|_| fits)
    }

    /// The node, whole, and then what was typed.
    fn wrap(&self, spine: &Spine, depth: usize, typed: &Typed) -> Option<Sides> {
        let level = &spine.levels[depth];
        let is_whole =
            level.node.is_complete() && level.end() == self.cursor && level.node.length() > 0;
        (typed.is_local && !typed.retypes && is_whole)
            .then(|| typed.after(vec![level.node.clone()], Vec::new()))
    }

    /// The node's children, with what was typed among them.
    fn reopen(&self, spine: &Spine, depth: usize, typed: &Typed) -> Option<Sides> {
        let (before, after) = typed.is_local.then(|| spine.open(depth, typed.retypes))?;
        Some(typed.after(before, after))
    }

    /// The node's characters, with those that were typed among them.
    fn stringify(&self, spine: &Spine, depth: usize, _: &Typed) -> Option<Sides> {
        let level = &spine.levels[depth];
        let Child::Tree(tree) = &level.node else { return None };
        let mut text = (level.node.size() <= MAX_STRINGIFIED).then(|| tree.text())?;
        let at = Some(self.cursor - level.start).filter(|&at| text.is_char_boundary(at))?;
        text.insert_str(at, &self.pending);
        let (leaves, rest) = self.engine.leaves(&text);
        let is_last = at + self.pending.len() == text.len();
        if is_last && self.disturbs_next(spine, &leaves, &rest) || !is_last && !rest.is_empty() {
            return None;
        }
        let (mut before, mut after, mut end) = (Vec::new(), Vec::new(), 0);
        for leaf in leaves {
            let start = end + leaf.trivia.len();
            end = start + leaf.text.len();
            let side =
                if is_last || start < at + self.pending.len() { &mut before } else { &mut after };
            side.push(Child::Leaf(leaf));
        }
        Some((before, after, rest))
    }

    /// The root with a node made of `children` for the one at `depth`.
    fn root_with(
        &self,
        spine: &Spine,
        depth: usize,
        goal: SlotId,
        children: Vec<Child>,
    ) -> Option<Tree> {
        match self.engine {
            Engine::Plain(_) => spine.replace(
                self.engine,
                depth,
                Child::Tree(query::derivation(self.engine, goal, &children)?),
            ),
            Engine::Defined(assistant) => {
                let (before, after) = spine.around(0..depth);
                assistant.meld_text([before, children, after].concat())
            }
        }
    }
}

/// The children before and after the cursor, and the text that is in neither.
type Sides = (Vec<Child>, Vec<Child>, String);

impl Typed {
    fn after(&self, mut before: Vec<Child>, after: Vec<Child>) -> Sides {
        before.extend(self.leaves.iter().cloned().map(Child::Leaf));
        (before, after, self.rest.clone())
    }
}
