//! Saved games of a program are never mixed with those of an edited one.

use crate::scratch::{Scratch, number};

/// A sampler that always pulls one arm. It has no helper, so all that is tested is the engine.
const BARE: &str = "import json, sys
def serve(arm):
    for line in sys.stdin:
        request = json.loads(line)
        if request['type'] == 'start':
            arms = [[int(arm(request['params']))]] * len(request['seeds'])
        answer = {'arms': arms} if request['type'] == 'choose' else {'ok': True}
        print(json.dumps({'protocol': 1, 'sampler': True, **answer}), flush=True)
";
const RUN: &str = "run l.ron --out o";
const DOUBT: &str = "not all that it reads can be seen";

/// A gambler whose regret is 10 times the arm that `expression` gives at the start of a batch.
fn project(entrant: &str, head: &str, expression: &str) -> Scratch {
    let scratch = Scratch::new();
    enter(&scratch, entrant);
    scratch.write("bare.py", BARE);
    let main = format!("import bare\n{head}\nbare.serve(lambda params: {expression})\n");
    scratch.write("p.py", main);
    scratch
}

fn enter(scratch: &Scratch, entrant: &str) {
    let gambler = format!("Program(name: \"P\", {entrant})");
    scratch.set(
        "arms: 2, rounds: 10, games: 40, timeout: 60",
        &gambler,
        "Bernoulli(means: [0, 1])",
    );
}

fn command(words: &str) -> String {
    format!("command: {:?}", words.split(' ').collect::<Vec<_>>())
}

/// Writes `file` for this arm. Its size and time stay the same, as after a quick edit.
fn choose(scratch: &Scratch, file: &str, arm: u8) {
    scratch
        .write(file, if file.ends_with(".py") { format!("ARM = {arm}") } else { arm.to_string() });
    let file = std::fs::File::options().write(true).open(scratch.path(file)).unwrap();
    file.set_modified(std::time::UNIX_EPOCH + std::time::Duration::from_secs(1 << 30)).unwrap();
}

fn regret(scratch: &Scratch, line: &str) -> f64 {
    number(&scratch.json(line)["matches"][0]["mean"])
}

#[test]
fn a_new_revision_plays_afresh() {
    // From the environment, which like an installed helper is not followed.
    let scratch = project(&command("python3 p.py"), "import os", "os.environ['ARM']");
    let declares = "'revision': __import__('os').environ['ARM'], 'sampler'";
    scratch.write("bare.py", BARE.replace("'sampler'", declares));
    for (arm, mean) in [(0, "\"mean\": 0.0"), (1, "\"mean\": 10.0")] {
        let tournament = env!("CARGO_BIN_EXE_tournament");
        let ran = scratch.shell(&format!("ARM={arm} '{tournament}' {RUN} --format json"));
        assert!(ran.out.contains(mean), "{}", ran.err);
    }
}

#[test]
fn an_edit_to_what_is_named_imported_or_opened_on_loading_plays_afresh() {
    let (plain, read) = (command("python3 p.py"), "open('arm.txt').read()");
    let lazy = "def arm():\n    from lib import choice\n    return choice.ARM";
    let far = "import sys; sys.path.append('far'); import choice";
    for (entrant, head, expression, file) in [
        (plain.clone(), lazy, "arm()", "lib/choice.py"),
        (command("python3 -m p"), lazy, "arm()", "lib/choice.py"),
        (plain.clone(), far, "choice.ARM", "far/choice.py"),
        (plain.clone(), &format!("ARM = {read}"), "ARM", "arm.txt"),
        (command("python3 p.py arm.txt"), "", read, "arm.txt"),
    ] {
        let scratch = project(&entrant, head, expression);
        choose(&scratch, file, 0);
        assert_eq!(scratch.shell("python3 -m compileall -q .").status, Some(0));
        assert_eq!(regret(&scratch, RUN), 0.0);
        let said = scratch.expect(0, RUN).err;
        assert!(said.contains("resuming: 40 games") && !said.contains("note"), "{said}");
        choose(&scratch, file, 1);
        assert_eq!(regret(&scratch, RUN), 10.0, "{entrant} {head}");
    }
}

