//! The generated types, used as an embedder would.

use smalti_ast::Node;
use smalti_typed::javascript::{self as js, Visitor};
use smalti_typed::toy;

fn first<'a, T>(root: Node<'a>, cast: fn(Node<'a>) -> Option<T>) -> T {
    root.descendants().find_map(cast).unwrap()
}

#[test]
fn each_sort_of_field_has_its_accessor() {
    let parse =
        js::language().parse("class A extends B { async f(a, ...b) { return [a, , 1 + 2] } }");
    let class = first(parse.ast(), js::ClassDeclaration::cast);
    assert!(matches!(class.super_class(), Some(js::Expr::Identifier(name)) if name.text() == "B"));

    let method = first(parse.ast(), js::MethodDefinition::cast);
    assert_eq!((method.kind(), method.r#static()), (Some("method"), false));
    let function = method.value().unwrap();
    assert!(function.r#async() && function.id().is_none());
    assert_eq!(function.params().map(|param| param.text()).collect::<Vec<_>>(), ["a", "...b"]);

    let elements = first(parse.ast(), js::ArrayExpression::cast).elements();
    let texts: Vec<_> = elements.map(|element| Some(element?.text())).collect();
    assert_eq!(texts, [Some("a"), None, Some("1 + 2")]);

    let operator = first(parse.ast(), js::BinaryExpression::cast).operator().unwrap();
    assert_eq!((operator.text, &parse.text()[operator.range]), ("+", "+"));
}

#[test]
fn a_field_with_a_choice_has_an_enum() {
    let parse = toy::language().parse("if (a) {} else if (b) {} else {}");
    let Some(toy::IfOtherwise::If(inner)) = first(parse.ast(), toy::If::cast).otherwise() else {
        panic!("{}", parse.ast())
    };
    assert!(matches!(inner.otherwise(), Some(toy::IfOtherwise::Block(_))));
    assert!(toy::Statement::cast(*inner).is_some() && toy::Expr::cast(*inner).is_none());
}

#[test]
fn missing_parts_are_none() {
    let parse = toy::language().parse("let a = 1 + ;");
    let sum = first(parse.ast(), toy::Binary::cast);
    assert!(sum.left().is_some() && sum.right().is_none());
    assert!(first(parse.ast(), toy::Let::cast).annotation().is_none());
}

#[derive(Default)]
struct Log(Vec<String>);

impl<'a> Visitor<'a> for Log {
    fn enter_identifier(&mut self, node: js::Identifier<'a>) {
        self.0.push(node.text().into());
    }

    fn leave_call_expression(&mut self, node: js::CallExpression<'a>) {
        self.0.push(format!("call/{}", node.arguments().count()));
    }

    fn untyped(&mut self, node: Node<'a>) {
        self.0.push(node.kind().into());
    }

    fn descends(&mut self, node: Node<'a>) -> bool {
        js::ArrayExpression::cast(node).is_none()
    }
}

fn log(text: &str) -> Vec<String> {
    let mut log = Log::default();
    log.walk(js::language().parse(text).ast());
    log.0
}

#[test]
fn the_visitor_enters_leaves_and_skips() {
    assert_eq!(log("f(g(), [hidden], x + );"), ["f", "g", "call/0", "x", "Missing", "call/3"]);
}

#[test]
fn java_rust_and_c_have_types() {
    use smalti_typed::{c, java, rust};

    let parse = java::language().parse("int a = (int) b;");
    let cast = parse.ast().descendants().find_map(java::Cast::cast).unwrap();
    assert!(matches!(cast.operand(), Some(java::Expr::Identifier(_))));

    let parse = rust::language().parse("async fn a() {}");
    let function = parse.ast().descendants().find_map(rust::Function::cast).unwrap();
    assert_eq!((function.name().unwrap().text, function.r#async()), ("a", true));

    let parse = c::language().parse("typedef int t; int a = (t) -1 + (u) -1;");
    let casts = parse.ast().descendants().filter_map(c::Cast::cast);
    assert_eq!(casts.map(|cast| cast.guessed()).collect::<Vec<_>>(), [false, true]);
}

#[test]
fn the_visitor_does_not_recurse() {
    assert_eq!(log(&format!("a{}", "()".repeat(50_000))).len(), 50_001);
}
