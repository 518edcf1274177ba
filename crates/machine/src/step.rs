//! The transition function, with each rule named as in Van Horn and Might's *Abstracting Abstract
//! Machines*: the figure "Time-stamped CESK* machine", and the section "Abstract state and
//! control".
//!
//! The paper's rules are written here as ⟨control, continuation⟩ → ⟨control, continuation⟩.

use ir::{Expr, ExprId, LambdaId, Program, Role};
use smallvec::SmallVec;
use standard::{Control, Meaning, Primitive};

use crate::instance::Verdict::{Failed, Passed};
use crate::instance::{FrameOf, Machine, Misuse, Pending, StateOf};
use crate::state::{Arguments, Callee, Frame, Site, State};

/// A rule either hands on its successors, or fails with an error that is then raised.
type Outcome<M> = Result<(), <M as Machine>::Error>;

/// Hands each successor of `state` to [`Machine::next`].
#[inline]
pub fn step<M: Machine>(m: &mut M, program: &Program, state: StateOf<M>) {
    step_in_line(m, program, state);
}

/// [`step`] for the concrete machine's loop, where a call for each step would be a tenth of the
/// work.
#[inline(always)]
pub(crate) fn step_in_line<M: Machine>(m: &mut M, program: &Program, state: StateOf<M>) {
    match state {
        State::Eval { expr, env, kont } => {
            let site = Site { expr, env };
            let outcome = eval(m, program, site, kont);
            raise_on_error(m, program, site, outcome, kont);
        }
        State::Return { value, kont } => m.each_frame(
            value,
            kont,
            #[inline(always)]
            |m, site, frame, kont| {
                let outcome = resume(m, program, site, frame, value, kont);
                raise_on_error(m, program, site, outcome, kont);
            },
        ),
    }
}

/// The rules that look at the expression.
#[inline(always)]
fn eval<M: Machine>(m: &mut M, program: &Program, site: Site<M::Env>, kont: M::Kont) -> Outcome<M> {
    let (first, frame) = match program[site.expr] {
        // Variable: ⟨x, κ⟩ → ⟨v, κ⟩. Literals, λ and first-order calls on such terms go the same
        // way.
        _ if program.is_atomic(site.expr) => {
            let value = atomic(m, program, site)?;
            m.next(State::Return { value, kont });
            return Ok(());
        }
        // Application: ⟨(e₀ e₁), κ⟩ → ⟨e₀, ar(e₁, κ)⟩.
        Expr::Call(parts) | Expr::Let { values: parts, .. } => {
            return operands(m, program, site, &program[parts], None, kont);
        }
        // Conditional: ⟨(if e₀ e₁ e₂), κ⟩ → ⟨e₀, if(e₁, e₂, κ)⟩.
        Expr::If { test, .. } | Expr::Or { first: test, .. } => (test, Frame::Branch),
        // Assignment: ⟨(set! x e), κ⟩ → ⟨e, set(ρ(x), κ)⟩.
        Expr::Define { value, .. } | Expr::Set { value, .. } => (value, Frame::Assign),
        // The paper has no rule for the remaining forms.
        Expr::Sequence(parts) => (program[parts][0], Frame::Sequence { next: 1 }),
        Expr::Letrec { variables, body } => {
            // The variables get addresses but no values. Definitions in the body supply those.
            let env = m.alloc(&program[variables], &[], site.env);
            go(m, body, env, kont);
            return Ok(());
        }
        Expr::Unknown(unknown) => return m.unknown_form(program, site, unknown, kont),
        Expr::Constant(_) | Expr::Variable(_) | Expr::Primitive(_) | Expr::Lambda(_) => {
            unreachable!("always atomic")
        }
    };
    if program.is_atomic(first) {
        // Nothing can capture the frame while an atomic expression runs, so it need not be stored.
        let value = atomic(m, program, site.at(first))?;
        return resume(m, program, site, frame, value, kont);
    }
    let kont = m.push(site, frame, kont);
    go(m, first, site.env, kont);
    Ok(())
}

