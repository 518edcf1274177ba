//! `struct`, `define-struct` and `struct-copy`.

use ir::{Cause, ExprId};

use crate::form::{Form, Parsed, malformed};
use crate::ids::ScopeId;
use crate::keyword::Keyword;
use crate::store::{Job, RecordProcedure};
use crate::translate::Expander;
use crate::translate::emit::{Arity, Exprs};
use crate::translate::special::{FieldSyntax, RecordSyntax};

impl Expander<'_> {
    /// `(struct name parent (field ...) option ...)`, or `(define-struct (name parent) ...)`. Either
    /// may have no parent.
    pub(crate) fn struct_syntax(
        &mut self,
        keyword: Keyword,
        operands: &[Form],
    ) -> Parsed<RecordSyntax> {
        let name = self.checked_name(self.forms.first_leaf(operands[0]))?;
        let (parent, fields, options) = match operands {
            [_, parent, fields, options @ ..] if self.forms.name(*parent).is_some() => {
                (Some(*parent), *fields, options)
            }
            [header, fields, options @ ..] => (self.forms.item(*header, 1), *fields, options),
            _ => return malformed(operands[0], "the list of fields is missing"),
        };
        let base = self.forms.spelling(name);
        let mut record = RecordSyntax::named(name);
        record.parent = parent;
        record.constructor = Some((name, None));
        record.predicate = Some(self.implied(name, &[base, "?"]));
        if keyword == Keyword::DefineStruct {
            record.second_constructor = Some(self.implied(name, &["make-", base]));
        }
        let mut is_mutable = false;
        let mut options = options.iter();
        while let Some(&option) = options.next() {
            match self.forms.keyword(option).unwrap_or_default() {
                "mutable" => is_mutable = true,
                "transparent" | "authentic" | "sealed" => {}
                "inspector"
                    if options
                        .next()
                        .is_some_and(|&inspector| self.forms.boolean(inspector).is_some()) => {}
                "constructor-name" | "extra-constructor-name" => {
                    let given = options.next().map(|&name| self.checked_name(name));
                    record.second_constructor = given.transpose()?;
                }
                // A property can make its instances procedures, and a guard can change their fields.
                _ => record.is_obscure = true,
            }
        }
        for clause in self.forms.list_of(fields, "the fields are in a list")? {
            let field = self.checked_name(self.forms.first_leaf(clause))?;
            let marks: Vec<_> = self
                .forms
                .children(clause)
                .skip(1)
                .map(|mark| self.forms.keyword(mark))
                .collect();
            record.is_obscure |= marks.iter().any(|&mark| mark != Some("mutable"));
            let spelling = self.forms.spelling(field);
            let accessor = Some(self.implied(name, &[base, "-", spelling]));
            let has_modifier = is_mutable || marks.contains(&Some("mutable"));
            let modifier =
                has_modifier.then(|| self.implied(name, &["set-", base, "-", spelling, "!"]));
            record.fields.push(FieldSyntax {
                clause,
                name: field,
                accessor,
                modifier,
            });
        }
        Ok(record)
    }

    /// Its name and place are known. What it does is left to unknown code.
    pub(crate) fn obscure_procedure(&mut self, procedure: &RecordProcedure) -> ExprId {
        let parameters = match procedure.job {
            Job::Construct(_) => self.temporaries("fields", 1),
            Job::Test | Job::Get(_) => self.temporaries("obj", 1),
            Job::Set(_) => self.temporaries("obj", 2),
        };
        // An unknown parent, or `#:auto`, changes how many fields the constructor takes.
        let arity = match procedure.job {
            Job::Construct(_) => Arity::Variadic,
            _ => Arity::Fixed,
        };
        let operands = self.values_of(&parameters);
        let body = self.call_standard("%outside", &operands);
        let clause = self.emit_clause(&parameters, arity, body);
        let value = self.record_lambda(procedure, clause);
        self.initialise(procedure.variable, value)
    }

    /// `(struct-copy name subject [field value] ...)`
    pub(crate) fn struct_copy(
        &mut self,
        form: Form,
        [name, subject]: [Form; 2],
        changes: &[Form],
        scope: ScopeId,
    ) -> ExprId {
        let info = self.record_info(name, scope);
        let change = |&clause: &Form| {
            let [field, value] = self.forms.items(clause)?[..] else {
                return None;
            };
            let is_it = |&other| Some(other) == self.forms.identifier(field);
            Some((info.as_ref()?.fields.iter().rposition(is_it)?, value))
        };
        let changes: Option<Vec<_>> = changes.iter().map(change).collect();
        let (Some(info), Some(changes)) = (info, changes) else {
            let cause = Cause::Form(self.symbol("struct-copy"));
            return self.unknown_with(&[form], scope, cause, &[], |_| None);
        };
        let (original, value) = (self.temporary("original"), self.expression(subject, scope));
        let mut operands = Exprs::from_slice(&[self.value_of(info.descriptor)]);
        for position in 0..info.fields.len() {
            operands.push(
                match changes.iter().find(|&&(changed, _)| changed == position) {
                    Some(&(_, value)) => self.expression(value, scope),
                    None => {
                        let parts = [
                            self.value_of(original),
                            self.value_of(info.descriptor),
                            self.integer(position),
                        ];
                        self.call_standard("%record-ref", &parts)
                    }
                },
            );
        }
        let copy = self.call_standard("%record", &operands);
        self.bind_values(&[original], &[value], copy)
    }
}
