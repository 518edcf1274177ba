//! The questions that callers can ask of an analysis.

use std::sync::OnceLock;

use ir::{Arena, ExprId, LambdaId, Program, VarId};
use standard::Kinds;

use crate::budget::Stop;
use crate::facts::{Fact, FactId, FactTable, Findings, Known, Likely, Links, Procedure};
use crate::layout::Layout;
use crate::options::{Cancelled, Options, Precision, Variation};
use crate::passes::{self, Results, Statistics};
use crate::why::{Backwards, Hop, Search, Subject};

/// Analyses a program. `cancelled` is polled often; the result depends on nothing but the other
/// arguments.
pub fn analyse(
    program: &Program,
    options: &Options,
    cancelled: &dyn Fn() -> bool,
) -> Result<Facts, Cancelled> {
    analyse_laid_out(program, &Layout::new(program), options, cancelled)
}

/// Analyses a program as it would be with a variation, for reports only.
pub fn analyse_varied(
    program: &Program,
    precision: Precision,
    variation: &Variation,
    cancelled: &dyn Fn() -> bool,
) -> Result<Facts, Cancelled> {
    let options = Options {
        precision,
        navigation: false,
    };
    let layout = Layout::varied(program, variation);
    analyse_laid_out(program, &layout, &options, cancelled)
}

fn analyse_laid_out(
    program: &Program,
    layout: &Layout,
    options: &Options,
    cancelled: &dyn Fn() -> bool,
) -> Result<Facts, Cancelled> {
    match passes::run(program, layout, options, cancelled) {
        Ok(results) => Ok(Facts::new(results, options.precision)),
        // A store short of its fixed point lacks values that can occur, so none of it is used.
        Err(Stop::Exhausted) => Ok(Facts::unknown(program)),
        Err(Stop::Cancelled) => Err(Cancelled),
    }
}

#[derive(Clone, Debug)]
pub struct Facts {
    pub statistics: Statistics,
    pub precision: Precision,
    /// Whether even the quick pass ran out of steps. Every value is then unknown and nothing is
    /// reached.
    pub gave_up: bool,
    known: Known,
    likely: Likely,
    unsharpened: Option<Findings>,
    backwards: OnceLock<Backwards>,
    /// With the facts that they refer to, if those are not the known ones.
    links: OnceLock<(Links, Option<Arena<FactId, Fact>>)>,
}

impl Facts {
    fn new(
        Results {
            known,
            likely,
            unsharpened,
            links,
            statistics,
        }: Results,
        precision: Precision,
    ) -> Facts {
        Facts {
            statistics,
            precision,
            gave_up: false,
            known,
            likely,
            unsharpened,
            backwards: OnceLock::new(),
            links: links.map_or_else(OnceLock::new, |links| OnceLock::from((links, None))),
        }
    }

    pub fn unknown(program: &Program) -> Facts {
        let mut table = FactTable::new(program);
        let unknown = table.intern(Fact {
            kinds: Kinds::ANY,
            unknown: Kinds::ANY,
            ..Fact::default()
        });
        // Nothing counts as reached, which keeps callers from reporting anything.
        let findings = Findings {
            values: Arena::beside(&program.exprs, unknown),
            variables: Arena::beside(&program.variables, unknown),
            escapes: Arena::beside(&program.lambdas, true),
            ..Findings::empty(program)
        };
        Facts {
            gave_up: true,
            ..Facts::new(
                Results {
                    known: Known::new(program, table, findings),
                    likely: Likely::default(),
                    unsharpened: None,
                    links: Some(Links::default()),
                    statistics: Statistics::default(),
                },
                Precision::Quick,
            )
        }
    }

    /// What the quick pass found by itself; `None` if these are its facts already.
    pub fn unsharpened(&self, program: &Program) -> Option<Facts> {
        let findings = self.unsharpened.clone()?;
        let results = Results {
            known: self.known.with_findings(program, findings),
            likely: Likely::default(),
            unsharpened: None,
            links: None,
            statistics: self.statistics,
        };
        Some(Facts::new(results, Precision::Quick))
    }

    /// Whether evaluation of the expression can start. Report nothing about one that is not
    /// reached: its values are for navigation only.
    pub fn is_reached(&self, expr: ExprId) -> bool {
        self.known.findings.reached[expr]
    }

    pub fn value(&self, expr: ExprId) -> &Fact {
        self.known.value(expr)
    }

    pub fn variable(&self, variable: VarId) -> &Fact {
        self.known.variable(variable)
    }

    /// The procedures that an unknown value is likely to be, if unknown forms are calls. These are
    /// for navigation only, and only an analysis with navigation finds any.
    pub fn likely_procedures(&self, expr: ExprId) -> &[Procedure] {
        self.procedures_in(self.likely.values.get(&expr))
    }

    /// The same for a variable.
    pub fn likely_procedures_in(&self, variable: VarId) -> &[Procedure] {
        self.procedures_in(self.likely.variables.get(&variable))
    }

    fn procedures_in(&self, fact: Option<&FactId>) -> &[Procedure] {
        fact.map_or(&[], |&fact| &self.known.facts[fact].procedures)
    }

    /// What a call in a user's file can invoke: its operators that take that many arguments, and
    /// the user's procedures that a standard one (`map`, `apply`) calls on its behalf. Sorted.
    pub fn callees(&self, call: ExprId) -> &[Procedure] {
        self.known.callees(call)
    }

    /// The calls that have this procedure among their callees. Sorted.
    pub fn callers(&self, lambda: LambdaId) -> &[ExprId] {
        self.known.callers(lambda)
    }

    /// Whether unknown code can call the procedure.
    pub fn escapes(&self, lambda: LambdaId) -> bool {
        self.known.findings.escapes[lambda]
    }

    /// Whether the procedure is one of several that some call may go to, so that the arguments
    /// which it seems to get may be for the others.
    pub fn is_dispatched(&self, lambda: LambdaId) -> bool {
        self.known.findings.dispatched[lambda]
    }

    /// A shortest chain from where `subject` is made to `expr`; empty if it does not get there.
    pub fn why(&self, program: &Program, expr: ExprId, subject: Subject) -> Vec<Hop> {
        // The quick pass does not stop to note the ways through the heap, so it is run again for
        // them.
        let (links, own_facts) = self.links.get_or_init(|| {
            let (links, facts) = passes::trace(program);
            (links, Some(facts))
        });
        let contents = |id: FactId| &own_facts.as_ref().unwrap_or(&self.known.facts)[id];
        let backwards = self
            .backwards
            .get_or_init(|| Backwards::new(program, &self.known));
        Search {
            program,
            facts: &self.known,
            backwards,
            links,
            contents: &contents,
            subject,
        }
        .chain_to(expr)
    }
}
