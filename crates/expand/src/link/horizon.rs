//! How much imported code joins a program: the nearest first, up to a number of expressions.
//!
//! Beyond that horizon a procedure keeps its name, place and parameters, and its body is unknown
//! code. Any other value is unknown. `callers` allows for what the missing code may do to the rest.

use ir::{Cause, Clause, Expr, ExprId, Lambda, Origin, Symbol, Unknown, VarId};
use rustc_hash::FxHashSet;

use super::{Linker, Wanted};
use crate::body::Body;
use crate::ids::{GlobalId, ItemId, ModuleId, Provider};
use crate::source::Cancelled;
use crate::store::{Item, Store, Task};

/// The imported expressions that join a program which has unknown callers.
const NEAR: usize = 8_000;
/// The same for a first look at one form of a script, after which the whole may still be needed.
const CLOSE: usize = 1_500;

/// The same where all the imports together are small, so that little lies beyond.
const MIDDLE: usize = 24_000;
const MAX_SMALL_BYTES: usize = 300_000;
/// The same for a closed program, which gains most from having all its code.
const FAR: usize = 60_000;
/// The same for data that takes many lines to define. Such a value seldom decides what is called,
/// and one leads to the next: in a library of packages, each names those that it depends on.
const NEAR_FOR_LARGE_DATA: usize = 1_000;
const LARGE_DATA_BYTES: u32 = 600;
/// The most imported text of a program that is taken whole.
const MAX_CLOSED_BYTES: usize = 1_500_000;

#[derive(Clone, Copy)]
struct Limits {
    /// The size that the program may grow to.
    all: usize,
    /// How many more expressions of large data may join it.
    large_data: usize,
}

/// Whether all the imported code that can run is in a program.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Horizon {
    AllInSight,
    SomeBeyond,
}

impl Linker {
    /// Links the imports of a program that nothing else calls: all that they do as they are loaded.
    pub fn add_for_closed_program(&mut self, store: &mut Store) -> Result<Horizon, Cancelled> {
        let limits = Limits {
            all: self.size() + FAR,
            large_data: FAR,
        };
        let mut done = None;
        // An item may name a module that no declaration does, and then there is another round.
        loop {
            // With too much to take whole, the imports are treated as those of a library are.
            let Some(modules) = self.imported_modules(store, MAX_CLOSED_BYTES) else {
                return self.add_nearest(store);
            };
            if done.replace(modules.len()) == Some(modules.len()) {
                break;
            }
            for module in modules {
                self.enter(store, module);
                for item in store.modules[module].items.clone() {
                    if !runs_on_loading(store, item) {
                        continue;
                    }
                    if self.size() > limits.all {
                        self.add_wanted(store, limits)?;
                        return Ok(Horizon::SomeBeyond);
                    }
                    self.add_item(store, item)?;
                }
            }
            self.add_wanted(store, limits)?;
        }
        Ok(if self.stand_ins.is_empty() {
            Horizon::AllInSight
        } else {
            Horizon::SomeBeyond
        })
    }

    /// Links the definitions that the roots lead to.
    pub fn add_nearest(&mut self, store: &mut Store) -> Result<Horizon, Cancelled> {
        let (all, large_data) = match self.imported_modules(store, MAX_SMALL_BYTES) {
            Some(_) => (MIDDLE, MIDDLE),
            None => (NEAR, NEAR_FOR_LARGE_DATA),
        };
        let limits = Limits {
            all: self.size() + all,
            large_data,
        };
        self.add_wanted(store, limits)?;
        Ok(Horizon::SomeBeyond)
    }

    /// Links the first few of the definitions that the roots lead to.
    pub fn add_closest(&mut self, store: &mut Store) -> Result<Horizon, Cancelled> {
        let limits = Limits {
            all: self.size() + CLOSE,
            large_data: NEAR_FOR_LARGE_DATA,
        };
        self.add_wanted(store, limits)?;
        Ok(Horizon::SomeBeyond)
    }

