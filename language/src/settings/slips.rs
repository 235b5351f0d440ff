//! The settings that say what writers get wrong: `confusion` and `tags`.

use smalti_opp::slips::{Confusion, Delimiters, Tags};
use smol_str::{SmolStr, format_smolstr};

use super::{Arguments, Settings};
use crate::mistake::Mistake;

impl Arguments<'_> {
    /// The next argument, which is in quotes and may be empty.
    fn text(&mut self) -> Result<SmolStr, Mistake> {
        self.next_if(|word| word.quoted).map(|word| word.text.clone()).ok_or_else(|| self.misuse())
    }

    /// What follows `to`, or nothing if that word is not next.
    fn closer(&mut self) -> Result<SmolStr, Mistake> {
        if self.has("to") { self.text() } else { Ok(SmolStr::default()) }
    }
}

impl Settings {
    pub(super) fn confusion(&mut self, given: &mut Arguments<'_>) -> Result<(), Mistake> {
        if given.has("none") {
            self.slips.confusions.clear();
            return Ok(());
        }
        let mut spellings = vec![given.string()?];
        spellings.extend(given.strings());
        let close = given.closer()?;
        let meant = match given.has("for") {
            true => Some(Delimiters { open: given.text()?, close: given.closer()? }),
            false => None,
        };
        let message = given.has("message").then(|| given.string()).transpose()?;
        // A base offers its confusions to every language, and `null` is no help where there is none.
        if meant.as_ref().is_some_and(|meant| !self.has_words(&meant.open)) {
            return Ok(());
        }
        for spelling in spellings {
            let wrote = Delimiters { open: spelling.text.clone(), close: close.clone() };
            let message =
                message.map_or_else(|| advice(&wrote, meant.as_ref()), |it| it.text.clone());
            let is_native = self.vocabulary.literal(wrote.open.trim()).is_some();
            self.slips.confusions.push(Confusion {
                wrote,
                meant: meant.clone(),
                message,
                is_native,
            });
        }
        Ok(())
    }

    /// Whether each word in `text` is a keyword.
    fn has_words(&self, text: &str) -> bool {
        let mut words = text.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
        words.all(|word| {
            !word.starts_with(char::is_alphabetic) || self.vocabulary.literal(word).is_some()
        })
    }

    pub(super) fn tags(&mut self, given: &mut Arguments<'_>) -> Result<(), Mistake> {
        if given.has("none") {
            self.slips.tags = None;
            return Ok(());
        }
        let mut mark = || given.string().map(|word| word.text.clone());
        let (open, end, close, empty) = (mark()?, mark()?, mark()?, mark()?);
        let has_fragments = given.has("fragments");
        let void = if given.has("void") { given.strings() } else { Vec::new() };
        let void = void.iter().map(|word| word.text.clone()).collect();
        self.slips.tags = Some(Tags { open, end, close, empty, has_fragments, void });
        Ok(())
    }
}

/// The message of a confusion that states none.
fn advice(wrote: &Delimiters, meant: Option<&Delimiters>) -> SmolStr {
    let show = |Delimiters { open, close }: &Delimiters| match close.as_str() {
        "" => format!("`{}`", open.trim()),
        _ => format!("`{open}…{close}`"),
    };
    match meant {
        None => format_smolstr!("this language has no {}", show(wrote)),
        Some(meant) if meant.open.is_empty() && meant.close.is_empty() => {
            format_smolstr!("this language needs no {} here", show(wrote))
        }
        Some(meant) => format_smolstr!("this language has {} for {}", show(meant), show(wrote)),
    }
}
