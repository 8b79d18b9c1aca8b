//! The first rows, and the shape that a row of data has in them.

use super::cell::{either, is_datum, is_value, is_word};
use super::rows::{Kind, Row, Rows};
use super::split::Delimiter;
use super::{Problem, error};

/// How many rows, and cells, are looked at.
pub(super) const ROWS: usize = 200;
const CELLS: usize = 2_000_000;

pub(super) struct Sample<'a> {
    /// Those with something in them, other than comments and totals.
    pub(super) rows: Vec<Row<'a>>,
    pub(super) comments: Vec<Row<'a>>,
    /// The usual width of a row of numbers.
    pub(super) width: usize,
    /// The columns that usually hold a value.
    pub(super) numeric: Vec<usize>,
    /// The index of the first row that is not a title or a row of words.
    pub(super) first: usize,
    delimiter: Delimiter,
}

impl<'a> Sample<'a> {
    pub(super) fn take(all: &Rows<'a>) -> Result<Self, Problem> {
        let (mut rows, mut comments, mut cells) = (Vec::new(), Vec::new(), 0);
        for row in all.iter() {
            if row.kind == Kind::Comment && comments.len() < ROWS {
                comments.push(row);
            } else if row.width() > 0 && !(all.is_summary(&row) && row.count(is_value) > 0) {
                cells += row.len;
                rows.push(row);
                if rows.len() == ROWS || cells > CELLS {
                    break;
                }
            }
        }
        let values: Vec<usize> = rows.iter().map(|row| row.count(is_value)).collect();
        let least = values.iter().copied().max().unwrap_or(0).min(2);
        if least == 0 {
            return error("it has no rows of numbers", "write a row a round and a column an arm");
        }
        let full: Vec<usize> = (0..rows.len()).filter(|&i| values[i] >= least).collect();
        let mut widths: Vec<usize> = full.iter().map(|&i| rows[i].width()).collect();
        widths.sort_unstable();
        let width = widths[widths.len() / 2];
        let is_numeric = |&column: &usize| {
            2 * full.iter().filter(|&&i| is_value(rows[i].cell(column))).count() >= full.len()
        };
        let numeric: Vec<usize> = (0..width).filter(is_numeric).collect();
        let is_certain = |&i: &usize| {
            values[i] > rows[i].count(is_word) || numeric.iter().all(|&c| is_value(rows[i].cell(c)))
        };
        let certain = full.iter().copied().find(is_certain).unwrap_or(full[0]);

        let mut sample =
            Self { rows, comments, width, numeric, first: 0, delimiter: all.delimiter };
        // Below the last row of words, a row with a value missing is an error, and not a title.
        let is_words = |row: &Row| row.width() > 1 && sample.is_text(row);
        let below = sample.rows[..certain].iter().rposition(is_words).map_or(0, |words| words + 1);
        sample.first =
            (below..certain).find(|&i| !sample.is_text(&sample.rows[i])).unwrap_or(certain);
        Ok(sample)
    }

    /// Whether a row has only words, or is a sentence above a table that has only numbers.
    fn is_text(&self, row: &Row) -> bool {
        let (words, data) = (row.count(is_word), row.count(is_datum));
        data == 0
            || (self.numeric.len() == self.width
                && is_word(row.cell(0))
                && row.width() != self.width
                && words + usize::from(row.width() > self.width) > data)
    }

    /// The fewest cells that hold all of a row's values.
    pub(super) fn least(&self) -> usize {
        self.numeric.last().map_or(0, |last| last + 1)
    }

    /// The rows under the first, which are data whatever the first is; or the first, if alone.
    pub(super) fn below(&self) -> &[Row<'a>] {
        &self.rows[(self.first + 1).min(self.rows.len() - 1)..]
    }

    /// Whether the first column labels the rows, as R's row names or pandas' index do.
    pub(super) fn has_row_names(&self) -> bool {
        let whole = |row: &Row| either(row.cell(0)).filter(|value| value.fract() == 0.0);
        let numbers: Option<Vec<f64>> = self.below().iter().map(whole).collect();
        !self.numeric.contains(&0)
            || self.has_quoted_labels()
            || numbers.is_some_and(|numbers| numbers.is_sorted_by(|a, b| a < b))
    }

    fn has_quoted_labels(&self) -> bool {
        let is_plain = |row: &Row, &column: &usize| !row.is_quoted(column);
        self.below()
            .iter()
            .all(|row| row.is_quoted(0) && self.numeric.iter().any(|c| is_plain(row, c)))
    }

    /// A row's cells as one name for each column, if it is clear which name is whose.
    pub(super) fn names(&self, row: &Row) -> Option<Vec<String>> {
        let names = row.cells[..row.width()].iter().map(|cell| cell.name());
        let lengths = || self.below().iter().map(|row| row.len);
        let is_short = row.width() + 1 == self.width && lengths().any(|len| len > row.len);
        if is_short && self.has_row_names() {
            // The column without a name might also be a remark at the end.
            let is_clear = self.least() == self.width || self.has_quoted_labels();
            return is_clear.then(|| [String::new()].into_iter().chain(names).collect());
        }
        let fits = match self.delimiter {
            Delimiter::Space => (self.least()..=self.width).contains(&row.width()),
            _ => row.len >= self.least() && lengths().any(|len| len >= row.width()),
        };
        fits.then(|| names.collect())
    }

    /// The names in a comment, such as `numpy.savetxt` writes, with any delimiter.
    pub(super) fn commented_names(&self, comment: &Row) -> Option<Vec<String>> {
        let text = comment.text.trim_start().trim_start_matches('#');
        let ways =
            [self.delimiter, Delimiter::Comma, Delimiter::Space].map(|way| (way, text.trim()));
        let mut split = ways
            .into_iter()
            .chain([(self.delimiter, text)])
            .map(|(delimiter, text)| Row::split(comment.at, text, delimiter, self.width + 1).0);
        let is_clean = |row: &Row| row.cells.iter().all(|c| c.is_quoted || !c.text.ends_with(','));
        split.find_map(|row| self.names(&row).filter(|_| row.width() > 1 && is_clean(&row)))
    }
}
