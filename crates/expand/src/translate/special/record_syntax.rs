//! The ways of writing a record type: R7RS's and SRFI 99's, R6RS's, and `define-structure`.

use crate::form::{Form, Parsed, Provenance, Shape, malformed};
use crate::ids::ScopeId;
use crate::profile::Ways;
use crate::translate::Expander;

/// A record type, with identifiers for the names that its definition leaves implicit.
pub(crate) struct RecordSyntax {
    pub name: Form,
    pub parent: Option<Form>,
    pub protocol: Option<Form>,
    /// The `nongenerative` clause.
    pub identity: Option<Form>,
    /// With its fields, if it does not take them all.
    pub constructor: Option<(Form, Option<Vec<Form>>)>,
    /// Another name for a constructor that takes all the fields.
    pub second_constructor: Option<Form>,
    pub predicate: Option<Form>,
    pub fields: Vec<FieldSyntax>,
    /// Whether it has a clause that we cannot follow.
    pub is_obscure: bool,
}

pub(crate) struct FieldSyntax {
    pub clause: Form,
    pub name: Form,
    pub accessor: Option<Form>,
    pub modifier: Option<Form>,
}

const R6RS_CLAUSES: &[&str] = &[
    "fields",
    "parent",
    "protocol",
    "sealed",
    "opaque",
    "nongenerative",
    "parent-rtd",
];

impl RecordSyntax {
    pub(crate) fn named(name: Form) -> RecordSyntax {
        RecordSyntax {
            name,
            parent: None,
            protocol: None,
            identity: None,
            constructor: None,
            second_constructor: None,
            predicate: None,
            fields: Vec::new(),
            is_obscure: false,
        }
    }
}

