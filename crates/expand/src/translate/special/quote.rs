//! `quote` and `quasiquote`.

use ir::{Datum, DatumId, Expr, ExprId, Origin};
use rustc_hash::FxHashMap;

use crate::form::{Form, Shape, deeper};
use crate::ids::ScopeId;
use crate::keyword::Keyword;
use crate::translate::Expander;
use crate::translate::emit::Exprs;

/// A part of a quasiquoted list.
enum Part {
    Literal(Form),
    Item(ExprId),
    Splice(ExprId),
}

#[derive(Default)]
struct Quoting {
    /// The data made so far for forms that labels or macros may have put in several places.
    shared: FxHashMap<Form, DatumId>,
    has_guess: bool,
}

impl Expander<'_> {
    pub(crate) fn quotation(&mut self, form: Form, origin: Origin) -> ExprId {
        let mut quoting = Quoting::default();
        let datum = self.datum(form, &mut quoting);
        self.quoted(datum, &quoting, origin)
    }

    fn quoted(&mut self, datum: DatumId, quoting: &Quoting, origin: Origin) -> ExprId {
        let constant = self.program.add(Expr::Constant(datum), origin);
        if quoting.has_guess {
            self.guessed(constant)
        } else {
            constant
        }
    }

    fn datum(&mut self, form: Form, quoting: &mut Quoting) -> DatumId {
        let (form, is_shared) = match self.forms[form].shape {
            Shape::Identifier(name) => {
                return self
                    .program
                    .data
                    .push(Datum::Symbol(self.forms.symbol(name)));
            }
            Shape::Atom(atom) => {
                quoting.has_guess |= self.forms[form].is_guess;
                return self.program.data.push(self.forms.atoms[atom].clone());
            }
            Shape::Opaque(_) => return self.program.data.push(Datum::Unspecified),
            Shape::List(..) if self.forms.head_spelling(form) == crate::form::UNKNOWN_HEAD => {
                return self.program.data.push(Datum::Unspecified);
            }
            Shape::Label(target) => (target, true),
            Shape::List(..) | Shape::Vector(_) => (form, !self.forms.is_written(form)),
        };
        if let Some(&datum) = quoting.shared.get(&form) {
            return datum;
        }
        // The datum has its id before its parts are made, so that `#0=(a . #0#)` can refer to it.
        let datum = self.program.data.push(Datum::Null);
        if is_shared {
            quoting.shared.insert(form, datum);
        }
        let children: Vec<_> = self.forms.children(form).collect();
        let mut items: Vec<_> = deeper(|| {
            children
                .into_iter()
                .map(|child| self.datum(child, quoting))
                .collect()
        });
        self.program.data[datum] = match self.forms[form].shape {
            Shape::Vector(_) => Datum::Vector(items.into()),
            Shape::List(..) if items.is_empty() => Datum::Null,
            Shape::List(_, tail) => {
                let tail = tail
                    .and_then(|_| items.pop())
                    .unwrap_or_else(|| self.program.data.push(Datum::Null));
                Datum::List {
                    items: items.into(),
                    tail,
                }
            }
            _ => {
                // A label on an atom, as in `#0=a`.
                let atom = self.datum(form, quoting);
                self.program[atom].clone()
            }
        };
        datum
    }

    pub(crate) fn quasiquotation(&mut self, template: Form, scope: ScopeId) -> ExprId {
        self.unquoted(template, 0, scope)
            .unwrap_or_else(|| self.quotation(template, self.generated()))
    }

    /// The keyword of quasiquotation that a form is, if any. It need not have been imported.
    fn quasi_keyword(&mut self, form: Form, scope: ScopeId) -> Option<Keyword> {
        self.forms.name(form)?;
        [
            Keyword::Unquote,
            Keyword::UnquoteSplicing,
            Keyword::Quasiquote,
        ]
        .into_iter()
        .find(|&keyword| {
            Keyword::spelled(self.forms.spelling(form)) == Some(keyword)
                && self.is_auxiliary(form, scope, keyword)
        })
    }

    /// The code that builds a template; `None` if it is a constant.
    fn unquoted(&mut self, template: Form, nesting: u32, scope: ScopeId) -> Option<ExprId> {
        if self.forms.head_spelling(template) == crate::form::UNKNOWN_HEAD {
            return Some(self.expression(template, scope));
        }
        let (run, tail) = match self.forms[template].shape {
            Shape::List(run, tail) => (run, tail),
            Shape::Vector(run) => {
                let items = self.forms[run].to_vec();
                let list = self.quasi_list(&items, None, nesting, scope)?;
                return Some(self.call_standard("list->vector", &[list]));
            }
            _ => return None,
        };
        let items = self.forms[run].to_vec();
        match (&items[..], tail) {
            (&[head, operand], None) => match self.quasi_keyword(head, scope) {
                // Each inner quasiquote needs an unquote of its own, and only depth 0 is evaluated.
                Some(Keyword::Quasiquote) => self.quasi_list(&items, None, nesting + 1, scope),
                Some(_) if nesting == 0 => Some(self.expression(operand, scope)),
                Some(_) => self.quasi_list(&items, None, nesting - 1, scope),
                None => self.quasi_list(&items, None, nesting, scope),
            },
            // `(a . ,b)` is read as `(a unquote b)`.
            (&[ref front @ .., marker, _], None) if self.quasi_keyword(marker, scope).is_some() => {
                let tail = self.forms.rest(template, front.len());
                self.quasi_list(front, Some(tail), nesting, scope)
            }
            _ => self.quasi_list(&items, tail, nesting, scope),
        }
    }

    fn quasi_list(
        &mut self,
        items: &[Form],
        tail: Option<Form>,
        nesting: u32,
        scope: ScopeId,
    ) -> Option<ExprId> {
        if !self.spend(items.len()) {
            return None;
        }
        let mut parts = Vec::with_capacity(items.len());
        for &item in items {
            let keyword = match self.forms.item(item, 0) {
                Some(head) if nesting == 0 => self.quasi_keyword(head, scope),
                _ => None,
            };
            match (keyword, self.forms.items(item)) {
                (Some(keyword @ (Keyword::Unquote | Keyword::UnquoteSplicing)), Some(operands)) => {
                    // R6RS allows any number of operands: `(unquote a b)` inserts both.
                    let part = if keyword == Keyword::Unquote {
                        Part::Item
                    } else {
                        Part::Splice
                    };
                    parts.extend(
                        self.expressions(&operands[1..], scope)
                            .into_iter()
                            .map(part),
                    );
                }
                _ => parts.push(
                    deeper(|| self.unquoted(item, nesting, scope))
                        .map_or(Part::Literal(item), Part::Item),
                ),
            }
        }
        let computed_tail = tail.and_then(|tail| deeper(|| self.unquoted(tail, nesting, scope)));
        let is_literal = |part: &Part| matches!(part, Part::Literal(_));
        // With nothing to compute, the caller quotes the whole as one constant.
        if computed_tail.is_none() && parts.len() == items.len() && parts.iter().all(is_literal) {
            return None;
        }
        let tail = computed_tail.or_else(|| self.constant_tail(&mut parts, tail));
        Some(self.join(parts, tail))
    }

    /// Takes the literals off the end of a list. Systems make them one constant, which all the lists
    /// that the template builds then share.
    fn constant_tail(&mut self, parts: &mut Vec<Part>, tail: Option<Form>) -> Option<ExprId> {
        let mut literals = Vec::new();
        while let Some(&Part::Literal(form)) = parts.last() {
            literals.push(form);
            parts.pop();
        }
        if literals.is_empty() {
            return tail.map(|tail| self.quotation(tail, self.generated()));
        }
        let mut quoting = Quoting::default();
        let items = literals
            .into_iter()
            .rev()
            .map(|form| self.datum(form, &mut quoting))
            .collect();
        let tail = match tail {
            Some(tail) => self.datum(tail, &mut quoting),
            None => self.program.data.push(Datum::Null),
        };
        let datum = self.program.data.push(Datum::List { items, tail });
        Some(self.quoted(datum, &quoting, self.generated()))
    }

    fn join(&mut self, parts: Vec<Part>, mut rest: Option<ExprId>) -> ExprId {
        let is_splice = |part: &Part| matches!(part, Part::Splice(_));
        // The list is built from its end, with one `append` for each run of splices.
        for run in parts
            .chunk_by(|one, next| is_splice(one) == is_splice(next))
            .rev()
        {
            let mut exprs: Exprs = (run.iter())
                .map(|part| match *part {
                    Part::Literal(form) => self.quotation(form, self.generated()),
                    Part::Item(expr) | Part::Splice(expr) => expr,
                })
                .collect();
            rest = Some(match rest {
                _ if is_splice(&run[0]) => {
                    exprs.extend(rest);
                    // A splice at the very end is not copied, and so need not be a list.
                    if let [only] = exprs[..] {
                        only
                    } else {
                        self.call_standard("append", &exprs)
                    }
                }
                None => self.call_standard("list", &exprs),
                Some(rest) => exprs
                    .into_iter()
                    .rfold(rest, |rest, item| self.call_standard("cons", &[item, rest])),
            });
        }
        rest.unwrap_or_else(|| self.constant(Datum::Null))
    }
}
