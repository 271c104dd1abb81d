//! The range of each of a job's figures.

use super::operations::is_only_roughing;
use super::units::CONVERSION_ERROR;
use super::words::named;
use super::{Job, Machine, Objective, Operation, Options, Tool, Units, Vertex};
use crate::diagnostic::{Code, Setting, message};
use crate::error::{Error, Result};
use crate::limits;
use std::ops::RangeInclusive;

fn number(key: &str, value: f64, range: RangeInclusive<f64>) -> Result<()> {
    if range.contains(&value) {
        return Ok(());
    }
    Err(out_of_range(key, value, &format!("from {} to {}", range.start(), range.end())))
}

fn out_of_range(key: &str, value: f64, wanted: &str) -> Error {
    Error::invalid(format!("{key} is {value:?}; it must be {wanted}")).with_code(Code::BAD_VALUE)
}

fn optional(key: &str, value: Option<f64>, range: RangeInclusive<f64>) -> Result<()> {
    value.map_or(Ok(()), |value| number(key, value, range))
}

fn check_operations(options: &Options) -> Result<()> {
    let key = Setting::new;
    let fault = if options.operations.iter().all(|&it| it == Operation::Finish) {
        message![key("operations"), " clears no stock; add rough, holes, cutouts or outline, which finish then follows"]
    } else if options.objective == Objective::Index && !is_only_roughing(&options.operations) {
        message!["the index scores only roughing; leave out ", key("operations"), ", or plan for cost or time"]
    } else if options.floor_allowance > Some(0.0) && !options.does(Operation::Finish) {
        message![key("floor_allowance"), " is for a finishing pass to take off; add finish to ", key("operations")]
    } else {
        return Ok(());
    };
    Err(Error::invalid(fault).with_code(Code::BAD_VALUE))
}

/// Checks figures in the given units against ranges in mm.
pub(super) struct Ranges(pub Units);

