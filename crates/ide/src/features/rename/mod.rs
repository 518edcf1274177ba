//! Renaming, or the reason why it would change the program.

mod capture;
mod unexpanded;

use expand::{Binding, BindingKind, Occurrence, Place};
use ir::{Cause, Expr, Span, Symbol};
use rustc_hash::FxHashSet;
use syntax::SyntaxKind;

use crate::cursor::{Cursor, Identity, sorted, variable_of};
use crate::form::Form;
use crate::wording::{one_line, symbol_text};
use crate::{Analysis, Position};

const NO_NAME: &str = "there is no name here to rename";

/// The characters of a bad name that are quoted in the refusal.
const QUOTED_LENGTH: usize = 60;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Edit {
    pub span: Span,
    pub replacement: String,
}

/// The occurrences that must change together.
struct Renaming<'a> {
    identity: Identity,
    binding: &'a Binding,
    /// The binding's name, or the alias that an import gives it.
    old: String,
    /// Each with the prefix that an import puts before the name there.
    occurrences: Vec<(Occurrence, String)>,
}

impl Analysis {
    /// The name at the cursor, without the prefix of an import; or why it cannot be renamed.
    pub fn prepare_rename(&self, position: Position) -> Result<Span, String> {
        let cursor = self.cursor(position).ok_or(NO_NAME)?;
        if let Some(field) = self.record_field(&cursor) {
            return field.refuse_fixed_name().map(|()| cursor.span());
        }
        let renaming = self.renaming(&cursor)?;
        let span = cursor.span();
        // A name with bars or escapes is longer than what it spells, so it is taken whole.
        let is_plain = self.text(span).ends_with(&renaming.old);
        Ok(if is_plain {
            Span {
                start: span.end - renaming.old.len() as u32,
                ..span
            }
        } else {
            span
        })
    }

    /// Sorted edits in every file of the program, or the reason for refusing.
    pub fn rename(&self, position: Position, new_name: &str) -> Result<Vec<Edit>, String> {
        let cursor = self.cursor(position).ok_or(NO_NAME)?;
        let new = syntax::identifier(new_name).ok_or_else(|| {
            format!(
                "`{}` is not an identifier",
                one_line(new_name, QUOTED_LENGTH)
            )
        })?;
        if let Some(field) = self.record_field(&cursor) {
            return self.rename_field(&field, &new);
        }
        let renaming = self.renaming(&cursor)?;
        if new == renaming.old {
            return Ok(Vec::new());
        }
        self.refuse_capture(&renaming, &new)?;
        let elsewhere = self
            .unexpanded_occurrences(&renaming, &new)?
            .into_iter()
            .map(|span| (span, ""));
        let known = renaming
            .occurrences
            .iter()
            .map(|(occurrence, prefix)| (occurrence.span, prefix.as_str()));
        let edits = known.chain(elsewhere).map(|(span, prefix)| Edit {
            span,
            // The prefix and the name are quoted as one, since they are one identifier.
            replacement: symbol_text(Symbol::new(&format!("{prefix}{new}"))),
        });
        Ok(sorted(edits))
    }

    fn renaming<'a>(&'a self, cursor: &Cursor<'a>) -> Result<Renaming<'a>, String> {
        let (here, binding) = cursor
            .occurrences
            .first()
            .zip(cursor.bindings().next())
            .ok_or(NO_NAME)?;
        let binder = binding.binder.and_then(|binder| self.form(binder));
        if binder.is_some_and(|it| self.macro_field(&self.cursor_on(it)).is_some()) {
            let name = binding.name;
            return Err(format!(
                "`{name}` is a field, which a macro knows by that name"
            ));
        }
        let identity = self.identity(here.binding);
        let spelling = self.spelling(here.span);
        let mut occurrences: Vec<Occurrence> = self.occurrences_of(&[identity]).copied().collect();
        // An alias and the name that it stands for share a binding, but change apart.
        let old = if here.renamed {
            occurrences.retain(|other| {
                other.renamed
                    && other.span.file == here.span.file
                    && self.spelling(other.span) == spelling
            });
            self.refuse_foreign_alias(&spelling, &occurrences)?;
            spelling
        } else {
            occurrences.retain(|other| !other.renamed);
            self.refuse_fixed_name(identity, binding, &occurrences)?;
            binding.name.to_string()
        };
        self.refuse_unsure(identity, &old, &occurrences)?;
        // Text that does not end in the name cannot be edited to give the new one.
        let with_prefix =
            |occurrence: Occurrence| match self.spelling(occurrence.span).strip_suffix(&old) {
                Some(prefix) => Ok((occurrence, prefix.to_owned())),
                None => Err(format!(
                    "a macro makes the name `{old}` at {}",
                    self.place(occurrence.span)
                )),
            };
        let occurrences = occurrences
            .into_iter()
            .map(with_prefix)
            .collect::<Result<_, _>>()?;
        Ok(Renaming {
            identity,
            binding,
            old,
            occurrences,
        })
    }

    fn spelling(&self, span: Span) -> String {
        self.form(span)
            .and_then(|form| form.symbol())
            .unwrap_or_default()
    }

