//! The tables of matches and growth, and those that `--details` adds.

use super::numbers::{interval_text, mean_text, slope_text};
use super::page::{Cell, Page, Table};
use super::summary::opponents;
use crate::game::{Method, Side};
use crate::league::{ResolvedLeague, Statistic};
use crate::run::Forfeit;
use crate::stats::{Division, FinishedMatch, Place, Results, Row, Slope};
use crate::text::{count, grouped, one_line, rounded, significant};

/// All that the summary leaves out.
pub(super) fn details(results: &Results) -> Page {
    let (league, mut page) = (&results.league, Page::default());
    for (horizon, &rounds) in league.horizons.iter().enumerate() {
        let size = format!("T = {}", grouped(rounds));
        if horizon + 1 < league.horizons.len() {
            means(results, horizon, &mut page);
        }
        page.heading(format!("Pseudo-regret, {size}"));
        page.table(matrix(results, horizon, |scored| mean_text(scored.summary.pseudo_regret)));
        for division in results.standings.iter().filter(|division| division.rounds == rounds) {
            let (of, by, worst) =
                (division.feedback.title(), league.rank_by.title(), opponents(league));
            page.heading(format!("Gamblers with {of}, by the {by} against {worst}, {size}"));
            page.table(standings(league, division, Side::Gambler));
            page.heading(format!(
                "Casinos, by the {by} that they force on the best of them, {size}"
            ));
            page.table(standings(league, division, Side::Casino));
        }
    }
    notes(results, &mut page);
    choices(results, &mut page);
    page
}

pub(super) fn means(results: &Results, horizon: usize, page: &mut Page) {
    let played = &results.league.matches[results.league.at(horizon, 0, 0)];
    let (rounds, games) = (grouped(played.rounds), count(played.games, "game"));
    page.heading(format!("Mean regret ± standard error, T = {rounds}, {games} a match"));
    page.table(matrix(results, horizon, |scored| {
        let mark = if scored.odds_draws().is_some() { "~" } else { "" };
        let leapt = if scored.picks[0].leapt { " leapt" } else { "" };
        format!("{mark}{}{leapt}", mean_text(scored.summary.mean))
    }));
    if results.league.method == Method::Leap {
        page.text("Matches that are not marked as leapt played every round.");
    }
    let mut shown = results.all_scored().filter(|scored| scored.played.rounds == played.rounds);
    if let Some(draws) = shown.find_map(|scored| scored.odds_draws()) {
        page.text(format!(
            "~ marks a sampler whose odds the casino estimated from {draws} separate draws a round."
        ));
    }
}

pub(crate) fn forfeit_text(league: &ResolvedLeague, forfeit: &Forfeit) -> String {
    let (played, side) = (&league.matches[forfeit.at], forfeit.fault.side);
    let (gambler, casino) = league.names(played);
    let (name, opponent) =
        if side == Side::Gambler { (gambler, casino) } else { (casino, gambler) };
    let [name, opponent] = [name, opponent].map(one_line);
    let (side, rounds, fault) = (side.name(), played.rounds, &forfeit.fault);
    format!("{side} `{name}` forfeits: against `{opponent}` at T={rounds}, {fault}")
}

fn matrix(results: &Results, horizon: usize, show: impl Fn(FinishedMatch) -> String) -> Table {
    let league = &results.league;
    let casinos = league.casinos.iter().map(|casino| casino.name.as_str());
    let mut table = Table::new(["Gambler"].into_iter().chain(casinos)).numeric();
    for (g, gambler) in league.gamblers.iter().enumerate() {
        let cell = |at: usize| results.scored(at).map_or(results.status(at).name().into(), &show);
        let cells = (0..league.casinos.len()).map(|c| cell(league.at(horizon, g, c)));
        table.row([gambler.name.clone()].into_iter().chain(cells));
    }
    table
}

