use super::claims;
use super::verdict::Verdict::{self, Agrees, Differs, Inconclusive};
use super::worst_case::Tunings;
use crate::{League, Options, Results, builtins};

/// Uniform play against a gap has regret T gap/2. Exp3 at gamma = 1 plays so.
fn results(gamblers: &[&str], gap: &str, games: u64) -> Results {
    let casinos = [format!("Bernoulli(means: [0, \"{gap}\"])"), "Bernoulli(means: [0, 0])".into()];
    let league = League::new(2, &[300, 3000], gamblers, &casinos, &[]).games(games);
    league.play(&builtins(), &Options::default()).unwrap()
}

/// The verdicts of claims 1, 3 and 4, if these were the paper's games.
fn verdicts(gap: &str, games: u64) -> [Verdict; 3] {
    let results = results(&["Uniform"], gap, games);
    let m = &results.over_sizes(0, 0);
    [claims::section_8(m, m), claims::theorem_1_1(m, m, m), claims::remark_1_3(m, m)]
        .map(|claim| claim.verdict)
}

#[test]
fn verdicts_follow_the_data_with_no_leeway() {
    assert_eq!(verdicts("1", 2000), [Agrees, Differs, Differs]);
    assert_eq!(verdicts("T^(-0.23)", 2000)[0], Agrees);
    assert_eq!(verdicts("T^(-0.27)", 2000)[0], Differs);
    assert_eq!(verdicts("4/sqrt(T)", 2000), [Differs, Agrees, Differs]);
    // One game bounds nothing, but two bound the greatest of some 0.99-quantiles from below.
    assert_eq!(verdicts("1", 1), [Inconclusive; 3]);
    assert_eq!(verdicts("1", 2)[..2], [Inconclusive, Differs]);
}

#[test]
fn the_least_worst_case_counts_only_inside_the_range_of_gammas() {
    let verdict = |gamblers: [&str; 3], gap| {
        let results = results(&gamblers, gap, 500);
        claims::theorem_1_2(&Tunings(&results), &results.over_sizes(0, 0), [&results; 2]).verdict
    };
    let [uniform, twin, best] = ["Exp3(gamma: 1)", "Uniform", "Exp3(gamma: 0.5, eta: 1)"];
    assert_eq!(verdict([uniform, best, twin], "1"), Agrees);
    assert_eq!(verdict([best, uniform, twin], "1"), Inconclusive);
    // One gamma that escapes is enough, though the others do not.
    assert_eq!(verdict([uniform, "Exp3(gamma: \"T^(-0.4)\", eta: 1)", twin], "1"), Differs);
}

#[test]
fn an_interval_that_straddles_the_claim_is_inconclusive() {
    let verdicts = [(0.46, 0.54), (0.5, 0.6), (0.3, 0.7), (0.56, 0.6)]
        .map(|x| Verdict::of(Some(x), (0.45, 0.55)));
    assert_eq!(
        verdicts,
        [Verdict::Agrees, Verdict::Inconclusive, Verdict::Inconclusive, Verdict::Differs]
    );
}

#[test]
fn the_bound_in_k_is_scaled_by_each_matchs_arms() {
    // Uniform pays this many times sqrt(TK ln K), on average.
    let verdict = |times: f64| {
        let casino = format!("Fixed(costs: \"(j > 1)*K/(K - 1)*{times}*sqrt(K*ln(K)/T)\")");
        let text = format!(
            "(arms: [2, 9], rounds: 2000, gamblers: [Uniform], casinos: \
             [{casino}])"
        );
        let results = League::from_text(&text).play(&builtins(), &Options::default()).unwrap();
        claims::theorem_1_1_in_arms(&results.over_sizes(0, 0), &[]).verdict
    };
    assert_eq!([verdict(7.0), verdict(8.5)], [Agrees, Differs]);
}
