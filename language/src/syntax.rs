//! One definition file, as written.

use smalti_ast::{Constant, Diagnostic, Node, Value};
use smol_str::SmolStr;
use text_size::TextRange;

/// How deep parentheses may nest in a rule. It bounds every recursion over terms.
const MAX_DEPTH: usize = 16;

/// Suggestions take time, so a definition that is all mistakes gets only about this many.
pub(crate) const MAX_MISTAKES: usize = 100;

/// A place in one of the files being loaded.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct Span {
    pub(crate) file: usize,
    pub(crate) range: TextRange,
}

/// A mistake in one of the files being loaded.
#[derive(Debug, Clone)]
pub(crate) struct Mistake {
    pub(crate) file: usize,
    pub(crate) diagnostic: Box<Diagnostic>,
}

impl Span {
    pub(crate) fn warning(self, code: &str, message: impl Into<String>) -> Mistake {
        let diagnostic = Box::new(Diagnostic::warning(code, self.range, message));
        Mistake { file: self.file, diagnostic }
    }

    pub(crate) fn error(self, code: &str, message: impl Into<String>) -> Mistake {
        Mistake {
            file: self.file,
            diagnostic: Box::new(Diagnostic::error(code, self.range, message)),
        }
    }
}

impl Mistake {
    /// Adds a place that explains it, unless that is in another file.
    pub(crate) fn label(mut self, span: Span, message: &str) -> Mistake {
        if span.file == self.file {
            *self.diagnostic = self.diagnostic.with_label(span.range, message);
        }
        self
    }

    pub(crate) fn help(mut self, help: impl Into<String>) -> Mistake {
        self.diagnostic.help = Some(help.into());
        self
    }
}

/// A name, a number or a string.
#[derive(Debug, Clone)]
pub(crate) struct Word {
    /// For a string, what it stands for.
    pub(crate) text: SmolStr,
    pub(crate) quoted: bool,
    pub(crate) span: Span,
}

#[derive(Debug, Clone)]
pub(crate) enum Item {
    Setting(Setting),
    Rule(Box<RuleItem>),
}

#[derive(Debug, Clone)]
pub(crate) struct Setting {
    pub(crate) name: Word,
    pub(crate) arguments: Vec<Word>,
}

#[derive(Debug, Clone)]
pub(crate) struct RuleItem {
    pub(crate) name: Word,
    pub(crate) is_sort: bool,
    pub(crate) is_cover: bool,
    pub(crate) parameters: Vec<Word>,
    pub(crate) node: Option<Word>,
    pub(crate) sort: Option<Word>,
    pub(crate) at: Option<Word>,
    pub(crate) change: Change,
    pub(crate) alternatives: Vec<Term>,
}

/// What a rule item does to the rule of its name.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Change {
    Define,
    Add,
    Remove,
}

#[derive(Debug, Clone)]
pub(crate) struct Term {
    pub(crate) shape: Shape,
    pub(crate) span: Span,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Shape {
    Literal(SmolStr),
    /// A rule, a parameter, a class of tokens or a built-in, with its arguments.
    Reference(SmolStr, Vec<Term>),
    SameLine,
    Sequence(Vec<Term>),
    Choice(Vec<Term>),
    /// The first, less the others.
    Except(Vec<Term>),
    Optional(Box<Term>),
    /// The item, then any separator.
    Repeat {
        parts: Vec<Term>,
        may_be_empty: bool,
        trailing: bool,
    },
    Field {
        name: SmolStr,
        binds: bool,
        body: Box<Term>,
    },
    Constant(SmolStr, Constant),
    Ahead(Box<Term>),
    Not(Box<Term>),
}

/// Terms are equal if they are written alike, wherever they stand.
impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        self.shape == other.shape
    }
}

impl Term {
    /// It and every term inside it, in the order of the text.
    pub(crate) fn descendants(&self) -> impl Iterator<Item = &Term> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            pending.pop().inspect(|term| pending.extend(term.parts().iter().rev()))
        })
    }

    pub(crate) fn parts(&self) -> &[Term] {
        match &self.shape {
            Shape::Reference(_, parts)
            | Shape::Sequence(parts)
            | Shape::Choice(parts)
            | Shape::Except(parts)
            | Shape::Repeat { parts, .. } => parts,
            Shape::Optional(body)
            | Shape::Field { body, .. }
            | Shape::Ahead(body)
            | Shape::Not(body) => std::slice::from_ref(body),
            Shape::Literal(_) | Shape::SameLine | Shape::Constant(..) => &[],
        }
    }
}

/// Reads the items of a definition that parsed without errors.
pub(crate) fn items(file: usize, root: Node<'_>) -> Result<Vec<Item>, Mistake> {
    let reader = Reader { file };
    root.children().map(|item| reader.item(item)).collect()
}

struct Reader {
    file: usize,
}

impl Reader {
    fn span(&self, range: TextRange) -> Span {
        Span { file: self.file, range }
    }

