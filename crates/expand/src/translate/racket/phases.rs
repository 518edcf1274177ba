//! Racket keeps the names of a module's transformers apart from those of its program.
//!
//! So each module has a twin that holds what it defines and requires for syntax. Only transformers
//! run the twin's code. To the analysis, such a definition is unknown code in the module itself.

use crate::form::Form;
use crate::ids::{Provider, ScopeId};
use crate::store::{Context, ImportSet, Mode};
use crate::translate::{Definitions, Expander};

impl Expander<'_> {
    /// Scans the definitions of a `begin-for-syntax` or `define-for-syntax` into the twin.
    pub(crate) fn scan_for_syntax(&mut self, form: Form, scope: ScopeId) {
        let head = self.forms.head_spelling(form);
        let definitions = match (head, self.forms.item(form, 0)) {
            ("begin-for-syntax", _) => self.forms.children(form).skip(1).collect(),
            ("define-for-syntax" | "define-values-for-syntax", Some(keyword)) => {
                let define = self.implied(keyword, &[head.trim_end_matches("-for-syntax")]);
                let operands = self.forms.rest(form, 1);
                let (span, provenance) = (self.forms[form].span, self.forms[form].provenance);
                vec![self.forms.list(&[define], Some(operands), span, provenance)]
            }
            _ => return,
        };
        self.in_twin(scope, |this, scope, body| {
            this.scan_all(&definitions, scope, body)
        });
    }

    pub(super) fn require_for_syntax(&mut self, specs: &[Form], scope: ScopeId) {
        self.in_twin(scope, |this, scope, body| {
            specs
                .iter()
                .for_each(|&spec| this.require(spec, scope, body))
        });
    }

    /// `syntax/parse/define` gives `syntax/parse` to the transformers that its forms make.
    pub(super) fn pass_on_for_syntax(&mut self, set: &ImportSet, scope: ScopeId) {
        if let Provider::Standard(library) = set.provider
            && library.name() == "(syntax parse define)"
            && let Some(parse) = standard::library(&["syntax", "parse"])
        {
            let set = ImportSet {
                provider: Provider::Standard(parse),
                filters: Vec::new(),
            };
            self.in_twin(scope, |this, scope, _| this.add_import(set, scope));
        }
    }

    fn in_twin(&mut self, scope: ScopeId, scan: impl FnOnce(&mut Self, ScopeId, &mut Definitions)) {
        let Some(twin) = self.scopes[scope].for_syntax else {
            return;
        };
        if !self.is_scanning() {
            return;
        }
        let context = Context {
            module: self.scopes[twin].module,
            mode: Mode::ForMacros,
            in_transformer: true,
            ..self.context
        };
        self.in_context(context, |this| {
            scan(this, twin, &mut Definitions::default())
        });
    }
}
