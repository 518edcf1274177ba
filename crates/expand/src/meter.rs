//! Counting the work of an expansion, to stop a macro that never ends, doubles or hoards.
//!
//! Each use that the user wrote has its own allowance of work, and so has each top-level form. When
//! one runs out, expansion unwinds to it and leaves it as unknown code. A unit of work is about ten
//! bytes of forms.

/// The work allowed to one use of a macro, beyond twice the size of the text.
const WORK_FOR_ONE: usize = 3_000_000;
/// The work allowed to all the forms of a file, and how much more for each unit of its text.
const WORK_FOR_ALL: usize = 24_000_000;
const WORK_FOR_EACH_READ: usize = 128;
const WORK_BETWEEN_POLLS: usize = 50_000;

/// The most work that may go into a text of this size.
pub(crate) fn limit_for(text: usize) -> usize {
    WORK_FOR_ALL + WORK_FOR_EACH_READ * text
}

#[derive(Clone, Copy)]
pub(crate) struct Meter {
    /// The work so far.
    done: usize,
    /// The size of the table of forms when it was last looked at. Its growth is work.
    forms: usize,
    /// The size of the text that is being expanded.
    read: usize,
    /// The work done when the current allowance began.
    start: usize,
    next_poll: usize,
    pub is_halted: bool,
    /// Whether the forms before this one used up the budget of all.
    pub was_starved: bool,
}

/// The allowance around the current one.
#[derive(Clone, Copy)]
pub(crate) struct Allowance {
    spent: usize,
}

impl Meter {
    pub fn new(forms: usize) -> Meter {
        Meter {
            done: 0,
            forms,
            read: 0,
            start: 0,
            next_poll: WORK_BETWEEN_POLLS,
            is_halted: false,
            was_starved: false,
        }
    }

    pub fn done(&self) -> usize {
        self.done
    }

    pub fn note_text(&mut self, size: usize) {
        self.read += size;
    }

    /// Counts work that is checked only now and then. Says whether a check is due.
    #[inline]
    pub fn tick(&mut self) -> bool {
        self.done += 4;
        // A range and not 0 alone, since `spend` can leave the count off a multiple of 4.
        self.done % 1024 < 4
    }

    /// Counts these steps and the forms that were made since the last time.
    #[inline]
    pub fn spend(&mut self, steps: usize, forms: usize) {
        self.done += steps + forms.saturating_sub(self.forms);
        self.forms = forms;
        self.is_halted |= self.done - self.start > WORK_FOR_ONE + 2 * self.read
            || self.done > limit_for(self.read);
    }

    /// Leaves out forms that were made for others too. Whether they were there already depends on
    /// what was expanded before, and no limit may depend on that.
    pub fn excuse(&mut self, forms: usize) {
        self.forms += forms;
    }

    /// Whether it is time to ask if the work is still wanted.
    pub fn is_poll_due(&mut self) -> bool {
        if self.done <= self.next_poll {
            return false;
        }
        self.next_poll = self.done + WORK_BETWEEN_POLLS;
        true
    }

    /// Whether far more was done than real code needs at once.
    pub fn is_long(&self) -> bool {
        self.done > 2 * WORK_FOR_ONE
    }

    pub fn begin_allowance(&mut self) -> Allowance {
        let outer = Allowance {
            spent: self.done - self.start,
        };
        self.start = self.done;
        outer
    }

    /// Goes back to the allowance around, and says whether the inner one ran out.
    pub fn end_allowance(&mut self, outer: Allowance) -> bool {
        // The inner work is not charged to the outer allowance, only to the total.
        self.start = self.done - outer.spent;
        std::mem::take(&mut self.is_halted)
    }
}
