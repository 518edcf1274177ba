//! Expressions that only read their way from a variable to a part of its value, as `(cadr x)` does.

use ir::{Datum, Expr, ExprId, Number, Program, VarId};
use smallvec::SmallVec;
use standard::{Flow, Kinds, Meaning, Model};

/// The calls that are looked into, those inside the user's selectors included.
const MAX_CALLS: u32 = 6;

/// A kind of object, and one of its fields.
pub type Step = (Kinds, u32);

/// In the order in which they are taken.
pub type Path = SmallVec<[Step; 4]>;

/// The variable that an expression starts from, and the fields that it reads.
pub fn path_of(program: &Program, expr: ExprId) -> Option<(VarId, Path)> {
    let mut path = Path::new();
    let variable = follow(program, expr, &mut path, &mut { MAX_CALLS })?;
    Some((variable, path))
}

fn follow(program: &Program, expr: ExprId, path: &mut Path, calls: &mut u32) -> Option<VarId> {
    let parts = match program[expr] {
        Expr::Variable(variable) => return Some(variable),
        Expr::Call(parts) => &program[parts],
        _ => return None,
    };
    *calls = calls.checked_sub(1)?;
    let variable = follow(program, *parts.get(1)?, path, calls)?;
    match (program[parts[0]], &parts[2..]) {
        (Expr::Primitive(row), others) => match (row.meaning(), others) {
            (Meaning::FirstOrder(Model::Flow(flow)), []) => add_fields(flow, path)?,
            (Meaning::FirstOrder(Model::RecordRef), &[_, index]) => {
                path.push((Kinds::RECORD, literal_index(program, index)?));
            }
            _ => return None,
        },
        // A selector of the user's, or a record's accessor, is a path from its one parameter.
        (Expr::Variable(selector), []) => {
            let [clause] = &program[program.procedure_in(selector)?].clauses[..] else {
                return None;
            };
            let start = follow(program, clause.body, path, calls)?;
            if clause.rest || program[clause.parameters] != [start] {
                return None;
            }
        }
        _ => return None,
    }
    Some(variable)
}

fn add_fields(flow: &Flow, path: &mut Path) -> Option<()> {
    match flow {
        Flow::Argument(0) => {}
        Flow::Field(Kinds::PAIR, field, of) => {
            add_fields(of, path)?;
            path.push((Kinds::PAIR, *field));
        }
        _ => return None,
    }
    Some(())
}

fn literal_index(program: &Program, expr: ExprId) -> Option<u32> {
    let Expr::Constant(datum) = program[expr] else {
        return None;
    };
    match program[datum] {
        Datum::Number(Number::Fixnum(index)) => index.try_into().ok(),
        _ => None,
    }
}
