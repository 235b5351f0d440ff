//! The hot path allocates for a text, and not for each token or node.

// Counting needs an allocator of its own.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use smalti::{Edit, TextRange, bundled};

thread_local!(static COUNT: Cell<usize> = const { Cell::new(0) });

thread_local!(static BYTES: Cell<usize> = const { Cell::new(0) });

struct Counting;

// SAFETY: every request goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        COUNT.set(COUNT.get() + 1);
        BYTES.set(BYTES.get() + layout.size());
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn allocations<T>(work: impl FnOnce() -> T) -> (usize, T) {
    let before = COUNT.get();
    let result = work();
    (COUNT.get() - before, result)
}

/// Parsing 2,000 copies of `part` takes a few dozen allocations, and one more for each 400 tokens:
/// the states that are saved for edits. Typing a space then takes under 300.
fn check(language: &str, head: &str, part: &str) {
    let language = bundled::find(language).unwrap().language();
    language.parse(format!("{head}{part}"));
    let text = format!("{head}{}", part.repeat(2000));
    let middle = TextRange::empty(((head.len() + 1000 * part.len()) as u32).into());
    let (count, mut parse) = allocations(|| language.parse(text));
    assert_eq!(parse.diagnostics(), []);
    let tokens = parse.cover().tokens().len();
    assert!(count < 60 + tokens / 400, "{count} allocations for {tokens} tokens");
    let (count, _) = allocations(|| parse.edit(&Edit::new(middle, " ")));
    assert!(count < 300, "{count} allocations for an edit");
}

#[test]
fn javascript() {
    let part = "function f(a, { b }) { if (a > 1) return `t${b}` / 2; const c = [a, 'x'].map(d => d.e); }\n";
    check("javascript", "", part);
}

#[test]
fn typescript() {
    check(
        "typescript",
        "",
        "function f<T>(a: Map<T, Set<T>>): T | null { return g<T>(a!) as T; }\n",
    );
}

#[test]
fn go() {
    let part =
        "func f(a []int) int {\n\tfor i := range a {\n\t\tg(T{i}, \"s\")\n\t}\n\treturn 0\n}\n";
    check("go", "package p\n", part);
}

#[test]
fn a_long_chain_takes_memory_in_proportion() {
    let bytes = |links: usize| {
        let (text, before) = ("if (a) b; else ".repeat(links) + "c;", BYTES.get());
        assert!(smalti::javascript().parse(text).is_valid());
        BYTES.get() - before
    };
    bytes(1);
    let (short, long) = (bytes(4_000), bytes(40_000));
    assert!(long < 20 * short, "{short} and {long} bytes");
}
