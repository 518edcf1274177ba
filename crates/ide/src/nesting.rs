//! What each expression is inside.

use ir::{Arena, Expr, ExprId, LambdaId, Program, Role};

pub(crate) struct Nesting {
    parents: Arena<ExprId, Option<ExprId>>,
    owners: Arena<ExprId, Option<LambdaId>>,
}

impl Nesting {
    pub fn of(program: &Program) -> Nesting {
        let mut parents = Arena::beside(&program.exprs, None);
        let mut owners = Arena::beside(&program.exprs, None);
        // An expression is added after its parts, so this order meets it before them.
        for (expr, shape) in program.exprs.iter().rev() {
            // A procedure that a form such as `do` makes is part of the one around it.
            let owner = match *shape {
                Expr::Lambda(lambda) if program[lambda].role == Role::Written => Some(lambda),
                _ => owners[expr],
            };
            program.each_child(expr, |child| {
                parents[child] = Some(expr);
                owners[child] = owner;
            });
        }
        Nesting { parents, owners }
    }

    /// The innermost procedure of the user's around it.
    pub fn owner(&self, expr: ExprId) -> Option<LambdaId> {
        self.owners[expr]
    }

    /// Each step outwards from it, as an expression and its parent.
    pub fn outwards(&self, expr: ExprId) -> impl Iterator<Item = (ExprId, ExprId)> {
        let step = |child: ExprId| Some((child, self.parents[child]?));
        std::iter::successors(step(expr), move |&(_, parent)| step(parent))
    }
}
