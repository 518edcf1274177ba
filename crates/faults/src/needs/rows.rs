//! What the table says of a standard procedure, in kinds alone.

use standard::{Control, Flow, Kinds, Meaning, Model, Primitive};

/// Guile and MIT Scheme can call some records.
pub(super) const CALLABLE: Kinds = Kinds::PROCEDURE.union(Kinds::RECORD);

/// What the argument at a position must be.
pub(super) fn needed(row: Primitive, position: usize, count: usize) -> Kinds {
    match row.wanted(position, count) {
        Some(kinds) if kinds.contains(Kinds::PROCEDURE) => kinds | CALLABLE,
        // A system's own objects may be of several kinds at once.
        Some(kinds) if !kinds.intersects(Kinds::OTHER | Kinds::RECORD | Kinds::CONDITION) => kinds,
        _ => Kinds::ANY,
    }
}

/// What a call with this many arguments can return. Empty if it never does.
pub(super) fn result(row: Primitive, count: usize) -> Kinds {
    match (row.meaning(), row.name()) {
        // No system makes these results of use. Some do with others that the table leaves open.
        (_, "display" | "newline" | "write" | "write-char" | "flush-output-port" | "for-each") => {
            Kinds::UNSPECIFIED
        }
        // In Gambit a handler's value is that of the call.
        _ if row.key().starts_with("gambit:") && *row.meaning() == Meaning::Scheme => Kinds::ANY,
        (Meaning::Scheme, "error" | "assertion-violation" | "exit" | "throw") => Kinds::empty(),
        (Meaning::Control(Control::Raise), _) => Kinds::empty(),
        (Meaning::Scheme, "map" | "filter") if row.key() == row.name() => Kinds::LIST,
        (Meaning::FirstOrder(model), _) => match model {
            Model::Test { .. } | Model::Same(_) | Model::Compare(_) | Model::IsRecord => {
                Kinds::BOOLEAN
            }
            Model::List if count == 0 => Kinds::NULL,
            Model::List => Kinds::PAIR,
            Model::Vector => Kinds::VECTOR,
            Model::Flow(flow) => plain(flow_kinds(flow)),
            _ => Kinds::ANY,
        },
        _ => Kinds::ANY,
    }
}

/// Whether a call may run other code, or may not come back.
pub(super) fn may_leave(row: Primitive, count: usize) -> bool {
    // These are Scheme in the prelude, and call nothing when they get no more arguments than this.
    let calls_nothing = match row.name() {
        "current-input-port" | "current-output-port" | "current-error-port" => count == 0,
        "member" | "assoc" => count == 2,
        _ => matches!(row.meaning(), Meaning::FirstOrder(_)),
    };
    !calls_nothing || result(row, count).is_empty()
}

/// Any value at all, if some of these kinds may stand for others.
fn plain(kinds: Kinds) -> Kinds {
    let vague = Kinds::UNSPECIFIED | Kinds::OTHER | Kinds::VALUES | Kinds::RECORD;
    if kinds.intersects(vague | Kinds::CONDITION | Kinds::PROMISE) {
        Kinds::ANY
    } else {
        kinds
    }
}

fn flow_kinds(flow: &Flow) -> Kinds {
    match flow {
        Flow::Some(kinds) | Flow::New(kinds, _) | Flow::Only(kinds, _) => *kinds,
        Flow::Arithmetic => Kinds::NUMBER,
        Flow::Or(terms) => terms.iter().map(flow_kinds).collect(),
        Flow::Begin(terms) => terms.last().map_or(Kinds::ANY, flow_kinds),
        Flow::ListOf(_, tail) => Kinds::PAIR | flow_kinds(tail),
        Flow::Member(..) | Flow::Assoc(..) => Kinds::PAIR | Kinds::FALSE,
        Flow::VectorOf(_) => Kinds::VECTOR,
        _ => Kinds::ANY,
    }
}
