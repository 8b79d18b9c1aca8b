//! Finding the user's modules that a Python program may import, by reading its source.
//!
//! An import inside a method has not run when games are filed. A module too many, such as one
//! named in a docstring, only means that an edit to it plays the games again.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use crate::text;

const MAX_SOURCE_BYTES: u64 = 16 << 20;

pub(super) fn is_python(command: &[String]) -> bool {
    command.iter().any(|word| {
        let name = Path::new(word).file_name().unwrap_or_default().to_string_lossy();
        name.starts_with("python") || name.starts_with("pypy") || name.ends_with(".py")
    })
}

/// The modules that `command` can reach, by their paths from `folder`.
pub(super) fn reachable(folder: &Path, command: &[String]) -> Vec<String> {
    if !is_python(command) {
        return Vec::new();
    }
    let scripts = command.iter().map(PathBuf::from).filter(|word| folder.join(word).is_file());
    let mut queue: Vec<PathBuf> = scripts.filter(|script| is_source(script)).collect();
    let mut roots: Vec<PathBuf> = queue.iter().filter_map(|s| Some(s.parent()?.into())).collect();
    roots.push(PathBuf::new());
    let absolute = |module: &str| {
        let mut found = roots.iter().map(|root| files_of(folder, root, module));
        found.find(|files| !files.is_empty()).unwrap_or_default()
    };
    for (word, next) in command.iter().zip(command[1..].iter().map(String::as_str).chain([""])) {
        let modules = match word.strip_prefix("-m") {
            Some("") => vec![format!("{next}.__main__")],
            Some(joined) => vec![format!("{joined}.__main__")],
            None if word == "-c" => imported(next),
            None => Vec::new(),
        };
        queue.extend(modules.iter().flat_map(|module| absolute(module)));
    }

    let mut found = BTreeSet::new();
    while let Some(file) = queue.pop() {
        if !found.insert(file.clone()) {
            continue;
        }
        let source = text::read(&folder.join(&file), MAX_SOURCE_BYTES).unwrap_or_default();
        for module in imported(&String::from_utf8_lossy(&source)) {
            let below = module.trim_start_matches('.');
            queue.extend(match module.len() - below.len() {
                0 => absolute(&module),
                dots => (file.ancestors().nth(dots))
                    .map_or_else(Vec::new, |package| files_of(folder, package, below)),
            });
        }
    }
    found.iter().filter_map(|file| Some(file.to_str()?.into())).collect()
}

fn is_source(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending == "py")
}

/// What importing `a.b.c` from `root` runs: each package's `__init__.py`, and the module.
fn files_of(folder: &Path, root: &Path, module: &str) -> Vec<PathBuf> {
    let (mut path, mut files) = (root.to_owned(), Vec::new());
    for part in module.split('.').take_while(|part| !part.is_empty()) {
        path.push(part);
        let both = [path.join("__init__.py"), path.with_extension("py")];
        files.extend(both.into_iter().find(|file| folder.join(file).is_file()));
    }
    files
}

/// The dotted names that `source` imports. `from a import b` gives `a.b`.
fn imported(source: &str) -> Vec<String> {
    let lines = source.lines().map(|line| line.split('#').next().unwrap_or(""));
    let source = lines.collect::<Vec<_>>().join("\n").replace("\\\n", " ");
    let is_name = |c: char| c.is_alphanumeric() || c == '_' || c == '.';
    let mut modules = Vec::new();
    for (at, keyword) in source.match_indices("import") {
        let (before, after) = (&source[..at], &source[at + keyword.len()..]);
        if let Some(call) = ["_module(", "__("].iter().find_map(|call| after.strip_prefix(call)) {
            let literal = call.trim_start().strip_prefix(['"', '\'']);
            modules
                .extend(literal.and_then(|rest| Some(rest.split(|c| !is_name(c)).next()?.into())));
            continue;
        }
        if before.ends_with(is_name) || after.starts_with(is_name) {
            continue;
        }
        let statement = before.rsplit(['\n', ';', ':']).next().unwrap_or("");
        let package = match statement.split_whitespace().collect::<Vec<_>>()[..] {
            [] => String::new(),
            ["from", package] if package.ends_with('.') => package.into(),
            ["from", package] => format!("{package}."),
            _ => continue,
        };
        let list = match after.trim_start_matches([' ', '\t']).strip_prefix('(') {
            Some(list) => list.split(')').next(),
            None => after.split(['\n', ';']).next(),
        };
        let names = list.unwrap_or("").split(',').filter_map(|one| one.split_whitespace().next());
        modules.extend(names.map(|name| format!("{package}{}", name.trim_matches('*'))));
    }
    modules.retain(|module| module.chars().all(is_name));
    modules
}

#[cfg(test)]
mod tests {
    use super::imported;

    #[test]
    fn every_form_of_import_is_found() {
        let source = "import a, b.c as d  # import no\r\n\
                      def f():\n    from e import (\n  g,  # why (not)\n  h as i,\n)\n\
                      if x: from . import j; from ..k import *\n\
                      import \\\n  l\n\
                      importlib.import_module('m.n'); __import__(\"o\"); __import__(name)\n\
                      important = 'we import nothing'";
        let expected = ["a", "b.c", "e.g", "e.h", ".j", "..k.", "l", "m.n", "o"];
        assert_eq!(imported(source), expected);
    }
}
