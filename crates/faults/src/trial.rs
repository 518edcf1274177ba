//! Runs a script on the concrete machine, sealed and on a budget, and says where it fails.
//!
//! The run ends, with nothing to say, as soon as it needs anything from outside or meets unknown
//! code. An error that the program raises itself is no mistake.

use ir::{Expr, ExprId, FileId, LambdaId, Program, Role, VarId};
use machine::Misuse;
use machine::concrete::{self, Access, Concrete, Failure, Mishap, Order, Outcome};
use standard::{Kinds, Primitive};

/// About a tenth of a second.
const FUEL: u64 = 3_000_000;
const MEMORY: usize = 64 << 20;

/// The run looks whether it is still wanted after each stretch of this many steps.
const STRETCH: u64 = 20_000;

/// A value is shown up to about this many bytes.
const WIDTH: usize = 40;

/// The procedures that every system has, and that check more than the kinds of their arguments.
/// `gcd` and `lcm` are left out, since Racket's take fractions.
const CHECKING: &str = "length reverse append list-tail list-ref assq assv assoc memq memv member \
    list->vector list->string vector-ref vector-set! string-ref string-set! bytevector-u8-ref \
    bytevector-u8-set! quotient remainder modulo even? odd? / < > <= >= max min";

/// Those that are written in the prelude, and fail in every system where they do there.
const CALLING: &str = "map for-each assoc member filter fold fold-left fold-right reduce vector-map \
    vector-for-each call-with-values call-with-current-continuation dynamic-wind append-map";

/// A value as it was seen.
#[derive(Clone, Debug)]
pub struct Value {
    pub kind: Kinds,
    pub text: String,
}

#[derive(Clone, Debug)]
pub enum Seen {
    /// An argument of a kind that the procedure does not take.
    WrongKind {
        primitive: Primitive,
        position: usize,
        needed: Kinds,
        value: Value,
    },
    OutOfRange {
        primitive: Primitive,
        arguments: Vec<Value>,
    },
    /// Arguments of the right kinds that are wrong inside, as a list that is too short is.
    Refused {
        primitive: Primitive,
        arguments: Vec<Value>,
        reason: String,
    },
    NotAProcedure(Value),
    /// The last argument of `apply`.
    NotAList(Value),
    ClosureArity(LambdaId, usize),
    PrimitiveArity(Primitive, usize),
    NoValueYet(VarId),
    NoPatternMatches,
}

