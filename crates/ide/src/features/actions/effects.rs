//! What evaluating an expression can do, and so whether it may be moved or dropped.

use expand::Kind;
use ir::{Expr, ExprId, LambdaId, Role, VarId};
use rustc_hash::FxHashSet;
use standard::{Control, Kinds, Meaning, Model, Primitive};

use crate::Analysis;

/// The most expressions that are looked at to show that one has no effect.
const MAX_STEPS: usize = 2000;

/// The libraries in which a procedure has no effect unless its name has a `!` or it takes a port.
const PURE_LIBRARIES: [&str; 4] = ["base", "char", "cxr", "inexact"];

impl Analysis {
    /// Whether it makes no difference which of the two is evaluated first.
    pub(super) fn commute(&self, one: ExprId, other: ExprId) -> bool {
        self.is_timeless(one)
            || self.is_timeless(other)
            || (self.only_reads(one) && self.only_reads(other))
    }

    /// Whether it has no effect, and no effect can change its value.
    pub(super) fn is_timeless(&self, expr: ExprId) -> bool {
        match self.program()[expr] {
            Expr::Constant(_) | Expr::Primitive(_) | Expr::Lambda(_) => true,
            Expr::Variable(variable) => self.is_fixed(variable),
            _ => false,
        }
    }

    fn is_fixed(&self, variable: VarId) -> bool {
        !self.program()[variable].assigned || self.fixed_procedure(variable).is_some()
    }

    /// Whoever loads a file may define its procedures anew, but not in the middle of an expression.
    fn fixed_procedure(&self, variable: VarId) -> Option<LambdaId> {
        let (program, known) = (self.program(), &self.program()[variable]);
        if !known.assigned {
            return program.procedure_in(variable);
        }
        let Expr::Lambda(lambda) = program[known.definition?] else {
            return None;
        };
        let is_only_exposed = self.expansion.kind == Kind::Definitions
            && !self.expansion.is_partial
            && known.binder.is_some_and(|it| it.file == self.root)
            && self.reassigned().is_some_and(|it| !it.contains(&variable));
        is_only_exposed.then_some(lambda)
    }

    /// The variables that the program's own code may give a second value. `None` if any may be.
    fn reassigned(&self) -> Option<&FxHashSet<VarId>> {
        let program = self.program();
        let find = || {
            let mut found = FxHashSet::default();
            for shape in program.exprs.values() {
                match *shape {
                    Expr::Set { variable, .. } => found.extend([variable]),
                    Expr::Define { variable, value }
                        if program[variable].definition != Some(value) =>
                    {
                        found.extend([variable]);
                    }
                    Expr::Unknown(unknown) => found.extend(&program[unknown].mentions),
                    Expr::Primitive(row) if reaches_variables(row) => return None,
                    _ => {}
                }
            }
            Some(found)
        };
        self.reassigned.get_or_init(find).as_ref()
    }

    /// Whether it changes nothing, and either gives one value once or fails.
    pub(super) fn only_reads(&self, expr: ExprId) -> bool {
        let program = self.program();
        let (mut pending, mut entered) = (vec![expr], Vec::new());
        for _ in 0..MAX_STEPS {
            let Some(expr) = pending.pop() else {
                return true;
            };
            match program[expr] {
                Expr::Set { .. } | Expr::Unknown(_) => return false,
                Expr::Lambda(_) => continue,
                Expr::Call(parts) => {
                    let operator = program[parts][0];
                    let callee = match program[operator] {
                        Expr::Primitive(row) if is_pure(row) => None,
                        Expr::Variable(variable) if entered.contains(&variable) => None,
                        Expr::Variable(variable) => {
                            let Some(lambda) = self.fixed_procedure(variable) else {
                                return false;
                            };
                            entered.push(variable);
                            Some(lambda)
                        }
                        _ => return false,
                    };
                    if let Some(callee) = callee.map(|it| &program[it]) {
                        // A system's own version may differ from the prelude's.
                        if matches!(callee.role, Role::Standard(_) | Role::Internal) {
                            return false;
                        }
                        pending.extend(callee.clauses.iter().map(|clause| clause.body));
                    }
                }
                _ => {}
            }
            program.each_child(expr, |child| pending.push(child));
        }
        false
    }

    /// Whether it has no effect and cannot fail, so that it need not be evaluated at all.
    pub(super) fn is_dispensable(&self, expr: ExprId) -> bool {
        let program = self.program();
        let cannot_fail = |part| match program[part] {
            Expr::Constant(_) | Expr::Variable(_) | Expr::Primitive(_) => true,
            Expr::If { .. } | Expr::Or { .. } => true,
            Expr::Call(parts) => match program[program[parts][0]] {
                Expr::Primitive(row) => self.always_returns(row, &program[parts][1..]),
                _ => false,
            },
            _ => false,
        };
        self.parts_of(expr).into_iter().all(cannot_fail)
    }

    fn always_returns(&self, row: Primitive, operands: &[ExprId]) -> bool {
        let Some(signature) = row.signature().filter(|it| it.accepts(operands.len())) else {
            return false;
        };
        let all_are = |kinds: Kinds| {
            let mut values = operands.iter().map(|&it| self.facts.value(it));
            values.all(|it| kinds.contains(it.kinds))
        };
        match (row.meaning(), row.name()) {
            (Meaning::FirstOrder(Model::Same(_) | Model::Test { .. }), _) => {
                signature.parameters.iter().all(|it| it.kinds == Kinds::ANY)
            }
            (Meaning::FirstOrder(Model::Compare(_)), "=" | "<" | ">" | "<=" | ">=" | "zero?") => {
                !operands.is_empty() && all_are(Kinds::INTEGER)
            }
            (_, "car" | "cdr") => all_are(Kinds::PAIR),
            _ => false,
        }
    }
}

fn reaches_variables(row: Primitive) -> bool {
    matches!(
        row.meaning(),
        Meaning::Reflective | Meaning::Control(Control::Eval)
    )
}

fn is_pure(row: Primitive) -> bool {
    let Meaning::FirstOrder(model) = row.meaning() else {
        return false;
    };
    let is_in = |library: &str| {
        let library = standard::library(&["scheme", library]);
        library.is_some_and(|it| it.find(row.name()).is_some())
    };
    let has_port = row.signature().is_none_or(|signature| {
        let mut parameters = signature.parameters.iter();
        parameters.any(|it| it.name.contains("port"))
    });
    match model {
        Model::Record | Model::IsRecord | Model::RecordRef => true,
        _ if !model.is_atomic() || has_port || row.name().contains('!') => false,
        _ => matches!(row.name(), "1+" | "1-") || PURE_LIBRARIES.into_iter().any(is_in),
    }
}
