//! What a standard procedure accepts.

use crate::Kinds;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Signature {
    /// The required parameters, then the optional ones, then the rest parameter if there is one.
    pub parameters: Vec<Parameter>,
    pub required: usize,
    /// Whether the last parameter stands for any number of arguments.
    pub rest: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    pub name: &'static str,
    /// An argument of any other kind is certainly an error.
    pub kinds: Kinds,
}

impl Signature {
    pub fn accepts(&self, count: usize) -> bool {
        count >= self.required && (self.rest || count <= self.parameters.len())
    }

    /// The parameter that receives the argument at `position`.
    pub fn parameter(&self, position: usize) -> Option<&Parameter> {
        match self.parameters.get(position) {
            None if self.rest => self.parameters.last(),
            parameter => parameter,
        }
    }
}