/// The rules that look at the frame for which a value has arrived.
#[inline(always)]
fn resume<M: Machine>(
    m: &mut M,
    program: &Program,
    site: Site<M::Env>,
    frame: FrameOf<M>,
    value: M::Value,
    kont: M::Kont,
) -> Outcome<M> {
    let env = site.env;
    match (frame, program[site.expr]) {
        // ar: ⟨v, ar(e, κ)⟩ → ⟨e, fn(v, κ)⟩. It goes on even with no value, since the other
        // operands might have come first.
        (
            Frame::Operand { position, done },
            Expr::Call(parts) | Expr::Let { values: parts, .. },
        ) => {
            let value = m.single(site, value);
            let done = m.save(done, position, value);
            return operands(m, program, site, &program[parts], Some(done), kont);
        }
        // The subexpression does not return, so nothing after it runs.
        _ if !m.exists(value) => {}
        // if: ⟨#f, if(e₀, e₁, κ)⟩ → ⟨e₁, κ⟩, and any other value goes to e₀.
        (
            Frame::Branch,
            Expr::If {
                test,
                consequent,
                alternative,
            },
        ) => {
            let value = m.single(site, value);
            let truth = m.truth(value);
            // A concrete value allows one arm. An abstract one may allow both, and the state then
            // has two successors.
            if truth.can_be_true {
                m.assuming(site.at(test), Passed, |m| go(m, consequent, env, kont));
            }
            if truth.can_be_false {
                m.assuming(site.at(test), Failed, |m| go(m, alternative, env, kont));
            }
        }
        // The same rule, where the consequent is the test's own value.
        (Frame::Branch, Expr::Or { first, rest }) => {
            let value = m.single(site, value);
            let truth = m.truth(value);
            if truth.can_be_true {
                // `#f` goes on to the rest, so it is not among the values returned here.
                let value = m.when_true(value);
                m.next(State::Return { value, kont });
            }
            if truth.can_be_false {
                m.assuming(site.at(first), Failed, |m| go(m, rest, env, kont));
            }
        }
        // set: ⟨v, set(a, κ)⟩ stores v at a. As in Scheme, the result is not the old value.
        (Frame::Assign, Expr::Define { variable, .. } | Expr::Set { variable, .. }) => {
            let value = m.single(site, value);
            m.assign(program, variable, env, value);
            let value = m.unspecified();
            m.next(State::Return { value, kont });
        }
        // The paper has no rule for the remaining frames.
        (Frame::Sequence { next }, Expr::Sequence(parts)) => {
            let (&last, before) = program[parts].split_last().expect("two or more");
            for (position, &part) in (next..).zip(&before[next as usize..]) {
                // Only a part that may call a closure needs a frame.
                if !program.is_atomic(part) {
                    let kont = m.push(site, Frame::Sequence { next: position + 1 }, kont);
                    go(m, part, env, kont);
                    return Ok(());
                }
                let value = atomic(m, program, site.at(part))?;
                if !m.exists(value) {
                    return Ok(());
                }
            }
            // No frame is pushed, so the last part is in tail position.
            go(m, last, env, kont);
        }
        (Frame::Receive { consumer }, _) => m.each_received(site, value, |m, arguments| {
            apply(m, program, site, consumer, arguments, kont)
        }),
        // The handlers in force here are those outside the one that returned.
        (Frame::Raised, _) => return m.misuse(program, Misuse::HandlerReturned),
        // Unmark: ⟨v, κ[m]⟩ → ⟨v, κ⟩. Marks last only as long as their frame.
        (Frame::Marks { .. }, _) => m.next(State::Return { value, kont }),
        _ => unreachable!("a frame is pushed only by its own form"),
    }
    Ok(())
}

#[inline(always)]
fn go<M: Machine>(m: &mut M, expr: ExprId, env: M::Env, kont: M::Kont) {
    m.next(State::Eval { expr, env, kont });
}

/// The value of an expression that needs no frame.
#[inline(always)]
fn atomic<M: Machine>(
    m: &mut M,
    program: &Program,
    site: Site<M::Env>,
) -> Result<M::Value, M::Error> {
    let value = match program[site.expr] {
        Expr::Variable(variable) => m.lookup(program, site, variable)?,
        Expr::Constant(datum) => m.constant(program, site, datum),
        _ => compound_atomic(m, program, site)?,
    };
    m.observe(site, value);
    Ok(value)
}

