//! A fragment of code as a value.

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use smalti_ast::Node;
use smalti_language::{Language, Parse};
use smalti_lexer::{TextRange, TextSize};
use smalti_opp::{SortId, SyntaxNode};

use crate::grammar::{Dialect, Home, Kind, Reader};
use crate::host::Host;
use crate::origin::{Source, Traced, text_range};
use crate::parsed::Parsed;
use crate::{Error, Origin, Template};

/// A comment that travels with a capture.
#[derive(Debug, Clone)]
pub(crate) struct Note {
    pub(crate) text: Traced,
    pub(crate) indent: String,
    pub(crate) starts_line: bool,
    pub(crate) ends_line: bool,
}

/// How the list around a captured item lay in its text.
#[derive(Debug, Clone, Default)]
pub(crate) struct ListLayout {
    /// How much further the item was indented than the line that opens the list, if it began a line.
    pub(crate) step: String,
    pub(crate) has_trailing_comma: bool,
    /// Whether what closes the list began a line.
    pub(crate) closes_on_own_line: bool,
    /// Whether it is the attributes of a tag.
    pub(crate) is_in_tag: bool,
}

/// A line break between a capture and a token.
#[derive(Debug, Clone)]
pub(crate) struct Parting {
    pub(crate) token: smalti_lexer::TokenKind,
    /// How much deeper the new line was than the first of the match.
    pub(crate) step: String,
}

/// How a capture lay in its text.
#[derive(Debug, Clone, Default)]
pub(crate) struct Layout {
    pub(crate) is_captured: bool,
    /// Whether it touched the item before it.
    pub(crate) is_glued: bool,
    /// The indentation of its first line, which its other lines have too.
    pub(crate) indent: String,
    /// How many line breaks came before it and its comments, up to 2.
    pub(crate) breaks: usize,
    /// How its list lay, if it is an item.
    pub(crate) list: ListLayout,
    /// Whether it ended with a semicolon that is not written.
    pub(crate) is_closed: bool,
    /// Whether it has further lines outside its brackets that are no deeper than its first.
    pub(crate) is_level: bool,
    /// The line breaks that parted it from the tokens before and after it, which the pattern spells out.
    pub(crate) parted: [Option<Parting>; 2],
    pub(crate) leading: Vec<Note>,
    pub(crate) trailing: Vec<Note>,
}

/// How code must read once it is spliced.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Reading {
    pub(crate) sort: Option<SortId>,
    /// Whether it was an AST. A cover tree such as `{}` may read as a statement instead.
    pub(crate) is_firm: bool,
    /// Whether it has forms that only the cover knows.
    pub(crate) covers: bool,
    /// Whether its ends are a guess: it is an item in a form that only a macro knows.
    pub(crate) is_rough: bool,
    /// Whether it is plain text, as between tags.
    pub(crate) is_text: bool,
    /// Whether it is a string or braces in a tag or between tags, which code reads otherwise.
    pub(crate) is_markup_value: bool,
    /// Whether it was the start of a longer chain, which a `?.` in it cut short too.
    pub(crate) is_chained: bool,
}

#[derive(Debug)]
pub(crate) struct Fragment {
    pub(crate) dialect: Arc<Dialect>,
    pub(crate) text: Traced,
    pub(crate) reading: Reading,
    pub(crate) layout: Layout,
    /// It parsed in a home, and the offset at which it starts there.
    parsed: OnceLock<(Parse, TextSize)>,
}

/// A fragment of one language: an expression, statements, a class member, a list, or a form that no
/// rule knows. It is cheap to clone, and prints as its text.
///
/// ```
/// # mod smalti { pub use {smalti_language::bundled::toy, smalti_quasi as quasi}; }
/// use smalti::quasi::Code;
/// use smalti::toy;
///
/// let code = Code::parse(toy(), "price * (1 + tax)")?;
/// assert!(code.is("Binary") && code.is("Expr"));
/// assert_eq!(code.nodes()[0].field("left").unwrap().text(), "price");
/// # Ok::<(), smalti_quasi::Error>(())
/// ```
#[derive(Clone)]
pub struct Code(pub(crate) Arc<Fragment>);

impl Code {
    pub(crate) fn new(
        dialect: &Arc<Dialect>,
        text: Traced,
        reading: Reading,
        layout: Layout,
    ) -> Code {
        let (dialect, parsed) = (dialect.clone(), OnceLock::new());
        Code(Arc::new(Fragment { dialect, text, reading, layout, parsed }))
    }

    /// Reads a quote that has no holes.
    pub fn parse(language: &Language, text: &str) -> Result<Code, Error> {
        Template::new(language, text)?.fill([])
    }

    /// The code of `node`. It is an error if `parse` has no such node.
    pub fn from_node(parse: &Parse, node: Node<'_>) -> Result<Code, Error> {
        check_belongs(parse, node)?;
        let host = Host::of(parse);
        let tokens = host.tree.within(node.range().into());
        let (sort, is_markup_value) =
            (host.tree.sort(tokens.clone()), host.tree.is_markup_value(tokens));
        let reading = Reading { sort, is_firm: true, is_markup_value, ..Reading::default() };
        let layout =
            Layout { indent: host.indent(node.range().start().into()).into(), ..Layout::default() };
        Ok(Code::new(&host.tree.dialect, host.text.slice(node.range().into()), reading, layout))
    }

