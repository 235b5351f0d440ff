//! A text's expansion, cut into stretches that each link to a part of the source.

use serde_json::{Value, json};
use smalti_lexer::{TextRange, TextSize};
use smalti_quasi::Expansion;

use crate::offsets::Offsets;

/// The most stretches, and the most characters of each.
const MAX_STRETCHES: usize = 1000;
const MAX_LENGTH: usize = 10_000;

/// One stretch for each outermost use, and one for each line between them, if it is in `window`.
pub fn stretches(expansion: &Expansion, offsets: &Offsets, window: TextRange) -> Value {
    let (text, mut all, mut copied) = (expansion.text(), Vec::new(), TextSize::default());
    let mut add = |output: TextRange, source: TextRange, is_generated: bool| {
        if source.intersect(window).is_some() && all.len() < MAX_STRETCHES {
            let shown: String = text[output].chars().take(MAX_LENGTH).collect();
            all.push(offsets.placed(source, json!({ "text": shown, "isGenerated": is_generated })));
        }
    };
    for used in expansion.uses().iter().map(Some).chain([None]) {
        let until = used.map_or(TextSize::of(text), |used| used.output_range().start());
        if until < copied {
            continue;
        }
        for line in text[TextRange::new(copied, until)].split_inclusive('\n') {
            let output = TextRange::at(copied, TextSize::of(line));
            let origin = expansion.origin(TextRange::at(copied, TextSize::of(line.trim_end())));
            add(output, origin.map_or(window, |origin| origin.place().range()), false);
            copied = output.end();
        }
        if let Some(used) = used {
            add(used.output_range(), used.range(), true);
            copied = used.output_range().end();
        }
    }
    let stopped = expansion.diagnostics().first().filter(|_| !expansion.is_complete());
    json!({ "stretches": all, "error": stopped.map(|found| &found.message) })
}
