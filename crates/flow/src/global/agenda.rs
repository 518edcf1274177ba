//! The addresses whose jobs wait to be run.

use crate::address::Address;

const WORD: usize = u64::BITS as usize;

/// A set of addresses, of which the lowest is taken first. Callers mostly come before their
/// callees, and neighbours share a cache.
#[derive(Default)]
pub struct Agenda {
    /// The first has a bit for each address. The others have one for each word of the level before,
    /// which is set if that word is not 0.
    levels: [Vec<u64>; 3],
}

impl Agenda {
    /// Makes room for this many addresses.
    pub fn cover(&mut self, addresses: usize) {
        let mut bits = addresses;
        for level in &mut self.levels {
            level.resize(bits.div_ceil(WORD), 0);
            bits = level.len();
        }
    }

    pub fn is_empty(&self) -> bool {
        self.levels[2].iter().all(|&word| word == 0)
    }

    #[inline]
    pub fn insert(&mut self, address: Address) {
        let mut bit = address.0 as usize;
        for level in &mut self.levels {
            level[bit / WORD] |= 1 << (bit % WORD);
            bit /= WORD;
        }
    }

    #[inline]
    pub fn pop(&mut self) -> Option<Address> {
        let mut lowest = self.levels[2].iter().position(|&word| word != 0)?;
        // Each level says which word of the next holds the lowest address.
        for level in self.levels.iter().rev() {
            lowest = lowest * WORD + level[lowest].trailing_zeros() as usize;
        }
        let mut bit = lowest;
        for level in &mut self.levels {
            level[bit / WORD] &= !(1 << (bit % WORD));
            bit /= WORD;
            // The word has other members, so its bit in the level above stays set.
            if level[bit] != 0 {
                break;
            }
        }
        Some(Address(lowest as u32))
    }
}
