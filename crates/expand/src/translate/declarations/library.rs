//! `define-library` and R6RS's `library`: their declarations and their bodies.

use std::ops::Range;

use standard::Primitive;

use crate::form::{Case, Form, Parsed, Provenance, deeper, malformed};
use crate::ids::{ModuleId, ScopeId};
use crate::index::ProblemKind;
use crate::naming::{Inclusion, LibraryName};
use crate::outline::clauses::library_name;
use crate::profile::Dialect;
use crate::store::{Ambient, Context, Provider};
use crate::translate::names::Access;
use crate::translate::{Definitions, Expander, scan_module};

/// A part of a library's body, which waits until all the imports are known.
enum Part {
    Forms {
        forms: Vec<Form>,
        lenient: bool,
    },
    Include {
        path: Form,
        case: Case,
        lenient: bool,
    },
    Choice {
        chosen: Vec<Part>,
        others: Option<Vec<Form>>,
        /// The imports of the chosen clause, by number.
        imports: Range<usize>,
    },
}

impl Expander<'_> {
    pub(super) fn register(&mut self, name: LibraryName, module: ModuleId) {
        self.modules[module]
            .name
            .get_or_insert_with(|| name.clone());
        self.files[self.modules[module].file]
            .libraries
            .push((name, module));
    }

    /// In a library that lacks a bracket, the reader takes each form in column 0 for a top-level
    /// one.
    pub(crate) fn regroup_broken_library(&mut self, forms: &mut Vec<Form>) {
        let is_library =
            |form: Form| matches!(self.forms.head_spelling(form), "library" | "define-library");
        let Some(position) = forms.iter().rposition(|&form| is_library(form)) else {
            return;
        };
        // The forms after it are taken back in, so that they see its imports and each other.
        let (library, last) = (forms[position], forms[forms.len() - 1]);
        if self.forms[library].broken && library != last {
            let items: Vec<_> = self
                .forms
                .children(library)
                .chain(forms.drain(position + 1..))
                .collect();
            let span = ir::Span {
                end: self.forms[last].span.end,
                ..self.forms[library].span
            };
            forms[position] = self.forms.list(&items, None, span, Provenance::Written);
        }
    }

    pub(crate) fn library(&mut self, form: Form, name: Form, declarations: &[Form]) -> Parsed<()> {
        let Some(library) = library_name(self.forms, name) else {
            return malformed(
                name,
                "a library's name is a list of identifiers and integers",
            );
        };
        let is_r6rs = self.forms.head_spelling(form) == "library";
        // Where the file shows no system, the keyword says which standard it follows.
        let standard = if is_r6rs {
            Dialect::R6rs
        } else {
            Dialect::R7rs
        };
        let dialect = self.dialect().profile().in_library.unwrap_or(standard);
        self.scan_library(
            (name, library),
            dialect,
            Ambient::Portable,
            |this, scope, body| {
                // In R6RS the body follows `export` and `import` bare. In R7RS all are declarations,
                // and the body is inside `begin` and `include`.
                let is_header = |form: &&Form| {
                    !is_r6rs || matches!(this.forms.head_spelling(**form), "export" | "import")
                };
                let (header, forms) =
                    declarations.split_at(declarations.iter().take_while(is_header).count());
                let mut parts = Vec::new();
                this.declarations(header, scope, &mut parts);
                parts.push(Part::Forms {
                    forms: forms.to_vec(),
                    lenient: false,
                });
                parts
                    .into_iter()
                    .for_each(|part| this.scan_part(part, scope, body));
            },
        );
        Ok(())
    }

    /// Makes a module for the form being scanned, whose text `scan` goes through.
    pub(crate) fn scan_library(
        &mut self,
        (name, library): (Form, LibraryName),
        dialect: Dialect,
        ambient: Ambient,
        scan: impl FnOnce(&mut Expander, ScopeId, &mut Definitions),
    ) {
        let (around, file) = (self.context.module, self.modules[self.context.module].file);
        let other = self.shared(|store| store.library_at_hand(&library, around));
        if other.is_some_and(|other| self.modules[other].file == file) {
            self.report(
                ProblemKind::UnresolvedImport,
                self.blame(name),
                format!("{library} is declared twice in this file"),
            );
        }
        let module = self.modules.add(self.scopes, file, dialect, ambient);
        let site = self.context.site;
        let scope = self.modules[module].scope;
        let including = self.including.clone();
        self.modules[module].extent = Some(site);
        self.register(library, module);
        self.effects.imports.push(Provider::Module(module));
        let scan = |this: &mut Expander, body: &mut Definitions| {
            this.context.site = site;
            this.including = including;
            this.meter.note_text((site.end - site.start) as usize);
            scan(this, scope, body);
        };
        self.shared(|store| scan_module(store, module, scan));
    }

    fn scan_part(&mut self, part: Part, scope: ScopeId, body: &mut Definitions) {
        let outer = self.context;
        match part {
            Part::Forms { forms, lenient } => {
                self.context.lenient |= lenient;
                self.scan_all(&forms, scope, body);
            }
            Part::Include {
                path,
                case,
                lenient,
            } => {
                self.context.lenient |= lenient;
                self.include(path, Inclusion::Include, case, |this, forms| {
                    this.scan_all(forms, scope, body)
                });
            }
            Part::Choice {
                chosen,
                others,
                imports,
            } => {
                let first = body.items.len();
                chosen
                    .into_iter()
                    .for_each(|part| deeper(|| self.scan_part(part, scope, body)));
                if let Some(others) = others {
                    self.scan_alternatives(&others, (first, imports), scope, body);
                }
            }
        }
        self.context = outer;
    }

    /// Declarations are known by their spelling, since they come before any import.
    fn declarations(&mut self, declarations: &[Form], scope: ScopeId, parts: &mut Vec<Part>) {
        for &declaration in declarations {
            let (items, _) = self.forms.dotted(declaration);
            let keyword = self.forms.head_spelling(declaration);
            let operands = items.get(1..).unwrap_or_default();
            let lenient = self.context.lenient;
            match keyword {
                "export" => operands.iter().for_each(|&spec| self.export(spec, scope)),
                "import" => operands.iter().for_each(|&set| self.import(set, scope)),
                "begin" => parts.push(Part::Forms {
                    forms: operands.to_vec(),
                    lenient,
                }),
                "include" | "include-ci" => {
                    parts.extend(operands.iter().map(|&path| Part::Include {
                        path,
                        case: if keyword == "include" {
                            Case::Kept
                        } else {
                            Case::Folded
                        },
                        lenient,
                    }));
                }
                "include-library-declarations" => operands.iter().for_each(|&path| {
                    self.include(path, Inclusion::Include, Case::Kept, |this, forms| {
                        this.declarations(forms, scope, parts)
                    });
                }),
                "cond-expand" => deeper(|| self.conditional_declarations(operands, scope, parts)),

                // Ways to bring in native code, such as Chibi Scheme's `(include-shared "name")`.
                "include-shared" | "include-shared-optionally" | "include-c" => {
                    self.allow_native_code()
                }
                // Chibi Scheme's: this library is another one under a second name.
                "alias-for" => {
                    let alias = operands.first().map(|&name| self.provider(name, scope));
                    self.modules[self.context.module].alias = alias;
                    self.effects.imports.extend(alias);
                }
                "export-all" => self.export_everything(),
                _ => {
                    // A definition is one of the body's, after a bracket too many or too few.
                    if !syntax::is_definition_head(keyword) {
                        self.allow_unseen_text();
                    }
                    parts.push(Part::Forms {
                        forms: vec![declaration],
                        lenient: true,
                    });
                    continue;
                }
            }
            // No import binds a declaration's keyword, so the index is told of its row here.
            if let Some(row) = Primitive::find(keyword) {
                let binding = self.shared(|mut store| store.standard_binding(row));
                self.note(items[0], binding, Access::Reads);
            }
        }
    }

    fn conditional_declarations(
        &mut self,
        clauses: &[Form],
        scope: ScopeId,
        parts: &mut Vec<Part>,
    ) {
        match self.choose(clauses) {
            Ok(choice) => {
                let context = Context {
                    lenient: self.context.lenient || !choice.is_certain,
                    ..self.context
                };
                let mut chosen = Vec::new();
                let first_import = self.import_count();
                self.in_context(context, |this| {
                    this.declarations(&choice.chosen, scope, &mut chosen)
                });
                parts.push(Part::Choice {
                    chosen,
                    others: choice.others,
                    imports: first_import..self.import_count(),
                });
            }
            Err(error) => {
                self.report_malformed(None, *error);
                self.allow_unseen_text();
            }
        }
    }
}
