//! A context-free grammar over tokens.
//!
//! Each form is a small automaton whose edges are tiles (sets of terminals) and slots (sets of
//! forms). A line of BNF is the plainest case, a chain. Keeping loops and options inside the
//! automaton means that trees and candidates need no invented nonterminals.

mod analysis;
mod bnf;
mod neighbours;
mod paths;

pub use bnf::BnfError;

use smol_str::SmolStr;

use crate::bits::Bits;
use analysis::Analysis;

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
        pub(crate) struct $name(u32);

        impl $name {
            #[inline]
            pub(crate) fn new(index: usize) -> $name {
                $name(index as u32)
            }

            #[inline]
            pub(crate) fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids! {
    /// A kind of token. In a derived grammar it has the index of the lexer's kind.
    Terminal;
    TileId;
    SlotId;
    SortId;
    FormId;
    StateId;
}

/// A context-free grammar over tokens, read from BNF.
///
/// It offers the services of an [`Assistant`](crate::Assistant) with no definition behind them.
///
/// ```
/// use smalti_assist::{Grammar, RepairOptions};
///
/// let grammar = Grammar::from_bnf("S -> S and S | ( S ) | true | false")?;
/// let text = "( true and false";
/// let best = grammar.repairs(text, &RepairOptions::default())?.next().unwrap();
/// assert_eq!(best.apply(text).unwrap(), "( true and false )");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Grammar {
    pub(crate) terminals: Vec<Spelling>,
    pub(crate) tiles: Vec<Tile>,
    pub(crate) slots: Vec<Slot>,
    pub(crate) sorts: Vec<SmolStr>,
    pub(crate) forms: Vec<Form>,
    pub(crate) states: Vec<State>,
    /// How a hole and a missing name are written: `_`, unless that is a token of its own.
    pub(crate) hole: SmolStr,
    /// The slot that a whole text fills.
    pub(crate) root: SlotId,
    /// Whether the empty text is valid. No form matches it: see [`Grammar::analyse`].
    pub(crate) accepts_empty: bool,
    pub(crate) analysis: Analysis,
}

/// How a terminal is shown and written.
#[derive(Debug, Clone)]
pub(crate) struct Spelling {
    /// Its text, or a class such as `<name>`.
    pub(crate) label: SmolStr,
    /// What a repair writes for it. It is empty if no text makes this token alone.
    pub(crate) example: SmolStr,
    pub(crate) literal: bool,
}

/// A place for one token.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Tile {
    pub(crate) terminals: Bits,
    /// Those worth offering, best first. Words that only serve as names here are left out.
    pub(crate) offered: Vec<Terminal>,
}

/// A place for one term.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Slot {
    /// What its placeholder is called.
    pub(crate) sort: SortId,
    /// The sorts whose placeholders fit.
    pub(crate) sorts: Bits,
    pub(crate) forms: Bits,
}

#[derive(Debug, Clone)]
pub(crate) struct Form {
    pub(crate) name: SmolStr,
    pub(crate) sort: SortId,
    /// No edge leads back to it.
    pub(crate) start: StateId,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct State {
    pub(crate) form: FormId,
    pub(crate) edges: Vec<(Symbol, StateId)>,
    /// Whether the form can end here.
    pub(crate) whole: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Symbol {
    Tile(TileId),
    Slot(SlotId),
}

/// One element of an engine's input.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Piece {
    Token(Terminal),
    /// A token that may be taken or passed over at no cost, as an unwritten semicolon may.
    Optional(Terminal),
    /// A word that could be a name too, taken only where it is a keyword.
    Keyword(Terminal),
    /// A subtree of this form.
    Term(FormId),
    /// A subtree or placeholder of which only the sort matters.
    Sort(SortId),
    /// Any one token or placeholder.
    Hole,
}

impl Grammar {
    /// A grammar to add forms to. The engines cannot run on it until it is [analysed](Self::analyse).
    pub(crate) fn new(terminals: Vec<Spelling>, sorts: Vec<SmolStr>) -> Grammar {
        let (tiles, slots, forms, states, root, analysis) = Default::default();
        Grammar {
            terminals,
            tiles,
            slots,
            sorts,
            forms,
            states,
            hole: "_".into(),
            root,
            accepts_empty: false,
            analysis,
        }
    }

    pub(crate) fn spelling(&self, terminal: Terminal) -> &Spelling {
        &self.terminals[terminal.index()]
    }

    pub(crate) fn tile(&self, id: TileId) -> &Tile {
        &self.tiles[id.index()]
    }

    pub(crate) fn slot(&self, id: SlotId) -> &Slot {
        &self.slots[id.index()]
    }

    pub(crate) fn form(&self, id: FormId) -> &Form {
        &self.forms[id.index()]
    }

    pub(crate) fn state(&self, id: StateId) -> &State {
        &self.states[id.index()]
    }

    /// How a hole of `sort` is written in a text.
    pub(crate) fn placeholder(&self, sort: SortId) -> String {
        format!("<{}>", self.sorts[sort.index()])
    }

    /// The placeholder that `text` starts with, and its length.
    pub(crate) fn placeholder_at(&self, text: &str) -> Option<(SortId, usize)> {
        let name = text.strip_prefix('<')?;
        let is_it = |sort: &SmolStr| {
            name.strip_prefix(sort.as_str()).is_some_and(|rest| rest.starts_with('>'))
        };
        let sort = self.sorts.iter().position(is_it)?;
        Some((SortId::new(sort), self.sorts[sort].len() + 2))
    }

    #[inline]
    pub(crate) fn fits(&self, symbol: Symbol, piece: Piece) -> bool {
        match (symbol, piece) {
            (_, Piece::Hole) => true,
            (Symbol::Tile(tile), Piece::Token(terminal) | Piece::Optional(terminal)) => {
                self.tile(tile).terminals.contains(terminal.index())
            }
            (Symbol::Tile(tile), Piece::Keyword(word)) => self.tile(tile).offered.contains(&word),
            (Symbol::Slot(slot), Piece::Term(form)) => self.slot(slot).forms.contains(form.index()),
            (Symbol::Slot(slot), Piece::Sort(sort)) => self.slot(slot).sorts.contains(sort.index()),
            _ => false,
        }
    }

    pub(crate) fn add_state(&mut self, form: FormId) -> StateId {
        self.states.push(State { form, ..State::default() });
        StateId::new(self.states.len() - 1)
    }

    pub(crate) fn add_form(&mut self, name: SmolStr, sort: SortId) -> FormId {
        let form = FormId::new(self.forms.len());
        let start = self.add_state(form);
        self.forms.push(Form { name, sort, start });
        form
    }

    pub(crate) fn add_tile(&mut self, tile: Tile) -> Symbol {
        Symbol::Tile(TileId::new(intern(&mut self.tiles, tile)))
    }

    pub(crate) fn add_slot(&mut self, slot: Slot) -> SlotId {
        SlotId::new(intern(&mut self.slots, slot))
    }
}

fn intern<T: PartialEq>(known: &mut Vec<T>, item: T) -> usize {
    known.iter().position(|other| *other == item).unwrap_or_else(|| {
        known.push(item);
        known.len() - 1
    })
}
