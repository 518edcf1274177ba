//! Guile's modules: `define-module`, `use-modules`, `@` and `@@`.

use ir::{Cause, ExprId};

use crate::form::Form;
use crate::ids::ScopeId;
use crate::index::BindingId;
use crate::keyword::Keyword;
use crate::outline::clauses::{library_name, module_name, option_name};
use crate::scope::{Denotation, Entry, Sort};
use crate::store::{Ambient, Context, Filter, ImportSet, Provider};
use crate::translate::names::Access;
use crate::translate::{Definitions, Expander};

impl Expander<'_> {
    /// The file's own top level becomes the module.
    pub(crate) fn define_module(
        &mut self,
        name: Form,
        options: &[Form],
        scope: ScopeId,
        body: &mut Definitions,
    ) {
        let module = self.context.module;
        let Some(library) = library_name(self.forms, name) else {
            return self.gauche_module(name, options, scope, body);
        };
        self.register(library, module);
        let mut options = options.iter().copied().peekable();
        while let Some(option) = options.next() {
            // Some options, such as `#:pure`, take no operand, so the next option is never taken
            // for one.
            let mut operand =
                |this: &Self| options.next_if(|&next| option_name(this.forms, next).is_none());
            match option_name(self.forms, option).unwrap_or_default() {
                "use-module" | "use-syntax" => operand(self)
                    .into_iter()
                    .for_each(|interface| self.use_module(interface, scope)),
                // `#:autoload (module) (name ...)` loads later, and binds as `#:select` does.
                "autoload" => {
                    if let (Some(library), Some(names)) = (operand(self), operand(self)) {
                        let mut set = ImportSet {
                            provider: self.provider(library, scope),
                            filters: Vec::new(),
                        };
                        self.select(names, &mut set);
                        self.add_import(set, scope);
                    }
                }
                "export"
                | "export-syntax"
                | "replace"
                | "replace-syntax"
                | "re-export"
                | "re-export-syntax"
                | "re-export-and-replace" => {
                    let names = operand(self)
                        .and_then(|list| self.forms.items(list))
                        .unwrap_or_default();
                    names.into_iter().for_each(|name| self.export(name, scope));
                }
                // The module does not get Guile's own bindings.
                "pure" => {
                    self.modules[module].ambient = Some(Ambient::Portable);
                    self.modules[module].forget_lookups();
                }
                _ => {}
            }
        }
    }

    /// `(name ...)` or `((name ...) option ...)`.
    pub(crate) fn use_module(&mut self, interface: Form, scope: ScopeId) {
        let items = self.forms.items(interface).unwrap_or_default();
        let (name, options) = match items.split_first() {
            Some((&name, options)) if self.forms.items(name).is_some() => (name, options),
            _ => (interface, &[][..]),
        };
        let mut set = ImportSet {
            provider: self.provider(name, scope),
            filters: Vec::new(),
        };
        let mut prefix = None;
        for pair in options.chunks_exact(2) {
            match option_name(self.forms, pair[0]).unwrap_or_default() {
                "select" => self.select(pair[1], &mut set),
                "hide" => {
                    let names = self.forms.items(pair[1]).unwrap_or_default();
                    let names = names
                        .iter()
                        .map(|&name| self.listed(&set, name, name))
                        .collect();
                    set.filters.push(Filter::Except(names));
                }
                "prefix" => prefix = self.forms.descendants(pair[1]).pop(),
                // `#:renamer (symbol-prefix-proc 'p:)`: the last leaf is the prefix.
                "renamer" if self.forms.head_spelling(pair[1]) == "symbol-prefix-proc" => {
                    prefix = self.forms.descendants(pair[1]).pop();
                }
                // Any other procedure may give any names.
                "renamer" => {
                    set = ImportSet {
                        provider: Provider::Unknown,
                        filters: Vec::new(),
                    }
                }
                _ => {}
            }
        }
        set.filters
            .extend(prefix.map(|prefix| Filter::Prefix(self.forms.spelling(prefix))));
        self.add_written_import(interface, set, scope);
    }

    /// Keeps only the names in `(name (old . new) ...)`.
    fn select(&mut self, list: Form, set: &mut ImportSet) {
        let mut pairs = Vec::new();
        for item in self.forms.items(list).unwrap_or_default() {
            let (front, new) = self.forms.dotted(item);
            let (old, new) = (front.first().copied().unwrap_or(item), new.unwrap_or(item));
            pairs.push((self.listed(set, old, new), self.word(new)));
        }
        set.filters
            .push(Filter::Only(pairs.iter().map(|&(old, _)| old).collect()));
        set.filters.push(Filter::Rename(pairs));
    }

    /// The identifier in `(@ module name)` or `(@@ module name)`, and its binding.
    pub(crate) fn qualified_binding(
        &mut self,
        form: Form,
        scope: ScopeId,
    ) -> Option<(Form, BindingId)> {
        let &[head, library, identifier] = &self.forms.items(form)?[..] else {
            return None;
        };
        let keyword = self.keyword_of(head, scope)?;
        let name = self.forms.identifier(identifier)?;
        if !matches!(
            keyword,
            Keyword::PublicReference | Keyword::PrivateReference | Keyword::WithModule
        ) {
            return None;
        }
        // A module may name itself, often in a template, and then needs no search.
        let own = self.scopes[scope].module;
        let is_own = module_name(self.forms, library)
            .is_some_and(|library| self.modules[own].name == Some(library));
        let context = Context {
            lenient: true,
            ..self.context
        };
        let provider = if is_own {
            Provider::Module(own)
        } else {
            self.in_context(context, |this| this.provider(library, scope))
        };
        let plain = self.forms.name_of(name);
        let binding = self.shared(|mut store| match (provider, store.module_of(provider)) {
            (Provider::Standard(library), _) => library
                .find(name.as_str())
                .map(|row| store.standard_binding(row)),
            // `@` sees what the module exports, and `@@` all that its top level sees.
            (_, Some(module)) if keyword == Keyword::PublicReference => {
                store.exported(module, name)
            }
            (_, Some(module)) => Some(store.final_binding(plain, store.modules[module].scope)),
            (_, None) => None,
        });
        self.effects.imports.push(provider);
        let binding = binding.filter(|&binding| self.denotation(binding) != Denotation::Unbound);
        let unknown = Entry::new(name, Sort::Unknown, Denotation::Unknown);
        let binding = binding.unwrap_or_else(|| self.new_binding(unknown));
        Some((identifier, binding))
    }

    pub(crate) fn qualified_reference(&mut self, form: Form, scope: ScopeId) -> ExprId {
        match self.qualified_binding(form, scope) {
            Some((name, binding)) => {
                self.within(name, |this| this.identifier(name, binding, scope))
            }
            None => {
                let cause = Cause::Form(self.symbol("@@"));
                self.failed_form(form, scope, cause)
            }
        }
    }

    /// Whether an operator is a qualified name for something that may be syntax.
    pub(crate) fn names_keyword(&mut self, operator: Form, scope: ScopeId) -> bool {
        self.forms.head_spelling(operator).starts_with('@')
            && self
                .qualified_binding(operator, scope)
                .is_some_and(|(_, binding)| {
                    !matches!(
                        self.denotation(binding),
                        Denotation::Variable(_) | Denotation::Standard(_)
                    )
                })
    }

    /// Expands the form with a new name for its operator.
    pub(crate) fn call_qualified(&mut self, form: Form, operator: Form, scope: ScopeId) -> ExprId {
        let (identifier, binding) = self
            .qualified_binding(operator, scope)
            .expect("it names a keyword");
        self.note(identifier, binding, Access::Reads);
        // `((@ (m) name) x)` becomes `(name x)`. The alias is fresh, so binding it captures nothing
        // in the operands.
        let (inner, mark) = (self.scope_of(form, scope), self.forms.new_mark());
        let name = self.rename(
            self.forms.name(identifier).expect("it is an identifier"),
            scope,
            mark,
        );
        self.scopes.insert(inner, name, binding);
        let renamed = self.with_head(form, name);
        self.expression(renamed, inner)
    }
}
