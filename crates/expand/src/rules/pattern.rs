//! The patterns of `syntax-rules` and `syntax-case`.

use std::ops::Range;

use ir::{DatumId, VarId};

use super::host::{Engine, Host};
use crate::form::{Form, Items, Matched, Name, Parsed, Run, Shape, deeper, malformed};
use crate::ids::ScopeId;
use crate::scope::Denotation;

pub(crate) struct Pattern {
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

/// How the patterns and templates of one macro are written.
pub(crate) struct Notation {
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

/// One try at matching a pattern.
#[derive(Clone, Copy)]
struct Attempt {
    /// Where the matches of its variables start.
    base: usize,
    own_scope: ScopeId,
    use_scope: ScopeId,
}

struct Compiler<'a> {
    notation: &'a Notation,
    /// The scope in which to bind the variables, and the variable that will hold their matches.
    inner: ScopeId,
    holder: Option<VarId>,
    slots: usize,
}

impl<H: Host> Engine<'_, H> {
    pub(crate) fn notation(
        &mut self,
        ellipsis: Option<Name>,
        literals: Form,
        scope: ScopeId,
    ) -> Parsed<Notation> {
        let mut forms = self
            .host
            .forms()
            .list_of(literals, "expected a list of literals")?;
        // CHICKEN lets keywords be listed. Like any constant, they match only themselves anyway.
        forms.retain(|literal| self.host.forms().keyword(*literal).is_none());
        let Some(names) = forms
            .iter()
            .map(|&literal| self.host.forms().name(literal))
            .collect()
        else {
            return malformed(literals, "a literal must be an identifier");
        };
        forms
            .iter()
            .for_each(|&literal| self.host.note_in_template(literal, scope));
        Ok(Notation {
            literals: names,
            ellipsis,
            scope,
        })
    }

    pub(crate) fn is_ellipsis(&mut self, form: Form, notation: &Notation) -> bool {
        self.host.forms().name(form).is_some_and(|name| {
            let is_marker = match notation.ellipsis {
                Some(ellipsis) => name == ellipsis,
                None => self.host.is_ellipsis(form, notation.scope),
            };
            // R7RS: an ellipsis that is listed among the literals is matched as a literal.
            is_marker && !notation.literals.contains(&name)
        })
    }

