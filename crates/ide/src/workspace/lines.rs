//! Byte offsets as lines and columns. LF, CRLF and CR all end a line.

use std::ops::Range;

/// What a column counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Utf8,
    Utf16,
    Character,
}

impl Unit {
    pub fn width(self, character: char) -> u32 {
        match self {
            Unit::Utf8 => character.len_utf8() as u32,
            Unit::Utf16 => character.len_utf16() as u32,
            Unit::Character => 1,
        }
    }
}

/// Both count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LineColumn {
    pub line: u32,
    pub column: u32,
}

#[derive(Debug)]
pub(super) struct LineTable {
    starts: Vec<u32>,
    /// Running totals, so that a column costs the same however long its line is.
    wide: Vec<WideCharacter>,
}

/// A character outside ASCII, with the bytes that it and those before it take beyond their widths.
#[derive(Clone, Copy, Debug, Default)]
struct WideCharacter {
    offset: u32,
    beyond_utf16: u32,
    beyond_characters: u32,
}

impl LineTable {
    pub(super) fn new(text: &str) -> LineTable {
        let bytes = text.as_bytes();
        // CRLF is one ending, which is counted at its LF.
        let ends = memchr::memchr2_iter(b'\n', b'\r', bytes)
            .filter(|&at| !bytes[at..].starts_with(b"\r\n"));
        let starts = std::iter::once(0)
            .chain(ends.map(|at| at as u32 + 1))
            .collect();
        let mut wide = Vec::new();
        if !text.is_ascii() {
            let mut total = WideCharacter::default();
            for (offset, character) in text
                .char_indices()
                .filter(|(_, character)| !character.is_ascii())
            {
                total.offset = offset as u32;
                total.beyond_utf16 += (character.len_utf8() - character.len_utf16()) as u32;
                total.beyond_characters += character.len_utf8() as u32 - 1;
                wide.push(total);
            }
        }
        LineTable { starts, wide }
    }

    fn line(&self, offset: u32) -> usize {
        // The first line starts at 0, so at least one start is counted.
        self.starts.partition_point(|&start| start <= offset) - 1
    }
}

#[derive(Clone, Copy)]
pub struct Lines<'a> {
    pub(super) text: &'a str,
    pub(super) table: &'a LineTable,
}

impl Lines<'_> {
    /// The line that has this offset, from 0.
    pub(crate) fn line(self, offset: u32) -> usize {
        self.table.line(offset)
    }

    /// The bytes of a line, without its ending. A line past the last is empty, at the end of the
    /// text.
    pub fn range(self, line: u32) -> Range<usize> {
        let start_of = |line: usize| {
            self.table
                .starts
                .get(line)
                .map_or(self.text.len(), |&at| at as usize)
        };
        let start = start_of(line as usize);
        start
            ..start
                + self.text[start..start_of(line as usize + 1)]
                    .trim_end_matches(['\n', '\r'])
                    .len()
    }

    pub fn position(self, offset: u32, unit: Unit) -> LineColumn {
        let offset = offset.min(self.text.len() as u32);
        let line = self.table.line(offset);
        let column = self
            .units_before(offset, unit)
            .saturating_sub(self.units_before(self.table.starts[line], unit));
        LineColumn {
            line: line as u32,
            column,
        }
    }

    /// A column past the end of its line is that end, and one inside a character is its start.
    pub fn offset(self, position: LineColumn, unit: Unit) -> u32 {
        let line = self.range(position.line);
        let mut column = 0;
        let found = self.text[line.clone()]
            .char_indices()
            .find(|&(_, character)| {
                // The first character to end past the column is the one that has it.
                column += unit.width(character);
                column > position.column
            });
        found.map_or(line.end, |(within, _)| line.start + within) as u32
    }

    fn units_before(self, offset: u32, unit: Unit) -> u32 {
        let wide = &self.table.wide;
        let before = wide[..wide.partition_point(|character| character.offset < offset)].last();
        let total = before.copied().unwrap_or_default();
        offset.saturating_sub(match unit {
            Unit::Utf8 => 0,
            Unit::Utf16 => total.beyond_utf16,
            Unit::Character => total.beyond_characters,
        })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn at(line: u32, column: u32) -> LineColumn {
        LineColumn { line, column }
    }

    #[test]
    fn every_line_ending_and_unit() {
        let text = "a\rb\r\nλ😀x\n";
        let lines = Lines {
            text,
            table: &LineTable::new(text),
        };
        let offset = text.find('x').unwrap() as u32;
        assert_eq!(lines.position(offset, Unit::Utf8), at(2, 6));
        assert_eq!(lines.position(offset, Unit::Utf16), at(2, 3));
        assert_eq!(lines.position(offset, Unit::Character), at(2, 2));
        assert_eq!(lines.offset(at(1, 99), Unit::Utf16), 3);
        assert_eq!(lines.offset(at(2, 2), Unit::Utf16), 7);
        assert_eq!(
            lines.offset(at(u32::MAX, u32::MAX), Unit::Utf16),
            text.len() as u32
        );
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            ..ProptestConfig::default()
        })]

        #[test]
        fn positions_lead_back_to_their_offsets(text in "[aλ€😀\r\n]{0,20}") {
            let lines = Lines { text: &text, table: &LineTable::new(&text) };
            let splits_crlf = |at: usize| text[..at].ends_with('\r') && text[at..].starts_with('\n');
            for (offset, _) in text.char_indices().filter(|&(offset, _)| !splits_crlf(offset)) {
                for unit in [Unit::Utf8, Unit::Utf16, Unit::Character] {
                    let position = lines.position(offset as u32, unit);
                    prop_assert_eq!(lines.offset(position, unit), offset as u32);
                }
            }
        }
    }
}
