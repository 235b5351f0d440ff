//! Compiled tables to bytes, and back.
//!
//! Compiling a large definition takes longer than checking a small file. So a build script compiles
//! it, and the program unpacks the *image* that this leaves. Each stage lists the fields of its own
//! tables with [`record!`] and [`choice!`], which fail to compile if one is left out.
//!
//! An image is read only by the build that wrote it. It has no version and is no stored format, and
//! this crate is no part of Smalti's stable interface.
//!
//! ```
//! use smalti_image::Pack;
//!
//! #[derive(Debug, PartialEq)]
//! struct Row {
//!     name: smol_str::SmolStr,
//!     cells: Vec<u32>,
//! }
//! smalti_image::record!(Row { name, cells });
//!
//! let row = Row { name: "start".into(), cells: vec![0, 300] };
//! let mut image = Vec::new();
//! row.pack(&mut image);
//! assert_eq!(Row::unpack(&mut &image[..]), Some(row));
//! ```

mod derive;
mod plain;

/// What can be part of an image.
pub trait Pack: Sized {
    /// Appends its bytes to `out`.
    fn pack(&self, out: &mut Vec<u8>);

    /// Takes one from the front of `bytes`; `None` if they end too soon or hold none.
    fn unpack(bytes: &mut &[u8]) -> Option<Self>;
}

/// For a list in which most items equal the one before: each run is packed once, with its length.
pub mod runs {
    use crate::Pack;

    /// As [`Pack::pack`].
    pub fn pack<T: Pack + PartialEq>(items: &[T], out: &mut Vec<u8>) {
        items.len().pack(out);
        for run in items.chunk_by(|a, b| a == b).flat_map(|run| run.chunks(u8::MAX.into())) {
            (run.len() as u8).pack(out);
            run[0].pack(out);
        }
    }

    /// As [`Pack::unpack`].
    pub fn unpack<T: Pack + Clone>(bytes: &mut &[u8]) -> Option<Vec<T>> {
        let length = usize::unpack(bytes)?;
        let mut items = Vec::with_capacity(length.min(bytes.len().saturating_mul(u8::MAX.into())));
        while items.len() < length {
            let (count, item) = <(u8, T)>::unpack(bytes)?;
            items.resize(items.len() + usize::from(count), item);
        }
        Some(items)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Debug, PartialEq)]
    enum Shape {
        Dot,
        Pair(u16, Option<char>),
        Nested { inner: Box<Shape> },
    }
    choice!(Shape { Dot, Pair(size, mark), Nested { inner } });

    #[derive(Debug, PartialEq)]
    struct Sheet {
        shapes: Vec<Shape>,
        cells: Vec<u32>,
        cache: Option<u8>,
    }
    record!(Sheet { shapes, cells in runs; cache });

    fn sheet(cache: Option<u8>) -> Sheet {
        let inner = Box::new(Shape::Pair(300, Some('é')));
        let cells = [vec![7; 600], vec![1, 2, 2]].concat();
        Sheet { shapes: vec![Shape::Dot, Shape::Nested { inner }], cells, cache }
    }

    fn image() -> Vec<u8> {
        let mut out = Vec::new();
        sheet(Some(1)).pack(&mut out);
        out
    }

    #[test]
    fn a_value_comes_back_without_its_caches() {
        assert_eq!(Sheet::unpack(&mut &image()[..]), Some(sheet(None)));
    }

    #[test]
    fn an_image_that_is_cut_short_is_refused() {
        let image = image();
        assert!((0..image.len()).all(|end| Sheet::unpack(&mut &image[..end]).is_none()));
    }
}
