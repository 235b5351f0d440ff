//! The lines of JSON that a live parser reads and writes. `docs/fuzzing.md` describes them.

use std::borrow::Cow;
use std::io::{self, BufRead, Write};
use std::ops::Range;

use serde::{Deserialize, Serialize};
use serde_json::json;
use smalti_ast::Edit;
use smol_str::SmolStr;

use crate::case::edit_to_value;
use crate::subject::Fault;
use crate::{Case, Outcome, Subject, cause, panics};

#[derive(Default, Serialize, Deserialize)]
struct Reply<'a> {
    /// The only key that must be there.
    #[serde(borrow)]
    errors: Vec<Error<'a>>,
    #[serde(borrow)]
    nodes: Option<Vec<(Text<'a>, usize, usize)>>,
    printed: Option<String>,
    steps: Option<u64>,
    #[serde(default)]
    ranges: Vec<(usize, usize)>,
    #[serde(default, borrow)]
    parts: Vec<(Text<'a>, u64)>,
    #[serde(default)]
    edited: bool,
    panic: Option<Panic>,
}

/// A string that is copied only if it has an escape.
#[derive(Default, Serialize, Deserialize)]
struct Text<'a>(#[serde(borrow)] Cow<'a, str>);

#[derive(Serialize, Deserialize)]
struct Error<'a>(usize, usize, #[serde(default, borrow)] Text<'a>);

#[derive(Serialize, Deserialize)]
struct Panic {
    message: String,
    #[serde(default)]
    place: String,
}

pub(super) fn request(text: &str, edits: Option<&[Edit]>) -> String {
    let mut request = json!({ "text": text });
    if let Some(edits) = edits {
        request["edits"] = edits.iter().map(edit_to_value).collect();
    }
    format!("{request}\n")
}

pub(super) fn read_reply(line: &[u8]) -> Result<Outcome, String> {
    let line = String::from_utf8_lossy(line);
    let reply: Reply<'_> = serde_json::from_str(&line).map_err(|problem| {
        let start: String = line.trim().chars().take(40).collect();
        format!("{problem}, in {start:?}")
    })?;
    if let Some(Panic { message, place }) = reply.panic {
        return Ok(Outcome::panicked(panics::Panic { message, place }));
    }
    let named = |(name, start, end): (Text<'_>, _, _)| (SmolStr::new(name.0), start..end);
    Ok(Outcome {
        is_verdict: reply.nodes.is_none(),
        is_edited: reply.edited,
        nodes: reply.nodes.into_iter().flatten().map(named).collect(),
        reason: reply.errors.first().map_or(String::new(), |first| cause::headline(&first.2.0, "")),
        errors: reply.errors.iter().map(|error| error.0..error.1).collect(),
        other_ranges: reply.ranges.iter().map(|&(start, end)| start..end).collect(),
        printed: reply.printed,
        steps: reply.steps,
        digests: reply.parts.into_iter().map(|(name, digest)| (name.0.into(), digest)).collect(),
        fault: None,
    })
}

/// Answers the requests of an [`External::live`](crate::External::live) harness with `subject`, from
/// standard input to standard output, until the input ends.
///
/// A `main` that calls this puts a Rust parser in a process of its own, where a stack overflow or an
/// endless loop cannot end the run. It parses on a stack of 2 MiB.
pub fn serve(subject: &dyn Subject) -> io::Result<()> {
    let work = || {
        let (mut output, mut line) = (io::stdout().lock(), Vec::new());
        for request in io::stdin().lock().lines() {
            let request = request?;
            let case = Case::from_json(&request).map_err(io::Error::other)?;
            line.clear();
            answer(subject, &case, has_edits(&request), &mut line)?;
            line.push(b'\n');
            output.write_all(&line)?;
            output.flush()?;
        }
        Ok(())
    };
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(crate::STACK);
        thread.spawn_scoped(scope, work)?.join().unwrap_or(Err(io::ErrorKind::Other.into()))
    })
}

/// A request with an empty list of edits asks whether the parser is incremental.
fn has_edits(request: &str) -> bool {
    #[derive(Deserialize)]
    struct Request {
        edits: Option<serde::de::IgnoredAny>,
    }
    serde_json::from_str(request).is_ok_and(|request: Request| request.edits.is_some())
}

fn answer(subject: &dyn Subject, case: &Case, edits: bool, line: &mut Vec<u8>) -> io::Result<()> {
    let parse = || match edits.then(|| subject.reparse(&case.text, &case.edits)).flatten() {
        Some(outcome) => Outcome { is_edited: true, ..outcome },
        None => subject.parse(&case.text),
    };
    let outcome = panics::catch(parse);
    let reply = match &outcome {
        Ok(Outcome { fault: Some(Fault::Broken { message, .. }), .. }) => crash(message, ""),
        Ok(outcome) => reply(outcome),
        Err(panic) => crash(&panic.message, &panic.place),
    };
    Ok(serde_json::to_writer(line, &reply)?)
}

fn crash(message: &str, place: &str) -> Reply<'static> {
    let panic = Panic { message: message.into(), place: place.into() };
    Reply { panic: Some(panic), ..Reply::default() }
}

fn reply<'a>(outcome: &'a Outcome) -> Reply<'a> {
    let text = |text: &'a str| Text(text.into());
    let node = |(kind, at): &'a (SmolStr, Range<usize>)| (text(kind), at.start, at.end);
    let reasons = [&*outcome.reason].into_iter().chain(std::iter::repeat(""));
    let error = |(at, reason): (&Range<usize>, _)| Error(at.start, at.end, text(reason));
    Reply {
        errors: outcome.errors.iter().zip(reasons).map(error).collect(),
        nodes: (!outcome.is_verdict).then(|| outcome.nodes.iter().map(node).collect()),
        printed: outcome.printed.clone(),
        steps: outcome.steps,
        ranges: outcome.other_ranges.iter().map(|at| (at.start, at.end)).collect(),
        parts: outcome.digests.iter().map(|(name, digest)| (text(name), *digest)).collect(),
        edited: outcome.is_edited,
        panic: None,
    }
}
