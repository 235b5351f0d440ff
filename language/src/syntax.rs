//! One definition file, as written.

use smalti_ast::{Constant, Diagnostic, Leaf, Node, Value};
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
#[derive(Debug, Clone, Default)]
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

#[derive(Debug, Clone, Default)]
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
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) enum Change {
    #[default]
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

/// The values of `node` with the names of their fields. Every load reads every node, so each is
/// gone through once, and not searched for each field.
fn fields<'a>(node: Node<'a>) -> impl Iterator<Item = (&'a str, Value<'a>)> {
    node.values().map(move |(field, value)| (node.schema().field_name(field), value))
}

impl Reader {
    fn span(&self, range: TextRange) -> Span {
        Span { file: self.file, range }
    }

    fn word(&self, leaf: Leaf<'_>) -> Word {
        let quoted = leaf.text.starts_with('"');
        let text = if quoted { unescape(leaf.text) } else { leaf.text.into() };
        Word { text, quoted, span: self.span(leaf.range) }
    }

    fn item(&self, node: Node<'_>) -> Result<Item, Mistake> {
        let (mut rule, mut arguments) = (RuleItem::default(), Vec::new());
        for (field, value) in fields(node) {
            let leaf = match value {
                Value::Token(leaf) if leaf.text != "," => leaf,
                Value::Node(body) => {
                    rule.alternatives = self.terms(body, 0)?;
                    return Ok(Item::Rule(rule.into()));
                }
                _ => continue,
            };
            match (field, leaf.text) {
                ("name", _) => rule.name = self.word(leaf),
                ("arguments", _) => arguments.push(self.word(leaf)),
                ("role", role) => (rule.is_sort, rule.is_cover) = (true, role == "cover"),
                ("parameters", _) => rule.parameters.push(self.word(leaf)),
                ("node", _) => rule.node = Some(self.word(leaf)),
                ("sort", _) => rule.sort = Some(self.word(leaf)),
                ("at", _) => rule.at = Some(self.word(leaf)),
                (_, "|=") => rule.change = Change::Add,
                (_, "-=") => rule.change = Change::Remove,
                _ => {}
            }
        }
        Ok(Item::Setting(Setting { name: rule.name, arguments }))
    }

    /// The terms directly inside `node`.
    fn terms(&self, node: Node<'_>, depth: usize) -> Result<Vec<Term>, Mistake> {
        let mut terms = Vec::with_capacity(node.children().count());
        for child in node.children() {
            terms.push(self.term(child, depth)?);
        }
        Ok(terms)
    }

    fn term(&self, node: Node<'_>, depth: usize) -> Result<Term, Mistake> {
        let (span, kind) = (self.span(node.range()), node.kind());
        let mut words = node.values().map_while(|(_, value)| match value {
            Value::Token(leaf) => Some(self.word(leaf)),
            _ => None,
        });
        let mut word = || words.next().unwrap_or_default();
        let shape = match kind {
            "Term" => return self.decorated(node, depth),
            "Choice" if depth == MAX_DEPTH => {
                let message = format!("parentheses nest more than {MAX_DEPTH} deep");
                return Err(span
                    .error("too-deep", message)
                    .help("move the inner part to a rule of its own"));
            }
            "Choice" | "Sequence" => {
                let (depth, mut parts) = (depth + usize::from(kind == "Choice"), node.children());
                match (parts.next(), parts.next()) {
                    (Some(only), None) => return self.term(only, depth),
                    _ if kind == "Choice" => Shape::Choice(self.terms(node, depth)?),
                    _ => Shape::Sequence(self.terms(node, depth)?),
                }
            }
            "Constant" => Shape::Constant(word().text, constant(&word())?),
            "Reference" => Shape::Reference(word().text, self.terms(node, depth)?),
            "Literal" => Shape::Literal(word().text),
            _ => Shape::SameLine,
        };
        Ok(Term { shape, span })
    }

    /// An atom with what stands before and after it.
    fn decorated(&self, node: Node<'_>, depth: usize) -> Result<Term, Mistake> {
        let span = self.span(node.range());
        let wrap = |shape| Term { shape, span };
        let (mut term, mut except, mut separator) = (wrap(Shape::SameLine), Vec::new(), None);
        let (mut label, mut look, mut repeat) = (None, None, None);
        let (mut binds, mut trailing) = (false, false);
        for (field, value) in fields(node) {
            match (field, value) {
                ("atom", Value::Node(part)) => term = self.term(part, depth)?,
                ("except", Value::Node(part)) => except.push(self.term(part, depth)?),
                (_, Value::Node(part)) => separator = Some(self.term(part, depth)?),
                ("label", _) => label = value.text(),
                ("look", _) => look = value.text(),
                ("repeat", _) => repeat = value.text(),
                ("binds", _) => binds = true,
                _ => trailing = true,
            }
        }
        if !except.is_empty() {
            except.insert(0, term);
            term = wrap(Shape::Except(except));
        }
        term = match repeat {
            None => term,
            Some("?") => wrap(Shape::Optional(term.into())),
            Some(repeat) => {
                let parts = [term].into_iter().chain(separator).collect();
                wrap(Shape::Repeat { parts, may_be_empty: repeat == "*", trailing })
            }
        };
        term = match look {
            None => term,
            Some("&") => wrap(Shape::Ahead(term.into())),
            Some(_) => wrap(Shape::Not(term.into())),
        };
        Ok(match label {
            Some(name) => wrap(Shape::Field { name: name.into(), binds, body: term.into() }),
            None => term,
        })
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
