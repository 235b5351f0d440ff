//! The forms and tokens of the toy language, each looked up once.

use std::sync::LazyLock;

use smalti::combinators::{Form, Tile, UnknownName};

macro_rules! handles {
    (forms: $($form:ident $name:literal),*; tokens: $($tile:ident $text:literal),*) => {
        pub struct Toy {
            $(pub $form: Form,)*
            $(pub $tile: Tile,)*
        }

        fn find() -> Result<Toy, UnknownName> {
            let handles = smalti::toy().handles();
            Ok(Toy { $($form: handles.form($name)?,)* $($tile: handles.token($text)?,)* })
        }
    };
}

handles! {
    forms: block "Block", declare "Let", function "Function", branch "If", repeat "While", do_while "DoWhile",
        count "For", each "ForOf", attempt "Try", give "Return", throw "Throw", stop "Break", skip "Continue",
        labeled "Labeled", empty "Empty", define "Macro", evaluate "ExpressionStatement",
        named_type "NamedType", array_type "ArrayType", variable "Variable", number "Number", string "String",
        regex "Regex", constant "Constant", template "Template", array "Array", object "Object",
        lambda "Lambda", arrow "Arrow", new "New", member "Member", index "Index", call "Call",
        prefix "Prefix", postfix "Postfix", binary "Binary", conditional "Conditional", assign "Assign",
        group "Expr", quote "Quote", block_quote "BlockQuote", tree_quote "TreeQuote", hole "Hole",
        guarded_hole "Quotation",
        quoted_group "QuotedGroup", quoted_token "QuotedToken";
    tokens: name "Name", word "Word", text "String", comma ",", colon ":", semicolon ";", equals "=",
        open "(", open_brace "{", close_brace "}", less "<", fat_arrow "=>", dots "...",
        open_quote "\\<", backslash "\\", hole_open "HoleOpen",
        let_ "let", const_ "const", else_ "else", catch "catch", finally "finally"
}

pub static TOY: LazyLock<Toy> = LazyLock::new(|| find().expect("the toy language has these names"));
