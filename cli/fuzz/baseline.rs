//! `--baseline`: what got worse since an earlier report.

use std::collections::BTreeSet;
use std::path::Path;

use serde_json::Value;
use smalti::fuzz::{Case, Harness};

use crate::files;
use crate::output::Failure;

/// Where two runs tried different slips, their shares differ by chance. A fall counts once it is this
/// many standard errors, which chance alone gives in about one run of 700.
const STANDARD_ERRORS: f64 = 3.0;

/// The lines of an earlier `--format json`.
pub struct Baseline(Vec<Value>);

impl Baseline {
    pub fn read(path: &Path) -> Result<Baseline, Failure> {
        let text = files::read_source(path)?.into_text();
        let reports = serde_json::Deserializer::from_str(text.trim_start_matches('\u{feff}'));
        let reports: Result<Vec<Value>, _> = reports.into_iter().collect();
        let is_report =
            |report: &Value| report["violations"].is_array() && report["total"].is_object();
        match reports {
            Ok(reports) if !reports.is_empty() && reports.iter().all(is_report) => {
                Ok(Baseline(reports))
            }
            _ => {
                let (path, advice) = (path.display(), "make one with `smalti fuzz --format json`");
                Err(format!("the baseline `{path}` is not a report; {advice}").into())
            }
        }
    }

    /// A sentence for each way in which `report` is worse. `harness` is the one that made it. The
    /// command of an outside parser `may_differ` from run to run, so a lone report is taken as its own.
    pub fn regressions(
        &self,
        report: &Value,
        harness: &Harness<'_>,
        may_differ: bool,
    ) -> Vec<String> {
        let own = self.0.iter().find(|earlier| earlier["subject"] == report["subject"]);
        let lone = self.0.first().filter(|_| may_differ && self.0.len() == 1);
        let earlier = own.or(lone).unwrap_or(&Value::Null);
        let mut known: BTreeSet<_> = list(&earlier["causes"]).map(cause).collect();
        let mut new: BTreeSet<_> = list(&report["causes"]).map(cause).collect();
        // A cause names a line of the parser, which moves. The earlier case tells where it is now.
        for violation in list(&earlier["violations"]) {
            let case = Case::from_json(&violation["case"].to_string()).ok();
            let found =
                case.filter(|_| !new.is_subset(&known)).and_then(|it| harness.check(&it).err());
            let found = found.filter(|found| violation["invariant"] == found.invariant.name());
            known.extend(found.map(|found| (found.invariant.name().to_owned(), found.cause())));
        }
        new.retain(|cause| !known.contains(cause));
        let describe = |(invariant, cause): (String, String)| match &*cause {
            "" => format!("`{invariant}` breaks, and did not in the baseline"),
            _ => format!("`{invariant}` breaks in a way that is not in the baseline: {cause}"),
        };
        new.into_iter().map(describe).chain(fall(earlier, report)).collect()
    }
}

fn list(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}

fn cause(entry: &Value) -> (String, String) {
    let text = |key| entry[key].as_str().unwrap_or_default().to_owned();
    (text("invariant"), text("cause"))
}

/// How the contained share fell, if it did.
fn fall(earlier: &Value, report: &Value) -> Option<String> {
    let measure = |report: &Value| {
        let invalid = report["total"]["invalid"].as_f64().filter(|&invalid| invalid > 0.0)?;
        Some((report["total"]["contained"].as_f64()? / invalid, invalid))
    };
    let (before, now) = (measure(earlier)?, measure(report)?);
    let keys = ["/seed", "/samples", "/total/cases", "/total/invalid"];
    let is_same_run = keys.iter().all(|key| earlier.pointer(key) == report.pointer(key));
    let variance = |(share, count): (f64, f64)| share * (1.0 - share) / count;
    let chance = STANDARD_ERRORS * (variance(before) + variance(now)).sqrt();
    (before.0 - now.0 > if is_same_run { 0.0 } else { chance }).then(|| {
        format!("the share contained fell from {:.1}% to {:.1}%", 100.0 * before.0, 100.0 * now.0)
    })
}
