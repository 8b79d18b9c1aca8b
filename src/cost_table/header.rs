//! Finding the header, and where the data starts.

use std::cmp::Ordering;
use std::collections::HashSet;

use super::cell::{either, is_datum, is_value};
use super::numeric_names::{Verdict, judge};
use super::rows::{Kind, Row, Rows};
use super::sample::Sample;
use super::split::Delimiter;
use super::{Problem, TableOptions, error};

/// A row that may name the columns.
pub(super) struct Heading<'s> {
    pub(super) row: &'s Row<'s>,
    /// One for each column; none if the cells do not line up with the data.
    pub(super) names: Option<Vec<String>>,
}

pub(super) struct Top<'s> {
    pub(super) header: Option<Heading<'s>>,
    /// The data in the sample.
    pub(super) body: &'s [Row<'s>],
    pub(super) warning: Option<String>,
}

impl Heading<'_> {
    /// The columns that have this name, in any letter case.
    pub(super) fn find(&self, name: &str) -> Vec<usize> {
        let (wanted, names) = (name.trim().to_lowercase(), self.names.iter().flatten());
        names.enumerate().filter(|(_, own)| own.to_lowercase() == wanted).map(|(c, _)| c).collect()
    }

    /// Whether `columns` gives names, and this row has them. The first few are proof enough.
    fn is_named_by(&self, options: &TableOptions) -> bool {
        options.names_columns()
            && options.column_names().take(20).all(|name| !self.find(name).is_empty())
    }

    /// Empty if the column has none.
    fn name(&self, column: usize) -> &str {
        self.names.as_ref().and_then(|names| names.get(column)).map_or("", String::as_str)
    }
}

struct Search<'s> {
    rows: &'s Rows<'s>,
    sample: &'s Sample<'s>,
    options: &'s TableOptions,
}

pub(super) fn find<'s>(rows: &'s Rows<'s>, sample: &'s Sample<'s>) -> Result<Top<'s>, Problem> {
    let search = Search { rows, sample, options: rows.options };
    let mut top = search.top()?;
    if top.body.is_empty() {
        return error("it has a header and no data", "write a row a round below the header");
    }
    let warnings: Vec<String> = search.second_words(&top).into_iter().chain(top.warning).collect();
    top.warning = (!warnings.is_empty()).then(|| warnings.join(". Also, "));
    Ok(top)
}

