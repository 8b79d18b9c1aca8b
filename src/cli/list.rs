//! `tournament list`.

use std::collections::BTreeMap;

use clap::{Args, ValueEnum};
use serde::Serialize;

use super::console::{print, print_page};
use crate::error::{Error, bad_input};
use crate::game::{Param, Registry, Side, Strategy};
use crate::league::{FAMILIES, FamilyKind};
use crate::report::{Page, Table};
use crate::text::{json, same_name, suggest};

/// Show the strategies, their parameters and their defaults
#[derive(Args)]
#[command(after_help = "Examples:\n  tournament list\n  tournament list Exp3")]
pub(super) struct List {
    /// Show this strategy in full
    name: Option<String>,
    /// How to print the list
    #[arg(long, value_enum, default_value = "table")]
    format: Style,
}

#[derive(Clone, Copy, ValueEnum)]
enum Style {
    Table,
    Markdown,
    Json,
}

/// A strategy or a family, in words.
#[derive(Serialize)]
struct Entry {
    side: Side,
    name: &'static str,
    traits: String,
    summary: &'static str,
    source: Option<&'static str>,
    aliases: Vec<&'static str>,
    /// Each one's name, meaning, allowed values and default.
    #[serde(serialize_with = "keyed")]
    params: Vec<[String; 4]>,
}

fn keyed<S: serde::Serializer>(params: &[[String; 4]], to: S) -> Result<S::Ok, S::Error> {
    let keys = ["name", "meaning", "values", "default"];
    to.collect_seq(params.iter().map(|one| BTreeMap::from_iter(keys.iter().zip(one))))
}

impl From<&Strategy> for Entry {
    fn from(strategy: &Strategy) -> Self {
        Self {
            side: strategy.side(),
            name: strategy.name,
            traits: strategy.traits.clone(),
            summary: strategy.summary,
            source: strategy.source,
            aliases: strategy.aliases.clone(),
            params: strategy.params.iter().map(Param::describe).collect(),
        }
    }
}

impl From<&FamilyKind> for Entry {
    fn from(family: &FamilyKind) -> Self {
        let params = family.params.iter().map(|param| param.map(String::from)).collect();
        let (name, summary, traits) = (family.name, family.summary, "a family".into());
        Self {
            side: Side::Casino,
            name,
            traits,
            summary,
            source: Some("our own design"),
            aliases: Vec::new(),
            params,
        }
    }
}

fn overview(entries: &[Entry], page: &mut Page) {
    for (side, heading) in [(Side::Gambler, "Gamblers"), (Side::Casino, "Casinos")] {
        let mut table = Table::new(["Name", "Kind", "Rule, and parameters with their defaults"]);
        for entry in entries.iter().filter(|entry| entry.side == side) {
            let params =
                entry.params.iter().map(|[name, .., default]| format!("{name}: {default}"));
            let rule = [entry.summary.into()].into_iter().chain(params).collect();
            table.rows.push(vec![vec![entry.name.into()], vec![entry.traits.clone()], rule]);
        }
        page.heading(heading);
        page.table(table);
    }
}

fn detail(entry: &Entry, page: &mut Page) {
    page.heading(format!("{}: a {} ({})", entry.name, entry.side.name(), entry.traits));
    let source = entry.source.map_or(String::new(), |source| format!(" Source: {source}."));
    let aliases = match &entry.aliases[..] {
        [] => String::new(),
        aliases => format!(" Also called {}.", aliases.join(" or ")),
    };
    page.text(format!("{}.{source}{aliases}", entry.summary));
    if !entry.params.is_empty() {
        let mut table = Table::new(["Parameter", "Meaning", "Values", "Default"]);
        entry.params.iter().for_each(|param| table.row(param.clone()));
        page.table(table);
    }
}

impl List {
    pub(super) fn run(self, registry: &Registry) -> Result<(), Error> {
        let mut entries: Vec<Entry> = registry
            .all()
            .iter()
            .map(|strategy| Entry::from(&**strategy))
            .chain(FAMILIES.iter().map(Entry::from))
            .collect();
        if let Some(name) = &self.name {
            let fix = suggest(name, entries.iter().map(|entry| entry.name));
            entries.retain(|one| {
                one.aliases.iter().chain([&one.name]).any(|own| same_name(own, name))
            });
            if entries.is_empty() {
                return bad_input(format!("unknown strategy `{name}`"), fix);
            }
        }
        let mut page = Page::default();
        match self.name {
            None => overview(&entries, &mut page),
            Some(_) => entries.iter().for_each(|entry| detail(entry, &mut page)),
        }
        match self.format {
            Style::Table => print_page(&page),
            Style::Markdown => print(&page.markdown()),
            Style::Json => print(&json(&entries)),
        }
    }
}
