//! What the declarations of a file say, read by their spelling alone.

use ir::Symbol;
use rustc_hash::FxHashSet;

use super::clauses::{
    RESOLVING_INCLUDE, imported_library, library_name, loading, module_name, option_name, path_text,
};
use super::reach::Reach;
use super::signs::{self, Importer};
use crate::form::{Form, Forms, Keywords, deeper};
use crate::keyword::Keyword;
use crate::naming::{Inclusion, LibraryName};
use crate::profile::{Dialect, Ways};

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
    /// The top-level names that it defines or assigns, if it is a script or loads one. Sorted.
    pub defines: Vec<Symbol>,
    /// If it loads files by computed names, the stems of all that its strings might name. Sorted.
    pub computed_loads: Option<Vec<String>>,
    /// Whether it is such a file, and can find out which files there are.
    pub lists_files: bool,
    /// If the file is a module of Racket, the library that is its language.
    pub language: Option<LibraryName>,
    /// The paths of the files that such a module requires.
    pub required_files: Vec<String>,
    /// What it takes from inside other modules.
    pub reaches: Vec<Reach>,
}

impl Links {
    /// Whether its top level is open to whatever loads it.
    pub fn is_script(&self) -> bool {
        self.libraries.is_empty() && self.language.is_none()
    }
}

/// What a module of Guile, Gauche or Racket may export, as far as its text shows.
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
    /// The names that its top-level forms define or assign.
    pub defined: FxHashSet<Symbol>,
    /// The modules that `select-module` names.
    pub selected: Vec<LibraryName>,
    pub keywords: Keywords,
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
        let named = || module_name(forms, *operands.first()?);
        let sign = signs::of_form(forms, form);
        if systems == Systems::All {
            self.signs.extend(sign);
        }
        let has_symbolic_name = operands
            .first()
            .is_some_and(|&name| forms.name(name).is_some());
        self.note_defined(head, operands);
        self.note_exports(form);
        match head {
            "define-library" | "library" if has_symbolic_name => {}
            "define-library" | "library" | "define-module" => self.links.libraries.extend(named()),
            "module" if sign.is_some_and(|system| system.has(Ways::MODULE_IS_LIBRARY)) => {
                self.links.libraries.extend(named())
            }
            "select-module" => self.selected.extend(named()),
            "use" | "autoload" | "extend" => {
                // Gauche has options or names after the module, which lead to no library.
                let names = operands.iter().filter_map(|&name| module_name(forms, name));
                let count = if head == "autoload" { 1 } else { usize::MAX };
                self.links.imports.extend(names.take(count));
                self.links.passes_on_more |= head == "extend";
            }
            "read-set!" => self.reader_option(operands),
            "import" | "reexport" => operands.iter().for_each(|&set| self.import(set, systems)),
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
            // Gauche's has a body.
            "define-module" if has_symbolic_name => operands[1..]
                .iter()
                .for_each(|&inner| self.visit(inner, Systems::Some)),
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

    fn note_defined(&mut self, head: &str, operands: &[Form]) {
        let is_module = matches!(head, "define-library" | "define-module");
        if (syntax::is_definition_head(head) && !is_module) || head == "set!" {
            let name = operands.first().map(|&name| self.forms.first_leaf(name));
            self.defined
                .extend(name.and_then(|name| self.forms.identifier(name)));
        }
    }

    /// Guile's `(read-set! keywords 'prefix)`.
    fn reader_option(&mut self, operands: &[Form]) {
        let &[option, value] = operands else {
            return;
        };
        let value = self.forms.item(value, 1).unwrap_or(value);
        match (self.forms.spelling(option), self.forms.spelling(value)) {
            ("keywords", "prefix") => self.keywords = Keywords::Prefix,
            ("keywords", "postfix") => self.keywords = Keywords::Suffix,
            _ => {}
        }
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
                "include"
                | "include-ci"
                | "include-library-declarations"
                | "##include"
                | "include-relative" => self.paths(Inclusion::Include, &operands()),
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

    fn import(&mut self, set: Form, systems: Systems) {
        let set = imported_library(self.forms, set);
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
        self.links.imports.extend(module_name(self.forms, set));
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
            "use" | "select-module" | "autoload" => Vec::new(),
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