#[test]
fn a_project_may_lie_in_a_virtual_environment_or_among_packages() {
    for (folder, python) in [("venv", "bin/python"), ("site-packages/my-packages", "python3")] {
        let scratch = project(&command(&format!("{python} p.py")), "", "0");
        let made = scratch
            .shell(&format!("python3 -m venv --without-pip {folder}; mv l.ron bare.py {folder}"));
        assert_eq!(made.status, Some(0), "{}", made.err);
        let main =
            "import bare\nfound = __import__('cho' + 'ice')\nbare.serve(lambda _: found.ARM)";
        scratch.write(&format!("{folder}/p.py"), main);
        for arm in [0, 1] {
            choose(&scratch, &format!("{folder}/choice.py"), arm);
            let line = format!("run {folder}/l.ron --out o");
            assert_eq!(regret(&scratch, &line), 10.0 * f64::from(arm), "{folder}");
        }
    }
}

#[test]
fn an_edit_to_what_is_first_opened_in_a_game_is_refused_until_it_is_listed() {
    for (expression, file) in [
        ("open('arm' + '.txt').read()", "arm.txt"),
        ("getattr(__import__(''.join(['cho', 'ice'])), 'ARM')", "choice.py"),
    ] {
        let scratch = project(&command("python3 p.py"), "", expression);
        choose(&scratch, file, 0);
        scratch.ok(RUN);
        scratch.ok("run l.ron --shard 1/2 --out a");
        scratch.ok("merge o --out merged");
        assert!(scratch.expect(0, RUN).err.contains("resuming: 40 games"));
        choose(&scratch, file, 1);
        scratch.ok("run l.ron --shard 2/2 --out b");
        let (saved, fix) = (scratch.bytes("o/games.bin"), format!("files: [{file:?}]"));
        for line in [RUN, "run l.ron --games 80 --out merged", "merge a b"] {
            assert!(scratch.refused(line).contains(&fix), "{line}");
        }
        assert!(scratch.bytes("o/games.bin") == saved);
        enter(&scratch, &format!("{}, {fix}", command("python3 p.py")));
        assert_eq!(regret(&scratch, RUN), 10.0);
    }
}

#[test]
fn what_cannot_be_seen_is_said_only_when_games_are_reused() {
    let child = "__import__('subprocess').check_output(['cat', 'arm.txt'])";
    for (words, expression) in [("python3 -E p.py", "0"), ("sh p.sh", "0"), ("python3 p.py", child)]
    {
        let scratch = project(&command(words), "", expression);
        scratch.write("p.sh", "exec python3 p.py");
        choose(&scratch, "arm.txt", 0);
        assert!(!scratch.expect(0, RUN).err.contains(DOUBT));
        for line in [RUN, "merge o"] {
            assert!(scratch.expect(0, line).err.contains(DOUBT), "{words}: {line}");
        }
        assert!(!scratch.expect(0, &format!("{RUN} --seed 5")).err.contains(DOUBT));
    }
    let scratch = project(&command("python3 p.py"), "", "0");
    scratch.ok(RUN);
    std::fs::remove_file(scratch.path("o/reads.json")).unwrap();
    assert!(scratch.expect(0, RUN).err.contains(DOUBT));
}

#[test]
fn a_module_that_changes_before_it_is_imported_forfeits() {
    let edit = "import os\ndef arm():\n    os.system('echo ARM = 1 >choice.py')\n    \
                import choice\n    return choice.ARM";
    let scratch = project(&command("python3 p.py"), edit, "arm()");
    choose(&scratch, "choice.py", 0);
    assert!(scratch.expect(1, RUN).err.contains("choice.py changed during the run"));
}

#[test]
fn a_program_may_write_the_files_that_it_names() {
    let head = "print(1, file=open('calls.txt', 'a'))";
    let words = command("python3 p.py --calls=calls.txt --log=notes.txt");
    let scratch = project(&words, head, "open('notes.txt', 'a').write('x') - 1");
    scratch.ok(RUN);
    assert!(scratch.expect(0, &format!("{RUN} --games 300")).err.contains("resuming: 40 games"));
}

