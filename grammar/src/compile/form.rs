//! Turns the graph of one alternative into forms: one for each precedence that it has.

use smalti_lexer::{KindSet, TokenKind};
use smalti_opp::{Edge, EdgeId, Form, FormId, Level, Position, PositionId, Slot, SortId, Symbol};
use smol_str::SmolStr;

use super::graph::{END, Mark, Shape, Way};
use super::{Compiler, RuleError};
use crate::plan::{Capture, EdgeRule, Readings};
use crate::{Combinator, Fixity, Operator, RuleId};

/// An alternative that a sort has.
#[derive(Clone)]
pub(super) struct Source<'a> {
    pub(super) rule: RuleId,
    pub(super) name: SmolStr,
    pub(super) pattern: &'a Combinator,
    pub(super) at: Option<TokenKind>,
    pub(super) readings: Readings,
    pub(super) covering: bool,
    /// Recovery's own forms go wherever an operand can end.
    pub(super) is_grout: bool,
}

/// Which of a graph's paths one form has, and how tightly it binds.
#[derive(Clone, Copy)]
struct Variant {
    /// The kinds that may lead it; `None` for all.
    leads: Option<KindSet>,
    precedence: Option<(Level, Fixity)>,
    /// Whether it begins with an operand of its own sort.
    is_tail: bool,
}

