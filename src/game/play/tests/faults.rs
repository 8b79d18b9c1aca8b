//! What the referee refuses, and how it says so.

use std::sync::Arc;
use std::time::Duration;

use crate::game::play::pairing::Pairing;
use crate::game::rules::{Draw, Fault, Feedback, Side, UnplacedFault};
use crate::game::seat::{GamblerPlayer, RowGambler, RowOutcome, Stream};
use crate::math::Simd;
use crate::testing::{pairing, scripted};

/// Plays three games of two rounds at every width, which must agree.
fn played(pairing: &Pairing) -> Result<(), String> {
    let play = |simd| match pairing.play_in_order(0..3, simd, Duration::MAX, &Arc::default()) {
        Ok(_) => Ok(()),
        Err(fault) => Err(format!("{} {fault}", fault.side.name())),
    };
    let mut answers: Vec<_> = Simd::available().into_iter().map(play).collect();
    answers.dedup();
    assert_eq!(answers.len(), 1, "{answers:?}");
    answers.remove(0)
}

/// Against V, a sampler whose draws are all `choose(stream, games in the batch)`.
fn sampling(
    choose: impl Fn(Stream, usize) -> Result<f64, String> + Copy + Send + Sync + 'static,
) -> Pairing {
    struct Fixed<F>(F, usize);
    impl<F: Fn(Stream, usize) -> Result<f64, String>> RowGambler for Fixed<F> {
        fn choose(&mut self, _: u64, coins: Stream, arms: &mut [f64]) -> Result<(), UnplacedFault> {
            arms.fill(self.0(coins, self.1)?);
            Ok(())
        }
        fn observe(&mut self, _: &RowOutcome) -> Result<(), UnplacedFault> {
            Ok(())
        }
    }
    let gambler = GamblerPlayer::rows(Feedback::Bandit, Draw::Sampler, 1.0, move |batch| {
        Ok(Box::new(Fixed(choose, batch.count())))
    });
    Pairing { gambler: Arc::new(gambler), ..pairing("Uniform", "V", 2, 2) }
}

#[test]
fn a_samplers_pulls_and_probes_must_be_arms() {
    for stream in [Stream::Real, Stream::Probe] {
        let drawing = |arm| sampling(move |own, _| Ok(if own == stream { arm } else { 0.0 }));
        assert_eq!(played(&drawing(1.0)), Ok(()));
        for (arm, shown) in [(-1.0, "0"), (0.5, "1.5"), (2.0, "3"), (f64::NAN, "NaN")] {
            let said = played(&drawing(arm)).unwrap_err();
            let expected = format!("gambler in game 1, round 1: chose arm {shown} (");
            assert!(said.starts_with(&expected), "{said}");
        }
    }
}

#[test]
fn a_cost_just_outside_0_to_1_is_a_fault_even_on_an_arm_not_pulled() {
    let dealing = |cost| {
        let casino = scripted(move |round, arm| if (round, arm) == (2, 1) { cost } else { 0.0 });
        Pairing { casino, ..sampling(|_, _| Ok(0.0)) }
    };
    assert_eq!(played(&dealing(1.0)), Ok(()));
    for cost in [-1e-300, 1.0 + f64::EPSILON, f64::NAN] {
        let said = played(&dealing(cost)).unwrap_err();
        let expected = format!("casino in game 1, round 2: gave arm 2 a cost of {cost:?};");
        assert!(said.starts_with(&expected), "{said}");
    }
}

#[test]
fn a_batchs_fault_stands_though_no_game_repeats_it_alone() {
    let pairing = sampling(|_, games| if games > 1 { Err("oops".into()) } else { Ok(0.0) });
    let expected = "gambler in game 1 or another of its batch (up to game 3), round 1: oops";
    assert_eq!(played(&pairing), Err(expected.into()));
}

#[test]
fn a_long_error_is_cut_between_characters() {
    let fault = Fault::new(Side::Casino, 64..128, 0, UnplacedFault::at(2, "€".repeat(5000)));
    assert_eq!(fault.to_string(), format!("in game 67, before round 1: {}", "€".repeat(2000)));
}

#[test]
fn a_samplers_many_draws_stop_when_the_batch_is_cancelled() {
    use crate::game::seat::{Batch, BatchProgress, Stream};
    use crate::math::{Key, One};
    let (pairing, progress) = (
        crate::testing::pairing("Thompson", "V", 5000, 1),
        std::sync::Arc::<BatchProgress>::default(),
    );
    let batch = Batch::new(pairing.game, 0..1, Key::new(&["draws"]), &progress);
    let draw = |counts: &[usize]| {
        let (mut seat, mut all) = (pairing.gambler.seat::<One>(&batch).ok()?, Vec::new());
        for &count in counts {
            let mut arms = vec![One(0.0); count];
            seat.choose(1, Stream::Probe, &mut arms).ok()?;
            all.extend(arms.iter().map(|arm| arm.0));
        }
        Some(all)
    };
    // Cutting them into parts changes none.
    assert_eq!(draw(&[70]).unwrap(), draw(&[35, 35]).unwrap());
    progress.cancel();
    assert_eq!(draw(&[70]), None);
}
