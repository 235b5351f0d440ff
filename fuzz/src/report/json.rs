//! The report for programs.

use serde_json::{Map, Value, json};

use super::{Escape, Report, Tally, Unnoticed};
use crate::case::edit_to_value;
use crate::{Coverage, Violation};

impl Report {
    /// The report as one line of JSON.
    pub fn to_json(&self) -> String {
        let tally = |tally: &Tally| self.tally_to_value(tally);
        let mutations = self.tallies().map(|(kind, counts)| (kind.name().into(), tally(counts)));
        let programs = self.programs.iter().map(|(source, (tried, accepted))| {
            (source.name().into(), json!({ "cases": tried, "accepted": accepted }))
        });
        let causes = self.causes.iter().map(|((invariant, cause), cases)| {
            json!({ "invariant": invariant.name(), "cause": cause, "cases": cases })
        });
        let report = json!({
            "programs": programs.collect::<Map<_, _>>(),
            "coverage": self.coverage.as_ref().map(|it| self.coverage_to_value(it)),
            "causes": causes.collect::<Vec<_>>(),
            "unanswered": self.unanswered,
            "stopped": self.is_stopped,
            "subject": self.subject,
            "seed": self.seed,
            "samples": self.samples.len(),
            "unmeasured": self.unmeasured().map(|name| json!({ "sample": name })).collect::<Vec<_>>(),
            "total": tally(&self.total()),
            "mutations": mutations.collect::<Map<_, _>>(),
            "worst": self.worst.iter().map(escape_to_value).collect::<Vec<_>>(),
            "unnoticed": self.unnoticed.iter().map(unnoticed_to_value).collect::<Vec<_>>(),
            "violations": self.violations.iter().map(Violation::to_value).collect::<Vec<_>>(),
        });
        report.to_string()
    }

    fn coverage_to_value(&self, coverage: &Coverage) -> Value {
        let counts = |(reached, all)| json!({ "reached": reached, "of": all });
        json!({
            "forms": counts(coverage.forms()),
            "pairs": counts(coverage.pairs()),
            "reached": self.is_whole_tour.then(|| coverage.reached().collect::<Vec<_>>()),
            "missed": self.is_whole_tour.then(|| coverage.missed().collect::<Vec<_>>()),
        })
    }

    fn tally_to_value(&self, tally: &Tally) -> Value {
        json!({
            "cases": tally.cases,
            "invalid": tally.invalid,
            "noticed": self.is_judged.then_some(tally.noticed),
            "one_error": self.has_trees().then_some(tally.one_error),
            "contained": self.has_trees().then_some(tally.contained),
            "median_spread": tally.spread(50),
            "widest_spread": tally.spread(100),
        })
    }
}

fn escape_to_value(escape: &Escape) -> Value {
    json!({
        "mutation": escape.mutation.name(),
        "sample": escape.sample,
        "line": escape.line,
        "edit": edit_to_value(&escape.edit),
        "lost_nodes": escape.lost_nodes,
        "spread": escape.spread,
        "farthest": escape.farthest,
    })
}

fn unnoticed_to_value(slip: &Unnoticed) -> Value {
    json!({
        "mutation": slip.mutation.name(),
        "sample": slip.sample,
        "line": slip.line,
        "edit": edit_to_value(&slip.edit),
    })
}

impl Violation {
    /// It as one line: `{"invariant", "message", "case"}`.
    pub fn to_json(&self) -> String {
        self.to_value().to_string()
    }

    fn to_value(&self) -> Value {
        let (invariant, case) = (self.invariant.name(), self.case.to_value());
        json!({ "invariant": invariant, "message": self.message, "case": case })
    }
}
