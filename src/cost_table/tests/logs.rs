use serde_json::json;

use super::binary::npy;
use super::{assert_refused, cost_table};

const SAID: &str = "seems to be a log with one pull a row";

/// A header, and 60 rows.
fn text(header: &str, row: impl Fn(usize) -> String) -> String {
    (0..60).fold(header.into(), |text, i| text + &row(i) + "\n")
}

fn arm(i: usize) -> usize {
    i * i % 7
}

fn click(i: usize) -> usize {
    i % 5 / 3
}

#[test]
fn a_log_is_named_and_no_option_is_offered() {
    let sorted: String = (0..900).map(|i| format!("{},{}\n", i / 300, click(i))).collect();
    let pulls: Vec<u8> = (0..60).flat_map(|i| [arm(i) as u8, click(i) as u8]).collect();
    let texts = [
        text("item_id,click\n", |i| format!("{},{}", 17 * i % 61, click(i))),
        text("", |i| format!("{},{}", 17 * i % 61, click(i))),
        text("", |i| format!("{} {}", click(i), arm(i))),
        text("", |i| format!("{i},{},0.{i}", arm(i))),
        text("", |i| format!("{};{};{}", 1_700_000_000 + i * i / 9, arm(i), click(i))),
        text("", |i| format!("2026-01-01 10:{i:02},{},{}.5", arm(i), 7 * i % 31)),
        text("", |i| format!("{},{},0.25", arm(i), click(i))),
        text("", |i| format!("{i},ad{},{}", arm(i), click(i))),
        text("slot,score\n", |i| format!("{},{}", 1 + i % 3, 7 * i % 10)),
        text("bras,prix\n", |i| format!("{},{}", i % 3, 37 * i % 101)),
        text("Chosen Arm,Reward\n", |i| format!("{},{}", i % 2, click(i))),
        text("user,movieId,rating\n", |i| format!("{},{},{}", i / 4, arm(i), 1 + i % 5)),
        text("t,action,reward,odds\n", |i| format!("{i},a{},{},0.5", arm(i), click(i))),
        text("round,arm,cost\n", |i| format!("{},{},0.{i}", i / 2, i % 2)),
        text("", |i| format!("{},{}.{i}7", 17 * i % 61, arm(i))),
        text("", |i| format!("{},{}", 101 + 104 * (i % 3), 37 * i % 101)),
        sorted,
    ];
    let files = texts.map(String::into_bytes).into_iter();
    for file in files.chain([npy("|u1", "False", "(60, 2)", &pulls)]) {
        for arms in [3, 7] {
            let said = cost_table(&file, arms, json!({})).unwrap_err();
            let is_clean = ["range", "columns:", "arms:"].iter().all(|word| !said.contains(word));
            assert!(said.contains(SAID) && is_clean, "{said}\n{}", String::from_utf8_lossy(&file));
        }
    }
}

#[test]
fn a_log_that_passes_for_costs_is_refused_or_warned_of() {
    let row = |i| format!("{},{}", arm(i), click(i));
    let (named, bare) = (text("arm,reward\n", row), text("", row));
    assert_refused(&named, json!({"range": [0, 6]}), SAID);
    assert_refused(&named, json!({"columns": [1, 2]}), SAID);
    assert_refused(&bare, json!({}), SAID);
    for (text, options, is_warned) in [
        (&named, json!({"range": [0, 6], "columns": [1, 2]}), true),
        (&bare, json!({"range": [0, 6]}), true),
        (&text("", |i| format!("{},0.{i}", i % 2)), json!({}), true),
        (&bare, json!({"range": [0, 6], "columns": [1, 2]}), false),
    ] {
        let warnings = cost_table(text, 2, options).unwrap().warnings;
        assert_eq!(warnings.iter().any(|said| said.contains(SAID)), is_warned, "{text}");
    }
}

#[test]
fn a_table_is_not_taken_for_a_log() {
    for (text, range) in [
        (text("treatment,control\n", |i| format!("{},{}", i % 2, click(i))), None),
        (text("item,a,b\n", |i| format!("x{},{},{}", arm(i), i % 2, click(i))), None),
        ("n,a,b\npoor,31,0\npoor,47,47\ngood,22,50\n".into(), Some([0, 60])),
        (text("risky,safe\n", |i| format!("{},0.5", click(i))), None),
        (text("bus,car\n", |i| format!("{},{}", 20 + arm(i), 15 + 7 * i % 31)), Some([0, 60])),
        (text("a,b\n", |i| format!("{},{}", 1 + i % 5, 1 + arm(i))), Some([1, 5])),
    ] {
        assert_eq!(cost_table(&text, 2, json!({"range": range})).unwrap().warnings.len(), 0);
    }
    let slip = text("a,b\n", |i| format!("{},{}", if i == 9 { 11 } else { i % 2 }, click(i)));
    assert!(!cost_table(slip, 2, json!({})).unwrap_err().contains(SAID));
    let rated = text("", |i| format!("{},{}", arm(i), 1 + i % 5));
    assert_refused(rated, json!({}), "rows of (arm, reward) are a log");
    let timed = text("", |i| format!("{},0.{i}", 1000 + i * i));
    assert_refused(timed, json!({}), "column 1 seems to hold times");
}
