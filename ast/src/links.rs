//! The ways from a node to its parent, its siblings and its tokens.
//!
//! A parse stores none of these. The first question builds a table for the whole tree, in time in
//! proportion to its size, and every later one takes constant time.

use smalti_lexer::TextSize;
use smalti_opp::SortId;

use crate::tree::Entry;
use crate::{Ast, FieldId, Leaf, Node};

/// Names a node of one [`Ast`] without borrowing it, so it can be a key in a table of your own. Ids
/// rise in the order of [`Node::descendants`], and an edit changes them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(pub(crate) u32);

impl NodeId {
    /// A number below [`Ast::id_limit`], for a table that is a vector.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The indexes of the entries around one. 0 stands for none, since the root is nobody's sibling.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Links {
    parent: u32,
    previous: u32,
    next: u32,
}

pub(crate) fn links(entries: &[Entry]) -> Vec<Links> {
    let mut links = vec![Links::default(); entries.len()];
    for (parent, entry) in (0..).zip(entries) {
        let (mut child, mut previous) = (parent + 1, 0);
        while child <= parent + entry.descendants() {
            if entries[child as usize].is_node() {
                links[child as usize] = Links { parent, previous, next: 0 };
                links[previous as usize].next = child;
                previous = child;
            }
            child += entries[child as usize].descendants() + 1;
        }
    }
    links[0].next = 0;
    links
}

/// Where one entry lies among the written tokens, and its sort.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Extent {
    first: u32,
    sort: Option<SortId>,
}

pub(crate) fn extents(ast: &Ast) -> Vec<Extent> {
    let (spans, mut first) = (ast.spans(), 0);
    let extent = |entry: &Entry| {
        let is_before = |at: usize| spans.tokens[at].range().end <= entry.start.into();
        while first > 0 && !is_before(first - 1) {
            first -= 1;
        }
        while first < spans.tokens.len() && is_before(first) {
            first += 1;
        }
        Extent { first: first as u32, sort: None }
    };
    let mut extents: Vec<Extent> = ast.entries.iter().map(extent).collect();
    for span in spans.spans.iter().filter(|span| span.kind.is_some()) {
        extents[span.node.index()].sort = span.sort;
    }
    extents
}

impl Ast {
    /// The node that has `id`, which should come from this tree as it is now.
    pub fn node(&self, id: NodeId) -> Option<Node<'_>> {
        self.entries
            .get(id.index())
            .filter(|it| it.is_node())
            .map(|_| Node { ast: self, index: id.0 })
    }

    /// One more than the largest [index](NodeId::index) of an id.
    pub fn id_limit(&self) -> usize {
        self.entries.len()
    }

    /// The innermost node that holds the character at `offset`, or else the root.
    pub fn node_at(&self, offset: TextSize) -> Node<'_> {
        let spans = self.spans();
        let token = spans.tokens.partition_point(|token| token.range().start <= offset.into());
        let inner = token.checked_sub(1).into_iter().flat_map(|token| spans.around(token));
        let mut nodes =
            inner.filter_map(|span| spans.spans[span].kind.and(self.node(spans.spans[span].node)));
        nodes.find(|node| node.range().contains(offset)).unwrap_or(self.root())
    }
}

impl<'a> Node<'a> {
    /// Its id in its tree.
    #[inline]
    pub fn id(self) -> NodeId {
        NodeId(self.index)
    }

    fn links(self) -> Links {
        self.ast.lookup.links.get_or_init(|| links(&self.ast.entries))[self.index as usize]
    }

    fn extent(self) -> Extent {
        self.ast.lookup.extents.get_or_init(|| extents(self.ast))[self.index as usize]
    }

