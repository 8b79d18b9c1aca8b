//! Each arm's share of each gambler's pulls, against one casino.

use super::grid::{Grid, NAMES};
use super::svg::{Anchor, GREY, INK, Svg};
use super::{Figure, Line, described, games_note, member_note};
use crate::game::CURVE_GAMES;
use crate::text::{count, rounded};

/// More arms than this are pooled with their neighbours.
const MAX_COLUMNS: usize = 16;

/// `None` if the games were saved without their pulls.
pub(super) fn figure(lines: &[Line], casino: &str) -> Option<Figure> {
    let counted = lines.iter().map(|line| (line.name, line.scored.series.shares()));
    let rows: Vec<_> = counted.filter(|(_, (_, games))| *games > 0).collect();
    let games = rows.iter().map(|(_, (_, games))| *games).min()?;
    let (arms, (_, size)) = (lines[0].scored.played.arms, described(lines));
    let first = games_note(lines);
    let mut svg =
        Svg::new(&format!("Each arm's share of the pulls against {casino}, {size}{first}"));
    let most = lines[0].scored.played.games.min(CURVE_GAMES);
    let pooled = arms.div_ceil(MAX_COLUMNS);
    let top = svg.top + 24.0;
    let grid = Grid { top, width: Grid::room_for(arms.div_ceil(pooled)).min(120.0) };
    let corner = if pooled > 1 { "arms from" } else { "arm" };
    svg.text((NAMES - 10.0, top - 10.0), Anchor::End, GREY, corner);
    for (column, arm) in (1..=arms).step_by(pooled).enumerate() {
        svg.text((grid.centre(column), top - 10.0), Anchor::Middle, INK, &arm.to_string());
    }
    for (row, (name, (shares, _))) in rows.iter().enumerate() {
        grid.name(&mut svg, row, name);
        for (column, shares) in shares.chunks(pooled).enumerate() {
            let share: f64 = shares.iter().map(|share| share.value).sum();
            grid.cell(&mut svg, (row, column), share, &(rounded(100.0 * share, 1) + "%"));
        }
    }
    let mut caption = format!("Over all the rounds of the first {}", count(most, "game"));
    if games < most {
        caption += &format!(", or of the {games} or more saved with their pulls");
    }
    caption += &format!(".{}", member_note(lines));
    let svg = svg.finish(grid.bottom(rows.len()) + 10.0);
    Some(Figure::new(format!("share of pulls against {casino}"), caption, svg))
}
