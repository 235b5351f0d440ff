//! The context-free grammar of a definition.
//!
//! Forms, sorts and terminals keep the indices that the parser gives them. Precedence and readings
//! become the sets of forms that slots take. Guards are left out, so the grammar accepts a little
//! too much, and answers found with it are put to the parser.

use rustc_hash::FxHashMap;
use smalti_language::Language;
use smalti_lexer::{KindSet, Lexer, Role, TokenKind};
use smalti_opp as opp;
use smol_str::SmolStr;

use crate::bits::Bits;
use crate::grammar::{FormId, Grammar, Slot, SortId, Spelling, StateId, Symbol, Terminal, Tile};

struct Derivation<'a> {
    language: &'a Language,
    source: &'a opp::FormGraph,
    grammar: Grammar,
    /// For each sort, its forms that valid text can have.
    members: Vec<Vec<opp::FormId>>,
    states: FxHashMap<opp::PositionId, StateId>,
    pending: Vec<(opp::PositionId, StateId)>,
    tiles: FxHashMap<KindSet, Symbol>,
}

pub(crate) fn derive(language: &Language) -> Grammar {
    let (lexer, source) = (language.parser().lexer(), language.parser().table().grammar());
    let name = language.parser().spelling(TokenKind::NAME).unwrap_or_default();
    let mut grammar = Grammar::new(
        lexer.vocabulary().kinds().map(|kind| spelling(lexer, kind, &name)).collect(),
        source.sorts.iter().map(|sort| sort.name.clone()).collect(),
    );
    grammar.hole = name.into();
    for form in &source.forms {
        grammar.add_form(form.name.clone(), SortId::new(form.sort.index()));
    }
    let (states, pending, tiles) = Default::default();
    let members = members(source);
    let mut derivation = Derivation { language, source, grammar, members, states, pending, tiles };
    derivation.add_edges();
    let root = derivation.members.first().into_iter().flatten().map(|form| form.index()).collect();
    let mut grammar = derivation.grammar;
    grammar.root =
        grammar.add_slot(Slot { sort: SortId::new(0), sorts: Bits::default(), forms: root });
    grammar.analyse();
    grammar
}

/// Leaves out the forms of the cover and those that recovery makes of grout.
fn members(source: &opp::FormGraph) -> Vec<Vec<opp::FormId>> {
    let of_sorts = source.sorts.iter().flat_map(|sort| [sort.grout, sort.transition]);
    let grout: KindSet = of_sorts.chain([source.infix_grout]).flatten().collect();
    let mut sound: Vec<bool> = source.forms.iter().map(|form| !form.covering).collect();
    for position in &source.positions {
        if let (opp::Symbol::Tile(kinds), Some(form)) = (&position.symbol, position.form) {
            sound[form.index()] &= (*kinds & grout).is_empty();
        }
    }
    let mut members = vec![Vec::new(); source.sorts.len()];
    for (at, form) in source.forms.iter().enumerate().filter(|&(at, _)| sound[at]) {
        members[form.sort.index()].push(opp::FormId::new(at));
    }
    members
}

