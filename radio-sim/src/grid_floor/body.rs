//! One robot's body: where it is at any moment, and how near it comes to another.

use sculpt_grid::Point;
use sculpt_model::time::TrueTime;

/// It fills one cache line, since every neighbour of a moving robot reads it.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(crate) struct Body {
    /// Where it stands until `drive` departs.
    pub(crate) rest: Point,
    /// The drive that has been commanded, until it is over and recorded.
    pub(crate) drive: Option<Drive>,
}

/// A straight drive from where a body rests.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Drive {
    pub(crate) depart: TrueTime,
    pub(crate) arrive: TrueTime,
    pub(crate) to: Point,
    /// This and `was_delayed` are only recorded.
    pub(crate) step: u32,
    pub(crate) was_delayed: bool,
}

/// How two bodies pass each other. Distances are in nodes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Encounter {
    pub(crate) closest: f64,
    /// When they came into contact, if they did.
    pub(crate) contact: Option<TrueTime>,
}

impl Drive {
    /// The part that is done by `at`, if it starts `from` there.
    #[inline]
    pub(crate) fn cut_short(self, from: Point, at: TrueTime) -> Self {
        if at >= self.arrive {
            return self;
        }
        let share = (at - self.depart).ratio(self.arrive - self.depart);
        Self {
            arrive: at,
            to: from.lerp(self.to, share),
            ..self
        }
    }
}

impl Body {
    pub(crate) fn at_rest(rest: Point) -> Self {
        Self { rest, drive: None }
    }

    #[inline]
    pub(crate) fn position(&self, at: TrueTime) -> Point {
        match self.drive {
            Some(drive) if at > drive.depart => drive.cut_short(self.rest, at).to,
            _ => self.rest,
        }
    }

    /// The same drive, between other places.
    #[inline]
    pub(crate) fn map(&self, place: impl Fn(Point) -> Point) -> Self {
        Self {
            rest: place(self.rest),
            drive: self.drive.map(|drive| Drive {
                to: place(drive.to),
                ..drive
            }),
        }
    }

    /// `at` itself, if it is moving then.
    #[inline]
    pub(crate) fn still_until(&self, at: TrueTime) -> TrueTime {
        match self.drive {
            Some(drive) if at < drive.arrive => drive.depart.max(at),
            _ => TrueTime::NEVER,
        }
    }

    pub(crate) fn moves_before(&self, time: TrueTime) -> bool {
        self.drive.is_some_and(|drive| drive.depart < time)
    }

    /// Cuts the drive short, or calls it off if it has not begun.
    pub(crate) fn halt(&mut self, at: TrueTime) {
        let begun = self.drive.filter(|drive| drive.depart < at);
        self.drive = begun.map(|drive| drive.cut_short(self.rest, at));
    }

    /// A cheap bound on the square of the distance, from the boxes round the two drives.
    pub(crate) fn least_possible_squared(&self, other: &Self) -> f64 {
        let ends = |body: &Self| [body.rest, body.drive.map_or(body.rest, |drive| drive.to)];
        let gap = |along: fn(Point) -> f64| {
            let ([a, b], [c, d]) = (ends(self).map(along), ends(other).map(along));
            (a.min(b) - c.max(d)).max(c.min(d) - a.max(b)).max(0.0)
        };
        gap(|point| point.x).powi(2) + gap(|point| point.y).powi(2)
    }

    /// Solved exactly, not sampled: between departures and arrivals, the line from one body to
    /// the other changes at a constant rate.
    pub(crate) fn encounter(
        &self,
        other: &Self,
        [from, until]: [TrueTime; 2],
        diameter: f64,
    ) -> Encounter {
        let ends = |body: &Self| {
            body.drive
                .map_or([from; 2], |drive| [drive.depart, drive.arrive])
        };
        let ([a, b], [c, d]) = (ends(self), ends(other));
        let mut times = [from, a, b, c, d, until].map(|time| time.clamp(from, until));
        times.sort_unstable();
        let gap = |time| {
            let (mine, theirs) = (self.position(time), other.position(time));
            (theirs.x - mine.x, theirs.y - mine.y)
        };

        let (mut least_squared, mut contact) = (f64::INFINITY, None);
        for (&start, &end) in times
            .iter()
            .zip(&times[1..])
            .filter(|(start, end)| start < end)
        {
            let ((x, y), (end_x, end_y)) = (gap(start), gap(end));
            let (dx, dy) = (end_x - x, end_y - y);
            // The squared distance is a s^2 + 2 b s + c, as s runs from 0 to 1.
            let (a, b, c) = (dx * dx + dy * dy, x * dx + y * dy, x * x + y * y);
            let nearest = if a > 0.0 {
                (-b / a).clamp(0.0, 1.0)
            } else {
                0.0
            };
            let squared = (a * nearest + 2.0 * b) * nearest + c;
            least_squared = least_squared.min(squared);

            let clearance = c - diameter * diameter;
            if clearance >= 0.0 && squared < diameter * diameter {
                let share = (-b - (b * b - a * clearance).max(0.0).sqrt()) / a;
                contact.get_or_insert(start + (end - start).scaled(share));
            }
        }
        let closest = least_squared.max(0.0).sqrt();
        Encounter { closest, contact }
    }
}
