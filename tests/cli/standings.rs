//! The numbers that are published, recomputed from the games.

use serde_json::{Value, json};

use crate::scratch::{Scratch, matches, number};

#[test]
fn summaries_are_those_of_the_saved_games() {
    let scratch = Scratch::league("arms: 2, rounds: 50, games: 200", "Uniform", "Alternating");
    let played = scratch.json("run l.ron --out o")["matches"][0].take();
    let games = scratch.read("o/games.csv");
    let mut regrets: Vec<f64> =
        games.lines().skip(1).map(|row| row.rsplit(',').next().unwrap().parse().unwrap()).collect();
    regrets.sort_by(f64::total_cmp);
    let mean = regrets.iter().sum::<f64>() / 200.0;
    let sd = (regrets.iter().map(|r| (r - mean) * (r - mean)).sum::<f64>() / 199.0).sqrt();
    // With fixed costs the best arm is fixed, so pseudo-regret is the mean regret.
    for (key, expected) in [
        ("mean", mean),
        ("pseudo_regret", mean),
        ("sd", sd),
        ("se", sd / 200f64.sqrt()),
        ("max", regrets[199]),
    ] {
        assert!((number(&played[key]) - expected).abs() < 1e-9, "{key}");
    }
    assert_eq!(
        played["quantiles"],
        json!({"0.5": regrets[99], "0.9": regrets[179], "0.99": regrets[197]})
    );
    let flags =
        ["0.9", "0.99"].map(|level| played["quantile_intervals"][level]["few_games"].clone());
    assert_eq!(flags, [false, true]);
}

#[test]
fn scores_are_worst_cases_within_a_division() {
    let gamblers = "Uniform, Exp3, Exp3(name: \"Twin\"), TsallisInf, Hedge";
    let fields = "arms: 2, rounds: 2000, games: 400, rank_by: Quantile(0.8)";
    let results = Scratch::league(fields, gamblers, "V(alpha: 0), PunishLast").json("run l.ron");
    let [bandit, full] = &results["standings"].as_array().unwrap()[..] else { panic!() };
    let names = |rows: &Value| {
        rows.as_array().unwrap().iter().map(|row| row["name"].clone()).collect::<Vec<_>>()
    };
    assert_eq!(names(&full["gamblers"]), ["Hedge"]);
    assert_eq!(names(&bandit["gamblers"]), ["TsallisInf", "Exp3", "Twin", "Uniform"]);
    let twin = &bandit["gamblers"][2];
    assert_eq!((&twin["rank"], &twin["scores"]["0.8"]["tied_with"]), (&json!(2), &json!(["Exp3"])));
    assert_eq!(bandit["gamblers"][3]["scores"]["mean"]["tied_with"], json!([]));

    for (side, other, sign) in [("gambler", "casino", 1.0), ("casino", "gambler", -1.0)] {
        for row in bandit[format!("{side}s")].as_array().unwrap() {
            let own: Vec<_> = matches(&results)
                .iter()
                .filter(|m| m[side] == row["name"] && m["gambler"] != "Hedge")
                .collect();
            let means = || own.iter().map(|played| number(&played["mean"]));
            let score = &row["scores"]["mean"];
            assert_eq!(
                sign * number(&score["value"]),
                means().map(|mean| sign * mean).fold(f64::MIN, f64::max)
            );
            assert!(own.iter().any(
                |played| played[other] == score["opponent"] && played["mean"] == score["value"]
            ));
            assert!(
                (number(&score["average"]) - means().sum::<f64>() / own.len() as f64).abs() < 1e-9
            );
        }
    }
}

#[test]
fn growth_has_a_slope_or_a_note() {
    let scratch = Scratch::league(
        "arms: 2, rounds: [100, 1000, 10_000], games: 100",
        "Uniform",
        "V(alpha: 0), Bernoulli(means: [0, 0])",
    );
    let results = scratch.json("run l.ron");
    let (linear, flat) = (&results["growth"][0], &results["growth"][1]);
    assert!(
        (number(&linear["slope"]) - 1.0).abs() < 0.01
            && number(&linear["low"]) < number(&linear["high"])
    );
    assert_eq!(linear["local"][1]["to"], 10_000);
    assert!(flat["slope"].is_null() && flat["note"].as_str().unwrap().contains("zero or negative"));
}

