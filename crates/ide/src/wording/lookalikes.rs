//! Telling apart the procedures in one answer, by what encloses them and how their bodies start.

use flow::Procedure;
use ir::{FileId, LambdaId, Role, Span};
use rustc_hash::FxHashMap;
use syntax::SyntaxKind;

use super::one_line;
use crate::Analysis;
use crate::form::Form;

/// The characters of a body that are shown in a line of its own, and in a label.
const BODY_LENGTH: usize = 40;
const LABEL_LENGTH: usize = 16;

impl Analysis {
    /// The procedures, each place once, with short names that tell them apart: `inc`,
    /// `lambda in adder`, `lambda:12`. Those in `file` come first, and then they go by place.
    pub(crate) fn labelled(
        &self,
        procedures: &[Procedure],
        file: FileId,
    ) -> Vec<(Procedure, String)> {
        let mut procedures = procedures.to_vec();
        let place = |procedure: &Procedure| {
            let target = self.procedure_target(*procedure).ok_or(*procedure)?;
            Ok::<_, Procedure>((target.form.file != file, target))
        };
        procedures.sort_by_cached_key(place);
        // The copies that a macro makes of one `lambda` are one procedure to the user.
        procedures.dedup_by_key(|procedure| place(procedure));
        let choices: Vec<_> = procedures.iter().map(|&it| self.labels(it)).collect();
        let mut counts = FxHashMap::<&str, usize>::default();
        for label in choices.iter().flatten() {
            *counts.entry(label).or_default() += 1;
        }
        let best = |(&procedure, labels): (&Procedure, &Vec<String>)| {
            let unique = labels.iter().find(|label| counts[label.as_str()] == 1);
            let label = unique.cloned();
            (
                procedure,
                label.unwrap_or_else(|| self.procedure_label(procedure)),
            )
        };
        procedures.iter().zip(&choices).map(best).collect()
    }

    /// What a procedure could be called, the best first.
    fn labels(&self, procedure: Procedure) -> Vec<String> {
        let name = self.procedure_name(procedure);
        let Procedure::Lambda(lambda) = procedure else {
            return vec![name];
        };
        let own = &self.program()[lambda];
        let by_name = own.name.map(|_| name.clone());
        let by_home = self.home(lambda).map(|home| format!("{name} in {home}"));
        let by_line = format!("{name}:{}", self.line_of(own.selection));
        let body = self.body_start(lambda, LABEL_LENGTH);
        let by_body = body.map(|body| format!("{by_line} {body}"));
        let labels = [by_name, by_home, Some(by_line), by_body];
        labels.into_iter().flatten().collect()
    }

    /// The name of the definition that a procedure is written in, other than its own.
    fn home(&self, lambda: LambdaId) -> Option<String> {
        let own = &self.program()[lambda];
        let name = |definition: Form| Some(definition.items().nth(1)?.innermost_head());
        let around = self.form(own.form)?.ancestors().skip(1);
        let is_module = |form: &Form| form.head().is_some_and(|head| head == "define-library");
        let mut names = around
            .filter(|form| form.is_definition() && !is_module(form))
            .filter_map(name);
        names.find(|name| name.span() != own.selection)?.symbol()
    }

    /// What a procedure is written in: a definition, or else the call that takes it.
    pub(crate) fn enclosure(&self, lambda: LambdaId) -> Option<String> {
        self.home(lambda).or_else(|| {
            let form = self.form(self.program()[lambda].form)?;
            let call = form.parent()?;
            if call.head().is_none() || self.program()[lambda].name.is_some() {
                return None;
            }
            let before = Span {
                end: form.span().start,
                ..call.span()
            };
            let text = one_line(self.text(before), BODY_LENGTH);
            Some(format!("{} …)", text.trim_end_matches('…')))
        })
    }

    /// How the body of a procedure with one clause starts, after any docstring.
    pub(crate) fn body_text(&self, lambda: LambdaId) -> Option<String> {
        self.body_start(lambda, BODY_LENGTH)
    }

    fn body_start(&self, lambda: LambdaId, length: usize) -> Option<String> {
        let own = &self.program()[lambda];
        let form = self.form(own.form)?;
        // Any other form has its body somewhere else.
        let skipped = match form.head()?.as_str() {
            _ if own.role != Role::Written => return None,
            "lambda" | "lambda*" | "λ" | "named-lambda" => 2,
            "let" => 3,
            _ if form.is_definition() && form.items().nth(1)?.is_list() => 2,
            _ if form.is_definition() => {
                let value = form.items().nth(2)?;
                let is_lambda = value.head()? == "lambda";
                return self.start_of(value.items().skip(1 + usize::from(is_lambda)), length);
            }
            _ => 1,
        };
        self.start_of(form.items().skip(skipped), length)
    }

    fn start_of(&self, body: impl Iterator<Item = Form>, length: usize) -> Option<String> {
        let mut body: Vec<_> = body.collect();
        if body.len() > 1 && body[0].kind() == SyntaxKind::String {
            body.remove(0);
        }
        let span = Span {
            end: body.last()?.span().end,
            ..body[0].span()
        };
        Some(one_line(self.text(span), length))
    }
}
