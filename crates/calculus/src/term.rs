//! The language: the λ-calculus, and its extension with `if`, `set!` and `callcc`.

use std::collections::BTreeSet;
use std::rc::Rc;

/// The machines recurse on terms, so no term that they are given is larger than this.
pub const MAX_SIZE: usize = 1000;

pub type Variable = Rc<str>;

/// Tells apart subterms that are written alike.
pub type Label = usize;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Term {
    pub label: Label,
    pub shape: Rc<Shape>,
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shape {
    Variable(Variable),
    Application(Term, Term),
    Lambda(Variable, Term),
    If(Term, Term, Term),
    Set(Variable, Term),
    False,
    Callcc,
}

impl Term {
    pub fn new(label: Label, shape: Shape) -> Term {
        Term {
            label,
            shape: Rc::new(shape),
        }
    }

    pub fn is_value(&self) -> bool {
        matches!(
            *self.shape,
            Shape::Lambda(..) | Shape::False | Shape::Callcc
        )
    }

    fn subterms(&self) -> Vec<&Term> {
        match &*self.shape {
            Shape::Variable(_) | Shape::False | Shape::Callcc => vec![],
            Shape::Lambda(_, subterm) | Shape::Set(_, subterm) => vec![subterm],
            Shape::Application(operator, operand) => vec![operator, operand],
            Shape::If(test, consequent, alternative) => vec![test, consequent, alternative],
        }
    }

    pub fn size(&self) -> usize {
        1 + self.subterms().into_iter().map(Term::size).sum::<usize>()
    }

    pub fn free_variables(&self) -> BTreeSet<Variable> {
        let mut free: BTreeSet<_> = self
            .subterms()
            .into_iter()
            .flat_map(Term::free_variables)
            .collect();
        match &*self.shape {
            Shape::Variable(variable) | Shape::Set(variable, _) => free.insert(variable.clone()),
            Shape::Lambda(parameter, _) => free.remove(parameter),
            _ => false,
        };
        free
    }
}
