//! The check of a job, on its way in. Outlines are checked where they are built, in `geometry`.

use super::ids::{ByTool, PocketId};
use super::json::check_format;
use super::names::nearest;
use super::ranges::Ranges;
use super::units::CONVERSION_ERROR;
use super::words::named;
use super::{Job, Operation, Pocket, Tool, Units, labels};
use crate::diagnostic::{Code, Diagnostic, Setting, message};
use crate::error::{Error, Result};
use crate::limits::{self, within};

/// A job whose figures are sound, in mm, with a distinct name for every pocket and tool, and a number for every tool.
#[derive(Clone, Debug)]
pub(crate) struct Checked {
    pub job: Job,
    /// The units that its author used, for messages.
    pub units: Units,
    pub stock_top: f64,
    /// Each tool's index in the job.
    pub tool_order: ByTool<usize>,
    /// Whether each tool's number was made up here.
    pub number_assigned: ByTool<bool>,
    /// The job's notes, and what was changed here.
    pub diagnostics: Vec<Diagnostic>,
}

impl Checked {
    pub fn new(written: &Job) -> Result<Self> {
        check_format(written.format)?;
        check_counts(written)?;
        let (mut job, units) = (written.clone(), written.units);
        let mut diagnostics = job.notes_as_diagnostics();
        labels::name_the_nameless(&mut job);
        diagnostics.extend(labels::make_pockets_distinct(&mut job));

        // Figures are checked as they were written, so that a message quotes the author's own.
        let ranges = Ranges(units);
        ranges.check_regions(&job)?;
        for tool in &mut job.tools {
            ranges.check_tool(tool).map_err(|fault| fault.at(named("tool", [&tool.name])).with_tools([&tool.name]))?;
        }
        ranges.check_options(&job.options).map_err(|fault| fault.at("options"))?;
        ranges.check_machine(&job.machine).map_err(|fault| fault.at("machine"))?;
        let stock_top = stock_top(&job, &ranges)? * units.in_mm();

        job.convert_to(Units::Millimetres);
        // So that 1/4 in and 6.35 mm are the same size to the bit, and sort alike.
        for tool in &mut job.tools {
            tool.diameter = (tool.diameter / CONVERSION_ERROR).round() / CONVERSION_ERROR.recip().round();
        }
        job.options.allowance = job.options.wall_stock();
        let tool_order = cutting_order(&job.tools, job.options.does(Operation::Finish));
        diagnostics.extend(labels::make_tools_distinct(&mut job.tools, &tool_order));
        let number_assigned = labels::assign_numbers(&mut job.tools, &tool_order, &mut diagnostics);
        numbers_to_names(&mut job);
        sizes_to_names(&mut job, units)?;
        check_tool_names(&job)?;
        Ok(Self { job, units, stock_top, tool_order, number_assigned, diagnostics })
    }

    pub fn pocket(&self, pocket: PocketId) -> &Pocket {
        &self.job.pockets[pocket.0]
    }

    /// `pocket "a"`, or `pockets "a" and "b"`.
    pub fn pockets_named(&self, pockets: &[PocketId]) -> String {
        named("pocket", pockets.iter().map(|&pocket| &self.pocket(pocket).name))
    }
}

fn stock_top(job: &Job, ranges: &Ranges) -> Result<f64> {
    let highest = job.pockets.iter().enumerate().max_by(|a, b| a.1.top.total_cmp(&b.1.top));
    if highest.is_none() && (job.outline.is_empty() || !job.options.does(Operation::Outline)) {
        let fault = "the job has no pockets; add one to \"pockets\", with a \"depth\" and a \"boundary\"";
        return Err(Error::invalid(match job.outline.is_empty() {
            true => fault.into(),
            false => message![fault, "; or to cut its outline, add that to ", Setting::new("operations")],
        }));
    }
    let stock_top = job.stock_top.or(highest.map(|it| it.1.top)).unwrap_or(0.0);
    ranges.length("stock_top", stock_top, -limits::COORDINATE..=limits::COORDINATE)?;
    if let Some((index, highest)) = highest.filter(|it| it.1.top > stock_top + CONVERSION_ERROR) {
        let fault =
            format!("its top, {}, is above stock_top, {stock_top}; raise stock_top or lower the pocket", highest.top);
        return Err(Error::invalid(fault)
            .at(named("pocket", [&highest.name]))
            .with_code(Code::BAD_VALUE)
            .with_pockets([index]));
    }
    Ok(stock_top)
}

fn check_counts(job: &Job) -> Result<()> {
    within(job.pockets.len(), limits::POCKETS, "pockets", "split the job")?;
    within(job.keep_out.len(), limits::POCKETS, "keep-outs", "split the job")?;
    within(job.tools.len(), limits::TOOLS, "tools", "leave out those that this machine cannot use")?;
    let pockets = job.pockets.iter().map(|pocket| ("pocket", &pocket.name, &pocket.boundary, &pocket.islands));
    let regions = job.keep_out.iter().map(|region| ("keep-out", &region.name, &region.boundary, &region.holes));
    let mut total = job.outline.iter().chain(job.stock.iter().flat_map(|it| &it.outline)).map(Vec::len).sum();
    for (noun, name, outer, inner) in pockets.chain(regions) {
        let vertices = outer.len() + inner.iter().map(Vec::len).sum::<usize>();
        within(vertices, limits::VERTICES_PER_POCKET, "vertices", "export it with arcs, or a coarser tolerance")
            .and_then(|()| within(inner.len(), limits::ISLANDS_PER_POCKET, "islands", "split it"))
            .map_err(|fault| fault.at(format!("{noun} \"{name}\"")))?;
        total += vertices;
    }
    within(total, limits::VERTICES, "vertices", "split the job")
}

