//! Quotes that a program holds, for the interpreter of a language that has them.

use std::ops::Range;

use smalti_ast::Node;
use smalti_language::Parse;

use crate::code::check_belongs;
use crate::grammar::Dialect;
use crate::host::Host;
use crate::origin::{Maker, Source, Traced};
use crate::syntax::{Hole, Quoted, Scanner, Style};
use crate::{Code, Error, Template, Value};

/// A `Quote`, `BlockQuote` or `TreeQuote` node, ready to be filled with the values of the
/// expressions in its holes.
///
/// ```
/// # mod smalti { pub use {smalti_language::bundled::toy, smalti_quasi as quasi}; }
/// use smalti::quasi::Quote;
/// use smalti::toy;
///
/// let parse = toy().parse(r"\< ${1 + 2} * x \>;");
/// let quote = Quote::new(&parse, parse.ast().descendants().find(|node| node.kind() == "Quote").unwrap())?;
/// assert_eq!(quote.expressions()[0].text(), "1 + 2");
/// assert_eq!(quote.fill([3.into()])?.text(), "3 * x");
/// # Ok::<(), smalti_quasi::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Quote<'a> {
    template: Template,
    expressions: Vec<Node<'a>>,
}

impl<'a> Quote<'a> {
    /// Reads `node`, which is a node of `parse`.
    pub fn new(parse: &'a Parse, node: Node<'a>) -> Result<Quote<'a>, Error> {
        check_belongs(parse, node)?;
        let (dialect, source) =
            (Dialect::of(parse.language()), Source::new(Host::SOURCE, parse.text()));
        let start = usize::from(node.range().start());
        if Style::at(node.text()) == Style::Bare {
            return Err(source.error("bad-quote", node.range(), "this is not a quote"));
        }
        let hole_at = |start: usize| {
            node.descendants().find(|hole| {
                usize::from(hole.range().start()) == start && hole.children().next().is_some()
            })
        };
        let plain = Scanner { dialect: &dialect, source: &source, known: None };
        let known = |start: usize| {
            let hole = hole_at(start)?;
            let kind = hole.token("kind").map(|kind| plain.kind(start, kind)).transpose();
            let (range, is_list) = (Range::from(hole.range()), hole.flag("spread"));
            let name = hole.field("value")?.text().into();
            Some(kind.map(|kind| Hole { range, name, kind, is_list, repeated: None }))
        };
        let mut body = Scanner { known: Some(&known), ..plain }.quote(start, 0)?;
        body.number_holes(&mut Vec::new());
        let holes = body.holes().into_iter().filter_map(|(hole, _)| hole_at(hole.range.start));
        let expressions = holes.filter_map(|hole| hole.field("value")).collect();
        let mut quoted =
            Quoted::new(&dialect, &Traced::of(&source, Maker::Template).into(), source, body);
        quoted.check(false)?;
        Ok(Quote { template: Template(quoted.into()), expressions })
    }

    /// The expressions in its holes, in order. Those of quotes inside it are not among them.
    pub fn expressions(&self) -> &[Node<'a>] {
        &self.expressions
    }

    /// Fills its holes with the values of its [`expressions`](Quote::expressions), in their order.
    pub fn fill(&self, values: impl IntoIterator<Item = Value>) -> Result<Code, Error> {
        self.template.fill(self.template.holes().zip(values))
    }
}
