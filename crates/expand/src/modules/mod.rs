//! Top levels: those of files and those of libraries.

mod dormant;
mod features;
mod guile;
mod import;
mod include;
mod library;
mod local;

use std::ops::{Index, IndexMut};

use ir::{Arena, ExprId, FileId, Id, Span, Symbol, VarId};
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use import::{Ambient, ImportSet, Provider};
pub(crate) use include::Request;

use crate::body::{Body, Item, Task};
use crate::boundary::Target;
use crate::expander::{Context, Expander};
use crate::form::{Form, Name};
use crate::outline::Header;
use crate::scope::{Denotation, ScopeId, Scopes};
use crate::{BindingId, Dialect, LibraryName, Place, ProblemKind, Source};

ir::id!(pub(crate) ModuleId);

impl ModuleId {
    /// In the prelude, a free name is the standard row with that key.
    pub const PRELUDE: ModuleId = ModuleId(0);
}

#[derive(Clone)]
pub(crate) struct Module {
    pub name: Option<LibraryName>,
    pub extent: Span,
    pub dialect: Dialect,
    pub scope: ScopeId,
    pub imports: Vec<ImportSet>,
    /// What names mean that no import provides.
    pub ambient: Option<Ambient>,
    /// What the free names that were looked up so far mean.
    free: FxHashMap<Name, BindingId>,
    pub exports: Vec<Export>,
    exports_by_name: FxHashMap<&'static str, usize>,
    pub exports_everything: bool,
    /// The library of which it is only another name.
    alias: Option<Provider>,
    /// Whether names may be bound in it by something that we cannot see.
    pub is_open: bool,
    has_native_code: bool,
    /// Whether it has text that we cannot see, which can do anything with its variables.
    pub is_porous: bool,
    is_finished: bool,
    /// A library that it imports, perhaps through others, and that was then still being expanded.
    cycle: Option<LibraryName>,
    pub variables: Vec<VarId>,
    /// What its dormant procedures and its macros may assign.
    pub assignable: Vec<Target>,
    pub forms: Vec<ExprId>,
    /// Those of its forms that are expressions and not definitions.
    pub expressions: Vec<ExprId>,
    /// The variables that redefine an imported or standard value.
    pub redefinitions: Vec<(VarId, BindingId)>,
    /// The top-level variables that macros introduced, which many systems let plain names refer to.
    introduced: FxHashMap<Symbol, BindingId>,
    /// When the program is run, the variables for names that `eval` may yet define.
    awaited: FxHashMap<Symbol, VarId>,
    /// The files that it includes or loads.
    pub loaded: Vec<FileId>,
}

#[derive(Clone, Copy)]
pub(crate) struct Export {
    /// The identifier inside the module, and the one that importers see.
    pub internal: Form,
    external: Form,
    pub scope: ScopeId,
    /// Whether it is listed in an export clause.
    is_listed: bool,
}

#[derive(Clone)]
pub(crate) struct Modules {
    pub all: Arena<ModuleId, Module>,
    libraries: FxHashMap<LibraryName, Result<ModuleId, String>>,
    /// The top level of each file that is a root or declares libraries; `None` for one not yet begun.
    pub tops: FxHashMap<FileId, Option<ModuleId>>,
    pub files: Vec<FileId>,
    /// The files whose inclusion has begun and not ended.
    including: Vec<FileId>,
    inclusions: usize,
    /// Each answer of the resolver, in order.
    pub requests: Vec<Request>,
    /// The names that `rename` clauses introduce.
    pub new_names: FxHashSet<Symbol>,
    /// Whether some import or included file is unknown code.
    pub has_unresolved: bool,
    /// The root and its companions.
    pub roots: Vec<FileId>,
    pub dormant: dormant::Dormant,
    /// The procedure definitions of imported libraries, which unknown forms are taken not to assign.
    pub procedures: FxHashSet<VarId>,
    position: u32,
}

impl Index<ModuleId> for Modules {
    type Output = Module;

    #[inline]
    fn index(&self, module: ModuleId) -> &Module {
        &self.all[module]
    }
}

impl IndexMut<ModuleId> for Modules {
    fn index_mut(&mut self, module: ModuleId) -> &mut Module {
        &mut self.all[module]
    }
}

impl Modules {
    pub fn new(scopes: &mut Scopes) -> Modules {
        let mut modules = Modules {
            all: Arena::default(),
            libraries: FxHashMap::default(),
            tops: FxHashMap::default(),
            files: Vec::new(),
            including: Vec::new(),
            inclusions: 0,
            requests: Vec::new(),
            new_names: FxHashSet::default(),
            has_unresolved: false,
            roots: Vec::new(),
            dormant: Default::default(),
            procedures: FxHashSet::default(),
            position: 0,
        };
        modules.add(scopes, Span::STANDARD, Dialect::R7rs, Ambient::Prelude);
        modules
    }

