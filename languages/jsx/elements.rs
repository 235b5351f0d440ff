//! The lexer hook for tags and text.

use smalti_lexer::{Cursor, Flaw, Hook};

/// How many bytes ahead a hook may look.
const WINDOW: usize = 1024;
/// How many open elements a closing tag may skip.
const MAX_SKIPPED: usize = 16;

/// Lexes an element wherever `<` begins an operand.
pub(crate) struct Elements {
    /// Whether `<` can also open type parameters, and a tag can have type arguments.
    pub(crate) generics: bool,
}

impl Hook for Elements {
    fn openers(&self) -> &[&str] {
        &["<", "/>"]
    }

    fn tokens(&self) -> &[&str] {
        &["Name", "<", ">", "/", "=", "{", "}", ".", ":", "String", "MarkupText", "MarkupBlank"]
    }

    fn scan(&self, cursor: &mut Cursor<'_, '_>) {
        if cursor.is_in_hole() && ends_tag(cursor) {
            cursor.leave_hole();
        } else if cursor.rest().starts_with('<')
            && cursor.expects_operand()
            && self.begins_tag(cursor)
        {
            let (start, generics) = (cursor.offset(), self.generics);
            Nesting { start, generics, indent: None, open: Vec::new() }.run(cursor, Mode::Opening);
        }
    }
}

impl Elements {
    /// A slip such as `for (; < n; …)` is kept out of JSX, where it would do more harm.
    fn begins_tag(&self, cursor: &Cursor<'_, '_>) -> bool {
        let start = 1 + cursor.trivia_length(1);
        let end = start + dotted_length(cursor, start);
        let next = end + cursor.trivia_length(end);
        let (name, rest) = (&cursor.rest()[start..end], &cursor.rest()[next..]);
        if next > WINDOW / 2 {
            return true;
        } else if name.is_empty() {
            return rest.starts_with('>');
        }
        let word = &rest[..cursor.name_length(next)];
        if self.generics && opens_parameters(cursor, name, next, word) {
            return false;
        }
        !word.is_empty() || rest.is_empty() || rest.starts_with(['>', '/', '{', '<'])
    }
}

/// Whether code has run into `</name>`, or into `/>` after an operand. A `}` is then missing.
fn ends_tag(cursor: &Cursor<'_, '_>) -> bool {
    match cursor.rest().as_bytes() {
        [b'<', b'/', ..] => cursor.rest()[2 + dotted_length(cursor, 2)..].starts_with('>'),
        [b'/', ..] => !cursor.expects_operand(),
        _ => false,
    }
}

/// Whether the `<name` at the cursor, with `word` after it at `next`, begins types and not a tag.
fn opens_parameters(cursor: &Cursor<'_, '_>, name: &str, next: usize, word: &str) -> bool {
    let before = cursor.tokens().last().map(|token| &cursor.text()[token.range()]);
    let skip = |at: usize| &cursor.rest()[at + cursor.trivia_length(at)..];
    match word {
        _ if matches!(before, Some("?." | "class" | "function")) => true,
        "extends" => !skip(next + word.len()).starts_with(['=', '>', '/']),
        "" if cursor.rest()[next..].starts_with('>') && skip(next + 1).starts_with('(') => {
            let text = window(cursor.rest()).get(next + 1..).unwrap_or_default();
            match text.iter().find(|byte| b"<>{}".contains(byte)) {
                // Text cannot hold the `>` of `=>`.
                Some(b'>') => true,
                _ => {
                    name.starts_with(char::is_uppercase)
                        && may_be_signature(text)
                        && !closes_soon(cursor.rest(), name)
                }
            }
        }
        "" => false,
        _ => name == "const",
    }
}

/// Whether the parentheses that `text` begins with are followed by what follows parameters.
fn may_be_signature(text: &[u8]) -> bool {
    let mut depth = 0;
    let close = text.iter().position(|&byte| {
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
        byte == b')' && depth == 0
    });
    let next = close.and_then(|close| text[close + 1..].iter().find(|&&byte| byte != b' '));
    next.is_none_or(|next| b":;,={}\r\n".contains(next))
}

fn window(text: &str) -> &[u8] {
    &text.as_bytes()[..text.len().min(WINDOW)]
}

fn closes_soon(rest: &str, name: &str) -> bool {
    let (text, closer) = (window(rest), format!("</{name}"));
    let ends_name =
        |at: usize| text.get(at + closer.len()).is_none_or(|it| b"> \t\r\n".contains(it));
    memchr::memmem::find_iter(text, closer.as_bytes()).any(ends_name)
}

