//! The operations of formulas, and the rounding error that they gather.
//!
//! 1000^(1/3) comes out as 9.999999999999998. So that its `floor` is 10, values carry a bound on
//! their error, and one that is within its bound of a whole number counts as that number.

use super::scalar::{exp, ln, pow};

/// An operation on two numbers. The functions of one argument ignore the second.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) enum Op {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
    Sqrt,
    Ln,
    Exp,
    Floor,
    Ceil,
}

impl Op {
    pub(super) fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Power => pow(a, b),
            // `f64::min` would hide a NaN, and the mistake behind it.
            Self::Min | Self::Max if a.is_nan() || b.is_nan() => f64::NAN,
            Self::Min => a.min(b),
            Self::Max => a.max(b),
            Self::Sqrt => a.sqrt(),
            Self::Ln => ln(a),
            Self::Exp => exp(a),
            Self::Floor => a.floor(),
            Self::Ceil => a.ceil(),
        }
    }

    /// The operation, with the error carried to first order.
    pub(super) fn bounded(self, a: Bounded, b: Bounded) -> Bounded {
        let (x, y) = (a.value, b.value);
        let value = self.apply(x, y);
        let (carried, ulps) = match self {
            Self::Floor | Self::Ceil => {
                // A bound of a quarter or more says nothing about which whole number is meant.
                let is_whole = (x - x.round()).abs() <= a.error && a.error < 0.25;
                let value = if is_whole && x != value { x.round() } else { value };
                return Bounded { value, error: 0.0 };
            }
            Self::Add | Self::Subtract => (a.error + b.error, 0.5),
            Self::Multiply => (a.error * y.abs() + b.error * x.abs(), 0.5),
            Self::Divide => ((a.error + b.error * value.abs()) / y.abs(), 0.5),
            Self::Min | Self::Max => (if value == x { a.error } else { b.error }, 0.0),
            Self::Sqrt => (a.error / (value + (x - a.error).max(0.0).sqrt()), 0.5),
            Self::Ln => (a.error / x.abs(), 2.0),
            Self::Exp => (a.error * value, 2.0),
            Self::Power => {
                let log = ln(x.abs()).abs();
                let relative = (y * a.error / x).abs() + log * b.error;
                (relative * value.abs(), 2.0 + y.abs() * (1.0 + 2.5 * log))
            }
        };
        let is_whole = |x: f64| x.fract() == 0.0 && x.abs() < (1u64 << 53) as f64;
        let keeps_whole = matches!(self, Self::Add | Self::Subtract | Self::Multiply)
            || (self == Self::Power && y >= 0.0);
        if keeps_whole && a.error + b.error == 0.0 && [x, y, value].into_iter().all(is_whole) {
            return Bounded { value, error: 0.0 };
        }
        // At 0, a derivative can be 0/0.
        let carried = if carried.is_finite() { carried } else { 0.0 };
        Bounded { value, error: carried + ulps * f64::EPSILON * value.abs() }
    }
}

/// A number, and how far rounding may have moved it.
#[derive(Clone, Copy)]
pub(super) struct Bounded {
    pub(super) value: f64,
    pub(super) error: f64,
}

impl Bounded {
    fn within(value: f64, ulps: f64) -> Self {
        let error = if value.fract() == 0.0 { 0.0 } else { ulps * f64::EPSILON * value.abs() };
        Self { value, error }
    }

    /// A number as it was typed.
    pub(super) fn literal(value: f64) -> Self {
        Self::within(value, 0.5)
    }

    /// The result of an earlier formula. A power of T up to 10^12 is within this bound.
    pub(super) fn computed(value: f64) -> Self {
        Self::within(value, 32.0)
    }
}
