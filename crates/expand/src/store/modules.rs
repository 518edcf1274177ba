//! Top levels, those of files and those of libraries, with their variables and their items.

use std::ops::{Index, IndexMut};
use std::sync::Arc;

use ir::{Arena, FileId, Id, Span, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use standard::Primitive;

use super::context::Context;
use super::doubts::Doubts;
use super::imports::{Ambient, ImportSet};
use super::items::{Item, RecordInfo, Task};
use crate::body::Body;
use crate::form::{Form, Name};
use crate::ids::{GlobalId, ItemId, MacroId, ModuleId, Provider, ScopeId, Var};
use crate::index::BindingId;
use crate::naming::LibraryName;
use crate::profile::{Dialect, Ways};
use crate::scope::Scopes;

pub(crate) struct Module {
    pub name: Option<LibraryName>,
    /// The file whose scanning made it.
    pub file: FileId,
    /// The form that declares it; `None` for the top level of a file.
    pub extent: Option<Span>,
    pub dialect: Dialect,
    pub scope: ScopeId,
    pub progress: Progress,
    /// Counts its definitions and expressions.
    pub position: u32,

    pub imports: Vec<ImportSet>,
    /// What names mean that no import provides.
    pub ambient: Option<Ambient>,
    /// What the free names that were looked up so far mean.
    pub free: FxHashMap<Name, BindingId>,
    /// The same for a lookup that goes by outlines alone.
    pub outlined: FxHashMap<Name, BindingId>,
    pub doubts: Doubts,
    /// The names that its import clauses list.
    pub listed: Vec<Listed>,
    /// The names that its `rename` clauses introduce.
    pub new_names: FxHashSet<Symbol>,
    pub exports: Vec<Export>,
    pub exports_by_name: FxHashMap<Symbol, usize>,
    pub exports_everything: bool,
    /// The names that are left out of everything, and of what it passes on.
    pub withheld: Vec<Symbol>,
    /// A module with no text, whose imports this one gives to its importers.
    pub passed_on: Option<ModuleId>,
    /// The library of which it is only another name.
    pub alias: Option<Provider>,
    /// A library that it imports, perhaps through others, and that was then still being scanned.
    pub cycle: Option<LibraryName>,

    /// Whether names may be bound in it by something that we cannot see.
    pub binds_unseen_names: bool,
    /// Whether it has text that we cannot see, which can do anything with its variables.
    pub has_unseen_text: bool,
    pub has_native_code: bool,
    /// Whether it promises that no other file assigns its variables.
    pub is_block: bool,

    /// In the order in which they run.
    pub items: Vec<ItemId>,
    pub variables: Vec<GlobalId>,
    /// What scanning it found out, and had to report.
    pub header: Option<Arc<Body>>,
    /// The identifiers in the templates that scanning came across.
    pub template_names: Vec<(Form, ScopeId)>,
    /// The top-level variables that macros introduced, which many systems let plain names refer to.
    pub introduced: FxHashMap<Symbol, BindingId>,
    /// All such variables, of which several may have one spelling.
    pub introduced_variables: Vec<GlobalId>,
    /// When the program is run, the variables for names that `eval` may yet define.
    pub awaited: FxHashMap<Symbol, GlobalId>,
    /// The imported macros that another clause of a `cond-expand` defines differently.
    pub disputed: Vec<MacroId>,
    /// The macros that seemed endless here, and are not tried again.
    pub stopped: Vec<MacroId>,
    /// What its items may assign, but for the plain definitions.
    pub targets: Option<Arc<[Target]>>,
    /// What its plain definitions may do to each variable that was asked about.
    pub plain_targets: FxHashMap<GlobalId, Vec<Target>>,
    /// Whether what a macro made may depend on the text inside its plain definitions.
    pub has_read_definitions: bool,
    /// How many of its items were searched for the variables that they disturb.
    pub searched_items: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Progress {
    Scanning,
    Scanned,
}

#[derive(Clone, Copy)]
pub(crate) struct Export {
    /// The name inside the module, and the one that importers see.
    pub internal: Name,
    pub external: Symbol,
    pub scope: ScopeId,
    /// The same two as an export clause has them, if it does.
    pub clause: Option<(Form, Form)>,
}

/// A name that an import clause lists, with the set that it is taken from and the name that it
/// gets.
#[derive(Clone)]
pub(crate) struct Listed {
    pub set: ImportSet,
    pub old: Form,
    pub new: Form,
    /// Whether it is a mistake if the set lacks the name.
    pub is_checked: bool,
}

/// A top-level variable that some text may assign.
#[derive(Clone, Copy)]
pub(crate) struct Target {
    pub global: GlobalId,
    /// Whether it is by `set!` or `fluid-let`, and not just handed to a macro.
    pub is_sure: bool,
}

/// A top-level variable.
pub(crate) struct Global {
    pub name: Symbol,
    pub binder: Option<Span>,
    pub module: ModuleId,
    pub binding: Option<BindingId>,
    pub definitions: SmallVec<[ItemId; 1]>,
    /// Whether it has one definition, which plainly makes a procedure.
    pub is_procedure: bool,
    pub is_generic: bool,
    /// Whether the user's system may take it and some other variable for one. It can then change
    /// between any two steps.
    pub is_conflated: bool,
    /// Whether a top-level expression of its script can reach it.
    pub is_disturbed: bool,
    pub record: Option<Box<RecordInfo>>,
}

/// An item of a module.
pub(crate) struct Slot {
    pub item: Item,
    /// Whether its top-level form gave other items too.
    pub shares_text: bool,
    /// Whether a transformer has had its code.
    pub is_helper: bool,
    body: Option<Arc<Body>>,
}

pub(crate) struct Modules {
    all: Arena<ModuleId, Module>,
    globals: Arena<GlobalId, Global>,
    items: Arena<ItemId, Slot>,
    pub standard_bindings: FxHashMap<Primitive, BindingId>,
    /// The variables that hold the prelude's values, and those that stand for assigned standard
    /// names.
    provided: FxHashMap<Primitive, GlobalId>,
    assignable: FxHashMap<Primitive, GlobalId>,
    levels: u32,
    body_bytes: usize,
}

macro_rules! indexed_by {
    ($($id:ty => $table:ident: $output:ty,)*) => {$(
        impl Index<$id> for Modules {
            type Output = $output;

            #[inline]
            fn index(&self, id: $id) -> &$output {
                &self.$table[id]
            }
        }

        impl IndexMut<$id> for Modules {
            fn index_mut(&mut self, id: $id) -> &mut $output {
                &mut self.$table[id]
            }
        }
    )*};
}

indexed_by! {
    ModuleId => all: Module,
    GlobalId => globals: Global,
    ItemId => items: Slot,
}

impl Module {
    /// Whether some of its names come from a default environment, which the user's system need not
    /// match.
    pub fn is_presuming(&self) -> bool {
        self.ambient.is_some()
    }

    /// To be called when what its free names mean may have changed.
    pub fn forget_lookups(&mut self) {
        self.free.clear();
        self.outlined.clear();
    }

    pub fn next_position(&mut self) -> u32 {
        self.position += 1;
        self.position
    }
}

impl Slot {
    pub fn body(&self) -> Option<&Arc<Body>> {
        self.body.as_ref()
    }
}

impl Modules {
    pub fn new(scopes: &mut Scopes) -> Modules {
        let mut modules = Modules {
            all: Arena::default(),
            globals: Arena::default(),
            items: Arena::default(),
            standard_bindings: FxHashMap::default(),
            provided: FxHashMap::default(),
            assignable: FxHashMap::default(),
            levels: 0,
            body_bytes: 0,
        };
        let prelude = modules.add(scopes, FileId::STANDARD, Dialect::R7rs, Ambient::Prelude);
        modules[prelude].progress = Progress::Scanned;
        modules
    }

    pub fn add(
        &mut self,
        scopes: &mut Scopes,
        file: FileId,
        dialect: Dialect,
        ambient: Ambient,
    ) -> ModuleId {
        let module = self.add_one(scopes, file, dialect, ambient);
        if dialect.has(Ways::FILE_IS_MODULE) {
            // Its transformers are taken to see the whole default language.
            let twin = self.add_one(scopes, file, dialect, Ambient::of(dialect));
            scopes.pair_phases(self[module].scope, self[twin].scope);
        }
        module
    }

    fn add_one(
        &mut self,
        scopes: &mut Scopes,
        file: FileId,
        dialect: Dialect,
        ambient: Ambient,
    ) -> ModuleId {
        let scope = scopes.top_level(ModuleId::new(self.all.len()));
        self.all.push(Module {
            name: None,
            file,
            extent: None,
            dialect,
            scope,
            progress: Progress::Scanning,
            position: 0,
            imports: Vec::new(),
            ambient: Some(ambient),
            free: FxHashMap::default(),
            outlined: FxHashMap::default(),
            doubts: Doubts::default(),
            listed: Vec::new(),
            new_names: FxHashSet::default(),
            exports: Vec::new(),
            exports_by_name: FxHashMap::default(),
            exports_everything: false,
            withheld: Vec::new(),
            passed_on: None,
            alias: None,
            cycle: None,
            searched_items: 0,
            binds_unseen_names: false,
            has_unseen_text: false,
            has_native_code: false,
            is_block: false,
            items: Vec::new(),
            variables: Vec::new(),
            header: None,
            template_names: Vec::new(),
            introduced: FxHashMap::default(),
            introduced_variables: Vec::new(),
            awaited: FxHashMap::default(),
            disputed: Vec::new(),
            stopped: Vec::new(),
            targets: None,
            plain_targets: FxHashMap::default(),
            has_read_definitions: false,
        })
    }

    /// The modules that the scanning of a file made, given the first, which is its top level.
    pub fn of_file(&self, top: ModuleId) -> Vec<ModuleId> {
        let later = self.all.ids().skip(top.index());
        let is_scanned_here = |&module: &ModuleId| {
            self[module].file == self[top].file && self[module].header.is_some()
        };
        later.filter(is_scanned_here).collect()
    }

    pub fn ids(&self) -> impl Iterator<Item = ModuleId> + use<> {
        (0..self.all.len()).map(ModuleId::new)
    }

    /// Frees what a discarded module holds. Its id is not used again.
    pub fn empty(&mut self, module: ModuleId) {
        for item in std::mem::take(&mut self[module].items) {
            self.set_body(item, None);
        }
        let module = &mut self[module];
        (module.header, module.free, module.outlined) = Default::default();
        (module.exports, module.exports_by_name) = Default::default();
    }

    pub fn add_global(&mut self, module: ModuleId, name: Symbol, binder: Option<Span>) -> GlobalId {
        self.globals.push(Global {
            name,
            binder,
            module,
            binding: None,
            definitions: SmallVec::new(),
            is_procedure: false,
            is_generic: false,
            is_conflated: false,
            is_disturbed: false,
            record: None,
        })
    }

    /// Adds an item to its module, and to the variables that it defines.
    pub fn add_item(&mut self, item: Item) -> ItemId {
        let mut defined = item.task.defines();
        match &item.task {
            Task::Record(record) => defined.extend(record.hidden_variables()),
            // It may give them other values, so no program may have the one without the other.
            Task::Alternatives { defines, .. } => defined.extend(defines),
            _ => {}
        }
        let module = item.context.module;
        let id = self.items.push(Slot {
            item,
            shares_text: false,
            is_helper: false,
            body: None,
        });
        self[module].items.push(id);
        for global in defined.into_iter().filter_map(Var::global) {
            self[global].definitions.push(id);
        }
        id
    }

    /// Takes back the latest items of a module.
    pub fn retract_items(&mut self, module: ModuleId, count: usize) {
        let kept = self[module].items.len() - count;
        for item in self[module].items.split_off(kept) {
            for global in self[item]
                .item
                .task
                .defines()
                .into_iter()
                .filter_map(Var::global)
            {
                self[global]
                    .definitions
                    .retain(|definition| *definition != item);
            }
        }
    }

    pub fn set_body(&mut self, item: ItemId, body: Option<Arc<Body>>) {
        self.body_bytes += body.as_deref().map_or(0, Body::bytes);
        let earlier = std::mem::replace(&mut self.items[item].body, body);
        self.body_bytes -= earlier.as_deref().map_or(0, Body::bytes);
    }

    /// The variable that holds a value which the prelude defines.
    pub fn provided(&mut self, row: Primitive) -> GlobalId {
        if let Some(&global) = self.provided.get(&row) {
            return global;
        }
        let global = self.standard_global(row, |global| Task::Prelude { row, global });
        self.provided.insert(row, global);
        global
    }

    /// The variable that stands for a standard name in a program which assigns that name.
    pub fn assignable(&mut self, row: Primitive) -> GlobalId {
        if let Some(&global) = self.assignable.get(&row) {
            return global;
        }
        let global = self.standard_global(row, |global| Task::Assignable { row, global });
        self.assignable.insert(row, global);
        global
    }

    fn standard_global(&mut self, row: Primitive, task: impl FnOnce(GlobalId) -> Task) -> GlobalId {
        let global = self.add_global(ModuleId::PRELUDE, Symbol::new(row.name()), None);
        self.add_item(Item {
            task: task(global),
            scope: self[ModuleId::PRELUDE].scope,
            context: Context::new(ModuleId::PRELUDE),
            written: None,
        });
        global
    }

    pub fn new_level(&mut self) -> u32 {
        self.levels = self.levels.wrapping_add(1);
        self.levels
    }

    /// The part of [`Modules::bytes`] that is in bodies.
    pub fn body_bytes(&self) -> usize {
        self.body_bytes
    }

    pub fn drop_bodies(&mut self) {
        self.items.ids().for_each(|item| self.set_body(item, None));
    }

    pub fn bytes(&self) -> usize {
        // Each variable also has a binding, and places in the tables of its module.
        self.body_bytes
            + self.items.len() * size_of::<Slot>()
            + self.globals.len() * 2 * size_of::<Global>()
    }
}
