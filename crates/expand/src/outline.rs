//! What a file declares and asks for, found without expanding it.

use syntax::Parse;

use crate::{Inclusion, LibraryName};

/// Every clause of a `cond-expand` counts, and what only a macro would produce does not.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Outline {
    pub libraries: Vec<LibraryName>,
    pub imports: Vec<LibraryName>,
    /// The files that it includes or loads.
    pub paths: Vec<(Inclusion, String)>,
}

pub fn outline(_parse: &Parse) -> Outline {
    Outline::default()
}
