//! The values that a program only happens to have: sample data, switches and defaults. An arm that
//! is dead only because of them is not greyed.

use flow::{Procedure, Variation};
use ir::{Clause, Datum, Expr, ExprId, FileId, Home, Lambda, LambdaId, Role, Span, Symbol, VarId};
use rustc_hash::FxHashSet;
use standard::{Kinds, Meaning, Model};

use super::DiagnosticSettings;
use crate::analysis::Call;
use crate::form::Form;
use crate::{Analysis, SourceFile};

/// The values that try a procedure. Booleans and procedures choose what it does instead.
const SAMPLE_KINDS: Kinds = Kinds::ANY
    .difference(Kinds::BOOLEAN)
    .difference(Kinds::PROCEDURE)
    .difference(Kinds::PORT)
    .difference(Kinds::UNSPECIFIED);

const COND_EXPAND: &str = "cond-expand";

impl Analysis {
    pub(super) fn incidental_values(&self, settings: &DiagnosticSettings) -> Variation {
        let mut variation = Variation::default();
        self.vary_by_system(&mut variation);
        if !settings.sample_data {
            self.vary_samples(&mut variation);
            self.vary_switches(&mut variation);
            self.vary_private_switches(&mut variation);
            self.vary_constant_macros(&mut variation);
            self.vary_options(&mut variation);
            self.vary_messages(&mut variation);
            self.vary_character_keys(&mut variation);
        }
        variation
    }

    fn is_own(&self, span: Span) -> bool {
        self.program().own_files.binary_search(&span.file).is_ok()
    }

    /// What the top level hands to the user's procedures.
    fn vary_samples(&self, variation: &mut Variation) {
        for (expr, origin) in self.program().origins.iter() {
            if self.is_own(origin.span)
                && let Some(call) = self.call(expr)
                && self.facts.is_reached(expr)
                && call.operands.iter().any(|&operand| self.is_sample(operand))
                && self.is_at_top_level(expr)
            {
                for &callee in self.facts.callees(expr) {
                    if let Procedure::Lambda(lambda) = callee {
                        self.vary_parameters(call, lambda, variation);
                    }
                }
            }
        }
    }

    fn is_sample(&self, operand: ExprId) -> bool {
        self.facts.value(operand).kinds.intersects(SAMPLE_KINDS)
    }

    pub(super) fn is_at_top_level(&self, expr: ExprId) -> bool {
        let program = self.program();
        self.nesting()
            .outwards(expr)
            .all(|(_, around)| match program[around] {
                // A macro for tests puts its operands in a thunk, which is no procedure to the user.
                Expr::Lambda(lambda) => match program[lambda].role {
                    Role::Written => program[lambda].name.is_none() && !self.is_written(around),
                    role => role == Role::Derived,
                },
                _ => true,
            })
    }

    fn vary_parameters(&self, call: Call, lambda: LambdaId, variation: &mut Variation) {
        let operators = &self.facts.value(call.operator).procedures;
        let is_direct = operators.contains(&Procedure::Lambda(lambda));
        for clause in &self.program()[lambda].clauses {
            for (position, &parameter) in self.program()[clause.parameters].iter().enumerate() {
                let gets_sample = match call.operands.get(position) {
                    Some(&operand) if is_direct && !self.is_rest(clause, parameter) => {
                        self.is_sample(operand)
                    }
                    // `map` or `apply` takes the operands apart on the way.
                    _ => self
                        .facts
                        .variable(parameter)
                        .kinds
                        .intersects(SAMPLE_KINDS),
                };
                if gets_sample {
                    variation.variables.push(parameter);
                }
            }
        }
    }

    fn is_rest(&self, clause: &Clause, parameter: VarId) -> bool {
        clause.rest && self.program()[clause.parameters].last() == Some(&parameter)
    }

