//! How a file names its libraries and other files.

use std::fmt;

use ir::Symbol;

/// The parts of a library's name. A number is its decimal text, and an R6RS version is left out.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LibraryName(pub Vec<Symbol>);

impl LibraryName {
    /// The library that a symbol such as `util.match` or `srfi-1` stands for.
    pub fn of_symbol(symbol: &str) -> LibraryName {
        let parts: Vec<_> = match symbol.strip_prefix("srfi-") {
            Some(number) if number.parse::<u32>().is_ok() => vec!["srfi", number],
            _ => symbol.split('.').collect(),
        };
        LibraryName(parts.into_iter().map(Symbol::new).collect())
    }
}

impl fmt::Display for LibraryName {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let parts: Vec<_> = self.0.iter().map(|part| part.as_str()).collect();
        write!(out, "({})", parts.join(" "))
    }
}

/// The form that names a file by its path.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Inclusion {
    /// `include` and its kin: relative to the including file, or else to a library directory.
    Include,
    /// `load`: relative to the loading file. The extension may be left out.
    Load,
    /// Guile's `include-from-path`: relative to a library directory. The extension may be left out.
    FromPath,
    /// Guile's `load-from-path`, which finds its file in the same way.
    LoadFromPath,
}

impl Inclusion {
    /// Whether the file is run as a whole, and is not a part of the one that names it.
    pub fn is_load(self) -> bool {
        matches!(self, Inclusion::Load | Inclusion::LoadFromPath)
    }
}
