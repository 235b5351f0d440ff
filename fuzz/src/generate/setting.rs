//! What the rules allow at one place in a derivation.

use smalti_ast::{Combinator, RuleId, Rules};
use smalti_opp::{Context, Guard, Look};

/// How many rules deep a pattern is searched for something that is forbidden. A form states its
/// conditions itself or in a rule that it names, so deeper ones belong to its parts.
const FORESIGHT: usize = 3;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Setting<'a> {
    /// The facts that hold.
    pub(super) context: Context,
    /// Rules that may not be the whole term.
    except: &'a [RuleId],
}

impl<'a> Setting<'a> {
    pub(super) fn of(context: Context) -> Setting<'a> {
        Setting { context, except: &[] }
    }

    /// The setting of the parts of `pattern`.
    pub(super) fn inside(self, pattern: &'a Combinator) -> Setting<'a> {
        match pattern {
            Combinator::Context { with, without, .. } => {
                Setting { context: Context(self.context.0 & !without.0 | with.0), ..self }
            }
            Combinator::Except(_, except) => Setting { except, ..self },
            Combinator::Sequence(parts) if parts.len() > 1 => Setting::of(self.context),
            Combinator::Node(..) => Setting::of(self.context),
            _ => self,
        }
    }

    /// Whether nothing near the top of `pattern` is forbidden here.
    pub(super) fn allows(self, rules: &'a Rules, pattern: &'a Combinator) -> bool {
        self.foresees(rules, pattern, FORESIGHT)
    }

    fn foresees(self, rules: &'a Rules, pattern: &'a Combinator, foresight: usize) -> bool {
        let at = self.inside(pattern);
        let any = |choices: &'a [Combinator], foresight| {
            choices.iter().any(|choice| at.foresees(rules, choice, foresight))
        };
        match pattern {
            Combinator::Rule(rule) if at.except.contains(rule) => false,
            Combinator::Rule(rule) => foresight == 0 || any(rules.choices(*rule), foresight - 1),
            Combinator::Choice(choices) => any(choices, foresight),
            Combinator::Repeat(list) if list.may_be_empty => true,
            Combinator::Guard(guard) => {
                look(guard).and_then(|look| decide(look, at.context)) != Some(false)
            }
            Combinator::Report(report) => {
                let applies = report.when == Context::default() || at.context.has(report.when);
                !applies || at.context.has(report.unless)
            }
            _ => pattern.parts().all(|part| at.foresees(rules, part, foresight)),
        }
    }
}

fn look(guard: &Guard) -> Option<&Look> {
    match guard {
        Guard::Ahead(look) | Guard::Holds(look) => Some(look),
        _ => None,
    }
}

/// What `look` says, if the context alone decides it.
fn decide(look: &Look, context: Context) -> Option<bool> {
    match look {
        Look::Within(facts) => Some(context.has(*facts)),
        Look::Not(look) => decide(look, context).map(|holds| !holds),
        _ => None,
    }
}
