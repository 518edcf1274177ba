//! `sllgen:make-define-datatypes`, which defines a datatype for each nonterminal of a grammar.
//!
//! It cannot be a macro of the prelude, since it reads the text of another definition.

use ir::Cause;

use crate::form::{Form, Provenance, Shape};
use crate::ids::{ScopeId, Var};
use crate::keyword::Keyword;
use crate::scope::Denotation;
use crate::store::{Task, Value};
use crate::translate::{Definitions, Expander};

/// `(nonterminal (part ...) variant)`
struct Production {
    nonterminal: Form,
    variant: Form,
    /// The parts that are not literal text. Each gives a field.
    fields: usize,
}

impl Expander<'_> {
    pub(crate) fn define_datatypes(
        &mut self,
        form: Form,
        grammar: Form,
        scope: ScopeId,
        body: &mut Definitions,
    ) {
        match self.datatype_definitions(form, grammar, scope) {
            Some(definitions) => self.scan_all(&definitions, scope, body),
            None => {
                self.allow_unseen_names();
                let task = Task::Unknown {
                    form,
                    cause: Cause::Form(self.symbol(self.forms.head_spelling(form))),
                    defines: Vec::new(),
                };
                self.defer(task, scope, body);
            }
        }
    }

    fn datatype_definitions(
        &mut self,
        form: Form,
        grammar: Form,
        scope: ScopeId,
    ) -> Option<Vec<Form>> {
        let head = self.forms.item(form, 0)?;
        let define = self.standard_beside(head, "define-datatype", scope)?;
        // A constructor that takes anything can only add to what flows.
        let anything = self.standard_beside(head, "always?", scope)?;
        let grammar = self.quoted_datum(grammar, scope)?;
        let productions = self.forms.items(grammar)?.into_iter();
        let productions = productions.map(|production| self.production(production));
        let mut productions: Vec<_> = productions.collect::<Option<_>>()?;

        let mut definitions = Vec::new();
        while let Some(first) = productions.first() {
            let (name, spelling) = (first.nonterminal, self.forms.spelling(first.nonterminal));
            let is_of_it =
                |other: &mut Production| self.forms.spelling(other.nonterminal) == spelling;
            let variants: Vec<_> = productions.extract_if(.., is_of_it).collect();
            let mut parts = vec![define, name, self.implied(name, &[spelling, "?"])];
            for production in variants {
                let mut clause = vec![production.variant];
                for number in 0..production.fields {
                    let field = self.implied(head, &["field", &number.to_string()]);
                    clause.push(self.computed_list(&[field, anything]));
                }
                parts.push(self.computed_list(&clause));
            }
            definitions.push(self.computed_list(&parts));
        }
        Some(definitions)
    }

    fn computed_list(&mut self, items: &[Form]) -> Form {
        let site = self.context.site;
        self.forms.list(items, None, site, Provenance::Computed)
    }

    /// An identifier with this spelling, if it has its standard meaning where `model` stands.
    fn standard_beside(&mut self, model: Form, spelling: &str, scope: ScopeId) -> Option<Form> {
        let name = self.name_beside(self.forms.name(model)?, spelling);
        let binding = self.resolve(name, scope);
        self.standard_row(binding)?;
        Some(self.computed(Shape::Identifier(name)))
    }

    /// The datum in `'datum`, or in the definition of a variable as that.
    fn quoted_datum(&mut self, form: Form, scope: ScopeId) -> Option<Form> {
        let quotation = match self.binding_of(form, scope) {
            Some(binding) => self.defining_expression(self.denotation(binding))?,
            None => form,
        };
        let [quote, datum] = self.forms.items(quotation)?[..] else {
            return None;
        };
        (self.keyword_of(quote, scope)? == Keyword::Quote).then_some(datum)
    }

    /// The expression in the one definition of a variable of this module.
    fn defining_expression(&mut self, variable: Denotation) -> Option<Form> {
        let Denotation::Variable(Var::Global(global)) = variable else {
            return None;
        };
        let module = self.context.module;
        let [item] = self.modules[global].definitions[..] else {
            return None;
        };
        if self.modules[global].module != module || !self.is_scanning() {
            return None;
        }
        match self.modules[item].item.task {
            Task::Define {
                value: Value::Expression(value),
                ..
            } => value,
            Task::Unread { piece, .. } => {
                // An edit inside the grammar now changes what the module's names mean.
                self.modules[module].has_read_definitions = true;
                let definition = self.read_plain(piece)?;
                self.forms.name(self.forms.item(definition, 1)?)?;
                self.forms.item(definition, 2)
            }
            _ => None,
        }
    }

    fn production(&self, form: Form) -> Option<Production> {
        let [nonterminal, parts, variant] = self.forms.items(form)?[..] else {
            return None;
        };
        self.forms.name(nonterminal)?;
        self.forms.name(variant)?;
        let mut waiting = self.forms.items(parts)?.to_vec();
        let mut fields = 0;
        while let Some(part) = waiting.pop() {
            if self.forms.name(part).is_some() {
                fields += 1;
            } else if matches!(self.forms.head_spelling(part), "arbno" | "separated-list") {
                // A repetition gives one list for each field inside it.
                waiting.extend(self.forms.children(part).skip(1));
            } else {
                self.forms.string(part)?;
            }
        }
        Some(Production {
            nonterminal,
            variant,
            fields,
        })
    }
}
