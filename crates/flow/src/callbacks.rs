//! The first-order primitives that may run the user's code all the same: the procedures of a custom
//! port, a record's printer or equality, a table's hash function, an impersonator's procedures.
//!
//! Such code has escaped, by being given to the system. So a call of one of these primitives ends
//! what is known of the variables that escaped code can assign, and may hand records to it.

use ir::{Expr, Program};
use rustc_hash::FxHashMap;
use standard::{Flow, Kinds, Meaning, Model, Primitive, Sameness};

/// The arguments that the user's code may get to see.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shown {
    Nothing,
    /// The one after a table.
    Key,
    All,
}

/// Those of a program's primitives that may run the user's code.
pub struct Callbacks {
    by_primitive: FxHashMap<Primitive, Option<Shown>>,
    /// What holds of all the others. Once there are impersonators, any access may run their code.
    others: Option<Shown>,
}

impl Callbacks {
    pub fn of(program: &Program) -> Callbacks {
        let mut found = FxHashMap::default();
        for expr in program.exprs.values() {
            if let Expr::Primitive(primitive) = *expr
                && !is_plainly_inert(primitive.meaning())
            {
                found
                    .entry(primitive)
                    .or_insert_with(|| callback(primitive));
            }
        }
        let has_impersonators = found.keys().copied().any(makes_impersonator);
        Callbacks {
            by_primitive: found,
            others: has_impersonators.then_some(Shown::Nothing),
        }
    }

    /// `None` if the primitive runs no code of the user's.
    #[inline]
    pub fn get(&self, primitive: Primitive) -> Option<Shown> {
        if is_plainly_inert(primitive.meaning()) {
            return self.others;
        }
        let own = self.by_primitive.get(&primitive).copied().flatten();
        own.or(self.others)
    }
}

fn makes_impersonator(primitive: Primitive) -> bool {
    let key = primitive.key();
    key.starts_with("racket:chaperone-") || key.starts_with("racket:impersonate-")
}

/// Tells most calls apart with no look-up.
#[inline]
fn is_plainly_inert(meaning: &Meaning) -> bool {
    match meaning {
        Meaning::FirstOrder(Model::Flow(flow)) => matches!(
            flow,
            Flow::Arithmetic
                | Flow::Slot(..)
                | Flow::SetSlot(..)
                | Flow::New(Kinds::PAIR, _)
                | Flow::Field(Kinds::PAIR, ..)
        ),
        Meaning::FirstOrder(Model::Same(Sameness::Equal)) => false,
        // It may make an impersonator.
        Meaning::Opaque => false,
        _ => true,
    }
}

fn callback(primitive: Primitive) -> Option<Shown> {
    let flow = match primitive.meaning() {
        Meaning::FirstOrder(Model::Flow(flow)) => flow,
        Meaning::FirstOrder(Model::Same(Sameness::Equal)) => return Some(Shown::All),
        _ => return None,
    };
    let parameters = &primitive.signature()?.parameters;
    let takes = |kind| {
        let mut kinds = parameters.iter().map(|parameter| parameter.kinds);
        kinds.any(|kinds| kinds.contains(kind) && !kinds.contains(Kinds::RECORD))
    };
    // An object that the flow neither returns nor stores is there to be printed, hashed or compared.
    let examines = parameters.iter().enumerate().any(|(position, parameter)| {
        let is_argument = |term: &Flow| matches!(*term, Flow::Argument(at) | Flow::ArgumentOr(at, _) if at == position);
        parameter.kinds.contains(Kinds::RECORD) && !has_term(flow, &is_argument)
    });
    let compares = has_term(flow, &|term| {
        matches!(
            term,
            Flow::Member(Sameness::Equal, ..) | Flow::Assoc(Sameness::Equal, ..)
        )
    });
    // With no parameter to name a port, it may still use the current one.
    let only_has_effects = *flow == Flow::Some(Kinds::UNSPECIFIED) && parameters.is_empty();
    if takes(Kinds::TABLE) {
        Some(Shown::Key)
    } else if examines || compares {
        Some(Shown::All)
    } else if takes(Kinds::PORT) || only_has_effects {
        Some(Shown::Nothing)
    } else {
        None
    }
}

fn has_term(flow: &Flow, is_wanted: &dyn Fn(&Flow) -> bool) -> bool {
    let within = |term: &Flow| has_term(term, is_wanted);
    is_wanted(flow)
        || match flow {
            Flow::Some(_) | Flow::Datum | Flow::Unknown | Flow::Argument(_) | Flow::Arithmetic => {
                false
            }
            Flow::Or(terms) | Flow::Begin(terms) | Flow::New(_, terms) => terms.iter().any(within),
            Flow::ArgumentOr(_, term)
            | Flow::Only(_, term)
            | Flow::Field(_, _, term)
            | Flow::Tails(term)
            | Flow::Items(term)
            | Flow::VectorOf(term)
            | Flow::Escape(term) => within(term),
            Flow::SetField(_, _, one, other)
            | Flow::ListOf(one, other)
            | Flow::Member(_, one, other)
            | Flow::Assoc(_, one, other)
            | Flow::Get(one, other)
            | Flow::Slot(one, other) => within(one) || within(other),
            Flow::SetSlot(container, key, value) | Flow::Put(container, key, value) => {
                within(container) || within(key) || within(value)
            }
        }
}