    /// Links every item of every module that is named, for a program that is to run.
    pub fn add_everything(&mut self, store: &mut Store) -> Result<(), Cancelled> {
        let mut next = self.ordered;
        while next < self.parts.len() || !self.wanted.is_empty() {
            let imports = self.parts[next..]
                .iter()
                .flat_map(|part| &part.body.effects.imports);
            let imports: Vec<Provider> = imports.copied().collect();
            next = self.parts.len();
            for provider in imports {
                if let Some(module) = store
                    .module_of(provider)
                    .filter(|module| !self.has_module.contains(module))
                {
                    self.text += store.files[store.modules[module].file]
                        .source
                        .outline
                        .text
                        .len();
                    self.enter(store, module);
                    for item in store.modules[module].items.clone() {
                        self.add_item(store, item)?;
                    }
                }
            }
            for Wanted { global, .. } in std::mem::take(&mut self.wanted) {
                if store.modules[global].module == ModuleId::PRELUDE {
                    self.add_definitions(store, global)?;
                }
            }
        }
        Ok(())
    }

    fn size(&self) -> usize {
        self.image.program.exprs.len()
    }

    /// Every module that the parts import, directly or not. `None` if they have too much text.
    fn imported_modules(&self, store: &mut Store, mut bytes_left: usize) -> Option<Vec<ModuleId>> {
        let imports = self
            .parts
            .iter()
            .flat_map(|part| &part.body.effects.imports);
        let mut providers: Vec<Provider> = imports.copied().collect();
        let (mut found, mut next) = (Vec::new(), 0);
        let mut seen_files = FxHashSet::default();
        let mut seen: FxHashSet<_> = self.own.iter().copied().collect();
        while next < providers.len() {
            // A whole round is weighed before any of it is opened.
            for &provider in &providers[next..] {
                let file = match provider {
                    Provider::File(file) => file,
                    Provider::Module(module) => store.modules[module].file,
                    _ => continue,
                };
                if seen_files.insert(file) {
                    bytes_left =
                        bytes_left.checked_sub(store.files[file].source.outline.text.len())?;
                }
            }
            for position in std::mem::replace(&mut next, providers.len())..providers.len() {
                if let Some(module) = store
                    .module_of(providers[position])
                    .filter(|&module| seen.insert(module))
                {
                    found.push(module);
                    providers.extend(
                        store.modules[module]
                            .header
                            .iter()
                            .flat_map(|header| &header.effects.imports),
                    );
                }
            }
        }
        Some(found)
    }

    /// Gives each variable in use a definition: its own, as far as the limits allow.
    fn add_wanted(&mut self, store: &mut Store, mut limits: Limits) -> Result<(), Cancelled> {
        let mut with_effects = FxHashSet::default();
        let mut beyond = Vec::new();
        while !self.wanted.is_empty() {
            let mut round = std::mem::take(&mut self.wanted);
            // Called procedures tell the most, and data the least. The sort keeps the order of the
            // text.
            round.sort_by_key(|wanted| {
                (
                    !wanted.is_called,
                    !store.modules[wanted.global].is_procedure,
                )
            });
            for Wanted { global, .. } in round {
                if !self.is_settled.insert(global) {
                    continue;
                }
                self.settled.push(global);
                let (size, is_large) = (self.size(), is_large_data(store, global));
                let has_room = size < limits.all && (!is_large || limits.large_data > 0);
                if !has_room && !is_always_linked(store, global) {
                    beyond.push(global);
                    continue;
                }
                self.add_definitions(store, global)?;
                if is_large {
                    limits.large_data = limits.large_data.saturating_sub(self.size() - size);
                }
                // A module's top-level expressions may fill the tables that it defines.
                let module = store.modules[global].module;
                if !store.modules[global].is_procedure
                    && !self.own.contains(&module)
                    && with_effects.insert(module)
                {
                    self.add_effects(store, module, limits.all)?;
                }
            }
        }
        // Last, since an item that was linked for one variable may define another as well.
        beyond
            .into_iter()
            .try_for_each(|global| self.add_stand_in(store, global))
    }

    fn add_definitions(&mut self, store: &mut Store, global: GlobalId) -> Result<(), Cancelled> {
        let definitions = store.modules[global].definitions.clone();
        definitions
            .into_iter()
            .try_for_each(|item| self.add_item(store, item))
    }

