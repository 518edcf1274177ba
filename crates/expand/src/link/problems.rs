//! What is wrong with the files of a program, and how much of them was understood.

use ir::{FileId, Span, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::TextRange;

use super::{Linker, Part};
use crate::body::{Notes, Topic};
use crate::ids::ModuleId;
use crate::index::{Problem, ProblemKind};
use crate::profile::Ways;
use crate::store::Store;

/// Counts the forms at the top level of a file or of a library's body.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Coverage {
    pub forms: usize,
    /// Those in which no macro failed and no text was broken.
    pub expanded: usize,
    /// Those among them that have no form with an unknown head, which might be a macro's use.
    pub resolved: usize,
}

impl Linker {
    /// The problems in the text of the own modules, the reader's among them. Sorted by place.
    pub fn problems(&mut self, store: &Store) -> Vec<Problem> {
        let mut problems = self.noted_problems(store);
        for module in self.own.clone() {
            problems.extend(self.unbound_names(store, module));
        }
        for file in self.own_files(store) {
            problems.extend(self.reading_problems(store, file));
        }
        // A text in another language gets at most one note, and none of what Scheme would find wrong.
        for file in self.own_files(store) {
            if store.files[file].source.outline.foreign.is_some() {
                let number = self.number(store, file);
                problems.retain(|problem| problem.span.file != number);
                problems.extend(self.foreign_note(store, file));
            }
        }
        problems.sort_by(|one, other| (one.span, &one.message).cmp(&(other.span, &other.message)));
        problems.dedup();
        problems
    }

    /// Each topic is reported once in a file, at its first place.
    fn noted_problems(&mut self, store: &Store) -> Vec<Problem> {
        let mut noted: Vec<_> = self
            .own_parts()
            .flat_map(|part| part.body.notes.problems.clone())
            .collect();
        noted.sort_by_key(|(problem, _)| {
            let span = store.files.place(problem.span);
            (span.start, span.end)
        });
        noted.dedup();
        let present = self.present_dependencies(store);
        let mut firsts = FxHashMap::<(FileId, Topic), (usize, usize)>::default();
        let mut problems = Vec::new();
        for (mut problem, topic) in noted {
            problem.span = self.places.place(store, problem.span);
            // If other libraries of that family are there, each missing one is a mistake of its
            // own.
            let topic = topic.filter(
                |topic| !matches!(topic, Topic::Dependency(word) if present.contains(word)),
            );
            if let Some(topic) = topic {
                let (_, count) = firsts
                    .entry((problem.span.file, topic))
                    .or_insert((problems.len(), 0));
                *count += 1;
                if *count > 1 {
                    continue;
                }
            }
            problems.push(problem);
        }
        for ((_, topic), (position, count)) in firsts {
            if let (Topic::Dependency(word), 2..) = (topic, count) {
                let note = format!(" ({} more of `{word}` in this file)", count - 1);
                problems[position].message.push_str(&note);
            }
        }
        problems
    }

    /// The first words in the names of the libraries that were found for the own modules' imports.
    fn present_dependencies(&self, store: &Store) -> FxHashSet<Symbol> {
        let imports = self
            .own
            .iter()
            .flat_map(|&module| &store.modules[module].imports);
        let first_word = |set: &crate::store::ImportSet| match set.provider {
            crate::ids::Provider::File(file) => store.files[file]
                .source
                .outline
                .links
                .libraries
                .first()?
                .0
                .first()
                .copied(),
            crate::ids::Provider::Module(module) => {
                store.modules[module].name.as_ref()?.0.first().copied()
            }
            _ => None,
        };
        imports.filter_map(first_word).collect()
    }

