//! The errors that the machine itself raises.

use ir::{Program, Role};
use standard::Primitive;

use super::{Concrete, Value};
use crate::Misuse;

/// An error on its way to becoming an error object. It is one word, to keep results small.
pub struct Fault(Box<Details>);

struct Details {
    message: String,
    irritants: Vec<Value>,
    class: Class,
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

impl Concrete {
    #[cold]
    pub(super) fn error_object(&mut self, fault: Fault) -> Value {
        let message = self.heap.string(&fault.0.message);
        let irritants = self.list(&fault.0.irritants, Value::Null);
        Value::Condition(self.heap.block(&[message, irritants, fault.0.class.into()]))
    }
}
