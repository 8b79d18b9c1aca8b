use super::claims;
use super::verdict::Verdict;
use crate::{League, Options, Results, builtins};

fn results(gambler: &str, casino: &str, games: u64) -> Results {
    let league = League::new(2, &[300, 3000], &[gambler], &[casino], &[]).games(games);
    league.play(&builtins(), &Options::default()).unwrap()
}

/// The verdicts of claims 1 to 4, if these were the paper's games.
fn verdicts(results: &Results) -> [Verdict; 4] {
    let matches = results.over_horizons(0, 0);
    [
        claims::section_8(&matches),
        claims::theorem_1_2(results),
        claims::theorem_1_1(&matches, &matches, &matches),
        claims::remark_1_3(&matches),
    ]
    .map(|claim| claim.verdict)
}

#[test]
fn verdicts_follow_the_data() {
    use Verdict::{Agrees, Differs, Inconclusive};
    // Uniform play against a gap of T^(x - 1) has regret T^x / 2.
    let growing = |gap: &str, games| {
        verdicts(&results("Uniform", &format!("Bernoulli(means: [0, \"{gap}\"])"), games))
    };
    assert_eq!(growing("1", 2000), [Differs, Agrees, Differs, Differs]);
    assert_eq!(growing("T^(-1/4)", 2000), [Agrees, Agrees, Differs, Differs]);
    assert_eq!(growing("17/sqrt(T)", 2000), [Differs, Differs, Agrees, Differs]);
    assert_eq!(growing("1", 1), [Inconclusive; 4]);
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
