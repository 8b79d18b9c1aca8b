//! Lines on one pair of axes.

use serde::Serialize;

use super::{Labels, printed};
use crate::math::Estimate;
use crate::report::figures::axis::{Axis, Frame};
use crate::report::figures::canvas::{Canvas, LINE_HEIGHT, height};
use crate::report::figures::drawing::{Anchor, GREY, Pen, Xy};

#[derive(Clone, Serialize)]
pub(in crate::report::figures) struct Lines {
    pub(in crate::report::figures) x: Axis,
    pub(in crate::report::figures) y: Axis,
    pub(in crate::report::figures) series: Vec<Series>,
    pub(in crate::report::figures) guides: Vec<Guide>,
    /// The names of x = 0, 1 and so on, if those are not measured.
    pub(in crate::report::figures) places: Vec<String>,
}

#[derive(Clone, Serialize)]
pub(in crate::report::figures) struct Series {
    pub(in crate::report::figures) name: String,
    #[serde(rename = "pen", serialize_with = "printed")]
    pub(in crate::report::figures) entrant: usize,
    pub(in crate::report::figures) points: Vec<Xy>,
    /// The points that have a marker, by their places.
    pub(in crate::report::figures) marked: Vec<usize>,
    pub(in crate::report::figures) spread: Option<Spread>,
    /// A stated bound on it.
    pub(in crate::report::figures) bound: Vec<Xy>,
}

/// The ends of each point's interval.
#[derive(Clone, Serialize)]
#[serde(rename_all = "lowercase")]
pub(in crate::report::figures) enum Spread {
    Bars(Vec<Xy>),
    Band(Vec<Xy>),
}

/// A dotted line, named at its right end.
#[derive(Clone, Serialize)]
pub(in crate::report::figures) struct Guide {
    pub(in crate::report::figures) name: &'static str,
    pub(in crate::report::figures) ends: [Xy; 2],
}

impl Series {
    pub(in crate::report::figures) fn new(
        name: &str,
        entrant: usize,
        points: Vec<Xy>,
        marked: Vec<usize>,
    ) -> Self {
        Self { name: name.into(), entrant, points, marked, spread: None, bound: Vec::new() }
    }

    /// Each with its marker and its 95% interval.
    pub(in crate::report::figures) fn estimates(
        name: &str,
        entrant: usize,
        all: &[(f64, Estimate)],
    ) -> Self {
        let points = all.iter().map(|(x, y)| (*x, y.value)).collect();
        let spread = Some(Spread::Bars(all.iter().map(|(_, y)| (y.low, y.high)).collect()));
        Self { spread, ..Self::new(name, entrant, points, (0..all.len()).collect()) }
    }

    /// A point's interval, unless the games bound neither end.
    fn bar(&self, at: usize) -> Option<Xy> {
        let Some(Spread::Bars(ends)) = &self.spread else { return None };
        Some(ends[at]).filter(|(low, high)| low.is_finite() || high.is_finite())
    }

    fn draw(&self, canvas: &mut Canvas, frame: Frame, pen: Pen) {
        if let Some(Spread::Band(ends)) = &self.spread {
            let edge = |end: fn(&Xy) -> f64| -> Vec<Xy> {
                self.points.iter().zip(ends).map(|(at, y)| frame.at((at.0, end(y)))).collect()
            };
            canvas.band(&edge(|y| y.0), &edge(|y| y.1), pen);
        }
        frame.line(canvas, self.points.iter().copied(), pen);
        for &at in &self.marked {
            let (x, y) = self.points[at];
            if let Some((low, high)) = self.bar(at) {
                let ends = [frame.at((x, low)), frame.at((x, high))];
                canvas.interval(ends, frame.y.cuts((low, high)), (0.0, -1.0), pen);
            }
            canvas.marker(frame.at((x, y)), pen);
        }
    }
}

