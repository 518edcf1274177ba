//! Reading files: `include` in all its kinds, and `load` with a literal path.

use ir::FileId;
use standard::Primitive;

use crate::form::{Case, Form, deeper};
use crate::ids::{PieceId, ScopeId};
use crate::index::ProblemKind;
use crate::naming::Inclusion;
use crate::outline::clauses::{loading, path_text};
use crate::store::{Context, ImportSet, Progress, Provider};
use crate::translate::{Definitions, Expander};

/// Files that include each other twice over make an exponential number of inclusions.
const MAX_INCLUSIONS: usize = 10_000;

impl Expander<'_> {
    /// The forms of a piece of text. The budget grows with the text that is read.
    pub(crate) fn read_piece(&mut self, piece: PieceId, case: Case) -> Vec<Form> {
        self.meter.note_text(self.files.whole(piece).end as usize);
        self.files.read(piece, case, self.forms)
    }

    fn find_included(&mut self, path: Form, how: Inclusion) -> Result<FileId, String> {
        let Some(text) = path_text(self.forms, path) else {
            // The path is computed, which is no fault. An empty message is not reported.
            return Err(String::new());
        };
        let asker = self.asker(path);
        let file = self.shared(|mut store| store.find_file(&text, how, asker))?;
        self.inclusions += 1;
        if self.including.contains(&file) {
            Err(format!(
                "\"{text}\" leads back to this file, so it is not read again"
            ))
        } else if self.inclusions > MAX_INCLUSIONS || !self.spend(0) {
            Err(format!(
                "\"{text}\" is not read, as too many files have been included"
            ))
        } else {
            Ok(file)
        }
    }

    /// Hands the forms of a file to `take`. One that cannot be read may hold anything.
    pub(crate) fn include(
        &mut self,
        path: Form,
        how: Inclusion,
        case: Case,
        take: impl FnOnce(&mut Self, &[Form]),
    ) {
        match self.find_included(path, how) {
            Ok(file) => self.enter_file(file, case, take),
            Err(message) => {
                self.report_unread(path, message);
                self.allow_unseen_text();
            }
        }
    }

    fn report_unread(&mut self, path: Form, message: String) {
        if !message.is_empty() {
            self.report(ProblemKind::UnresolvedImport, self.blame(path), message);
        }
        self.effects.has_unresolved = true;
        self.allow_unseen_names();
    }

    fn enter_file(&mut self, file: FileId, case: Case, take: impl FnOnce(&mut Self, &[Form])) {
        let outline = self.files[file].source.outline.clone();
        // Either the file or the form that includes it, `include-ci`, can ask for folding.
        let case = if outline.case == Case::Folded {
            Case::Folded
        } else {
            case
        };
        self.files[file].is_included = true;
        let is_new = !self.effects.included.contains(&file);
        let mut forms = Vec::new();
        for number in 0..outline.pieces.len() {
            let piece = self.files.piece(file, number);
            // Reading a file again earns no more budget.
            forms.extend(if is_new {
                self.read_piece(piece, case)
            } else {
                self.files.read(piece, case, self.forms)
            });
        }
        if is_new {
            self.effects.included.push(file);
        }
        self.including.push(file);
        // Outside any procedure, its forms are top-level forms of their own.
        let top = if self.is_scanning() {
            None
        } else {
            self.context.top
        };
        let context = Context {
            top,
            ..self.context
        };
        deeper(|| self.in_context(context, |this| take(this, &forms)));
        self.including.pop();
    }

    /// Reads the file of a top-level `(load "path")` in its place, and says whether it did.
    pub(crate) fn follow_load(
        &mut self,
        row: Primitive,
        form: Form,
        scope: ScopeId,
        body: &mut Definitions,
    ) -> bool {
        let items = self.forms.items(form);
        let (Some(how), Some(&[_, path])) = (loading(row.name()), items.as_deref()) else {
            return false;
        };
        if self.forms.string(path).is_none() {
            return false;
        }
        let file = match self.find_included(path, how) {
            Ok(file) => file,
            Err(message) => {
                self.report_unread(path, message);
                return false;
            }
        };
        let home = self.modules[self.context.module].file;
        self.files[home].loads = true;
        match self.files[file].top {
            // The root is expanded once, so that all its loaders' closures meet in one copy.
            Some(top)
                if file == self.caller.root && self.modules[top].progress == Progress::Scanned =>
            {
                self.add_import(
                    ImportSet {
                        provider: Provider::Everything(top),
                        filters: Vec::new(),
                    },
                    scope,
                );
                self.take_libraries(file);
            }
            // A second copy would define each name twice, and so make every one of them assigned.
            _ if self.effects.included.contains(&file) && !self.caller.runs() => {}
            // A file of libraries is a module of its own, and is not read into this one.
            _ if !self.files[file].source.outline.links.libraries.is_empty() => {
                let top = self.shared(|mut store| store.open(file));
                self.effects.imports.push(Provider::Module(top));
                self.take_libraries(file);
            }
            _ => self.enter_file(file, Case::Kept, |this, forms| {
                this.scan_all(forms, scope, body)
            }),
        }
        true
    }

    /// Loading a file makes its libraries known, wherever the file is.
    fn take_libraries(&mut self, loaded: FileId) {
        let libraries = self.files[loaded].libraries.clone();
        self.files[self.modules[self.context.module].file]
            .libraries
            .extend(libraries);
    }
}