    pub fn add(
        &mut self,
        scopes: &mut Scopes,
        extent: Span,
        dialect: Dialect,
        ambient: Ambient,
    ) -> ModuleId {
        let scope = scopes.top_level(ModuleId::new(self.all.len()));
        self.all.push(Module {
            name: None,
            extent,
            dialect,
            scope,
            imports: Vec::new(),
            ambient: Some(ambient),
            free: FxHashMap::default(),
            exports: Vec::new(),
            exports_by_name: FxHashMap::default(),
            exports_everything: false,
            alias: None,
            is_open: false,
            has_native_code: false,
            is_porous: false,
            is_finished: false,
            cycle: None,
            variables: Vec::new(),
            assignable: Vec::new(),
            forms: Vec::new(),
            expressions: Vec::new(),
            redefinitions: Vec::new(),
            introduced: FxHashMap::default(),
            awaited: FxHashMap::default(),
            loaded: Vec::new(),
        })
    }

    pub fn next_position(&mut self) -> u32 {
        self.position += 1;
        self.position
    }

    pub fn is_in_root(&self, module: ModuleId) -> bool {
        self.roots.first() == Some(&self[module].extent.file)
    }
}

impl Module {
    /// Native code defines names in it, and cannot see those that it defines.
    pub fn add_native_code(&mut self) {
        (self.is_open, self.has_native_code) = (true, true);
        self.free.clear();
    }
    /// Whether some of its names come from a default environment, which the user's system need not match.
    pub fn is_presuming(&self) -> bool {
        self.ambient.is_some()
    }
}

