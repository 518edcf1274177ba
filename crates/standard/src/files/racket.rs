//! The data files of Racket.

use super::System;

pub(super) const SYSTEM: System = System {
    prefix: "racket",
    families: &[
        "racket",
        "rackunit",
        "eopl",
        "mzscheme",
        "mzlib",
        "compatibility",
    ],
    // A row belongs to the library above it, so the libraries come last and export rows by key.
    tables: &[
        include_str!("../../table/racket/syntax.txt"),
        include_str!("../../table/racket/marks.txt"),
        include_str!("../../table/racket/libraries.txt"),
    ],
    prelude: &[
        include_str!("../../prelude/racket/marks.scm"),
        include_str!("../../prelude/racket/syntax.scm"),
    ],
};
