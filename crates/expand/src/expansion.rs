//! Expanding a file with all that it reaches.

use ir::{FileId, Program};
use standard::Primitive;

use crate::expander::{Caller, Expander, State};
use crate::modules::ModuleId;
use crate::outline::Header;
use crate::{Checkpoint, Dialect, Index, NoFiles, Problem, Resolver, Source};

#[derive(Clone, Copy, Default)]
pub struct Options<'a> {
    /// The dialect of every file, in place of what the file itself suggests.
    pub dialect: Option<Dialect>,
    /// Polled now and then; expansion stops once it gives true.
    pub cancelled: Option<&'a (dyn Fn() -> bool + Sync)>,
    /// Where to keep the expanded imports of this root from one edit to the next.
    pub checkpoint: Option<&'a Checkpoint>,
    pub focus: Focus<'a>,
}

/// Which top-level forms of the roots an expansion is for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Focus<'a> {
    #[default]
    Whole,
    /// The form at this offset of the first root, and the nearest of those that it bears on.
    At(u32),
    /// The forms whose text has one of these words, and the code that they reach.
    Words(&'a [String]),
    /// The same forms alone. That tells what their names are bound to, and nothing of flow.
    Bindings(&'a [String]),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cancelled;

#[derive(Clone, Debug)]
pub struct Expansion {
    pub program: Program,
    pub index: Index,
    /// In every file that was read, sorted by place. They include the reader's errors.
    pub problems: Vec<Problem>,
    pub kind: Kind,
    /// The root's.
    pub dialect: Dialect,
    /// Every file that was read, the root first.
    pub files: Vec<FileId>,
    /// Of the root and the files that it includes.
    pub coverage: Coverage,
    /// Whether a focus left out forms of the roots. Nothing may then be reported.
    pub is_partial: bool,
}

/// Who can call the root's procedures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// It is closed: a top-level expression uses one of its own procedures.
    Program,
    /// It declares a library, whose exports have unknown callers.
    Library,
    /// Neither: it exports everything, and outside code may assign its variables.
    Definitions,
}

/// Counts the forms at the top level of a file or of a library's body.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Coverage {
    pub forms: usize,
    /// Those in which no macro failed and no text was broken.
    pub expanded: usize,
    /// Those among them that have no form with an unknown head, which might be a macro's use.
    pub resolved: usize,
}

/// Expands `root`, and then into the same program each of the `companions`, which import or load it.
pub fn expand(
    root: &Source,
    companions: &[Source],
    resolver: &dyn Resolver,
    options: Options,
) -> Result<Expansion, Cancelled> {
    let (mut expander, top, kind) = expand_files(
        root,
        companions,
        Caller {
            resolver,
            options,
            runs: false,
        },
    );
    if expander.is_cancelled() {
        return Err(Cancelled);
    }

    expander.finish_arms();
    expander.report_unbound();
    expander.index_top_levels();
    let (coverage, dialect) = (expander.coverage(), expander.modules[top].dialect);
    let State {
        mut program,
        mut index,
        mut problems,
        mut prelude,
        forms,
        modules,
        ..
    } = expander;
    program.forms.splice(0..0, prelude.take_forms());
    index.text = forms;
    problems.sort_by(|one, other| (one.span, &one.message).cmp(&(other.span, &other.message)));
    problems.dedup();
    Ok(Expansion {
        program,
        index,
        problems,
        kind,
        dialect,
        files: modules.files,
        coverage,
        is_partial: false,
    })
}

/// Also gives the root's top level and kind.
pub(crate) fn expand_files<'a>(
    root: &Source,
    companions: &[Source],
    caller: Caller<'a>,
) -> (Expander<'a>, ModuleId, Kind) {
    let header = Header::of(&root.parse);
    // A standard name that is assigned is a variable in all its uses, the earlier ones too. That is rare
    // enough to start again when it is found.
    let mut assigned: Vec<Primitive> = Vec::new();
    loop {
        let mut expander = Checkpoint::after_imports(root.file, &header, &assigned, caller);
        expander
            .modules
            .roots
            .extend(companions.iter().map(|companion| companion.file));
        let top = expander.expand_file(root, &header);
        for companion in companions {
            if !expander.modules.tops.contains_key(&companion.file) {
                expander.expand_file(companion, &Header::of(&companion.parse));
            }
        }
        let kind = if caller.runs {
            Kind::Program
        } else {
            expander.open_boundaries()
        };
        if !expander.prelude.is_outdated || expander.is_cancelled() {
            return (expander, top, kind);
        }
        assigned = expander.prelude.assigned();
    }
}

/// Expands a text that stands alone, as file 0.
pub fn expand_text(text: &str) -> Expansion {
    let root = Source {
        file: FileId(0),
        parse: syntax::parse(text),
    };
    expand(&root, &[], &NoFiles, Options::default()).expect("nothing cancels it")
}
