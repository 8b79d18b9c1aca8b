//! Each arm's share of each gambler's pulls, against one casino.

use super::heat_map::shade;
use super::svg::{Anchor, GREY, Svg, WIDTH, fit};
use super::{Figure, Line, described, games_note, member_note};
use crate::game::CURVE_GAMES;
use crate::text::{count, rounded};

const ROW: f64 = 32.0;
const NAMES: f64 = 250.0;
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
    let (width, top) =
        (((WIDTH - NAMES - 10.0) / arms.div_ceil(pooled) as f64).min(120.0), svg.top + 24.0);
    let centre = |column: usize| NAMES + width * (column as f64 + 0.5);
    svg.text(
        (NAMES - 10.0, top - 10.0),
        Anchor::End,
        GREY,
        if pooled > 1 { "arms from" } else { "arm" },
    );
    for (column, arm) in (1..=arms).step_by(pooled).enumerate() {
        svg.text((centre(column), top - 10.0), Anchor::Middle, "#222", &arm.to_string());
    }
    for (row, (name, (shares, _))) in rows.iter().enumerate() {
        let y = top + ROW * (row as f64 + 0.5);
        svg.lines((NAMES - 10.0, y), Anchor::End, "#222", &fit(name, 34, 2));
        for (column, shares) in shares.chunks(pooled).enumerate() {
            let share: f64 = shares.iter().map(|share| share.value).sum();
            svg.rect(
                (centre(column) - width / 2.0, y - ROW / 2.0),
                (width - 2.0, ROW - 2.0),
                &shade(share),
            );
            let ink = if share > 0.68 { "#fff" } else { "#111" };
            svg.text(
                (centre(column), y - 1.0),
                Anchor::Middle,
                ink,
                &(rounded(100.0 * share, 1) + "%"),
            );
        }
    }
    Some(Figure {
        subject: format!("share of pulls against {casino}"),
        numbered: None,
        caption: format!(
            "Over all the rounds of the first {}{}.{}",
            count(most, "game"),
            if games < most {
                format!(", or of the {games} or more saved with their pulls")
            } else {
                String::new()
            },
            member_note(lines)
        ),
        svg: svg.finish(top + ROW * rows.len() as f64 + 10.0),
    })
}
