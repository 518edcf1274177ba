//! Names in text to which expansion gives no binding, but which a rename must not forget: the data
//! from which a procedural macro builds code, and the clauses of `cond-expand` for other systems.

use expand::BindingKind;
use ir::{FileId, Span};
use rustc_hash::FxHashSet;

use super::Renaming;
use crate::Analysis;
use crate::form::Form;

impl Analysis {
    /// The places in other systems' clauses that have the old name. It is safe to change them all,
    /// whatever binds them there, as long as the new name is not among them.
    pub(super) fn unexpanded_occurrences(
        &self,
        renaming: &Renaming,
        new: &str,
    ) -> Result<Vec<Span>, String> {
        let extent = self.extent(renaming.binding);
        let unprefixed = renaming
            .occurrences
            .iter()
            .filter(|(_, prefix)| prefix.is_empty());
        let files: FxHashSet<_> = unprefixed
            .map(|(occurrence, _)| occurrence.span.file)
            .collect();
        let is_in_reach = |span: Span| match extent {
            Some(extent) => extent.contains(span),
            None => files.contains(&span.file),
        };
        // In Guix's `#$name:output` the name is only a part of a token.
        for file in files.iter().filter_map(|&file| self.file(file)) {
            let mut mentions = self.mentions(&renaming.old, file.root().span());
            let is_part = |it: &Form| it.symbol().is_some_and(|word| word != renaming.old);
            if let Some(part) = mentions.find(|it| is_part(it) && is_in_reach(it.span())) {
                let (text, place) = (part.token_text(), self.place(part.span()));
                return Err(format!("`{text}` at {place} has the name in it"));
            }
        }
        // Of the hundreds of files that may be imported, only those with such a macro can matter.
        let index = self.index();
        let used = index
            .macro_uses
            .iter()
            .filter(|found| is_in_reach(found.span));
        let macros = used.filter_map(|found| index.bindings[found.binding].form);
        let mut searched = files.clone();
        searched.extend(macros.chain(extent).map(|span| span.file));
        let (olds, news) = (
            self.unbound_spellings(&renaming.old, &searched),
            self.unbound_spellings(new, &searched),
        );
        // Code that is built from the old name would lose its binding, and code that is built from
        // the new one could be captured.
        for name in olds.iter().chain(&news) {
            if let Some(maker) = self.macro_quoting(name, is_in_reach) {
                return Err(format!(
                    "the macro `{maker}` may build code from the `{}` at {}",
                    name.token_text(),
                    self.place(name.span())
                ));
            }
        }
        let is_for_others =
            |name: &&Form| is_in_reach(name.span()) && self.is_for_other_system(name);
        let is_import = |name: &&Form| {
            name.ancestors()
                .any(|form| form.head().as_deref() == Some("import"))
        };
        let olds: Vec<&Form> = olds.iter().filter(is_for_others).collect();
        if olds.is_empty() {
            return Ok(Vec::new());
        }
        // Nothing is known of the scopes in such a clause, so any use of the new name may clash. An
        // imported name must keep the spelling that its library gives it.
        let rival = news.iter().find(is_for_others);
        match rival.or(olds.iter().copied().find(is_import)) {
            Some(name) => Err(format!(
                "another system's code has its own `{}` at {}",
                name.token_text(),
                self.place(name.span())
            )),
            None => Ok(olds
                .into_iter()
                .filter(|name| !is_quoted(name))
                .map(Form::span)
                .collect()),
        }
    }

    /// The symbols with this spelling that are no occurrence of any binding.
    fn unbound_spellings(&self, name: &str, files: &FxHashSet<FileId>) -> Vec<Form> {
        let spans = self
            .index()
            .occurrences
            .iter()
            .map(|occurrence| occurrence.span);
        let bound: FxHashSet<Span> = spans
            .filter(|span| (span.end - span.start) as usize == name.len())
            .collect();
        let continues_name = |character: char| character.is_alphanumeric() || character == '-';
        let mut found = Vec::new();
        for file in self.files.iter().filter(|file| files.contains(&file.id)) {
            for (start, _) in file.text.match_indices(name) {
                let span = Span {
                    file: file.id,
                    start: start as u32,
                    end: (start + name.len()) as u32,
                };
                let is_part = file.text[..start].ends_with(continues_name)
                    || file.text[span.end as usize..].starts_with(continues_name);
                if !is_part && !bound.contains(&span) {
                    found.extend(
                        file.covering(span)
                            .filter(|token| token.span() == span && token.kind().is_symbol()),
                    );
                }
            }
        }
        found
    }

    /// The name of the procedural macro whose definition has the symbol, if that is defined or used
    /// in reach.
    fn macro_quoting(&self, symbol: &Form, is_in_reach: impl Fn(Span) -> bool) -> Option<&str> {
        let index = self.index();
        let is_rules = |form: Form| {
            form.head()
                .is_some_and(|head| head.ends_with("syntax-rules") || head == "define-syntax-rule")
        };
        // `syntax-rules` cannot turn a symbol that it quotes into a name.
        if symbol.ancestors().any(is_rules)
            || !symbol.ancestors().any(|form| form.is_macro_definition())
        {
            return None;
        }
        let mut macros = index
            .bindings
            .iter()
            .filter(|(_, binding)| binding.kind == BindingKind::Macro);
        let (id, binding) = macros.find(|(_, binding)| {
            binding
                .form
                .is_some_and(|form| form.contains(symbol.span()))
        })?;
        let is_used = index
            .macro_uses
            .iter()
            .any(|found| found.binding == id && is_in_reach(found.span));
        (is_used || is_in_reach(binding.form?)).then(|| binding.name.as_str())
    }

    /// Whether it is in the body of a `cond-expand` clause in which nothing was expanded.
    fn is_for_other_system(&self, symbol: &Form) -> bool {
        let is_clause = |form: &Form| {
            form.parent()
                .is_some_and(|around| around.head().as_deref() == Some("cond-expand"))
        };
        symbol.ancestors().find(is_clause).is_some_and(|clause| {
            let body = Span {
                start: clause
                    .items()
                    .next()
                    .map_or(0, |feature| feature.span().end),
                ..clause.span()
            };
            // The clause that was chosen has occurrences, and they are renamed by binding.
            body.contains(symbol.span())
                && !self
                    .index()
                    .occurrences
                    .iter()
                    .any(|occurrence| body.contains(occurrence.span))
        })
    }
}

/// Whether the nearest quotation mark around the symbol makes it data.
fn is_quoted(symbol: &Form) -> bool {
    let mark = |form: Form| {
        let prefix = form
            .children()
            .next()
            .and_then(|first| syntax::decode::abbreviation(first.token_text()));
        prefix
            .map(str::to_owned)
            .or(form.head())
            .filter(|keyword| keyword.contains("quote"))
    };
    symbol
        .ancestors()
        .find_map(mark)
        .is_some_and(|keyword| !keyword.starts_with("unquote"))
}
