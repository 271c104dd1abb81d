//! The check of a job's figures and names. Outlines are checked where they are built, in `geometry`.

use super::json::check_format;
use super::names::nearest;
use super::{Job, Options, Tool, Units, Vertex};
use crate::error::{Error, Result};
use crate::limits;
use std::collections::{HashMap, HashSet};
use std::ops::RangeInclusive;

/// Lengths that differ by less are the same length: they differ by the rounding of a unit conversion.
const ROUNDING: f64 = 1e-6;

/// A job whose figures are sound, in mm, with a distinct name for every pocket and tool, and a number for every tool.
#[derive(Clone, Debug)]
pub(crate) struct Checked {
    pub job: Job,
    /// The units that its author used, for messages.
    pub units: Units,
    pub stock_top: f64,
    /// The tools' indices, largest first: the order in which they would cut. It does not depend on the job's order.
    pub tool_order: Vec<usize>,
    /// Whether each tool's number was made up here.
    pub number_assigned: Vec<bool>,
    pub warnings: Vec<String>,
}

impl Checked {
    pub fn new(written: &Job) -> Result<Self> {
        check_format(written.format)?;
        check_counts(written)?;
        let units = written.units;
        let mut job = written.clone();
        let mut warnings = job.notes.clone();
        for (index, pocket) in job.pockets.iter_mut().enumerate().filter(|(_, pocket)| pocket.name.trim().is_empty()) {
            pocket.name = format!("P{}", index + 1);
        }
        for (index, region) in job.keep_out.iter_mut().enumerate().filter(|(_, region)| region.name.trim().is_empty()) {
            region.name = format!("K{}", index + 1);
        }
        for tool in job.tools.iter_mut().filter(|tool| tool.name.trim().is_empty()) {
            tool.name = format!("D{}", units.figure(tool.diameter * units.in_mm()));
        }
        make_distinct("pocket", job.pockets.iter_mut().map(|pocket| &mut pocket.name).collect(), &mut warnings);

        // Figures are checked as they were written, so that a message quotes the author's own.
        let figures = Figures(units);
        figures.check_regions(&job)?;
        for tool in &mut job.tools {
            figures.check_tool(tool).map_err(|fault| fault.at(format!("tool \"{}\"", tool.name)))?;
        }
        figures.check_options(&job.options).map_err(|fault| fault.at("options"))?;
        figures.check_machine(&job).map_err(|fault| fault.at("machine"))?;
        let highest = job.pockets.iter().max_by(|a, b| a.top.total_cmp(&b.top)).ok_or_else(|| {
            Error::invalid("the job has no pockets; add one to \"pockets\", with a \"depth\" and a \"boundary\"")
        })?;
        let stock_top = job.stock_top.unwrap_or(highest.top);
        figures.length("stock_top", stock_top, -limits::COORDINATE..=limits::COORDINATE)?;
        if highest.top > stock_top + ROUNDING {
            return Err(Error::invalid(format!(
                "pocket \"{}\": its top, {}, is above stock_top, {stock_top}; raise stock_top or lower the pocket",
                highest.name, highest.top
            )));
        }

        job.convert_to(Units::Millimetres);
        for tool in &mut job.tools {
            tool.diameter = (tool.diameter / ROUNDING).round() / ROUNDING.recip().round();
        }
        let tool_order = cutting_order(&job.tools);
        let mut names: Vec<_> = job.tools.iter_mut().map(|tool| Some(&mut tool.name)).collect();
        make_distinct("tool", tool_order.iter().filter_map(|&tool| names[tool].take()).collect(), &mut warnings);
        let number_assigned = assign_numbers(&mut job.tools, &tool_order, &mut warnings);
        check_tool_names(&job)?;
        Ok(Self { job, units, stock_top: stock_top * units.in_mm(), tool_order, number_assigned, warnings })
    }
}

