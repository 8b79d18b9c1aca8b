//! Searching the weights of `LinearRule` by the cross-entropy method, with a full covariance.
//!
//! Each generation draws weights from a normal distribution, plays them all on the same random
//! numbers, and moves the distribution towards the best quarter.

use std::array::from_fn;

use super::pilots::{Pilots, Stop};
use crate::league::Statistic;
use crate::math::{Rng, exp, ln};

/// Seven weights for each score, the balance, and the logarithm of the memory.
const D: usize = 16;
type Weights = [f64; D];

/// Where searches begin. Each ends in another kind of casino against some gambler.
#[rustfmt::skip]
const STARTS: [Weights; 3] = [
    // Charge every arm, and spare the underdog once noise has opened a gap in the estimates.
    [-1.0, 0.0, 0.0, 0.0, 2.0, 0.0, 0.0,    1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0,    0.0, 0.0],
    // The same, but wait for a wider gap while there is time.
    [0.0, 0.0, 0.0, -2.0, 2.0, 0.0, 0.0,    2.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0,    0.0, 0.0],
    // Hold the underdog's odds low, as V does.
    [-2.0, -2.0, 0.0, -1.0, 0.0, 0.0, 0.0,    -2.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0,    0.0, 0.0],
];
const GENERATIONS: u64 = 72;
/// How much of the covariance a generation replaces.
const LEARNING_RATE: f64 = 0.25;

struct Normal {
    mean: Weights,
    covariance: [Weights; D],
}

impl Normal {
    fn draw(&self, count: u64, rng: &mut Rng) -> Vec<Weights> {
        // Cholesky's factor.
        let mut root = [[0.0; D]; D];
        for i in 0..D {
            for j in 0..=i {
                let rest =
                    self.covariance[i][j] - (0..j).map(|k| root[i][k] * root[j][k]).sum::<f64>();
                root[i][j] = if i == j { rest.max(1e-12).sqrt() } else { rest / root[j][j] };
            }
        }
        let one = |_| {
            let z: Weights = from_fn(|_| rng.normal());
            from_fn(|i| self.mean[i] + (0..=i).map(|j| root[i][j] * z[j]).sum::<f64>())
        };
        (0..count).map(one).collect()
    }

    /// Moves towards the best quarter, with more weight on the better of them.
    fn learn(&mut self, drawn: Vec<Weights>, scores: Vec<f64>) {
        let mut ranked: Vec<_> = scores.into_iter().zip(drawn).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let count = ranked.len() / 4;
        let shares: Vec<f64> =
            (1..=count).map(|rank| ln((count as f64 + 0.5) / rank as f64)).collect();
        let average = |term: &dyn Fn(&Weights) -> f64| {
            let terms =
                shares.iter().zip(&ranked).map(|(share, (_, weights))| share * term(weights));
            terms.sum::<f64>() / shares.iter().sum::<f64>()
        };
        // Spread is measured from the old mean, which keeps it from collapsing along a slope.
        let mean = self.mean;
        for (i, row) in self.covariance.iter_mut().enumerate() {
            for (j, entry) in row.iter_mut().enumerate() {
                let spread = average(&|w| (w[i] - mean[i]) * (w[j] - mean[j]));
                *entry += LEARNING_RATE * (spread - *entry);
            }
        }
        self.mean = from_fn(|i| average(&|w| w[i]));
    }
}

/// With three digits, so that it can be pasted into a league.
fn spelling(weights: &Weights, from_pulls: bool) -> String {
    let short = |x: f64| format!("{:.2e}", x.clamp(-1e6, 1e6)).parse::<f64>().unwrap_or(0.0);
    let w = weights.map(short);
    let memory = match from_pulls {
        true => format!(", memory: {}", short(1.0 + 20.0 * exp(weights[15]))),
        false => String::new(),
    };
    let (spare, charge, balance) = (&w[..7], &w[7..14], w[14].abs());
    format!("LinearRule(spare: {spare:?}, charge: {charge:?}, balance: {balance}{memory})")
}

/// The generations, the casinos in each, and the games for each casino, within `allowance` games.
fn sizes(allowance: u64, statistic: Statistic) -> (u64, u64, u64) {
    let each = allowance / GENERATIONS;
    let mut population = (each / 2).isqrt().clamp(8, 48);
    let mut games = (each / population).max(1);
    if let Statistic::Quantile(level) = statistic {
        // A casino needs games beyond its quantile, at the price of fewer casinos and generations.
        let needed = ((2.0 / level.min(1.0 - level)) as u64).min(4 * games);
        if needed > games {
            (population, games) = (population.min(32), needed);
        }
    }
    // Idle lanes would cost as much as busy ones.
    games -= if games > 16 { games % 16 } else { 0 };
    (allowance / (population * games), population, games)
}

/// The casinos worth racing, the most promising first.
pub(super) fn search(
    pilots: &Pilots,
    statistic: Statistic,
    allowance: u64,
) -> Result<Vec<String>, Stop> {
    let (generations, population, games) = sizes(allowance, statistic);
    let (from_pulls, key) = (pilots.faces_sampler(), pilots.key().child(&statistic.key()));
    let spell = |weights: &Weights| spelling(weights, from_pulls);
    let mut generation = 0..generations;
    let mut evolve = |normal: &mut Normal, count: u64| {
        for number in generation.by_ref().take(count as usize) {
            let drawn = normal.draw(population, &mut key.rng(number));
            let casinos: Vec<String> = drawn.iter().map(spell).collect();
            normal.learn(drawn, pilots.generation(number, &casinos, games, statistic)?);
        }
        Ok(())
    };

    let covariance = from_fn(|i| from_fn(|j| f64::from(i == j)));
    let mut normals = STARTS.map(|mean| Normal { mean, covariance });
    // Half the generations are shared between the starts. The best start has the rest, but for one
    // generation's worth of games that compares them.
    let each = generations / 2 / STARTS.len() as u64;
    normals.iter_mut().try_for_each(|normal| evolve(normal, each))?;
    let mut found: Vec<String> = normals.iter().map(|normal| spell(&normal.mean)).collect();
    let mut best = 0;
    if each > 0 {
        let games = population * games / STARTS.len() as u64;
        let scores = pilots.generation(generations, &found, games, statistic)?;
        best = (0..scores.len()).fold(0, |best, i| if scores[i] > scores[best] { i } else { best });
    }
    let rest = (generations - each * STARTS.len() as u64).saturating_sub(1);
    for count in [rest - rest / 4, rest / 4] {
        evolve(&mut normals[best], count)?;
        found.insert(0, spell(&normals[best].mean));
    }
    Ok(found)
}
