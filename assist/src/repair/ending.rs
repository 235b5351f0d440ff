//! A text that is cut off, as an editor or a language model leaves one.
//!
//! Such a text has no slip in it. Its repair finishes the last token and writes the shortest ending
//! that the grammar has, and changes nothing before that token.

use smalti_ast::{Diagnostic, Edit};
use smalti_language::Parse;
use smalti_lexer::{Flags, Flaw, Role, TextRange, TextSize, Token, TokenKind};

use super::closers::Closers;
use super::guess::{Guess, Nature};
use super::obstacle::errors;
use super::scene::Scene;
use crate::chart::Chart;
use crate::complete::prefix::Prefix;
use crate::grammar::{Piece, Symbol};
use crate::offsets::text_range;
use crate::statistics::{Gap, indentation};

/// How many tokens before the end the parser may stop for lack of what a guard looks ahead for.
const LOOKAHEAD: usize = 600;
/// How many bytes may be parsed to confirm endings, and the fewest parses that this allows.
const FUEL: usize = 30_000_000;
const FEWEST_PARSES: usize = 24;
/// How many symbols of the shortest ending may come before a token that it lacks.
const DETOUR: usize = 8;

/// The text with its last token made whole.
struct Head {
    text: String,
    /// Whether there was only one way to do that.
    is_certain: bool,
}

/// The tokens that finish a head.
struct Ending {
    head: usize,
    kinds: Vec<TokenKind>,
    /// Whether they hold anything but closers and separators.
    invents: bool,
}

