//! The first pass over a body or a top level. It expands macro uses only far enough to find the
//! definitions, binds their names, and leaves a task for all the rest. So each expression is
//! expanded with all the definitions around it in scope, the later ones too.

use std::sync::Arc;

use ir::Cause;
use rustc_hash::FxHashMap;

use super::macro_definitions::Splicing;
use super::macro_uses::Transcription;
use super::names::Access;
use super::plain::Reach;
use super::racket::RacketModule;
use super::{Expander, Work};
use crate::form::{self, Case, Form, Parsed, deeper, malformed};
use crate::ids::{MacroId, ModuleId, ScopeId, Var};
use crate::index::BindingId;
use crate::keyword::Keyword;
use crate::naming::Inclusion;
use crate::profile::Ways;
use crate::scope::Denotation;
use crate::store::{Context, Item, Progress, Store, Task, Value};

/// What scanning has found in a body or at a top level.
#[derive(Default)]
pub(crate) struct Definitions {
    pub(super) items: Vec<Item>,
    pub(super) variables: Vec<Var>,
    /// The innermost written form around the one being scanned.
    pub(super) written: Option<Form>,
    /// What each macro that is spelled as a plain definition turned out to do.
    pub(super) probed: FxHashMap<MacroId, Option<Reach>>,
    pub(super) racket: RacketModule,
}

/// Finds the items of a module, among the forms that `scan` hands to the expander.
pub(crate) fn scan_module(
    store: Store,
    module: ModuleId,
    scan: impl FnOnce(&mut Expander, &mut Definitions),
) {
    let lenient = store.modules[module].dialect.has(Ways::LENIENT);
    let context = Context {
        lenient,
        ..Context::new(module)
    };
    let mut expander = Expander::new(store, context, Work::Scan);
    expander.including.push(expander.modules[module].file);
    scan(&mut expander, &mut Definitions::default());

    expander.allow_for_reaching();
    expander.allow_for_mixed_modules();
    expander.allow_for_introduced_names();
    let scope = expander.modules[module].scope;
    // Only the index wants it.
    if !expander.caller.runs() {
        expander.modules.add_item(Item {
            task: Task::Clauses,
            scope,
            context,
            written: None,
        });
    }
    expander.modules[module].template_names = std::mem::take(&mut expander.template_names);
    expander.modules[module].progress = Progress::Scanned;
    // The items refer to these forms, and are expanded later.
    expander.forms.pin();
    let header = expander.take_body(None);
    expander.modules[module].header = Some(Arc::new(header));
}

