//! From the values in a file to costs in [0, 1], with an account of what was read.

use super::{CostTable, Problem, TableOptions, advice, error};
use crate::text::{count, exact};

const MAX_VALUES: usize = 30_000_000;

pub(super) struct Values {
    values: Vec<f64>,
    /// For each arm.
    pub(super) sums: Vec<f64>,
    range: (f64, f64),
    rewards: bool,
    /// The place of the first value that is out of range.
    outside: Option<String>,
    /// The rounds that hold the first and the last such value, from 0.
    outside_rounds: (usize, usize),
}

pub(super) fn check_size(values: usize) -> Result<(), Problem> {
    if values > MAX_VALUES {
        let cause = format!("it has more than the limit of {MAX_VALUES} values");
        return error(cause, "keep only the rows that are played");
    }
    Ok(())
}

/// The first few items, for a message.
pub(super) fn listed(items: impl ExactSizeIterator<Item = String>) -> String {
    const SHOWN: usize = 8;
    let more = items.len().saturating_sub(SHOWN);
    let shown = items.take(SHOWN).collect::<Vec<_>>().join(", ");
    if more > 0 { format!("{shown} and {more} more") } else { shown }
}

impl Values {
    pub(super) fn new(arms: usize, options: &TableOptions) -> Self {
        let range = options.range.unwrap_or((0.0, 1.0));
        Self {
            values: Vec::new(),
            sums: vec![0.0; arms],
            range,
            rewards: options.rewards,
            outside: None,
            outside_rounds: (usize::MAX, 0),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.values.len()
    }

    pub(super) fn rounds(&self) -> usize {
        self.len() / self.sums.len()
    }

    /// A value out of range is reported at the end, when the span of them all is known.
    pub(super) fn push(&mut self, value: f64, place: impl FnOnce() -> String) {
        if !(self.range.0..=self.range.1).contains(&value) {
            self.outside.get_or_insert_with(place);
            self.outside_rounds = (self.outside_rounds.0.min(self.rounds()), self.rounds());
        }
        let arm = self.len() % self.sums.len();
        self.sums[arm] += value;
        self.values.push(value);
    }

    /// `first_row_fix` is another way out, if the first row is the one that is out of range.
    pub(super) fn finish(
        self,
        played: &str,
        skipped: &[String],
        first_row_fix: &str,
    ) -> Result<CostTable, Problem> {
        let Self { values: mut costs, sums, range: (low, high), rewards, outside, outside_rounds } =
            self;
        let arms = sums.len();
        let widen = |(least, most): (f64, f64), &value: &f64| (least.min(value), most.max(value));
        let (least, most) = costs.iter().fold((f64::INFINITY, f64::NEG_INFINITY), widen);
        let span = format!("from {} to {}", exact(least), exact(most));
        if let Some(place) = outside {
            let range = format!("[{}, {}]", exact(low), exact(high));
            let rescale = advice::rescaling(least, most);
            let fix = match outside_rounds {
                _ if first_row_fix.is_empty() => format!("correct it{rescale}"),
                // A first row that alone is out of range holds names, which must not be rescaled.
                (0, 0) if costs.len() > 2 * arms => format!("correct it; {first_row_fix}"),
                (0, _) => format!("correct it{rescale}; {first_row_fix}"),
                _ => format!("correct it{rescale}"),
            };
            return error(format!("{place} is outside {range}; the file's values run {span}"), fix);
        }
        for value in &mut costs {
            *value = if rewards { high - *value } else { *value - low } / (high - low);
        }
        let rounds = count((costs.len() / arms) as u64, "row");
        let what = if rewards { "rewards" } else { "costs" };
        let mut summary = format!("read {rounds} of {what} {span}; the arms are {played}");
        if !skipped.is_empty() {
            summary += &format!("; skipped {}", skipped.join(", "));
        }
        Ok(CostTable { costs, summary, warnings: Vec::new() })
    }
}
