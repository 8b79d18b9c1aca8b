//! Scales, ticks and the frame of a plot.

use serde::Serialize;

use super::canvas::{Canvas, WIDTH};
use super::drawing::{Anchor, GREY, INK, Pen, Xy};
use crate::math::{ln, pow};
use crate::text::significant;

/// The least pixels between the ticks of an upright axis.
const UPRIGHT_SPACING: f64 = 26.0;

#[derive(Clone, Copy, Serialize)]
pub(super) struct Axis {
    pub(super) low: f64,
    pub(super) high: f64,
    log: bool,
    #[serde(skip)]
    by_decades: bool,
    #[serde(skip)]
    has_ticks: bool,
    /// The pixels at which `low` and `high` fall.
    #[serde(skip)]
    pub(super) pixels: Xy,
}

/// The least and greatest finite values; 0 and 1 if there are none.
pub(super) fn extent(values: impl IntoIterator<Item = f64>) -> Xy {
    let finite = values.into_iter().filter(|value| value.is_finite()).map(|value| (value, value));
    finite.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((0.0, 1.0))
}

fn decade(value: f64) -> f64 {
    (ln(value) / std::f64::consts::LN_10 + 1e-9).floor()
}

fn label(value: f64) -> String {
    let scientific = value != 0.0 && !(1e-3..1e6).contains(&value.abs());
    let short =
        format!("{value:.3e}").parse::<f64>().map_or(String::new(), |value| format!("{value:e}"));
    if scientific { short } else { significant(value, 6) }
}

impl Axis {
    /// The pixels of a plot's axis, until it is drawn.
    pub(super) const UNPLACED: Xy = (0.0, 1.0);

    pub(super) fn over(self, pixels: Xy) -> Self {
        Self { pixels, ..self }
    }

    pub(super) fn linear((low, high): Xy, pixels: Xy) -> Self {
        let (low, high) = if high - low > 1e-9 { (low, high) } else { (low - 0.5, low + 0.5) };
        Self { low, high, log: false, by_decades: false, has_ticks: true, pixels }
    }

    /// The extent must be positive.
    pub(super) fn log((low, high): Xy, pixels: Xy) -> Self {
        let (low, high) = if high / low > 1.5 { (low, high) } else { (low / 1.25, high * 1.25) };
        Self { low, high, log: true, by_decades: false, has_ticks: true, pixels }
    }

    /// Ticks only at powers of ten, if it spans several.
    pub(super) fn by_decades(self) -> Self {
        Self { by_decades: true, ..self }
    }

    /// For places that are named, and not measured.
    pub(super) fn without_ticks(self) -> Self {
        Self { has_ticks: false, ..self }
    }

    pub(super) fn title(self, quantity: &str) -> String {
        format!("{quantity}{}", if self.log && !quantity.is_empty() { " (log scale)" } else { "" })
    }

    /// Whether each end of an interval lies beyond the axis.
    pub(super) fn cuts(self, (low, high): Xy) -> [bool; 2] {
        [low < self.low, high > self.high]
    }

    /// A value beyond the axis is drawn at its end.
    pub(super) fn at(self, value: f64) -> f64 {
        let scale = |value: f64| if self.log { ln(value) } else { value };
        let (low, high) = (scale(self.low), scale(self.high));
        let fraction = (scale(value.clamp(self.low, self.high)) - low) / (high - low);
        self.pixels.0 + fraction * (self.pixels.1 - self.pixels.0)
    }

