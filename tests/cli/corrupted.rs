//! `Corrupted`: the budget, the search, and the pseudo-regret on the clean means.

use serde_json::json;

use crate::scratch::{Scratch, agree, matches, number};

const COINS: &str = "Bernoulli(means: [0.3, 0.6])";

#[test]
fn no_attack_spends_more_than_its_budget() {
    let clean = [0.25, 0.5, 0.875];
    for (attack, first) in [
        ("raise: [1, 0, 0, 0, 0, 0, 0]", [1.0, 0.0, 0.0]),
        ("raise: [1, 0, 0, 0, 0, 0, 0], step: 0.5, others: 0.5", [0.75, 0.25, 0.625]),
        ("raise: [0, 0, 0, 0, 0, 0, 0], lower: [1, 0, 0, 0, 0, 0, 0]", [0.0, 1.0, 1.0]),
    ] {
        let casino =
            format!("Corrupted(casino: Fixed(costs: {clean:?}), budget: \"sqrt(T)/2\", {attack})");
        let scratch = Scratch::league("arms: 3, rounds: 49", "Exp3", &casino);
        scratch.write("game.csv", scratch.ok("replay l.ron --format csv"));
        let rounds = scratch.rows("game.csv");
        let dealt =
            |at: usize| ["c1", "c2", "c3"].map(|key| rounds[at][key].parse::<f64>().unwrap());
        let spent =
            |at| dealt(at).iter().zip(clean).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
        assert_eq!((dealt(0), (0..49).map(spent).sum::<f64>(), dealt(48)), (first, 3.5, clean));
    }
}

#[test]
fn both_regrets_are_as_worked_by_hand() {
    // Uniform pays 50 whatever is done, and pulls the worse arm 50 times. The best arm's total is
    // 0, so the most that an attack can do is to leave it.
    let casinos = "Corrupted(casino: Fixed(costs: [0, 1]), budget: 20, search: 1e6),
        Corrupted(casino: Fixed(costs: [0.5, 0.6]), budget: 20, search: 1e6)";
    let scratch =
        Scratch::league("arms: 2, rounds: 100, games: 4000, quantiles: [0.5]", "Uniform", casinos);
    let results = scratch.json("run l.ron");
    // Lowering one arm and raising the other by 0.4 or less, 20 in all, opens the gap by 40.
    for (played, [corrupted, clean]) in matches(&results).iter().zip([[50.0, 50.0], [25.0, 5.0]]) {
        let own = &played["clean_pseudo_regret"];
        assert!((number(&own["value"]) - clean).abs() < 4.0 * number(&own["se"]), "{played}");
        assert!(agree(played, &json!({"mean": corrupted, "se": 0})), "{played}");
    }
}

#[test]
fn regret_rises_with_the_budget_and_survives_saving_and_shards() {
    let casinos = format!("Corrupted(casino: {COINS}, budget: [0, 20], search: 4e5), {COINS}");
    let fields = "arms: 2, rounds: 200, games: 600, quantiles: [0.5]";
    let scratch = Scratch::league(fields, "Ucb1, TsallisInf", &casinos);
    let results = scratch.json("run l.ron --out whole");
    let rises = matches(&results).chunks(3).map(|row| {
        assert!(agree(&row[0], &row[2]), "{row:?}");
        number(&row[1]["low"]) - number(&row[0]["high"])
    });
    // Tsallis-INF is the one that withstands corruption.
    let [ucb, tsallis] = rises.collect::<Vec<_>>()[..] else { panic!("{results}") };
    assert!(ucb > 10.0 && (0.0..10.0).contains(&tsallis), "{ucb} and {tsallis}");
    let rows = scratch.rows("whole/matches.csv");
    assert_eq!((&*rows[1]["budget"], &*rows[2]["clean_pseudo_regret"]), ("20", ""));
    assert_eq!(
        rows[1]["clean_pseudo_regret"],
        results["matches"][1]["clean_pseudo_regret"]["value"].to_string()
    );
    assert!(scratch.ok("report whole").contains("Pseudo-regret on the clean means"));
    for shard in [1, 2] {
        scratch.ok(&format!("run l.ron --shard {shard}/2 --out s{shard} --simd scalar"));
    }
    scratch.ok("merge s1 s2 --out merged");
    assert_eq!(results, scratch.json("report merged"));
    scratch.ok("verify merged");

    let found = &results["matches"][1];
    scratch.set(fields, "Ucb1", found["chosen"].as_str().unwrap());
    assert_eq!(scratch.json("run l.ron")["matches"][0]["mean"], found["mean"]);
}

