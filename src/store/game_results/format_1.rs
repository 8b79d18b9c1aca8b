//! Format 1 saved a family's pilot games, and not its choice. This is the rule that it chose by,
//! for the mean alone, so that those runs report what they always did.

use super::GameResults;
use crate::league::Match;

/// Each stage's share of the pilot games, and how many uncertain members go on from it.
const STAGES: [(u64, usize); 3] = [(16, 10), (4, 4), (1, 0)];
/// Fewer games than this say nothing about a member's spread.
const FEWEST_GAMES: u64 = 16;
/// A mean is certain once two standard errors are within this fraction of it.
const CERTAIN: f64 = 0.03;

fn stages(played: &Match) -> [(u64, usize); 3] {
    let most = played.pilot_games;
    STAGES.map(|(divisor, places)| ((most / divisor).max(FEWEST_GAMES).min(most), places))
}

struct PilotMean {
    member: usize,
    mean: f64,
    /// Two standard errors.
    margin: f64,
}

fn pilot_mean(
    played: &Match,
    game_results: &GameResults,
    member: usize,
    games: u64,
) -> Option<PilotMean> {
    let regrets =
        game_results.series(played.members[member].pilot?).regrets.get(..games as usize)?;
    let (n, mean) = (games as f64, regrets.iter().sum::<f64>() / games as f64);
    let squares: f64 = regrets.iter().map(|regret| (regret - mean) * (regret - mean)).sum();
    (!mean.is_nan()).then(|| PilotMean { member, mean, margin: 2.0 * squares.sqrt() / n })
}

/// The index of a match's member, if its pilot games are all there.
pub(super) fn chosen(played: &Match, game_results: &GameResults) -> Option<usize> {
    if played.members.len() == 1 {
        return Some(0);
    }
    let mut field: Vec<usize> = (0..played.members.len()).collect();
    let (mut worst, mut highest) = (0, f64::NEG_INFINITY);
    for (games, places) in stages(played) {
        let means = field.iter().map(|&member| pilot_mean(played, game_results, member, games));
        let mut means = means.collect::<Option<Vec<_>>>()?;
        means.retain(|one| {
            let is_settled = places == 0 || one.margin <= CERTAIN * one.mean.abs();
            if is_settled && one.mean > highest {
                (worst, highest) = (one.member, one.mean);
            }
            !is_settled
        });
        means.sort_by(|a, b| (b.mean + b.margin).total_cmp(&(a.mean + a.margin)));
        field = means.iter().take(places).map(|one| one.member).collect();
    }
    Some(worst)
}
