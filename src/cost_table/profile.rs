//! What a column holds, in brief, for telling costs from ids and times.

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};

use super::cell::{either, is_stamp, is_word, truth};

/// How many cells of a table are worth a look.
pub(super) const MAX_CELLS: usize = 500_000;

#[derive(Default)]
pub(super) struct Profile {
    /// From 0.
    pub(super) column: usize,
    /// Its place and name, for a message.
    pub(super) label: String,
    /// In lower case, with only its letters and digits.
    pub(super) name: String,
    pub(super) numbers: usize,
    pub(super) fractions: usize,
    pub(super) above_one: usize,
    pub(super) least: f64,
    pub(super) most: f64,
    pub(super) words: usize,
    stamps: usize,
    /// Whether a number is ever below the one before it.
    falls: bool,
    seen: HashSet<u64>,
}

impl Profile {
    pub(super) fn new(column: usize, label: String, name: &str) -> Self {
        let name = name.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
        let (least, most) = (f64::INFINITY, f64::NEG_INFINITY);
        Self { column, label, name, least, most, ..Self::default() }
    }

    pub(super) fn add_number(&mut self, value: f64) {
        self.numbers += 1;
        self.fractions += usize::from(value.fract() != 0.0);
        self.above_one += usize::from(value > 1.0);
        self.falls |= value < self.most;
        (self.least, self.most) = (self.least.min(value), self.most.max(value));
        self.seen.insert(value.to_bits());
    }

    pub(super) fn add_cell(&mut self, cell: &str) {
        if let Some(value) = either(cell).or_else(|| truth(cell)) {
            self.add_number(value);
        } else if is_stamp(cell) {
            self.stamps += 1;
        } else if is_word(cell) {
            let mut hasher = DefaultHasher::new();
            cell.hash(&mut hasher);
            self.seen.insert(hasher.finish());
            self.words += 1;
        }
    }

    pub(super) fn distinct(&self) -> usize {
        self.seen.len()
    }

    pub(super) fn is_numeric(&self) -> bool {
        self.numbers > self.words + self.stamps
    }

    /// Whether its numbers need no `range`.
    pub(super) fn is_unit(&self) -> bool {
        self.is_numeric() && self.least >= 0.0 && self.most <= 1.0
    }

    /// Whether it has several values, and a good many of them more than once.
    pub(super) fn recurs(&self) -> bool {
        self.distinct() > 1 && 4 * self.distinct() <= 3 * (self.numbers + self.words)
    }

    /// Whether its numbers grow past 1 and never fall, as times or counts of the rounds do. A few
    /// costs may do so by chance.
    pub(super) fn grows(&self) -> bool {
        let is_plain = self.most - self.least < self.numbers as f64 || self.least > 1000.0;
        self.is_numeric()
            && !self.falls
            && self.most > 1.0
            && self.distinct() > 1
            && (is_plain || self.numbers >= 8)
    }

    /// Whether it grows at nearly every round, for too long to be chance.
    pub(super) fn is_clock(&self) -> bool {
        self.grows() && !self.recurs() && self.numbers >= 3
    }
}