fn check_counts(job: &Job) -> Result<()> {
    let within = |count: usize, limit: usize, what: &str, cure: &str| {
        if count > limit {
            return Err(Error::too_large(format!("{count} {what} are more than the limit of {limit}; {cure}")));
        }
        Ok(())
    };
    within(job.pockets.len(), limits::POCKETS, "pockets", "split the job")?;
    within(job.keep_out.len(), limits::POCKETS, "keep-outs", "split the job")?;
    within(job.tools.len(), limits::TOOLS, "tools", "leave out those that this machine cannot use")?;
    let pockets = job.pockets.iter().map(|pocket| ("pocket", &pocket.name, &pocket.boundary, &pocket.islands));
    let regions = job.keep_out.iter().map(|region| ("keep-out", &region.name, &region.boundary, &region.holes));
    let mut total = job.outline.iter().map(Vec::len).sum();
    for (noun, name, outer, inner) in pockets.chain(regions) {
        let vertices = outer.len() + inner.iter().map(Vec::len).sum::<usize>();
        within(vertices, limits::VERTICES_PER_POCKET, "vertices", "export it with arcs, or a coarser tolerance")
            .and_then(|()| within(inner.len(), limits::ISLANDS_PER_POCKET, "islands", "split it"))
            .map_err(|fault| fault.at(format!("{noun} \"{name}\"")))?;
        total += vertices;
    }
    within(total, limits::VERTICES, "vertices", "split the job")
}

fn number(key: &str, value: f64, range: RangeInclusive<f64>) -> Result<()> {
    if range.contains(&value) {
        return Ok(());
    }
    Err(Error::invalid(format!("{key} is {value:?}; it must be from {} to {}", range.start(), range.end())))
}

fn optional(key: &str, value: Option<f64>, range: RangeInclusive<f64>) -> Result<()> {
    value.map_or(Ok(()), |value| number(key, value, range))
}

/// Checks figures in the given units against ranges in mm.
struct Figures(Units);

impl Figures {
    fn length(&self, key: &str, value: f64, range: RangeInclusive<f64>) -> Result<()> {
        if range.contains(&(value * self.0.in_mm())) {
            return Ok(());
        }
        let (least, most) = (*range.start(), *range.end());
        let wanted = if least > 0.0 && value <= 0.0 {
            "positive".to_owned()
        } else {
            format!("a number from {} to {}", self.0.figure(least), self.0.length(most))
        };
        Err(Error::invalid(format!("{key} is {value:?}; it must be {wanted}")))
    }

    fn optional_length(&self, key: &str, value: Option<f64>, range: RangeInclusive<f64>) -> Result<()> {
        value.map_or(Ok(()), |value| self.length(key, value, range))
    }

    fn check_loop(&self, vertices: &[Vertex], place: impl Fn() -> String) -> Result<()> {
        let anywhere = -limits::COORDINATE..=limits::COORDINATE;
        vertices.iter().enumerate().try_for_each(|(index, vertex)| {
            self.length("x", vertex.x, anywhere.clone())
                .and_then(|()| self.length("y", vertex.y, anywhere.clone()))
                .and_then(|()| number("the bulge", vertex.bulge, -limits::BULGE..=limits::BULGE))
                .map_err(|fault| fault.at(format!("{}, vertex {index}", place())))
        })
    }

    fn check_loops(&self, outer: &[Vertex], inner: &[Vec<Vertex>], noun: &str) -> Result<()> {
        self.check_loop(outer, || "boundary".to_owned())?;
        inner.iter().enumerate().try_for_each(|(index, inner)| self.check_loop(inner, || format!("{noun} {index}")))
    }

    fn check_regions(&self, job: &Job) -> Result<()> {
        let anywhere = -limits::COORDINATE..=limits::COORDINATE;
        for pocket in &job.pockets {
            let edges = pocket.boundary.len();
            self.length("depth", pocket.depth, 0.001..=limits::POCKET_SIZE)
                .and_then(|()| self.length("top", pocket.top, anywhere.clone()))
                .and_then(|()| number("weight", pocket.weight, 0.0..=1e9))
                .and_then(|()| self.check_loops(&pocket.boundary, &pocket.islands, "island"))
                .and_then(|()| match pocket.open_edges.iter().find(|&&edge| edge >= edges) {
                    Some(edge) => Err(Error::invalid(format!(
                        "open_edges names edge {edge}, but the boundary has {edges} edges, counted from 0"
                    ))),
                    None => Ok(()),
                })
                .map_err(|fault| fault.at(format!("pocket \"{}\"", pocket.name)))?;
        }
        for region in &job.keep_out {
            self.optional_length("top", region.top, anywhere.clone())
                .and_then(|()| self.check_loops(&region.boundary, &region.holes, "hole"))
                .map_err(|fault| fault.at(format!("keep-out \"{}\"", region.name)))?;
        }
        job.outline.iter().enumerate().try_for_each(|(index, one)| self.check_loop(one, || format!("outline {index}")))
    }

