//! The values in a file, gathered with an account of what was read.

use super::{CostTable, Problem, TableOptions, advice, error};
use crate::game::Game;
use crate::text::exact;

pub(crate) const MAX_VALUES: usize = 30_000_000;

pub(super) struct Values {
    /// Those of the rounds that will be played. The later ones are only checked.
    kept: Vec<f64>,
    keep: u64,
    /// The rounds that are complete, and the arm whose value is next.
    pub(super) rounds: usize,
    arm: usize,
    /// For each arm.
    pub(super) sums: Vec<f64>,
    span: (f64, f64),
    range: (f64, f64),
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
    let all = items.len();
    first_of(&Vec::from_iter(items.take(SHOWN)), all)
}

/// Those that are `shown`, and how many more there are in `all`.
pub(super) fn first_of(shown: &[String], all: usize) -> String {
    let (more, shown) = (all - shown.len(), shown.join(", "));
    if more > 0 { format!("{shown} and {more} more") } else { shown }
}

impl Values {
    pub(super) fn new(game: Game, options: &TableOptions) -> Self {
        Self {
            kept: Vec::new(),
            keep: game.rounds,
            rounds: 0,
            arm: 0,
            sums: vec![0.0; game.arms],
            span: (f64::INFINITY, f64::NEG_INFINITY),
            range: options.scale().range,
            outside: None,
            outside_rounds: (usize::MAX, 0),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.rounds * self.sums.len()
    }

    /// A value out of range is reported at the end, when the span of them all is known.
    pub(super) fn push(&mut self, value: f64, place: impl FnOnce() -> String) {
        if !(self.range.0..=self.range.1).contains(&value) {
            self.outside.get_or_insert_with(place);
            self.outside_rounds = (self.outside_rounds.0.min(self.rounds), self.rounds);
        }
        if (self.rounds as u64) < self.keep {
            self.kept.push(value);
        }
        self.span = (self.span.0.min(value), self.span.1.max(value));
        self.sums[self.arm] += value;
        self.arm += 1;
        if self.arm == self.sums.len() {
            (self.rounds, self.arm) = (self.rounds + 1, 0);
        }
    }

    /// `first_row_fix` is another way out, if the first row is out of range.
    pub(super) fn finish(
        self,
        played: &str,
        skipped: &[String],
        first_row_fix: &str,
    ) -> Result<CostTable, Problem> {
        let Self { kept, rounds, span: (least, most), range: (low, high), .. } = self;
        let span = format!("from {} to {}", exact(least), exact(most));
        if let Some(place) = self.outside {
            let range = format!("[{}, {}]", exact(low), exact(high));
            let rescale = advice::rescaling(least, most);
            let fix = match self.outside_rounds {
                _ if first_row_fix.is_empty() => format!("correct it{rescale}"),
                // A first row that alone is out of range holds names, which must not be rescaled.
                (0, 0) if rounds > 2 => format!("correct it; {first_row_fix}"),
                (0, _) => format!("correct it{rescale}; {first_row_fix}"),
                _ => format!("correct it{rescale}"),
            };
            return error(format!("{place} is outside {range}; the file's values run {span}"), fix);
        }
        let mut account = format!("{span}; the arms are {played}");
        if !skipped.is_empty() {
            account += &format!("; skipped {}", skipped.join(", "));
        }
        let (values, rounds) = (kept.into_boxed_slice(), rounds as u64);
        Ok(CostTable { values, rounds, span: self.span, account, warnings: Vec::new() })
    }
}
