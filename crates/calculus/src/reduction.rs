//! The reduction semantics of the λ-calculus, call by value.

use crate::term::{Shape, Term, Variable};

/// Standard reduction. `None` for a value.
pub fn step(program: &Term) -> Option<Term> {
    let Shape::Application(operator, operand) = &*program.shape else {
        return None;
    };
    let plug = |operator, operand| Term::new(program.label, Shape::Application(operator, operand));
    Some(match &*operator.shape {
        // ((λx.e) v)  v  [v/x]e
        Shape::Lambda(parameter, body) if operand.is_value() => {
            substitute(operand, parameter, body)
        }
        // (v E)
        Shape::Lambda(..) => plug(operator.clone(), step(operand)?),
        // (E e)
        _ => plug(step(operator)?, operand.clone()),
    })
}

/// `[value/variable]term`. The value is closed, so nothing can be captured.
pub fn substitute(value: &Term, variable: &Variable, term: &Term) -> Term {
    let within = |subterm| substitute(value, variable, subterm);
    let shape = match &*term.shape {
        Shape::Variable(name) if name == variable => return value.clone(),
        Shape::Application(operator, operand) => {
            Shape::Application(within(operator), within(operand))
        }
        // A λ that binds the same name hides the variable.
        Shape::Lambda(parameter, body) if parameter != variable => {
            Shape::Lambda(parameter.clone(), within(body))
        }
        _ => return term.clone(),
    };
    Term::new(term.label, shape)
}