#[test]
fn the_summary_says_who_won_what_is_tied_and_against_what() {
    let gamblers = "Uniform, Exp3, Exp3(name: \"Twin\"), TsallisInf";
    let scratch = Scratch::league("arms: 2, rounds: 2000, games: 900", gamblers, "V(alpha: 0)");
    let said = scratch.ok("run l.ron --out o").split_whitespace().collect::<Vec<_>>().join(" ");
    for words in [
        "against the worst of these casinos",
        "1. TsallisInf",
        "2-3. Twin",
        "TsallisInf wins by the mean, and TsallisInf wins by the 0.99-quantile.",
        "Too close to call by the mean: Exp3 and Twin.",
        "The 0.99-quantile has under 10 games beyond it",
    ] {
        assert!(said.contains(words), "{words}: {said}");
    }
    assert!(!said.contains("Pseudo") && scratch.ok("run l.ron --details").contains("Pseudo"));

    scratch.ok("run l.ron --seed 7 --out o");
    let report = scratch.read("o/report.html");
    let version = format!("tournament {}", env!("CARGO_PKG_VERSION"));
    let parts = ["wins by", "<svg", "Pseudo-regret", "games: 900", "with seed: 7", &version];
    assert!(parts.map(|part| report.find(part).expect(part)).is_sorted());
}

#[test]
fn small_costs_keep_their_errors() {
    let scratch = Scratch::league("arms: 2, rounds: 10", "Uniform", "Table(path: \"c.csv\")");
    for cost in [5e-4, 3e-8, 1e-14] {
        scratch.write("c.csv", format!("a,b\n{}", format!("0,{cost}\n").repeat(10)));
        // Arm 1 is best in every game, so the two regrets are one.
        let played = scratch.json("run l.ron")["matches"][0].take();
        for (pseudo, plain) in [("pseudo_regret", "mean"), ("pseudo_regret_se", "se")] {
            assert!(
                (number(&played[pseudo]) / number(&played[plain]) - 1.0).abs() < 1e-9,
                "{played}"
            );
        }
        assert!(
            !scratch
                .ok("run l.ron")
                .split_whitespace()
                .any(|word| word.parse() == Ok(0.0) && word.len() > 1)
        );
    }
}

#[test]
fn only_those_who_tie_with_the_leader_tie_for_first() {
    let tuned = |gamma| format!("Exp3(name: \"G{gamma}\", gamma: 0.{gamma}, eta: 0.1)");
    let gamblers: Vec<_> = (10..30).map(tuned).collect();
    let scratch =
        Scratch::league("arms: 2, rounds: 200, games: 40", &gamblers.join(","), "V(alpha: 0)");
    let said = scratch.ok("run l.ron").split_whitespace().collect::<Vec<_>>().join(" ");
    let before = said.split_once(" tie for first by the mean").unwrap().0;
    let named = before.rsplit_once("V(alpha: 0)").unwrap().1;
    let results = scratch.json("run l.ron");
    let rows = results["standings"][0]["gamblers"].as_array().unwrap();
    let mut ties = 0;
    for row in &rows[1..] {
        let mut all = results["comparisons"].as_array().unwrap().iter();
        let compared = all.find(|one| one["a"] == rows[0]["name"] && one["b"] == row["name"]);
        let is_tie = compared.unwrap()["decided"] == false;
        assert_eq!(named.contains(row["name"].as_str().unwrap()), is_tie, "{said}");
        ties += usize::from(is_tie);
    }
    assert!((1..19).contains(&ties) && rows[0]["scores"]["mean"]["rank_high"] == ties + 1);
}
