//! The five claims, measured.

use serde::Serialize;

use super::verdict::{Check, Expect, Verdict};
use crate::error::Error;
use crate::exact::{SmallGame, solve};
use crate::game::{Feedback, Game};
use crate::league::Statistic;
use crate::math::{ln, pow};
use crate::report::{Table, interval_text, slope_text};
use crate::stats::{FinishedMatch, Point, Results, fit};
use crate::text::{grouped, rounded};

const TAIL: Statistic = Statistic::Quantile(0.99);

#[derive(Serialize)]
pub(super) struct Claim {
    pub(super) source: &'static str,
    pub(super) statement: &'static str,
    pub(super) verdict: Verdict,
    pub(super) checks: Vec<Check>,
    pub(super) notes: Vec<String>,
    #[serde(skip)]
    pub(super) table: Table,
}

impl Claim {
    fn new(
        source: &'static str,
        statement: &'static str,
        table: Table,
        checks: Vec<Check>,
    ) -> Self {
        let verdict =
            checks.iter().map(|check| check.verdict).max().unwrap_or(Verdict::Inconclusive);
        Self { source, statement, verdict, checks, notes: Vec::new(), table }
    }

    fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }
}

fn means(matches: &[FinishedMatch], stream: usize) -> Vec<Point> {
    matches.iter().map(|m| Point::mean(m.played.rounds, &m.series.regrets, stream as u64)).collect()
}

/// A row for each horizon.
fn by_horizon<const N: usize>(
    matches: &[FinishedMatch],
    header: [&str; N],
    cells: impl Fn(usize, &FinishedMatch) -> [String; N],
) -> Table {
    let mut table = Table::new(["T", "Games"].into_iter().chain(header));
    for (h, scored) in matches.iter().enumerate() {
        let size = [grouped(scored.played.rounds), grouped(scored.played.games)];
        table.row(size.into_iter().chain(cells(h, scored)));
    }
    table
}

fn alpha(scored: &FinishedMatch) -> String {
    let member = scored.member(Statistic::Mean).unwrap_or("");
    member.trim_start_matches("V(alpha: ").trim_end_matches(')').into()
}

pub(super) fn section_8(exp3: &[FinishedMatch]) -> Claim {
    let fit = fit(&means(exp3, 0));
    let table = by_horizon(exp3, ["Mean regret", "Slope from the T above"], |h, scored| {
        let local = h.checked_sub(1).map_or(String::new(), |step| slope_text(fit.local[step]));
        [interval_text(scored.summary.mean), local]
    });
    let last = Check::slope(
        "slope in the last decade",
        fit.local.last().copied().flatten(),
        Expect::Near(0.75),
    );
    let statement =
        "With gamma = eta = T^(-1/2), Exp3's expected regret against V(3 gamma) grows as T^(3/4).";
    Claim::new("Section 8", statement, table, vec![last]).note(format!(
        "Over all horizons the slope is {}: a term in sqrt(T) dominates at small T.",
        slope_text(fit.overall)
    ))
}

/// At each horizon, the match of the tuning with the least mean regret.
pub(super) fn best_tunings(tunings: &Results) -> Vec<FinishedMatch<'_>> {
    let best = |&rounds: &u64| {
        let at_horizon = tunings.all_scored().filter(|scored| scored.played.rounds == rounds);
        at_horizon.min_by(|a, b| a.summary.mean.value.total_cmp(&b.summary.mean.value))
    };
    tunings.league.horizons.iter().filter_map(best).collect()
}

pub(super) fn theorem_1_2(tunings: &Results) -> Claim {
    let (league, best) = (&tunings.league, best_tunings(tunings));
    let table = by_horizon(
        &best,
        ["Best tuning", "Worst alpha", "Mean regret", "/ T^(2/3)"],
        |_, scored| {
            let (mean, scale) = (scored.summary.mean, pow(scored.played.rounds as f64, 2.0 / 3.0));
            let name = league.names(scored.played).0.trim_start_matches("Exp3(").replace('"', "");
            let name = name.strip_suffix(')').unwrap_or(&name).into();
            [name, alpha(scored), interval_text(mean), rounded(mean.value / scale, 3)]
        },
    );
    // The best tuning is chosen anew in each resample, so the interval allows for the choice.
    let each = (0..league.gamblers.len()).map(|g| means(&tunings.over_horizons(g, 0), g));
    let least =
        each.reduce(|least, next| least.into_iter().zip(next).map(|(a, b)| a.min(b)).collect());
    let slope = fit(&least.unwrap_or_default()).overall;
    let check =
        Check::slope("slope of the best tuning's regret", slope, Expect::AtLeast(2.0 / 3.0));

    let flatter = tunings.growth.iter().filter_map(|growth| {
        let slope = growth.fit.overall.filter(|slope| slope.value < 2.0 / 3.0)?;
        Some(format!("{} at {}", league.gamblers[growth.gambler].name, rounded(slope.value, 2)))
    });
    let flatter: Vec<String> = flatter.collect();
    let statement = "However gamma and eta are set, some V(alpha) forces expected regret of order at least T^(2/3) on Exp3.";
    let claim = Claim::new("Theorem 1.2", statement, table, vec![check]).note(format!(
        "Each of {} tunings meets its own worst alpha, chosen on pilot games and scored on fresh ones.",
        league.gamblers.len()
    ));
    if flatter.is_empty() {
        return claim;
    }
    claim.note(format!(
        "Single tunings can fit below 2/3 at these horizons, while lower-order terms fade: {}.",
        flatter.join("; ")
    ))
}

