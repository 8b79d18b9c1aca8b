//! Whether a strategy broke the rules, and then how.

use super::layout::rows;
use crate::game::rules::UnplacedFault;
use crate::math::Lanes;

/// Odds that sum to 1 within this are used as they are.
pub(super) const TOLERANCE: f64 = 1e-9;
/// Odds that sum to 1 within this, as those computed in float32 do, are divided by their sum.
pub(crate) const RENORMALISED: f64 = 1e-6;

/// Divides one chunk's odds by their sum, in the games where that is due.
#[inline(always)]
pub(super) fn renormalise<L: Lanes>(odds: &mut [L]) {
    let mut sum = odds[0];
    for &p in &odds[1..] {
        sum += p;
    }
    let error = (sum - 1.0).abs();
    let is_due = !error.at_most(TOLERANCE) & error.at_most(RENORMALISED);
    for p in odds {
        *p = L::select(is_due, *p / sum, *p);
    }
}

#[inline(always)]
pub(super) fn is_a_cost<L: Lanes>(cost: L) -> L::Mask {
    L::from(0.0).at_most(cost) & cost.at_most(1.0)
}

/// Whether all are valid, even in the lanes past the batch's last game.
pub(crate) fn are_costs<L: Lanes>(costs: &[L]) -> bool {
    L::vectorize(
        #[inline(always)]
        || {
            let mut valid = is_a_cost(L::from(0.0));
            for &cost in costs {
                valid = valid & is_a_cost(cost);
            }
            !L::any(!valid)
        },
    )
}

fn first_fault<L: Lanes>(
    lanes: &[L],
    games: usize,
    check: impl Fn(&[f64]) -> Option<String>,
) -> Result<(), UnplacedFault> {
    let rows: Vec<f64> = rows(lanes, games).collect();
    let mut rows = rows.chunks(rows.len() / games).enumerate();
    rows.find_map(|(place, row)| Some(UnplacedFault::at(place, check(row)?))).map_or(Ok(()), Err)
}

fn outside(row: &[f64], most: f64) -> Option<(usize, f64)> {
    let arm = row.iter().position(|value| !(0.0..=most).contains(value))?;
    Some((arm + 1, row[arm]))
}

#[cold]
pub(super) fn check_odds<L: Lanes>(odds: &[L], games: usize) -> Result<(), UnplacedFault> {
    first_fault(odds, games, |row| {
        if let Some((arm, p)) = outside(row, f64::MAX) {
            return Some(format!(
                "gave arm {arm} odds of {p:?}; odds must be finite and at least 0"
            ));
        }
        let sum: f64 = row.iter().sum();
        let shown = if row.len() <= 8 { format!(" {row:?}") } else { String::new() };
        ((sum - 1.0).abs() > TOLERANCE).then(|| {
            format!("announced odds{shown} that sum to {sum:?}; they must sum to 1, within 1e-6")
        })
    })
}

#[cold]
pub(crate) fn check_costs<L: Lanes>(costs: &[L], games: usize) -> Result<(), UnplacedFault> {
    first_fault(costs, games, |row| {
        let (arm, cost) = outside(row, 1.0)?;
        Some(format!("gave arm {arm} a cost of {cost:?}; costs must be in [0, 1]"))
    })
}

#[cold]
pub(crate) fn check_means<L: Lanes>(means: &[L], games: usize) -> Result<(), UnplacedFault> {
    first_fault(means, games, |row| {
        let (arm, mean) = outside(row, 1.0)?;
        Some(format!("gave arm {arm} a mean of {mean:?}; means must be in [0, 1]"))
    })
}

#[cold]
pub(crate) fn check_choices<L: Lanes>(
    choices: &[L],
    games: usize,
    k: usize,
) -> Result<(), UnplacedFault> {
    first_fault(choices, games, |row| {
        let arm = row.iter().find(|arm| arm.fract() != 0.0 || !(0.0..k as f64).contains(arm))?;
        let arm = crate::text::exact(arm + 1.0);
        Some(format!("chose arm {arm} (counting from 1); the arms are 1 to {k}"))
    })
}