/// The atomic expressions other than variables and literals. They are kept apart so that those
/// two, which are most operands, need no call and no jump through a table.
#[inline(never)]
fn compound_atomic<M: Machine>(
    m: &mut M,
    program: &Program,
    site: Site<M::Env>,
) -> Result<M::Value, M::Error> {
    let parts = match program[site.expr] {
        Expr::Call(parts) => &program[parts],
        Expr::Primitive(primitive) => return Ok(m.primitive(primitive)),
        Expr::Lambda(lambda) => return Ok(m.closure(lambda, site.env)),
        _ => unreachable!("not atomic"),
    };
    let Expr::Primitive(primitive) = program[parts[0]] else {
        unreachable!("not atomic")
    };
    // The first two cases are the last, with the values kept in registers.
    match parts[1..] {
        [only] => {
            let only = atomic(m, program, site.at(only))?;
            m.compute(site, primitive, Arguments::exactly(&[only]))
        }
        [left, right] => {
            let left = atomic(m, program, site.at(left))?;
            let right = atomic(m, program, site.at(right))?;
            m.compute(site, primitive, Arguments::exactly(&[left, right]))
        }
        ref operands => {
            let mut values = SmallVec::<[M::Value; 6]>::new();
            for &operand in operands {
                values.push(atomic(m, program, site.at(operand))?);
            }
            m.compute(site, primitive, Arguments::exactly(&values))
        }
    }
}

/// The ar and fn frames, for any number of operands in any order: evaluates the parts of a `Call`
/// or a `Let` that are not yet `saved`, and once all have values, applies or binds them.
#[inline(always)]
fn operands<M: Machine>(
    m: &mut M,
    program: &Program,
    site: Site<M::Env>,
    parts: &[ExprId],
    saved: Option<M::Operands>,
    kont: M::Kont,
) -> Outcome<M> {
    let mut values = SmallVec::new();
    if saved.is_none() && parts.iter().all(|&part| program.is_atomic(part)) {
        // Atomic expressions change nothing, so one order stands for all.
        for &part in parts {
            values.push(atomic(m, program, site.at(part))?);
        }
    } else {
        // Saved operands never change, so a continuation that holds some can be entered twice.
        let mut done = saved.unwrap_or_else(|| m.no_operands(parts.len()));
        loop {
            match m.pending(parts, done) {
                Pending::Nothing => break,
                Pending::Only(position) if program.is_atomic(parts[position as usize]) => {
                    let value = atomic(m, program, site.at(parts[position as usize]))?;
                    done = m.save(done, position, value);
                }
                Pending::Only(position) => {
                    start_operand(m, site, parts, position, done, kont);
                    return Ok(());
                }
                // Scheme leaves the order open, so each choice is a successor.
                Pending::AnyOf(positions) => {
                    for position in positions {
                        start_operand(m, site, parts, position, done, kont);
                    }
                    return Ok(());
                }
            }
        }
        m.restore(done, &mut values);
    }
    let values = &values[..];
    match program[site.expr] {
        // Some operand does not return, so the call is never made.
        _ if !values.iter().all(|&value| m.exists(value)) => {}
        Expr::Let {
            variables, body, ..
        } => {
            let env = m.alloc(&program[variables], values, site.env);
            go(m, body, env, kont);
        }
        _ => apply(
            m,
            program,
            site,
            values[0],
            Arguments::exactly(&values[1..]),
            kont,
        ),
    }
    Ok(())
}

#[inline(always)]
fn start_operand<M: Machine>(
    m: &mut M,
    site: Site<M::Env>,
    parts: &[ExprId],
    position: u32,
    done: M::Operands,
    kont: M::Kont,
) {
    let kont = m.push(site, Frame::Operand { position, done }, kont);
    go(m, parts[position as usize], site.env, kont);
}

