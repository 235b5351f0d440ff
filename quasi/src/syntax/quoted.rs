//! A quote that has been read, and the search for a home that takes it.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use smalti_language::Language;
use smalti_opp::SortId;

use super::{Body, Scanner, Style};
use crate::Error;
use crate::grammar::{Dialect, Misfit, Plan, Reader, Skeleton};
use crate::origin::{Maker, Source, Traced, text_range};

/// A quote that has been read: what templates and patterns share.
#[derive(Debug)]
pub(crate) struct Quoted {
    pub(crate) dialect: Arc<Dialect>,
    pub(crate) source: Arc<Source>,
    pub(crate) traced: Arc<Traced>,
    pub(crate) body: Body,
    /// Whether it has forms that only the cover knows.
    pub(crate) covers: bool,
    /// The index of the first home that takes it, and how it reads there.
    pub(crate) home: Option<(usize, Plan)>,
    other_sorts: OnceLock<Vec<SortId>>,
}

impl Quoted {
    pub(crate) fn read(dialect: &Arc<Dialect>, source: Arc<Source>) -> Result<Quoted, Error> {
        let body = Scanner { dialect, source: &source, known: None }.whole()?;
        Ok(Quoted::new(dialect, &Traced::of(&source, Maker::Template).into(), source, body))
    }

    pub(crate) fn new(
        dialect: &Arc<Dialect>,
        traced: &Arc<Traced>,
        source: Arc<Source>,
        body: Body,
    ) -> Quoted {
        Quoted {
            dialect: dialect.clone(),
            traced: traced.clone(),
            source,
            body,
            covers: false,
            home: None,
            other_sorts: OnceLock::new(),
        }
    }

    pub(crate) fn text(&self) -> &str {
        &self.source.text[self.body.range.clone()]
    }

    /// How it reads in its home.
    pub(crate) fn plan(&self) -> Option<&Plan> {
        self.home.as_ref().map(|(_, plan)| plan)
    }

    pub(crate) fn is_for(&self, language: &Language) -> bool {
        std::ptr::eq(self.dialect.table(), language.parser().table())
    }

    pub(crate) fn skeleton(&self, covers: bool) -> Skeleton<'_> {
        Skeleton::new(
            Reader { covers, ..Reader::new(&self.dialect) },
            &self.source.text,
            &self.body,
        )
    }

    /// A block in `\{ … }` is never an object.
    pub(crate) fn allows(&self, plan: &Plan) -> bool {
        self.body.style != Style::Block || !self.dialect.is_expression(plan.sort)
    }

    /// Finds its home. Forms that only the cover knows need `may_cover`, or a cover tree's delimiters.
    pub(crate) fn check(&mut self, may_cover: bool) -> Result<(), Error> {
        if self.body.parts.is_empty() {
            // A whole text may have to hold something, but nothing is a fragment of any language.
            self.home = Some(Default::default());
            return Ok(());
        }
        let may_cover = may_cover || matches!(self.body.style, Style::Cover | Style::Block);
        let main = self.dialect.main_homes().len();
        let covered = if may_cover { main } else { 0 };
        let mut furthest = None;
        for (covers, homes) in [(false, 0..main), (true, 0..covered), (false, main..usize::MAX)] {
            if let Some(home) = self.search(covers, homes, &mut furthest) {
                (self.covers, self.home) = (covers, Some(home));
                return Ok(());
            }
        }
        let whole = || Misfit {
            range: text_range(self.body.range.clone()),
            message: "this is no block".into(),
        };
        let Misfit { range, message } = furthest.unwrap_or_else(whole);
        Err(self.source.error("bad-quote", range, message))
    }

    /// The sorts that it can have, if it is neither an expression nor statements of the language.
    pub(crate) fn other_sorts(&self) -> &[SortId] {
        self.other_sorts.get_or_init(|| {
            let main = self.dialect.main_homes().len();
            if !self.covers && self.home.as_ref().is_none_or(|(home, _)| *home < main) {
                return Vec::new();
            }
            self.skeleton(false).plans(main).filter_map(|(_, plan)| plan.ok()?.sort).collect()
        })
    }

    fn search(
        &self,
        covers: bool,
        homes: Range<usize>,
        furthest: &mut Option<Misfit>,
    ) -> Option<(usize, Plan)> {
        let (mut skeleton, main) = (self.skeleton(covers), self.dialect.main_homes().len());
        for (index, (_, plan)) in homes.clone().zip(skeleton.plans(homes.start)) {
            match plan {
                Ok(plan) if self.allows(&plan) => return Some((index, plan)),
                Err(misfit)
                    if furthest.as_ref().is_none_or(|known| misfit.beats(known, index < main)) =>
                {
                    *furthest = Some(misfit);
                }
                _ => {}
            }
        }
        None
    }
}
