//! Every place where a mutation applies to one text, numbered.

use smalti_ast::Edit;
use smalti_language::Language;
use smalti_lexer::{Bracket, Lexer, Role, TextRange, TextSize, Token, TokenKind};

use crate::Mutation;
use crate::lines::{Lines, range};
use crate::random::Random;

/// Makes the slips of one text.
///
/// ```
/// use smalti_fuzz::{Mutation, Mutator};
///
/// let mutator = Mutator::new(smalti_language::bundled::c_like(), "f(a[0]);");
/// assert_eq!(mutator.count(Mutation::CloserDropped), 2);
/// let slip = mutator.nth(Mutation::CloserDropped, 0).unwrap();
/// assert_eq!(smalti_ast::Edit::apply(&[slip], "f(a[0]);").unwrap(), "f(a[0);");
/// ```
#[derive(Debug)]
pub struct Mutator<'a> {
    pub(crate) text: &'a str,
    lexer: &'a Lexer,
    pub(crate) lines: Lines,
    pub(crate) tokens: Vec<Token>,
    /// The brackets, and the keywords and marks that the text uses.
    strays: Vec<TokenKind>,
    /// For each line, how many substrings it and those before it have.
    substrings: Vec<u64>,
}

impl<'a> Mutator<'a> {
    /// Splits `text` into the tokens of `language`.
    pub fn new(language: &'a Language, text: &'a str) -> Mutator<'a> {
        let lexer = language.parser().lexer();
        let vocabulary = lexer.vocabulary();
        let mut tokens = lexer.tokenize(text);
        tokens.retain(|token| !token.range().is_empty());
        let used: smalti_lexer::KindSet = tokens.iter().map(|token| token.kind).collect();
        let strays = vocabulary
            .kinds()
            .filter(|&kind| used.contains(kind) || vocabulary.bracket(kind).is_some())
            .filter(|&kind| matches!(vocabulary.role(kind), Role::Punctuation | Role::Keyword))
            .collect();
        let lines = Lines::new(text);
        let substrings = (lines.all().iter())
            .scan(0, |total, &line| {
                let length = unmarked(&text[line]).trim().chars().count() as u64;
                *total += length * (length + 1) / 2;
                Some(*total)
            })
            .collect();
        Mutator { text, lexer, lines, tokens, strays, substrings }
    }

    /// How many slips of this kind the text has.
    pub fn count(&self, mutation: Mutation) -> u64 {
        match mutation {
            Mutation::SubstringRemoved => self.substrings.last().copied().unwrap_or(0),
            Mutation::Truncated => unmarked(self.text).chars().count() as u64,
            _ => self.sites(mutation).count() as u64 * self.variants(mutation),
        }
    }

    /// The slip with this number, which is below [`count`](Self::count).
    pub fn nth(&self, mutation: Mutation, number: u64) -> Option<Edit> {
        match mutation {
            Mutation::SubstringRemoved => self.substring(number),
            Mutation::Truncated => {
                let (text, end) = (unmarked(self.text), self.text.len());
                let (at, _) = text.char_indices().nth(usize::try_from(number).ok()?)?;
                Some(Edit::new(range(end - text.len() + at, end), ""))
            }
            _ => {
                let variants = self.variants(mutation);
                let site = usize::try_from(number.checked_div(variants)?).ok()?;
                let index = self.sites(mutation).nth(site)?;
                self.slip(mutation, index, (number % variants) as usize)
            }
        }
    }

    /// A slip drawn by `seed`, if the text has any of this kind.
    pub fn pick(&self, mutation: Mutation, seed: u64) -> Option<Edit> {
        self.nth(mutation, Random::new(&[seed]).below(self.count(mutation)))
    }

    fn variants(&self, mutation: Mutation) -> u64 {
        match mutation {
            Mutation::StrayToken | Mutation::TokenReplaced => self.strays.len() as u64,
            _ => 1,
        }
    }

    /// The indexes of the tokens at which `mutation` applies.
    fn sites(&self, mutation: Mutation) -> impl Iterator<Item = usize> {
        (0..self.tokens.len()).filter(move |&index| {
            let token = &self.tokens[index];
            let bracket = || self.lexer.vocabulary().bracket(token.kind);
            match mutation {
                Mutation::CloserDropped => matches!(bracket(), Some(Bracket::Closes(_))),
                Mutation::OpenerDropped => matches!(bracket(), Some(Bracket::Opens(_))),
                Mutation::QuoteDropped => self.closing_quote(token).is_some(),
                Mutation::TokensSwapped | Mutation::HalfTyped => self.neighbour(index).is_some(),
                _ => true,
            }
        })
    }

    /// The next token, if it starts on the line where this one ends.
    fn neighbour(&self, index: usize) -> Option<&Token> {
        let next = self.tokens.get(index + 1)?;
        let gap = &self.text[TextRange::new(self.tokens[index].end, next.start)];
        (!gap.contains(['\n', '\r'])).then_some(next)
    }

    fn closing_quote(&self, token: &Token) -> Option<TextRange> {
        let spelling = &self.text[token.range()];
        let (start, end) = (usize::from(token.start), usize::from(token.end));
        if token.kind == TokenKind::REGEX {
            return spelling.rfind('/').map(|at| range(start + at, start + at + 1));
        }
        let closers = (self.lexer.config().quoted.iter())
            .filter(|quoted| quoted.kind == token.kind && spelling.ends_with(&*quoted.close))
            .filter(|quoted| quoted.hole.is_some() || spelling.starts_with(&*quoted.open));
        closers.map(|quoted| quoted.close.len()).max().map(|length| range(end - length, end))
    }

    fn slip(&self, mutation: Mutation, index: usize, variant: usize) -> Option<Edit> {
        let token = &self.tokens[index];
        let stray = || self.strays.get(variant).map(|&kind| self.lexer.vocabulary().text(kind));
        Some(match mutation {
            Mutation::StrayToken => self.apart(TextRange::empty(token.end), stray()?),
            Mutation::TokenReplaced => self.apart(token.range(), stray()?),
            Mutation::QuoteDropped => Edit::new(self.closing_quote(token)?, ""),
            Mutation::HalfTyped => {
                Edit::new(TextRange::new(token.end, self.lines.around(token.end).end()), "")
            }
            Mutation::TokensSwapped => {
                let next = self.neighbour(index)?;
                let (first, second) = (&self.text[token.range()], &self.text[next.range()]);
                let gap = &self.text[TextRange::new(token.end, next.start)];
                self.apart(token.range().cover(next.range()), &format!("{second}{gap}{first}"))
            }
            _ => self.dropped(token),
        })
    }

    /// Leaves no doubled space behind, which would give the place away.
    fn dropped(&self, token: &Token) -> Edit {
        let (before, after) = self.sides(token.range());
        let doubled = before.ends_with(char::is_whitespace) && after.starts_with(' ');
        let end = token.end + TextSize::new(doubled.into());
        self.apart(TextRange::new(token.start, end), "")
    }

    /// Replaces `range`, with a space wherever two words would run together.
    fn apart(&self, range: TextRange, text: &str) -> Edit {
        let is_word = |character: char| character.is_alphanumeric() || character == '_';
        let space = |left: &str, right: &str| {
            if left.ends_with(is_word) && right.starts_with(is_word) { " " } else { "" }
        };
        let (before, after) = self.sides(range);
        match text {
            "" => Edit::new(range, space(before, after)),
            _ => Edit::new(range, [space(before, text), text, space(text, after)].concat()),
        }
    }

    fn sides(&self, range: TextRange) -> (&str, &str) {
        (&self.text[..range.start().into()], &self.text[range.end().into()..])
    }

    /// A line's substrings are numbered by their ends, then by their starts.
    fn substring(&self, number: u64) -> Option<Edit> {
        let index = self.substrings.partition_point(|&total| total <= number);
        let line = *self.lines.all().get(index)?;
        let number = number - index.checked_sub(1).map_or(0, |before| self.substrings[before]);
        let last = ((8 * number + 1).isqrt() - 1) / 2;
        let first = number - last * (last + 1) / 2;
        let content = unmarked(&self.text[line]).trim_start();
        let offset = |characters: u64| {
            let inside = content.char_indices().nth(characters as usize);
            usize::from(line.end()) - inside.map_or(0, |(at, _)| content.len() - at)
        };
        Some(Edit::new(range(offset(first), offset(last + 1)), ""))
    }
}

/// A byte order mark belongs to the encoding, so no slip touches it.
fn unmarked(text: &str) -> &str {
    text.strip_prefix('\u{feff}').unwrap_or(text)
}
