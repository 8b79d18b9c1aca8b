//! Setting out the claims: as a page, as JSON and CSV, and in a figure.

use std::io::{self, Write};

use serde::Serialize;

use super::claims::{self, Claim};
use super::verdict::LEEWAY;
use crate::error::Error;
use crate::math::Estimate;
use crate::report::{
    CsvWriter, Figure, GrowthLine, Line, Page, Table, growth_figure, match_figures,
};
use crate::stats::{FinishedMatch, Results, Summary};

#[derive(Serialize)]
pub(crate) struct PaperReport {
    format: u32,
    claims: Vec<Claim>,
    measurements: Vec<Measurement>,
    #[serde(skip)]
    pub(crate) figures: Vec<Figure>,
}

/// A point of the figure.
#[derive(Serialize)]
struct Measurement {
    series: String,
    rounds: u64,
    value: f64,
    se: Option<f64>,
}

impl PaperReport {
    pub(crate) fn new([section_8, tunings, accounts]: &[Results; 3]) -> Result<Self, Error> {
        let (exp3, worst) = (section_8.over_horizons(0, 0), accounts.over_horizons(0, 0));
        let claims = vec![
            claims::section_8(&exp3),
            claims::theorem_1_2(tunings),
            claims::theorem_1_1(&worst, &accounts.over_horizons(0, 1), &exp3),
            claims::remark_1_3(&exp3),
            claims::section_1_1()?,
        ];
        let line = |entrant,
                    name: &str,
                    matches: &[FinishedMatch],
                    value: fn(&Summary) -> Estimate| GrowthLine {
            name: name.into(),
            entrant,
            points: matches
                .iter()
                .map(|scored| (scored.played.rounds, value(scored.summary)))
                .collect(),
        };
        let lines = [
            line(1, "Exp3 at gamma = eta = T^(-1/2), against V(3 gamma)", &exp3, |s| s.mean),
            line(4, "Its pseudo-regret in those games", &exp3, |s| s.pseudo_regret),
            line(
                2,
                "The best tuning of Exp3 at each T, against its worst V",
                &claims::best_tunings(tunings),
                |s| s.mean,
            ),
            line(0, "Accounts, against its worst V", &worst, |s| s.mean),
        ];
        let measurements = lines.iter().flat_map(|line| {
            let point = |&(rounds, y): &(u64, Estimate)| Measurement {
                series: line.name.clone(),
                rounds,
                value: y.value,
                se: y.se,
            };
            line.points.iter().map(point)
        });
        let growth = growth_figure("How regret grows against an adaptive casino, K = 2", &lines, 1);
        let against_v = accounts.over_horizons(0, 1);
        let last = [("Exp3 at gamma = eta = T^(-1/2)", 1, &exp3), ("Accounts", 0, &against_v)]
            .map(|(name, entrant, matches)| Line::new(name, entrant, matches[matches.len() - 1]));
        let figures = growth.into_iter().chain(match_figures(&last, "V(3/sqrt(T))", 1)).collect();
        Ok(Self { format: 1, claims, measurements: measurements.collect(), figures })
    }

    pub(crate) fn claims_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut csv =
            CsvWriter::new(out, "source,quantity,expected,verdict,value,low,high".split(','))?;
        for claim in &self.claims {
            for check in &claim.checks {
                let numbers = [check.value, check.low, check.high].map(|x| x.unwrap_or(f64::NAN));
                csv.row(
                    &[claim.source, &check.quantity, &check.expected, check.verdict.name()],
                    numbers,
                )?;
            }
        }
        csv.finish()
    }

    pub(crate) fn page(&self) -> Page {
        let mut page = Page::default();
        page.title(
            "Dani and Hayes (2006), \"How to Beat the Adaptive Multi-Armed Bandit\", reproduced",
        );
        page.text(format!(
            "Brackets hold 95% intervals. A slope is that of ln(regret) on ln(T). The exponents are \
             asymptotic, so a slope agrees if its whole interval is within {LEEWAY} of the claim, \
             differs if none of it is, and is otherwise inconclusive."
        ));
        for (number, claim) in (1..).zip(&self.claims) {
            page.heading(format!("{number}. {}: {}", claim.source, claim.verdict.name()));
            page.text(format!("The paper: {}", claim.statement));
            page.table(claim.table.clone());
            let mut checks = Table::new(["Test", "Expected", "Measured", "Verdict"]);
            for check in &claim.checks {
                checks.row([
                    &check.quantity,
                    &check.expected,
                    &check.measured,
                    check.verdict.name(),
                ]);
            }
            page.table(checks);
            if !claim.notes.is_empty() {
                page.text(claim.notes.join(" "));
            }
        }
        page
    }
}
