//! What one cell holds.

use serde::Deserialize;

/// Names that no arm would have.
pub(super) const INDEX_NAMES: [&str; 7] =
    ["round", "index", "idx", "timestamp", "date", "unnamed: 0", "#"];
/// Names that an arm might have: day against night.
const LIKELY_INDEX_NAMES: [&str; 7] = ["id", "t", "time", "day", "step", "trial", "row"];

/// A decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
pub(crate) enum Mark {
    Point,
    Comma,
}

/// In any letter case.
pub(super) fn is_among(cell: &str, words: &[&str]) -> bool {
    words.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

pub(super) fn is_index_name(cell: &str) -> bool {
    is_among(cell, &INDEX_NAMES) || is_among(cell, &LIKELY_INDEX_NAMES)
}

pub(super) fn has_digit(cell: &str) -> bool {
    cell.bytes().any(|byte| byte.is_ascii_digit())
}

/// A finite number, perhaps a percentage, perhaps with its thousands separated.
pub(super) fn number(cell: &str, mark: Mark) -> Option<f64> {
    if mark == Mark::Point
        && let Ok(value) = cell.parse::<f64>()
    {
        return value.is_finite().then_some(value);
    }
    if !has_digit(cell) {
        return None;
    }
    let (point, separator) = if mark == Mark::Point { ('.', ',') } else { (',', '.') };
    let cell = cell.replace('\u{2212}', "-");
    // An exponent keeps 12.3% the same number as 0.123, which dividing by 100 would not.
    let (cell, scale) = cell.strip_suffix('%').map_or((&*cell, ""), |c| (c.trim_end(), "e-2"));
    let (whole, fraction) = cell.split_once(point).unwrap_or((cell, ""));
    let groups: Vec<&str> = whole.split([separator, ' ', '\u{a0}', '\u{202f}', '\'']).collect();
    let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let lead = groups[0].trim_start_matches(['-', '+']);
    let grouped = (1..=3).contains(&lead.len())
        && !lead.starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3 && digits(group));
    if groups.len() > 1 && !grouped {
        return None;
    }
    let point = if cell.contains(point) { "." } else { "" };
    let value: f64 = format!("{}{point}{fraction}{scale}", groups.concat()).parse().ok()?;
    value.is_finite().then_some(value)
}

pub(super) fn either(cell: &str) -> Option<f64> {
    number(cell, Mark::Point).or_else(|| number(cell, Mark::Comma))
}

pub(super) fn is_number(cell: &str) -> bool {
    either(cell).is_some()
}

/// The decimal mark, if the cell is a number with only one of them.
pub(super) fn mark(cell: &str) -> Option<Mark> {
    if !cell.contains(['.', ',']) {
        return None;
    }
    match (number(cell, Mark::Point), number(cell, Mark::Comma)) {
        (Some(_), None) => Some(Mark::Point),
        (None, Some(_)) => Some(Mark::Comma),
        _ => None,
    }
}

/// `True` and `False`, as Python, R, Julia and Excel spell them.
pub(super) fn truth(cell: &str) -> Option<f64> {
    let is = |word| cell.eq_ignore_ascii_case(word);
    (is("true") || is("false")).then(|| f64::from(is("true")))
}

/// Whether the cell could be a cost.
pub(super) fn is_value(cell: &str) -> bool {
    is_number(cell) || truth(cell).is_some()
}

/// A date or a time of day.
pub(super) fn is_stamp(cell: &str) -> bool {
    cell.starts_with(|c: char| c.is_ascii_digit())
        && cell.chars().all(|c| c.is_ascii_digit() || "-/:. TZ+".contains(c))
        && !is_number(cell)
}

/// Whether the text starts with a spreadsheet's `#N/A` or `#DIV/0!`, which is no comment.
pub(super) fn starts_with_formula_error(text: &str) -> bool {
    let Some(rest) = text.strip_prefix('#') else { return false };
    let after = rest.trim_start_matches(|c: char| c.is_uppercase() || "/0_".contains(c));
    let name = &rest[..rest.len() - after.len()];
    matches!(name, "N/A" | "NV" | "N/D") || (name.len() > 2 && after.starts_with(['!', '?']))
}

/// Whether the cell belongs in a row of data: a value, a date, or a stand-in for a missing value.
pub(super) fn is_datum(cell: &str) -> bool {
    const MISSING: [&str; 12] =
        ["na", "n/a", "<na>", "nan", "-nan", "inf", "-inf", "null", "none", "missing", "-", "?"];
    is_value(cell) || is_stamp(cell) || starts_with_formula_error(cell) || is_among(cell, &MISSING)
}

/// Whether the cell is a name or a remark.
pub(super) fn is_word(cell: &str) -> bool {
    !cell.is_empty() && !is_datum(cell)
}

/// For a message.
pub(super) fn quoted(cell: &str) -> String {
    format!("`{}`", crate::text::one_line(&cell.chars().take(40).collect::<String>()))
}
