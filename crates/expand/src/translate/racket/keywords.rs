//! Keyword and optional arguments.
//!
//! A call passes its positional operands first, then a marker, then each keyword and its value. So
//! `(f #:scale 2 shape)` is `(f shape marker '#:scale 2)`, wherever the keyword stood.

use ir::{Datum, ExprId, VarId};
use standard::Meaning;

use crate::form::{Form, Items, Parsed, malformed};
use crate::ids::ScopeId;
use crate::index::BindingId;
use crate::profile::Ways;
use crate::scope::Sort;
use crate::store::{Defaulted, Formals, Passing};
use crate::translate::Expander;
use crate::translate::emit::Exprs;

/// The name of the keyword that is the marker.
pub const KEYWORDS_FOLLOW: &str = "%keywords";

impl Expander<'_> {
    fn marker(&mut self) -> ExprId {
        let name = self.symbol(KEYWORDS_FOLLOW);
        self.constant(Datum::Keyword(name))
    }

    pub(crate) fn has_keyword_operands(&self, operands: &[Form]) -> bool {
        self.has(Ways::KEYWORD_ARGUMENTS)
            && operands
                .iter()
                .any(|&operand| self.forms.keyword(operand).is_some())
    }

    pub(crate) fn keyword_call(
        &mut self,
        form: Form,
        (mut operator, binding): (ExprId, Option<BindingId>),
        operands: &[Form],
        scope: ScopeId,
    ) -> ExprId {
        // Only a procedure of the prelude that takes any number of arguments can look for the marker.
        if let Some(row) = binding.and_then(|binding| self.standard_row(binding))
            && !(*row.meaning() == Meaning::Scheme && row.signature().is_some_and(|all| all.rest))
        {
            let name = self.symbol(row.name());
            let unknown = self.unknown_value(name, self.generated());
            // A reflective procedure has its effect by being named.
            operator = self.in_order(&[operator, unknown]);
        }
        let mut positional = Exprs::from_slice(&[operator]);
        let mut named = Exprs::from_slice(&[self.marker()]);
        let mut operands = operands.iter();
        while let Some(&operand) = operands.next() {
            let is_keyword = self.forms.keyword(operand).is_some();
            let value = self.expression(operand, scope);
            if is_keyword {
                named.push(value);
                named.extend(operands.next().map(|&value| self.expression(value, scope)));
            } else {
                positional.push(value);
            }
        }
        positional.extend(named);
        self.program.call(&positional, self.origin(form))
    }

    /// `name`, `[name default]`, and either of these after a keyword.
    pub(crate) fn racket_formals(&mut self, list: Form, skipped: usize) -> Parsed<Formals> {
        let (items, tail) = self.forms.dotted(list);
        let mut formals = Formals::plain(list, Items::new(), tail);
        formals.passing = Passing::AfterMarker;
        let mut items = items[skipped..].iter();
        while let Some(&item) = items.next() {
            let keyword = self.forms.keyword(item);
            let item = keyword.and_then(|_| items.next().copied()).unwrap_or(item);
            let name = self.forms.item(item, 0).unwrap_or(item);
            let Some(spelling) = self.forms.identifier(name) else {
                return malformed(item, "a parameter must be an identifier");
            };
            let parameter = Defaulted {
                name,
                default: self.forms.item(item, 1),
                keyword: keyword.map_or(spelling, |keyword| self.symbol(keyword)),
                marked: false,
            };
            match (keyword, parameter.default) {
                (Some(_), _) => formals.keys.push(parameter),
                (None, Some(_)) => formals.optional.push(parameter),
                // Required parameters are bound first here, where a default sees only earlier ones.
                (None, None) if self.is_in_a_default(name, &formals) => return malformed(name, ""),
                (None, None) => formals.required.push(name),
            }
        }
        match tail {
            Some(tail) if self.forms.name(tail).is_none() => {
                malformed(tail, "a parameter must be an identifier")
            }
            _ => Ok(formals),
        }
    }

    fn is_in_a_default(&self, name: Form, formals: &Formals) -> bool {
        let defaults = formals.keys.iter().filter_map(|key| key.default);
        let mut parts = defaults.flat_map(|default| self.forms.descendants(default));
        parts.any(|part| self.forms.name(part) == self.forms.name(name))
    }

    /// Binds the other parameters in the order in which they are written, from the list of the
    /// arguments after the required ones.
    pub(crate) fn take_apart_at_marker(
        &mut self,
        formals: &Formals,
        all: VarId,
        scope: ScopeId,
    ) -> Vec<(VarId, ExprId)> {
        let (mut steps, mut left) = (Vec::new(), all);
        let written: Vec<_> = self.forms.children(formals.list).collect();
        for item in written {
            let name = self.forms.item(item, 0).unwrap_or(item);
            let is_it = |parameter: &&Defaulted| parameter.name == name;
            let value = if let Some(key) = formals.keys.iter().find(is_it) {
                self.keyword_value(key, all, scope)
            } else if let Some(optional) = formals.optional.iter().find(is_it) {
                // An expression has only one parent, so the test is built twice.
                let [given, again] = [(); 2].map(|()| self.starts_with_positional(left));
                let (first, default) = (
                    self.standard_of("car", left),
                    self.default_of(optional, scope),
                );
                let (rest, same) = (self.standard_of("cdr", left), self.value_of(left));
                left = self.temporary("arguments");
                steps.push((left, self.branch(again, rest, same)));
                self.branch(given, first, default)
            } else {
                continue;
            };
            steps.push((
                self.bind_local_as(Sort::Parameter, name, name, scope),
                value,
            ));
        }
        if let Some(rest) = formals.rest {
            let value = match formals.keys[..] {
                [] => self.value_of(left),
                _ => self.standard_of("%before-keywords", left),
            };
            steps.push((
                self.bind_local_as(Sort::Parameter, rest, rest, scope),
                value,
            ));
        }
        steps
    }

    fn starts_with_positional(&mut self, arguments: VarId) -> ExprId {
        let compared = [self.standard_of("car", arguments), self.marker()];
        let is_marker = self.call_standard("eq?", &compared);
        let tests = [
            self.standard_of("pair?", arguments),
            self.call_standard("not", &[is_marker]),
        ];
        self.conjunction(&tests)
    }

    fn keyword_value(&mut self, key: &Defaulted, arguments: VarId, scope: ScopeId) -> ExprId {
        let [named, found] = ["named", "found"].map(|name| self.temporary(name));
        let searched = [self.marker(), self.value_of(arguments)];
        let from_marker = self.call_standard("memq", &searched);
        let searched = [
            self.constant(Datum::Keyword(key.keyword)),
            self.value_of(named),
        ];
        let tests = [self.value_of(named), self.call_standard("memq", &searched)];
        let from_keyword = self.conjunction(&tests);
        let (is_given, given) = (self.value_of(found), self.standard_of("cadr", found));
        let default = self.default_of(key, scope);
        let value = self.branch(is_given, given, default);
        let value = self.bind_values(&[found], &[from_keyword], value);
        self.bind_values(&[named], &[from_marker], value)
    }

    fn default_of(&mut self, parameter: &Defaulted, scope: ScopeId) -> ExprId {
        match parameter.default {
            Some(default) => self.expression(default, scope),
            None => self.raise("a required keyword argument is missing", &[]),
        }
    }
}
