//! Mean regret over time against one casino, with all the gamblers on one axis.

use super::axis::{Axis, Frame, extent};
use super::svg::{Svg, Xy};
use super::{Figure, Line, described, games_note, member_note};
use crate::game::{CURVE_GAMES, checkpoints};
use crate::text::count;

pub(super) fn figure(lines: &[Line], casino: &str) -> Figure {
    let (played, (regret, size)) = (lines[0].scored.played, described(lines));
    let first = games_note(lines);
    let mut svg = Svg::new(&format!("Mean {regret} over time against {casino}, {size}{first}"));
    let rounds = || [0].into_iter().chain(checkpoints(played.rounds)).map(|round| round as f64);
    let curve = |line: &Line| -> Vec<[f64; 3]> {
        let means = line.scored.mean_curve();
        let levels =
            means.map(|y| if y.se.is_some() { [y.low, y.value, y.high] } else { [y.value; 3] });
        [[0.0; 3]].into_iter().chain(levels).collect()
    };
    let (curves, bottom): (Vec<_>, _) = (lines.iter().map(curve).collect(), svg.top + 400.0);
    let frame = Frame {
        x: Axis::linear((0.0, played.rounds as f64), Frame::BESIDE_LEGEND),
        y: Axis::linear(extent(curves.iter().flatten().flatten().copied()), (bottom, svg.top)),
    };
    frame.draw_titled(&mut svg, "round t", &format!("mean {regret} so far"));
    for (i, (line, curve)) in lines.iter().zip(&curves).enumerate() {
        let level = |at: usize| -> Vec<Xy> {
            rounds().zip(curve).map(|(t, y)| frame.at((t, y[at]))).collect()
        };
        svg.band(&level(0), &level(2), line.pen);
        svg.line(&level(1), line.pen);
        // At different rounds, so that they do not pile up.
        level(1).into_iter().rev().skip(i % 8).step_by(8).for_each(|at| svg.marker(at, line.pen));
    }
    let end = svg.legend(lines.iter().map(|line| (line.name, line.pen)));
    let caption = format!(
        "The mean of the first {}, with a 95% interval for it, at {}.{}",
        count(played.games.min(CURVE_GAMES), "game"),
        count(curves[0].len() as u64 - 1, "checkpoint"),
        member_note(lines)
    );
    let subject = format!("mean regret over time against {casino}");
    Figure::new(subject, caption, svg.finish(end.max(bottom + 46.0)))
}
