//! The playground's server and its guards, over real sockets.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::Path;
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

struct Playground {
    server: Child,
    host: String,
    key: String,
}

fn command(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_smalti"));
    command
        .arg("play")
        .args(arguments)
        .current_dir(folder)
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

impl Playground {
    fn start(folder: &Path, arguments: &[&str]) -> Playground {
        let (mut server, mut address) =
            (command(folder, arguments).spawn().unwrap(), String::new());
        BufReader::new(server.stdout.take().unwrap()).read_line(&mut address).unwrap();
        let (host, key) = address.trim().trim_start_matches("http://").split_once("/#").unwrap();
        Playground { server, host: host.into(), key: key.into() }
    }

    fn new() -> Playground {
        Playground::start(Path::new("."), &[])
    }

    /// The status, the head and the body. `HOST` and `KEY` in `head` stand for the right ones.
    fn send(&self, head: &str, body: &str) -> (u16, String, String) {
        let head = head.replace("HOST", &self.host).replace("KEY", &self.key).replace('\n', "\r\n");
        let (mut stream, mut response) = (TcpStream::connect(&self.host).unwrap(), String::new());
        write!(stream, "{head}\r\n\r\n{body}").unwrap();
        stream.read_to_string(&mut response).unwrap();
        let (head, body) = response.split_once("\r\n\r\n").unwrap();
        (head[9..12].parse().unwrap(), head.into(), body.into())
    }

    fn post(&self, name: &str, params: Value) -> (u16, String) {
        let body = params.to_string();
        let head = format!(
            "POST /api/{name} HTTP/1.1\nHost: HOST\nX-Smalti-Key: KEY\nContent-Length: {}",
            body.len()
        );
        let (status, _, body) = self.send(&head, &body);
        (status, body)
    }

    fn call(&self, name: &str, params: Value) -> Value {
        let (status, body) = self.post(name, params);
        assert_eq!(status, 200, "{body}");
        serde_json::from_str(&body).unwrap()
    }

    fn open(&self, example: Option<usize>, text: &str) -> Value {
        self.call("view", json!({ "session": "s", "open": { "example": example, "text": text }, "to": text.len() }))
    }
}

impl Drop for Playground {
    fn drop(&mut self) {
        _ = (self.server.kill(), self.server.wait());
    }
}

#[test]
fn it_serves_every_file_of_the_page_from_the_binary_on_loopback() {
    let playground = Playground::start(tempfile::tempdir().unwrap().path(), &[]);
    assert!(playground.host.starts_with("127.0.0.1:"));
    for file in std::fs::read_dir("playground/page").unwrap().flatten() {
        let (status, head, body) = playground
            .send(&format!("GET /{} HTTP/1.1\nHost: HOST", file.file_name().display()), "");
        assert_eq!((status, &body), (200, &std::fs::read_to_string(file.path()).unwrap()));
        assert!(head.contains("Content-Security-Policy: default-src 'none'"));
        assert!(
            !body.replace("http://www.w3.org/2000/svg", "").contains("://"),
            "{file:?} names another host"
        );
    }
}

#[test]
fn it_refuses_what_is_not_from_its_own_page() {
    let (playground, api) = (Playground::new(), "POST /api/examples HTTP/1.1\nContent-Length: 2");
    let long = format!("GET / HTTP/1.1\nHost: HOST\nCookie: {}", "x".repeat(40_000));
    let cases = [
        (200, "GET /?query HTTP/1.1\nHost: localhost:1"),
        (403, "GET / HTTP/1.1"),
        (403, "GET / HTTP/1.1\nHost: example.invalid"),
        (403, "GET / HTTP/1.1\nHost: localhost.example.invalid:80"),
        (200, &format!("{api}\nHost: HOST\nX-Smalti-Key: KEY\nOrigin: http://HOST")),
        (403, &format!("{api}\nHost: HOST\nX-Smalti-Key: KEY\nOrigin: http://example.invalid")),
        (403, &format!("{api}\nHost: HOST\nX-Smalti-Key: KEY\nOrigin: http://127.0.0.1:1")),
        (403, &format!("{api}\nHost: HOST\nX-Smalti-Key: KEY\nOrigin: null")),
        (403, &format!("{api}\nHost: HOST\nX-Smalti-Key: wrong")),
        (403, &format!("{api}\nHost: HOST")),
        (404, "GET /Cargo.toml HTTP/1.1\nHost: HOST"),
        (404, "GET /../mod.rs HTTP/1.1\nHost: HOST"),
        (405, "GET /api/examples HTTP/1.1\nHost: HOST"),
        (405, "OPTIONS /api/view HTTP/1.1\nHost: HOST"),
        (411, "POST /api/view HTTP/1.1\nHost: HOST\nTransfer-Encoding: chunked"),
        (413, "POST /api/view HTTP/1.1\nHost: HOST\nContent-Length: 9000000"),
        (431, &long),
        (400, "hello"),
    ];
    for (status, head) in cases {
        assert_eq!(playground.send(head, "{}").0, status, "{head:.100}");
    }
    assert_ne!(playground.key, Playground::new().key);
}

#[test]
fn odd_parameters_get_an_answer() {
    let playground = Playground::new();
    assert_eq!(playground.post("view", json!([])).0, 400);
    assert_eq!(playground.post("view", json!({ "session": "unknown" })).0, 409);
    playground.open(Some(0), "\"😀\" + (é");
    for offset in [json!(2), json!(-1), json!(u64::MAX), json!("x")] {
        let steps = json!([{ "start": offset, "end": 0, "text": "é" }, { "start": offset }]);
        playground.call(
            "view",
            json!({ "session": "s", "steps": steps, "cursor": offset, "from": offset, "to": 1 }),
        );
        for occasion in ["typing", "completion", "repair"] {
            playground
                .call("menu", json!({ "session": "s", "occasion": occasion, "cursor": offset }));
        }
    }
    let chain = playground.open(Some(0), &"1 + ".repeat(20_000));
    assert!(chain["cover"].as_array().unwrap().len() < 20_000);
}

#[test]
fn the_menu_has_every_bundled_language_and_hazel() {
    let examples = Playground::new().call("examples", json!({}));
    for name in smalti::bundled::all().iter().map(|known| known.name()).chain(["hazel"]) {
        assert!(
            examples.as_array().unwrap().iter().any(|example| example["group"] == name),
            "{name}"
        );
    }
}

#[test]
fn it_reads_only_the_files_that_it_was_given() {
    let folder = tempfile::tempdir().unwrap();
    let extending = |base: &str| format!("smalti 1; language mine extends {base:?};");
    let write = |name: &str, bytes: &[u8]| std::fs::write(folder.path().join(name), bytes).unwrap();
    write("base.smalti", b"smalti 1; language base; List = items: Name*;");
    write("other.smalti", b"smalti 1; language other; Other = items: Name*;");
    write("mine.smalti", extending("base.smalti").as_bytes());
    write("a.mine", b"\xff\xfe\xe9\x00");
    let playground = Playground::start(folder.path(), &["a.mine"]);
    let given = &playground.call("examples", json!({}))[0];
    assert_eq!(
        (&given["text"], &given["definition"]),
        (&"\u{feff}é".into(), &extending("base.smalti").into())
    );
    assert_eq!(playground.open(Some(0), "a")["ast"][0]["kind"], "List");

    let other = extending(folder.path().join("other.smalti").to_str().unwrap());
    let view = playground.call("view", json!({ "session": "s", "definition": other }));
    assert_eq!((&view["isStale"], &view["ast"][0]["kind"]), (&true.into(), &"List".into()));
    assert_eq!(
        playground.open(None, &other)["problems"][0]["message"],
        "this definition may not extend a file"
    );
}

#[test]
fn what_keeps_it_from_starting_is_named() {
    let (folder, running) = (tempfile::tempdir().unwrap(), Playground::new());
    std::fs::write(folder.path().join("big.js"), "a;\n".repeat(1 << 20)).unwrap();
    let cases: [(&[&str], &str); 3] = [
        (&["none.js"], "cannot read `none.js`"),
        (&["big.js"], "limit of 2 MiB"),
        (&["--port", running.host.split_once(':').unwrap().1], "cannot listen on port"),
    ];
    for (arguments, cause) in cases {
        let output = command(folder.path(), arguments).output().unwrap();
        assert_eq!(output.status.code(), Some(2));
        assert!(String::from_utf8(output.stderr).unwrap().contains(cause), "{cause}");
    }
}