#[test]
fn the_users_python_path_and_sitecustomize_still_work_and_nothing_is_left_behind() {
    let scratch = project(&command("python3 p.py"), "import sys", "sys.arm");
    scratch.write("site/sitecustomize.py", "import sys; sys.arm = 1");
    let ran = scratch.shell(
        "mkdir t; TMPDIR=$PWD/t PYTHONPATH=$PWD/site tournament run l.ron --format json; rmdir t",
    );
    assert!(ran.status == Some(0) && ran.out.contains("\"mean\": 10.0"), "{}", ran.err);
}

#[test]
fn a_shard_where_a_program_did_not_load_says_so_in_the_merge() {
    let head = "import os, time\nif os.path.exists('slow'): time.sleep(600)\nX = open('x').read()";
    let scratch = project(&command("python3 p.py"), head, "0");
    scratch.write("x", "");
    scratch.ok("run l.ron --shard 1/2 --out a");
    scratch.write("slow", "");
    scratch.write("l.ron", scratch.read("l.ron").replace("timeout: 60", "timeout: 1"));
    scratch.shell("tournament run l.ron --shard 2/2 --out b");
    for line in ["merge a b", "merge b a"] {
        let said = scratch.refused(line);
        assert!(said.contains("did not load for b: gave no answer within 1 s"), "{said}");
    }
}

#[test]
fn a_file_in_a_hidden_folder_or_open_for_writing_too_is_followed() {
    for (open, file) in [
        ("open('.config/arm.txt')", ".config/arm.txt"),
        ("open('arm.txt', 'r+')", "arm.txt"),
        ("open('arm.txt', 'a+'); f.seek(0)", "arm.txt"),
        ("open(os.open('arm.txt', os.O_RDWR | os.O_CREAT))", "arm.txt"),
    ] {
        let head = format!("import os\nf = {open}\nARM = f.read()");
        let scratch = project(&command("python3 p.py"), &head, "ARM");
        choose(&scratch, file, 0);
        assert_eq!(regret(&scratch, RUN), 0.0);
        assert!(scratch.expect(0, RUN).err.contains("resuming: 40 games"), "{open}");
        choose(&scratch, file, 1);
        assert_eq!(regret(&scratch, RUN), 10.0, "{open}");
    }
}

#[test]
fn a_log_that_could_be_read_resumes_with_a_note() {
    let scratch = project(&command("python3 p.py"), "print(1, file=open('calls', 'a+'))", "0");
    scratch.ok(RUN);
    let said = scratch.expect(0, RUN).err;
    assert!(said.contains("resuming: 40 games") && said.contains(DOUBT), "{said}");
}

#[test]
fn a_log_may_have_any_name() {
    let params = format!("{}, params: {{\"trace\": \"trace.txt\"}}", command("python3 p.py"));
    let write = "open('trace.txt', 'a').write('x') - 1";
    for (entrant, head) in [
        (params, ""),
        (command("python3 p.py --trace=trace.txt"), ""),
        (command("python3 p.py trace.txt"), write),
    ] {
        let scratch = project(&entrant, head, write);
        scratch.ok("run l.ron --shard 1/2 --out a");
        scratch.ok("run l.ron --shard 2/2 --out b");
        scratch.ok("merge a b --out o");
        for _ in 0..2 {
            let said = scratch.expect(0, RUN).err;
            assert!(said.contains("resuming: 40 games") && !said.contains("note"), "{said}");
            scratch.ok("run l.ron --shard 1/2 --out a");
        }
    }
}

#[test]
fn a_file_named_in_a_flag_or_in_params_never_mixes_games() {
    for (flag, params) in
        [("--arm=arm.txt", ""), ("-farm.txt", ""), ("-", ", params: {\"in\": [\"arm.txt\"]}")]
    {
        let played = |python: &str, expression| {
            let entrant = command(&format!("{python} p.py {flag}")) + params;
            let scratch = project(&entrant, "", expression);
            choose(&scratch, "arm.txt", 0);
            assert_eq!(regret(&scratch, RUN), 0.0);
            choose(&scratch, "arm.txt", 1);
            scratch
        };
        let read = "open('arm.txt').read()";
        assert!(played("python3", read).refused(RUN).contains("files: [\"arm.txt\"]"));
        assert_eq!(regret(&played("python3 -E", read), RUN), 10.0);
        // To the watcher, a read by compiled code looks like none.
        assert!(played("python3", "0").expect(0, RUN).err.contains(DOUBT));
    }
}
