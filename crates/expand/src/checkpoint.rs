//! Expanding the imports of a root before the root is read, so that an edit need not repeat that.

use std::sync::{Mutex, PoisonError};

use ir::{FileId, Span};
use standard::Primitive;

use crate::expander::{Caller, Context, Expander, State};
use crate::modules::Ambient;
use crate::outline::Header;
use crate::{Dialect, LibraryName};

/// The expander as it was after the imports of a root. Using one never changes a result.
#[derive(Default)]
pub struct Checkpoint(Mutex<Option<(Start, State<()>)>>);

/// All that the state after the imports depends on, besides the resolver's answers.
#[derive(Clone, PartialEq)]
struct Start {
    root: FileId,
    imports: Vec<LibraryName>,
    dialect: Dialect,
    forced_dialect: Option<Dialect>,
    assigned: Vec<Primitive>,
}

impl Checkpoint {
    /// `assigned` are the standard names that the program is known to assign.
    pub(crate) fn after_imports<'a>(
        root: FileId,
        header: &Header,
        assigned: &[Primitive],
        caller: Caller<'a>,
    ) -> Expander<'a> {
        let start = Start {
            root,
            imports: header
                .sure_imports
                .iter()
                .filter(|name| !header.outline.libraries.contains(name))
                .cloned()
                .collect(),
            dialect: caller.options.dialect.unwrap_or(header.dialect),
            forced_dialect: caller.options.dialect,
            assigned: assigned.to_vec(),
        };
        // A second start must not evict the first, which the next edit needs again.
        let Some(checkpoint) = caller
            .options
            .checkpoint
            .filter(|_| assigned.is_empty() && !caller.runs)
        else {
            return start.expand_imports(caller);
        };
        let mut kept = checkpoint.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((then, state)) = &*kept
            && *then == start
            && state
                .modules
                .requests
                .iter()
                .all(|request| request.still_holds(caller.resolver, root))
        {
            return state.clone().with_caller(caller);
        }
        let expander = start.expand_imports(caller);
        *kept = (!expander.is_cancelled()).then(|| (start, expander.clone().with_caller(())));
        expander
    }
}

impl Start {
    fn expand_imports<'a>(&self, caller: Caller<'a>) -> Expander<'a> {
        let mut expander = State::new().with_caller(caller);
        expander.modules.roots.push(self.root);
        expander.modules.files.push(self.root);
        expander.modules.tops.insert(self.root, None);
        for &row in &self.assigned {
            expander.assigned_standard(row);
        }
        let importer = expander.modules.add(
            &mut expander.scopes,
            Span::STANDARD,
            self.dialect,
            Ambient::Portable,
        );
        expander.in_context(Context::new(importer), |expander| {
            // A failure is kept, and is reported when the root's own `import` comes to it.
            self.imports
                .iter()
                .for_each(|name| drop(expander.find_library(name, self.root)));
        });
        expander.macros.stop_machine();
        expander
    }
}
