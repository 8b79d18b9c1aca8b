//! Scripts and programs: that they play as built-ins do, and fail without harming anyone else.

use serde_json::Value;

use crate::saving::signal;
use crate::scratch::{Scratch, matches, number, until};

const LUAU: &str = "Script(name: \"P\", path: \"p.luau\")";
const PYTHON: &str = "Program(name: \"P\", command: [\"python3\", \"p.py\"])";

fn python(scratch: &Scratch, base: &str, body: &str) {
    scratch.copy("strategies/plugins/tournament.py");
    let head = "import os, random, subprocess, sys, time, tournament";
    scratch.write(
        "p.py",
        format!("{head}\nclass P(tournament.{base}):\n{body}\ntournament.serve(P)\n"),
    );
}

/// A gambler that runs `statement` in round 3.
fn gambler(scratch: &Scratch, entrant: &str, statement: &str) {
    if entrant == LUAU {
        let odds =
            format!("function(round) if round == 3 then {statement} end return {{0.5, 0.5}} end");
        scratch.write("p.luau", format!("return {{ odds = {odds}, observe = function() end }}"));
    } else {
        let odds =
            format!(" def odds(self):\n  if self.round == 3:\n   {statement}\n  return [0.5, 0.5]");
        python(scratch, "Gambler", &format!("{odds}\n def observe(self, arm, cost): pass"));
    }
}

#[test]
fn an_empty_list_of_files_is_no_files() {
    let fields = "arms: 2, rounds: 5, games: 2";
    let scratch = Scratch::league(fields, PYTHON, "V");
    gambler(&scratch, PYTHON, "pass");
    let without = scratch.json("run l.ron");
    scratch.set(fields, &PYTHON.replace("])", "], files: [])"), "V");
    assert_eq!(scratch.json("run l.ron"), without);
}

fn routes() -> impl Iterator<Item = &'static str> {
    [LUAU, PYTHON].into_iter().filter(|&entrant| entrant == PYTHON || cfg!(feature = "luau"))
}

