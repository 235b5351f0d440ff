//! Words that are one typing slip apart.

/// How one word was typed for another.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Typo {
    /// Two neighbouring letters changed places.
    Swapped,
    /// One letter was added or lost.
    Length,
    /// The letter at this offset is another.
    Changed(usize),
}

impl Typo {
    /// The one slip that turns `word` into `other`. A word that is the same has changed at its end.
    pub fn between(word: &str, other: &str) -> Option<Typo> {
        let same = word.bytes().zip(other.bytes()).take_while(|(a, b)| a == b).count();
        match (&word.as_bytes()[same..], &other.as_bytes()[same..]) {
            ([w, x, a @ ..], [y, z, b @ ..]) if (w, x) == (z, y) && a == b => Some(Typo::Swapped),
            (a, b) if a.get(1..) == Some(b) || b.get(1..) == Some(a) => Some(Typo::Length),
            (a, b) => (a.get(1..) == b.get(1..)).then_some(Typo::Changed(same)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_one_slip_counts() {
        let found = ["retrun", "retun", "rreturn", "retorn", "rteunr"]
            .map(|it| Typo::between(it, "return"));
        let (swapped, length) = (Some(Typo::Swapped), Some(Typo::Length));
        assert_eq!(found, [swapped, length, length, Some(Typo::Changed(3)), None]);
    }
}
