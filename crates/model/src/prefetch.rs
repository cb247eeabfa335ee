//! Loads a robot's state into the processor's cache before its turn. No result depends on it.
//!
//! Robots wake in order of time, which is a random order in memory. In a large swarm, every wake
//! would otherwise wait for some forty cache lines, one after another.

use prefetch_index::prefetch_index;

const CACHE_LINE_BYTES: usize = 64;
/// The processor follows a longer run of memory by itself.
const MOST_BYTES: usize = 12 * CACHE_LINE_BYTES;

/// How many pointers lead from a robot's id to the state that is to be loaded. Each depth is loaded
/// one turn after the one before it, whose pointers it follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    /// The robot's own entries in the tables that are indexed by id.
    Entries,
    /// The lists that those entries own.
    Lists,
    /// What the lists name: frames and neighbours.
    Listed,
    /// The neighbours' own lists.
    NeighboursLists,
}

impl Depth {
    pub const ALL: [Self; 4] = [
        Self::Entries,
        Self::Lists,
        Self::Listed,
        Self::NeighboursLists,
    ];

    /// How many other robots wake between the loading and the use.
    #[inline]
    pub fn turns_ahead(self) -> usize {
        Self::NeighboursLists as usize - self as usize
    }
}

#[inline]
pub fn prefetch<T: ?Sized>(value: &T) {
    prefetch_first(value, size_of_val(value).min(MOST_BYTES));
}

/// For a value that will be read in no order, which the processor cannot follow.
#[inline]
pub fn prefetch_whole<T: ?Sized>(value: &T) {
    prefetch_first(value, size_of_val(value));
}

#[inline]
fn prefetch_first<T: ?Sized>(value: &T, bytes: usize) {
    let start = std::ptr::from_ref(value).addr();
    let end = start + bytes;
    let mut line = start - start % CACHE_LINE_BYTES;
    while line < end {
        prefetch_address(line);
        line += CACHE_LINE_BYTES;
    }
}

/// For a value that is known to lie within one cache line.
#[inline]
pub fn prefetch_start<T>(value: &T) {
    prefetch_address(std::ptr::from_ref(value).addr());
}

/// The place that the next push will write.
#[inline]
pub fn prefetch_end<T>(list: &[T]) {
    prefetch_index(list, list.len());
}

/// The crate takes a slice and any index, in bounds or not.
#[inline]
fn prefetch_address(address: usize) {
    let origin: &[u8] = &[];
    prefetch_index(origin, address.wrapping_sub(origin.as_ptr().addr()));
}