    fn check_tool(&self, tool: &mut Tool) -> Result<()> {
        let diameter = tool.diameter;
        self.length("diameter", diameter, limits::SMALLEST_DIAMETER..=limits::LARGEST_DIAMETER)?;
        for (key, value) in tool.lengths_mut() {
            let range = match key {
                "corner_radius" => 0.0..=diameter * self.0.in_mm() / 2.0 + ROUNDING,
                "stepover" => 0.001..=diameter * self.0.in_mm() + ROUNDING,
                "chip_load" => 1e-5..=10.0,
                "feed" | "plunge" => 0.1..=1e6,
                _ => 0.001..=10_000.0,
            };
            self.optional_length(key, *value, range)?;
        }
        optional("flutes", tool.flutes.map(f64::from), 1.0..=100.0)?;
        optional("price", tool.price, 0.0..=1e9)?;
        optional("life", tool.life, 0.01..=1e9)?;
        optional("rpm", tool.rpm, 1.0..=1e6)
    }

    fn check_options(&self, options: &Options) -> Result<()> {
        let count = |count: Option<usize>| count.map(|count| count as f64);
        self.length("allowance", options.allowance, 0.0..=100.0)?;
        number("coverage", options.coverage, 0.01..=1.0)
            .map_err(|fault| Error::invalid(format!("{fault}: it is a share of the pocket, so write 0.9 for 90 %")))?;
        self.optional_length("max_rest", options.max_rest, 0.0..=limits::POCKET_SIZE)?;
        self.optional_length("drill_below", options.drill_below, 0.0..=limits::LARGEST_DIAMETER)?;
        optional("max_tools", count(options.max_tools), 1.0..=limits::TOOLS as f64)?;
        optional("tool_count", count(options.tool_count), 1.0..=limits::TOOLS as f64)?;
        number("time_limit", options.time_limit, 0.0..=1e6)?;
        number("max_stepover_ratio", options.max_stepover_ratio, 0.01..=1.0)?;
        let cutting = &options.cutting;
        optional("cutting.surface_speed", cutting.surface_speed, 0.1..=1e5)?;
        optional("cutting.chip_load_ratio", cutting.chip_load_ratio, 1e-5..=0.5)?;
        optional("cutting.stepdown_ratio", cutting.stepdown_ratio, 0.001..=20.0)?;
        optional("cutting.stepover_ratio", cutting.stepover_ratio, 0.01..=1.0)?;
        optional("cutting.plunge_ratio", cutting.plunge_ratio, 0.01..=1.0)?;
        optional("cutting.life", cutting.life, 0.01..=1e9)?;
        let index = &options.index;
        number("index.epsilon", index.epsilon, 0.0..=10.0)?;
        number("index.lambda", index.lambda, 0.0..=1e9)?;
        number("index.omega", index.omega, 0.0..=1e9)?;
        number("index.gamma1", index.gamma1, 0.0..=1e9)?;
        number("index.gamma2", index.gamma2, 0.0..=1e9)?;
        let genetic = &options.genetic;
        number("genetic.population", genetic.population as f64, 2.0..=1e4)?;
        number("genetic.generations", genetic.generations as f64, 1.0..=1e5)?;
        number("genetic.patience", genetic.patience as f64, 1.0..=1e5)?;
        number("genetic.crossover", genetic.crossover, 0.0..=1.0)?;
        number("genetic.mutation", genetic.mutation, 0.0..=1.0)?;
        let ways = [options.max_tools.is_some(), options.tool_count.is_some(), !options.sequence.is_empty()];
        if ways.into_iter().filter(|&given| given).count() > 1 {
            return Err(Error::invalid("max_tools, tool_count and sequence exclude each other; keep one"));
        }
        Ok(())
    }

