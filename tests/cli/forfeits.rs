//! Whether and where an entrant forfeits, however its games are divided.

use serde_json::Value;

use crate::scratch::{Scratch, matches};

fn script(name: &str) -> String {
    format!("Script(name: \"{name}\", path: \"{name}.luau\")")
}

/// Two plug-ins on each side that fail now and then.
fn flaky(fields: &str, extra_casino: &str) -> Scratch {
    let [g, h, c, d] = ["g", "h", "c", "d"].map(script);
    let scratch =
        Scratch::league(fields, &format!("{g}, Exp3, {h}"), &format!("{c}, {extra_casino}, {d}"));
    for (gambler, casino, rate) in [("g", "c", 6e-4), ("h", "d", 1e-4)] {
        let fail = format!("if math.random() < {rate} then error('x') end");
        let odds = "odds = function() return {0.5, 0.5} end";
        scratch.write(
            &format!("{gambler}.luau"),
            format!("return {{ {odds}, observe = function() {fail} end }}"),
        );
        let costs = format!("costs = function() {fail} return {{0, 1}} end");
        scratch
            .write(&format!("{casino}.luau"), format!("return {{ kind = 'adaptive', {costs} }}"));
    }
    scratch
}

#[test]
fn threads_and_shards_change_no_forfeit() {
    let family = "WorstV(alphas: [0, 0.6], pilot_games: 20)";
    let mut outcomes = std::collections::BTreeSet::new();
    for (seed, casino) in (0..12).zip(["V", family].into_iter().cycle()) {
        let scratch = flaky(&format!("arms: 2, rounds: [5, 10], games: 300, seed: {seed}"), casino);
        let run = |flags: &str| scratch.shell(&format!("tournament {flags} --format json")).out;
        let single = run("run l.ron --threads 1");
        assert!(single == run("run l.ron --threads 5"), "seed {seed}");
        let shards = 2 + seed % 3;
        (1..=shards)
            .for_each(|i| drop(run(&format!("run l.ron --shard {i}/{shards} --out shard-{i}"))));
        assert!(single == run("merge ."), "seed {seed}");
        let results: Value = serde_json::from_str(&single).unwrap();
        let names = results["forfeits"].as_array().unwrap().iter().map(|f| f["name"].to_string());
        outcomes.insert(names.collect::<Vec<_>>());
    }
    assert!(outcomes.len() > 3, "{outcomes:?}");
}

#[test]
fn the_lowest_game_that_fails_is_named_at_any_batch_size() {
    let scratch = Scratch::league("arms: 2, rounds: 50", &script("g"), "V");
    let observe = "function() assert(math.random() > 0.004) end";
    scratch.write(
        "g.luau",
        format!("return {{ odds = function() return {{1, 0}} end, observe = {observe} }}"),
    );
    let forfeit = |games: u64| {
        let ran = scratch.expect(1, &format!("run l.ron --games {games} --format json"));
        serde_json::from_str::<Value>(&ran.out).unwrap()["forfeits"][0].take()
    };
    let first = forfeit(1000);
    let game = first["game"].as_u64().unwrap();
    assert_eq!([forfeit(game), forfeit(40)], [first.clone(), first]);
    (1..game).for_each(|earlier| drop(scratch.ok(&format!("replay l.ron --game {earlier}"))));
}

#[test]
fn only_what_one_game_keeps_alive_counts_against_the_memory_cap() {
    let entrant = "Script(path: \"g.luau\", memory_mb: 8, params: {\"live\": Sweep([1, 6, 9])})";
    let scratch = Scratch::league("arms: 2, rounds: 300, games: 10", entrant, "V");
    scratch.write(
        "g.luau",
        "local live = buffer.create(params.live * 2^20)
         return { odds = function() local garbage = table.create(3000, 0) return {1, 0} end,
                  observe = function() buffer.writeu8(live, 0, 1) end }",
    );
    let ran = scratch.expect(1, "run l.ron --format json");
    let results: Value = serde_json::from_str(&ran.out).unwrap();
    let out: Vec<bool> =
        matches(&results).iter().map(|played| played["forfeited"] == true).collect();
    assert_eq!(out, [false, false, true]);
    assert!(ran.err.contains("in game 1, before round 1: ran out of its 8 MB"), "{}", ran.err);
}

#[test]
fn a_slow_built_in_has_no_time_limit() {
    let fields = "arms: 10_000, rounds: 1, games: 32, timeout: 0.1";
    let scratch = Scratch::league(fields, "BanditFpl", &script("c"));
    let costs = "local c = table.create(K, 0.5) \
                 return { kind = 'oblivious', costs = function() return c end }";
    scratch.write("c.luau", costs);
    assert_eq!(scratch.json("run l.ron")["matches"][0]["mean"], 0.0);
    scratch.ok("replay l.ron");
}

#[test]
fn a_program_that_is_slow_only_in_a_batch_plays_and_one_that_dies_is_located() {
    let program = "Program(command: [\"python3\", \"p.py\"])";
    let scratch = Scratch::league("arms: 2, rounds: 2, games: 20, timeout: 2", program, "V");
    scratch.copy("strategies/plugins/tournament.py");
    let write = |statement: &str| {
        let body = format!("  {statement}\n  return 0\n def observe(self, *_): pass");
        let class = format!("class P(tournament.Gambler):\n def choose(self):\n{body}");
        scratch.write(
            "p.py",
            format!("import os, random, time, tournament\n{class}\ntournament.serve(P)"),
        );
    };
    // The first batch stalls. Its games then play one at a time.
    write("if not os.path.exists('once'): os.mkdir('once'); time.sleep(600)");
    scratch.ok("run l.ron");
    write("if random.random() < 0.01: os._exit(3)");
    let ran = scratch.expect(1, "run l.ron --format json");
    let forfeit = serde_json::from_str::<Value>(&ran.out).unwrap()["forfeits"][0].take();
    assert_eq!(forfeit["game"], forfeit["last_game"]);
}
