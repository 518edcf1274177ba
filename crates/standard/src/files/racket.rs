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
        "syntax",
    ],
    // A row belongs to the library above it, so the libraries come last and export rows by key.
    tables: &[
        include_str!("../../table/racket/control.txt"),
        include_str!("../../table/racket/eopl.txt"),
        include_str!("../../table/racket/lists.txt"),
        include_str!("../../table/racket/loops.txt"),
        include_str!("../../table/racket/macros.txt"),
        include_str!("../../table/racket/marks.txt"),
        include_str!("../../table/racket/rackunit.txt"),
        include_str!("../../table/racket/syntax.txt"),
        include_str!("../../table/racket/tables.txt"),
        include_str!("../../table/racket/text.txt"),
        include_str!("../../table/racket/libraries.txt"),
        include_str!("../../table/racket/parse.txt"),
    ],
    prelude: &[
        include_str!("../../prelude/racket/control.scm"),
        include_str!("../../prelude/racket/eopl.scm"),
        include_str!("../../prelude/racket/lists.scm"),
        include_str!("../../prelude/racket/loops.scm"),
        include_str!("../../prelude/racket/macros.scm"),
        include_str!("../../prelude/racket/marks.scm"),
        include_str!("../../prelude/racket/matchers.scm"),
        include_str!("../../prelude/racket/parse.scm"),
        include_str!("../../prelude/racket/rackunit.scm"),
        include_str!("../../prelude/racket/syntax.scm"),
        include_str!("../../prelude/racket/tables.scm"),
        include_str!("../../prelude/racket/text.scm"),
    ],
};
