//! One machine, and the running of a transformer on it.

use ir::{Datum, Expr, ExprId, Lambda, Number, Origin, Program, Role, Span, Symbol, VarId};
use machine::concrete::{Access, Concrete, Outcome, Root, Value, View};
use rustc_hash::FxHashMap;
use standard::Primitive;

use super::invocation::{Import, Invocation, Operation, Running, Style, Violation};
use super::state::{Client, Plan, Step, Workshop};
use super::values::Symbols;
use crate::form::{Form, deeper};
use crate::ids::{ItemId, ModuleId, ScopeId};

/// The steps allowed to one run of a transformer, and the bytes that one machine may keep.
const FUEL: u64 = 2_000_000;
const MEMORY: usize = 64 << 20;
/// How many steps of the machine count as one unit of the expander's work.
const STEPS_PER_UNIT: u64 = 4;
/// The most characters of an error's text that are passed on.
const MAX_REASON: usize = 160;

pub(crate) struct Bench {
    machine: Box<Concrete>,
    keeper: VarId,
    /// The items that have run, and whether each was told a guess.
    done: FxHashMap<ItemId, bool>,
    /// The value of each transformer's code, and whether a guess went into it.
    transformers: FxHashMap<ExprId, Result<(Root, bool), String>>,
    /// The procedures through which a transformer calls on the expander.
    callbacks: Option<[Root; 2]>,
    /// Whether a use of a macro has changed it.
    is_changed: bool,
    is_out_of_memory: bool,
}

/// A use of a macro.
#[derive(Clone, Copy)]
pub(crate) struct Call {
    pub form: Form,
    /// The identifier in `form` that names the macro.
    pub keyword: Form,
    pub own_scope: ScopeId,
    pub use_scope: ScopeId,
    pub is_unhygienic: bool,
    /// Different for each use in a module, and the same whenever that use is expanded.
    pub seed: u64,
}

/// Why a transformer gave no result.
pub(crate) enum Failure {
    Endless,
    /// It rejects the use, and would on the user's system too.
    Rejected(Violation),
    Other(String),
}

impl Workshop {
    /// The machine for a use in this module. It is out of the workshop while it runs, so that a use
    /// which it leads to gets another.
    pub fn take_bench(&mut self, module: ModuleId) -> Bench {
        let known = self.owned.remove(&module).or_else(|| self.spare.pop());
        known.unwrap_or_else(|| self.new_bench())
    }

    pub fn new_bench(&mut self) -> Bench {
        Bench::new(self.image.program.variable(Symbol::new("keeper"), None))
    }

    pub fn put_back(&mut self, bench: Bench, module: ModuleId) {
        match bench {
            Bench {
                is_out_of_memory: true,
                ..
            } => {}
            Bench {
                is_changed: true, ..
            } => drop(self.owned.insert(module, bench)),
            _ => self.spare.push(bench),
        }
    }
}

impl Bench {
    fn new(keeper: VarId) -> Bench {
        let mut machine = Box::new(Concrete::new(Access::Sealed));
        machine.set_memory_limit(MEMORY);
        Bench {
            machine,
            keeper,
            done: FxHashMap::default(),
            transformers: FxHashMap::default(),
            callbacks: None,
            is_changed: false,
            is_out_of_memory: false,
        }
    }

    pub fn has_run(&self, step: Step) -> bool {
        self.done.contains_key(&step.item)
    }

    pub fn has_transformer(&self, plan: &Plan) -> bool {
        self.transformers.contains_key(&plan.expr)
    }

    /// Whether the latest use changed something that an earlier one could have left.
    pub fn was_changed(&self) -> bool {
        self.machine.has_changed() || self.is_out_of_memory
    }

    fn running<'a, H>(&'a mut self, host: &'a mut H) -> Running<'a, H> {
        Running {
            host,
            machine: &mut self.machine,
            keeper: self.keeper,
            done: &mut self.done,
            has_read_guess: false,
        }
    }

    /// A step that fails leaves its variables with no value, which matters only if they are used.
    pub fn run_step<H: Client>(&mut self, host: &mut H, step: Step, scope: ScopeId, seed: u64) {
        let mut invocation = Invocation::new(host.forms_mut().new_mark(), scope, scope);
        self.machine.seed_gensyms(seed);
        invocation.next_symbol = seed;
        self.running(host).run_step(step, &mut invocation);
    }

    /// Evaluates the code of a transformer. The steps of its plan must have run.
    pub fn make_transformer<H: Client>(
        &mut self,
        host: &mut H,
        plan: &Plan,
        scope: ScopeId,
        seed: u64,
    ) {
        let mut invocation = Invocation::new(host.forms_mut().new_mark(), scope, scope);
        self.machine.seed_gensyms(seed);
        invocation.next_symbol = seed;
        let value = self.running(host).evaluate(plan.expr, &mut invocation);
        let has_guessed =
            invocation.has_guessed || plan.steps.iter().any(|step| self.done[&step.item]);
        let value = match value {
            Ok(value) => Ok((self.machine.keep(value), has_guessed)),
            Err(Failure::Other(reason)) => Err(reason),
            Err(_) => Err("its transformer could not be made".to_string()),
        };
        self.transformers.insert(plan.expr, value);
    }