    /// A name is unbound only if nothing in its whole module may bind it.
    fn unbound_names(&mut self, store: &Store, module: ModuleId) -> Vec<Problem> {
        let parts = || self.parts.iter().filter(|part| part.module == module);
        let is_open = store.modules[module].binds_unseen_names
            || (store.modules[module].is_presuming() && store.caller.runs())
            || parts().any(|part| part.body.effects.binds_unseen_names);
        if is_open {
            return Vec::new();
        }
        let excused: FxHashSet<_> = parts().flat_map(|part| &part.body.notes.excused).collect();
        let unbound = parts().flat_map(|part| &part.body.notes.unbound);
        // A default environment is only our guess at the names that the system binds.
        let is_presuming = store.modules[module].is_presuming();
        let problem = |&(span, name): &(Span, Symbol)| Problem {
            span: self.places.place(store, span),
            kind: match is_presuming {
                false => ProblemKind::UnboundVariable,
                true if may_be_provided(store, module, name) => ProblemKind::Borrowed,
                true => ProblemKind::Unprovided(name),
            },
            message: format!("`{name}` is not defined or imported"),
        };
        unbound
            .filter(|(_, name)| !excused.contains(name))
            .map(problem)
            .collect()
    }

    fn foreign_note(&mut self, store: &Store, file: FileId) -> Option<Problem> {
        let foreign = store.files[file].source.outline.foreign.as_ref()?;
        Some(Problem {
            span: Span {
                file: self.number(store, file),
                start: foreign.range.start().into(),
                end: foreign.range.end().into(),
            },
            kind: ProblemKind::Limit,
            message: format!(
                "{}, so only navigation is offered in this file",
                foreign.reason.as_ref()?
            ),
        })
    }

    fn reading_problems(&mut self, store: &Store, file: FileId) -> Vec<Problem> {
        let top = store.files[file].top.map(|top| store.modules[top].dialect);
        let is_racket = top.is_some_and(|dialect| dialect.has(Ways::FILE_IS_MODULE));
        let (source, file) = (&store.files[file].source, self.number(store, file));
        let span = |range: TextRange| Span {
            file,
            start: range.start().into(),
            end: range.end().into(),
        };
        let tree = source.tree.clone().or_else(|| source.outline.tree.clone());
        let tree = tree.unwrap_or_else(|| syntax::parse(&source.outline.text));
        let errors = tree.errors().iter();
        let certain =
            errors.filter(|error| !is_racket || crate::form::is_error_in_racket(error.kind));
        let problems = certain.map(|error| Problem {
            span: span(error.range),
            kind: ProblemKind::Syntax,
            message: error.to_string(),
        });
        problems.collect()
    }

    /// Of the first root, and the files that it includes.
    pub fn coverage(&self, store: &Store) -> Coverage {
        let is_in_root = |part: &&Part| store.modules[part.module].file == store.caller.root;
        let forms = |list: fn(&Notes) -> &Vec<Span>| -> FxHashSet<Span> {
            self.own_parts()
                .filter(is_in_root)
                .flat_map(|part| list(&part.body.notes))
                .copied()
                .collect()
        };
        let counted = forms(|notes| &notes.counted);
        let expanded = &counted - &forms(|notes| &notes.failed);
        let resolved = &expanded - &forms(|notes| &notes.unresolved);
        Coverage {
            forms: counted.len(),
            expanded: expanded.len(),
            resolved: resolved.len(),
        }
    }
}

/// Whether something that a module with a default environment does not name may bind this for it.
fn may_be_provided(store: &Store, module: ModuleId, name: Symbol) -> bool {
    let module = &store.modules[module];
    let has_any_system = !module.dialect.has(Ways::ONE_SYSTEM);
    // Some systems read such a word as a keyword, or have names of their own that are spelled so.
    let is_marked = name.as_str().contains(['#', ':', '@']);
    store.files[module.file].surroundings.has_unseen_loader
        || module.doubts.names.contains(&name)
        || !module.doubts.rivals.is_empty()
        || (has_any_system && is_marked)
        || store.caller.resolver.is_defined_nearby(name, module.file)
}
