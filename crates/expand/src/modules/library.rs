//! `define-library` and R6RS's `library`: finding them, and their declarations.

use ir::FileId;
use standard::Primitive;

use super::import::Provider;
use super::{Ambient, Export, ModuleId};
use crate::body::Body;
use crate::expander::{Expander, Parsed, malformed};
use crate::form::{Form, Provenance, deeper};
use crate::outline::{Header, library_name};
use crate::scope::ScopeId;
use crate::{Dialect, Inclusion, LibraryName, ProblemKind};

/// A piece of a library's body, which waits until all the imports are known.
enum Piece {
    Forms {
        forms: Vec<Form>,
        lenient: bool,
    },
    Include {
        path: Form,
        folds_case: bool,
        lenient: bool,
    },
    Choice {
        chosen: Vec<Piece>,
        others: Option<Vec<Form>>,
    },
}

impl Expander<'_> {
    /// An empty message means that there is nothing to report.
    pub(crate) fn find_library(
        &mut self,
        name: &LibraryName,
        from: FileId,
    ) -> Result<Provider, String> {
        if !self.modules.libraries.contains_key(name) {
            let parts: Vec<_> = name.0.iter().map(|part| part.as_str()).collect();
            if let Some(library) = standard::library(&parts) {
                // R6RS programs that import `(scheme base)` mean Racket's.
                let is_rackets = self.dialect() == Dialect::R6rs && parts == ["scheme", "base"];
                return Ok(if is_rackets {
                    Provider::Unknown
                } else {
                    Provider::Standard(library)
                });
            }
            self.load_library(name, from);
        }
        let found = self.modules.libraries.get(name).cloned().transpose()?;
        let cycle = match found {
            Some(module) if self.modules[module].is_finished => self.modules[module].cycle.clone(),
            _ => Some(name.clone()),
        };
        let finished = found.filter(|&module| self.modules[module].is_finished);
        let provider = finished.map_or(Provider::Unknown, |module| {
            self.modules[module]
                .alias
                .unwrap_or(Provider::Module(module))
        });
        let importer = &mut self.modules[self.context.module];
        let Some(start) = cycle else {
            return Ok(provider);
        };
        if importer.name.as_ref() == Some(&start) {
            // Guile allows cycles.
            if importer.dialect != Dialect::Guile && importer.cycle.replace(start.clone()).is_none()
            {
                return Err(format!("import cycle: {name} leads back to {start}"));
            }
        } else if !self.is_library_finished(&start) {
            self.modules[self.context.module].cycle = Some(start);
        }
        Ok(provider)
    }

    fn is_library_finished(&self, name: &LibraryName) -> bool {
        matches!(self.modules.libraries.get(name), Some(&Ok(module)) if self.modules[module].is_finished)
    }

    /// Leaves an entry for the library, unless its file is waiting or under way and may yet declare it.
    fn load_library(&mut self, name: &LibraryName, from: FileId) {
        let source = match self.request_library(name, from) {
            Ok(source) => source,
            Err(message) => return drop(self.modules.libraries.insert(name.clone(), Err(message))),
        };
        let top = match self.modules.tops.get(&source.file) {
            Some(&Some(top)) if self.modules[top].is_finished => top,
            Some(_) => return,
            None => deeper(|| self.expand_file(&source, &Header::of(&source.parse))),
        };
        // A library goes by several spellings, such as `(srfi 1)` and `(srfi :1 lists)`.
        let declared = self
            .modules
            .all
            .iter()
            .skip(top.0 as usize)
            .filter(|(_, module)| module.extent.file == source.file && module.name.is_some());
        let found = match declared.map(|(id, _)| id).collect::<Vec<_>>()[..] {
            [only] => Ok(only),
            _ => Err(format!(
                "the file that was found for {name} does not declare it"
            )),
        };
        self.modules.libraries.entry(name.clone()).or_insert(found);
    }

    pub(super) fn register(&mut self, name: LibraryName, module: ModuleId) {
        self.modules[module]
            .name
            .get_or_insert_with(|| name.clone());
        self.modules.libraries.insert(name, Ok(module));
    }

    /// In a library that lacks a bracket, the reader takes each form in column 0 for a top-level one.
    pub(super) fn regroup_broken_library(&mut self, forms: &mut Vec<Form>) {
        let is_library =
            |form: Form| matches!(self.forms.head_spelling(form), "library" | "define-library");
        let Some(position) = forms.iter().rposition(|&form| is_library(form)) else {
            return;
        };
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
        let Some(library) = library_name(&self.forms, name) else {
            return malformed(
                name,
                "a library's name is a list of identifiers and integers",
            );
        };
        if let Some(&Ok(other)) = self.modules.libraries.get(&library)
            && self.modules[other].extent.file == self.context.site.file
        {
            self.report(
                ProblemKind::UnresolvedImport,
                self.blame(name),
                format!("{library} is declared twice in this file"),
            );
        }
        let is_r6rs = self.forms.head_spelling(form) == "library";
        let dialect = match self.dialect() {
            Dialect::Script | Dialect::Textbook => {
                if is_r6rs {
                    Dialect::R6rs
                } else {
                    Dialect::R7rs
                }
            }
            dialect => dialect,
        };
        let module = self.modules.add(
            &mut self.scopes,
            self.context.site,
            dialect,
            Ambient::Portable,
        );
        self.register(library, module);
        let (site, scope) = (self.context.site, self.modules[module].scope);
        self.expand_module(module, |this, body| {
            this.context.site = site;
            let is_header = |form: &&Form| {
                !is_r6rs || matches!(this.forms.head_spelling(**form), "export" | "import")
            };
            let (header, forms) =
                declarations.split_at(declarations.iter().take_while(is_header).count());
            let mut pieces = Vec::new();
            this.declarations(header, scope, &mut pieces);
            pieces.push(Piece::Forms {
                forms: forms.to_vec(),
                lenient: false,
            });
            pieces
                .into_iter()
                .for_each(|piece| this.scan_piece(piece, scope, body));
        });
        Ok(())
    }

    fn scan_piece(&mut self, piece: Piece, scope: ScopeId, body: &mut Body) {
        let outer = self.context;
        match piece {
            Piece::Forms { forms, lenient } => {
                self.context.lenient |= lenient;
                self.scan_all(&forms, scope, body);
            }
            Piece::Include {
                path,
                folds_case,
                lenient,
            } => {
                self.context.lenient |= lenient;
                self.include(path, Inclusion::Include, folds_case, |this, forms| {
                    this.scan_all(forms, scope, body)
                });
            }
            Piece::Choice { chosen, others } => {
                let first = body.items.len();
                chosen
                    .into_iter()
                    .for_each(|piece| deeper(|| self.scan_piece(piece, scope, body)));
                others
                    .into_iter()
                    .for_each(|others| self.scan_alternatives(&others, first, scope, body));
            }
        }
        self.context = outer;
    }

    /// Declarations are known by their spelling, since they come before any import.
    fn declarations(&mut self, declarations: &[Form], scope: ScopeId, pieces: &mut Vec<Piece>) {
        for &declaration in declarations {
            let (items, _) = self.forms.dotted(declaration);
            let (keyword, operands) = (
                self.forms.head_spelling(declaration),
                items.get(1..).unwrap_or_default(),
            );
            let lenient = self.context.lenient;
            match keyword {
                "export" => operands.iter().for_each(|&spec| self.export(spec, scope)),
                "import" => operands.iter().for_each(|&set| self.import(set, scope)),
                "begin" => pieces.push(Piece::Forms {
                    forms: operands.to_vec(),
                    lenient,
                }),
                "include" | "include-ci" => {
                    pieces.extend(operands.iter().map(|&path| Piece::Include {
                        path,
                        folds_case: keyword != "include",
                        lenient,
                    }));
                }
                "include-library-declarations" => operands.iter().for_each(|&path| {
                    self.include(path, Inclusion::Include, false, |this, forms| {
                        this.declarations(forms, scope, pieces)
                    });
                }),
                "cond-expand" => deeper(|| self.conditional_declarations(operands, scope, pieces)),

                "include-shared" | "include-shared-optionally" | "include-c" => {
                    self.modules[self.context.module].add_native_code()
                }
                "alias-for" => {
                    let alias = operands.first().map(|&name| self.provider(name, scope));
                    self.modules[self.context.module].alias = alias;
                }
                "export-all" => self.modules[self.context.module].exports_everything = true,
                _ => {
                    // A definition is one of the body's, after a bracket too many or too few.
                    self.modules[self.context.module].is_porous |= !keyword.starts_with("define");
                    pieces.push(Piece::Forms {
                        forms: vec![declaration],
                        lenient: true,
                    });
                    continue;
                }
            }
            if let Some(row) = Primitive::find(keyword) {
                let binding = self.standard_binding(row);
                self.note(items[0], binding, false);
            }
        }
    }

    fn conditional_declarations(
        &mut self,
        clauses: &[Form],
        scope: ScopeId,
        pieces: &mut Vec<Piece>,
    ) {
        match self.choose(clauses) {
            Ok(choice) => {
                let context = crate::expander::Context {
                    lenient: self.context.lenient || !choice.is_certain,
                    ..self.context
                };
                let mut chosen = Vec::new();
                self.in_context(context, |this| {
                    this.declarations(&choice.chosen, scope, &mut chosen)
                });
                pieces.push(Piece::Choice {
                    chosen,
                    others: choice.others,
                });
            }
            Err(error) => {
                self.report_malformed(None, *error);
                self.modules[self.context.module].is_porous = true;
            }
        }
    }

    /// One operand of `export`: a name, `(rename old new)`, `(rename (old new) ...)` or `(old . new)`.
    pub(crate) fn export(&mut self, spec: Form, scope: ScopeId) {
        let (items, tail) = self.forms.dotted(spec);
        let pairs = match (&items[..], tail) {
            ([], Some(name)) => vec![(name, name)],
            (&[old], Some(new)) => vec![(old, new)],
            (&[_, old, new], None) if self.forms.name(old).is_some() => vec![(old, new)],
            ([_, pairs @ ..], None) if self.forms.head_spelling(spec) == "rename" => pairs
                .iter()
                .filter_map(|&pair| Some((self.forms.item(pair, 0)?, self.forms.item(pair, 1)?)))
                .collect(),
            // Some system's way of passing on names that we then cannot list.
            _ => return self.modules[self.context.module].is_porous = true,
        };
        for (internal, external) in pairs {
            self.modules.new_names.extend(
                self.forms
                    .identifier(external)
                    .filter(|_| internal != external),
            );
            self.add_export(Export {
                internal,
                external,
                scope,
                is_listed: true,
            });
        }
    }

    pub(crate) fn export_definition(&mut self, name: Form, scope: ScopeId) {
        self.add_export(Export {
            internal: name,
            external: name,
            scope,
            is_listed: false,
        });
    }

    fn add_export(&mut self, export: Export) {
        if self.forms.name(export.internal).is_some() && !self.is_guessing() {
            let module = &mut self.modules[self.context.module];
            module
                .exports_by_name
                .insert(self.forms.spelling(export.external), module.exports.len());
            module.exports.push(export);
        }
    }
}
