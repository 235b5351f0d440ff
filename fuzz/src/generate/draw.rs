//! Programs and slips for the users of `arbitrary` and `proptest`.

use smalti_ast::Edit;

use super::Generator;
use crate::random::Random;
use crate::{Case, Mutation, Mutator};

impl Generator<'_> {
    /// The program that `choices` describe. Each byte settles a choice in the derivation, so a small
    /// change in them is mostly a small change in the program, and fewer bytes give a shorter one.
    fn chosen_program(&self, choices: &[u8]) -> Option<String> {
        let budget = choices.len().min(super::BUDGET as usize) as u32;
        self.draw(budget, 0, &mut Random::guided(choices))
    }

    /// `program` with one slip, which `seed` draws from the kinds that apply to it.
    fn slip(&self, program: String, seed: u64) -> Case {
        let (mutator, kinds) = (Mutator::new(self.language, &program), Mutation::ALL);
        let kinds =
            kinds.iter().cycle().skip((seed % kinds.len() as u64) as usize).take(kinds.len());
        let slip: Option<Edit> = kinds.into_iter().find_map(|&kind| mutator.pick(kind, seed));
        Case { edits: slip.into_iter().collect(), text: program }
    }
}

#[cfg(feature = "arbitrary")]
impl Generator<'_> {
    /// A valid program from a fuzzer's bytes. It needs the feature `arbitrary`.
    ///
    /// ```
    /// let toy = smalti_language::bundled::toy();
    /// let mut bytes = arbitrary::Unstructured::new(b"any bytes at all, such as those of libFuzzer");
    /// let program = smalti_fuzz::Generator::new(toy).arbitrary_program(&mut bytes)?;
    /// assert!(toy.parse(program).is_valid());
    /// # Ok::<(), arbitrary::Error>(())
    /// ```
    pub fn arbitrary_program(
        &self,
        bytes: &mut arbitrary::Unstructured<'_>,
    ) -> arbitrary::Result<String> {
        let choices = bytes.bytes(bytes.len().min(super::BUDGET as usize))?;
        self.chosen_program(choices).ok_or(arbitrary::Error::IncorrectFormat)
    }

    /// Such a program, with a slip as its one edit. A program with no token has no edit.
    pub fn arbitrary_slip(
        &self,
        bytes: &mut arbitrary::Unstructured<'_>,
    ) -> arbitrary::Result<Case> {
        let seed: u32 = bytes.arbitrary()?;
        Ok(self.slip(self.arbitrary_program(bytes)?, seed.into()))
    }
}

#[cfg(feature = "proptest")]
impl<'a> Generator<'a> {
    /// A strategy for valid programs, which shrink to shorter valid ones. It needs the feature `proptest`.
    ///
    /// ```
    /// let toy = smalti_language::bundled::toy();
    /// let generator = smalti_fuzz::Generator::new(toy);
    /// proptest::proptest!(|(program in generator.programs())| {
    ///     assert!(toy.parse(program).is_valid());
    /// });
    /// ```
    pub fn programs(&self) -> impl proptest::strategy::Strategy<Value = String> + use<'_, 'a> {
        use proptest::prelude::{Strategy, any};
        /// Enough for a program of some ten lines.
        const MOST_CHOICES: usize = 400;
        let choices = proptest::collection::vec(any::<u8>(), 0..MOST_CHOICES);
        choices.prop_filter_map("no valid program was found", |it| self.chosen_program(&it))
    }

    /// A strategy for such programs, each with a slip as its one edit. A program with no token has no edit.
    pub fn slips(&self) -> impl proptest::strategy::Strategy<Value = Case> + use<'_, 'a> {
        use proptest::prelude::{Strategy, any};
        (self.programs(), any::<u32>()).prop_map(|(program, seed)| self.slip(program, seed.into()))
    }
}
