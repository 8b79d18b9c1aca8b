//! Whether the first row of numbers names the columns, as in `round,1,2` or pandas' `0,1,2`.

use super::cell::{either, has_digit, is_datum, is_index_name, is_stamp, is_value, is_word};
use super::rows::Row;
use super::sample::Sample;

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) enum Verdict {
    Round,
    /// It could be names, but too many tables start so by chance to refuse it: a quarter of those
    /// with two columns of zeros and ones start `0,1`.
    LikelyRound,
    /// It stands out from the rows below, but so does the opening of many a made-up sequence.
    Unusual,
    Doubt,
    Names,
}

/// Judges `row` by how it differs from the rows below it.
pub(super) fn judge(sample: &Sample, row: &Row, below: &[Row]) -> Verdict {
    if below.is_empty() || row.count(is_stamp) > 0 {
        return Verdict::Round;
    }
    if row.len + 1 == sample.width && sample.has_row_names() && row.count(is_value) == row.len {
        let columns: Vec<usize> = (0..row.len).collect();
        let is_quoted = columns.iter().all(|&column| row.is_quoted(column));
        return if is_quoted || counts(row, &columns) { Verdict::Names } else { Verdict::Doubt };
    }
    let labels = row.cells.iter().take_while(|cell| !is_datum(cell.text)).count();
    let columns: Vec<usize> = sample.numeric.iter().copied().filter(|&c| c >= labels).collect();
    if columns.len() < 2 || !columns.iter().all(|&column| is_value(row.cell(column))) {
        return Verdict::Round;
    }
    // A number with a comma in it has to be quoted, so its quotes say nothing.
    let is_quoted = |&column: &usize| {
        row.is_quoted(column)
            && !row.cell(column).contains(',')
            && !below.iter().any(|row| row.is_quoted(column))
    };
    if columns.iter().all(is_quoted) {
        return Verdict::Names;
    }
    let by_label = (0..labels)
        .find(|&c| !below[0].cell(c).is_empty())
        .and_then(|column| by_label(row.cell(column), column, below, counts(row, &columns)));
    by_label.unwrap_or_else(|| by_spelling(row, &columns, below))
}

/// Whether the cells are 0, 1, 2.. or 1, 2, 3..
fn counts(row: &Row, columns: &[usize]) -> bool {
    let counts_from =
        |from| columns.iter().zip(from..).all(|(&c, n): (_, usize)| row.cell(c) == n.to_string());
    counts_from(0) || counts_from(1)
}

/// What the row's label says, if it is unlike the labels below it.
fn by_label(label: &str, column: usize, below: &[Row], counts: bool) -> Option<Verdict> {
    let are_numbered = below.iter().all(|row| has_digit(row.cell(column)));
    let recurs = below.iter().any(|row| row.cell(column) == label);
    let is_index = |from: usize| {
        let is_next = |(row, n): (&Row, usize)| row.cell(column) == n.to_string();
        below.len() > 1 && below.iter().zip(from..).all(is_next)
    };
    match () {
        () if has_digit(label) => are_numbered.then_some(Verdict::Round),
        () if recurs => None,
        () if are_numbered && (counts || is_index_name(label)) => Some(Verdict::Names),
        () if label.is_empty() && (counts || is_index(0) || is_index(1)) => Some(Verdict::Names),
        () if is_word(label) && !are_numbered && !is_index_name(label) => None,
        () => Some(Verdict::Doubt),
    }
}

fn by_spelling(row: &Row, columns: &[usize], below: &[Row]) -> Verdict {
    let cells: Vec<&str> =
        below.iter().flat_map(|row| columns.iter().map(|&column| row.cell(column))).collect();
    let values = || cells.iter().filter_map(|cell| either(cell));
    let decimals = |cell: &str| cell.rfind(['.', ',']).map_or(0, |mark| cell.len() - mark - 1);
    let names: Vec<f64> = columns.iter().filter_map(|&column| either(row.cell(column))).collect();
    if counts(row, columns) {
        let bits = cells.iter().filter(|cell| matches!(**cell, "0" | "1")).count();
        let is_usual = columns.len() == 2
            && row.cell(columns[0]) == "0"
            && 4 * bits >= cells.len()
            && values().all(|value| value <= 1.0);
        let is_within =
            |name: f64| values().any(|value| value <= name) && values().any(|value| value >= name);
        return match () {
            () if is_usual => Verdict::LikelyRound,
            () if names.iter().copied().all(is_within) => Verdict::Unusual,
            () => Verdict::Doubt,
        };
    }
    if names.len() == columns.len() && values().next().is_none() {
        return Verdict::Doubt;
    }
    let rises = names.is_sorted_by(|a, b| a < b);
    let is_ordered = rises || (below.len() >= 10 && names.is_sorted_by(|a, b| a > b));
    if cells.len() < 6 || names.len() < columns.len() || !is_ordered {
        return Verdict::Round;
    }
    // Doses or rates are written shorter than measurements, and years lie apart from them.
    let own = columns.iter().map(|&column| decimals(row.cell(column))).max().unwrap_or(0);
    let longer = if own == 0 { 1 } else { own + 3 };
    let is_shorter =
        10 * cells.iter().filter(|cell| decimals(cell) >= longer).count() > 9 * cells.len();
    let are_years = names.windows(2).all(|pair| pair[1] - pair[0] == 1.0)
        && values().all(|value| value < names[0] / 2.0)
        && names[0] > 1.0;
    let is_alone_fractional = names.iter().any(|name| name.fract() != 0.0)
        && cells.iter().all(|cell| decimals(cell) == 0);
    let is_round = |cell: &str| cell.trim_matches(['0', '.', ',']).len() <= 1;
    let is_rounder = below.len() >= 10
        && columns.iter().all(|&column| is_round(row.cell(column)))
        && 3 * cells.iter().filter(|cell| is_round(cell)).count() < cells.len();
    match () {
        () if are_years => Verdict::Doubt,
        () if is_shorter || (is_alone_fractional && cells.len() >= 8) => Verdict::Unusual,
        () if is_rounder => Verdict::LikelyRound,
        () => Verdict::Round,
    }
}
