//! `provide`, once the whole module has been scanned. A contract passes its value through.

use crate::form::{Form, deeper};
use crate::ids::{Provider, ScopeId, Var};
use crate::keyword::Keyword;
use crate::naming::LibraryName;
use crate::outline::racket::ModulePath;
use crate::scope::Denotation;
use crate::store::{Ambient, Export, Filter, ImportSet};
use crate::translate::{Definitions, Expander};

/// What the specs around one do to its names.
#[derive(Clone, Default)]
struct Changes {
    prefix: String,
    except: Vec<Form>,
}

struct Providing<'a> {
    scope: ScopeId,
    body: &'a Definitions,
}

impl Expander<'_> {
    pub(super) fn provide(
        &mut self,
        keyword: Keyword,
        form: Form,
        scope: ScopeId,
        body: &Definitions,
    ) {
        // With a name, it is a library: only its exports have unknown callers.
        let name = LibraryName(vec![self.symbol("module")]);
        self.modules[self.context.module].name.get_or_insert(name);
        let (at, changes) = (Providing { scope, body }, Changes::default());
        let specs: Vec<_> = self.forms.children(form).skip(1).collect();
        for spec in specs {
            match keyword {
                Keyword::ProvideContract => self.provide_with_contract(spec, &changes, &at),
                _ => self.provide_spec(spec, &changes, &at),
            }
        }
    }

    fn provide_spec(&mut self, spec: Form, changes: &Changes, at: &Providing) {
        if self.forms.name(spec).is_some() {
            return self.provide_name((spec, spec), changes, at);
        }
        let operands: Vec<_> = self.forms.children(spec).skip(1).collect();
        let each = |this: &mut Self, specs: &[Form], changes: &Changes| {
            specs
                .iter()
                .for_each(|&inner| deeper(|| this.provide_spec(inner, changes, at)))
        };
        let are_names = |forms: &[Form]| forms.iter().all(|&name| self.forms.name(name).is_some());
        match (self.forms.head_spelling(spec), &operands[..]) {
            ("combine-out" | "protect-out" | "protect", specs) => each(self, specs, changes),
            ("prefix-out", [prefix, inner]) => {
                let prefix = format!("{}{}", changes.prefix, self.forms.spelling(*prefix));
                each(
                    self,
                    &[*inner],
                    &Changes {
                        prefix,
                        ..changes.clone()
                    },
                )
            }
            ("except-out", [inner, names @ ..]) if are_names(names) => {
                let except = [&changes.except, names].concat();
                each(
                    self,
                    &[*inner],
                    &Changes {
                        except,
                        ..changes.clone()
                    },
                )
            }
            ("rename-out", pairs) => {
                for &pair in pairs {
                    if let [old, new] = self.forms.dotted(pair).0[..] {
                        self.provide_name((old, new), changes, at);
                    }
                }
            }
            ("rename", &[old, new]) => self.provide_name((old, new), changes, at),
            ("all-defined-out" | "all-defined", []) if changes.prefix.is_empty() => {
                let withheld: Vec<_> = changes.except.iter().map(|&name| self.word(name)).collect();
                self.modules[self.context.module].withheld.extend(withheld);
                self.export_everything();
            }
            ("all-from-out" | "all-from", paths) => paths
                .iter()
                .for_each(|&path| self.provide_imports(path, changes, at)),
            ("struct-out" | "struct", [name, ..]) => self.provide_struct(*name, changes, at),
            ("contract-out", clauses) => clauses
                .iter()
                .for_each(|&clause| self.provide_with_contract(clause, changes, at)),
            ("for-syntax" | "for-label" | "for-template", _) => {}
            // These export a name with its contract and its documentation.
            (
                "proc-doc" | "proc-doc/names" | "parameter-doc" | "thing-doc",
                [name, contract, ..],
            ) if are_names(&[*name]) => {
                self.provide_name((*name, *name), changes, at);
                self.show_to_contract(*contract, at);
            }
            // A spec that is not followed may export any of the module's names.
            _ => self.allow_unseen_text(),
        }
    }

    fn provide_name(&mut self, (old, new): (Form, Form), changes: &Changes, at: &Providing) {
        let is_left_out = |&name: &Form| self.forms.name(name) == self.forms.name(old);
        let (Some(internal), false) =
            (self.forms.name(old), changes.except.iter().any(is_left_out))
        else {
            return;
        };
        let external = self.symbol(&format!("{}{}", changes.prefix, self.forms.spelling(new)));
        let is_written = self.forms.is_written(old) && changes.prefix.is_empty();
        self.add_export(Export {
            internal,
            external,
            scope: at.scope,
            clause: is_written.then_some((old, new)),
        });
    }

    fn provide_struct(&mut self, name: Form, changes: &Changes, at: &Providing) {
        // `(struct (name parent) ...)`
        let name = self.forms.first_leaf(name);
        self.provide_name((name, name), changes, at);
        let is_it = |names: &&Vec<Form>| self.forms.name(names[0]) == self.forms.name(name);
        // Of a structure that is defined elsewhere, importers find the other names unknown.
        let names = at.body.racket.structs.iter().find(is_it);
        for &other in names.map_or(&[][..], |names| &names[1..]) {
            self.provide_name((other, other), changes, at);
        }
    }

    fn provide_imports(&mut self, path: Form, changes: &Changes, at: &Providing) {
        let path = ModulePath::of(self.forms, path);
        let required = at.body.racket.required.iter();
        let mut sets: Vec<_> = required
            .filter(|(other, _)| *other == path)
            .map(|(_, set)| set.clone())
            .collect();
        // What is not required is the module's language.
        if sets.is_empty() {
            let language = self.modules[self.context.module]
                .ambient
                .and_then(Ambient::library);
            let provider = language.map_or(Provider::Unknown, Provider::Standard);
            sets.push(ImportSet {
                provider,
                filters: Vec::new(),
            });
        }
        let except: Vec<_> = changes.except.iter().map(|&name| self.word(name)).collect();
        let prefix = self.symbol(&changes.prefix).as_str();
        for mut set in sets {
            set.filters
                .extend([Filter::Except(except.clone()), Filter::Prefix(prefix)]);
            self.pass_on(set);
        }
    }

    /// `[name contract]`, `[rename old new contract]` or `[struct name ([field contract] ...)]`.
    fn provide_with_contract(&mut self, clause: Form, changes: &Changes, at: &Providing) {
        let (items, _) = self.forms.dotted(clause);
        let contracts = match (self.forms.head_spelling(clause), &items[..]) {
            ("struct", [_, name, contracts @ ..]) if !contracts.is_empty() => {
                self.provide_struct(*name, changes, at);
                contracts
            }
            ("rename", [_, old, new, contracts @ ..]) if !contracts.is_empty() => {
                self.provide_name((*old, *new), changes, at);
                contracts
            }
            (_, [name, contracts @ ..]) => {
                self.provide_name((*name, *name), changes, at);
                contracts
            }
            _ => &[],
        };
        contracts
            .iter()
            .for_each(|&contract| self.show_to_contract(contract, at));
    }

    /// A contract's predicates are called with whatever the importers pass.
    fn show_to_contract(&mut self, contract: Form, at: &Providing) {
        for part in self.forms.descendants(contract) {
            let Some(name) = self.forms.name(part) else {
                continue;
            };
            if let Ok(binding) = self.scopes.lookup(self.forms, name, at.scope)
                && let Denotation::Variable(Var::Global(global)) = self.denotation(binding)
            {
                self.effects.visible.push(global);
                self.template_names.push((part, at.scope));
            }
        }
    }
}
