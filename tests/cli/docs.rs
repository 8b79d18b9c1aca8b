//! The manual, kept true to the binary.

use std::fs;

use crate::scratch::{Scratch, project};

fn page(name: &str) -> String {
    fs::read_to_string(project(name)).unwrap()
}

/// Each fenced block's language, the line above it, and its text.
fn blocks(page: &str) -> Vec<(&str, &str, &str)> {
    let parts: Vec<&str> = page.split("```").collect();
    let block = |i: usize| {
        let (language, text) = parts[i].split_once('\n').unwrap();
        (language, parts[i - 1].trim_end().lines().last().unwrap_or(""), text)
    };
    (1..parts.len()).step_by(2).map(block).collect()
}

#[test]
fn the_strategies_page_holds_what_list_prints() {
    assert!(page("docs/strategies.md").contains(&Scratch::new().ok("list --format markdown")));
}

/// A block below a line that ends in `NAME`: is that file, and an `sh` block is run.
#[test]
#[cfg(all(unix, feature = "luau"))]
fn the_plugin_pages_examples_work() {
    for (name, at_least) in [("docs/plugins.md", 3), ("docs/protocol.md", 1)] {
        let (scratch, page, mut runs) = (Scratch::new(), page(name), 0);
        for (language, above, text) in blocks(&page) {
            if let Some(file) = above.strip_suffix("`:").and_then(|above| above.rsplit('`').next())
            {
                scratch.write(file, text);
            } else if language == "sh" {
                let ran = scratch.shell(text);
                assert_eq!(ran.status, Some(0), "{text}\n{}", ran.err);
                runs += 1;
            }
        }
        assert!(runs >= at_least);
    }
}

#[test]
fn the_readme_shows_real_output() {
    let (scratch, readme) = (Scratch::new(), page("README.md"));
    scratch.copy("tournaments/league.ron");
    let (_, _, shown) =
        blocks(&readme).into_iter().find(|(language, ..)| *language == "text").unwrap();
    let printed = scratch.ok("run league.ron");
    assert!(shown.lines().count() > 5 && printed.contains(shown) && printed.lines().count() <= 45);
}

#[test]
fn every_link_leads_somewhere() {
    let docs = fs::read_dir(project("docs")).unwrap().map(|entry| entry.unwrap().path());
    let mut links = 0;
    for path in docs
        .filter(|path| path.extension().is_some_and(|end| end == "md"))
        .chain([project("README.md")])
    {
        for link in fs::read_to_string(&path).unwrap().split("](").skip(1) {
            let target = link.split([')', '#']).next().unwrap();
            assert!(
                target.starts_with("http") || path.with_file_name(target).exists(),
                "{path:?}: {target}"
            );
            links += 1;
        }
    }
    assert!(links > 10);
}