    pub(crate) fn language(&self) -> &Language {
        &self.0.dialect.language
    }

    /// Its text.
    pub fn text(&self) -> &str {
        self.0.text.text()
    }

    /// Where the text in `range` was written, if in a template or a parsed text.
    pub fn origin(&self, range: TextRange) -> Option<Origin> {
        self.0.text.origin(range.into())
    }

    /// Its outermost AST nodes. They belong to the least program around it, so their ranges lie
    /// [`offset`](Code::offset) further on than in its text.
    pub fn nodes(&self) -> Vec<Node<'_>> {
        let (parse, range) = (&self.parsed().0, text_range(self.bytes()));
        let inside =
            |node: &Node<'_>| range.contains_range(node.range()) && !node.range().is_empty();
        let is_closed =
            parse.inserted_semicolons().iter().any(|edit| edit.range.start() == range.end());
        let mut is_wrapped = is_closed && self.0.dialect.is_expression(self.0.reading.sort);
        let mut nodes: Vec<Node<'_>> = Vec::new();
        for node in parse.ast().descendants().skip(1).filter(inside) {
            match nodes.last_mut().filter(|last| last.contains(node)) {
                // The statement around an expression has its extent, where no semicolon is written.
                Some(last) if node.range() == range && std::mem::take(&mut is_wrapped) => {
                    *last = node
                }
                Some(_) => {}
                None => nodes.push(node),
            }
        }
        nodes
    }

    /// The cover tree of the least program around it.
    pub fn syntax(&self) -> SyntaxNode {
        self.parsed().0.syntax()
    }

    /// Where its text starts in the program of [`nodes`](Code::nodes) and [`syntax`](Code::syntax).
    ///
    /// A fragment is parsed inside the least text that makes it a program, such as `( a + b );`.
    /// Subtract this from a range in those trees to get the range in [`text`](Code::text).
    ///
    /// ```
    /// # mod smalti { pub use {smalti_language::bundled::toy, smalti_quasi as quasi}; }
    /// use smalti::quasi::Code;
    /// use smalti::toy;
    ///
    /// let code = Code::parse(toy(), "a + b")?;
    /// let range = code.nodes()[0].range() - code.offset();
    /// assert_eq!(&code.text()[range], "a + b");
    /// # Ok::<(), smalti_quasi::Error>(())
    /// ```
    pub fn offset(&self) -> TextSize {
        self.parsed().1
    }

    /// Whether it would match `${x: kind}`.
    pub fn is(&self, kind: &str) -> bool {
        Kind::named(&self.0.dialect, kind).is_some_and(|kind| self.is_of(&kind))
    }

    pub(crate) fn is_of(&self, kind: &Kind) -> bool {
        let tree = Parsed::new(&self.0.dialect, &self.parsed().0);
        kind.accepts(&tree, tree.within(self.bytes()))
    }

    fn bytes(&self) -> Range<usize> {
        TextRange::at(self.offset(), TextSize::of(self.text())).into()
    }

    /// It in the least program around it, and its tokens there.
    pub(crate) fn host(&self) -> (Host, Range<usize>) {
        let (parse, bytes) = (&self.parsed().0, self.bytes());
        let mut text = Traced::plain(&parse.text()[..bytes.start]);
        text.copy(&self.0.text, 0..bytes.len());
        text.add(&parse.text()[bytes.end..]);
        let tree = Parsed::new(&self.0.dialect, parse);
        let tokens = tree.within(bytes);
        (Host::new(tree, text), tokens)
    }

    /// The parse of the least program around it.
    pub(crate) fn program(&self) -> &Parse {
        &self.parsed().0
    }

    fn parsed(&self) -> &(Parse, TextSize) {
        self.0.parsed.get_or_init(|| {
            let Fragment { dialect, reading, .. } = &*self.0;
            let reader = Reader { covers: reading.covers, ..Reader::new(dialect) };
            let takes = |home: &&Home| {
                reader.strict_tree(&home.around(self.text())).is_ok_and(|tree| {
                    let start = home.before.len();
                    let tokens = tree.within(start..start + self.text().len());
                    let has_sort =
                        reading.sort.is_none_or(|_| tree.sort(tokens.clone()) == reading.sort);
                    let is_whole = tokens.len() == tree.tokens.len() || tree.is_whole(tokens, true);
                    tree.errors.is_empty() && is_whole && has_sort
                })
            };
            let home = dialect.homes().find(takes).cloned().unwrap_or_default();
            (reader.parse(home.around(self.text())), TextSize::of(&home.before))
        })
    }
}

/// Refuses a node of some other text, whose ranges would mean nothing in `parse`.
pub(crate) fn check_belongs(parse: &Parse, node: Node<'_>) -> Result<(), Error> {
    if parse.text().get(Range::from(node.range())) == Some(node.text()) {
        return Ok(());
    }
    let source = Source::new(Host::SOURCE, parse.text());
    Err(source.error("bad-quote", TextRange::default(), "the node is of another text"))
}

impl fmt::Display for Code {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.text())
    }
}

impl fmt::Debug for Code {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Code({:?})", self.text())
    }
}
