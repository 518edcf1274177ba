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
