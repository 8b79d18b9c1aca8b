//! Fixes for a table that does not fit its league. Each option in them can be pasted as it stands.

use super::Problem;
use super::log::{Log, could_be_ids, is_named_for_ids};
use super::profile::Profile;
use crate::game::MAX_ARMS;
use crate::text::exact;

/// The most columns that a fix lists.
const MAX_LISTED: usize = 100;

/// For a table whose columns of costs are the `found` ones, which are too many or too few.
pub(super) fn other_width(found: &[&Profile], arms: usize) -> String {
    let units = found.iter().filter(|profile| profile.is_unit()).count();
    let is_label = |profile: &Profile| profile.is_clock() || is_named_for_ids(profile);
    // Costs are alike: they all need a `range`, or none does.
    let is_odd = |profile: &Profile| profile.is_unit() != (units >= arms);
    let are_all_arms = (units == 0 || units == found.len()) && !found.iter().any(|p| is_label(p));
    let mut fix = "give each arm a column".to_owned();
    if found.len() > arms {
        let mut chosen = found.to_vec();
        chosen.sort_by_key(|profile| (is_label(profile), is_odd(profile)));
        let mut numbers: Vec<usize> = chosen[..arms].iter().map(|p| p.column + 1).collect();
        numbers.sort_unstable();
        fix = format!("choose {arms} by name or number");
        if arms <= MAX_LISTED {
            fix += &format!(", as in `columns: {numbers:?}`");
        }
    }
    if are_all_arms && (2..=MAX_ARMS as usize).contains(&found.len()) {
        fix += &format!(", or give the league `arms: {}`", found.len());
    }
    fix
}

/// No choice of columns is a cure for a log.
pub(super) fn unless_log(problem: Problem, profiles: &[Profile], arms: usize) -> Problem {
    match Log::find(profiles, arms) {
        Some(log) => log.explain(problem),
        None => problem,
    }
}

/// To follow "correct it": a `range` that holds 0 and every value.
pub(super) fn rescaling(least: f64, most: f64) -> String {
    let (low, high) = (least.min(0.0) + 0.0, most.max(0.0) + 0.0);
    if !(low < high && (high - low).is_finite()) {
        return String::new();
    }
    let range = format!("`range: ({}, {})`", exact(low), exact(high));
    format!(", or if the costs are on another scale, give its ends, as in {range}")
}

/// For a value that is out of range. Rescaling is no cure if the `arms` include ids or times.
pub(super) fn out_of_range(problem: Problem, profiles: &[Profile], arms: &[usize]) -> Problem {
    if let Some(log) = Log::find(profiles, arms.len()).filter(|log| log.is_played_by(arms)) {
        return log.explain(problem);
    }
    let played = || arms.iter().filter_map(|&column| profiles.get(column));
    let are_small_ids = |one: &Profile| could_be_ids(one) && one.recurs() && one.most <= 20.0;
    match played().find(|profile| profile.is_clock() || is_named_for_ids(profile)) {
        Some(odd) if played().any(Profile::is_unit) => {
            let cause = format!("{}; {} seems to hold times or ids", problem.cause, odd.label);
            Problem::new(cause, "play only the columns that hold an arm's costs")
        }
        // Small ids beside ratings look just like two arms.
        _ if arms.len() == 2 && problem.fix.contains("range") && played().any(are_small_ids) => {
            let caution = "; rows of (arm, reward) are a log, which cannot be played";
            Problem::new(problem.cause, problem.fix + caution)
        }
        _ => problem,
    }
}