    /// Runs a top-level expression for the imports that it makes. `None` unless it runs to its end.
    pub fn imports_of<H: Client>(
        &mut self,
        host: &mut H,
        plan: &Plan,
        scope: ScopeId,
    ) -> Option<Vec<Import>> {
        let mut invocation = Invocation::new(host.forms_mut().new_mark(), scope, scope);
        invocation.imports = Some(Vec::new());
        self.running(host)
            .evaluate(plan.expr, &mut invocation)
            .ok()?;
        invocation.imports
    }

    /// The transformer must have been made.
    pub fn apply<H: Client>(
        &mut self,
        host: &mut H,
        plan: &Plan,
        call: Call,
    ) -> Result<Form, Failure> {
        self.machine.watch_for_changes();
        let (root, has_guessed) = self.transformers[&plan.expr]
            .clone()
            .map_err(Failure::Other)?;
        let mut invocation =
            Invocation::new(host.forms_mut().new_mark(), call.own_scope, call.use_scope);
        invocation.has_guessed = has_guessed;
        invocation.style = self.style(root, &host.workshop().image.program, call);

        let is_call = host.forms().item(call.form, 0) == Some(call.keyword);
        let callbacks = match invocation.style {
            Style::Variable => None,
            Style::SyntaxCase if is_call || call.form == call.keyword => None,
            _ if !is_call => {
                return Err(Failure::Other(
                    "it is not used as the head of a form".into(),
                ));
            }
            Style::ExplicitRenaming | Style::ImplicitRenaming => {
                Some(self.callbacks(host, &mut invocation)?)
            }
            _ => None,
        };

        self.machine.seed_gensyms(call.seed);
        invocation.next_symbol = call.seed;
        let is_stateless = plan.stateful.is_empty() && !self.is_changed;
        let mut running = self.running(host);
        let result = running.transform(root, callbacks, plan.expr, call.form, &mut invocation);
        let is_sure = is_stateless && !invocation.has_guessed && !running.has_read_guess;
        self.is_changed |= self.machine.has_changed();
        self.is_out_of_memory |= invocation.ran_out_of_memory;
        match result {
            // What it found fault with may be only our guess, or state that the user's system has.
            Err(Failure::Rejected(violation)) if !is_sure => {
                Err(Failure::Other(format!("it says \"{}\"", violation.message)))
            }
            result => result,
        }
    }

    fn style(&self, root: Root, program: &Program, call: Call) -> Style {
        let transformer = self.machine.kept(root);
        // A procedure such as `er-macro-transformer` pairs its operand with the number of a style.
        if let View::Pair(Value::Fixnum(style), _) = self.machine.view(transformer)
            && let Some(&style) = Style::ALL.get(style as usize)
        {
            return style;
        }
        let takes_three =
            |clause: &ir::Clause| program[clause.parameters].len() == 3 && !clause.rest;
        match transformer.lambda().map(|lambda| &*program[lambda].clauses) {
            _ if call.is_unhygienic => Style::Unhygienic,
            Some([only]) if takes_three(only) => Style::Primitive,
            _ => Style::SyntaxCase,
        }
    }

    /// The `rename` and `compare` procedures.
    fn callbacks<H: Client>(
        &mut self,
        host: &mut H,
        invocation: &mut Invocation,
    ) -> Result<[Root; 2], Failure> {
        if let Some(callbacks) = self.callbacks {
            return Ok(callbacks);
        }
        let mut make = |operation, count| {
            let code = callback(&mut host.workshop().image.program, operation, count);
            let value = self.running(host).evaluate(code, invocation)?;
            Ok(self.machine.keep(value))
        };
        let callbacks = [make(Operation::Rename, 1)?, make(Operation::Compare, 2)?];
        Ok(*self.callbacks.insert(callbacks))
    }
}

/// A procedure that asks the expander for an operation.
fn callback(program: &mut Program, operation: Operation, count: usize) -> ExprId {
    let request = Primitive::find("%expander").expect("it is in the table");
    let parameters: Vec<_> = (0..count)
        .map(|_| program.variable(Symbol::new("form"), None))
        .collect();
    let mut parts = vec![
        program.add(Expr::Primitive(request), Origin::STANDARD),
        program.constant(
            Datum::Number(Number::Fixnum(operation as i64)),
            Origin::STANDARD,
        ),
    ];
    for &parameter in &parameters {
        parts.push(program.add(Expr::Variable(parameter), Origin::STANDARD));
    }
    let body = program.call(&parts, Origin::STANDARD);
    let clauses = Box::new([program.clause(&parameters, body)]);
    let lambda = Lambda {
        name: None,
        clauses,
        form: Span::STANDARD,
        selection: Span::STANDARD,
        role: Role::Internal,
    };
    program.lambda(lambda, Origin::STANDARD)
}

