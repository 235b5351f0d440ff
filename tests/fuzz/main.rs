//! The resilience harness, as a library and as `smalti fuzz`.
#![cfg(feature = "cli")]

#[cfg(unix)]
mod command;
mod damage;
mod generation;
mod mutations;
#[cfg(unix)]
mod outside;
mod planted;
#[cfg(unix)]
mod reduce;
#[cfg(unix)]
mod shell;

use smalti::fuzz::Sample;

const PROGRAM: &str = "\
let total = 0;
function add(items, tax) {
  for (const item of items) {
    total += item.price * (1 + tax);
  }
  return `sum: ${total}`;
}
add([{ price: 2 }], 0.5);
print('é');
";

fn samples() -> [Sample; 1] {
    [Sample::new("cart.toy", PROGRAM)]
}
