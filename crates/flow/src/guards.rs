//! Narrowing: what the tests on the way to a variable reference say of its value.

use std::num::NonZeroU32;

use ir::{Arena, Datum, Expr, ExprId, Id, Program, VarId};
use machine::Verdict::{self, Failed, Passed};
use smallvec::{SmallVec, smallvec};
use standard::{Kinds, Meaning, Model, Sameness};

use crate::callbacks::Callbacks;
use crate::facts::Constant;
use crate::paths::{Path, path_of};
use crate::stack::with_room;

/// Bounds on what is remembered. To forget something is always sound.
const MAX_EXCLUDED: usize = 16;
const MAX_SELECTIONS: usize = 3;
const MAX_TEST_DEPTH: u32 = 32;

#[derive(Clone, Debug)]
pub struct Guard {
    pub kinds: Kinds,
    /// If not empty, the value is one of these.
    pub among: Vec<Constant>,
    pub excluded: Vec<Constant>,
    pub selections: Vec<Selection>,
}

/// A part of the value was the same as a key, as `(eq? (car entry) key)` shows of `entry`.
#[derive(Clone, Debug)]
pub struct Selection {
    pub path: Path,
    pub sameness: Sameness,
    /// A literal or a variable.
    pub key: ExprId,
}

impl Guard {
    fn of_kinds(kinds: Kinds) -> Guard {
        Guard {
            kinds,
            among: Vec::new(),
            excluded: Vec::new(),
            selections: Vec::new(),
        }
    }

    fn and(mut self, earlier: &Guard) -> Guard {
        self.kinds &= earlier.kinds;
        // Both lists hold, so either alone is sound. The later is usually the shorter.
        if self.among.is_empty() {
            self.among.clone_from(&earlier.among);
        }
        self.excluded
            .extend(earlier.excluded.iter().take(MAX_EXCLUDED));
        let selections = earlier.selections.iter().take(MAX_SELECTIONS);
        self.selections.extend(selections.cloned());
        self
    }

    fn or(mut self, other: Guard) -> Guard {
        // Only one of the two need hold, so a list or an exclusion on one side says nothing.
        if self.among.is_empty() || other.among.is_empty() {
            return Guard::of_kinds(self.kinds | other.kinds);
        }
        self.among.extend(other.among);
        Guard {
            among: self.among,
            ..Guard::of_kinds(self.kinds | other.kinds)
        }
    }
}

pub type Implications = SmallVec<[(VarId, Guard); 1]>;

/// What one verdict of a test says of the variables in it, as they were when it read them.
pub fn implications(program: &Program, test: ExprId, verdict: Verdict) -> Implications {
    learn(program, test, verdict, MAX_TEST_DEPTH)
}

fn learn(program: &Program, test: ExprId, verdict: Verdict, depth: u32) -> Implications {
    let Some(depth) = depth.checked_sub(1) else {
        return Implications::new();
    };
    let both = |first, second| {
        let mut implications = learn(program, first, verdict, depth);
        implications.extend(learn(program, second, verdict, depth));
        implications
    };
    match program[test] {
        Expr::Variable(variable) => {
            smallvec![(
                variable,
                Guard::of_kinds(if verdict == Passed {
                    !Kinds::FALSE
                } else {
                    Kinds::FALSE
                })
            )]
        }
        // This is how `and` expands: if it passed, both its parts did.
        Expr::If {
            test,
            consequent,
            alternative,
        } if verdict == Passed && literal(program, alternative) == Some(&Datum::Boolean(false)) => {
            both(test, consequent)
        }
        Expr::Or { first, rest } if verdict == Failed => both(first, rest),
        // Either part may be the one that passed, so they must speak of the same variable.
        Expr::Or { first, rest } => {
            match (
                learn(program, first, Passed, depth).pop(),
                learn(program, rest, Passed, depth).pop(),
            ) {
                (Some((one, left)), Some((other, right))) if one == other => {
                    smallvec![(one, left.or(right))]
                }
                _ => Implications::new(),
            }
        }
        Expr::Call(parts) => {
            // Nothing is known of what the user's own predicates test.
            let Expr::Primitive(primitive) = program[program[parts][0]] else {
                return Implications::new();
            };
            let Meaning::FirstOrder(model) = primitive.meaning() else {
                return Implications::new();
            };
            match (model, &program[parts][1..]) {
                (
                    &Model::Test {
                        always: Kinds::FALSE,
                        sometimes,
                    },
                    &[negated],
                ) if sometimes.is_empty() => learn(program, negated, verdict.opposite(), depth),
                (&Model::Test { always, sometimes }, &[subject]) => {
                    // A kind that only sometimes passes is possible in both arms.
                    let kinds = if verdict == Passed {
                        may_pass(always, sometimes)
                    } else {
                        !always
                    };
                    variable(program, subject)
                        .map(|subject| (subject, Guard::of_kinds(kinds)))
                        .into_iter()
                        .collect()
                }
                (&Model::Same(sameness), &[left, right]) => {
                    let implication = |subject, datum| {
                        Some((
                            variable(program, subject)?,
                            compared(sameness, literal(program, datum)?, verdict)?,
                        ))
                    };
                    implication(left, right)
                        .or_else(|| implication(right, left))
                        .or_else(|| selected(program, sameness, [left, right], verdict))
                        .or_else(|| selected(program, sameness, [right, left], verdict))
                        .into_iter()
                        .collect()
                }
                _ => Implications::new(),
            }
        }
        _ => Implications::new(),
    }
}

