//! Tokens to tokens.
//!
//! The preparser keeps lexical oddities away from the parser. It puts synthetic parentheses around
//! templates and their holes, joins the words of operators such as `not in`, applies the language's
//! [`Semicolons`] policy, and links each opening bracket to its closer so that the molder can look
//! past a group in one step.
//!
//! ```
//! use smalti_lexer::{Config, Lexer, Role, Vocabulary};
//! use smalti_preparse::{Preparser, Semicolons};
//!
//! let mut vocabulary = Vocabulary::default();
//! vocabulary.add("not", Role::Contextual);
//! vocabulary.add("in", Role::Keyword);
//! let not_in = vocabulary.add("not in", Role::Phrase).unwrap();
//! let preparser = Preparser::new(&vocabulary, Semicolons::None);
//! let lexer = Lexer::new(vocabulary, Config::default());
//!
//! let mut tokens = lexer.tokenize("x not in xs");
//! preparser.run(lexer.vocabulary(), &mut tokens);
//! assert_eq!(tokens[1].kind, not_in);
//! ```

mod brackets;
#[cfg(feature = "image")]
mod image;
mod pass;
mod phrases;
mod semicolons;
mod templates;

pub use brackets::{MAX_NESTING, link};
pub use semicolons::Semicolons;

use smalti_lexer::{Token, Vocabulary};

use pass::Plan;
use phrases::Phrases;

/// The preparser of one language.
#[derive(Debug)]
pub struct Preparser {
    phrases: Phrases,
    plan: Plan,
    semicolons: Semicolons,
}

/// What the preparser saw on its way.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Survey {
    /// Whether every bracket has its partner.
    pub balanced: bool,
    /// Whether any token is malformed.
    pub flawed: bool,
    /// The index of the first bracket nested deeper than [`MAX_NESTING`].
    pub too_deep: Option<usize>,
}

impl Preparser {
    /// A preparser that joins the [phrases](smalti_lexer::Role::Phrase) of `vocabulary`.
    pub fn new(vocabulary: &Vocabulary, semicolons: Semicolons) -> Preparser {
        let plan = Plan::new(vocabulary, &semicolons);
        Preparser { phrases: Phrases::new(vocabulary), plan, semicolons }
    }

    /// The language's semicolon policy.
    pub fn semicolons(&self) -> &Semicolons {
        &self.semicolons
    }

    /// Rewrites the lexer's `tokens` in place.
    pub fn run(&self, vocabulary: &Vocabulary, tokens: &mut Vec<Token>) -> Survey {
        self.phrases.join(tokens);
        let survey = self.plan.run(vocabulary, tokens);
        if !self.semicolons.depends_on_brackets() {
            return survey;
        }
        self.semicolons.drop_excepted(vocabulary.literal(";"), tokens);
        Survey { flawed: survey.flawed, ..link(vocabulary, tokens) }
    }
}