impl Compiler<'_> {
    /// Adds the forms of `source` to `sort`. `led` holds the kinds that lead the sort's operator
    /// forms, before and after an operand; the cover does not repeat those.
    pub(super) fn add_forms(
        &mut self,
        sort: RuleId,
        source: &Source<'_>,
        led: &mut [KindSet; 2],
    ) -> Result<(), RuleError> {
        let mut own = self.rules[source.rule].alternatives.iter();
        let alternative = own.position(|known| std::ptr::eq(known, source.pattern));
        let origin = alternative
            .filter(|_| !source.covering && source.readings != Readings::MAX)
            .map(|at| self.origins.add(source.rule, at, None));
        let entries = self.unfold(source.rule, source.pattern, origin)?;
        if entries.iter().any(|way| way.to == END) {
            return Err(RuleError::EmptyForm(source.rule));
        }
        let (tails, heads): (Vec<Way>, Vec<Way>) =
            entries.iter().partition(|way| self.is_slot_of(way.to, sort));
        for (is_tail, ways) in [(false, heads), (true, tails)] {
            if ways.is_empty() {
                continue;
            }
            for mut variant in self.variants(sort, source, &ways, is_tail)? {
                if let Some(leads) = variant.leads.as_mut().filter(|_| variant.precedence.is_some())
                {
                    match source.covering {
                        true => *leads = *leads - led[usize::from(is_tail)],
                        false => led[usize::from(is_tail)] |= *leads,
                    }
                }
                if !variant.leads.is_some_and(|leads| leads.is_empty()) {
                    self.add_form(sort, source, &ways, variant)?;
                }
            }
        }
        Ok(())
    }

    fn is_slot_of(&self, place: u32, wanted: RuleId) -> bool {
        matches!(self.graph.places[place as usize].shape, Shape::Slot { sort, .. } if sort == wanted)
    }

    fn is_right_operand(&self, place: u32, sort: RuleId) -> bool {
        self.is_slot_of(place, sort)
            && self.graph.places[place as usize].ways.iter().any(|way| way.to == END)
    }

    /// The operator `token` of `sort`, as a prefix or not; `None` for whichever it is.
    fn operator(&self, sort: RuleId, token: TokenKind, prefix: Option<bool>) -> Option<&Operator> {
        let find = |prefix: bool| {
            let mut all = self.rules.operators.iter();
            all.find(|known| {
                known.token == token
                    && known.sort == sort
                    && (known.fixity == Fixity::Prefix) == prefix
            })
        };
        prefix.map_or_else(|| find(false).or_else(|| find(true)), find)
    }

    fn variants(
        &self,
        sort: RuleId,
        source: &Source<'_>,
        entries: &[Way],
        is_tail: bool,
    ) -> Result<Vec<Variant>, RuleError> {
        let places = &self.graph.places;
        let whole = |precedence| Ok(vec![Variant { leads: None, precedence, is_tail }]);
        let open_right = (0..places.len() as u32).any(|place| self.is_right_operand(place, sort));
        if is_tail && entries.iter().any(|way| self.is_right_operand(way.to, sort)) {
            return Err(RuleError::OnlyItself(source.rule));
        } else if source.is_grout {
            return whole(is_tail.then_some((Level::LOOSEST, Fixity::Left)));
        } else if let Some(token) = source.at {
            let operator = self
                .operator(sort, token, None)
                .ok_or(RuleError::NoPrecedence(source.rule, token))?;
            return whole(Some((operator.level, operator.fixity)));
        } else if !is_tail && !open_right {
            return whole(None);
        }
        let mut variants: Vec<Variant> = Vec::new();
        for way in self.lead_ways(entries, is_tail) {
            let Shape::Tile(kinds) = places[way.to as usize].shape else { return whole(None) };
            for kind in kinds.iter() {
                let precedence = self
                    .operator(sort, kind, Some(!is_tail))
                    .map(|known| (known.level, known.fixity));
                if precedence.is_none() && is_tail && open_right {
                    return Err(RuleError::NoPrecedence(source.rule, kind));
                }
                match variants.iter_mut().find(|variant| variant.precedence == precedence) {
                    Some(variant) => variant.leads.get_or_insert_default().insert(kind),
                    None => variants.push(Variant {
                        leads: Some(KindSet::of(kind)),
                        precedence,
                        is_tail,
                    }),
                }
            }
        }
        Ok(variants)
    }

    /// The ways to the tile that gives a form its precedence.
    fn lead_ways(&self, entries: &[Way], is_tail: bool) -> Vec<Way> {
        let onward = entries.iter().flat_map(|way| &self.graph.places[way.to as usize].ways);
        if is_tail { onward.copied().collect() } else { entries.to_vec() }
    }

    fn add_form(
        &mut self,
        sort: RuleId,
        source: &Source<'_>,
        entries: &[Way],
        variant: Variant,
    ) -> Result<(), RuleError> {
        let sort_id = self.sort_id(sort);
        let tightest = (Level(Level::TIGHTEST.0 - 1), Fixity::Left);
        let (level, fixity) = match variant.is_tail {
            true => variant.precedence.unwrap_or(tightest),
            false => variant.precedence.unwrap_or((Level::LOOSEST, Fixity::Prefix)),
        };
        let groups_right = matches!(fixity, Fixity::Right | Fixity::Prefix) || !variant.is_tail;
        let right = if groups_right { level } else { level.above() };
        let mut form = Form {
            name: source.name.clone(),
            sort: sort_id,
            fits: if variant.is_tail || source.at.is_some() { level } else { Level::TIGHTEST },
            binds: if variant.is_tail || variant.precedence.is_some() {
                level
            } else {
                Level::TIGHTEST
            },
            left: if fixity == Fixity::Left { level } else { level.above() },
            covering: source.covering,
        };
        let ids = self.copy_places(sort, source.rule, entries, variant, right)?;
        let known = &self.grammar.sorts[sort_id.index()];
        let origin = if variant.is_tail { known.tail } else { known.start };
        for &way in entries {
            let Some(edge) = self.edge(way, &ids) else { continue };
            self.grammar.positions[origin.index()].edges.push(edge);
            if let (true, Shape::Slot { above: Some(token), .. }) =
                (variant.is_tail, self.graph.places[way.to as usize].shape)
            {
                form.left = self.bound_above(source.rule, sort, token)?;
            }
        }
        self.grammar.forms.push(form);
        self.forms.push(source.readings);
        self.form_rules.push(source.rule);
        Ok(())
    }

    fn bound_above(
        &self,
        rule: RuleId,
        sort: RuleId,
        token: TokenKind,
    ) -> Result<Level, RuleError> {
        Ok(self
            .operator(sort, token, None)
            .ok_or(RuleError::NoPrecedence(rule, token))?
            .level
            .above())
    }

    /// Adds a position for each place that the variant reaches, and gives their ids.
    fn copy_places(
        &mut self,
        sort: RuleId,
        rule: RuleId,
        entries: &[Way],
        variant: Variant,
        right: Level,
    ) -> Result<Vec<Option<PositionId>>, RuleError> {
        let mut leads = vec![false; self.graph.places.len()];
        self.lead_ways(entries, variant.is_tail)
            .iter()
            .for_each(|way| leads[way.to as usize] = true);
        let tile = |at: u32, kinds: KindSet| match variant.leads {
            Some(allowed) if leads[at as usize] => kinds & allowed,
            _ => kinds,
        };
        let mut reached = vec![false; self.graph.places.len()];
        let mut pending: Vec<u32> = entries.iter().map(|way| way.to).collect();
        while let Some(at) = pending.pop() {
            let place = &self.graph.places[at as usize];
            let barred = matches!(place.shape, Shape::Tile(kinds) if tile(at, kinds).is_empty());
            if !barred && !std::mem::replace(&mut reached[at as usize], true) {
                pending.extend(place.ways.iter().map(|way| way.to));
            }
        }
        let form = Some(FormId::new(self.grammar.forms.len()));
        let mut ids = vec![None; reached.len()];
        for at in (0..reached.len()).filter(|&at| reached[at]) {
            let symbol = match (self.graph.places[at].shape, self.graph.places[at].capture) {
                (Shape::Tile(kinds), _) => Symbol::Tile(tile(at as u32, kinds)),
                (Shape::Slot { sort: inner, above }, Capture::Term { with, without, .. }) => {
                    let bound = match above {
                        Some(token) => self.bound_above(rule, inner, token)?,
                        None if self.is_right_operand(at as u32, sort) => right,
                        None => Level::LOOSEST,
                    };
                    Symbol::Slot(Slot { sort: self.sort_id(inner), bound, with, without })
                }
                _ => Symbol::End,
            };
            ids[at] = Some(PositionId::new(self.grammar.positions.len()));
            self.origins.positions.push(self.graph.places[at].origin);
            self.grammar.positions.push(Position { symbol, form, edges: Vec::new() });
        }
        for (at, id) in ids.iter().enumerate().filter_map(|(at, id)| Some((at, (*id)?))) {
            let (count, actions) = (self.graph.places[at].ways.len(), self.actions.len());
            let mut edges = Vec::with_capacity(count);
            edges.extend(
                (0..count).filter_map(|way| self.edge(self.graph.places[at].ways[way], &ids)),
            );
            self.grammar.positions[id.index()].edges = edges;
            self.spend(1 + count + self.actions.len() - actions, rule)?;
        }
        Ok(ids)
    }

    fn edge(&mut self, way: Way, ids: &[Option<PositionId>]) -> Option<EdgeId> {
        let to = ids[way.to as usize]?;
        let (first, mut guards) = (self.actions.len(), Vec::new());
        for mark in self.graph.marks(way.marks) {
            match mark {
                Mark::Action(action) => self.actions.push(action),
                Mark::Guard(guard) => guards.push(guard),
            }
        }
        self.actions[first..].reverse();
        let actions = (first as u32, self.actions.len() as u32);
        self.edges.push(EdgeRule { capture: self.graph.places[way.to as usize].capture, actions });
        self.grammar.edges.push(Edge { to, guards });
        Some(EdgeId::new(self.edges.len() - 1))
    }

    pub(super) fn sort_id(&self, sort: RuleId) -> SortId {
        SortId::new(self.sorts.iter().position(|known| known.rule == sort).unwrap_or_default())
    }
}
