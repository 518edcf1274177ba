//! Expanding files for analysis, with the work of earlier expansions at hand.

use ir::{FileId, Program};

use crate::callers::{Kind, kind_of, open_boundaries};
use crate::index::{Index, Problem};
use crate::link::{Coverage, Focus, Linker, make_index};
use crate::load;
use crate::profile::Dialect;
use crate::source::{Cancelled, NoFiles, Resolver, Source};
use crate::store::{Caller, Purpose, Store, Tables};

/// With more memory than this in bodies, a cache drops them all. Each is quick to make again.
const MAX_BODY_BYTES: usize = 160 << 20;
/// With more than this in its other tables, a cache starts afresh. Only that frees what edits
/// outdate.
const MAX_TABLE_BYTES: usize = 200 << 20;

/// Where nobody waits for a keystroke, each of the two may take this much beyond what the text that
/// the cache knows of earns it.
const SPARE_BYTES: usize = 8 << 20;

#[derive(Clone, Copy, Default)]
pub struct Options<'a> {
    /// The dialect of every file, in place of what the file itself suggests.
    pub dialect: Option<Dialect>,
    /// Polled now and then; expansion stops once it gives true.
    pub cancelled: Option<&'a (dyn Fn() -> bool + Sync)>,
    pub focus: Focus<'a>,
}

/// Its files have the ids that [`Resolver::number`] gave.
#[derive(Clone, Debug)]
pub struct Expansion {
    pub program: Program,
    pub index: Index,
    /// In its `files`, sorted by place. They include the reader's errors.
    pub problems: Vec<Problem>,
    pub kind: Kind,
    /// The root's.
    pub dialect: Dialect,
    /// The root, its companions, and the files that they include or load.
    pub files: Vec<FileId>,
    /// Of the root and the files that it includes.
    pub coverage: Coverage,
    /// Whether a focus left out forms of the roots. Nothing may then be reported.
    pub is_partial: bool,
}

/// The modules that were scanned and the forms that were expanded, for any number of roots.
///
/// An expansion is the same with it as without it, provided that it is told of each change to a
/// file that the resolver gave, and to the resolver's answers.
#[derive(Default)]
pub struct Cache {
    purpose: Purpose,
    tables: Tables,
    /// Those of the latest expansion.
    dialect: Option<Dialect>,
    root: Option<FileId>,
}

impl Cache {
    pub fn new(purpose: Purpose) -> Cache {
        Cache {
            purpose,
            ..Cache::default()
        }
    }

    /// Takes in the latest version of a file.
    pub fn update(&mut self, source: Source) {
        load::update(&mut self.tables, source);
    }

    /// Says that the resolver would now answer some question of these files differently.
    pub fn forget(&mut self, files: Vec<FileId>) {
        load::discard(&mut self.tables, files);
    }

    /// Every file whose text or whose questions an expansion of these roots has depended on.
    pub fn consulted(&self, roots: &[FileId]) -> Vec<FileId> {
        self.tables.files.closure(roots)
    }

    /// Expands `root`, and into the same program each of the `companions`, which import or load it.
    pub fn expand(
        &mut self,
        root: &Source,
        companions: &[Source],
        resolver: &dyn Resolver,
        options: Options,
    ) -> Result<Expansion, Cancelled> {
        self.prepare(root.file, options.dialect);
        let sources = || std::iter::once(root).chain(companions);
        sources().for_each(|source| self.update(source.clone()));
        let roots: Vec<_> = sources().map(|source| source.file).collect();
        let caller = Caller {
            resolver,
            purpose: self.purpose,
            dialect: options.dialect,
            cancelled: options.cancelled,
            root: root.file,
            open: load::open,
        };
        let expansion = link(&mut self.tables.lend(&caller), &roots, options.focus);
        self.tables.files.drop_trees(&roots);
        if self.tables.files.is_spoilt || caller.is_cancelled() {
            Err(Cancelled)
        } else {
            expansion
        }
    }

