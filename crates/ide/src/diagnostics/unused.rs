//! Local variables, imports and private definitions that nothing uses.
//!
//! A name is unused only if the expanded code does not use it and the text does not have it either.
//! The first covers the names that macros make up, and the second the text that they drop.

use expand::{Binding, BindingKind, Place, Usage};
use ir::{Arena, Cause, Expr, FileId, Span, VarId};
use rustc_hash::FxHashSet;

use super::{Code, Diagnostic};
use crate::Analysis;
use crate::form::Form;

/// The names by which a programmer says that a value is not wanted, as by a leading `_`.
const THROWAWAY: [&str; 5] = ["dummy", "ignore", "ignored", "junk", "unused"];

/// Near one of these words there may be code that was not expanded, or that finds names as it runs.
const HIDING: [&str; 3] = ["cond-expand", "meta-cond", "the-environment"];

/// Each name that the expanded code does not use costs a search of the text.
const MAX_SEARCHES: usize = 2000;

const LETS: [&str; 4] = ["let", "let*", "letrec", "letrec*"];
const DEFINERS: [&str; 4] = ["define", "define*", "define-syntax", "define-syntax-rule"];

impl Analysis {
    pub(super) fn unused(&self, file: FileId) -> Vec<Diagnostic> {
        let usage = self.index().usage.as_ref().filter(|usage| {
            let mut texts = usage.files.iter().filter_map(|&it| self.file(it));
            usage.files.contains(&file)
                && !texts.any(|it| HIDING.iter().any(|word| it.text.contains(word)))
        });
        let mut reports = self.unused_definitions(file, usage);
        if let Some(usage) = usage {
            reports.extend(self.unused_imports(file, usage));
        }
        reports
    }

    fn unused_definitions(&self, file: FileId, usage: Option<&Usage>) -> Vec<Diagnostic> {
        let is_used = self.used_variables();
        let is_idle = |binding: &Binding| match (binding.kind, usage) {
            (BindingKind::Variable(variable), _) if binding.scope.is_some() => !is_used[variable],
            (_, None) => false,
            // A script's header may name `main` as the place to start.
            _ if binding.exported || binding.name.as_str() == "main" => false,
            (BindingKind::Variable(variable), Some(usage)) => {
                usage.has_private_names && !is_used[variable]
            }
            (BindingKind::Macro, Some(usage)) => {
                usage.has_private_names && !usage.named.contains(&binding.name)
            }
            _ => false,
        };
        let bindings = self.index().bindings.values();
        let (idle, used): (Vec<_>, Vec<_>) = bindings
            .filter(|binding| binding.binder.is_some_and(|it| it.file == file))
            .partition(|binding| is_idle(binding));
        if idle.is_empty() {
            return Vec::new();
        }
        // A macro may copy a binder, and one copy in use is enough.
        let mut used: FxHashSet<_> = used.iter().map(|binding| binding.binder).collect();
        // In an unknown form it is only a guess that the name is bound at all.
        let occurrences = self.index().occurrences.iter();
        let guessed = occurrences.filter(|it| it.place == Place::Guess && it.writes);
        used.extend(guessed.map(|it| Some(it.span)));
        let unsure = self.unknown_forms();
        let report = |binding: &Binding| {
            let (binder, name) = (binding.binder?, binding.name.as_str());
            if used.contains(&binding.binder) || name.starts_with('_') || THROWAWAY.contains(&name)
            {
                return None;
            }
            let (own, holder) = self.plain_binder(&self.form(binder)?, name)?;
            let message = if binding.scope.is_some() {
                let reach = holder.span();
                // The top level of a file is local where another file includes it in a body.
                let is_hidden = holder.parent().is_none()
                    || unsure.iter().any(|&form| reach.contains(form))
                    || HIDING.iter().any(|word| self.text(reach).contains(word))
                    || self.text(reach).contains("(include");
                if is_hidden || self.is_written_outside(name, reach, own) {
                    return None;
                }
                format!("`{name}` is never used")
            } else {
                let usage = usage?;
                let mut texts = usage.files.iter().filter_map(|&it| self.file(it));
                if usage.reached.contains(&binding.name)
                    || texts.any(|it| self.is_written_outside(name, it.root().span(), own))
                {
                    return None;
                }
                format!("`{name}` is not exported, and its library never uses it")
            };
            Some(Diagnostic::new(binder, Code::Unused, message))
        };
        let idle = idle.into_iter().take(MAX_SEARCHES);
        idle.filter_map(report).collect()
    }

    /// A procedure that only calls itself is not used by that.
    fn used_variables(&self) -> Arena<VarId, bool> {
        let program = self.program();
        let mut is_used = Arena::beside(&program.variables, false);
        for (expr, shape) in program.exprs.iter() {
            match *shape {
                Expr::Variable(variable) if !is_used[variable] => {
                    let own = program.procedure_in(variable).map(|it| &program[it]);
                    let is_recursion = self.is_written(expr)
                        && own.is_some_and(|it| it.form.contains(self.span_of(expr)));
                    is_used[variable] = !is_recursion;
                }
                Expr::Set { variable, .. } => is_used[variable] = true,
                _ => {}
            }
        }
        let mentioned = program.unknowns.values().flat_map(|it| &it.mentions);
        for &variable in mentioned.chain(&program.exported) {
            is_used[variable] = true;
        }
        is_used
    }

    fn unknown_forms(&self) -> Vec<Span> {
        let program = self.program();
        let is_form = |shape: &Expr| match *shape {
            Expr::Unknown(unknown) => !matches!(program[unknown].cause, Cause::Variable(_)),
            _ => false,
        };
        let forms = program.exprs.iter().filter(|(_, shape)| is_form(shape));
        forms.map(|(expr, _)| self.span_of(expr)).collect()
    }

    /// For a name that a standard `let` or `define` binds: the text in which a mention is no use of
    /// it, and the form in which it can be used. Any other binder is a parameter or a pattern,
    /// which may be there only to keep a place, or is in the hands of a macro.
    fn plain_binder(&self, binder: &Form, name: &str) -> Option<(Span, Form)> {
        let is_template = |form: Form| form.is_macro_definition();
        let first = binder.headed_list();
        let has_head = |form: &Form, heads: &[&str]| {
            self.standard_head(form)
                .is_some_and(|head| heads.contains(&head))
        };
        let is_second = |form: &Form, item: &Form| form.items().nth(1).as_ref() == Some(item);
        let target = first.clone().unwrap_or(binder.clone());
        let around = target.parent()?;
        let (own, holder) = if is_second(&around, &target) && has_head(&around, &DEFINERS) {
            // `begin` and macros splice their definitions into the body around them.
            let mut outer = around.ancestors().skip(1);
            let is_body = |form: &Form| {
                let binds = |head: &str| head.starts_with("define") || head.contains("lambda");
                let head = self.standard_head(form);
                form.parent().is_none() || head.is_some_and(|it| binds(it) || LETS.contains(&it))
            };
            (around.clone(), outer.find(is_body)?)
        } else {
            let form = around.parent()?;
            // With more items, SRFI 71 binds several values.
            let is_clause = first.is_some() && target.items().count() == 2;
            if !is_clause || !is_second(&form, &around) || !has_head(&form, &LETS) {
                return None;
            }
            (target, form)
        };
        let is_plain =
            binder.symbol().as_deref() == Some(name) && !own.ancestors().skip(1).any(is_template);
        is_plain.then(|| (own.span(), holder))
    }

    fn is_written_outside(&self, name: &str, reach: Span, own: Span) -> bool {
        self.mentions(name, reach)
            .any(|it| !own.contains(it.span()))
    }
}
