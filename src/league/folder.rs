//! `Folder("entries/*")`: an `Entry` for each plug-in that a pattern finds.

use std::collections::BTreeMap;
use std::path::{Component, Path};

use rayon::prelude::*;

use super::family::FamilyKind;
use super::limits::MAX_NAME;
use super::problem::{Problem, Span, problem};
use super::ron_value::{Field, RonKind, RonValue};
use super::settings::Settings;
use super::spec::{ResolvedSpec, Spec, fields_of};
use crate::game::{Context, Registry, Side};
use crate::plugin::{ENTRY, Found, find_entry};
use crate::text::{same_name, suggest};

pub(crate) static FOLDER: FamilyKind = FamilyKind {
    name: "Folder",
    summary: "An Entry for each plug-in that a pattern finds, as in Folder(\"entries/*\")",
    params: &[
        ["path", "a folder, or a pattern with * or ?", "text", "required", "text"],
        ["params", "values for every entry, as {\"rate\": 0.1}", "a map", "none", "map"],
    ],
};

/// A plug-in that a `Folder` found.
#[derive(Clone)]
struct Listed {
    name: String,
    path: String,
    pattern: String,
    params: Option<RonValue>,
    span: Span,
}

impl Listed {
    fn node(&self) -> RonValue {
        let value = |value| RonValue { span: self.span.clone(), value };
        let field = |key: &str, value| Field { key: key.into(), span: self.span.clone(), value };
        let text = |key, text: &String| field(key, value(RonKind::Text(text.clone())));
        let params = self.params.clone().map(|params| field("params", params));
        let fields = [text("name", &self.name), text("path", &self.path)].into_iter().chain(params);
        value(RonKind::Call(ENTRY.into(), fields.collect()))
    }
}

/// The path and the pattern of each entry, by its name.
type Origins = BTreeMap<String, (String, String)>;

/// Puts its entries in the place of each `Folder`. One that both sides find plays on one of them.
/// Returns each side's.
pub(super) fn expand(
    registry: &Registry,
    settings: &mut Settings,
    instead: Option<&Path>,
    context: &Context,
) -> Result<[Origins; 2], Problem> {
    let (mut found, mut paths) = ([Vec::new(), Vec::new()], [BTreeMap::new(), BTreeMap::new()]);
    if instead.is_some() && !settings.gamblers.iter().chain(&settings.casinos).any(is_folder) {
        let fix = "name the class's league, or leave it out";
        return problem(&settings.gamblers[0].span, "this league has no `Folder` of entries", fix);
    }
    for (side, nodes) in [(Side::Gambler, &settings.gamblers), (Side::Casino, &settings.casinos)] {
        for node in nodes {
            let listed = read(registry, side, node, instead, context)?;
            found[side as usize].push(listed);
        }
    }
    if let Some(path) = instead.filter(|_| found.iter().flatten().flatten().all(Vec::is_empty)) {
        let cause = format!("{} holds no entry", path.display());
        let fix = "an entry is a .py or .luau file, or a folder with one";
        return problem(&settings.gamblers[0].span, cause, fix);
    }
    let all = |side: Side| found[side as usize].iter().flatten().flatten();
    let as_casinos: BTreeMap<_, _> = all(Side::Casino).map(|one| (&one.path, one)).collect();
    let twice: Vec<_> =
        all(Side::Gambler).filter(|one| as_casinos.contains_key(&one.path)).collect();
    let trial = (context.folder.clone(), context.allow_programs, &*settings);
    let side_of = |one: &&Listed| {
        let is_casino = !loads(registry, Side::Gambler, one, &trial)
            && loads(registry, Side::Casino, as_casinos[&one.path], &trial);
        (one.path.clone(), if is_casino { Side::Casino } else { Side::Gambler })
    };
    let sides: BTreeMap<String, Side> = twice.par_iter().map(side_of).collect();

    for (side, found) in [Side::Gambler, Side::Casino].into_iter().zip(found) {
        let nodes =
            if side == Side::Gambler { &mut settings.gamblers } else { &mut settings.casinos };
        let (span, mut expanded) = (nodes[0].span.clone(), Vec::new());
        let written = nodes.iter().zip(&found).filter(|(_, found)| found.is_none());
        let mut uses = BTreeMap::<String, usize>::new();
        let is_own = |one: &&Listed| sides.get(&one.path).is_none_or(|&own| own == side);
        let names = found.iter().flatten().flatten().filter(is_own).map(|one| one.name.clone());
        for name in names.chain(written.map(|(node, _)| name_of(node))) {
            *uses.entry(name.to_lowercase()).or_default() += 1;
        }
        for (node, found) in nodes.iter().zip(&found) {
            let Some(found) = found else {
                expanded.push(node.clone());
                continue;
            };
            for one in found.iter().filter(is_own) {
                // No choice of a file's name may stop the league.
                let is_clear = uses[&one.name.to_lowercase()] == 1 && !one.name.trim().is_empty();
                let name = if is_clear { &one.name } else { &one.path };
                let skipped = name.chars().count().saturating_sub(MAX_NAME);
                let mut name: String = name.chars().skip(skipped).collect();
                if paths[side as usize].contains_key(&name) {
                    let number = format!("{}: ", expanded.len() + 1);
                    name = number.chars().chain(name.chars().skip(number.len())).collect();
                }
                paths[side as usize].insert(name.clone(), (one.path.clone(), one.pattern.clone()));
                expanded.push(Listed { name, ..one.clone() }.node());
            }
        }
        if expanded.is_empty() && instead.is_some() {
            let partner = if side == Side::Gambler { "Uniform" } else { "Switching" };
            expanded.push(RonValue { span, value: RonKind::Call(partner.into(), Vec::new()) });
        } else if expanded.is_empty() {
            let fix = format!("add an entry, or list a built-in {} too", side.name());
            return problem(&span, format!("no {} was found", side.name()), fix);
        }
        *nodes = expanded;
    }
    Ok(paths)
}