#[cfg(all(unix, feature = "luau"))]
#[test]
fn a_plugin_can_be_corrupted_and_its_bad_cost_is_not_hidden() {
    let casino = r#"Corrupted(casino: Script(path: "c.luau"), budget: 5, search: 4e4)"#;
    let scratch = Scratch::new();
    let fields = "arms: 2, rounds: 10, games: 64, quantiles: [0.5]";
    scratch.write("in/l.ron", format!("({fields}, gamblers: [Exp3], casinos: [{casino}])"));
    let script = |cost| {
        format!("return {{ kind = 'oblivious', costs = function() return {{ 0.4, {cost} }} end }}")
    };
    scratch.write("in/c.luau", script(0.6));
    let played = scratch.json("run in/l.ron --out run")["matches"][0].take();
    assert!(number(&played["mean"]) > 3.0 && played["clean_pseudo_regret"].is_null(), "{played}");
    scratch.ok("replay run --game worst");
    scratch.write("in/c.luau", script(1.5));
    assert!(scratch.expect(1, "run in/l.ron").out.contains("1.5"));
}

#[test]
#[cfg(feature = "luau")]
fn an_attacker_is_not_led_by_invalid_means() {
    let casino = r#"Corrupted(casino: Script(path: "c.luau"), budget: 3, raise: [1,0,0,0,0,0,0])"#;
    let scratch = Scratch::league("arms: 2, rounds: 10, games: 64", "Exp3", casino);
    for (mean, shown) in [("0.2", None), ("9", Some("9.0")), ("0/0", Some("NaN"))] {
        let costs = "costs = function() return { 0.2, 0.7 } end";
        let means = format!("means = function() return {{ {mean}, 0.7 }} end");
        scratch.write("c.luau", format!("return {{ kind = 'oblivious', {costs}, {means} }}"));
        let said = scratch.expect(shown.is_some().into(), "run l.ron --format json").out;
        assert!(shown.is_none_or(|shown| said.contains(&format!("a mean of {shown};"))), "{said}");
    }
}

#[test]
fn a_gambler_is_tuned_against_the_attack() {
    let against = format!("--against 'Corrupted(casino: {COINS}, budget: 10)'");
    let tuned =
        Scratch::new().json(&format!("tune Exp3 --arms 2 --rounds 200 --budget 1e6 {against}"));
    assert!(number(&tuned["attacks"]) >= 2.0, "{tuned}");
    assert!(number(&tuned["high"]) < number(&tuned["default_value"]), "{tuned}");
}

#[test]
fn mistakes_are_named() {
    for (casino, words) in [
        ("Corrupted(casino: Drifting)", "needs `budget`"),
        ("Corrupted(budget: 1)", "needs `casino`"),
        ("Corrupted(casino: Exp3, budget: 1)", "is a gambler"),
        ("Corrupted(casino: Drifting, budget: -1)", "at least 0"),
        ("Corrupted(casino: Drifting, budget: 1, step: 0.5)", "add `raise`"),
        ("WorstOf(casinos: [Corrupted(casino: Drifting, budget: 1)])", "cannot hold another"),
    ] {
        let refusal = Scratch::league("arms: 2, rounds: 9", "Exp3", casino).refused("run l.ron");
        assert!(refusal.contains(words), "{refusal}");
    }
}
