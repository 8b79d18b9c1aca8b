//! The paper's claims, each beside a measurement and a verdict.

mod claims;
mod paper_report;
mod verdict;

pub(crate) use paper_report::PaperReport;

/// The experiments' names and league files, in the order that [`PaperReport::new`] takes their results.
pub(crate) const LEAGUES: [(&str, &str); 3] = [
    ("section-8", include_str!("../../tournaments/section-8.ron")),
    ("theorem-1-2", include_str!("../../tournaments/theorem-1-2.ron")),
    ("theorem-1-1", include_str!("../../tournaments/theorem-1-1.ron")),
];

/// What `--full` plays: these horizons, with this many times the games.
pub(crate) const FULL_ROUNDS: [u64; 5] = [1000, 10_000, 100_000, 1_000_000, 10_000_000];
pub(crate) const FULL_TIMES: u64 = 4;

#[cfg(test)]
mod tests;
