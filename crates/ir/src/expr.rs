//! The forms of the core language.

use standard::Primitive;

use crate::{DatumId, List, Span, Symbol};

crate::id!(pub ExprId);
crate::id!(pub VarId);
crate::id!(pub LambdaId);
crate::id!(pub UnknownId);

/// Expressions form trees: none has two parents, and no variable has two binders.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Expr {
    Constant(DatumId),
    Variable(VarId),
    /// A standard procedure that the machine itself provides, not the prelude.
    Primitive(Primitive),
    Lambda(LambdaId),
    /// The operator, then the operands. They are evaluated in any order.
    Call(List<ExprId>),
    If {
        test: ExprId,
        consequent: ExprId,
        alternative: ExprId,
    },
    /// The value of `first` if it is true, and otherwise that of `rest`.
    Or {
        first: ExprId,
        rest: ExprId,
    },
    /// The values are evaluated in any order.
    Let {
        variables: List<VarId>,
        values: List<ExprId>,
        body: ExprId,
    },
    /// Brings variables into scope with no value yet; a `Define` in the body gives each its own.
    Letrec {
        variables: List<VarId>,
        body: ExprId,
    },
    /// Initialises a top-level or `Letrec` variable.
    Define {
        variable: VarId,
        value: ExprId,
    },
    Set {
        variable: VarId,
        value: ExprId,
    },
    /// Two or more expressions, in order.
    Sequence(List<ExprId>),
    Unknown(UnknownId),
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: Symbol,
    /// The identifier that binds it, if that is in a user's file.
    pub binder: Option<Span>,
    pub home: Home,
    /// Whether it can change after it first has a value.
    pub assigned: bool,
    /// The value in its first `Define`.
    pub definition: Option<ExprId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Home {
    TopLevel,
    /// The variable at `index` among those bound together; the first of them names the scope.
    Local {
        scope: VarId,
        index: u32,
    },
}

#[derive(Clone, Debug)]
pub struct Lambda {
    pub name: Option<Symbol>,
    /// One for `lambda`, any number for `case-lambda`.
    pub clauses: Box<[Clause]>,
    /// The whole form that makes the procedure: the `lambda`, the `define`, the named `let`.
    pub form: Span,
    /// Its name, or its keyword if it has none. Always within `form`.
    pub selection: Span,
    pub role: Role,
}

#[derive(Clone, Copy, Debug)]
pub struct Clause {
    /// The required parameters, then the rest parameter if there is one.
    pub parameters: List<VarId>,
    pub rest: bool,
    pub body: ExprId,
    /// The parameters as the user wrote them, where that says more: `#:optional`, `#:key`.
    pub formals: Option<Span>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A procedure in a user's file, or in the template of a macro there.
    Written,
    /// Made by a standard form for its own use: the loop of `do`, the thunk of `delay`.
    Derived,
    /// A record's constructor, predicate, accessor or modifier.
    Record,
    /// The prelude's definition of a standard procedure.
    Standard(Primitive),
    /// Any other procedure in the prelude.
    Internal,
}

impl Role {
    /// Whether its code is the system's and not the user's, and so is analysed afresh for each
    /// call.
    pub fn is_provided(self) -> bool {
        matches!(self, Role::Record | Role::Standard(_) | Role::Internal)
    }
}

/// Code whose meaning is not known. It may do anything with what it mentions.
#[derive(Clone, Debug)]
pub struct Unknown {
    pub cause: Cause,
    /// The variables that escape through it, and that it may assign.
    pub mentions: Box<[VarId]>,
    /// The likeliest reading of the text, for navigation only: it never runs.
    pub guess: Option<ExprId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// A reference to a name with no known binding. It yields a value and runs no code.
    Variable(Symbol),
    /// A form whose head has no known binding, or is a macro that could not be expanded.
    Form(Symbol),
    /// Text that could not be read or understood.
    Broken,
}
