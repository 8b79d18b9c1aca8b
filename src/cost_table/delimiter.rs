//! Finding what separates the cells.

use serde::Deserialize;

use super::cell::{Mark, is_number, is_value};
use super::split::Cells;
use super::{Problem, error};

/// How many lines, and how much of each, are looked at.
const LINES: usize = 200;
const LINE_BYTES: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
pub(crate) enum Delimiter {
    Tab,
    Semicolon,
    Bar,
    Comma,
    /// Any run of spaces and tabs.
    Space,
}

impl Delimiter {
    /// A comma splits `0,5;0,3` too, so the rarer ones come first.
    const ALL: [Self; 5] = [Self::Tab, Self::Semicolon, Self::Bar, Self::Comma, Self::Space];

    pub(super) fn byte(self) -> u8 {
        b"\t;|, "[self as usize]
    }

    /// `lines` are those that may hold data.
    pub(super) fn find<'a>(
        lines: impl Iterator<Item = &'a str>,
        decimal: Option<Mark>,
    ) -> Result<Self, Problem> {
        let lines: Vec<&str> = lines.take(LINES).map(beginning).collect();
        let scores = |least: usize| {
            Self::ALL.map(|delimiter| {
                let is_row = |line: &&&str| {
                    let cells: Vec<&str> = delimiter.cells(line).collect();
                    cells.len() > 1 && cells.iter().filter(|cell| is_value(cell)).count() >= least
                };
                lines.iter().filter(is_row).count()
            })
        };
        let scores = Some(scores(2)).filter(|full| *full != [0; 5]).unwrap_or_else(|| scores(1));
        let best = scores.into_iter().max().unwrap_or(0);
        let serves = |delimiter: Self| 2 * scores[delimiter as usize] > best;
        match Self::ALL.into_iter().find(|&delimiter| serves(delimiter)) {
            Some(Self::Comma) if serves(Self::Space) => comma_or_space(&lines, decimal),
            found => Ok(found.unwrap_or(Self::Comma)),
        }
    }

    fn cells(self, line: &str) -> impl Iterator<Item = &str> {
        Cells::new(line, self).map(|cell| cell.text)
    }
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
    let has_numbers = |line: &&str| Delimiter::Comma.cells(line).any(is_value);
    let rows: Vec<&str> = lines.iter().copied().filter(has_numbers).collect();
    let is_whole = |cell: &str| {
        !cell.contains(',') || (is_number(cell) && !cell.starts_with(',') && !cell.ends_with(','))
    };
    let by_spaces = rows.iter().filter(|row| Delimiter::Space.cells(row).all(is_whole)).count();
    if 2 * by_spaces <= rows.len() {
        return Ok(Delimiter::Comma);
    }
    let is_torn = |cell: &str| {
        cell.contains([' ', '\t']) && !is_number(cell) && cell.split_whitespace().all(is_number)
    };
    let commas_tear = rows.iter().any(|row| Delimiter::Comma.cells(row).any(is_torn));
    if commas_tear || decimal == Some(Mark::Comma) {
        return Ok(Delimiter::Space);
    }
    error(
        "its cells may be separated by commas or by spaces",
        "add `delimiter: Comma` or `delimiter: Space`",
    )
}
