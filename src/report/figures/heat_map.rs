//! Every gambler against every casino.

use super::Figure;
use super::axis::extent;
use super::grid::Grid;
use super::svg::{Anchor, INK, LINE_HEIGHT, Svg, fit};
use crate::math::ln;
use crate::stats::Results;
use crate::text::significant;

pub(super) fn figure(results: &Results, gamblers: &[usize], casinos: &[usize]) -> Option<Figure> {
    let (league, last) = (&results.league, results.league.largest());
    let value =
        |g, c| Some(results.scored(league.at(last, g, c))?.summary.get(league.rank_by).value);
    // Regrets span orders of magnitude, and may be negative.
    let depth = |value: f64| ln(1.0 + value.max(0.0));
    let all = || gamblers.iter().flat_map(|&g| casinos.iter().filter_map(move |&c| value(g, c)));
    all().next()?;
    let (low, high) = extent(all().filter(|&value| value > 0.0).map(depth));

    let (statistic, regret) = (league.rank_by.title(), league.regret.title());
    let size = league.size_text(league.size(last));
    let mut svg = Svg::new(&format!("Every match: {statistic} of {regret}, {size}"));
    let width = Grid::room_for(casinos.len()).min(170.0);
    let is_narrow = width < 105.0;
    let top = svg.top + if is_narrow { 190.0 } else { 3.0 * LINE_HEIGHT + 4.0 };
    let grid = Grid { top, width };
    for (column, &c) in casinos.iter().enumerate() {
        let (name, x) = (&league.casinos[c].name, grid.centre(column));
        if is_narrow {
            svg.upright((x, top - 6.0), Anchor::Start, &fit(name, 27, 2));
        } else {
            let lines = fit(name, (width / 6.6) as usize, 3);
            let middle = top - 4.0 - lines.len() as f64 * LINE_HEIGHT / 2.0;
            svg.lines((x, middle), Anchor::Middle, INK, &lines);
        }
    }
    for (row, &g) in gamblers.iter().enumerate() {
        grid.name(&mut svg, row, &league.gamblers[g].name);
        for (column, &c) in casinos.iter().enumerate() {
            let Some(value) = value(g, c) else { continue };
            let fraction = (depth(value) - low) / (high - low).max(1e-12);
            grid.cell(&mut svg, (row, column), fraction, &significant(value, 3));
        }
    }
    let caption =
        "A row is a gambler and a column a casino. Darker is more regret, on a log scale.";
    let svg = svg.finish(grid.bottom(gamblers.len()) + 10.0);
    Some(Figure::new("heat map of every match", caption, svg).numbered("heatmap", 1))
}