/// The length of the name `ahead` bytes on, which may have dashes.
fn dashed_length(cursor: &Cursor<'_, '_>, ahead: usize) -> usize {
    let mut end = ahead + cursor.name_length(ahead);
    while end > ahead && cursor.rest()[end..].starts_with('-') {
        end +=
            cursor.rest()[end..].bytes().take_while(|byte| b"-0123456789".contains(byte)).count();
        end += cursor.name_length(end);
    }
    end - ahead
}

/// The length of a tag's whole name, such as `ui.Button` or `svg:path`. Its marks may have spaces
/// around them.
fn dotted_length(cursor: &Cursor<'_, '_>, ahead: usize) -> usize {
    let mut end = ahead + dashed_length(cursor, ahead);
    let skip =
        |at: usize| at + window(&cursor.rest()[at..]).iter().take_while(|&&it| it == b' ').count();
    while end > ahead && cursor.rest()[skip(end)..].starts_with(['.', ':']) {
        let next = skip(skip(end) + 1);
        match dashed_length(cursor, next) {
            0 if skip(end) > end => break,
            0 => end += 1,
            length => end = next + length,
        }
    }
    end - ahead
}

/// What comes next.
#[derive(Clone, Copy)]
enum Mode {
    /// A `<`.
    Opening,
    /// The inside of an opening tag.
    Tag,
    Children,
    Code,
}

/// One outermost element that is being lexed.
struct Nesting {
    start: usize,
    generics: bool,
    /// The indentation of the line on which it starts, once that is needed.
    indent: Option<usize>,
    open: Vec<Open>,
}

/// An element whose end has not been met.
struct Open {
    name: std::ops::Range<usize>,
    /// What goes on after it.
    outside: Mode,
}

impl Nesting {
    fn run(mut self, cursor: &mut Cursor<'_, '_>, mut mode: Mode) {
        loop {
            if let Mode::Tag = mode {
                cursor.skip_trivia();
            }
            let rest = cursor.rest();
            mode = match mode {
                Mode::Code => return,
                Mode::Opening => self.opening(cursor, Mode::Code),
                Mode::Tag if rest.starts_with('<') && self.takes_types(cursor) => {
                    return cursor.hole("<", ">", |cursor| self.run(cursor, Mode::Tag));
                }
                _ if rest.starts_with('{') => {
                    let blank = cursor.trivia_length(1);
                    if !rest[1 + blank..].starts_with('}') {
                        return cursor.hole("{", "}", move |cursor| self.run(cursor, mode));
                    }
                    [("{", 1), ("MarkupBlank", blank), ("}", 1)]
                        .into_iter()
                        .for_each(|(token, length)| cursor.push(token, length));
                    mode
                }
                Mode::Tag => self.tag(cursor),
                Mode::Children if !rest.starts_with('<') => self.text(cursor),
                Mode::Children if rest[1 + cursor.trivia_length(1)..].starts_with('/') => {
                    self.closing(cursor)
                }
                Mode::Children => self.opening(cursor, Mode::Children),
            };
        }
    }

    fn opening(&mut self, cursor: &mut Cursor<'_, '_>, outside: Mode) -> Mode {
        cursor.push("<", 1);
        cursor.skip_trivia();
        let start = cursor.offset();
        self.open.push(Open { name: start..start + dotted_length(cursor, 0), outside });
        Mode::Tag
    }

    /// Whether the name of a tag has just ended, and may have type arguments.
    fn takes_types(&self, cursor: &Cursor<'_, '_>) -> bool {
        let last = cursor.tokens().last().filter(|_| self.generics);
        last.zip(self.open.last()).is_some_and(|(last, open)| {
            usize::from(last.end) == open.name.end
                && !cursor.text()[open.name.end..cursor.offset()].contains('\n')
        })
    }

    /// Ends the innermost element. Nobody compares elements, so a `<name` after one is another.
    fn close(&mut self, cursor: &mut Cursor<'_, '_>) -> Mode {
        let (outside, next) = (self.open.pop().map(|open| open.outside), cursor.trivia_length(0));
        let is_adjacent = next < WINDOW / 2
            && cursor.rest()[next..].starts_with('<')
            && cursor.name_length(next + 1) > 0;
        match outside.unwrap_or(Mode::Code) {
            Mode::Code if is_adjacent => {
                cursor.skip_trivia();
                Mode::Opening
            }
            outside => outside,
        }
    }