impl Lines {
    pub(in crate::report::figures) fn new(x: Axis, y: Axis, series: Vec<Series>) -> Self {
        Self { x, y, series, guides: Vec::new(), places: Vec::new() }
    }

    pub(super) fn runs_off(&self) -> bool {
        let is_cut = |bar: Xy| self.y.cuts(bar).contains(&true);
        self.series.iter().any(|one| one.marked.iter().any(|&at| one.bar(at).is_some_and(is_cut)))
    }

    /// With just the margins that its text needs.
    fn frame_for_print(&self, canvas: &mut Canvas, y_label: &str) -> Frame {
        let (top, length) = (canvas.top, (0.52 * canvas.width).clamp(140.0, 250.0));
        let (y, label) = (self.y.over((top + length, top)), canvas.fit_beside(y_label, length));
        canvas.label_beside(&label, (top, top + length));
        let left = height(&label) + y.room_for_ticks(canvas) + 4.0;
        let guides = canvas.widest(self.guides.iter().map(|guide| guide.name));
        let frame = Frame { x: self.x.over((left, canvas.width - (guides + 4.0).max(12.0))), y };
        frame.draw(canvas);
        frame
    }

    /// Names the places, and returns where they end.
    fn name_places(&self, canvas: &mut Canvas, frame: Frame) -> f64 {
        let ((left, right), top) = (frame.x.pixels, frame.y.pixels.0 + 4.0);
        let step = self.places.len().div_ceil(((right - left) / 55.0).max(1.0) as usize).max(1);
        let room = (right - left) / self.places.len().max(1) as f64 * step as f64 - 4.0;
        let mut end = top + LINE_HEIGHT;
        for (place, name) in self.places.iter().enumerate().step_by(step) {
            let x = frame.x.at(place as f64);
            let name = canvas.fit(name, room.min(2.0 * (canvas.width - x)), 3);
            canvas.lines((x, top + height(&name) / 2.0), Anchor::Middle, GREY, &name);
            end = end.max(top + height(&name));
        }
        end
    }

    /// Returns where it ends.
    pub(super) fn draw(&self, canvas: &mut Canvas, labels: &Labels) -> f64 {
        let frame = if canvas.is_print() {
            self.frame_for_print(canvas, &labels.y_label)
        } else {
            let y = self.y.over((canvas.top + 400.0, canvas.top));
            let frame = Frame { x: self.x.over(Frame::BESIDE_LEGEND), y };
            frame.draw_labelled(canvas, &labels.x_label, &labels.y_label);
            frame
        };
        let below = self.name_places(canvas, frame);
        let mut free = f64::INFINITY;
        for &Guide { name, ends } in &self.guides {
            frame.line(canvas, ends, Pen::thin(GREY, "2 3"));
            free = frame.y.at(ends[1].1).min(free - 13.0);
            canvas.text((frame.x.pixels.1 + 2.0, free), Anchor::Start, GREY, name);
        }
        let bounds = Vec::from_iter(self.series.iter().map(|one| format!("bound of {}", one.name)));
        let mut keys = Vec::new();
        for (series, bound) in self.series.iter().zip(&bounds) {
            let pen = canvas.pen(series.entrant);
            series.draw(canvas, frame, pen);
            keys.push((series.name.as_str(), pen));
            if !series.bound.is_empty() {
                let thin = Pen::thin(pen.colour, "8 4");
                frame.line(canvas, series.bound.iter().copied(), thin);
                // In grey, only this says whose it is.
                if canvas.is_print() {
                    canvas.marker(frame.at(series.bound[0]), pen);
                }
                keys.push((if canvas.is_print() { bound } else { "its stated bound" }, thin));
            }
        }
        if canvas.is_print() {
            let end = canvas.label_below(&labels.x_label, frame.x.pixels, below + 2.0);
            canvas.legend_below(&keys, end + 4.0) + 2.0
        } else {
            canvas.legend(keys).max(frame.y.pixels.0 + 46.0).max(below + 4.0)
        }
    }
}
