//! A run's results as tidy CSV. An unbounded or undefined number is an empty cell.

use std::io::{self, Write};

use crate::game::{Side, checkpoints};
use crate::stats::{FinishedMatch, Results};
use crate::text::csv_text;

/// Writes rows whose text cannot run as a formula.
pub(crate) struct CsvWriter<W: Write>(csv::Writer<W>);

impl<W: Write> CsvWriter<W> {
    pub(crate) fn new<T: AsRef<[u8]>>(
        out: W,
        header: impl IntoIterator<Item = T>,
    ) -> io::Result<Self> {
        let mut writer = csv::Writer::from_writer(out);
        writer.write_record(header).map_err(unwrap_io)?;
        Ok(Self(writer))
    }

    pub(crate) fn row(
        &mut self,
        texts: &[&str],
        numbers: impl IntoIterator<Item = f64>,
    ) -> io::Result<()> {
        let number = |x: f64| if x.is_finite() { x.to_string() } else { String::new() };
        let cells = texts.iter().map(|text| csv_text(text)).chain(numbers.into_iter().map(number));
        self.0.write_record(cells).map_err(unwrap_io)
    }

    pub(crate) fn finish(mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Keeps the kind of the error, by which a closed pipe is recognised.
fn unwrap_io(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    }
}

fn or_blank(value: Option<f64>) -> f64 {
    value.unwrap_or(f64::NAN)
}

pub(crate) fn matches_csv(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let league = &results.league;
    let fixed = "gambler,casino,status,chosen,arms,rounds,games,mean,se,sd,max,pseudo_regret,odds_estimated_from";
    let quantiles =
        league.quantiles.iter().flat_map(|q| ["", "_low", "_high"].map(|end| format!("q{q}{end}")));
    let header: Vec<String> = fixed.split(',').map(String::from).chain(quantiles).collect();
    let mut csv = CsvWriter::new(out, &header)?;
    for (at, played) in league.matches.iter().enumerate() {
        let ((gambler, casino), scored) = (league.names(played), results.scored(at));
        let mut numbers = vec![league.arms as f64, played.rounds as f64, played.games as f64];
        if let Some(FinishedMatch { summary, member, .. }) = scored {
            let draws = Some(member.odds_draws as f64).filter(|&draws| draws > 0.0);
            numbers.extend([summary.mean.value, or_blank(summary.mean.se), or_blank(summary.sd)]);
            numbers.extend([summary.max, summary.pseudo_regret.value, or_blank(draws)]);
            numbers.extend(summary.quantiles.iter().flat_map(|(_, q)| [q.value, q.low, q.high]));
        }
        numbers.resize(header.len() - 4, f64::NAN);
        let status = results.status(at).name();
        let chosen = scored.and_then(|scored| scored.member.name.as_deref());
        csv.row(&[gambler, casino, status, chosen.unwrap_or("")], numbers)?;
    }
    csv.finish()
}

pub(super) fn standings_csv(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let header = "division,side,name,statistic,opponent,rounds,rank,value,se,low,high,average,tied,few_games";
    let (league, mut csv) = (&results.league, CsvWriter::new(out, header.split(','))?);
    for division in &results.standings {
        for side in [Side::Gambler, Side::Casino] {
            for row in division.rows(side) {
                for (place, statistic) in row.places.iter().zip(league.ranked()) {
                    let (name, score) = (&league.entrants(side)[row.entrant].name, place.score);
                    let opponent = &league.entrants(side.other())[place.opponent].name;
                    let flags = [!place.tied_with.is_empty(), score.few_games].map(f64::from);
                    let numbers = [
                        division.rounds as f64,
                        place.rank as f64,
                        score.value,
                        or_blank(score.se),
                    ];
                    csv.row(
                        &[division.feedback.name(), side.name(), name, &statistic.key(), opponent],
                        numbers
                            .into_iter()
                            .chain([score.low, score.high, place.average])
                            .chain(flags),
                    )?;
                }
            }
        }
    }
    csv.finish()
}

pub(super) fn games_csv(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "gambler,casino,rounds,game,regret")?;
    for FinishedMatch { played, series, .. } in results.all_scored() {
        // There may be millions of rows, so the cells that they share are encoded once.
        let ((gambler, casino), mut shared) = (results.league.names(played), Vec::new());
        CsvWriter::new(
            &mut shared,
            [csv_text(gambler), csv_text(casino), played.rounds.to_string()],
        )?
        .finish()?;
        shared.pop();
        for (game, &regret) in (1u64..).zip(&series.regrets) {
            out.write_all(&shared)?;
            match regret as i64 {
                whole if whole as f64 == regret => writeln!(out, ",{game},{whole}")?,
                _ => writeln!(out, ",{game},{regret}")?,
            }
        }
    }
    Ok(())
}

pub(super) fn curves_csv(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let mut csv =
        CsvWriter::new(out, "gambler,casino,rounds,round,q0.05,q0.25,q0.5,q0.75,q0.95".split(','))?;
    for scored in results.all_scored() {
        let ((gambler, casino), rounds) =
            (results.league.names(scored.played), scored.played.rounds);
        for (round, band) in checkpoints(rounds).zip(scored.bands()) {
            csv.row(&[gambler, casino], [rounds as f64, round as f64].into_iter().chain(band))?;
        }
    }
    csv.finish()
}

pub(super) fn growth_csv(results: &Results, out: &mut dyn Write) -> io::Result<()> {
    let (league, mut csv) = (
        &results.league,
        CsvWriter::new(out, "gambler,casino,fit,from,to,slope,low,high".split(','))?,
    );
    for growth in &results.growth {
        let (gambler, casino) =
            (&league.gamblers[growth.gambler].name, &league.casinos[growth.casino].name);
        let local = league
            .horizons
            .windows(2)
            .zip(&growth.fit.local)
            .map(|(span, slope)| ("local", span, slope));
        for (fit, span, slope) in
            [("overall", &league.horizons[..], &growth.fit.overall)].into_iter().chain(local)
        {
            let (low, high) = slope.and_then(|slope| slope.interval).unzip();
            let numbers = [slope.map(|slope| slope.value), low, high].map(or_blank);
            let ends = [span[0] as f64, span[span.len() - 1] as f64];
            csv.row(&[gambler, casino, fit], ends.into_iter().chain(numbers))?;
        }
    }
    csv.finish()
}
