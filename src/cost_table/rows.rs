//! The rows of a text, or with `transpose` its columns, and their places for messages.

use super::cell::{is_among, is_datum, is_value, is_word, starts_with_formula_error};
use super::split::{Cell, Cells, Delimiter};
use super::{Problem, Summaries, TableOptions, delimiter, error};

const MAX_LINE: usize = 1 << 20;
/// The lines of a transposed table: twice the most arms.
const MAX_TRANSPOSED: usize = 20_000;

pub(super) struct Rows<'a> {
    /// What is left after `skip`.
    text: &'a str,
    pub(super) options: &'a TableOptions,
    pub(super) delimiter: Delimiter,
    /// Whether the rounds are labelled `#1`, `#2`, so that only `# ` starts a comment.
    has_hash_labels: bool,
    /// When transposed, each line that becomes a column, and how many empty cells go before it.
    turned: Option<Vec<(Row<'a>, usize)>>,
    /// How many lines are left out before the rows are seen.
    pub(super) dropped: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Cells,
    /// An empty line, or a rule such as `-----`.
    Blank,
    Comment,
}

#[derive(Clone)]
pub(super) struct Row<'a> {
    /// Its line, or when transposed its column, from 1.
    pub(super) at: usize,
    pub(super) kind: Kind,
    /// As it was written.
    pub(super) text: &'a str,
    pub(super) cells: Vec<Cell<'a>>,
    /// How many cells it has, empty ones included.
    pub(super) len: usize,
}

impl<'a> Row<'a> {
    /// The row at the start of a text, and the text below it. At most `keep` cells are kept.
    pub(super) fn split(
        at: usize,
        text: &'a str,
        delimiter: Delimiter,
        keep: usize,
    ) -> (Self, &'a str) {
        let mut split = Cells::new(text, delimiter);
        let cells: Vec<Cell> = split.by_ref().take(keep).collect();
        let len = cells.len() + split.by_ref().count();
        let own = &text[..text.len() - split.rest.len()];
        let text = own.strip_suffix('\n').unwrap_or(own);
        (Self { at, kind: Kind::Cells, text, cells, len }, split.rest)
    }

    /// Empty past the row's end.
    pub(super) fn cell(&self, column: usize) -> &'a str {
        self.cells.get(column).map_or("", |cell| cell.text)
    }

    pub(super) fn is_quoted(&self, column: usize) -> bool {
        self.cells.get(column).is_some_and(|cell| cell.is_quoted)
    }

    /// Up to the last cell that is not empty.
    pub(super) fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.text.is_empty()).map_or(0, |last| last + 1)
    }

    pub(super) fn count(&self, test: fn(&str) -> bool) -> usize {
        self.cells.iter().filter(|cell| test(cell.text)).count()
    }

    /// Whether it is labelled as a spreadsheet's summary of the other rows is.
    pub(super) fn has_summary_label(&self) -> bool {
        const WORDS: [&str; 8] =
            ["total", "totals", "grand total", "subtotal", "sum", "mean", "average", "avg"];
        let first = self.cells.iter().find(|cell| !cell.text.is_empty());
        first.is_some_and(|cell| is_among(cell.text.trim_end_matches(':'), &WORDS))
    }
}

fn kind(line: &str, has_hash_labels: bool) -> Kind {
    let code = line.trim_start();
    let is_label = || has_hash_labels && code[1..].starts_with(char::is_alphanumeric);
    let is_rule = || code.chars().all(|c| "-=+|: ".contains(c)) && code.contains("---");
    match code.bytes().next() {
        Some(b'#') if !starts_with_formula_error(code) && !is_label() => Kind::Comment,
        Some(b'-' | b'+' | b'|' | b':') if is_rule() => Kind::Blank,
        // Tabs alone are a row of empty cells.
        None if !line.contains('\t') => Kind::Blank,
        _ => Kind::Cells,
    }
}

impl<'a> Rows<'a> {
    pub(super) fn new(whole: &'a str, options: &'a TableOptions) -> Result<Self, Problem> {
        let skip = options.skip.unwrap_or(0);
        let text = &whole[whole.split_inclusive('\n').take(skip).map(str::len).sum()..];
        if !options.transpose
            && let Some(line) = text.lines().position(|line| line.len() > MAX_LINE)
        {
            let cause = format!("line {} is longer than the limit of 1 MiB", skip + line + 1);
            return error(cause, "put each round on a line of its own, or add `transpose: true`");
        }
        let lines = |labels| text.lines().filter(move |line| kind(line, labels) == Kind::Cells);
        // Below one line, which may be a header, such a table would have nothing but comments.
        let has_hash_labels = lines(false).nth(1).is_none() && {
            let is_numbered = |line: &str| {
                line.strip_prefix('#').is_some_and(|rest| rest.starts_with(char::is_numeric))
            };
            lines(true).nth(1).is_some() && lines(true).skip(1).all(is_numbered)
        };
        let find = || delimiter::find(lines(has_hash_labels), options.decimal);
        let delimiter = options.delimiter.map_or_else(find, Ok)?;
        let mut rows =
            Self { text, options, delimiter, has_hash_labels, turned: None, dropped: skip };
        if options.transpose {
            rows.turn()?;
        }
        Ok(rows)
    }

