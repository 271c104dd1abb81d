//! The pictures of a plan: one of the whole, and one for each step.

use super::loops::of_faces;
use super::part::DrawnPart;
use super::picture::{Drawn, Picture, Style};
use crate::{Operation, Plan, Regions, Step};

/// The height of a picture that has a page to itself.
pub const ALONE: f64 = 220.0;

/// For each step, the number of its colour. A tool that is loaded twice keeps the one it had.
pub fn series(plan: &Plan) -> Vec<usize> {
    let mut tools = Vec::new();
    let place = |step: &'_ Step| {
        tools.iter().position(|tool| *tool == step.tool).unwrap_or_else(|| {
            tools.push(step.tool.clone());
            tools.len() - 1
        })
    };
    plan.sequence.iter().map(place).collect()
}

pub fn part_name(name: &str) -> &str {
    if name.trim().is_empty() { "Unnamed part" } else { name }
}

fn caption(plan: &Plan, step: &Step) -> String {
    format!("T{} Ø{}", step.number, plan.job_units.figure(step.diameter))
}

/// Where the picture of the whole part goes.
pub enum Destination {
    /// In this much height.
    FirstPage(f64),
    OwnPage,
    /// There it must name the part and the tools itself.
    OwnFile,
}

/// What every tool cuts, and what is left.
pub fn overview(plan: &Plan, part: &DrawnPart, regions: &Regions, destination: Destination) -> Drawn {
    let (id, height, alone) = match destination {
        Destination::FirstPage(height) => ("part", height, false),
        Destination::OwnPage => ("map", ALONE, false),
        Destination::OwnFile => ("part", ALONE, true),
    };
    let series = series(plan);
    let paints = plan.pockets.iter().zip(&regions.pockets).map(|(pocket, drawn)| {
        let cuts = pocket.cuts.iter().zip(&drawn.cuts);
        let cuts = cuts.map(|(cut, drawn)| (Style::Series(series[cut.step]), of_faces(&drawn.cleared)));
        Some(cuts.chain([(Style::Rest, of_faces(&drawn.rest))]).collect())
    });
    let mut key = Vec::new();
    for (step, &series) in plan.sequence.iter().zip(&series) {
        if series == key.len() {
            let named = alone && step.tool != format!("T{}", step.number);
            let name = if named { format!(" {}", step.tool) } else { String::new() };
            key.push((Style::Series(series), caption(plan, step) + &name));
        }
    }
    if plan.pockets.iter().zip(&regions.pockets).any(|(pocket, drawn)| pocket.hole.is_none() && !drawn.rest.is_empty())
    {
        key.push((Style::Rest, "left".to_owned()));
    }
    if plan.allowance > 0.0 && !plan.sequence.is_empty() && !plan.operations.contains(&Operation::Finish) {
        key.push((Style::Floor, "allowance".to_owned()));
    }
    let title = format!("{}: what each tool cuts", part_name(&plan.name));
    Picture {
        part,
        id: id.into(),
        title,
        headed: alone,
        paints: paints.collect(),
        marks: Vec::new(),
        moves: None,
        key,
        is_detail: false,
        height,
    }
    .draw()
}

/// Where the step at `index` cuts.
pub fn step(plan: &Plan, part: &DrawnPart, regions: &Regions, index: usize) -> String {
    let moves = part.program.map(|program| &program.toolpath().steps[index]);
    let style = if moves.is_some() { Style::Tint } else { Style::Series }(series(plan)[index]);
    let paints = plan.pockets.iter().zip(&regions.pockets).map(|(pocket, drawn)| {
        let cuts = pocket.cuts.iter().zip(&drawn.cuts).filter(|(cut, _)| cut.step == index);
        Some(Vec::from_iter(cuts.map(|(_, drawn)| (style, of_faces(&drawn.cleared))))).filter(|it| !it.is_empty())
    });
    let tool = caption(plan, &plan.sequence[index]);
    let (id, title, key) = (format!("step{}", index + 1), format!("Where {tool} cuts"), vec![(style, tool)]);
    Picture {
        part,
        id,
        title,
        headed: false,
        paints: paints.collect(),
        marks: Vec::new(),
        moves,
        key,
        is_detail: true,
        height: 165.0,
    }
    .draw()
    .svg
}
