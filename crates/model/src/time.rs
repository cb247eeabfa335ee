//! The three kinds of time, in whole nanoseconds, as types that do not mix.
//!
//! Arithmetic saturates, since a radio frame can carry any value.

use std::fmt;
use std::hint::cold_path;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};
use std::time::Duration;

use serde::{Deserialize, Serialize};

/// Saturates. A branch that is never taken costs less than `saturating_add`, which has none.
#[inline]
fn sum(a: i64, b: i64) -> i64 {
    a.checked_add(b).unwrap_or_else(|| {
        cold_path();
        a.saturating_add(b)
    })
}

#[inline]
fn difference(a: i64, b: i64) -> i64 {
    a.checked_sub(b).unwrap_or_else(|| {
        cold_path();
        a.saturating_sub(b)
    })
}

/// A signed length of time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Span(i64);

impl Span {
    pub const ZERO: Self = Self(0);

    pub const fn from_nanos(nanos: i64) -> Self {
        Self(nanos)
    }

    pub const fn from_micros(micros: i64) -> Self {
        Self(micros.saturating_mul(1_000))
    }

    pub const fn from_millis(millis: i64) -> Self {
        Self(millis.saturating_mul(1_000_000))
    }

    pub const fn from_secs(secs: i64) -> Self {
        Self(secs.saturating_mul(1_000_000_000))
    }

    pub fn from_secs_f64(secs: f64) -> Self {
        Self((secs * 1e9).round() as i64)
    }

    pub const fn as_nanos(self) -> i64 {
        self.0
    }

    pub const fn as_micros(self) -> i64 {
        self.0 / 1_000
    }

    pub fn as_millis_f64(self) -> f64 {
        self.0 as f64 / 1e6
    }

    pub fn as_secs_f64(self) -> f64 {
        self.0 as f64 / 1e9
    }

    /// Zero, if the span is negative.
    pub fn to_duration(self) -> Duration {
        Duration::from_nanos(self.0.max(0) as u64)
    }

    #[inline]
    pub fn abs(self) -> Self {
        Self(self.0.saturating_abs())
    }

    /// No further from zero than `limit`, which must not be negative.
    #[inline]
    pub fn limited_to(self, limit: Self) -> Self {
        Self(self.0.min(limit.0).max(limit.0.wrapping_neg()))
    }

    #[inline]
    pub fn scaled(self, factor: f64) -> Self {
        Self((self.0 as f64 * factor) as i64)
    }

    #[inline]
    pub fn ratio(self, other: Self) -> f64 {
        self.0 as f64 / other.0 as f64
    }
}

impl From<Duration> for Span {
    fn from(duration: Duration) -> Self {
        Self(i64::try_from(duration.as_nanos()).unwrap_or(i64::MAX))
    }
}

impl Sub for Span {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self(difference(self.0, other.0))
    }
}

impl Neg for Span {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self(self.0.saturating_neg())
    }
}

impl Mul<u32> for Span {
    type Output = Self;

    #[inline]
    fn mul(self, factor: u32) -> Self {
        Self(self.0.saturating_mul(factor.into()))
    }
}

impl Div<u32> for Span {
    type Output = Self;

    #[inline]
    fn div(self, divisor: u32) -> Self {
        Self(self.0 / i64::from(divisor))
    }
}

/// Rounded for people, in milliseconds or seconds.
impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.abs() < Self::from_secs(1) {
            write!(f, "{:.1} ms", self.as_millis_f64())
        } else {
            write!(f, "{:.2} s", self.as_secs_f64())
        }
    }
}

macro_rules! add_span {
    ($name:ident) => {
        impl Add<Span> for $name {
            type Output = Self;

            #[inline]
            fn add(self, span: Span) -> Self {
                Self(sum(self.0, span.0))
            }
        }

        impl AddAssign<Span> for $name {
            #[inline]
            fn add_assign(&mut self, span: Span) {
                *self = *self + span;
            }
        }
    };
}

add_span!(Span);

macro_rules! instant {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(
            Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize,
        )]
        pub struct $name(i64);

        impl $name {
            pub const ZERO: Self = Self(0);
            pub const NEVER: Self = Self(i64::MAX);

            pub const fn since_zero(self) -> Span {
                Span(self.0)
            }
        }

        add_span!($name);

        impl Sub<Span> for $name {
            type Output = Self;

            #[inline]
            fn sub(self, span: Span) -> Self {
                Self(difference(self.0, span.0))
            }
        }

        impl Sub for $name {
            type Output = Span;

            #[inline]
            fn sub(self, earlier: Self) -> Span {
                Span(difference(self.0, earlier.0))
            }
        }
    };
}

instant! {
    /// The world's time, from zero at boot. No robot ever learns it.
    TrueTime
}

instant! {
    /// A reading of one robot's own oscillator, which is offset and drifts.
    LocalTime
}

instant! {
    /// A robot's estimate of the time that the swarm agrees on.
    SwarmTime
}
