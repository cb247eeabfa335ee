//! What an animation shows, in no particular format.

pub(super) type Point = [f32; 2];
/// Red, green and blue.
pub(super) type Colour = [u8; 3];
/// A value for each keyframe. The last one holds to the end, so a single value never changes.
pub(super) type Track<T> = Vec<T>;

/// The height of [`Scene::has_progress_bar`]'s bar, in pixels.
pub(super) const PROGRESS_BAR_HEIGHT: f32 = 4.0;

/// Outside the floor, places are in pixels from the upper left corner.
pub(super) struct Scene {
    pub size: [u16; 2],
    pub background: Colour,
    /// A GIF's corners are always square.
    pub corner_radius: f32,
    /// The colour of text, of robots' outlines and of the progress bar.
    pub ink: Colour,
    pub seconds: f64,
    pub keyframes: usize,
    /// How many pictures a GIF needs for the robots to glide from one keyframe to the next.
    pub pictures_per_keyframe: usize,
    pub floor: Floor,
    /// Drawn after the floor.
    pub overlay: Vec<Layer>,
    pub labels: Vec<Label>,
    /// The step or the time. An SVG leaves it out, since it cannot animate text.
    pub clock: Track<Label>,
    pub has_progress_bar: bool,
}

/// The floor from above. What is on it is in units of its own, with y pointing up.
pub(super) struct Floor {
    /// The part of the picture that the floor is cut off at.
    pub window: Rectangle,
    /// The part of the floor that is centred in the window, as large as fits.
    pub view: Rectangle,
    pub layers: Vec<Layer>,
    pub robot_radius: f32,
    pub robots: Vec<Robot>,
}

pub(super) struct Robot {
    /// The robot glides from each place to the next. One more may say where it ends.
    pub places: Track<Point>,
    /// None while the robot is off the floor.
    pub colours: Track<Option<Colour>>,
    /// Without this, the robot is a plain disc.
    pub heading: Option<Heading>,
}

/// An outline, and a line that points ahead.
pub(super) struct Heading {
    /// Anticlockwise from the x axis.
    pub degrees: Track<f32>,
    pub line_width: f32,
}

pub(super) struct Layer {
    pub paint: Paint,
    pub primitives: Track<Vec<Primitive>>,
}

#[derive(Clone, Copy)]
pub(super) enum Primitive {
    Disc { centre: Point, radius: f32 },
    Line(Point, Point),
    Rectangle(Rectangle),
}

#[derive(Clone, Copy)]
pub(super) struct Rectangle {
    /// The corner with the least x and y.
    pub corner: Point,
    pub size: [f32; 2],
}

#[derive(Clone, Copy)]
pub(super) enum Paint {
    Fill(Colour),
    /// With a width, and round ends.
    Stroke(Colour, f32),
    /// One unit wide, in [`DASHES`].
    Dashed(Colour),
    /// One unit wide, at [`FAINT_OPACITY`].
    Faint(Colour),
}

/// The lengths of a dash and a gap.
pub(super) const DASHES: [f32; 2] = [6.0, 4.0];
pub(super) const FAINT_OPACITY: f32 = 0.1;

pub(super) struct Label {
    pub text: String,
    /// A point on the baseline.
    pub at: Point,
    pub anchor: Anchor,
    /// A GIF has only one font.
    pub font: Font,
}

/// The part of a label that is at its point.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
    /// The middle of a label that reads upwards.
    MiddleUpwards,
}

#[derive(Clone, Copy)]
pub(super) enum Font {
    Regular(u8),
    Bold(u8),
}

impl Layer {
    pub(super) fn still(paint: Paint, primitives: impl IntoIterator<Item = Primitive>) -> Self {
        let primitives = vec![Vec::from_iter(primitives)];
        Self { paint, primitives }
    }
}

impl Rectangle {
    pub(super) const fn new(corner: Point, size: [f32; 2]) -> Self {
        Self { corner, size }
    }
}

impl Font {
    pub(super) fn label(self, anchor: Anchor, at: Point, text: impl Into<String>) -> Label {
        Label {
            text: text.into(),
            at,
            anchor,
            font: self,
        }
    }
}

/// From text like `#10151d`.
pub(super) const fn colour(text: &str) -> Colour {
    let Ok(levels) = u32::from_str_radix(text.split_at(1).1, 16) else {
        panic!("a colour has six hex digits");
    };
    let [_, red, green, blue] = levels.to_be_bytes();
    [red, green, blue]
}
