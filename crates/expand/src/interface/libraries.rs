//! Finding libraries and files.

use ir::FileId;
use standard::Library;

use crate::form::deeper;
use crate::ids::ModuleId;
use crate::naming::{Inclusion, LibraryName};
use crate::profile::Ways;
use crate::source::Source;
use crate::store::{Progress, Provider, Store};

/// Who names a library or a file.
#[derive(Clone, Copy)]
pub(crate) struct Asker {
    pub module: ModuleId,
    /// The file in whose text the name stands, which the module may only include.
    pub text: FileId,
}

/// Why a library cannot be imported. Each has a whole message for the user.
pub(crate) enum Unfound {
    /// The resolver has no file for it.
    Missing(String),
    Unusable(String),
}

impl Store<'_> {
    /// The top level of a file. It may still be under way.
    pub(crate) fn open(&mut self, file: FileId) -> ModuleId {
        match self.files[file].top {
            Some(top) => top,
            None => deeper(|| (self.caller.open)(self.lend(), file)),
        }
    }

    fn keep(&mut self, source: Source, asker: Asker) -> FileId {
        let (file, home) = (source.file, self.modules[asker.module].file);
        self.files.add(source);
        if home != FileId::STANDARD {
            self.files[home].needs.insert(file);
        }
        file
    }

    pub(crate) fn find_file(
        &mut self,
        path: &str,
        how: Inclusion,
        asker: Asker,
    ) -> Result<FileId, String> {
        let source = self.caller.resolver.path(path, how, asker.text)?;
        Ok(self.keep(source, asker))
    }

    pub(crate) fn find_library_file(
        &mut self,
        name: &LibraryName,
        asker: Asker,
    ) -> Result<FileId, String> {
        let dialect = self.modules[asker.module].dialect;
        let source = self.caller.resolver.library(name, asker.text, dialect)?;
        Ok(self.keep(source, asker))
    }

    /// A library that the file of this module declares or loads.
    pub(crate) fn library_at_hand(&self, name: &LibraryName, module: ModuleId) -> Option<ModuleId> {
        self.declared_in(self.modules[module].file, name)
    }

    fn declared_in(&self, file: FileId, name: &LibraryName) -> Option<ModuleId> {
        let libraries = &self.files.get(file)?.libraries;
        let (_, module) = libraries.iter().rfind(|(declared, _)| declared == name)?;
        Some(*module)
    }

    /// The table's name for a library that the dialect of a module knows under another.
    fn table_name(&self, name: &LibraryName, module: ModuleId) -> Option<&'static str> {
        let parts = || name.0.iter().map(|part| part.as_str());
        let renamed = self.modules[module].dialect.profile().renamed_libraries;
        let (_, ours) = renamed
            .iter()
            .find(|(theirs, _)| parts().eq(theirs.iter().copied()))?;
        Some(ours)
    }

    pub(crate) fn built_in_library(&self, name: &LibraryName, module: ModuleId) -> Option<Library> {
        let parts: Vec<_> = match self.table_name(name, module) {
            Some(ours) => vec![ours],
            None => name.0.iter().map(|part| part.as_str()).collect(),
        };
        standard::library(&parts)
    }

    /// The user may be working on an implementation of a built-in library.
    fn source_in_place_of(
        &mut self,
        library: Library,
        name: &LibraryName,
        asker: Asker,
    ) -> Option<FileId> {
        if !library.yields_to_source() {
            return None;
        }
        let (resolver, dialect) = (self.caller.resolver, self.modules[asker.module].dialect);
        // Not all of a built-in library can be run, so any source is better for that.
        let source = if self.caller.runs() {
            resolver.library(name, asker.text, dialect).ok()
        } else {
            resolver.own_library(name, asker.text, dialect)
        };
        Some(self.keep(source?, asker))
    }

    pub(crate) fn find_library(
        &mut self,
        name: &LibraryName,
        asker: Asker,
    ) -> Result<Provider, Unfound> {
        if let Some(module) = self.library_at_hand(name, asker.module) {
            return self.provider_of(name, Some(module), asker.module);
        }
        let file = match self.built_in_library(name, asker.module) {
            Some(library) => match self.source_in_place_of(library, name, asker) {
                Some(file) => file,
                None => return Ok(Provider::Standard(library)),
            },
            None if self.table_name(name, asker.module).is_some() => return Ok(Provider::Unknown),
            None => self
                .find_library_file(name, asker)
                .map_err(Unfound::Missing)?,
        };
        if self.files[file].source.outline.is_lazy_module() && !self.caller.runs() {
            return Ok(Provider::File(file));
        }
        let top = self.open(file);
        let found = self.declared_in(file, name);
        if found.is_some() || self.modules[top].progress == Progress::Scanning {
            return self.provider_of(name, found, asker.module);
        }
        // A library goes by several spellings, such as `(srfi 1)` and `(srfi :1 lists)`.
        match self.files[file].libraries[..] {
            [(_, only)] => self.provider_of(name, Some(only), asker.module),
            _ => Err(Unfound::Unusable(format!(
                "the file that was found for {name} does not declare it"
            ))),
        }
    }

    /// `found` is `None` for a library that its file has yet to declare.
    fn provider_of(
        &mut self,
        name: &LibraryName,
        found: Option<ModuleId>,
        importer: ModuleId,
    ) -> Result<Provider, Unfound> {
        let (provider, cycle) = match found {
            Some(module) if self.modules[module].progress == Progress::Scanned => {
                let library = &self.modules[module];
                (
                    library.alias.unwrap_or(Provider::Module(module)),
                    library.cycle.clone(),
                )
            }
            _ => (Provider::Unknown, Some(name.clone())),
        };
        let Some(start) = cycle else {
            return Ok(provider);
        };
        // Which library of a cycle sees the others depends on where the cycle was entered.
        self.files.unsettled.push(self.modules[importer].file);
        let is_under_way = self.is_under_way(&start);
        let importer = &mut self.modules[importer];
        if importer.name.as_ref() == Some(&start) {
            let allows_cycles = importer.dialect.has(Ways::LAZY_MODULES);
            if !allows_cycles && importer.cycle.replace(start.clone()).is_none() {
                return Err(Unfound::Unusable(format!(
                    "import cycle: {name} leads back to {start}"
                )));
            }
        } else if is_under_way {
            importer.cycle = Some(start);
        }
        Ok(provider)
    }

    fn is_under_way(&self, name: &LibraryName) -> bool {
        let mut declared = self
            .files
            .under_way
            .iter()
            .filter_map(|&file| self.declared_in(file, name));
        declared.any(|module| self.modules[module].progress == Progress::Scanning)
    }

    /// The module behind a provider, opened if need be.
    pub(crate) fn module_of(&mut self, provider: Provider) -> Option<ModuleId> {
        match provider {
            Provider::Module(module) | Provider::Everything(module) => Some(module),
            Provider::File(file) => Some(self.open(file)),
            Provider::Standard(_) | Provider::Interface(_) | Provider::Unknown => None,
        }
    }
}
