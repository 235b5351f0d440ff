const { a«⇒,» b } = pair;

const name = user«'s name⇒.name»;

«whlie⇒while» (busy) {
  wait();
}

«repeat 3⇒for (let i = 0; i < 3; i++)» {
  go();
}

«match⇒switch» (k) {
  «1 =>⇒case 1:» go();
}

function «get name⇒getName»() {}

function f(a«;⇒,» b) {}

const f = function(a) «=> ⇒»{ return a; };

const f = «a, b⇒(a, b)» => a + b;

const area = «2(a + b⇒2 * (a + b»);
show(area«⇒)»;

if (0 < a «& < ⇒&& a < »9) go();

if (a «=! ⇒!= »b«)⇒») go();

a «+ = ⇒+= »1;

const xs = new Array«<number>⇒»();

const price = «$ 5⇒5»;

const t = «12:30⇒"12:30"»;

const mail = «ada@example.org⇒"ada@example.org"»;

show("a"«.⇒ +» "b");

show("a" +«⇒ b»);

show(«'a"⇒'a'»);

const o = { "a" «=⇒:» 1 };

const o = { a: 1 «b⇒, b»: 2 };

const o = {
  a: [1, 2«⇒]»,
  b: 3,
};

class A {
  «let ⇒»count = 0;
}

class A {
  «this.⇒»count = 0;
}

«export class⇒export default class» {}

import «{ * }⇒* as all» from "a";

«using System;
⇒»go();

function f() {
  «await⇒return» g(«⇒)»;
}

try {
  go();
} «catch e⇒catch (e)» {}

for (const «i, x⇒[i, x]» of xs.entries()) go();

if (a) {
  go();
«end⇒}»