impl<H: Client> Running<'_, H> {
    fn transform(
        &mut self,
        transformer: Root,
        callbacks: Option<[Root; 2]>,
        site: ExprId,
        form: Form,
        invocation: &mut Invocation,
    ) -> Result<Form, Failure> {
        let mut arguments = self.arguments(form, invocation).ok_or(Failure::Endless)?;
        arguments.extend(
            callbacks
                .into_iter()
                .flatten()
                .map(|callback| self.machine.kept(callback)),
        );
        let transformer = self.machine.kept(transformer);
        let procedure = match self.machine.view(transformer) {
            View::Pair(Value::Fixnum(_), procedure) => procedure,
            _ => transformer,
        };
        self.machine.call(
            &self.host.workshop().image.program,
            site,
            procedure,
            &arguments,
        );
        let result = self.finish_run(invocation)?;
        self.result(result, form, invocation)
            .ok_or_else(|| Failure::Other("its result is not syntax".into()))
    }

    fn run_step(&mut self, step: Step, invocation: &mut Invocation) {
        // A step that fails leaves its variables without values, and only code that needs them
        // fails.
        self.evaluate(step.expr, invocation).ok();
        self.done.insert(step.item, invocation.has_guessed);
    }

    fn evaluate(&mut self, expr: ExprId, invocation: &mut Invocation) -> Result<Value, Failure> {
        self.machine.evaluate(expr);
        self.finish_run(invocation)
    }

    /// Runs what was begun, and answers its requests.
    fn finish_run(&mut self, invocation: &mut Invocation) -> Result<Value, Failure> {
        self.machine.set_fuel(FUEL);
        let outcome = self.answer_requests(invocation);
        let steps = FUEL - self.machine.fuel();
        self.host.spend((steps / STEPS_PER_UNIT) as usize);
        match outcome? {
            Outcome::Done(value) => Ok(value),
            Outcome::Raised { payload, .. } => {
                let text = self
                    .machine
                    .describe(&self.host.workshop().image.program, payload);
                match invocation.violation.take() {
                    // A handler may have caught the violation, and something else gone wrong since.
                    Some(violation) if text.contains(&violation.message) => {
                        Err(Failure::Rejected(violation))
                    }
                    _ => {
                        let text: String = text
                            .chars()
                            .take_while(|&letter| letter != '\n')
                            .take(MAX_REASON)
                            .collect();
                        Err(Failure::Other(format!(
                            "its transformer fails with \"{text}\""
                        )))
                    }
                }
            }
            Outcome::OutOfFuel => Err(Failure::Endless),
            Outcome::OutOfMemory => {
                invocation.ran_out_of_memory = true;
                Err(Failure::Endless)
            }
            Outcome::Exit(_) | Outcome::Request { .. } => {
                Err(Failure::Other("its transformer exits".into()))
            }
        }
    }

    fn answer_requests(&mut self, invocation: &mut Invocation) -> Result<Outcome, Failure> {
        loop {
            let outcome = self.machine.run(&self.host.workshop().image.program);
            let Outcome::Request {
                primitive,
                arguments,
                ..
            } = outcome
            else {
                return Ok(outcome);
            };
            let name = primitive.original().name();
            let reply = match (name, &arguments[..]) {
                ("eval" | "primitive-eval", &[datum, ..]) => self.evaluate_datum(datum, invocation),
                ("syntax-violation", [who, message, forms @ ..]) => {
                    let violation = self.violation(*who, *message, forms, invocation);
                    self.machine.refuse(
                        &self.host.workshop().image.program,
                        &violation.message,
                        &[],
                    );
                    invocation.violation = Some(violation);
                    continue;
                }
                _ => self.answer(primitive, &arguments, invocation),
            };
            match reply {
                Some(value) if self.host.spend(1) => self.machine.answer(value),
                _ => {
                    self.machine.abandon();
                    return Err(Failure::Other(match name {
                        "%expander" => {
                            "a template of its transformer was given something that is not syntax"
                                .into()
                        }
                        _ => format!(
                            "its transformer calls `{name}`, which schemeflow cannot answer there"
                        ),
                    }));
                }
            }
        }
    }

    /// A transformer's call of `eval`, which is taken to mean the top level where the macro is
    /// used.
    fn evaluate_datum(&mut self, datum: Value, invocation: &mut Invocation) -> Option<Value> {
        let form = self.form_of(datum, Symbols::Plain, invocation)?;
        let plan = self.host.plan_for_datum(form, invocation.use_scope)?;
        let fuel = self.machine.fuel();
        invocation.evaluations += 1;
        let value = if invocation.evaluations > MAX_EVALUATIONS {
            None
        } else {
            deeper(|| {
                for &step in &plan.steps {
                    if !self.done.contains_key(&step.item) {
                        self.run_step(step, invocation);
                    }
                }
                self.evaluate(plan.expr, invocation).ok()
            })
        };
        invocation.evaluations -= 1;
        self.machine.set_fuel(fuel);
        value
    }
}

/// How deeply calls of `eval` may nest in a transformer.
const MAX_EVALUATIONS: u32 = 100;
