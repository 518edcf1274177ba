//! Terms and states, printed as the paper writes them.

use std::collections::BTreeMap;
use std::fmt::{Display, Formatter, Result};

use crate::allocator::{AbstractAddress, Contour, Purpose};
use crate::cek;
use crate::store::{Continuation, Control, Storable};
use crate::term::{Shape, Term, Variable};

pub(crate) fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    items
        .into_iter()
        .map(|item| item.to_string())
        .collect::<Vec<_>>()
        .join(", ")
}

fn bindings<Bound, Shown: Display>(
    environment: &BTreeMap<Variable, Bound>,
    show: impl Fn(&Bound) -> Shown,
) -> String {
    format!(
        "[{}]",
        list(
            environment
                .iter()
                .map(|(variable, bound)| format!("{variable} ↦ {}", show(bound)))
        )
    )
}

impl Display for Term {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        match &*self.shape {
            Shape::Variable(variable) => write!(out, "{variable}"),
            Shape::Application(operator, operand) => write!(out, "({operator} {operand})"),
            Shape::Lambda(parameter, body) => write!(out, "(λ ({parameter}) {body})"),
            Shape::If(test, consequent, alternative) => {
                write!(out, "(if {test} {consequent} {alternative})")
            }
            Shape::Set(variable, value) => write!(out, "(set! {variable} {value})"),
            Shape::False => write!(out, "#f"),
            Shape::Callcc => write!(out, "callcc"),
        }
    }
}

/// Environments inside the environment are left out: written in full they can grow exponentially.
impl Display for cek::Closure {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        write!(
            out,
            "{}, {}",
            self.term,
            bindings(&self.environment, |value| value.term.clone())
        )
    }
}

impl Display for cek::Continuation {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        match self {
            cek::Continuation::Empty => write!(out, "mt"),
            cek::Continuation::Argument(operand, rest) => write!(out, "ar({operand}, {rest})"),
            cek::Continuation::Function(function, rest) => write!(out, "fn({function}, {rest})"),
        }
    }
}

impl<Address: Display> Display for Control<Address> {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        match self {
            Control::Closure(term, environment) => {
                write!(out, "{term}, {}", bindings(environment, Address::to_string))
            }
            Control::Reified(continuation) => write!(out, "continuation {continuation}"),
        }
    }
}

impl<Address: Display> Display for Storable<Address> {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        let addresses = |environment| bindings(environment, Address::to_string);
        let continuation = match self {
            Storable::Value(value) => return write!(out, "({value})"),
            Storable::Continuation(continuation) => continuation,
        };
        match continuation {
            Continuation::Empty => write!(out, "mt"),
            Continuation::Argument(operand, environment, rest) => {
                write!(out, "ar({operand}, {}, {rest})", addresses(environment))
            }
            Continuation::Function(function, rest) => write!(out, "fn({function}, {rest})"),
            Continuation::If(consequent, alternative, environment, rest) => {
                write!(
                    out,
                    "if({consequent}, {alternative}, {}, {rest})",
                    addresses(environment)
                )
            }
            Continuation::Set(address, rest) => write!(out, "set({address}, {rest})"),
        }
    }
}

impl Display for Contour {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        write!(out, "<{}>", list(&self.0))
    }
}

impl Display for AbstractAddress {
    fn fmt(&self, out: &mut Formatter<'_>) -> Result {
        let AbstractAddress(purpose, contour) = self;
        match purpose {
            Purpose::Binding(variable) => write!(out, "{variable}")?,
            Purpose::Continuation(label) => write!(out, "κ{label}")?,
        }
        if contour.0.is_empty() {
            Ok(())
        } else {
            write!(out, "{contour}")
        }
    }
}
