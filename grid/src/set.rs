//! Compact sets of nodes or boxes.

use std::marker::PhantomData;

use crate::{Cell, Node};

pub type CellSet = TileSet<Cell>;
pub type NodeSet = TileSet<Node>;

/// A bitmap in 8x8 tiles, kept sorted. Every robot holds a few of these, so they must stay small
/// for a sprawling shape as well as for a solid one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TileSet<T> {
    tiles: Vec<([i32; 2], u64)>,
    member: PhantomData<T>,
}

impl<T: From<[i32; 2]> + Into<[i32; 2]>> TileSet<T> {
    pub fn len(&self) -> usize {
        let counts = self
            .tiles
            .iter()
            .map(|(_, bits)| bits.count_ones() as usize);
        counts.sum()
    }

    pub fn is_empty(&self) -> bool {
        self.tiles.is_empty()
    }

    pub fn contains(&self, member: T) -> bool {
        let (tile, bit) = locate(member.into());
        self.find(tile).is_ok_and(|i| self.tiles[i].1 & bit != 0)
    }

    /// Returns whether the member is new.
    pub fn insert(&mut self, member: T) -> bool {
        let (tile, bit) = locate(member.into());
        let i = self.find(tile).unwrap_or_else(|i| {
            self.tiles.insert(i, (tile, 0));
            i
        });
        let is_new = self.tiles[i].1 & bit == 0;
        self.tiles[i].1 |= bit;
        is_new
    }

    pub fn remove(&mut self, member: T) {
        let (tile, bit) = locate(member.into());
        if let Ok(i) = self.find(tile) {
            self.tiles[i].1 &= !bit;
            if self.tiles[i].1 == 0 {
                self.tiles.remove(i);
            }
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = T> + '_ {
        self.tiles.iter().flat_map(|&([x, y], bits)| {
            (0..64)
                .filter(move |i| bits >> i & 1 == 1)
                .map(move |i| T::from([x * 8 + i / 8, y * 8 + i % 8]))
        })
    }

    fn find(&self, tile: [i32; 2]) -> Result<usize, usize> {
        // In the same order as the pairs, and one comparison instead of two.
        let key = |[x, y]: [i32; 2]| (i64::from(x) << 32) + i64::from(y);
        self.tiles
            .binary_search_by_key(&key(tile), |&(tile, _)| key(tile))
    }
}

fn locate([x, y]: [i32; 2]) -> ([i32; 2], u64) {
    ([x >> 3, y >> 3], 1 << ((x & 7) * 8 + (y & 7)))
}

impl<T> Default for TileSet<T> {
    fn default() -> Self {
        Self {
            tiles: Vec::new(),
            member: PhantomData,
        }
    }
}

impl<T: From<[i32; 2]> + Into<[i32; 2]>> FromIterator<T> for TileSet<T> {
    fn from_iter<I: IntoIterator<Item = T>>(members: I) -> Self {
        let mut set = Self::default();
        for member in members {
            set.insert(member);
        }
        set
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn behaves_like_a_standard_set(
            edits in prop::collection::vec((any::<bool>(), -10..10, -10..10), 0..300),
        ) {
            let (mut set, mut model) = (CellSet::default(), BTreeSet::new());
            for (insert, x, y) in edits {
                let cell = Cell::new(x, y);
                if insert {
                    prop_assert_eq!(set.insert(cell), model.insert(cell));
                } else {
                    set.remove(cell);
                    model.remove(&cell);
                }
                prop_assert_eq!(set.contains(cell), insert);
            }
            prop_assert_eq!(set.len(), model.len());
            prop_assert_eq!(set.iter().collect::<BTreeSet<_>>(), model);
        }
    }
}
