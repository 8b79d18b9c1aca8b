//! One side's standings: a panel for each statistic, with intervals.

use super::Figure;
use super::axis::{Axis, extent};
use super::svg::{Anchor, Pen, Svg, WIDTH, fit};
use crate::game::Side;
use crate::league::ResolvedLeague;
use crate::report::tables::opponents;
use crate::stats::Division;
use crate::text::significant;

const ROW: f64 = 32.0;
const NAMES: f64 = 250.0;
const MAX_ROWS: usize = 50;
const MAX_PANELS: usize = 3;

pub(super) fn figure(
    league: &ResolvedLeague,
    division: &Division,
    side: Side,
    number: usize,
) -> Figure {
    let (feedback, size) = (division.feedback.title(), league.size_text(division.game));
    let regret = league.regret.title();
    let (title, better) = match side {
        Side::Gambler => {
            (format!("Gamblers with {feedback}: {regret} against {}", opponents(league)), "Lower")
        }
        Side::Casino => {
            (format!("Casinos: {regret} forced on the best gambler with {feedback}"), "Higher")
        }
    };
    let mut svg = Svg::new(&format!("{title}, {size}"));
    let rows = &division.rows(side)[..division.rows(side).len().min(MAX_ROWS)];
    let (top, bottom) = (svg.top + 16.0, svg.top + 16.0 + ROW * rows.len() as f64);
    let middle = |row: usize| top + ROW * (row as f64 + 0.5);
    for (i, row) in rows.iter().enumerate() {
        if i % 2 == 0 {
            svg.rect((0.0, middle(i) - ROW / 2.0), (WIDTH, ROW), "#f6f6f6");
        }
        let name = fit(&row.label(league, side), 34, 2);
        svg.lines((NAMES - 10.0, middle(i)), Anchor::End, "#222", &name);
    }

    // Too many panels would be unreadable: keep the mean, the ranking statistic and the highest.
    let mut panels: Vec<_> = league.ranked().into_iter().enumerate().collect();
    while panels.len() > MAX_PANELS {
        panels.remove(if panels[1].1 == league.rank_by { 2 } else { 1 });
    }
    let width = (WIDTH - NAMES) / panels.len() as f64;
    // One scale for all the panels, so that they can be compared.
    let scores = rows.iter().flat_map(|row| &row.places).map(|place| place.score);
    let (low, high) = extent(scores.flat_map(|score| [score.value, score.low, score.high]));
    let is_log = low > 0.0 && high > 10.0 * low;
    for (panel, (column, statistic)) in panels.into_iter().enumerate() {
        let scores = || rows.iter().map(|row| row.places[column].score);

        let left = NAMES + width * panel as f64 + 10.0;
        let pixels = (left, left + width - 70.0);
        let axis = match is_log {
            true => Axis::log((low / 1.2, high), pixels),
            false => Axis::linear((low.min(0.0), high), pixels),
        };
        svg.text((left, top - 12.0), Anchor::Start, "#222", &axis.title(&statistic.title()));
        axis.draw_across(&mut svg, (top, bottom));
        for (i, (row, score)) in rows.iter().zip(scores()).enumerate() {
            let pen = if side == Side::Gambler { Pen::of(row.entrant) } else { Pen::of(0).grey() };
            let (y, ends) = (middle(i), [score.low, score.high].map(|end| axis.at(end)));
            svg.line(&ends.map(|x| (x, y)), pen.solid());
            svg.marker((axis.at(score.value), y), pen);
            let flag = if score.few_games { "*" } else { "" };
            svg.text(
                (ends[1] + 8.0, y),
                Anchor::Start,
                "#222",
                &(significant(score.value, 3) + flag),
            );
        }
    }
    let cut = if rows.len() < division.rows(side).len() {
        format!(" The first {MAX_ROWS} are drawn.")
    } else {
        String::new()
    };
    let caption = format!(
        "In order of the {}, with 95% intervals, which may be narrower than the markers. \
         {better} is better.{cut}",
        league.rank_by.title()
    );
    Figure {
        subject: format!("standings of {}s, {feedback}", side.name()),
        numbered: Some(format!("standings-{number}.svg")),
        caption,
        svg: svg.finish(bottom + 30.0),
    }
}
