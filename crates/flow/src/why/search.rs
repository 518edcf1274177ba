//! A breadth-first search back along the flows that the facts allow.

use std::collections::VecDeque;

use ir::{Expr, ExprId, FileId, LambdaId, Program, VarId};
use rustc_hash::FxHashMap;
use standard::{Kinds, Meaning};

use super::hop::{Hop, Passage, Subject};
use super::indices::{Backwards, Source, made_at};
use crate::address::Address;
use crate::facts::{Fact, FactId, Known, Links, Procedure};

/// Somewhere that the subject can be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Node {
    Expr(ExprId),
    Variable(VarId),
    /// Within the standard procedure that a call invokes.
    Inside(ExprId, Errand),
    Cell(Address),
}

/// What a standard procedure is doing with the subject.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Errand {
    Passing,
    /// Putting it into a data structure.
    Storing,
}

/// How a call comes to invoke a procedure.
#[derive(Clone, Copy, PartialEq)]
enum Route {
    Direct,
    ThroughStandard,
}

pub struct Search<'a> {
    pub program: &'a Program,
    pub facts: &'a Known,
    pub backwards: &'a Backwards,
    pub links: &'a Links,
    /// The fact for each id in `links`.
    pub contents: &'a dyn Fn(FactId) -> &'a Fact,
    pub subject: Subject,
}

/// A step backwards, with what to tell the user of it.
type Edge = (Node, Option<Hop>);

