//! Takes away an arm that never runs, and its test too if evaluating that does nothing.

use expand::{Arm, Ways};
use ir::Span;

use super::{Action, ActionKind, Indent};
use crate::form::Form;
use crate::{Analysis, Edit, SourceFile};

impl Analysis {
    pub(super) fn remove_dead_branch(&self, span: Span, indent: Indent) -> Option<Action> {
        let file = self.file(span.file)?;
        let mut arms = self.index().arms.iter();
        let arm =
            arms.find(|it| it.span == span && self.outcome(it.test) == Some(!it.taken_when))?;
        let covering = self.form(span)?;
        let around = if covering.span() == span {
            covering.parent()?
        } else {
            covering
        };
        let dead = Dead {
            analysis: self,
            file,
            arm,
            indent,
        };
        let is_choice = |form: &Form| matches!(self.standard_head(form), Some("cond" | "case"));
        let edit = match around.parent().filter(is_choice) {
            // The key of a `case` is no clause.
            Some(choice) if self.sole_expression(&around).is_none() => {
                self.plain_expression(&choice)?;
                dead.without_clause(&choice, &around)?
            }
            _ => {
                self.plain_expression(&around)?;
                match self.standard_head(&around)? {
                    "if" | "when" | "unless" => dead.without_choice(&around)?,
                    // The test before them stays, and has the last word as it always had.
                    "and" | "or" | "cond" | "case" => file.removal(span),
                    _ => return None,
                }
            }
        };
        let title = "Remove the dead branch";
        Some(Action::new(title, ActionKind::Fix, vec![edit]))
    }
}

struct Dead<'a> {
    analysis: &'a Analysis,
    file: &'a SourceFile,
    arm: &'a Arm,
    indent: Indent<'a>,
}

impl Dead<'_> {
    fn without_clause(&self, choice: &Form, clause: &Form) -> Option<Edit> {
        let is_case = self.analysis.standard_head(choice)? == "case";
        let clauses = choice.items().count() - if is_case { 2 } else { 1 };
        // An `else` clause is the one whose arm is taken when a test fails.
        let has_idle_test =
            is_case || !self.arm.taken_when || self.can_drop(&clause.items().next()?);
        (clauses > 1 && has_idle_test).then(|| self.file.removal(clause.span()))
    }

    fn without_choice(&self, choice: &Form) -> Option<Edit> {
        let analysis = self.analysis;
        let test = choice.items().nth(1)?;
        let mut arms = choice.items().skip(2);
        let Some(live) = arms.find(|it| !self.arm.span.contains(it.span())) else {
            let is_idle = self.can_drop(&test) && self.is_statement(choice);
            return is_idle.then(|| self.file.removal(choice.span()));
        };
        // Only an `if` has a second arm, and a comment between its parts may be about that one.
        if analysis.standard_head(choice)? != "if" || choice.children().any(|it| it.is_comment()) {
            return None;
        }
        analysis.plain_expression(&live)?;
        let [test_text, live_text] = [&test, &live].map(|it| analysis.text(it.span()));
        let text = if self.can_drop(&test) {
            live_text.to_owned()
        } else if self.can_sequence(choice) {
            let line_end = self.file.line_end();
            format!("(begin{line_end}{test_text}{line_end}{live_text})")
        } else {
            return None;
        };
        Some(self.file.rewrite(choice.span(), &text, self.indent))
    }

    fn can_sequence(&self, choice: &Form) -> bool {
        let analysis = self.analysis;
        // At its top level, a module of Racket prints the value of each form of a `begin`.
        let prints = analysis.expansion.dialect.has(Ways::FILE_IS_MODULE)
            && analysis.nesting().owner(self.arm.test).is_none();
        !prints && analysis.scope_at(choice.span()).has_standard("begin")
    }

    fn can_drop(&self, test: &Form) -> bool {
        let test = self.analysis.sole_expression(test);
        test.is_some_and(|it| self.analysis.is_dispensable(it.expr))
    }

    /// Whether it is one of a sequence of forms, and nothing takes its value.
    fn is_statement(&self, form: &Form) -> bool {
        let Some(around) = form.parent() else {
            return false;
        };
        if around.parent().is_none() {
            return true;
        }
        let position = around.items().position(|it| it == *form);
        let is_loop = around.items().nth(1).is_some_and(|it| !it.is_list());
        let body_start = match self.analysis.standard_head(&around) {
            Some("begin" | "else") => 1,
            Some("let") if is_loop => 3,
            Some("define" | "lambda" | "let" | "let*" | "letrec" | "when" | "unless") => 2,
            _ => return false,
        };
        let is_last = around.items().last().as_ref() == Some(form);
        position >= Some(body_start) && !is_last
    }
}