impl Ranges {
    pub fn length(&self, key: &str, value: f64, range: RangeInclusive<f64>) -> Result<()> {
        if range.contains(&(value * self.0.in_mm())) {
            return Ok(());
        }
        let (least, most) = (*range.start(), *range.end());
        let wanted = if least > 0.0 && value <= 0.0 {
            "positive".to_owned()
        } else {
            format!("a number from {} to {}", self.0.figure(least), self.0.length(most))
        };
        Err(out_of_range(key, value, &wanted))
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

    pub fn check_regions(&self, job: &Job) -> Result<()> {
        let anywhere = -limits::COORDINATE..=limits::COORDINATE;
        for (index, pocket) in job.pockets.iter().enumerate() {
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
                .map_err(|fault| fault.at(named("pocket", [&pocket.name])).with_pockets([index]))?;
        }
        for region in &job.keep_out {
            self.optional_length("top", region.top, anywhere.clone())
                .and_then(|()| self.check_loops(&region.boundary, &region.holes, "hole"))
                .map_err(|fault| fault.at(named("keep-out", [&region.name])))?;
        }
        self.optional_length("thickness", job.thickness, 0.001..=limits::POCKET_SIZE)?;
        if let Some(stock) = &job.stock {
            let heights = -limits::COORDINATE..=limits::COORDINATE;
            self.length("stock.bottom", stock.bottom, heights.clone())?;
            self.length("stock.underside", stock.underside.unwrap_or(stock.bottom), heights)?;
            stock.outline.iter().try_for_each(|one| self.check_loop(one, || "the stock's outline".to_owned()))?;
        }
        job.outline.iter().enumerate().try_for_each(|(index, one)| self.check_loop(one, || format!("outline {index}")))
    }

    pub fn check_tool(&self, tool: &mut Tool) -> Result<()> {
        let diameter = tool.diameter;
        self.length("diameter", diameter, limits::SMALLEST_DIAMETER..=limits::LARGEST_DIAMETER)?;
        let finest = limits::FINEST_ADAPTIVE * diameter * self.0.in_mm() * 0.999;
        for (key, value) in tool.lengths_mut() {
            let range = match key {
                "corner_radius" => 0.0..=diameter * self.0.in_mm() / 2.0 + CONVERSION_ERROR,
                "adaptive_stepover" => finest..=diameter * self.0.in_mm() + CONVERSION_ERROR,
                "adaptive_stepdown" => finest..=10_000.0,
                "stepover" => 0.001..=diameter * self.0.in_mm() + CONVERSION_ERROR,
                "chip_load" => 1e-5..=10.0,
                "feed" | "plunge" | "slot_feed" | "finish_feed" | "adaptive_feed" => 0.1..=1e6,
                _ => 0.001..=10_000.0,
            };
            self.optional_length(key, *value, range)?;
        }
        optional("flutes", tool.flutes.map(f64::from), 1.0..=100.0)?;
        optional("point_angle", tool.point_angle, 50.0..=180.0)?;
        optional("price", tool.price, 0.0..=1e9)?;
        optional("life", tool.life, 0.01..=1e9)?;
        optional("adaptive_rpm", tool.library_data.as_ref().and_then(|data| data.adaptive_rpm), 1.0..=1e6)?;
        optional("slot_rpm", tool.library_data.as_ref().and_then(|data| data.slot_rpm), 1.0..=1e6)?;
        optional("rpm", tool.rpm, 1.0..=1e6)
    }

    pub fn check_options(&self, options: &Options) -> Result<()> {
        let count = |count: Option<usize>| count.map(|count| count as f64);
        self.length("allowance", options.allowance, 0.0..=100.0)?;
        self.optional_length("floor_allowance", options.floor_allowance, 0.0..=100.0)?;
        self.optional_length("break_through", options.break_through, 0.0..=10.0)?;
        self.optional_length("tab_width", options.tab_width, 0.5..=100.0)?;
        self.optional_length("tab_height", options.tab_height, 0.2..=100.0)?;
        check_operations(options)?;
        number("coverage", options.coverage, 0.01..=1.0).map_err(|_| {
            out_of_range(
                "coverage",
                options.coverage,
                "from 0.01 to 1: it is a share of the pocket, so write 0.9 for 90 %",
            )
        })?;
        self.optional_length("max_rest", options.max_rest, 0.0..=limits::POCKET_SIZE)?;
        self.optional_length("corner_radius", options.corner_radius, 0.0..=limits::LARGEST_DIAMETER)?;
        self.optional_length("safe_height", options.safe_height, 1.0..=1000.0)?;
        self.optional_length("feed_height", options.feed_height, 1.0..=1000.0)?;
        self.optional_length("clamp_gap", options.clamp_gap, 0.0..=100.0)?;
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
            return Err(Error::invalid(message![
                Setting::new("max_tools"),
                ", ",
                Setting::new("tool_count"),
                " and ",
                Setting::new("sequence"),
                " exclude each other; keep one"
            ]));
        }
        Ok(())
    }

    pub fn check_machine(&self, machine: &Machine) -> Result<()> {
        optional("max_rpm", machine.max_rpm, 1.0..=1e6)?;
        optional("min_rpm", machine.min_rpm, 0.0..=machine.data().max_rpm)?;
        optional("stiffness", machine.stiffness, 1.0..=1e9)?;
        self.optional_length("max_shank", machine.max_shank, 0.1..=1e4)?;
        self.optional_length("max_diameter", machine.max_diameter, 0.1..=1e4)?;
        self.optional_length("max_feed", machine.max_feed, 0.1..=1e6)?;
        self.optional_length("rapid", machine.rapid, 0.1..=1e6)?;
        optional("acceleration", machine.acceleration.filter(|&it| it != 0.0), 0.1..=1e6)?;
        optional("power", machine.power, 0.001..=1e3)?;
        optional("tool_change", machine.tool_change, 0.0..=1e5)?;
        optional("hourly_rate", machine.hourly_rate, 0.001..=1e9)
    }
}
