//! What completion takes from other files: libraries, their exports, and paths.

use std::sync::Arc;

use expand::{Dialect, Inclusion, LibraryName, Visible, Ways};
use ir::{Span, Symbol};
use rustc_hash::FxHashMap;

use super::{Failure, Outcome, View};
use crate::cursor::is_undefined;
use crate::features::{Site, Typing};
use crate::imports::{Extent, MODIFIERS, Notation, Wanted, part_text};
use crate::wording::symbol_text;
use crate::workspace::{Document, Finder, Origin, built_in_libraries};
use crate::{Action, ActionKind, Analysis, Completion, Completions, Offer, SymbolKind};

/// With fewer characters than this, too many names of other libraries would match.
const MIN_TYPED: usize = 2;

/// The libraries that are offered for one name.
const MAX_EXPORTERS: usize = 5;

/// The names that are offered with an import.
const MAX_IMPORTABLE: usize = 30;

impl View<'_> {
    pub fn completions(&self, offset: u32) -> Result<Option<Completions>, Failure> {
        let outcome = self.outcome_at(offset)?;
        let analysis = outcome.analysis()?;
        let Some(typing) = analysis.typing(outcome.position(offset)) else {
            return Ok(None);
        };
        let offers = Offers {
            analysis,
            finder: self.live_job()?.finder(),
            from: &outcome.document,
            typing: &typing,
        };
        let items = match &typing.site {
            Site::Library(notation) => offers.libraries(*notation),
            Site::LibraryPart(notation) => offers.library_parts(*notation),
            Site::Export(library, notation) => offers.exports(library, *notation),
            Site::Path(how) => offers.paths(*how),
            Site::Expression => {
                let completions = analysis.completions_for(&typing);
                return Ok(completions.map(|it| offers.with_importable(it)));
            }
            _ => return Ok(analysis.completions_for(&typing)),
        };
        Ok(Some(typing.offer(items)))
    }

    /// One action for each library that has the name at the offset, if nothing binds that.
    pub(super) fn imports_of_name(
        &self,
        outcome: &Outcome,
        offset: u32,
    ) -> Result<Vec<Action>, Failure> {
        let analysis = outcome.analysis()?;
        let name = analysis.cursor(outcome.position(offset)).filter(|cursor| {
            cursor.bindings().next().is_some() && cursor.bindings().all(is_undefined)
        });
        let end = name.map(|it| outcome.position(it.span().end));
        let Some(typing) = end.and_then(|it| analysis.typing(it)) else {
            return Ok(Vec::new());
        };
        let offers = Offers {
            analysis,
            finder: self.live_job()?.finder(),
            from: &outcome.document,
            typing: &typing,
        };
        Ok(offers.imports_of_typed())
    }
}

struct Offers<'a> {
    analysis: &'a Analysis,
    finder: Finder<'a>,
    from: &'a Arc<Document>,
    typing: &'a Typing,
}

