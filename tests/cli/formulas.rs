//! Formulas in a league, from the file to the games.

use crate::scratch::Scratch;

#[test]
fn a_flag_wins_before_the_files_formula_is_judged() {
    let scratch = Scratch::league("arms: 2, rounds: 1e6, games: \"1e9/T\"", "Exp3", "V");
    assert!(scratch.refused("run l.ron --rounds 10").contains("cannot be 100000000"));
    assert_eq!(scratch.json("run l.ron --rounds 10 --games 5")["matches"][0]["games"], 5);
}
