//! Limits on work, counted in steps so that no result depends on the speed of the computer.
//!
//! A step is about one look-up in a hash table. Every loop whose length the program decides is
//! charged, so that a budget bounds time.

/// Why a pass did not reach its fixed point.
#[derive(Clone, Copy, Debug)]
pub enum Stop {
    Exhausted,
    Cancelled,
}

/// A number of steps that grows with the program.
#[derive(Clone, Copy)]
pub struct Allowance {
    pub fixed: usize,
    pub per_expression: usize,
    pub at_most: usize,
}

impl Allowance {
    pub fn steps(self, expressions: usize) -> usize {
        (self.fixed + self.per_expression * expressions).min(self.at_most)
    }
}

#[derive(Clone, Copy)]
pub struct Budget<'a> {
    pub steps: usize,
    pub cancelled: &'a dyn Fn() -> bool,
}

impl Budget<'_> {
    pub fn check(&self, used: usize) -> Result<(), Stop> {
        if (self.cancelled)() {
            Err(Stop::Cancelled)
        } else if used > self.steps {
            Err(Stop::Exhausted)
        } else {
            Ok(())
        }
    }
}

/// Whether a pass finished. To run out of steps is normal; only cancellation stops the analysis.
pub fn within_budget(outcome: Result<(), Stop>) -> Result<bool, Stop> {
    match outcome {
        Ok(()) => Ok(true),
        Err(Stop::Exhausted) => Ok(false),
        Err(Stop::Cancelled) => Err(Stop::Cancelled),
    }
}