    /// An alias can be renamed in the file whose import makes it, as long as it stays in that file.
    fn refuse_foreign_alias(&self, alias: &str, occurrences: &[Occurrence]) -> Result<(), String> {
        let makes_alias = |occurrence: &Occurrence| {
            let pair = self
                .form(occurrence.span)
                .and_then(|name| name.parent())
                .filter(|pair| pair.head().as_deref() != Some("only"));
            let is_last = pair.is_some_and(|pair| {
                pair.items()
                    .last()
                    .is_some_and(|last| last.span() == occurrence.span)
            });
            occurrence.place == Place::Import && is_last
        };
        if occurrences.iter().any(makes_alias)
            && occurrences
                .iter()
                .all(|occurrence| occurrence.place != Place::Export)
        {
            return Ok(());
        }
        Err(format!(
            "`{alias}` is an alias that a library exports; only the name that it stands for can \
             be renamed"
        ))
    }

    fn refuse_fixed_name(
        &self,
        identity: Identity,
        binding: &Binding,
        occurrences: &[Occurrence],
    ) -> Result<(), String> {
        let name = binding.name;
        match identity {
            Identity::Standard(_) => Err(format!("`{name}` is a standard binding")),
            Identity::Unknown(_) => Err(format!("no definition of `{name}` was found")),
            Identity::Written { binder, .. } if self.spelling(binder) == name.as_str() => {
                let mut bindings = self.index().bindings.iter().map(|(_, other)| other);
                match bindings.find(|other| self.is_made_from(other, name, occurrences)) {
                    Some(derived) => {
                        Err(format!("the name `{}` is made from `{name}`", derived.name))
                    }
                    None if self
                        .form(binder)
                        .is_some_and(|binder| is_keyword_parameter(&binder)) =>
                    {
                        Err(format!("callers pass `{name}` by its keyword"))
                    }
                    None => Ok(()),
                }
            }
            _ => Err(format!("a macro makes the name `{name}`")),
        }
    }

    /// Whether a macro built the binding's name out of one of the occurrences, as `make-point` from
    /// `point`.
    fn is_made_from(&self, binding: &Binding, name: Symbol, occurrences: &[Occurrence]) -> bool {
        if binding.name == name || !binding.name.as_str().contains(name.as_str()) {
            return false;
        }
        let definition =
            variable_of(binding).and_then(|variable| self.program()[variable].definition);
        let source = binding
            .binder
            .or(definition.map(|value| self.span_of(value)));
        source.is_some_and(|source| {
            occurrences
                .iter()
                .any(|occurrence| source.contains(occurrence.span))
        })
    }

    fn refuse_unsure(
        &self,
        identity: Identity,
        name: &str,
        occurrences: &[Occurrence],
    ) -> Result<(), String> {
        let spans: FxHashSet<Span> = occurrences
            .iter()
            .map(|occurrence| occurrence.span)
            .collect();
        let mut all = self.index().occurrences.iter();
        // An edit changes every copy that macros make of the text, whatever each one means.
        if let Some(other) = all
            .find(|other| spans.contains(&other.span) && self.identity(other.binding) != identity)
        {
            return Err(format!(
                "a macro gives the `{name}` at {} more than one meaning",
                self.place(other.span)
            ));
        }
        // In a use that was not expanded, the name may be bound anew or be mere data.
        let mut guesses = occurrences
            .iter()
            .filter(|occurrence| occurrence.place == Place::Guess);
        match guesses.find_map(|guess| Some((guess.span, self.unknown_macro_around(guess.span)?))) {
            Some((span, head)) => Err(format!(
                "what `{head}` does with the `{name}` at {} is not known",
                self.place(span)
            )),
            None => Ok(()),
        }
    }

    /// The head of a form around the span that was not expanded, and that does not read as a call.
    fn unknown_macro_around(&self, span: Span) -> Option<Symbol> {
        let program = self.program();
        program.exprs.iter().find_map(|(expr, shape)| {
            let Expr::Unknown(unknown) = *shape else {
                return None;
            };
            let Cause::Form(name) = program[unknown].cause else {
                return None;
            };
            let whole = Some(self.span_of(expr)).filter(|whole| whole.contains(span))?;
            let head = self.cursor_on(self.form(whole)?.items().next()?);
            let is_macro = head
                .bindings()
                .any(|binding| binding.kind != BindingKind::Unknown);
            let may_bind = is_macro || syntax::is_definition_head(name.as_str());
            (head.span() != span && may_bind).then_some(name)
        })
    }
}

fn is_keyword_parameter(binder: &Form) -> bool {
    let is_divider = |form: &Form| {
        matches!(
            form.kind(),
            SyntaxKind::Keyword | SyntaxKind::Marker | SyntaxKind::Dot
        )
    };
    [Some(binder.clone()), binder.headed_list()]
        .into_iter()
        .flatten()
        .any(|parameter| {
            parameter
                .earlier_siblings()
                .find(is_divider)
                .is_some_and(|divider| matches!(divider.token_text(), "#:key" | "#!key"))
        })
}
