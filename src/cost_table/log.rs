//! Knowing a log of pulls, whose rows are (arm, reward), from a table whose columns are arms.

use super::profile::Profile;
use super::{Problem, TableOptions};

/// What a log calls its columns, with spaces between the words.
const ARMS: &str = "arm action item choice chosen variant variation treatment option ad article \
                    product movie banner creative bandit machine lever pull";
const OUTCOMES: &str = "reward click clicked cost loss outcome payoff payout gain rating \
                        conversion converted success result feedback revenue response win won";
const BEFORE: [&str; 8] = ["", "chosen", "selected", "pulled", "played", "observed", "is", "has"];
const AFTER: [&str; 13] = [
    "", "s", "id", "idx", "index", "no", "number", "name", "chosen", "selected", "pulled",
    "played", "taken",
];

const FIX: &str = "a table needs every arm's cost in every round: write a row a round and a \
                   column an arm, or give each arm's mean cost to Bernoulli";

/// Whether a column's name is one of the words, as `chosen_arm_id` is `arm`.
fn is_named(profile: &Profile, words: &str) -> bool {
    let is_listed = |stem: &str| words.split(' ').any(|word| word == stem);
    let mut stems = BEFORE.iter().filter_map(|before| profile.name.strip_prefix(before));
    stems.any(|stem| AFTER.iter().filter_map(|after| stem.strip_suffix(after)).any(is_listed))
}

/// Whether it could say which arm was pulled.
pub(super) fn could_be_ids(profile: &Profile) -> bool {
    match profile.is_numeric() {
        true => profile.fractions == 0 && profile.least >= 0.0 && !profile.is_clock(),
        false => profile.recurs(),
    }
}

pub(super) fn is_named_for_ids(profile: &Profile) -> bool {
    is_named(profile, ARMS) && could_be_ids(profile)
}

pub(super) struct Log {
    /// The column that says which arm was pulled.
    ids: usize,
    outcomes: usize,
    /// Whether the header says so. Values alone never prove it.
    is_sure: bool,
    description: String,
}

impl Log {
    pub(super) fn find(profiles: &[Profile], arms: usize) -> Option<Self> {
        let name = |column: usize| &profiles[column].label;
        let named = by_names(profiles);
        let (ids, outcomes) = named.or_else(|| by_values(profiles, arms))?;
        let evidence = match named {
            Some(_) => format!("{} says which arm, and {} how it did", name(ids), name(outcomes)),
            None => {
                let (left, right) = (name(ids.min(outcomes)), name(ids.max(outcomes)));
                format!("{left} and {right} look like an arm's id and an outcome")
            }
        };
        let description = format!(
            "it seems to be a log with one pull a row, and not a table of costs: {evidence}"
        );
        Some(Self { ids, outcomes, is_sure: named.is_some(), description })
    }

    /// Refuses what is surely a log, unless the user has chosen its columns.
    pub(super) fn check(&self, options: &TableOptions) -> Result<(), Problem> {
        match self.is_sure && options.columns.is_none() {
            true => Err(Problem::new(&self.description, FIX)),
            false => Ok(()),
        }
    }

    pub(super) fn is_played_by(&self, arms: &[usize]) -> bool {
        arms.contains(&self.ids) || arms.contains(&self.outcomes)
    }

    /// Replaces a fix that would have the ids played as costs.
    pub(super) fn explain(&self, problem: Problem) -> Problem {
        let otherwise = "; if it is no log, see \"Your own costs\" in the manual";
        let fix = format!("{FIX}{}", if self.is_sure { "" } else { otherwise });
        Problem::new(format!("{}; {}", problem.cause, self.description), fix)
    }

    /// For a log whose ids and outcomes happen to pass for costs.
    pub(super) fn warning(&self, arms: &[usize], options: &TableOptions) -> Option<String> {
        let is_due = self.is_played_by(arms) && (self.is_sure || options.columns.is_none());
        is_due.then(|| format!("{}. If so, the results mean nothing; {FIX}", self.description))
    }
}

fn by_names(profiles: &[Profile]) -> Option<(usize, usize)> {
    let ids = profiles.iter().find(|profile| is_named_for_ids(profile))?;
    let mut outcomes = profiles.iter().filter(|p| p.is_numeric() && is_named(p, OUTCOMES));
    let first = outcomes.next()?;
    // Words may only label the rounds of arms such as `win` and `loss`.
    (ids.is_numeric() || outcomes.next().is_none()).then_some((ids.column, first.column))
}

fn by_values(profiles: &[Profile], arms: usize) -> Option<(usize, usize)> {
    let (mut numeric, words): (Vec<&Profile>, Vec<_>) =
        profiles.iter().partition(|p| p.is_numeric());
    let words = words.into_iter().find(|profile| profile.recurs());
    // A log that is sorted by arm has ids that grow too.
    while let Some(time) = numeric.iter().position(|profile| profile.grows())
        && numeric.len() + usize::from(words.is_some()) > 2
    {
        numeric.remove(time);
    }
    let (ids, outcomes) = match numeric[..] {
        [] => return None,
        [outcomes] => (words?, outcomes),
        [a, b] => [(a, b), (b, a)].into_iter().find(|(ids, outcomes)| is_pair(ids, outcomes))?,
        // Such as a user, an item and a click; or an arm, a reward and the arm's odds.
        _ => {
            let (units, ids): (Vec<&Profile>, Vec<_>) = numeric.iter().partition(|p| p.is_unit());
            let are_ids = ids.iter().all(|ids| could_be_ids(ids) && ids.above_one > 1);
            if !are_ids || ids.len() > 2 || units.len() >= arms {
                return None;
            }
            (*ids.iter().rfind(|ids| ids.recurs())?, *units.first()?)
        }
    };
    Some((ids.column, outcomes.column))
}

/// Whether two columns are too unlike to be arms, and the first could be ids.
fn is_pair(ids: &Profile, outcomes: &Profile) -> bool {
    if !could_be_ids(ids) || is_named(ids, OUTCOMES) || ids.distinct() < 2 {
        return false;
    }
    let rows = ids.numbers;
    // One stray value among zeros and ones is a slip.
    let is_large = rows >= 3 && ids.above_one >= rows.div_ceil(4).min(2);
    let is_count = ids.least <= 1.0 && ids.most - ids.least < ids.distinct() as f64;
    let is_few = rows >= 8 && ids.recurs() && (is_count || 3 * ids.distinct() <= rows);
    let is_measured = 2 * outcomes.fractions > outcomes.numbers && outcomes.distinct() > 2;
    let is_apart =
        outcomes.least < 0.0 || (outcomes.most > 4.0 * ids.most && outcomes.above_one > 1);
    let is_finer = outcomes.distinct() > 2 * ids.distinct();
    let is_above = ids.least > outcomes.most && is_finer;
    ["arm", "armid"].contains(&&*ids.name)
        || is_named(outcomes, OUTCOMES)
        || (is_large && outcomes.is_unit())
        || (is_few && (is_measured || (is_count && (is_apart || is_finer)) || is_above))
        || (rows >= 8 && is_measured && (is_apart || ids.most > 2.0 * outcomes.most))
}
