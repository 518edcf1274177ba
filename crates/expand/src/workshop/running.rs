//! One run of code on a machine: what it needs first, the requests that it makes, and its result.

use std::sync::Arc;

use ir::ExprId;
use machine::concrete::{Concrete, Outcome, Root, Value, View};
use rustc_hash::FxHashMap;

use super::invocation::{Invocation, Made, Operation, Running, Stock, Style, Violation};
use super::state::{Client, Place, Plan, Step};
use super::values::Symbols;
use crate::form::{Form, deeper};

/// The steps allowed to one run of a transformer.
const FUEL: u64 = 2_000_000;

/// How many steps of the machine count as one unit of the expander's work.
const STEPS_PER_UNIT: u64 = 4;
/// The most characters of an error's text that are passed on.
const MAX_REASON: usize = 160;

/// How deeply calls of `eval` may nest in a transformer.
const MAX_EVALUATIONS: u32 = 100;

/// Why a transformer gave no result.
pub(crate) enum Failure {
    Endless,
    /// It rejects the use, and would on the user's system too.
    Rejected(Violation),
    Other(String),
}

/// The procedures through which a transformer calls on the expander.
#[derive(Clone, Copy)]
pub(super) struct Callbacks {
    pub rename: Root,
    pub compare: Root,
    pub lookup: Root,
}

