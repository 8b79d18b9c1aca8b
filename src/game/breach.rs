//! Finding and describing a breach, once the referee's vector checks have seen that there is one.

use super::fault::Slip;
use super::row_seat::rows;
use crate::math::Lanes;

/// Odds that sum to 1 within this are used as they are.
pub(super) const TOLERANCE: f64 = 1e-9;
/// Odds that sum to 1 within this, as those computed in float32 do, are divided by their sum.
const RENORMALISED: f64 = 1e-6;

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

fn first_breach<L: Lanes>(
    lanes: &[L],
    games: usize,
    check: impl Fn(&[f64]) -> Option<String>,
) -> Result<(), Slip> {
    let rows: Vec<f64> = rows(lanes, games).collect();
    let mut rows = rows.chunks(rows.len() / games).enumerate();
    rows.find_map(|(place, row)| Some(Slip::at(place, check(row)?))).map_or(Ok(()), Err)
}

fn outside(row: &[f64], most: f64) -> Option<(usize, f64)> {
    let arm = row.iter().position(|value| !(0.0..=most).contains(value))?;
    Some((arm + 1, row[arm]))
}

#[cold]
pub(super) fn check_odds<L: Lanes>(odds: &[L], games: usize) -> Result<(), Slip> {
    first_breach(odds, games, |row| {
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
pub(super) fn check_costs<L: Lanes>(costs: &[L], games: usize) -> Result<(), Slip> {
    first_breach(costs, games, |row| {
        let (arm, cost) = outside(row, 1.0)?;
        Some(format!("gave arm {arm} a cost of {cost:?}; costs must be in [0, 1]"))
    })
}

#[cold]
pub(super) fn check_choices<L: Lanes>(choices: &[L], games: usize, k: usize) -> Result<(), Slip> {
    first_breach(choices, games, |row| {
        let arm = row.iter().find(|arm| arm.fract() != 0.0 || !(0.0..k as f64).contains(arm))?;
        Some(format!("chose arm {} (counting from 1); the arms are 1 to {k}", arm + 1.0))
    })
}
