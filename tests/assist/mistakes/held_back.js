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
