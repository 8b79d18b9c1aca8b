//! A gambler's worst case over a league's casinos, and the least of those over its gamblers.

use std::ops::RangeFrom;

use super::verdict::LONGEST;
use crate::league::Statistic;
use crate::math::{End, Estimate, Sample, pow};
use crate::stats::{FinishedMatch, Point, Results, Slope, fit};

/// A regret over T^exponent, at a match's horizon.
pub(super) fn ratio(regret: Estimate, scored: &FinishedMatch, exponent: f64) -> Estimate {
    regret.over(pow(scored.played.rounds as f64, exponent))
}

fn mean(scored: &FinishedMatch) -> f64 {
    scored.summary.mean.value
}

/// Folds lists of one item a horizon into one such list.
fn across<T>(lists: impl Iterator<Item = Vec<T>>, pick: impl Fn(T, T) -> T) -> Vec<T> {
    let both = |a: Vec<T>, b| a.into_iter().zip(b).map(|(a, b)| pick(a, b)).collect();
    lists.reduce(both).unwrap_or_default()
}

/// At each horizon, its match with the highest mean among these casinos.
pub(super) fn against_worst(
    results: &Results,
    gambler: usize,
    casinos: RangeFrom<usize>,
) -> Vec<FinishedMatch<'_>> {
    let each =
        (casinos.start..results.league.casinos.len()).map(|c| results.over_sizes(gambler, c));
    across(each, |a, b| if mean(&b) > mean(&a) { b } else { a })
}

fn worst(results: &Results, size: usize, gambler: usize, casinos: RangeFrom<usize>) -> Sample {
    let matches = (casinos.start..results.league.casinos.len())
        .filter_map(|c| results.scored(results.league.at(size, gambler, c)));
    Sample::Extreme(End::High, matches.map(|m| m.summary.sample(Statistic::Mean).clone()).collect())
}

/// Those means, with intervals that allow for another casino being the worst.
pub(super) fn worst_means(
    results: &Results,
    gambler: usize,
    casinos: RangeFrom<usize>,
) -> Vec<Estimate> {
    let sizes = 0..results.league.horizons.len();
    sizes.map(|size| worst(results, size, gambler, casinos.clone()).estimate()).collect()
}

/// The same means, with the casino chosen anew in each resample.
fn worst_points(results: &Results, gambler: usize, casinos: RangeFrom<usize>) -> Vec<Point> {
    let count = results.league.casinos.len();
    let each =
        (casinos.start..count).map(|c| means(&results.over_sizes(gambler, c), gambler * count + c));
    across(each, |a, b| a.pick(&b, f64::max))
}

/// Of its worst case, over the longest horizons.
pub(super) fn slope(results: &Results, gambler: usize, casinos: RangeFrom<usize>) -> Option<Slope> {
    let points = worst_points(results, gambler, casinos);
    fit(&points[points.len().saturating_sub(LONGEST)..]).overall
}

/// A league of Exp3 at rising gammas.
pub(super) struct Tunings<'a>(pub(super) &'a Results);

impl Tunings<'_> {
    pub(super) fn count(&self) -> usize {
        self.0.league.gamblers.len()
    }

    pub(super) fn gamma(&self, horizon: usize, gambler: usize) -> f64 {
        let resolved = &self.0.league.gamblers[gambler].resolved[horizon];
        resolved["Exp3"]["gamma"].as_f64().unwrap_or(f64::NAN)
    }

    /// At each horizon, the match that sets the least worst case.
    pub(super) fn best(&self) -> Vec<FinishedMatch<'_>> {
        let each = (0..self.count()).map(|g| against_worst(self.0, g, 0..));
        across(each, |a, b| if mean(&b) < mean(&a) { b } else { a })
    }

    /// Those means, with intervals that allow for another gamma and another casino.
    pub(super) fn least_means(&self) -> Vec<Estimate> {
        let least = |size| {
            let each = (0..self.count()).map(|g| worst(self.0, size, g, 0..));
            Sample::Extreme(End::Low, each.collect()).estimate()
        };
        (0..self.0.league.horizons.len()).map(least).collect()
    }

    /// The same means, with the gamma and the casino chosen anew in each resample.
    pub(super) fn least(&self) -> Vec<Point> {
        across((0..self.count()).map(|g| worst_points(self.0, g, 0..)), |a, b| a.pick(&b, f64::min))
    }

    pub(super) fn is_inside(&self, scored: &FinishedMatch) -> bool {
        (1..self.count() - 1).contains(&scored.played.gambler)
    }
}

pub(super) fn means(matches: &[FinishedMatch], stream: usize) -> Vec<Point> {
    matches.iter().map(|m| Point::mean(m.played.rounds, &m.series.regrets, stream as u64)).collect()
}
