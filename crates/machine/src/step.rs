//! The transition function. Each rule of the paper is one case here.

use ir::{Expr, ExprId, LambdaId, Program};
use smallvec::SmallVec;
use standard::{Control, Meaning, Primitive};

use crate::{Arguments, Callee, Frame, FrameOf, Machine, Misuse, Site, State, StateOf};

/// Hands each successor of `state` to [`Machine::next`].
#[inline]
pub fn step<M: Machine>(m: &mut M, program: &Program, state: StateOf<M>) {
    match state {
        State::Eval { expr, env, kont } => eval(m, program, Site { expr, env }, kont),
        State::Return { value, kont } => {
            m.each_frame(value, kont, |m, site, frame, kont| {
                resume(m, program, site, frame, value, kont)
            });
        }
    }
}

fn eval<M: Machine>(m: &mut M, program: &Program, site: Site<M::Env>, kont: M::Kont) {
    let outcome = match program[site.expr] {
        _ if program.is_atomic(site.expr) => {
            atomic(m, program, site).map(|value| m.next(State::Return { value, kont }))
        }
        Expr::Call(parts) | Expr::Let { values: parts, .. } => {
            operands(m, program, site, &program[parts], kont)
        }
        Expr::If { test, .. } | Expr::Or { first: test, .. } => {
            descend(m, program, site, test, Frame::Branch, kont)
        }
        Expr::Sequence(parts) => descend(
            m,
            program,
            site,
            program[parts][0],
            Frame::Sequence { next: 1 },
            kont,
        ),
        Expr::Define { value, .. } | Expr::Set { value, .. } => {
            descend(m, program, site, value, Frame::Assign, kont)
        }
        Expr::Letrec { variables, body } => {
            let env = m.alloc(&program[variables], &[], site.env);
            m.next(State::Eval {
                expr: body,
                env,
                kont,
            });
            Ok(())
        }
        Expr::Unknown(unknown) => m.unknown_form(program, site, unknown, kont),
        Expr::Constant(_) | Expr::Variable(_) | Expr::Primitive(_) | Expr::Lambda(_) => {
            unreachable!("always atomic")
        }
    };
    raise_on_error(m, program, site, outcome, kont);
}

/// Continues a frame with the value that it waited for.
fn resume<M: Machine>(
    m: &mut M,
    program: &Program,
    site: Site<M::Env>,
    frame: FrameOf<M>,
    value: M::Value,
    kont: M::Kont,
) {
    let env = site.env;
    let outcome = match (frame, program[site.expr]) {
        // This frame goes on even with no value, since the other operands might have come first.
        (
            Frame::Operand { position, done },
            Expr::Call(parts) | Expr::Let { values: parts, .. },
        ) => {
            let value = m.single(site, value);
            let done = m.save(done, position, value);
            next_operand(m, program, site, &program[parts], done, kont)
        }
        _ if !m.exists(value) => Ok(()),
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
            for (possible, outcome, expr) in [
                (truth.can_be_true, true, consequent),
                (truth.can_be_false, false, alternative),
            ] {
                if possible {
                    m.assuming(Site { expr: test, env }, outcome, |m| {
                        m.next(State::Eval { expr, env, kont })
                    });
                }
            }
            Ok(())
        }
        (Frame::Branch, Expr::Or { first, rest }) => {
            let value = m.single(site, value);
            let truth = m.truth(value);
            if truth.can_be_true {
                let value = m.when_true(value);
                m.next(State::Return { value, kont });
            }
            if truth.can_be_false {
                m.assuming(Site { expr: first, env }, false, |m| {
                    m.next(State::Eval {
                        expr: rest,
                        env,
                        kont,
                    })
                });
            }
            Ok(())
        }
        (Frame::Sequence { next }, Expr::Sequence(parts)) => {
            match program[parts][next as usize..] {
                [last] => {
                    m.next(State::Eval {
                        expr: last,
                        env,
                        kont,
                    });
                    Ok(())
                }
                ref rest => descend(
                    m,
                    program,
                    site,
                    rest[0],
                    Frame::Sequence { next: next + 1 },
                    kont,
                ),
            }
        }
        (Frame::Assign, Expr::Define { variable, .. } | Expr::Set { variable, .. }) => {
            let value = m.single(site, value);
            m.assign(program, variable, env, value);
            let value = m.unspecified();
            m.next(State::Return { value, kont });
            Ok(())
        }
        (Frame::Receive { consumer }, _) => {
            m.each_received(site, value, |m, arguments| {
                apply(m, program, site, consumer, arguments, kont)
            });
            Ok(())
        }
        (Frame::Raised, _) => misuse(m, program, Misuse::HandlerReturned),
        _ => unreachable!("a frame is pushed only by its own form"),
    };
    raise_on_error(m, program, site, outcome, kont);
}