/// The tools' indices, largest first. Of two that are as wide, a bull-nose is before the tool that could take its
/// fillet, a rougher before one that `finishes`, and otherwise the shorter is first. It does not depend on the job's order.
fn cutting_order(tools: &[Tool], finishes: bool) -> ByTool<usize> {
    let length = |tool: &Tool| tool.reach.or(tool.flute_length).unwrap_or(f64::INFINITY);
    let mut order: Vec<usize> = (0..tools.len()).collect();
    order.sort_by(|&a, &b| {
        let (a, b) = (&tools[a], &tools[b]);
        (b.diameter.total_cmp(&a.diameter))
            .then(b.corner_radius.unwrap_or(0.0).total_cmp(&a.corner_radius.unwrap_or(0.0)))
            .then_with(|| (finishes && b.is_rougher()).cmp(&(finishes && a.is_rougher())))
            .then(length(a).total_cmp(&length(b)))
            .then_with(|| a.name.cmp(&b.name))
            // Any order will do for namesakes, as long as it follows from what the job says of them.
            .then_with(|| super::json::to_json(a).cmp(&super::json::to_json(b)))
    });
    order.into()
}

/// `T21` stands for the tool of that number, unless it is a tool's name.
fn numbers_to_names(Job { tools, options, .. }: &mut Job) {
    for name in options.sequence.iter_mut().chain(&mut options.require).chain(&mut options.exclude) {
        let has_number = |tool: &&Tool| tool.number.is_some_and(|number| *name == format!("T{number}"));
        if let Some(tool) = tools.iter().find(|tool| tool.name == *name).or_else(|| tools.iter().find(has_number)) {
            name.clone_from(&tool.name);
        }
    }
}

/// `D12` stands for the tool of that diameter, in the author's units or else in mm, unless it is a tool's name.
/// Of several, all are excluded, but none is chosen.
fn sizes_to_names(Job { tools, options, .. }: &mut Job, units: Units) -> Result<()> {
    let of_size = |name: &str| {
        let size = name.strip_prefix(['D', 'd']).filter(|_| tools.iter().all(|tool| tool.name != name))?;
        [units, Units::Millimetres].into_iter().find_map(|units| {
            let found = tools.iter().filter(|tool| units.figure(tool.diameter) == size);
            Some(found.map(|tool| tool.name.clone()).collect::<Vec<_>>()).filter(|found| !found.is_empty())
        })
    };
    let lists =
        [("sequence", &mut options.sequence), ("require", &mut options.require), ("exclude", &mut options.exclude)];
    for (key, names) in lists {
        for name in std::mem::take(names) {
            let found = of_size(&name).unwrap_or_else(|| vec![name.clone()]);
            if found.len() > 1 && key != "exclude" {
                let fault = format!(" names \"{name}\", which is the size of {}; name one", named("tool", &found));
                return Err(Error::invalid(message![Setting::new(key), fault]).with_code(Code::UNKNOWN_TOOL));
            }
            names.extend(found);
        }
    }
    Ok(())
}

fn check_tool_names(job: &Job) -> Result<()> {
    let options = &job.options;
    let known = || job.tools.iter().map(|tool| tool.name.as_str());
    for (key, names) in [("sequence", &options.sequence), ("require", &options.require), ("exclude", &options.exclude)]
    {
        if let Some(name) = names.iter().find(|name| !known().any(|known| known == *name)) {
            let guess = nearest(name, known()).map_or(String::new(), |guess| format!("; did you mean \"{guess}\"?"));
            let fault = message![Setting::new(key), format!(" names \"{name}\", which is not among the tools{guess}")];
            return Err(Error::invalid(fault).with_code(Code::UNKNOWN_TOOL));
        }
    }
    let in_chains = options.chains.values().flatten().map(|name| ("chains", name));
    let mut named = in_chains.chain(options.load_order.iter().map(|name| ("load_order", name)));
    if let Some((key, name)) = named.find(|(_, name)| !options.sequence.contains(name)) {
        let fault = message![Setting::new(key), format!(" names \"{name}\"; add it to "), Setting::new("sequence")];
        return Err(Error::invalid(fault).with_code(Code::UNKNOWN_TOOL));
    }
    let refuse = |name: &String, fault| Err(Error::invalid(format!("tool \"{name}\" is {fault}")).with_tools([name]));
    if let Some(name) = options.require.iter().chain(&options.sequence).find(|name| options.exclude.contains(name)) {
        return refuse(name, "both asked for and excluded; take it off one list");
    }
    match options.require.iter().find(|name| !options.sequence.is_empty() && !options.sequence.contains(name)) {
        Some(name) => refuse(name, "required but not in the sequence; add it there"),
        None => Ok(()),
    }
}
