//! Who sees what, for scripts and programs. src/game/tests/sight.rs does the same for Rust.
//!
//! The casino writes the last pull that it was shown into its costs. The gambler knows its own
//! pulls, so it can tell whether that was the right one. A failed assertion is a forfeit.

use crate::scratch::{Scratch, matches, number};

const PYTHON: &str = "
import sys, tournament
side, sight, draw, feedback = sys.argv[1].split('-')

def odds_after(last):
    return [0.5 if arm == (last or 0) else 0.25 for arm in range(3)]

def costs_after(last, t):
    return [(12 * t + 3 * (3 if last is None else last) + arm) / 128 for arm in range(3)]

class Gambler(tournament.Gambler):
    feedback, last, told = feedback, None, 0

    def is_up_to_date(self):
        assert self.told == self.round - 1
        return True

    if draw == 'odds':
        def odds(self): return self.is_up_to_date() and odds_after(self.last)
    else:
        def choose(self): return self.is_up_to_date() and self.random.randrange(3)

    def observe(self, arm, cost, costs=None):
        dealt = costs_after(None if sight == 'oblivious' else self.last, self.round)
        assert (cost, costs) == (dealt[arm], dealt if feedback == 'full' else None)
        self.last, self.told = arm, self.told + 1

class Casino(tournament.Casino):
    kind, reads_odds = 'oblivious' if sight == 'oblivious' else 'adaptive', sight == 'odds'

    def costs(self, last, odds):
        assert (last is None) == (sight == 'oblivious' or self.round == 1)
        assert (odds is None) == (sight != 'odds')
        assert odds is None or (odds == odds_after(last) if draw == 'odds' else sum(odds) == 1)
        return costs_after(last, self.round)

tournament.serve(Gambler if side == 'gambler' else Casino)
";

const LUAU: &str = "
local side, sight, draw, feedback = unpack(string.split(params.role, '-'))
local function each(value) return {value(1), value(2), value(3)} end
local function same(a, b) return table.concat(a, ' ') == table.concat(b, ' ') end
local function odds_after(last)
    return each(function(arm) return if arm == (last or 1) then 0.5 else 0.25 end)
end
local function costs_after(last, t)
    return each(function(arm) return (12 * t + 3 * ((last or 4) - 1) + arm - 1) / 128 end)
end

if side == 'casino' then
    return {
        kind = if sight == 'oblivious' then sight else 'adaptive',
        reads_odds = sight == 'odds',
        costs = function(t, last, odds)
            assert((last == nil) == (sight == 'oblivious' or t == 1))
            assert((odds == nil) == (sight ~= 'odds'))
            if odds and draw == 'odds' then assert(same(odds, odds_after(last))) end
            if odds then assert(odds[1] + odds[2] + odds[3] == 1) end
            return costs_after(last, t)
        end,
    }
end

local last, told = nil, 0
return {
    feedback = feedback,
    [draw] = function(t)
        assert(told == t - 1)
        return if draw == 'odds' then odds_after(last) else math.random(3)
    end,
    observe = function(arm, cost, costs)
        local dealt = costs_after(if sight == 'oblivious' then nil else last, told + 1)
        assert(cost == dealt[arm])
        assert(if feedback == 'full' then same(costs, dealt) else costs == nil)
        last, told = arm, told + 1
    end,
}
";

/// A role's entrants, by each route that this build has.
fn entrants(role: &str) -> Vec<String> {
    let program =
        format!("Program(name: \"P {role}\", command: [\"python3\", \"p.py\", {role:?}])");
    let script = format!(
        "Script(name: \"S {role}\", path: \"p.luau\", params: {{\"role\": Text({role:?})}})"
    );
    if cfg!(feature = "luau") { vec![program, script] } else { vec![program] }
}

#[test]
fn each_side_sees_only_what_it_may() {
    let scratch = Scratch::new();
    scratch.copy("strategies/plugins/tournament.py");
    scratch.write("p.py", PYTHON);
    scratch.write("p.luau", LUAU);
    for sight in ["oblivious", "pulls", "odds"] {
        for draw in ["odds", "choose"] {
            let role = |side, feedback| entrants(&format!("{side}-{sight}-{draw}-{feedback}"));
            let gamblers = [role("gambler", "bandit"), role("gambler", "full")].concat();
            let casinos = role("casino", "none");
            scratch.set("arms: 3, rounds: 8, games: 19", &gamblers.join(","), &casinos.join(","));
            let results = scratch.json("run l.ron --threads 1");
            let played = matches(&results).iter().filter(|played| played["mean"].is_number());
            assert_eq!(played.count(), gamblers.len() * casinos.len());
        }
    }
}

#[test]
fn a_samplers_pull_is_not_among_its_probes() {
    let fields = "arms: 2, rounds: 100, games: 19, odds_draws: 1";
    let scratch = Scratch::league(fields, &entrants("coin").join(","), "PunishFavourite");
    scratch.copy("strategies/plugins/tournament.py");
    let class = "class P(tournament.Gambler):
        def choose(self): return self.random.randrange(2)
        def observe(self, *_): pass";
    scratch.write("p.py", format!("import tournament\n{class}\ntournament.serve(P)"));
    let choose = "choose = function() return math.random(2) end";
    scratch.write("p.luau", format!("return {{ {choose}, observe = function() end }}"));
    // If the one probe were the pull, every pull would be charged, for a regret of T/2 or more.
    for played in matches(&scratch.json("run l.ron")) {
        assert!(number(&played["mean"]) < 25.0, "{played}");
    }
}
