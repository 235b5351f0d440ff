//! Lets a kind in a rowan tree say its name.
//!
//! rowan keeps only 16 bits for a kind, and asks for its debug form with no language at hand. So each
//! pair of a kind's number and its name gets a code in the upper half of those bits, from one list for
//! the whole process. Loading a language again adds nothing to that list. Should it ever fill up, new
//! kinds keep their plain numbers, and show those.

use std::sync::atomic::{AtomicU16, Ordering};
use std::sync::{LazyLock, Mutex, PoisonError};

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

/// The first code. Plain numbers lie below it, since the limits on a definition allow fewer kinds.
const FIRST: u16 = 1 << 15;

/// The number of each code. It is apart from the names, so that asking for a kind takes no lock.
static NUMBERS: [AtomicU16; FIRST as usize] = [const { AtomicU16::new(0) }; FIRST as usize];
static NAMES: LazyLock<Mutex<Names>> = LazyLock::new(Mutex::default);

#[derive(Default)]
struct Names {
    names: Vec<SmolStr>,
    codes: FxHashMap<(u16, SmolStr), u16>,
}

/// The code of each kind, given their `names` in the order of their numbers.
pub(super) fn codes<'a>(names: impl Iterator<Item = &'a str>) -> Vec<u16> {
    let Names { names: known, codes } = &mut *NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    let code = |(number, name): (u16, &str)| match known.len() {
        count if count < NUMBERS.len() => {
            *codes.entry((number, name.into())).or_insert_with(|| {
                NUMBERS[count].store(number, Ordering::Relaxed);
                known.push(name.into());
                FIRST + count as u16
            })
        }
        _ => codes.get(&(number, name.into())).copied().unwrap_or(number),
    };
    (0..=u16::MAX).zip(names).map(code).collect()
}

#[inline]
pub(super) fn number(code: u16) -> u16 {
    code.checked_sub(FIRST).map_or(code, |at| NUMBERS[usize::from(at)].load(Ordering::Relaxed))
}

pub(super) fn name(code: u16) -> Option<SmolStr> {
    let all = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    all.names.get(usize::from(code.checked_sub(FIRST)?)).cloned()
}
