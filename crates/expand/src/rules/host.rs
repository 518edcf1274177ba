//! What patterns and templates need from the expansion that they are part of.

use ir::Span;

use crate::form::{Form, Forms, Mark, Name, Parsed, Provenance, Shape};
use crate::ids::ScopeId;
use crate::scope::Denotation;

/// Compiles, matches and fills in, for one host.
pub(crate) struct Engine<'a, H> {
    pub host: &'a mut H,
}

pub(crate) trait Host {
    fn forms(&self) -> &Forms;
    fn forms_mut(&mut self) -> &mut Forms;
    /// The innermost form of the user's that is being expanded.
    fn site(&self) -> Span;
    /// Where to report something about a form.
    fn blame(&self, form: Form) -> Span;
    /// Fails, unless the host goes on with what there is.
    fn object(&self, form: Form, detail: &'static str) -> Parsed<()>;

    /// Whether expansion may go on after this much more work.
    fn spend(&mut self, steps: usize) -> bool;
    /// Goes into a list of this length in a pattern or template, and says whether to compile it.
    fn enter_list(&mut self, length: usize) -> bool;
    fn leave_list(&mut self);

    fn new_scope(&mut self, parent: ScopeId, extent: Span) -> ScopeId;
    fn rename(&mut self, original: Name, scope: ScopeId, mark: Mark) -> Name;
    fn name_beside(&mut self, model: Name, text: &str) -> Name;
    /// `free-identifier=?`
    fn same_binding(&mut self, one: (Name, ScopeId), other: (Name, ScopeId)) -> bool;
    /// Whether an identifier is the ellipsis of a macro that names none for itself.
    fn is_ellipsis(&mut self, form: Form, scope: ScopeId) -> bool;
    /// Whether an identifier is one of those that give a template a choice or a splice in Racket.
    fn is_template_operator(&self, form: Form) -> bool;
    fn bind_pattern_variable(&mut self, identifier: Form, scope: ScopeId, meaning: Denotation);
    /// What the user's code binds an identifier of a template to. In a rule of `syntax-rules`, only
    /// the scope of that rule counts.
    fn template_name(
        &mut self,
        identifier: Form,
        rule: Option<ScopeId>,
        scope: ScopeId,
    ) -> Option<Denotation>;

    /// Tells the index of an identifier that a template may introduce.
    fn note_in_template(&mut self, identifier: Form, scope: ScopeId);
    /// Tells the index of an identifier in a use that matched a literal.
    fn note_literal(&mut self, identifier: Form, scope: ScopeId);

    /// A form that stands nowhere in the text.
    fn computed(&mut self, shape: Shape) -> Form {
        let site = self.site();
        self.forms_mut().add(shape, site, Provenance::Computed)
    }
}
