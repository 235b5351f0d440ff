//! The shortest text of each rule. These stand in for holes, and make up the text around a fragment.

use smalti_ast::{Combinator, RuleId, RuleRole};
use smalti_lexer::{KindSet, TokenKind};

use super::Dialect;

/// The most tokens in a sample that stands in for a hole.
const LONGEST: usize = 8;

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
    /// `None` for a rule with tokens whose spelling the definition does not give.
    rules: Vec<Option<Sample>>,
    /// A word that is no keyword.
    pub(super) name: String,
}

impl Samples {
    pub(super) fn new(dialect: &Dialect) -> Samples {
        let rules = &dialect.language.schema().rules().rules;
        let mut name = String::from("x");
        while dialect.vocabulary().literal(&name).is_some() {
            name.push('x');
        }
        let mut samples = Samples { rules: vec![None; rules.len()], name };
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (index, rule) in rules.iter().enumerate().rev() {
                let Some(found) = samples.shortest(dialect, &rule.alternatives) else { continue };
                if samples.rules[index].as_ref().is_none_or(|known| rank(&found) < rank(known)) {
                    (samples.rules[index], changed) = (Some(found), true);
                }
            }
        }
        samples
    }

    pub(super) fn rule(&self, id: RuleId) -> Option<&Sample> {
        self.rules[id.index()].as_ref()
    }

    fn shortest(&self, dialect: &Dialect, choices: &[Combinator]) -> Option<Sample> {
        choices.iter().filter_map(|choice| self.of(dialect, choice)).min_by_key(rank)
    }

    pub(super) fn sequence(&self, dialect: &Dialect, parts: &[Combinator]) -> Option<Sample> {
        parts
            .iter()
            .try_fold(Sample::default(), |all, part| Some(all.then(&self.of(dialect, part)?)))
    }

    pub(super) fn of(&self, dialect: &Dialect, part: &Combinator) -> Option<Sample> {
        match part {
            Combinator::Literal(kinds) | Combinator::Class(_, kinds) => {
                self.spelling(dialect, *kinds).map(|text| Sample { tokens: 1, text })
            }
            Combinator::Rule(id) | Combinator::Except(id, _) => self.rule(*id).cloned(),
            Combinator::Sequence(parts) => self.sequence(dialect, parts),
            Combinator::Choice(parts) => self.shortest(dialect, parts),
            Combinator::Repeat(list) if !list.may_be_empty => self.of(dialect, &list.item),
            Combinator::Repeat(_) | Combinator::Peek(_) => Some(Sample::default()),
            _ => part.parts().next().map_or(Some(Sample::default()), |body| self.of(dialect, body)),
        }
    }

    fn spelling(&self, dialect: &Dialect, kinds: KindSet) -> Option<String> {
        let (vocabulary, config) = (dialect.vocabulary(), dialect.lexer().config());
        kinds.iter().find_map(|kind| match kind {
            TokenKind::NAME => Some(self.name.clone()),
            TokenKind::NUMBER => Some("0".into()),
            _ if vocabulary.is_literal(kind) => Some(vocabulary.text(kind).into()),
            _ => {
                let mut quoted = config.quoted.iter().filter(|quoted| quoted.hole.is_none());
                let quoted = quoted.find(|quoted| quoted.kind == kind)?;
                Some(format!("{}x{}", quoted.open, quoted.close))
            }
        })
    }

    /// What may stand in for a hole: a name, then the samples of sorts and nodes, shortest first.
    pub(super) fn stand_ins(&self, dialect: &Dialect) -> Vec<&str> {
        let rules = dialect.language.schema().rules().rules.iter().zip(&self.rules);
        let nodes = rules.filter(|(rule, _)| rule.node.is_some() || rule.role != RuleRole::Inline);
        let mut found: Vec<&Sample> = nodes.filter_map(|(_, sample)| sample.as_ref()).collect();
        found.retain(|sample| (1..=LONGEST).contains(&sample.tokens) && sample.text != self.name);
        found.sort();
        found.dedup();
        [self.name.as_str()].into_iter().chain(found.iter().map(|found| &*found.text)).collect()
    }
}

/// Among samples of one length a name is best, since guards and readings seldom refuse one.
fn rank(sample: &Sample) -> (usize, bool) {
    (sample.tokens, !sample.text.starts_with('x'))
}
