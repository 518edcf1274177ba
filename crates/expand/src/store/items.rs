//! Items: the definitions and expressions that scanning finds, each with what is left to do for it.

use std::sync::Arc;

use ir::{Cause, Span, Symbol};
use standard::Primitive;

use super::context::Context;
use crate::form::{Form, Items};
use crate::ids::{GlobalId, MacroId, PieceId, ScopeId, Var};
use crate::scope::Denotation;

#[derive(Clone)]
pub(crate) struct Item {
    pub task: Task,
    pub scope: ScopeId,
    pub context: Context,
    /// The innermost written form around it.
    pub written: Option<Form>,
}

#[derive(Clone)]
pub(crate) enum Task {
    /// A plain definition, known from its outline alone.
    Unread {
        piece: PieceId,
        global: GlobalId,
    },
    /// The prelude's definition of a standard value.
    Prelude {
        row: Primitive,
        global: GlobalId,
    },
    /// The variable for a standard name that the program assigns.
    Assignable {
        row: Primitive,
        global: GlobalId,
    },
    /// The names in a module's imports, exports and templates, for the index.
    Clauses,
    Expression(Form),
    Define {
        form: Form,
        variable: Var,
        value: Value,
    },
    DefineValues {
        variables: Vec<Var>,
        rest: bool,
        value: Form,
    },
    Record(Box<Record>),
    /// One of a structure whose instances are not followed.
    ObscureProcedure(Box<RecordProcedure>),
    Goops(Box<Goops>),
    Transformer(MacroId),
    /// Unknown code, which gives these variables their values.
    Unknown {
        form: Form,
        cause: Cause,
        defines: Vec<Var>,
    },
    /// A macro use that was stopped.
    Stopped {
        form: Form,
        defines: Vec<Var>,
    },
    /// What other systems have in this place, where these variables may get other values.
    Alternatives {
        forms: Vec<Form>,
        defines: Vec<Var>,
    },
}

impl Task {
    /// The variables that it gives values.
    pub fn defines(&self) -> Vec<Var> {
        match self {
            &Task::Unread { global, .. }
            | &Task::Prelude { global, .. }
            | &Task::Assignable { global, .. } => {
                vec![global.into()]
            }
            Task::Define { variable, .. } => vec![*variable],
            Task::Goops(task) => match **task {
                Goops::Generic { variable, .. } | Goops::Class { variable, .. } => vec![variable],
                _ => Vec::new(),
            },
            Task::DefineValues { variables, .. } => variables.clone(),
            Task::Record(record) => record.variables(),
            Task::ObscureProcedure(procedure) => vec![procedure.variable],
            Task::Unknown { defines, .. } | Task::Stopped { defines, .. } => defines.clone(),
            _ => Vec::new(),
        }
    }

    /// Whether it is there only for what it does to other variables, or to the world.
    pub fn is_effect(&self) -> bool {
        !matches!(self, Task::Clauses | Task::Transformer(_)) && self.defines().is_empty()
    }
}

/// What a definition gives its variable.
#[derive(Clone)]
pub(crate) enum Value {
    Expression(Option<Form>),
    Procedure(Arc<Procedure>),
    /// The definition could not be read.
    Broken,
}

/// The text of a procedure with one clause.
#[derive(Clone)]
pub(crate) struct Procedure {
    pub form: Form,
    pub name: Option<Form>,
    pub formals: Formals,
    /// The parameters of the procedures that it returns in turn, for `(define ((f a) b) ...)`.
    pub curried: Vec<Formals>,
    pub body: Items,
}

#[derive(Clone)]
pub(crate) struct Formals {
    pub list: Form,
    pub required: Items,
    pub optional: Vec<Defaulted>,
    pub keys: Vec<Defaulted>,
    pub rest: Option<Form>,
    pub passing: Passing,
}

/// How a call gives its keyword arguments.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Passing {
    /// As they are written, since a keyword is a value like any other.
    AsWritten,
    AfterMarker,
}

#[derive(Clone, Copy)]
pub(crate) struct Defaulted {
    pub name: Form,
    pub default: Option<Form>,
    pub keyword: Symbol,
    /// Whether the system's own marker for a missing argument is the default, and not `#f`.
    pub marked: bool,
}

impl Formals {
    pub fn plain(list: Form, required: Items, rest: Option<Form>) -> Formals {
        Formals {
            list,
            required,
            optional: Vec::new(),
            keys: Vec::new(),
            passing: Passing::AsWritten,
            rest,
        }
    }

    pub fn is_plain(&self) -> bool {
        self.optional.is_empty() && self.keys.is_empty()
    }
}

/// What a subtype needs to know of a record type.
#[derive(Clone)]
pub(crate) struct RecordInfo {
    /// Holds the type, whatever becomes of its name.
    pub descriptor: Var,
    /// Those of its ancestors first.
    pub fields: Vec<Symbol>,
    /// For a type with a protocol: a procedure that gives the constructor, given one that takes all
    /// the fields.
    pub maker: Option<Var>,
}

#[derive(Clone)]
pub(crate) struct Record {
    pub name: Symbol,
    pub variable: Option<Var>,
    pub info: RecordInfo,
    pub parent: Option<RecordInfo>,
    pub protocol: Option<Form>,
    /// The `nongenerative` clause.
    pub identity: Option<Form>,
    pub procedures: Vec<RecordProcedure>,
}

#[derive(Clone)]
pub(crate) struct RecordProcedure {
    pub variable: Var,
    pub job: Job,
    pub place: (Span, Span),
}

/// What a record's procedure does.
#[derive(Clone)]
pub(crate) enum Job {
    /// The field that each parameter gives.
    Construct(Vec<usize>),
    Test,
    Get(usize),
    Set(usize),
}

impl Record {
    pub fn variables(&self) -> Vec<Var> {
        let procedures = self.procedures.iter().map(|procedure| procedure.variable);
        procedures.chain(self.variable).collect()
    }

    /// The variables that it defines for itself, and that have no name in the text.
    pub fn hidden_variables(&self) -> impl Iterator<Item = Var> {
        std::iter::once(self.info.descriptor).chain(self.info.maker)
    }
}

/// A definition of Guile's object system.
#[derive(Clone)]
pub(crate) enum Goops {
    Generic {
        variable: Var,
        /// What the name meant before. A procedure stays, for the arguments that no method takes.
        previous: Option<Denotation>,
    },
    /// The expressions in its definition are handed to the system.
    Class {
        variable: Var,
        expressions: Vec<Form>,
    },
    /// The method that reads or writes a slot.
    Accessor(Form),
    Method {
        form: Form,
        generic: Form,
        formals: Formals,
        classes: Vec<Form>,
        body: Items,
    },
}
