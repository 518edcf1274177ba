//! Defining macros: `define-syntax`, `let-syntax`, `syntax-parameterize` and their kin.

use std::sync::Arc;

use ir::{ExprId, Symbol};

use super::macro_uses::Transcription;
use super::names::Access;
use super::{Definitions, Expander};
use crate::form::{Form, Parsed, Provenance, Shape, malformed};
use crate::ids::{MacroId, ModuleId, ScopeId};
use crate::keyword::Keyword;
use crate::scope::{Denotation, Sort};
use crate::store::{Context, Macro, Task, Transformer};

/// Whether the definitions inside a `let-syntax` belong to the scope around it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Splicing {
    Yes,
    No,
}

impl Expander<'_> {
    pub(super) fn new_macro(
        &mut self,
        name: Symbol,
        transformer: Transformer,
        source: Option<(Form, ScopeId)>,
    ) -> MacroId {
        let source = source.map(|(text, scope)| (self.with_embedded_syntax(text), scope));
        self.macros.push(Macro {
            name,
            transformer,
            source,
            mentions: None,
            level: self.context.level,
            is_lasting: self.is_scanning(),
            is_disputed: false,
            is_sure: !self.context.lenient,
        })
    }

    /// What the users of a macro can reach is told from its text. The syntax inside an embedded
    /// object, such as a record that describes a language, must count as part of that.
    fn with_embedded_syntax(&mut self, text: Form) -> Form {
        if self.forms.is_written(text) {
            return text;
        }
        let mut items = self.workshop.forms_in_objects(self.forms, text);
        if items.is_empty() {
            return text;
        }
        items.push(text);
        let (run, span) = (self.forms.run(&items), self.forms[text].span);
        self.forms
            .add(Shape::Vector(run), span, Provenance::Computed)
    }

    /// Reads a macro of the prelude when it is first used.
    pub(super) fn transformer(&mut self, id: MacroId) -> Transformer {
        if let Transformer::Unread(row) = self.macros[id].transformer {
            // Set first, so that a definition that leads back to this macro does not loop.
            self.macros[id].transformer = Transformer::Failed;
            let read = self.aside(Context::new(ModuleId::PRELUDE), |mut this| {
                let form = this.prelude_form(row)?;
                let scope = this.modules[ModuleId::PRELUDE].scope;
                let items = this.forms.items(form)?;
                let keyword = this.keyword_of(*items.first()?, scope)?;
                let definition = this.macro_definition(keyword, form, &items[1..], scope);
                let (_, meaning) = definition.ok()?;
                match meaning {
                    Denotation::Macro(defined) => Some(this.transformer(defined)),
                    _ => None,
                }
            });
            // The transformer outlives the item that first used it, and refers to these forms.
            self.forms.pin();
            self.macros[id].transformer = read.unwrap_or(Transformer::Failed);
        }
        self.macros[id].transformer.clone()
    }

    /// Says that another system may have a different macro under this name.
    pub(super) fn dispute(&mut self, id: MacroId) {
        if self.macros[id].level == self.context.level {
            (self.macros[id].is_disputed, self.macros[id].is_sure) = (true, false);
        } else if self.is_scanning() {
            // It is another module's, whose other importers have no such doubt.
            self.modules[self.context.module].disputed.push(id);
        }
    }

    /// What a keyword means that is bound to the transformer `spec`.
    fn keyword_meaning(&mut self, name: Form, spec: Form, scope: ScopeId) -> Denotation {
        let source = Some((spec, scope));
        let allowance = self.refuel(spec);
        // The transformer may itself be the use of a macro that gives a `syntax-rules` form.
        let spec = match self.head(spec, scope) {
            Some(head) if matches!(self.denotation(head.1), Denotation::Macro(_)) => {
                match self.transcribe(spec, head, scope) {
                    Transcription::Form(result) => Some(result),
                    _ => None,
                }
            }
            _ => Some(spec),
        };
        let was_stopped = allowance.is_some_and(|allowance| self.was_stopped(allowance));
        let transformer = match spec {
            None => Transformer::Failed,
            Some(_) if was_stopped => Transformer::Failed,
            Some(spec) => {
                // `(define-syntax new old)` gives a keyword a second name.
                if let Some(binding) = self.binding_of(spec, scope)
                    && let other @ (Denotation::Macro(_) | Denotation::Keyword(_)) =
                        self.denotation(binding)
                {
                    self.note(spec, binding, Access::Reads);
                    return other;
                }
                self.transformer_of(spec, scope)
            }
        };
        let name = self.symbol(self.forms.spelling(name));
        Denotation::Macro(self.new_macro(name, transformer, source))
    }

    fn transformer_of(&mut self, spec: Form, scope: ScopeId) -> Transformer {
        if let Some((head, binding)) = self.head(spec, scope)
            && let Denotation::Keyword(keyword) = self.denotation(binding)
            && matches!(keyword, Keyword::SyntaxRules | Keyword::IdentifierSyntax)
            && !self.has_fenders(spec, scope)
        {
            self.note(head, binding, Access::Reads);
            return match self.engine().rules(keyword, spec, scope) {
                Ok(rules) => Transformer::Rules(Arc::new(rules)),
                Err(error) => {
                    self.report_malformed(Some(binding), *error);
                    self.note_failure();
                    Transformer::Failed
                }
            };
        }
        Transformer::Procedural(Arc::new(self.procedural(spec, scope)), None)
    }

    /// The name that a form defines as a macro, and its meaning.
    fn macro_definition(
        &mut self,
        keyword: Keyword,
        form: Form,
        operands: &[Form],
        scope: ScopeId,
    ) -> Parsed<(Form, Denotation)> {
        let Some(name) = self.defined_name(form) else {
            return malformed(form, "");
        };
        let transformer = match (keyword, operands) {
            (Keyword::DefineSyntax, &[target, spec]) if target == name => {
                return Ok((name, self.keyword_meaning(name, spec, scope)));
            }
            // Guile's `(define-syntax-rule (name . pattern) [documentation] template)`.
            (Keyword::DefineSyntaxRule, &[pattern, .., template]) if pattern != name => {
                Transformer::Rules(Arc::new(
                    self.engine().single_rule(pattern, template, scope)?,
                ))
            }
            _ => Transformer::Procedural(
                Arc::new(self.procedural_definition(keyword, form, name, operands, scope)?),
                None,
            ),
        };
        let symbol = self.symbol(self.forms.spelling(name));
        Ok((
            name,
            Denotation::Macro(self.new_macro(symbol, transformer, Some((form, scope)))),
        ))
    }

    pub(super) fn define_syntax(
        &mut self,
        keyword: Keyword,
        form: Form,
        operands: &[Form],
        scope: ScopeId,
        body: &mut Definitions,
    ) -> Parsed<()> {
        let (name, meaning) = self.macro_definition(keyword, form, operands, scope)?;
        self.bind_defined(name, form, scope, (Sort::Macro, meaning));
        if keyword == Keyword::DefineMacroPublic {
            self.export_definition(name, scope);
        }
        // The task leaves no code. It tells the index of the names in the transformer.
        if let Denotation::Macro(id) = meaning {
            self.defer(Task::Transformer(id), scope, body);
        }
        Ok(())
    }

    /// The pairs in `((name transformer) ...)`.
    fn keyword_bindings(&self, list: Form) -> Parsed<Vec<(Form, Form)>> {
        let bindings = self.pairs(list)?;
        match bindings
            .iter()
            .find(|&&(name, _)| self.forms.name(name).is_none())
        {
            Some(&(name, _)) => malformed(name, "a keyword must be an identifier"),
            None => Ok(bindings),
        }
    }

    /// The scope of the body of a `let-syntax` or `letrec-syntax`.
    pub(super) fn bind_keywords(
        &mut self,
        keyword: Keyword,
        form: Form,
        list: Form,
        scope: ScopeId,
        splicing: Splicing,
    ) -> Parsed<ScopeId> {
        let bindings = self.keyword_bindings(list)?;
        let inner = if splicing == Splicing::Yes {
            self.scopes.splice(scope, self.blame(form))
        } else {
            self.scope_of(form, scope)
        };
        let is_recursive = matches!(
            keyword,
            Keyword::LetrecSyntax | Keyword::SplicingLetrecSyntax
        );
        for (name, spec) in bindings {
            let meaning =
                self.local_keyword_meaning(name, spec, if is_recursive { inner } else { scope });
            self.bind(name, list, inner, (Sort::Macro, meaning));
        }
        Ok(inner)
    }

    pub(super) fn syntax_parameterize(
        &mut self,
        form: Form,
        list: Form,
        body: &[Form],
        scope: ScopeId,
    ) -> Parsed<ExprId> {
        let bindings = self.keyword_bindings(list)?;
        self.needs_body(form, body)?;
        let mut meanings = Vec::new();
        for (name, spec) in bindings {
            self.note_name(name, scope);
            let meaning = self.local_keyword_meaning(name, spec, scope);
            meanings.extend(
                self.binding_of(name, scope)
                    .map(|binding| (binding, meaning)),
            );
        }
        // No name is bound anew. The binding itself changes its meaning for the body, so that the
        // templates of other macros see the change too.
        let outer = self.overrides.len();
        self.overrides.extend(meanings);
        let body = self.body(body, scope);
        self.overrides.truncate(outer);
        Ok(body)
    }

    /// Such a transformer is no item, so this is where the index learns its names.
    fn local_keyword_meaning(&mut self, name: Form, spec: Form, scope: ScopeId) -> Denotation {
        let meaning = self.keyword_meaning(name, spec, scope);
        if let Denotation::Macro(id) = meaning
            && self.macros[id].source == Some((spec, scope))
            && !self.is_scanning()
        {
            self.index_transformer(id);
        }
        meaning
    }
}