    fn words<'a>(&'a self, node: Node<'a>, field: &str) -> impl Iterator<Item = Word> + use<'a> {
        node.get(field).filter_map(|value| match value {
            Value::Token(leaf) if leaf.text != "," => {
                let quoted = leaf.text.starts_with('"');
                let text = if quoted { unescape(leaf.text) } else { leaf.text.into() };
                Some(Word { text, quoted, span: self.span(leaf.range) })
            }
            _ => None,
        })
    }

    fn word(&self, node: Node<'_>, field: &str) -> Word {
        let absent =
            Word { text: SmolStr::default(), quoted: false, span: self.span(node.range()) };
        self.words(node, field).next().unwrap_or(absent)
    }

    fn item(&self, node: Node<'_>) -> Result<Item, Mistake> {
        let name = self.word(node, "name");
        let Some(body) = node.field("body") else {
            return Ok(Item::Setting(Setting {
                name,
                arguments: self.words(node, "arguments").collect(),
            }));
        };
        let role = node.token("role");
        Ok(Item::Rule(Box::new(RuleItem {
            name,
            is_sort: role.is_some(),
            is_cover: role == Some("cover"),
            parameters: self.words(node, "parameters").collect(),
            node: self.words(node, "node").next(),
            sort: self.words(node, "sort").next(),
            at: self.words(node, "at").next(),
            change: match node.token("operator") {
                Some("|=") => Change::Add,
                Some("-=") => Change::Remove,
                _ => Change::Define,
            },
            alternatives: self.terms(body.children(), 0)?,
        })))
    }

    fn terms<'a>(
        &self,
        nodes: impl Iterator<Item = Node<'a>>,
        depth: usize,
    ) -> Result<Vec<Term>, Mistake> {
        nodes.map(|node| self.term(node, depth)).collect()
    }

    fn term(&self, node: Node<'_>, depth: usize) -> Result<Term, Mistake> {
        let span = self.span(node.range());
        let shape = match node.kind() {
            "Choice" if depth == MAX_DEPTH => {
                let message = format!("parentheses nest more than {MAX_DEPTH} deep");
                return Err(span
                    .error("too-deep", message)
                    .help("move the inner part to a rule of its own"));
            }
            kind @ ("Choice" | "Sequence") => {
                let mut parts =
                    self.terms(node.children(), depth + usize::from(kind == "Choice"))?;
                match parts.pop_if_only() {
                    Some(only) => return Ok(only),
                    None if kind == "Choice" => Shape::Choice(parts),
                    None => Shape::Sequence(parts),
                }
            }
            "Term" => return self.decorated(node, depth),
            "Constant" => {
                Shape::Constant(self.word(node, "label").text, constant(&self.word(node, "value"))?)
            }
            "Reference" => {
                Shape::Reference(self.word(node, "name").text, self.terms(node.children(), depth)?)
            }
            "Literal" => Shape::Literal(self.word(node, "text").text),
            _ => Shape::SameLine,
        };
        Ok(Term { shape, span })
    }

    /// An atom with what stands before and after it.
    fn decorated(&self, node: Node<'_>, depth: usize) -> Result<Term, Mistake> {
        let span = self.span(node.range());
        let wrap = |shape| Term { shape, span };
        let mut parts = self.terms(node.children(), depth)?;
        let separator = node.field("separator").and_then(|_| parts.pop());
        let mut term = parts.pop_if_only().unwrap_or_else(|| wrap(Shape::Except(parts)));
        term = match node.token("repeat") {
            None => term,
            Some("?") => wrap(Shape::Optional(term.into())),
            Some(repeat) => {
                let parts = [term].into_iter().chain(separator).collect();
                wrap(Shape::Repeat {
                    parts,
                    may_be_empty: repeat == "*",
                    trailing: node.flag("trailing"),
                })
            }
        };
        term = match node.token("look") {
            None => term,
            Some("&") => wrap(Shape::Ahead(term.into())),
            Some(_) => wrap(Shape::Not(term.into())),
        };
        Ok(match node.token("label") {
            Some(name) => wrap(Shape::Field {
                name: name.into(),
                binds: node.flag("binds"),
                body: term.into(),
            }),
            None => term,
        })
    }
}

trait PopIfOnly {
    fn pop_if_only(&mut self) -> Option<Term>;
}

impl PopIfOnly for Vec<Term> {
    fn pop_if_only(&mut self) -> Option<Term> {
        if self.len() == 1 { self.pop() } else { None }
    }
}

fn constant(value: &Word) -> Result<Constant, Mistake> {
    match value.text.as_str() {
        _ if value.quoted => Ok(Constant::Text(value.text.clone())),
        "true" => Ok(Constant::Flag(true)),
        "false" => Ok(Constant::Flag(false)),
        "null" => Ok(Constant::Null),
        other => Err(value
            .span
            .error("bad-constant", format!("`{other}` is not a constant"))
            .help("write `true`, `false`, `null` or a string; a field that holds a rule is `name: Rule`")),
    }
}

/// A backslash stands for the character after it.
fn unescape(string: &str) -> SmolStr {
    let inside = string.get(1..string.len() - 1).unwrap_or_default();
    if !inside.contains('\\') {
        return inside.into();
    }
    let mut characters = inside.chars();
    std::iter::from_fn(|| {
        characters.next().and_then(|next| if next == '\\' { characters.next() } else { Some(next) })
    })
    .collect()
}
