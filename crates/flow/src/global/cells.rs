//! The global store's cells, what depends on each, and the work that their growth causes.

use std::collections::VecDeque;
use std::num::NonZeroU32;
use std::ops::{Index, IndexMut};

use machine::Site;

use super::agenda::Agenda;
use crate::address::{Address, Env};
use crate::domain::{Atom, Value};

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default)]
    pub struct Flags: u8 {
        /// Evaluation of the expression whose value this is can start.
        const REACHED = 1;
        /// Unknown code sees whatever is stored here.
        const ESCAPES = 1 << 1;
        /// So much depends on this cell that its growth is announced only when all else is done.
        const CROWDED = 1 << 2;
        /// The enclosing expression has asked for this one's value.
        const AWAITED = 1 << 3;
        const AWAITS_ANNOUNCEMENT = 1 << 4;
        const HAS_JOB = 1 << 5;
        /// The system may print, hash or compare whatever is stored here.
        const SHOWN = 1 << 6;
    }
}

impl Flags {
    /// Sets a flag, and says whether it was clear.
    #[inline]
    pub fn insert_new(&mut self, flag: Flags) -> bool {
        !std::mem::replace(self, *self | flag).contains(flag)
    }
}

/// The index of a link in a list of addresses; 0 ends the list.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Link(u32);

const END: Link = Link(0);

#[derive(Clone, Copy, Default)]
pub struct Cell {
    pub value: Value,
    pub flags: Flags,
    /// The jobs that have read the cell since it last grew.
    readers: Link,
    /// The cells that hold whatever this one does.
    followers: Link,
}

/// What is done for an address when something that it depends on grows.
#[derive(Clone, Copy, Debug, Default)]
pub enum Job {
    #[default]
    None,
    Eval(Site<Env>),
    /// Call this closure with unknown arguments.
    Call(Atom),
    /// The same for each closure at this address.
    CallEach(Address),
}

pub enum Work {
    Step(Address),
    Announce(Address),
}

pub struct Cells {
    cells: Vec<Cell>,
    /// Each with the address of the first body that it calls in tail position, which is never 0.
    jobs: Vec<(Job, Option<NonZeroU32>)>,
    links: Vec<(Address, Link)>,
    free: Link,
    steps: Agenda,
    announcements: VecDeque<Address>,
    crowded: Vec<Address>,
}

impl Default for Cells {
    fn default() -> Cells {
        Cells {
            cells: Vec::new(),
            jobs: Vec::new(),
            links: vec![(Address(0), END)],
            free: END,
            steps: Agenda::default(),
            announcements: VecDeque::new(),
            crowded: Vec::new(),
        }
    }
}

impl Cells {
    pub fn reserve(&mut self, count: usize) {
        self.cells.reserve(count);
        self.jobs.reserve(count);
    }

    pub(super) fn job(&self, address: Address) -> Job {
        self.jobs[address.0 as usize].0
    }

    pub(super) fn first_callee(&mut self, address: Address) -> &mut Option<NonZeroU32> {
        &mut self.jobs[address.0 as usize].1
    }

    pub(super) fn set_job(&mut self, address: Address, job: Job) {
        self.jobs[address.0 as usize].0 = job;
        self[address].flags |= Flags::HAS_JOB | Flags::REACHED;
    }

    /// Makes sure that this many addresses have cells.
    #[inline]
    pub fn cover(&mut self, addresses: u32) {
        if self.cells.len() < addresses as usize {
            self.extend(addresses as usize);
        }
    }

    #[cold]
    fn extend(&mut self, addresses: usize) {
        // Most addresses are given out a few at a time.
        let count = addresses + 1024;
        self.steps.cover(count);
        self.cells.resize(count, Cell::default());
        self.jobs.resize(count, (Job::None, None));
    }

    #[inline]
    pub fn grow(&mut self, address: Address, value: Value) {
        let cell = &mut self.cells[address.0 as usize];
        cell.value = value;
        let (read, crowded) = (cell.readers != END, cell.flags.contains(Flags::CROWDED));
        // The value is passed on later, so that many small changes travel as one.
        let is_watched = cell.flags.intersects(Flags::ESCAPES | Flags::SHOWN);
        if cell.followers != END || is_watched || (read && crowded) {
            self.request_announcement(address);
        }
        if read && !crowded {
            self.wake_readers(address);
        }
    }

    pub fn request_announcement(&mut self, address: Address) {
        let flags = &mut self[address].flags;
        match flags.insert_new(Flags::AWAITS_ANNOUNCEMENT) {
            true if flags.contains(Flags::CROWDED) => self.crowded.push(address),
            true => self.announcements.push_back(address),
            false => {}
        }
    }

    #[inline]
    pub fn schedule(&mut self, address: Address) {
        self.steps.insert(address);
    }

    /// Values spread as far as they can before any state is stepped again, so that it sees more at
    /// once.
    #[inline]
    pub fn next_work(&mut self) -> Option<Work> {
        if let Some(address) = self.announcements.pop_front() {
            self[address].flags -= Flags::AWAITS_ANNOUNCEMENT;
            return Some(Work::Announce(address));
        }
        self.steps.pop().map(Work::Step)
    }

    /// Makes the growth of the crowded cells the next work, and says whether there is any work.
    pub fn release_crowded(&mut self) -> bool {
        self.announcements.extend(self.crowded.drain(..));
        !(self.announcements.is_empty() && self.steps.is_empty())
    }

    /// A reader may be listed twice, which costs less than looking for it.
    #[inline]
    pub fn add_reader(&mut self, address: Address, reader: Address) {
        let first = self[address].readers;
        if first == END || self.links[first.0 as usize].0 != reader {
            self[address].readers = self.link(reader, first);
        }
    }

    pub fn add_follower(&mut self, address: Address, follower: Address) {
        self[address].followers = self.link(follower, self[address].followers);
    }

    pub fn wake_readers(&mut self, address: Address) {
        // The list can be emptied, since a job that still needs the cell will read it again.
        let mut link = std::mem::take(&mut self[address].readers);
        while link != END {
            let (reader, next) = self.links[link.0 as usize];
            self.links[link.0 as usize].1 = std::mem::replace(&mut self.free, link);
            self.schedule(reader);
            link = next;
        }
    }

    pub fn followers(&self, address: Address) -> Link {
        self[address].followers
    }

    pub fn next_follower(&self, link: &mut Link) -> Option<Address> {
        if *link == END {
            return None;
        }
        let (follower, next) = self.links[link.0 as usize];
        *link = next;
        Some(follower)
    }

    #[inline]
    fn link(&mut self, address: Address, next: Link) -> Link {
        if self.free == END {
            self.links.push((address, next));
            return Link(self.links.len() as u32 - 1);
        }
        let link = self.free;
        self.free = std::mem::replace(&mut self.links[link.0 as usize], (address, next)).1;
        link
    }
}

impl Index<Address> for Cells {
    type Output = Cell;

    #[inline]
    fn index(&self, address: Address) -> &Cell {
        &self.cells[address.0 as usize]
    }
}

impl IndexMut<Address> for Cells {
    #[inline]
    fn index_mut(&mut self, address: Address) -> &mut Cell {
        &mut self.cells[address.0 as usize]
    }
}
