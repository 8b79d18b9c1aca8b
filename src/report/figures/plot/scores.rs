//! Named rows of estimates, in a panel for each statistic.

use serde::Serialize;

use super::Labels;
use super::cells::Names;
use crate::math::Estimate;
use crate::report::figures::axis::Axis;
use crate::report::figures::canvas::{ARROW, Canvas};
use crate::report::figures::drawing::{Anchor, INK, Pen};
use crate::text::significant;

/// Panels that would be narrower than this are put one below another.
const NARROWEST: f64 = 170.0;

#[derive(Clone, Serialize)]
pub(in crate::report::figures) struct Scores {
    pub(in crate::report::figures) rows: Vec<String>,
    /// Those that pick the rows' pens. Without them, all are grey.
    #[serde(skip)]
    pub(in crate::report::figures) entrants: Option<Vec<usize>>,
    /// One for all the panels, so that they can be compared.
    pub(in crate::report::figures) x: Axis,
    pub(in crate::report::figures) panels: Vec<Panel>,
}

#[derive(Clone, Serialize)]
pub(in crate::report::figures) struct Panel {
    name: String,
    /// Each row's lower end, value and upper end.
    scores: Vec<[f64; 3]>,
    texts: Vec<String>,
}

impl Panel {
    pub(in crate::report::figures) fn new(name: String, scores: &[Estimate]) -> Self {
        let text =
            |one: &Estimate| significant(one.value, 3) + if one.few_games { "*" } else { "" };
        let texts = scores.iter().map(text).collect();
        Self { name, scores: scores.iter().map(|y| [y.low, y.value, y.high]).collect(), texts }
    }
}

impl Scores {
    pub(super) fn runs_off(&self) -> bool {
        let mut scores = self.panels.iter().flat_map(|panel| &panel.scores);
        scores.any(|&[low, _, high]| self.x.cuts((low, high)).contains(&true))
    }

    /// Returns where it ends.
    pub(super) fn draw(&self, canvas: &mut Canvas, labels: &Labels) -> f64 {
        let names = Names::new(canvas, &self.rows, &labels.y_label);
        let room = canvas.width - names.right;
        let across =
            if room >= NARROWEST * self.panels.len() as f64 { self.panels.len() } else { 1 };
        let (width, mut end) = (room / across as f64, canvas.top);
        let texts = canvas.widest(self.panels.iter().flat_map(|panel| &panel.texts));
        for panels in self.panels.chunks(across) {
            let (top, bottom) = (end + 14.0, end + 14.0 + names.height());
            for row in (0..self.rows.len()).step_by(2) {
                let corner = (names.right, top + names.row * row as f64);
                canvas.rect(corner, (room, names.row), "#f6f6f6");
            }
            names.draw(canvas, top);
            for (at, panel) in panels.iter().enumerate() {
                let left = names.right + width * at as f64 + 6.0;
                let axis = self.x.over((left, (left + width - texts - 18.0).max(left + 10.0)));
                canvas.text((left, top - 9.0), Anchor::Start, INK, &panel.name);
                axis.draw_across(canvas, (top, bottom));
                for (row, (score, text)) in panel.scores.iter().zip(&panel.texts).enumerate() {
                    let grey = Pen { colour: "#444", ..canvas.pen(0) };
                    let pen = self.entrants.as_ref().map_or(grey, |all| canvas.pen(all[row]));
                    let (y, [low, value, high]) =
                        (names.middle(top, row), score.map(|x| axis.at(x)));
                    let cuts = axis.cuts((score[0], score[2]));
                    canvas.interval([(low, y), (high, y)], cuts, (1.0, 0.0), pen);
                    canvas.marker((value, y), pen);
                    let gap = if cuts[1] { ARROW + 4.0 } else { 8.0 };
                    canvas.text((high + gap, y), Anchor::Start, INK, text);
                }
            }
            end = bottom + 24.0;
        }
        canvas.label_below(&labels.x_label, (names.right, canvas.width), end - 4.0) + 4.0
    }
}
