//! Reads edit scripts out of the matrix, one at a time.
//!
//! Each nonterminal in each cell has a stream of its distinct scripts, made on demand from the
//! streams of its children. Dropping repeats in every stream, and not only at the top, is what keeps
//! an ambiguous grammar from giving one script exponentially often. The matrix rules out dead ends.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Input, Leaf, Matrix, Name, Span};
use crate::Cancel;
use crate::bits::Bits;
use crate::grammar::{Grammar, Piece, Symbol, Terminal, TileId};

/// One edit, or one hole filled. The number is the index of a piece.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Change {
    /// A token goes before the piece.
    Insert(usize, Terminal),
    Replace(usize, Piece),
    Delete(usize),
}

type Script = Vec<Change>;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct StreamId(usize);

/// One rule at one split.
#[derive(Debug, Clone, Copy)]
struct Pair {
    left: (Name, Span),
    right: (Name, Span),
}

#[derive(Debug, Default)]
struct Stream {
    found: Vec<Script>,
    seen: FxHashSet<Script>,
    /// The pairs still to read; the last is being read.
    pairs: Vec<Pair>,
    /// The next script of each side of that pair.
    next: (usize, usize),
}

/// Every script that makes an input valid, fewest edits first.
#[derive(Debug)]
pub(crate) struct Scripts<'a> {
    matrix: Matrix<'a>,
    cancel: Cancel,
    streams: Vec<Stream>,
    ids: FxHashMap<(Name, Span), StreamId>,
    /// How many pieces at the end are dropped, and the next script of what comes before them.
    place: (usize, usize),
    /// The results so far. Different scripts often have the same one.
    results: FxHashSet<Vec<Piece>>,
}

impl<'a> Scripts<'a> {
    pub(crate) fn new(grammar: &'a Grammar, input: Input, cancel: Cancel) -> Scripts<'a> {
        let (streams, ids, place, results) = Default::default();
        Scripts { matrix: Matrix::new(grammar, input), cancel, streams, ids, place, results }
    }

    /// Moves on to scripts of one more edit, the first time to those of none. Gives that number, or
    /// `None` after a cancellation.
    pub(crate) fn deepen(&mut self) -> Option<usize> {
        self.place = (0, 0);
        self.matrix.deepen(&self.cancel).then(|| self.matrix.layers.len() - 1)
    }

    /// The next script with the present number of edits whose result is new.
    pub(crate) fn next(&mut self) -> Option<Script> {
        loop {
            let script = self.next_script()?;
            if self.results.insert(apply(&self.matrix.input.pieces, &script)) {
                return Some(script);
            }
        }
    }

    fn next_script(&mut self) -> Option<Script> {
        let grammar = self.matrix.grammar;
        let root = self.matrix.rules.of_symbol(Symbol::Slot(grammar.root));
        let size = self.matrix.input.pieces.len();
        while !self.cancel.is_cancelled() {
            let (dropped, index) = self.place;
            let to = size.checked_sub(dropped).filter(|_| dropped == 0 || !self.is_cut_short())?;
            let spent = self.matrix.input.cost_of_dropping(to..size)?;
            let edits = self.matrix.layers.len().checked_sub(1 + spent)?;
            let span = Span { from: 0, to, edits };
            let script = match (to, edits) {
                (0, 0) => (index == 0 && grammar.accepts_empty).then(Vec::new),
                _ if self.matrix.holds(root, span) => self.get((root, span), index).cloned(),
                _ => None,
            };
            if let Some(mut script) = script {
                self.place.1 += 1;
                script.extend(self.deletions(to, size));
                return Some(script);
            }
            self.place = (dropped + 1, 0);
        }
        None
    }

    fn is_cut_short(&self) -> bool {
        self.matrix.input.cut_short
    }

    fn deletions(&self, from: usize, to: usize) -> impl Iterator<Item = Change> + '_ {
        (from..to).filter(|&at| self.matrix.input.can_edit(at)).map(Change::Delete)
    }

    /// A stream's script at `index`. Each call goes down to a smaller span, so the depth of the
    /// recursion is bounded by the number of pieces and edits.
    fn get(&mut self, key: (Name, Span), index: usize) -> Option<&Script> {
        let id = self.stream(key).0;
        while self.streams[id].found.len() <= index && !self.cancel.is_cancelled() {
            let (pair, (first, second)) = (*self.streams[id].pairs.last()?, self.streams[id].next);
            let Some(mut script) = self.get(pair.left, first).cloned() else {
                self.streams[id].pairs.pop();
                self.streams[id].next = (0, 0);
                continue;
            };
            match self.get(pair.right, second) {
                Some(right) => {
                    script.extend(right);
                    self.streams[id].add(script);
                    self.streams[id].next = (first, second + 1);
                }
                None => self.streams[id].next = (first + 1, 0),
            }
        }
        self.streams[id].found.get(index)
    }

