//! Tables and figures for a paper.

use std::io::Read;

use serde_json::Value;

use crate::scratch::{Scratch, number};

const ODD_NAME: &str = r"a_b & 5% #1 $x^2$ {~} \input η≤Ω é";

/// Two equal gamblers lead, two equal ones follow, and one is last. Arm 1 is free.
fn with_ties() -> Scratch {
    let scratch = Scratch::league(
        "arms: [2, 3], rounds: [30, 60], games: 100, quantiles: [0.5], streams: Shared",
        &format!(
            r#"ExploreThenCommit(name: {ODD_NAME:?}, pulls: 1), ExploreThenCommit(name: "[b]",
            pulls: 1), ExploreThenCommit(name: "c", pulls: 3), ExploreThenCommit(name: "d",
            pulls: 3), Uniform"#
        ),
        r#"Fixed(name: "free", costs: "j != 1")"#,
    );
    scratch.ok("run l.ron --out o");
    scratch
}

fn plots(scratch: &Scratch) -> Value {
    serde_json::from_str::<Value>(&scratch.read("o/plots.json")).unwrap()["plots"].take()
}

/// Whether pdfLaTeX, booktabs and Poppler are here. `.ci/run` installs them, and insists.
#[cfg(unix)]
fn has_tex(scratch: &Scratch) -> bool {
    let found = scratch.shell("kpsewhich booktabs.sty; pdflatex -version; pdftotext -v");
    assert!(found.status == Some(0) || std::env::var_os("TOURNAMENT_TEST_TEX").is_none());
    found.status == Some(0)
}

#[test]
fn a_table_by_size_has_each_score_and_marks_its_ties() {
    let scratch = with_ties();
    // Each bad arm costs its `pulls`.
    let by_k = scratch.ok("report o --table by-k --format markdown");
    for row in [
        r"| \[b\] | **1†**<br>\[1, 1\] | **2†**<br>\[2, 2\] |",
        r"| c | 3‡<br>\[3, 3\] | 6‡<br>\[6, 6\] |",
    ] {
        assert_eq!(by_k.matches(row).count(), 2, "{by_k}");
    }
    let last = by_k.lines().find(|line| line.starts_with("| Uniform")).unwrap();
    assert!(!last.contains(['†', '‡', '*']), "{last}");
    let by_t = scratch.ok("report o --table by-t --format latex");
    let row = r"c & 6\textsuperscript{\ddag} & 6\textsuperscript{\ddag} \\";
    assert!(by_t.contains("Gambler & T = 30 & T = 60") && by_t.contains(row), "{by_t}");
}

#[test]
fn a_table_and_a_caption_name_the_rules_of_the_game() {
    let scratch = Scratch::league("arms: 2, rounds: 9, games: 9, delay: 3", "Exp3", "Switching");
    scratch.ok("run l.ron --out o");
    for flags in ["--table standings", "--figure tails-against-switching --plot a.svg"] {
        assert!(scratch.ok(&format!("report o {flags}")).contains("delay: 3."), "{flags}");
    }
}

#[test]
fn every_caption_gives_its_games() {
    let fields = "arms: 2, rounds: [9, 20, 40], games: 70";
    let scratch = Scratch::league(fields, "Exp3(gamma: [0.1, 0.2, 0.3])", "HiddenBestArm, V");
    scratch.ok("run l.ron --out o");
    for (name, plot) in plots(&scratch).as_object().unwrap() {
        assert!(format!("{} {}", plot["title"], plot["caption"]).contains("70 "), "{name}: {plot}");
    }
}

