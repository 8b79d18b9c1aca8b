//! Means and quantiles, with 95% intervals.

/// A quantile with fewer games than this beyond it is flagged.
const FEW_GAMES: f64 = 10.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Estimate {
    pub(crate) value: f64,
    /// The ends of the interval; infinite where the games cannot bound it.
    pub(crate) low: f64,
    pub(crate) high: f64,
    /// A mean's standard error, if there are two games or more.
    pub(crate) se: Option<f64>,
    pub(crate) few_games: bool,
}

/// The 0.975-quantile of Student's t.
pub(crate) fn student(freedom: usize) -> f64 {
    const Z: f64 = 1.959_963_984_540_054;
    let (n, z2) = (freedom as f64, Z * Z);
    // From 5 degrees of freedom, the Cornish-Fisher series is good to three digits.
    let terms = [
        (z2 + 1.0) / 4.0,
        ((5.0 * z2 + 16.0) * z2 + 3.0) / 96.0,
        (((3.0 * z2 + 19.0) * z2 + 17.0) * z2 - 15.0) / 384.0,
    ];
    let series = Z * (1.0 + (terms[0] + (terms[1] + terms[2] / n) / n) / n);
    [12.706, 4.303, 3.182, 2.776].get(freedom - 1).copied().unwrap_or(series)
}

pub(crate) fn sorted(values: &[f64]) -> Vec<f64> {
    let mut sorted = values.to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    sorted
}

/// The order statistic ceil(level n) of `n`, counted from 1.
pub(crate) fn rank(level: f64, n: usize) -> usize {
    // 0.07 * 100 is a hair above 7, which must not round up.
    ((level * n as f64 * (1.0 - 1e-12)).ceil() as usize).clamp(1, n)
}

/// The least value that at least this fraction of the values do not exceed.
pub(crate) fn quantile(sorted: &[f64], level: f64) -> f64 {
    sorted[rank(level, sorted.len()) - 1]
}

/// The quantiles of Binomial(n, p) that leave this tail at each end.
pub(super) fn binomial_range(n: usize, p: f64, tail: f64) -> (usize, usize) {
    // Masses relative to the mode's, out to where they vanish.
    let mode = (((n + 1) as f64 * p) as usize).min(n);
    let up = |k: usize| (n - k) as f64 / (k + 1) as f64 * p / (1.0 - p);
    let walk = |ratios: &mut dyn Iterator<Item = f64>| -> Vec<f64> {
        let masses =
            ratios.scan(1.0, |mass, ratio| Some(*mass * ratio).inspect(|next| *mass = *next));
        masses.take_while(|&mass| mass > 1e-18).collect()
    };
    let (below, above) =
        (walk(&mut (0..mode).rev().map(|k| 1.0 / up(k))), walk(&mut (mode..n).map(up)));
    let masses: Vec<f64> = below.iter().rev().chain(&[1.0]).chain(&above).copied().collect();
    let total: f64 = masses.iter().sum();
    let reach = |level: f64| {
        let mut sum = 0.0;
        let short = masses.iter().take_while(|&&mass| {
            sum += mass;
            sum < level * total
        });
        mode - below.len() + short.count()
    };
    (reach(tail), reach(1.0 - tail))
}

impl Estimate {
    /// A mean of `n` values with standard deviation `sd`, and Student's interval. One that is to be
    /// published comes from a [`Sample`](super::Sample), which allows for skew.
    pub(crate) fn mean(value: f64, sd: Option<f64>, n: usize) -> Self {
        let se = sd.map(|sd| sd / (n as f64).sqrt());
        let margin = se.map_or(f64::INFINITY, |se| se * student(n - 1));
        Self { value, low: value - margin, high: value + margin, se, few_games: se.is_none() }
    }

    /// The mean of at least one value, and their standard deviation if there are two.
    pub(crate) fn mean_of(values: &[f64]) -> (Self, Option<f64>) {
        let extreme = |pick: fn(f64, f64) -> f64| values.iter().copied().fold(f64::NAN, pick);
        let (count, n) = (values.len(), values.len() as f64);
        let mean = (values.iter().sum::<f64>() / n).max(extreme(f64::min)).min(extreme(f64::max));
        let squares: f64 = values.iter().map(|value| (value - mean) * (value - mean)).sum();
        let sd = (count > 1).then(|| (squares / (n - 1.0)).sqrt());
        (Self::mean(mean, sd, count), sd)
    }

    /// The interval is between two order statistics, and holds for any distribution.
    pub(crate) fn quantile(sorted: &[f64], level: f64) -> Self {
        let (low, high) = binomial_range(sorted.len(), level, 0.025);
        Self {
            value: quantile(sorted, level),
            low: low.checked_sub(1).map_or(f64::NEG_INFINITY, |i| sorted[i]),
            high: sorted.get(high).copied().unwrap_or(f64::INFINITY),
            se: None,
            few_games: sorted.len() as f64 * level.min(1.0 - level) < FEW_GAMES - 1e-9,
        }
    }

    /// Divided by a positive number.
    pub(crate) fn over(self, scale: f64) -> Self {
        let [value, low, high] = [self.value, self.low, self.high].map(|x| x / scale);
        Self { value, low, high, se: self.se.map(|se| se / scale), ..self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::Key;

    #[test]
    fn student_matches_the_tables() {
        for (freedom, expected) in
            [(1, 12.706), (5, 2.571), (10, 2.228), (30, 2.042), (1000, 1.962)]
        {
            assert!((student(freedom) - expected).abs() < 0.004, "{freedom}");
        }
    }

    #[test]
    fn quantiles_are_order_statistics() {
        let hundred: Vec<f64> = (1..=100).map(f64::from).collect();
        assert_eq!(
            [0.07, 0.5, 0.99, 0.991].map(|q| quantile(&hundred, q)),
            [7.0, 50.0, 99.0, 100.0]
        );
        // The textbook interval for the median of 100 is the 40th to the 61st.
        let median = Estimate::quantile(&hundred, 0.5);
        assert_eq!((median.low, median.high, median.few_games), (40.0, 61.0, false));
        let tail = Estimate::quantile(&hundred, 0.99);
        assert_eq!((tail.high, tail.few_games), (f64::INFINITY, true));
        assert!(!Estimate::quantile(&hundred, 0.9).few_games);
    }

    #[test]
    fn quantile_intervals_cover() {
        let mut rng = Key::new(&["coverage"]).rng(0);
        let covers = |_: &usize| {
            let mut sample: Vec<f64> = (0..400).map(|_| rng.uniform()).collect();
            sample.sort_by(f64::total_cmp);
            let estimate = Estimate::quantile(&sample, 0.9);
            (estimate.low..=estimate.high).contains(&0.9)
        };
        let covered = (0..2000).filter(covers).count();
        assert!((1870..=1960).contains(&covered), "{covered} of 2000");
    }

    #[test]
    fn a_means_interval_has_one_degree_of_freedom_fewer_than_games() {
        let mean = Estimate::mean(0.0, Some(2.0), 4);
        assert_eq!((mean.low, mean.se, mean.high), (-3.182, Some(1.0), 3.182));
    }

    #[test]
    fn a_low_quantile_is_flagged_by_the_games_below_it() {
        let hundred: Vec<f64> = (1..=100).map(f64::from).collect();
        assert_eq!([0.09, 0.1].map(|q| Estimate::quantile(&hundred, q).few_games), [true, false]);
    }
}
