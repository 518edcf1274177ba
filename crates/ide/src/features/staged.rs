//! Staged code: text that this program only quotes, for another to run. G-expressions are an
//! example.

use expand::{BindingKind, Place};
use ir::{Datum, Span};
use rustc_hash::FxHashSet;
use standard::{Meaning, Primitive};
use syntax::{SyntaxKind, decode};

use crate::form::Form;
use crate::{Analysis, Position};

/// A name in staged code.
pub(crate) struct Staged {
    pub name: String,
    /// Whether it is the first item of a list.
    pub is_operator: bool,
    /// The heads of the lists around it in the staged code. Only a macro among them can bind it.
    pub heads: Vec<String>,
    /// Where the staged code is.
    pub span: Span,
    /// That code, as long as its span, with a placeholder for each part that this program computes.
    pub code: String,
    /// The top-level form around it.
    pub context: Span,
}

/// An identifier that nothing binds, so that its value is unknown.
const PLACEHOLDER: char = '?';

impl Analysis {
    /// `None` unless the position is on a name in staged code.
    pub(crate) fn staged(&self, position: Position) -> Option<Staged> {
        let symbol = self.file(position.file)?.form_at(position.offset)?;
        let name = symbol.symbol()?;
        let quoter = self.quoter(&symbol, &name)?;
        // A list starts with its keyword, while a mark such as `'` is no item.
        let mut operands = quoter.items().skip(usize::from(quoter.is_list()));
        let first = operands.next()?.span();
        let span = Span {
            end: operands.last().map_or(first.end, |last| last.span().end),
            ..first
        };
        if !span.contains(symbol.span()) {
            return None;
        }
        let around = symbol.ancestors().skip(1);
        let lists = around.take_while(|form| *form != quoter);
        let top_level = quoter
            .ancestors()
            .take_while(|form| form.parent().is_some());
        let mut heads: Vec<_> = lists.filter_map(|list| list.head()).collect();
        let mut seen = FxHashSet::default();
        heads.retain(|head| seen.insert(head.clone()));
        Some(Staged {
            is_operator: symbol.headed_list().is_some(),
            heads,
            span,
            code: self.without_escapes(&quoter, span, symbol.span()),
            context: top_level.last()?.span(),
            name,
        })
    }

    /// The form that makes data of the code around the symbol.
    fn quoter(&self, symbol: &Form, name: &str) -> Option<Form> {
        // A name directly after `#$` is for the macro to read.
        let parent = symbol.parent()?;
        if is_escape(&parent) && self.text(parent.span()).starts_with('#') {
            return None;
        }
        let cursor = self.cursor_on(symbol.clone());
        let mut around = symbol.ancestors().skip(1);
        if !cursor.occurrences.is_empty() {
            // In a use that could not be expanded, only a mark such as `#~` shows what is staged.
            let is_guess = cursor
                .occurrences
                .iter()
                .all(|found| found.place == Place::Guess);
            let is_unknown = cursor
                .bindings()
                .all(|found| found.kind == BindingKind::Unknown);
            let marked = around.find(|form| form.kind() == SyntaxKind::Abbreviation)?;
            return (is_guess && is_unknown && !is_escape(&marked)).then_some(marked);
        }
        let index = self.index();
        let is_macro_use = |form: &Form| {
            index
                .macro_uses
                .iter()
                .any(|found| found.span == form.span())
        };
        let is_expression = |form: &Form| index.forms.iter().any(|&(span, _)| span == form.span());
        // The symbol is no expression, so the nearest form that is one has made data of it.
        let quoter = around.find(|form| is_macro_use(form) || is_expression(form))?;
        let has_code = || quoter.descendants().any(|part| suggests_code(&part));
        let is_staging = match (is_macro_use(&quoter), quoter.is_list()) {
            // A plain quotation is more often data, so it must look like code.
            (false, _) => is_quotation(&quoter) && has_code(),
            // A macro that has a mark of its own is for nothing else.
            (true, false) => true,
            // Others quote the names of fields, and only match such words as `else`.
            (true, true) => {
                let is_field = quoter.is_definition() || self.field_declaration(&cursor).is_some();
                !is_field && self.has_quoted(name) && has_code()
            }
        };
        is_staging.then_some(quoter)
    }

    fn has_quoted(&self, name: &str) -> bool {
        let mut data = self.program().data.iter();
        data.any(|(_, datum)| matches!(datum, Datum::Symbol(symbol) if symbol.as_str() == name))
    }

    /// An escape around the cursor is kept, since it must belong to a quasiquotation in the staged
    /// code.
    fn without_escapes(&self, quoter: &Form, span: Span, cursor: Span) -> String {
        let text = self.text(span);
        let mut code = String::with_capacity(text.len());
        for escape in quoter.descendants().filter(is_escape) {
            let Some(start) = escape.span().start.checked_sub(span.start) else {
                continue;
            };
            // One that starts in text which has been copied is inside an earlier one.
            if (start as usize) < code.len() || escape.span().contains(cursor) {
                continue;
            }
            code.push_str(&text[code.len()..start as usize]);
            code.push(PLACEHOLDER);
            // Every offset and every line must stay as it is.
            let rest = self.text(escape.span()).bytes().skip(1);
            code.extend(rest.map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
        }
        code.push_str(&text[code.len()..]);
        code
    }
}

/// The keyword of a list, or the one that a mark such as `'` stands for.
fn keyword(form: &Form) -> Option<String> {
    let first = form.children().next()?;
    let marked = decode::abbreviation(first.token_text());
    marked.map(str::to_owned).or_else(|| form.head())
}

fn is_quotation(form: &Form) -> bool {
    matches!(keyword(form).as_deref(), Some("quote" | "quasiquote"))
}

/// Whether it is marked with `,` or `#$`, or one of their kin.
fn is_escape(form: &Form) -> bool {
    let undoes = |keyword: String| keyword.starts_with("un");
    form.kind() == SyntaxKind::Abbreviation && keyword(form).is_some_and(undoes)
}

/// Most quotations are data. One with a `lambda`, a `begin` or a `#:keyword` in it is probably
/// code.
fn suggests_code(form: &Form) -> bool {
    let standard = form.head().and_then(|head| Primitive::find(&head));
    let is_syntax = standard.is_some_and(|head| *head.meaning() == Meaning::Syntax);
    form.kind() == SyntaxKind::Keyword || (is_syntax && !is_quotation(form))
}