    fn stream(&mut self, key: (Name, Span)) -> StreamId {
        if let Some(&known) = self.ids.get(&key) {
            return known;
        }
        let stream = self.open(key.0, key.1);
        self.streams.push(stream);
        self.ids.insert(key, StreamId(self.streams.len() - 1));
        StreamId(self.streams.len() - 1)
    }

    fn open(&self, name: Name, span: Span) -> Stream {
        let matrix = &self.matrix;
        if span.edits == 0 && !matrix.input.pieces[span.from..span.to].contains(&Piece::Hole) {
            return Stream { found: vec![Vec::new()], ..Stream::default() };
        }
        let (mut stream, mut seen) = (Stream::default(), Bits::from_iter([name]));
        let (mut names, mut next) = (vec![name], 0);
        while let Some(&name) = names.get(next) {
            next += 1;
            let children = matrix.units(span).children[name].iter();
            names
                .extend(children.filter(|&&child| matrix.holds(child, span) && seen.insert(child)));
            if let (Some(symbol), Some(leaf)) = (matrix.rules.symbol(name), matrix.leaf(span)) {
                self.add_leaves(&mut stream, symbol, leaf, span);
            }
            for &(first, second) in &matrix.rules.by_parent[name] {
                let splits = Matrix::splits(span).filter(|&(left, right)| {
                    matrix.holds(first, left) && matrix.holds(second, right)
                });
                let pair = |(left, right)| Pair { left: (first, left), right: (second, right) };
                stream.pairs.extend(splits.map(pair));
            }
        }
        stream.pairs.reverse();
        stream
    }

    fn add_leaves(&self, stream: &mut Stream, symbol: Symbol, leaf: Leaf, span: Span) {
        let last = span.to.saturating_sub(1);
        let mut add = |change: Option<Change>| {
            stream.add(self.deletions(span.from, last).chain(change).collect());
        };
        match (leaf, symbol) {
            (Leaf::Kept(Piece::Hole), Symbol::Slot(slot)) => {
                add(Some(Change::Replace(last, Piece::Sort(self.matrix.grammar.slot(slot).sort))))
            }
            (Leaf::Kept(Piece::Hole) | Leaf::Replaced(_), Symbol::Tile(tile)) => {
                let tokens = self.matrix.written(tile, leaf).map(Piece::Token);
                tokens.for_each(|token| add(Some(Change::Replace(last, token))))
            }
            (Leaf::Inserted, Symbol::Tile(tile)) => {
                let tokens = self.matrix.written(tile, leaf);
                tokens.for_each(|token| add(Some(Change::Insert(span.to, token))))
            }
            (Leaf::Kept(piece), _) if self.matrix.grammar.fits(symbol, piece) => add(None),
            _ => {}
        }
    }
}

impl Stream {
    fn add(&mut self, script: Script) {
        if self.seen.insert(script.clone()) {
            self.found.push(script);
        }
    }
}

impl Matrix<'_> {
    /// The tokens that an edit can write to make `leaf` a `tile`.
    pub(super) fn written(&self, tile: TileId, leaf: Leaf) -> impl Iterator<Item = Terminal> + '_ {
        self.grammar.tile(tile).offered.iter().copied().filter(move |&terminal| {
            let same = matches!(leaf, Leaf::Replaced(old) if old == Piece::Token(terminal));
            !same && !self.grammar.spelling(terminal).example.is_empty()
        })
    }
}

/// The pieces after `script`, whose changes are in order of place.
fn apply(pieces: &[Piece], script: &[Change]) -> Vec<Piece> {
    let (mut result, mut done) = (Vec::with_capacity(pieces.len() + script.len()), 0);
    for &change in script {
        let (at, after, piece) = match change {
            Change::Insert(at, terminal) => (at, at, Some(Piece::Token(terminal))),
            Change::Replace(at, piece) => (at, at + 1, Some(piece)),
            Change::Delete(at) => (at, at + 1, None),
        };
        result.extend(pieces[done..at].iter().copied().chain(piece));
        done = after;
    }
    result.extend(&pieces[done..]);
    result
}
