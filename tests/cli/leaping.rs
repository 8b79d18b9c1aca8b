//! `method: Leap`, as a user meets it.

use serde_json::json;

use crate::scratch::{Scratch, agree, matches, number, project};

/// The rows at 10^9 take a minute, so they run only when this variable is set.
const LONG: &str = "TOURNAMENT_LONG_TESTS";

#[test]
fn long_games_agree_with_the_reference() {
    let longest = if std::env::var_os(LONG).is_some() { 1e9 } else { 1e8 };
    let rows = csv::Reader::from_path(project("tests/reference/long.csv")).unwrap().into_records();
    let rows: Vec<_> = rows.map(Result::unwrap).collect();
    assert_eq!(rows.len(), 9);
    for row in rows.iter().filter(|row| row[3].parse::<f64>().unwrap() <= longest) {
        let fields = format!("arms: 2, rounds: {}, games: {}, method: Leap", &row[3], &row[4]);
        let ours =
            Scratch::league(&fields, &row[0], &row[1]).json("run l.ron")["matches"][0].take();
        let [mean, se, q90] = [5, 6, 7].map(|column| row[column].parse::<f64>().unwrap());
        assert!(agree(&ours, &json!({"mean": mean, "se": se})), "{row:?}: {ours}");
        // Each side's 0.9-quantile has about the error of our interval, which spans 4 of them.
        let interval = &ours["quantile_intervals"]["0.9"];
        let allowed = (number(&interval["high"]) - number(&interval["low"])) * 2f64.sqrt();
        assert!((number(&ours["quantiles"]["0.9"]) - q90).abs() <= allowed, "{row:?}: {ours}");
    }
}

const FIELDS: &str = "arms: 2, rounds: [50, 3000], games: 300, method: Leap";

#[test]
fn the_results_say_which_matches_leapt_and_the_two_kinds_never_mix() {
    let scratch = Scratch::league(FIELDS, "Exp3, TsallisInf", "V, PunishLast");
    let plain = scratch.json("run l.ron --method rounds --out o");
    let ran = scratch.expect(0, "run l.ron --out o");
    assert!(ran.err.contains("resuming: 1,800 games") && ran.out.matches(" leapt").count() == 2);
    let leapt = scratch.json("report o");
    assert_eq!(leapt, scratch.json("run l.ron"));
    for (i, (played, before)) in matches(&leapt).iter().zip(matches(&plain)).enumerate() {
        assert_eq!(played["method"], if i % 4 == 0 { "leap" } else { "rounds" });
        assert!(before["method"].is_null() && agree(played, before));
        assert_eq!(played["sd"] == before["sd"], i % 4 != 0);
    }
    assert!(scratch.read("o/matches.csv").lines().nth(1).unwrap().ends_with(",leap"));

    let replay = "replay l.ron --gambler Exp3 --casino V --to 3";
    assert!(scratch.refused(replay).contains("--method rounds"));
    let by_rounds = scratch.ok(&format!("{replay} --method rounds --format csv"));
    assert_eq!(scratch.ok(&format!("{replay} --stand-in --format csv")), by_rounds);

    scratch.set("arms: 2, rounds: 1e4, games: 64, method: Leap", "Exp3", "WorstV(lowest: 0.01)");
    let chosen = scratch.json("run l.ron")["matches"][0]["chosen"].take();
    assert!(scratch.refused("replay l.ron").contains("--stand-in"));
    let shown = scratch.ok("replay l.ron --stand-in --to 3");
    assert!(shown.contains(chosen.as_str().unwrap()) && shown.contains("a stand-in"));
}

#[test]
fn threads_widths_and_shards_change_no_byte() {
    let scratch =
        Scratch::league(FIELDS, "Exp3, Accounts", "V, VNearFloor, WorstV(pilot_games: 64)");
    let expected = scratch.ok("run l.ron --format json --threads 1");
    assert!(!expected.contains("\"method\": \"rounds\""));
    assert!(scratch.ok("run l.ron --format json --threads 7 --simd scalar") == expected);
    scratch.shell("for i in 1 2 3 4 5; do tournament run l.ron --shard $i/5 --out shard-$i; done");
    assert!(scratch.ok("merge . --format json") == expected);
}

#[test]
fn leaping_is_suggested_where_it_would_help_and_explained_where_it_cannot() {
    let check = |fields: &str, gambler| {
        let ran = Scratch::league(fields, gambler, "V").expect(0, "check l.ron");
        ran.out + &ran.err
    };
    assert!(check("arms: 2, rounds: 1e10", "Exp3").contains("`method: Fastest` would"));
    assert!(!check("arms: 2, rounds: 1e10, games: 1", "Exp3").contains("Fastest"));
    assert!(!check("arms: 2, rounds: 1e10", "Hedge").contains("Fastest"));
    assert!(!check("arms: 2, rounds: 1e10, method: Leap", "Exp3").contains("Fastest"));
    assert!(check("arms: 3, rounds: 9, method: Leap", "Exp3").contains("every round is played"));
}

#[test]
fn refining_finds_the_alpha_just_above_the_floor() {
    // The floor is 0.000977, a default alpha, so the next default is 41% above it.
    let fields = "arms: 2, rounds: 1e7, games: 4000, quantiles: [0.5], method: Leap";
    let casinos = "WorstV(lowest: 0.0009), VNearFloor, V(alpha: 0.00138)";
    let results = Scratch::league(fields, "Exp3(gamma: 0.001954)", casinos).json("run l.ron");
    let [family, near, next] = matches(&results) else { panic!() };
    let chosen = family["chosen"].as_str().unwrap();
    let alpha: f64 = chosen[9..].trim_end_matches(')').parse().unwrap();
    assert!(0.000977 < alpha && alpha < 0.00138, "{alpha}");
    assert!(agree(family, near) && number(&near["mean"]) > number(&next["mean"]));
}