/// The kinds that can satisfy a predicate. From unknown code, an unspecified value counts as
/// `OTHER`.
pub fn may_pass(always: Kinds, sometimes: Kinds) -> Kinds {
    let kinds = always | sometimes;
    if kinds.contains(Kinds::UNSPECIFIED) {
        kinds | Kinds::OTHER
    } else {
        kinds
    }
}

fn compared(sameness: Sameness, datum: &Datum, verdict: Verdict) -> Option<Guard> {
    let kind = datum.kind();
    // Each of these is the only value of its kind, so the kind says it all.
    if matches!(datum, Datum::Null | Datum::Boolean(_)) {
        return Some(Guard::of_kinds(if verdict == Passed {
            kind
        } else {
            !kind
        }));
    }
    let constant = Constant::of(datum)?;
    if verdict == Passed {
        Some(Guard {
            among: vec![constant],
            ..Guard::of_kinds(kind)
        })
    } else if constant.is_itself(sameness) {
        Some(Guard {
            excluded: vec![constant],
            ..Guard::of_kinds(Kinds::all())
        })
    } else {
        // `eq?` may fail on two equal numbers, so its failure excludes nothing.
        None
    }
}

fn selected(
    program: &Program,
    sameness: Sameness,
    [part, key]: [ExprId; 2],
    verdict: Verdict,
) -> Option<(VarId, Guard)> {
    let is_plain_key = matches!(program[key], Expr::Constant(_) | Expr::Variable(_));
    if verdict == Failed || !is_plain_key || !matches!(program[part], Expr::Call(_)) {
        return None;
    }
    let (subject, path) = path_of(program, part)?;
    let guard = Guard {
        selections: vec![Selection {
            path,
            sameness,
            key,
        }],
        ..Guard::of_kinds(Kinds::all())
    };
    Some((subject, guard))
}

fn literal(program: &Program, expr: ExprId) -> Option<&Datum> {
    match program[expr] {
        Expr::Constant(datum) => Some(&program[datum]),
        _ => None,
    }
}

fn variable(program: &Program, expr: ExprId) -> Option<VarId> {
    match program[expr] {
        Expr::Variable(variable) => Some(variable),
        _ => None,
    }
}

/// One more than an index, so that the absence of a guard takes no room.
#[derive(Clone, Copy)]
struct GuardId(NonZeroU32);

impl Id for GuardId {
    fn new(index: usize) -> GuardId {
        GuardId(NonZeroU32::MIN.saturating_add(index as u32))
    }

    fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

/// The guard of each variable reference that has one.
#[derive(Default)]
pub struct Guards {
    guards: Arena<GuardId, Guard>,
    references: Arena<ExprId, Option<GuardId>>,
}

impl Guards {
    pub fn new(program: &Program, changes: &Arena<VarId, bool>, callbacks: &Callbacks) -> Guards {
        let mut walk = Walk {
            program,
            changes,
            callbacks,
            found: Guards {
                guards: Arena::default(),
                references: Arena::beside(&program.exprs, None),
            },
            known: Arena::beside(&program.variables, None),
            copied_from: Arena::beside(&program.variables, None),
            undo: Vec::new(),
            epoch: 0,
            epochs: 0,
            changing_guards: 0,
        };
        program.forms.iter().for_each(|&form| walk.visit(form));
        walk.found
    }

    pub fn at(&self, reference: ExprId) -> Option<&Guard> {
        self.references[reference].map(|guard| &self.guards[guard])
    }
}

/// A guard, with the epoch in which it was learned.
type Known = Option<(GuardId, u32)>;

struct Walk<'a> {
    program: &'a Program,
    changes: &'a Arena<VarId, bool>,
    callbacks: &'a Callbacks,
    found: Guards,
    known: Arena<VarId, Known>,
    /// For `(let ((key x)) …)`, so that a test of `key` narrows `x` too.
    copied_from: Arena<VarId, Option<VarId>>,
    undo: Vec<(VarId, Known)>,
    /// A stretch of code in which nothing can assign a variable. A guard on one that changes ends
    /// with it.
    epoch: u32,
    epochs: u32,
    /// How many of the guards in force are on variables that change.
    changing_guards: usize,
}

