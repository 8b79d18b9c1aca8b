//! What a league is expected to cost.

use crate::scratch::Scratch;

#[test]
fn a_gambler_whose_work_is_quadratic_in_the_arms_is_forecast_so() {
    let forecast = |gambler: &str, casino: &str| {
        let scratch = Scratch::league("arms: 1000, rounds: 1e5, games: 1000", gambler, casino);
        scratch.ok("check l.ron --threads 1 --simd scalar")
    };
    for (gambler, casino, unit) in [
        ("BanditFpl", "HiddenBestArm", "hours"),
        ("Fpl", "V", "hours"),
        ("Fpl", "HiddenBestArm", "minutes"),
        ("BanditFpl(noise: Gumbel)", "HiddenBestArm", "minutes"),
    ] {
        assert!(forecast(gambler, casino).contains(unit), "{gambler} against {casino}");
    }
}

#[test]
fn shards_share_out_the_costly_matches() {
    let scratch =
        Scratch::league("arms: 200, rounds: 1, games: 1024", "BanditFpl, Exp3, Uniform", "V");
    for shard in 1..=4 {
        scratch.ok(&format!("run l.ron --shard {shard}/4 --out {shard}"));
        // Resuming a league of BanditFpl alone counts its games in the folder.
        scratch.write("one.ron", scratch.read("l.ron").replace(", Exp3, Uniform", ""));
        let said = scratch.expect(0, &format!("run one.ron --out {shard}")).err;
        assert!(said.contains("resuming: 256 games"), "{said}");
    }
}

#[test]
fn restarts_and_short_pilot_games_are_forecast() {
    let forecast = |fields: &str, gambler: &str, casino: &str| {
        let scratch = Scratch::league(&format!("arms: 2, {fields}"), gambler, casino);
        let said = scratch.ok("check l.ron --threads 1 --simd scalar");
        let words: Vec<&str> = said.split_once("roughly ").unwrap().1.split(' ').collect();
        let units = [("second", 1), ("minute", 60), ("hour", 3600), ("day", 86_400)];
        let unit = units.iter().find(|unit| words[1].starts_with(unit.0)).unwrap().1;
        words[0].replace(',', "").parse::<u64>().unwrap() * unit
    };
    let every =
        |n| forecast("rounds: 1e7", &format!("Restart(gambler: Exp3, every: {n})"), "PunishLast");
    assert!(every(1) > 6 * every(1_000_000));
    // The same rounds, in more games.
    let search = |rounds| forecast(rounds, "Exp3", "WorstFound(budget: 1e10)");
    assert!(search("rounds: 1") > 3 * search("rounds: 1000"));
}