impl<H: Client> Running<'_, H> {
    pub(super) fn with<T>(
        host: &mut H,
        machine: &mut Concrete,
        stock: &mut Stock,
        work: impl FnOnce(&mut Running<H>) -> T,
    ) -> T {
        let mut running = Running {
            host,
            machine,
            stock,
            has_read_guess: false,
            held: FxHashMap::default(),
            plans: Vec::new(),
        };
        let result = work(&mut running);
        running.pack_held();
        result
    }

    pub(super) fn transform(
        &mut self,
        transformer: Root,
        callbacks: Callbacks,
        plan: &Arc<Plan>,
        form: Form,
        invocation: &mut Invocation,
    ) -> Result<Form, Failure> {
        self.need(plan);
        let site = plan.expr;
        let mut arguments = self.arguments(form, invocation).ok_or(Failure::Endless)?;
        if matches!(
            invocation.style,
            Style::ExplicitRenaming | Style::ImplicitRenaming
        ) {
            let procedures = [callbacks.rename, callbacks.compare];
            arguments.extend(procedures.map(|callback| self.machine.kept(callback)));
        }
        // The operands of a macro that takes plain data may be embedded closures.
        if self.plans.len() > 1 {
            let all = self.machine.vector(&arguments);
            let all = self.run_needed(1, all);
            if let View::Vector(moved) = self.machine.view(all) {
                arguments = moved.to_vec();
            }
        }
        let transformer = self.machine.kept(transformer);
        let procedure = match self.machine.view(transformer) {
            View::Pair(Value::Fixnum(_), procedure) => procedure,
            _ if self.compile_time_value(transformer).is_some() => {
                let reason = "it is a compile-time value, and has no transformer";
                return Err(Failure::Other(reason.into()));
            }
            _ => transformer,
        };
        let mut result = self.call(site, procedure, &arguments, invocation)?;
        // In Chez Scheme, a transformer that needs compile-time values returns a procedure.
        if matches!(invocation.style, Style::SyntaxCase | Style::Variable)
            && matches!(self.machine.view(result), View::Procedure)
        {
            let lookup = self.machine.kept(callbacks.lookup);
            result = self.call(site, result, &[lookup], invocation)?;
        }
        let is_object = matches!(self.machine.view(result), View::Procedure | View::Other);
        match self.result(result, form, invocation) {
            Some(result) if !is_object => Ok(result),
            _ => Err(Failure::Other("its result is not syntax".into())),
        }
    }

    fn call(
        &mut self,
        site: ExprId,
        procedure: Value,
        arguments: &[Value],
        invocation: &mut Invocation,
    ) -> Result<Value, Failure> {
        let program = &self.host.workshop().image.program;
        self.machine.call(program, site, procedure, arguments);
        self.finish_run(invocation)
    }

    /// A step that fails leaves its variables with no value, which matters only if they are used.
    pub(super) fn run_steps(&mut self, steps: &[Step]) {
        for step in steps {
            if !self.stock.done.contains_key(&step.item) {
                let made = self.evaluate_apart(step.expr, step.place);
                let is_guess = made.is_ok_and(|made| {
                    self.machine.release(made.root);
                    made.is_guess
                });
                self.stock.done.insert(step.item, is_guess);
            }
        }
    }

    /// The value of a plan's code, which is evaluated once for each machine.
    pub(super) fn made(&mut self, plan: &Plan) -> Result<Made, String> {
        // A plan for another module has the same code, and may have more steps.
        self.run_steps(&plan.steps);
        if let Some(known) = self.stock.values.get(&plan.expr) {
            return known.clone();
        }
        let has_guessed_before = plan.steps.iter().any(|step| self.stock.done[&step.item]);
        let made = match self.evaluate_apart(plan.expr, plan.place) {
            Ok(made) => Ok(Made {
                is_guess: made.is_guess || has_guessed_before,
                ..made
            }),
            Err(Failure::Other(reason)) => Err(reason),
            Err(_) => Err("its transformer could not be made".to_string()),
        };
        self.stock.values.insert(plan.expr, made.clone());
        made
    }

    /// Whether the code had run already must not show in any use. So it runs with its own fuel and
    /// its own seed, and what it does is no change that a use has made.
    fn evaluate_apart(&mut self, expr: ExprId, place: Place) -> Result<Made, Failure> {
        let aside = self.machine.begin_aside();
        self.machine.seed_gensyms(place.seed);
        let made = self.host.apart(place, |host| {
            let mark = host.forms_mut().new_mark();
            let mut invocation = Invocation::new(mark, place.scope, place.scope);
            invocation.next_symbol = place.seed;
            Running::with(host, self.machine, self.stock, |running| {
                let value = deeper(|| running.evaluate(expr, &mut invocation))?;
                running.spread_guess(&mut invocation);
                Ok(Made {
                    root: running.machine.keep(value),
                    is_guess: running.has_read_guess,
                })
            })
        });
        self.machine.end_aside(aside);
        made
    }

    /// Chez Scheme's `(lookup id)` and `(lookup id key)`, given the list of its arguments.
    fn look_up(&mut self, arguments: Value, invocation: &mut Invocation) -> Option<Value> {
        let View::Pair(identifier, others) = self.machine.view(arguments) else {
            return None;
        };
        let key = match self.machine.view(others) {
            View::Pair(key, Value::Null) => Some(self.name_in(key, invocation)?),
            View::Pair(..) => return None,
            _ => None,
        };
        let name = self.name_in(identifier, invocation)?;
        let attached = self.host.compile_time(name, key, invocation.use_scope)?;
        invocation.has_looked_up = true;
        invocation.has_guessed |= attached.is_guess;
        let Some(plan) = attached.plan else {
            return Some(Value::False);
        };
        self.need(&plan);
        let made = self.made(&plan).ok()?;
        let value = self.machine.kept(made.root);
        // A keyword that is bound to a transformer has no compile-time value.
        let value = match (key, self.compile_time_value(value)) {
            (Some(_), _) => value,
            (None, Some(inside)) => inside,
            (None, None) => return Some(Value::False),
        };
        invocation.has_guessed |= made.is_guess;
        Some(value)
    }

    pub(super) fn evaluate(
        &mut self,
        expr: ExprId,
        invocation: &mut Invocation,
    ) -> Result<Value, Failure> {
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
            // Where that was an error, a handler may have caught it and gone on.
            invocation.has_guessed |= self.machine.take_met_unknown();
            let Outcome::Request {
                primitive,
                arguments,
                ..
            } = outcome
            else {
                return Ok(outcome);
            };
            let (name, known_plans) = (primitive.original().name(), self.plans.len());
            let reply = match (name, &arguments[..]) {
                ("eval" | "primitive-eval", &[datum, ..]) => self.evaluate_datum(datum, invocation),
                ("%expander", &[Value::Fixnum(operation), arguments])
                    if operation == Operation::Lookup as i64 =>
                {
                    self.look_up(arguments, invocation)
                }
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
                _ => self.answer(name, &arguments, invocation),
            };
            match reply {
                Some(value) if self.host.spend(1) => {
                    let value = self.run_needed(known_plans, value);
                    self.machine.answer(value);
                }
                _ => {
                    self.machine.abandon();
                    return Err(Failure::Other(match name {
                        "%expander" if arguments[0] == Value::Fixnum(Operation::Lookup as i64) => {
                            "its transformer asks for a compile-time value that is not known".into()
                        }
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
                self.run_steps(&plan.steps);
                let is_guess = |step: &Step| self.stock.done[&step.item];
                invocation.has_guessed |= plan.steps.iter().any(is_guess);
                self.evaluate(plan.expr, invocation).ok()
            })
        };
        invocation.evaluations -= 1;
        self.machine.set_fuel(fuel);
        value
    }
}
