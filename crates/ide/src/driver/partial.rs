//! Whether the analysis of a part of a script is enough for a question about one position.

use expand::BindingKind;

use crate::cursor::Cursor;
use crate::{Analysis, Position};

impl Analysis {
    /// Whether the value at a position, or the operator of the call around it, may be unknown.
    /// A value with no unknown part is covered whatever the rest of the script does.
    pub(super) fn lacks_value_at(&self, position: Position) -> bool {
        let Some(file) = self.file(position.file) else {
            return true;
        };
        let around = file.token_before(position.offset);
        let lists = around.iter().flat_map(|token| token.ancestors());
        let operator = lists
            .filter(|list| list.is_list() && position.offset < list.span().end)
            .find_map(|list| list.items().next());
        let operator = operator.map(|operator| self.cursor_on(operator));
        // Between the items of a list, it is the operands that are being asked about.
        let is_on_edge = |cursor: &Cursor| {
            let span = cursor.span();
            !cursor.form.is_list()
                || position.offset == span.start
                || position.offset + 1 >= span.end
        };
        let subject = self.cursor(position).filter(is_on_edge);
        operator.iter().chain(&subject).any(lacks_value)
    }
}

fn lacks_value(cursor: &Cursor) -> bool {
    // A name that nothing binds, such as a half-typed one, has no value in the whole either.
    let is_unbound = cursor
        .bindings()
        .any(|binding| binding.kind == BindingKind::Unknown);
    !is_unbound && !cursor.value().unknown.is_empty()
}
