//! The AST of a definition to its items.
//!
//! The [language of definitions](crate::meta) parses the text, so there is no second parser here.

use smalti_ast::{Constant, Leaf, Node, Value};
use smol_str::SmolStr;

use crate::mistake::{Mistake, Span};
use crate::syntax::{
    Access, Change, Item, Naming, RuleItem, Setting, Shape, Term, TokenItem, Word,
};

/// How deep parentheses may nest in a rule. It bounds every recursion over terms.
const MAX_DEPTH: usize = 16;

/// Reads the items of the definition with the number `file`, whose AST `root` has no errors.
pub(crate) fn items(file: usize, root: Node<'_>) -> Result<Vec<Item>, Mistake> {
    let reader = Reader { file };
    let item = |node: Node<'_>| match node.kind() {
        "Rule" => reader.rule(node).map(|rule| Item::Rule(rule.into())),
        "Token" => Ok(Item::Token(reader.token(node))),
        "Naming" => Ok(Item::Naming(reader.naming(node))),
        _ => Ok(Item::Setting(reader.setting(node))),
    };
    root.children().map(item).collect()
}

/// Each value of `node`, with the name of its field.
fn fields<'a>(node: Node<'a>) -> impl Iterator<Item = (&'a str, Value<'a>)> {
    node.values().map(move |(field, value)| (node.schema().field_name(field), value))
}

fn change(operator: &str) -> Change {
    match operator {
        "|=" => Change::Add,
        "-=" => Change::Remove,
        _ => Change::Define,
    }
}

struct Reader {
    file: usize,
}

impl Reader {
    fn span(&self, node: Node<'_>) -> Span {
        Span { file: self.file, range: node.range() }
    }

    fn word(&self, leaf: Leaf<'_>) -> Word {
        let quoted = leaf.text.starts_with('"');
        let text = if quoted { unescape(leaf.text) } else { leaf.text.into() };
        Word { text, quoted, span: Span { file: self.file, range: leaf.range } }
    }

    fn words(&self, node: Node<'_>) -> impl Iterator<Item = Word> {
        let leaves = node.values().filter_map(|(_, value)| value.token());
        leaves.filter(|leaf| leaf.text != ",").map(|leaf| self.word(leaf))
    }

    fn setting(&self, node: Node<'_>) -> Setting {
        let mut words = self.words(node);
        Setting { name: words.next().unwrap_or_default(), arguments: words.collect() }
    }

    fn naming(&self, node: Node<'_>) -> Naming {
        let (mut words, clauses) =
            (self.words(node), node.children().map(|it| self.words(it).collect()));
        Naming {
            lead: words.next().unwrap_or_default(),
            head: words.collect(),
            clauses: clauses.collect(),
        }
    }

    fn token(&self, node: Node<'_>) -> TokenItem {
        let mut words = self.words(node);
        let [name, operator, pattern] = [(); 3].map(|()| words.next().unwrap_or_default());
        TokenItem { name, change: change(&operator.text), pattern, leading: node.flag("leading") }
    }

    fn rule(&self, node: Node<'_>) -> Result<RuleItem, Mistake> {
        let mut rule = RuleItem::default();
        for (field, value) in fields(node) {
            match (field, value) {
                (_, Value::Node(body)) => rule.alternatives = self.alternatives(body, 0)?,
                ("access", Value::Token(leaf)) => {
                    rule.access = match leaf.text {
                        "private" => Access::Private,
                        "override" => Access::Override,
                        _ => Access::Default,
                    }
                }
                ("role", Value::Token(leaf)) => {
                    (rule.is_sort, rule.is_cover) = (true, leaf.text == "cover")
                }
                ("name", Value::Token(leaf)) => rule.name = self.word(leaf),
                ("parameters", Value::Token(leaf)) => rule.parameters.push(self.word(leaf)),
                ("node", Value::Token(leaf)) => rule.node = Some(self.word(leaf)),
                ("sort", Value::Token(leaf)) => rule.sort = Some(self.word(leaf)),
                ("at", Value::Token(leaf)) => rule.at = Some(self.word(leaf)),
                (_, Value::Token(leaf)) => rule.change = change(leaf.text),
                _ => {}
            }
        }
        Ok(rule)
    }

