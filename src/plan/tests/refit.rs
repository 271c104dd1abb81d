//! Fits the time model's constants to the toolpaths, and prints them. docs/calibration.md says when and how to run it.

#[allow(dead_code, reason = "the tests of programs use the rest")]
#[path = "../../../tests/program/real.rs"]
mod real;
#[path = "../../../tests/program/seeded.rs"]
mod seeded;

use crate::cost::{ON_TRIAL, Visit};
use crate::job::{Checked, PocketId, ToolId};
use crate::plan::setup::Setup;
use crate::{Control, Job, Plan, Roughing, Stage, StepPath, Strategy};
use std::collections::BTreeMap;

/// A real job counts as this many seeded ones, which are full of freaks.
const REAL_WEIGHT: f64 = 12.0;
/// Errors beyond this share count less than by their square.
const OUTLIER: f64 = 0.05;
/// A constant that the jobs say little about is held near its present value, by this much.
const HOLD: f64 = 0.01;

/// One tool's visits to the copies of one pocket.
struct Sample {
    /// None where they are adaptive.
    visit: Option<Visit<'static>>,
    pocket: PocketId,
    before: Option<ToolId>,
    tool: ToolId,
    copies: f64,
    minutes: f64,
}

struct Timed {
    setup: &'static Setup<'static>,
    samples: Vec<Sample>,
    weight: f64,
}

/// The samples borrow from each other, and are wanted until the fit ends.
fn kept<T>(value: T) -> &'static T {
    Box::leak(Box::new(value))
}

impl Timed {
    fn new(job: &Job, weight: f64) -> Option<Self> {
        let plan: &Plan = kept(crate::plan(job).ok()?);
        let (checked, part) = (kept(Checked::new(job).unwrap()), plan.geometry().unwrap().part());
        let setup = kept(Control::new().run(Stage::Geometry, |workers| Setup::new(checked, &[part], workers)).unwrap());
        let id = |name: &String| setup.named(std::slice::from_ref(name))[0];
        let mut samples = BTreeMap::new();
        for (step, path) in plan.toolpath(&mut Control::new()).unwrap().steps.into_iter().enumerate() {
            let mut start = path.start;
            for visit in path.visits {
                let (pocket, planned) = (PocketId(visit.pocket), &plan.pockets[visit.pocket]);
                let end = visit.moves.last().map_or(start, |last| last.to);
                let alone = StepPath { start: std::mem::replace(&mut start, end), visits: vec![visit] };
                let before = planned.cuts.iter().take_while(|cut| cut.step < step).last().map(|cut| id(&cut.tool));
                let tool = id(&plan.sequence[step].tool);
                let is_rings = planned.cuts.iter().any(|cut| cut.step == step && cut.strategy == Strategy::Rings);
                let visit = || is_rings.then(|| setup.visit(pocket, tool));
                let new = || Sample { visit: visit(), pocket, before, tool, copies: 0.0, minutes: 0.0 };
                let sample = samples.entry((step, planned.same_as)).or_insert_with(new);
                (sample.copies, sample.minutes) = (sample.copies + 1.0, sample.minutes + alone.minutes(&plan.machine));
            }
        }
        let is_fitted = |it: &Sample| it.visit.is_none() == (job.options.strategy == Roughing::Adaptive);
        samples.retain(|_, sample| sample.minutes > 0.0 && is_fitted(sample));
        (!samples.is_empty()).then(|| Self { setup, samples: samples.into_values().collect(), weight })
    }

    fn estimate(&self, it: &Sample) -> f64 {
        let rings = it.visit.as_ref().map(|visit| self.setup.time(visit, it.pocket, it.before, it.tool));
        it.copies * rings.or_else(|| self.setup.adaptive_time(it.pocket, it.before, it.tool)).unwrap().total
    }

    /// The visits that are furthest out, as estimated over programmed minutes.
    fn print(&self) {
        let (setup, mut samples) = (self.setup, Vec::from_iter(&self.samples));
        samples.sort_by_key(|it| -(1e3 * (self.estimate(it) - it.minutes).abs()) as i64);
        print!("{:.2} \"{}\" in {}:", self.loss(), setup.checked.job.name, setup.options().material);
        for it in samples.into_iter().take(3) {
            let (tool, pocket) = (setup.cutters[it.tool].name(), &setup.checked.pocket(it.pocket).name);
            let rest = if it.before.is_some() { "the rest of " } else { "" };
            print!("  {tool} in {rest}{pocket} {:.2}/{:.2}", self.estimate(it), it.minutes);
        }
        println!();
    }

    /// That of each visit, by its share of the time, and that of the whole.
    fn loss(&self) -> f64 {
        let loss = |estimate: f64, minutes: f64| (estimate / minutes).ln().hypot(OUTLIER) - OUTLIER;
        let (mut of_visits, mut estimated, mut timed) = (0.0, 0.0, 0.0);
        for it in &self.samples {
            let estimate = self.estimate(it);
            of_visits += it.minutes * loss(estimate, it.minutes);
            (estimated, timed) = (estimated + estimate, timed + it.minutes);
        }
        self.weight * (of_visits / timed + loss(estimated, timed))
    }
}

#[test]
#[ignore = "a tool, and no test: docs/calibration.md"]
fn refit_the_time_of_rings() {
    refit(Roughing::Rings);
}

#[test]
#[ignore = "a tool, and no test: docs/calibration.md"]
fn refit_the_time_of_adaptive_passes() {
    refit(Roughing::Adaptive);
}

fn refit(strategy: Roughing) {
    let real = real::for_fitting().into_iter().map(|job| (job, REAL_WEIGHT));
    let jobs = real.chain((0..700).map(|seed| (seeded::job(seed), 1.0)));
    let timed = jobs.enumerate().filter_map(|(index, (mut job, weight))| {
        // As in FreeCAD. Five is prime to the number of shops, so each gets some.
        (job.options.slow_links, job.options.strategy) = (index % 5 == 4, strategy);
        Timed::new(&job, weight)
    });
    let timed: Vec<Timed> = timed.collect();
    let of_jobs = || timed.iter().map(Timed::loss).sum::<f64>();
    let mut least = of_jobs();
    let present = ON_TRIAL.with_borrow(Clone::clone);
    let drift = || ON_TRIAL.with_borrow(|now| present.iter().map(|it| (now[it.0] / it.1).ln().powi(2)).sum::<f64>());
    println!("{} jobs, with a loss of {least:.2}", timed.len());
    // One constant at a time, in ever smaller steps.
    for step in [0.3_f64, 0.15, 0.15, 0.08, 0.08, 0.04, 0.04, 0.02, 0.02] {
        for (name, factor) in present.keys().flat_map(|&name| [(name, step.exp()), (name, (-step).exp())]) {
            let scale = |by: f64| ON_TRIAL.with_borrow_mut(|values| values.insert(name, values[name] * by));
            loop {
                scale(factor);
                let loss = of_jobs() + HOLD * drift();
                if loss >= least {
                    scale(1.0 / factor);
                    break;
                }
                least = loss;
            }
        }
    }
    let mut worst: Vec<&Timed> = timed.iter().collect();
    worst.sort_by(|a, b| b.loss().total_cmp(&a.loss()));
    worst.iter().take(25).for_each(|job| job.print());
    println!("and now of {:.2}, with", of_jobs());
    ON_TRIAL.with_borrow(|values| values.iter().for_each(|(name, value)| println!("    {name} = {value:.2};")));
}
