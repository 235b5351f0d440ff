//! As much of HTTP/1.1 as one page needs: one request for each connection, with caps on everything.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

const MAX_HEAD: u64 = 32 << 10;
const MAX_BODY: usize = 8 << 20;
const MAX_CONNECTIONS: usize = 64;
/// How long a request may take to arrive.
const PATIENCE: Duration = Duration::from_secs(10);

/// The page may load nothing from elsewhere, run no inline script, and give no string to an HTML parser.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; \
    connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; \
    require-trusted-types-for 'script'";

#[derive(Default)]
pub struct Request {
    pub method: String,
    pub path: String,
    headers: Vec<(String, String)>,
    pub body: Vec<u8>,
}

pub struct Response {
    pub status: &'static str,
    pub media_type: &'static str,
    pub body: Vec<u8>,
}

impl Response {
    pub fn ok(media_type: &'static str, body: impl Into<Vec<u8>>) -> Response {
        Response { status: "200 OK", media_type, body: body.into() }
    }

    pub fn refusal(status: &'static str, why: impl Into<String>) -> Response {
        Response { status, media_type: "text/plain", body: why.into().into() }
    }

    pub fn bad_request(why: impl Into<String>) -> Response {
        Response::refusal("400 Bad Request", why)
    }

    fn send(&self, mut stream: &TcpStream) -> io::Result<()> {
        let head = format!(
            "HTTP/1.1 {}\r\nContent-Type: {}; charset=utf-8\r\nContent-Length: {}\r\n\
             Content-Security-Policy: {POLICY}\r\nX-Content-Type-Options: nosniff\r\n\
             Cross-Origin-Resource-Policy: same-origin\r\nCache-Control: no-store\r\n\
             Connection: close\r\n\r\n",
            self.status,
            self.media_type,
            self.body.len(),
        );
        stream.write_all(&[head.as_bytes(), &self.body].concat())
    }
}

impl Request {
    pub fn header(&self, name: &str) -> Option<&str> {
        let mut headers = self.headers.iter();
        headers.find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, value)| value.as_str())
    }

    /// A name that another site points at loopback shows in `Host`, and its scripts show in `Origin`.
    /// The port may be any, since it may be forwarded.
    fn check_source(&self) -> Result<(), Response> {
        let host = self.header("host").unwrap_or_default();
        let name = host.rsplit_once(':').filter(|(_, port)| port.parse::<u16>().is_ok());
        let refuse = |why| Err(Response::refusal("403 Forbidden", why));
        match self.header("origin") {
            _ if !matches!(name.map_or(host, |(name, _)| name), "127.0.0.1" | "localhost") => {
                refuse("the playground answers only to 127.0.0.1 and localhost")
            }
            Some(origin) if origin.strip_prefix("http://") != Some(host) => {
                refuse("the playground answers only to its own page")
            }
            _ => Ok(()),
        }
    }
}

/// A stream that fails at a deadline, however slowly bytes trickle in.
struct Timed<'a>(&'a TcpStream, Instant);

impl Read for Timed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // A timeout of zero is an error, as wanted.
        self.0.set_read_timeout(Some(self.1.saturating_duration_since(Instant::now())))?;
        self.0.read(buffer)
    }
}

fn read_head(input: &mut impl BufRead) -> Result<Request, Response> {
    let (mut input, mut head) = (input.take(MAX_HEAD), Vec::new());
    while !head.ends_with(b"\r\n\r\n") {
        match input.read_until(b'\n', &mut head) {
            Ok(1..) => {}
            _ if input.limit() == 0 => {
                return Err(Response::refusal(
                    "431 Request Header Fields Too Large",
                    "the headers are over 32 KiB",
                ));
            }
            _ => return Err(Response::bad_request("the request is incomplete")),
        }
    }
    let head = String::from_utf8_lossy(&head);
    let mut lines = head.trim_end().lines();
    let words: Vec<&str> = lines.next().unwrap_or_default().split(' ').collect();
    let headers = lines
        .map(|line| line.split_once(':').map(|(name, value)| (name.into(), value.trim().into())));
    match (&words[..], headers.collect()) {
        (&[method, target, "HTTP/1.1" | "HTTP/1.0"], Some(headers)) => {
            let path = target.split('?').next().unwrap_or_default().into();
            Ok(Request { method: method.into(), path, headers, body: Vec::new() })
        }
        _ => Err(Response::bad_request("the request is not HTTP/1.1")),
    }
}

fn read_request(input: &mut impl BufRead) -> Result<Request, Response> {
    let mut request = read_head(input)?;
    request.check_source()?;
    let length = match request.header("content-length").map_or(Ok(0), str::parse) {
        Ok(length) if request.header("transfer-encoding").is_none() => length,
        _ => {
            return Err(Response::refusal(
                "411 Length Required",
                "the body needs a Content-Length",
            ));
        }
    };
    if length > MAX_BODY {
        return Err(Response::refusal("413 Content Too Large", "the request is over 8 MiB"));
    }
    match input.take(length as u64).read_to_end(&mut request.body) {
        Ok(count) if count == length => Ok(request),
        _ => Err(Response::bad_request("the body is shorter than its Content-Length")),
    }
}

fn answer(stream: &TcpStream, respond: &dyn Fn(&Request) -> Response) -> io::Result<()> {
    stream.set_write_timeout(Some(PATIENCE))?;
    let mut input = BufReader::new(Timed(stream, Instant::now() + PATIENCE));
    let guarded = |request| {
        let response = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| respond(&request)));
        response.unwrap_or_else(|_| {
            Response::refusal("500 Internal Server Error", "the server panicked; see its output")
        })
    };
    read_request(&mut input).map_or_else(|refusal| refusal, guarded).send(stream)?;
    // Closing with bytes unread would reset the connection, and lose a refusal on its way.
    stream.shutdown(Shutdown::Write)?;
    io::copy(&mut input, &mut io::sink()).map(drop)
}

/// Answers each connection on a thread of its own, for ever.
pub fn serve(listener: &TcpListener, respond: &(dyn Fn(&Request) -> Response + Sync)) {
    let open = &AtomicUsize::new(0);
    std::thread::scope(|scope| {
        for stream in listener.incoming().flatten() {
            let work = move || {
                _ = answer(&stream, respond);
                open.fetch_sub(1, Ordering::Relaxed);
            };
            let has_room = open.fetch_add(1, Ordering::Relaxed) < MAX_CONNECTIONS;
            if !has_room || std::thread::Builder::new().spawn_scoped(scope, work).is_err() {
                open.fetch_sub(1, Ordering::Relaxed);
            }
        }
    });
}
