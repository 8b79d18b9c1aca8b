//! The two tests of a claim. Neither has any leeway.

use serde::Serialize;

use crate::math::{End, Estimate, Sample};
use crate::report::{interval_text, slope_text};
use crate::stats::{Point, fit};

/// An asymptotic claim is tested on this many of the longest horizons.
pub(super) const LONGEST: usize = 3;

/// In order of severity, so that a claim's verdict is the greatest of its parts'.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Verdict {
    Agrees,
    Inconclusive,
    Differs,
}

impl Verdict {
    /// Agrees if the whole interval is allowed, and differs if none of it is.
    pub(super) fn of(interval: Option<(f64, f64)>, (least, most): (f64, f64)) -> Self {
        match interval {
            Some((low, high)) if least <= low && high <= most => Self::Agrees,
            Some((low, high)) if high < least || most < low => Self::Differs,
            _ => Self::Inconclusive,
        }
    }

    pub(super) fn name(self) -> &'static str {
        ["agrees", "inconclusive", "differs"][self as usize]
    }
}

/// One measurement that a verdict rests on.
#[derive(Serialize)]
pub(super) struct Check {
    pub(super) quantity: String,
    pub(super) expected: String,
    pub(super) measured: String,
    pub(super) value: Option<f64>,
    pub(super) low: Option<f64>,
    pub(super) high: Option<f64>,
    pub(super) verdict: Verdict,
}

impl Check {
    /// Whether regret over T^exponent does not fall, over the longest horizons.
    pub(super) fn grows(quantity: &str, points: &[Point], (name, exponent): (&str, f64)) -> Self {
        let slope = fit(&points[points.len().saturating_sub(LONGEST)..]).overall;
        let interval = slope.and_then(|slope| slope.interval);
        let (low, high) = interval.unzip();
        Self {
            quantity: format!("slope of {quantity}, over the longest horizons"),
            expected: format!("at least {name}"),
            measured: slope_text(slope),
            value: slope.map(|slope| slope.value),
            low,
            high,
            verdict: Verdict::of(interval, (exponent, f64::INFINITY)),
        }
    }

    /// Whether the greatest of at least one figure is in the allowed range.
    pub(super) fn within(
        quantity: String,
        all: Vec<Sample>,
        expected: &str,
        allowed: (f64, f64),
    ) -> Self {
        let greatest @ Estimate { value, low, high, .. } =
            Sample::Extreme(End::High, all).estimate();
        Self {
            quantity,
            expected: expected.into(),
            measured: interval_text(greatest),
            value: Some(value),
            low: Some(low),
            high: Some(high),
            verdict: Verdict::of(Some((low, high)), allowed),
        }
    }
}
