//! Estimates, as text.

use crate::league::Statistic;
use crate::math::Estimate;
use crate::stats::Slope;
use crate::text::{rounded, significant};

/// With as many decimals as give the error two digits.
pub(super) fn mean_text(mean: Estimate) -> String {
    // An error below this is only the rounding of equal regrets.
    let Some(se) = mean.se.filter(|&se| se > 1e-13 * mean.value.abs()) else {
        let error = if mean.se.is_some() { " ± 0" } else { "" };
        return format!("{}{error}", significant(mean.value, 4));
    };
    let steps = std::iter::successors(Some(9.95), |step| Some(step / 10.0));
    match steps.take(13).filter(|&step| se < step).count() {
        13 => format!("{:.3e} ± {se:.1e}", mean.value),
        decimals => format!("{} ± {}", rounded(mean.value, decimals), rounded(se, decimals)),
    }
}

/// The value and its 95% interval.
pub(crate) fn interval_text(estimate: Estimate) -> String {
    let end = |end: f64| if end.is_finite() { significant(end, 3) } else { "?".into() };
    let flag = if estimate.few_games { "*" } else { "" };
    format!("{} [{}, {}]{flag}", end(estimate.value), end(estimate.low), end(estimate.high))
}

pub(crate) fn slope_text(slope: Option<Slope>) -> String {
    match slope {
        Some(Slope { value, interval: Some((low, high)) }) => {
            format!("{} [{}, {}]", rounded(value, 3), rounded(low, 3), rounded(high, 3))
        }
        Some(Slope { value, .. }) => rounded(value, 3),
        None => "none".into(),
    }
}

/// A mean with its standard error, or a quantile with its interval in words.
pub(super) fn score_text(statistic: Statistic, score: Estimate) -> String {
    let [value, low, high] = [score.value, score.low, score.high].map(|x| significant(x, 3));
    match (statistic, score.low.is_finite(), score.high.is_finite()) {
        (Statistic::Mean, ..) => mean_text(score),
        (_, true, true) => format!("{value} ({low} to {high})"),
        (_, true, false) => format!("{value} ({low} or more)"),
        (_, false, true) => format!("{value} ({high} or less)"),
        (_, false, false) => format!("{value} (unbounded)"),
    }
}