/// The rules for ⟨v, fn(f, κ)⟩: calls each procedure that `operator` can be.
#[inline(always)]
pub fn apply<M: Machine>(
    m: &mut M,
    program: &Program,
    site: Site<M::Env>,
    operator: M::Value,
    arguments: Arguments<M::Value>,
    kont: M::Kont,
) {
    let operator = m.yet_to_call(operator, arguments, kont);
    let outcome = m.each_callee(
        operator,
        #[inline(always)]
        |m, callee| {
            m.observe_call(site, callee);
            let outcome = match callee {
                // fn: ⟨v, fn((λx.e), κ)⟩ → ⟨e, κ⟩, with x bound to v.
                Callee::Closure(lambda, env) => {
                    enter(m, program, site, (lambda, env), arguments, kont)
                }
                // Throw: ⟨v, fn(c, κ)⟩ → ⟨v, c⟩.
                Callee::Continuation(continuation) => {
                    // `kont` is dropped: the values go to the captured continuation alone.
                    let value = m.values(site, arguments);
                    m.throw(continuation, value);
                    Ok(())
                }
                Callee::Primitive(primitive) => {
                    call_primitive(m, program, site, primitive, arguments, kont)
                }
                Callee::Unknown => m.call_outside(site, None, arguments, kont),
            };
            raise_on_error(m, program, site, outcome, kont);
        },
    );
    // This is the failure of an operator that is not a procedure.
    raise_on_error(m, program, site, outcome, kont);
}

/// Enters the first clause that takes the arguments; for an unknown number of them, each that
/// might. This is the one place where time ticks.
#[inline(always)]
fn enter<M: Machine>(
    m: &mut M,
    program: &Program,
    site: Site<M::Env>,
    (lambda, env): (LambdaId, M::Env),
    arguments: Arguments<M::Value>,
    kont: M::Kont,
) -> Outcome<M> {
    for clause in &program[lambda].clauses {
        let parameters = &program[clause.parameters];
        let required = parameters.len() - usize::from(clause.rest);
        if !clause.rest && arguments.fixed.len() > required {
            continue;
        }
        // This is the commonest call, and needs no copy of its arguments.
        let env = if !clause.rest && arguments.fixed.len() == required {
            let env = m.tick(site, lambda, env, arguments.fixed);
            m.alloc(parameters, arguments.fixed, env)
        } else {
            let Some((mut values, others)) = arguments.split(required) else {
                continue;
            };
            let env = m.tick(site, lambda, env, arguments.fixed);
            if clause.rest {
                values.push(m.list(site, others));
            }
            m.alloc(parameters, &values, env)
        };
        // The body gets the caller's own continuation, which makes tail calls proper.
        go(m, clause.body, env, kont);
        // With a known count, the first clause that fits is the only one to run.
        if arguments.more.is_none() {
            return Ok(());
        }
    }
    m.misuse(program, Misuse::ClosureArity(lambda, arguments.fixed.len()))?;
    // The user's system may let its own version of a standard procedure take these arguments.
    if matches!(program[lambda].role, Role::Standard(_))
        && arguments.more.is_none()
        && let Some(Expr::Variable(operator)) = operator_of(program, site.expr)
        && program.procedure_in(operator) == Some(lambda)
    {
        return m.call_outside(site, None, arguments, kont);
    }
    Ok(())
}

/// The operator of an expression that is a call.
fn operator_of(program: &Program, call: ExprId) -> Option<Expr> {
    match program[call] {
        Expr::Call(parts) => Some(program[program[parts][0]]),
        _ => None,
    }
}

#[inline(never)]
fn call_primitive<M: Machine>(
    m: &mut M,
    program: &Program,
    site: Site<M::Env>,
    primitive: Primitive,
    arguments: Arguments<M::Value>,
    kont: M::Kont,
) -> Outcome<M> {
    let count = arguments.fixed.len();
    let fits = primitive
        .signature()
        .is_some_and(|signature| match arguments.more {
            // The further arguments can make up for any that are missing.
            Some(_) => signature.accepts(count.max(signature.required)),
            None => signature.accepts(count),
        });
    if !fits {
        m.misuse(program, Misuse::PrimitiveArity(primitive, count))?;
        // Where the user wrote such a call, their system may allow it, so an analysis goes on.
        // So it does where the table knows nothing of a procedure but a likely arity.
        let is_opaque = matches!(primitive.meaning(), Meaning::Opaque | Meaning::Reflective);
        if is_opaque || operator_of(program, site.expr) == Some(Expr::Primitive(primitive)) {
            return m.call_outside(site, Some(primitive), arguments, kont);
        }
        return Ok(());
    }
    match *primitive.meaning() {
        Meaning::FirstOrder(_) => {
            let value = m.compute(site, primitive, arguments)?;
            m.next(State::Return { value, kont });
            Ok(())
        }
        Meaning::Control(control) if control != Control::Eval => {
            control_rule(m, program, site, control, arguments, kont)
        }
        _ => m.call_outside(site, Some(primitive), arguments, kont),
    }
}