    fn alternatives(&self, choice: Node<'_>, depth: usize) -> Result<Vec<Term>, Mistake> {
        let sequence = |node| self.several(node, Shape::Sequence, |term| self.term(term, depth));
        choice.children().map(sequence).collect()
    }

    /// The one child of `node`, or else all of them in a term of `shape`.
    fn several(
        &self,
        node: Node<'_>,
        shape: fn(Vec<Term>) -> Shape,
        read: impl Fn(Node<'_>) -> Result<Term, Mistake>,
    ) -> Result<Term, Mistake> {
        match (node.children().next(), node.children().nth(1)) {
            (Some(only), None) => read(only),
            _ => {
                let parts = node.children().map(read).collect::<Result<_, _>>()?;
                Ok(Term { shape: shape(parts), span: self.span(node) })
            }
        }
    }

    /// An atom with what stands before and after it. All the terms that these make have one span.
    fn term(&self, node: Node<'_>, depth: usize) -> Result<Term, Mistake> {
        let wrap = |shape| Term { shape, span: self.span(node) };
        let (mut label, mut look, mut repeat, mut value) = (None, "", "", None);
        let (mut atom, mut except, mut separator) = (None, Vec::new(), None);
        let (mut binds, mut trailing) = (false, false);
        for field in fields(node) {
            match field {
                ("atom", Value::Node(inner)) => atom = Some(self.atom(inner, depth)?),
                ("except", Value::Node(inner)) => except.push(self.atom(inner, depth)?),
                (_, Value::Node(inner)) => separator = Some(self.atom(inner, depth)?),
                ("label", Value::Token(leaf)) => label = Some(SmolStr::new(leaf.text)),
                ("look", Value::Token(leaf)) => look = leaf.text,
                ("repeat", Value::Token(leaf)) => repeat = leaf.text,
                (_, Value::Token(leaf)) => value = Some(constant(&self.word(leaf))?),
                ("binds", _) => binds = true,
                _ => trailing = true,
            }
        }
        let Some(mut term) = atom else {
            let (name, value) = (label.unwrap_or_default(), value.unwrap_or(Constant::Null));
            return Ok(wrap(Shape::Constant(name, value)));
        };
        if !except.is_empty() {
            except.insert(0, term);
            term = wrap(Shape::Except(except));
        }
        term = match repeat {
            "" => term,
            "?" => wrap(Shape::Optional(term.into())),
            _ => {
                let parts = [term].into_iter().chain(separator).collect();
                wrap(Shape::Repeat { parts, may_be_empty: repeat == "*", trailing })
            }
        };
        term = match look {
            "&" => wrap(Shape::Ahead(term.into())),
            "!" => wrap(Shape::Not(term.into())),
            _ => term,
        };
        Ok(match label {
            Some(name) => wrap(Shape::Field { name, binds, body: term.into() }),
            None => term,
        })
    }

    fn atom(&self, node: Node<'_>, depth: usize) -> Result<Term, Mistake> {
        let text = || self.words(node).next().unwrap_or_default().text;
        let shape = match node.kind() {
            "Literal" => Shape::Literal(text()),
            "SameLine" => Shape::SameLine,
            "Reference" => {
                let arguments = node.children().map(|argument| self.choice(argument, depth));
                Shape::Reference(text(), arguments.collect::<Result<_, _>>()?)
            }
            _ => return self.choice(node, depth),
        };
        Ok(Term { shape, span: self.span(node) })
    }

    /// What stands inside parentheses.
    fn choice(&self, node: Node<'_>, depth: usize) -> Result<Term, Mistake> {
        if depth == MAX_DEPTH {
            let message = format!("parentheses nest more than {MAX_DEPTH} deep");
            let mistake = self.span(node).error("too-deep", message);
            return Err(mistake.help("move the inner part to a rule of its own"));
        }
        self.several(node, Shape::Choice, |sequence| {
            self.several(sequence, Shape::Sequence, |term| self.term(term, depth + 1))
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
