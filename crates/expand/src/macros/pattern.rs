//! The patterns of `syntax-rules` and `syntax-case`.

use std::ops::Range;

use ir::{DatumId, VarId};

use crate::expander::{Expander, Parsed, malformed};
use crate::form::{Form, Items, Name, Run, Shape, deeper};
use crate::keyword::Keyword;
use crate::scope::{Denotation, ScopeId};
use crate::{BindingKind, Place};

pub(super) struct Pattern {
    root: Part,
    /// How many variables it has.
    pub slots: usize,
    /// Where its literals have their meaning.
    scope: ScopeId,
}

enum Part {
    Anything,
    Variable(usize),
    Literal(Name),
    Atom(DatumId),
    List(Box<Sequence>),
    Vector(Box<Sequence>),
}

#[derive(Default)]
struct Sequence {
    before: Vec<Part>,
    /// The part before the ellipsis, and the slots of the variables in it.
    repeated: Option<(Part, Range<usize>)>,
    after: Vec<Part>,
    tail: Option<Part>,
}

#[derive(Clone, Copy)]
pub(super) enum Matched {
    One(Form),
    /// Each of these forms.
    Forms(Run),
    /// Each of these entries among the matches.
    Several {
        start: u32,
        count: u32,
    },
}

/// How the patterns and templates of one macro are written.
pub(super) struct Notation {
    pub literals: Vec<Name>,
    /// `None` for `...`.
    pub ellipsis: Option<Name>,
    pub scope: ScopeId,
}

impl Pattern {
    pub fn matches_anything(&self) -> bool {
        matches!(self.root, Part::Anything | Part::Variable(_))
    }
}

impl Notation {
    pub fn plain(scope: ScopeId) -> Notation {
        Notation {
            literals: Vec::new(),
            ellipsis: None,
            scope,
        }
    }
}

struct Compiler<'a> {
    notation: &'a Notation,
    /// The scope in which to bind the variables, and the variable that will hold their matches.
    inner: ScopeId,
    holder: Option<VarId>,
    slots: usize,
}

