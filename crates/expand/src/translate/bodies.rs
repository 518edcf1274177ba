//! Bodies: the places inside an expression where definitions may stand.

use ir::{Cause, ExprId};

use super::emit::{Exprs, Variables};
use super::{Definitions, Expander};
use crate::form::{Form, Parsed, malformed};
use crate::ids::{ScopeId, Var};
use crate::keyword::Keyword;
use crate::profile::Ways;
use crate::scope::Denotation;

impl Expander<'_> {
    /// The body of a procedure or of a binding form.
    pub(super) fn body(&mut self, forms: &[Form], scope: ScopeId) -> ExprId {
        let is_expression = |this: &mut Self, form| {
            let Some((_, head)) = this.head(form, scope) else {
                return true;
            };
            match this.denotation(head) {
                Denotation::Variable(_) | Denotation::Standard(_) | Denotation::Native => true,
                Denotation::Keyword(keyword) => !keyword.may_define(),
                _ => false,
            }
        };
        // Most bodies define nothing, and need neither a scope nor two passes. Any macro may expand
        // to a definition.
        if forms.iter().all(|&form| is_expression(self, form)) {
            return self.sequence(forms, scope);
        }
        let extent = match self.scopes[scope].extent {
            Some(extent) if self.context.site.contains(extent) => extent,
            _ => self.context.site,
        };
        // As in `letrec*`. The scope is new so that a definition can hide a parameter.
        let inner = self.scopes.child(scope, extent);
        let mut body = Definitions::default();
        self.scan_all(forms, inner, &mut body);
        self.check_order(&body);
        let exprs: Exprs = body
            .items
            .iter()
            .filter_map(|item| self.finish_item(item))
            .collect();
        let exprs = self.in_order(&exprs);
        let variables: Variables = body
            .variables
            .iter()
            .map(|&variable| self.local(variable))
            .collect();
        self.declare(&variables, exprs)
    }

    /// The expressions of a clause, among which some systems allow definitions.
    pub(super) fn arm_body(&mut self, forms: &[Form], scope: ScopeId) -> ExprId {
        if self.has(Ways::ARMS_ARE_BODIES) || self.has_definition(forms, scope) {
            self.body(forms, scope)
        } else {
            self.sequence(forms, scope)
        }
    }

    /// Whether some form is plainly a local definition. Outside any procedure, an old system would
    /// make it a top-level one.
    pub(super) fn has_definition(&mut self, forms: &[Form], scope: ScopeId) -> bool {
        if self.has(Ways::ARMS_DEFINE_AT_TOP) && !self.context.deferred && !self.is_guessing() {
            return false;
        }
        forms.iter().any(|&form| {
            let Some((head, binding)) = self.head(form, scope) else {
                return false;
            };
            match self.denotation(binding) {
                Denotation::Keyword(keyword) => keyword.is_definition(),
                // The use is not expanded yet, so only its name can tell.
                Denotation::Macro(_) => self.forms.spelling(head).starts_with("def"),
                _ => false,
            }
        })
    }

    /// A form that may hold definitions, where an expression is due.
    pub(super) fn misplaced_definition(
        &mut self,
        keyword: Keyword,
        form: Form,
        scope: ScopeId,
    ) -> Parsed<ExprId> {
        // A form such as `begin`, `include` or `eval-when` is a fair expression, and is read as a
        // body of its own.
        if self.is_guessing()
            || !keyword.is_definition()
            || matches!(
                keyword,
                Keyword::Export | Keyword::UseModules | Keyword::Declare
            )
        {
            return Ok(self.body(&[form], scope));
        }
        if self.is_closed() && self.forms.is_written(form) {
            return malformed(
                form,
                "a definition cannot stand where an expression is expected",
            );
        }
        // Some systems take `(if test (define car ...))` for a top-level definition, so a standard
        // name may change its value here.
        let redefined = self
            .defined_name(form)
            .and_then(|name| self.binding_of(name, scope));
        let defines = match redefined.map(|binding| self.denotation(binding)) {
            Some(Denotation::Standard(row)) => self.assigned_standard(row).map(Var::Local),
            _ => None,
        };
        let cause = Cause::Form(self.symbol(self.forms.head_spelling(form)));
        Ok(self.unknown_definition(form, scope, cause, defines.as_slice()))
    }
}
