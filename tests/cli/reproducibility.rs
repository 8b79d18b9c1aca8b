//! What may and may not change a game.

use serde_json::Value;

use crate::scratch::{Scratch, matches};

const GAMBLERS: &str =
    "Accounts, Exp3, Exp3P, Exp3Ix, TsallisInf, BanditFpl, Ucb1, Thompson, Fpl, Hedge";
const CASINOS: &str = "HiddenBestArm, Drifting, V, PunishLast, WorstV(pilot_games: 20)";

#[test]
fn threads_and_vector_widths_change_no_byte() {
    for arms in [2, 5] {
        let scratch = Scratch::league(
            &format!("arms: {arms}, rounds: [30, 100], games: 101, odds_draws: 4"),
            GAMBLERS,
            CASINOS,
        );
        let expected = scratch.ok("run l.ron --format json --threads 1");
        let refusal = scratch.refused("run l.ron --simd none");
        let widths = refusal.lines().next().unwrap().split_once("this machine has ").unwrap().1;
        let flags = widths.split(", ").map(|width| format!("--simd {width}"));
        for flag in flags.chain(["--threads 2".into(), "--threads 8".into()]) {
            assert!(scratch.ok(&format!("run l.ron --format json {flag}")) == expected, "{flag}");
        }
    }
}

#[test]
fn seeds_differ() {
    let scratch = Scratch::league("arms: 2, rounds: 1000, games: 100", "Exp3", "HiddenBestArm");
    let [a, b, c] =
        [0, 1, 2].map(|seed| scratch.json(&format!("run l.ron --seed {seed}"))["matches"].take());
    assert!(a != b && b != c && a != c);
    assert_eq!(scratch.json("run l.ron")["matches"], a);
}

#[test]
fn other_entrants_and_names_change_no_match() {
    let fields = "arms: 2, rounds: 200, games: 70";
    let few = Scratch::league(fields, "Exp3, Thompson", "V, Switching").json("run l.ron");
    let many = Scratch::league(
        fields,
        "Hedge, Thompson, Exp3(name: \"x\"), Exp3",
        "Switching, PunishLast, V",
    )
    .json("run l.ron");
    assert!(matches(&few).iter().all(|played| matches(&many).contains(played)));
    let means = |name: &str| -> Vec<&Value> {
        matches(&many)
            .iter()
            .filter(|played| played["gambler"] == name)
            .map(|played| &played["mean"])
            .collect()
    };
    assert_eq!(means("x"), means("Exp3"));
}

#[test]
fn more_games_keep_the_earlier_ones() {
    let scratch = Scratch::league("arms: 3, rounds: 100", "Thompson", "HiddenBestArm");
    scratch.ok("run l.ron --games 21 --out few");
    scratch.ok("run l.ron --games 300 --out many");
    assert_eq!(scratch.read("few/games.csv").lines().count(), 22);
    assert!(scratch.read("many/games.csv").starts_with(&scratch.read("few/games.csv")));
}

#[test]
fn the_worst_game_replays_with_the_regret_that_the_run_counted() {
    let scratch = Scratch::league(
        "arms: 3, rounds: 150, games: 90",
        "Accounts, Fpl, Thompson",
        "Drifting, WorstV(pilot_games: 16)",
    );
    for played in matches(&scratch.json("run l.ron --out saved")) {
        let replay = format!(
            "replay l.ron --gambler {} --casino {} --format csv",
            played["gambler"], played["casino"]
        );
        let rows = scratch.ok(&format!("{replay} --game worst"));
        assert_eq!(rows.lines().count(), 151);
        assert_eq!(
            rows.trim_end().rsplit(',').next().unwrap().parse::<f64>().ok(),
            played["max"].as_f64()
        );
        assert_eq!(scratch.ok(&format!("{replay} --game {}", played["worst_game"])), rows);
        assert_eq!(scratch.ok(&format!("{replay} --game worst --saved saved")), rows);
    }
}

#[test]
fn every_route_plays_the_whole_games_of_plain_rounds() {
    let scratch = Scratch::new();
    scratch.copy("tests/portable/every-built-in.ron");
    for (i, flags) in ["--arms 2", "--arms 2 --regret Expected", "--arms 3 --regret Switches(2)"]
        .iter()
        .enumerate()
    {
        for method in ["rounds", "plain"] {
            let size = "--rounds 700 --games 35";
            scratch.ok(&format!(
                "run every-built-in.ron {size} {flags} --method {method} --out {method}{i}"
            ));
        }
        for file in ["results.json", "games.csv", "curves.csv", "pulls.csv"] {
            let [short, plain] =
                ["rounds", "plain"].map(|m| scratch.read(&format!("{m}{i}/{file}")));
            assert!(short == plain, "{flags}: {file}");
        }
    }
}
