interface A {
  id«⇒:» number;
}

interface A «= ⇒»{
  id: number;
}

function f(a: number)« ->⇒:» string {
  return "";
}

function f(«number a⇒a: number») {}

let xs: Array<number«⇒>» = [];

let m: Map<string«⇒,» number> = new Map();

enum Color {
  Red«;⇒,»
  Green«;⇒,»
}

enum Color {
  Red«:⇒ =» 1,
}

type Id = string «||⇒|» number;

type Id = string «or⇒|» number;

type F = (a: number)«:⇒ =>» void;

«interfce⇒interface» A {
  id: number;
}

class A {
  «privte⇒private» id = 1;
}

class A {
  «const⇒readonly» id = 1;
}

class A {
  private «void run()⇒run(): void» {}
}

let a«:?⇒?:» number;

interface A {
  id«:?⇒?:» number;
}

let a: «[]number⇒number[]» = [];

const a = b «sa⇒as» Shape;

class A «implement⇒implements» B {}
