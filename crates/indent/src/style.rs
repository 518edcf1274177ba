//! What a project may choose about indentation.

use crate::Rules;

/// What indentation is made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Blanks {
    /// Spaces, but a line that is in its column already keeps any tabs.
    AsFound,
    Spaces,
    /// As many tabs as fit, and then spaces.
    Tabs,
}

#[derive(Clone, Debug)]
pub struct Style {
    pub blanks: Blanks,
    /// Whether blanks at the end of a line are removed.
    pub trims_lines: bool,
    pub(crate) body_width: usize,
    pub(crate) tab_width: usize,
    /// These outrank all others.
    pub(crate) rules: Rules,
}

/// A wider step is a mistake, and would multiply the size of a file.
const WIDTHS: std::ops::RangeInclusive<usize> = 1..=16;

impl Default for Style {
    fn default() -> Style {
        Style {
            blanks: Blanks::AsFound,
            trims_lines: true,
            body_width: 2,
            tab_width: 8,
            rules: Rules::default(),
        }
    }
}

impl Style {
    /// How far a body is from its form's bracket.
    pub fn set_body_width(&mut self, width: usize) {
        if WIDTHS.contains(&width) {
            self.body_width = width;
        }
    }

    pub fn set_tab_width(&mut self, width: usize) {
        if WIDTHS.contains(&width) {
            self.tab_width = width;
        }
    }

    pub(crate) fn indentation(&self, column: usize) -> String {
        let tabs = match self.blanks {
            Blanks::Tabs => column / self.tab_width,
            Blanks::AsFound | Blanks::Spaces => 0,
        };
        "\t".repeat(tabs) + &" ".repeat(column - tabs * self.tab_width)
    }
}