impl Derivation<'_> {
    fn add_edges(&mut self) {
        let source = self.source;
        for (at, sort) in source.sorts.iter().enumerate() {
            for (origin, is_left) in [(sort.start, false), (sort.tail, true)] {
                for &edge in &source.positions[origin.index()].edges {
                    let form = source.positions[source.edges[edge.index()].to.index()].form;
                    if let Some(form) = form.filter(|form| self.members[at].contains(form)) {
                        self.add_edge(self.grammar.forms[form.index()].start, edge, is_left);
                    }
                }
            }
        }
        while let Some((position, state)) = self.pending.pop() {
            for &edge in &source.positions[position.index()].edges {
                self.add_edge(state, edge, false);
            }
        }
    }

    fn add_edge(&mut self, from: StateId, edge: opp::EdgeId, is_left: bool) {
        let (to, form) = (self.source.edges[edge.index()].to, self.grammar.state(from).form);
        let symbol = match self.source.positions[to.index()].symbol {
            opp::Symbol::Tile(kinds) if !kinds.contains(TokenKind::END) => self.tile(kinds),
            opp::Symbol::Slot(slot) => self.slot(slot, edge, is_left.then_some(form)),
            _ => return self.grammar.states[from.index()].whole = true,
        };
        let state = *self.states.entry(to).or_insert_with(|| {
            let state = self.grammar.add_state(form);
            self.pending.push((to, state));
            state
        });
        let edges = &mut self.grammar.states[from.index()].edges;
        if !edges.contains(&(symbol, state)) {
            edges.push((symbol, state));
        }
    }

    fn tile(&mut self, kinds: KindSet) -> Symbol {
        let vocabulary = self.language.parser().lexer().vocabulary();
        *self.tiles.entry(kinds).or_insert_with(|| {
            let is_a_name = |kind: &TokenKind| {
                kinds.contains(TokenKind::NAME)
                    && *kind != TokenKind::NAME
                    && vocabulary.is_word(*kind)
            };
            let offered =
                kinds.iter().filter(|kind| !is_a_name(kind)).map(Terminal::from).collect();
            let terminals = kinds.iter().map(TokenKind::index).collect();
            self.grammar.add_tile(Tile { terminals, offered })
        })
    }

    /// The slot that `edge` leads to, which may be the left operand of `operator`.
    fn slot(&mut self, slot: opp::Slot, edge: opp::EdgeId, operator: Option<FormId>) -> Symbol {
        let all = &self.source.forms;
        let fits = |form: &&opp::FormId| match operator {
            Some(operator) => all[form.index()].binds >= all[operator.index()].left,
            None => all[form.index()].fits >= slot.bound,
        };
        let forms = self.members[slot.sort.index()].iter().filter(fits);
        let forms = forms.filter(|&&form| self.language.lowering().admits(edge, form));
        Symbol::Slot(self.grammar.add_slot(Slot {
            sort: SortId::new(slot.sort.index()),
            sorts: Bits::from_iter([slot.sort.index()]),
            forms: forms.map(|form| form.index()).collect(),
        }))
    }
}

/// `name` is what stands in for a name.
fn spelling(lexer: &Lexer, kind: TokenKind, name: &str) -> Spelling {
    let (vocabulary, config) = (lexer.vocabulary(), lexer.config());
    let text = vocabulary.text(kind);
    if vocabulary.is_literal(kind) {
        return Spelling { label: text.into(), example: text.into(), literal: true };
    }
    let template = config.quoted.iter().find_map(|quoted| Some((quoted, quoted.hole.as_ref()?)));
    let label = match (kind, template) {
        (TokenKind::TEMPLATE_OPEN, Some((quoted, _))) => quoted.open.clone(),
        (TokenKind::TEMPLATE_CLOSE, Some((quoted, _))) => quoted.close.clone(),
        (TokenKind::HOLE_OPEN, Some((_, hole))) => hole.0.clone(),
        (TokenKind::HOLE_CLOSE, Some((_, hole))) => hole.1.clone(),
        _ if vocabulary.role(kind) == Role::Operator => "<operator>".into(),
        _ => class_label(text),
    };
    Spelling { label, example: lexer.example(kind, name).unwrap_or_default(), literal: false }
}

/// `PrivateName` is shown as `<private_name>`, and `XMLText` as `<xml_text>`.
fn class_label(name: &str) -> SmolStr {
    let mut label = String::from("<");
    for (at, letter) in name.char_indices() {
        let follows_word = name[..at].ends_with(char::is_lowercase);
        let starts_word = name[at + letter.len_utf8()..].starts_with(char::is_lowercase);
        if letter.is_uppercase() && at > 0 && (follows_word || starts_word) {
            label.push('_');
        }
        label.extend(letter.to_lowercase());
    }
    (label + ">").into()
}
