//! Which alternatives each sort has, and which of its readings have them.

use super::form::Source;
use smalti_opp::Limit;

use super::{Compiler, RuleError, shape, within};
use crate::plan::{ANY_READING, Readings};
use crate::{Combinator, RuleId, RuleRole};

/// One sort, with its readings: each a rule, less some others.
pub(super) struct SortPlan {
    pub(super) rule: RuleId,
    pub(super) readings: Vec<(RuleId, Vec<RuleId>)>,
}

impl<'a> Compiler<'a> {
    /// The sort of the slot that names `id`, and the index of that slot's reading.
    pub(super) fn reading(&self, id: RuleId, except: &[RuleId]) -> Result<(RuleId, u8), RuleError> {
        let sort = self.sort_of(id).ok_or(RuleError::NotASort(id))?;
        let readings = &self.sorts[self.sort_id(sort).index()].readings;
        let index = readings.iter().position(|(rule, others)| *rule == id && others == except);
        Ok((sort, index.filter(|_| !self.any_reading).map_or(ANY_READING, |index| index as u8)))
    }

    fn sort_of(&self, id: RuleId) -> Option<RuleId> {
        match self.rules[id].role {
            RuleRole::Sort => Some(id),
            RuleRole::Reading(sort) if self.rules[sort].role == RuleRole::Sort => Some(sort),
            _ => None,
        }
    }

    /// Lists the sorts, and the readings that some slot names.
    pub(super) fn plan_sorts(&mut self) -> Result<(), RuleError> {
        let rules = self.rules;
        for id in
            (0..rules.rules.len()).map(RuleId::new).filter(|&id| rules[id].role == RuleRole::Sort)
        {
            self.sorts.push(SortPlan { rule: id, readings: vec![(id, Vec::new())] });
        }
        let mut pending: Vec<&Combinator> = rules
            .rules
            .iter()
            .flat_map(|rule| rule.alternatives.iter().chain(&rule.covers))
            .collect();
        while let Some(part) = pending.pop() {
            pending.extend(part.parts());
            let reading = match part {
                Combinator::Rule(id) if matches!(rules[*id].role, RuleRole::Reading(_)) => {
                    (*id, Vec::new())
                }
                Combinator::Except(id, others) => (*id, others.clone()),
                _ => continue,
            };
            let sort = self.sort_of(reading.0).ok_or(RuleError::NotASort(reading.0))?;
            let at = self.sort_id(sort).index();
            let readings = &mut self.sorts[at].readings;
            if !readings.contains(&reading) {
                readings.push(reading);
            }
            within(READINGS, readings.len(), sort)?;
        }
        Ok(())
    }

    /// The alternatives of the sort at `index`, those of the cover last.
    pub(super) fn sources(&self, index: usize) -> Result<Vec<Source<'a>>, RuleError> {
        let plan = &self.sorts[index];
        let mut sources: Vec<Source<'a>> = Vec::new();
        for (bit, (rule, except)) in plan.readings.iter().enumerate() {
            for source in self.difference(plan.rule, *rule, except, 0)? {
                match sources.iter_mut().find(|known| std::ptr::eq(known.pattern, source.pattern)) {
                    Some(known) => known.readings |= 1 << bit,
                    None => sources.push(Source { readings: 1 << bit, ..source }),
                }
            }
        }
        // A sort that has nothing but its cover accepts the cover.
        let covering = !sources.is_empty();
        let mut covers = Vec::new();
        for pattern in &self.rules[plan.rule].covers {
            self.flatten(plan.rule, plan.rule, pattern, 0, &mut covers)?;
        }
        covers.retain(|cover| {
            !sources.iter().any(|known| std::ptr::eq(known.pattern, cover.pattern))
        });
        let readings = if covering { 0 } else { Readings::MAX };
        sources.extend(covers.into_iter().map(|cover| Source { covering, readings, ..cover }));
        Ok(sources)
    }

    fn difference(
        &self,
        sort: RuleId,
        id: RuleId,
        except: &[RuleId],
        depth: usize,
    ) -> Result<Vec<Source<'a>>, RuleError> {
        let alternatives = |id: RuleId| {
            let mut all = Vec::new();
            for pattern in &self.rules[id].alternatives {
                self.flatten(sort, id, pattern, depth + 1, &mut all)?;
            }
            all.iter_mut().for_each(|source| source.at = source.at.or(self.rules[id].at));
            Ok(all)
        };
        let mut all = alternatives(id)?;
        for &other in except {
            let gone = alternatives(other)?;
            self.spend(all.len() * gone.len() / 64, id)?;
            all.retain(|source| {
                !gone.iter().any(|gone| std::ptr::eq(gone.pattern, source.pattern))
            });
        }
        Ok(all)
    }

    /// Follows alternatives that only name another rule, so that each form keeps its own name.
    fn flatten(
        &self,
        sort: RuleId,
        rule: RuleId,
        pattern: &'a Combinator,
        depth: usize,
        all: &mut Vec<Source<'a>>,
    ) -> Result<(), RuleError> {
        if depth > shape::MAX_DEPTH {
            return Err(RuleError::OnlyItself(rule));
        }
        within(FORMS, all.len(), rule)?;
        self.spend(1, rule)?;
        let joins = |id: RuleId| {
            self.sort_of(id).is_none_or(|other| other == sort) || self.lenders.contains(&id)
        };
        match pattern {
            Combinator::Rule(id) if joins(*id) => {
                all.extend(self.difference(sort, *id, &[], depth)?)
            }
            Combinator::Except(id, others) if joins(*id) => {
                all.extend(self.difference(sort, *id, others, depth)?)
            }
            _ => {
                let name = match pattern {
                    Combinator::Node(kind, _) if self.rules[rule].node.as_ref() != Some(kind) => {
                        kind
                    }
                    _ => &self.rules[rule].name,
                };
                let (at, covering, is_grout) = (None, false, false);
                all.push(Source {
                    rule,
                    name: name.clone(),
                    pattern,
                    at,
                    readings: 0,
                    covering,
                    is_grout,
                });
            }
        }
        Ok(())
    }
}

const FORMS: Limit = Limit { most: 2000, what: "forms in one sort" };
const READINGS: Limit = Limit { most: Readings::BITS as usize, what: "readings of one sort" };
