//! Reading files: `include` in all its kinds, and `load` with a literal path.

use ir::{FileId, Span};
use standard::Primitive;

use super::ImportSet;
use super::import::Provider;
use crate::body::Body;
use crate::expander::Expander;
use crate::form::{Form, deeper};
use crate::outline::{folds_case, loading, path_text};
use crate::scope::ScopeId;
use crate::{Dialect, Inclusion, LibraryName, Problem, ProblemKind, Resolver, Source};

/// Files that include each other twice over make an exponential number of inclusions.
const MAX_INCLUSIONS: usize = 10_000;

/// A question that was put to the resolver, and its answer.
#[derive(Clone)]
pub(crate) struct Request {
    question: Question,
    from: FileId,
    answer: Result<Source, String>,
}

#[derive(Clone)]
enum Question {
    Library(LibraryName, Dialect),
    Path(String, Inclusion),
}

impl Question {
    fn put(&self, resolver: &dyn Resolver, from: FileId) -> Result<Source, String> {
        match self {
            Question::Library(name, dialect) => resolver.library(name, from, *dialect),
            Question::Path(path, how) => resolver.path(path, *how, from),
        }
    }
}

impl Request {
    /// Whether the resolver still gives the same answer. The text of `root` may have changed.
    pub fn still_holds(&self, resolver: &dyn Resolver, root: FileId) -> bool {
        match (self.question.put(resolver, self.from), &self.answer) {
            (Ok(now), Ok(then)) if now.file == then.file => {
                let (now_tree, then_tree) = (&**now.parse.green(), &**then.parse.green());
                (now.file == root && matches!(self.question, Question::Library(..)))
                    || std::ptr::eq(now_tree, then_tree)
            }
            (Err(now), Err(then)) => now == *then,
            _ => false,
        }
    }
}

impl Expander<'_> {
    fn request(&mut self, question: Question, from: FileId) -> Result<Source, String> {
        let answer = question.put(self.caller.resolver, from);
        self.modules.requests.push(Request {
            question,
            from,
            answer: answer.clone(),
        });
        answer
    }

    pub(super) fn request_library(
        &mut self,
        name: &LibraryName,
        from: FileId,
    ) -> Result<Source, String> {
        self.request(Question::Library(name.clone(), self.dialect()), from)
    }

    pub(super) fn read_source(
        &mut self,
        source: &Source,
        fold_case: bool,
        reports_errors: bool,
    ) -> Vec<Form> {
        if !self.modules.files.contains(&source.file) {
            self.modules.files.push(source.file);
        }
        for error in source.parse.errors().iter().filter(|_| reports_errors) {
            let span = Span {
                file: source.file,
                start: error.range.start().into(),
                end: error.range.end().into(),
            };
            self.problems.push(Problem {
                span,
                kind: ProblemKind::Syntax,
                message: error.to_string(),
            });
        }
        let before = self.forms.size();
        let forms = self.forms.read(source.file, &source.parse, fold_case);
        if self.modules.inclusions <= self.modules.files.len() {
            self.note_text_read(self.forms.size() - before);
        }
        forms
    }

    fn find_included(&mut self, path: Form, how: Inclusion) -> Result<Source, String> {
        let Some(text) = path_text(&self.forms, path) else {
            return Err(String::new());
        };
        let source = self.request(Question::Path(text.clone(), how), self.blame(path).file)?;
        self.modules.inclusions += 1;
        if self.modules.including.contains(&source.file) {
            Err(format!(
                "\"{text}\" leads back to this file, so it is not read again"
            ))
        } else if self.modules.inclusions > MAX_INCLUSIONS || !self.spend(0) {
            Err(format!(
                "\"{text}\" is not read, as too many files have been included"
            ))
        } else {
            Ok(source)
        }
    }

    /// Hands the forms of a file to `take`. One that cannot be read may hold anything.
    pub(crate) fn include(
        &mut self,
        path: Form,
        how: Inclusion,
        fold_case: bool,
        take: impl FnOnce(&mut Self, &[Form]),
    ) {
        match self.find_included(path, how) {
            Ok(source) => self.enter_file(&source, fold_case, take),
            Err(message) => {
                self.report_unread(path, message);
                self.modules[self.context.module].is_porous = true;
            }
        }
    }

    fn report_unread(&mut self, path: Form, message: String) {
        if !message.is_empty() {
            self.report(ProblemKind::UnresolvedImport, self.blame(path), message);
        }
        self.modules.has_unresolved = true;
        self.modules[self.context.module].is_open = true;
    }

    fn enter_file(
        &mut self,
        source: &Source,
        fold_case: bool,
        take: impl FnOnce(&mut Self, &[Form]),
    ) {
        let forms = self.read_source(source, fold_case || folds_case(&source.parse), true);
        self.modules[self.context.module].loaded.push(source.file);
        self.modules.including.push(source.file);
        let context = crate::expander::Context {
            top: self.context.top.filter(|_| self.context.deferred),
            ..self.context
        };
        deeper(|| self.in_context(context, |this| take(this, &forms)));
        self.modules.including.pop();
    }

    /// Reads the file of a top-level `(load "path")` in its place, and says whether it did.
    pub(crate) fn follow_load(
        &mut self,
        row: Primitive,
        form: Form,
        scope: ScopeId,
        body: &mut Body,
    ) -> bool {
        let Some(how) = loading(row.name()) else {
            return false;
        };
        let Some(&[_, path]) = self.forms.items(form).as_deref() else {
            return false;
        };
        if self.forms.string(path).is_none() {
            return false;
        }
        let source = match self.find_included(path, how) {
            Ok(source) => source,
            Err(message) => {
                self.report_unread(path, message);
                return false;
            }
        };
        match self.modules.tops.get(&source.file) {
            // The root is expanded once, so that all its loaders' closures meet in one copy.
            Some(&Some(top)) if self.modules.roots.first() == Some(&source.file) => {
                self.modules[top].exports_everything = true;
                self.add_import(
                    ImportSet {
                        provider: Provider::Module(top),
                        filters: Vec::new(),
                    },
                    scope,
                );
            }
            _ if self.modules[self.context.module]
                .loaded
                .contains(&source.file)
                && !self.caller.runs => {}
            _ if !crate::outline(&source.parse).libraries.is_empty() => {
                if !self.modules.tops.contains_key(&source.file) {
                    deeper(|| {
                        self.expand_file(&source, &crate::outline::Header::of(&source.parse))
                    });
                }
            }
            _ => self.enter_file(&source, false, |this, forms| {
                this.scan_all(forms, scope, body)
            }),
        }
        true
    }
}
