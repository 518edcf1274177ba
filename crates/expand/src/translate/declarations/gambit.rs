//! Gambit's declarations, and its namespaces. These put a prefix before names; ours keep their
//! spelling.

use crate::form::Form;
use crate::translate::Expander;

/// Whether a path names a header that comes with Gambit or with an installed package. It declares
/// namespaces and macros, and does nothing to the variables of the file that includes it.
pub(super) fn is_installed_header(path: &str) -> bool {
    path.starts_with("~~") && path.ends_with("#.scm")
}

impl Expander<'_> {
    /// The operands of `declare`. CHICKEN has `(block)` too.
    pub(crate) fn take_advice(&mut self, advice: &[Form]) {
        let is_block = |&form: &Form| self.forms.head_spelling(form) == "block";
        if self.is_scanning() && advice.iter().any(is_block) {
            self.modules[self.context.module].is_block = true;
        }
    }

    /// `("prefix#" name ...)` in a `namespace` form.
    pub(crate) fn namespace(&mut self, clause: Form) {
        let (items, _) = self.forms.dotted(clause);
        let Some((&prefix, names)) = items.split_first() else {
            return;
        };
        let has_prefix = self.forms.string(prefix) != Some("");
        if !names.is_empty() {
            // A standard name in such a list means some package's own definition.
            let names = names.iter().filter_map(|&name| self.forms.identifier(name));
            let names: Vec<_> = names.collect();
            // A name that was defined before now stands for another variable.
            if names.iter().any(|&name| self.own_variable(name).is_some()) {
                self.mix_modules();
            }
            if has_prefix {
                self.doubt_names(names);
            }
            return;
        }
        if !self.modules[self.context.module].variables.is_empty() {
            self.mix_modules();
        }
        // Any other file can name all that this one defines, with the prefix.
        if has_prefix {
            self.export_everything();
        }
    }
}
