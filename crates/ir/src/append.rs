//! Copying one program into another, which is how separately expanded forms are linked.

use crate::{
    Arena, Clause, Datum, DatumId, Expr, ExprId, Home, Lambda, LambdaId, Origin, Program, Span,
    Unknown, UnknownId, VarId, Variable,
};

/// Where the parts of a program went.
pub struct Appended {
    variables: Arena<VarId, VarId>,
    exprs: u32,
    lambdas: u32,
    unknowns: u32,
    data: u32,
    expr_pool: u32,
    variable_pool: u32,
}

impl Appended {
    #[inline]
    pub fn expr(&self, expr: ExprId) -> ExprId {
        ExprId(expr.0 + self.exprs)
    }

    #[inline]
    pub fn variable(&self, variable: VarId) -> VarId {
        self.variables[variable]
    }

    pub fn lambda(&self, lambda: LambdaId) -> LambdaId {
        LambdaId(lambda.0 + self.lambdas)
    }

    pub fn unknown(&self, unknown: UnknownId) -> UnknownId {
        UnknownId(unknown.0 + self.unknowns)
    }

    #[inline]
    fn shape(&self, expr: Expr) -> Expr {
        match expr {
            Expr::Constant(datum) => Expr::Constant(DatumId(datum.0 + self.data)),
            Expr::Variable(variable) => Expr::Variable(self.variable(variable)),
            Expr::Primitive(_) => expr,
            Expr::Lambda(lambda) => Expr::Lambda(self.lambda(lambda)),
            Expr::Call(parts) => Expr::Call(parts.shifted(self.expr_pool)),
            Expr::Sequence(parts) => Expr::Sequence(parts.shifted(self.expr_pool)),
            Expr::If {
                test,
                consequent,
                alternative,
            } => Expr::If {
                test: self.expr(test),
                consequent: self.expr(consequent),
                alternative: self.expr(alternative),
            },
            Expr::Or { first, rest } => Expr::Or {
                first: self.expr(first),
                rest: self.expr(rest),
            },
            Expr::Let {
                variables,
                values,
                body,
            } => Expr::Let {
                variables: variables.shifted(self.variable_pool),
                values: values.shifted(self.expr_pool),
                body: self.expr(body),
            },
            Expr::Letrec { variables, body } => Expr::Letrec {
                variables: variables.shifted(self.variable_pool),
                body: self.expr(body),
            },
            Expr::Define { variable, value } => Expr::Define {
                variable: self.variable(variable),
                value: self.expr(value),
            },
            Expr::Set { variable, value } => Expr::Set {
                variable: self.variable(variable),
                value: self.expr(value),
            },
            Expr::Unknown(unknown) => Expr::Unknown(self.unknown(unknown)),
        }
    }

    fn datum(&self, datum: &Datum) -> Datum {
        let shifted = |part: &DatumId| DatumId(part.0 + self.data);
        match datum {
            Datum::List { items, tail } => Datum::List {
                items: items.iter().map(shifted).collect(),
                tail: shifted(tail),
            },
            Datum::Vector(items) => Datum::Vector(items.iter().map(shifted).collect()),
            atom => atom.clone(),
        }
    }

    fn procedure(&self, lambda: &Lambda, place: &mut impl FnMut(Span) -> Span) -> Lambda {
        let clause = |clause: &Clause| Clause {
            parameters: clause.parameters.shifted(self.variable_pool),
            rest: clause.rest,
            body: self.expr(clause.body),
            formals: clause.formals.map(&mut *place),
        };
        Lambda {
            clauses: lambda.clauses.iter().map(clause).collect(),
            form: place(lambda.form),
            selection: place(lambda.selection),
            ..*lambda
        }
    }
}

