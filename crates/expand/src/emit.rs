//! Building the nodes that derived forms need.

use ir::{Datum, Expr, ExprId, Lambda, Origin, Role, Symbol, VarId};
use smallvec::SmallVec;

use crate::expander::{Context, Expander, Mode};

pub(crate) type Exprs = SmallVec<[ExprId; 8]>;
pub(crate) type Variables = SmallVec<[VarId; 8]>;

impl Expander<'_> {
    pub(crate) fn emit(&mut self, expr: Expr) -> ExprId {
        self.program.add(expr, self.generated())
    }

    pub(crate) fn constant(&mut self, datum: Datum) -> ExprId {
        self.program.constant(datum, self.generated())
    }

    pub(crate) fn integer(&mut self, value: usize) -> ExprId {
        self.constant(Datum::Number(ir::Number::Fixnum(value as i64)))
    }

    pub(crate) fn unspecified(&mut self) -> ExprId {
        self.constant(Datum::Unspecified)
    }

    pub(crate) fn symbol(&mut self, text: &str) -> Symbol {
        let name = self.forms.intern(text);
        self.forms.symbol(name)
    }

    pub(crate) fn temporary(&mut self, name: &str) -> VarId {
        let name = self.symbol(name);
        self.program.variable(name, None)
    }

    pub(crate) fn temporaries(&mut self, name: &str, count: usize) -> Variables {
        (0..count).map(|_| self.temporary(name)).collect()
    }

    pub(crate) fn value_of(&mut self, variable: VarId) -> ExprId {
        self.emit(Expr::Variable(variable))
    }

    pub(crate) fn values_of(&mut self, variables: &[VarId]) -> Exprs {
        variables
            .iter()
            .map(|&variable| self.value_of(variable))
            .collect()
    }

    pub(crate) fn call(&mut self, operator: ExprId, operands: &[ExprId]) -> ExprId {
        let parts: Exprs = std::iter::once(operator)
            .chain(operands.iter().copied())
            .collect();
        self.program.call(&parts, self.generated())
    }

    pub(crate) fn call_variable(&mut self, operator: VarId, operands: &[ExprId]) -> ExprId {
        let operator = self.value_of(operator);
        self.call(operator, operands)
    }

    /// Calls the standard procedure with this key, whatever the program has done to its name.
    pub(crate) fn call_standard(&mut self, key: &str, operands: &[ExprId]) -> ExprId {
        let operator = self.standard(key);
        self.call(operator, operands)
    }

    pub(crate) fn standard_of(&mut self, key: &str, operand: VarId) -> ExprId {
        let operand = self.value_of(operand);
        self.call_standard(key, &[operand])
    }

    pub(crate) fn raise(&mut self, message: &str, irritants: &[ExprId]) -> ExprId {
        let mut operands = vec![self.constant(Datum::String(message.into()))];
        operands.extend(irritants);
        self.call_standard("error", &operands)
    }

    pub(crate) fn branch(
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
    pub(crate) fn conjunction(&mut self, tests: &[ExprId]) -> ExprId {
        let Some((&last, others)) = tests.split_last() else {
            return self.constant(Datum::Boolean(true));
        };
        others.iter().rfold(last, |rest, &test| {
            let otherwise = self.constant(Datum::Boolean(false));
            self.branch(test, rest, otherwise)
        })
    }

    pub(crate) fn disjunction(&mut self, tests: &[ExprId]) -> ExprId {
        let Some((&last, others)) = tests.split_last() else {
            return self.constant(Datum::Boolean(false));
        };
        others
            .iter()
            .rfold(last, |rest, &first| self.emit(Expr::Or { first, rest }))
    }

    pub(crate) fn in_order(&mut self, exprs: &[ExprId]) -> ExprId {
        self.program.sequence(exprs, self.generated())
    }

    pub(crate) fn bind_values(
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
    pub(crate) fn declare(&mut self, variables: &[VarId], body: ExprId) -> ExprId {
        if variables.is_empty() {
            return body;
        }
        let variables = self.program.scope(variables);
        self.emit(Expr::Letrec { variables, body })
    }

    pub(crate) fn initialise(&mut self, variable: VarId, value: ExprId) -> ExprId {
        self.emit(Expr::Define { variable, value })
    }

    /// Binds `name` to `procedure`, and calls it.
    pub(crate) fn start_loop(
        &mut self,
        name: VarId,
        procedure: ExprId,
        operands: &[ExprId],
    ) -> ExprId {
        let steps = [
            self.initialise(name, procedure),
            self.call_variable(name, operands),
        ];
        let body = self.in_order(&steps);
        self.declare(&[name], body)
    }

    /// The role of a procedure made here, given the one it would have in a user's file.
    pub(crate) fn role(&self, role: Role) -> Role {
        if self.context.provided || self.context.mode == Mode::Rehearsal {
            Role::Internal
        } else {
            role
        }
    }

    /// A procedure that a standard form makes for its own use.
    pub(crate) fn derived(&mut self, parameters: &[VarId], rest: bool, body: ExprId) -> ExprId {
        let clauses = Box::new([self.program.clause(parameters, rest, body)]);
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

    pub(crate) fn thunk(&mut self, body: impl FnOnce(&mut Self) -> ExprId) -> ExprId {
        let body = self.in_context(
            Context {
                deferred: true,
                ..self.context
            },
            body,
        );
        self.derived(&[], false, body)
    }
}
