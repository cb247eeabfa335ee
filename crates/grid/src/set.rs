//! Compact sets of nodes or boxes.

use std::marker::PhantomData;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::geometry::{Cell, Node};

pub type CellSet = TileSet<Cell>;
pub type NodeSet = TileSet<Node>;

/// A bitmap in 8x8 tiles. Every robot holds a few of these, so they must stay small
/// for a sprawling shape as well as for a solid one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TileSet<T> {
    /// A tile with no members is removed.
    tiles: FxHashMap<(i32, i32), u64>,
    member: PhantomData<T>,
}

impl<T: From<[i32; 2]> + Into<[i32; 2]>> TileSet<T> {
    pub fn len(&self) -> usize {
        self.tiles
            .values()
            .map(|bits| bits.count_ones() as usize)
            .sum()
    }

    pub fn is_empty(&self) -> bool {
        self.tiles.is_empty()
    }

    pub fn contains(&self, member: T) -> bool {
        let (tile, bit) = locate(member.into());
        self.tiles.get(&tile).is_some_and(|bits| bits & bit != 0)
    }

    /// Returns whether the member is new.
    pub fn insert(&mut self, member: T) -> bool {
        let (tile, bit) = locate(member.into());
        let bits = self.tiles.entry(tile).or_default();
        let is_new = *bits & bit == 0;
        *bits |= bit;
        is_new
    }

    pub fn remove(&mut self, member: T) {
        let (tile, bit) = locate(member.into());
        if let Some(bits) = self.tiles.get_mut(&tile) {
            *bits &= !bit;
            if *bits == 0 {
                self.tiles.remove(&tile);
            }
        }
    }

    /// The members, in an order that does not depend on the order of insertion.
    pub fn iter(&self) -> impl Iterator<Item = T> + '_ {
        self.sorted_tiles().into_iter().flat_map(members)
    }

    fn sorted_tiles(&self) -> Vec<Tile> {
        let mut tiles = Vec::from_iter(self.tiles.iter().map(|(&place, &bits)| (place, bits)));
        tiles.sort_unstable();
        tiles
    }
}

/// Its place, and a bit for each member.
type Tile = ((i32, i32), u64);

/// Coordinates wrap, since a radio frame can name any tile.
fn members<T: From<[i32; 2]>>(((x, y), bits): Tile) -> impl Iterator<Item = T> {
    (0..64)
        .filter(move |i| bits >> i & 1 == 1)
        .map(move |i| T::from([(x << 3) + i / 8, (y << 3) + i % 8]))
}

/// Sent as its tiles, which is about a bit for each box of a solid shape.
impl Serialize for CellSet {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        self.sorted_tiles().serialize(to)
    }
}

impl<'de> Deserialize<'de> for CellSet {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let tiles = Vec::<Tile>::deserialize(from)?;
        Ok(tiles.into_iter().flat_map(members).collect())
    }
}

fn locate([x, y]: [i32; 2]) -> ((i32, i32), u64) {
    ((x >> 3, y >> 3), 1 << ((x & 7) * 8 + (y & 7)))
}

impl<T> Default for TileSet<T> {
    fn default() -> Self {
        Self {
            tiles: FxHashMap::default(),
            member: PhantomData,
        }
    }
}

impl<T: From<[i32; 2]> + Into<[i32; 2]>> FromIterator<T> for TileSet<T> {
    fn from_iter<I: IntoIterator<Item = T>>(members: I) -> Self {
        let mut set = Self::default();
        set.extend(members);
        set
    }
}

impl<T: From<[i32; 2]> + Into<[i32; 2]>> Extend<T> for TileSet<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, members: I) {
        for member in members {
            self.insert(member);
        }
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
