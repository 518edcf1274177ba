//! What a concrete run does, and whether the facts predict all of it.

use ir::{Datum, Expr, ExprId, FileId, Number, Program, Role, Span, VarId};
use machine::concrete::{self, Access, Concrete, Observer, Order, Sample};
use schemeflow_flow::{Constant, Fact, Facts, Procedure};
use standard::Kinds;

#[derive(Default)]
pub struct Run {
    pub started: Vec<ExprId>,
    values: Vec<(ExprId, Sample)>,
    bindings: Vec<(VarId, Sample)>,
    calls: Vec<(ExprId, concrete::Procedure)>,
}

impl Observer for Run {
    fn started(&mut self, expr: ExprId) {
        self.started.push(expr);
    }

    fn evaluated(&mut self, expr: ExprId, value: Sample) {
        self.values.push((expr, value));
    }

    fn bound(&mut self, variable: VarId, value: Sample) {
        self.bindings.push((variable, value));
    }

    fn called(&mut self, site: ExprId, callee: concrete::Procedure) {
        self.calls.push((site, callee));
    }
}

impl Run {
    /// Runs a program once with its operands from left to right, and once from right to left.
    pub fn of(program: &Program, fuel: u64) -> Run {
        let mut run = Run::default();
        for order in [Order::LeftToRight, Order::RightToLeft] {
            let mut machine = Concrete::new(Access::Sealed);
            machine.set_fuel(fuel);
            machine.set_order(order);
            machine.run_program(program, &mut run);
        }
        run
    }

    /// Describes the first thing that happened in `text`, which the program starts with, and that
    /// the facts rule out.
    pub fn surprise(&self, text: &str, program: &Program, facts: &Facts) -> Option<String> {
        let is_in_text =
            |span: Span| span.file != FileId::STANDARD && span.end as usize <= text.len();
        let is_users = |expr: ExprId| is_in_text(program.origins[expr].span);
        let quote = |expr: ExprId| {
            let span = program.origins[expr].span;
            format!(
                "`{}` at {}",
                &text[span.start as usize..span.end as usize],
                span.start
            )
        };
        if let Some(&expr) = self
            .started
            .iter()
            .find(|&&expr| is_users(expr) && !facts.is_reached(expr))
        {
            return Some(format!("{} ran", quote(expr)));
        }
        for (expr, value) in self.values.iter().filter(|(expr, _)| is_users(*expr)) {
            if !matches!(program[*expr], Expr::Primitive(_))
                && !covers(program, facts.value(*expr), value)
            {
                return Some(format!(
                    "{} was {value:?}, outside {:?}",
                    quote(*expr),
                    facts.value(*expr)
                ));
            }
        }
        for (variable, value) in &self.bindings {
            let (name, fact) = (program[*variable].name, facts.variable(*variable));
            if program[*variable].binder.is_some_and(is_in_text) && !covers(program, fact, value) {
                return Some(format!("`{name}` was {value:?}, outside {fact:?}"));
            }
        }
        self.calls.iter().find_map(|&(site, callee)| {
            let concrete::Procedure::Lambda(lambda) = callee else {
                return None;
            };
            let Expr::Call(parts) = program[site] else {
                return None;
            };
            let takes = |clause: &ir::Clause| {
                !clause.rest && program[clause.parameters].len() + 1 == program[parts].len()
            };
            let entered =
                program[lambda].role == Role::Written && program[lambda].clauses.iter().any(takes);
            let listed =
                facts.callees(site).contains(&Procedure::Lambda(lambda)) || facts.escapes(lambda);
            (is_users(site) && is_in_text(program[lambda].form) && entered && !listed)
                .then(|| format!("{} called {lambda:?}", quote(site)))
        })
    }
}

fn covers(program: &Program, fact: &Fact, value: &Sample) -> bool {
    if fact.unknown.contains(value.kind)
        || (value.kind == Kinds::UNSPECIFIED && !fact.unknown.is_empty())
    {
        return true;
    }
    let is_value = |constant: &Constant| match (*constant, &value.constant) {
        (Constant::Integer(integer), Some(Datum::Number(Number::Fixnum(other)))) => {
            integer == *other
        }
        (Constant::Char(character), Some(Datum::Char(other))) => character == *other,
        (Constant::Symbol(symbol), Some(Datum::Symbol(other))) => symbol == *other,
        (Constant::Keyword(keyword), Some(Datum::Keyword(other))) => keyword == *other,
        // As text, since a NaN is not equal to itself.
        (Constant::Literal(datum), Some(other)) => {
            format!("{:?}", program[datum]) == format!("{other:?}")
        }
        _ => false,
    };
    let is_procedure = |procedure: &Procedure| match (*procedure, value.procedure) {
        (Procedure::Lambda(lambda), Some(concrete::Procedure::Lambda(other))) => lambda == other,
        (Procedure::Standard(primitive), Some(concrete::Procedure::Primitive(other))) => {
            primitive == other
        }
        (Procedure::Standard(primitive), Some(concrete::Procedure::Lambda(other))) => {
            program[other].role == Role::Standard(primitive)
        }
        (Procedure::Made { .. }, Some(concrete::Procedure::Lambda(other))) => {
            program[other].role == Role::Internal
        }
        _ => false,
    };
    let lists_constants = fact
        .constants
        .iter()
        .any(|&constant| constant.kind_in(program) == value.kind);
    fact.kinds.contains(value.kind)
        && (!lists_constants || fact.constants.iter().any(is_value))
        && (value.kind != Kinds::PROCEDURE || fact.procedures.iter().any(is_procedure))
}