impl Search<'_> {
    pub fn chain_to(&self, target: ExprId) -> Vec<Hop> {
        if !self.holds(self.facts.value(target)) {
            return Vec::new();
        }
        // For each node found, the next one on the way to the target.
        let mut onward: FxHashMap<Node, Option<Edge>> =
            FxHashMap::from_iter([(Node::Expr(target), None)]);
        let mut queue = VecDeque::from([Node::Expr(target)]);
        let mut entered = None;
        while let Some(node) = queue.pop_front() {
            match (self.origin(node), node) {
                // Unknown callers explain a variable's value only if no expression does.
                (Some(hop), Node::Variable(_)) => entered = entered.or(Some((hop, node))),
                (Some(hop), _) => return self.chain(hop, node, &onward, target),
                (None, _) => {}
            }
            for (earlier, hop) in self.edges(node) {
                // The facts are sound, so the subject never came through a place that cannot hold
                // it.
                if self.can_hold(earlier) && !onward.contains_key(&earlier) {
                    onward.insert(earlier, Some((node, hop)));
                    // A step that is not shown does not make the chain longer.
                    if hop.is_some() {
                        queue.push_back(earlier)
                    } else {
                        queue.push_front(earlier)
                    }
                }
            }
        }
        let start = Node::Expr(target);
        let (first, node) = entered
            .or_else(|| Some((self.only_origin()?, start)))
            .unzip();
        first.zip(node).map_or_else(Vec::new, |(first, node)| {
            self.chain(first, node, &onward, target)
        })
    }

    fn chain(
        &self,
        first: Hop,
        mut node: Node,
        onward: &FxHashMap<Node, Option<Edge>>,
        target: ExprId,
    ) -> Vec<Hop> {
        let mut hops = vec![first];
        while let Some((next, hop)) = onward[&node] {
            hops.extend(hop);
            node = next;
        }
        hops.push(Hop {
            passage: Passage::Arrived,
            expr: target,
        });
        // The user has no file in which to see the system's own code.
        hops.retain(|hop| self.program.origins[hop.expr].span.file != FileId::STANDARD);
        hops
    }

    /// Where the subject must come from, when the way from there runs through the system's own
    /// code.
    fn only_origin(&self) -> Option<Hop> {
        let Subject::Procedure(Procedure::Lambda(lambda)) = self.subject else {
            return None;
        };
        let (expr, _) = self
            .program
            .exprs
            .iter()
            .find(|(_, expr)| **expr == Expr::Lambda(lambda))?;
        Some(Hop {
            passage: Passage::Made,
            expr,
        })
    }

    fn holds(&self, fact: &Fact) -> bool {
        match self.subject {
            Subject::Procedure(procedure) => fact.procedures.binary_search(&procedure).is_ok(),
            Subject::Constant(constant) => {
                fact.constants.contains(&constant)
                    || fact
                        .open_kinds(self.program)
                        .contains(constant.kind_in(self.program))
            }
            Subject::Kinds(kinds) => fact.kinds.intersects(kinds),
        }
    }

    fn can_hold(&self, node: Node) -> bool {
        match node {
            Node::Expr(expr) => self.holds(self.facts.value(expr)),
            Node::Variable(variable) => self.holds(self.facts.variable(variable)),
            // There are no facts about the inside of a standard procedure.
            Node::Inside(..) => true,
            Node::Cell(cell) => self.holds((self.contents)(self.links.contents[cell])),
        }
    }

    fn origin(&self, node: Node) -> Option<Hop> {
        let hop = |passage, expr| Some(Hop { passage, expr });
        let from_outside = |fact: &Fact| match self.subject {
            Subject::Kinds(kinds) if fact.unknown.intersects(kinds) => fact.source,
            _ => None,
        };
        let expr = match node {
            Node::Expr(expr) | Node::Inside(expr, _) => expr,
            Node::Variable(variable) => {
                return hop(
                    Passage::Entered,
                    from_outside(self.facts.variable(variable))?,
                );
            }
            Node::Cell(_) => return None,
        };
        match (self.program[expr], node, self.subject) {
            (
                Expr::Constant(_)
                | Expr::Lambda(_)
                | Expr::Primitive(_)
                | Expr::Define { .. }
                | Expr::Set { .. },
                ..,
            ) => hop(Passage::Made, expr),
            (Expr::Unknown(_), ..) => hop(Passage::Entered, expr),
            (Expr::Call(_), Node::Inside(_, Errand::Storing), Subject::Kinds(kinds))
                if self.is_new_list(expr, kinds) =>
            {
                hop(Passage::Made, expr)
            }
            (Expr::Variable(variable), ..)
                if self.program[variable].binder.is_none() && self.is_standard(expr) =>
            {
                hop(Passage::Made, expr)
            }
            (Expr::Call(_), _, Subject::Procedure(Procedure::Made { site, .. }))
                if site == expr =>
            {
                hop(Passage::Made, expr)
            }
            (Expr::Call(_), Node::Expr(_), _)
                if from_outside(self.facts.value(expr)) == Some(expr) =>
            {
                hop(Passage::Entered, expr)
            }
            (Expr::Call(_), Node::Expr(_), Subject::Kinds(_)) if self.makes_value(expr) => {
                hop(Passage::Made, expr)
            }
            _ => None,
        }
    }

    /// Whether the subject can be a tail of the list that a call makes, such as its closing `()`.
    fn is_new_list(&self, call: ExprId, kinds: Kinds) -> bool {
        let Expr::Call(parts) = self.program[call] else {
            return false;
        };
        kinds.intersects(Kinds::LIST)
            && !self.program[parts][1..]
                .iter()
                .any(|&operand| self.can_hold(Node::Expr(operand)))
    }

    fn is_standard(&self, expr: ExprId) -> bool {
        matches!(
            self.facts.value(expr).procedures[..],
            [Procedure::Standard(_)]
        )
    }

    /// Whether a call of a standard procedure gives a value that it did not just pass on or take
    /// out of something.
    fn makes_value(&self, call: ExprId) -> bool {
        let Expr::Call(parts) = self.program[call] else {
            return false;
        };
        let passes_on = |procedure: &Procedure| match *procedure {
            Procedure::Standard(primitive) => matches!(primitive.meaning(), Meaning::Control(_)),
            Procedure::Lambda(lambda) => !self.program[lambda].role.is_provided(),
            Procedure::Made { .. } => true,
        };
        let operator = &self.facts.value(self.program[parts][0]).procedures;
        // A procedure that walks a list of its own making, as `map` does, loads what it returns
        // too.
        let builds = |procedure: &Procedure| match procedure {
            Procedure::Standard(primitive) => *primitive.meaning() == Meaning::Scheme,
            _ => false,
        };
        let is_built =
            operator.iter().any(builds) && Kinds::LIST.contains(self.facts.value(call).kinds);
        !operator.iter().any(passes_on)
            && (is_built
                || self
                    .links
                    .loads
                    .of(call)
                    .all(|cell| !self.can_hold(Node::Cell(cell))))
    }

    fn edges(&self, node: Node) -> Vec<Edge> {
        let program = self.program;
        match node {
            Node::Expr(expr) => match program[expr] {
                Expr::Variable(variable) => vec![(Node::Variable(variable), None)],
                Expr::If {
                    consequent: first,
                    alternative: rest,
                    ..
                }
                | Expr::Or { first, rest } => {
                    vec![(Node::Expr(first), None), (Node::Expr(rest), None)]
                }
                Expr::Let { body, .. } | Expr::Letrec { body, .. } => {
                    vec![(Node::Expr(body), None)]
                }
                Expr::Sequence(parts) => program[parts]
                    .last()
                    .map(|&last| (Node::Expr(last), None))
                    .into_iter()
                    .collect(),
                Expr::Call(parts) => {
                    let mut edges = self.returns(expr, Route::Direct);
                    let provided = |procedure: &Procedure| match *procedure {
                        Procedure::Lambda(lambda) => program[lambda].role.is_provided(),
                        _ => true,
                    };
                    if self
                        .facts
                        .value(program[parts][0])
                        .procedures
                        .iter()
                        .any(provided)
                    {
                        edges.push((
                            Node::Inside(expr, Errand::Passing),
                            Some(Hop {
                                passage: Passage::Fetched,
                                expr,
                            }),
                        ));
                    }
                    edges
                }
                _ => Vec::new(),
            },
            Node::Variable(variable) => self
                .backwards
                .sources
                .of(variable)
                .flat_map(|source| self.sources(variable, source))
                .collect(),
            Node::Inside(call, errand) => self.inside(call, errand),
            Node::Cell(cell) => {
                let stores = self
                    .links
                    .stores
                    .of(cell)
                    .map(|site| (Node::Inside(site, Errand::Storing), None));
                stores
                    .chain(
                        self.links
                            .copied_from
                            .of(cell)
                            .map(|from| (Node::Cell(from), None)),
                    )
                    .collect()
            }
        }
    }

    /// Whether the call's own operator can be this procedure, and not just call it.
    fn calls_directly(&self, call: ExprId, lambda: LambdaId) -> bool {
        let Expr::Call(parts) = self.program[call] else {
            return false;
        };
        self.facts
            .value(self.program[parts][0])
            .procedures
            .binary_search(&Procedure::Lambda(lambda))
            .is_ok()
    }

    /// The bodies of the user's procedures that a call invokes by this route.
    fn returns(&self, call: ExprId, route: Route) -> Vec<Edge> {
        let mut edges = Vec::new();
        for &callee in self.facts.callees(call) {
            if let Procedure::Lambda(lambda) = callee
                && !self.program[lambda].role.is_provided()
                && self.calls_directly(call, lambda) == (route == Route::Direct)
            {
                let returned = |expr| {
                    (
                        Node::Expr(expr),
                        Some(Hop {
                            passage: Passage::Returned(lambda),
                            expr,
                        }),
                    )
                };
                edges.extend(
                    self.program[lambda]
                        .clauses
                        .iter()
                        .map(|clause| returned(clause.body)),
                );
            }
        }
        edges
    }

    fn sources(&self, variable: VarId, source: Source) -> Vec<Edge> {
        let edge = |expr, passage| (Node::Expr(expr), Some(Hop { passage, expr }));
        let (lambda, position) = match source {
            Source::Bound(value) if self.program[variable].binder.is_none() => {
                return vec![(Node::Expr(value), None)];
            }
            Source::Bound(value) => return vec![edge(value, Passage::Bound(variable))],
            Source::Assigned(value) => return vec![edge(value, Passage::Assigned(variable))],
            Source::Parameter(lambda, position) => (lambda, position),
            Source::Rest(lambda) => {
                return self
                    .facts
                    .callers(lambda)
                    .iter()
                    .map(|&call| (Node::Inside(call, Errand::Storing), None))
                    .collect();
            }
        };
        let argument = |&call: &ExprId| match self.program[call] {
            Expr::Call(parts) if self.calls_directly(call, lambda) => Some(edge(
                *self.program[parts].get(position + 1)?,
                Passage::Passed { call },
            )),
            _ => Some((
                Node::Inside(call, Errand::Passing),
                Some(Hop {
                    passage: Passage::Fetched,
                    expr: call,
                }),
            )),
        };
        self.facts
            .callers(lambda)
            .iter()
            .filter_map(argument)
            .collect()
    }

    fn inside(&self, call: ExprId, errand: Errand) -> Vec<Edge> {
        let Expr::Call(parts) = self.program[call] else {
            return Vec::new();
        };
        let passage = if errand == Errand::Storing {
            Passage::Stored { call }
        } else {
            Passage::Passed { call }
        };
        let parts = &self.program[parts];
        let mut edges: Vec<Edge> = parts[1..]
            .iter()
            .map(|&expr| (Node::Expr(expr), Some(Hop { passage, expr })))
            .collect();
        edges.extend(self.returns(call, Route::ThroughStandard));
        edges.extend(
            self.links
                .loads
                .of(call)
                .map(|cell| (Node::Cell(cell), None)),
        );
        // What is thrown to a continuation comes out of the call that captured it.
        let related =
            made_at(self.facts.value(parts[0])).chain(self.backwards.uses_of_made.of(call));
        edges.extend(related.map(|other| (Node::Inside(other, Errand::Passing), None)));
        edges
    }
}
