//! A rectangle of pixels or boxes, each in or out.

use sculpt_grid::Cell;

use crate::error::Problem;
use crate::limits;

pub(super) struct Bitmap {
    pub width: usize,
    pub height: usize,
    /// Row by row, from the top left.
    pub is_in: Vec<bool>,
}

impl Bitmap {
    /// A short row ends in cells that are out.
    pub(super) fn from_rows(rows: Vec<Vec<bool>>) -> Result<Self, Problem> {
        let (width, height) = (rows.iter().map(Vec::len).max().unwrap_or(0), rows.len());
        // A text file is too small for this, unless a few rows are far longer than the rest.
        if width.saturating_mul(height) > crate::limits::PIXELS {
            let message = format!("the grid is {width} by {height}");
            return Err(Problem::new(message, "give every row the same length"));
        }
        let padded = |mut row: Vec<bool>| {
            row.resize(width, false);
            row
        };
        let is_in = rows.into_iter().flat_map(padded).collect();
        Ok(Self {
            width,
            height,
            is_in,
        })
    }

    pub(super) fn area(&self) -> usize {
        self.is_in.len()
    }

    pub(super) fn count(&self) -> usize {
        self.is_in.iter().filter(|&&is_in| is_in).count()
    }

    pub(super) fn cell(&self, index: usize) -> Cell {
        let (column, row) = (index % self.width, index / self.width);
        Cell::new(column as i32, (self.height - 1 - row) as i32)
    }

    pub(super) fn inverted_if(mut self, invert: bool) -> Self {
        self.is_in.iter_mut().for_each(|is_in| *is_in ^= invert);
        self
    }

    /// Keeps the proportions. A box is in if at least half of its area was.
    pub(super) fn scaled(&self, width: usize) -> Result<Self, Problem> {
        let height = ((self.height * width + self.width / 2) / self.width).max(1);
        check_area(width, height)?;
        let columns =
            Vec::from_iter((0..width).map(|x| Vec::from_iter(overlaps(x, width, self.width))));
        let mut covered = vec![0; width * height];
        for (y, boxes) in covered.chunks_mut(width).enumerate() {
            for (row, tall) in overlaps(y, height, self.height) {
                let pixels = &self.is_in[row * self.width..];
                for (covered, columns) in boxes.iter_mut().zip(&columns) {
                    for &(column, wide) in columns {
                        *covered += usize::from(pixels[column]) * tall * wide;
                    }
                }
            }
        }
        let is_in = covered.iter().map(|it| 2 * it >= self.area()).collect();
        Ok(Self {
            width,
            height,
            is_in,
        })
    }

    pub(super) fn to_map(&self) -> String {
        let symbol = |&is_in: &bool| if is_in { '#' } else { '.' };
        let rows = self.is_in.chunks(self.width);
        rows.flat_map(|row| row.iter().map(symbol).chain(['\n']))
            .collect()
    }
}

/// Along one side, each pixel under box `index` and the length that they share. A pixel is `boxes`
/// long and a box is `pixels` long, so every length is whole.
fn overlaps(index: usize, boxes: usize, pixels: usize) -> impl Iterator<Item = (usize, usize)> {
    let (start, end) = (index * pixels, (index + 1) * pixels);
    let shared = move |pixel: usize| end.min((pixel + 1) * boxes) - start.max(pixel * boxes);
    (start / boxes..end.div_ceil(boxes)).map(move |pixel| (pixel, shared(pixel)))
}

pub(super) fn too_large(size: String) -> Problem {
    let help = "scale it down with `shape.width`, the number of boxes across, as in `width = 12`";
    Problem::new(format!("the shape is too large: {size}"), help)
}

pub(super) fn check_area(width: usize, height: usize) -> Result<(), Problem> {
    let limit = limits::MAP_AREA;
    match width.saturating_mul(height) <= limit {
        true => Ok(()),
        false => Err(too_large(format!(
            "{width} by {height}, and its area may be up to {limit}"
        ))),
    }
}
