//! Expressions: references, calls, and the dispatch on keywords.

use ir::{Cause, Datum, Expr, ExprId};

use super::Expander;
use super::emit::Exprs;
use super::macro_definitions::Splicing;
use super::macro_uses::Transcription;
use super::names::Access;
use super::special::Order;
use crate::form::{Form, Parsed, Shape, deeper, malformed};
use crate::ids::ScopeId;
use crate::index::BindingId;
use crate::keyword::Keyword;
use crate::profile::Ways;
use crate::rules::Style;
use crate::scope::Denotation;
use crate::store::Mode;
use crate::workshop::Operation;

impl Expander<'_> {
    pub(super) fn expression(&mut self, form: Form, scope: ScopeId) -> ExprId {
        self.within(form, |this| this.dispatch(form, scope))
    }

    pub(super) fn expressions(&mut self, forms: &[Form], scope: ScopeId) -> Exprs {
        forms
            .iter()
            .map(|&form| self.expression(form, scope))
            .collect()
    }

    pub(super) fn sequence(&mut self, forms: &[Form], scope: ScopeId) -> ExprId {
        let exprs = self.expressions(forms, scope);
        self.in_order(&exprs)
    }

    /// Builds the expression that `form` stands for, and tells the index.
    #[inline]
    pub(super) fn within(&mut self, form: Form, build: impl FnOnce(&mut Self) -> ExprId) -> ExprId {
        let outer = self.context;
        if self.is_users(form) {
            self.note_copy(form);
            self.context.site = self.forms[form].span;
            // It counts as one piece of the arm, so the forms inside it need not.
            self.context.arm = None;
        }
        self.context.depth += 1;
        let expr = build(self);
        self.context = outer;
        if let Some(span) = self.indexed_span(form) {
            self.notes.forms.push((span, expr));
        }
        expr
    }

    pub(super) fn dispatch(&mut self, form: Form, scope: ScopeId) -> ExprId {
        let shape = self.forms[form].shape;
        match shape {
            _ if self.is_broken(form) => self.unknown_form(form, scope, Cause::Broken),
            Shape::Atom(atom) if self.forms[form].is_guess => {
                let constant = self.constant(self.forms.atoms[atom].clone());
                self.guessed(constant)
            }
            Shape::Atom(atom) => self
                .program
                .constant(self.forms.atoms[atom].clone(), self.origin(form)),
            // A vector evaluates to itself, as in R7RS.
            Shape::Vector(_) => self.quotation(form, self.origin(form)),
            Shape::Opaque(text) => self.unknown_value(self.forms.symbol(text), self.origin(form)),
            Shape::Identifier(name) => {
                let binding = self.resolve(name, scope);
                self.identifier(form, binding, scope)
            }
            // The value does not matter: whoever began the allowance replaces all its code.
            Shape::Label(_) | Shape::List(..) if !self.can_descend() => self.unspecified(),
            Shape::Label(target) => deeper(|| self.expression(target, scope)),
            Shape::List(..) => deeper(|| self.compound(form, scope)),
        }
    }

    /// A constant that a macro computed from what we told it of the user's system.
    pub(super) fn guessed(&mut self, constant: ExprId) -> ExprId {
        // Whatever another macro computes from it is a guess in turn.
        if self.context.mode == Mode::ForMacros {
            return self.request_operation(Operation::Guess, &[constant]);
        }
        if self.caller.runs() {
            return constant;
        }
        // The user's system may give another constant, so no test on it may be decided.
        let cause = self.symbol("system");
        self.unknown_value(cause, self.generated())
    }

    /// Whether the form is to be taken as unknown code because the reader could not finish it.
    #[inline]
    pub(super) fn is_broken(&self, form: Form) -> bool {
        self.forms[form].broken && !self.is_guessing() && !self.forms.is_container(form)
    }

    /// The identifier that a list starts with, and its binding.
    #[inline]
    pub(super) fn head(&mut self, form: Form, scope: ScopeId) -> Option<(Form, BindingId)> {
        let head = self.forms.item(form, 0)?;
        Some((head, self.binding_of(head, scope)?))
    }

    fn compound(&mut self, form: Form, scope: ScopeId) -> ExprId {
        let Some((head, binding)) = self.head(form, scope) else {
            return self.application(form, None, scope);
        };
        let name = self.scopes[binding].name;
        match self.denotation(binding) {
            Denotation::Macro(_) => self.macro_expression(form, (head, binding), scope),
            Denotation::Keyword(keyword) => {
                self.note(head, binding, Access::Reads);
                let expanded = match self.forms.items(form) {
                    Some(items) => self.special(keyword, form, &items[1..], scope),
                    None => malformed(form, ""),
                };
                expanded.unwrap_or_else(|error| {
                    self.report_malformed(Some(binding), *error);
                    self.failed_form(form, scope, Cause::Broken)
                })
            }
            Denotation::Unexpandable => {
                self.report_unexpanded(
                    form,
                    name,
                    "schemeflow does not know how the system defines it",
                );
                self.failed_form(form, scope, Cause::Form(name))
            }
            // The head may be a macro that we cannot see, so the operands need not be expressions.
            Denotation::Unknown | Denotation::Unbound if !self.caller.runs() => {
                self.note_unbound(head, binding);
                self.unknown_form(form, scope, Cause::Form(name))
            }
            _ => self.application(form, Some(binding), scope),
        }
    }

    fn application(&mut self, form: Form, operator: Option<BindingId>, scope: ScopeId) -> ExprId {
        let items = self.forms.items(form);
        let Some((&first, operands)) = items.as_ref().and_then(|items| items.split_first()) else {
            let message = match items {
                // MIT Scheme and other old systems let `()` evaluate to itself.
                Some(_) if self.has(Ways::BARE_EMPTY_LIST) => {
                    return self.program.constant(Datum::Null, self.origin(form));
                }
                Some(_) => "`()` is not an expression; the empty list is written `'()`",
                None => "a call cannot have a dot",
            };
            return self.reject(form, scope, message.into());
        };
        let mut parts = Exprs::with_capacity(operands.len() + 1);
        parts.push(match operator {
            Some(binding) => self.within(first, |this| this.identifier(first, binding, scope)),
            // Guile's `((@ (module) macro) operand ...)`.
            None if self.names_keyword(first, scope) => {
                return self.call_qualified(form, first, scope);
            }
            None => self.expression(first, scope),
        });
        if self.has_keyword_operands(operands) {
            return self.keyword_call(form, (parts[0], operator), operands, scope);
        }
        parts.extend(
            operands
                .iter()
                .map(|&operand| self.expression(operand, scope)),
        );
        self.program.call(&parts, self.origin(form))
    }

    pub(super) fn macro_expression(
        &mut self,
        form: Form,
        head: (Form, BindingId),
        scope: ScopeId,
    ) -> ExprId {
        self.metered(form, scope, |this| {
            match this.transcribe_with_doubt(form, head, scope) {
                Transcription::Form(result) => this.expression(result, scope),
                Transcription::OneOfSeveral(result) => {
                    let known = this.expression(result, scope);
                    this.or_unknown(known, &[form], scope)
                }
                Transcription::Failed(form, name) => {
                    this.failed_form(form, scope, Cause::Form(name))
                }
            }
        })
    }

    pub(super) fn identifier(&mut self, form: Form, binding: BindingId, scope: ScopeId) -> ExprId {
        if matches!(self.denotation(binding), Denotation::Macro(id) if self.takes_identifier(id)) {
            return deeper(|| self.macro_expression(form, (form, binding), scope));
        }
        self.note(form, binding, Access::Reads);
        let (name, origin) = (self.scopes[binding].name, self.origin(form));
        match self.denotation(binding) {
            Denotation::Standard(row) => {
                let known = self.standard_reference(row, origin);
                self.allowing_for_doubt((form, binding), scope, known)
            }
            // An error only if nothing unseen can have bound the name as a variable.
            Denotation::Keyword(_) | Denotation::Macro(_) | Denotation::Pattern { .. }
                if self.is_surely_syntax(binding) && self.forms.is_written(form) =>
            {
                self.reject(form, scope, format!("`{name}` is syntax, and has no value"))
            }
            // The analysis leaves it unknown, since its keywords are not symbols.
            Denotation::Unknown | Denotation::Unbound
                if self.is_to_run()
                    && self.has(Ways::COLON_SYMBOLS)
                    && name.as_str().starts_with(':') =>
            {
                self.program.constant(Datum::Symbol(name), origin)
            }
            _ => match self.variable_of(form, binding) {
                Some(variable) => {
                    let known = self.program.add(Expr::Variable(variable), origin);
                    self.allowing_for_doubt((form, binding), scope, known)
                }
                None => self.unknown_value(name, origin),
            },
        }
    }

    /// The variable that an identifier in code refers to, if it is one of the program's.
    #[inline]
    pub(super) fn variable_of(&mut self, form: Form, binding: BindingId) -> Option<ir::VarId> {
        match self.denotation(binding) {
            Denotation::Variable(variable) => self.can_reach(binding).then(|| self.local(variable)),
            Denotation::Unknown | Denotation::Unbound => {
                self.note_unbound(form, binding);
                self.caller.runs().then(|| self.undefined_variable(binding))
            }
            _ => None,
        }
    }

    /// The variable for a name that has no definition yet, and that `eval` may give one.
    fn undefined_variable(&mut self, binding: BindingId) -> ir::VarId {
        let (name, module) = (self.scopes[binding].name, self.context.module);
        let known = self.modules[module].awaited.get(&name).copied();
        let global = known.unwrap_or_else(|| self.modules.add_global(module, name, None));
        self.modules[module].awaited.insert(name, global);
        self.local(global.into())
    }

    fn special(
        &mut self,
        keyword: Keyword,
        form: Form,
        operands: &[Form],
        scope: ScopeId,
    ) -> Parsed<ExprId> {
        use Keyword::*;
        match (keyword, operands) {
            (Quote, &[datum]) => Ok(self.quotation(datum, self.origin(form))),
            (Quasiquote, &[template]) => Ok(self.quasiquotation(template, scope)),
            (Lambda | NamedLambda | CaseLambda, _) => self.lambda(keyword, form, operands, scope),
            (Set, &[target, value]) => self.assignment(form, target, value, scope),
            // MIT Scheme leaves the variable with no value, which is an error to read.
            (Set, &[target]) if self.has(Ways::LET_WITHOUT_VALUE) => {
                let cause = Cause::Form(self.symbol("set!"));
                Ok(self.unknown_with(&[target], scope, cause, &[], |this| {
                    Some(this.expression(target, scope))
                }))
            }
            (FluidLet, [bindings, body @ ..]) => self.fluid_let(form, *bindings, body, scope),
            (If, _) => self.conditional(form, operands, scope),
            (Cond, _) => {
                self.check_else(operands, scope);
                self.cond(form, operands, scope, Self::unspecified)
            }
            (Case, [key, clauses @ ..]) => {
                self.check_else(clauses, scope);
                self.case(form, *key, clauses, scope)
            }
            (And | Or, _) => Ok(self.connective(form, keyword == And, operands, scope)),
            (When | Unless, [test, body @ ..]) => {
                Ok(self.one_armed(form, keyword == When, *test, body, scope))
            }
            (AndLet, [claws, body @ ..]) => self.and_let(form, *claws, body, scope),
            (Assert, [test, irritants @ ..]) => Ok(self.assertion(*test, irritants, scope)),
            (Guard, [handler, body @ ..]) => self.guard(form, *handler, body, scope),
            (Let, [name, bindings, body @ ..]) if self.forms.name(*name).is_some() => {
                self.named_let(form, *name, *bindings, body, scope)
            }
            (Let, [bindings, body @ ..]) => self.parallel_let(form, *bindings, body, scope),
            (LetStar, [bindings, body @ ..]) => self.sequential_let(form, *bindings, body, scope),
            (Letrec, [bindings, body @ ..]) => {
                self.check_letrec(form, *bindings, scope);
                self.recursive_let(form, *bindings, body, scope)
            }
            (LetValues | LetStarValues, [bindings, body @ ..]) => {
                let order = if keyword == LetStarValues {
                    Order::Sequential
                } else {
                    Order::Parallel
                };
                self.let_values(form, order, *bindings, body, scope)
            }
            (Receive, [formals, value, body @ ..]) => {
                self.receive(form, &[(*formals, *value)], Order::Parallel, body, scope)
            }
            (Do, [bindings, exit, body @ ..]) => self.do_loop(form, *bindings, *exit, body, scope),
            (Parameterize, [bindings, body @ ..]) => {
                self.parameterize(form, *bindings, body, scope)
            }
            (Delay, &[value]) => Ok(self.promise("%delay", value, scope)),
            (DelayForce, &[value]) => Ok(self.promise("%delay-force", value, scope)),
            // `(cons first (delay rest))`
            (ConsStream, &[first, rest]) => {
                let parts = [
                    self.expression(first, scope),
                    self.promise("%delay", rest, scope),
                ];
                Ok(self.call_standard("cons", &parts))
            }
            (
                Match | RacketMatch | MatchLambda | MatchLambdaStar | MatchLet | MatchLetStar
                | MatchLetrec,
                _,
            ) => self.matching(keyword, form, operands, scope),
            // The name of a record type is a variable here, which holds the descriptor.
            (RecordTypeDescriptor, &[name]) => Ok(self.expression(name, scope)),
            (RecordConstructorDescriptor, &[name]) => {
                Ok(self.constructor_descriptor(form, name, scope))
            }
            (StructCopy, [name, subject, fields @ ..]) => {
                Ok(self.struct_copy(form, [*name, *subject], fields, scope))
            }
            (Submodule | SubmodulePart, [_, forms @ ..]) if !self.forms.is_written(form) => {
                Ok(self.submodule_body(forms, scope))
            }
            (SystemPrimitive, &[name] | &[_, name]) => self.primitive(form, name),
            (PublicReference | PrivateReference, _) => Ok(self.qualified_reference(form, scope)),
            (WithModule, _) => Ok(self.with_module(form, scope)),
            (SyntaxCase, [subject, literals, clauses @ ..]) => {
                self.syntax_case(*subject, *literals, clauses, scope)
            }
            (Syntax, &[template]) => self.syntax(template, Style::Syntax, scope),
            (Quasisyntax, &[template]) => self.syntax(template, Style::Quasisyntax, scope),
            (SyntaxQuote, &[datum]) => Ok(self.syntax_quote(datum)),
            (WithSyntax, [bindings, body @ ..]) => self.with_syntax(form, *bindings, body, scope),
            (WithEllipsis, [ellipsis, body @ ..]) => {
                self.with_ellipsis(form, *ellipsis, body, scope)
            }
            (SyntaxRules | IdentifierSyntax, _) => self.rules_procedure(keyword, form, scope),
            (SyntaxParameterize, [bindings, body @ ..]) => {
                self.syntax_parameterize(form, *bindings, body, scope)
            }
            (SyntaxError, [message, irritants @ ..]) => {
                malformed(form, self.error_text(*message, irritants))
            }
            // With definitions in it, it is left to `misplaced_definition` below.
            (Begin, _) if !self.is_guessing() && !self.has_definition(operands, scope) => {
                let exprs = self.expressions(operands, scope);
                Ok(self.program.sequence(&exprs, self.origin(form)))
            }
            (CondExpand, _) => self.cond_expand_expression(operands, scope),
            (MetaCond, _) => self.meta_cond(operands, scope),
            (
                LetSyntax | LetrecSyntax | SplicingLetSyntax | SplicingLetrecSyntax,
                [bindings, body @ ..],
            ) => {
                let inner = self.bind_keywords(keyword, form, *bindings, scope, Splicing::No)?;
                Ok(self.body(body, inner))
            }
            _ if keyword.may_define() => self.misplaced_definition(keyword, form, scope),
            (
                Else | Arrow | Underscore | Ellipsis | Unquote | UnquoteSplicing | Unsyntax
                | UnsyntaxSplicing,
                _,
            ) => malformed(
                form,
                format!("`{}` has no meaning here", self.forms.head_spelling(form)),
            ),
            _ => malformed(form, ""),
        }
    }
}
