//! All that is known about one program at one moment.

use std::sync::{Arc, OnceLock};

use expand::{BindingId, Expansion, Index};
use flow::Facts;
use ir::{Arena, Expr, ExprId, FileId, Program, Role, Span, VarId};
use rustc_hash::{FxHashMap, FxHashSet};
use standard::Primitive;

use crate::SourceFile;
use crate::form::Form;
use crate::nesting::Nesting;

/// Never changes, and costs nothing to make. Each feature is a method, defined in the feature's
/// file.
pub struct Analysis {
    pub root: FileId,
    pub files: Vec<SourceFile>,
    pub expansion: Arc<Expansion>,
    pub facts: Arc<Facts>,
    nesting: OnceLock<Nesting>,
    /// For each expression, whether its span is a whole form that became it.
    forms: OnceLock<Arena<ExprId, bool>>,
    bindings: OnceLock<FxHashMap<Span, BindingId>>,
    pub(crate) reassigned: OnceLock<Option<FxHashSet<VarId>>>,
}

/// A call in a user's file.
#[derive(Clone, Copy)]
pub(crate) struct Call<'a> {
    pub expr: ExprId,
    pub operator: ExprId,
    pub operands: &'a [ExprId],
}

impl Analysis {
    /// `files` has every file that the expansion read.
    pub fn new(
        root: FileId,
        files: Vec<SourceFile>,
        expansion: Arc<Expansion>,
        facts: Arc<Facts>,
    ) -> Analysis {
        Analysis {
            root,
            files,
            expansion,
            facts,
            nesting: OnceLock::new(),
            forms: OnceLock::new(),
            bindings: OnceLock::new(),
            reassigned: OnceLock::new(),
        }
    }

    pub fn file(&self, id: FileId) -> Option<&SourceFile> {
        // A job numbers its files by position, but other callers need not.
        let numbered_in_order = self.files.get(id.0 as usize).filter(|file| file.id == id);
        numbered_in_order.or_else(|| self.files.iter().find(|file| file.id == id))
    }

    pub(crate) fn program(&self) -> &Program {
        &self.expansion.program
    }

    pub(crate) fn index(&self) -> &Index {
        &self.expansion.index
    }

    pub(crate) fn nesting(&self) -> &Nesting {
        self.nesting.get_or_init(|| Nesting::of(self.program()))
    }

    /// What an identifier binds or refers to; if a macro copied it, in one of the copies.
    pub(crate) fn binding_at(&self, span: Span) -> Option<BindingId> {
        let all = || self.index().occurrences.iter();
        let by_span = || all().map(|it| (it.span, it.binding)).collect();
        self.bindings.get_or_init(by_span).get(&span).copied()
    }

    /// Empty for a span in the prelude.
    pub(crate) fn text(&self, span: Span) -> &str {
        let range = span.start as usize..span.end as usize;
        self.file(span.file)
            .and_then(|file| file.text.get(range))
            .unwrap_or_default()
    }

    pub(crate) fn form(&self, span: Span) -> Option<Form> {
        self.file(span.file)?.covering(span)
    }

    pub(crate) fn span_of(&self, expr: ExprId) -> Span {
        self.program().origins[expr].span
    }

    pub(crate) fn is_written(&self, expr: ExprId) -> bool {
        self.program().origins[expr].written
    }

    /// Whether the expression is what a form became, as the outermost `If` of an `and` is.
    pub(crate) fn is_form(&self, expr: ExprId) -> bool {
        self.forms.get_or_init(|| {
            let mut forms = Arena::beside(&self.program().exprs, false);
            self.index()
                .forms
                .iter()
                // A form may become just one of its parts, whose own span is then a smaller one.
                .for_each(|&(span, expr)| forms[expr] |= span == self.span_of(expr));
            forms
        })[expr]
    }

    pub(crate) fn call(&self, expr: ExprId) -> Option<Call<'_>> {
        let Expr::Call(parts) = self.program()[expr] else {
            return None;
        };
        let (&operator, operands) = self.program()[parts].split_first()?;
        Some(Call {
            expr,
            operator,
            operands,
        })
    }

    /// The calls that the user wrote in this file, with each copy that a macro made.
    pub(crate) fn written_calls(&self, file: FileId) -> impl Iterator<Item = Call<'_>> {
        let origins = self.program().origins.iter();
        origins
            .filter(move |(_, origin)| origin.written && origin.span.file == file)
            .filter_map(|(expr, _)| self.call(expr))
    }

    /// The standard procedure that an expression names, whether the machine or the prelude provides
    /// it.
    pub(crate) fn standard_procedure(&self, expr: ExprId) -> Option<Primitive> {
        let program = self.program();
        match program[expr] {
            Expr::Primitive(primitive) => Some(primitive),
            Expr::Variable(variable) => match program[program.procedure_in(variable)?].role {
                // One that is written in Scheme is a variable of the prelude.
                Role::Standard(primitive) => Some(primitive),
                Role::Internal => Primitive::find(program[variable].name.as_str()),
                _ => None,
            },
            _ => None,
        }
    }
}