#[inline(never)]
fn control_rule<M: Machine>(
    m: &mut M,
    program: &Program,
    site: Site<M::Env>,
    control: Control,
    arguments: Arguments<M::Value>,
    kont: M::Kont,
) -> Outcome<M> {
    let argument = |position: usize| {
        let given = arguments.fixed.get(position).copied();
        given
            .or(arguments.more)
            .expect("the count fits the signature")
    };
    let call = |m: &mut M, operator, values: &[M::Value], kont| {
        apply(m, program, site, operator, Arguments::exactly(values), kont)
    };
    match control {
        // callcc: ⟨f, fn(callcc, κ)⟩ applies f to κ's address, as a value.
        Control::CallWithContinuation => {
            let continuation = m.capture(site, kont);
            call(m, argument(0), &[continuation], kont);
        }
        // Mark: ⟨(wcm k v e), κ[m]⟩ → ⟨e, κ[m, k ↦ v]⟩. This and the next three are the stack
        // inspection that the paper's conclusion points to.
        Control::WithMark => {
            // The frame is the caller's own, so a mark in tail position replaces the one before.
            let kont = m.mark(site, argument(0), argument(1), kont);
            call(m, argument(2), &[], kont);
        }
        // Inspect the frame: ⟨f, fn(immediate k, κ[m])⟩ applies f to m(k), in tail position.
        Control::CallWithImmediateMark => {
            let value = m.immediate_mark(site, argument(0), argument(1), kont);
            call(m, argument(2), &[value], kont);
        }
        // Inspect the stack: ⟨(marks), κ⟩ → ⟨the marks of each frame of κ, κ⟩.
        Control::CurrentMarks => {
            let value = m.marks(kont);
            m.next(State::Return { value, kont });
        }
        // Select: what was inspected, for one key.
        Control::MarksUnder => {
            let value = m.marks_under(site, argument(0), argument(1));
            m.next(State::Return { value, kont });
        }
        // The paper has no rule for the remaining operators.
        Control::Apply => match (arguments.fixed, arguments.more) {
            ([operator, front @ .., list], None) => {
                m.each_spread(site, front, *list, |m, arguments| {
                    apply(m, program, site, *operator, arguments, kont)
                })?;
            }
            ([operator], None) => call(m, *operator, &[], kont),
            // Which argument is the list is not known, so nothing is known of the call.
            _ => m.call_outside(site, None, arguments, kont)?,
        },
        Control::CallWithValues => {
            let consumer = argument(1);
            // The consumer waits in a frame, so it is later called in tail position.
            let kont = m.push(site, Frame::Receive { consumer }, kont);
            call(m, argument(0), &[], kont);
        }
        Control::WithExceptionHandler => {
            // Handlers are part of the continuation, so a return or a throw uninstalls them.
            let kont = m.install(site, argument(0), kont);
            call(m, argument(1), &[], kont);
        }
        Control::Raise => raise(m, program, site, argument(0), kont),
        Control::RaiseContinuable => {
            // No frame is pushed, so the handler's value returns from this call.
            if let Some((handler, kont)) = m.handler(site, argument(0), kont) {
                call(m, handler, &[argument(0)], kont);
            }
        }
        Control::Eval => unreachable!("`eval` is outside the machine"),
    }
    Ok(())
}

/// Calls the innermost handler with `payload`. If it returns, that is an error for the next one.
#[cold]
pub fn raise<M: Machine>(
    m: &mut M,
    program: &Program,
    site: Site<M::Env>,
    payload: M::Value,
    kont: M::Kont,
) {
    // The handler runs without itself installed, so its own errors go outwards.
    if let Some((handler, kont)) = m.handler(site, payload, kont) {
        let kont = m.push(site, Frame::Raised, kont);
        apply(
            m,
            program,
            site,
            handler,
            Arguments::exactly(&[payload]),
            kont,
        );
    }
}

#[inline(always)]
fn raise_on_error<M: Machine>(
    m: &mut M,
    program: &Program,
    site: Site<M::Env>,
    outcome: Outcome<M>,
    kont: M::Kont,
) {
    if let Err(error) = outcome {
        let payload = m.payload(error);
        raise(m, program, site, payload, kont);
    }
}
