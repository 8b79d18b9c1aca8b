//! What the referee refuses, and how it says so.

use std::sync::Arc;
use std::time::Duration;

use crate::game::play::pairing::Pairing;
use crate::game::rules::{
    BatchCasino, CasinoRule, Draw, Fault, Feedback, Game, Side, Sight, UnplacedFault, View,
};
use crate::game::seat::{CasinoPlayer, GamblerPlayer, RowGambler, RowOutcome, Stream};
use crate::math::{LaneRng, Lanes, Simd};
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

/// A gambler that is sure of arm 1 in round 1, and then gives these odds.
fn announcing(second: [f64; 2]) -> Pairing {
    struct Announces([f64; 2]);
    impl RowGambler for Announces {
        fn odds(&mut self, round: u64, odds: &mut [f64]) -> Result<(), UnplacedFault> {
            let own = if round == 1 { [1.0, 0.0] } else { self.0 };
            odds.chunks_mut(2).for_each(|row| row.copy_from_slice(&own));
            Ok(())
        }
        fn observe(&mut self, _: &RowOutcome) -> Result<(), UnplacedFault> {
            Ok(())
        }
    }
    let gambler = GamblerPlayer::rows(Feedback::Bandit, Draw::Odds, 1.0, move |_| {
        Ok(Box::new(Announces(second)))
    });
    Pairing { gambler: Arc::new(gambler), ..pairing("Uniform", "V", 2, 2) }
}

/// A plug-in on lanes whose costs are 0, but for arm 2 in round 2.
fn on_lanes(cost: f64) -> Arc<CasinoPlayer> {
    #[derive(Clone, Copy, serde::Deserialize)]
    struct Once(f64);
    impl CasinoRule for Once {
        const SIGHT: Sight = Sight::Oblivious;
        fn start<L: Lanes>(&self, _: Game) -> impl BatchCasino<L> + 'static {
            *self
        }
    }
    impl<L: Lanes> BatchCasino<L> for Once {
        fn costs(&mut self, view: &View<L>, _: &mut LaneRng<L>, costs: &mut [L]) {
            costs.copy_from_slice(&[0.0, if view.round == 2 { self.0 } else { 0.0 }].map(L::from));
        }
    }
    let mut casino = CasinoPlayer::lanes(Once(cost));
    casino.identity.is_plugin = true;
    Arc::new(casino)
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
    for against in [sampling(|_, _| Ok(0.0)), announcing([1.0, 0.0]), pairing("Exp3", "V", 2, 2)] {
        let dealing = |cost| {
            let rows = scripted(move |round, arm| if (round, arm) == (2, 1) { cost } else { 0.0 });
            [rows, on_lanes(cost)].map(|casino| played(&Pairing { casino, ..against.clone() }))
        };
        assert_eq!([1.0, -0.0].map(dealing), [[Ok(()), Ok(())], [Ok(()), Ok(())]]);
        for cost in [-1e-300, 1.0 + f64::EPSILON, f64::NAN, f64::INFINITY] {
            for said in dealing(cost).map(Result::unwrap_err) {
                let expected = format!("casino in game 1, round 2: gave arm 2 a cost of {cost:?};");
                assert!(said.starts_with(&expected), "{said}");
            }
        }
    }
}

#[test]
fn invalid_odds_are_found_before_the_invalid_costs_of_their_round() {
    for cost in [1.0, 2.0] {
        let said = played(&Pairing { casino: on_lanes(cost), ..announcing([0.5, 0.7]) });
        assert!(said.unwrap_err().starts_with("gambler in game 1, round 2: announced odds"));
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
