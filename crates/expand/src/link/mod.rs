//! Bodies into one program: those of the roots, and as much as is wanted of what they import.

mod focus;
mod horizon;
mod index;
mod order;
mod places;
mod problems;
mod raising;
mod redefinition;
mod twins;
mod usage;
mod visible;

use std::sync::Arc;

use ir::{Appended, ExprId, FileId, Id, VarId};
use rustc_hash::FxHashSet;
use standard::Primitive;

use crate::body::{Body, Image, Use};
use crate::ids::{GlobalId, ItemId, ModuleId};
use crate::meter;
use crate::source::Cancelled;
use crate::store::Store;
use crate::translate::{Fuel, expand_item};

pub use focus::Focus;
pub(crate) use horizon::Horizon;
pub(crate) use index::make_index;
use places::Places;
pub use problems::Coverage;
use redefinition::Redefinition;

/// A program that is being put together.
#[derive(Default)]
pub(crate) struct Linker {
    pub image: Image,
    /// The modules that are in the program for their own sake.
    pub own: Vec<ModuleId>,
    /// Whether a focus left out some of their items.
    pub is_partial: bool,
    /// Every module with a part in the program, in the order in which they came.
    pub modules: Vec<ModuleId>,
    pub parts: Vec<Part>,
    /// The variables that the code uses, in the order in which they were given their definitions.
    pub settled: Vec<GlobalId>,
    /// The definitions that stand in for those beyond the horizon.
    pub stand_ins: Vec<ExprId>,
    /// The variables that stand for the standard names which the program assigns.
    pub assigned_standard: Vec<(Primitive, GlobalId)>,
    places: Places,
    has_module: FxHashSet<ModuleId>,
    has_item: FxHashSet<ItemId>,
    is_settled: FxHashSet<GlobalId>,
    /// The variables that the latest parts use.
    wanted: Vec<Wanted>,
    redefinitions: Vec<Redefinition>,
    /// How many of the parts have their place among the program's forms.
    ordered: usize,
    /// The size of the roots' text, and the work that has gone into the parts.
    text: usize,
    work: usize,
}

/// One body in the program.
pub(crate) struct Part {
    /// `None` for what scanning the module found.
    pub item: Option<ItemId>,
    pub module: ModuleId,
    pub body: Arc<Body>,
    pub moved: Appended,
}

#[derive(Clone, Copy)]
struct Wanted {
    global: GlobalId,
    is_called: bool,
}

impl Part {
    pub fn code(&self) -> Option<ExprId> {
        self.body.code.map(|code| self.moved.expr(code))
    }
}

impl Linker {
    /// Scans the roots, and links none of their items yet.
    pub fn new(store: &mut Store, roots: &[FileId]) -> Linker {
        let mut linker = Linker::default();
        for &root in roots {
            linker.number(store, root);
            linker.text += store.files[root].source.outline.text.len();
            let top = store.open(root);
            for module in store.modules.of_file(top) {
                // The same file may be given as a root twice.
                if !linker.own.contains(&module) {
                    linker.own.push(module);
                    linker.enter(store, module);
                }
            }
        }
        linker
    }

    /// The id that a file has in the program's spans.
    pub fn number(&mut self, store: &Store, file: FileId) -> FileId {
        self.places.number(store, file)
    }

    /// The files of the own modules, and those that they include or load.
    pub fn own_files(&self, store: &Store) -> Vec<FileId> {
        let homes = self.own.iter().map(|&module| store.modules[module].file);
        let included = self
            .own_parts()
            .flat_map(|part| &part.body.effects.included);
        let mut seen = FxHashSet::default();
        homes
            .chain(included.copied())
            .filter(|&file| seen.insert(file))
            .collect()
    }

    pub fn own_parts(&self) -> impl Iterator<Item = &Part> {
        self.parts
            .iter()
            .filter(|part| self.own.contains(&part.module))
    }

    /// `None` if nothing in the program names the variable.
    pub fn variable(&self, global: GlobalId) -> Option<VarId> {
        self.image.variables.get(&global).copied()
    }

    /// The value in the first definition of a variable that is in the program.
    pub fn definition(&self, global: GlobalId) -> Option<ExprId> {
        self.image.program[self.variable(global)?].definition
    }

    /// The program's variable for a top-level one, which is new if nothing has named it yet.
    fn name(&mut self, store: &Store, global: GlobalId) -> VarId {
        let Image { program, variables } = &mut self.image;
        *variables.entry(global).or_insert_with(|| {
            let binder = store.modules[global]
                .binder
                .map(|span| self.places.place(store, span));
            program.variable(store.modules[global].name, binder)
        })
    }

    fn enter(&mut self, store: &Store, module: ModuleId) {
        if self.has_module.insert(module) {
            self.modules.push(module);
            self.add_header(store, module);
        }
    }

    fn add_header(&mut self, store: &Store, module: ModuleId) {
        if let Some(header) = store.modules[module].header.clone() {
            self.add_part(store, None, module, header);
        }
    }