impl Expander<'_> {
    pub(crate) fn dialect(&self) -> Dialect {
        self.modules[self.context.module].dialect
    }

    /// Whether every name that is bound in the module is known, as far as it has been expanded.
    pub(crate) fn is_closed(&self, module: ModuleId) -> bool {
        let module = &self.modules[module];
        !module.is_open && !module.is_presuming()
    }

    /// Expands a whole file at a top level of its own.
    pub(crate) fn expand_file(&mut self, source: &Source, header: &Header) -> ModuleId {
        let dialect = self.caller.options.dialect.unwrap_or(header.dialect);
        let extent = Span {
            file: source.file,
            start: 0,
            end: source.parse.green().text_len().into(),
        };
        let module = self
            .modules
            .add(&mut self.scopes, extent, dialect, Ambient::of(dialect));
        self.modules.tops.insert(source.file, Some(module));
        if let Some((language, range)) = &header.foreign_language {
            let message = format!(
                "`#lang {language}` is not supported, so only navigation is offered in this file"
            );
            let span = Span {
                start: range.start().into(),
                end: range.end().into(),
                ..extent
            };
            self.problems.push(crate::Problem {
                span,
                kind: ProblemKind::Limit,
                message,
            });
        }
        let mut forms =
            self.read_source(source, header.folds_case, header.foreign_language.is_none());
        if header.foreign_language.is_some() || self.is_data(&forms) {
            // Even `define` and `if` may mean something else in such a file.
            forms
                .iter()
                .for_each(|&form| self.forms.nodes[form].broken = true);
        }
        self.regroup_broken_library(&mut forms);
        self.modules.including.push(source.file);
        self.expand_module(module, |this, body| {
            this.scan_all(&forms, this.modules[module].scope, body)
        });
        self.modules.including.pop();
        module
    }

    /// Whether a file is a table for `read`: most of its lists, and not just a stray one, start with a literal.
    fn is_data(&self, forms: &[Form]) -> bool {
        let rows = if let &[only] = forms {
            self.forms.children(only).collect()
        } else {
            forms.to_vec()
        };
        let is_row = |&&form: &&Form| {
            self.forms.item(form, 0).is_some()
                && self.forms.atom(self.forms.first_leaf(form)).is_some()
        };
        rows.iter().filter(is_row).count() > 1 + rows.len() / 2
    }

    /// Expands the forms that `scan` finds at the top level of a module.
    pub(crate) fn expand_module(
        &mut self,
        module: ModuleId,
        scan: impl FnOnce(&mut Self, &mut Body),
    ) {
        let lenient = self.modules[module].dialect == Dialect::Other;
        let context = Context {
            lenient,
            ..Context::new(module)
        };
        let (first_occurrence, outer_templates) = (
            self.index.occurrences.len(),
            self.macros.set_templates_aside(),
        );
        self.in_context(context, |this| {
            this.with_own_fuel(|this| {
                let mut body = Body {
                    is_top_level: true,
                    ..Body::default()
                };
                scan(this, &mut body);
                this.finish_top_level(module, body);
                this.index_exports(module);
                if this.is_only_imported(module) {
                    this.macros.set_templates_aside();
                }
                this.index_templates(first_occurrence, outer_templates);
            });
        });
        self.modules[module].is_finished = true;
    }

    fn finish_top_level(&mut self, module: ModuleId, body: Body) {
        let is_only_imported = self.is_only_imported(module);
        let sleepers = if is_only_imported {
            self.sole_procedures(&body.items)
        } else {
            FxHashSet::default()
        };
        self.modules.procedures.extend(&sleepers);
        let mut forms = Vec::with_capacity(body.items.len());
        for item in &body.items {
            match item.task {
                Task::Define { variable, form, .. } if sleepers.contains(&variable) => {
                    self.note_assignable(module, form, item.scope)
                }
                Task::Transformer(id) if is_only_imported => {
                    self.macros
                        .source(id)
                        .into_iter()
                        .for_each(|(form, scope)| self.note_assignable(module, form, scope));
                }
                _ => {
                    let expr = self.finish_top_level_item(item);
                    match item.task {
                        Task::Define { variable, .. } => {
                            drop(self.macros.helpers.remove(&variable))
                        }
                        Task::Expression(_) => self.modules[module].expressions.extend(expr),
                        _ => {}
                    }
                    forms.extend(expr.map(|expr| (item.context.position, expr)));
                }
            }
        }
        let wanted = self.put_to_sleep(sleepers);
        forms.extend(self.awaken(wanted, Some(module)));
        forms.sort_by_key(|&(position, _)| position);
        let forms: Vec<_> = forms.into_iter().map(|(_, expr)| expr).collect();
        let earlier_values = self.keep_earlier_values(module, &forms);
        self.program
            .forms
            .extend(earlier_values.iter().chain(&forms));
        self.modules[module].forms.extend(forms);
        if is_only_imported {
            let procedures = body
                .variables
                .iter()
                .filter(|&&variable| self.program.procedure_in(variable).is_some());
            self.modules.procedures.extend(procedures);
        }
        self.modules[module].variables.extend(body.variables);
    }

    fn note_assignable(&mut self, module: ModuleId, form: Form, scope: ScopeId) {
        let targets = self.assignment_targets(form, scope, false);
        self.modules[module].assignable.extend(targets);
    }

    fn finish_top_level_item(&mut self, item: &Item) -> Option<ExprId> {
        if self.is_cancelled() {
            return None;
        }
        let allowance = self.begin_allowance();
        let expr = self.finish_item(item);
        self.in_context(item.context, |this| match this.was_stopped(allowance) {
            true => item
                .context
                .top
                .map(|top| this.stopped_form(top, item.scope, &item.task.defines())),
            false => expr,
        })
    }

    fn index_exports(&mut self, module: ModuleId) {
        for export in self.modules[module].exports.clone() {
            let Some(binding) = self.binding_of(export.internal, export.scope) else {
                continue;
            };
            self.index.bindings[binding].exported = true;
            if export.is_listed {
                self.note_unbound(export.internal, binding);
                self.note_at(Place::Export, export.internal, binding, false);
                if export.external != export.internal {
                    self.note_at(Place::Export, export.external, binding, false);
                }
            }
        }
    }

    pub(crate) fn note_top_level_variable(
        &mut self,
        name: Name,
        binding: BindingId,
        variable: VarId,
    ) {
        let (symbol, module) = (self.forms.symbol(name), self.context.module);
        let earlier = self.scopes.entries[binding]
            .replaces
            .map(|(earlier, _)| (earlier, self.denotation(earlier)));
        if let Some((earlier, Denotation::Standard(_) | Denotation::Variable(_))) = earlier {
            self.modules[module].redefinitions.push((variable, earlier));
        }
        if self.forms.alias(name).is_some() {
            self.modules[module].introduced.insert(symbol, binding);
        }
    }

    /// The variable for a name that has no definition yet.
    pub(crate) fn undefined_variable(&mut self, binding: BindingId) -> VarId {
        let name = self.index.bindings[binding].name;
        *self.modules[self.context.module]
            .awaited
            .entry(name)
            .or_insert_with(|| self.program.variable(name, None))
    }

    /// The variable that earlier code already uses for a top-level name which is now defined.
    pub(crate) fn awaited_variable(&mut self, name: Name, scope: ScopeId) -> Option<VarId> {
        let is_plain =
            self.caller.runs && self.scopes.is_top_level(scope) && self.forms.alias(name).is_none();
        is_plain.then(|| {
            self.modules[self.context.module]
                .awaited
                .remove(&self.forms.symbol(name))
        })?
    }
}
