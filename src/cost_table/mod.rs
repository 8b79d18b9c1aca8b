//! A table of costs, from whatever a spreadsheet or a numerical program saved.
//!
//! What the user declares wins, every row must fit one layout, and doubt is an error that names the
//! option that settles it.

mod advice;
mod binary;
mod body;
mod cell;
mod columns;
mod delimiter;
mod dropped;
mod header;
mod log;
mod npy;
mod npy_header;
mod numeric_names;
mod profile;
mod python_literal;
mod rows;
mod sample;
mod split;
mod values;

use serde::Deserialize;

use self::cell::Mark;
use self::delimiter::Delimiter;
use crate::error::Problem;
use crate::text::decode;

pub(crate) const MAX_BYTES: u64 = 256 << 20;

#[derive(Debug, Default, Deserialize)]
pub(crate) struct TableOptions {
    pub(crate) rewards: bool,
    pub(crate) range: Option<(f64, f64)>,
    pub(crate) columns: Option<Vec<Column>>,
    pub(crate) header: Option<bool>,
    pub(crate) decimal: Option<Mark>,
    pub(crate) delimiter: Option<Delimiter>,
    /// Lines at the top that are not read.
    pub(crate) skip: Option<usize>,
    #[serde(default)]
    pub(crate) transpose: bool,
    /// Whether rows with labels such as `Total` are summaries.
    pub(crate) summaries: Option<bool>,
}

impl TableOptions {
    fn names_columns(&self) -> bool {
        self.columns.iter().flatten().any(|column| matches!(column, Column::Name(_)))
    }
}

#[derive(Debug, Deserialize)]
#[serde(untagged)]
pub(crate) enum Column {
    /// From 1.
    Number(usize),
    Name(String),
}

#[derive(Debug)]
pub(crate) struct CostTable {
    /// A row a round, and one value for each arm in a row.
    pub(crate) costs: Vec<f64>,
    /// What was read and what was skipped.
    pub(crate) summary: String,
    /// Readings that are likely, but that the user should confirm.
    pub(crate) warnings: Vec<String>,
}

fn error<T>(cause: impl Into<String>, fix: impl Into<String>) -> Result<T, Problem> {
    Err(Problem::new(cause, fix))
}

pub(crate) fn read(
    bytes: &[u8],
    arms: usize,
    options: &TableOptions,
) -> Result<CostTable, Problem> {
    if let Some(chosen) = options.columns.as_ref().filter(|chosen| chosen.len() != arms) {
        let cause = format!("`columns` lists {} for {arms} arms", chosen.len());
        return error(cause, "list one column for each arm");
    }
    let bytes = binary::unzipped(bytes, MAX_BYTES)?;
    if bytes.starts_with(npy_header::MAGIC) {
        return npy::read(&bytes, arms, options);
    }
    binary::refuse_other_formats(&bytes)?;
    let text = decode(&bytes).or_else(|cause| error(cause, "save it as CSV, in UTF-8"))?;
    body::read(&rows::Rows::new(&text, options)?, arms, options)
}

#[cfg(test)]
mod tests;
