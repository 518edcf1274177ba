//! Macros whose transformers are procedures: making their code, and gathering what it needs.

use std::hash::BuildHasher;
use std::sync::Arc;

use ir::{Expr, ExprId};
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{Expander, Fuel};
use crate::form::{Form, Items, Parsed, malformed};
use crate::ids::{GlobalId, ItemId, MacroId, ModuleId, ScopeId, Var};
use crate::keyword::Keyword;
use crate::store::{Context, Item, Mode, Procedural, Procedure, Task, Transformer, Value};
use crate::workshop::{Bench, Call, Code, Failure, Place, Plan, Step};

/// The most definitions that are run for the sake of one transformer.
const MAX_HELPERS: usize = 5_000;

/// A plan that is being gathered.
#[derive(Default)]
struct Gathering {
    seen: FxHashSet<ItemId>,
    /// Each after those that it uses.
    steps: Vec<(Step, Code)>,
    stateful: Vec<GlobalId>,
    unfinished: Vec<GlobalId>,
}

impl Expander<'_> {
    pub(super) fn procedural(&mut self, spec: Form, scope: ScopeId) -> Procedural {
        Procedural {
            form: spec,
            value: Value::Expression(Some(spec)),
            scope,
            context: self.context,
            is_unhygienic: false,
        }
    }

    /// `define-macro`, `defmacro`, or Chez Scheme's `(define-syntax (keyword form) body ...)`.
    pub(super) fn procedural_definition(
        &mut self,
        keyword: Keyword,
        form: Form,
        name: Form,
        operands: &[Form],
        scope: ScopeId,
    ) -> Parsed<Procedural> {
        let is_unhygienic = matches!(keyword, Keyword::DefineMacro | Keyword::DefineMacroPublic);
        let value = match *operands {
            [target, list, ref body @ ..]
                if target == name
                    && is_unhygienic
                    && !body.is_empty()
                    && self.forms.string(list).is_none() =>
            {
                let (formals, body) = (self.formals(list, 0)?, Items::from_slice(body));
                Value::Procedure(Arc::new(Procedure {
                    form,
                    name: Some(name),
                    formals,
                    curried: Vec::new(),
                    body,
                }))
            }
            [target, .., value] if target == name && is_unhygienic => {
                Value::Expression(Some(value))
            }
            [target, ..] if target != name => self.definition_parts(form)?.1,
            _ => return malformed(form, ""),
        };
        Ok(Procedural {
            form,
            value,
            scope,
            context: self.context,
            is_unhygienic,
        })
    }

    pub(super) fn transformer_expression(&mut self, procedural: &Procedural) -> ExprId {
        let context = Context {
            level: self.modules.new_level(),
            mode: self.context.mode,
            depth: self.context.depth,
            position: u32::MAX,
            in_transformer: true,
            deferred: true,
            lenient: true,
            arm: None,
            ..procedural.context
        };
        self.in_context(context, |this| {
            this.value(procedural.form, &procedural.value, procedural.scope)
        })
    }

    /// Expands a transformer so that the index has its names. This copy never runs.
    pub(super) fn index_transformer(&mut self, id: MacroId) {
        let Transformer::Procedural(procedural, _) = self.macros[id].transformer.clone() else {
            return;
        };
        self.index_procedural(&procedural);
    }

    pub(super) fn index_procedural(&mut self, procedural: &Procedural) {
        if !self.is_users(procedural.form) {
            return;
        }
        let first = self.program.exprs.len();
        self.transformer_expression(procedural);
        // The analysis does not see the calls and assignments that it makes.
        for expr in self.program.exprs.values().skip(first) {
            let (&Expr::Variable(variable) | &Expr::Set { variable, .. }) = expr else {
                continue;
            };
            let used = self
                .globals
                .binary_search_by_key(&variable, |used| used.variable);
            if let Ok(global) = used.map(|position| self.globals[position].global) {
                self.effects.visible.push(global);
                if matches!(expr, Expr::Set { .. }) {
                    self.effects.exposed.push(global);
                }
            }
        }
    }

    /// Makes code for the workshop, with an expander of its own.
    pub(super) fn code_for_macros(
        &mut self,
        context: Context,
        build: impl FnOnce(&mut Expander) -> Option<ExprId>,
    ) -> Option<Code> {
        let mode = Mode::ForMacros;
        let body = self.aside(Context { mode, ..context }, |mut this| {
            let code = build(&mut this);
            this.take_body(code)
        });
        self.workshop.add(&body, context.module)
    }

    fn transformer_code(&mut self, id: MacroId) -> Option<Code> {
        let (procedural, code) = match &self.macros[id].transformer {
            Transformer::Procedural(procedural, code) => (procedural.clone(), code.clone()),
            _ => return None,
        };
        if code.is_some() {
            return code;
        }
        // A transformer that uses its own macro finds it failed.
        self.macros[id].transformer = Transformer::Failed;
        let context = Context {
            provided: false,
            ..procedural.context
        };
        let code = self.code_for_macros(context, |this| {
            Some(this.transformer_expression(&procedural))
        });
        self.macros[id].transformer = Transformer::Procedural(procedural, code.clone());
        self.pin_for(id);
        code
    }

    /// Compiled patterns and templates, and syntax in the machine, refer to forms.
    fn pin_for(&mut self, id: MacroId) {
        if self.macros[id].is_lasting {
            self.forms.pin();
        }
    }

    fn helper(&mut self, id: ItemId) -> Option<Code> {
        if let Some(code) = self.workshop.helpers.get(&id) {
            return code.clone();
        }
        self.workshop.helpers.insert(id, None);
        self.modules[id].is_helper = true;
        let item = self.modules[id].item.clone();
        let code = self.code_for_macros(item.context, |this| this.top_level_item(item, Fuel::Left));
        self.forms.pin();
        self.workshop.helpers.insert(id, code.clone());
        code
    }

    /// Adds the definitions of the variables that some code uses.
    fn gather(&mut self, code: &Code, gathering: &mut Gathering) {
        for &global in code.uses.iter() {
            let home = self.modules[global].module;
            let is_finished = self.has_run_whole(home);
            if !is_finished && !gathering.unfinished.contains(&global) {
                gathering.unfinished.push(global);
            }
            for item in self.modules[global].definitions.clone() {
                if let Some(definition) = self.gather_item(item, gathering)
                    && (!definition.is_inert || self.may_be_assigned(global))
                    && home != ModuleId::PRELUDE
                {
                    gathering.stateful.push(global);
                }
            }
        }
        // Its callees are in the workshop by now, and have had their own calls inlined.
        if self.workshop.inlined.insert(code.expr) {
            let mut fixed = code.uses.to_vec();
            fixed.retain(|&global| self.is_fixed_for(global, code.module));
            self.workshop.inline(code, &fixed);
        }
    }

    /// Whether a module's code can rely on a variable's definition. Like a compiler, we take a
    /// library's own text to show every assignment of its variables.
    fn is_fixed_for(&self, global: GlobalId, module: ModuleId) -> bool {
        self.modules[global].module == module
            && self.modules[module].name.is_some()
            && self.modules[global].definitions.len() == 1
            && !self.may_be_assigned(global)
    }

    /// `None` if it was gathered before.
    fn gather_item(&mut self, item: ItemId, gathering: &mut Gathering) -> Option<Code> {
        if gathering.seen.len() > MAX_HELPERS || !gathering.seen.insert(item) {
            return None;
        }
        let code = self.helper(item)?;
        crate::form::deeper(|| self.gather(&code, gathering));
        let Item { scope, context, .. } = self.modules[item].item;
        let seed = self.seed(context, 0);
        gathering.steps.push((
            Step {
                item,
                expr: code.expr,
                place: Place {
                    scope,
                    seed,
                    is_lasting: true,
                },
            },
            code.clone(),
        ));
        Some(code)
    }

    pub(super) fn plan(&mut self, code: &Code, place: Place) -> Option<Plan> {
        let mut gathering = Gathering::default();
        self.gather(code, &mut gathering);
        let assigns = gathering
            .steps
            .iter()
            .map(|(_, code)| code)
            .chain([code])
            .flat_map(|code| code.assigns.iter());
        let assigns: Vec<_> = assigns
            .copied()
            .filter(|&global| self.modules[global].module != ModuleId::PRELUDE)
            .collect();
        gathering.stateful.extend(&assigns);
        let stateful = gathering.stateful.clone();

        // The top-level expressions of a library may fill its tables, and have run before any
        // importer is expanded.
        for &global in &stateful {
            let home = self.modules[global].module;
            if self.has_run_whole(home) {
                for item in self.modules[home].items.clone() {
                    if matches!(self.modules[item].item.task, Task::Expression(_)) {
                        self.gather_item(item, &mut gathering);
                    }
                }
            }
        }
        if gathering.seen.len() > MAX_HELPERS {
            return None;
        }
        // Procedures may use each other in a circle, and making one runs nothing.
        let is_procedure = |step: &Step| {
            let defined = self.modules[step.item].item.task.defines();
            matches!(defined[..], [Var::Global(global)] if self.modules[global].is_procedure)
        };
        let (mut steps, others): (Vec<_>, Vec<_>) = gathering
            .steps
            .iter()
            .map(|&(step, _)| step)
            .partition(is_procedure);
        steps.extend(others);
        Some(Plan {
            steps,
            expr: code.expr,
            place,
            unfinished: gathering.unfinished,
            stateful,
            assigns,
        })
    }

    pub(super) fn plan_for_eval(&mut self, form: Form, scope: ScopeId) -> Option<Plan> {
        let top_level = self.modules[self.scopes[scope].module].scope;
        let code =
            self.code_for_macros(self.context, |this| Some(this.expression(form, top_level)))?;
        self.forms.pin();
        self.plan(&code, self.place_of_code(self.context, top_level))
    }

    pub(super) fn transformer_plan(
        &mut self,
        id: MacroId,
        procedural: &Procedural,
    ) -> Result<Arc<Plan>, Failure> {
        let failure = |reason: &str| Failure::Other(reason.to_string());
        let code = self
            .transformer_code(id)
            .ok_or_else(|| failure("its transformer could not be expanded"))?;
        let key = (code.expr, self.context.module);
        let plan = match self.workshop.plans.get(&key) {
            Some(plan) => plan.clone(),
            None => {
                let place = Place {
                    is_lasting: self.macros[id].is_lasting,
                    ..self.place_of_code(procedural.context, procedural.scope)
                };
                let plan = self.plan(&code, place);
                Arc::new(plan.ok_or_else(|| failure("its transformer needs too much other code"))?)
            }
        };
        if self.macros[id].is_lasting {
            self.workshop.plans.insert(key, plan.clone());
        }
        match self.unreliable_variable(&plan) {
            Some(global) => {
                let name = self.modules[global].name;
                Err(failure(&format!(
                    "its transformer reads `{name}`, which the program may have changed by then"
                )))
            }
            None => Ok(plan),
        }
    }

    pub(super) fn run_steps(&mut self, bench: &mut Bench, plan: &Plan, context: Context) {
        self.aside(context, |mut this| bench.run_steps(&mut this, plan));
    }

    pub(super) fn place_of_code(&self, context: Context, scope: ScopeId) -> Place {
        Place {
            scope,
            seed: self.seed(context, u32::MAX),
            is_lasting: true,
        }
    }

    /// What `gensym` starts from. It depends on the place alone, and not on what ran before.
    fn seed(&self, context: Context, count: u32) -> u64 {
        FxBuildHasher.hash_one((&self.modules[context.module].name, context.position, count))
    }

    pub(super) fn apply_procedural(
        &mut self,
        id: MacroId,
        procedural: &Procedural,
        form: Form,
        keyword: Form,
        scope: ScopeId,
    ) -> Result<Form, Failure> {
        let (plan, module) = (self.transformer_plan(id, procedural)?, self.context.module);
        let mut bench = self.workshop.take_bench(module);
        self.invocations += 1;
        let call = Call {
            form,
            keyword,
            use_scope: scope,
            is_unhygienic: procedural.is_unhygienic,
            seed: self.seed(self.context, self.invocations) ^ u64::from(self.is_scanning()),
        };
        let result = bench.apply(self, &plan, call);
        if bench.was_changed() {
            self.unsettle();
            // The program may see what expanding it did to these.
            self.effects.visible.extend(&plan.stateful);
            self.effects.exposed.extend(&plan.assigns);
        }
        self.workshop.put_back(bench, module);
        result
    }
}
