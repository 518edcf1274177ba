//! The definitions in a file, read from its tree alone, so that a file need not be analysed to be
//! searched.

use ir::Span;
use standard::{Meaning, Primitive};
use syntax::SyntaxKind;

use crate::form::Form;
use crate::wording::one_line;
use crate::{SourceFile, Target};

/// Definitions inside more forms than this are left out.
const MAX_DEPTH: usize = 24;

const DETAIL_LENGTH: usize = 80;

/// Forms that define nothing, but whose bodies may.
const CONTAINERS: &[&str] = &[
    "begin",
    "eval-when",
    "let",
    "let*",
    "letrec",
    "letrec*",
    "let-syntax",
    "letrec-syntax",
    "let-values",
    "let*-values",
    "lambda",
    "lambda*",
    "when",
    "unless",
    "parameterize",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolKind {
    Library,
    Record,
    Procedure,
    Variable,
    Parameter,
    Macro,
    /// Standard syntax.
    Keyword,
}

impl SymbolKind {
    pub(crate) fn of_standard(primitive: Primitive) -> SymbolKind {
        match primitive.meaning() {
            Meaning::Syntax => SymbolKind::Keyword,
            _ if primitive.signature().is_some() => SymbolKind::Procedure,
            _ => SymbolKind::Variable,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DocumentSymbol {
    pub name: String,
    pub kind: SymbolKind,
    pub detail: Option<String>,
    pub target: Target,
    pub children: Vec<DocumentSymbol>,
}

impl SourceFile {
    pub fn symbols(&self) -> Vec<DocumentSymbol> {
        self.symbols_among(self.root().items(), 0)
    }

    /// What the one form with this span defines.
    pub(crate) fn symbol_of(&self, definition: Span) -> Option<DocumentSymbol> {
        self.symbols_in(&self.covering(definition)?, MAX_DEPTH + 1)
            .pop()
    }

    fn symbols_among(
        &self,
        forms: impl Iterator<Item = Form>,
        depth: usize,
    ) -> Vec<DocumentSymbol> {
        if depth > MAX_DEPTH {
            return Vec::new();
        }
        forms
            .flat_map(|form| self.symbols_in(&form, depth + 1))
            .collect()
    }

    fn symbols_in(&self, form: &Form, depth: usize) -> Vec<DocumentSymbol> {
        // A definition that is being typed keeps its place in the outline.
        if form.kind() == SyntaxKind::Broken {
            return self.symbols_among(form.items(), depth);
        }
        let Some((head, second)) = form
            .head()
            .map(|head| head.to_lowercase())
            .zip(form.items().nth(1))
        else {
            return Vec::new();
        };
        let body = || self.symbols_among(form.items().skip(2), depth);
        let symbol = match head.as_str() {
            // Which clause is chosen is not known from the tree, so all are listed.
            "cond-expand" => {
                return self.symbols_among(
                    form.items()
                        .skip(1)
                        .flat_map(|clause| clause.items().skip(1)),
                    depth,
                );
            }
            head if CONTAINERS.contains(&head) => {
                return self.symbols_among(form.items().skip(1), depth);
            }
            "define-values" => {
                // The formals are a list of names, or one name for all the values.
                let names = second.items().chain([second.clone()]);
                return names
                    .filter_map(|name| self.symbol(form, &name, SymbolKind::Variable))
                    .collect();
            }
            // Chez Scheme's anonymous module has its exports where the name would be.
            "module" if second.is_list() => return body(),
            "define-library" | "library" | "define-module" | "module" | "module+" | "module*" => {
                let library = self.named(form, second.span(), SymbolKind::Library);
                Some(DocumentSymbol {
                    children: body(),
                    ..library
                })
            }
            "define-record-type"
            | "define-condition-type"
            | "define-structure"
            | "define-record"
            | "define-struct"
            | "struct"
            | "define-datatype"
            | "define-class" => self.record(form, &head, &second),
            head if syntax::is_definition_head(head) => {
                self.definition(form, head, &second)
                    .map(|symbol| match symbol.kind {
                        // The definitions in a template are made where the macro is used.
                        SymbolKind::Macro => symbol,
                        _ => DocumentSymbol {
                            children: body(),
                            ..symbol
                        },
                    })
            }
            _ => None,
        };
        symbol.into_iter().collect()
    }

    fn definition(&self, form: &Form, head: &str, second: &Form) -> Option<DocumentSymbol> {
        let name = second.clone().innermost_head();
        let makes_procedure = |value: Form| {
            value
                .head()
                .is_some_and(|head| head.contains("lambda") || head == "λ")
        };
        let kind = match second.is_list() {
            _ if form.is_macro_definition() => SymbolKind::Macro,
            true => SymbolKind::Procedure,
            false
                if head == "define-generic" || form.items().nth(2).is_some_and(makes_procedure) =>
            {
                SymbolKind::Procedure
            }
            false => SymbolKind::Variable,
        };
        let detail = second.is_list().then(|| self.line_of_text(second.span()));
        Some(DocumentSymbol {
            detail,
            ..self.symbol(form, &name, kind)?
        })
    }

    fn record(&self, form: &Form, head: &str, second: &Form) -> Option<DocumentSymbol> {
        let name = second.items().next().unwrap_or(second.clone());
        let mut procedures: Vec<Form> = Vec::new();
        if head == "define-record-type" {
            let clauses: Vec<Form> = form.items().skip(2).collect();
            // R7RS has the predicate's name in this place, and R6RS a clause or nothing.
            let is_r6rs = clauses.get(1).is_none_or(Form::is_list);
            if is_r6rs {
                let fields = clauses
                    .iter()
                    .filter(|clause| clause.head().as_deref() == Some("fields"))
                    .flat_map(Form::items);
                procedures.extend(
                    second
                        .items()
                        .skip(1)
                        .chain(fields.flat_map(|field| field.items().skip(2))),
                );
            } else {
                procedures.extend([
                    clauses[0].items().next().unwrap_or(clauses[0].clone()),
                    clauses[1].clone(),
                ]);
                procedures.extend(clauses[2..].iter().flat_map(|field| field.items().skip(1)));
            }
        }
        let children = procedures
            .iter()
            .filter_map(|name| self.symbol(name, name, SymbolKind::Procedure))
            .collect();
        Some(DocumentSymbol {
            children,
            ..self.symbol(form, &name, SymbolKind::Record)?
        })
    }

    fn symbol(&self, form: &Form, name: &Form, kind: SymbolKind) -> Option<DocumentSymbol> {
        name.kind()
            .is_symbol()
            .then(|| self.named(form, name.span(), kind))
    }

    fn named(&self, form: &Form, selection: Span, kind: SymbolKind) -> DocumentSymbol {
        let target = Target {
            form: form.span(),
            selection,
        };
        DocumentSymbol {
            name: self.line_of_text(selection),
            kind,
            detail: None,
            target,
            children: Vec::new(),
        }
    }

    fn line_of_text(&self, span: Span) -> String {
        one_line(
            &self.text[span.start as usize..span.end as usize],
            DETAIL_LENGTH,
        )
    }
}
