//! Reading the rows of a text table, each of which must fit the layout of the first.

use std::cell::OnceCell;

use super::cell::{self, Mark, is_datum, is_value, is_word, quoted};
use super::columns::Columns;
use super::delimiter::Delimiter;
use super::dropped::{Dropped, Reason};
use super::header;
use super::rows::{Kind, Row, Rows};
use super::sample::Sample;
use super::values::{Values, check_size, listed};
use super::{CostTable, Problem, TableOptions, advice, error};
use crate::game::Game;

pub(super) struct Layout<'s> {
    pub(super) rows: &'s Rows<'s>,
    pub(super) options: &'s TableOptions,
    /// Where the header is, and the first round.
    pub(super) header: Option<usize>,
    start: usize,
    /// Whether no option says that the header is one.
    pub(super) is_header_guessed: bool,
    /// The fewest cells that a row may have, and the most.
    pub(super) least: usize,
    pub(super) width: usize,
    pub(super) arms: Vec<usize>,
    /// An unplayed first column of dates or numbers, and whether it counts the rounds.
    key: Option<(usize, bool)>,
    /// Whether that column labels the rounds, and is not just another arm.
    pub(super) has_labels: bool,
    /// The decimal mark that the file shows, looked for when a cell first needs it.
    mark: OnceCell<Option<Mark>>,
}

pub(super) fn read(rows: &Rows, game: Game, options: &TableOptions) -> Result<CostTable, Problem> {
    let arms = game.arms;
    let sample = Sample::take(rows)?;
    let top = header::find(rows, &sample, options)?;
    let names = top.header.as_ref().and_then(|header| header.names.as_ref());
    let width = sample.width.max(top.body[0].width()).max(names.map_or(0, Vec::len));
    let columns = Columns { rows, top: &top, width };
    let log = columns.log(arms);
    log.iter().try_for_each(|log| log.check(options))?;
    let chosen = columns.arms(arms, options)?;

    let filled = columns.holding(|cell| !cell.is_empty());
    let is_key = |&column: &usize| {
        let data = top.body.iter().filter(|row| is_datum(row.cell(column))).count();
        !chosen.contains(&column) && 2 * data > top.body.len()
    };
    let key = filled.first().copied().filter(is_key);
    let layout = Layout {
        rows,
        options,
        header: top.header.as_ref().map(|header| header.row.at),
        start: top.body[0].at,
        is_header_guessed: options.header.is_none() && !options.names_columns(),
        least: sample.numeric.last().map_or(0, |last| last + 1),
        width,
        key: key.map(|column| (column, columns.counts(column))),
        has_labels: key.is_some_and(|column| columns.labels(column, options.range.is_some())),
        arms: chosen,
        mark: OnceCell::new(),
    };
    let (values, dropped) = layout.values(game)?;

    let named = |&column: &usize| columns.label(column);
    let header = top.header.as_ref().filter(|header| header.row.kind == Kind::Cells);
    let mut left = Vec::from_iter(header.map(|h| format!("the header in {}", rows.row(h.row))));
    left.extend(dropped.counts());
    let mut sorted = layout.arms.clone();
    sorted.sort_unstable();
    let others: Vec<&usize> = filled.iter().filter(|c| sorted.binary_search(c).is_err()).collect();
    left.extend((!others.is_empty()).then(|| listed(others.into_iter().map(named))));
    let played = listed(layout.arms.iter().map(named));
    let cost_table =
        values.finish(&played, &left, &layout.first_row_fix(&top.body[0])).map_err(|problem| {
            let (profiles, log) = columns.survey(arms);
            advice::out_of_range(problem, &profiles, log.as_ref(), &layout.arms, |c| {
                columns.label(c)
            })
        })?;
    let log = log.and_then(|log| log.warning(&layout.arms, options));
    let warnings = top.warning.iter().cloned().chain(dropped.warnings()).chain(log).collect();
    Ok(CostTable { warnings, ..cost_table })
}

