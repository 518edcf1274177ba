use super::*;
#[derive(Clone, Default)]
pub(super) struct Workshop;
#[derive(Clone)]
pub(super) struct Procedural;
impl Procedural {
    pub fn may_take_identifier(&self) -> bool {
        true
    }
}
pub(crate) fn is_transformer_procedure(_: Primitive) -> bool {
    false
}
impl Macros {
    pub fn stop_machine(&mut self) {
        self.workshop = Workshop;
    }
}
impl Expander<'_> {
    pub(super) fn procedural(&mut self, _: Form, _: ScopeId) -> Procedural {
        Procedural
    }
    pub(super) fn procedural_definition(
        &mut self,
        _: Keyword,
        _: Form,
        _: Form,
        _: &[Form],
        _: ScopeId,
    ) -> Parsed<Procedural> {
        Ok(Procedural)
    }
    pub(super) fn apply_procedural(&mut self, _: MacroId, _: Form, _: Form, _: ScopeId) -> Option<Form> {
        None
    }
    pub(crate) fn show_transformer(&mut self, _: MacroId) {}
    pub(crate) fn syntax_case(&mut self, form: Form, _: Form, _: &[Form], _: ScopeId) -> Parsed<ExprId> {
        malformed(form, "")
    }
    pub(crate) fn with_syntax(&mut self, form: Form, _: Form, _: &[Form], _: ScopeId) -> Parsed<ExprId> {
        malformed(form, "")
    }
    pub(crate) fn syntax(&mut self, form: Form, _: bool, _: ScopeId) -> Parsed<ExprId> {
        malformed(form, "")
    }
    pub(crate) fn rules_procedure(&mut self, _: Keyword, form: Form, _: ScopeId) -> Parsed<ExprId> {
        malformed(form, "")
    }
    pub(crate) fn matching(&mut self, _: Keyword, form: Form, _: &[Form], scope: ScopeId) -> Parsed<ExprId> {
        Ok(self.failed_form(form, scope, ir::Cause::Broken))
    }
    pub(crate) fn define_goops(
        &mut self,
        _: Keyword,
        form: Form,
        _: &[Form],
        _: ScopeId,
        _: &mut Body,
    ) -> Parsed<()> {
        malformed(form, "")
    }
    pub(crate) fn method_definition(&mut self, _: &crate::special::Method, _: ScopeId) -> ExprId {
        self.unspecified()
    }
}
