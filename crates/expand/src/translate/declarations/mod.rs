//! The forms that tie a module to others: libraries, imports, exports, inclusions and
//! `cond-expand`.

mod alternatives;
mod chicken;
mod computed;
mod export;
mod features;
mod gambit;
mod gauche;
mod guile;
mod import;
mod include;
mod library;
mod loading;
mod local;

pub(super) use features::Choice;
