//! Beginning, stepping and resuming a computation.

use std::io::Write;
use std::sync::{Arc, Mutex};

use ir::{ExprId, Program};

use super::address::{Env, Kont};
use super::fault::Fault;
use super::instance::Running;
use super::machine::{Concrete, Outcome};
use super::observer::Observer;
use super::port::{Content, Sink};
use super::value::Value;
use crate::state::{Arguments, Site, State};
use crate::step::{apply, raise};

impl Concrete {
    /// Sends standard output to `writer`. Call it before anything runs.
    pub fn redirect_output(&mut self, writer: Arc<Mutex<dyn Write + Send>>) {
        self.console = Sink::Device(writer);
        self.ports[1] = self.output_port(self.console.clone(), Content::Text);
    }

    /// Begins on an expression whose free variables are all top-level.
    pub fn evaluate(&mut self, expr: ExprId) {
        self.outcome = None;
        // The paper's `inj`: no local variable, and the empty continuation.
        self.state = Some(State::Eval {
            expr,
            env: Env::TOP_LEVEL,
            kont: Kont::HALT,
        });
    }

    /// Begins a call. Errors in the call itself are placed at `site`.
    pub fn call(&mut self, program: &Program, site: ExprId, procedure: Value, arguments: &[Value]) {
        (self.state, self.outcome) = (None, None);
        if self.requests.is_empty() {
            // A host makes any number of calls, and none should pay for the symbols of the others.
            self.symbols_made.clear();
            self.heap.forgive_leaks();
        }
        let site = Site {
            expr: site,
            env: Env::TOP_LEVEL,
        };
        apply(
            &mut Running::new(self, program, &mut ()),
            program,
            site,
            procedure,
            Arguments::exactly(arguments),
            Kont::HALT,
        );
    }

    /// Steps the computation that was last begun or replied to until it stops.
    pub fn run(&mut self, program: &Program) -> Outcome {
        self.run_observed(program, &mut ())
    }

    /// Runs the top-level forms that have not yet begun, until one is not [`Outcome::Done`]. As
    /// under `load`, re-entering an earlier form finishes that form, and does not repeat those
    /// after it.
    pub fn run_program(&mut self, program: &Program, observer: &mut impl Observer) -> Outcome {
        let mut outcome = Outcome::Done(Value::Unspecified);
        while let (Outcome::Done(_), Some(&form)) = (&outcome, program.forms.get(self.forms_begun))
        {
            // A form counts when it begins, so a run that is resumed does not start it again.
            self.forms_begun += 1;
            self.evaluate(form);
            outcome = self.run_observed(program, observer);
        }
        outcome
    }

    fn run_observed(&mut self, program: &Program, observer: &mut impl Observer) -> Outcome {
        self.run_steps(program, observer, u64::MAX)
            .unwrap_or(Outcome::OutOfFuel)
    }

    /// Takes up to `count` steps, and gives the outcome if the computation stops within them.
    pub fn run_steps<O: Observer>(
        &mut self,
        program: &Program,
        observer: &mut O,
        count: u64,
    ) -> Option<Outcome> {
        Running::new(self, program, observer).take_steps(count);
        // The steps ran out first, and the computation can go on from this state.
        if self.state.is_some() {
            return None;
        }
        Some(
            self.outcome
                .take()
                .unwrap_or(Outcome::Done(Value::Unspecified)),
        )
    }

    /// Returns a value from the latest request.
    #[inline]
    pub fn answer(&mut self, value: Value) {
        let (_, kont) = self.take_request();
        // The continuation is the request's own, with the handlers that were in force there.
        self.state = Some(State::Return { value, kont });
    }

    /// Evaluates a top-level expression in place of the latest request, as a tail call.
    pub fn answer_by(&mut self, expr: ExprId) {
        let (site, kont) = self.take_request();
        self.state = Some(State::Eval {
            expr,
            // Errors in the evaluated code are placed at the call that asked for it.
            env: Env::TOP_LEVEL.called_from(site),
            kont,
        });
    }

    /// Raises an error from the latest request.
    pub fn refuse(&mut self, program: &Program, message: &str, irritants: &[Value]) {
        let (site, kont) = self.take_request();
        let error = self.error_object(Fault::new(message, irritants));
        raise(
            &mut Running::new(self, program, &mut ()),
            program,
            site,
            error,
            kont,
        );
    }

    /// Gives up the computation that made the latest request.
    pub fn abandon(&mut self) {
        self.take_request();
    }

    #[inline]
    fn take_request(&mut self) -> (Site<Env>, Kont) {
        (self.state, self.outcome) = (None, None);
        // Requests nest, so a reply is always to the latest.
        let Some(Value::Continuation(kont)) = self.requests.pop() else {
            panic!("a reply needs a request")
        };
        let (site, _, kont) = self.heap.frame(kont);
        (site, kont)
    }
}