    fn add_effects(
        &mut self,
        store: &mut Store,
        module: ModuleId,
        limit: usize,
    ) -> Result<(), Cancelled> {
        if module == ModuleId::PRELUDE {
            return Ok(());
        }
        for item in store.modules[module].items.clone() {
            let task = &store.modules[item].item.task;
            if !matches!(task, Task::Unread { .. }) && task.is_effect() && self.size() < limit {
                self.add_item(store, item)?;
            }
        }
        Ok(())
    }

    fn add_stand_in(&mut self, store: &mut Store, global: GlobalId) -> Result<(), Cancelled> {
        let definitions = store.modules[global].definitions.clone();
        if definitions.iter().all(|item| self.has_item.contains(item)) {
            return Ok(());
        }
        // With a second definition, the variable need not hold a procedure of this shape.
        let procedure = match definitions[..] {
            [item] if store.modules[global].is_procedure => {
                let body = self.body_of(store, item)?;
                self.procedure_like(store, &body, global)
            }
            _ => None,
        };
        let value = procedure.unwrap_or_else(|| self.unknown_value(store.modules[global].name));
        let variable = self.name(store, global);
        let definition = self
            .image
            .program
            .add(Expr::Define { variable, value }, Origin::STANDARD);
        self.stand_ins.push(definition);
        Ok(())
    }

    fn unknown_value(&mut self, name: Symbol) -> ExprId {
        let unknown = Unknown {
            cause: Cause::Variable(name),
            mentions: Box::default(),
            guess: None,
        };
        self.image.program.unknown(unknown, Origin::STANDARD)
    }

    /// A procedure that takes what the one in this body does, and hands it all to unknown code.
    fn procedure_like(&mut self, store: &Store, body: &Body, global: GlobalId) -> Option<ExprId> {
        let real = &body.program[body.program.procedure_in(body.variable(global)?)?];
        let (form, selection) = (
            self.places.place(store, real.form),
            self.places.place(store, real.selection),
        );
        let clauses = real
            .clauses
            .iter()
            .map(|clause| self.clause_like(store, body, clause, global));
        let lambda = Lambda {
            clauses: clauses.collect(),
            form,
            selection,
            ..*real
        };
        Some(self.image.program.lambda(lambda, Origin::generated(form)))
    }

    fn clause_like(
        &mut self,
        store: &Store,
        body: &Body,
        real: &Clause,
        global: GlobalId,
    ) -> Clause {
        let mut parts = vec![self.unknown_value(store.modules[global].name)];
        let (program, places) = (&mut self.image.program, &mut self.places);
        let copy = |&parameter: &VarId| {
            let parameter = &body.program[parameter];
            program.variable(
                parameter.name,
                parameter.binder.map(|span| places.place(store, span)),
            )
        };
        let parameters: Vec<_> = body.program[real.parameters].iter().map(copy).collect();
        parts.extend(
            parameters
                .iter()
                .map(|&parameter| program.add(Expr::Variable(parameter), Origin::STANDARD)),
        );
        let call = program.call(&parts, Origin::STANDARD);
        let formals = real.formals.map(|span| places.place(store, span));
        Clause {
            formals,
            rest: real.rest,
            ..program.clause(&parameters, call)
        }
    }
}

fn is_large_data(store: &Store, global: GlobalId) -> bool {
    let is_large = |&item: &ItemId| {
        let Item { task, context, .. } = &store.modules[item].item;
        matches!(task, Task::Unread { .. }) && context.site.end > LARGE_DATA_BYTES
    };
    !store.modules[global].is_procedure && store.modules[global].definitions.iter().any(is_large)
}

/// The prelude is finite, and a record type without a protocol leads to no other code.
fn is_always_linked(store: &Store, global: GlobalId) -> bool {
    let is_record = |&item: &ItemId| matches!(&store.modules[item].item.task, Task::Record(record) if record.protocol.is_none());
    let global = &store.modules[global];
    global.module == ModuleId::PRELUDE || global.definitions.iter().all(is_record)
}

/// Whether loading its module does more for the item than to make a procedure or a macro.
fn runs_on_loading(store: &Store, item: ItemId) -> bool {
    let task = &store.modules[item].item.task;
    let is_data = |variable: crate::ids::Var| {
        variable
            .global()
            .is_some_and(|global| !store.modules[global].is_procedure)
    };
    task.is_effect() || task.defines().into_iter().any(is_data)
}
