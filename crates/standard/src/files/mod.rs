//! The data files that are compiled in.

mod racket;
mod srfis;
mod systems;

pub(crate) use systems::{ON_DEMAND, System};

/// The most standard come first, which is the order in which documentation names libraries.
pub(crate) fn tables() -> impl Iterator<Item = &'static str> {
    let r7rs = [
        include_str!("../../table/internal.txt"),
        include_str!("../../table/r7rs.txt"),
    ];
    let r6rs = [include_str!("../../table/r6rs.txt")];
    r7rs.into_iter()
        .chain(srfis::TABLES.iter().copied())
        .chain(r6rs)
        .chain(systems::TABLES.iter().copied())
}

pub(crate) fn prelude() -> impl Iterator<Item = &'static str> {
    let reports = [
        include_str!("../../prelude/control.scm"),
        include_str!("../../prelude/r7rs.scm"),
        include_str!("../../prelude/r6rs.scm"),
    ];
    reports
        .into_iter()
        .chain(srfis::PRELUDE.iter().copied())
        .chain(systems::PRELUDE.iter().copied())
}
