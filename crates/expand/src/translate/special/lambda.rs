//! Procedures, with the optional and keyword parameters of the dialects.

use ir::{Clause, Datum, Expr, ExprId, FileId, Lambda, Role, Span, VarId};
use smallvec::SmallVec;

use crate::form::{Form, Items, Parsed, malformed};
use crate::ids::ScopeId;
use crate::keyword::Keyword;
use crate::profile::Ways;
use crate::scope::Sort;
use crate::store::{Context, Defaulted, Formals, Passing, Procedure};
use crate::translate::Expander;
use crate::translate::emit::{Arity, Variables};

/// How the marker that starts a section of a parameter list is written.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Marker {
    /// `#:optional`, as in Guile.
    Keyword,
    /// `#!optional`, or Gauche's `:optional`.
    Identifier,
}

impl Expander<'_> {
    /// The parameters in `list`, after its first items.
    pub(crate) fn formals(&mut self, list: Form, skipped: usize) -> Parsed<Formals> {
        if self.has(Ways::KEYWORD_ARGUMENTS) {
            return self.racket_formals(list, skipped);
        }
        let (items, tail) = self.forms.dotted(list);
        let mut formals = Formals::plain(list, Items::new(), None);
        let (mut section, mut marker) = ("", Marker::Keyword);
        for &item in &items[skipped..] {
            if let Some(start) = self.section_start(item) {
                (section, marker) = start;
                continue;
            }
            match (section, self.forms.name(item), self.defaulted(item, marker)) {
                ("", Some(_), _) => formals.required.push(item),
                ("rest", Some(_), _) if formals.rest.is_none() => formals.rest = Some(item),
                ("optional", _, Some(parameter)) => formals.optional.push(parameter),
                ("key", _, Some(parameter)) => formals.keys.push(parameter),
                // Gauche's list of the other keys is unknown, as the value of any of its keys is.
                ("allow-other-keys", Some(_), Some(parameter)) if parameter.marked => {
                    formals.keys.push(parameter)
                }
                _ => self.object(item, "a parameter must be an identifier")?,
            }
        }
        match tail {
            Some(tail) if self.forms.name(tail).is_some() => formals.rest = Some(tail),
            Some(tail) => self.object(tail, "a parameter must be an identifier")?,
            None => {}
        }
        Ok(formals)
    }

    /// The section of a parameter list that this item starts, such as `optional`, `key` or `rest`.
    fn section_start(&self, item: Form) -> Option<(&'static str, Marker)> {
        if let Some(section) = self.forms.keyword(item) {
            return Some((section, Marker::Keyword));
        }
        let spelling = self.forms.spelling(item);
        let section = match spelling.strip_prefix(':') {
            Some(section) if self.has(Ways::COLON_SYMBOLS) => section,
            _ => spelling.strip_prefix("#!")?,
        };
        Some((section, Marker::Identifier))
    }

    /// `name`, `(name default)`, `(name default #:keyword)` or Gauche's `((:keyword name) default)`.
    fn defaulted(&self, item: Form, marker: Marker) -> Option<Defaulted> {
        let mut name = self.forms.item(item, 0).unwrap_or(item);
        if marker == Marker::Identifier {
            name = self.forms.item(name, 1).unwrap_or(name);
        }
        let keyword = match self
            .forms
            .item(item, 2)
            .and_then(|keyword| self.forms.atom(keyword))
        {
            Some(&Datum::Keyword(keyword)) => self.forms.name(name).and(Some(keyword))?,
            _ => self.forms.identifier(name)?,
        };
        Some(Defaulted {
            name,
            default: self.forms.item(item, 1),
            keyword,
            marked: marker == Marker::Identifier,
        })
    }

    /// Fails if a name is among these twice.
    pub(crate) fn distinct(&self, names: impl Iterator<Item = Form>) -> Parsed<()> {
        let mut names: SmallVec<[_; 8]> = names.map(|form| (self.forms.name(form), form)).collect();
        // Names are compared, not spellings: a macro's `x` and the user's `x` may stand side by
        // side.
        names.sort_unstable();
        match names.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            Some(&[_, (_, again)]) => self.object(
                again,
                format!("`{}` is bound twice", self.forms.spelling(again)),
            ),
            _ => Ok(()),
        }
    }

    pub(crate) fn needs_body(&self, form: Form, body: &[Form]) -> Parsed<()> {
        if body.is_empty() {
            self.object(form, "the body is missing")
        } else {
            Ok(())
        }
    }

    /// A new scope that covers the text of `form`.
    pub(crate) fn scope_of(&mut self, form: Form, parent: ScopeId) -> ScopeId {
        self.scopes.child(parent, self.blame(form))
    }

    pub(crate) fn bind_parameters(&mut self, formals: &Formals, scope: ScopeId) -> Variables {
        let names = formals.required.iter().chain(&formals.rest);
        names
            .map(|&name| self.bind_local_as(Sort::Parameter, name, name, scope))
            .collect()
    }

    pub(crate) fn lambda(
        &mut self,
        keyword: Keyword,
        form: Form,
        operands: &[Form],
        scope: ScopeId,
    ) -> Parsed<ExprId> {
        if keyword == Keyword::CaseLambda {
            return self.case_lambda(form, operands, scope);
        }
        let Some((&list, body)) = operands.split_first() else {
            return malformed(form, "");
        };
        let name = if keyword == Keyword::NamedLambda {
            self.forms.item(list, 0)
        } else {
            None
        };
        let formals = match self.forms.head_spelling(form) {
            // The prelude is for no one system, and so names the one that it means.
            "racket:lambda" => self.racket_formals(list, 0)?,
            _ => self.formals(list, usize::from(name.is_some()))?,
        };
        self.distinct(formals.required.iter().chain(&formals.rest).copied())?;
        self.needs_body(form, body)?;
        let clause = self.clause(form, &formals, scope, |this, inner| this.body(body, inner));
        Ok(self.written_lambda(form, name, vec![clause]))
    }

    fn case_lambda(&mut self, form: Form, clauses: &[Form], scope: ScopeId) -> Parsed<ExprId> {
        let mut parsed = Vec::new();
        for &clause in clauses {
            match self.forms.items(clause).filter(|items| !items.is_empty()) {
                Some(items) => parsed.push((clause, self.formals(items[0], 0)?, items)),
                // Guile allows a documentation string among the clauses.
                None if self.forms.string(clause).is_some() => {}
                None => self.object(clause, "a clause is a list of parameters and a body")?,
            }
        }
        // A clause with optional parameters takes any number of arguments here, and would hide the
        // next.
        let mut before_last = parsed.iter().rev().skip(1);
        if before_last.any(|(_, formals, _)| !formals.is_plain()) && !self.is_guessing() {
            let name = self.symbol("case-lambda*");
            self.report_unexpanded(
                form,
                name,
                "a clause before the last has optional parameters",
            );
            return Ok(self.failed_form(form, scope, ir::Cause::Form(name)));
        }
        let clauses = (parsed.iter())
            .map(|(clause, formals, items)| {
                self.clause(*clause, formals, scope, |this, inner| {
                    this.body(&items[1..], inner)
                })
            })
            .collect();
        Ok(self.written_lambda(form, None, clauses))
    }

    pub(crate) fn procedure(&mut self, procedure: &Procedure, scope: ScopeId) -> ExprId {
        let clause = self.curried_clause(procedure, &procedure.formals, &procedure.curried, scope);
        self.written_lambda(procedure.form, procedure.name, vec![clause])
    }

    fn curried_clause(
        &mut self,
        procedure: &Procedure,
        formals: &Formals,
        later: &[Formals],
        scope: ScopeId,
    ) -> Clause {
        self.clause(procedure.form, formals, scope, |this, inner| {
            let Some((next, later)) = later.split_first() else {
                return this.body(&procedure.body, inner);
            };
            let clause = crate::form::deeper(|| this.curried_clause(procedure, next, later, inner));
            this.written_lambda(procedure.form, None, vec![clause])
        })
    }

    pub(crate) fn clause(
        &mut self,
        whole: Form,
        formals: &Formals,
        scope: ScopeId,
        body: impl FnOnce(&mut Self, ScopeId) -> ExprId,
    ) -> Clause {
        let context = Context {
            deferred: true,
            ..self.context
        };
        self.in_context(context, |this| {
            let inner = this.scope_of(whole, scope);
            if formals.is_plain() {
                let parameters = this.bind_parameters(formals, inner);
                let body = body(this, inner);
                return this.emit_clause(&parameters, Arity::of(formals), body);
            }
            // The core language has no optional parameters. `(lambda* (a #:optional b) ...)`
            // becomes `(lambda (a . arguments) (let* ((b ...)) ...))`.
            let required = Formals {
                rest: None,
                ..formals.clone()
            };
            let mut parameters = this.bind_parameters(&required, inner);
            let arguments = this.temporary("arguments");
            parameters.push(arguments);
            let steps = match formals.passing {
                Passing::AsWritten => this.take_apart(formals, arguments, inner),
                Passing::AfterMarker => this.take_apart_at_marker(formals, arguments, inner),
            };
            let body = body(this, inner);
            let body = steps.iter().rfold(body, |body, &(variable, value)| {
                this.bind_values(&[variable], &[value], body)
            });
            Clause {
                formals: this.forms.text_span(formals.list),
                ..this.emit_clause(&parameters, Arity::Variadic, body)
            }
        })
    }

    /// Binds the optional, keyword and rest parameters in turn, from the list of the other
    /// arguments.
    fn take_apart(
        &mut self,
        formals: &Formals,
        mut arguments: VarId,
        scope: ScopeId,
    ) -> Vec<(VarId, ExprId)> {
        let mut steps = Vec::new();
        let parameter =
            |this: &mut Self, name| this.bind_local_as(Sort::Parameter, name, name, scope);
        let default = |this: &mut Self, parameter: &Defaulted| match parameter.default {
            Some(default) => this.expression(default, scope),
            None if parameter.marked => this.unspecified(),
            None => this.constant(Datum::Boolean(false)),
        };
        for optional in &formals.optional {
            // An expression has only one parent, so the test is built twice: for the value, and for
            // the arguments that are left.
            let [given, again] = [(); 2].map(|()| self.has_positional(arguments, formals));
            // The default is expanded before its parameter is bound, so it sees only the earlier
            // ones.
            let (first, otherwise) = (self.standard_of("car", arguments), default(self, optional));
            let value = self.branch(given, first, otherwise);
            steps.push((parameter(self, optional.name), value));
            let (rest, same) = (self.standard_of("cdr", arguments), self.value_of(arguments));
            arguments = self.temporary("arguments");
            steps.push((arguments, self.branch(again, rest, same)));
        }
        // As in Guile, the rest list still holds the keyword arguments.
        if let Some(rest) = formals.rest {
            let value = self.value_of(arguments);
            steps.push((parameter(self, rest), value));
        }
        for key in &formals.keys {
            let list = self.value_of(arguments);
            let keyword = self.constant(Datum::Keyword(key.keyword));
            let otherwise = self.thunk(|this| default(this, key));
            let mut value = self.call_standard("%keyword-ref", &[list, keyword, otherwise]);
            // Other systems spell their keywords as symbols, which we do not know to be constants.
            if key.marked {
                let name = self.unknown_value(key.keyword, self.generated());
                let list = self.value_of(arguments);
                value = self.call(name, &[list, value]);
            }
            steps.push((parameter(self, key.name), value));
        }
        steps
    }

    /// Tests whether the first of `arguments` is there for an optional parameter.
    fn has_positional(&mut self, arguments: VarId, formals: &Formals) -> ExprId {
        let mut tests = vec![self.standard_of("pair?", arguments)];
        // A keyword ends the positional arguments.
        if !formals.keys.is_empty() {
            let first = self.standard_of("car", arguments);
            let is_keyword = self.call_standard("keyword?", &[first]);
            tests.push(self.call_standard("not", &[is_keyword]));
        }
        self.conjunction(&tests)
    }

    /// The procedure that `form` makes, which is the user's unless a standard macro supplied the
    /// keyword.
    pub(crate) fn written_lambda(
        &mut self,
        form: Form,
        name: Option<Form>,
        clauses: Vec<Clause>,
    ) -> ExprId {
        let keyword = self.forms.item(form, 0).unwrap_or(form);
        let has_written_name = name.is_some_and(|name| self.forms.is_written(name));
        let is_standard = self.forms[keyword].span.file == FileId::STANDARD && !has_written_name;
        let role = self.role(if is_standard {
            Role::Derived
        } else {
            Role::Written
        });
        let (whole, selection) = self.procedure_place(form, name);
        let name = name.and_then(|name| self.forms.identifier(name));
        let lambda = Lambda {
            name,
            clauses: clauses.into(),
            form: whole,
            selection,
            role,
        };
        self.program.lambda(lambda, self.origin(form))
    }

    /// The text that makes a procedure, and the name or keyword in it.
    pub(crate) fn procedure_place(&self, form: Form, name: Option<Form>) -> (Span, Span) {
        let site = self.context.site;
        let name = name.and_then(|name| self.indexed_span(name));
        // If a macro made the procedure and the user named it, its place is the use of the macro
        // and not the template.
        let whole = match (self.indexed_span(form), name) {
            (_, Some(name)) if site.contains(name) && !self.forms.is_written(form) => site,
            (own, _) => own.unwrap_or(site),
        };
        let keyword = self
            .forms
            .item(form, 0)
            .and_then(|keyword| self.indexed_span(keyword));
        let mut parts = [name, keyword].into_iter().flatten();
        let selection = parts.find(|&part| whole.contains(part));
        (whole, selection.unwrap_or(whole))
    }

    /// Names an anonymous procedure after the variable that it is bound to.
    pub(crate) fn name_after(&mut self, variable: VarId, value: ExprId) {
        if let Expr::Lambda(lambda) = self.program[value] {
            let name = self.program[variable].name;
            let (binder, site) = (self.program[variable].binder, self.context.site);
            let lambda = &mut self.program.lambdas[lambda];
            lambda.name.get_or_insert(name);
            // A macro such as a `define` of the user's own made the `lambda`. The reader of the
            // program knows the procedure by the use of that macro, and not by its template.
            if let Some(binder) = binder
                && site.contains(binder)
                && !site.contains(lambda.form)
            {
                (lambda.form, lambda.selection) = (site, binder);
            }
        }
    }
}
