//! The settings by which what a token is depends on the tokens around it.

use smalti_lexer::{Comment, Directives, Learning, Split};
use smol_str::SmolStr;

use super::{Arguments, Settings};
use crate::mistake::Mistake;

impl Arguments<'_> {
    /// The strings after `word`, if that comes next.
    fn texts_after(&mut self, word: &str) -> Vec<SmolStr> {
        let words = if self.has(word) { self.strings() } else { Vec::new() };
        words.iter().map(|word| word.text.clone()).collect()
    }
}

impl Settings {
    pub(super) fn directives(&mut self, given: &mut Arguments<'_>) -> Result<(), Mistake> {
        self.config.comments.retain(|known| !known.is_directive);
        self.config.directives = None;
        if given.has("none") {
            return Ok(());
        }
        let (mut line, mut directives) = (Comment::default(), Directives::default());
        (line.open, line.leading, line.is_directive) = (given.string()?.text.clone(), true, true);
        self.config.comments.retain(|known| known.open != line.open);
        self.config.comments.push(line);
        [directives.ifs, directives.elses, directives.ends, directives.never] =
            ["if", "else", "end", "never"].map(|word| given.texts_after(word));
        directives.between = self.kinds_after(given, "between");
        directives.joining = self.kinds_after(given, "joining");
        self.config.directives = Some(directives);
        Ok(())
    }

    pub(super) fn learn(&mut self, given: &mut Arguments<'_>) -> Result<(), Mistake> {
        self.config.learning = None;
        if given.has("none") {
            return Ok(());
        } else if given.is_done() {
            return Err(given.misuse());
        }
        let mut learning = Learning::default();
        [learning.after, learning.before, learning.until, learning.through] =
            ["after", "before", "until", "through"].map(|word| self.kinds_after(given, word));
        self.config.learning = Some(learning);
        Ok(())
    }

    /// A later setting for the same token replaces an earlier one.
    pub(super) fn split(&mut self, given: &mut Arguments<'_>) -> Result<(), Mistake> {
        if given.has("none") {
            self.config.splits.clear();
            return Ok(());
        }
        let word = given.string()?;
        let after = self.kinds_after(given, "after");
        // An extension may have removed the token, and then there is nothing to split.
        let Some(whole) = self.vocabulary.literal(&word.text) else { return Ok(()) };
        let first = word.text.get(..1).filter(|first| *first != word.text);
        let first = first.and_then(|first| self.vocabulary.literal(first));
        let Some(first) = first.filter(|_| !self.vocabulary.is_word(whole)) else {
            let message = format!("`{}` does not begin with a shorter symbol", word.text);
            let advice = "its first character has to be a token that some rule uses";
            return Err(word.span.error("bad-setting", message).help(advice));
        };
        self.config.splits.retain(|known| known.whole != whole);
        self.config.splits.push(Split { whole, first, after });
        Ok(())
    }
}
