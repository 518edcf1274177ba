//! Makes an expression the body of a new top-level procedure, whose parameters are its local names.

use expand::BindingKind;
use ir::{Expr, Home, Span, VarId};
use rustc_hash::FxHashSet;
use standard::{Meaning, Primitive};
use syntax::SyntaxKind;

use super::plain::Plain;
use super::{Action, ActionKind, Indent};
use crate::form::Form;
use crate::wording::symbol_text;
use crate::{Analysis, Edit};

/// The heads of the forms that can bring names into a local scope with no binder in sight.
const IMPORTERS: [&str; 6] = [
    "import",
    "import-only",
    "include",
    "local-require",
    "module",
    "use-modules",
];

impl Analysis {
    pub(super) fn extract_procedure(&self, code: &Plain, indent: Indent) -> Option<Action> {
        let file = self.file(code.form.span().file)?;
        let top = self.top_level_form(&code.form)?;
        let imports = |form: Form| form.head().is_some_and(|it| IMPORTERS.contains(&&*it));
        if !code.form.is_list()
            || self.has_unknown_form(code.expr)
            || top.descendants().any(imports)
        {
            return None;
        }
        let parameters = self.parameters_for(code, &top)?;
        let start = with_comments_above(&top).span();
        let scope = self.scope_at(code.form.span());
        let name = scope.fresh_name("extracted", |name| {
            // A file that includes this one shares its top level.
            let mut files = self.expansion.files.iter().filter_map(|&it| self.file(it));
            files.any(|it| self.mentions(name, it.root().span()).next().is_some())
        })?;
        if !scope.has_standard("define") {
            return None;
        }
        let words = parameters
            .iter()
            .map(|&it| symbol_text(self.program()[it].name));
        let call = format!(
            "({})",
            [name]
                .into_iter()
                .chain(words)
                .collect::<Vec<_>>()
                .join(" ")
        );
        let (body, line_end) = (self.text(code.form.span()), file.line_end());
        let definition = format!("(define {call}{line_end}{body})");
        let definition = file.laid_out(start.start, &definition, indent);
        let gap = format!("{line_end}{line_end}{}", file.margin(start.start));
        let edits = if top == code.form && start == top.span() {
            vec![file.replacement(start, &format!("{definition}{gap}{call}"))]
        } else {
            let insertion = Edit {
                span: Span {
                    end: start.start,
                    ..start
                },
                replacement: definition + &gap,
            };
            vec![insertion, file.replacement(code.form.span(), &call)]
        };
        Some(Action::new(
            "Extract a procedure",
            ActionKind::Extract,
            edits,
        ))
    }

    /// The form around this one before which a top-level definition can stand.
    fn top_level_form(&self, form: &Form) -> Option<Form> {
        let mut outermost_first: Vec<_> = form.ancestors().collect();
        outermost_first.reverse();
        let is_wrapper = |it: &&Form| {
            let head = it.head().unwrap_or_default();
            it.kind() == SyntaxKind::Root
                || (*it != form
                    && ["define-library", "library", "module", "begin"].contains(&&*head))
        };
        let depth = outermost_first.iter().take_while(is_wrapper).count();
        let top = outermost_first.get(depth)?;
        // In R6RS and Chez Scheme no definition of a library or a module follows an expression.
        let is_strict = |it: &Form| matches!(it.head().as_deref(), Some("library" | "module"));
        let is_in_order = top.is_definition() || !outermost_first[..depth].iter().any(is_strict);
        // An included file may be spliced into a procedure.
        let is_root = form.span().file == self.root;
        (is_in_order && (is_root || top.is_definition())).then(|| top.clone())
    }

    /// The local variables that the code takes from around it, in order of first use.
    fn parameters_for(&self, code: &Plain, top: &Form) -> Option<Vec<VarId>> {
        let (program, index, span) = (self.program(), self.index(), code.form.span());
        for found in index.occurrences.iter().filter(|it| span.contains(it.span)) {
            let binding = &index.bindings[found.binding];
            let is_inner = binding.binder.is_some_and(|it| span.contains(it));
            let is_variable = matches!(
                binding.kind,
                BindingKind::Variable(_) | BindingKind::Parameter(_)
            );
            // Above its definition, such a name would still be the keyword.
            let hides_keyword = binding.binder.is_some_and(|it| top.span().contains(it))
                && binding.scope.is_none()
                && Primitive::find(binding.name.as_str())
                    .is_some_and(|it| *it.meaning() == Meaning::Syntax);
            if hides_keyword || (binding.scope.is_some() && !is_inner && !is_variable) {
                return None;
            }
        }
        let mut parts = self.parts_of(code.expr);
        let inner: FxHashSet<_> = parts.iter().flat_map(|&it| self.bound_by(it)).collect();
        parts.sort_by_key(|&it| self.span_of(it));
        let mut parameters = Vec::new();
        for part in parts {
            let (Expr::Variable(variable) | Expr::Set { variable, .. }) = program[part] else {
                continue;
            };
            if program[variable].home == Home::TopLevel || inner.contains(&variable) {
                continue;
            }
            // A parameter is a copy, and one that a macro names by itself would not be seen.
            let is_named =
                self.form(self.span_of(part))?.symbol()? == program[variable].name.as_str();
            if program[variable].assigned || !is_named || !self.has_value_at(variable, span) {
                return None;
            }
            if !parameters.contains(&variable) {
                parameters.push(variable);
            }
        }
        Some(parameters)
    }
}

/// The first of the comments on the lines just above a form, or else the form.
fn with_comments_above(form: &Form) -> Form {
    let mut first = form.clone();
    for before in form.earlier_siblings() {
        match before.kind() {
            SyntaxKind::Whitespace if before.line_breaks() <= 1 => {}
            SyntaxKind::LineComment | SyntaxKind::BlockComment if before.starts_line() => {
                first = before;
            }
            _ => break,
        }
    }
    // The comments that open a file are about the file, and may name its encoding.
    if first.span().start == 0 {
        form.clone()
    } else {
        first
    }
}