/// Evaluates a subexpression for `frame`. An atomic one needs no frame in the store.
#[inline]
fn descend<M: Machine>(
    m: &mut M,
    program: &Program,
    site: Site<M::Env>,
    expr: ExprId,
    frame: FrameOf<M>,
    kont: M::Kont,
) -> Result<(), M::Value> {
    if program.is_atomic(expr) {
        let value = atomic(
            m,
            program,
            Site {
                expr,
                env: site.env,
            },
        )?;
        resume(m, program, site, frame, value, kont);
    } else {
        let kont = m.push(site, frame, kont);
        m.next(State::Eval {
            expr,
            env: site.env,
            kont,
        });
    }
    Ok(())
}

/// Most operands are variables, and those need no call.
#[inline(always)]
fn atomic<M: Machine>(
    m: &mut M,
    program: &Program,
    site: Site<M::Env>,
) -> Result<M::Value, M::Value> {
    let value = match program[site.expr] {
        Expr::Variable(variable) => m.lookup(program, site, variable)?,
        Expr::Call(parts) => primitive_call(m, program, site, &program[parts])?,
        _ => literal(m, program, site),
    };
    m.observe(site, value);
    Ok(value)
}

fn literal<M: Machine>(m: &mut M, program: &Program, site: Site<M::Env>) -> M::Value {
    match program[site.expr] {
        Expr::Constant(datum) => m.constant(program, site, datum),
        Expr::Primitive(primitive) => m.primitive(primitive),
        Expr::Lambda(lambda) => m.closure(lambda, site.env),
        _ => unreachable!("not atomic"),
    }
}

fn primitive_call<M: Machine>(
    m: &mut M,
    program: &Program,
    site: Site<M::Env>,
    parts: &[ExprId],
) -> Result<M::Value, M::Value> {
    let Expr::Primitive(primitive) = program[parts[0]] else {
        unreachable!("not atomic")
    };
    let mut values = SmallVec::new();
    atomics(m, program, &parts[1..], site.env, &mut values)?;
    m.compute(site, primitive, Arguments::exactly(&values))
}

#[inline(always)]
fn atomics<M: Machine>(
    m: &mut M,
    program: &Program,
    exprs: &[ExprId],
    env: M::Env,
    values: &mut SmallVec<[M::Value; 6]>,
) -> Result<(), M::Value> {
    for &expr in exprs {
        values.push(atomic(m, program, Site { expr, env })?);
    }
    Ok(())
}

/// Starts on the parts of a `Call` or the values of a `Let`.
fn operands<M: Machine>(
    m: &mut M,
    program: &Program,
    site: Site<M::Env>,
    parts: &[ExprId],
    kont: M::Kont,
) -> Result<(), M::Value> {
    if parts.iter().all(|&part| program.is_atomic(part)) {
        let mut values = SmallVec::new();
        atomics(m, program, parts, site.env, &mut values)?;
        combine(m, program, site, &values, kont);
        return Ok(());
    }
    let done = m.no_operands(parts.len());
    next_operand(m, program, site, parts, done, kont)
}

