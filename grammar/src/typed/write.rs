//! Spells the types as Rust.
//!
//! A language may call its nodes `Option` or `String`, so every other name is written as a full path.

use super::{Accessor, Enum, Item, Struct};

const NODE: &str = "::smalti::Node<'a>";
const OPTION: &str = "::core::option::Option";
const ALLOW: &str = "#[allow(dead_code, nonstandard_style, clippy::all, clippy::pedantic)]";
const DERIVE: &str = "#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]";

/// `of_enums` holds further attributes for each enum.
pub(super) fn module(structs: &[Struct<'_>], enums: &[Enum], of_enums: &str) -> String {
    let choice = |it| choice(it, of_enums);
    let types = structs.iter().map(node_struct).chain(enums.iter().map(choice));
    types.chain([visitor(structs)]).collect()
}

fn deref(name: &str, body: &str) -> String {
    format!(
        "impl<'a> ::core::ops::Deref for {name}<'a> {{
    type Target = {NODE};
    fn deref(&self) -> &{NODE} {{
        {body}
    }}
}}
"
    )
}

fn node_struct(Struct { name, kind, accessors, .. }: &Struct<'_>) -> String {
    let accessors: String = accessors.iter().map(accessor).collect();
    format!(
        "/// A node of the type `{kind}`.
{DERIVE}
{ALLOW}
pub struct {name}<'a> {{
    node: {NODE},
}}

{ALLOW}
impl<'a> {name}<'a> {{
    /// `node`, if it is of this type.
    #[inline]
    pub fn cast(node: {NODE}) -> {OPTION}<Self> {{
        (node.kind() == {kind:?}).then_some(Self {{ node }})
    }}
{accessors}}}

{}
",
        deref(name, "&self.node")
    )
}

fn accessor(Accessor { name, field, list, item }: &Accessor<'_>) -> String {
    let values = format!("self.node.get({field:?})");
    let (item_type, items) = match item {
        Item::Flag => {
            return method(
                name,
                &format!("Whether `{field}` is set."),
                "bool",
                &format!("self.node.flag({field:?})"),
            );
        }
        Item::Token => {
            ("::smalti::Leaf<'a>".into(), format!("{values}.filter_map(::smalti::Value::token)"))
        }
        Item::Text => ("&'a str".into(), format!("{values}.filter_map(::smalti::Value::text)")),
        Item::Node(of) => {
            (format!("{of}<'a>"), format!("self.node.list({field:?}).filter_map({of}::cast)"))
        }
        Item::NodeOrGap(of) => (
            format!("{OPTION}<{of}<'a>>"),
            format!("{values}.map(|value| value.node().and_then({of}::cast))"),
        ),
        Item::Mixed => ("::smalti::Value<'a>".into(), values),
    };
    if *list {
        let result = format!("impl ::core::iter::Iterator<Item = {item_type}> + use<'a>");
        method(name, &format!("The items of `{field}`."), &result, &items)
    } else {
        let about = format!("Its `{field}`, unless that is left out, missing or malformed.");
        method(name, &about, &format!("{OPTION}<{item_type}>"), &format!("{items}.next()"))
    }
}

fn method(name: &str, about: &str, result: &str, body: &str) -> String {
    format!(
        "
    /// {about}
    #[inline]
    pub fn {name}(self) -> {result} {{
        {body}
    }}
"
    )
}

fn choice(Enum { name, about, variants }: &Enum, attributes: &str) -> String {
    let each = |line: &dyn Fn(&String) -> String| variants.iter().map(line).collect::<String>();
    let declared = each(&|of| format!("    /// See [`{of}`](type@{of}).\n    {of}({of}<'a>),\n"));
    let casts = each(&|of| {
        format!(
            "        if let {OPTION}::Some(found) = {of}::cast(node) {{ return {OPTION}::Some(Self::{of}(found)); }}\n"
        )
    });
    let arms = each(&|of| format!("            Self::{of}(found) => found,\n"));
    format!(
        "/// What {about}.
{DERIVE}
{ALLOW}{attributes}
pub enum {name}<'a> {{
{declared}}}

{ALLOW}
impl<'a> {name}<'a> {{
    /// `node`, if it is of one of these types.
    pub fn cast(node: {NODE}) -> {OPTION}<Self> {{
{casts}        {OPTION}::None
    }}
}}

{}
",
        deref(name, &format!("match self {{\n{arms}        }}"))
    )
}

fn visitor(structs: &[Struct<'_>]) -> String {
    let each = |line: &dyn Fn(&Struct<'_>) -> String| structs.iter().map(line).collect::<String>();
    let methods = each(&|Struct { name, method, .. }| {
        format!(
            "    /// Called before the nodes inside each [`{name}`](type@{name}).
    fn enter_{method}(&mut self, node: {name}<'a>) {{}}
    /// Called after the nodes inside each [`{name}`](type@{name}).
    fn leave_{method}(&mut self, node: {name}<'a>) {{}}
"
        )
    });
    let arms = |verb: &str| {
        each(&|Struct { name, method, kind, .. }| {
            format!("                    {kind:?} => self.{verb}_{method}({name} {{ node }}),\n")
        })
    };
    let (enter, leave) = (arms("enter"), arms("leave"));
    format!(
        "/// Gets a call before and after each node of a tree. Write the methods you need, and call `walk`.
#[allow(unused_variables)]
{ALLOW}
pub trait Visitor<'a> {{
{methods}
    /// Called before the nodes inside one that has no type here, such as `Missing` and `Error`.
    fn untyped(&mut self, node: {NODE}) {{}}

    /// Whether to visit the nodes inside `node`. It is asked once `node` has been entered.
    fn descends(&mut self, node: {NODE}) -> bool {{
        true
    }}

    /// Visits `root` and the nodes inside it, in the order of the text. It does not recurse, so no
    /// depth of tree overflows the stack.
    fn walk(&mut self, root: {NODE}) {{
        let (mut open, mut next) = (::std::vec::Vec::new(), {OPTION}::Some(root));
        loop {{
            if let {OPTION}::Some(node) = next {{
                match node.kind() {{
{enter}                    _ => self.untyped(node),
                }}
                open.push((node, self.descends(node).then(|| node.children())));
            }} else if let {OPTION}::Some((node, _)) = open.pop() {{
                match node.kind() {{
{leave}                    _ => {{}}
                }}
            }}
            let {OPTION}::Some((_, children)) = open.last_mut() else {{ return }};
            next = children.as_mut().and_then(|children| children.next());
        }}
    }}
}}
"
    )
}
