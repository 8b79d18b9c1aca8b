//! Lists of arms and swept parameters, from the file to the fits and the columns.

use std::collections::HashMap;

use serde_json::json;

use crate::scratch::{Scratch, matches, number};

/// Its pulls are known, so its regret is 2(K - 1) (1 - 1/K) at every T of at least 2K.
const EXPLORER: &str = "ExploreThenCommit(pulls: 2)";
const ONE_GOOD: &str = "Fixed(costs: \"(j > 1)*(1 - 1/K)\")";

#[test]
#[allow(clippy::disallowed_methods, reason = "an independent ln")]
fn a_list_of_arms_gives_a_fit_in_k_at_each_horizon() {
    let scratch =
        Scratch::league("arms: [8, 2, 4], rounds: [20, 40], games: 10", EXPLORER, ONE_GOOD);
    let results = scratch.json("run l.ron --out o");
    let means: Vec<f64> = matches(&results).iter().map(|one| number(&one["mean"])).collect();
    assert_eq!(means, [1.0, 1.0, 4.5, 4.5, 12.25, 12.25]);
    let held = |list: &str, key| {
        results[list].as_array().unwrap().iter().map(|one| one[key].clone()).collect::<Vec<_>>()
    };
    assert_eq!(held("growth", "arms"), [2, 4, 8]);
    assert_eq!(held("growth_in_arms", "rounds"), [20, 40]);
    assert_eq!(held("standings", "arms"), [2, 2, 4, 4, 8, 8]);
    let fit = &results["growth_in_arms"][1];
    assert!((number(&fit["slope"]) - 12.25f64.ln() / 4f64.ln()).abs() < 1e-12);
    assert_eq!((&fit["local"][1]["from"], &fit["local"][1]["to"]), (&json!(4), &json!(8)));

    assert_eq!(scratch.json("report o"), results);
    let last = scratch.rows("o/games.csv").pop().unwrap();
    assert_eq!([&last["arms"], &last["regret"]], ["8", "12.25"]);
    assert_eq!(scratch.rows("o/growth_in_arms.csv")[0]["rounds"], "20");
    assert!(scratch.ok("replay l.ron --arms 4").contains("after round 40: 4.5"));
}

#[test]
fn each_number_of_arms_plays_the_games_that_it_would_alone() {
    let casinos = "RandomMeans, WorstV(pilot_games: 8)";
    let scratch =
        Scratch::league("arms: [2, 3], rounds: \"10*K\", games: 70", "Exp3, Thompson", casinos);
    let all = scratch.json("run l.ron");
    assert_eq!(matches(&all)[4..], *matches(&scratch.json("run l.ron --arms 3")));
    for shard in 1..=2 {
        scratch.ok(&format!("run l.ron --shard {shard}/2 --out s{shard}"));
    }
    assert_eq!(scratch.json("merge s1 s2"), all);
    assert!(scratch.ok("run l.ron").contains("as T goes from 20 to 30"));
    scratch.set("arms: [2, 4], rounds: [1000, \"300*K\"]", "Exp3", "V");
    assert!(scratch.refused("run l.ron").contains("another order at K=4"));
}

#[test]
fn a_swept_parameter_is_a_column() {
    let gamblers = "Exp3(gamma: [0.5, \"1/T\"]), Hedge(eta: [\"1/t\", 2]), Ucb1, \
                    Restart(gambler: Exp3(gamma: [\"1/T\"]), every: [5])";
    let scratch = Scratch::league(
        "arms: 2, rounds: 10, games: 2",
        gamblers,
        "Gaussian(means: 0.5, sd: [0.25])",
    );
    scratch.ok("run l.ron --out o");
    let column = |name: &str| {
        scratch.rows("o/matches.csv").iter().map(|row| row[name].clone()).collect::<Vec<_>>()
    };
    assert_eq!(column("gamma"), ["0.5", "0.1", "", "", "", "0.2"]);
    assert_eq!(column("eta"), ["", "", "1/t", "2", "", ""]);
    assert_eq!(column("eta_at_T"), ["", "", "0.1", "2", "", ""]);
    assert_eq!(column("every")[5], "5");
    assert_eq!(column("casino_sd"), ["0.25"; 6]);
    assert_eq!(scratch.rows("o/pulls.csv")[0]["casino_sd"], "0.25");
    assert!(
        scratch.read("o/figures/regret-by-sd-against-each-casino.svg").contains("Ucb1 against")
    );
}

#[test]
fn a_bad_formula_is_refused_with_its_round_and_arm() {
    for (casino, said) in [
        (
            "Bernoulli(means: \"if(t == 7777, j/2, 0)\")",
            "1.5 at T=9000, K=3, in round t=7777, on arm j=3",
        ),
        ("Fixed(costs: [0, \"1 - t/5000\", \"t/6000\"])", "in round t=5001, on arm j=2"),
        ("Gaussian(means: \"sqrt(2 - j)\")", "NaN at T=9000, K=3, in round t=1, on arm j=3"),
    ] {
        let error = Scratch::league("arms: 3, rounds: 9000", "Exp3", casino).refused("run l.ron");
        assert!(error.contains(said), "{error}");
    }
    // Interval arithmetic cannot bound j/j, so this is found in play, and the casino forfeits.
    let casino = "Bernoulli(means: \"if(t == 1234, j/9999, j/j)\")";
    let scratch = Scratch::league("arms: 10000, rounds: 1e6, games: 1", "Uniform", casino);
    let error = scratch.expect(1, "run l.ron").err;
    assert!(
        error.contains("round 1234: `means` is 1.0001") && error.contains("arm 10000"),
        "{error}"
    );
}

#[test]
fn sweeps_inside_wrappers_keep_their_own_columns() {
    let inner = "[Restart(gambler: Exp3, every: [2, 3]), Ucb1]";
    let scratch = Scratch::league(
        "arms: 2, rounds: 9, games: 2",
        &format!("Restart(every: [7], gambler: {inner})"),
        "V",
    );
    scratch.ok("run l.ron --out o");
    let cells = |row: &HashMap<String, String>| {
        ["gambler_gambler", "inner_every", "every"].map(|key| &*row[key]).join(" ")
    };
    let rows: Vec<_> = scratch.rows("o/matches.csv").iter().map(cells).collect();
    assert_eq!(rows, ["Restart(gambler: Exp3) 2 7", "Restart(gambler: Exp3) 3 7", "Ucb1  7"]);
}
