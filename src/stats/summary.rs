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
    /// Which of a family's picks dealt it.
    pub(crate) worst_pick: usize,
    /// The greatest mean regret against one arm, with that mean's error.
    pub(crate) pseudo_regret: Estimate,
}

impl Summary {
    pub(crate) fn new(series: &Series, levels: &[f64]) -> Self {
        let (regrets, sorted) = (&series.regrets, sorted(&series.regrets));
        let (count, n, max) = (regrets.len(), regrets.len() as f64, sorted[regrets.len() - 1]);
        let (mean, sd) = Estimate::mean_of(regrets);
        let spread = |squares: f64| (count > 1).then(|| (squares.max(0.0) / (n - 1.0)).sqrt());
        let (pseudo, squares) = series.pseudo_regret();
        Self {
            mean,
            sd,
            quantiles: levels
                .iter()
                .map(|&level| (level, Estimate::quantile(&sorted, level)))
                .collect(),
            max,
            worst_game: regrets.iter().position(|&regret| regret == max).unwrap_or(0) as u64,
            worst_pick: 0,
            // It cannot exceed the mean regret, though the two are rounded differently.
            pseudo_regret: Estimate::mean(pseudo.min(mean.value), spread(squares), count),
        }
    }

    /// Takes a quantile from the games of the member that was picked for it.
    pub(super) fn take(&mut self, statistic: Statistic, pick: usize, series: &Series) {
        let Statistic::Quantile(level) = statistic else { return };
        let own = Self::new(series, &[level]);
        self.quantiles
            .iter_mut()
            .filter(|one| one.0 == level)
            .for_each(|one| *one = own.quantiles[0]);
        if own.max > self.max {
            (self.max, self.worst_game, self.worst_pick) = (own.max, own.worst_game, pick);
        }
    }

    /// A quantile must be one of the league's.
    pub(crate) fn get(&self, statistic: Statistic) -> Estimate {
        let Statistic::Quantile(wanted) = statistic else { return self.mean };
        let found = self.quantiles.iter().find(|(level, _)| *level == wanted);
        found.expect("ranked quantiles are among the league's").1
    }
}