    /// One token of an opening tag. What cannot be in one ends it, as if `>` were there.
    fn tag(&mut self, cursor: &mut Cursor<'_, '_>) -> Mode {
        let rest = cursor.rest();
        let is_value = cursor.tokens().last().is_some_and(|it| &cursor.text()[it.range()] == "=");
        match rest.chars().next() {
            Some('>') => {
                cursor.push(">", 1);
                return Mode::Children;
            }
            Some('/') => {
                cursor.push("/", 1);
                push_mark(cursor, ">");
                return self.close(cursor);
            }
            Some('<') if is_value => return self.opening(cursor, Mode::Tag),
            Some('=' | '.' | ':') => cursor.push(&rest[..1], 1),
            Some(quote @ ('"' | '\'')) => push_string(cursor, quote),
            Some(';' | ')' | ']' | '}') | None if self.open.len() == 1 => return Mode::Code,
            _ => match dashed_length(cursor, 0) {
                0 => return Mode::Children,
                length => cursor.push("Name", length),
            },
        }
        Mode::Tag
    }

    /// A closing tag ends the nearest element of its name, or else the innermost.
    fn closing(&mut self, cursor: &mut Cursor<'_, '_>) -> Mode {
        cursor.push("<", 1);
        push_mark(cursor, "/");
        cursor.skip_trivia();
        let (text, name) = (cursor.text(), &cursor.rest()[..dotted_length(cursor, 0)]);
        loop {
            cursor.push("Name", dashed_length(cursor, 0));
            if !push_mark(cursor, ".") && !push_mark(cursor, ":") {
                break;
            }
            cursor.skip_trivia();
        }
        push_mark(cursor, ">");
        let mut nearest = self.open.iter().rev().take(MAX_SKIPPED);
        let skipped = nearest.position(|open| text[open.name.clone()] == *name);
        self.open.truncate(self.open.len() - skipped.unwrap_or(0));
        self.close(cursor)
    }

    /// A run of text. Where an element is left unclosed, the run would take in the code after it, so
    /// a run that cannot be text ends before its first line that is indented like code.
    fn text(&mut self, cursor: &mut Cursor<'_, '_>) -> Mode {
        let rest = cursor.rest();
        let length = rest.find(['<', '{']).unwrap_or(rest.len());
        let stray = rest[..length].find(['>', '}']);
        let is_text = stray.is_none() && length < rest.len();
        let name = self.open.last().map_or("", |open| &cursor.text()[open.name.clone()]);
        let is_code = |end: &usize| match is_text {
            true => rest.len() < WINDOW && !closes_soon(rest, name),
            false => stray.unwrap_or(length).saturating_sub(*end) < WINDOW / 2,
        };
        let end = match self.dedent(cursor.text(), &rest[..length]).filter(is_code) {
            Some(end) => end,
            None if is_text => {
                cursor.push("MarkupText", length);
                return Mode::Children;
            }
            None if length == rest.len() || cursor.is_in_hole() && rest[..length].contains('}') => {
                rest.find('}').filter(|_| cursor.is_in_hole()).unwrap_or(length)
            }
            None => {
                cursor.push_flawed("MarkupText", length, Flaw::Malformed);
                return Mode::Children;
            }
        };
        cursor.push("MarkupText", rest[..end].trim_end().len());
        Mode::Code
    }

    /// Where the first line of `run` starts that is indented no more than the outermost element's.
    fn dedent(&mut self, text: &str, run: &str) -> Option<usize> {
        let width = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
        run.match_indices(['\n', '\r']).map(|(at, _)| at + 1).find(|&at| {
            let indent = *self.indent.get_or_insert_with(|| {
                width(&text[text[..self.start].rfind(['\n', '\r']).map_or(0, |at| at + 1)..])
            });
            let own = width(&run[at..]);
            own <= indent && run[at + own..].starts_with(|first: char| !first.is_whitespace())
        })
    }
}

/// Pushes `mark` if it is the next token.
fn push_mark(cursor: &mut Cursor<'_, '_>, mark: &str) -> bool {
    let is_next = cursor.rest()[cursor.trivia_length(0)..].starts_with(mark);
    if is_next {
        cursor.skip_trivia();
        cursor.push(mark, mark.len());
    }
    is_next
}

/// An attribute's string has no escapes and may span lines. A quote on a later line that a word
/// follows is taken to open another string, and this one to be unclosed.
fn push_string(cursor: &mut Cursor<'_, '_>, quote: char) {
    let rest = cursor.rest();
    let closed = rest[1..].find(quote).map(|at| at + 2).filter(|&end| {
        let is_glued =
            rest[end..].starts_with(|next: char| !next.is_whitespace() && !"/>{".contains(next));
        !(is_glued && rest[..end].contains(['\n', '\r']))
    });
    match closed {
        Some(end) => cursor.push("String", end),
        None => {
            let end = rest.find(['\n', '\r', '>']).unwrap_or(rest.len());
            cursor.push_flawed("String", rest[..end].trim_end_matches('/').len(), Flaw::Unclosed);
        }
    }
}
