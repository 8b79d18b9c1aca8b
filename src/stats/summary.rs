//! One match's numbers.

use crate::league::Statistic;
use crate::math::{Estimate, sorted};
use crate::run::Series;

#[derive(Clone, Debug)]
pub(crate) struct Summary {
    pub(crate) mean: Estimate,
    /// `None` for a single game.
    pub(crate) sd: Option<f64>,
    pub(crate) quantiles: Vec<(f64, Estimate)>,
    pub(crate) max: f64,
    /// The first game, from 0, with the most regret.
    pub(crate) worst_game: u64,
    /// The greatest mean regret against one arm, with that mean's error.
    pub(crate) pseudo_regret: Estimate,
}

impl Summary {
    pub(crate) fn new(series: &Series, levels: &[f64]) -> Self {
        let (regrets, sorted) = (&series.regrets, sorted(&series.regrets));
        let (count, n, max) = (regrets.len(), regrets.len() as f64, sorted[regrets.len() - 1]);
        let mean = (regrets.iter().sum::<f64>() / n).clamp(sorted[0], max);
        let spread = |squares: f64| (count > 1).then(|| (squares.max(0.0) / (n - 1.0)).sqrt());
        let sd = spread(regrets.iter().map(|regret| (regret - mean) * (regret - mean)).sum());
        let (pseudo, squares) = series.pseudo_regret();
        Self {
            mean: Estimate::mean(mean, sd, count),
            sd,
            quantiles: levels
                .iter()
                .map(|&level| (level, Estimate::quantile(&sorted, level)))
                .collect(),
            max,
            worst_game: regrets.iter().position(|&regret| regret == max).unwrap_or(0) as u64,
            // It cannot exceed the mean regret, though the two are rounded differently.
            pseudo_regret: Estimate::mean(pseudo.min(mean), spread(squares), count),
        }
    }

    /// A quantile must be one of the league's.
    pub(crate) fn get(&self, statistic: Statistic) -> Estimate {
        let Statistic::Quantile(wanted) = statistic else { return self.mean };
        let found = self.quantiles.iter().find(|(level, _)| *level == wanted);
        found.expect("ranked quantiles are among the league's").1
    }
}
