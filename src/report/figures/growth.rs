//! Regret against T on log axes, with guides.

use super::Figure;
use super::axis::{Axis, Frame, extent};
use super::svg::{Anchor, GREY, Pen, Svg};
use crate::math::{Estimate, pow};
use crate::stats::{FinishedMatch, Results};
use crate::text::rounded;

const GUIDES: [(&str, f64); 3] = [("T^(1/2)", 0.5), ("T^(2/3)", 2.0 / 3.0), ("T^(3/4)", 0.75)];

pub(crate) struct GrowthLine {
    pub(crate) name: String,
    /// Picks its colour.
    pub(crate) entrant: usize,
    pub(crate) points: Vec<(u64, Estimate)>,
}

pub(super) fn against(results: &Results, gamblers: &[usize], casino: usize) -> Option<Figure> {
    let line = |&g: &usize| {
        let growth =
            results.growth.iter().find(|growth| (growth.gambler, growth.casino) == (g, casino));
        let slope = growth.and_then(|growth| growth.fit.overall);
        let slope =
            slope.map_or(String::new(), |slope| format!(", slope {}", rounded(slope.value, 2)));
        let point = |scored: &FinishedMatch| (scored.played.rounds, scored.summary.mean);
        let points = results.over_horizons(g, casino).iter().map(point).collect();
        GrowthLine {
            name: format!("{}{slope}", results.league.gamblers[g].name),
            entrant: g,
            points,
        }
    };
    let title = format!("Growth against {}", results.league.casinos[casino].name);
    growth_figure(&title, &gamblers.iter().map(line).collect::<Vec<_>>(), casino + 1)
}

/// `None` if no value is positive.
pub(crate) fn growth_figure(title: &str, lines: &[GrowthLine], number: usize) -> Option<Figure> {
    let shown = |line: &GrowthLine| -> Vec<(f64, Estimate)> {
        line.points.iter().filter(|(_, y)| y.value > 0.0).map(|&(t, y)| (t as f64, y)).collect()
    };
    let all: Vec<(f64, Estimate)> = lines.iter().flat_map(shown).collect();
    let (first, last) = extent(all.iter().map(|point| point.0));
    // The guides fan out from the geometric middle of the first horizon's values.
    let (least, most) =
        extent(all.iter().filter(|point| point.0 == first).map(|point| point.1.value));
    let guide = |t: f64, exponent| (least * most).sqrt() * pow(t / first, exponent);
    let (low, high) = extent(all.iter().map(|point| point.1.value).chain([guide(last, 0.75)]));
    all.first()?;

    let mut svg = Svg::new(title);
    let bottom = svg.top + 400.0;
    let frame = Frame {
        x: Axis::log((first / 1.15, last * 1.15), Frame::BESIDE_LEGEND),
        y: Axis::log((low / 1.3, high * 1.3), (bottom, svg.top)),
    };
    frame.draw_titled(&mut svg, "rounds T", "mean regret");
    let mut free = f64::INFINITY;
    for (name, exponent) in GUIDES {
        frame.line(
            &mut svg,
            [first, last].map(|t| (t, guide(t, exponent))),
            Pen::thin(GREY, "2 3"),
        );
        free = frame.y.at(guide(last, exponent)).min(free - 13.0);
        svg.text((frame.x.pixels.1 + 2.0, free), Anchor::Start, GREY, name);
    }
    for line in lines {
        let pen = Pen::of(line.entrant);
        frame.line(&mut svg, shown(line).iter().map(|(t, y)| (*t, y.value)), pen);
        for (t, y) in shown(line) {
            if y.se.is_some() {
                frame.line(&mut svg, [(t, y.low), (t, y.high)], pen.solid());
            }
            svg.marker(frame.at((t, y.value)), pen);
        }
    }
    let end = svg.legend(lines.iter().map(|line| (line.name.as_str(), Pen::of(line.entrant))));
    Some(Figure {
        file: format!("growth-{number}.svg"),
        caption: "Means with 95% intervals. The dotted guides show slopes only. A mean of 0 or \
             less is not drawn."
            .into(),
        svg: svg.finish(end.max(bottom + 46.0)),
    })
}