pub(super) fn is_folder(node: &RonValue) -> bool {
    let (RonKind::Call(name, _) | RonKind::Tuple(name, _)) = &node.value else { return false };
    same_name(name, FOLDER.name)
}

/// As far as it can be told without reading the entrant.
fn name_of(node: &RonValue) -> String {
    let fields = if let RonKind::Call(_, fields) = &node.value { &fields[..] } else { &[] };
    let given = fields.iter().find(|field| same_name(&field.key, "name"));
    given.and_then(|field| field.value.text("name").ok()).map_or(node.to_string(), Into::into)
}

/// Whether an entry is of this side. It is tried apart from the league, so as to leave no trace.
fn loads(
    registry: &Registry,
    side: Side,
    entry: &Listed,
    (folder, allow_programs, settings): &(std::path::PathBuf, bool, &Settings),
) -> bool {
    let mut context = Context::new(folder.clone());
    let rules = crate::game::EntryRules {
        requires_bandit: false,
        needs_means: false,
        ..settings.entry_rules.clone()
    };
    (context.allow_programs, context.timeout) = (*allow_programs, settings.timeout);
    context.entry_rules = rules.into();
    let trial = || {
        let strategy = registry.find(side, ENTRY)?.clone();
        let mut fields = fields_of(&entry.node(), ENTRY, &["name", "path", "params"]).ok()?;
        fields.take("name");
        let spec = Spec { strategy, fields, span: entry.span.clone(), inner: None };
        ResolvedSpec::new(None, spec, settings.sizes[0].0, &context).ok()?.loads(&context).ok()
    };
    trial().unwrap_or(false)
}

/// `None` unless the node is a `Folder`.
fn read(
    registry: &Registry,
    side: Side,
    node: &RonValue,
    instead: Option<&Path>,
    context: &Context,
) -> Result<Option<Vec<Listed>>, Problem> {
    if !is_folder(node) || registry.find(side, FOLDER.name).is_some() {
        return Ok(None);
    }
    let (path, params) = match &node.value {
        RonKind::Tuple(_, items) if items.len() == 1 => (Some(items[0].clone()), None),
        _ => {
            let mut fields = fields_of(node, FOLDER.name, &["path", "params"])?;
            (fields.take("path"), fields.take("params"))
        }
    };
    let Some(path) = path else {
        return problem(&node.span, "`Folder` needs a path", "write Folder(\"entries/*\")");
    };
    if let Some(swept) = params.as_ref().and_then(find_sweep) {
        let fix = "give one value; to sweep an entry, list it as a Script or a Program";
        return problem(&swept.span, "a `Folder` enters each entry once", fix);
    }
    let is_checked = instead.is_some();
    let instead = instead.map(|path| glob::Pattern::escape(&path.to_string_lossy()));
    let pattern = instead.as_deref().map_or_else(|| path.text("path"), Ok)?;
    let entry = |name, path| {
        let (pattern, params, span) = (pattern.into(), params.clone(), node.span.clone());
        Listed { name, path, pattern, params, span }
    };
    if let Some(mirror) = &context.mirror {
        let own = mirror.entries.iter().filter(|one| one.side == side && one.pattern == pattern);
        return Ok(Some(own.map(|one| entry(one.name.clone(), one.path.clone())).collect()));
    }
    let paths = search(pattern, context, is_checked).map_err(|(cause, fix)| Problem {
        place: path.span.clone(),
        cause,
        fix,
    })?;
    let (mut listed, mut others) = (Vec::new(), Vec::new());
    for (name, path) in paths {
        match find_entry(&context.folder.join(&path)) {
            Found::Entry => listed.push(entry(name, path)),
            Found::Other => others.push(path),
            Found::Helper => {}
        }
    }
    if !others.is_empty() {
        context.note(format!(
            "warning: not entered, since an entry is a .py or .luau file or a folder: {}",
            others.join(", ")
        ));
    }
    if listed.is_empty() && !is_checked {
        context.note(format!("warning: {pattern} holds no entry"));
    }
    Ok(Some(listed))
}

