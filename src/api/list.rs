//! The strategies and families, in words.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::error::{Error, bad_input};
use crate::game::{Param, Registry, Side, Strategy};
use crate::league::{FAMILIES, FOLDER, FamilyKind, TUNED};
use crate::report::{Page, Table};
use crate::text::{same_name, suggest};

/// What [`Registry::list`] gives.
#[derive(Clone, Debug, Serialize)]
#[serde(transparent)]
pub struct Listing {
    /// In the order of the registry, then the families, `Tuned` and `Folder`.
    pub entries: Vec<Listed>,
    #[serde(skip)]
    is_of_one: bool,
}

/// A strategy or a family.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Listed {
    /// Its side.
    pub side: Side,
    /// What league files call it.
    pub name: &'static str,
    /// What it declares.
    pub traits: String,
    /// Its rule.
    pub summary: &'static str,
    /// Where it was published.
    pub source: Option<&'static str>,
    /// Its other names.
    pub aliases: Vec<&'static str>,
    /// Each parameter's `name`, `meaning`, allowed `values` and `default`, in words; and its
    /// `kind`, for programs: `real`, `count`, `schedule`, `per_arm`, `arm_schedule`, `list`,
    /// `flag`, `choice`, `text`, `column`, `gambler`, `casino` or `map`.
    pub params: Vec<BTreeMap<&'static str, String>>,
    /// Each published bound's quantity (`of`), `formula`, `conditions` and `source`.
    pub bounds: Vec<BTreeMap<&'static str, String>>,
}

const KEYS: [&str; 5] = ["name", "meaning", "values", "default", "kind"];
const BOUND_KEYS: [&str; 4] = ["of", "formula", "conditions", "source"];

fn bounds(strategy: &Strategy) -> Vec<BTreeMap<&'static str, String>> {
    let described = strategy.theorems.iter().map(|one| {
        let cells = [one.of.title(), one.formula, &one.conditions(&strategy.params), one.source];
        BOUND_KEYS.into_iter().zip(cells.map(String::from)).collect()
    });
    described.collect()
}

impl Registry {
    /// Describes every strategy and family, or only those that answer to `name`.
    ///
    /// # Errors
    ///
    /// If none does.
    pub fn list(&self, name: Option<&str>) -> Result<Listing, Error> {
        let keyed = |param: [String; 5]| KEYS.into_iter().zip(param).collect();
        let strategies = self.all().iter().map(|strategy| Listed {
            side: strategy.side(),
            name: strategy.name,
            traits: strategy.traits.clone(),
            summary: strategy.summary,
            source: strategy.source,
            aliases: strategy.aliases.clone(),
            params: strategy.params.iter().map(Param::describe).map(keyed).collect(),
            bounds: bounds(strategy),
        });
        let listed = |side, traits: &str, family: &FamilyKind| Listed {
            side,
            name: family.name,
            traits: traits.into(),
            summary: family.summary,
            source: Some("our own design"),
            aliases: Vec::new(),
            params: family.params.iter().map(|param| keyed(param.map(String::from))).collect(),
            bounds: Vec::new(),
        };
        let families = FAMILIES.iter().map(|family| listed(Side::Casino, "a family", family));
        let tuned = listed(Side::Gambler, "as its gambler", &TUNED);
        let folders =
            [Side::Gambler, Side::Casino].map(|side| listed(side, "as each declares", &FOLDER));
        let mut entries: Vec<Listed> =
            strategies.chain(families).chain([tuned]).chain(folders).collect();
        if let Some(name) = name {
            let fix = suggest(name, entries.iter().map(|entry| entry.name));
            entries.retain(|one| {
                one.aliases.iter().chain([&one.name]).any(|own| same_name(own, name))
            });
            if entries.is_empty() {
                return bad_input(format!("unknown strategy `{name}`"), fix);
            }
        }
        Ok(Listing { entries, is_of_one: name.is_some() })
    }
}

impl Listing {
    /// As the command prints it.
    pub fn page(&self) -> Page {
        let mut page = Page::default();
        match self.is_of_one {
            true => self.entries.iter().for_each(|entry| detail(entry, &mut page)),
            false => overview(&self.entries, &mut page),
        }
        let mut table = Table::new(["Gambler", "Of the", "At most", "With", "Source"]);
        for entry in &self.entries {
            for bound in &entry.bounds {
                let [of, formula, conditions, source] = BOUND_KEYS.map(|key| &*bound[key]);
                table.row([entry.name, of, formula, conditions, source]);
            }
        }
        if !table.rows.is_empty() {
            page.heading("Published bounds");
            page.table(table);
        }
        page
    }
}

fn overview(entries: &[Listed], page: &mut Page) {
    for (side, heading) in [(Side::Gambler, "Gamblers"), (Side::Casino, "Casinos")] {
        let mut table = Table::new(["Name", "Kind", "Rule, and parameters with their defaults"]);
        for entry in entries.iter().filter(|entry| entry.side == side) {
            let params =
                entry.params.iter().map(|one| format!("{}: {}", one["name"], one["default"]));
            let rule = [entry.summary.into()].into_iter().chain(params).collect();
            table.rows.push(vec![vec![entry.name.into()], vec![entry.traits.clone()], rule]);
        }
        page.heading(heading);
        page.table(table);
    }
}

fn detail(entry: &Listed, page: &mut Page) {
    page.heading(format!("{}: a {} ({})", entry.name, entry.side.name(), entry.traits));
    let source = entry.source.map_or(String::new(), |source| format!(" Source: {source}."));
    let aliases = match &entry.aliases[..] {
        [] => String::new(),
        aliases => format!(" Also called {}.", aliases.join(" or ")),
    };
    page.text(format!("{}.{source}{aliases}", entry.summary));
    if !entry.params.is_empty() {
        let mut table = Table::new(["Parameter", "Meaning", "Values", "Default"]);
        let [shown @ .., _] = KEYS;
        entry.params.iter().for_each(|param| table.row(shown.map(|key| &param[key])));
        page.table(table);
    }
}
