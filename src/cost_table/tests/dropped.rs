use serde_json::json;

use super::{CLEAN, cost_table};

#[test]
fn a_dropped_row_that_could_be_a_round_gets_a_warning_with_its_line() {
    for (text, line, what) in [
        ("n,a,b\nx,0.5,0.25\naverage,0.9,0.8\ny,1,0\nz,0.125,0.75\n", 3, "a summary"),
        ("Mean,0.9,0.8\nx,0.5,0.25\ny,1,0\nz,0.125,0.75\n", 1, "a summary"),
        ("x,0.5,0.25\ny,1,0\nz,0.125,0.75\ntotal,0.9,0.8\n", 4, "a summary"),
        ("x,0.5,0.25\ny,1,0\navg,0.75,0.125\nz,0.125,0.75\n", 3, "a summary"),
        ("1,0.5,0.25\n2,1,0\nSum,0.9,NA\n3,0.125,0.75\n", 3, "a summary"),
        ("0.5,0.25\n#0.9,0.8\n1,0\n0.125,0.75\n", 2, "a comment"),
        ("n,a,b\n#0,0.9,0.8\nx,0.5,0.25\ny,1,0\nz,0.125,0.75\n", 2, "a comment"),
        ("1 0.5 0.25\n2 1 0\n# 3 0.9 0.8\n4 0.125 0.75\n", 3, "a comment"),
        ("9:00,0.5,0.25\n9:10,1,0\n,,\n9:30,0.125,0.75\n", 3, "empty"),
        ("a,b\nlost\n0.5,0.25\n1,0\n0.125,0.75\n", 2, "a title"),
        ("err,0.8\na,b\n0.5,0.25\n1,0\n0.125,0.75\n", 1, "a title"),
        ("x,0.5,0.25\ny,1,0\nz,0.125,0.75\nw,,\n", 4, "a footer"),
        ("err,err\n0.5,0.25\n1,0\n0.125,0.75\n", 1, "the header"),
        ("\"0.9\",\"0.8\"\n0.5,0.25\n1,0\n0.125,0.75\n", 1, "the header"),
    ] {
        let table = cost_table(text, 2, json!({})).unwrap();
        let said = format!("line {line} is skipped as {what}, but could be a round");
        assert_eq!(table.costs, CLEAN, "{text}");
        assert!(table.warnings.iter().any(|one| one.starts_with(&said)), "{text}");
    }
    let turned = "n,x,mean,y,z\na,0.5,0.9,1,0.125\nb,0.25,0.8,0,0.75\n";
    let table = cost_table(turned, 2, json!({"transpose": true})).unwrap();
    assert!(table.warnings[0].starts_with("column 3 is skipped as a summary"));
    let many = cost_table("good,0,1\naverage,1,1\n".repeat(203), 2, json!({"header": false}));
    let said = &many.unwrap().warnings[0];
    assert!(said.starts_with("line 2, line 4, ") && said.contains("line 400 and 3 more: each is"));
}

#[test]
fn a_row_that_cannot_be_a_round_gets_none() {
    for text in [
        "x,0.5,0.25\ny,1,0\nz,0.125,0.75\nTotal,1.625,1\n",
        "day,a,b\n1,0.5,0.25\n2,1,0\nSubtotal,1.5,0.25\n3,0.125,0.75\nMean,0.542,0.333\n",
        "day,a,b\n,,\n1,0.5,0.25\n2,1,0\n,,\n3,0.125,0.75\n,,\n",
        "Costs, week 3\na,b\n# seed 7\n0.5,0.25\n\n1,0\n0.125,0.75\nSource: a survey\n",
        ",0,1\n0,0.5,0.25\n1,1.0,0.0\n2,0.125,0.75\n",
        "# name: L\n# rows: 3\n 0.5 0.25\n 1 0\n 0.125 0.75\nthe end of it\n",
    ] {
        let table = cost_table(text, 2, json!({})).unwrap();
        assert_eq!((table.costs, table.warnings), (CLEAN.to_vec(), Vec::new()), "{text}");
    }
}

#[test]
fn summaries_says_whether_such_a_row_is_played() {
    for text in
        ["x,0.5,0.25\naverage,1,0\ny,0.125,0.75\n", "t,a,b\n1,0.5,0.25\nsum,1,0\n3,0.125,0.75"]
    {
        for (summaries, costs) in [("Play", &CLEAN[..]), ("Skip", &[0.5, 0.25, 0.125, 0.75])] {
            let table = cost_table(text, 2, json!({"summaries": summaries})).unwrap();
            assert!(table.costs == costs && table.warnings.is_empty(), "{text}");
        }
    }
}
