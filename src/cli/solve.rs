//! `tournament solve`.

use clap::{Args, ValueEnum};
use serde::Serialize;

use super::args::{Size, TextFormat};
use super::console::{print, print_page};
use crate::api::GameValue;
use crate::error::{Error, bad_input};
use crate::exact::{Rule, SmallGame, solve};
use crate::game::Feedback;
use crate::report::{Page, Table};
use crate::text::{count, json};

/// Longer strategies are cut short in a table, unless --all is given.
const MAX_RULES: usize = 60;

/// Find the exact value of a small game, and both optimal strategies
#[derive(Args)]
#[command(
    after_help = "Examples:\n  tournament solve --arms 2 --rounds 2\n  tournament solve --arms 2 \
         --rounds 2 --costs 00,01,10"
)]
pub(super) struct Solve {
    #[command(flatten)]
    size: Size,
    /// Whether the casino sees the gambler's past pulls
    #[arg(long, value_enum, default_value = "adaptive")]
    casino: CasinoKind,
    /// What the gambler is told after each round
    #[arg(long, value_enum, default_value = "bandit")]
    feedback: FeedbackKind,
    /// Allow only these 0/1 cost vectors, arm 1 first: 00,01,10 or "(0,0) (0,1) (1,0)"
    #[arg(long, value_name = "VECTORS")]
    costs: Option<String>,
    /// Print every rule of a long strategy
    #[arg(long)]
    all: bool,
    /// How to print the solution
    #[arg(long, value_enum, default_value = "table")]
    format: TextFormat,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum CasinoKind {
    Adaptive,
    Oblivious,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum FeedbackKind {
    Bandit,
    Full,
}

#[derive(Serialize)]
struct Answer {
    #[serde(flatten)]
    solved: GameValue,
    gambler: Vec<Rule>,
    casino: Vec<Rule>,
}

/// Each vector as bits, with arm 1 lowest.
fn vectors(text: &str, arms: usize) -> Result<Vec<u32>, Error> {
    let words: Vec<String> = match text.contains('(') {
        true => text.split(')').map(|word| word.replace(['(', ',', ' ', ';'], "")).collect(),
        false => text.split([',', ' ', ';']).map(String::from).collect(),
    };
    let vector =
        |word: &String| match u32::from_str_radix(&word.chars().rev().collect::<String>(), 2) {
            Ok(bits) if word.len() == arms && !word.contains('+') => Ok(bits),
            _ => bad_input(
                format!("--costs: `{word}` is not a vector of {arms} costs of 0 or 1"),
                "write one digit for each arm, like --costs 00,01,10",
            ),
        };
    let mut vectors = words
        .iter()
        .filter(|word| !word.is_empty())
        .map(vector)
        .collect::<Result<Vec<_>, Error>>()?;
    vectors.sort_unstable();
    vectors.dedup();
    Ok(vectors)
}

impl Solve {
    pub(super) fn run(self) -> Result<(), Error> {
        let feedback =
            if self.feedback == FeedbackKind::Full { Feedback::Full } else { Feedback::Bandit };
        let mut game =
            SmallGame::new(self.size.game(), feedback, self.casino == CasinoKind::Adaptive);
        game.costs = self.costs.as_deref().map(|costs| vectors(costs, game.arms)).transpose()?;
        let solution = solve(&game)?;
        let answer = Answer {
            solved: GameValue::of(&solution),
            gambler: solution.gambler_rules(),
            casino: solution.casino_rules(),
        };
        match self.format {
            TextFormat::Json => print(&json(&answer)),
            TextFormat::Table => print_page(&self.page(&game, &answer)),
        }
    }

    fn page(&self, game: &SmallGame, answer: &Answer) -> Page {
        let (mut page, casino) =
            (Page::default(), if game.adaptive { "adaptive" } else { "oblivious" });
        let only =
            self.costs.as_ref().map_or(String::new(), |costs| format!(", costs only {costs}"));
        page.title(format!(
            "K = {}, T = {}, {casino} casino, {}{only}",
            game.arms,
            game.rounds,
            game.feedback.title()
        ));
        page.text(match &answer.solved.exact {
            Some(exact) => format!("Value: {exact} = {:.9}", answer.solved.value),
            None => format!("Value: between {} and {}", answer.solved.low, answer.solved.high),
        });
        page.text("Certified in rational arithmetic, by a best response to each strategy below.");
        for (heading, play, rules) in [
            ("The gambler's optimal strategy", "Odds", &answer.gambler),
            (
                "The casino's optimal strategy",
                "Costs (arm 1, arm 2, ..): probability",
                &answer.casino,
            ),
        ] {
            let shown = if self.all { rules.len() } else { rules.len().min(MAX_RULES) };
            let mut table = Table::new(["Round", "So far", play]);
            rules[..shown]
                .iter()
                .for_each(|rule| table.row([&rule.round.to_string(), &rule.situation, &rule.play]));
            page.heading(heading);
            page.table(table);
            if shown < rules.len() {
                page.text(format!(
                    "--all prints {} more.",
                    count((rules.len() - shown) as u64, "rule")
                ));
            }
        }
        page
    }
}
