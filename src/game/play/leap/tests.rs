//! Leapt games against games played round by round.

use std::sync::Arc;

use crate::game::play::batch_results::{BatchResults, checkpoints};
use crate::game::play::pairing::Pairing;
use crate::game::play::route::Method;
use crate::game::rules::regret;
use crate::math::{Simd, sorted};
use crate::testing::pairing;

fn played(pairing: &Pairing, method: Method, games: u64) -> BatchResults {
    let pairing = Pairing { method, ..pairing.clone() };
    assert_eq!(pairing.route_under(Method::Leap), crate::game::Route::Leap);
    pairing.play(0..games, Simd::widest(), &Arc::default()).unwrap().unwrap()
}

/// Kolmogorov and Smirnov's test of two samples of one size, at a level of 1 in 100,000.
fn alike(a: &[f64], b: &[f64]) -> bool {
    let (a, b) = (sorted(a), sorted(b));
    let count = |all: &[f64], x: f64| all.partition_point(|&y| y <= x);
    let gap = a.iter().chain(&b).map(|&x| count(&a, x).abs_diff(count(&b, x))).max().unwrap();
    (gap as f64) < 2.47 * (2.0 * a.len() as f64).sqrt()
}

/// The regret, the regret against each arm, and the gap between the arms' totals.
fn same_distribution(a: &BatchResults, b: &BatchResults) -> bool {
    let measures: [fn(&[f64]) -> f64; 4] = [regret, |r| r[0], |r| r[1], |r| r[0] - r[1]];
    measures.into_iter().all(|measure| {
        let [a, b] = [a, b].map(|all| all.regrets.chunks(2).map(measure).collect::<Vec<_>>());
        alike(&a, &b)
    })
}

#[test]
fn whole_distributions_are_those_of_playing_every_round() {
    for gambler in [
        "Exp3",
        "Exp3(estimator: Gain)",
        "Exp3Ix",
        "Accounts",
        "BanditFpl",
        "Exp3(gamma: 0, eta: 2)",
    ] {
        for (rounds, games) in [(1, 4000), (10, 20_000), (300, 5000), (6000, 1500)] {
            for alpha in [0.0, 0.02, 0.15, 0.5, 0.9] {
                let pairing = pairing(gambler, &format!("V(alpha: {alpha})"), 2, rounds);
                let [leapt, plain] =
                    [Method::Leap, Method::Rounds].map(|method| played(&pairing, method, games));
                assert!(same_distribution(&leapt, &plain), "{gambler}, {alpha}, T={rounds}");
            }
        }
    }
}

#[test]
fn long_blocks_and_their_checkpoints_are_right_too() {
    for (gambler, alpha) in
        [("Exp3(gamma: 0.004, eta: 0.004)", 0.01), ("Exp3(gamma: 0.1, eta: 0.3)", 0.3)]
    {
        let pairing = pairing(gambler, &format!("V(alpha: {alpha})"), 2, 100_000);
        let [leapt, plain] =
            [Method::Leap, Method::Rounds].map(|method| played(&pairing, method, 2000));
        assert!(same_distribution(&leapt, &plain), "{gambler}");
        let width = checkpoints(100_000).len();
        let column = |all: &BatchResults, at: usize| -> Vec<f64> {
            all.curves.chunks(width).map(|curve| curve[at].into()).collect()
        };
        assert!((0..width).all(|at| alike(&column(&leapt, at), &column(&plain, at))));
        let finals = leapt.regrets.chunks(2).map(regret).take(256);
        assert_eq!(column(&leapt, width - 1), finals.collect::<Vec<_>>());
    }
}

#[test]
fn the_comparison_notices_one_round_more_in_ten() {
    let at = |rounds| pairing("Exp3(gamma: 0.1)", "V(alpha: 0.15)", 2, rounds);
    let (leapt, plain) =
        (played(&at(11), Method::Leap, 20_000), played(&at(10), Method::Rounds, 20_000));
    assert!(!same_distribution(&leapt, &plain));
}

#[test]
fn neither_its_neighbours_nor_the_width_change_a_game() {
    let at = |alpha| Pairing {
        method: Method::Leap,
        ..pairing("Accounts", &format!("V(alpha: {alpha})"), 2, 9000)
    };
    let pairings = [0.0, 0.3].map(at);
    let alone = pairings.each_ref().map(|pairing| played(pairing, Method::Leap, 20));
    for simd in Simd::available().into_iter().filter(|simd| simd.width() > 1) {
        let together = Pairing::leap(&pairings, 7..20, simd, &Arc::default()).unwrap().unwrap();
        for (all, last) in alone.iter().zip(together) {
            assert!(all.regrets[14..] == last.regrets && all.curves.ends_with(&last.curves));
        }
    }
}