    /// Compiles a pattern, and binds its variables in `inner`. The first `ignored` items match
    /// anything.
    pub(crate) fn pattern(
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
        let root = match self.host.forms()[form].shape {
            // In `(name a b)`, the pattern of a rule, `name` is neither a variable nor a literal.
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
        let shape = self.host.forms()[form].shape;
        Ok(match shape {
            // Literals come first, since `_` and `...` may be among them.
            Shape::Identifier(name) if compiler.notation.literals.contains(&name) => {
                self.host.note_in_template(form, compiler.notation.scope);
                Part::Literal(name)
            }
            Shape::Identifier(_) if self.host.forms().spelling(form) == "_" => Part::Anything,
            Shape::Identifier(_) if self.is_ellipsis(form, compiler.notation) => {
                return malformed(form, "an ellipsis must follow a pattern, once in a list");
            }
            Shape::Identifier(_) => {
                let denotation = Denotation::Pattern {
                    holder: compiler.holder,
                    slot: compiler.slots as u32,
                    depth,
                };
                self.host
                    .bind_pattern_variable(form, compiler.inner, denotation);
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
            let mut items = Items::from_slice(&this.host.forms()[run])
                .into_iter()
                .peekable();
            while let Some(item) = items.next() {
                // Slots are given out in order, so the variables of one item have a range of them.
                let first = compiler.slots;
                // `(before ... repeated <ellipsis> after ... . tail)`. No second ellipsis is looked
                // for, so `part` rejects one.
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

    /// Compiles the items of a list in a pattern or template. Compiled ones are dropped by
    /// recursion, so their depth has a limit.
    pub(crate) fn nested_syntax(
        &mut self,
        run: Run,
        compile: impl FnOnce(&mut Self) -> Parsed<()>,
    ) -> Parsed<()> {
        let outcome = if self.host.enter_list(run.len()) {
            deeper(|| compile(self))
        } else {
            Ok(())
        };
        self.host.leave_list();
        outcome
    }

    /// Matches a form from `scope`. The variables' matches are then among the forms' matches, from
    /// the index given.
    pub(crate) fn match_pattern(
        &mut self,
        pattern: &Pattern,
        form: Form,
        scope: ScopeId,
    ) -> Option<usize> {
        // The slots are filled with a placeholder, which a match that succeeds overwrites.
        let base = self.host.forms().matches.len();
        self.host
            .forms_mut()
            .matches
            .resize(base + pattern.slots, Matched::One(form));
        let attempt = Attempt {
            base,
            own_scope: pattern.scope,
            use_scope: scope,
        };
        if self.match_part(&pattern.root, form, attempt) {
            return Some(base);
        }
        self.host.forms_mut().matches.truncate(base);
        None
    }

    fn match_part(&mut self, part: &Part, form: Form, attempt: Attempt) -> bool {
        let Attempt {
            base,
            own_scope,
            use_scope,
        } = attempt;
        match (part, self.host.forms()[form].shape) {
            (Part::Anything, _) => true,
            (&Part::Variable(slot), _) => {
                self.host.forms_mut().matches[base + slot] = Matched::One(form);
                true
            }
            (&Part::Literal(literal), Shape::Identifier(name)) => {
                // Literals match by binding: where the user has bound `else` as a variable, it is
                // no `else`.
                let is_same = self
                    .host
                    .same_binding((name, use_scope), (literal, own_scope));
                if is_same && self.host.forms().is_written(form) {
                    self.host.note_literal(form, use_scope);
                }
                is_same
            }
            (&Part::Literal(literal), Shape::Opaque(text)) => literal == text,
            (&Part::Atom(wanted), Shape::Atom(atom)) => {
                self.host.forms().atoms[wanted] == self.host.forms().atoms[atom]
            }
            (Part::List(sequence), Shape::List(run, tail)) => {
                self.match_sequence(sequence, form, (run, tail), attempt)
            }
            (Part::Vector(sequence), Shape::Vector(run)) => {
                self.match_sequence(sequence, form, (run, None), attempt)
            }
            // What is no list is a tail after no items, so `(a ... . b)` matches `5`.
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
        attempt: Attempt,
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
        // With one ellipsis at most, the length alone says what it takes, and nothing backtracks.
        // Without one, the spare items are for the tail.
        let middle = if repeated.is_some() { spare } else { 0 };
        if sequence.tail.is_none() && (tail.is_some() || spare > middle) {
            return false;
        }
        let each = |this: &mut Self, parts: &[Part], start: usize| {
            parts.iter().zip(start..).all(|(part, position)| {
                this.match_part(part, this.host.forms()[run][position], attempt)
            })
        };
        let end = before.len() + middle;
        deeper(|| {
            each(self, before, 0)
                && each(self, after, end)
                && repeated.as_ref().is_none_or(|(part, slots)| {
                    self.match_repeated(part, slots, run.slice(before.len(), end), attempt)
                })
                && sequence.tail.as_ref().is_none_or(|part| {
                    let rest = self.host.forms_mut().rest(whole, end + after.len());
                    self.match_part(part, rest, attempt)
                })
        })
    }

    fn match_repeated(
        &mut self,
        part: &Part,
        slots: &Range<usize>,
        run: Run,
        attempt: Attempt,
    ) -> bool {
        let base = attempt.base;
        // The commonest case, `x ...`, stands for the items where they are, at no cost for each.
        if let &Part::Variable(slot) = part {
            self.host.forms_mut().matches[base + slot] = Matched::Forms(run);
            return true;
        }
        let (count, table) = (run.len(), self.host.forms().matches.len());
        if !self.host.spend(count * (slots.len() + 1)) {
            return false;
        }
        // Each variable gets a column, with an entry for each item. An item is matched into the
        // variables' own slots, and copied from there.
        let column = |slot: usize| table + (slot - slots.start) * count;
        self.host
            .forms_mut()
            .matches
            .resize(column(slots.end), Matched::Forms(run));
        for position in 0..count {
            if !self.match_part(part, self.host.forms()[run][position], attempt) {
                return false;
            }
            for slot in slots.clone() {
                self.host.forms_mut().matches[column(slot) + position] =
                    self.host.forms().matches[base + slot];
            }
        }
        for slot in slots.clone() {
            self.host.forms_mut().matches[base + slot] = Matched::Several {
                start: column(slot) as u32,
                count: count as u32,
            };
        }
        true
    }
}