impl Expander<'_> {
    /// An identifier that is visible wherever `model` is.
    pub(crate) fn implied(&mut self, model: Form, parts: &[&str]) -> Form {
        let name = self.name_beside(
            self.forms.name(model).expect("it is an identifier"),
            &parts.concat(),
        );
        self.forms.add(
            Shape::Identifier(name),
            self.forms[model].span,
            Provenance::Computed,
        )
    }

    pub(crate) fn checked_name(&self, form: Form) -> Parsed<Form> {
        if self.forms.name(form).is_some() {
            Ok(form)
        } else {
            malformed(form, "expected an identifier")
        }
    }

    pub(super) fn record_syntax(
        &mut self,
        operands: &[Form],
        scope: ScopeId,
    ) -> Parsed<RecordSyntax> {
        // One keyword serves both standards. R7RS has a constructor and a predicate after the name,
        // and R6RS only clauses with known heads.
        if operands[1..]
            .iter()
            .all(|&clause| R6RS_CLAUSES.contains(&self.forms.head_spelling(clause)))
        {
            self.r6rs_record(operands[0], &operands[1..], scope)
        } else {
            self.r7rs_record(operands)
        }
    }

    /// `#f` for none, `#t` for the implied name, or the name itself.
    fn optional_name(&mut self, form: Form, model: Form, implied: &[&str]) -> Parsed<Option<Form>> {
        match self.forms.boolean(form) {
            Some(wanted) => Ok(wanted.then(|| self.implied(model, implied))),
            None => self.checked_name(form).map(Some),
        }
    }

    fn r7rs_record(&mut self, operands: &[Form]) -> Parsed<RecordSyntax> {
        let &[header, constructor, predicate, ref fields @ ..] = operands else {
            return malformed(operands[0], "");
        };
        let name = self.checked_name(self.forms.item(header, 0).unwrap_or(header))?;
        let base = self
            .forms
            .spelling(name)
            .trim_start_matches('<')
            .trim_end_matches('>');
        let mut record = RecordSyntax::named(name);
        // SRFI 99's `(name parent)`, where `#f` stands for no parent.
        record.parent = self
            .forms
            .item(header, 1)
            .filter(|&parent| self.forms.boolean(parent).is_none());
        record.constructor = match self.forms.items(constructor).as_deref() {
            Some([maker, fields @ ..]) => {
                let fields = fields
                    .iter()
                    .map(|&field| self.checked_name(field))
                    .collect::<Parsed<_>>()?;
                Some((self.checked_name(*maker)?, Some(fields)))
            }
            _ => self
                .optional_name(constructor, name, &["make-", base])?
                .map(|maker| (maker, None)),
        };
        record.predicate = self.optional_name(predicate, name, &[base, "?"])?;
        for &clause in fields {
            let field = self.checked_name(self.forms.item(clause, 0).unwrap_or(clause))?;
            let [accessor, modifier] = [1, 2].map(|position| {
                self.forms
                    .item(clause, position)
                    .map(|name| self.checked_name(name))
            });
            let (mut accessor, mut modifier) = (accessor.transpose()?, modifier.transpose()?);
            // With `#t` for implied names, SRFI 99 reads `field` as immutable and `(field)` as
            // mutable.
            let first_flag = self
                .forms
                .boolean(constructor)
                .or(self.forms.boolean(predicate));
            if accessor.is_none() && first_flag == Some(true) {
                let spelling = self.forms.spelling(field);
                accessor = Some(self.implied(name, &[base, "-", spelling]));
                modifier =
                    (clause != field).then(|| self.implied(name, &[base, "-", spelling, "-set!"]));
            }
            record.fields.push(FieldSyntax {
                clause,
                name: field,
                accessor,
                modifier,
            });
        }
        Ok(record)
    }

    fn r6rs_record(
        &mut self,
        header: Form,
        clauses: &[Form],
        scope: ScopeId,
    ) -> Parsed<RecordSyntax> {
        let name = self.checked_name(self.forms.item(header, 0).unwrap_or(header))?;
        let base = self.forms.spelling(name);
        let mut record = RecordSyntax::named(name);
        record.constructor = Some((
            self.given_or_implied(self.forms.item(header, 1), name, &["make-", base])?,
            None,
        ));
        record.predicate =
            Some(self.given_or_implied(self.forms.item(header, 2), name, &[base, "?"])?);
        for &clause in clauses {
            let items = self.forms.list_of(clause, "a clause is a list")?;
            self.note_name(items[0], scope);
            match (self.forms.spelling(items[0]), &items[1..]) {
                ("fields", fields) => {
                    record.fields = fields
                        .iter()
                        .map(|&field| self.r6rs_field(field, name))
                        .collect::<Parsed<_>>()?;
                }
                ("parent", &[parent]) => record.parent = Some(parent),
                ("nongenerative", _) => record.identity = Some(clause),
                ("protocol", &[protocol]) => record.protocol = Some(protocol),
                // The parent is a value at run time, so its fields are not known.
                ("parent-rtd", _) => record.is_obscure = true,
                _ => {}
            }
        }
        Ok(record)
    }

    fn given_or_implied(
        &mut self,
        given: Option<Form>,
        model: Form,
        implied: &[&str],
    ) -> Parsed<Form> {
        match given {
            Some(given) => self.checked_name(given),
            None => Ok(self.implied(model, implied)),
        }
    }

    fn r6rs_field(&mut self, clause: Form, record: Form) -> Parsed<FieldSyntax> {
        // `name`, `(immutable name [accessor])` or `(mutable name [accessor modifier])`.
        let name = self.checked_name(self.forms.item(clause, 1).unwrap_or(clause))?;
        let (base, field) = (self.forms.spelling(record), self.forms.spelling(name));
        let accessor =
            Some(self.given_or_implied(self.forms.item(clause, 2), record, &[base, "-", field])?);
        let modifier = (self.forms.head_spelling(clause) == "mutable").then(|| {
            self.given_or_implied(
                self.forms.item(clause, 3),
                record,
                &[base, "-", field, "-set!"],
            )
        });
        Ok(FieldSyntax {
            clause,
            name,
            accessor,
            modifier: modifier.transpose()?,
        })
    }

    /// MIT Scheme's `(define-structure name field ...)` and Chez Scheme's
    /// `(define-structure (name field ...))`. Options are not followed.
    pub(super) fn structure_syntax(&mut self, operands: &[Form]) -> Parsed<RecordSyntax> {
        let header = self.forms.items(operands[0]);
        let is_chez = self.has(Ways::STRUCTURE_HEADER);
        let name = self.checked_name(self.forms.item(operands[0], 0).unwrap_or(operands[0]))?;
        let base = self.forms.spelling(name);
        let fields = match &header {
            Some(header) if is_chez => &header[1..],
            _ => &operands[1..],
        };
        // The name itself stays free for other uses. MIT Scheme calls the type `rtd:name`.
        let mut record = RecordSyntax::named(self.implied(name, &["rtd:", base]));
        record.is_obscure = if is_chez {
            operands.len() > 1
        } else {
            header.is_some()
        };
        record.constructor = Some((self.implied(name, &["make-", base]), None));
        record.predicate = Some(self.implied(name, &[base, "?"]));
        for &clause in fields {
            let field = self.checked_name(self.forms.item(clause, 0).unwrap_or(clause))?;
            let spelling = self.forms.spelling(field);
            let accessor = Some(self.implied(name, &[base, "-", spelling]));
            let modifier = Some(self.implied(name, &["set-", base, "-", spelling, "!"]));
            record.fields.push(FieldSyntax {
                clause,
                name: field,
                accessor,
                modifier,
            });
        }
        Ok(record)
    }
}
