//! Formulas in a league, from the file to the games.

use crate::scratch::Scratch;

#[test]
fn a_flag_wins_before_the_files_formula_is_judged() {
    let scratch = Scratch::league("arms: 2, rounds: 1e6, games: \"1e9/T\"", "Exp3", "V");
    assert!(scratch.refused("run l.ron --rounds 10").contains("cannot be 100000000"));
    assert_eq!(scratch.json("run l.ron --rounds 10 --games 5")["matches"][0]["games"], 5);
}

#[test]
#[cfg(feature = "luau")]
fn a_formula_in_params_is_a_number_and_a_date_is_text() {
    let numbers = r#"["1/3", "(1/3)", "1 - 2/3", "1-2/3", "pi/pi/3", "0.5+0.5-2/3", "1e0/3"]"#;
    let texts = r#"["2024-01-31", "12/31/2024", "10-20", "007", "1e-3", "e", "a/b", Text("1/3")]"#;
    let params = format!("{{\"numbers\": {numbers}, \"texts\": {texts}}}");
    let gambler = format!("Script(path: \"p.luau\", params: {params})");
    let scratch = Scratch::league("arms: 2, rounds: 1, games: 1", &gambler, "V");
    scratch.write(
        "p.luau",
        "for _, x in params.numbers do assert(type(x) == 'number' and math.abs(x - 1/3) < 1e-15) end
         for _, x in params.texts do assert(type(x) == 'string') end
         return { odds = function() return {1, 0} end, observe = function() end }",
    );
    let said = scratch.expect(0, "run l.ron").err;
    assert_eq!(said.matches("is passed on as text").count(), 3, "{said}");
}

#[test]
fn a_default_that_makes_a_rate_0_is_warned_of() {
    let scratch = Scratch::league("arms: 2, rounds: [10, 20], games: 2", "Exp3(gamma: 0)", "V");
    for command in ["run", "check"] {
        let said = scratch.expect(0, &format!("{command} l.ron")).err;
        assert_eq!(said.matches("`eta` (the learning rate) defaults to gamma/K").count(), 1);
    }
    scratch.set("arms: 2, rounds: 10", "Exp3(gamma: 0, eta: 0.03), Exp3(eta: 0), Exp3", "V");
    assert_eq!(scratch.expect(0, "run l.ron").err, "");
}

#[test]
fn the_longest_formula_in_t_is_saved_and_reopened() {
    let gambler = format!("TsallisInf(name: \"a \\\" [\", eta: \"1{}\")", "/t".repeat(499));
    let scratch = Scratch::league("arms: 2, rounds: 5, games: 3", &gambler, "V");
    let results = scratch.json("run l.ron --out o");
    assert_eq!(scratch.json("report o"), results);
    assert!(scratch.expect(0, "run l.ron --out o").err.contains("resuming: 3 games"));
    scratch.write("o/run.json", "[".repeat(1_000_000));
    assert!(scratch.refused("report o").contains("nests deeper"));
}

#[test]
fn a_formula_that_leaves_its_range_late_in_a_long_game_is_refused() {
    for (gambler, casino, words) in [
        ("Exp3(gamma: \"if(t == 7e11 + 3, 1.5, 0.1)\")", "V", "t=700000000003,"),
        ("Hedge(eta: \"min(1, abs(t - 5e9) - 2)\")", "V", "t=4999999999,"),
        ("Doubling(gambler: Hedge(eta: \"1 - 2*(t == 33333333)\"))", "V", "t=33333333,"),
        ("Exp3", "Fixed(costs: \"0.5 + j*(mod(t, 9e10) == 8e10)/3\")", "t=80000000000, on arm j=2"),
    ] {
        let said = Scratch::league("arms: 2, rounds: 1e12", gambler, casino).refused("run l.ron");
        assert!(said.contains(words), "{said}");
    }
}

#[test]
fn a_rate_that_cannot_be_checked_before_play_is_checked_during_it() {
    let gambler = "Exp3(gamma: \"t/(t + 1) + (t == 10100000)\")";
    let scratch = Scratch::league("arms: 2, rounds: 1e9, games: 1", gambler, "V");
    let ran = scratch.expect(1, "run l.ron --format json");
    assert!(ran.out.contains("\"round\": 10100000") && ran.out.contains("must be from 0 to 1"));
}

#[test]
fn the_limits_are_checked_before_any_formula() {
    let fields = "arms: 2, rounds: 1e9, games: 1e7";
    let scratch = Scratch::league(fields, "Exp3(gamma: \"t/1e8\")", "V(alpha: [0, 0.1, 0.2, 0.3])");
    assert!(scratch.refused("run l.ron").contains("stored results; the limit"));
}
