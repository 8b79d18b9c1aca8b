//! The mean, variance and skewness of regrets, summed exactly so that their order changes nothing.

use dashu_ratio::RBig;

const LIMB: f64 = (1u64 << 50) as f64;

/// Sums of x and x^2, where x = high 2^50 + low counts steps of about 10^-30 T. Up to 2^26 values
/// fit.
#[derive(Clone, Copy, Default)]
pub(super) struct Moments {
    sum: i128,
    /// Of high^2, high low and low^2.
    squares: [i128; 3],
}

/// What takes a regret in a game of this length to at most 2^50.
pub(super) fn scale(rounds: u64) -> f64 {
    LIMB / rounds.next_power_of_two() as f64
}

impl Moments {
    pub(super) fn add(&mut self, regret: f64, scale: f64) {
        // A forged file may hold anything.
        let scaled = (regret * scale).clamp(-LIMB, LIMB);
        let high = scaled as i64;
        let low = i128::from(((scaled - high as f64) * LIMB) as i64);
        let high = i128::from(high);
        self.sum += (high << 50) + low;
        for (sum, product) in self.squares.iter_mut().zip([high * high, high * low, low * low]) {
            *sum += product;
        }
    }

    /// The mean of the `count` values, and the sum of their squared distances from it.
    pub(super) fn mean_and_squares(&self, count: u64, scale: f64) -> (f64, f64) {
        let (limb, n) = (RBig::from(1u64 << 50), count as f64);
        let [highs, mixed, lows] = self.squares.map(RBig::from);
        let unit = &limb * RBig::from(scale as u64);
        let sum = RBig::from(self.sum) / &unit;
        let squares = ((highs * &limb + mixed * RBig::from(2)) * &limb + lows) / (&unit * &unit);
        let (mean, square) = (sum.to_f64().value() / n, squares.to_f64().value() / n);
        // Floating point will do until the subtraction costs six digits.
        if square - mean * mean > 1e-6 * square {
            return (mean, n * (square - mean * mean));
        }
        (mean, (squares - &sum * &sum / RBig::from(count.max(1))).to_f64().value())
    }
}

/// Sums of y, y^2 and y^3, where y counts steps of about 10^-9 T.
#[derive(Clone, Copy, Default)]
pub(super) struct Skew([i128; 3]);

impl Skew {
    pub(super) fn add(&mut self, regret: f64, scale: f64) {
        let y = (regret * scale).clamp(-LIMB, LIMB) as i64 >> 20;
        let powers = [y.into(), (y * y).into(), i128::from(y * y) * i128::from(y)];
        self.0.iter_mut().zip(powers).for_each(|(sum, power)| *sum += power);
    }

    /// The skewness of the `count` values; 0 if the steps are too coarse to show it.
    pub(super) fn of(&self, count: u64) -> f64 {
        // Moved to a whole number near the mean, exactly, so that little is left to cancel.
        let ([first, second, third], n) = (self.0, i128::from(count.max(1)));
        let m = first / n;
        let moved = [
            first - n * m,
            second - 2 * m * first + n * m * m,
            third - 3 * m * second + 3 * m * m * first - n * m * m * m,
        ];
        let [mean, square, cube] = moved.map(|sum| sum as f64 / n as f64);
        let variance = square - mean * mean;
        let third = cube - 3.0 * mean * variance - mean * mean * mean;
        if variance < 4.0 { 0.0 } else { third / (variance * variance.sqrt()) }
    }
}

#[cfg(test)]
mod tests {
    use super::{Moments, Skew, scale};

    #[test]
    fn skewness_survives_far_from_zero() {
        // Of an event with chance 1/5, it is (1 - 2/5)/sqrt(4/25).
        for (rounds, centre, step) in [(10, 0.0, 1.0), (1 << 30, -1e9, 1000.0), (100, 99.0, -0.01)]
        {
            let mut skew = Skew::default();
            [0.0, 0.0, 1.0, 0.0, 0.0]
                .iter()
                .for_each(|x| skew.add(centre + x * step, scale(rounds)));
            assert!((skew.of(5) - 1.5 * f64::signum(step)).abs() < 1e-9, "{rounds}");
        }
    }

    #[test]
    fn small_spreads_survive_at_any_size() {
        for (rounds, centre, step) in [
            (10, 0.0025, 5e-4),
            (10, 1e-15, 1e-16),
            (1000, -0.3, 0.0),
            (1_000_000_000_000, 9e11, 0.125),
        ] {
            let mut moments = Moments::default();
            for offset in [-1.0, 0.0, 1.0, 2.0, -2.0] {
                moments.add(centre + offset * step, scale(rounds));
            }
            let (mean, squares) = moments.mean_and_squares(5, scale(rounds));
            assert!((mean / centre - 1.0).abs() < 1e-12, "{mean}");
            assert!((squares - 10.0 * step * step).abs() <= 1e-9 * step * step, "{squares}");
        }
    }
}
