//! What a figure shows, apart from how large it is drawn. plots.json holds the same.

mod bands;
mod cells;
mod lines;
mod scores;

use std::fs;
use std::path::{Path, PathBuf};

use serde::Serialize;

pub(super) use bands::Bands;
pub(super) use cells::{Cell, Cells, Shading, shade};
pub(super) use lines::{Guide, Lines, Series, Spread};
pub(super) use scores::{Panel, Scores};

use super::canvas::Canvas;
use super::drawing::{Drawing, Pen};
use super::print::{Fonts, POINTS, pdf, png};
use super::svg::svg;
use crate::error::{Error, bad_input};
use crate::store::{create_folder, write_atomically};
use crate::text::{exact, one_line};

/// In inches: a column of ICML's and AISTATS's pages.
const COLUMN: f64 = 3.25;
const WIDTHS: [f64; 2] = [2.0, 12.0];

/// One of a report's figures, to be saved for a paper.
///
/// ```
/// use bandit_tournament::{League, Options, builtins};
///
/// let league = League::new(2, &[100], &["Exp3", "Uniform"], &["V"], &[]).games(50);
/// let results = league.play(&builtins(), &Options::default())?;
/// # let folder = tempfile::tempdir().unwrap();
/// # let path = folder.path().join("tails.pdf");
/// results.plot("tails-against-v")?.title("").x_label("Regret").width(5.5).save(path)?;
/// # Ok::<(), bandit_tournament::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Plot {
    /// Empty until all of a report's are known.
    pub(crate) name: String,
    pub(crate) subject: String,
    pub(super) numbered: Option<String>,
    pub(crate) content: Content,
    own_title: Option<String>,
    inches: f64,
    font: Option<PathBuf>,
}

#[derive(Clone, Serialize)]
pub(crate) struct Content {
    pub(super) title: String,
    pub(super) caption: String,
    #[serde(flatten)]
    labels: Labels,
    marks: Marks,
}

#[derive(Clone, Default, Serialize)]
struct Labels {
    x_label: String,
    y_label: String,
}

#[derive(Clone, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Marks {
    Lines(Lines),
    Cells(Cells),
    Bands(Vec<Bands>),
    Scores(Scores),
}

/// An entrant's pen goes into plots.json as it is in print.
fn printed<S: serde::Serializer>(entrant: &usize, to: S) -> Result<S::Ok, S::Error> {
    Pen::printed(*entrant).serialize(to)
}

impl Plot {
    pub(super) fn new(subject: String, title: String, mut caption: String, marks: Marks) -> Self {
        let runs_off = match &marks {
            Marks::Lines(lines) => lines.runs_off(),
            Marks::Scores(scores) => scores.runs_off(),
            Marks::Cells(_) | Marks::Bands(_) => false,
        };
        if runs_off {
            caption += " An arrow marks an interval that goes on past the axis, or has no end.";
        }
        let content = Content { title, caption, labels: Labels::default(), marks };
        let (name, numbered, own_title, font) = Default::default();
        Self { name, subject, numbered, content, own_title, inches: COLUMN, font }
    }

    /// `kind` is one of [`KINDS`](super::KINDS).
    pub(super) fn numbered(self, kind: &str, number: usize) -> Self {
        Self { numbered: Some(format!("{kind}-{number}.svg")), ..self }
    }

    fn draw(&self, mut canvas: Canvas) -> Drawing {
        let labels = &self.content.labels;
        let end = match &self.content.marks {
            Marks::Lines(lines) => lines.draw(&mut canvas, labels),
            Marks::Cells(cells) => cells.draw(&mut canvas, labels),
            Marks::Bands(all) => bands::draw(all, &mut canvas, labels),
            Marks::Scores(scores) => scores.draw(&mut canvas, labels),
        };
        canvas.drawing(end.ceil())
    }

    /// For a screen.
    pub(super) fn svg(&self) -> String {
        svg(&self.draw(Canvas::new(&self.content.title)), None)
    }

    /// That of its file in a report's `figures` folder, without `.svg`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What it shows, and the games and intervals that it rests on. No title changes this.
    pub fn caption(&self) -> String {
        format!("{}. {}", self.content.title, self.content.caption)
    }

    /// Replaces its title. An empty one takes no room.
    pub fn title(self, title: impl Into<String>) -> Self {
        Self { own_title: Some(title.into()), ..self }
    }

    /// Replaces the label of what runs across.
    pub fn x_label(mut self, label: impl Into<String>) -> Self {
        self.content.labels.x_label = label.into();
        self
    }

    /// Replaces the label of what runs up.
    pub fn y_label(mut self, label: impl Into<String>) -> Self {
        self.content.labels.y_label = label.into();
        self
    }

    /// From 2 to 12 inches, instead of 3.25. Text is 8 points high at any width.
    pub fn width(self, inches: f64) -> Self {
        Self { inches, ..self }
    }

    /// A TrueType or OpenType file for PDF and PNG. The built-in font supplies what it lacks.
    pub fn font(self, path: impl Into<PathBuf>) -> Self {
        Self { font: Some(path.into()), ..self }
    }

    /// Writes it as PDF, PNG or SVG, by the path's ending. Equal results give equal bytes.
    ///
    /// # Errors
    ///
    /// For another ending, a width out of range, a font that cannot be read, a character that no
    /// font has, or a file that cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        let ending = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        if !["pdf", "png", "svg"].contains(&&*ending) {
            let cause = format!("{} is no kind of figure", path.display());
            return bad_input(cause, "name a file that ends in .pdf, .png or .svg");
        }
        let [least, most] = WIDTHS;
        if !(least..=most).contains(&self.inches) {
            let cause = format!("a figure cannot be {} inches wide", exact(self.inches));
            return bad_input(cause, format!("give a width from {least} to {most} inches"));
        }
        let bad_font = |why: &str| {
            let file = self.font.clone().unwrap_or_default();
            let cause = format!("cannot use {} as a font: {why}", file.display());
            Error::input(cause, "name a .ttf, .otf or .ttc file")
        };
        let own = self.font.as_ref().map(fs::read).transpose();
        let own = own.map_err(|error| bad_font(&error.to_string()))?;
        let fonts = Fonts::new(own.as_deref()).ok_or_else(|| bad_font("it holds no outlines"))?;
        let title = self.own_title.as_ref().unwrap_or(&self.content.title);
        let drawing = self.draw(Canvas::for_print(title, self.inches * 72.0 / POINTS, &fonts));
        if let Some((absent, text)) = fonts.missing(&drawing).filter(|_| ending != "svg") {
            let (name, text) = (&self.name, one_line(text));
            let cause = format!("{name}: the font has no `{absent}`, which is in `{text}`");
            return bad_input(cause, "give a font file that has it, with --font or `Plot::font`");
        }
        let bytes = match &*ending {
            "pdf" => pdf(&drawing, &fonts).map_err(|error| bad_font(&error.to_string()))?,
            "png" => png(&drawing, &fonts).map_err(Error::writing(path))?,
            _ => svg(&drawing, Some(POINTS)).into_bytes(),
        };
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        folder.map_or(Ok(()), create_folder).map_err(Error::writing(path))?;
        write_atomically(path, false, |out| out.write_all(&bytes))
    }
}

impl std::fmt::Debug for Plot {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Plot").field("name", &self.name).finish_non_exhaustive()
    }
}