impl Expander<'_> {
    pub(super) fn notation(
        &mut self,
        ellipsis: Option<Name>,
        literals: Form,
        scope: ScopeId,
    ) -> Parsed<Notation> {
        let forms = self.list_of(literals, "expected a list of literals")?;
        let Some(names) = forms
            .iter()
            .map(|&literal| self.forms.name(literal))
            .collect()
        else {
            return malformed(literals, "a literal must be an identifier");
        };
        forms
            .iter()
            .for_each(|&literal| self.note_in_template(literal, scope));
        Ok(Notation {
            literals: names,
            ellipsis,
            scope,
        })
    }

    pub(super) fn note_in_template(&mut self, identifier: Form, scope: ScopeId) {
        if self.indexed_span(identifier).is_some() {
            self.macros.template_identifiers.push((identifier, scope));
        }
    }

    pub(super) fn is_ellipsis(&mut self, form: Form, notation: &Notation) -> bool {
        self.forms.name(form).is_some_and(|name| {
            let is_marker = match notation.ellipsis {
                Some(ellipsis) => name == ellipsis,
                None => {
                    self.forms.spelling(form) == "..."
                        && self.is_auxiliary(form, notation.scope, Keyword::Ellipsis)
                }
            };
            is_marker && !notation.literals.contains(&name)
        })
    }

    /// Compiles a pattern, and binds its variables in `inner`. The first `ignored` items match anything.
    pub(super) fn pattern(
        &mut self,
        form: Form,
        ignored: usize,
        notation: &Notation,
        inner: ScopeId,
        holder: Option<VarId>,
    ) -> Parsed<Pattern> {
        let mut compiler = Compiler {
            notation,
            inner,
            holder,
            slots: 0,
        };
        let root = match self.forms[form].shape {
            Shape::List(run, tail) if run.len() >= ignored => {
                let mut sequence =
                    self.sequence_part(run.slice(ignored, run.len()), tail, 0, &mut compiler)?;
                sequence
                    .before
                    .splice(0..0, (0..ignored).map(|_| Part::Anything));
                Part::List(sequence)
            }
            _ => self.part(form, 0, &mut compiler)?,
        };
        Ok(Pattern {
            root,
            slots: compiler.slots,
            scope: notation.scope,
        })
    }

    fn part(&mut self, form: Form, depth: u32, compiler: &mut Compiler) -> Parsed<Part> {
        let shape = self.forms[form].shape;
        Ok(match shape {
            Shape::Identifier(name) if compiler.notation.literals.contains(&name) => {
                self.note_in_template(form, compiler.notation.scope);
                Part::Literal(name)
            }
            Shape::Identifier(_) if self.forms.spelling(form) == "_" => Part::Anything,
            Shape::Identifier(_) if self.is_ellipsis(form, compiler.notation) => {
                return malformed(form, "an ellipsis must follow a pattern, once in a list");
            }
            Shape::Identifier(_) => {
                let denotation = Denotation::Pattern {
                    holder: compiler.holder,
                    slot: compiler.slots as u32,
                    depth,
                };
                let (first, level) = (self.index.occurrences.len(), self.context.level);
                let binding = self.bind(
                    form,
                    form,
                    compiler.inner,
                    (BindingKind::PatternVariable, denotation),
                );
                self.scopes.entries[binding].level = Some(level);
                self.index.occurrences[first..]
                    .iter_mut()
                    .for_each(|binder| binder.place = Place::Template);
                compiler.slots += 1;
                Part::Variable(compiler.slots - 1)
            }
            Shape::Atom(atom) => Part::Atom(atom),
            Shape::List(run, tail) => Part::List(self.sequence_part(run, tail, depth, compiler)?),
            Shape::Vector(run) => Part::Vector(self.sequence_part(run, None, depth, compiler)?),
            Shape::Opaque(text) => Part::Literal(text),
            Shape::Label(_) => return malformed(form, "a pattern cannot have a datum label"),
        })
    }

    fn sequence_part(
        &mut self,
        run: Run,
        tail: Option<Form>,
        depth: u32,
        compiler: &mut Compiler,
    ) -> Parsed<Box<Sequence>> {
        let mut sequence = Box::<Sequence>::default();
        self.nested_syntax(run, |this| {
            let mut items = Items::from_slice(&this.forms[run]).into_iter().peekable();
            while let Some(item) = items.next() {
                let first = compiler.slots;
                if sequence.repeated.is_some() {
                    sequence.after.push(this.part(item, depth, compiler)?);
                } else if items
                    .next_if(|&next| this.is_ellipsis(next, compiler.notation))
                    .is_some()
                {
                    sequence.repeated =
                        Some((this.part(item, depth + 1, compiler)?, first..compiler.slots));
                } else {
                    sequence.before.push(this.part(item, depth, compiler)?);
                }
            }
            sequence.tail = tail
                .map(|tail| this.part(tail, depth, compiler))
                .transpose()?;
            Ok(())
        })?;
        Ok(sequence)
    }

    /// Compiles the items of a list in a pattern or template. Compiled ones are dropped by recursion, so
    /// their depth has a limit.
    pub(super) fn nested_syntax(
        &mut self,
        run: Run,
        compile: impl FnOnce(&mut Self) -> Parsed<()>,
    ) -> Parsed<()> {
        const WEIGHT: u32 = 20;
        self.context.depth += WEIGHT;
        let outcome = if self.can_descend() && self.spend(run.len()) {
            deeper(|| compile(self))
        } else {
            Ok(())
        };
        self.context.depth -= WEIGHT;
        outcome
    }

    /// Matches a form from `scope`. The variables' matches are then among the macros', from the index given.
    pub(super) fn match_pattern(
        &mut self,
        pattern: &Pattern,
        form: Form,
        scope: ScopeId,
    ) -> Option<usize> {
        let base = self.macros.matches.len();
        self.macros
            .matches
            .resize(base + pattern.slots, Matched::One(form));
        if self.match_part(&pattern.root, form, (base, pattern.scope, scope)) {
            return Some(base);
        }
        self.macros.matches.truncate(base);
        None
    }

    fn match_part(&mut self, part: &Part, form: Form, attempt: (usize, ScopeId, ScopeId)) -> bool {
        let (base, own_scope, use_scope) = attempt;
        match (part, self.forms[form].shape) {
            (Part::Anything, _) => true,
            (&Part::Variable(slot), _) => {
                self.macros.matches[base + slot] = Matched::One(form);
                true
            }
            (&Part::Literal(literal), Shape::Identifier(name)) => {
                let is_same = self.same_binding((name, use_scope), (literal, own_scope));
                if is_same && self.forms.is_written(form) {
                    self.note_name(form, use_scope);
                }
                is_same
            }
            (&Part::Literal(literal), Shape::Opaque(text)) => literal == text,
            (&Part::Atom(wanted), Shape::Atom(atom)) => {
                self.forms.atoms[wanted] == self.forms.atoms[atom]
            }
            (Part::List(sequence), Shape::List(run, tail)) => {
                self.match_sequence(sequence, form, (run, tail), attempt)
            }
            (Part::Vector(sequence), Shape::Vector(run)) => {
                self.match_sequence(sequence, form, (run, None), attempt)
            }
            (Part::List(sequence), _) => {
                self.match_sequence(sequence, form, (Run::default(), Some(form)), attempt)
            }
            _ => false,
        }
    }

    fn match_sequence(
        &mut self,
        sequence: &Sequence,
        whole: Form,
        (run, tail): (Run, Option<Form>),
        attempt: (usize, ScopeId, ScopeId),
    ) -> bool {
        let Sequence {
            before,
            repeated,
            after,
            ..
        } = sequence;
        let Some(spare) = run.len().checked_sub(before.len() + after.len()) else {
            return false;
        };
        let middle = if repeated.is_some() { spare } else { 0 };
        if sequence.tail.is_none() && (tail.is_some() || spare > middle) {
            return false;
        }
        let each = |this: &mut Self, parts: &[Part], start: usize| {
            parts
                .iter()
                .zip(start..)
                .all(|(part, position)| this.match_part(part, this.forms[run][position], attempt))
        };
        let end = before.len() + middle;
        deeper(|| {
            each(self, before, 0)
                && each(self, after, end)
                && repeated.as_ref().is_none_or(|(part, slots)| {
                    self.match_repeated(part, slots, run.slice(before.len(), end), attempt)
                })
                && sequence.tail.as_ref().is_none_or(|part| {
                    let rest = self.forms.rest(whole, end + after.len());
                    self.match_part(part, rest, attempt)
                })
        })
    }

    fn match_repeated(
        &mut self,
        part: &Part,
        slots: &Range<usize>,
        run: Run,
        attempt: (usize, ScopeId, ScopeId),
    ) -> bool {
        let base = attempt.0;
        if let &Part::Variable(slot) = part {
            self.macros.matches[base + slot] = Matched::Forms(run);
            return true;
        }
        let (count, table) = (run.len(), self.macros.matches.len());
        if !self.spend(count * (slots.len() + 1)) {
            return false;
        }
        let column = |slot: usize| table + (slot - slots.start) * count;
        self.macros
            .matches
            .resize(column(slots.end), Matched::Forms(run));
        for position in 0..count {
            if !self.match_part(part, self.forms[run][position], attempt) {
                return false;
            }
            for slot in slots.clone() {
                self.macros.matches[column(slot) + position] = self.macros.matches[base + slot];
            }
        }
        for slot in slots.clone() {
            self.macros.matches[base + slot] = Matched::Several {
                start: column(slot) as u32,
                count: count as u32,
            };
        }
        true
    }
}
