//! Reading files, and `include` in all its kinds.

use ir::FileId;

use super::gambit::is_installed_header;
use crate::form::{Case, Form, Keywords, Notation, deeper};
use crate::ids::PieceId;
use crate::index::{BindingId, ProblemKind};
use crate::naming::Inclusion;
use crate::outline::clauses::{RESOLVING_INCLUDE, path_text};
use crate::profile::Ways;
use crate::scope::Denotation;
use crate::store::{Context, Transformer};
use crate::translate::Expander;

/// Files that include each other twice over make an exponential number of inclusions.
const MAX_INCLUSIONS: usize = 10_000;

impl Expander<'_> {
    /// The forms of a piece of text. The budget grows with the text that is read.
    pub(crate) fn read_piece(&mut self, piece: PieceId, notation: Notation) -> Vec<Form> {
        self.meter.note_text(self.files.whole(piece).end as usize);
        self.files.read(piece, notation, self.forms)
    }

    /// How the system that the present module is for reads a file.
    pub(crate) fn notation_of(&self, file: FileId) -> Notation {
        let outline = &self.files[file].source.outline;
        let mut notation = outline.notation;
        if self.has(Ways::FOLDS_CASE) && !outline.keeps_case {
            notation.case = Case::Folded;
        }
        if self.has(Ways::FILE_IS_MODULE) {
            notation.shapes = crate::form::Shapes::Racket;
        }
        if self.has(Ways::SUFFIX_KEYWORDS) {
            notation.keywords = Keywords::Suffix;
        }
        notation
    }

    /// Whether a head is R6RS's portable `include/resolve`.
    pub(crate) fn is_resolving_include(&self, head: Form, binding: BindingId) -> bool {
        if self.forms.spelling(head) != RESOLVING_INCLUDE {
            return false;
        }
        // Patterns cannot read a file, so such a macro is another with the same name.
        match self.denotation(binding) {
            Denotation::Macro(id) => !matches!(self.macros[id].transformer, Transformer::Rules(_)),
            _ => true,
        }
    }

    pub(super) fn find_included(&mut self, path: Form, how: Inclusion) -> Result<FileId, String> {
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
        if self.forms.string(path).is_some_and(is_installed_header) {
            return self.allow_unseen_names();
        }
        match self.find_included(path, how) {
            Ok(file) => self.enter_file(file, case, take),
            Err(message) => {
                self.report_unread(path, message);
                self.allow_unseen_text();
            }
        }
    }

    pub(super) fn report_unread(&mut self, path: Form, message: String) {
        if !message.is_empty() {
            self.report(ProblemKind::UnresolvedImport, self.blame(path), message);
        }
        self.effects.has_unresolved = true;
        self.allow_unseen_names();
    }

    pub(super) fn enter_file(
        &mut self,
        file: FileId,
        case: Case,
        take: impl FnOnce(&mut Self, &[Form]),
    ) {
        let outline = self.files[file].source.outline.clone();
        let mut notation = self.notation_of(file);
        // The form that includes it, `include-ci`, can ask for folding too.
        if case == Case::Folded {
            notation.case = case;
        }
        self.files[file].is_included = true;
        let is_new = !self.effects.included.contains(&file);
        let mut forms = Vec::new();
        for number in 0..outline.pieces.len() {
            let piece = self.files.piece(file, number);
            // Reading a file again earns no more budget.
            forms.extend(if is_new {
                self.read_piece(piece, notation)
            } else {
                self.files.read(piece, notation, self.forms)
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
}