impl<'s> Search<'s> {
    fn heading(&self, row: &'s Row<'s>) -> Heading<'s> {
        Heading { row, names: self.sample.names(row) }
    }

    /// The comments above the data that have a name for each column, the nearest first. There are
    /// none if a row of words may be the header.
    fn comments(&self) -> impl Iterator<Item = Heading<'s>> {
        let Sample { comments, rows, first, .. } = self.sample;
        let words = self.words().find(|words| self.tells_apart(words));
        let above = comments.iter().rev().filter(move |comment| {
            let beats = |words: &Heading| words.names.is_none() && words.row.at < comment.at;
            comment.at < rows[*first].at && words.as_ref().is_none_or(beats)
        });
        let headings = above.map(|row| Heading { row, names: self.sample.commented_names(row) });
        headings.filter(|heading| heading.names.is_some())
    }

    /// The nearest of them that is all words or all numbers, which `# seed 7` is not.
    fn comment(&self) -> Option<Heading<'s>> {
        let is_alike = |names: &Vec<String>| {
            let data = names.iter().filter(|name| is_datum(name)).count();
            data == 0 || data == names.len()
        };
        self.comments().find(|comment| comment.names.iter().all(is_alike))
    }

    /// The rows of words above the data, the nearest first.
    fn words(&self) -> impl Iterator<Item = Heading<'s>> {
        let above = self.sample.rows[..self.sample.first].iter().rev();
        above.filter(|row| row.width() > 1).map(|row| self.heading(row))
    }

    /// False for a row of units or of failures, such as `ms,ms`.
    fn tells_apart(&self, words: &Heading) -> bool {
        words.names.is_none() || self.is_distinct(|column| words.name(column))
    }

    /// Warns of a second row of words, since the lower of the two may be a round that failed.
    fn second_words(&self, top: &Top) -> Option<String> {
        let header = top.header.as_ref()?;
        let is_sure = header.is_named_by(self.options) || self.options.skip.is_some();
        let other = self.words().find(|words| match words.row.at.cmp(&header.row.at) {
            Ordering::Less => !is_sure && self.title_signs(words) == 0,
            Ordering::Equal => false,
            Ordering::Greater => words.row.at < top.body[0].at && words.names.is_some(),
        })?;
        let (header, other) = (self.rows.row(header.row), self.rows.row(other.row));
        Some(format!(
            "{header} is taken as the header, and {other} is skipped; if either is a round, give \
             every arm a value, and otherwise remove the one that is no header"
        ))
    }

    /// The data starts at the first row with a number in it.
    fn under(&self, header: Option<Heading<'s>>) -> Top<'s> {
        Top { header, body: &self.sample.rows[self.sample.first..], warning: None }
    }

    /// The header is this row of the sample.
    fn at(&self, index: usize) -> Top<'s> {
        let header = Some(self.heading(&self.sample.rows[index]));
        Top { header, body: &self.sample.rows[index + 1..], warning: None }
    }

    fn verdict(&self, index: usize) -> Verdict {
        match &self.sample.rows[index..] {
            [row, below @ ..] => judge(self.sample, row, below),
            [] => Verdict::Round,
        }
    }

    /// How to say which of two rows is the header.
    fn choice(&self, one: &Row, other: &Row) -> String {
        if self.rows.is_transposed() {
            return "keep one column of names".into();
        }
        let header = if self.options.header == Some(true) { "" } else { ", header: true" };
        let skip = |row: &Row| format!("`skip: {}{header}` for {}", row.at - 1, self.rows.row(row));
        format!("set {} or {}", skip(one), skip(other))
    }

    /// The options that make a row the header.
    fn declaring(&self, row: &Row) -> String {
        match row.at > 1 && !self.rows.is_transposed() {
            true => format!("`skip: {}, header: true`", row.at - 1),
            false => "`header: true`".into(),
        }
    }

    fn which<T>(&self, upper: &Row, lower: &Row) -> Result<T, Problem> {
        let (above, below) = (self.rows.row(upper), self.rows.row(lower));
        error(format!("the header may be {above} or {below}"), self.choice(upper, lower))
    }

    fn top(&self) -> Result<Top<'s>, Problem> {
        let (options, first) = (self.options, self.sample.first);
        let is_named = |heading: &Heading| heading.is_named_by(options);
        let comment = || self.comments().find(is_named).or_else(|| self.comment());
        match options.header {
            Some(false) => return Ok(self.under(comment())),
            Some(true) if options.skip.is_some() && !self.rows.is_transposed() => {
                let is_next = |heading: &Heading| Some(heading.row.at - 1) == options.skip;
                let comment = self.comments().find(is_next).filter(|_| first == 0);
                return Ok(comment.map_or_else(|| self.at(0), |comment| self.under(Some(comment))));
            }
            _ => {}
        }
        let (row, verdict) = (&self.sample.rows[first], self.verdict(first));
        if let Some(named) = self.words().chain(self.comments()).find(is_named) {
            return match verdict {
                Verdict::Names => self.which(named.row, row),
                _ => Ok(self.under(Some(named))),
            };
        }
        if is_named(&self.heading(row)) {
            return Ok(self.at(first));
        }
        let words = self.words().min_by_key(|row| (row.names.is_none(), !self.tells_apart(row)));
        match options.header {
            Some(_) => self.declared(words, verdict),
            None => self.guessed(words, verdict),
        }
    }

    /// There is a header, which is the words if they fit, and otherwise the first row of numbers.
    fn declared(&self, words: Option<Heading<'s>>, verdict: Verdict) -> Result<Top<'s>, Problem> {
        let (rows, first) = (&self.sample.rows, self.sample.first);
        let has_words = rows[first].count(is_value) < self.sample.numeric.len();
        // Any two words would pass for two names, if the file's own delimiter were not required.
        let is_delimited = |comment: &Heading| {
            self.rows.delimiter == Delimiter::Space
                || comment.row.text.contains(char::from(self.rows.delimiter.byte()))
        };
        let Some(above) = words.or_else(|| self.comment().filter(is_delimited)) else {
            // A title with a number in it may stand above the header.
            let is_odd = has_words
                && verdict == Verdict::Round
                && (self.verdict(first + 1) >= Verdict::Unusual
                    || self.sample.names(&rows[first]).is_none());
            return match rows.get(first + 1) {
                Some(next) if is_odd => self.which(&rows[first], next),
                _ => {
                    let comment = self.comment().filter(|_| verdict < Verdict::Doubt);
                    Ok(self.rather_than(self.at(first), comment.map(|comment| comment.row)))
                }
            };
        };
        match (self.title_signs(&above), verdict) {
            (1.., Verdict::Names) | (2.., Verdict::Unusual | Verdict::Doubt) => Ok(self.at(first)),
            (_, Verdict::Names)
            | (1.., Verdict::Unusual | Verdict::Doubt)
            | (2.., Verdict::LikelyRound) => self.which(above.row, &rows[first]),
            (signs, _) if above.names.is_none() || (signs >= 2 && has_words) => {
                self.which(above.row, &rows[first])
            }
            _ => {
                // `header: true` is needless for words, so it may be meant for the numbers.
                let is_unsure = verdict > Verdict::Round
                    || above.row.kind == Kind::Comment
                    || (!self.rows.is_transposed() && self.has_plain_numbers(&rows[first]));
                Ok(self.rather_than(self.under(Some(above)), is_unsure.then_some(&rows[first])))
            }
        }
    }

    /// Whether they all differ, and are such as arms are named by: whole, or in steps of 0.05.
    fn has_plain_numbers(&self, row: &Row) -> bool {
        let is_plain = |value: f64| (20.0 * value).fract() == 0.0;
        self.is_distinct(|column| row.cell(column))
            && self.sample.numeric.iter().all(|&c| either(row.cell(c)).is_some_and(is_plain))
    }

    /// Whether no two columns of numbers have the same name.
    fn is_distinct<'n>(&self, name: impl Fn(usize) -> &'n str) -> bool {
        let mut seen = HashSet::new();
        self.sample.numeric.iter().all(|&column| seen.insert(name(column)))
    }

    /// Warns that the header may be the `other` row.
    fn rather_than(&self, mut top: Top<'s>, other: Option<&Row>) -> Top<'s> {
        top.warning = top.header.as_ref().zip(other).map(|(header, other)| {
            let (taken, fix) = (self.rows.row(header.row), self.choice(header.row, other));
            format!("{taken} is taken as the header, but it may be {}; {fix}", self.rows.row(other))
        });
        top
    }

    fn guessed(&self, words: Option<Heading<'s>>, verdict: Verdict) -> Result<Top<'s>, Problem> {
        let row = &self.sample.rows[self.sample.first];
        let (place, header) = (self.rows.row(row), self.declaring(row));
        let signs = words.as_ref().map_or(usize::MAX, |words| self.title_signs(words));
        match (&words, verdict) {
            (Some(words), Verdict::Names) if signs == 0 => self.which(words.row, row),
            (_, Verdict::Names) => Ok(self.at(self.sample.first)),
            (_, Verdict::Doubt) if signs >= 2 => error(
                format!("{place} may be the arms' names or a round"),
                format!("set {header} or `header: false`"),
            ),
            _ => {
                let is_unsure =
                    verdict >= Verdict::Unusual || (verdict == Verdict::LikelyRound && signs >= 2);
                let warning = is_unsure.then(|| {
                    format!(
                        "{place} is played as round 1; set {header} if it names the arms, \
                         or `header: false` if it is a round"
                    )
                });
                Ok(Top { warning, ..self.under(words.or_else(|| self.comment())) })
            }
        }
    }

    /// How much a row of words looks like a title and not a header: 2 or more is plain.
    fn title_signs(&self, words: &Heading) -> usize {
        let Some(names) = &words.names else { return 2 };
        let name = |&column: &usize| words.name(column);
        if self.sample.numeric.iter().skip(1).any(|column| name(column).is_empty()) {
            return 2;
        }
        if words.row.cells.is_empty() {
            return 1;
        }
        let gap = format!("{} ", char::from(self.rows.delimiter.byte()));
        let is_spaced = self.rows.delimiter != Delimiter::Space
            && words.row.text.contains(&gap)
            && !self.sample.below().iter().any(|row| row.text.contains(&gap));
        let phrases = names.iter().filter(|name| name.contains(' ')).count();
        let is_uneven = phrases > 0 && self.sample.numeric.iter().any(|c| !name(c).contains(' '));
        usize::from(is_spaced) + usize::from(is_uneven && !words.row.is_quoted(0))
    }
}
