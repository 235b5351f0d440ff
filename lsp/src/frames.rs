//! Bytes to JSON, one message at a time.
//!
//! `lsp-server`'s reader gives up at the first bad byte. This one skips to the next header, also
//! when that lies inside a body whose length was overstated.

use std::io::{self, ErrorKind, Read};

use serde_json::Value;

const HEADER: &[u8] = b"content-length:";
/// The longest header line that is looked at.
const MAX_LINE: usize = 256;
/// The longest body, in bytes.
const MAX_BODY: usize = 1 << 30;
const CHUNK: usize = 64 * 1024;

pub(crate) struct Frames<R> {
    input: R,
    buffer: Vec<u8>,
    /// How much of the buffer has been taken.
    taken: usize,
    /// The length that a header gave which was met inside a body.
    announced: Option<usize>,
}

/// The length that `line` announces, if it ends with that header. JSON can hold no such line.
fn announced(line: &[u8]) -> Option<usize> {
    let line = &line[line.len().saturating_sub(MAX_LINE)..];
    let at = line.windows(HEADER.len()).rposition(|word| word.eq_ignore_ascii_case(HEADER))?;
    let length: u64 = str::from_utf8(&line[at + HEADER.len()..]).ok()?.trim().parse().ok()?;
    Some(length.try_into().unwrap_or(usize::MAX))
}

impl<R: Read> Frames<R> {
    pub(crate) fn new(input: R) -> Frames<R> {
        Frames { input, buffer: Vec::new(), taken: 0, announced: None }
    }

    /// Whether more of the input has arrived already.
    pub(crate) fn has_waiting(&self) -> bool {
        !self.buffer[self.taken..].trim_ascii().is_empty()
    }

    /// The next message, or why it is none. `None` at the end of the input.
    pub(crate) fn next(&mut self) -> io::Result<Option<Result<Value, String>>> {
        let mut length = self.announced.take();
        while let Some(line) = self.line()? {
            match length {
                Some(length) if line.trim_ascii().is_empty() => return self.body(length),
                _ => length = announced(line).or(length),
            }
        }
        Ok(None)
    }

    fn rest(&self) -> &[u8] {
        &self.buffer[self.taken..]
    }

    /// Reads more, and says whether there was any.
    fn fill(&mut self) -> io::Result<bool> {
        self.buffer.drain(..std::mem::take(&mut self.taken));
        let known = self.buffer.len();
        if known < CHUNK {
            self.buffer.shrink_to(2 * CHUNK);
        }
        self.buffer.resize(known + CHUNK, 0);
        let count = loop {
            match self.input.read(&mut self.buffer[known..]) {
                Err(cause) if cause.kind() == ErrorKind::Interrupted => {}
                read => break read?,
            }
        };
        self.buffer.truncate(known + count);
        Ok(count > 0)
    }

    /// The next line, or the end of it if it is long.
    fn line(&mut self) -> io::Result<Option<&[u8]>> {
        loop {
            if let Some(end) = memchr::memchr(b'\n', self.rest()) {
                self.taken += end + 1;
                return Ok(Some(&self.buffer[self.taken - end - 1..self.taken]));
            }
            self.taken += self.rest().len().saturating_sub(MAX_LINE);
            if !self.fill()? {
                return Ok(None);
            }
        }
    }

    fn body(&mut self, length: usize) -> io::Result<Option<Result<Value, String>>> {
        if length > MAX_BODY {
            return Ok(Some(Err(format!("a message may have at most {MAX_BODY} bytes"))));
        }
        let (mut searched, mut line) = (0, 0);
        loop {
            let body = &self.rest()[..length.min(self.rest().len())];
            for end in memchr::memchr_iter(b'\n', &body[searched..]).map(|at| searched + at + 1) {
                if let Some(next) = announced(&body[std::mem::replace(&mut line, end)..end]) {
                    (self.taken, self.announced) = (self.taken + end, Some(next));
                    return Ok(Some(Err("a message is shorter than its Content-Length".into())));
                }
            }
            searched = body.len();
            if searched == length {
                let json = decode(body);
                // A body that is no JSON may end with the first bytes of the next header.
                self.taken +=
                    if json.is_ok() { length } else { line.max(length.saturating_sub(MAX_LINE)) };
                return Ok(Some(json));
            } else if !self.fill()? {
                return Ok(None);
            }
        }
    }
}

/// Editors do hold texts that are not Unicode. Dropping such an edit would put the server's copy
/// out of step, so each bad character is replaced.
fn decode(body: &[u8]) -> Result<Value, String> {
    serde_json::from_slice(body).or_else(|cause| {
        let mended = without_lone_surrogates(&String::from_utf8_lossy(body));
        serde_json::from_str(&mended).map_err(|_| format!("a message is not JSON: {cause}"))
    })
}

fn without_lone_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut mended, mut rest) = (String::with_capacity(json.len()), json);
    while let Some(at) = rest.find('\\') {
        let (before, escape) = rest.split_at(at);
        let (length, is_lone) = match (unit(escape), escape.get(6..).and_then(unit)) {
            (Some(0xd800..0xdc00), Some(0xdc00..0xe000)) => (12, false),
            (Some(0xd800..0xe000), _) => (6, true),
            _ => (if escape.starts_with("\\\\") { 2 } else { 1 }, false),
        };
        mended.extend([before, if is_lone { "\u{fffd}" } else { &escape[..length] }]);
        rest = &escape[length..];
    }
    mended + rest
}
