//! The data files of what single systems add to the standards.

pub(super) const TABLES: &[&str] = &[
    include_str!("../../table/common.txt"),
    include_str!("../../table/guile.txt"),
    include_str!("../../table/guile-names.txt"),
    include_str!("../../table/chez.txt"),
    include_str!("../../table/chez-extensions.txt"),
    include_str!("../../table/chez-names.txt"),
    include_str!("../../table/default.txt"),
];

pub(super) const PRELUDE: &[&str] = &[
    include_str!("../../prelude/common.scm"),
    include_str!("../../prelude/guile.scm"),
    include_str!("../../prelude/chez.scm"),
    include_str!("../../prelude/chez-macros.scm"),
];

/// A system whose files are read only when a program uses it.
pub(crate) struct System {
    /// What stands before the colon in all of its keys.
    pub prefix: &'static str,
    /// The first words of its libraries' names.
    pub families: &'static [&'static str],
    pub tables: &'static [&'static str],
    pub prelude: &'static [&'static str],
}

pub(crate) const ON_DEMAND: &[System] = &[
    System {
        prefix: "mit",
        families: &["%mit", "%mit-names", "mit"],
        tables: &[
            include_str!("../../table/mit-names.txt"),
            include_str!("../../table/mit.txt"),
        ],
        prelude: &[include_str!("../../prelude/mit.scm")],
    },
    System {
        prefix: "chicken",
        families: &["%chicken", "%chicken-scheme", "%chicken-test", "chicken"],
        tables: &[include_str!("../../table/chicken.txt")],
        prelude: &[include_str!("../../prelude/chicken.scm")],
    },
    System {
        prefix: "gambit",
        families: &["%gambit", "%gambit-names", "gambit"],
        tables: &[
            include_str!("../../table/gambit-names.txt"),
            include_str!("../../table/gambit.txt"),
        ],
        prelude: &[include_str!("../../prelude/gambit.scm")],
    },
    System {
        prefix: "gauche",
        families: &[
            "%gauche",
            "%gauche-names",
            "%gauche-macros",
            "gauche",
            "binary",
            "data",
            "file",
            "text",
            "util",
        ],
        tables: &[
            include_str!("../../table/gauche-names.txt"),
            include_str!("../../table/gauche.txt"),
        ],
        prelude: &[include_str!("../../prelude/gauche.scm")],
    },
    super::racket::SYSTEM,
];