impl Layout<'_> {
    fn values(&self, game: Game) -> Result<(Values, Dropped<'_>), Problem> {
        let mut values = Values::new(game, self.options);
        let mut dropped = Dropped::new(self);
        // An empty row or a line of words does no harm at the end, but before a round it may be a
        // lost one, and every later round would be played early.
        let mut gap: Option<Row> = None;
        // The empty rows since the last round, and that round's label.
        let (mut empty, mut label) = (Vec::new(), "");
        for row in self.rows.iter() {
            let width = row.width();
            match row.kind {
                Kind::Comment => {
                    self.check_comment(&row)?;
                    dropped.add(Reason::Comment, &row);
                }
                Kind::Blank => dropped.add(Reason::Empty, &row),
                Kind::Cells if width == 0 => {
                    dropped.add(Reason::Empty, &row);
                    let is_inside = row.at > self.header.unwrap_or(self.start) && row.len > 1;
                    // A lost round would most likely still have its date or number.
                    if is_inside && self.has_labels {
                        empty.push(row.at);
                    } else if is_inside {
                        gap.get_or_insert(row);
                    }
                }
                Kind::Cells if Some(row.at) == self.header => dropped.add(Reason::Header, &row),
                Kind::Cells if self.rows.is_summary(&row) => dropped.add_summary(&row, &values),
                Kind::Cells if row.at < self.start => dropped.add(Reason::Title, &row),
                Kind::Cells if width != self.width && row.count(is_datum) == 0 => {
                    dropped.add(Reason::Footer, &row);
                    gap.get_or_insert(row);
                }
                Kind::Cells => {
                    if let Some(gap) = &gap {
                        return self.refuse_gap(gap);
                    }
                    let before = label;
                    label = self.key.map_or("", |(column, _)| row.cell(column));
                    for at in empty.drain(..).filter(|_| !follows(before, label)) {
                        dropped.doubt(Reason::Empty, at);
                    }
                    self.round(&row, &mut values).map_err(|mut error| {
                        // A missing or unclear value is no sign that the row is no round.
                        let has_word = self.arms.iter().any(|&arm| is_word(row.cell(arm)));
                        if row.at == self.start && (has_word || row.len != self.width) {
                            error.fix += &format!("; {}", self.first_row_fix(&row));
                        }
                        error
                    })?;
                    check_size(values.len())?;
                }
            }
        }
        if values.len() == 0 {
            return error("it has no rows of numbers", "write a row a round and a column an arm");
        }
        Ok((values, dropped))
    }

    /// How to leave out the row that was taken for the first round.
    fn first_row_fix(&self, row: &Row) -> String {
        let Self { options, rows, .. } = self;
        // `skip` would take a header with it, and so its names, or make a round the header.
        let needs_header = options.header == Some(true) || options.names_columns();
        let how = match () {
            () if row.at == 1 && options.header.is_none() => "add `header: true`".into(),
            () if needs_header || rows.is_transposed() => "remove it".into(),
            () => format!("set `skip: {}`", row.at + row.text.matches('\n').count()),
        };
        format!("if {} is no round, {how}", rows.row(row))
    }

    fn refuse_gap<T>(&self, gap: &Row) -> Result<T, Problem> {
        let place = self.rows.row(gap);
        match gap.cells.iter().find(|cell| !cell.text.is_empty()) {
            Some(cell) => error(
                format!("{place}: {} is not a number", quoted(cell.text)),
                "remove the line, or start it with `# `",
            ),
            None => error(
                format!("{place} is a round in which every cell is empty"),
                "give every arm a value, or remove it if it is no round",
            ),
        }
    }

    fn check_comment(&self, comment: &Row) -> Result<(), Problem> {
        let (text, line) = (comment.text.trim_start(), comment.at);
        // Octave's text format puts such comments above each variable.
        if text.starts_with("# type: sparse") || (text.starts_with("# name: ") && line > self.start)
        {
            let cause = format!("line {line} starts a second variable, or a sparse one");
            return error(cause, "save one full matrix in a file");
        }
        let has_words = !self.arms.contains(&0) && self.key.is_none();
        if has_words && line > self.start && text[1..].starts_with(char::is_alphanumeric) {
            let (row, _) = Row::split(line, text, self.rows.delimiter, self.width);
            if self.arms.iter().all(|&column| is_value(row.cell(column))) {
                let cause = format!("line {line} may be a comment, or a round with a label");
                return error(cause, "remove the line if it is no round, or else remove the `#`");
            }
        }
        Ok(())
    }

    fn round(&self, row: &Row, values: &mut Values) -> Result<(), Problem> {
        let place = |column| self.rows.place(row, column);
        if row.width() > self.width {
            let cause = format!("{}: the rows above end before this cell", place(row.width() - 1));
            return error(
                cause,
                "remove the cell, or put quotes around a value that has the delimiter in it",
            );
        }
        if let Some((column, counts)) = self.key
            && let label = row.cell(column)
            && (!label.contains(|c: char| c.is_ascii_digit()) && is_word(label)
                || counts && label.is_empty())
            && row.at > self.start
            && !row.has_summary_label()
        {
            let cause = format!("{}: {} is unlike the other labels", place(column), quoted(label));
            return error(cause, "remove it if it is no round, or else label it like the others");
        }
        for &column in &self.arms {
            let text = row.cell(column);
            if text.is_empty() {
                return error(format!("{} is empty", place(column)), "give every arm a value");
            }
            let shown = || format!("{}: {}", place(column), quoted(text));
            match self.value(text) {
                Ok(value) => values.push(value, shown),
                Err((cause, fix)) => return error(format!("{} {cause}", shown()), fix),
            }
        }
        // With a cell lost, the others may have moved into the wrong columns.
        if row.len < self.least {
            let cause = format!("{}: the row ends before this cell", place(self.least - 1));
            return error(cause, "give every row the same cells");
        }
        Ok(())
    }

    /// A cell's value, or what is wrong with it and the fix.
    pub(super) fn value(&self, text: &str) -> Result<f64, (&'static str, &'static str)> {
        if self.options.is_in_percent() && text.ends_with('%') {
            let fix = "remove `range`, or give it in fractions: 50% is 0.5";
            return Err(("is a percentage, which `range` would divide by 100 again", fix));
        }
        let is_marked = text.bytes().any(|byte| matches!(byte, b'.' | b','));
        let known =
            || self.options.decimal.or_else(|| *self.mark.get_or_init(|| self.shown_mark()));
        // Without a range, 1,000 can only be 1.
        let guess = || match (text.contains(','), self.options.range.is_some()) {
            (true, false) => Some(Mark::Comma),
            (false, ranged) if !ranged || self.rows.delimiter != Delimiter::Semicolon => {
                Some(Mark::Point)
            }
            _ => None,
        };
        let mark = if is_marked { known().or_else(guess) } else { Some(Mark::Point) };
        match mark.and_then(|mark| cell::number(text, mark)).or_else(|| cell::truth(text)) {
            Some(value) => Ok(value),
            None if !cell::is_number(text) => {
                Err(("is not a number", "give every arm a finite value"))
            }
            None if mark.is_none() => Err((
                "may have a decimal mark or a thousands separator",
                "add `decimal: Point` or `decimal: Comma`",
            )),
            None if self.options.decimal.is_some() => {
                Err(("does not have the decimal mark that is given", "remove `decimal`"))
            }
            None => {
                Err(("does not have the file's decimal mark", "use one decimal mark throughout"))
            }
        }
    }

    fn shown_mark(&self) -> Option<Mark> {
        let shown = |row: Row| self.arms.iter().find_map(|&column| cell::mark(row.cell(column)));
        self.rows.iter().filter(|row| row.at >= self.start).find_map(shown)
    }
}

/// Whether two labels are numbers with no round between them. The first round is 0 or 1.
fn follows(before: &str, label: &str) -> bool {
    let next = |n: f64| cell::either(label) == Some(n + 1.0);
    if before.is_empty() { next(-1.0) || next(0.0) } else { cell::either(before).is_some_and(next) }
}