fn standings(league: &ResolvedLeague, division: &Division, side: Side) -> Table {
    let (rows, statistics) = (division.rows(side), league.ranked());
    let title = |statistic: &Statistic| match statistic {
        Statistic::Mean => ["#".into(), "Mean ± se".into()],
        quantile => ["#".into(), format!("{} [95%]", quantile.title())],
    };
    let first = if side == Side::Gambler { "Gambler" } else { "Casino" };
    let mut table =
        Table::new([first.to_owned()].into_iter().chain(statistics.iter().flat_map(title)));
    table.group = Some(2);
    for row in rows {
        let mut cells = vec![vec![league.entrants(side)[row.entrant].name.clone()]];
        for (column, (place, &statistic)) in row.places.iter().zip(&statistics).enumerate() {
            let score = if statistic == Statistic::Mean { mean_text } else { interval_text };
            let opponent = &league.entrants(side.other())[place.opponent].name;
            let context = format!("avg {}; {opponent}", significant(place.average, 3));
            cells.extend([rank_cell(rows, column, place), vec![score(place.score), context]]);
        }
        table.rows.push(cells);
    }
    table
}

/// The rank, and below it the ranks that it is tied with.
fn rank_cell(rows: &[Row], column: usize, place: &Place) -> Cell {
    let tied = rows.iter().filter(|row| place.tied_with.contains(&row.entrant));
    let mut ranks: Vec<usize> = tied.map(|row| row.places[column].rank).collect();
    ranks.sort_unstable();
    ranks.dedup();
    let ranks: Vec<String> = ranks.iter().map(usize::to_string).collect();
    let ties = (!ranks.is_empty()).then(|| format!("={}", ranks.join(",")));
    [place.rank.to_string()].into_iter().chain(ties).collect()
}

fn choices(results: &Results, page: &mut Page) {
    let mut table = Table::new(["Gambler", "Casino", "T", "For the", "Chosen"]);
    for scored in results.all_scored() {
        let ((gambler, casino), rounds) =
            (results.league.names(scored.played), grouped(scored.played.rounds));
        for statistic in results.league.ranked() {
            if let Some(member) = scored.member(statistic) {
                table.row([gambler, casino, &rounds, &statistic.title(), member]);
            }
        }
    }
    if !table.rows.is_empty() {
        page.heading("The worst of each family, chosen on pilot games and scored on fresh ones");
        page.table(table);
    }
}

pub(super) fn growth(results: &Results, page: &mut Page) {
    if results.growth.is_empty() {
        return;
    }
    let mut table = Table::new(["Gambler", "Casino", "Slope [95%]", "Local slopes"]);
    for growth in &results.growth {
        let local =
            |slope: &Option<Slope>| slope.map_or("none".into(), |slope| rounded(slope.value, 2));
        table.rows.push(vec![
            vec![results.league.gamblers[growth.gambler].name.clone()],
            vec![results.league.casinos[growth.casino].name.clone()],
            [slope_text(growth.fit.overall)].into_iter().chain(growth.note.clone()).collect(),
            vec![growth.fit.local.iter().map(local).collect::<Vec<_>>().join(" ")],
        ]);
    }
    page.heading("Growth: the slope of ln(mean regret) on ln(T), with a bootstrap interval");
    page.table(table);
}

fn notes(results: &Results, page: &mut Page) {
    let rows = results
        .standings
        .iter()
        .flat_map(|division| division.gamblers.iter().chain(&division.casinos));
    let places: Vec<&Place> = rows.flat_map(|row| &row.places).collect();
    let mut notes: Vec<&str> = Vec::new();
    if !places.is_empty() {
        notes.push(
            "Below each score: the average over all opponents, and the opponent that sets it.",
        );
    }
    if places.iter().any(|place| !place.tied_with.is_empty()) {
        notes.push("=n marks a tie: these games cannot separate it from its neighbour of rank n.");
    }
    if places.iter().any(|place| place.score.few_games) {
        notes.push("* marks a quantile with too few games (under 10) beyond it: raise `games`.");
    }
    if !notes.is_empty() {
        page.text(notes.join(" "));
    }
}
