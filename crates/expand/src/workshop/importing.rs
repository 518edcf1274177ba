//! Guile's procedures that import a module while the program runs.

use machine::concrete::Value;

use super::handle::Handle;
use super::invocation::{Import, Importer, Invocation, Running};
use super::state::Client;
use super::values::Symbols;

impl<H: Client> Running<'_, H> {
    /// `None` for any other request, and for an import that selects or renames.
    pub(super) fn answer_import(
        &mut self,
        name: &str,
        arguments: &[Value],
        invocation: &mut Invocation,
    ) -> Option<Value> {
        let imports = match (name, arguments) {
            ("module-public-interface", &[module]) => {
                let is_own = matches!(Handle::of(module)?, Handle::UseEnvironment);
                return is_own.then_some(Handle::PublicInterface.into());
            }
            // The name of a module stands for its interface.
            ("resolve-interface", &[module]) => {
                return Some(
                    Handle::Form(self.form_of(module, Symbols::Plain, invocation)?).into(),
                );
            }
            ("module-use!", &[importer, interface]) => {
                let (importer, name) = match (Handle::of(importer)?, Handle::of(interface)?) {
                    (Handle::UseEnvironment, Handle::Form(name)) => (Importer::Module, name),
                    (Handle::PublicInterface, Handle::Form(name)) => (Importer::Interface, name),
                    _ => return None,
                };
                vec![Import { name, importer }]
            }
            ("process-use-modules", &[clauses]) => {
                let clauses = self.form_of(clauses, Symbols::Plain, invocation)?;
                let forms = self.host.forms();
                let import = |clause| match forms.items(clause)?[..] {
                    [name] => Some(Import {
                        name,
                        importer: Importer::Module,
                    }),
                    _ => None,
                };
                forms.children(clauses).map(import).collect::<Option<_>>()?
            }
            _ => return None,
        };
        invocation.imports.as_mut()?.extend(imports);
        Some(Value::Unspecified)
    }
}
