//! The fields of `define-record-type`. They are no bindings, so they are found by their places.

use expand::{Place, RecordType};
use flow::Part;
use ir::{Role, Symbol};
use standard::Kinds;

use crate::cursor::Cursor;
use crate::form::Form;
use crate::slot::Slot;
use crate::wording::{choice, symbol_text};
use crate::{Access, Analysis, Completion, Edit, Hover, Offer, Position, Reference, Style, Target};

/// The text of a record type's definition.
struct Record {
    form: Form,
    /// The names that an R7RS constructor lists.
    arguments: Vec<Form>,
    fields: Vec<Declaration>,
}

#[derive(Clone)]
struct Declaration {
    clause: Form,
    name: Form,
    /// Whether the names of its procedures are written out, and not made from its own.
    has_own_procedures: bool,
}

pub(crate) struct Field {
    record: Record,
    declaration: Declaration,
    name: String,
}

impl Record {
    fn read(form: Form) -> Option<Record> {
        if form.head()? != "define-record-type" {
            return None;
        }
        let clauses: Vec<_> = form.items().skip(2).collect();
        let is_fields = |clause: &&Form| clause.head().is_some_and(|head| head == "fields");
        // R7RS has the predicate's name in this place, and R6RS a clause or nothing.
        let (arguments, fields) = match (&clauses[..], clauses.iter().find(is_fields)) {
            ([constructor, predicate, fields @ ..], _) if !predicate.is_list() => {
                let arguments = constructor.items().skip(1).collect();
                (arguments, fields.iter().map(Declaration::r7rs).collect())
            }
            (_, Some(fields)) => {
                let fields = fields.items().skip(1);
                (Vec::new(), fields.filter_map(Declaration::r6rs).collect())
            }
            _ => (Vec::new(), Vec::new()),
        };
        Some(Record {
            form,
            arguments,
            fields,
        })
    }

    fn name(&self) -> Option<String> {
        self.form.items().nth(1)?.innermost_head().symbol()
    }
}

impl Declaration {
    fn r7rs(clause: &Form) -> Declaration {
        Declaration {
            clause: clause.clone(),
            name: clause.items().next().unwrap_or(clause.clone()),
            has_own_procedures: clause.items().count() > 1,
        }
    }

    fn r6rs(clause: Form) -> Option<Declaration> {
        let (name, whole_length) = match clause.head().as_deref() {
            Some("mutable") => (clause.items().nth(1)?, 4),
            Some(_) => (clause.items().nth(1)?, 3),
            None => (clause.clone(), 1),
        };
        Some(Declaration {
            has_own_procedures: clause.items().count() >= whole_length,
            clause,
            name,
        })
    }
}

impl Field {
    pub fn target(&self) -> Target {
        Target {
            form: self.declaration.clause.span(),
            selection: self.declaration.name.span(),
        }
    }

    /// In order of place.
    pub fn references(&self) -> Vec<Reference> {
        let arguments = self.record.arguments.iter();
        let given = arguments.filter(|it| it.symbol().as_ref() == Some(&self.name));
        let reference = |form: &Form, access| Reference {
            span: form.span(),
            access,
        };
        let given = given.map(|argument| reference(argument, Access::Write));
        let declared = reference(&self.declaration.name, Access::Declaration);
        given.chain([declared]).collect()
    }

    pub fn refuse_fixed_name(&self) -> Result<(), String> {
        if self.declaration.has_own_procedures {
            return Ok(());
        }
        let name = &self.name;
        Err(format!(
            "the names of the procedures for the field `{name}` are made from its own"
        ))
    }
}

impl Analysis {
    pub(crate) fn record_field(&self, cursor: &Cursor) -> Option<Field> {
        let name = cursor.form.symbol()?;
        // In a template it is a pattern variable, or whatever the uses make of it.
        if cursor
            .occurrences
            .iter()
            .any(|it| it.place == Place::Template)
        {
            return None;
        }
        let record = cursor
            .form
            .ancestors()
            .skip(1)
            .take(3)
            .find_map(Record::read)?;
        let mut names = record
            .fields
            .iter()
            .map(|it| &it.name)
            .chain(&record.arguments);
        names.find(|it| **it == cursor.form)?;
        let is_it = |field: &&Declaration| field.name.symbol().as_ref() == Some(&name);
        let declaration = record.fields.iter().find(is_it)?.clone();
        Some(Field {
            record,
            declaration,
            name,
        })
    }

    /// For a field of a record type, or of a kind of record that a macro defines.
    pub(crate) fn field_hover(&self, position: Position, style: Style) -> Option<Hover> {
        let cursor = &self.cursor(position)?;
        let code = |text: &str| style.markup.code(text);
        let (summary, target) = match self.record_field(cursor) {
            Some(field) => {
                let held = self.held_in(&field).and_then(choice);
                let held = held.map(|kinds| format!(", holding {}", code(&kinds)));
                let record = code(&field.record.name()?);
                (
                    format!("field of {record}{}", held.unwrap_or_default()),
                    field.target(),
                )
            }
            None => {
                let target = self.field_declaration(cursor)?;
                let file = self.file(target.form.file)?;
                let place = style.place(&file.document, target.selection.start);
                (format!("field, declared at {place}"), target)
            }
        };
        let subject = code(&self.excerpt(cursor.span()));
        let mut paragraphs = vec![format!("{subject}: {summary}")];
        if target.form != target.selection {
            paragraphs.push(code(&self.excerpt(target.form)));
        }
        let documentation = self.file(target.form.file)?.documentation(target.form);
        paragraphs.extend(documentation.map(|text| style.markup.block(&text)));
        Some(Hover {
            span: cursor.span(),
            text: paragraphs.join(style.markup.gap()),
        })
    }

