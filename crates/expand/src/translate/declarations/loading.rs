//! `load` with a literal path, at a top level. The file shares that top level.

use ir::FileId;
use standard::Primitive;

use crate::form::{Case, Form};
use crate::ids::{GlobalId, ModuleId, ScopeId, Var};
use crate::outline::clauses::loading;
use crate::scope::Denotation;
use crate::store::{ImportSet, Progress, Provider, Task};
use crate::translate::{Definitions, Expander};

/// Files that each load several of the others make an exponential number of loads. So only this
/// many that repeat an earlier one are followed.
const MAX_RELOADS: usize = 16;

impl Expander<'_> {
    /// Reads the file of a top-level `(load "path")` in its place, and says whether it did.
    pub(crate) fn follow_load(
        &mut self,
        row: Primitive,
        form: Form,
        scope: ScopeId,
        body: &mut Definitions,
    ) -> bool {
        let items = self.forms.items(form);
        let (Some(how), Some(&[_, path])) = (loading(row.name()), items.as_deref()) else {
            return false;
        };
        if self.forms.string(path).is_none() {
            return false;
        }
        let file = match self.find_included(path, how) {
            Ok(file) => file,
            Err(message) => {
                self.report_unread(path, message);
                return false;
            }
        };
        let home = self.modules[self.context.module].file;
        self.files[home].loads = true;
        match self.files[file].top {
            // The root is expanded once, so that all its loaders' closures meet in one copy.
            Some(top)
                if file == self.caller.root && self.modules[top].progress == Progress::Scanned =>
            {
                self.load_root(top, form, scope, body)
            }
            // A file of libraries is a module of its own, and is not read into this one.
            _ if !self.files[file].source.outline.links.libraries.is_empty() => {
                let top = self.shared(|mut store| store.open(file));
                self.effects.imports.push(Provider::Module(top));
                self.take_libraries(file);
            }
            _ if self.effects.included.contains(&file) && !self.caller.runs() => {
                self.reload(file, form, scope, body)
            }
            _ => self.enter_file(file, Case::Kept, |this, forms| {
                this.scan_all(forms, scope, body)
            }),
        }
        true
    }

    fn load_root(&mut self, top: ModuleId, form: Form, scope: ScopeId, body: &mut Definitions) {
        let provider = Provider::Everything(top);
        let imports = &self.modules[self.context.module].imports;
        // The one copy runs once, and a second load would set its variables again.
        if imports.iter().any(|set| set.provider == provider) {
            self.skip_load(top, form, scope, body);
        }
        let filters = Vec::new();
        self.add_import(ImportSet { provider, filters }, scope);
        self.take_libraries(self.modules[top].file);
    }

    /// Runs the forms of a file again, so that its definitions assign their variables.
    fn reload(&mut self, file: FileId, form: Form, scope: ScopeId, body: &mut Definitions) {
        self.reloads += 1;
        if self.reloads > MAX_RELOADS {
            return self.skip_load(self.context.module, form, scope, body);
        }
        self.enter_file(file, Case::Kept, |this, forms| {
            for &form in forms {
                if !this.changes_nothing(form, scope) {
                    this.scan(form, scope, body);
                }
            }
        });
    }

    /// Whether a form that was scanned before would only make the same procedure again. A second
    /// copy would make its variable an assigned one for nothing.
    fn changes_nothing(&mut self, form: Form, scope: ScopeId) -> bool {
        let is_definition = self.forms.head_spelling(form) == "define";
        let name = self
            .defined_name(form)
            .and_then(|name| self.forms.name(name));
        let binding = name.and_then(|name| self.scopes.get(scope, name));
        match binding.map(|binding| self.denotation(binding)) {
            Some(Denotation::Variable(Var::Global(global))) if is_definition => {
                self.is_fixed_procedure(global)
            }
            _ => false,
        }
    }

    fn is_fixed_procedure(&self, global: GlobalId) -> bool {
        self.modules[global].is_procedure && !self.may_be_assigned(global)
    }

    /// Leaves unknown code for a load that may define the variables of `owner` again.
    fn skip_load(&mut self, owner: ModuleId, form: Form, scope: ScopeId, body: &mut Definitions) {
        let mut variables = self.modules[owner].variables.clone();
        variables.retain(|&global| !self.is_fixed_procedure(global));
        self.effects.exposed.extend(variables);
        let path = self.forms.children(form).skip(1).collect();
        let task = Task::Alternatives {
            forms: path,
            defines: Vec::new(),
        };
        self.defer(task, scope, body);
    }

    /// Loading a file makes its libraries known, wherever the file is.
    fn take_libraries(&mut self, loaded: FileId) {
        let libraries = self.files[loaded].libraries.clone();
        self.files[self.modules[self.context.module].file]
            .libraries
            .extend(libraries);
    }
}
