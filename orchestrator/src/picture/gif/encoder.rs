//! Pictures into a GIF that loops for ever.
//!
//! All share one palette, so that no colour flickers. Each stores only the pixels that have changed.

use std::cmp::Reverse;

use gif::{DisposalMethod, Encoder, EncodingError, Frame, Repeat};
use rustc_hash::FxHashMap;

use super::canvas::Canvas;
use crate::picture::scene::Colour;
use crate::status::Refusal;

const UNCHANGED: u8 = u8::MAX;
/// Browsers play a shorter picture much more slowly.
const SHORTEST_CENTISECONDS: f64 = 2.0;
/// The palette keeps colours at least this far apart, or the shades of one edge would fill it.
const LEAST_DISTANCE: u32 = 6;

/// `draw` makes each of `pictures`, which together last `seconds`. It is called twice for each, so
/// that they need not all be in memory.
pub(super) fn encode(
    pictures: usize,
    seconds: f64,
    draw: impl Fn(usize) -> Canvas,
) -> Result<Vec<u8>, Refusal> {
    let delay = (100.0 * seconds / pictures as f64).max(SHORTEST_CENTISECONDS);
    write(pictures, delay, draw).map_err(|error| {
        Refusal::new(
            format!("cannot make the GIF: {error}"),
            "try a name that ends in .svg",
        )
    })
}

fn write(
    pictures: usize,
    centiseconds: f64,
    draw: impl Fn(usize) -> Canvas,
) -> Result<Vec<u8>, EncodingError> {
    let mut palette = Palette::of((0..pictures).map(&draw));
    let [width, height] = draw(0).size();
    let mut table = palette.colours.concat();
    table.resize(3 * (usize::from(UNCHANGED) + 1), 0);
    let mut encoder = Encoder::new(Vec::new(), width, height, &table)?;
    encoder.set_repeat(Repeat::Infinite)?;
    let mut shown = vec![None; usize::from(width) * usize::from(height)];
    // Delays are whole numbers, and rounding each alike would change the speed.
    let start = |picture: usize| (picture as f64 * centiseconds).round();
    for picture in 0..pictures {
        let index = |(colour, shown): (Colour, &mut Option<Colour>)| match shown.replace(colour) {
            Some(before) if before == colour => UNCHANGED,
            _ => palette.nearest(colour),
        };
        encoder.write_frame(&Frame {
            width,
            height,
            delay: (start(picture + 1) - start(picture)) as u16,
            dispose: DisposalMethod::Keep,
            transparent: Some(UNCHANGED),
            buffer: draw(picture).pixels().zip(&mut shown).map(index).collect(),
            ..Frame::default()
        })?;
    }
    encoder.into_inner()
}

/// The commonest colours, so that every flat area keeps its own.
struct Palette {
    colours: Vec<Colour>,
    indices: FxHashMap<Colour, u8>,
}

impl Palette {
    fn of(pictures: impl Iterator<Item = Canvas>) -> Self {
        let mut counts = FxHashMap::<Colour, usize>::default();
        for picture in pictures {
            for run in Vec::from_iter(picture.pixels()).chunk_by(Colour::eq) {
                *counts.entry(run[0]).or_default() += run.len();
            }
        }
        let mut commonest = Vec::from_iter(counts);
        commonest.sort_unstable_by_key(|&(colour, count)| (Reverse(count), colour));
        let mut colours = Vec::new();
        for (colour, _) in commonest {
            let is_apart =
                |&other: &Colour| distance_squared(colour, other) >= LEAST_DISTANCE.pow(2);
            if colours.len() < UNCHANGED.into() && colours.iter().all(is_apart) {
                colours.push(colour);
            }
        }
        Self {
            colours,
            indices: FxHashMap::default(),
        }
    }

    fn nearest(&mut self, colour: Colour) -> u8 {
        *self.indices.entry(colour).or_insert_with(|| {
            let numbered = (0..UNCHANGED).zip(&self.colours);
            let nearest = numbered.min_by_key(|&(_, &other)| distance_squared(colour, other));
            nearest.map_or(0, |(index, _)| index)
        })
    }
}

fn distance_squared(a: Colour, b: Colour) -> u32 {
    let gaps = a.into_iter().zip(b).map(|(a, b)| u32::from(a.abs_diff(b)));
    gaps.map(|gap| gap * gap).sum()
}
