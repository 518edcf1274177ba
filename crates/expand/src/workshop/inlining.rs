//! Putting the bodies of tiny procedures, such as accessors, in the place of their calls.
//!
//! A call of a closure takes frames and several steps. A body that only calls primitives takes
//! neither, and may let the expression around it do without them too.

use ir::{Expr, ExprId, Home, Program, VarId};
use smallvec::SmallVec;

/// The most expressions in a body that is copied.
const MAX_SIZE: usize = 16;

/// Rewrites the calls among `exprs`, which must be in order. Each variable for which `is_fixed`
/// holds must have the value of its definition whenever that code runs.
pub(super) fn inline_calls(
    program: &mut Program,
    exprs: impl Iterator<Item = ExprId>,
    is_fixed: impl Fn(VarId) -> bool,
) {
    for expr in exprs {
        let Expr::Call(parts) = program[expr] else {
            continue;
        };
        let parts = SmallVec::<[ExprId; 6]>::from_slice(&program[parts]);
        let inlined = match program[parts[0]] {
            Expr::Variable(operator) if is_fixed(operator) => {
                body_for_call(program, operator, &parts[1..])
            }
            _ => None,
        };
        // Even a call that stays may have become atomic, as its operands came before it.
        program.rewrite(expr, program[inlined.unwrap_or(expr)]);
    }
}

fn body_for_call(program: &mut Program, operator: VarId, operands: &[ExprId]) -> Option<ExprId> {
    let [clause] = &*program[program.procedure_in(operator)?].clauses else {
        return None;
    };
    let (body, parameters) = (clause.body, program[clause.parameters].to_vec());
    // Atomic expressions change nothing, so it cannot matter when an operand is evaluated.
    let is_atomic = operands.iter().all(|&operand| program.is_atomic(operand));
    if clause.rest || parameters.len() != operands.len() || !is_atomic || !program.is_atomic(body) {
        return None;
    }
    let uses = local_variables_in(program, body)?;
    let can_substitute = |(parameter, &operand): (&VarId, &ExprId)| {
        let count = uses.iter().filter(|&used| used == parameter).count();
        // Any other operand could make a new object each time.
        let can_repeat = matches!(program[operand], Expr::Variable(_) | Expr::Constant(_));
        count == 1 || (count > 1 && can_repeat)
    };
    let is_closed = uses.iter().all(|used| parameters.contains(used));
    if !is_closed || !parameters.iter().zip(operands).all(can_substitute) {
        return None;
    }
    Some(substitute(program, body, &parameters, operands))
}

/// Each use of one in an atomic expression. `None` if that is large, or makes a closure.
fn local_variables_in(program: &Program, body: ExprId) -> Option<Vec<VarId>> {
    let (mut uses, mut waiting) = (Vec::new(), vec![body]);
    for _ in 0..=MAX_SIZE {
        let Some(expr) = waiting.pop() else {
            return Some(uses);
        };
        match program[expr] {
            Expr::Variable(used) if program[used].home != Home::TopLevel => uses.push(used),
            Expr::Call(parts) => waiting.extend(&program[parts]),
            Expr::Lambda(_) => return None,
            _ => {}
        }
    }
    None
}

/// The copy shares its leaves with the body. A machine that only runs code does not mind that.
fn substitute(
    program: &mut Program,
    expr: ExprId,
    parameters: &[VarId],
    operands: &[ExprId],
) -> ExprId {
    match program[expr] {
        Expr::Variable(used) => {
            let position = parameters.iter().position(|&parameter| parameter == used);
            position.map_or(expr, |position| operands[position])
        }
        Expr::Call(parts) => {
            let mut parts = program[parts].to_vec();
            for part in &mut parts {
                *part = substitute(program, *part, parameters, operands);
            }
            program.call(&parts, ir::Origin::STANDARD)
        }
        _ => expr,
    }
}
