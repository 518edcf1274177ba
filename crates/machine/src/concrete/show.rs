//! The current state, in a form that a person can read.

use ir::{Clause, Expr, ExprId, Home, Program, VarId};

use super::address::{Env, Kont, NOWHERE, place};
use super::machine::Concrete;
use super::value::Value;
use crate::state::{Frame, Site, State};

/// An expression or a value is cut off after about this many bytes, and a list of bindings or
/// frames after this many items.
const WIDTH: usize = 56;
const ITEMS: usize = 4;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ShownState {
    /// `eval` and a core expression, or `return` and a value.
    pub control: String,
    /// Where the expression is in the user's code.
    pub place: Option<ExprId>,
    /// The local variables, the innermost first.
    pub environment: Vec<String>,
    /// The frames from the top down, each with `□` where it awaits a value.
    pub continuation: Vec<String>,
}

impl Concrete {
    /// `None` once the machine has stopped.
    pub fn show_state(&mut self, program: &Program) -> Option<ShownState> {
        let (control, place, environment, kont) = match self.state? {
            State::Eval { expr, env, kont } => {
                let control = format!("eval {}", self.term(program, expr, None));
                (
                    control,
                    Some(place(Site { expr, env })),
                    self.bindings(program, env),
                    kont,
                )
            }
            State::Return { value, kont } => (
                format!("return {}", self.abbreviate(program, value, WIDTH)),
                None,
                vec![],
                kont,
            ),
        };
        Some(ShownState {
            control,
            place,
            environment,
            continuation: self.frames(program, kont),
        })
    }

    fn bindings(&self, program: &Program, mut env: Env) -> Vec<String> {
        let mut bindings = Vec::new();
        while let (Some((first, outer)), true) =
            (self.heap.scope(env.scope()), bindings.len() <= ITEMS)
        {
            let values = &self.heap.fields(env.scope())[1..];
            let in_scope =
                program
                    .variables
                    .iter()
                    .filter_map(|(_, variable)| match variable.home {
                        Home::Local { scope, index } if scope == first => {
                            Some((variable.name, values[index as usize]))
                        }
                        _ => None,
                    });
            bindings.extend(in_scope.map(|(name, value)| {
                format!("{name} ↦ {}", self.abbreviate(program, value, WIDTH / 2))
            }));
            env = outer;
        }
        elided(bindings)
    }

    fn frames(&mut self, program: &Program, mut kont: Kont) -> Vec<String> {
        let mut frames = Vec::new();
        while kont.frame() != NOWHERE && frames.len() <= ITEMS {
            let (site, frame, under) = self.heap.frame(kont);
            let mut parts = Vec::new();
            program.each_child(site.expr, |part| parts.push(part));
            frames.push(match frame {
                Frame::Branch | Frame::Assign => self.term(program, site.expr, Some(parts[0])),
                Frame::Operand { position, .. } => {
                    self.term(program, site.expr, Some(parts[position as usize]))
                }
                Frame::Sequence { .. } => "(begin □ …)".to_owned(),
                Frame::Receive { consumer } => {
                    format!("(apply {} □)", self.abbreviate(program, consumer, WIDTH))
                }
                Frame::Raised => "(raised □)".to_owned(),
                Frame::Marks { marks } => {
                    format!("(marked {} □)", self.abbreviate(program, marks, WIDTH))
                }
            });
            kont = under;
        }
        elided(frames)
    }

    fn term(&mut self, program: &Program, expr: ExprId, hole: Option<ExprId>) -> String {
        let mut text = String::new();
        self.write_term(program, expr, hole, &mut text);
        text
    }

    /// Each level adds to the text, so the width bounds the recursion.
    fn write_term(
        &mut self,
        program: &Program,
        expr: ExprId,
        hole: Option<ExprId>,
        text: &mut String,
    ) {
        let mut bound: &[VarId] = &[];
        let head = match program[expr] {
            _ if hole == Some(expr) => return text.push('□'),
            _ if text.len() > WIDTH => {
                return text.push_str(if text.ends_with("… ") { "" } else { "…" });
            }
            Expr::Variable(variable) => return text.push_str(program[variable].name.as_str()),
            Expr::Primitive(primitive) => return text.push_str(primitive.name()),
            Expr::Unknown(_) => return text.push_str("#<unknown>"),
            Expr::Constant(datum) => {
                let value = self.import(&program.data, datum);
                let quote = if matches!(value, Value::Symbol(_) | Value::Pair(_) | Value::Null) {
                    "'"
                } else {
                    ""
                };
                return text.push_str(&format!(
                    "{quote}{}",
                    self.abbreviate(program, value, WIDTH / 2)
                ));
            }
            Expr::Lambda(lambda) => match &program[lambda].clauses[..] {
                [only] => format!("lambda {} ", formals(program, only)),
                _ => return text.push_str("(case-lambda …)"),
            },
            Expr::Call(_) => String::new(),
            Expr::If { .. } => "if ".to_owned(),
            Expr::Or { .. } => "or ".to_owned(),
            Expr::Sequence(_) => "begin ".to_owned(),
            Expr::Let { variables, .. } => {
                bound = &program[variables];
                if bound.is_empty() { "let () " } else { "let (" }.to_owned()
            }
            Expr::Letrec { variables, .. } => {
                format!(
                    "letrec ({}) ",
                    names(program, &program[variables]).join(" ")
                )
            }
            Expr::Define { variable, .. } => format!("define {} ", program[variable].name),
            Expr::Set { variable, .. } => format!("set! {} ", program[variable].name),
        };
        text.push_str(&format!("({head}"));
        program.each_child(expr, |part| {
            if let Some((&variable, others)) = bound.split_first() {
                text.push_str(&format!("({} ", program[variable].name));
                self.write_term(program, part, hole, text);
                text.push_str(if others.is_empty() { "))" } else { ")" });
                bound = others;
            } else {
                self.write_term(program, part, hole, text);
            }
            text.push_str(if text.ends_with(' ') { "" } else { " " });
        });
        text.pop();
        text.push(')');
    }
}

fn names<'p>(program: &'p Program, variables: &[VarId]) -> Vec<&'p str> {
    let name = |&variable: &VarId| program[variable].name.as_str();
    variables.iter().map(name).collect()
}

fn formals(program: &Program, clause: &Clause) -> String {
    let names = names(program, &program[clause.parameters]);
    match &names[..] {
        [rest] if clause.rest => (*rest).to_owned(),
        [required @ .., rest] if clause.rest => format!("({} . {rest})", required.join(" ")),
        _ => format!("({})", names.join(" ")),
    }
}

fn elided(mut items: Vec<String>) -> Vec<String> {
    if items.len() > ITEMS {
        items.splice(ITEMS.., ["…".to_owned()]);
    }
    items
}
