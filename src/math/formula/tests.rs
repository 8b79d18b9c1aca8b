use super::Formula;

fn value(text: &str) -> f64 {
    Formula::parse(text, &[("T", 10_000.0), ("K", 4.0)], &[("t", Formula::Round)]).unwrap().at(16.0)
}

#[test]
fn formulas_mean_what_a_mathematician_means() {
    for (text, expected) in [
        ("-2^2", -4.0),
        ("2^3^2", 512.0),
        ("2**3**2", 512.0),
        ("2^-1", 0.5),
        ("3*T^(-1/2)", 0.03),
        ("8/4/2", 1.0),
        ("8 - 4 - 2", 2.0),
        ("1 + 2*3", 7.0),
        ("min(3, K, 2) + max(1, sqrt(K))", 4.0),
        ("ln(1) + 1e-1*1_0 + .5", 1.5),
        ("2/sqrt(t)", 0.5),
        ("floor(2.5) * ceil(2.5)", 6.0),
    ] {
        assert_eq!(value(text), expected, "{text}");
    }
    assert!(value("min(1, sqrt(-1))").is_nan());
}

/// With `x` known, and with it free.
fn both_ways(text: &str, x: u64) -> [u64; 2] {
    let known = Formula::parse(text, &[("x", x as f64)], &[]).unwrap().at(0.0);
    [known, Formula::parse(text, &[], &[("x", Formula::Round)]).unwrap().at(x as f64)]
        .map(|y| y as u64)
}

#[test]
fn floor_and_ceil_are_exact_at_and_beside_whole_values() {
    let check = |inner: &str, x: u64, whole: u64| {
        let (floor, ceil) = (format!("floor({inner})"), format!("ceil({inner})"));
        for (text, x, expected) in [
            (&floor, x - 1, whole - 1),
            (&floor, x, whole),
            (&ceil, x, whole),
            (&ceil, x + 1, whole + 1),
        ] {
            assert_eq!(both_ways(text, x), [expected; 2], "{text} at {x}");
        }
    };
    (1..=12).for_each(|n| check("log10(x)", 10u64.pow(n), n.into()));
    (1..=39).for_each(|n| check("log2(x)", 1 << n, n));
    (1..=25).for_each(|n| check("ln(x)/ln(3)", 3u64.pow(n), n.into()));
    for n in (2..=10_000).step_by(3).chain([10, 100, 1000, 10_000]) {
        check("x^(1/3)", n * n * n, n);
        check("x^(2/3)", n * n * n, n * n);
        check("exp(ln(x)/2)", n * n, n);
        check("0.07*x", 100 * n, 7 * n);
        check("x/1000^(1/3)", 10 * n, n);
    }
    for (text, expected) in [
        ("floor(1e6*(1.001 - 1))", 1000.0),
        ("ceil(0.1 + 0.2 - 0.3)", 0.0),
        ("floor(3 - 1e-14)", 2.0),
        ("ceil(sqrt(0.1 + 0.2 - 0.3))", 0.0),
        ("floor(10^12 + 0.99)", 1e12),
        ("floor(sqrt(10^14 - 1))", 9_999_999.0),
        ("floor((10^14 - 1)/100)", 999_999_999_999.0),
        ("ceil(1.000000000000001)", 2.0),
        ("floor(-log10(1000))", -3.0),
    ] {
        assert_eq!(value(text), expected, "{text}");
    }
}

#[test]
fn mistakes_are_located() {
    let deep = "(".repeat(100);
    for (text, at) in [("2T", 1), ("1+", 2), ("k", 0), ("1+f(2)", 2), ("(1", 2), (&deep, 64)] {
        assert_eq!(Formula::parse(text, &[], &[]).unwrap_err().place.start, at, "{text}");
    }
}

