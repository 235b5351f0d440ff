//! The forms that make every text a term: a missing operand, a missing operator, and a term of the
//! wrong sort. With them goes the form that lets a text be one term of any sort.

use smalti_lexer::TokenKind;

use super::form::Source;
use super::{Compiler, RuleError, tile};
use crate::plan::Readings;
use crate::{Combinator, RuleId};

fn node(kind: &str, parts: Vec<Combinator>) -> Combinator {
    Combinator::Node(kind.into(), Box::new(Combinator::Sequence(parts)))
}

impl Compiler<'_> {
    pub(super) fn add_grout(&mut self) -> Result<(), RuleError> {
        self.any_reading = true;
        for (rule, pattern) in &self.grout_forms().unwrap_or_default() {
            let source = Source {
                rule: *rule,
                name: if *rule == self.sorts[0].rule { "Fragment" } else { "Grout" }.into(),
                pattern,
                at: None,
                readings: Readings::MAX,
                covering: false,
                is_grout: true,
            };
            self.add_forms(*rule, &source, &mut Default::default())?;
        }
        Ok(())
    }

    /// Each form with its sort.
    fn grout_forms(&self) -> Option<Vec<(RuleId, Combinator)>> {
        let grammar = &self.grammar;
        let (infix, end) = (grammar.infix_grout?, grammar.transition_end?);
        // Transitions are quadratic in the sorts, so a sort of dotted names and the like gets none.
        let is_ranked = |sort: &RuleId| self.rules.operators.iter().any(|it| it.sort == *sort);
        let ranked: Vec<_> =
            self.sorts[1..].iter().map(|plan| plan.rule).filter(is_ranked).collect();
        let mut forms = Vec::new();
        for (plan, sort) in self.sorts.iter().zip(&grammar.sorts).skip(1) {
            let (own, grout, transition) = (plan.rule, sort.grout?, sort.transition?);
            let slot = || Combinator::Rule(own);
            let whole = node("Fragment", vec![tile(transition), slot()]);
            forms.push((
                self.sorts[0].rule,
                Combinator::Sequence(vec![whole, tile(TokenKind::END)]),
            ));
            forms.push((own, Combinator::Node("Missing".into(), tile(grout).named("text").into())));
            if !grammar.positions[sort.tail.index()].edges.is_empty() {
                forms.push((own, node("Error", vec![slot(), tile(infix), slot()])));
            }
            for &outer in ranked.iter().filter(|&&outer| outer != own && ranked.contains(&own)) {
                forms.push((outer, node("Error", vec![tile(transition), slot(), tile(end)])));
            }
        }
        Some(forms)
    }
}