impl Offers<'_> {
    fn dialect(&self) -> Dialect {
        self.analysis.expansion.dialect
    }

    /// The parts after `start` of each library that has them.
    fn endings(&self, start: &[Symbol], notation: Notation) -> Vec<Vec<String>> {
        let dialect = notation.dialect(self.dialect());
        let names = self.finder.libraries_after(start, self.from, dialect);
        let ending = |name: &LibraryName| {
            Vec::from_iter(name.0[start.len()..].iter().map(|&it| part_text(it)))
        };
        names.iter().map(ending).collect()
    }

    fn libraries(&self, notation: Notation) -> Vec<Completion> {
        let is_dotted = notation == Notation::Use || self.typing.typed.contains('.');
        let spelled = |parts: Vec<String>| match &parts[..] {
            _ if !is_dotted => Some(format!("({})", parts.join(" "))),
            [srfi, number] if srfi == "srfi" && number.parse::<u32>().is_ok() => {
                Some(format!("srfi-{number}"))
            }
            [srfi, ..] if srfi == "srfi" => None,
            _ => Some(parts.join(".")),
        };
        let names = self.endings(&[], notation).into_iter();
        names.filter_map(spelled).map(library).collect()
    }

    fn library_parts(&self, notation: Notation) -> Vec<Completion> {
        let slot = &self.typing.slot;
        let before = slot.around.items().take(slot.index);
        let start: Vec<_> = before.filter_map(|item| item.name_part()).collect();
        let mut endings = self.endings(&start, notation);
        // The later parts are written already, so only this one is offered.
        if slot
            .around
            .items()
            .any(|it| it.span().start > self.typing.span.end)
        {
            endings.iter_mut().for_each(|parts| parts.truncate(1));
            endings.sort();
            endings.dedup();
        }
        let mut items: Vec<_> = endings.iter().map(|it| library(it.join(" "))).collect();
        if slot.index == 0 && notation == Notation::Import {
            let modifier =
                |name: &str| Completion::new(name.to_owned(), Offer::Name(SymbolKind::Keyword));
            items.extend(MODIFIERS.map(modifier));
        }
        items
    }

    fn exports(&self, library: &LibraryName, notation: Notation) -> Vec<Completion> {
        let dialect = notation.dialect(self.dialect());
        let Some(origin) = self.finder.origin(library, self.from, dialect) else {
            return Vec::new();
        };
        let others = self
            .typing
            .slot
            .around
            .items()
            .skip(usize::from(notation == Notation::Import));
        let others = others.filter(|it| it.span() != self.typing.span);
        let taken: Vec<_> = others.filter_map(|it| it.symbol()).collect();
        let mut names = origin.exports(library);
        names.retain(|name| !taken.iter().any(|it| it == name.as_str()));
        names.into_iter().map(|it| exported(it, &origin)).collect()
    }

    fn paths(&self, how: Inclusion) -> Vec<Completion> {
        let span = self.typing.span;
        let before = self.analysis.text(Span {
            start: 0,
            end: span.start,
            ..span
        });
        let folder = before.rsplit('"').next().unwrap_or_default();
        let entries = self
            .finder
            .paths_after((folder, &self.typing.typed), how, self.from);
        let items = entries.into_iter().map(|entry| {
            let name = entry.name.replace('\\', "\\\\").replace('"', "\\\"");
            if entry.is_folder {
                Completion::new(format!("{name}/"), Offer::Folder)
            } else {
                Completion::new(name, Offer::File)
            }
        });
        items.collect()
    }

    /// Adds the names that an import would bring into scope, each with that import.
    fn with_importable(&self, mut completions: Completions) -> Completions {
        let (analysis, cursor) = (self.analysis, self.typing.cursor());
        let file = analysis.file(cursor.file);
        let Some(imports) =
            file.and_then(|it| it.imports_for(self.typing.span.start, self.dialect()))
        else {
            return completions;
        };
        if self.typing.typed.chars().count() < MIN_TYPED {
            completions.incomplete = true;
            return completions;
        }
        let in_scope: FxHashMap<_, _> = analysis.names_in_scope(cursor).into_iter().collect();
        let mut found = self.importable();
        found.retain(|(name, ..)| !in_scope.contains_key(name));
        self.finder.rank_exporters(&mut found);
        completions.incomplete |= found.len() > MAX_IMPORTABLE;
        for (name, library, origin) in found.into_iter().take(MAX_IMPORTABLE) {
            let wanted = Wanted {
                library: &library,
                name,
                extent: self.extent(&library, &origin, &in_scope),
            };
            let import = imports.edit(&wanted);
            completions.items.extend(import.map(|import| Completion {
                detail: Some(format!("imports {library}")),
                import: Some(import),
                ..exported(name, &origin)
            }));
        }
        completions
    }

    fn imports_of_typed(&self) -> Vec<Action> {
        let (analysis, cursor) = (self.analysis, self.typing.cursor());
        let file = analysis.file(cursor.file);
        let start = self.typing.span.start;
        let Some(imports) = file.and_then(|it| it.imports_for(start, self.dialect())) else {
            return Vec::new();
        };
        let mut found = self.importable();
        found.retain(|(name, ..)| name.as_str() == self.typing.typed);
        self.finder.rank_exporters(&mut found);
        let in_scope: FxHashMap<_, _> = analysis.names_in_scope(cursor).into_iter().collect();
        let action = |(name, library, origin): &(Symbol, LibraryName, Origin)| {
            let wanted = Wanted {
                library,
                name: *name,
                extent: self.extent(library, origin, &in_scope),
            };
            Some(Action {
                title: format!("Import {library}"),
                kind: ActionKind::Fix,
                edits: vec![imports.edit(&wanted)?],
            })
        };
        found
            .iter()
            .take(MAX_EXPORTERS)
            .filter_map(action)
            .collect()
    }

    /// The exports that start with what was typed, each with its library.
    fn importable(&self) -> Vec<(Symbol, LibraryName, Origin)> {
        let typed = self.typing.typed.as_str();
        let own = &self.from.outline().links.libraries;
        let mut found = Vec::new();
        for document in self.finder.workspace.documents() {
            // To import an importer would make a cycle, which only some systems allow.
            let imports = &document.outline().links.imports;
            let is_cycle = imports.iter().any(|it| own.contains(it));
            if document.path == self.from.path
                || (is_cycle && !self.dialect().has(Ways::LAZY_MODULES))
            {
                continue;
            }
            for exports in document.exports() {
                let names = exports
                    .names
                    .iter()
                    .filter(|it| it.as_str().starts_with(typed));
                let origin = || Origin::File(document.clone());
                found.extend(names.map(|&name| (name, exports.library.clone(), origin())));
            }
        }
        let mut offered = Vec::new();
        for (library, built_in) in built_in_libraries(self.dialect()) {
            if !self.is_usual(&library) {
                continue;
            }
            for (name, _) in built_in.exports() {
                // Several libraries pass on one standard name, and the first is its usual home.
                if name.starts_with(typed) && !name.starts_with('%') && !offered.contains(&name) {
                    offered.push(name);
                    found.push((
                        Symbol::new(name),
                        library.clone(),
                        Origin::BuiltIn(built_in),
                    ));
                }
            }
        }
        found
    }

    /// Whether a built-in library is one that the file's system or standard has as its own.
    fn is_usual(&self, library: &LibraryName) -> bool {
        let (profile, spelled) = (self.dialect().profile(), library.to_string());
        match library.0[0].as_str() {
            "scheme" | "rnrs" => profile
                .standard_libraries
                .iter()
                .any(|it| spelled.starts_with(it)),
            // Most are missing from most systems.
            "srfi" => profile.uses_modules() || spelled == "(srfi 1)",
            _ => true,
        }
    }

    /// All of a library is imported only where that changes the meaning of no name.
    fn extent(
        &self,
        library: &LibraryName,
        origin: &Origin,
        in_scope: &FxHashMap<Symbol, Visible>,
    ) -> Extent {
        let clashes = |name: &Symbol| match (in_scope.get(name), origin) {
            (Some(&Visible::Standard(row)), Origin::BuiltIn(it)) => {
                it.find(name.as_str()) != Some(row)
            }
            (meaning, _) => meaning.is_some(),
        };
        let is_imported = self.from.outline().links.imports.contains(library);
        if is_imported || origin.exports(library).iter().any(clashes) {
            Extent::OnlyTheName
        } else {
            Extent::Whole
        }
    }
}

fn library(name: String) -> Completion {
    Completion::new(name, Offer::Name(SymbolKind::Library))
}

fn exported(name: Symbol, origin: &Origin) -> Completion {
    let row = match origin {
        Origin::BuiltIn(library) => library.find(name.as_str()),
        Origin::File(_) => None,
    };
    let kind = row.map_or(SymbolKind::Variable, SymbolKind::of_standard);
    Completion {
        detail: row.map(|row| row.usage().to_owned()),
        documentation: row.map(|row| row.documentation().to_owned()),
        ..Completion::new(symbol_text(name), Offer::Name(kind))
    }
}
