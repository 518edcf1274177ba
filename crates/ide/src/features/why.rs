//! Why does this get here?

use flow::{Fact, Hop, Passage, Subject};
use ir::{Expr, ExprId, Span};
use standard::Kinds;

use crate::cursor::Cursor;
use crate::wording::is_vague;
use crate::{Analysis, Position};

/// The values that are explained at once.
const MAX_CHAINS: usize = 24;

/// One value's way from where it is made to the cursor.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Chain {
    /// The value, in plain text.
    pub subject: String,
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    pub span: Span,
    pub message: String,
}

impl Analysis {
    /// A shortest chain for each value here, procedures first.
    pub fn why(&self, position: Position) -> Vec<Chain> {
        let Some(cursor) = self.cursor(position) else {
            return Vec::new();
        };
        let ends = if cursor.exprs.is_empty() {
            self.stand_ins(&cursor)
        } else {
            cursor.exprs.clone()
        };
        let explain = |(words, subject): (String, Subject)| {
            let mut hops = ends
                .iter()
                .map(|&end| self.facts.why(self.program(), end, subject));
            // The value need reach only one of the copies or stand-ins.
            let mut hops = hops.find(|hops| !hops.is_empty())?;
            // A chain that was followed to a stand-in is shown as ending at the cursor.
            let arrival =
                hops.pop_if(|last| cursor.exprs.is_empty() && last.passage == Passage::Arrived);
            let mut steps = self.steps(&words, &hops);
            let message = format!("arrives at `{}`", self.excerpt(cursor.span()));
            steps.extend(arrival.map(|_| Step {
                span: cursor.span(),
                message,
            }));
            Some(Chain {
                subject: words,
                steps,
            })
        };
        let mut chains: Vec<Chain> = self
            .subjects(&cursor.value())
            .into_iter()
            .take(MAX_CHAINS)
            .filter_map(explain)
            .collect();
        chains.dedup();
        chains
    }

    /// A binder is no expression, so its variable's values are followed to its definition and its
    /// uses.
    fn stand_ins(&self, binder: &Cursor) -> Vec<ExprId> {
        let variables: Vec<_> = binder.variables().collect();
        let program = self.program();
        let is_use = |shape: &Expr| match shape {
            Expr::Variable(variable) => variables.contains(variable),
            _ => false,
        };
        let uses = program
            .exprs
            .iter()
            .filter(|(_, shape)| is_use(shape))
            .map(|(expr, _)| expr);
        let definitions = variables
            .iter()
            .filter_map(|&variable| program[variable].definition);
        definitions.chain(uses).take(MAX_CHAINS).collect()
    }

    /// Each value of a fact in words, with how to ask where it comes from.
    pub(crate) fn subjects(&self, value: &Fact) -> Vec<(String, Subject)> {
        let procedures = self.labelled(&value.procedures, self.root).into_iter();
        let mut subjects: Vec<_> = procedures
            .map(|(procedure, label)| (label, Subject::Procedure(procedure)))
            .collect();
        subjects.extend(self.data_in(value));
        if is_vague(value.unknown) || value.unknown.contains(Kinds::PROCEDURE) {
            subjects.push(("unknown".to_owned(), Subject::Kinds(value.unknown)));
        }
        subjects
    }

    /// The hops in words. One that a macro made may repeat its neighbour, and is left out if so.
    pub(crate) fn steps(&self, subject: &str, hops: &[Hop]) -> Vec<Step> {
        let steps = hops.iter().map(|&hop| self.step(subject, hop));
        let mut steps: Vec<Step> = steps
            .filter(|step| self.file(step.span.file).is_some())
            .collect();
        steps.dedup();
        steps
    }

    fn step(&self, subject: &str, Hop { passage, expr }: Hop) -> Step {
        let program = self.program();
        let operator = |call| self.excerpt(self.call_site(call));
        let message = match passage {
            Passage::Made => format!("`{subject}` is made here"),
            Passage::Entered => match program[expr] {
                Expr::Lambda(lambda) => {
                    format!("unknown code can pass it to `{}`", self.lambda_name(lambda))
                }
                _ => "comes from unknown code here".to_owned(),
            },
            Passage::Passed { call } => format!("passed to `{}`", operator(call)),
            Passage::Bound(variable) => format!("bound to `{}`", program[variable].name),
            Passage::Assigned(variable) => format!("assigned to `{}`", program[variable].name),
            Passage::Stored { call } => format!("stored by `{}`", operator(call)),
            Passage::Fetched => format!("comes out of `{}`", operator(expr)),
            Passage::Returned(lambda) => format!("returned from `{}`", self.lambda_name(lambda)),
            Passage::Arrived => format!("arrives at `{}`", self.expr_text(expr)),
        };
        let span = match program[expr] {
            // A whole procedure is too much text to point at.
            Expr::Lambda(lambda) => program[lambda].selection,
            _ => self.span_of(expr),
        };
        Step { span, message }
    }
}
