//! Why a free name of a module may mean something else on the user's system than it does to us.

use std::ops::Range;

use ir::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};

use super::imports::ImportSet;
use crate::index::BindingId;

#[derive(Default)]
pub(crate) struct Doubts {
    /// The names that text which we do not expand may define.
    pub names: FxHashSet<Symbol>,
    /// Imports of built-in libraries that the module may have besides its own, or in their place.
    pub rivals: Vec<ImportSet>,
    /// The imports, by number, for which another system has other source.
    pub replaceable: Vec<Range<usize>>,
    /// The imports that come after some code, by number, each with its position.
    pub late: Vec<(usize, u32)>,
    /// Whether its scope stands for several modules.
    pub mixes_modules: bool,
    /// The bindings that lookups found to be in doubt, each up to the last position at which it is.
    pub bindings: FxHashMap<BindingId, u32>,
}
