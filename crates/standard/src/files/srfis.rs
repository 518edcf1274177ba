//! The data files of the SRFIs.

pub(super) const TABLES: &[&str] = &[
    include_str!("../../table/srfi.txt"),
    include_str!("../../table/sequences.txt"),
    include_str!("../../table/srfi/characters.txt"),
    include_str!("../../table/srfi/collections.txt"),
    include_str!("../../table/srfi/generators.txt"),
    include_str!("../../table/srfi/marks.txt"),
    include_str!("../../table/srfi/numbers.txt"),
    include_str!("../../table/srfi/sorting.txt"),
    include_str!("../../table/srfi/syntax.txt"),
    include_str!("../../table/srfi/system.txt"),
];

pub(super) const PRELUDE: &[&str] = &[
    include_str!("../../prelude/lists.scm"),
    include_str!("../../prelude/sequences.scm"),
    include_str!("../../prelude/streams.scm"),
    include_str!("../../prelude/tables.scm"),
    include_str!("../../prelude/srfi/characters.scm"),
    include_str!("../../prelude/srfi/collections.scm"),
    include_str!("../../prelude/srfi/generators.scm"),
    include_str!("../../prelude/srfi/marks.scm"),
    include_str!("../../prelude/srfi/numbers.scm"),
    include_str!("../../prelude/srfi/sorting.scm"),
    include_str!("../../prelude/srfi/syntax.scm"),
    include_str!("../../prelude/srfi/system.scm"),
];
