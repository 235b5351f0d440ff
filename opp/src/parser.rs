//! Text to cover tree: the lexer, the preparser and the melder in a row.

use std::sync::OnceLock;

use smalti_lexer::{
    Config, Flags, Lexer, MAX_TEXT, TextRange, TextSize, Token, TokenKind, Vocabulary,
};
use smalti_preparse::{Preparser, Semicolons, Survey};

use crate::recover::Run;
use crate::slips::Slips;
use crate::trail::Trail;
use crate::{Cover, SortId, Symbol, Table, Unreadable};

/// The first three stages of one language.
#[derive(Debug)]
pub struct Parser {
    lexer: Lexer,
    preparser: Preparser,
    table: Table,
    slips: Slips,
    takes_lone_brackets: OnceLock<bool>,
    /// What rowan stores for each kind of token and each form.
    pub(crate) kind_codes: OnceLock<Vec<u16>>,
}

impl Parser {
    /// Builds the stages before `table`, which was built on `vocabulary`.
    #[doc(hidden)]
    pub fn new(
        vocabulary: Vocabulary,
        config: Config,
        semicolons: Semicolons,
        table: Table,
    ) -> Parser {
        let preparser = Preparser::new(&vocabulary, semicolons);
        let (slips, takes_lone_brackets, kind_codes) = Default::default();
        Parser {
            lexer: Lexer::new(vocabulary, config),
            preparser,
            table,
            slips,
            takes_lone_brackets,
            kind_codes,
        }
    }

    /// This parser, knowing of `slips`.
    #[doc(hidden)]
    pub fn with_slips(self, slips: Slips) -> Parser {
        Parser { slips, ..self }
    }

    /// What the definition says about the mistakes that its writers make.
    #[doc(hidden)]
    pub fn slips(&self) -> &Slips {
        &self.slips
    }

    /// The first stage.
    pub fn lexer(&self) -> &Lexer {
        &self.lexer
    }

    /// The second stage.
    #[doc(hidden)]
    pub fn preparser(&self) -> &Preparser {
        &self.preparser
    }

    /// The third stage's tables.
    #[doc(hidden)]
    pub fn table(&self) -> &Table {
        &self.table
    }

    /// What the definition calls `sort`. It is empty if the sort is another language's.
    pub fn sort_name(&self, sort: SortId) -> &str {
        self.table.grammar.sorts.get(sort.index()).map_or("", |sort| &sort.name)
    }

    /// Whether some tile takes a bracket as it takes a name, and so without its partner.
    pub(crate) fn takes_lone_brackets(&self) -> bool {
        *self.takes_lone_brackets.get_or_init(|| {
            let is_bracket = |kind| self.lexer.vocabulary().bracket(kind).is_some();
            self.table.grammar.positions.iter().any(|position| {
                matches!(position.symbol, Symbol::Tile(kinds)
                    if kinds.contains(TokenKind::NAME) && kinds.iter().any(is_bracket))
            })
        })
    }

    pub(crate) fn inserts_semicolons(&self) -> bool {
        *self.preparser.semicolons() != Semicolons::None
    }

    /// The tokens of `text` as the melder gets them.
    #[doc(hidden)]
    pub fn preparse(&self, text: &str) -> (Vec<Token>, Survey) {
        let mut tokens = self.lexer.tokenize(text);
        let survey = self.preparser.run(self.lexer.vocabulary(), &mut tokens);
        (tokens, survey)
    }

    /// The cover tree of any text.
    pub fn parse(&self, text: &str) -> Cover {
        if text.len() > MAX_TEXT {
            return self.unread(text, Unreadable::TooLong, TextSize::default());
        }
        let (tokens, survey) = self.preparse(text);
        self.run(text, tokens, &survey)
    }

    /// The cover tree of `tokens`, which are those of [`Parser::preparse`], perhaps changed.
    ///
    /// To parse them as one term of a sort, put an empty token of the sort's
    /// [`transition`](crate::Sort::transition) first. A token of its [`grout`](crate::Sort::grout)
    /// stands for any term of it.
    #[doc(hidden)]
    pub fn meld(&self, text: &str, mut tokens: Vec<Token>) -> Cover {
        if tokens.last().is_none_or(|last| last.kind != TokenKind::END) {
            let end = tokens.last().map_or(TextSize::default(), |last| last.end);
            tokens.push(Token::new(TokenKind::END, TextRange::empty(end), Flags::AFTER_SEMICOLON));
        }
        let mut survey = smalti_preparse::link(self.lexer.vocabulary(), &mut tokens);
        survey.flawed = tokens.iter().any(|token| token.flaw().is_some());
        Cover { trail: Trail::default(), ..self.run(text, tokens, &survey) }
    }

    fn run(&self, text: &str, tokens: Vec<Token>, survey: &Survey) -> Cover {
        match survey.too_deep {
            Some(at) => self.unread(text, Unreadable::TooDeep, tokens[at].start),
            None => Run::new(self, text, tokens, survey).finish(),
        }
    }

    /// The tree of a text that passed a limit at `offset`: an empty program and one unmolded token.
    fn unread(&self, text: &str, limit: Unreadable, offset: TextSize) -> Cover {
        let end = TextSize::try_from(text.len()).unwrap_or(TextSize::new(u32::MAX));
        let last = Token::new(TokenKind::END, TextRange::empty(end), Flags::LAYOUT);
        let mut cover = Run::new(self, text, vec![last], &Survey::default()).finish();
        cover.unmolded = vec![Token::new(TokenKind::UNKNOWN, TextRange::up_to(end), Flags::NONE)];
        Cover {
            repairs: Vec::new(),
            unread: Some((limit, offset)),
            trail: Trail::default(),
            ..cover
        }
    }
}
