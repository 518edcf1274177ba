//! Building the nodes that derived forms need.

use ir::{Clause, Datum, Expr, ExprId, Lambda, Origin, Role, Symbol, VarId};
use smallvec::SmallVec;

use super::Expander;
use crate::ids::Var;
use crate::store::{Context, Formals, Mode};
use crate::workshop::Operation;

pub(crate) type Exprs = SmallVec<[ExprId; 8]>;
pub(crate) type Variables = SmallVec<[VarId; 8]>;

/// Whether the last parameter of a procedure is a rest parameter.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Arity {
    Fixed,
    Variadic,
}

impl Arity {
    /// For parameters among which none is optional.
    pub fn of(formals: &Formals) -> Arity {
        match formals.rest {
            Some(_) => Arity::Variadic,
            None => Arity::Fixed,
        }
    }
}

impl Expander<'_> {
    pub(super) fn emit(&mut self, expr: Expr) -> ExprId {
        self.program.add(expr, self.generated())
    }

    pub(super) fn constant(&mut self, datum: Datum) -> ExprId {
        self.program.constant(datum, self.generated())
    }

    pub(super) fn integer(&mut self, value: usize) -> ExprId {
        self.constant(Datum::Number(ir::Number::Fixnum(value as i64)))
    }

    pub(super) fn unspecified(&mut self) -> ExprId {
        self.constant(Datum::Unspecified)
    }

    pub(super) fn symbol(&mut self, text: &str) -> Symbol {
        let name = self.forms.intern(text);
        self.forms.symbol(name)
    }

    pub(super) fn temporary(&mut self, name: &str) -> VarId {
        let name = self.symbol(name);
        self.program.variable(name, None)
    }

    pub(super) fn temporaries(&mut self, name: &str, count: usize) -> Variables {
        (0..count).map(|_| self.temporary(name)).collect()
    }

    pub(super) fn value_of(&mut self, variable: impl Into<Var>) -> ExprId {
        let variable = self.local(variable.into());
        self.emit(Expr::Variable(variable))
    }

    pub(super) fn values_of(&mut self, variables: &[VarId]) -> Exprs {
        variables
            .iter()
            .map(|&variable| self.value_of(variable))
            .collect()
    }

    pub(super) fn call(&mut self, operator: ExprId, operands: &[ExprId]) -> ExprId {
        let parts: Exprs = std::iter::once(operator)
            .chain(operands.iter().copied())
            .collect();
        self.program.call(&parts, self.generated())
    }

    pub(super) fn call_variable(
        &mut self,
        operator: impl Into<Var>,
        operands: &[ExprId],
    ) -> ExprId {
        let operator = self.value_of(operator);
        self.call(operator, operands)
    }

    /// Calls the standard procedure with this key, whatever the program has done to its name.
    pub(super) fn call_standard(&mut self, key: &str, operands: &[ExprId]) -> ExprId {
        let operator = self.standard(key);
        self.call(operator, operands)
    }

    pub(super) fn standard_of(&mut self, key: &str, operand: VarId) -> ExprId {
        let operand = self.value_of(operand);
        self.call_standard(key, &[operand])
    }

    /// Code that asks the expander for something while a transformer runs.
    pub(super) fn request_operation(
        &mut self,
        operation: Operation,
        operands: &[ExprId],
    ) -> ExprId {
        let operands: Exprs = std::iter::once(self.integer(operation as usize))
            .chain(operands.iter().copied())
            .collect();
        self.call_standard("%expander", &operands)
    }

    pub(super) fn raise(&mut self, message: &str, irritants: &[ExprId]) -> ExprId {
        let mut operands = vec![self.constant(Datum::String(message.into()))];
        operands.extend(irritants);
        self.call_standard("error", &operands)
    }

    pub(super) fn branch(
        &mut self,
        test: ExprId,
        consequent: ExprId,
        alternative: ExprId,
    ) -> ExprId {
        self.emit(Expr::If {
            test,
            consequent,
            alternative,
        })
    }

    /// True if all are, with the value of the last.
    pub(super) fn conjunction(&mut self, tests: &[ExprId]) -> ExprId {
        let Some((&last, others)) = tests.split_last() else {
            return self.constant(Datum::Boolean(true));
        };
        others.iter().rfold(last, |rest, &test| {
            let otherwise = self.constant(Datum::Boolean(false));
            self.branch(test, rest, otherwise)
        })
    }

    pub(super) fn disjunction(&mut self, tests: &[ExprId]) -> ExprId {
        let Some((&last, others)) = tests.split_last() else {
            return self.constant(Datum::Boolean(false));
        };
        others
            .iter()
            .rfold(last, |rest, &first| self.emit(Expr::Or { first, rest }))
    }

    pub(super) fn in_order(&mut self, exprs: &[ExprId]) -> ExprId {
        self.program.sequence(exprs, self.generated())
    }

    pub(super) fn bind_values(
        &mut self,
        variables: &[VarId],
        values: &[ExprId],
        body: ExprId,
    ) -> ExprId {
        if variables.is_empty() {
            return body;
        }
        let (variables, values) = (self.program.scope(variables), self.program.list(values));
        self.emit(Expr::Let {
            variables,
            values,
            body,
        })
    }

    /// Brings variables into scope for the `Define`s in `body`.
    pub(super) fn declare(&mut self, variables: &[VarId], body: ExprId) -> ExprId {
        if variables.is_empty() {
            return body;
        }
        let variables = self.program.scope(variables);
        self.emit(Expr::Letrec { variables, body })
    }

    pub(super) fn initialise(&mut self, variable: impl Into<Var>, value: ExprId) -> ExprId {
        let variable = self.local(variable.into());
        self.emit(Expr::Define { variable, value })
    }

    /// Binds `name` to `procedure`, and calls it.
    pub(super) fn start_loop(
        &mut self,
        name: VarId,
        procedure: ExprId,
        operands: &[ExprId],
    ) -> ExprId {
        // `(letrec ((name procedure)) (name operand ...))`. The operands are expanded already, so
        // `name` cannot capture anything in them.
        let steps = [
            self.initialise(name, procedure),
            self.call_variable(name, operands),
        ];
        let body = self.in_order(&steps);
        self.declare(&[name], body)
    }

    /// The role of a procedure made here, given the one it would have in a user's file.
    pub(super) fn role(&self, role: Role) -> Role {
        if self.context.provided || self.context.mode == Mode::ForMacros {
            Role::Internal
        } else {
            role
        }
    }

    pub(super) fn emit_clause(
        &mut self,
        parameters: &[VarId],
        arity: Arity,
        body: ExprId,
    ) -> Clause {
        Clause {
            rest: arity == Arity::Variadic,
            ..self.program.clause(parameters, body)
        }
    }

    /// A procedure that a standard form makes for its own use.
    pub(super) fn derived(&mut self, parameters: &[VarId], arity: Arity, body: ExprId) -> ExprId {
        let clauses = Box::new([self.emit_clause(parameters, arity, body)]);
        let (site, role) = (self.context.site, self.role(Role::Derived));
        let lambda = Lambda {
            name: None,
            clauses,
            form: site,
            selection: site,
            role,
        };
        self.program.lambda(lambda, Origin::generated(site))
    }

    pub(super) fn thunk(&mut self, body: impl FnOnce(&mut Self) -> ExprId) -> ExprId {
        let context = Context {
            deferred: true,
            ..self.context
        };
        let body = self.in_context(context, body);
        self.derived(&[], Arity::Fixed, body)
    }
}