    /// Forgets what the next expansion may not rely on, and what takes too much room.
    fn prepare(&mut self, root: FileId, dialect: Option<Dialect>) {
        // A file is checked once, and its importers want few of its bodies again.
        if let (Purpose::Checking, Some(checked)) = (self.purpose, self.root) {
            self.drop_bodies_of(checked);
        }
        let body_bytes = self.tables.modules.body_bytes();
        let is_too_large = self.tables.bytes() - body_bytes > self.bound(MAX_TABLE_BYTES);
        if is_too_large || self.tables.files.is_spoilt || self.dialect != dialect {
            self.tables = Tables::default();
        } else if body_bytes > self.bound(MAX_BODY_BYTES) {
            self.tables.modules.drop_bodies();
        }
        let mut outdated = std::mem::take(&mut self.tables.files.unsettled);
        // Loading the root imports its top level, where loading any other file reads its forms.
        if self.root != Some(root) {
            let loaders = self.tables.files.iter().filter(|(_, file)| file.loads);
            outdated.extend(loaders.map(|(id, _)| id));
        }
        self.forget(outdated);
        (self.root, self.dialect) = (Some(root), dialect);
    }

    fn bound(&self, most: usize) -> usize {
        if self.purpose != Purpose::Checking {
            return most;
        }
        let files = self.tables.files.iter();
        let text: usize = files.map(|(_, file)| file.source.outline.text.len()).sum();
        // A large workspace is dearer to scan again, so its text earns more.
        most.min(SPARE_BYTES + 2 * text + 3 * text.saturating_sub(SPARE_BYTES))
    }

    fn drop_bodies_of(&mut self, file: FileId) {
        let Some(top) = self.tables.files.get(file).and_then(|file| file.top) else {
            return;
        };
        let modules = &mut self.tables.modules;
        for module in modules.of_file(top) {
            for item in modules[module].items.clone() {
                modules.set_body(item, None);
            }
        }
    }
}

fn link(store: &mut Store, roots: &[FileId], focus: Focus) -> Result<Expansion, Cancelled> {
    let mut linker = Linker::new(store, roots);
    linker.add_own(store, focus)?;
    // The kind decides how much is linked, and the own items alone decide the kind.
    let mut kinds: Vec<_> = roots
        .iter()
        .map(|&root| (root, kind_of(&mut linker, store, root)))
        .collect();
    let is_local = linker.is_partial && matches!(focus, Focus::At(_));
    // The forms of a program that are left out are outside code to the others.
    if is_local && kinds[0].1 == Kind::Program {
        kinds[0].1 = Kind::Definitions;
    }
    let kind = kinds[0].1;
    if matches!(focus, Focus::Bindings(_)) {
        linker.is_partial = true;
    } else {
        let horizon = if kind == Kind::Program && !linker.is_partial {
            linker.add_for_closed_program(store)?
        } else if is_local && kind == Kind::Definitions {
            linker.add_closest(store)?
        } else {
            linker.add_nearest(store)?
        };
        linker.doubt_own_procedures(store);
        linker.finish(store);
        open_boundaries(&mut linker, store, &kinds, horizon);
    }
    let index = make_index(&mut linker, store, focus);
    // A form that was left out may bind a name, or hold the first use of a failing macro.
    let problems = if linker.is_partial {
        Vec::new()
    } else {
        linker.problems(store)
    };
    let files = linker.own_files(store).into_iter();
    let files: Vec<_> = files.map(|file| linker.number(store, file)).collect();
    let (coverage, top) = (linker.coverage(store), store.open(roots[0]));
    let mut program = linker.image.program;
    program.own_files = files.clone();
    program.own_files.sort_unstable();
    Ok(Expansion {
        program,
        index,
        problems,
        kind,
        dialect: store.modules[top].dialect,
        files,
        coverage,
        is_partial: linker.is_partial,
    })
}

/// One expansion, of which nothing is kept.
pub fn expand(
    root: &Source,
    companions: &[Source],
    resolver: &dyn Resolver,
    options: Options,
) -> Result<Expansion, Cancelled> {
    Cache::default().expand(root, companions, resolver, options)
}

/// Expands a text that stands alone, as file 0.
pub fn expand_text(text: &str) -> Expansion {
    let root = Source::new(FileId(0), text);
    expand(&root, &[], &NoFiles, Options::default()).expect("nothing cancels it")
}
