//! Import sets and default environments.

use ir::Symbol;
use standard::{Library, Meaning, Primitive};

use crate::ids::Provider;
use crate::keyword::Keyword;
use crate::naming::LibraryName;
use crate::profile::{Dialect, Environment};
use crate::workshop::is_transformer_procedure;

#[derive(Clone, Debug)]
pub(crate) struct ImportSet {
    pub provider: Provider,
    /// The innermost first.
    pub filters: Vec<Filter>,
}

#[derive(Clone, Debug)]
pub(crate) enum Filter {
    Only(Vec<Symbol>),
    Except(Vec<Symbol>),
    Prefix(&'static str),
    /// The old name, and the new.
    Rename(Vec<(Symbol, Symbol)>),
}

/// A default environment.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Ambient {
    Prelude,
    /// It is there whatever is imported.
    System(Library),
    /// It is there until an import provides the core forms.
    Script(Library),
    /// What every system agrees on, for one that we do not know; also until an import provides
    /// more.
    Portable,
}

impl Ambient {
    pub fn of(dialect: Dialect) -> Ambient {
        let library =
            |name| standard::library(&[name]).or_else(|| standard::library(&["%default"]));
        let ambient = match dialect.profile().environment {
            Environment::Always(name) => library(name).map(Ambient::System),
            Environment::UntilImported(name) => library(name).map(Ambient::Script),
            Environment::Portable => None,
        };
        ambient.unwrap_or(Ambient::Portable)
    }

    pub fn of_language(language: &LibraryName) -> Option<Ambient> {
        let parts: Vec<_> = language.0.iter().map(|part| part.as_str()).collect();
        standard::library(&parts).map(Ambient::System)
    }

    pub fn library(self) -> Option<Library> {
        match self {
            Ambient::System(library) | Ambient::Script(library) => Some(library),
            Ambient::Portable => standard::library(&["%r7rs"]),
            Ambient::Prelude => None,
        }
    }

    pub fn find(self, name: &str) -> Option<Primitive> {
        self.library()
            .and_then(|library| library.find(name))
            .or_else(|| match self {
                Ambient::Prelude => Primitive::find(name),
                Ambient::Portable => Primitive::find(name).filter(|&row| {
                    let is_native = *row.meaning() == Meaning::Syntax && Keyword::of(row).is_some();
                    is_native || is_transformer_procedure(row)
                }),
                _ => None,
            })
    }
}

impl ImportSet {
    /// The provider's name for what is imported under this one, and whether a filter lists it.
    pub fn original(&self, mut name: Symbol) -> Option<(Symbol, bool)> {
        let mut is_listed = false;
        for filter in self.filters.iter().rev() {
            match filter {
                Filter::Only(names) if names.contains(&name) => is_listed = true,
                Filter::Except(names) if !names.contains(&name) => {}
                Filter::Prefix(prefix) => name = Symbol::new(name.as_str().strip_prefix(prefix)?),
                Filter::Rename(pairs) => match pairs.iter().find(|&&(_, new)| new == name) {
                    Some(&(old, _)) => (name, is_listed) = (old, true),
                    None if pairs.iter().any(|&(old, _)| old == name) => return None,
                    None => {}
                },
                Filter::Only(_) | Filter::Except(_) => return None,
            }
        }
        Some((name, is_listed))
    }

    /// The names under which one of the provider's is imported.
    pub fn spellings(&self, name: Symbol) -> Vec<Symbol> {
        let apply = |names: Vec<Symbol>, filter: &Filter| {
            names
                .into_iter()
                .flat_map(|name| filter.spellings(name))
                .collect()
        };
        self.filters.iter().fold(vec![name], apply)
    }
}

impl Filter {
    fn spellings(&self, name: Symbol) -> Vec<Symbol> {
        match self {
            Filter::Only(listed) if !listed.contains(&name) => Vec::new(),
            Filter::Except(listed) if listed.contains(&name) => Vec::new(),
            Filter::Prefix(prefix) => vec![Symbol::new(&format!("{prefix}{name}"))],
            Filter::Rename(pairs) if pairs.iter().any(|&(old, _)| old == name) => pairs
                .iter()
                .filter(|&&(old, _)| old == name)
                .map(|&(_, new)| new)
                .collect(),
            _ => vec![name],
        }
    }
}
