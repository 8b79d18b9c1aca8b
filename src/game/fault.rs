//! How a strategy broke the rules: finding it, once the referee's vector checks have seen that
//! one did, and saying so.

use std::fmt;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use serde::{Deserialize, Serialize};

use super::rules::Side;
use super::seat::rows;
use crate::math::Lanes;

/// What a seat reports; the referee adds who and when.
#[derive(Clone, Debug)]
pub(crate) struct UnplacedFault {
    /// The game's place in its batch, if known.
    pub(crate) place: Option<usize>,
    pub(crate) text: String,
    /// Whether it ran out of something that the batch's games share: memory, or a turn's time.
    pub(crate) is_crowded: bool,
    /// Whether it happened in the round before the one in which it came to light.
    pub(crate) is_late: bool,
}

impl UnplacedFault {
    pub(crate) fn at(place: usize, text: impl Into<String>) -> Self {
        Self { place: Some(place), ..Self::from(text.into()) }
    }
}

impl From<String> for UnplacedFault {
    fn from(text: String) -> Self {
        Self { place: None, text, is_crowded: false, is_late: false }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Fault {
    pub(crate) side: Side,
    /// The games, from 0, of which at least one is at fault.
    pub(crate) games: Range<u64>,
    /// From 1; 0 is before the first round.
    pub(crate) round: u64,
    pub(crate) text: String,
    #[serde(skip)]
    pub(crate) is_crowded: bool,
}

impl Fault {
    /// The longest error text kept, in characters.
    const MAX_TEXT: usize = 2000;

    pub(crate) fn new(side: Side, batch: Range<u64>, round: u64, fault: UnplacedFault) -> Self {
        let games = match fault.place.map(|place| batch.start + place as u64) {
            Some(game) => game..game + 1,
            None => batch,
        };
        let text = fault.text.chars().take(Self::MAX_TEXT).collect();
        let round = round.saturating_sub(fault.is_late.into());
        Self { side, games, round, text, is_crowded: fault.is_crowded }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "in game {}", self.games.start + 1)?;
        if self.games.end > self.games.start + 1 {
            write!(f, " or another of its batch (up to game {})", self.games.end)?;
        }
        match self.round {
            0 => write!(f, ", before round 1: {}", self.text),
            round => write!(f, ", round {round}: {}", self.text),
        }
    }
}

/// Turns a panic in a strategy's code into its message.
pub(crate) fn guard<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        format!("panicked: {}", text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("?"))
    })
}

/// Odds that sum to 1 within this are used as they are.
pub(super) const TOLERANCE: f64 = 1e-9;
/// Odds that sum to 1 within this, as those computed in float32 do, are divided by their sum.
pub(super) const RENORMALISED: f64 = 1e-6;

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
pub(super) fn check_costs<L: Lanes>(costs: &[L], games: usize) -> Result<(), UnplacedFault> {
    first_fault(costs, games, |row| {
        let (arm, cost) = outside(row, 1.0)?;
        Some(format!("gave arm {arm} a cost of {cost:?}; costs must be in [0, 1]"))
    })
}

#[cold]
pub(super) fn check_means<L: Lanes>(means: &[L], games: usize) -> Result<(), UnplacedFault> {
    first_fault(means, games, |row| {
        let (arm, mean) = outside(row, 1.0)?;
        Some(format!("gave arm {arm} a mean of {mean:?}; means must be in [0, 1]"))
    })
}

#[cold]
pub(super) fn check_choices<L: Lanes>(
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
