//! P(R > x) against one casino, on a log axis.

use super::axis::{Axis, Frame, extent};
use super::svg::{Svg, Xy};
use super::{Figure, Line, described};
use crate::league::Statistic;
use crate::math::{quantile, sorted};
use crate::text::count;

/// The corners of the steps, thinned to about 200 but with the far tail whole.
fn steps(sorted: &[f64]) -> Vec<Xy> {
    let n = sorted.len();
    let share_above =
        |x: f64| (n - sorted.partition_point(|&regret| regret <= x)) as f64 / n as f64;
    let (mut corners, mut left) = (vec![(sorted[0], 1.0)], n);
    while left > 0 {
        let x = sorted[n - left];
        let at_least = (n - sorted.partition_point(|&regret| regret < x)) as f64 / n as f64;
        corners.extend([(x, at_least), (x, share_above(x).max(0.5 / n as f64))]);
        left -= (left / 25).min(n / 100).max(1);
    }
    corners.dedup();
    corners
}

pub(super) fn figure(lines: &[Line], casino: &str, number: usize) -> Figure {
    let played = lines[0].scored.played;
    let tail = played.statistics.last().copied().unwrap_or(Statistic::Mean);
    let member = match played.family {
        Some(_) => format!(" Each is against the member chosen for its {}.", tail.title()),
        None => String::new(),
    };
    let (regret, size) = described(lines);
    let mut svg = Svg::new(&format!("Tails of the {regret} against {casino}, {size}"));
    let curves: Vec<Vec<Xy>> =
        lines.iter().map(|line| steps(&sorted(line.scored.regrets(tail)))).collect();
    let (low, high) = extent(curves.iter().flatten().map(|corner| corner.0));
    // One gambler with linear regret would squeeze all the others against the axis.
    let worst: Vec<f64> = lines.iter().map(|line| line.scored.summary.max).collect();
    let (typical, pixels) = (quantile(&sorted(&worst), 0.5), Frame::BESIDE_LEGEND);
    let (start, margin) = (low.max(-high.abs() / 4.0).min(high), (high - low) / 50.0);
    let x = match typical > 1.0 && high > 4.0 * typical {
        true => Axis::log((low.max(typical / 30.0), high * 1.1), pixels),
        false => Axis::linear((start, high + margin), pixels),
    };
    let (fewest, most) = extent(lines.iter().map(|line| line.scored.played.games as f64));
    let bottom = svg.top + 380.0;
    let frame = Frame { x, y: Axis::log((0.5 / most, 1.0), (bottom, svg.top)) };
    frame.draw_titled(&mut svg, &format!("{regret} x"), "P(R > x)");
    for (i, (line, curve)) in lines.iter().zip(curves).enumerate() {
        // Markers at different heights, so that they do not pile up.
        let height = [0.3, 0.03, 0.1, 0.01, 0.6][i % 5];
        let marked = curve.iter().find(|corner| corner.1 <= height).copied();
        let hidden = curve.iter().rposition(|corner| corner.0 < x.low).unwrap_or(0);
        frame.line(&mut svg, curve.into_iter().skip(hidden), line.pen);
        marked.into_iter().for_each(|corner| svg.marker(frame.at(corner), line.pen));
    }
    let end = svg.legend(lines.iter().map(|line| (line.name, line.pen)));
    let games = count(fewest as u64, "game");
    let caption =
        format!("The share of games whose regret is above x, from at least {games} each.{member}");
    let svg = svg.finish(end.max(bottom + 46.0));
    Figure::new(format!("tails against {casino}"), caption, svg).numbered("tails", number)
}
