//! The data files of the SRFIs.

pub(super) const TABLES: &[&str] = &[
    include_str!("../../table/srfi.txt"),
    include_str!("../../table/sequences.txt"),
];

pub(super) const PRELUDE: &[&str] = &[
    include_str!("../../prelude/lists.scm"),
    include_str!("../../prelude/sequences.scm"),
    include_str!("../../prelude/streams.scm"),
    include_str!("../../prelude/tables.scm"),
];
