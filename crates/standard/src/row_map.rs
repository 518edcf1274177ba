//! A value for each row, computed when it is first needed.

use std::sync::OnceLock;

use crate::Primitive;
use crate::volume::Volume;

type Cells<T> = Box<[OnceLock<T>]>;

/// Making one reads no volume but the first.
pub struct RowMap<T> {
    first: Cells<T>,
    others: [OnceLock<Cells<T>>; Volume::COUNT],
}

impl<T> Default for RowMap<T> {
    fn default() -> RowMap<T> {
        RowMap {
            first: cells(Volume::FIRST),
            others: [const { OnceLock::new() }; Volume::COUNT],
        }
    }
}

impl<T> RowMap<T> {
    #[inline(always)]
    pub fn get_or_init(&self, row: Primitive, make: impl FnOnce() -> T) -> &T {
        let cell = match self.first.get(row.number()) {
            Some(cell) => cell,
            None => self.other_cell(row),
        };
        cell.get_or_init(make)
    }

    #[cold]
    fn other_cell(&self, row: Primitive) -> &OnceLock<T> {
        let (volume, position) = Volume::locate(row.number());
        &self.others[volume.index()].get_or_init(|| cells(volume))[position]
    }
}

fn cells<T>(volume: Volume) -> Cells<T> {
    let entries = &volume.catalogue().entries;
    entries.iter().map(|_| OnceLock::new()).collect()
}