impl Seen {
    /// The standard procedure that refused its arguments.
    pub fn primitive(&self) -> Option<Primitive> {
        match *self {
            Seen::WrongKind { primitive, .. }
            | Seen::OutOfRange { primitive, .. }
            | Seen::Refused { primitive, .. } => Some(primitive),
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Sighting {
    pub seen: Seen,
    /// The user's expression that failed, or that called the standard procedure which did.
    pub place: ExprId,
    /// Whether the failure is inside a procedure that the system provides.
    pub is_inside: bool,
    /// The top-level form that was running.
    pub form: ExprId,
    /// The expressions whose values were awaited, the outermost first.
    pub awaited: Vec<ExprId>,
}

/// The failure at which every system stops, if one is seen before `cancelled` holds.
pub fn try_out(program: &Program, cancelled: &dyn Fn() -> bool) -> Option<Sighting> {
    if !is_faithful(program) {
        return None;
    }
    let sighting = run(program, Order::LeftToRight, cancelled)?;
    // The other order may meet the same mistake at another call, but not get past its form.
    let other = run(program, Order::RightToLeft, cancelled)?;
    (other.form == sighting.form).then_some(sighting)
}

/// Whether our machine's run of a program is as good as the user's system's.
fn is_faithful(program: &Program) -> bool {
    program.exprs.iter().all(|(id, expr)| {
        // What an imported library does as it is loaded may have been left out.
        let file = program.origins[id].span.file;
        let is_imported = file != FileId::STANDARD && !program.own_files.contains(&file);
        // Some systems fill a new vector with zeros, and programs rely on it.
        let makes_blank_vector = match *expr {
            Expr::Call(parts) if file != FileId::STANDARD => {
                matches!(program[parts], [maker, _] if is_named(program, maker, "make-vector"))
            }
            _ => false,
        };
        !is_imported && !makes_blank_vector
    })
}

fn is_named(program: &Program, expr: ExprId, name: &str) -> bool {
    matches!(program[expr], Expr::Primitive(row) if row.name() == name)
}

fn run(program: &Program, order: Order, cancelled: &dyn Fn() -> bool) -> Option<Sighting> {
    let mut machine = Concrete::new(Access::Sealed);
    machine.set_order(order);
    machine.set_fuel(FUEL);
    machine.set_memory_limit(MEMORY);
    for &form in &program.forms {
        machine.evaluate(form);
        let outcome = loop {
            if cancelled() {
                return None;
            }
            if let Some(outcome) = machine.run_steps(program, &mut (), STRETCH) {
                break outcome;
            }
        };
        let (mishap, has_met_unknown) = (machine.take_mishap(), machine.take_met_unknown());
        // The machine counts a variable with no value as unknown too.
        let lacks_value = matches!(
            &mishap,
            Some(Mishap {
                failure: Failure::NoValue(_),
                ..
            })
        );
        if (has_met_unknown && !lacks_value) || machine.has_caught_a_mishap() {
            return None;
        }
        let (payload, place) = match outcome {
            Outcome::Done(_) => continue,
            Outcome::Raised { payload, place } => (payload, place),
            _ => return None,
        };
        let judge = Judge {
            program,
            machine: &machine,
            place,
        };
        let (seen, site, mut awaited) = match mishap {
            Some(mishap) => (judge.certain(&mishap)?, mishap.site, mishap.awaited),
            None => (judge.failed_match(payload)?, place, Vec::new()),
        };
        awaited.reverse();
        return Some(Sighting {
            seen,
            place,
            is_inside: site != place,
            form,
            awaited,
        });
    }
    None
}

/// Tells the failures of every system from those of our machine alone.
struct Judge<'a> {
    program: &'a Program,
    machine: &'a Concrete,
    place: ExprId,
}

impl Judge<'_> {
    fn value(&self, value: concrete::Value) -> Value {
        Value {
            kind: self.machine.kind(value),
            text: self.machine.abbreviate(self.program, value, WIDTH),
        }
    }

    /// `match` raises this error by a call that the user did not write.
    fn failed_match(&self, payload: concrete::Value) -> Option<Seen> {
        let is_ours = !self.program.origins[self.place].written;
        let message = self.machine.describe(self.program, payload);
        (is_ours && message == "no pattern matches").then_some(Seen::NoPatternMatches)
    }

    fn certain(&self, mishap: &Mishap) -> Option<Seen> {
        if mishap.site != self.place && !self.calls_a_faithful_procedure() {
            return None;
        }
        match mishap.failure {
            Failure::Refused {
                primitive,
                ref arguments,
                ref reason,
            } => self.refusal(primitive, arguments, reason),
            Failure::NotAProcedure(value) => self.plain(value).map(Seen::NotAProcedure),
            Failure::NotAList(value) => self.plain(value).map(Seen::NotAList),
            Failure::Misuse(Misuse::ClosureArity(lambda, count)) => {
                match self.program[lambda].role {
                    Role::Written | Role::Record => Some(Seen::ClosureArity(lambda, count)),
                    // The table may be wrong about a standard procedure, and has the last word.
                    _ => None,
                }
            }
            Failure::Misuse(Misuse::PrimitiveArity(primitive, count)) => {
                is_standard(primitive).then_some(Seen::PrimitiveArity(primitive, count))
            }
            Failure::Misuse(Misuse::HandlerReturned) => None,
            Failure::NoValue(variable) => {
                // Outside code may have given an exposed variable its value.
                let known = &self.program[variable];
                let is_ours = known.definition.is_some() && !known.assigned;
                is_ours.then_some(Seen::NoValueYet(variable))
            }
        }
    }

    /// Whether the place is a call of a record's procedure, or of one of [`CALLING`].
    fn calls_a_faithful_procedure(&self) -> bool {
        let program = self.program;
        let Expr::Call(parts) = program[self.place] else {
            return false;
        };
        let Expr::Variable(operator) = program[program[parts][0]] else {
            return false;
        };
        match program
            .procedure_in(operator)
            .map(|lambda| program[lambda].role)
        {
            Some(Role::Standard(row)) => is_among(CALLING, row.name()),
            Some(Role::Record) => true,
            _ => false,
        }
    }

    /// The value, unless the user's system may have another, or one that can do more, in its place.
    fn plain(&self, value: concrete::Value) -> Option<Value> {
        let value = self.value(value);
        let may_be_stored = value.kind == Kinds::UNSPECIFIED && has_useful_setter(self.program);
        let is_vague = value
            .kind
            .intersects(Kinds::OTHER | Kinds::VALUES | Kinds::PROMISE);
        (!may_be_stored && !is_vague).then_some(value)
    }

    fn refusal(
        &self,
        primitive: Primitive,
        arguments: &[concrete::Value],
        reason: &str,
    ) -> Option<Seen> {
        let arguments = arguments.iter().map(|&argument| self.plain(argument));
        let arguments: Vec<_> = arguments.collect::<Option<_>>()?;
        for (position, value) in arguments.iter().enumerate() {
            let needed = primitive.signature()?.parameter(position)?.kinds;
            if !needed.contains(value.kind) {
                return Some(Seen::WrongKind {
                    primitive,
                    position,
                    needed,
                    value: value.clone(),
                });
            }
        }
        let name = primitive.name();
        let is_selector = name.trim_matches(['a', 'd', 'c', 'r']).is_empty();
        let is_checking = is_selector || is_among(CHECKING, name) || name.starts_with("%record-");
        if !is_checking || !is_standard(primitive) {
            None
        } else if reason.starts_with("index out of range") {
            Some(Seen::OutOfRange {
                primitive,
                arguments,
            })
        } else if reason.starts_with("expected") || reason == "division by zero" {
            Some(Seen::Refused {
                primitive,
                arguments,
                reason: reason.to_owned(),
            })
        } else {
            None
        }
    }
}

/// Whether the row is the one that all systems share, and not one system's own.
fn is_standard(primitive: Primitive) -> bool {
    primitive.key() == primitive.name()
}

fn is_among(names: &str, name: &str) -> bool {
    names.split(' ').any(|listed| listed == name)
}

/// Whether the program uses a procedure whose result is unspecified here, and of use on some system.
/// Guile's `hash-set!` returns the new value, and a parameter that is set returns the old one.
fn has_useful_setter(program: &Program) -> bool {
    let primitives = program.exprs.values().filter_map(|expr| match *expr {
        Expr::Primitive(row) => Some(row),
        Expr::Lambda(lambda) => match program[lambda].role {
            Role::Standard(row) => Some(row),
            _ => None,
        },
        _ => None,
    });
    let mut names = primitives.map(Primitive::name);
    names.any(|name| {
        ["hash", "table", "parameter"]
            .iter()
            .any(|word| name.contains(word))
    })
}