#[test]
fn none_in_params_arrives_as_no_value_and_keeps_its_place() {
    for entrant in routes() {
        let given = entrant.replace(')', r#", params: {"a": None, "b": [1, None, 3]})"#);
        let scratch = Scratch::league("arms: 2, rounds: 3, games: 2", &given, "V");
        let check = match entrant {
            LUAU => "assert(params.a == nil and params.b[2] == nil and params.b[3] == 3)",
            _ => "assert self.params == {'a': None, 'b': [1, None, 3]}",
        };
        gambler(&scratch, entrant, check);
        scratch.ok("run l.ron");
    }
}

#[test]
#[cfg(feature = "luau")]
fn math_random_refuses_the_arguments_that_luau_refuses() {
    let scratch = Scratch::league("arms: 2, rounds: 3, games: 2", &format!("Exp3, {LUAU}"), "V");
    for bounds in ["1, params.missing", "nil, 2", "nil", "1, 2, 3", "math.huge"] {
        let choose = format!("function() math.random({bounds}) return 1 end");
        scratch
            .write("p.luau", format!("return {{ choose = {choose}, observe = function() end }}"));
        assert!(forfeit(&scratch).contains("or math.random(m, n)"), "{bounds}");
    }
}

/// Runs the league, checks that P alone forfeits, and returns what is said of it.
fn forfeit(scratch: &Scratch) -> String {
    let ran = scratch.expect(1, "run l.ron --format json");
    let results: Value = serde_json::from_str(&ran.out).unwrap();
    for played in matches(&results) {
        let is_out = played["gambler"] == "P" || played["casino"] == "P";
        assert_eq!((played["forfeited"] == true, played["mean"].is_null()), (is_out, is_out));
    }
    assert!(
        !results["standings"].to_string().contains("\"P\"") && results["standings"][0].is_object()
    );
    ran.err.split_once("`P` forfeits").unwrap().1.into()
}

#[test]
#[cfg(feature = "luau")]
fn exp3_agrees_by_every_route_at_any_thread_count() {
    let plugins = "Script(name: \"L\", path: \"exp3.luau\", params: {\"gamma\": \"1/sqrt(T)\"}), \
                   Program(name: \"P\", command: [\"python3\", \"exp3.py\"], \
                   params: {\"gamma\": 0.05})";
    let scratch = Scratch::league(
        "arms: 3, rounds: 400, games: 200",
        &format!("Exp3(gamma: 0.05), {plugins}"),
        "V",
    );
    ["exp3.luau", "exp3.py", "tournament.py"]
        .iter()
        .for_each(|file| scratch.copy(&format!("strategies/plugins/{file}")));
    let results = scratch.json("run l.ron --threads 1");
    let agrees = |played| crate::scratch::agree(played, &results["matches"][0]);
    assert!(matches(&results).iter().all(agrees));
    assert_eq!(scratch.json("run l.ron --threads 3 --simd scalar"), results);
    let exploit = |gambler| {
        number(&scratch.json(&format!("exploit '{gambler}' --arms 2 --rounds 5"))["value"])
    };
    for plugin in ["Script(path: \"exp3.luau\")", "Program(command: [\"python3\", \"exp3.py\"])"] {
        assert!((exploit(plugin) - exploit("Exp3")).abs() < 1e-12);
    }
}

#[test]
fn starters_pass_the_contract_and_play() {
    for lang in
        ["luau", "python"].into_iter().filter(|&lang| lang == "python" || cfg!(feature = "luau"))
    {
        let scratch = Scratch::new();
        let new = |side| {
            scratch
                .ok(&format!("new {side} my_{side} --lang {lang}"))
                .lines()
                .last()
                .unwrap()
                .to_owned()
        };
        scratch.set("arms: 3, rounds: 8, games: 70", &new("gambler"), &new("casino"));
        assert_eq!(scratch.ok("check l.ron").matches("passes the contract").count(), 2);
        let played = scratch.json("run l.ron --out o")["matches"][0].take();
        assert!(
            scratch
                .ok("replay l.ron --game worst")
                .ends_with(&format!(": {}\n", number(&played["max"])))
        );
    }
}

#[test]
fn a_faulty_gambler_forfeits_with_its_game_round_and_reason() {
    for (entrant, statement, words) in [
        (LUAU, "error('boom')", "p.luau:1: boom"),
        (LUAU, "while true do pcall(function() while true do end end) end", "steps"),
        (
            LUAU,
            "local b = buffer.create(1e7) while true do buffer.fill(b, 0, 1) end",
            "no answer within 1 s",
        ),
        (LUAU, "local t = {} for i = 1, 1e4 do t[i] = table.create(1e6, 0) end", "memory"),
        (LUAU, "return {0.5, 0.4}", "sum to 0.9"),
        (LUAU, "return {0/0, 1}", "NaN"),
        (LUAU, "return {1.5, -0.5}", "-0.5"),
        (LUAU, "return {1}", "length 1"),
        (LUAU, "math.random()", "coin"),
        (LUAU, "params.leak = 1", "readonly"),
        (LUAU, "_G.leak = 1", "readonly"),
        (PYTHON, "raise ValueError('boom')", "ValueError: boom (p.py:5)"),
        (PYTHON, "sys.exit(3)", "SystemExit: 3"),
        (PYTHON, "print('last words'); os._exit(7)", "last words"),
        (PYTHON, "while True: pass", "no answer within 1 s"),
        (PYTHON, "while True: print('x' * 100_000)", "flooded"),
        (PYTHON, "return [0.5, 0.4]", "sum to 0.9"),
        (PYTHON, "return [float('nan'), 1]", "NaN"),
        (PYTHON, "return [1, 0, 0]", "length 3"),
        (PYTHON, "random.random()", "coin"),
    ] {
        if routes().any(|route| route == entrant) {
            let timeout = if words.contains("within") { 1 } else { 60 };
            let fields = format!("arms: 2, rounds: 10, games: 40, timeout: {timeout}");
            let scratch = Scratch::league(&fields, &format!("Exp3, {entrant}"), "V, Drifting");
            gambler(&scratch, entrant, statement);
            let said = forfeit(&scratch);
            assert!(
                said.contains("in game 1") && said.contains("round 3") && said.contains(words),
                "{said}"
            );
        }
    }
}

#[test]
fn a_faulty_casino_or_protocol_forfeits() {
    let fields = "arms: 2, rounds: 10, games: 40";
    let scratch = Scratch::league(fields, "Exp3", &format!("V, {PYTHON}"));
    python(&scratch, "Casino", " kind = 'oblivious'\n def costs(self, arm, odds): return [0, 1.5]");
    assert!(forfeit(&scratch).contains("in game 1, round 1: gave arm 2 a cost of 1.5"));
    for (code, words) in [
        ("def (", "SyntaxError"),
        ("while True: print('y')", "flooded"),
        ("while True: print(end='y' * 999)", "flooded"),
        ("print('{\"protocol\": 3}')", "protocol 3, not 1 or 2"),
        ("print('{\"protocol\": 1}')", "must declare kind"),
        ("print('{\"protocol\": 1, \"kind\": \"adaptive\"}\\nhi')", "not a JSON object"),
    ] {
        scratch.write("p.py", code);
        assert!(forfeit(&scratch).contains(words), "{code}");
    }
    scratch.set(fields, "Program(command: [\"no-such-interpreter\"])", "V");
    assert!(scratch.refused("run l.ron").contains("cannot start `no-such-interpreter`"));
    scratch.set(fields, "Program(command: [\"touch\", \"ran\"])", "V");
    for command in ["run", "check"] {
        assert!(scratch.refused(&format!("{command} l.ron --no-programs")).contains("your rights"));
    }
    assert!(!scratch.path("ran").exists());
}

#[test]
fn the_same_breach_is_reported_at_any_thread_count_and_from_shards() {
    let scratch = Scratch::league(
        "arms: 2, rounds: 30, games: 600",
        &format!("Exp3, {PYTHON}"),
        "V, Drifting",
    );
    python(
        &scratch,
        "Gambler",
        " def odds(self): return [0.5, 0.5]\n \
         def observe(self, arm, cost): assert random.random() > 3e-4",
    );
    let [one, many] = [1, 5].map(|threads| {
        scratch.expect(1, &format!("run l.ron --format json --threads {threads}")).out
    });
    assert_eq!(one, many);
    scratch
        .shell("for i in 1 2; do tournament run l.ron --shard $i/2 --out shard-$i || true; done");
    assert_eq!(scratch.expect(1, "merge . --format json").out, one);
}

#[test]
fn what_a_program_prints_goes_to_standard_error() {
    let scratch = Scratch::league("arms: 2, rounds: 5, games: 3", PYTHON, "V");
    gambler(&scratch, PYTHON, "print('stray')");
    let ran = scratch.expect(0, "run l.ron");
    assert!(ran.err.contains("stray") && !ran.out.contains("stray"));
}

#[test]
#[cfg(feature = "luau")]
fn a_script_has_no_outside_world_and_no_other_games() {
    let scratch =
        Scratch::league("arms: 2, rounds: 5, games: 70", LUAU, "Bernoulli(means: [0, 1])");
    let script = "assert(not (io or os or require or loadstring or debug or \
        getfenv or gcinfo or math.randomseed))
        assert(seen == nil); seen = true
        local arm = 1
        return { feedback = 'full', choose = function() return arm end,
                 observe = function(_, _, costs) assert(costs[2] == 1); arm = 2 end }";
    scratch.write("p.luau", script);
    let results = scratch.json("run l.ron");
    assert_eq!(
        (&results["matches"][0]["mean"], &results["standings"][0]["division"]),
        (&4.0.into(), &"full".into())
    );
}

#[test]
fn check_catches_what_a_run_would_not() {
    let scratch = Scratch::league("arms: 2, rounds: 100", PYTHON, "V");
    let idle = " def observe(self, arm, cost): pass";
    for (body, words) in [
        (format!(" def choose(self): return os.urandom(1)[0] % 2\n{idle}"), "went differently"),
        (
            format!(" n = 0\n def choose(self):\n  self.n += 1\n  return self.n % 2\n{idle}"),
            "change state only in `observe`",
        ),
        (
            " p = [1, 0]\n def odds(self): return self.p\n \
             def observe(self, *_): self.p = random.sample(self.p, 2)"
                .into(),
            "its coin",
        ),
    ] {
        python(&scratch, "Gambler", &body);
        assert!(scratch.expect(1, "check l.ron").err.contains(words), "{body}");
    }
    assert!(
        scratch
            .refused(&format!("exploit '{PYTHON}' --arms 2 --rounds 4"))
            .contains("random numbers of its own")
    );
}

#[test]
fn a_changed_plugin_is_never_mixed_with_old_results() {
    let scratch =
        Scratch::league("arms: 2, rounds: 10, games: 5", PYTHON, "Bernoulli(means: [0, 1])");
    python(
        &scratch,
        "Gambler",
        " from choice import ARM\n def choose(self): return self.ARM\n def observe(self, *_): pass",
    );
    for (module, regret) in [("ARM = 0", 0.0), ("ARM = 1 # changed", 10.0)] {
        scratch.write("choice.py", module);
        assert_eq!(scratch.json("run l.ron --out o")["matches"][0]["mean"], regret);
    }
}

#[test]
fn an_interrupted_run_with_no_folder_keeps_its_finished_games() {
    let gamblers = format!("Program(command: [\"python3\", \"exp3.py\"]), {PYTHON}");
    let scratch = Scratch::league("arms: 2, rounds: 10, games: 50, timeout: 600", &gamblers, "V");
    scratch.copy("strategies/plugins/exp3.py");
    gambler(&scratch, PYTHON, "if not os.path.exists('once'): os.mkdir('once'); time.sleep(600)");
    let child = scratch.start("run l.ron --threads 1");
    until(|| scratch.path("once").exists());
    let said = signal(&scratch, child, "INT").err;
    let resumed = scratch.shell(said.lines().last().unwrap());
    assert!(resumed.err.contains("resuming: 50 games"), "{}", resumed.err);
    assert_eq!(resumed.out, scratch.ok("run l.ron"));
}

#[test]
#[cfg(target_os = "linux")]
fn no_process_is_left_behind() {
    for ending in ["timeout", "INT", "TERM"] {
        let timeout = if ending == "timeout" { 2 } else { 600 };
        let scratch = Scratch::league(
            &format!("arms: 2, rounds: 10, games: 1, timeout: {timeout}"),
            PYTHON,
            "V",
        );
        let stall = "open('pids', 'w').write(f'{os.getpid()} \
                     {subprocess.Popen([\"sleep\", \"600\"]).pid}'); time.sleep(600)";
        gambler(&scratch, PYTHON, stall);
        let child = scratch.start("run l.ron");
        until(|| !scratch.bytes("pids").is_empty());
        let ran = if ending == "timeout" {
            crate::scratch::finish(child)
        } else {
            signal(&scratch, child, ending)
        };
        assert_eq!(ran.err.contains("forfeits"), ending == "timeout", "{}", ran.err);
        for pid in scratch.read("pids").split(' ') {
            until(|| {
                std::fs::read_to_string(format!("/proc/{pid}/stat"))
                    .map_or(true, |stat| stat.contains(") Z "))
            });
        }
    }
}

#[test]
fn float32_odds_are_renormalised() {
    let scratch = Scratch::league("arms: 3, rounds: 20, games: 5", PYTHON, "PunishLast");
    let third = f64::from(1.0f32 / 3.0);
    let body = format!(" def odds(self): return [{third}] * 3\n def observe(self, *_): pass");
    python(&scratch, "Gambler", &body);
    scratch.ok("run l.ron");
    assert!(scratch.ok("replay l.ron --format csv").contains(&format!("\n1,{},", 1.0 / 3.0)));
    let exploit = |gambler| scratch.json(&format!("exploit '{gambler}' --arms 3 --rounds 3"));
    assert_eq!(exploit(PYTHON), exploit("Uniform"));
}

#[test]
fn run_and_replay_warn_of_a_plugin_that_does_not_repeat() {
    let casinos = "Drifting, Program(name: \"C\", command: [\"python3\", \"my_casino.py\"])";
    let scratch = Scratch::league("arms: 2, rounds: 40, games: 8", "Exp3", casinos);
    scratch.ok("new casino my_casino --lang python");
    scratch.set("arms: 2, rounds: 40, games: 8", &format!("Exp3, {PYTHON}"), casinos);
    // The engine cannot know that it reads this variable.
    let body = " def choose(self): return int(os.environ['ARM'] or os.urandom(1)[0] % 2)
 def observe(self, *_): pass";
    python(&scratch, "Gambler", body);
    let warnings = |line: &str| {
        let said = scratch.shell(line).err;
        said.lines().filter(|line| line.starts_with("warning")).collect::<Vec<_>>().join("\n")
    };
    let unseeded = warnings("ARM= tournament run l.ron");
    assert!(unseeded.contains("gambler `P` is not reproducible") && !unseeded.contains("`C`"));
    assert_eq!(warnings("ARM=0 tournament run l.ron --out o"), "");
    assert!(warnings("ARM=1 tournament run l.ron --out o").contains("saved games are from other"));
    let replay = "tournament replay l.ron --gambler P --casino Drifting --saved o --game";
    assert_eq!(warnings(&format!("ARM=0 {replay} 2")), "");
    assert!(warnings(&format!("ARM=1 {replay} worst")).contains("but the run counted"));
    assert!(warnings(&format!("ARM=0 {replay} 2 --seed 9")).contains("holds no game"));
}

#[test]
#[cfg(feature = "luau")]
fn check_names_tables_as_keys() {
    let scratch = Scratch::league("arms: 6, rounds: 50", LUAU, "V");
    let script = "local arms = {} for i = 1, K do arms[{ id = i }] = true end
        return { choose = function() return next(arms).id end, observe = function() end }";
    scratch.write("p.luau", script);
    assert!(scratch.expect(1, "check l.ron").err.contains("keys iterate in address order"));
}

#[test]
fn check_catches_an_oblivious_casino_that_means_to_adapt() {
    let scratch = Scratch::league("arms: 2, rounds: 50", "Exp3", PYTHON);
    for (body, status) in [
        ("return [arm == 0, arm == 1]", 1),
        ("return odds or [0, 1]", 1),
        ("assert arm is None; return [random.random(), 1]", 0),
        ("return [random.random(), 1]", 0),
    ] {
        let class = format!(" kind = 'oblivious'\n def costs(self, arm, odds): {body}");
        python(&scratch, "Casino", &class);
        let said = scratch.expect(status, "check l.ron").err;
        assert_eq!(said.contains("declare it adaptive"), status == 1, "{said}");
    }
}

#[test]
fn a_shared_casinos_fault_stands_though_it_does_not_recur() {
    let scratch = Scratch::league("arms: 2, rounds: 20, games: 16", "Exp3, Hedge, Ucb1", PYTHON);
    let once = "self.round == 15 and not os.path.isdir('m') and not os.mkdir('m')";
    let costs = format!(" def costs(self, arm, odds): return [0, 2 if {once} else 1]");
    python(&scratch, "Casino", &format!(" kind = 'oblivious'\n{costs}"));
    let said = scratch.expect(1, "run l.ron --threads 1").err;
    assert!(said.contains("against `Exp3` at T=20, in game 1, round 15: gave arm 2 a cost of 2"));
}
