//! Tidyparse's two experiments, on the languages of one, two and three kinds of bracket.

use smalti::assist::{Grammar, RepairOptions};
use smalti_bench::timing::{Times, timed};
use smalti_bench::{Failure, Options, Table, milliseconds};

use crate::Draw;

const LENGTH: usize = 50;
const PAIRS: [[&str; 2]; 3] = [["(", ")"], ["[", "]"], ["{", "}"]];

pub fn known(options: &Options) -> Result<(), Failure> {
    measure(options, ("holes", &[1, 2, 4, 8, 16, 32]), 10, |word, at| word[at] = "_")
}

pub fn unknown(options: &Options) -> Result<(), Failure> {
    measure(options, ("deleted", &[1, 2, 3, 4]), 1, |word, at| word[at] = "")
}

/// Times the first `wanted` answers for words with each of `counts` tokens damaged.
fn measure(
    options: &Options,
    (title, counts): (&str, &[usize]),
    wanted: usize,
    damage: fn(&mut [&str], usize),
) -> Result<(), Failure> {
    let mut table = Table::new(&[title, "Dyck-1", "95th", "Dyck-2", "95th", "Dyck-3", "95th"]);
    let mut draw = Draw(options.seed);
    for &count in counts {
        let mut cells = vec![count.to_string()];
        let limits = RepairOptions::default().with_distance(count);
        for kinds in 1..=PAIRS.len() {
            let (grammar, mut times) = (grammar(kinds)?, Times::default());
            for _ in 0..options.runs(100) {
                let text = std::iter::repeat_with(|| damaged(kinds, count, damage, &mut draw));
                let text = text.into_iter().find(|text| !grammar.accepts(text)).unwrap_or_default();
                let (repairs, time) = timed(|| {
                    grammar.repairs(&text, &limits).map(|all| Vec::from_iter(all.take(wanted)))
                });
                let repairs = repairs?;
                if repairs.is_empty()
                    || !repairs
                        .iter()
                        .all(|it| it.apply(&text).is_ok_and(|text| grammar.accepts(&text)))
                {
                    return Err(format!("`{text}` was not repaired").into());
                }
                times.push(time);
            }
            cells.extend([times.median(), times.percentile(95)].map(milliseconds));
        }
        table.row(cells);
    }
    println!("{table}");
    Ok(())
}

fn grammar(kinds: usize) -> Result<Grammar, Failure> {
    let forms =
        PAIRS[..kinds].iter().map(|[open, close]| format!("{open} {close} | {open} D {close}"));
    Ok(Grammar::from_bnf(&format!("D -> D D | {}", forms.collect::<Vec<_>>().join(" | ")))?)
}

/// A random balanced word, with `damage` done at `count` places.
fn damaged(kinds: usize, count: usize, damage: fn(&mut [&str], usize), draw: &mut Draw) -> String {
    let (mut word, mut owed) = (Vec::new(), Vec::new());
    while word.len() < LENGTH {
        let must_close = owed.len() == LENGTH - word.len();
        if let Some(closer) = owed.pop_if(|_| must_close || draw.below(2) == 0) {
            word.push(closer);
        } else {
            let [opener, closer] = PAIRS[draw.below(kinds)];
            word.push(opener);
            owed.push(closer);
        }
    }
    let mut places: Vec<usize> = (0..LENGTH).collect();
    for _ in 0..count {
        damage(&mut word, places.swap_remove(draw.below(places.len())));
    }
    word.join(" ")
}
