mod binary;
mod dropped;
mod generated;
mod logs;
mod text;

use serde_json::{Value, json};

use super::{CostTable, TableOptions};

const CLEAN: [f64; 6] = [0.5, 0.25, 1.0, 0.0, 0.125, 0.75];

/// `options` are the parameters of `Table`.
fn cost_table(
    bytes: impl AsRef<[u8]>,
    arms: usize,
    mut options: Value,
) -> Result<CostTable, String> {
    options["rewards"] = json!(options["rewards"] == true);
    let options: TableOptions = serde_json::from_value(options).unwrap();
    super::read(bytes.as_ref(), arms, &options).map_err(|e| format!("{}; {}", e.cause, e.fix))
}

/// The costs of two arms.
fn read(bytes: impl AsRef<[u8]>, options: Value) -> Result<Vec<f64>, String> {
    cost_table(bytes, 2, options).map(|cost_table| cost_table.costs)
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, options: Value, words: &str) {
    let result = read(&bytes, options);
    let shown = String::from_utf8_lossy(bytes.as_ref());
    assert!(result.as_ref().is_err_and(|error| error.contains(words)), "{shown}\n{result:?}");
}
