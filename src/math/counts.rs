//! Geometric, binomial and Poisson variates of any size, exact but for rounding.
//!
//! A large count is cut down by drawing one of its order statistics near the mean, which leaves
//! about its square root to draw. Counts are `f64`s.

use super::rng::Rng;
use super::scalar::{exp, ln};

/// Below this mean, a count is found by adding up its probabilities.
const SMALL: f64 = 48.0;

/// ln(1 - p), which keeps its digits when p is small.
pub(crate) fn ln_complement(p: f64) -> f64 {
    if p < 1e-4 { -p * (1.0 + p * (1.0 / 2.0 + p * (1.0 / 3.0 + p / 4.0))) } else { ln(1.0 - p) }
}

impl Rng {
    /// The failures before a success, where `ln_failure` is the logarithm of a failure's chance.
    pub(crate) fn geometric(&mut self, ln_failure: f64) -> f64 {
        (ln(self.uniform()) / ln_failure).floor()
    }

    /// A Gamma(shape, 1) variate, for a shape of at least 1. It has the law of [`Rng::gamma`],
    /// whose draws are fixed by published results, at a third of the cost.
    pub(crate) fn quick_gamma(&mut self, shape: f64) -> f64 {
        if shape == 1.0 {
            return -ln(self.uniform());
        }
        // Marsaglia and Tsang's method with its squeeze, on normals by the polar method.
        let (d, step) = (shape - 1.0 / 3.0, 1.0 / (9.0 * shape - 3.0).sqrt());
        loop {
            let (x, y) = (2.0 * self.uniform() - 1.0, 2.0 * self.uniform() - 1.0);
            let square = x * x + y * y;
            if square >= 1.0 {
                continue;
            }
            let normal = x * (-2.0 * ln(square) / square).sqrt();
            let (root, z2, u) = (1.0 + normal * step, normal * normal, self.uniform());
            let v = root * root * root;
            if v > 0.0 && (u < 1.0 - 0.0331 * z2 * z2 || ln(u) < 0.5 * z2 + d * (ln(v) - (v - 1.0)))
            {
                return d * v;
            }
        }
    }

    /// The first k at which the probabilities pass a uniform draw. `ratio(k)` is P(k)/P(k - 1).
    fn by_inversion(&mut self, mut mass: f64, ratio: impl Fn(f64) -> f64) -> f64 {
        let (mut left, mut count) = (self.uniform(), 0.0);
        // Rounding can leave the sum a hair short, so the search also ends where the masses do.
        while left > mass {
            left -= mass;
            mass *= ratio(count + 1.0);
            if mass < 1e-40 && count > 0.0 {
                break;
            }
            count += 1.0;
        }
        count
    }

    pub(crate) fn poisson(&mut self, mut mean: f64) -> f64 {
        let mut count = 0.0;
        while mean > SMALL {
            let events = mean.floor();
            let time = self.quick_gamma(events);
            if time > mean {
                return count + self.binomial(events - 1.0, mean, time - mean);
            }
            (count, mean) = (count + events, mean - time);
        }
        if mean <= 0.0 {
            return count;
        }
        count + self.by_inversion(exp(-mean), |k| mean / k)
    }

    /// The successes in `trials`, where success and failure have weights `yes` and `no`.
    pub(crate) fn binomial(&mut self, trials: f64, yes: f64, no: f64) -> f64 {
        if trials <= 0.0 || yes <= 0.0 {
            return 0.0;
        }
        if yes > no {
            return trials - self.binomial(trials, no, yes);
        }
        let p = yes / (yes + no);
        if trials * p <= SMALL {
            let none = exp(trials * ln_complement(p));
            return self.by_inversion(none, |k| (trials - k + 1.0) / k * (yes / no));
        }
        // Of `trials` uniform numbers, this is the one of this rank.
        let rank = (trials * p).floor();
        let (below, above) = (self.quick_gamma(rank), self.quick_gamma(trials - rank + 1.0));
        match below / (below + above) {
            x if x <= p => rank + self.binomial(trials - rank, p - x, 1.0 - p),
            x => self.binomial(rank - 1.0, p, x - p),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::math::{Key, Rng, ln_complement};

    /// Whether the first three cumulants are within four standard errors of these.
    fn has_cumulants(
        mut draw: impl FnMut(&mut Rng) -> f64,
        [mean, variance, third]: [f64; 3],
    ) -> bool {
        let (mut rng, n) = (Key::new(&["counts"]).rng(0), 200_000.0);
        let sd = variance.sqrt();
        let scaled: Vec<f64> = (0..n as usize).map(|_| (draw(&mut rng) - mean) / sd).collect();
        let powers: [fn(f64) -> f64; 3] = [|z| z, |z| z * z, |z| z * z * z];
        powers.into_iter().zip([0.0, 1.0, third / (variance * sd)]).all(|(power, expected)| {
            let errors = || scaled.iter().map(|&z| power(z) - expected);
            errors().sum::<f64>().abs()
                < 4.0 * errors().map(|error| error * error).sum::<f64>().sqrt()
        })
    }

    #[test]
    fn counts_have_their_cumulants_at_every_size() {
        for mean in [0.01, 3.0, 47.9, 48.5, 300.0, 1e6, 1e12] {
            assert!(has_cumulants(|rng| rng.poisson(mean), [mean; 3]), "{mean}");
        }
        for (n, p) in [
            (1.0, 0.3),
            (7.0, 0.9),
            (96.0, 0.5),
            (99.0, 0.5),
            (1e3, 0.7),
            (1e11, 0.4),
            (1e19, 1e-17),
        ] {
            let (mean, variance) = (n * p, n * p * (1.0 - p));
            let draw = |rng: &mut Rng| rng.binomial(n, 3.0 * p, 3.0 - 3.0 * p);
            assert!(has_cumulants(draw, [mean, variance, variance * (1.0 - 2.0 * p)]), "{n} {p}");
        }
        for p in [0.9, 0.01, 1e-13] {
            let (mean, variance) = ((1.0 - p) / p, (1.0 - p) / (p * p));
            let draw = |rng: &mut Rng| rng.geometric(ln_complement(p));
            assert!(has_cumulants(draw, [mean, variance, variance * (2.0 - p) / p]), "{p}");
        }
        for shape in [1.0, 2.0, 30.0, 1e10] {
            assert!(
                has_cumulants(|rng| rng.quick_gamma(shape), [shape, shape, 2.0 * shape]),
                "{shape}"
            );
        }
        assert!(!has_cumulants(|rng| rng.poisson(300.0) + 0.5, [300.0; 3]));
    }
}
