//! What settles exact ties.

use serde_json::{Value, json};

use crate::scratch::{Scratch, matches};

/// Games of one round, in which Ucb1 pulls arm 1. So it has no regret against the first three
/// casinos, which only Uniform tells apart. The last two are equal in everything.
fn league() -> Value {
    let scratch = Scratch::new();
    let table = |(name, costs): (&str, &str)| {
        scratch.write(&format!("{name}.csv"), format!("a,b\n{costs}\n"));
        format!("Table(name: {name:?}, path: \"{name}.csv\")")
    };
    let casinos =
        [("Flat", "0,0"), ("Mild", "0,0.5"), ("Strong", "0,1"), ("Z", "1,0"), ("Y", "1,0")];
    scratch.set("arms: 2, rounds: 1, games: 50", "Uniform, Ucb1", &casinos.map(table).join(","));
    scratch.json("run l.ron")
}

#[test]
fn equal_scores_share_a_rank_and_go_by_average_and_then_by_name() {
    let results = league();
    let rows = results["standings"][0]["casinos"].as_array().unwrap();
    let order: Value = rows.iter().map(|row| json!([row["name"], row["rank"]])).collect();
    assert_eq!(order, json!([["Y", 1], ["Z", 1], ["Strong", 3], ["Mild", 3], ["Flat", 3]]));
}

#[test]
fn of_equally_hard_opponents_the_first_by_name_sets_the_score() {
    let flat = &league()["standings"][0]["casinos"][4];
    assert_eq!([&flat["name"], &flat["scores"]["mean"]["opponent"]], ["Flat", "Ucb1"]);
}

#[test]
fn of_equally_bad_games_the_first_is_the_worst() {
    assert_eq!(matches(&league())[0]["worst_game"], 1);
}
