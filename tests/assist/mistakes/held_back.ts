function f(a«⇒:» string) {}

let a: «string?⇒string | null» = null;

let a: «?string⇒string | null» = null;

let m: Map«[string, number]⇒<string, number>»;

type A = { a: string«⇒;» b: number };

interface A «:⇒extends» B {}

class A «:⇒extends» B {}

«enum class⇒enum» A {}

function f«[T]⇒<T>»(a: T) {}

const a = «<int>⇒<number>» 1«f⇒»;