    fn check_machine(&self, job: &Job) -> Result<()> {
        let machine = &job.machine;
        optional("max_rpm", machine.max_rpm, 1.0..=1e6)?;
        self.optional_length("max_feed", machine.max_feed, 0.1..=1e6)?;
        self.optional_length("rapid", machine.rapid, 0.1..=1e6)?;
        optional("power", machine.power, 0.001..=1e3)?;
        optional("tool_change", machine.tool_change, 0.0..=1e5)?;
        optional("hourly_rate", machine.hourly_rate, 0.001..=1e9)
    }
}

fn cutting_order(tools: &[Tool]) -> Vec<usize> {
    let length = |tool: &Tool| tool.reach.or(tool.flute_length).unwrap_or(f64::INFINITY);
    let mut order: Vec<usize> = (0..tools.len()).collect();
    order.sort_by(|&a, &b| {
        let (a, b) = (&tools[a], &tools[b]);
        (b.diameter.total_cmp(&a.diameter))
            .then(length(a).total_cmp(&length(b)))
            .then_with(|| a.name.cmp(&b.name))
            .then_with(|| format!("{a:?}").cmp(&format!("{b:?}")))
    });
    order
}

fn make_distinct(noun: &str, names: Vec<&mut String>, warnings: &mut Vec<String>) {
    let mut taken: HashSet<String> = names.iter().map(|name| (*name).clone()).collect();
    if taken.len() == names.len() {
        return;
    }
    let mut copies = HashMap::new();
    for name in names {
        let copy = copies.entry(name.clone()).or_insert(0);
        *copy += 1;
        if *copy > 1 {
            while !taken.insert(format!("{name} ({copy})")) {
                *copy += 1;
            }
            warnings.push(format!("more than one {noun} is named \"{name}\"; one is now \"{name} ({copy})\""));
            *name = format!("{name} ({copy})");
        }
    }
}

/// Gives a free number to each tool that lacks one or repeats one: 7 to a tool named `T7`, if it can.
fn assign_numbers(tools: &mut [Tool], order: &[usize], warnings: &mut Vec<String>) -> Vec<bool> {
    let mut taken = HashSet::new();
    let repeated: Vec<_> =
        order.iter().map(|&tool| (tool, tools[tool].number.take_if(|number| !taken.insert(*number)))).collect();
    for &tool in order {
        let tool = &mut tools[tool];
        let named = tool.name.strip_prefix('T').and_then(|digits| digits.parse().ok());
        tool.number = tool.number.or_else(|| named.filter(|&number| taken.insert(number)));
    }
    let assigned = tools.iter().map(|tool| tool.number.is_none()).collect();
    let mut free = (1..).filter(|number| !taken.contains(number));
    for (tool, repeated) in repeated {
        let tool = &mut tools[tool];
        tool.number = tool.number.or_else(|| free.next());
        if let (Some(old), Some(new)) = (repeated, tool.number) {
            warnings.push(format!("more than one tool has number {old}; \"{}\" now has number {new}", tool.name));
        }
    }
    assigned
}

fn check_tool_names(job: &Job) -> Result<()> {
    let options = &job.options;
    let known = || job.tools.iter().map(|tool| tool.name.as_str());
    for (key, names) in [("sequence", &options.sequence), ("require", &options.require), ("exclude", &options.exclude)]
    {
        if let Some(name) = names.iter().find(|name| !known().any(|known| known == *name)) {
            let guess = nearest(name, known()).map_or(String::new(), |guess| format!("; did you mean \"{guess}\"?"));
            return Err(Error::invalid(format!("{key} names \"{name}\", which is not among the tools{guess}")));
        }
    }
    if let Some(name) = options.require.iter().chain(&options.sequence).find(|name| options.exclude.contains(name)) {
        return Err(Error::invalid(format!("tool \"{name}\" is both asked for and excluded; take it off one list")));
    }
    match options.require.iter().find(|name| !options.sequence.is_empty() && !options.sequence.contains(name)) {
        Some(name) => Err(Error::invalid(format!("tool \"{name}\" is required but not in the sequence; add it there"))),
        None => Ok(()),
    }
}