impl Walk<'_> {
    fn visit(&mut self, expr: ExprId) {
        let program = self.program;
        match program[expr] {
            Expr::Constant(_) | Expr::Primitive(_) => {}
            Expr::Variable(variable) => self.found.references[expr] = self.guard(variable),
            Expr::Call(parts) if program.is_atomic(expr) => {
                self.unordered(&program[parts]);
                if self.calls_back(&program[parts]) {
                    self.new_epoch();
                }
            }
            _ => with_room(|| self.visit_form(expr)),
        }
    }

    fn visit_form(&mut self, expr: ExprId) {
        let program = self.program;
        let start = self.epoch;
        match program[expr] {
            Expr::If {
                test,
                consequent,
                alternative,
            } => {
                self.branch(test, &[(Passed, consequent), (Failed, alternative)]);
            }
            Expr::Or { first, rest } => self.branch(first, &[(Failed, rest)]),
            Expr::Lambda(lambda) => {
                // A body runs later, when any variable that changes may have done so.
                for clause in &program[lambda].clauses {
                    self.new_epoch();
                    self.visit(clause.body);
                }
                // Making a closure runs none of its code.
                self.epoch = start;
            }
            Expr::Let {
                variables,
                values,
                body,
            } => {
                self.unordered(&program[values]);
                for (&copy, &value) in program[variables].iter().zip(&program[values]) {
                    // The two have the same value for good only if neither can change.
                    self.copied_from[copy] = variable(program, value)
                        .filter(|&source| !self.changes[source] && !self.changes[copy]);
                }
                self.visit(body);
            }
            Expr::Call(parts) => {
                self.unordered(&program[parts]);
                // The callee may assign anything.
                self.new_epoch();
            }
            Expr::Sequence(_) | Expr::Letrec { .. } => {
                program.each_child(expr, |child| self.visit(child))
            }
            _ => {
                program.each_child(expr, |child| self.visit(child));
                self.new_epoch();
            }
        }
    }

    fn unordered(&mut self, parts: &[ExprId]) {
        // A part that runs code may come before any other.
        let runs_code = |&part: &ExprId| {
            // Looking into atomic parts is worth it only while there is a guard to lose.
            !self.program.is_atomic(part) || (self.changing_guards > 0 && self.has_callback(part))
        };
        if parts.iter().any(runs_code) {
            self.new_epoch();
        }
        parts.iter().for_each(|&part| self.visit(part));
    }

    /// Whether the primitive of an atomic call may run the user's code.
    fn calls_back(&self, parts: &[ExprId]) -> bool {
        let Expr::Primitive(primitive) = self.program[parts[0]] else {
            return false;
        };
        if self.callbacks.get(primitive).is_none() {
            return false;
        }
        // A literal holds no record, so comparing with one uses no equality of the user's.
        let compares = matches!(primitive.meaning(), Meaning::FirstOrder(Model::Same(_)));
        !(compares
            && parts
                .iter()
                .any(|&part| literal(self.program, part).is_some()))
    }

    /// The same for any call in an atomic expression.
    fn has_callback(&self, expr: ExprId) -> bool {
        let Expr::Call(parts) = self.program[expr] else {
            return false;
        };
        let parts = &self.program[parts];
        self.calls_back(parts) || parts.iter().any(|&part| self.has_callback(part))
    }

    fn branch(&mut self, test: ExprId, arms: &[(Verdict, ExprId)]) {
        let before = self.epoch;
        self.visit(test);
        let (after, mut disturbed) = (self.epoch, false);
        for &(verdict, arm) in arms {
            // Each arm starts from the end of the test, whatever the other arm does.
            self.epoch = after;
            let mark = self.undo.len();
            for (variable, guard) in implications(self.program, test, verdict) {
                if let Some(source) = self.copied_from[variable] {
                    self.assume(source, guard.clone());
                }
                // A test that runs code may have assigned the variable after reading it.
                if before == after || !self.changes[variable] {
                    self.assume(variable, guard);
                }
            }
            self.visit(arm);
            disturbed |= self.epoch != after;
            for (variable, known) in self.undo.drain(mark..).rev() {
                self.known[variable] = known;
                self.changing_guards -= usize::from(self.changes[variable]);
            }
        }
        // The code after the branch may follow either arm.
        if disturbed {
            self.new_epoch();
        }
    }

    fn assume(&mut self, variable: VarId, guard: Guard) {
        let guard = match self.guard(variable) {
            Some(earlier) => guard.and(&self.found.guards[earlier]),
            None => guard,
        };
        self.changing_guards += usize::from(self.changes[variable]);
        self.undo.push((variable, self.known[variable]));
        self.known[variable] = Some((self.found.guards.push(guard), self.epoch));
    }

    fn guard(&self, variable: VarId) -> Option<GuardId> {
        let (guard, epoch) = self.known[variable]?;
        // Code has run since the test, and may have assigned the variable.
        if epoch != self.epoch && self.changes[variable] {
            return None;
        }
        Some(guard)
    }

    fn new_epoch(&mut self) {
        self.epochs += 1;
        self.epoch = self.epochs;
    }
}
