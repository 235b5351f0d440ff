//! The shortest text of each rule. These stand in for holes, and make up the text around a fragment.

use smalti_ast::{Combinator, RuleId, RuleRole, Texts};
use smalti_lexer::{KindSet, Role, TokenKind};

use super::Dialect;

/// The most tokens in a sample that stands in for a hole.
const LONGEST: usize = 8;
/// The most in any sample. A rule whose shortest text is longer is no use as a home.
const MAX_TOKENS: usize = 1000;

/// Tokens with spaces between.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Sample {
    pub(super) tokens: usize,
    pub(super) text: String,
}

impl Sample {
    pub(super) fn then(mut self, more: &Sample) -> Sample {
        if self.tokens > 0 && more.tokens > 0 {
            self.text.push(' ');
        }
        self.text += &more.text;
        Sample { tokens: self.tokens + more.tokens, ..self }
    }
}

#[derive(Debug)]
pub(super) struct Samples {
    texts: Texts,
    /// The text of each kind of token that can be written.
    spellings: Vec<Option<String>>,
    /// `None` for a rule with tokens that cannot.
    rules: Vec<Option<Sample>>,
    /// A word that is no keyword.
    pub(super) name: String,
}

/// The first of `kinds` that can be written. A name is a little cheaper than any other token, since
/// guards and readings seldom refuse one. Either costs more than any number of rules.
fn weigh(spellings: &[Option<String>], kinds: KindSet) -> Option<(u32, TokenKind)> {
    let kind = kinds.iter().find(|kind| spellings[kind.index()].is_some())?;
    Some((if kind == TokenKind::NAME { 4000 } else { 4100 }, kind))
}

impl Samples {
    pub(super) fn new(dialect: &Dialect) -> Samples {
        let (lexer, rules) = (dialect.lexer(), dialect.language.schema().rules());
        let (name, kinds) = (lexer.plain_name(), lexer.vocabulary().kinds());
        let spell = |kind| lexer.example(kind, &name).filter(|_| kind != TokenKind::REGEX);
        let spellings: Vec<_> = kinds.map(|kind| spell(kind).map(String::from)).collect();
        let texts = Texts::new(rules, &|kinds| weigh(&spellings, kinds));
        let mut samples = Samples { texts, spellings, rules: Vec::new(), name };
        let sample = |rule| samples.sequence(&[Combinator::Rule(RuleId::new(rule))]);
        samples.rules = (0..rules.rules.len()).map(sample).collect();
        samples
    }

    pub(super) fn rule(&self, id: RuleId) -> Option<&Sample> {
        self.rules[id.index()].as_ref()
    }

    pub(super) fn sequence(&self, parts: &[Combinator]) -> Option<Sample> {
        let (weigh, mut kinds) = (|kinds| weigh(&self.spellings, kinds), Vec::new());
        parts.iter().try_for_each(|part| self.texts.write(part, &weigh, &mut kinds, MAX_TOKENS))?;
        let words: Vec<&str> =
            kinds.iter().flat_map(|it| self.spellings[it.index()].as_deref()).collect();
        Some(Sample { tokens: words.len(), text: words.join(" ") })
    }

    /// What may stand in for a hole: a name, then the samples of sorts and nodes, shortest first,
    /// and then a token of each class that none of those is.
    pub(super) fn stand_ins(&self, dialect: &Dialect) -> Vec<&str> {
        let rules = dialect.language.schema().rules().rules.iter().zip(&self.rules);
        let nodes = rules.filter(|(rule, _)| rule.node.is_some() || rule.role != RuleRole::Inline);
        let mut found: Vec<&Sample> = nodes.filter_map(|(_, sample)| sample.as_ref()).collect();
        found.retain(|sample| (1..=LONGEST).contains(&sample.tokens) && sample.text != self.name);
        found.sort();
        found.dedup();
        let mut all = vec![self.name.as_str()];
        all.extend(found.iter().map(|found| &*found.text));
        for kind in dialect.vocabulary().with_role(Role::Class).iter() {
            all.extend(self.spellings[kind.index()].as_deref().filter(|it| !all.contains(it)));
        }
        all
    }
}
