//! Adding to a program. These methods keep the derived facts right: homes, assignment, atomicity.

use standard::Meaning;

use crate::{
    Clause, Datum, Expr, ExprId, Home, Lambda, List, Origin, Program, Span, Symbol, Unknown,
    UnknownId, VarId, Variable,
};

/// Atomic expressions are evaluated by recursion, so their height is bounded.
const MAX_ATOMIC_HEIGHT: u8 = 16;

/// An analysis revisits a sequence from its start, so a long one becomes a tree of short ones.
const MAX_SEQUENCE: usize = 12;

impl Program {
    pub fn add(&mut self, expr: Expr, origin: Origin) -> ExprId {
        match expr {
            Expr::Set { variable, .. } => self.variables[variable].assigned = true,
            Expr::Define { variable, value } => {
                let variable = &mut self.variables[variable];
                // A second definition changes the variable, as an assignment does.
                variable.assigned |= variable.definition.is_some();
                variable.definition.get_or_insert(value);
            }
            _ => {}
        }
        self.heights.push(self.atomic_height(expr).unwrap_or(0));
        self.origins.push(origin);
        self.exprs.push(expr)
    }

    /// Puts variables in the place of some expressions, all of which are `first` or later.
    pub fn replace_by_variables(&mut self, replacements: &[(ExprId, VarId)], first: ExprId) {
        for &(expr, variable) in replacements {
            self.exprs[expr] = Expr::Variable(variable);
        }
        // A call of a primitive is atomic, and a call of a variable is not.
        for expr in self.exprs.ids().skip_while(|&expr| expr < first) {
            self.heights[expr] = self.atomic_height(self[expr]).unwrap_or(0);
        }
    }

    /// Puts another form in the place of an expression. It may not define or assign a variable.
    pub fn rewrite(&mut self, place: ExprId, expr: Expr) {
        self.exprs[place] = expr;
        self.heights[place] = self.atomic_height(expr).unwrap_or(0);
    }

    fn atomic_height(&self, expr: Expr) -> Option<u8> {
        match expr {
            Expr::Constant(_) | Expr::Variable(_) | Expr::Primitive(_) | Expr::Lambda(_) => Some(1),
            Expr::Call(parts) => {
                let (&operator, operands) = self[parts].split_first()?;
                let Expr::Primitive(primitive) = self[operator] else {
                    return None;
                };
                let Meaning::FirstOrder(model) = primitive.meaning() else {
                    return None;
                };
                // A call with the wrong number of arguments is an error, and has no value to give
                // at once.
                if !model.is_atomic() || !primitive.signature()?.accepts(operands.len()) {
                    return None;
                }
                // A height of 0 means that an operand is not atomic, and then neither is the call.
                operands.iter().try_fold(2, |height, &operand| {
                    let below = self.heights[operand];
                    (1..MAX_ATOMIC_HEIGHT)
                        .contains(&below)
                        .then(|| height.max(below + 1))
                })
            }
            _ => None,
        }
    }

    /// A new variable. It is top-level until [`Program::scope`] gives it a local home.
    pub fn variable(&mut self, name: Symbol, binder: Option<Span>) -> VarId {
        self.variables.push(Variable {
            name,
            binder,
            home: Home::TopLevel,
            assigned: false,
            definition: None,
        })
    }

    /// Makes these the variables of one `Let`, `Letrec` or clause.
    pub fn scope(&mut self, variables: &[VarId]) -> List<VarId> {
        for (index, &variable) in (0..).zip(variables) {
            self.variables[variable].home = Home::Local {
                scope: variables[0],
                index,
            };
        }
        List::append(&mut self.variable_pool, variables)
    }

    pub fn list(&mut self, exprs: &[ExprId]) -> List<ExprId> {
        List::append(&mut self.expr_pool, exprs)
    }

    /// Lets outside code see and assign a top-level variable.
    pub fn expose(&mut self, variable: VarId) {
        self.variables[variable].assigned = true;
        self.exposed.push(variable);
    }

    pub fn constant(&mut self, datum: Datum, origin: Origin) -> ExprId {
        let datum = self.data.push(datum);
        self.add(Expr::Constant(datum), origin)
    }

    /// `parts` is the operator and then the operands.
    pub fn call(&mut self, parts: &[ExprId], origin: Origin) -> ExprId {
        let parts = self.list(parts);
        self.add(Expr::Call(parts), origin)
    }

    pub fn sequence(&mut self, exprs: &[ExprId], origin: Origin) -> ExprId {
        match exprs {
            [] => self.constant(Datum::Unspecified, origin),
            [only] => *only,
            _ if exprs.len() <= MAX_SEQUENCE => {
                let exprs = self.list(exprs);
                self.add(Expr::Sequence(exprs), origin)
            }
            _ => {
                let inner = Origin::generated(origin.span);
                let runs: Vec<_> = exprs
                    .chunks(MAX_SEQUENCE)
                    .map(|run| self.sequence(run, inner))
                    .collect();
                self.sequence(&runs, origin)
            }
        }
    }

    /// A clause with no rest parameter.
    pub fn clause(&mut self, parameters: &[VarId], body: ExprId) -> Clause {
        Clause {
            parameters: self.scope(parameters),
            rest: false,
            body,
            formals: None,
        }
    }

    pub fn lambda(&mut self, lambda: Lambda, origin: Origin) -> ExprId {
        let lambda = self.lambdas.push(lambda);
        self.add(Expr::Lambda(lambda), origin)
    }

    /// Lets unknown code use and assign one more variable.
    pub fn add_mention(&mut self, unknown: UnknownId, variable: VarId) {
        self.variables[variable].assigned = true;
        let mentions = &mut self.unknowns[unknown].mentions;
        *mentions = mentions.iter().copied().chain([variable]).collect();
    }

    pub fn unknown(&mut self, unknown: Unknown, origin: Origin) -> ExprId {
        // The form may be a macro that expands to a `set!` of any name in it.
        for &variable in &unknown.mentions {
            self.variables[variable].assigned = true;
        }
        let unknown = self.unknowns.push(unknown);
        self.add(Expr::Unknown(unknown), origin)
    }
}
