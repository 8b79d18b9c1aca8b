//! Regret over time.

use std::sync::Arc;

use crate::game::play::batch_results::checkpoints;
use crate::math::Simd;
use crate::testing::{pairing, transcript};

/// Saved curves do not record their rounds, so these must never move.
#[test]
fn checkpoints_are_evenly_spaced_and_rounded_up() {
    assert!(checkpoints(5).eq(1..=5) && checkpoints(33).eq(2..=33));
    assert!(checkpoints(100).take(3).eq([4, 7, 10]));
}

#[test]
fn a_curve_is_its_games_regret_at_each_checkpoint() {
    let pairing = pairing("Exp3", "Switching", 3, 100);
    // Only the first 256 games have curves.
    let played = pairing.play(250..260, Simd::widest(), &Arc::default()).unwrap().unwrap();
    let curve = |game| {
        let rounds = transcript(&pairing, game);
        checkpoints(100).map(move |round| rounds[round as usize - 1].regret as f32)
    };
    assert_eq!(played.curves, (250..256).flat_map(curve).collect::<Vec<_>>());
}
