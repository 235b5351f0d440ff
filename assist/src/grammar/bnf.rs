//! Reads plain BNF.

use std::fmt;

use smol_str::SmolStr;

use super::{Grammar, Slot, SlotId, SortId, Spelling, Symbol, Terminal, Tile};
use crate::bits::Bits;

const ARROWS: [&str; 4] = ["->", "::=", ":=", "→"];

/// The classes of token that need no rule, each with what a repair writes for it.
const CLASSES: [(&str, &str); 3] = [("<name>", "_"), ("<number>", "0"), ("<string>", "\"\"")];

/// Why a text is not a grammar.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct BnfError {
    /// The line at fault, counted from 1.
    pub line: usize,
    /// What is wrong there.
    pub message: String,
}

impl fmt::Display for BnfError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "line {}: {}", self.line, self.message)
    }
}

impl std::error::Error for BnfError {}

struct Alternative<'a> {
    line: usize,
    sort: SortId,
    words: Vec<&'a str>,
}

impl Grammar {
    /// Reads rules such as `S -> S and S | ( S ) | <name>`, one to a line.
    ///
    /// Symbols stand between spaces. One that has a rule is a nonterminal, and the first rule's is
    /// the whole text's. `<name>`, `<number>` and `<string>` are classes of token. Any other symbol
    /// is a token, as is one in quotes or backticks. A line that starts with `|` goes on with the
    /// rule above, one that starts with `#` is a comment, and `ε` is nothing.
    pub fn from_bnf(text: &str) -> Result<Grammar, BnfError> {
        // The first terminal stands for text that is no token.
        let unknown = Spelling { label: "".into(), example: "".into(), literal: false };
        let mut grammar = Grammar::new(vec![unknown], Vec::new());
        let alternatives = grammar.read_rules(text.trim_start_matches('\u{feff}'))?;
        for sort in (0..grammar.sorts.len()).map(SortId::new) {
            let sorts = Bits::from_iter([sort.index()]);
            grammar.slots.push(Slot { sort, sorts, forms: Bits::default() });
        }
        for alternative in &alternatives {
            grammar.add_alternative(alternative)?;
        }
        grammar.choose_hole();
        grammar.include_sorts();
        let empty: Vec<bool> =
            (0..grammar.slots.len()).map(|slot| grammar.can_be_empty(SlotId::new(slot))).collect();
        grammar.analyse();
        let is_endless = |alternative: &&Alternative<'_>| {
            let sort = alternative.sort.index();
            grammar.analysis.shortest_form[sort].is_none() && !empty[sort]
        };
        match alternatives.iter().find(is_endless) {
            Some(Alternative { line, sort, .. }) => {
                let name = &grammar.sorts[sort.index()];
                Err(error(*line, format!("no text matches `{name}`: its rules never end")))
            }
            None => Ok(grammar),
        }
    }

    fn read_rules<'a>(&mut self, text: &'a str) -> Result<Vec<Alternative<'a>>, BnfError> {
        let mut alternatives: Vec<Alternative<'a>> = Vec::new();
        for (line, content) in (1..).zip(text.lines()) {
            let words: Vec<&str> = content.split_whitespace().collect();
            let (sort, body) = match (&words[..], alternatives.last()) {
                ([], _) => continue,
                ([first, ..], _) if first.starts_with('#') => continue,
                (["|", body @ ..], Some(above)) => (above.sort, body),
                ([name, arrow, body @ ..], _) if ARROWS.contains(arrow) => {
                    (SortId::new(super::intern(&mut self.sorts, bare(name).into())), body)
                }
                _ => return Err(error(line, "expected a rule such as `S -> a S | b`".into())),
            };
            for words in body.split(|&word| word == "|") {
                let words = words.iter().copied().filter(|&word| word != "ε").collect();
                alternatives.push(Alternative { line, sort, words });
            }
        }
        match alternatives.is_empty() {
            true => Err(error(1, "the grammar has no rule".into())),
            false => Ok(alternatives),
        }
    }

    fn add_alternative(&mut self, alternative: &Alternative<'_>) -> Result<(), BnfError> {
        let Alternative { line, sort, words } = alternative;
        let symbols = words.iter().map(|word| self.symbol(word, *line));
        let symbols = symbols.collect::<Result<Vec<_>, _>>()?;
        // A lone nonterminal makes no node of its own: its forms become this sort's too.
        if let [Symbol::Slot(inner)] = symbols[..] {
            self.slots[sort.index()].sorts.insert(inner.index());
            return Ok(());
        }
        let form = self.add_form(self.sorts[sort.index()].clone(), *sort);
        self.slots[sort.index()].forms.insert(form.index());
        let mut state = self.form(form).start;
        for symbol in symbols {
            let next = self.add_state(form);
            self.states[state.index()].edges.push((symbol, next));
            state = next;
        }
        self.states[state.index()].whole = true;
        Ok(())
    }

    fn symbol(&mut self, word: &str, line: usize) -> Result<Symbol, BnfError> {
        if let Some(sort) = self.sorts.iter().position(|sort| sort == bare(word)) {
            return Ok(Symbol::Slot(SlotId::new(sort)));
        }
        let unquoted = |quote| word.strip_prefix(quote)?.strip_suffix(quote);
        let quoted =
            ['`', '"', '\''].into_iter().find_map(unquoted).filter(|text| !text.is_empty());
        let (label, example, literal) = match CLASSES.iter().find(|(class, _)| *class == word) {
            Some(&(label, example)) => (label, example, false),
            None if bare(word) != word => return Err(error(line, format!("`{word}` has no rule"))),
            None if ARROWS[..2].contains(&word) => {
                let message =
                    format!("put each rule on its own line, or write \"{word}\" in quotes");
                return Err(error(line, message));
            }
            None => (quoted.unwrap_or(word), quoted.unwrap_or(word), true),
        };
        let is_it = |known: &Spelling| known.label == label && known.literal == literal;
        let terminal = self.terminals.iter().position(is_it).unwrap_or_else(|| {
            let (label, example) = (SmolStr::new(label), SmolStr::new(example));
            self.terminals.push(Spelling { label, example, literal });
            self.terminals.len() - 1
        });
        let terminals = Bits::from_iter([terminal]);
        Ok(self.add_tile(Tile { terminals, offered: vec![Terminal::new(terminal)] }))
    }

    /// Lengthens the hole until it is no token, and makes it what is written for a name.
    fn choose_hole(&mut self) {
        while self.terminals.iter().any(|known| known.literal && known.label == self.hole) {
            self.hole = format!("{}_", self.hole).into();
        }
        let is_name = |known: &&mut Spelling| !known.literal && known.label == CLASSES[0].0;
        if let Some(name) = self.terminals.iter_mut().find(is_name) {
            name.example = self.hole.clone();
        }
    }

    /// Gives each slot the forms of every sort that it includes, by Warshall's closure.
    fn include_sorts(&mut self) {
        for through in 0..self.slots.len() {
            let inner = self.slots[through].clone();
            for slot in self.slots.iter_mut().filter(|slot| slot.sorts.contains(through)) {
                slot.sorts.add_all(&inner.sorts);
                slot.forms.add_all(&inner.forms);
            }
        }
    }
}

/// `word` without the angle brackets that classic BNF puts around a nonterminal.
fn bare(word: &str) -> &str {
    let inside = word.strip_prefix('<').and_then(|rest| rest.strip_suffix('>'));
    inside.filter(|name| name.starts_with(char::is_alphabetic)).unwrap_or(word)
}

fn error(line: usize, message: String) -> BnfError {
    BnfError { line, message }
}
