//! Making a drawing of text, lines and markers, for a screen or for print.

use unicode_width::UnicodeWidthStr;

use super::drawing::{Anchor, Drawing, HOLLOW, INK, Pen, Shape, Text, Xy};
use super::print::Fonts;
use super::svg::svg;
use crate::text::{one_line, wrap};

/// On a screen.
pub(super) const WIDTH: f64 = 960.0;
pub(super) const LINE_HEIGHT: f64 = 14.0;
/// A screen's font is not known, so each column of text is given this many pixels.
const COLUMN: f64 = 6.8;
/// What a key's line takes before its name.
const SAMPLE: f64 = 38.0;
/// How far an arrow reaches past the end of its line.
pub(super) const ARROW: f64 = 7.0;

/// A name on at most `most` lines. What does not fit is taken from the middle, because tunings
/// differ at the end.
fn fit(name: &str, columns: usize, most: usize) -> Vec<String> {
    let mut lines = wrap(&one_line(name), columns);
    if lines.len() > most {
        lines.drain(most - 1..lines.len() - 1);
        lines[most - 1].insert(0, '…');
    }
    lines
}

pub(super) fn height(lines: &[String]) -> f64 {
    lines.len() as f64 * LINE_HEIGHT
}

pub(super) struct Canvas<'a> {
    title: String,
    shapes: Vec<Shape>,
    /// Those that it will be printed in.
    fonts: Option<&'a Fonts<'a>>,
    pub(super) width: f64,
    /// The first row below the title.
    pub(super) top: f64,
}

impl<'a> Canvas<'a> {
    /// For a screen.
    pub(super) fn new(title: &str) -> Self {
        let lines = fit(title, 100, 3);
        let top = lines.len() as f64 * 20.0 + 16.0;
        let heading = |(row, line)| Shape::Heading(line, 20.0 * f64::from(row));
        let shapes = (1..).zip(lines).map(heading).collect();
        Self { title: title.into(), shapes, fonts: None, width: WIDTH, top }
    }

    pub(super) fn for_print(title: &str, width: f64, fonts: &'a Fonts<'a>) -> Self {
        let fonts = Some(fonts);
        let mut canvas = Self { title: title.into(), shapes: Vec::new(), fonts, width, top: 8.0 };
        let lines = canvas.fit(title, width - 4.0, 6);
        canvas.lines((width / 2.0, 2.0 + height(&lines) / 2.0), Anchor::Middle, "#000", &lines);
        canvas.top += height(&lines) + if lines.is_empty() { 0.0 } else { 2.0 };
        canvas
    }

    pub(super) fn is_print(&self) -> bool {
        self.fonts.is_some()
    }

    pub(super) fn pen(&self, entrant: usize) -> Pen {
        if self.is_print() { Pen::printed(entrant) } else { Pen::of(entrant) }
    }

    pub(super) fn measure(&self, text: &str) -> f64 {
        let text = one_line(text);
        self.fonts.map_or(text.width() as f64 * COLUMN, |fonts| fonts.width(&text))
    }

    pub(super) fn widest(&self, texts: impl IntoIterator<Item = impl AsRef<str>>) -> f64 {
        texts.into_iter().map(|text| self.measure(text.as_ref())).fold(0.0, f64::max)
    }

    /// Text on at most `most` lines of `room` pixels; none if it is empty. Print has no tables
    /// beside it to give a name in full, so it allows more lines.
    pub(super) fn fit(&self, text: &str, room: f64, most: usize) -> Vec<String> {
        if text.is_empty() {
            return Vec::new();
        }
        if !self.is_print() {
            return fit(text, ((room / COLUMN) as usize).max(2), most);
        }
        let longest = one_line(text).width().min((room / 3.0) as usize).max(2);
        let tries = (2..=longest).rev().map(|columns| fit(text, columns, 3 * most));
        let mut fitting = tries.filter(|lines| self.widest(lines) <= room + 1e-6);
        fitting.next().unwrap_or_else(|| fit(text, 2, 3 * most))
    }

    fn write(&mut self, at: Xy, anchor: Anchor, colour: &'static str, lines: &[String], up: bool) {
        for (row, line) in lines.iter().enumerate() {
            let y = at.1 + 4.0 + (row as f64 - (lines.len() - 1) as f64 / 2.0) * LINE_HEIGHT;
            let (text, pivot) = (one_line(line), up.then_some(at));
            self.shapes.push(Shape::Text(Text { text, at: (at.0, y), anchor, colour, pivot }));
        }
    }

    /// Lines of text, centred on the point's y.
    pub(super) fn lines(&mut self, at: Xy, anchor: Anchor, colour: &'static str, lines: &[String]) {
        self.write(at, anchor, colour, lines, false);
    }

    pub(super) fn text(&mut self, at: Xy, anchor: Anchor, colour: &'static str, text: &str) {
        self.lines(at, anchor, colour, &[text.into()]);
    }

    /// Text that reads upwards.
    pub(super) fn upright(&mut self, at: Xy, anchor: Anchor, lines: &[String]) {
        self.write(at, anchor, INK, lines, true);
    }

    /// Centres a label between two columns and below a row, and returns where it ends.
    pub(super) fn label_below(&mut self, label: &str, (left, right): Xy, top: f64) -> f64 {
        let middle = (left + right) / 2.0;
        let lines = self.fit(label, 2.0 * middle.min(self.width - middle), 2);
        self.lines((middle, top + height(&lines) / 2.0), Anchor::Middle, INK, &lines);
        top + height(&lines)
    }