    fn ticks(self, spacing: f64) -> Vec<f64> {
        let most = ((self.pixels.1 - self.pixels.0).abs() / spacing).max(2.0);
        let inside = |tick: &f64| {
            (self.low - self.low.abs() * 1e-9..=self.high + self.high.abs() * 1e-9).contains(tick)
        };
        if self.log && self.high / self.low > 8.0 {
            let (first, last) = (decade(self.low) as i32, decade(self.high) as i32);
            let decades = f64::from(last - first + 1);
            let has_room = 3.0 * (decades - 1.0) <= most && !self.by_decades;
            let steps: &[f64] = if has_room || decades <= 2.0 { &[1.0, 2.0, 5.0] } else { &[1.0] };
            let stride = (decades / (most + 1.0)).ceil() as usize;
            let powers = (first..=last).step_by(stride).map(|e| pow(10.0, e.into()));
            let ticks = powers.flat_map(|power| steps.iter().map(move |step| step * power));
            return ticks.filter(inside).collect();
        }
        let rough = (self.high - self.low) / most;
        let steps = [1.0, 2.0, 5.0, 10.0].map(|step| step * pow(10.0, decade(rough)));
        let step = steps.into_iter().find(|&step| step >= rough).unwrap_or(steps[3]);
        let first = (self.low / step).floor();
        (0..=most as u32 + 1).map(|i| (first + f64::from(i)) * step).filter(inside).collect()
    }

    /// The width that the labels of an upright axis take.
    pub(super) fn room_for_ticks(self, canvas: &Canvas) -> f64 {
        canvas.widest(self.ticks(UPRIGHT_SPACING).into_iter().map(label)) + 6.0
    }

    /// Grid lines from `top` to `bottom`, labelled below.
    pub(super) fn draw_across(self, canvas: &mut Canvas, (top, bottom): Xy) {
        let spacing = if self.high < 1e4 { 42.0 } else { 60.0 };
        let mut free = f64::NEG_INFINITY;
        for tick in self.ticks(spacing).into_iter().filter(|_| self.has_ticks) {
            let x = self.at(tick);
            canvas.line(&[(x, top), (x, bottom)], Pen::thin("#e6e6e6", "none"));
            // In print, a label keeps to the page and clear of the one before.
            let (text, is_print) = (label(tick), canvas.is_print());
            let half = if is_print { canvas.measure(&text) / 2.0 } else { 0.0 };
            let x = x.min(canvas.width - half - 0.5);
            if x - half >= free {
                canvas.text((x, bottom + 12.0), Anchor::Middle, GREY, &text);
                free = x + half + 4.0;
            }
        }
        canvas.line(&[(self.pixels.0, bottom), (self.pixels.1, bottom)], Pen::thin(GREY, "none"));
    }
}

#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub(super) x: Axis,
    pub(super) y: Axis,
}

impl Frame {
    /// The horizontal pixels of a plot that has a legend beside it.
    pub(super) const BESIDE_LEGEND: Xy = (80.0, WIDTH - 330.0);

    pub(super) fn at(self, (x, y): Xy) -> Xy {
        (self.x.at(x), self.y.at(y))
    }

    pub(super) fn draw(self, canvas: &mut Canvas) {
        let ((left, right), (bottom, top)) = (self.x.pixels, self.y.pixels);
        for tick in self.y.ticks(UPRIGHT_SPACING) {
            let y = self.y.at(tick);
            canvas.line(&[(left, y), (right, y)], Pen::thin("#e6e6e6", "none"));
            canvas.text((left - 6.0, y), Anchor::End, GREY, &label(tick));
        }
        self.x.draw_across(canvas, (top, bottom));
    }

    pub(super) fn draw_titled(self, canvas: &mut Canvas, x: &str, y: &str) {
        self.draw_labelled(canvas, &self.x.title(x), &self.y.title(y));
    }

    pub(super) fn draw_labelled(self, canvas: &mut Canvas, x: &str, y: &str) {
        self.draw(canvas);
        let ((left, right), (bottom, top)) = (self.x.pixels, self.y.pixels);
        canvas.text(((left + right) / 2.0, bottom + 32.0), Anchor::Middle, INK, x);
        canvas.upright((left - 64.0, (top + bottom) / 2.0), Anchor::Middle, &[y.into()]);
    }

    pub(super) fn line(self, canvas: &mut Canvas, points: impl IntoIterator<Item = Xy>, pen: Pen) {
        canvas.line(&points.into_iter().map(|point| self.at(point)).collect::<Vec<_>>(), pen);
    }
}