fn next_operand<M: Machine>(
    m: &mut M,
    program: &Program,
    site: Site<M::Env>,
    parts: &[ExprId],
    mut done: M::Operands,
    kont: M::Kont,
) -> Result<(), M::Value> {
    loop {
        match *m.pending(parts, done) {
            [] => {
                let values = m.restore(done);
                combine(m, program, site, &values, kont);
                return Ok(());
            }
            [position] if program.is_atomic(parts[position as usize]) => {
                let value = atomic(
                    m,
                    program,
                    Site {
                        expr: parts[position as usize],
                        env: site.env,
                    },
                )?;
                done = m.save(done, position, value);
            }
            ref choices => {
                for &position in choices {
                    let kont = m.push(site, Frame::Operand { position, done }, kont);
                    m.next(State::Eval {
                        expr: parts[position as usize],
                        env: site.env,
                        kont,
                    });
                }
                return Ok(());
            }
        }
    }
}

/// Finishes a `Call` or a `Let` whose parts have these values.
#[inline]
fn combine<M: Machine>(
    m: &mut M,
    program: &Program,
    site: Site<M::Env>,
    values: &[M::Value],
    kont: M::Kont,
) {
    if !values.iter().all(|&value| m.exists(value)) {
        return;
    }
    if let Expr::Let {
        variables, body, ..
    } = program[site.expr]
    {
        let env = m.alloc(&program[variables], values, site.env);
        m.next(State::Eval {
            expr: body,
            env,
            kont,
        });
    } else {
        apply(
            m,
            program,
            site,
            values[0],
            Arguments::exactly(&values[1..]),
            kont,
        );
    }
}

/// Calls each procedure that `operator` can be.
pub fn apply<M: Machine>(
    m: &mut M,
    program: &Program,
    site: Site<M::Env>,
    operator: M::Value,
    arguments: Arguments<M::Value>,
    kont: M::Kont,
) {
    let outcome = m.each_callee(operator, |m, callee| {
        m.observe_call(site, callee);
        let outcome = match callee {
            Callee::Closure(lambda, env) => enter(m, program, site, (lambda, env), arguments, kont),
            Callee::Primitive(primitive) => {
                call_primitive(m, program, site, primitive, arguments, kont)
            }
            Callee::Continuation(continuation) => {
                let value = m.values(site, arguments);
                m.throw(continuation, value);
                Ok(())
            }
            Callee::Unknown => m.call_outside(site, None, arguments, kont),
        };
        raise_on_error(m, program, site, outcome, kont);
    });
    raise_on_error(m, program, site, outcome, kont);
}

/// Enters the first clause that takes the arguments; for an unknown number of them, each that might.
fn enter<M: Machine>(
    m: &mut M,
    program: &Program,
    site: Site<M::Env>,
    (lambda, env): (LambdaId, M::Env),
    arguments: Arguments<M::Value>,
    kont: M::Kont,
) -> Result<(), M::Value> {
    for clause in &program[lambda].clauses {
        let parameters = &program[clause.parameters];
        let required = parameters.len() - usize::from(clause.rest);
        if !clause.rest && arguments.fixed.len() > required {
            continue;
        }
        let env = if !clause.rest && arguments.fixed.len() == required {
            let env = m.tick(site, lambda, env, arguments.fixed);
            m.alloc(parameters, arguments.fixed, env)
        } else {
            let Some((mut values, others)) = arguments.split(required) else {
                continue;
            };
            let env = m.tick(site, lambda, env, arguments.fixed);
            values.extend(clause.rest.then(|| m.list(site, others)));
            m.alloc(parameters, &values, env)
        };
        m.next(State::Eval {
            expr: clause.body,
            env,
            kont,
        });
        if arguments.more.is_none() {
            return Ok(());
        }
    }
    misuse(
        m,
        program,
        Misuse::ClosureArity(lambda, arguments.fixed.len()),
    )
}

