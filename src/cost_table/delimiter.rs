//! Finding what separates the cells.

use super::cell::{Mark, is_number, is_value};
use super::split::Delimiter::{Bar, Comma, Semicolon, Space, Tab};
use super::split::{Cells, Delimiter};
use super::{Problem, error};

/// How many lines, and how much of each, are looked at.
const LINES: usize = 200;
const LINE_BYTES: usize = 4096;
/// A comma splits `0,5;0,3` too, so the rarer ones come first.
const ALL: [Delimiter; 5] = [Tab, Semicolon, Bar, Comma, Space];

/// `lines` are those that may hold data.
pub(super) fn find<'a>(
    lines: impl Iterator<Item = &'a str>,
    decimal: Option<Mark>,
) -> Result<Delimiter, Problem> {
    let lines: Vec<&str> = lines.take(LINES).map(beginning).collect();
    let scores = |least: usize| {
        ALL.map(|delimiter| lines.iter().filter(|line| is_row(line, delimiter, least)).count())
    };
    let scores = Some(scores(2)).filter(|full| *full != [0; 5]).unwrap_or_else(|| scores(1));
    let best = scores.into_iter().max().unwrap_or(0);
    let serves = |delimiter: Delimiter| 2 * scores[delimiter as usize] > best;
    match ALL.into_iter().find(|&delimiter| serves(delimiter)) {
        Some(Comma) if serves(Space) => comma_or_space(&lines, decimal),
        found => Ok(found.unwrap_or(Comma)),
    }
}

fn cells(line: &str, delimiter: Delimiter) -> impl Iterator<Item = &str> {
    Cells::new(line, delimiter).map(|cell| cell.text)
}

/// Whether the line splits into several cells, of which at `least` so many are values.
fn is_row(line: &str, delimiter: Delimiter, least: usize) -> bool {
    let cells: Vec<&str> = cells(line, delimiter).collect();
    cells.len() > 1 && cells.iter().filter(|cell| is_value(cell)).count() >= least
}

fn beginning(line: &str) -> &str {
    if line.len() <= LINE_BYTES {
        return line;
    }
    let start = &line[..line.floor_char_boundary(LINE_BYTES)];
    start.trim_end_matches(|c: char| !c.is_ascii_digit())
}

/// `12,5 30,25` has numbers between its commas, and between its spaces too.
fn comma_or_space(lines: &[&str], decimal: Option<Mark>) -> Result<Delimiter, Problem> {
    let has_numbers = |line: &&str| cells(line, Comma).any(is_value);
    let rows: Vec<&str> = lines.iter().copied().filter(has_numbers).collect();
    let is_whole = |cell: &str| {
        !cell.contains(',') || (is_number(cell) && !cell.starts_with(',') && !cell.ends_with(','))
    };
    let by_spaces = rows.iter().filter(|row| cells(row, Space).all(is_whole)).count();
    if 2 * by_spaces <= rows.len() {
        return Ok(Comma);
    }
    let is_torn = |cell: &str| {
        cell.contains([' ', '\t']) && !is_number(cell) && cell.split_whitespace().all(is_number)
    };
    let commas_tear = rows.iter().any(|row| cells(row, Comma).any(is_torn));
    if commas_tear || decimal == Some(Mark::Comma) {
        return Ok(Space);
    }
    error(
        "its cells may be separated by commas or by spaces",
        "add `delimiter: Comma` or `delimiter: Space`",
    )
}