    /// The lines of a label for [`Self::label_beside`], which is as wide as they are high.
    pub(super) fn fit_beside(&self, label: &str, length: f64) -> Vec<String> {
        self.fit(label, length + 12.0, 2)
    }

    /// At the left edge, between two rows.
    pub(super) fn label_beside(&mut self, lines: &[String], (top, bottom): Xy) {
        self.upright((1.0 + height(lines) / 2.0, (top + bottom) / 2.0), Anchor::Middle, lines);
    }

    pub(super) fn line(&mut self, through: &[Xy], pen: Pen) {
        self.shapes.push(Shape::Line(through.to_vec(), pen));
    }

    /// A line, with an arrow at each end that is cut short. `rising` is a pixel's step along it.
    pub(super) fn interval(&mut self, ends: [Xy; 2], cuts: [bool; 2], rising: Xy, pen: Pen) {
        self.line(&ends, pen.solid());
        for (end, sign) in [(0, -1.0), (1, 1.0)].into_iter().filter(|(end, _)| cuts[*end]) {
            let ((x, y), (dx, dy)) = (ends[end], (sign * rising.0, sign * rising.1));
            let at = |on: f64, aside: f64| (x + on * dx + aside * dy, y + on * dy + aside * dx);
            self.line(&[(x, y), at(ARROW, 0.0)], pen.solid());
            self.line(&[at(3.0, -3.5), at(ARROW, 0.0), at(3.0, 3.5)], pen.solid());
        }
    }

    fn area(&mut self, corners: &[Xy], colour: &str, opacity: f64) {
        self.shapes.push(Shape::Area { corners: corners.to_vec(), colour: colour.into(), opacity });
    }

    /// The area between two lines, tinted.
    pub(super) fn band(&mut self, lower: &[Xy], upper: &[Xy], pen: Pen) {
        let outline: Vec<Xy> = lower.iter().chain(upper.iter().rev()).copied().collect();
        self.area(&outline, pen.colour, 0.22);
    }

    pub(super) fn rect(&mut self, (x, y): Xy, (width, height): Xy, colour: &str) {
        self.area(&[(x, y), (x + width, y), (x + width, y + height), (x, y + height)], colour, 1.0);
    }

    pub(super) fn marker(&mut self, at: Xy, pen: Pen) {
        let size = if self.is_print() { 0.85 } else { 1.0 };
        self.mark(at, pen.marker % HOLLOW, size, pen.colour);
        if pen.marker >= HOLLOW {
            self.mark(at, pen.marker % HOLLOW, 0.58 * size, "#fff");
        }
    }

    fn mark(&mut self, centre: Xy, kind: usize, size: f64, colour: &'static str) {
        let corners: &[Xy] = match kind {
            0 => return self.shapes.push(Shape::Disc { centre, radius: 4.0 * size, colour }),
            1 => &[(-3.5, -3.5), (3.5, -3.5), (3.5, 3.5), (-3.5, 3.5)],
            2 => &[(0.0, -5.0), (5.0, 4.0), (-5.0, 4.0)],
            _ => &[(0.0, -5.0), (5.0, 0.0), (0.0, 5.0), (-5.0, 0.0)],
        };
        let place = |(x, y): &Xy| (centre.0 + size * x, centre.1 + size * y);
        self.area(&corners.iter().map(place).collect::<Vec<_>>(), colour, 1.0);
    }

    fn key(&mut self, (x, top): Xy, lines: &[String], pen: Pen) {
        let middle = top + height(lines) / 2.0;
        self.line(&[(x, middle), (x + 32.0, middle)], pen);
        if pen.width > 1.0 {
            self.marker((x + 16.0, middle), pen);
        }
        self.lines((x + SAMPLE, middle), Anchor::Start, INK, lines);
    }

    /// Draws a key down the right-hand side of a screen, and returns where it ends.
    pub(super) fn legend<'n>(&mut self, entries: impl IntoIterator<Item = (&'n str, Pen)>) -> f64 {
        let mut y = self.top;
        for (name, pen) in entries {
            let lines = fit(name, 31, 3);
            self.key((WIDTH - 268.0, y), &lines, pen);
            y += height(&lines) + 7.0;
        }
        y
    }

    /// Draws a key below a row, in as many columns as fit, and returns where it ends.
    pub(super) fn legend_below(&mut self, entries: &[(&str, Pen)], mut y: f64) -> f64 {
        let widest = self.widest(entries.iter().map(|entry| entry.0));
        let column = (SAMPLE + widest + 10.0).min(self.width);
        let columns = ((self.width / column) as usize).min(entries.len()).max(1);
        let left = (self.width - column * columns as f64) / 2.0 + 4.0;
        for row in entries.chunks(columns) {
            let mut tallest = 0.0;
            for (at, &(name, pen)) in row.iter().enumerate() {
                let lines = self.fit(name, column - SAMPLE - 6.0, 3);
                self.key((left + column * at as f64, y), &lines, pen);
                tallest = height(&lines).max(tallest);
            }
            y += tallest + 1.0;
        }
        y
    }

    pub(super) fn drawing(self, height: f64) -> Drawing {
        Drawing { title: self.title, size: (self.width, height), shapes: self.shapes }
    }

    /// As SVG for a screen.
    pub(super) fn finish(self, height: f64) -> String {
        svg(&self.drawing(height), None)
    }
}
