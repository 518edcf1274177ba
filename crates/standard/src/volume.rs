//! The table comes in volumes, so that a program pays only for those that it uses. The first holds
//! the standards, Guile and Chez Scheme. Each other system has one, which is read on first use.

use std::sync::{LazyLock, OnceLock};

use crate::catalogue::Catalogue;
use crate::files::{self, ON_DEMAND, System};

/// Each volume has a fixed range of row numbers, so a row's number does not depend on which
/// volumes have been read.
const ROWS_OF_FIRST: usize = 16_384;
const ROWS_OF_OTHERS: usize = 8_192;

pub(crate) static FIRST: LazyLock<Catalogue> =
    LazyLock::new(|| Catalogue::scan(Volume::FIRST, files::tables(), files::prelude()));

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Volume(usize);

impl Volume {
    pub const FIRST: Volume = Volume(0);
    pub const COUNT: usize = 1 + ON_DEMAND.len();

    pub fn all() -> impl Iterator<Item = Volume> {
        (0..Volume::COUNT).map(Volume)
    }

    /// The volume of a row's number, and the row's position in it.
    pub fn locate(number: usize) -> (Volume, usize) {
        match number.checked_sub(ROWS_OF_FIRST) {
            None => (Volume::FIRST, number),
            Some(beyond) => (Volume(1 + beyond / ROWS_OF_OTHERS), beyond % ROWS_OF_OTHERS),
        }
    }

    /// The number of the row at this position.
    pub fn number(self, position: usize) -> usize {
        let number = match self.0.checked_sub(1) {
            None => position,
            Some(earlier) => ROWS_OF_FIRST + earlier * ROWS_OF_OTHERS + position,
        };
        debug_assert_eq!(Volume::locate(number).0, self, "the volume is full");
        number
    }

    /// Where to look for a key that the first volume lacks: `mit:sort`, `%mit:helper`.
    pub fn for_key(key: &str) -> Option<Volume> {
        let (prefix, _) = key.trim_start_matches('%').split_once(':')?;
        Volume::of(|system| system.prefix == prefix)
    }

    /// Where to look for a library that the first volume lacks, by the first word of its name.
    pub fn for_family(family: &str) -> Option<Volume> {
        Volume::of(|system| system.families.contains(&family))
    }

    fn of(is_wanted: impl Fn(&System) -> bool) -> Option<Volume> {
        Some(Volume(1 + ON_DEMAND.iter().position(is_wanted)?))
    }

    pub fn index(self) -> usize {
        self.0
    }

    pub fn system(self) -> Option<&'static System> {
        ON_DEMAND.get(self.0.checked_sub(1)?)
    }

    pub fn catalogue(self) -> &'static Catalogue {
        static READ: [OnceLock<Catalogue>; Volume::COUNT] =
            [const { OnceLock::new() }; Volume::COUNT];
        match self.system() {
            None => &FIRST,
            Some(system) => READ[self.0].get_or_init(|| {
                let prelude = system.prelude.iter().copied();
                Catalogue::scan(self, system.tables.iter().copied(), prelude)
            }),
        }
    }
}
