//! The page counts in UTF-16 units, and the parser in bytes.

use serde_json::{Value, json};
use smalti_ast::Edit;
use smalti_lexer::{TextRange, TextSize};

pub struct Offsets {
    /// The end of each character outside ASCII, in bytes and in units, and its width in units.
    marks: Vec<(usize, usize, usize)>,
    length: usize,
}

impl Offsets {
    pub fn new(text: &str) -> Offsets {
        let (mut marks, mut excess) = (vec![(0, 0, 0)], 0);
        let wide = text.char_indices().filter(|(_, found)| !found.is_ascii());
        for (at, character) in wide {
            let end = at + character.len_utf8();
            excess += character.len_utf8() - character.len_utf16();
            marks.push((end, end - excess, character.len_utf16()));
        }
        Offsets { marks, length: text.len() }
    }

    pub fn units(&self, offset: TextSize) -> usize {
        let offset = usize::from(offset);
        let (bytes, units, _) = self.marks[self.marks.partition_point(|mark| mark.0 <= offset) - 1];
        units + offset - bytes
    }

    /// The offset that the page gave, moved back into the text and out of any character.
    pub fn read(&self, offset: &Value) -> TextSize {
        let wanted = offset.as_u64().unwrap_or(0).min(self.length as u64) as usize;
        let next = self.marks.partition_point(|mark| mark.1 <= wanted);
        let (bytes, units, _) = self.marks[next - 1];
        let wanted = self.marks.get(next).map_or(wanted, |(_, end, width)| wanted.min(end - width));
        TextSize::new((bytes + wanted - units).min(self.length) as u32)
    }

    /// `fields`, with the `start` and `end` of `range`.
    pub fn placed(&self, range: TextRange, mut fields: Value) -> Value {
        fields["start"] = self.units(range.start()).into();
        fields["end"] = self.units(range.end()).into();
        fields
    }

    pub fn edit(&self, edit: &Edit) -> Value {
        self.placed(edit.range, json!({ "text": edit.text }))
    }
}
