//! New programs from the subtrees of the samples.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smalti_ast::Node;
use smalti_language::Language;

use crate::random::Random;
use crate::{Sample, panics};

/// About the most bytes of samples that are parsed for their subtrees. More would add little variety.
const SOURCE: usize = 2 << 20;
/// The most subtrees that are moved into one program.
const MOVES: usize = 3;
/// How often a form is put inside itself. A recursive parser on a stack of 8 MiB overflows at the
/// first of these if a level takes 8 KiB, and at the last if it takes 128 bytes.
const DEPTHS: [usize; 3] = [1 << 10, 1 << 13, 1 << 16];
/// The most bytes that a nest adds, so that its parse is slow only where a parser is at fault.
const NEST: usize = 256 << 10;

/// A node of a sample.
#[derive(Debug)]
struct Site<'a> {
    text: &'a str,
    range: Range<usize>,
    /// The list in [`Grafter::slots`] that holds it.
    slot: usize,
    /// The nearest node around it that fills the same slot.
    outer: Option<Range<usize>>,
}

/// A slot is one field of one type of node. What fills it in one place is nearly always valid in another.
#[derive(Debug, Default)]
pub(crate) struct Grafter<'a> {
    /// Those of one sample are next to each other.
    sites: Vec<Site<'a>>,
    /// For each slot, the indexes of its sites.
    slots: Vec<Vec<usize>>,
    /// The indexes of the sites that have an `outer`.
    nested: Vec<usize>,
}

impl<'a> Grafter<'a> {
    pub(crate) fn new(language: &Language, samples: &'a [Sample]) -> Grafter<'a> {
        let (mut grafter, mut slots) = (Grafter::default(), FxHashMap::default());
        let size: usize = samples.iter().map(|sample| sample.text.len()).sum();
        for Sample { text, .. } in samples.iter().step_by(size / SOURCE + 1) {
            let Ok(parse) = panics::catch(|| language.parse(&**text)) else { continue };
            // For each slot, the nodes in it that are around the one being looked at.
            let mut around: FxHashMap<usize, Vec<Node<'_>>> = FxHashMap::default();
            let mut pending = vec![(parse.ast(), None)];
            while let Some((node, parent)) = pending.pop() {
                pending.extend(node.children().map(|child| (child, Some(node.kind_id()))));
                if parent.is_none() || node.is_error() || node.range().is_empty() {
                    continue;
                }
                let next = slots.len();
                let slot = *slots.entry((parent, node.field_id())).or_insert(next);
                let open = around.entry(slot).or_default();
                while open.pop_if(|outer| !outer.contains(node)).is_some() {}
                let outer = open.last().map(|outer| outer.range());
                let outer =
                    outer.filter(|&at| at != node.range() && at.contains_range(node.range()));
                open.push(node);
                let (range, outer) = (node.range().into(), outer.map(Range::from));
                grafter.add(Site { text, range, slot, outer });
            }
        }
        grafter
    }

    fn add(&mut self, site: Site<'a>) {
        self.slots.resize(self.slots.len().max(site.slot + 1), Vec::new());
        self.slots[site.slot].push(self.sites.len());
        self.nested.extend(site.outer.as_ref().map(|_| self.sites.len()));
        self.sites.push(site);
    }

    /// A sample in which a few nodes are replaced by others that fill the same slots.
    pub(crate) fn graft(&self, random: &mut Random) -> Option<String> {
        let first = random.index(self.sites.len());
        let host = self.sites.get(first)?.text;
        let rest = &self.sites[first..];
        let own = &rest[..rest.partition_point(|site| std::ptr::eq(site.text, host))];
        let more = (0..random.index(MOVES)).filter_map(|_| random.pick(own));
        let mut targets: Vec<_> = more.chain(own.first()).collect();
        targets.sort_by_key(|site| site.range.start);
        let (mut program, mut done) = (String::new(), 0);
        for target in targets {
            let donor = &self.sites[*random.pick(&self.slots[target.slot])?];
            if let Some(between) = host.get(done..target.range.start) {
                program.extend([between, &donor.text[donor.range.clone()]]);
                done = target.range.end;
            }
        }
        Some(program + &host[done..])
    }

    /// A sample in which a form that holds its like does so thousands of times.
    pub(crate) fn nest(&self, random: &mut Random) -> Option<String> {
        // The shortest of a few, since a short form can be nested deeper.
        let drawn = (0..4).filter_map(|_| random.pick(&self.nested)).map(|&at| &self.sites[at]);
        let drawn = drawn.filter_map(|site| Some((site, site.outer.clone()?)));
        let (site, outer) = drawn.min_by_key(|(site, outer)| outer.len() - site.range.len())?;
        let (text, inner) = (site.text, site.range.clone());
        let depth = (*random.pick(&DEPTHS)?).min(NEST / (outer.len() - inner.len()));
        let [opening, closing] =
            [outer.start..inner.start, inner.end..outer.end].map(|part| text[part].repeat(depth));
        let (before, after) = (&text[..inner.start], &text[inner.end..]);
        Some([before, &opening, &text[inner], &closing, after].concat())
    }
}