pub(super) fn theorem_1_1(
    worst: &[FinishedMatch],
    against_v: &[FinishedMatch],
    exp3: &[FinishedMatch],
) -> Claim {
    let header = ["Worst alpha", "Mean regret", "0.99-quantile", "/ sqrt(TK ln K)"];
    let table = by_horizon(worst, header, |_, scored| {
        let (tail, scale) =
            (scored.summary.get(TAIL), (scored.played.rounds as f64 * 2.0 * ln(2.0)).sqrt());
        [
            alpha(scored),
            interval_text(scored.summary.mean),
            interval_text(tail),
            rounded(tail.value / scale, 2),
        ]
    });
    let mut checks =
        vec![Check::slope("slope of the mean", fit(&means(worst, 0)).overall, Expect::Near(0.5))];
    for level in [0.9, 0.99] {
        let point = |scored: &FinishedMatch| {
            Point::quantile(scored.played.rounds, scored.regrets(Statistic::Quantile(level)), level)
        };
        let slope = fit(&worst.iter().map(point).collect::<Vec<_>>()).overall;
        checks.push(Check::slope(
            format!("slope of the {level}-quantile"),
            slope,
            Expect::Near(0.5),
        ));
    }
    let statement = "Against any adaptive casino, the regret of Accounts is of order sqrt(TK ln K), in expectation and with high probability.";
    let mut claim = Claim::new("Theorem 1.1", statement, table, checks);
    let is_large = |pair: &(&FinishedMatch, &FinishedMatch)| pair.0.played.rounds >= 1_000_000;
    for (accounts, exp3) in against_v.iter().zip(exp3).filter(is_large) {
        let [accounts_tail, exp3_tail] =
            [accounts, exp3].map(|scored| interval_text(scored.summary.get(TAIL)));
        let rounds = grouped(accounts.played.rounds);
        claim = claim.note(format!(
            "At T = {rounds} against V(3/sqrt(T)), the 0.99-quantile is {accounts_tail} for Accounts and {exp3_tail} for Exp3."
        ));
    }
    let behind =
        against_v.iter().zip(exp3).filter(|(a, e)| a.summary.mean.low > e.summary.mean.high);
    if let Some(rounds) = behind.map(|(accounts, _)| accounts.played.rounds).max() {
        claim = claim.note(format!(
            "In the mean, Accounts is still behind that Exp3 at T = {}.",
            grouped(rounds)
        ));
    }
    claim.note("The theorem's tail bound exceeds 1 at any size that can be played, so the quantiles' growth is tested instead.")
}

pub(super) fn remark_1_3(exp3: &[FinishedMatch]) -> Claim {
    let table = by_horizon(exp3, ["Pseudo-regret", "Mean regret", "Ratio"], |_, scored| {
        let (pseudo, mean) = (scored.summary.pseudo_regret, scored.summary.mean);
        [interval_text(pseudo), interval_text(mean), rounded(mean.value / pseudo.value, 2)]
    });
    let pseudo: Vec<Point> =
        exp3.iter().map(|m| Point::normal(m.played.rounds, m.summary.pseudo_regret)).collect();
    let checks = vec![
        Check::slope("slope of the pseudo-regret", fit(&pseudo).overall, Expect::Near(0.5)),
        Check::slope("slope of the regret", fit(&means(exp3, 0)).overall, Expect::Beyond(0.5)),
    ];
    let statement = "In the games of Section 8, Exp3's pseudo-regret is of order sqrt(T), though its regret is not.";
    Claim::new("Remark 1.3", statement, table, checks)
}

pub(super) fn section_1_1() -> Result<Claim, Error> {
    let (mut table, mut checks) = (Table::new(["Casino", "Cost vectors", "Value"]), Vec::new());
    for (adaptive, banned, paper) in [
        (false, None, Some("1/2")),
        (true, None, Some("2/3")),
        (true, Some(0b11), None),
        (true, Some(0), None),
    ] {
        let mut game = SmallGame::new(Game { arms: 2, rounds: 2 }, Feedback::Bandit, adaptive);
        game.costs = banned.map(|banned| (0..4).filter(|&costs| costs != banned).collect());
        let solution = solve(&game)?;
        let (casino, exact) = (if adaptive { "adaptive" } else { "oblivious" }, solution.exact());
        let measured = exact.clone().unwrap_or_else(|| solution.value().to_string());
        let vectors =
            banned.map_or("all".into(), |bits| format!("all but ({},{})", bits & 1, bits >> 1));
        table.row([casino, &vectors, &measured]);
        checks.extend(paper.map(|paper| Check {
            quantity: format!("the {casino} value"),
            expected: paper.into(),
            measured,
            value: Some(solution.value()),
            low: Some(solution.bounds().0),
            high: Some(solution.bounds().1),
            verdict: match exact {
                Some(exact) if exact == paper => Verdict::Agrees,
                Some(_) => Verdict::Differs,
                None => Verdict::Inconclusive,
            },
        }));
    }
    let statement = "At K = 2, T = 2, an adaptive casino can force expected regret 2/3, and an oblivious one 1/2.";
    Ok(Claim::new("Section 1.1", statement, table, checks)
        .note("The values are exact and certified. `tournament solve --arms 2 --rounds 2` prints the strategies."))
}