    /// The node that holds it.
    pub fn parent(self) -> Option<Node<'a>> {
        (self.index > 0).then(|| Node { index: self.links().parent, ..self })
    }

    /// Its parent, then that node's parent, and so on to the root.
    pub fn ancestors(self) -> impl Iterator<Item = Node<'a>> + use<'a> {
        std::iter::successors(self.parent(), |node| node.parent())
    }

    /// The next node that its parent holds, in any field.
    pub fn next_sibling(self) -> Option<Node<'a>> {
        Some(Node { index: self.links().next, ..self }).filter(|node| node.index > 0)
    }

    /// The node before it that its parent holds, in any field.
    pub fn previous_sibling(self) -> Option<Node<'a>> {
        Some(Node { index: self.links().previous, ..self }).filter(|node| node.index > 0)
    }

    /// The name of the field of its parent that holds it.
    pub fn field_name(self) -> Option<&'a str> {
        (self.index > 0).then(|| self.schema().field_name(self.field_id()))
    }

    /// The name of its sort, such as `Expr`. A node has none if it is only a part of a form, as those of
    /// a rule that is no sort are, or if it has no text.
    pub fn sort(self) -> Option<&'a str> {
        self.sort_id().map(|sort| self.ast.source.parser().sort_name(sort))
    }

    /// Its sort, for comparisons that need not go through names.
    pub fn sort_id(self) -> Option<SortId> {
        self.extent().sort
    }

    /// Every token in its text, with the keywords and punctuation that no field holds.
    pub fn tokens(self) -> impl Iterator<Item = Leaf<'a>> + use<'a> {
        let rest = self.ast.spans().tokens[self.extent().first as usize..].iter();
        let inside = rest
            .map(|token| token.text_range())
            .take_while(move |it| it.end() <= self.range().end());
        inside.map(move |range| self.ast.source.leaf(range))
    }

    /// It and all that is inside it, in preorder. Some are tokens and constants, which only have a kind, a
    /// field and a range.
    #[doc(hidden)]
    #[inline]
    pub fn entries(self) -> impl Iterator<Item = Node<'a>> + use<'a> {
        (self.index..self.end()).map(move |index| Node { index, ..self })
    }

    /// A walk through it and every node inside it, which does not recurse.
    ///
    /// ```
    /// use smalti_ast::Visit;
    ///
    /// let parse = smalti_language::bundled::toy().parse("f(a); function g() { h(b) }");
    /// let (mut walk, mut calls) = (parse.ast().traverse(), Vec::new());
    /// while let Some(visit) = walk.next() {
    ///     match visit {
    ///         Visit::Enter(node) if node.kind() == "Function" => walk.skip_children(),
    ///         Visit::Leave(node) if node.kind() == "Call" => calls.push(node.text()),
    ///         _ => {}
    ///     }
    /// }
    /// assert_eq!(calls, ["f(a)"]);
    /// ```
    pub fn traverse(self) -> Traversal<'a> {
        Traversal { ast: self.ast, next: self.index, end: self.end(), open: Vec::new() }
    }

    /// The field and the token of a node that is that one token and no more.
    #[doc(hidden)]
    #[inline]
    pub fn sole_token(self) -> Option<FieldId> {
        self.entry().payload().map(FieldId)
    }

    /// The least id that no node inside it has. It is the next id if the node has nothing inside.
    #[doc(hidden)]
    #[inline]
    pub fn id_after(self) -> usize {
        self.end() as usize
    }

    /// The index after those of the entries inside it.
    #[inline]
    fn end(self) -> u32 {
        self.index + self.entry().descendants() + 1
    }
}

/// One step of a [`Traversal`]. A node is either entered or left, so no more will come.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Visit<'a> {
    /// The walk comes to a node, before its children.
    Enter(Node<'a>),
    /// It is done with the node and its children.
    Leave(Node<'a>),
}

/// A cursor that goes through a subtree in the order of the text. [`Node::traverse`] makes one.
#[derive(Debug, Clone)]
pub struct Traversal<'a> {
    ast: &'a Ast,
    next: u32,
    end: u32,
    open: Vec<Node<'a>>,
}

impl Traversal<'_> {
    /// Makes the next step leave the innermost node that has been entered.
    pub fn skip_children(&mut self) {
        self.next = self.open.last().map_or(self.next, |node| node.end());
    }
}

impl<'a> Iterator for Traversal<'a> {
    type Item = Visit<'a>;

    #[inline]
    fn next(&mut self) -> Option<Visit<'a>> {
        let end = self.open.last().map_or(self.end, |node| node.end());
        while self.next < end {
            let node = Node { ast: self.ast, index: self.next };
            self.next += 1;
            if node.entry().is_node() {
                self.open.push(node);
                return Some(Visit::Enter(node));
            }
        }
        self.open.pop().map(Visit::Leave)
    }
}