fn call_primitive<M: Machine>(
    m: &mut M,
    program: &Program,
    site: Site<M::Env>,
    primitive: Primitive,
    arguments: Arguments<M::Value>,
    kont: M::Kont,
) -> Result<(), M::Value> {
    let count = arguments.fixed.len();
    let fits = primitive.signature().is_some_and(|signature| {
        signature.accepts(if arguments.more.is_some() {
            count.max(signature.required)
        } else {
            count
        })
    });
    match *primitive.meaning() {
        Meaning::FirstOrder(_) if fits => {
            let value = m.compute(site, primitive, arguments)?;
            m.next(State::Return { value, kont });
            Ok(())
        }
        Meaning::Control(control) if fits && control != Control::Eval => {
            control_rule(m, program, site, control, arguments, kont)
        }
        _ if fits => m.call_outside(site, Some(primitive), arguments, kont),
        _ => {
            misuse(m, program, Misuse::PrimitiveArity(primitive, count))?;
            // Where the user wrote such a call, their system may allow it, so an analysis goes on.
            let is_by_name = match program[site.expr] {
                Expr::Call(parts) => program[program[parts][0]] == Expr::Primitive(primitive),
                _ => false,
            };
            if is_by_name {
                m.call_outside(site, Some(primitive), arguments, kont)
            } else {
                Ok(())
            }
        }
    }
}

fn control_rule<M: Machine>(
    m: &mut M,
    program: &Program,
    site: Site<M::Env>,
    control: Control,
    arguments: Arguments<M::Value>,
    kont: M::Kont,
) -> Result<(), M::Value> {
    let argument = |position: usize| {
        arguments
            .fixed
            .get(position)
            .copied()
            .or(arguments.more)
            .expect("the count fits the signature")
    };
    let nothing = Arguments::exactly(&[]);
    match control {
        Control::Apply => match (arguments.fixed, arguments.more) {
            ([operator, front @ .., list], None) => {
                m.each_spread(site, front, *list, |m, arguments| {
                    apply(m, program, site, *operator, arguments, kont)
                })?;
            }
            ([operator], None) => apply(m, program, site, *operator, nothing, kont),
            // Which argument is the list is not known, so nothing is known of the call.
            _ => m.call_outside(site, None, arguments, kont)?,
        },
        Control::CallWithValues => {
            let kont = m.push(
                site,
                Frame::Receive {
                    consumer: argument(1),
                },
                kont,
            );
            apply(m, program, site, argument(0), nothing, kont);
        }
        Control::CallWithContinuation => {
            let continuation = m.capture(site, kont);
            apply(
                m,
                program,
                site,
                argument(0),
                Arguments::exactly(&[continuation]),
                kont,
            );
        }
        Control::WithExceptionHandler => {
            let kont = m.install(site, argument(0), kont);
            apply(m, program, site, argument(1), nothing, kont);
        }
        Control::Raise => raise(m, program, site, argument(0), kont),
        Control::RaiseContinuable => {
            if let Some((handler, kont)) = m.handler(site, argument(0), kont) {
                apply(
                    m,
                    program,
                    site,
                    handler,
                    Arguments::exactly(&[argument(0)]),
                    kont,
                );
            }
        }
        Control::Eval => unreachable!("`eval` is outside the machine"),
    }
    Ok(())
}

/// Calls the innermost handler with `payload`. If it returns, that is an error for the next handler.
#[cold]
pub fn raise<M: Machine>(
    m: &mut M,
    program: &Program,
    site: Site<M::Env>,
    payload: M::Value,
    kont: M::Kont,
) {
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

#[inline]
fn raise_on_error<M: Machine>(
    m: &mut M,
    program: &Program,
    site: Site<M::Env>,
    outcome: Result<(), M::Value>,
    kont: M::Kont,
) {
    if let Err(error) = outcome {
        raise(m, program, site, error, kont);
    }
}

fn misuse<M: Machine>(m: &mut M, program: &Program, misuse: Misuse) -> Result<(), M::Value> {
    m.error(program, misuse).map_or(Ok(()), Err)
}