impl Expander<'_> {
    /// Leaves a task for the second pass.
    pub(super) fn defer(&mut self, task: Task, scope: ScopeId, body: &mut Definitions) {
        if self.is_scanning() {
            self.context.position = self.modules[self.context.module].next_position();
            self.count_top_level_form();
        }
        let item = Item {
            task,
            scope,
            context: self.context,
            written: body.written,
        };
        if self.is_scanning() {
            self.add_to_module(item.clone());
        }
        body.items.push(item);
    }

    /// A transformer may need the item before the scan is done.
    fn add_to_module(&mut self, item: Item) {
        let procedures: Vec<_> = match &item.task {
            Task::Define {
                variable, value, ..
            } if self.is_procedure(value, item.scope) => vec![*variable],
            Task::Record(record) if record.protocol.is_none() => record
                .procedures
                .iter()
                .map(|procedure| procedure.variable)
                .collect(),
            _ => Vec::new(),
        };
        let (defined, top) = (item.task.defines(), item.context.top);
        let before = self.modules[self.context.module].items.last().copied();
        let id = self.modules.add_item(item);
        for global in defined.into_iter().filter_map(Var::global) {
            let variable = &mut self.modules[global];
            // A second definition may give it any value.
            variable.is_procedure =
                variable.definitions.len() == 1 && procedures.contains(&global.into());
        }
        // One top-level form gave both items, so neither body sees all the copies of its text.
        if let Some(before) = before
            && self.modules[before].item.context.top == top
        {
            self.modules[before].shares_text = true;
            self.modules[id].shares_text = true;
        }
    }

    fn is_procedure(&mut self, value: &Value, scope: ScopeId) -> bool {
        let &Value::Expression(Some(value)) = value else {
            return matches!(value, Value::Procedure(_));
        };
        let head = self.forms.item(value, 0);
        // Any other head is left alone, since looking it up may open another module.
        if !self.forms.head_spelling(value).contains("lambda") {
            return false;
        }
        let keyword = head.and_then(|head| self.keyword_of(head, scope));
        matches!(
            keyword,
            Some(Keyword::Lambda | Keyword::CaseLambda | Keyword::MatchLambda)
        )
    }

    pub(crate) fn scan_all(&mut self, forms: &[Form], scope: ScopeId, body: &mut Definitions) {
        forms.iter().for_each(|&form| self.scan(form, scope, body));
    }

    pub(super) fn scan(&mut self, form: Form, scope: ScopeId, body: &mut Definitions) {
        let (outer, written) = (self.context, body.written);
        if self.is_users(form) {
            self.context.site = self.forms[form].span;
            body.written = Some(form);
        }
        if self.is_scanning() {
            self.context.position = self.modules[self.context.module].next_position();
            // Each form inside `begin` or a library counts as a top-level form of its own.
            if outer.top.is_none_or(|top| self.forms.is_container(top)) {
                self.context.top = Some(form);
            }
        }
        self.context.depth += 1;
        if self.can_descend() {
            deeper(|| self.classify(form, scope, body));
        }
        (self.context, body.written) = (outer, written);
    }

    fn classify(&mut self, form: Form, scope: ScopeId, body: &mut Definitions) {
        let head = self.head(form, scope);
        if self.is_broken(form) {
            return self.scan_broken(form, head.map(|(_, binding)| binding), scope, body);
        }
        let Some((head, binding)) = head else {
            return self.defer(Task::Expression(form), scope, body);
        };
        match self.denotation(binding) {
            Denotation::Macro(_) | Denotation::Unknown
                if self.is_resolving_include(head, binding) =>
            {
                self.note(head, binding, Access::Reads);
                self.include(form, Inclusion::FromPath, Case::Kept, |this, forms| {
                    this.scan_all(forms, scope, body)
                });
            }
            Denotation::Macro(_) => self.scan_macro_use(form, (head, binding), scope, body),
            Denotation::Keyword(keyword) if keyword.may_define() => {
                self.note(head, binding, Access::Reads);
                if self.is_scanning() && keyword.is_definition() && keyword != Keyword::Library {
                    self.count_top_level_form();
                }
                let scanned = match self.forms.items(form) {
                    Some(items) => self.scan_special(keyword, form, &items[1..], scope, body),
                    None => malformed(form, ""),
                };
                if let Err(error) = scanned {
                    self.report_malformed(Some(binding), *error);
                    self.scan_broken(form, Some(binding), scope, body);
                }
            }
            // Guile's and Gauche's ways to run a shared library, which may define names in this module.
            Denotation::Standard(row)
                if matches!(
                    row.name(),
                    "load-extension" | "dynamic-call" | "dynamic-load"
                ) =>
            {
                self.allow_native_code();
                self.defer(Task::Expression(form), scope, body);
            }
            Denotation::Standard(row) if self.export_by_call(row, form, scope) => {
                self.note(head, binding, Access::Reads)
            }
            Denotation::Standard(row)
                if self.is_scanning() && self.follow_load(row, form, scope, body) =>
            {
                self.note(head, binding, Access::Reads);
            }
            // It may be a macro that defines names, and the forms after it must know that.
            Denotation::Unknown | Denotation::Unbound | Denotation::Unexpandable
                if !self.caller.runs() =>
            {
                if self.denotation(binding) == Denotation::Unexpandable {
                    self.scan_for_syntax(form, scope);
                }
                self.expect_definitions(form, binding, scope);
                self.defer(Task::Expression(form), scope, body);
            }
            Denotation::Standard(_) | Denotation::Variable(_) => {
                self.follow_computed_imports(form, scope);
                self.defer(Task::Expression(form), scope, body);
            }
            _ => self.defer(Task::Expression(form), scope, body),
        }
    }

    fn scan_macro_use(
        &mut self,
        form: Form,
        head: (Form, BindingId),
        scope: ScopeId,
        body: &mut Definitions,
    ) {
        let (items, variables) = (body.items.len(), body.variables.len());
        let allowance = self.refuel(form);
        match self.transcribe_with_doubt(form, head, scope) {
            Transcription::Form(result) => self.scan(result, scope, body),
            // The expansion that we know is scanned, beside unknown code for the other systems.
            Transcription::OneOfSeveral(result) => {
                self.defer(
                    Task::Alternatives {
                        forms: vec![form],
                        defines: Vec::new(),
                    },
                    scope,
                    body,
                );
                self.scan(result, scope, body);
            }
            Transcription::Failed(form, name) => {
                self.note_failure();
                self.expect_definitions(form, head.1, scope);
                self.defer(
                    Task::Unknown {
                        form,
                        cause: Cause::Form(name),
                        defines: Vec::new(),
                    },
                    scope,
                    body,
                );
            }
        }
        // The items of a use that was stopped are incomplete, and are taken back. The names that it
        // bound stay, and unknown code gives them their values.
        if allowance.is_some_and(|allowance| self.was_stopped(allowance)) {
            if self.is_scanning() {
                self.modules
                    .retract_items(self.context.module, body.items.len() - items);
            }
            body.items.truncate(items);
            self.defer(
                Task::Stopped {
                    form,
                    defines: body.variables[variables..].to_vec(),
                },
                scope,
                body,
            );
        }
    }

    fn scan_special(
        &mut self,
        keyword: Keyword,
        form: Form,
        operands: &[Form],
        scope: ScopeId,
        body: &mut Definitions,
    ) -> Parsed<()> {
        use Keyword::*;
        match (keyword, operands) {
            (Begin, _) => self.scan_all(operands, scope, body),
            (EvalWhen, [situations, forms @ ..]) => self.eval_when(*situations, forms, scope, body),
            // Chez Scheme's `(meta define ...)`, a definition for transformers to use.
            (Meta, [_, ..]) => {
                let definition = self.forms.rest(form, 1);
                self.scan(definition, scope, body);
            }
            (CondExpand | MetaCond, _) => {
                let choice = match keyword {
                    MetaCond => self.choose_by_tests(operands, scope)?,
                    _ => self.choose(operands)?,
                };
                self.context.lenient |= !choice.is_certain;
                let first = body.items.len();
                let first_import = self.import_count();
                self.scan_all(&choice.chosen, scope, body);
                if let Some(others) = choice.others {
                    let imports = first_import..self.import_count();
                    self.scan_alternatives(&others, (first, imports), scope, body);
                }
            }
            (Include | IncludeFolded | IncludeFromPath, [_, ..]) => {
                let how = if keyword == IncludeFromPath {
                    Inclusion::FromPath
                } else {
                    Inclusion::Include
                };
                for &path in operands {
                    let case = if keyword == IncludeFolded {
                        form::Case::Folded
                    } else {
                        form::Case::Kept
                    };
                    self.include(path, how, case, |this, forms| {
                        this.scan_all(forms, scope, body)
                    });
                }
                // Text that could not be read may use or assign any local variable in scope.
                if !self.is_scanning() && self.has_unseen_text() {
                    let cause = Cause::Form(self.symbol("include"));
                    let defines = self.local_variables(scope);
                    self.defer(
                        Task::Unknown {
                            form,
                            cause,
                            defines,
                        },
                        scope,
                        body,
                    );
                }
            }
            (
                LetSyntax | LetrecSyntax | SplicingLetSyntax | SplicingLetrecSyntax,
                [bindings, forms @ ..],
            ) => {
                // R6RS splices the body into the one around it, and R7RS makes it a body of its
                // own. At a top level it is always spliced.
                let splices = self.is_scanning()
                    || self.plain.is_some()
                    || matches!(keyword, SplicingLetSyntax | SplicingLetrecSyntax)
                    || self.has(Ways::SPLICES_LET_SYNTAX);
                if splices {
                    let inner =
                        self.bind_keywords(keyword, form, *bindings, scope, Splicing::Yes)?;
                    self.scan_all(forms, inner, body);
                } else {
                    self.defer(Task::Expression(form), scope, body);
                }
            }
            (Define | DefineOnce | DefinePublic, _) => self.define(keyword, form, scope, body)?,
            (DefineValues, &[formals, value]) => {
                self.define_values(form, formals, value, scope, body)?
            }
            (DefineRecordType | DefineStructure | Struct | DefineStruct, [_, ..]) => {
                self.define_record(keyword, form, operands, scope, body)?
            }
            (DefineSyntax | DefineSyntaxRule | DefineMacro | DefineMacroPublic, [_, _, ..]) => {
                self.define_syntax(keyword, form, operands, scope, body)?;
            }
            (DefineClass | DefineGeneric | DefineMethod, [_, ..]) => {
                self.define_goops(keyword, form, operands, scope, body)?
            }
            (DefineDatatypes, &[_, grammar]) => self.define_datatypes(form, grammar, scope, body),
            (DefineProperty, &[name, key, value]) => {
                self.define_property([name, key, value], scope, body)?
            }
            // Chez Scheme's `(alias new old)`: two names for one binding.
            (Alias, &[new, old]) => {
                let (Some(name), Some(binding)) =
                    (self.forms.name(new), self.binding_of(old, scope))
                else {
                    return malformed(form, "");
                };
                self.note(old, binding, Access::Reads);
                let home = self.home_of(scope);
                self.scopes.insert(home, name, binding);
            }
            // Advice to a compiler, as in MIT Scheme, Gambit and CHICKEN.
            (Declare, _) => self.take_advice(operands),
            (Module, [name, exports, forms @ ..])
                if self.has(Ways::MODULE_IS_LIBRARY) && self.is_scanning() =>
            {
                self.chicken_module([*name, *exports], forms, scope)?
            }
            (Module, [_, ..]) => self.local_module(form, operands, scope, body)?,
            // What is only guessed at must not change which libraries there are.
            _ if keyword.is_linking() && self.is_guessing() => {}
            (Require, _) => operands
                .iter()
                .for_each(|&spec| self.require(spec, scope, body)),
            (Provide | ProvideContract | Submodule | SubmodulePart, _) if self.is_scanning() => {
                self.postpone(keyword, form, scope, body)
            }
            (Library | DefineModule | Provide | ProvideContract | Submodule | SubmodulePart, _)
                if !self.is_scanning() =>
            {
                // Which libraries there are is settled by scanning.
                self.home_of(scope);
                let cause = Cause::Form(self.symbol(self.forms.head_spelling(form)));
                self.defer(
                    Task::Unknown {
                        form,
                        cause,
                        defines: Vec::new(),
                    },
                    scope,
                    body,
                );
            }
            (Use, [name, options @ ..]) if self.is_option(options.first()) => {
                self.use_with_options(*name, options, scope)
            }
            (Extend | Reexport, _) => operands.iter().for_each(|&set| self.reexport(set, scope)),
            (Autoload, [source, names @ ..]) => self.autoload(*source, names, scope),
            (ExportAll, []) => self.export_everything(),
            (Namespace, _) => operands.iter().for_each(|&clause| self.namespace(clause)),
            (Use | Import, _) => operands.iter().for_each(|&set| self.import(set, scope)),
            (UseModules, _) => operands
                .iter()
                .for_each(|&interface| self.use_module(interface, scope)),
            (Export, _) => operands.iter().for_each(|&name| self.export(name, scope)),
            (Library, [name, declarations @ ..]) => self.library(form, *name, declarations)?,
            (DefineModule, [name, options @ ..]) => self.define_module(*name, options, scope, body),
            _ => return malformed(form, ""),
        }
        Ok(())
    }
}
