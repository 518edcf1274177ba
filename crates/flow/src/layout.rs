//! What the machines need to know of a program's shape, found in one walk before they start.

use ir::{Arena, DatumId, Expr, ExprId, Id, LambdaId, Program, VarId};
use standard::{Control, Meaning};

use crate::callbacks::Callbacks;
use crate::guards::{Guard, Guards};
use crate::options::Variation;

/// The slot of an activation that holds the closures entered there, when its parent is not fixed.
pub const CLOSURES_SLOT: u32 = 0;
/// The slot of an activation that holds its stacks of exception handlers.
pub const HANDLERS_SLOT: u32 = 1;
const RESERVED_SLOTS: u32 = 2;

/// The procedure whose activations hold something; `None` is the top level.
pub type Owner = Option<LambdaId>;

/// An activation is a block of addresses: one for each variable and expression of its procedure.
#[derive(Clone, Copy, Debug, Default)]
pub struct Place {
    pub owner: Owner,
    pub slot: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct Shape {
    /// The `lambda` expression.
    pub expr: ExprId,
    pub parent: Owner,
    pub size: u32,
    /// Whether it is the system's code, or inside some.
    pub provided: bool,
}

pub struct Layout {
    /// 0 for an expression that is never evaluated.
    pub slots: Arena<ExprId, u32>,
    pub owners: Arena<ExprId, Owner>,
    pub is_body: Arena<ExprId, bool>,
    pub variables: Arena<VarId, Place>,
    pub lambdas: Arena<LambdaId, Shape>,
    pub top_size: u32,
    /// Every expression that has a slot, each before its subexpressions.
    pub preorder: Vec<ExprId>,
    pub installs_handlers: bool,
    pub sets_marks: bool,
    inspects_marks: bool,
    pub callbacks: Callbacks,
    /// The literals that stand for any value.
    pub varied_literals: Vec<DatumId>,
    /// By variable; empty if none is varied.
    varied_variables: Vec<bool>,
    changes: Arena<VarId, bool>,
    defined_within: Arena<VarId, bool>,
    procedures: Arena<VarId, bool>,
    guards: Guards,
}

impl Layout {
    pub fn new(program: &Program) -> Layout {
        let mut layout = Layout {
            slots: Arena::beside(&program.exprs, 0),
            owners: Arena::beside(&program.exprs, None),
            is_body: Arena::beside(&program.exprs, false),
            variables: Arena::beside(&program.variables, Place::default()),
            lambdas: Arena::beside(
                &program.lambdas,
                Shape {
                    expr: ExprId(0),
                    parent: None,
                    size: RESERVED_SLOTS,
                    provided: false,
                },
            ),
            top_size: RESERVED_SLOTS,
            preorder: Vec::with_capacity(program.exprs.len()),
            installs_handlers: false,
            sets_marks: false,
            inspects_marks: false,
            callbacks: Callbacks::of(program),
            varied_literals: Vec::new(),
            varied_variables: Vec::new(),
            changes: Arena::default(),
            defined_within: Arena::beside(&program.variables, false),
            procedures: Arena::default(),
            guards: Guards::default(),
        };
        for (id, variable) in program.variables.iter() {
            // A re-entered continuation can run a definition again, with another value.
            let redefinable = variable.definition.is_some_and(|value| {
                !matches!(program[value], Expr::Lambda(_) | Expr::Constant(_))
            });
            layout.changes.push(variable.assigned || redefinable);
            layout.procedures.push(program.procedure_in(id).is_some());
        }
        // Layout walks the forms, so code that only a macro's transformer uses gets no place.
        layout.place_forms(program);
        layout.guards = Guards::new(program, &layout.changes, &layout.callbacks);
        layout
    }

    pub fn varied(program: &Program, variation: &Variation) -> Layout {
        let mut layout = Layout::new(program);
        layout.varied_literals.clone_from(&variation.literals);
        layout.varied_variables = vec![false; program.variables.len()];
        for variable in &variation.variables {
            layout.varied_variables[variable.index()] = true;
        }
        layout
    }

    /// Whether a variable may hold any value, besides those that it is given.
    #[inline]
    pub fn is_varied(&self, variable: VarId) -> bool {
        self.varied_variables.get(variable.index()) == Some(&true)
    }

