//! One side's standings: a panel for each statistic, with intervals.

use super::axis::{Axis, extent};
use super::plot::{Marks, Panel, Plot, Scores};
use crate::game::Side;
use crate::league::Statistic;
use crate::report::tables::opponents;
use crate::stats::{Division, Results};

const MAX_ROWS: usize = 50;
const MAX_PANELS: usize = 3;

pub(super) fn plot(results: &Results, division: &Division, side: Side, number: usize) -> Plot {
    let league = &results.league;
    let (feedback, size) = (division.feedback.title(), league.size_text(division.game));
    let regret = league.regret.title();
    let (title, better) = match side {
        Side::Gambler => {
            (format!("Gamblers with {feedback}: {regret} against {}", opponents(results)), "Lower")
        }
        Side::Casino => {
            (format!("Casinos: {regret} forced on the best gambler with {feedback}"), "Higher")
        }
    };
    let rows = &division.rows(side)[..division.rows(side).len().min(MAX_ROWS)];
    // Too many panels would be unreadable: keep the mean, the ranking statistic and the highest.
    let mut panels: Vec<_> = league.ranked().into_iter().enumerate().collect();
    while panels.len() > MAX_PANELS {
        panels.remove(if panels[1].1 == league.rank_by { 2 } else { 1 });
    }
    let scores = rows.iter().flat_map(|row| &row.places).map(|place| place.score);
    let (low, high) = extent(scores.flat_map(|score| [score.value, score.low, score.high]));
    let x = match low > 0.0 && high > 10.0 * low {
        true => Axis::log((low / 1.2, high), Axis::UNPLACED),
        false => Axis::linear((low.min(0.0), high), Axis::UNPLACED),
    };
    let panel = |(column, statistic): (usize, Statistic)| {
        let scores: Vec<_> = rows.iter().map(|row| row.places[column].score).collect();
        Panel::new(statistic.title(), &scores)
    };
    let marks = Marks::Scores(Scores {
        rows: rows.iter().map(|row| row.label(league, side)).collect(),
        entrants: (side == Side::Gambler).then(|| rows.iter().map(|row| row.entrant).collect()),
        x,
        panels: panels.into_iter().map(panel).collect(),
    });
    let mut caption = format!(
        "In order of the {}, with 95% intervals, which may be narrower than the markers. \
         {better} is better.",
        league.rank_by.title()
    );
    if rows.iter().flat_map(|row| &row.places).any(|place| place.score.few_games) {
        caption += " * marks too few games to trust an interval.";
    }
    if rows.len() < division.rows(side).len() {
        caption += &format!(" The first {MAX_ROWS} are drawn.");
    }
    let subject = format!("standings of {}s, {feedback}", side.name());
    let plot = Plot::new(subject, format!("{title}, {size}"), caption, marks);
    plot.x_label(x.title(&regret)).numbered("standings", number)
}