    fn add_part(&mut self, store: &Store, item: Option<ItemId>, module: ModuleId, body: Arc<Body>) {
        let moved = self.image.add(&body, |span| self.places.place(store, span));
        // Without code, the body is only the copy of a transformer that the index looks at.
        if body.code.is_some() {
            let want = |&Use {
                            global, is_called, ..
                        }: &Use| Wanted { global, is_called };
            self.wanted.extend(body.globals.iter().map(want));
        }
        self.parts.push(Part {
            item,
            module,
            body,
            moved,
        });
    }

    /// Does nothing if the item is in the program.
    fn add_item(&mut self, store: &mut Store, item: ItemId) -> Result<(), Cancelled> {
        if !self.has_item.insert(item) {
            return Ok(());
        }
        let body = self.body_of(store, item)?;
        self.add_body(store, item, body);
        Ok(())
    }

    /// None of the items may be in the program yet.
    fn add_items(&mut self, store: &mut Store, items: &[ItemId]) -> Result<(), Cancelled> {
        self.has_item.extend(items);
        let bodies = items.iter().map(|&item| self.body_of(store, item));
        let bodies: Vec<_> = bodies.collect::<Result<_, _>>()?;
        self.image
            .program
            .reserve_for(bodies.iter().map(|body| &body.program));
        for (&item, body) in items.iter().zip(bodies) {
            self.add_body(store, item, body);
        }
        Ok(())
    }

    fn add_body(&mut self, store: &mut Store, item: ItemId, body: Arc<Body>) {
        let module = store.modules[item].item.context.module;
        self.enter(store, module);
        self.add_part(store, Some(item), module, body);
        self.note_redefinitions(store, item);
    }

    /// A kept body is charged as if it were made now, so no limit depends on what was done before.
    fn body_of(&mut self, store: &mut Store, item: ItemId) -> Result<Arc<Body>, Cancelled> {
        // Such a body is unknown code only for want of budget here, so it is not kept.
        if self.work > meter::limit_for(self.text) {
            return expand_item(store.lend(), item, Fuel::Spent);
        }
        let body = match store.modules[item].body() {
            Some(body) => body.clone(),
            None if store.caller.is_cancelled() => return Err(Cancelled),
            None => {
                let body = expand_item(store.lend(), item, Fuel::Left)?;
                store.modules.set_body(item, Some(body.clone()));
                body
            }
        };
        self.work += body.work;
        Ok(body)
    }

    /// Links what another scan of the module has added to it, as `eval` does. Gives the code of
    /// those items, which is not put among the program's forms.
    pub fn add_scanned(
        &mut self,
        store: &mut Store,
        module: ModuleId,
        items: &[ItemId],
    ) -> Result<Vec<ExprId>, Cancelled> {
        // Each use of `eval` has the whole budget.
        self.work = 0;
        let first = self.parts.len();
        if self.has_module.contains(&module) {
            self.add_header(store, module);
        }
        self.enter(store, module);
        items
            .iter()
            .try_for_each(|&item| self.add_item(store, item))?;
        let own = self.parts[first..].iter().filter_map(Part::code).collect();
        self.add_everything(store)?;
        self.finish_but(store, items);
        Ok(own)
    }

    /// Gives the parts their order, once all are linked.
    pub fn finish(&mut self, store: &mut Store) {
        self.finish_but(store, &[]);
    }

    fn finish_but(&mut self, store: &mut Store, left_out: &[ItemId]) {
        self.redirect_standard_names(store);
        self.allow_for_folding(store);
        self.put_in_order(store, left_out);
        self.ordered = self.parts.len();
    }

    /// A standard name that any part assigns is a variable in all of them.
    fn redirect_standard_names(&mut self, store: &mut Store) {
        let parts = &self.parts[self.ordered..];
        for &row in parts
            .iter()
            .flat_map(|part| &part.body.effects.assigned_standard)
        {
            let pair = (row, store.modules.assignable(row));
            if !self.assigned_standard.contains(&pair) {
                self.assigned_standard.push(pair);
            }
        }
        let (Some(first), false) = (parts.first(), self.assigned_standard.is_empty()) else {
            return;
        };
        let mut replacements = Vec::new();
        for part in parts {
            for &(expr, row) in &part.body.effects.standard_uses {
                replacements.extend(
                    self.standing_for(row)
                        .map(|variable| (part.moved.expr(expr), variable)),
                );
            }
        }
        // Code that was linked earlier may be running already, and stays as it is.
        let first = first.moved.expr(ExprId::new(0));
        self.image
            .program
            .replace_by_variables(&replacements, first);
    }

    fn standing_for(&self, row: Primitive) -> Option<VarId> {
        let &(_, global) = self.assigned_standard.iter().find(|pair| pair.0 == row)?;
        self.variable(global)
    }

    /// Lets unknown forms assign the procedures that they mention, where those are the user's own.
    pub fn doubt_own_procedures(&mut self, store: &Store) {
        for part in &self.parts {
            for &(unknown, variable) in &part.body.effects.perhaps_assigned {
                let global = part.body.global(variable);
                if global.is_some_and(|global| self.own.contains(&store.modules[global].module)) {
                    let (unknown, variable) =
                        (part.moved.unknown(unknown), part.moved.variable(variable));
                    self.image.program.add_mention(unknown, variable);
                }
            }
        }
    }
}