    /// The top-level variables that are defined as literal data.
    fn vary_switches(&self, variation: &mut Variation) {
        let program = self.program();
        for (id, variable) in program.variables.iter() {
            if variable.home != Home::TopLevel || variable.binder.is_none() {
                continue;
            }
            match variable.definition.map(|value| (value, program[value])) {
                // Only the first value is varied, so an assignment that follows still counts.
                Some((_, Expr::Constant(datum))) => variation.literals.push(datum),
                Some((value, _)) if self.is_built_of_literals(value) => {
                    variation.variables.push(id)
                }
                _ => {}
            }
        }
        // A second definition is as much a switch as the first.
        for (_, expr) in program.exprs.iter() {
            if let Expr::Define { variable, value } = *expr
                && let Expr::Constant(datum) = program[value]
                && program[variable].home == Home::TopLevel
                && program[variable].definition != Some(value)
            {
                variation.literals.push(datum);
            }
        }
    }

    /// The literals in `(define package (let ((revision 0)) ...))`, where the `let` only keeps
    /// top-level constants private.
    fn vary_private_switches(&self, variation: &mut Variation) {
        let program = self.program();
        let variables = program.variables.values();
        let top_level = variables.filter(|variable| variable.home == Home::TopLevel);
        for mut value in top_level.filter_map(|variable| variable.definition) {
            while let Expr::Let {
                variables,
                values,
                body,
            } = program[value]
            {
                for (&variable, &given) in program[variables].iter().zip(&program[values]) {
                    // One that is assigned is state, and its first value no setting.
                    if let Expr::Constant(datum) = program[given]
                        && self.is_written(given)
                        && !program[variable].assigned
                    {
                        variation.literals.push(datum);
                    }
                }
                value = body;
            }
        }
    }

    /// The literals that are all that a macro's use becomes. Such a macro names a constant, as a
    /// top-level variable does.
    fn vary_constant_macros(&self, variation: &mut Variation) {
        for &(span, expr) in &self.index().forms {
            if let Expr::Constant(datum) = self.program()[expr]
                && !self.is_written(expr)
                && self.is_own(span)
            {
                variation.literals.push(datum);
            }
        }
    }

    /// Whether it is a literal in all but spelling: `(list 1 2)`, `(make-parameter #f)`.
    fn is_built_of_literals(&self, expr: ExprId) -> bool {
        let mut pending = vec![expr];
        while let Some(part) = pending.pop() {
            match self.call(part) {
                Some(call) if self.is_constructor(call.operator) => pending.extend(call.operands),
                _ if self.is_constant(part) => {}
                _ => return false,
            }
        }
        true
    }

    /// A literal, or a standard name for one, such as `false`.
    fn is_constant(&self, expr: ExprId) -> bool {
        let program = self.program();
        let is_literal = |expr| matches!(program[expr], Expr::Constant(_));
        match program[expr] {
            Expr::Variable(variable) => program[variable].definition.is_some_and(|value| {
                is_literal(value) && self.span_of(value).file == FileId::STANDARD
            }),
            _ => is_literal(expr),
        }
    }

    fn is_constructor(&self, operator: ExprId) -> bool {
        const CONSTRUCTORS: &[&str] = &[
            "cons",
            "cons*",
            "list",
            "vector",
            "box",
            "make-parameter",
            "make-fluid",
        ];
        let standard = self.standard_procedure(operator);
        standard.is_some_and(|primitive| CONSTRUCTORS.contains(&primitive.name()))
    }

    /// The arguments that a caller may give or leave out.
    fn vary_options(&self, variation: &mut Variation) {
        let program = self.program();
        let is_users = |lambda: &&Lambda| lambda.role == Role::Written && self.is_own(lambda.form);
        for Lambda { clauses, .. } in program.lambdas.values().filter(is_users) {
            let required =
                |clause: &Clause| program[clause.parameters].len() - usize::from(clause.rest);
            // Optional and keyword parameters are taken from a rest parameter, and a longer clause
            // of a `case-lambda` has those that a shorter one lacks.
            let fewest = clauses.iter().map(required).min().unwrap_or(0);
            for clause in clauses {
                variation
                    .variables
                    .extend(&program[clause.parameters][fewest..]);
            }
        }
    }

