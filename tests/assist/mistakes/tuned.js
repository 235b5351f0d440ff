const list = [1, 2«⇒,» 3];
show(list);

const list = ["a", "b"«⇒,» "c"];

let user = {
  name: "Ada"«;⇒,»
  age: 36«;⇒,»
};

if (a > 1«⇒)» {
  go();
}

if (a > 1)«)⇒» {
  go();
}

«while x < 3⇒while (x < 3)» {
  x++;
}

if (ok «or⇒||» force) run();

if («not ⇒!»ready) wait();

if (a «<>⇒!=» b) swap();

«def⇒function» area(r) {
  return r * r;
}

«fucntion⇒function» area(r) {
  return r * r;
}

«Function⇒function» area(r) {
  return r * r;
}

«cosnt⇒const» size = 3;

«improt⇒import» fs from "fs";

import fs «form⇒from» "fs";

import { read«⇒ }» from "fs";

const f = (a, b) «->⇒=>» a + b;

const g = (a) «= >⇒=>» a + 1;

if (a «> =⇒>=» 3) stop();

const s = «"hello'⇒"hello"»;

const s = «"hello⇒"hello"»;
show(s);

show(«hello"⇒"hello"»);

show("total: " + n«⇒)»;

show("total: "«⇒ +» n);

show(«‘yes’⇒"yes"»);

show('don«⇒\»'t go');

show("say «"hi"⇒\"hi\"» twice");

const n = a «×⇒*» b;

if (a «≤⇒<=» b) go();

show«（⇒(»1«）⇒)»;

const a = 1;«​⇒»
show(a);

try {
  go();
} «except⇒catch» (e) {
  log(e);
}

switch (k) {
  case 1«;⇒:»
    go();
}

switch (k) {
  case 1«⇒:»
    go();
    break;
}

const x = ok ? 1«⇒ : 0»;

for (const item «on⇒of» items) show(item);

«foreach⇒for» (const item of items) show(item);

for «item in items:⇒(item of items)»
  show(item);

class A {
  «public ⇒»run() {}
}

class A {
  run() {}«,⇒»
  stop() {}
}

class A «extend⇒extends» B {}

class A«(B)⇒ extends B» {}

const o = {
  a: 1,«,⇒»
  b: 2,
};

const o = «[a: 1, b: 2]⇒{a: 1, b: 2}»;

const o = «{1, 2, 3}⇒[1, 2, 3]»;

const v = items[0«)⇒]»;

«print "hi"⇒print("hi")»;

«let let⇒let» count = 0;

function f() {
  return «return ⇒»1;
}

const «class⇒klass» = "a";

let «2nd⇒second» = 1;

let «my-var⇒myVar» = 1;

const width = «10px⇒"10px"»;

const url = «https://example.org/a⇒"https://example.org/a"»;

«List<String>⇒let» names = [];

«int[]⇒let» sizes = [1];

const n = «(int) ⇒»x;

const y = x« as number⇒»;

function f(a«: string⇒», b«: number⇒») {}

«```js
⇒»show(1);«
```⇒»
show(2 3);

«Here is the code:
⇒»show(1);

«-- ⇒// »count the rows
let n = 0;

«/ ⇒// »count the rows
let n = 0;

/* count the rows«⇒ */»
let n = 0;

const t = `sum: ${a + b«⇒}»`;

const t = `sum: ${a}«⇒`»;
show(t);

const r = x «|> f⇒»;

const c = a «<=>⇒-» b;

const d = a «?:⇒||» b;

const part = items«[1:3]⇒.slice(1, 3)»;

const sq = «[x * x for x in xs]⇒xs.map((x) => x * x)»;

const f = «lambda x:⇒(x) =>» x + 1;

const m = «a if ok else b⇒ok ? a : b»;

if (x «is⇒===» null) stop();

if (a > 1) «&& (⇒&& (»b < 2) go();

if (a) {
  go();
} «else (b)⇒else if (b)» {
  stop();
}

if (a)«;⇒» {
  go();
} else {
  stop();
}

function f() {
  if (a) {
    go();
«⇒  }
»  stop();
}

function f() {
  go();
«⇒}
»function g() {
  stop();
}

function f() {
  go();
}«
}⇒»
f();

function f«⇒()» {
  go();
}

items.forEach((item) => {
  show(item);
}«⇒)»;

const total = items.«.⇒»length;

const o = { «content-type⇒"content-type"»: "a" };

show(«f"⇒`»n is {n}«"⇒`»);

«1 ⇒»const a = 1;
«2 ⇒»show(a);

«+⇒»const a = 1;
«+⇒»function f() {}

const q = «"one
two"⇒`one
two`»;

«new ⇒»const a = 1;

const a = [«..⇒...»rest];

«export default const⇒export const» a = 1;

if (a «&amp;&amp;⇒&&» b) go();

const sum = add(1«⇒,» 2);

const o = { a: 1, b«⇒:» 2 };

const o = { a« =>⇒:» 1 };

«esle⇒else» {
  go();
}

if (a) {
  go();
} «esle⇒else» {
  stop();
}

«swtich⇒switch» (k) {
  case 1:
    go();
}

«asnyc⇒async» function f() {}

«var⇒var» a«, b = 1, 2⇒ = 1, b = 2»;

«unless (ok)⇒if (!ok)» {
  go();
}

if (ok) «then ⇒»go();

if (ok)«:⇒»
  go();

«from fs import read⇒import { read } from "fs"»;

import «* ⇒* as fs »from "fs";

«#include <stdio.h>
⇒»go();

«echo "hi"⇒console.log("hi")»;

«del⇒delete» o.a;

const r = a «mod⇒%» b;

const s = a «..⇒+» b;

const xs = «1..5⇒range(1, 5)»;

const v = o«?->⇒?.»a;

«@⇒this.»name = 1;

const n = «1 000⇒1000»;

const n = «50%⇒0.5»;

const c = «#ff0000⇒"#ff0000"»;

show(«Hello, world!⇒"Hello, world!"»);

function f(a, b«⇒)» {
  return a;
}

function f(«*args⇒...args») {}

function f(«⇒a = »1) {}

f(«name: "a"⇒{ name: "a" }»);

const a = {
  run() {}«⇒,»
  stop() {},
};

do {
  go();
} «until (done)⇒while (!done)»;

for (let i = 0; i < 3«⇒;» i++) go();

for (let i = 0; i < 3; i++«;⇒») go();

for («String s :⇒const s of» names) show(s);

try {
  go();
} catch («Error ⇒»e) {}

const f = async «function ⇒»() => 1;

«let mut⇒let» a = 1;

const a = «&b⇒b»;

const a = b«!⇒»;

const a = [[1, 2]«⇒,» [3, 4]«]⇒»];
