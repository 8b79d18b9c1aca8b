//! Drawing: text, lines and markers.

use crate::text::{one_line, wrap, xml};

pub(super) const WIDTH: f64 = 960.0;
pub(super) const LINE_HEIGHT: f64 = 14.0;
pub(super) const INK: &str = "#222";
pub(super) const GREY: &str = "#666";

/// Okabe and Ito's colours, then Paul Tol's muted ones: both are safe for colour-blind readers.
/// The second set is dashed, because the two are not designed to be told from each other.
const COLOURS: [&str; 15] = [
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#332288",
    "#882255", "#999933", "#44aa99", "#cc6677", "#117733", "#aa4499", "#888888",
];

pub(super) type Xy = (f64, f64);

#[derive(Clone, Copy)]
pub(super) struct Pen {
    pub(super) colour: &'static str,
    pub(super) dash: &'static str,
    pub(super) width: f64,
    pub(super) marker: usize,
}

impl Pen {
    /// The same for an entrant in every figure.
    pub(super) fn of(entrant: usize) -> Self {
        let dash = match entrant {
            0..7 => "none",
            7..15 => "7 3",
            _ => "2 3",
        };
        Self { colour: COLOURS[entrant % COLOURS.len()], dash, width: 2.0, marker: entrant % 4 }
    }

    pub(super) fn solid(self) -> Self {
        Self { dash: "none", ..self }
    }

    pub(super) fn thin(colour: &'static str, dash: &'static str) -> Self {
        Self { colour, dash, width: 1.0, marker: 0 }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
}

/// A name on at most `most` lines. What does not fit is taken from the middle, because tunings
/// differ at the end.
pub(super) fn fit(name: &str, columns: usize, most: usize) -> Vec<String> {
    let mut lines = wrap(&one_line(name), columns);
    if lines.len() > most {
        lines.drain(most - 1..lines.len() - 1);
        lines[most - 1].insert(0, '…');
    }
    lines
}

fn points(points: &[Xy]) -> String {
    points.iter().map(|(x, y)| format!("{x:.1},{y:.1} ")).collect()
}

pub(super) struct Svg {
    title: String,
    body: String,
    /// The first row below the title.
    pub(super) top: f64,
}

impl Svg {
    pub(super) fn new(title: &str) -> Self {
        let lines = fit(title, 100, 3);
        let top = lines.len() as f64 * 20.0 + 16.0;
        let mut svg = Self { title: xml(title), body: String::new(), top };
        for (row, line) in (1..).zip(&lines) {
            let (y, font) = (row * 20, r#"font-size="15" font-weight="bold""#);
            svg.push(&format!(r#"<text x="10" y="{y}" {font}>{}</text>"#, xml(line)));
        }
        svg
    }

    fn push(&mut self, element: &str) {
        self.body.extend([element, "\n"]);
    }

    /// Lines of text, centred on `y`.
    pub(super) fn lines(&mut self, (x, y): Xy, anchor: Anchor, colour: &str, lines: &[String]) {
        let anchor = ["start", "middle", "end"][anchor as usize];
        for (row, line) in lines.iter().enumerate() {
            let y = y + 4.0 + (row as f64 - (lines.len() - 1) as f64 / 2.0) * LINE_HEIGHT;
            let (line, style) = (xml(line), format!(r#"text-anchor="{anchor}" fill="{colour}""#));
            self.push(&format!(r#"<text x="{x:.1}" y="{y:.1}" {style}>{line}</text>"#));
        }
    }

    pub(super) fn text(&mut self, at: Xy, anchor: Anchor, colour: &str, text: &str) {
        self.lines(at, anchor, colour, &[text.into()]);
    }

    /// Text that reads upwards.
    pub(super) fn upright(&mut self, (x, y): Xy, anchor: Anchor, lines: &[String]) {
        self.push(&format!(r#"<g transform="rotate(-90 {x:.1} {y:.1})">"#));
        self.lines((x, y), anchor, INK, lines);
        self.push("</g>");
    }

    pub(super) fn line(&mut self, through: &[Xy], pen: Pen) {
        let (points, Pen { colour, dash, width, .. }) = (points(through), pen);
        self.push(&format!(
            "<polyline points=\"{points}\" fill=\"none\" stroke=\"{colour}\" \
             stroke-width=\"{width}\" stroke-dasharray=\"{dash}\" stroke-linejoin=\"round\"/>"
        ));
    }

    fn area(&mut self, corners: &[Xy], colour: &str, opacity: f64) {
        let points = points(corners);
        self.push(&format!(r#"<polygon points="{points}" fill="{colour}" opacity="{opacity}"/>"#));
    }

    /// The area between two lines, tinted.
    pub(super) fn band(&mut self, lower: &[Xy], upper: &[Xy], pen: Pen) {
        let outline: Vec<Xy> = lower.iter().chain(upper.iter().rev()).copied().collect();
        self.area(&outline, pen.colour, 0.22);
    }

    pub(super) fn rect(&mut self, (x, y): Xy, (width, height): Xy, colour: &str) {
        self.area(&[(x, y), (x + width, y), (x + width, y + height), (x, y + height)], colour, 1.0);
    }

    pub(super) fn marker(&mut self, (x, y): Xy, pen: Pen) {
        let colour = pen.colour;
        match pen.marker {
            0 => self.push(&format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="4" fill="{colour}"/>"#)),
            1 => self.rect((x - 3.5, y - 3.5), (7.0, 7.0), colour),
            2 => self.area(&[(x, y - 5.0), (x + 5.0, y + 4.0), (x - 5.0, y + 4.0)], colour, 1.0),
            _ => self.area(&[(x, y - 5.0), (x + 5.0, y), (x, y + 5.0), (x - 5.0, y)], colour, 1.0),
        }
    }

    /// Draws a key down the right-hand side, and returns where it ends.
    pub(super) fn legend<'a>(&mut self, entries: impl IntoIterator<Item = (&'a str, Pen)>) -> f64 {
        let (x, mut y) = (WIDTH - 268.0, self.top);
        for (name, pen) in entries {
            let lines = fit(name, 31, 3);
            let middle = y + lines.len() as f64 * LINE_HEIGHT / 2.0;
            self.line(&[(x, middle), (x + 32.0, middle)], pen);
            if pen.width > 1.0 {
                self.marker((x + 16.0, middle), pen);
            }
            self.lines((x + 38.0, middle), Anchor::Start, INK, &lines);
            y += lines.len() as f64 * LINE_HEIGHT + 7.0;
        }
        y
    }

    pub(super) fn finish(self, height: f64) -> String {
        let Self { title, body, .. } = self;
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{height:.0}\" \
             viewBox=\"0 0 {WIDTH} {height:.0}\" font-family=\"Helvetica, Arial, sans-serif\" \
             font-size=\"12\" role=\"img\">\n\
             <title>{title}</title>\n\
             <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n\
             {body}</svg>\n"
        )
    }
}