    /// The variables that are tested for a message which the program sends to an unknown object.
    /// The sender is there for those objects, though nothing has yet been written to give it one.
    fn vary_messages(&self, variation: &mut Variation) {
        let program = self.program();
        let symbol = |expr: ExprId| match program[expr] {
            Expr::Constant(datum) => match program[datum] {
                Datum::Symbol(symbol) => Some(symbol),
                _ => None,
            },
            _ => None,
        };
        let calls = || {
            let own = program
                .exprs
                .ids()
                .filter(|&expr| self.is_own(self.span_of(expr)));
            own.filter_map(|expr| self.call(expr))
        };
        let to_unknown = |call: &Call| {
            let unknown = self.facts.value(call.operator).unknown;
            self.facts.is_reached(call.expr) && unknown.contains(Kinds::PROCEDURE)
        };
        let sent: FxHashSet<Symbol> = calls()
            .filter(to_unknown)
            .filter_map(|call| symbol(*call.operands.first()?))
            .collect();
        for call in calls() {
            if let [one, other] = *call.operands
                && let Some(primitive) = self.standard_procedure(call.operator)
                && matches!(primitive.meaning(), Meaning::FirstOrder(Model::Same(_)))
            {
                for (tested, message) in [(one, other), (other, one)] {
                    if let Expr::Variable(variable) = program[tested]
                        && symbol(message).is_some_and(|message| sent.contains(&message))
                    {
                        variation.variables.push(variable);
                    }
                }
            }
        }
    }

    /// The characters that a `case` looks up. Such a table is written whole, whichever entries are
    /// used, and a character, unlike a symbol, is not misspelt.
    fn vary_character_keys(&self, variation: &mut Variation) {
        for key in self.index().arms.iter().filter_map(|arm| arm.key) {
            if let Expr::Variable(variable) = self.program()[key]
                && self.facts.value(key).kinds == Kinds::CHAR
            {
                variation.variables.push(variable);
            }
        }
    }

    /// The literals that would be others on another system.
    fn vary_by_system(&self, variation: &mut Variation) {
        let choices: Vec<Span> = self.files.iter().flat_map(cond_expands).collect();
        let is_chosen = |file: &&SourceFile| {
            let path = format!("{}\"", file.name());
            is_variant(file)
                || choices
                    .iter()
                    .any(|&choice| self.text(choice).contains(&path))
        };
        let chosen: Vec<FileId> = self
            .files
            .iter()
            .filter(is_chosen)
            .map(|file| file.id)
            .collect();
        if choices.is_empty() && chosen.is_empty() {
            return;
        }
        let program = self.program();
        let is_decided = |span: Span| {
            chosen.contains(&span.file) || choices.iter().any(|choice| choice.contains(span))
        };
        for (expr, shape) in program.exprs.iter() {
            if let Expr::Constant(datum) = *shape
                && is_decided(self.span_of(expr))
                && self.is_what_a_choice_gives(expr)
            {
                variation.literals.push(datum);
            }
        }
    }

    /// Whether a literal is the value of a `cond-expand`, of a top-level variable, or of a
    /// procedure that does nothing else. Other literals are just parts of one system's code.
    fn is_what_a_choice_gives(&self, literal: ExprId) -> bool {
        let program = self.program();
        let parent = self.nesting().outwards(literal).next();
        match parent.map(|(_, parent)| program[parent]) {
            Some(Expr::Define { variable, .. } | Expr::Set { variable, .. })
                if program[variable].home == Home::TopLevel =>
            {
                true
            }
            Some(Expr::Lambda(_)) => true,
            _ => {
                let clause = self
                    .form(self.span_of(literal))
                    .and_then(|form| form.parent());
                let choice = clause.and_then(|clause| clause.parent());
                choice.is_some_and(|choice| choice.head().as_deref() == Some(COND_EXPAND))
            }
        }
    }
}

fn cond_expands(file: &SourceFile) -> Vec<Span> {
    let places = memchr::memmem::find_iter(file.text.as_bytes(), COND_EXPAND);
    let list = |offset| file.token_at(offset as u32)?.headed_list();
    places
        .filter_map(list)
        .map(|list: Form| list.span())
        .collect()
}

/// Whether it is one system's version of a library, as `compat.guile.sls` is.
fn is_variant(file: &SourceFile) -> bool {
    let name = file.name();
    let mut endings = name.rsplit('.');
    matches!(endings.next(), Some("sls" | "sld" | "ss")) && endings.count() > 1
}
