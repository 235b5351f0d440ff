//! The image of a bundled language. Its hooks and checks are code, so it holds their names.

use smalti_ast::Frontend;
use smalti_image::{Pack, record};
use smalti_lexer::{Config, Hooked, TextRange, Vocabulary};
use smalti_opp::Parser;
use smalti_scope::plan::Plan;
use smol_str::SmolStr;

use crate::bundled::{self, Definition};
use crate::language::{Planned, Tables};
use crate::mistake::Span;
use crate::sources::Sources;
use crate::{Language, Loader};

record!(Sources { files, alternatives });

impl Pack for Span {
    fn pack(&self, out: &mut Vec<u8>) {
        (self.file, (u32::from(self.range.start()), u32::from(self.range.end()))).pack(out);
    }

    fn unpack(bytes: &mut &[u8]) -> Option<Span> {
        let (file, (start, end)) = <(usize, (u32, u32))>::unpack(bytes)?;
        Some(Span { file, range: TextRange::new(start.into(), end.into()) })
    }
}

impl Definition {
    /// Compiles it to an image, for a build script.
    #[doc(hidden)]
    pub fn to_image(&'static self) -> Vec<u8> {
        let (language, checked) = self.compile();
        let Tables { name, extensions, frontend, sources } = &*language.tables;
        let (Frontend { parser, lowering }, mut out) = (&**frontend, Vec::new());
        let hooks = parser.lexer().config().hooks.iter().map(|hooked| hooked.name.clone());
        name.pack(&mut out);
        extensions.pack(&mut out);
        parser.lexer().vocabulary().pack(&mut out);
        parser.lexer().config().pack(&mut out);
        hooks.collect::<Vec<_>>().pack(&mut out);
        parser.preparser().semicolons().pack(&mut out);
        parser.table().pack(&mut out);
        parser.slips().pack(&mut out);
        lowering.pack(&mut out);
        sources.pack(&mut out);
        language.plan().pack(&mut out);
        checked.pack(&mut out);
        (*language.layout).pack(&mut out);
        out
    }

    /// Has [`language`](Self::language) unpack `image`, which [`to_image`](Self::to_image) gave in
    /// this build, and so compile nothing.
    #[doc(hidden)]
    pub fn set_image(&self, image: &'static [u8]) {
        _ = self.image.set(image);
    }
}

pub(crate) fn unpack(mut image: &[u8]) -> Option<Language> {
    let bytes = &mut image;
    let (name, extensions) = Pack::unpack(bytes)?;
    let (mut vocabulary, mut config) = <(Vocabulary, Config)>::unpack(bytes)?;
    for name in Vec::<SmolStr>::unpack(bytes)? {
        config.hooks.push(Hooked::new(&name, Loader::new().hooks.find(&name)?, &mut vocabulary)?);
    }
    let (semicolons, table) = Pack::unpack(bytes)?;
    let parser =
        Parser::new(vocabulary, config, semicolons, table).with_slips(Pack::unpack(bytes)?);
    let ((lowering, sources), (mut plan, checked)) = <(_, (Plan, Vec<SmolStr>))>::unpack(bytes)?;
    let hook = |name: &SmolStr| Loader::new().hooks.find_for_names(name);
    plan.hooks = plan.hook_names.iter().map(hook).collect::<Option<_>>()?;
    let mut layout = smalti_print::rules::Rules::unpack(bytes)?;
    let hook = |name: &SmolStr| Loader::new().hooks.find_for_layout(name);
    layout.hooks = layout.hook_names.iter().map(hook).collect::<Option<_>>()?;
    let checks = checked.iter().map(|name| bundled::find(name)?.check()).collect::<Option<_>>()?;
    let frontend = Frontend { parser, lowering }.into();
    Some(
        Language::of(Tables { name, extensions, frontend, sources })
            .with_plan(Planned::Now(plan.into()))
            .with_layout(layout.into())
            .with_checks(checks),
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `Debug` shows every field, so this fails if an image changes or loses any.
    #[test]
    fn every_bundled_language_comes_back_the_same() {
        for definition in bundled::all() {
            let (compiled, unpacked) =
                (definition.compile().0, unpack(&definition.to_image()).unwrap());
            let shown = |language: &Language| {
                format!("{:?}", (&language.tables, language.plan(), &language.layout))
            };
            assert!(shown(&compiled) == shown(&unpacked), "{}", definition.name());
        }
    }

    #[test]
    #[cfg(feature = "tsx")]
    fn hooks_and_the_checks_of_bases_come_back() {
        let tsx = unpack(&bundled::find("tsx").unwrap().to_image()).unwrap();
        let parse = tsx.parse("const a; <b>it's</c>;");
        let codes: Vec<_> = parse.diagnostics().iter().map(|found| &found.code).collect();
        assert_eq!(codes, ["invalid-syntax", "mismatched-tag"]);
    }
}