fn find_sweep(node: &RonValue) -> Option<&RonValue> {
    match &node.value {
        RonKind::Tuple(name, _) if same_name(name, "Sweep") => Some(node),
        RonKind::Call(_, fields) | RonKind::Map(fields) => {
            fields.iter().find_map(|field| find_sweep(&field.value))
        }
        _ => None,
    }
}

/// The name and the path of all that a pattern finds, in order. The name is the part of the path
/// at the pattern's first wildcard. An error is a cause and its fix. A folder with a `main` is one
/// entry if it `is_checked`; in a league, one student's file could have that name.
fn search(
    pattern: &str,
    context: &Context,
    is_checked: bool,
) -> Result<Vec<(String, String)>, (String, String)> {
    let folder = &context.folder;
    let is_wild = |part: &Component| part.as_os_str().to_string_lossy().contains(['*', '?']);
    let is_dotted = |part: Component| part.as_os_str().as_encoded_bytes().starts_with(b".");
    let home = std::path::absolute(folder).unwrap_or_else(|_| folder.into());
    let escaped = glob::Pattern::escape(&home.to_string_lossy());
    let find = |pattern: &Path| {
        let found = glob::glob(&Path::new(&escaped).join(pattern).to_string_lossy());
        // The crate's own way to pass over hidden files panics at a name that is not UTF-8.
        let is_hidden = |path: &std::path::PathBuf| {
            let mut parts = path.components().rev().zip(pattern.components().rev());
            parts.any(|(own, wanted)| is_dotted(own) && !is_dotted(wanted))
        };
        let refuse = |error: glob::PatternError| {
            (format!("this is no pattern: {}", error.msg), "write it like \"entries/*\"".to_owned())
        };
        found
            .map(|found| found.flatten().filter(|one| !is_hidden(one)).collect::<Vec<_>>())
            .map_err(refuse)
    };
    let mut pattern = Path::new(pattern).to_owned();
    let mut found = find(&pattern)?;
    if let [one] = &found[..]
        && !pattern.components().any(|part| is_wild(&part))
        && one.is_dir()
        && !one.join(crate::plugin::MANIFEST).exists()
        && !(is_checked && ["main.py", "main.luau"].iter().any(|main| one.join(main).exists()))
    {
        pattern.push("*");
        found = find(&pattern)?;
    }
    let fixed: std::path::PathBuf = pattern.components().take_while(|one| !is_wild(one)).collect();
    if found.is_empty() && !home.join(&fixed).is_dir() {
        let beside = std::fs::read_dir(&home).into_iter().flatten().flatten();
        let beside =
            Vec::from_iter(beside.map(|one| one.file_name().to_string_lossy().into_owned()));
        let fix = suggest(&fixed.to_string_lossy(), beside.iter().map(String::as_str));
        let cause = format!("there is no {}", fixed.display());
        return Err((cause, format!("paths are relative to the league file; {fix}")));
    }
    let beside = std::fs::read_dir(home.join(&fixed)).into_iter().flatten().flatten();
    for name in beside.map(|one| one.file_name()).filter(|name| name.to_str().is_none()) {
        let path = fixed.join(name);
        context
            .note(format!("warning: not entered, since its name is not UTF-8: {}", path.display()));
    }
    let after = pattern.components().rev().count() - fixed.components().count();
    let named = |path: std::path::PathBuf| {
        let part = path.ancestors().nth(after.saturating_sub(1)).unwrap_or(&path);
        let name = if part.is_dir() { part.file_name() } else { part.file_stem() };
        let relative =
            if pattern.is_absolute() { &path } else { path.strip_prefix(&home).unwrap_or(&path) };
        let relative = relative.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
        (name.unwrap_or_default().to_string_lossy().into_owned(), relative)
    };
    Ok(found.into_iter().map(named).collect())
}
