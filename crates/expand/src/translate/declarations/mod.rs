//! The forms that tie a module to others: libraries, imports, exports, inclusions and
//! `cond-expand`.

mod computed;
mod export;
mod features;
mod guile;
mod import;
mod include;
mod library;
mod local;

pub(super) use features::Choice;
