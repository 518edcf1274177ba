//! A whole program: a file with all that it imports.

use std::ops::Index;

use crate::{
    Arena, Datum, DatumId, Expr, ExprId, FileId, Lambda, LambdaId, List, Origin, Unknown,
    UnknownId, VarId, Variable,
};

/// Only ever grows, so a machine can run it while an expander adds to it.
#[derive(Clone, Debug, Default)]
pub struct Program {
    pub exprs: Arena<ExprId, Expr>,
    pub origins: Arena<ExprId, Origin>,
    pub variables: Arena<VarId, Variable>,
    pub lambdas: Arena<LambdaId, Lambda>,
    pub unknowns: Arena<UnknownId, Unknown>,
    pub data: Arena<DatumId, Datum>,
    /// The top-level forms of the prelude, the libraries and the file, in the order in which they
    /// run.
    pub forms: Vec<ExprId>,
    /// Whether a library may run later than `forms` says, or never, in a way that can show.
    pub has_loose_order: bool,
    /// The top-level variables whose values outside code can see.
    pub exported: Vec<VarId>,
    /// The top-level variables that outside code can see and assign; see [`Program::expose`].
    pub exposed: Vec<VarId>,
    /// The top-level procedures of a closed program. Each that nothing calls counts as called
    /// afterwards with unknown arguments.
    pub entry_points: Vec<VarId>,
    /// The files that are in the program for their own sake, and not only because they are
    /// imported.
    pub own_files: Vec<FileId>,
    /// The height of each atomic expression, and 0 for the others.
    pub(crate) heights: Arena<ExprId, u8>,
    pub(crate) expr_pool: Vec<ExprId>,
    pub(crate) variable_pool: Vec<VarId>,
}

impl Program {
    /// Whether the expression has its value at once, with no frame: it calls no closure and changes
    /// nothing that exists.
    #[inline]
    pub fn is_atomic(&self, expr: ExprId) -> bool {
        self.heights[expr] > 0
    }

    /// The `lambda` that a variable holds for as long as it has a value.
    pub fn procedure_in(&self, variable: VarId) -> Option<LambdaId> {
        let variable = &self[variable];
        match self[variable.definition?] {
            Expr::Lambda(lambda) if !variable.assigned => Some(lambda),
            _ => None,
        }
    }

    /// Visits the direct subexpressions in order, the bodies of a `lambda` and an unknown form's
    /// guess too.
    pub fn each_child(&self, expr: ExprId, mut visit: impl FnMut(ExprId)) {
        match self[expr] {
            Expr::Constant(_) | Expr::Variable(_) | Expr::Primitive(_) => {}
            Expr::Lambda(lambda) => self[lambda]
                .clauses
                .iter()
                .for_each(|clause| visit(clause.body)),
            Expr::Call(parts) | Expr::Sequence(parts) => {
                self[parts].iter().copied().for_each(visit)
            }
            Expr::If {
                test,
                consequent,
                alternative,
            } => [test, consequent, alternative].into_iter().for_each(visit),
            Expr::Or { first, rest } => [first, rest].into_iter().for_each(visit),
            Expr::Let { values, body, .. } => {
                self[values].iter().copied().chain([body]).for_each(visit)
            }
            Expr::Letrec { body, .. } => visit(body),
            Expr::Define { value, .. } | Expr::Set { value, .. } => visit(value),
            Expr::Unknown(unknown) => self[unknown].guess.into_iter().for_each(visit),
        }
    }
}

macro_rules! index {
    ($($id:ty => $output:ty, |$program:ident, $key:ident| $lookup:expr;)*) => {$(
        impl Index<$id> for Program {
            type Output = $output;

            #[inline]
            fn index(&self, $key: $id) -> &$output {
                let $program = self;
                $lookup
            }
        }
    )*};
}

index! {
    ExprId => Expr, |program, id| &program.exprs[id];
    VarId => Variable, |program, id| &program.variables[id];
    LambdaId => Lambda, |program, id| &program.lambdas[id];
    UnknownId => Unknown, |program, id| &program.unknowns[id];
    DatumId => Datum, |program, id| &program.data[id];
    List<ExprId> => [ExprId], |program, list| list.of(&program.expr_pool);
    List<VarId> => [VarId], |program, list| list.of(&program.variable_pool);
}
