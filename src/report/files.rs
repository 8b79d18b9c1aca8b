//! The files that `--out` writes beside the saved games.

use std::io::{self, Write};
use std::path::Path;

use askama::Template;

use super::csv::{
    comparisons_csv, curves_csv, games_csv, growth_csv, matches_csv, pulls_csv, quantile_games_csv,
    standings_csv,
};
use super::figure_files;
use super::figures::{Figure, figures};
use super::page::{Block, Page};
use super::summary::summary;
use super::tables::details;
use crate::error::Error;
use crate::league::Variable;
use crate::run::write_atomically;
use crate::stats::Results;

#[derive(Template)]
#[template(path = "report.html")]
struct Html<'a> {
    title: &'a str,
    /// The blocks above the figures, and those below.
    sections: [&'a [Block]; 2],
    /// Each with its file's name.
    figures: &'a [(&'a Figure, String)],
    /// Each league file's text.
    leagues: &'a [&'a str],
    version: &'a str,
}

#[allow(unreachable_pub, reason = "the attribute macro declares public items")]
mod filters {
    /// Spells out control characters; the template's own escaping does the rest.
    #[askama::filter_fn]
    pub(super) fn text(text: impl AsRef<str>, _: &dyn askama::Values) -> askama::Result<String> {
        Ok(crate::text::one_line(text.as_ref()))
    }
}

/// Writes report.html, and each figure to figures/.
pub(crate) fn write_page(
    folder: &Path,
    [page, details]: [&Page; 2],
    figures: &[Figure],
    leagues: &[&str],
) -> Result<(), Error> {
    let earlier = std::fs::read_to_string(folder.join("report.html")).unwrap_or_default();
    let names = figure_files::write(&folder.join("figures"), figures, &earlier)?;
    let figures = &figures.iter().zip(names).collect::<Vec<_>>();
    let (title, blocks) = match &page.0[..] {
        [Block::Title(title), blocks @ ..] => (title.as_str(), blocks),
        blocks => ("", blocks),
    };
    write_atomically(&folder.join("report.html"), false, |out| {
        let (sections, version) = ([blocks, &details.0], env!("CARGO_PKG_VERSION"));
        Html { title, sections, figures, leagues, version }.write_into(out)
    })
}

pub(crate) fn write_report(folder: &Path, results: &Results) -> Result<(), Error> {
    type Writer = fn(&Results, &mut dyn Write) -> io::Result<()>;
    let files: [(&str, Writer); 10] = [
        ("results.json", |results, out| out.write_all(results.to_json().as_bytes())),
        ("matches.csv", matches_csv),
        ("standings.csv", standings_csv),
        ("comparisons.csv", comparisons_csv),
        ("growth.csv", |results, out| growth_csv(results, Variable::Rounds, out)),
        ("growth_in_arms.csv", |results, out| growth_csv(results, Variable::Arms, out)),
        ("pulls.csv", pulls_csv),
        ("curves.csv", curves_csv),
        ("games.csv", games_csv),
        ("quantile_games.csv", quantile_games_csv),
    ];
    let (tables, drawn) = rayon::join(
        || {
            files.iter().try_for_each(|(name, write)| {
                write_atomically(&folder.join(name), false, |out| write(results, out))
            })
        },
        || (summary(results), details(results), figures(results)),
    );
    let text = results.league.text.0.as_deref();
    tables.and_then(|()| write_page(folder, [&drawn.0, &drawn.1], &drawn.2, text.as_slice()))
}
