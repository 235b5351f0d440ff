//! The language server's memory over 10,000 edits.
//!
//! The server is a second process, so its resident size is its own. A round of edits types a
//! statement at a random line, deletes a closer nearby, and takes both back, so the text does not
//! grow. Between edits come the requests that an editor would send.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, ExitCode, Stdio};
use std::time::Instant;

use serde_json::{Value, json};
use smalti_bench::{Failure, Options, Table, corpus};

const URI: &str = "file:///bench/file.js";
const TYPED: &str = "if (a) { f([b], 'c'); } ";
/// How many times the size is read and shown.
const SAMPLES: usize = 10;
/// The most that the last three samples may be above the second to fourth, by their medians.
const FLAT: f64 = 1.1;

fn main() -> ExitCode {
    if std::env::args().nth(1).is_some_and(|argument| argument == "--serve") {
        let served = smalti::lsp::Server::new().serve(std::io::stdin(), std::io::stdout());
        return if served.is_ok() { ExitCode::SUCCESS } else { ExitCode::FAILURE };
    }
    smalti_bench::run(&[("memory", "the server's resident size as edits go by", memory)])
}

struct Client {
    server: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
    edits: usize,
    /// The milliseconds from each edit to its diagnostics.
    waits: Vec<f64>,
}

impl Client {
    fn start() -> Result<Client, Failure> {
        let mut command = Command::new(std::env::current_exe()?);
        let mut server =
            command.arg("--serve").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let (input, output) = server.stdin.take().zip(server.stdout.take()).ok_or("no pipes")?;
        Ok(Client { server, input, output: BufReader::new(output), edits: 0, waits: Vec::new() })
    }

    /// Sends a message, and gives the one that it causes.
    fn exchange(&mut self, message: Value) -> Result<Value, Failure> {
        let body = message.to_string();
        self.input.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?;
        let mut header = String::new();
        while !header.ends_with("\r\n\r\n") && self.output.read_line(&mut header)? > 0 {}
        let length = header.trim().strip_prefix("Content-Length: ").ok_or("the server ended")?;
        let reply: Value = serde_json::from_reader(self.output.by_ref().take(length.parse()?))?;
        let is_fine = reply.get("result").is_some() || reply["params"]["diagnostics"].is_array();
        if is_fine { Ok(reply) } else { Err(format!("the server said {reply}").into()) }
    }

    /// Replaces `length` characters, and gives the number of diagnostics.
    fn edit(
        &mut self,
        (line, column): (usize, usize),
        length: usize,
        text: &str,
    ) -> Result<usize, Failure> {
        let at = |line: usize, character: usize| json!({ "line": line, "character": character });
        let change = json!({ "range": { "start": at(line, column), "end": at(line, column + length) }, "text": text });
        self.edits += 1;
        let file = json!({ "uri": URI, "version": self.edits });
        let params = json!({ "textDocument": file, "contentChanges": [change] });
        let started = Instant::now();
        let reply =
            self.exchange(json!({ "method": "textDocument/didChange", "params": params }))?;
        self.waits.push(started.elapsed().as_secs_f64() * 1e3);
        let method = match self.edits % 100 {
            7 => Some("codeAction"),
            20 | 60 => Some("completion"),
            30 | 70 => Some("inlayHint"),
            40 => Some("semanticTokens/range"),
            _ => None,
        };
        if let Some(method) = method {
            let range = json!({ "start": at(line, 0), "end": at(line + 50, 0) });
            let params =
                json!({ "textDocument": file, "position": at(line, column), "range": range });
            self.exchange(json!({ "id": self.edits, "method": format!("textDocument/{method}"), "params": params }))?;
        }
        Ok(reply["params"]["diagnostics"].as_array().map_or(0, Vec::len))
    }

    /// `line` is ASCII, and ends with `);`.
    fn round(&mut self, line: usize, length: usize) -> Result<(), Failure> {
        for at in 0..TYPED.len() {
            self.edit((line, length + at), 0, &TYPED[at..=at])?;
        }
        self.edit((line, length - 2), 1, "")?;
        for at in (0..TYPED.len()).rev() {
            self.edit((line, length - 1 + at), 1, "")?;
        }
        match self.edit((line, length - 2), 0, ")")? {
            0 => Ok(()),
            _ => Err("the text is as it was, and has diagnostics".into()),
        }
    }

    fn resident_megabytes(&self) -> Result<f64, Failure> {
        let size = Command::new("ps")
            .args(["-o", "rss=", "-p", &self.server.id().to_string()])
            .output()?;
        Ok(String::from_utf8(size.stdout)?.trim().parse::<f64>()? * 1024.0 / 1e6)
    }
}

fn percentile(values: &[f64], share: f64) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted[((sorted.len() - 1) as f64 * share) as usize]
}

fn memory(options: &Options) -> Result<(), Failure> {
    let (text, edits) = (corpus::REACT_DOM.read()?, options.runs(10_000));
    let is_call =
        |line: &str| line.is_ascii() && line.ends_with(");") && !line.contains(['/', '*']);
    let lines: Vec<_> = text.lines().enumerate().filter(|(_, line)| is_call(line)).collect();
    let mut client = Client::start()?;
    client.exchange(json!({ "id": 0, "method": "initialize", "params": {} }))?;
    let file = json!({ "uri": URI, "version": 0, "text": text });
    client.exchange(
        json!({ "method": "textDocument/didOpen", "params": { "textDocument": file } }),
    )?;

    let mut table = Table::new(&["edits", "resident MB", "to diagnostics, median ms", "95th ms"]);
    let mut sizes = Vec::new();
    for sample in 1..=SAMPLES {
        while client.waits.is_empty() || client.edits < edits * sample / SAMPLES {
            let (line, content) =
                lines[(options.seed as usize % lines.len() + client.edits * 7919) % lines.len()];
            client.round(line, content.len())?;
        }
        let (size, waits) = (client.resident_megabytes()?, std::mem::take(&mut client.waits));
        let [median, slow] = [0.5, 0.95].map(|share| format!("{:.2}", percentile(&waits, share)));
        table.row([client.edits.to_string(), format!("{size:.1}"), median, slow]);
        eprintln!("{size:.1} MB after {} edits", client.edits);
        sizes.push(size);
    }
    drop(client.input);
    client.server.wait()?;
    let growth = percentile(&sizes[SAMPLES - 3..], 0.5) / percentile(&sizes[1..4], 0.5);
    println!("{table}\nlate size over early size: {growth:.3}");
    if growth <= FLAT { Ok(()) } else { Err("the server's memory grew".into()) }
}