#[test]
fn what_cannot_be_made_is_refused_with_a_fix() {
    let scratch = Scratch::league("arms: 2, rounds: 9, games: 9", r#"Exp3(name: "賭")"#, "V");
    scratch.ok("run l.ron --out o");
    for (flags, words) in [
        ("--table by-t", "several `rounds`"),
        ("--table standing", "standings"),
        ("--table standings --format csv", "--format table, markdown or latex"),
        ("--plot a.pdf", "{name}"),
        ("--plot a.pdf --figure tails-against-w", "tails-against-v"),
        ("--plot a.gif --figure tails-against-v", ".pdf, .png or .svg"),
        ("--plot a.svg --figure tails-against-v --width 3", "give a unit"),
        ("--plot a.svg --figure tails-against-v --width 1cm", "from 2 to 12 inches"),
        ("--plot a.pdf --figure tails-against-v --font l.ron", "cannot use l.ron as a font"),
        ("--plot a.pdf --figure tails-against-v", "the font has no `賭`"),
    ] {
        let error = scratch.refused(&format!("report o {flags}"));
        assert!(error.contains(words), "{flags}: {error}");
    }
    assert!(!scratch.path("a.pdf").exists());
}

#[test]
#[cfg(unix)]
fn the_latex_compiles_within_its_margins_and_names_stay_text() {
    let scratch = with_ties();
    let wide = Scratch::league(
        "arms: 2, rounds: 9, games: 9",
        &format!(r#"Exp3(name: "賭 Łę"), Exp3(gamma: {:?})"#, [0.01, 0.02, 0.03, 0.04, 0.05, 0.06]),
        "V(alpha: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8])",
    );
    let tables = scratch.ok("report o --format latex") + &wide.ok("run l.ron --format latex");
    assert!(tables.contains("\\toprule") && tables.contains("(continued)"));
    if !has_tex(&scratch) {
        return;
    }
    scratch.write("tables.tex", tables);
    scratch.ok("report o --figure tails-against-free --plot tails.pdf --title Included");
    scratch.write(
        "paper.tex",
        r"\documentclass{article}\usepackage{booktabs,graphicx}
        \begin{document}\includegraphics{tails}\input{tables}\end{document}",
    );
    let ran = scratch.shell("pdflatex -halt-on-error -no-shell-escape paper");
    assert!(ran.status == Some(0) && !ran.out.contains("Overfull"), "{}", ran.out);
    let text = scratch.shell("pdftotext paper.pdf -").out;
    for words in ["Included", "& 5% #1 $x", "\\input", "[b]", "[U+8CED]"] {
        assert!(text.contains(words), "{words}: {text}");
    }
}

#[test]
#[cfg(unix)]
fn a_pdf_keeps_its_text_and_its_width_and_its_bytes() {
    let scratch = with_ties();
    let flags = "--figure tails-against-free --width 127mm --title 'My title' --y-label Chance";
    let caption = scratch.ok(&format!("report o --plot a.pdf {flags}"));
    assert!(caption.starts_with("a.pdf: Tails of the regret against free, K = 3, T = 60."));
    scratch.ok(&format!("report o --plot b.pdf {flags}"));
    assert!(scratch.bytes("a.pdf") == scratch.bytes("b.pdf"));
    if !has_tex(&scratch) {
        return;
    }
    let text = scratch.shell("pdftotext a.pdf -; pdfinfo a.pdf; pdffonts a.pdf").out;
    for words in [ODD_NAME, "My title", "Chance", " 360 x ", "Identity-H       yes yes yes"] {
        assert!(text.contains(words), "{words}: {text}");
    }
    assert!(!text.contains("Tails of"));
}

#[test]
fn a_png_is_a_column_wide_and_holds_a_gamblers_colour() {
    let scratch = with_ties();
    scratch.ok("report o --figure tails-against-free --plot 'paper/{name}.png'");
    let png = scratch.bytes("paper/tails-against-free.png");
    let word = |at: usize| u32::from_be_bytes(png[at..at + 4].try_into().unwrap()) as usize;
    let (width, height, mut dots) = (word(16), word(20), Vec::new());
    assert_eq!((&png[1..4], width), (&b"PNG"[..], 1950));
    let start = png.windows(4).position(|kind| kind == b"IDAT").unwrap() + 4;
    flate2::read::ZlibDecoder::new(&png[start..]).read_to_end(&mut dots).unwrap();
    assert_eq!(dots.len(), height * (1 + 3 * width));
    let all = || dots.chunks(1 + 3 * width).flat_map(|row| row[1..].chunks(3));
    assert!(all().any(|dot| dot == [0xd5, 0x5e, 0x00]) && all().any(|dot| dot == [0; 3]));
}

#[test]
fn the_best_arms_rate_counts_the_pulls_of_each_games_own_best() {
    let scratch = Scratch::league(
        "arms: 4, rounds: 40, games: 300",
        "ExploreThenCommit(pulls: 5), Uniform",
        r#"Fixed(costs: "j != 3"), Fixed(costs: "j > 2"), HiddenBestArm(gap: 0.5)"#,
    );
    scratch.ok("run l.ron --out o");
    let rows = scratch.rows("o/best_arm.csv");
    let cells = |row: usize| ["rate", "games", "tied_games"].map(|key| &*rows[row][key]);
    assert_eq!([cells(0), cells(1)], [["0.625", "256", "0"], ["0.75", "256", "256"]]);
    // No one arm gets over a third of the pulls there, since the best differs from game to game.
    let rate = |row: usize| rows[row]["rate"].parse::<f64>().unwrap();
    assert!(rate(2) > 0.5 && (rate(3) - 0.25).abs() < 0.02, "{rows:?}");
    let table = scratch.ok("report o --table best-arm");
    assert!(table.contains("62.5 ") && table.contains("75†"), "{table}");

    scratch.ok("run l.ron --out dynamic --regret Dynamic");
    assert!(scratch.rows("dynamic/best_arm.csv").is_empty());
}

#[test]
fn a_sweep_of_two_parameters_has_each_score_in_its_cell() {
    let (etas, gammas) = (["0.1", "0.2", "0.4"], ["0.05", "0.3"]);
    let swept = format!("Exp3(eta: [{}], gamma: [{}])", etas.join(","), gammas.join(","));
    let scratch = Scratch::league("arms: 2, rounds: 50, games: 20", &swept, "V");
    scratch.ok("run l.ron --out o");
    let map = &plots(&scratch)["heat-map-of-regret-by-eta-and-gamma-for-exp3-against-v"];
    let (cells, rows) = (&map["marks"]["cells"], scratch.rows("o/matches.csv"));
    assert_eq!((&map["x_label"], rows.len()), (&"eta".into(), 6));
    for row in rows {
        let place = |names: &str, key: &str| {
            cells[names].as_array().unwrap().iter().position(|one| *one == row[key]).unwrap()
        };
        let cell = &cells["cells"][place("rows", "gamma")][place("columns", "eta")];
        assert_eq!(number(&cell["value"]), row["mean"].parse::<f64>().unwrap());
    }
}

#[test]
fn captions_allow_for_matches_with_unequal_games() {
    // The first is soon known to be last, and the others never differ by much.
    let scratch = Scratch::league(
        "arms: 2, rounds: 200, quantiles: [0.5], games: UntilDecided(most: 600)",
        "Uniform, Exp3(gamma: [0.1, 0.1001])",
        "Bernoulli(name: \"coins\", means: [0.1, 0.9])",
    );
    let results = scratch.json("run l.ron --out o");
    let [fewest, most] = [0, 1].map(|at| number(&results["matches"][at]["games"]));
    assert!(fewest < 256.0 && most > 256.0, "{fewest} {most}");
    let plots = plots(&scratch);
    for kind in ["mean-regret-over-time", "regret-quantiles-over-time", "share-of-pulls"] {
        let text = |key: &str| plots[format!("{kind}-against-coins")][key].as_str().unwrap();
        let title = format!("from at most the first 256 of {fewest} to {most} games");
        assert!(text("title").ends_with(&title), "{}", text("title"));
        assert!(text("caption").contains(&format!("the first {fewest} to 256 games")));
        assert!(!text("caption").contains("saved with"));
    }
}

#[test]
fn an_interval_with_no_end_has_an_arrow() {
    // The 0.99-quantile has no upper end under 368 games.
    for (games, arrows) in [(100, 2), (1000, 0)] {
        let fields = format!("arms: 2, rounds: 20, games: {games}, quantiles: [0.99]");
        let scratch = Scratch::league(&fields, "Exp3, Uniform", "V");
        scratch.ok("run l.ron --out o");
        let name = "standings-of-gamblers-bandit-feedback";
        let caption = plots(&scratch)[name]["caption"].to_string();
        assert_eq!(caption.contains("An arrow marks"), arrows > 0, "{caption}");
        let svg = scratch.read(&format!("o/figures/{name}.svg"));
        let lines = svg.lines().filter(|line| line.starts_with("<polyline"));
        assert_eq!(lines.filter(|line| line.matches(',').count() == 3).count(), arrows);
    }
}