impl Program {
    /// Makes room for these parts at once. Growing step by step would copy the largest tables
    /// often.
    pub fn reserve_for<'a>(&mut self, parts: impl Iterator<Item = &'a Program> + Clone) {
        // What the parts import comes after them.
        let room = |length: fn(&Program) -> usize| parts.clone().map(length).sum::<usize>() * 5 / 4;
        let exprs = room(|part| part.exprs.len());
        self.exprs.reserve(exprs);
        self.origins.reserve(exprs);
        self.heights.reserve(exprs);
        self.variables.reserve(room(|part| part.variables.len()));
        self.lambdas.reserve(room(|part| part.lambdas.len()));
        self.data.reserve(room(|part| part.data.len()));
        self.expr_pool.reserve(room(|part| part.expr_pool.len()));
    }

    /// Copies all of `part` but its top-level forms.
    ///
    /// `shared` pairs variables of `part`, in order, with those here that they stand for. The other
    /// variables are new. `place` gives the span here for one of `part`.
    pub fn append(
        &mut self,
        part: &Program,
        shared: &[(VarId, VarId)],
        mut place: impl FnMut(Span) -> Span,
    ) -> Appended {
        // Every table is copied whole, so an id moves by the table's present length. Only variables
        // need a map, as some of them are here already.
        let mut moved = Appended {
            variables: Arena::default(),
            exprs: self.exprs.len() as u32,
            lambdas: self.lambdas.len() as u32,
            unknowns: self.unknowns.len() as u32,
            data: self.data.len() as u32,
            expr_pool: self.expr_pool.len() as u32,
            variable_pool: self.variable_pool.len() as u32,
        };
        self.append_variables(part, shared, &mut moved, &mut place);

        let origin = |origin: &Origin| Origin {
            span: place(origin.span),
            written: origin.written,
        };
        self.origins.extend(part.origins.values().map(origin));
        self.exprs
            .extend(part.exprs.values().map(|&expr| moved.shape(expr)));
        // Renumbering changes no expression's shape, and so no height.
        self.heights.extend(part.heights.values().copied());
        self.data
            .extend(part.data.values().map(|datum| moved.datum(datum)));
        self.lambdas.extend(
            part.lambdas
                .values()
                .map(|lambda| moved.procedure(lambda, &mut place)),
        );
        self.unknowns.extend(part.unknowns.values().map(|unknown| {
            Unknown {
                cause: unknown.cause,
                mentions: unknown
                    .mentions
                    .iter()
                    .map(|&variable| moved.variable(variable))
                    .collect(),
                guess: unknown.guess.map(|guess| moved.expr(guess)),
            }
        }));
        self.expr_pool
            .extend(part.expr_pool.iter().map(|&expr| moved.expr(expr)));
        self.variable_pool.extend(
            part.variable_pool
                .iter()
                .map(|&variable| moved.variable(variable)),
        );
        moved
    }

    fn append_variables(
        &mut self,
        part: &Program,
        shared: &[(VarId, VarId)],
        moved: &mut Appended,
        place: &mut impl FnMut(Span) -> Span,
    ) {
        // A variable's home may name a later one, so all are numbered before any is copied.
        let mut shared = shared.iter().peekable();
        let first_new = VarId(self.variables.len() as u32);
        let mut next = first_new;
        moved.variables.extend(part.variables.ids().map(|variable| {
            if let Some(&(_, here)) = shared.next_if(|&&(there, _)| there == variable) {
                return here;
            }
            next.0 += 1;
            VarId(next.0 - 1)
        }));

        for (id, variable) in part.variables.iter() {
            let definition = variable.definition.map(|value| moved.expr(value));
            if moved.variable(id) < first_new {
                let known = &mut self.variables[moved.variable(id)];
                // A second definition changes the variable, as an assignment does.
                known.assigned |=
                    variable.assigned || (known.definition.is_some() && definition.is_some());
                known.definition = known.definition.or(definition);
                continue;
            }
            let home = match variable.home {
                Home::TopLevel => Home::TopLevel,
                Home::Local { scope, index } => Home::Local {
                    scope: moved.variable(scope),
                    index,
                },
            };
            self.variables.push(Variable {
                binder: variable.binder.map(&mut *place),
                home,
                definition,
                ..*variable
            });
        }
    }
}
