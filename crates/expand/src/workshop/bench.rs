//! One machine, and what the expander can have it do.

use std::sync::Arc;

use ir::{Datum, Expr, ExprId, Lambda, Number, Origin, Program, Role, Span, Symbol, VarId};
use machine::concrete::{Access, Concrete, Root, Value, View};
use rustc_hash::FxHashMap;
use standard::Primitive;

use super::invocation::{Import, Invocation, Operation, Running, Stock, Style};
use super::running::{Callbacks, Failure};
use super::state::{Client, Plan, Workshop};
use crate::form::Form;
use crate::ids::{ModuleId, ScopeId};

/// The bytes that one machine may keep.
const MEMORY: usize = 64 << 20;

/// A spare machine that has unpacked more than this is dropped, since it keeps all of that.
const MAX_UNPACKED_BYTES: usize = MEMORY / 4;
pub(crate) struct Bench {
    machine: Box<Concrete>,
    stock: Stock,
    /// The procedures through which a transformer calls on the expander.
    callbacks: Option<Callbacks>,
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
    pub use_scope: ScopeId,
    pub is_unhygienic: bool,
    /// Different for each use in a module, and the same whenever that use is expanded.
    pub seed: u64,
}

/// How a test came out while a program was being expanded.
#[derive(Clone, Copy)]
pub(crate) struct Decision {
    pub is_true: bool,
    pub is_guess: bool,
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
            _ if bench.stock.unpacked_bytes > MAX_UNPACKED_BYTES => {}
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
            stock: Stock {
                keeper,
                done: FxHashMap::default(),
                values: FxHashMap::default(),
                unpacked: FxHashMap::default(),
                unpacked_bytes: 0,
                numbers: FxHashMap::default(),
                numbered_at: (0, 0),
            },
            callbacks: None,
            is_changed: false,
            is_out_of_memory: false,
        }
    }

    /// Whether the latest use changed something that an earlier one could have left.
    pub fn was_changed(&self) -> bool {
        self.machine.has_changed() || self.is_out_of_memory
    }

    fn run<H: Client, T>(&mut self, host: &mut H, work: impl FnOnce(&mut Running<H>) -> T) -> T {
        Running::with(host, &mut self.machine, &mut self.stock, work)
    }

    pub fn run_steps<H: Client>(&mut self, host: &mut H, plan: &Plan) {
        self.run(host, |running| running.run_steps(&plan.steps));
    }

    /// Whether the value of a plan's code is other than `#f`, and whether that is only a guess.
    pub fn decide<H: Client>(&mut self, host: &mut H, plan: &Plan) -> Option<Decision> {
        let made = self.run(host, |running| running.made(plan)).ok()?;
        Some(Decision {
            is_true: self.machine.kept(made.root) != Value::False,
            is_guess: made.is_guess,
        })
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
        self.run(host, |running| running.evaluate(plan.expr, &mut invocation))
            .ok()?;
        invocation.imports
    }

    pub fn apply<H: Client>(
        &mut self,
        host: &mut H,
        plan: &Arc<Plan>,
        call: Call,
    ) -> Result<Form, Failure> {
        let made = self.run(host, |running| running.made(plan));
        let mut invocation = Invocation::new(
            host.forms_mut().new_mark(),
            plan.place.scope,
            call.use_scope,
        );
        let callbacks = self.callbacks(host, &mut invocation);
        self.machine.watch_for_changes();
        let (made, callbacks) = (made.map_err(Failure::Other)?, callbacks?);
        invocation.has_guessed = made.is_guess;
        invocation.style = self.style(made.root, &host.workshop().image.program, call);
        let is_call = host.forms().item(call.form, 0) == Some(call.keyword);
        let fits = match invocation.style {
            Style::Variable => true,
            Style::SyntaxCase => is_call || call.form == call.keyword,
            _ => is_call,
        };
        if !fits {
            let reason = "it is not used as the head of a form";
            return Err(Failure::Other(reason.into()));
        }
        self.machine.seed_gensyms(call.seed);
        invocation.next_symbol = call.seed;
        let is_stateless = plan.stateful.is_empty() && !self.is_changed;
        let result = self.run(host, |running| {
            let result = running.transform(made.root, callbacks, plan, call.form, &mut invocation);
            running.spread_guess(&mut invocation);
            result
        });
        let is_sure = is_stateless && !invocation.has_guessed && !invocation.has_looked_up;
        self.is_changed |= self.machine.has_changed();
        self.is_out_of_memory |= invocation.ran_out_of_memory;
        // The result is a form by now, so the machine's own copy of the use is not needed.
        self.machine.set_global(self.stock.keeper, Value::False);
        self.machine.free_since_watch();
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

    fn callbacks<H: Client>(
        &mut self,
        host: &mut H,
        invocation: &mut Invocation,
    ) -> Result<Callbacks, Failure> {
        if let Some(callbacks) = self.callbacks {
            return Ok(callbacks);
        }
        let mut make = |operation, count| {
            let code = callback(&mut host.workshop().image.program, operation, count);
            let value = self.run(host, |running| running.evaluate(code, invocation))?;
            Ok(self.machine.keep(value))
        };
        let callbacks = Callbacks {
            rename: make(Operation::Rename, 1)?,
            compare: make(Operation::Compare, 2)?,
            lookup: make(Operation::Lookup, 1)?,
        };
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
    let clauses = Box::new([ir::Clause {
        rest: operation == Operation::Lookup,
        ..program.clause(&parameters, body)
    }]);
    let lambda = Lambda {
        name: None,
        clauses,
        form: Span::STANDARD,
        selection: Span::STANDARD,
        role: Role::Internal,
    };
    program.lambda(lambda, Origin::STANDARD)
}
