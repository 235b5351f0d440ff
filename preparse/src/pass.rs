//! The one pass that marks semicolons, finds where tokens are to be inserted, and links brackets.
//!
//! Most tokens need nothing but a mark. So each block of tokens is first marked with no branch,
//! which also lists the few that need more, and then only those are visited.

use smalti_lexer::{Bracket, Flags, TextRange, Token, TokenKind, Vocabulary};

use crate::brackets::Linker;
use crate::{Semicolons, Survey, templates};

const BLOCK: usize = 256;

/// What the pass knows of one kind of token.
#[derive(Debug, Clone, Copy, Default)]
struct Traits {
    /// [`Flags::AFTER_SEMICOLON`] if a semicolon may always be left out before it.
    mark: Flags,
    /// Whether it is a bracket or template text.
    is_notable: bool,
    /// Whether a line break after it stands for a semicolon.
    ends_line: bool,
}

#[derive(Debug)]
pub(crate) struct Plan {
    traits: Box<[Traits; TokenKind::LIMIT]>,
    marks_lines: bool,
    /// The kind that the lexical policy inserts.
    semicolon: Option<TokenKind>,
}

/// Where an opener is kept until the insertions are made.
#[derive(Clone, Copy)]
enum Home {
    Token(u32),
    Insertion(u32),
}

struct Pass<'a> {
    vocabulary: &'a Vocabulary,
    tokens: &'a mut [Token],
    /// Each with the index that it goes before.
    insertions: Vec<(u32, Token)>,
    linker: Linker<Home>,
}

impl Plan {
    pub(crate) fn new(vocabulary: &Vocabulary, semicolons: &Semicolons) -> Plan {
        let after = match semicolons {
            Semicolons::Lexical { after, .. } => Some(after),
            _ => None,
        };
        let semicolon = after.and(vocabulary.literal(";"));
        let mut traits = Box::new([Traits::default(); TokenKind::LIMIT]);
        for kind in vocabulary.kinds() {
            let mut token = Token::new(kind, TextRange::default(), Flags::NONE);
            semicolons.mark(&mut token);
            // A template ends with a parenthesis that is not there yet.
            let last =
                if kind == TokenKind::TEMPLATE_TEXT { TokenKind::TEMPLATE_CLOSE } else { kind };
            traits[kind.index()] = Traits {
                mark: token.flags,
                is_notable: kind == TokenKind::TEMPLATE_TEXT || vocabulary.bracket(kind).is_some(),
                ends_line: after.is_some_and(|after| after.contains(kind) || after.contains(last)),
            };
        }
        Plan { traits, marks_lines: matches!(semicolons, Semicolons::Syntactic { .. }), semicolon }
    }

    pub(crate) fn run(&self, vocabulary: &Vocabulary, tokens: &mut Vec<Token>) -> Survey {
        let (mut seen, length) = (Flags::NONE, tokens.len());
        let mut pass = Pass { vocabulary, tokens, insertions: Vec::new(), linker: Linker::new() };
        let mut notable = [0; BLOCK];
        for start in (0..length).step_by(BLOCK) {
            let block = &mut pass.tokens[start..length.min(start + BLOCK)];
            let count = match self.semicolon {
                None if self.marks_lines => {
                    self.mark::<true, false>(block, &mut notable, &mut seen)
                }
                None => self.mark::<false, false>(block, &mut notable, &mut seen),
                Some(_) => self.mark::<false, true>(block, &mut notable, &mut seen),
            };
            for at in notable[..count].iter().map(|&offset| start + usize::from(offset)) {
                if let Some(semicolon) =
                    self.semicolon.filter(|_| self.follows_line_end(pass.tokens, at))
                {
                    let range = TextRange::empty(pass.tokens[at - 1].end);
                    pass.insertions
                        .push((at as u32, Token::new(semicolon, range, Flags::SYNTHETIC)));
                }
                pass.visit(at);
            }
        }
        let Pass { insertions, linker, .. } = pass;
        insert(tokens, &insertions);
        let flawed = seen & (Flags::UNCLOSED | Flags::MALFORMED) != Flags::NONE;
        Survey { flawed, ..linker.finish() }
    }

    #[inline(always)]
    fn traits(&self, token: &Token) -> Traits {
        self.traits[token.kind.index() % TokenKind::LIMIT]
    }

    /// Marks `block`, and lists its notable tokens. Gives how many there are.
    #[inline(always)]
    fn mark<const MARKS_LINES: bool, const LISTS_LINES: bool>(
        &self,
        block: &mut [Token],
        notable: &mut [u8; BLOCK],
        seen: &mut Flags,
    ) -> usize {
        let (mut count, mut all) = (0, *seen);
        for (offset, token) in block.iter_mut().enumerate() {
            let (traits, starts_line) = (self.traits(token), token.is(Flags::LINE_START));
            token.flags |= traits.mark
                | if MARKS_LINES & starts_line { Flags::AFTER_SEMICOLON } else { Flags::NONE };
            all |= token.flags;
            notable[count % BLOCK] = offset as u8;
            count += usize::from(traits.is_notable | LISTS_LINES & starts_line);
        }
        *seen = all;
        count
    }

    /// At the end the molder adds a semicolon only if one is due, so an expression can be a fragment.
    #[inline(always)]
    fn follows_line_end(&self, tokens: &[Token], at: usize) -> bool {
        let (token, last) = (&tokens[at], tokens.get(at.wrapping_sub(1)));
        token.is(Flags::LINE_START)
            && token.kind != TokenKind::END
            && !token.is(Flags::CLOSES_HOLE)
            && last.is_some_and(|last| self.traits(last).ends_line && !last.is(Flags::OPENS_HOLE))
    }
}

impl Pass<'_> {
    #[inline(always)]
    fn visit(&mut self, at: usize) {
        let kind = self.tokens[at].kind;
        match self.vocabulary.bracket(kind) {
            Some(bracket) => {
                self.tokens[at].reach = 0;
                self.link(kind, bracket, at + self.insertions.len(), Home::Token(at as u32));
            }
            None if kind == TokenKind::TEMPLATE_TEXT => self.template(at),
            None => {}
        }
    }

    /// `index` is what the bracket's index will be once the insertions are made.
    #[inline(always)]
    fn link(&mut self, kind: TokenKind, bracket: Bracket, index: usize, home: Home) {
        match self.linker.meet(kind, bracket, index, home) {
            Some((Home::Token(at), reach)) => self.tokens[at as usize].reach = reach,
            Some((Home::Insertion(at), reach)) => self.insertions[at as usize].1.reach = reach,
            None => {}
        }
    }

    #[inline(never)]
    fn template(&mut self, at: usize) {
        for (at, token) in (at..).zip(templates::parentheses(&mut self.tokens[at])) {
            let count = self.insertions.len();
            self.insertions.push((at as u32, token));
            if let Some(bracket) = self.vocabulary.bracket(token.kind) {
                self.link(token.kind, bracket, at + count, Home::Insertion(count as u32));
            }
        }
    }
}

/// Puts each token before the index it comes with, moving every other token at most once.
fn insert(tokens: &mut Vec<Token>, insertions: &[(u32, Token)]) {
    let mut end = tokens.len();
    tokens.extend(insertions.iter().map(|&(_, token)| token));
    for (earlier, &(at, token)) in insertions.iter().enumerate().rev() {
        let at = at as usize;
        tokens.copy_within(at..end, at + earlier + 1);
        tokens[at + earlier] = token;
        end = at;
    }
}
