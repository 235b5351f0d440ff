//! Gives each comment to the node that it is about.

use smalti_lexer::{TextRange, TextSize, TokenKind, is_line_break};

use crate::spans::Spans;
use crate::{Ast, Node, NodeId, Visit};

/// Where a comment stands, seen from the node that owns it. It has no other sides.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Placement {
    /// Before the node, with no token between them.
    Leading,
    /// After the node, with no token between them but a comma or a semicolon.
    Trailing,
    /// Inside the node and beside none of its children, as in `f(/* nothing */)`.
    Dangling,
}

/// A comment, with the node that owns it.
///
/// A comment at the end of a line of code trails the node before it, if there is one. Any other leads
/// the node after it, if there is one. In both cases that is the largest such node.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Comment<'a> {
    /// Its text, with its delimiters.
    pub text: &'a str,
    /// Where it is.
    pub range: TextRange,
    /// The node that it is about.
    pub owner: Node<'a>,
    /// How it stands to that node.
    pub placement: Placement,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Comments {
    /// In the order of the text.
    all: Vec<(TextRange, NodeId, Placement)>,
    /// The indexes of those, by owner, and where each owner's begin in that list.
    by_owner: Vec<u32>,
    firsts: Vec<u32>,
}

/// A comment that has no owner yet.
struct Loose {
    range: TextRange,
    /// Where a node may end that it trails, and where one must begin that it leads.
    after: [TextSize; 2],
    before: TextSize,
    ends_line_of_code: bool,
}

fn loose<'a>(ast: &'a Ast, spans: &'a Spans) -> impl Iterator<Item = Loose> + 'a {
    let (text, parser) = (ast.text(), ast.source.parser());
    let size = |offset: usize| TextSize::new(offset as u32);
    (0..=spans.tokens.len()).flat_map(move |at| {
        let gap = spans.gap(at, text.len());
        let is_separated =
            at > 1 && parser.table().separators().contains(spans.tokens[at - 1].kind);
        let after = [at, at - usize::from(is_separated)].map(|at| size(spans.bytes(at..at).end));
        let trivia = parser.lexer().trivia(text, TextRange::new(size(gap.start), size(gap.end)));
        let line_end = text[gap.clone()].find(is_line_break).map(|length| gap.start + length);
        let line_end = line_end.or((gap.end == text.len()).then_some(gap.end)).filter(|_| at > 0);
        trivia.filter(|(kind, _)| *kind == TokenKind::COMMENT).map(move |(_, range)| {
            let ends_line_of_code = line_end.is_some_and(|end| usize::from(range.end()) <= end);
            Loose { range, after, before: size(gap.end), ends_line_of_code }
        })
    })
}

impl Loose {
    /// Its owner, where it lies in `parent` between the children `previous` and `next`.
    fn owner(
        &self,
        parent: Node<'_>,
        previous: Option<Node<'_>>,
        next: Option<Node<'_>>,
    ) -> (NodeId, Placement) {
        let previous = previous.filter(|node| self.after.contains(&node.range().end()));
        let next = next.filter(|node| node.range().start() == self.before);
        let trailing = previous.map(|node| (node.id(), Placement::Trailing));
        let leading = next.map(|node| (node.id(), Placement::Leading));
        let owner =
            if self.ends_line_of_code { trailing.or(leading) } else { leading.or(trailing) };
        owner.unwrap_or((parent.id(), Placement::Dangling))
    }
}

impl Comments {
    fn new(ast: &Ast) -> Comments {
        let (mut loose, mut all) = (loose(ast, ast.spans()).peekable(), Vec::new());
        // Each open node, with the last of its children so far.
        let mut open: Vec<(Node<'_>, Option<Node<'_>>)> = Vec::new();
        for visit in ast.root().traverse() {
            let (node, limit, next) = match visit {
                Visit::Enter(node) => (node, node.range().start(), Some(node)),
                Visit::Leave(node) => (node, node.range().end(), None),
            };
            if node.range().is_empty() {
                continue;
            }
            while let Some(&(parent, previous)) = open.last()
                && let Some(comment) = loose.next_if(|comment| comment.range.end() <= limit)
            {
                let (owner, placement) = comment.owner(parent, previous, next);
                all.push((comment.range, owner, placement));
            }
            match next {
                Some(node) => open.push((node, None)),
                None => {
                    open.pop();
                    open.last_mut().into_iter().for_each(|(_, previous)| *previous = Some(node));
                }
            }
        }
        let mut by_owner: Vec<u32> = (0..all.len() as u32).collect();
        by_owner.sort_by_key(|&at| all[at as usize].1);
        let mut firsts = Vec::with_capacity(ast.id_limit() + 1);
        for (position, &at) in (0..).zip(&by_owner) {
            firsts.resize(all[at as usize].1.index() + 1, position);
        }
        firsts.resize(ast.id_limit() + 1, all.len() as u32);
        Comments { all, by_owner, firsts }
    }
}

impl Ast {
    /// Every comment, in the order of the text.
    pub fn comments(&self) -> impl ExactSizeIterator<Item = Comment<'_>> {
        (0..self.attached().all.len()).map(|at| self.comment(at))
    }

    fn attached(&self) -> &Comments {
        self.lookup.comments.get_or_init(|| Comments::new(self))
    }

    fn comment(&self, at: usize) -> Comment<'_> {
        let (range, owner, placement) = self.attached().all[at];
        Comment {
            text: &self.text()[range],
            range,
            owner: Node { ast: self, index: owner.0 },
            placement,
        }
    }
}

impl<'a> Node<'a> {
    /// The comments that it owns, in the order of the text.
    ///
    /// ```
    /// use smalti_ast::Placement::{Leading, Trailing};
    ///
    /// let parse = smalti_language::bundled::toy().parse("// Why.\nlet a = 1; // How.\nlet b = 2;");
    /// let first = parse.ast().field("body").unwrap();
    /// let comments: Vec<_> = first.comments().map(|it| (it.text, it.placement)).collect();
    /// assert_eq!(comments, [("// Why.", Leading), ("// How.", Trailing)]);
    /// ```
    pub fn comments(self) -> impl ExactSizeIterator<Item = Comment<'a>> + use<'a> {
        let (Comments { by_owner, firsts, .. }, at) = (self.ast.attached(), self.id().index());
        let own = &by_owner[firsts[at] as usize..firsts[at + 1] as usize];
        own.iter().map(move |&at| self.ast.comment(at as usize))
    }
}