    fn lines(&self, keep: usize) -> impl Iterator<Item = Row<'a>> {
        let (mut rest, mut at) = (self.text, self.options.skip.unwrap_or(0) + 1);
        std::iter::from_fn(move || {
            let (line, below) = rest.split_once('\n').unwrap_or((rest, ""));
            let (row, below) = match kind(line, self.has_hash_labels) {
                _ if rest.is_empty() => return None,
                Kind::Cells => Row::split(at, rest, self.delimiter, keep),
                kind => (Row { at, kind, text: line, cells: Vec::new(), len: 0 }, below),
            };
            // A cell in quotes may run over several lines.
            at += if row.text.len() > line.len() { row.text.split('\n').count() } else { 1 };
            rest = below;
            Some(row)
        })
    }

    /// Makes each line a column. Titles go first, since they would not be as long as the rest.
    fn turn(&mut self) -> Result<(), Problem> {
        let is_filled = |row: &Row| row.width() > 0 || row.len > row.cells.len();
        let mut lines: Vec<Row> =
            self.lines(64).filter(is_filled).take(MAX_TRANSPOSED + 1).collect();
        if lines.len() > MAX_TRANSPOSED {
            let cause = format!("it has more than {MAX_TRANSPOSED} lines, too many to be arms");
            return error(cause, "remove `transpose` if each line is a round");
        }
        let Some(&Row { at: last, len, .. }) = lines.iter().rfind(|row| row.count(is_value) > 0)
        else {
            return error("it has no rows of numbers", "write a row an arm and a column a round");
        };
        let is_text = |row: &Row| row.count(is_datum) == 0;
        let is_as_long = |row: &Row| row.width() > 1 && (len - 1..=len).contains(&row.len);
        lines.retain(|row| !is_text(row) || is_as_long(row));
        // R leaves out the corner above the names of the rows.
        let has_names = lines.iter().skip(1).all(|row| is_word(row.cell(0)) || row.is_quoted(0));
        let mut turned = Vec::new();
        for (i, row) in lines.into_iter().enumerate() {
            let is_heading = is_text(&row) || (i == 0 && has_names && row.is_quoted(1));
            if row.len != len && !(is_heading && row.len + 1 == len) {
                let cause =
                    format!("line {} has {} cells, but line {last} has {len}", row.at, row.len);
                let title = format!(", or set `skip: {}` if it is a title", row.at);
                let title = if i == 0 { &title } else { "" };
                return error(cause, format!("give every arm a value in every round{title}"));
            }
            let missing = len - row.len;
            turned.push((row, missing));
        }
        self.dropped += self.lines(0).count() - turned.len();
        self.turned = Some(turned);
        Ok(())
    }

    pub(super) fn iter(&self) -> Box<dyn Iterator<Item = Row<'a>> + '_> {
        let Some(turned) = &self.turned else { return Box::new(self.lines(MAX_LINE + 1)) };
        let cursor = |(row, missing): &(Row<'a>, usize)| {
            std::iter::repeat_n(Cell::default(), *missing)
                .chain(Cells::new(row.text, self.delimiter))
        };
        let mut cursors: Vec<_> = turned.iter().map(cursor).collect();
        Box::new((1..).map_while(move |at| {
            let cells: Vec<Cell> = cursors.iter_mut().map(Iterator::next).collect::<Option<_>>()?;
            Some(Row { at, kind: Kind::Cells, text: "", len: cells.len(), cells })
        }))
    }

    pub(super) fn is_transposed(&self) -> bool {
        self.turned.is_some()
    }

    pub(super) fn is_summary(&self, row: &Row) -> bool {
        self.options.summaries != Summaries::Play && row.has_summary_label()
    }

    /// What the file calls a row.
    pub(super) fn row(&self, row: &Row) -> String {
        self.row_at(row.at)
    }

    pub(super) fn row_at(&self, at: usize) -> String {
        format!("{} {at}", if self.is_transposed() { "column" } else { "line" })
    }

    /// What the file calls a column.
    pub(super) fn column(&self, column: usize) -> String {
        match self.turned.as_ref().and_then(|turned| turned.get(column)) {
            Some((row, _)) => format!("line {}", row.at),
            None => format!("column {}", column + 1),
        }
    }

    pub(super) fn place(&self, row: &Row, column: usize) -> String {
        match self.is_transposed() {
            true => format!("{}, {}", self.column(column), self.row(row)),
            false => format!("{}, {}", self.row(row), self.column(column)),
        }
    }
}
