use proptest::prelude::*;
use proptest::sample::select;
use serde_json::json;

use super::read;

proptest! {
    #![proptest_config(crate::testing::seeded(2000))]

    #[test]
    fn any_text_gives_an_error_or_whole_rows_of_costs(
        text in "([01.,;\t\n\" a%#é\\\\-]|0,1\n|0 1\n|Sum){0,40}",
        header in any::<Option<bool>>(),
        skip in prop::option::of(0..3),
        transpose in any::<bool>(),
    ) {
        match read(&text, json!({"header": header, "skip": skip, "transpose": transpose})) {
            Ok(costs) => {
                prop_assert!(!costs.is_empty() && costs.len() % 2 == 0);
                prop_assert!(costs.iter().all(|cost| (0.0..=1.0).contains(cost)));
            }
            Err(error) => prop_assert!(!error.ends_with("; ")),
        }
    }

    #[test]
    fn a_table_in_any_dialect_gives_its_own_costs(
        thousandths in prop::collection::vec([1..1000u32, 1..1000u32], 3..12),
        (delimiter, mark) in select(&[
            (",", "."), (", ", "."), (";", ","), (";", "."), ("\t", ","), ("\t", "."), ("|", "."),
            (" ", "."), ("   ", ","),
        ][..]),
        title in select(&["", "Costs\n", "# seed 7, run 2\n", "Costs\n\n"][..]),
        names in select(&[None, Some(["bus", "car"]), Some(["\"Ad 1\"", "\"Ad 2\""])][..]),
        corner in select(&[None, Some("\"\""), Some("round")][..]),
        label in select(&["", "N", "\"N\"", "2026-01-N", "rN"][..]),
        footer in select(&["", "\n", "# end of 1 run\n"][..]),
    ) {
        let mut text = title.to_string();
        if let Some(names) = names {
            let corner = corner.filter(|_| !label.is_empty());
            text += &(corner.into_iter().chain(names).collect::<Vec<_>>().join(delimiter) + "\n");
        }
        for (i, row) in thousandths.iter().enumerate() {
            let label = (!label.is_empty()).then(|| label.replace('N', &(i + 1).to_string()));
            let cells = label.into_iter().chain(row.map(|value| format!("0{mark}{value:03}")));
            text += &(cells.collect::<Vec<_>>().join(delimiter) + "\n");
        }
        text += footer;
        let costs: Vec<f64> = thousandths.concat().iter().map(|&n| f64::from(n) / 1e3).collect();
        prop_assert_eq!(read(&text, json!({})), Ok(costs.clone()), "{}", text);
        if let Some(names) = names {
            let options = json!({"columns": names.map(|name| name.trim_matches('"'))});
            prop_assert_eq!(read(&text, options), Ok(costs), "{}", text);
        }
    }
}
