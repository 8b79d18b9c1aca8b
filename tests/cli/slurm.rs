//! Submitting to a stand-in for Slurm. scripts/test-slurm uses the real one.

use crate::scratch::{Ran, Scratch};

/// Runs each job at once. Only the tasks in $TASKS start, if that is set.
const SBATCH: &str = r#"#!/bin/sh
for script; do :; done
echo "$@" >>calls
env | grep ^SBATCH_ | sort >>variables
last=$(sed -n 's/^#SBATCH --array=1-\([0-9]*\).*/\1/p' "$script")
if [ "${last:-0}" -ge 1001 ]; then
    echo 'sbatch: error: Batch job submission failed: Invalid job array specification' >&2
    exit 1
elif [ -n "$last" ]; then
    for i in ${TASKS-$(seq "$last")}; do SLURM_ARRAY_TASK_ID=$i sh "$script"; done
else
    sh "$script"
fi
echo "7${CLUSTER-}"
"#;

fn cluster() -> Scratch {
    let scratch = Scratch::league("arms: 2, rounds: 20, games: 200", "Exp3, Hedge", "V");
    scratch.write("bin/sbatch", SBATCH);
    scratch.write("bin/scontrol", "#!/bin/sh\necho 'MaxArraySize            = 1001'\n");
    scratch.shell("chmod +x bin/*");
    scratch
}

fn submit(scratch: &Scratch, variables: &str, flags: &str) -> Ran {
    scratch.shell(&format!("{variables} tournament slurm l.ron --out o --submit {flags}"))
}

#[test]
fn options_reach_sbatch_whole() {
    let scratch = cluster();
    let flags = r#"--shards 20 --sbatch=--array=1-20%4 '--sbatch=--exclude=node[01-04]'
        '--sbatch=--constraint=a&b' '--sbatch=--comment=a "b" #c\' '--sbatch=--qos long'
        --sbatch=-L --sbatch=x:2 --sbatch=--reservation=hetjobs"#;
    scratch.ok(&format!("slurm l.ron --out 100% {flags}"));
    let (array, merge) = (scratch.read("100%/array.sh"), scratch.read("100%/merge.sh"));
    for option in [
        "--exclude=node[01-04]",
        "--constraint=a&b",
        r#"--comment="a \"b\" #c\\""#,
        "--qos=long",
        "-Lx:2",
        "--open-mode=append",
    ] {
        let line = format!("\n#SBATCH {option}\n");
        assert!(array.contains(&line) && merge.contains(&line), "{option}");
    }
    assert!(array.contains("--array=1-20%4\n") && array.matches("--array").count() == 1);
    assert!(!merge.contains("--array") && !array.contains("hetjobs"));
    assert_eq!(scratch.read("100%/submit.sh").matches("--reservation=hetjobs").count(), 2);
    assert!(array.contains("/100%%/logs/shard-%a.log") && merge.contains("/100%%/logs/merge.log"));

    scratch.ok("slurm l.ron --out o --shards 9 --throttle 3");
    assert!(scratch.read("o/array.sh").contains("--array=1-9%3\n"));
    for (flags, words) in [
        ("--sbatch=--array=0-8", "from 1 to 9"),
        ("--sbatch=-a1,10", "from 1 to 9"),
        ("--sbatch=--array=1-9%2 --throttle 3", "both limit"),
        ("--sbatch=qos=long", "not an option"),
    ] {
        assert!(
            scratch.refused(&format!("slurm l.ron --out o --shards 9 {flags}")).contains(words)
        );
    }
}

#[test]
fn the_environment_fills_in_options_and_overrides_none() {
    let scratch = cluster();
    let variables = "SBATCH_ARRAY_INX=0-9 SBATCH_OUTPUT=x SBATCH_ERROR=x SBATCH_OPEN_MODE=truncate \
        SBATCH_NO_REQUEUE=1 SBATCH_JOB_NAME=x SBATCH_PARTITION=x SBATCH_TIMELIMIT=1 \
        SBATCH_MEM_PER_CPU=1 SBATCH_ACCOUNT=lab SBATCH_QOS=short";
    submit(&scratch, variables, "--shards 2 --partition p --time 9 --mem 1G --sbatch=-qlong");
    assert_eq!(scratch.read("variables"), "SBATCH_ACCOUNT=lab\nSBATCH_QOS=short\n".repeat(2));
    // An argument overrides a variable.
    assert_eq!(scratch.read("calls").matches("--parsable -qlong ").count(), 2);
}

#[test]
fn the_merge_goes_to_the_arrays_cluster() {
    for (answer, expected) in [("", "--parsable --dependency"), (";b", "--clusters=b --depend")] {
        let scratch = cluster();
        submit(&scratch, &format!("CLUSTER='{answer}'"), "--shards 1");
        assert!(scratch.read("calls").lines().last().unwrap().contains(expected));
    }
}

#[test]
fn too_large_an_array_names_the_limit() {
    let scratch = cluster();
    let ran = submit(&scratch, "", "--shards 1001");
    assert_eq!(ran.status, Some(1));
    assert!(ran.err.contains("Invalid job array") && ran.err.contains("MaxArraySize"));
    assert!(ran.err.contains("here is 1001"), "{}", ran.err);
    for (shards, warns) in [(1000, false), (1001, true)] {
        let said = scratch.expect(0, &format!("slurm l.ron --out o --shards {shards}")).err;
        assert_eq!(said.contains("MaxArraySize"), warns);
    }
}

#[test]
fn a_later_submission_merges_whatever_an_earlier_one_left() {
    let scratch = cluster();
    for (shards, flags) in [(5, ""), (4, ""), (3, "--games 300"), (2, "--seed 1"), (4, "--seed 2")]
    {
        submit(&scratch, "", &format!("--shards {shards} {flags}"));
        let expected = scratch.ok(&format!("run l.ron --format json {flags}"));
        let log = scratch.read("o/logs/merge.log");
        assert!(scratch.read("o/merged/results.json") == expected, "{log}");
        assert!(scratch.ok("merge o --format json") == expected);
    }
}

#[test]
fn shards_run_by_hand_merge_past_those_of_a_larger_share() {
    let scratch = cluster();
    for (of, seed) in [(3, 0), (2, 1)] {
        for i in 1..=of {
            scratch.ok(&format!("run l.ron --seed {seed} --shard {i}/{of} --out o/shard-{i}"));
        }
    }
    let ran = scratch.expect(0, "merge o");
    assert!(ran.out == scratch.ok("run l.ron --seed 1") && ran.err.contains("o/shard-3"));
}

#[test]
fn the_log_says_which_tasks_never_started() {
    let scratch = cluster();
    let log = |tasks: &str, flags: &str| {
        submit(&scratch, &format!("TASKS='{tasks}'"), flags);
        scratch.read("o/logs/merge.log")
    };
    assert!(log("", "--shards 3").contains("no task started"));
    assert!(log("1 2 3", "--shards 3").contains("wrote"));
    // The first league's shards are all there, and must not pass for the second's.
    assert!(log("", "--shards 3 --seed 1").contains("no task started"));
    assert!(scratch.refused("merge o").contains("no task started"));
    let said = log("2", "--shards 2 --seed 1");
    assert!(said.contains("cannot merge: shard 1/2 is missing\n"), "{said}");
}
