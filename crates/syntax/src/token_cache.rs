//! Sharing one allocation among equal tokens.

use std::hash::BuildHasher;

use rowan::GreenToken;
use rustc_hash::FxBuildHasher;

use crate::SyntaxKind;

/// Each text has one slot, and a collision only costs an allocation. That is faster than a hash
/// map.
pub(crate) struct TokenCache {
    slots: Vec<Option<GreenToken>>,
}

/// The first slots are for tokens of one byte, which are most tokens and need no comparison of
/// text.
const ONE_BYTE_SLOTS: usize = 128;

/// A text gets a hashed slot for every so many bytes, up to the most.
const BYTES_PER_SLOT: usize = 8;
const MAX_HASHED_SLOTS: usize = 8192;

impl TokenCache {
    pub fn new(text_length: usize) -> Self {
        let hashed_slots = (text_length / BYTES_PER_SLOT)
            .min(MAX_HASHED_SLOTS)
            .next_power_of_two();
        TokenCache {
            slots: vec![None; ONE_BYTE_SLOTS + hashed_slots],
        }
    }

    #[inline]
    pub fn token(&mut self, kind: SyntaxKind, text: &str) -> GreenToken {
        // The hashed slots number a power of two, so a mask takes the place of a division.
        let mask = self.slots.len() - ONE_BYTE_SLOTS - 1;
        let index = match *text.as_bytes() {
            // A `str` of one byte is ASCII, so this is below `ONE_BYTE_SLOTS`.
            [byte] => usize::from(byte),
            _ => ONE_BYTE_SLOTS + (FxBuildHasher.hash_one(text) as usize & mask),
        };
        match &mut self.slots[index] {
            Some(token)
                if token.kind() == kind.into() && (text.len() == 1 || token.text() == text) =>
            {
                token.clone()
            }
            slot => slot.insert(GreenToken::new(kind.into(), text)).clone(),
        }
    }
}
