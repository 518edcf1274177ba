//! What waits for the end of a module: its exports, and the submodules that can see all of it.

use ir::{ExprId, Span};

use crate::form::{Form, Provenance};
use crate::ids::ScopeId;
use crate::keyword::Keyword;
use crate::naming::LibraryName;
use crate::outline::racket::{ModulePath, language_of_form};
use crate::store::{Ambient, Context, ImportSet, Task};
use crate::translate::{Definitions, Expander};

/// What the scan of a module has met so far.
#[derive(Default)]
pub(crate) struct RacketModule {
    postponed: Vec<Postponed>,
    pub(super) required: Vec<(ModulePath, ImportSet)>,
    /// The identifiers that each structure's definition binds, its own name first.
    pub(crate) structs: Vec<Vec<Form>>,
}

#[derive(Clone, Copy)]
struct Postponed {
    keyword: Keyword,
    form: Form,
    scope: ScopeId,
    context: Context,
}

impl Expander<'_> {
    pub(crate) fn postpone(
        &mut self,
        keyword: Keyword,
        form: Form,
        scope: ScopeId,
        body: &mut Definitions,
    ) {
        // The rest of the module may require this one.
        if self.forms.head_spelling(form) == "module" {
            return self.submodule(form, scope, body);
        }
        let sees_all = self
            .forms
            .item(form, 2)
            .and_then(|language| self.forms.boolean(language))
            == Some(false);
        body.racket.postponed.push(Postponed {
            keyword: if keyword == Keyword::Submodule && sees_all {
                Keyword::SubmodulePart
            } else {
                keyword
            },
            form,
            scope,
            context: self.context,
        });
    }

    pub(crate) fn finish_racket_module(&mut self, body: &mut Definitions) {
        let mut waiting = std::mem::take(&mut body.racket.postponed);
        // A submodule may require the exports, so those come first.
        waiting.sort_by_key(|next| {
            !matches!(next.keyword, Keyword::Provide | Keyword::ProvideContract)
        });
        waiting.reverse();
        while let Some(Postponed {
            keyword,
            form,
            scope,
            context,
        }) = waiting.pop()
        {
            let position = self.modules[context.module].next_position();
            self.in_context(
                Context {
                    position,
                    ..context
                },
                |this| match keyword {
                    Keyword::Submodule => this.submodule(form, scope, body),
                    Keyword::SubmodulePart => {
                        let name = |form: Form| {
                            this.forms
                                .item(form, 1)
                                .and_then(|name| this.forms.identifier(name))
                        };
                        let is_part = |other: &mut Postponed| {
                            other.keyword == keyword && name(other.form) == name(form)
                        };
                        let later: Vec<_> = waiting.extract_if(.., is_part).collect();
                        let later = later.iter().rev().map(|part| part.form);
                        let parts: Vec<_> = std::iter::once(form).chain(later).collect();
                        this.submodule_parts(&parts, scope, body)
                    }
                    _ => this.provide(keyword, form, scope, body),
                },
            );
        }
    }

    /// `(module name language form ...)`, which sees nothing of the module around it.
    fn submodule(&mut self, form: Form, scope: ScopeId, body: &mut Definitions) {
        let forms: Vec<_> = self.forms.children(form).skip(3).collect();
        let language = language_of_form(self.forms, form);
        let ambient = language.as_ref().and_then(Ambient::of_language);
        let (Some(name), Some(ambient)) = (self.forms.item(form, 1), ambient) else {
            let defines = Vec::new();
            return self.defer(Task::Alternatives { forms, defines }, scope, body);
        };
        let library = LibraryName(vec![self.binder_name(name)]);
        self.scan_library(
            (name, library),
            self.dialect(),
            ambient,
            |this, scope, body| {
                this.scan_all(&forms, scope, body);
                this.finish_racket_module(body);
            },
        );
    }

    /// All the `module+` forms with one name are one body, which runs after the module's own.
    fn submodule_parts(&mut self, parts: &[Form], scope: ScopeId, body: &mut Definitions) {
        let mut items: Vec<_> = self.forms.children(parts[0]).take(2).collect();
        for &part in parts {
            // `module*` has `#f` for a language.
            let header = if self.forms.head_spelling(part) == "module*" {
                3
            } else {
                2
            };
            items.extend(self.forms.children(part).skip(header));
        }
        let (first, last) = (self.context.site, self.blame(parts[parts.len() - 1]));
        if first.file == last.file {
            self.context.site = Span {
                end: last.end.max(first.end),
                ..first
            };
        }
        let whole = self
            .forms
            .list(&items, None, self.context.site, Provenance::Computed);
        self.defer(Task::Expression(whole), scope, body);
    }

    /// Which submodules run depends on how the file is started.
    pub(crate) fn submodule_body(&mut self, forms: &[Form], scope: ScopeId) -> ExprId {
        let runs = self.call_standard("%perhaps?", &[]);
        let (body, otherwise) = (self.body(forms, scope), self.unspecified());
        self.branch(runs, body, otherwise)
    }
}
