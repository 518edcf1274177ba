//! What the declarations of a file say, read by their spelling alone.

use ir::Symbol;
use rustc_hash::FxHashSet;

use super::clauses::{
    RESOLVING_INCLUDE, is_import_modifier, library_name, loading, option_name, path_text,
};
use super::signs::{self, Importer};
use crate::form::{Form, Forms, deeper};
use crate::keyword::Keyword;
use crate::naming::{Inclusion, LibraryName};
use crate::profile::Dialect;

/// How a file is tied to others. Every clause of a `cond-expand` counts, and what only a macro
/// would produce does not.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Links {
    /// The dialect that its own text shows.
    pub dialect: Option<Dialect>,
    pub libraries: Vec<LibraryName>,
    pub imports: Vec<LibraryName>,
    /// The files that it includes or loads.
    pub paths: Vec<(Inclusion, String)>,
    /// Whether it may give its importers the names of modules that it finds by running code.
    pub passes_on_more: bool,
}

/// What a Guile module may export, as far as its text shows.
#[derive(Debug, Default)]
pub(crate) struct LikelyExports {
    /// Those that it lists or defines. Some may be private.
    pub names: FxHashSet<Symbol>,
    /// Whether it uses a macro at its top level, which may make up a name and export it.
    pub may_have_more: bool,
    /// Those that its export clauses list.
    pub listed: Vec<Symbol>,
}

/// Which systems see a form.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Systems {
    All,
    Some,
}

pub(super) struct Survey<'a> {
    pub forms: &'a Forms,
    pub links: Links,
    pub exports: LikelyExports,
    /// The dialects that its forms point to.
    pub signs: Vec<Dialect>,
    pub replacing: Vec<Symbol>,
}

/// Whether a form with this head may be the use of a macro that is written in Scheme.
pub(super) fn may_be_macro(head: &str) -> bool {
    Keyword::spelled(head).is_none() && standard::Primitive::find(head).is_none()
}

impl Survey<'_> {
    pub fn visit(&mut self, form: Form, systems: Systems) {
        let (forms, (items, _)) = (self.forms, self.forms.dotted(form));
        let (head, operands) = (
            forms.head_spelling(form),
            items.get(1..).unwrap_or_default(),
        );
        let declared = operands.first().and_then(|&name| library_name(forms, name));
        if systems == Systems::All {
            self.signs.extend(signs::of_form(forms, form));
        }
        self.note_exports(form);
        match head {
            "define-library" | "library" | "define-module" => self.links.libraries.extend(declared),
            "import" => operands.iter().for_each(|&set| self.import(set, systems)),
            "use-modules" => operands
                .iter()
                .for_each(|&interface| self.use_module(interface)),

            _ => loading(head)
                .into_iter()
                .for_each(|how| self.paths(how, operands)),
        }
        deeper(|| match head {
            "define-library" | "library" | "begin" => operands
                .iter()
                .for_each(|&inner| self.visit(inner, systems)),
            "eval-when" | "module" => operands
                .iter()
                .for_each(|&inner| self.visit(inner, Systems::Some)),
            "cond-expand" => {
                operands
                    .iter()
                    .flat_map(|&clause| forms.children(clause).skip(1))
                    .for_each(|inner| self.visit(inner, Systems::Some));
            }
            "define-module" => {
                for pair in operands.windows(2) {
                    if matches!(option_name(forms, pair[0]), Some("use-module" | "autoload")) {
                        self.use_module(pair[1]);
                    }
                    if option_name(forms, pair[0]).is_some_and(|option| option.contains("replace"))
                    {
                        // In `(inner . outer)`, importers see the second name.
                        let outer = |spec: Form| {
                            forms.identifier(forms.children(spec).next_back().unwrap_or(spec))
                        };
                        self.replacing
                            .extend(forms.children(pair[1]).filter_map(outer));
                    }
                }
            }
            _ => self.inclusions_within(form),
        });
    }

    /// Notes the files that a form includes or loads, however deep inside it that is.
    pub fn paths_within(&mut self, outer: Form) {
        self.inclusions_within(outer);
        for form in self.forms.descendants(outer) {
            if let Some(how) = loading(self.forms.head_spelling(form)) {
                let operands: Vec<_> = self.forms.children(form).skip(1).collect();
                self.paths(how, &operands);
            }
        }
    }

    /// An inclusion may stand inside a `let-syntax`, or inside a macro's use.
    fn inclusions_within(&mut self, outer: Form) {
        for form in self.forms.descendants(outer) {
            let operands = || self.forms.children(form).skip(1).collect::<Vec<_>>();
            match self.forms.head_spelling(form) {
                "module-public-interface" => self.links.passes_on_more = true,
                "include" | "include-ci" | "include-library-declarations" => {
                    self.paths(Inclusion::Include, &operands())
                }
                "include-from-path" => self.paths(Inclusion::FromPath, &operands()),
                RESOLVING_INCLUDE => self.paths(Inclusion::FromPath, &[form]),
                _ => {}
            }
        }
    }

    fn paths(&mut self, how: Inclusion, operands: &[Form]) {
        let paths = operands
            .iter()
            .filter_map(|&path| path_text(self.forms, path));
        self.links.paths.extend(paths.map(|path| (how, path)));
    }

    fn import(&mut self, mut set: Form, systems: Systems) {
        while is_import_modifier(self.forms, set) {
            set = self.forms.item(set, 1).expect("a modifier has an operand");
        }
        let name = library_name(self.forms, set);
        let importer = if self.links.libraries.is_empty() {
            Importer::Program
        } else {
            Importer::Library
        };
        if systems == Systems::All {
            self.signs.extend(match &name {
                Some(name) => signs::of_import(name, importer),
                None => signs::of_bare_import(self.forms, set),
            });
        }
        self.links.imports.extend(name);
    }

    fn use_module(&mut self, interface: Form) {
        let inner = self
            .forms
            .item(interface, 0)
            .and_then(|first| library_name(self.forms, first));
        self.links
            .imports
            .extend(inner.or_else(|| library_name(self.forms, interface)));
    }

    /// Notes the names that a form may export, if it is in a Guile module.
    fn note_exports(&mut self, form: Form) {
        let forms = self.forms;
        let head = forms.head_spelling(form);
        let operands = forms.children(form).skip(1);
        let names: Vec<Form> = match head {
            // The forms inside these are visited in their turn.
            "begin" | "eval-when" | "cond-expand" | "use-modules" => Vec::new(),
            "define-module" => {
                let items: Vec<_> = operands.collect();
                let is_export = |pair: &&[Form]| {
                    option_name(forms, pair[0]).is_some_and(|option| {
                        option.contains("export") || option.contains("replace")
                    })
                };
                let lists = items.windows(2).filter(is_export);
                lists.flat_map(|pair| forms.descendants(pair[1])).collect()
            }
            _ if head.contains("export") => operands
                .flat_map(|operand| forms.descendants(operand))
                .collect(),
            // It may be the use of a macro that exports some of its operands.
            _ => {
                self.exports.may_have_more |= may_be_macro(head);
                operands.map(|operand| forms.first_leaf(operand)).collect()
            }
        };
        let names: Vec<_> = names
            .into_iter()
            .filter_map(|name| forms.identifier(name))
            .collect();
        if head == "define-module" || head.contains("export") {
            self.exports.listed.extend(&names);
        }
        self.exports.names.extend(names);
    }
}