#[test]
fn conditions_and_waves_mean_what_a_mathematician_means() {
    for (text, expected) in [
        ("(t < 16) + 2*(t <= 16) + 4*(t == 16) + 8*(t != 16) + 16*(t >= 16) + 32*(t > 16)", 22.0),
        ("1 + 1 < 3", 1.0),
        ("if(10 < t <= 15, 1, 2) + if(10 < t <= 16, 10, 20)", 12.0),
        ("if(t > 0, 1, ln(-1)) + if(K - 4, 10, 20)", 21.0),
        ("mod(t, 5) + 10*mod(-t, 5) + 100*mod(7.5, 2)", 191.0),
        ("abs(4 - t)", 12.0),
        ("sin(0)", 0.0),
        // Each is decided by its rounding error in plain floating point.
        ("t + 13 <= 0.29*100", 1.0),
        ("t - 9 < 0.07*100", 0.0),
        ("t/160 + 0.2 == 0.3", 1.0),
        ("mod(0.3*t, 0.1*t)", 0.0),
        ("sin(pi*t) > 0", 0.0),
        ("sin(pi*t) < 0", 0.0),
    ] {
        assert_eq!(value(text), expected, "{text}");
    }
    for (text, expected) in
        [("sin(pi/6)", 0.5), ("cos(t*pi/3)", -0.5), ("sin(-t)", 0.287903316665065)]
    {
        assert!((value(text) - expected).abs() < 1e-14, "{text}");
    }
    for text in ["if(sqrt(-t), 1, 2)", "sqrt(-t) < 1", "mod(t, 0)", "sin(1e20)", "if(0/0, 1, 2)"] {
        assert!(value(text).is_nan(), "{text}");
    }
}

#[test]
fn a_table_holds_the_values_of_single_rounds() {
    let varying = [("t", Formula::Round), ("j", Formula::Arm)];
    for text in [
        "0.5",
        "j/7",
        "t*0.1",
        "if(t <= 0.29*100*j, sin(t/j), if(j == 3, cos(t), -1))",
        "mod(0.1*t, 0.3) + mod(t, j) + floor(ln(t)/ln(3)) + ceil(0.07*t)",
        "(sin(pi*t/10) > 0) + (t^(1/3) == j) + floor(-t/j)",
    ] {
        let (formula, mut table) = (Formula::parse(text, &[], &varying).unwrap(), Vec::new());
        formula.tabulate(5..300, 1..6, &mut table);
        let rounds = |j: u32| (5..300).map(move |t| (f64::from(t), f64::from(j)));
        let singly: Vec<f64> =
            (2..=6).flat_map(rounds).map(|(t, j)| formula.on_arm(t, j)).collect();
        assert_eq!(table, singly, "{text}");
    }
}

#[test]
fn other_languages_operators_get_our_spelling() {
    for (text, fix) in [("1 = 2", "=="), ("5 % 2", "mod("), ("if(1 and 2, 1, 2)", "multiply")] {
        assert!(Formula::parse(text, &[], &[]).unwrap_err().fix.contains(fix), "{text}");
    }
    let chains = "0<(".repeat(40) + "t" + &")<1".repeat(40);
    let error = Formula::parse(&chains, &[], &[("t", Formula::Round)]).unwrap_err();
    assert!(error.cause.contains("too long"));
}

#[test]
fn a_range_holds_every_value() {
    use super::operation::Op::*;
    const OPS: [super::operation::Op; 20] = [
        Add, Subtract, Multiply, Divide, Power, Min, Max, Sqrt, Ln, Exp, Floor, Ceil, Sin, Cos,
        Abs, Mod, Less, AtMost, Equal, Unequal,
    ];
    fn random(rng: &mut crate::Rng, height: u32) -> Formula {
        let kind = rng.below(if height == 0 { 4 } else { 16 });
        let (op, number) =
            (OPS[rng.below(20)], [0.0, 0.1, -0.5, 2.0, 3.0, -7.0, 20.0][rng.below(7)]);
        let mut part = || Box::new(random(rng, height - 1));
        match kind {
            0 => Formula::Round,
            1 => Formula::Arm,
            2 | 3 => Formula::Number(number),
            4 => Formula::If(part(), part(), part()),
            _ => Formula::Apply(op, part(), part()),
        }
    }
    let (mut rng, mut bounded) = (crate::Rng::from_seed(0), 0);
    for _ in 0..30_000 {
        let (formula, first) = (random(&mut rng, 3), 1 + rng.below(30));
        let rounds = [first, first + rng.below(12)];
        let Some([low, high]) = formula.range(rounds.map(|t| t as f64), [1.0, 3.0]) else {
            continue;
        };
        bounded += 1;
        for (round, arm) in (rounds[0]..=rounds[1]).flat_map(|t| [(t, 1.0), (t, 2.0), (t, 3.0)]) {
            let value = formula.on_arm(round as f64, arm);
            let outside = (low - value).max(value - high);
            assert!(outside <= 1e-12 * (1.0 + value.abs()), "{formula:?} at {round}, {arm}");
        }
    }
    assert!(bounded > 15_000);
}
