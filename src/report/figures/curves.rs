//! Regret over time against one casino: a panel for each gambler, since bands would overlap.

use super::axis::{Axis, Frame, extent};
use super::svg::{Anchor, INK, Svg, WIDTH, Xy, fit};
use super::{Figure, Line, described, games_note, member_note};
use crate::game::{CURVE_GAMES, checkpoints};
use crate::text::count;

pub(super) fn figure(lines: &[Line], casino: &str, number: usize) -> Figure {
    let played = lines[0].scored.played;
    let (regret, size) = described(lines);
    let first = games_note(lines);
    let mut svg =
        Svg::new(&format!("Spread of the {regret} over time against {casino}, {size}{first}"));
    let columns = if lines.len() > 6 { 4 } else { lines.len().clamp(2, 3) };
    let width = WIDTH / columns as f64;
    let height = 60.0 + width / 2.0;
    let from_zero = |line: &Line| [[0.0; 5]].into_iter().chain(line.scored.bands()).collect();
    let all: Vec<Vec<[f64; 5]>> = lines.iter().map(from_zero).collect();
    // Among many gamblers, one with linear regret would flatten all the others.
    let is_shared = lines.len() <= 3;
    for (i, line) in lines.iter().enumerate() {
        let (left, top) = (width * (i % columns) as f64, svg.top + height * (i / columns) as f64);
        let (bands, scaled_by) = (&all[i], if is_shared { &all[..] } else { &all[i..=i] });
        let regrets = extent(scaled_by.iter().flatten().flatten().copied());
        let frame = Frame {
            x: Axis::linear((0.0, played.rounds as f64), (left + 56.0, left + width - 24.0)),
            y: Axis::linear(regrets, (top + height - 36.0, top + 28.0)),
        };
        frame.draw(&mut svg);
        let name = fit(line.name, (width / 7.0) as usize, 2);
        svg.lines((left + width / 2.0 + 8.0, top + 8.0), Anchor::Middle, INK, &name);
        let level = |level: usize| -> Vec<Xy> {
            let rounds = [0].into_iter().chain(checkpoints(played.rounds));
            rounds.zip(bands).map(|(round, band)| frame.at((round as f64, band[level]))).collect()
        };
        svg.band(&level(0), &level(4), line.pen);
        svg.band(&level(1), &level(3), line.pen);
        svg.line(&level(2), line.pen);
    }
    let bottom = svg.top + height * lines.len().div_ceil(columns) as f64;
    let member = member_note(lines);
    let caption = format!(
        "Regret so far, by round: the median of the first {}, with bands from 25% to 75% and \
         from 5% to 95%.{}{member}",
        count(played.games.min(CURVE_GAMES), "game"),
        if is_shared { "" } else { " Each panel has its own scale." }
    );
    let subject = format!("regret quantiles over time against {casino}");
    Figure::new(subject, caption, svg.finish(bottom)).numbered("curves", number)
}
