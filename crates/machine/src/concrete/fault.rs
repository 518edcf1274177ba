//! The errors that the machine itself raises.

use ir::{Program, Role, Symbol};
use standard::Primitive;

use super::value::Value;
use crate::instance::Misuse;

/// An error on its way to becoming an error object. It is one word, to keep results small.
pub struct Fault(Box<Details>);

pub struct Details {
    pub message: String,
    pub irritants: Vec<Value>,
    pub class: Class,
}

/// What `file-error?` and `read-error?` ask about.
#[derive(Clone, Copy)]
pub enum Class {
    General,
    File,
    Read,
}

impl From<Class> for Value {
    fn from(class: Class) -> Value {
        Value::Fixnum(class as i64)
    }
}

impl Fault {
    #[cold]
    pub fn new(message: impl Into<String>, irritants: &[Value]) -> Fault {
        Fault(Box::new(Details {
            message: message.into(),
            irritants: irritants.to_vec(),
            class: Class::General,
        }))
    }

    #[cold]
    pub fn expected(wanted: &str, found: Value) -> Fault {
        Fault::new(format!("expected {wanted}, got"), &[found])
    }

    #[cold]
    pub fn out_of_range(index: Value) -> Fault {
        Fault::new("index out of range:", &[index])
    }

    pub fn details(&self) -> &Details {
        &self.0
    }

    pub fn of_class(mut self, class: Class) -> Fault {
        self.0.class = class;
        self
    }

    /// Names the procedure that failed, unless it is one that users do not know of.
    #[cold]
    pub fn within(mut self, primitive: Primitive) -> Fault {
        if !primitive.key().starts_with('%') {
            self.0.message = format!("{}: {}", primitive.name(), self.0.message);
        }
        self
    }

    pub fn misuse(program: &Program, misuse: Misuse) -> Fault {
        let (name, count, usage) = match misuse {
            Misuse::HandlerReturned => {
                return Fault::new("an exception handler returned from `raise`", &[]);
            }
            Misuse::PrimitiveArity(primitive, count) => {
                (primitive.name(), count, primitive.usage().to_owned())
            }
            Misuse::ClosureArity(lambda, count) => match program[lambda].role {
                Role::Standard(primitive) => {
                    (primitive.name(), count, primitive.usage().to_owned())
                }
                _ => (
                    program[lambda].name.map_or("lambda", |name| name.as_str()),
                    count,
                    counts(program, lambda),
                ),
            },
        };
        Fault::new(
            format!("{name}: wrong number of arguments: got {count}, expected {usage}"),
            &[],
        )
    }
}

/// The numbers of arguments that a procedure takes: `1 or at least 3`.
fn counts(program: &Program, lambda: ir::LambdaId) -> String {
    let counts =
        program[lambda]
            .clauses
            .iter()
            .map(|clause| match program[clause.parameters].len() {
                count if clause.rest => format!("at least {}", count - 1),
                count => count.to_string(),
            });
    counts.collect::<Vec<_>>().join(" or ")
}

impl From<number::Error> for Fault {
    fn from(error: number::Error) -> Fault {
        Fault::new(error.to_string(), &[])
    }
}

impl From<std::io::Error> for Fault {
    fn from(error: std::io::Error) -> Fault {
        Fault::new(error.to_string(), &[]).of_class(Class::File)
    }
}

impl Value {
    /// A count or a position.
    #[inline]
    pub(super) fn index(self) -> Result<usize, Fault> {
        match self {
            Value::Fixnum(index) if index >= 0 => Ok(index as usize),
            _ => Err(Fault::expected("a non-negative exact integer", self)),
        }
    }

    #[inline]
    pub(super) fn char(self) -> Result<char, Fault> {
        if let Value::Char(character) = self {
            Ok(character.get())
        } else {
            Err(Fault::expected("a character", self))
        }
    }

    pub(super) fn symbol(self) -> Result<Symbol, Fault> {
        if let Value::Symbol(symbol) = self {
            Ok(symbol)
        } else {
            Err(Fault::expected("a symbol", self))
        }
    }

    /// The address of a pair.
    #[inline]
    pub(super) fn pair(self) -> Result<usize, Fault> {
        if let Value::Pair(address) = self {
            Ok(address)
        } else {
            Err(Fault::expected("a pair", self))
        }
    }
}