impl Scene<'_> {
    /// The repair of a text that is the start of a valid one.
    pub(super) fn ending(&self) -> Option<Guess> {
        let is_unclosed = self.stuck_flaw() == Some(Flaw::Unclosed);
        if self.stuck + LOOKAHEAD < self.last() && !is_unclosed
            || self.melds && self.stuck + 1 < self.last()
        {
            return None;
        }
        let (heads, mut fuel) = (self.heads(), (FUEL / self.text.len().max(1)).max(FEWEST_PARSES));
        let mut charts: Vec<(usize, Chart<'_>)> =
            heads.iter().enumerate().filter_map(|(at, it)| Some((at, self.chart(it)?))).collect();
        let mut endings: Vec<Ending> =
            charts.iter_mut().map(|(head, chart)| self.shortest(*head, chart)).collect();
        let is_doubtful = |ending: &Ending| ending.invents || !heads[ending.head].is_certain;
        endings.sort_by_key(is_doubtful);
        let mut confirm = |ending: &Ending| {
            let text = self.finished(&heads[ending.head].text, &ending.kinds, &mut fuel)?;
            let nature = if is_doubtful(ending) { Nature::Doubtful } else { Nature::Respelling };
            let guess = Guess::new(self.last()..self.last() + 1, vec![self.change_to(&text)], 0.0);
            let marks = ending.kinds.iter().filter(|&&kind| !self.assistant.is_separator(kind));
            let cost = marks.count() + usize::from(heads[ending.head].text != self.text);
            Some(Guess { cost: cost.max(1), nature, ..guess })
        };
        endings.iter().find_map(&mut confirm).or_else(|| {
            let (head, chart) = charts.first_mut()?;
            self.detours(*head, chart).iter().find_map(confirm)
        })
    }

    /// Whether anything suggests that what is missing belongs before the end, and is not `ending`.
    pub(super) fn has_earlier_cause(&self, ending: &Guess) -> bool {
        let Some(last) = self.last_written() else { return false };
        let depth = |at: usize| indentation(self.text, self.tokens[at].start.into());
        let starts_line = |at: &usize| self.tokens[*at].is(Flags::LINE_START);
        let is_open = |&at: &usize| self.opens(at) && self.partners[at].is_none();
        // The lines of the innermost open group were indented, and its last line no longer is.
        let is_dedented = (0..last).rfind(is_open).is_some_and(|opener| {
            let own = indentation(self.text, self.head_line(&self.tokens, opener));
            let first = (opener + 1..=last).find(starts_line);
            first.is_some_and(|first| depth(first) > own && depth(last) <= own)
        });
        // A string or a comment that takes in whole lines more likely lacks its end than was cut off.
        let ends_well = self.text.ends_with(|letter| letter == '\n' || self.is_closing(letter));
        let is_unclosed = self.stuck_flaw().is_some() && ends_well && self.swallows_code();
        let is_elsewhere = self.cursor.is_some_and(|cursor| cursor < self.tokens[last].start);
        // A token that the parser refuses is no half of another if a blank ends it, or it ends a phrase.
        let kind = self.tokens[last].kind;
        let is_typed = usize::from(self.tokens[last].end) < self.text.len()
            || self.closes(kind)
            || self.assistant.is_separator(kind);
        // A guard may refuse it only because what it looks ahead for is cut off.
        let only_appends = ending.edits.iter().all(|edit| edit.range.is_empty());
        let is_cut = only_appends && !self.text.ends_with('\n') && self.stuck < last;
        let is_refused = self.stuck <= last && self.stuck_flaw().is_none() && is_typed && !is_cut;
        // Nobody begins a block hard against the end of a statement.
        let is_stray = (1..=last).rfind(is_open).is_some_and(|opener| {
            let before = self.tokens[opener - 1].kind;
            let ends_statement = Some(before) == self.assistant.table().semicolon()
                || self.closes(before) && starts_line(&(opener - 1));
            ends_statement
                && self.model.words[opener].gap == Gap::Tight
                && self.text.ends_with('\n')
        });
        is_dedented
            || is_stray
            || is_unclosed
            || is_elsewhere
            || is_refused
            || self.has_unclosed_element()
    }

    /// What is wrong with the first written token from the parser's stop on.
    fn stuck_flaw(&self) -> Option<Flaw> {
        self.tokens[self.stuck..].iter().find(|token| !token.range().is_empty())?.flaw()
    }

    /// Whether closing the flawed token at the end of the text would take in what reads as code.
    fn swallows_code(&self) -> bool {
        let rest = self.text[self.tokens[self.stuck].start.into()..].trim_end();
        let is_last = self.last_written().is_some_and(|last| self.tokens[last].flaw().is_some());
        !is_last || rest.contains('\n') && rest.ends_with(|letter| self.is_closing(letter))
    }

    /// Whether `letter` alone is a closer or a separator.
    fn is_closing(&self, letter: char) -> bool {
        let kind = self.assistant.vocabulary().literal(letter.encode_utf8(&mut [0; 4]));
        kind.is_some_and(|kind| self.closes(kind) || self.assistant.is_separator(kind))
    }

    fn last_written(&self) -> Option<usize> {
        self.tokens.iter().rposition(|token| !token.range().is_empty())
    }

    /// The ways to take the last token, likeliest first.
    fn heads(&self) -> Vec<Head> {
        let Some(last) = self.last_written() else { return Vec::new() };
        let (token, spelling) = (self.tokens[last], self.spelling(last));
        let (before, after) = (&self.text[..token.start.into()], &self.text[token.end.into()..]);
        let with =
            |last: &str, is_certain| Head { text: [before, last, after].concat(), is_certain };
        let mut heads = self.closed_heads();
        // Markup that ends as a statement does was not cut off. It lacks a tag somewhere.
        let is_text =
            token.is(Flags::HOOKED) && self.assistant.vocabulary().role(token.kind) == Role::Class;
        let ends_as_code =
            spelling.trim_end().chars().next_back().is_some_and(|it| self.is_closing(it));
        heads.push(with(spelling, !(is_text && ends_as_code && self.text.ends_with('\n'))));
        // What a blank follows is not half typed.
        if after.is_empty() || self.stuck == last {
            let vocabulary = self.assistant.vocabulary();
            // A mark may be only half of one token, as the first two dots of three are.
            let first = (0..=last).rfind(|&at| !self.continues_operator(at)).unwrap_or(last);
            for typed in
                (first..=last).map(|at| &self.text[self.tokens[at].start.into()..token.end.into()])
            {
                let literals = vocabulary.kinds().filter(|&kind| vocabulary.is_literal(kind));
                let rests = literals.filter_map(|kind| vocabulary.text(kind).strip_prefix(typed));
                let rests: Vec<&str> = rests.filter(|rest| !rest.is_empty()).collect();
                let is_certain = rests.len() == 1 && self.stuck == last && !self.has_names;
                heads.extend(rests.iter().map(|rest| with(&[spelling, rest].concat(), is_certain)));
            }
            heads.push(with(&format!("{spelling}0"), false));
        }
        if self.assistant.is_separator(token.kind) || self.stuck == last && after.is_empty() {
            heads.push(with("", self.assistant.is_separator(token.kind) && self.stuck > last));
        }
        heads
    }

    /// The text with a closer for its string, template, regex or comment that never ends.
    fn closed_heads(&self) -> Vec<Head> {
        let is_unclosed = |token: &&Token| token.flaw() == Some(Flaw::Unclosed);
        let Some(token) = self.tokens[self.stuck..].iter().find(is_unclosed) else {
            return Vec::new();
        };
        let (config, start) = (self.assistant.parser().lexer().config(), usize::from(token.start));
        let body = self.text.trim_end_matches(['\n', '\r']);
        let (text, tail) = (&body[start.min(body.len())..], &self.text[body.len()..]);
        let quotes = config
            .quoted
            .iter()
            .filter(|it| text.starts_with(&*it.open) || it.hole.is_some() && token.kind == it.kind);
        let comments = config.comments.iter().filter(|it| text.starts_with(&*it.open));
        let mut closers: Vec<String> = quotes.map(|quoted| quoted.close.to_string()).collect();
        closers.extend(comments.filter_map(|it| Some(format!(" {}", it.close.as_ref()?))));
        if token.kind == TokenKind::REGEX {
            closers.extend(["/", "]/", ")/", "])/", "))/"].map(String::from));
        }
        // In `f("a);` the author went on to write the closers, and only the quote is missing.
        let early = body.trim_end_matches(|letter| self.is_closing(letter) || letter == ' ').len();
        let escape = text.rfind('\\').map(|at| start + at).filter(|at| body.len() - at < 10);
        let closed = |end: usize, closer: &str, rest: &str| Head {
            text: [&body[..end], closer, rest].concat(),
            is_certain: token.kind != TokenKind::REGEX && !self.swallows_code(),
        };
        let mut heads = Vec::new();
        for closer in &closers {
            let sooner = (early..body.len()).filter(|&at| at > start).take(DETOUR);
            let sooner = sooner.map(|at| closed(at, closer, &self.text[at..]));
            let is_whole = |head: &Head| self.assistant.language.parse(&*head.text).is_valid();
            let other = body[..early].strip_suffix(['\'', '"', '`', '”', '’']).map(str::len);
            let lone =
                other.filter(|&at| at > start && !body[start..at].contains(&body[at..early]));
            let mut sooner =
                lone.map(|at| closed(at, closer, &self.text[early..])).into_iter().chain(sooner);
            heads.extend(sooner.find(|head| !tail.is_empty() && is_whole(head)));
            heads.push(closed(body.len(), closer, tail));
            heads.extend(escape.map(|escape| closed(escape, closer, tail)));
        }
        heads.extend(closers.is_empty().then(|| closed(start, "", tail)));
        heads
    }

    /// The grammar's state after `head`, if that can be finished.
    fn chart(&self, head: &Head) -> Option<Chart<'_>> {
        let mut tokens = self.assistant.parser().preparse(&head.text).0;
        let end = tokens.iter().rposition(|token| !token.range().is_empty())?;
        // The preparser opens a hole after the text that ends in its mark, and closes a whole template.
        let last = tokens[end];
        let follows = usize::from(last.kind == TokenKind::TEMPLATE_TEXT);
        tokens.truncate(end + 1 + follows);
        // A flaw in a template's earlier text, or in markup, may say only that its end is missing.
        let is_flawed = |token: &Token| {
            let goes_on = token.is(Flags::OPENS_HOLE)
                || token.is(Flags::HOOKED) && token.kind != TokenKind::STRING;
            token.flaw().is_some_and(|flaw| flaw == Flaw::Malformed || !goes_on)
        };
        let prefix = Prefix::exact(self.assistant, &tokens, Flags::NONE)?;
        (!tokens.iter().any(is_flawed)).then_some(prefix.chart)
    }

    fn shortest(&self, head: usize, chart: &mut Chart<'_>) -> Ending {
        let (symbols, mut terminals) = (chart.closing(), Vec::new());
        let mut invents = false;
        for symbol in symbols {
            let from = terminals.len();
            self.assistant.grammar.example(symbol, &mut terminals);
            let kinds: Vec<_> =
                terminals[from..].iter().map(|&it| self.assistant.kind(it)).collect();
            invents |= match symbol {
                Symbol::Tile(_) => kinds.iter().any(|&kind| !self.only_closes(kind)),
                Symbol::Slot(_) => !self.is_closing_part(&kinds),
            };
        }
        Ending {
            head,
            kinds: terminals.iter().map(|&it| self.assistant.kind(it)).collect(),
            invents,
        }
    }

    fn only_closes(&self, kind: TokenKind) -> bool {
        let tags = self.assistant.parser().slips().tags.as_ref();
        self.closes(kind)
            || self.assistant.is_separator(kind)
            || [TokenKind::TEMPLATE_TEXT, TokenKind::HOLE_CLOSE].contains(&kind)
            || tags.is_some_and(|tags| tags.end == self.assistant.example(kind))
    }

    /// Whether a whole term of `kinds` says nothing new: it is a closing tag, or no text at all.
    fn is_closing_part(&self, kinds: &[TokenKind]) -> bool {
        let text: String = kinds.iter().map(|&kind| self.assistant.example(kind)).collect();
        let tags = self.assistant.parser().slips().tags.as_ref();
        kinds == [TokenKind::TEMPLATE_TEXT] || tags.is_some_and(|it| text.starts_with(&*it.close))
    }

    /// The endings that leave the shortest one by a token, shortest first. The grammar knows nothing
    /// of guards and checks, which may want more than it does, such as a value for a constant.
    fn detours(&self, head: usize, chart: &mut Chart<'_>) -> Vec<Ending> {
        let (shortest, mut endings) = (chart.closing_tokens(), Vec::new());
        for taken in 0..=shortest.len().min(DETOUR) {
            let length = chart.len();
            for next in chart.next() {
                let kind = self.assistant.kind(next);
                if self.assistant.example(kind).is_empty() || !chart.push(Piece::Token(next)) {
                    chart.truncate(length);
                    continue;
                }
                let all =
                    shortest[..taken].iter().copied().chain([next]).chain(chart.closing_tokens());
                let kinds = all.map(|terminal| self.assistant.kind(terminal)).collect();
                endings.push(Ending { head, kinds, invents: true });
                chart.truncate(length);
            }
            shortest.get(taken).map(|&next| chart.push(Piece::Token(next)));
        }
        let is_word = |kind: &&TokenKind| self.assistant.vocabulary().role(**kind) == Role::Keyword;
        endings.sort_by_key(|it| it.kinds.len() + it.kinds.iter().filter(is_word).count());
        endings
    }

    /// `head` and then `kinds`, in the first layout that is valid.
    fn finished(&self, head: &str, kinds: &[TokenKind], fuel: &mut usize) -> Option<String> {
        let from = self.tokens[self.last_written()?].start.min(self.tokens[self.stuck].start);
        Closers::new(self, head).layouts(kinds).into_iter().find_map(|text| {
            *fuel = fuel.checked_sub(1)?;
            let mut parse = self.assistant.language.parse(text);
            if let Some(text) = self.settled(&parse, from) {
                parse = self.assistant.language.parse(text);
            }
            // A check may miss what the rest would have declared, and no ending can help that.
            let is_earlier = |range: TextRange| {
                range.end() <= from && !self.melds && parse.cover().repairs().is_empty()
            };
            let is_flawless = parse.cover().flawed().next().is_none();
            (is_flawless
                && errors(&parse).all(|error| is_earlier(error.range) && self.lacks_rest(error)))
            .then(|| parse.text().into())
        })
    }

    /// Whether `error` is one that the cut text has too.
    fn lacks_rest(&self, error: &Diagnostic) -> bool {
        errors(&self.parse).any(|old| old.range == error.range && old.code == error.code)
    }

    /// The text of `parse` with the fixes of its errors, if those lie after `from` and only add
    /// separators or follow a check. That gives a closing tag its name, and a list its last comma.
    fn settled(&self, parse: &Parse, from: TextSize) -> Option<String> {
        let edits: Vec<Edit> = errors(parse).flat_map(|error| error.fix.clone()).collect();
        let is_harmless = |edit: &Edit| match self.assistant.vocabulary().literal(&edit.text) {
            Some(kind) => edit.range.is_empty() && self.assistant.is_separator(kind),
            None => !edit.range.is_empty() && parse.cover().repairs().is_empty(),
        };
        let is_settling = edits.iter().all(|edit| edit.range.end() >= from && is_harmless(edit));
        Edit::apply(&edits, parse.text()).ok().filter(|_| is_settling && !edits.is_empty())
    }

    /// The one edit that turns the text into `new`.
    fn change_to(&self, new: &str) -> Edit {
        let same = |(old, new): &(char, char)| old == new;
        let start = self.text.chars().zip(new.chars()).take_while(same);
        let start: usize = start.map(|(letter, _)| letter.len_utf8()).sum();
        let (old, new) = (&self.text[start..], &new[start..]);
        let end = old.chars().rev().zip(new.chars().rev()).take_while(same);
        let end: usize = end.map(|(letter, _)| letter.len_utf8()).sum();
        Edit::new(text_range(start..self.text.len() - end), &new[..new.len() - end])
    }
}