    fn place_forms(&mut self, program: &Program) {
        let mut pending: Vec<(ExprId, Owner)> = program
            .forms
            .iter()
            .rev()
            .map(|&form| (form, None))
            .collect();
        while let Some((expr, mut owner)) = pending.pop() {
            (self.slots[expr], self.owners[expr]) = (self.next_place(owner).slot, owner);
            self.preorder.push(expr);
            match program[expr] {
                Expr::Variable(_) | Expr::Constant(_) => continue,
                Expr::Primitive(primitive) => {
                    if let Meaning::Control(control) = *primitive.meaning() {
                        self.note_control(control);
                    }
                }
                // The operator of an atomic call is never evaluated.
                Expr::Call(parts) if program.is_atomic(expr) => {
                    pending.extend(
                        program[parts][1..]
                            .iter()
                            .rev()
                            .map(|&operand| (operand, owner)),
                    );
                    continue;
                }
                Expr::Lambda(lambda) => {
                    let provided = program[lambda].role.is_provided() || self.is_provided(owner);
                    self.lambdas[lambda] = Shape {
                        expr,
                        parent: owner,
                        size: RESERVED_SLOTS,
                        provided,
                    };
                    owner = Some(lambda);
                    for clause in &program[lambda].clauses {
                        self.is_body[clause.body] = true;
                        self.place_variables(&program[clause.parameters], owner);
                    }
                }
                Expr::Let { variables, .. } | Expr::Letrec { variables, .. } => {
                    self.place_variables(&program[variables], owner);
                }
                // Its binder was placed before it, or else it is a top-level variable.
                Expr::Define { variable, .. } => {
                    self.defined_within[variable] |= self.variables[variable].owner != owner
                }
                _ => {}
            }
            let first_child = pending.len();
            program.each_child(expr, |child| pending.push((child, owner)));
            // Slots then follow the text, and the agenda steps earlier code first.
            pending[first_child..].reverse();
        }
        for variable in program.variables.ids() {
            // A variable that no expression binds belongs to the top level.
            if self.variables[variable].slot == 0 {
                self.variables[variable] = self.next_place(None);
            }
        }
    }

    /// Without these primitives, an activation needs no handlers or marks of its own.
    fn note_control(&mut self, control: Control) {
        match control {
            Control::WithExceptionHandler => self.installs_handlers = true,
            Control::WithMark => self.sets_marks = true,
            Control::MarksUnder | Control::CallWithImmediateMark => self.inspects_marks = true,
            _ => {}
        }
    }

    /// Whether continuation marks are passed from call to call.
    #[inline]
    pub fn follows_marks(&self) -> bool {
        self.sets_marks && self.inspects_marks
    }

    fn place_variables(&mut self, variables: &[VarId], owner: Owner) {
        for &variable in variables {
            self.variables[variable] = self.next_place(owner);
        }
    }

    fn next_place(&mut self, owner: Owner) -> Place {
        let size = owner.map_or(&mut self.top_size, |lambda| &mut self.lambdas[lambda].size);
        *size += 1;
        Place {
            owner,
            slot: *size - 1,
        }
    }

    pub fn is_provided(&self, owner: Owner) -> bool {
        owner.is_some_and(|lambda| self.lambdas[lambda].provided)
    }

    /// Whether one binding of the variable can hold different values at different times.
    pub fn changes(&self, variable: VarId) -> bool {
        self.changes[variable]
    }

    /// Whether a call can store into the variable: by assigning it, or by giving it its first value,
    /// as the loop for an ellipsis in a pattern does.
    pub fn is_written_by_calls(&self, variable: VarId) -> bool {
        self.changes[variable] || self.defined_within[variable]
    }

    /// Whether the variable only ever holds the closure of its own definition.
    pub fn is_procedure(&self, variable: VarId) -> bool {
        self.procedures[variable]
    }

    /// What the tests around a variable reference say of its value.
    pub fn guard(&self, reference: ExprId) -> Option<&Guard> {
        self.guards.at(reference)
    }
}

/// Visits `root` and every expression in it.
pub fn walk(program: &Program, root: ExprId, mut visit: impl FnMut(ExprId)) {
    let mut pending = vec![root];
    while let Some(expr) = pending.pop() {
        visit(expr);
        program.each_child(expr, |child| pending.push(child));
    }
}

/// The variables that an expression reads or writes and does not bind, and the expression's size.
pub fn free_variables(program: &Program, root: ExprId) -> (Vec<VarId>, usize) {
    let (mut used, mut bound, mut size) = (Vec::new(), Vec::<VarId>::new(), 0);
    walk(program, root, |expr| {
        size += 1;
        match program[expr] {
            Expr::Variable(variable)
            | Expr::Define { variable, .. }
            | Expr::Set { variable, .. } => used.push(variable),
            // An unknown form may be a macro, which can use any variable that it mentions.
            Expr::Unknown(unknown) => used.extend(&program[unknown].mentions),
            Expr::Let { variables, .. } | Expr::Letrec { variables, .. } => {
                bound.extend(&program[variables])
            }
            Expr::Lambda(lambda) => {
                bound.extend(
                    program[lambda]
                        .clauses
                        .iter()
                        .flat_map(|clause| &program[clause.parameters]),
                );
            }
            _ => {}
        }
    });
    bound.sort_unstable();
    used.sort_unstable();
    used.dedup();
    used.retain(|variable| bound.binary_search(variable).is_err());
    (used, size)
}
