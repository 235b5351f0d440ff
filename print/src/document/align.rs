//! Aligns the cells of neighbouring lines in columns.

use super::{Printed, is_line_end, width};

/// A place before a space, where more may be put.
pub(super) struct Cell {
    pub(super) offset: usize,
    pub(super) is_comment: bool,
}

/// A line that has cells.
struct Row {
    start: usize,
    indent: usize,
    /// Whether the row before it is the line above, and is indented alike.
    goes_on: bool,
    cells: std::ops::Range<usize>,
}

pub(super) fn align(printed: Printed, cells: &[Cell]) -> Printed {
    if cells.is_empty() {
        return printed;
    }
    let (rows, mut pads) = (rows(&printed.text, cells), vec![0; cells.len()]);
    let code = |row: &Row| row.cells.clone().filter(|&at| !cells[at].is_comment);
    let columns = rows.iter().map(|row| code(row).count()).max().unwrap_or(0);
    // A comment takes the next column of its line, and then all are aligned with one another too.
    for column in 0..=columns {
        let cell = |row: &Row| match column < columns {
            true => row.cells.clone().nth(column),
            false => row.cells.clone().find(|&at| cells[at].is_comment),
        };
        for block in
            rows.chunk_by(|above, row| row.goes_on && cell(above).is_some() == cell(row).is_some())
        {
            let place = |row: &Row| {
                let at = cell(row)?;
                let padding: usize = pads[row.cells.start..=at].iter().sum();
                Some((at, width(&printed.text[row.start..cells[at].offset]) + padding))
            };
            let places: Vec<_> = block.iter().filter_map(place).collect();
            let widest = places.iter().map(|it| it.1).max().unwrap_or(0);
            places.into_iter().for_each(|(at, own)| pads[at] += widest - own);
        }
    }
    let (mut text, mut copied) = (String::with_capacity(printed.text.len()), 0);
    let (mut copies, mut moved) = (printed.copies, 0);
    let last = Cell { offset: printed.text.len(), is_comment: false };
    for (cell, pad) in cells.iter().zip(pads).chain([(&last, 0)]) {
        while let Some((_, start)) =
            copies.get_mut(moved).filter(|it| (it.1 as usize) < cell.offset)
        {
            *start += (text.len() - copied) as u32;
            moved += 1;
        }
        text += &printed.text[std::mem::replace(&mut copied, cell.offset)..cell.offset];
        text.extend(std::iter::repeat_n(' ', pad));
    }
    Printed { text, copies }
}

fn rows(text: &str, cells: &[Cell]) -> Vec<Row> {
    let (mut rows, mut read) = (Vec::<Row>::new(), 0);
    for (at, cell) in cells.iter().enumerate() {
        let passed = &text[read..cell.offset];
        match (passed.bytes().rposition(is_line_end), rows.last_mut()) {
            (None, Some(row)) => row.cells.end += 1,
            (end, above) => {
                let start = end.map_or(0, |end| read + end + 1);
                let indent =
                    text[start..].bytes().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
                let lines = passed.matches('\n').count().max(passed.matches('\r').count());
                let goes_on = lines == 1 && above.is_some_and(|above| above.indent == indent);
                rows.push(Row { start, indent, goes_on, cells: at..at + 1 });
            }
        }
        read = cell.offset;
    }
    rows
}
