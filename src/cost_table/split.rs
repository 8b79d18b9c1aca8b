//! Splitting one row into cells.
//!
//! The `csv` crate cannot split at runs of spaces, and takes a quote in a comment for a cell's.

use serde::Deserialize;

use super::cell::{is_value, starts_with_formula_error};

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
    pub(super) fn byte(self) -> u8 {
        b"\t;|, "[self as usize]
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Cell<'a> {
    /// Without the spaces and quotes around it.
    pub(super) text: &'a str,
    pub(super) is_quoted: bool,
}

impl Cell<'_> {
    /// With the quotes inside it unescaped.
    pub(super) fn name(self) -> String {
        match self.is_quoted {
            true => self.text.replace("\\\"", "\"").replace("\"\"", "\""),
            false => self.text.into(),
        }
    }
}

/// The cells of the row at the start of a text.
#[derive(Clone)]
pub(super) struct Cells<'a> {
    /// What is not yet read. After the last cell, that is the rows below.
    pub(super) rest: &'a str,
    delimiter: Delimiter,
    previous: &'a str,
    is_done: bool,
}

impl<'a> Cells<'a> {
    pub(super) fn new(text: &'a str, delimiter: Delimiter) -> Self {
        Self { rest: text, delimiter, previous: "", is_done: false }
    }

    fn ends_cell(&self, byte: u8) -> bool {
        byte == b'\n'
            || byte == self.delimiter.byte()
            || (byte == b'\t' && self.delimiter == Delimiter::Space)
    }

    fn unpadded(&self, text: &'a str) -> &'a str {
        let is_padding = |byte| byte == b' ' || (byte == b'\t' && self.delimiter != Delimiter::Tab);
        &text[text.bytes().take_while(|&byte| is_padding(byte)).count()..]
    }

    /// What is inside the quotes, and what follows. A quote that does not wrap a cell is only text.
    fn quoted(&self, text: &'a str) -> Option<(&'a str, &'a str)> {
        let (inside, mut from) = (text.strip_prefix('"')?, 0);
        loop {
            let at = from + inside[from..].find('"')?;
            let mut after = &inside[at + 1..];
            if after.starts_with('"') {
                from = at + 2;
                continue;
            }
            if self.delimiter != Delimiter::Space {
                after = self.unpadded(after);
            }
            if after.bytes().next().is_none_or(|byte| self.ends_cell(byte) || byte == b'#') {
                return Some((&inside[..at], after));
            }
            // R writes a quote inside quotes as \".
            if !inside[..at].ends_with('\\') {
                return None;
            }
            from = at + 1;
        }
    }

    fn end_row(&mut self, text: &'a str) {
        self.rest = text.split_once('\n').map_or("", |(_, below)| below);
        self.is_done = true;
    }

    /// Only after a value does `#` start a comment: `Arm #1` is a name.
    fn starts_comment(&self, text: &str) -> bool {
        let is_marked = match self.delimiter {
            Delimiter::Space => text.starts_with('#') && !starts_with_formula_error(text),
            _ => text.starts_with("# "),
        };
        is_marked && is_value(self.previous)
    }
}

impl<'a> Iterator for Cells<'a> {
    type Item = Cell<'a>;

    fn next(&mut self) -> Option<Cell<'a>> {
        if self.is_done {
            return None;
        }
        let text = self.unpadded(self.rest);
        let is_over =
            self.delimiter == Delimiter::Space && matches!(text.bytes().next(), None | Some(b'\n'));
        if is_over || self.starts_comment(text) {
            self.end_row(text);
            return None;
        }
        let quoted = self.quoted(text);
        let (inside, after) = quoted.unwrap_or_else(|| {
            let stop = text.bytes().position(|byte| self.ends_cell(byte) || byte == b'#');
            let (before, after) = text.split_at(stop.unwrap_or(text.len()));
            if !after.starts_with('#') || is_value(before.trim()) {
                return (before, after);
            }
            text.split_at(text.bytes().position(|byte| self.ends_cell(byte)).unwrap_or(text.len()))
        });
        match after.bytes().next() {
            Some(b'\n') => (self.rest, self.is_done) = (&after[1..], true),
            Some(b'#') | None => self.end_row(after),
            Some(_) => self.rest = &after[1..],
        }
        self.previous = inside.trim();
        Some(Cell { text: self.previous, is_quoted: quoted.is_some() })
    }
}