    fn record_type(&self, field: &Field) -> Option<&RecordType> {
        let mut records = self.index().records.iter();
        records.find(|record| record.form == field.record.form.span())
    }

    /// Whether some other code has the type itself, and so may extend it or reach its fields by name.
    fn is_type_used(&self, record: &RecordType) -> bool {
        let binding = &self.index().bindings[record.binding];
        let mut uses = self.index().occurrences.iter();
        binding.exported || uses.any(|it| it.binding == record.binding && !self.declares(it))
    }

    /// All that the field ever holds, if every record of the type is made in sight.
    fn held_in(&self, field: &Field) -> Option<Kinds> {
        let (program, record) = (self.program(), self.record_type(field)?);
        let first = &self.index().bindings[*record.procedures.first()?];
        let constructor = program.procedure_in(crate::cursor::variable_of(first)?)?;
        let is_in_sight = program[constructor].role == Role::Record
            && !self.facts.escapes(constructor)
            && !first.exported
            && !self.is_type_used(record);
        let held = |&call| {
            let mut parts = self.facts.value(call).contents.parts();
            parts.find_map(|(part, kinds)| match part {
                Part::Field { name, .. } if name.as_str() == field.name => Some(kinds),
                _ => None,
            })
        };
        is_in_sight.then(|| self.facts.callers(constructor).iter().map(held).collect())?
    }

    pub(crate) fn rename_field(&self, field: &Field, new: &str) -> Result<Vec<Edit>, String> {
        field.refuse_fixed_name()?;
        let old = &field.name;
        let declared = field.record.fields.iter().map(|other| &other.name);
        let mut names = declared.chain(&field.record.arguments);
        if old != new && names.any(|other| other.symbol().is_some_and(|it| it == new)) {
            return Err(format!("the record already has a field `{new}`"));
        }
        if let Some(place) = self.use_by_name(field) {
            return Err(format!(
                "the field `{old}` may be reached by its name at {place}"
            ));
        }
        let edit = |reference: Reference| Edit {
            span: reference.span,
            replacement: symbol_text(Symbol::new(new)),
        };
        Ok(field.references().into_iter().map(edit).collect())
    }

    /// A form that has both the type and the field's name, as `(record-accessor <point> 'x)` has, or
    /// the definition of a child whose constructor lists the field.
    fn use_by_name(&self, field: &Field) -> Option<String> {
        let record = self.record_type(field)?;
        let uses = self.index().occurrences.iter();
        let uses = uses.filter(|it| it.binding == record.binding && it.place == Place::Code);
        let mut uses = uses.filter(|it| !self.declares(it));
        uses.find_map(|found| {
            let name = self.form(found.span)?;
            let child = name.ancestors().take(3).find_map(Record::read);
            let words = match child {
                Some(child) => child.arguments,
                // `match` takes the fields by their order.
                None if name.parent()?.head()? == "$" => return None,
                None => name.parent()?.descendants().collect(),
            };
            let word = words
                .iter()
                .find(|it| it.symbol().as_ref() == Some(&field.name))?;
            Some(self.place(word.span()))
        })
    }

    /// The fields that belong in a slot and are not there yet.
    pub(super) fn fields_for(&self, slot: &Slot) -> Vec<Completion> {
        let Some(clause) = slot.outer() else {
            return Vec::new();
        };
        let (offered, taken) = match Record::read(clause.around.clone()) {
            Some(record) => {
                let declared = record.fields.into_iter().map(|it| it.name).collect();
                match (clause.index, slot.index) {
                    (2, 1..) if slot.head() != "fields" => (declared, record.arguments),
                    (4.., 0) => (record.arguments, declared),
                    _ => return Vec::new(),
                }
            }
            None if slot.is_head() && clause.index > 0 => {
                let heads = |clauses: Vec<Form>| -> Vec<Form> {
                    clauses.iter().filter_map(|it| it.items().next()).collect()
                };
                let given = clause.around.items().collect();
                (heads(self.declared_fields(&clause.around)), heads(given))
            }
            None => return Vec::new(),
        };
        let own = slot.around.items().nth(slot.index);
        let others = taken.iter().filter(|it| Some(*it) != own.as_ref());
        let taken: Vec<_> = others.filter_map(Form::symbol).collect();
        let item = |form: &Form| {
            let name = form.symbol().filter(|name| !taken.contains(name))?;
            Some(Completion {
                detail: form.headed_list().map(|it| self.excerpt(it.span())),
                ..Completion::new(symbol_text(Symbol::new(&name)), Offer::Field)
            })
        };
        offered.iter().filter_map(item).collect()
    }
}
