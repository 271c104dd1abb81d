//! The search's estimate against the programs, on parts that it was not fitted to. docs/calibration.md has the figures.

use crate::adaptive::asking;
use crate::post::post;
use crate::{real, seeded};
use serde_json::json;
use toolseq::import::{PartOptions, read_part};
use toolseq::{Code, Job, Objective, Plan, Roughing};

fn minutes(plan: &Plan) -> f64 {
    post(plan, json!({})).unwrap().summary().minutes
}

fn error(plan: &Plan) -> f64 {
    plan.minutes.unwrap() / minutes(plan) - 1.0
}

/// How much slower the chosen set's program is than the fastest of its rivals': the best set of each size, the habits,
/// and the best without each of its tools.
fn behind_rivals(job: &Job, chosen: &Plan) -> f64 {
    let with = |options| {
        let mut job = job.clone();
        job.update(&json!({ "options": options }).to_string()).unwrap();
        toolseq::plan(&job).ok()
    };
    let sets = chosen.by_tool_count.iter().map(|row| &row.tools).chain(chosen.habits.iter().map(|habit| &habit.tools));
    let others = chosen.sequence.iter().map(|step| json!({ "exclude": [step.tool] }));
    let rivals = sets.map(|tools| json!({ "sequence": tools })).chain(others).filter_map(with);
    // One that leaves more stock is no rival. One that is estimated at half as long again is not worth posting.
    let last_size = |plan: &Plan| plan.sequence.iter().map(|step| step.diameter).fold(f64::INFINITY, f64::min);
    // Nor is one that a given sequence forces into a bore that has no room for it.
    let plunges = |plan: &Plan| plan.diagnostics.iter().filter(|it| it.code == Code::NO_ROOM_TO_ENTER).count();
    let is_rival = |plan: &Plan| {
        last_size(plan) <= last_size(chosen)
            && plunges(plan) <= plunges(chosen)
            && plan.minutes.unwrap() < 1.5 * chosen.minutes.unwrap()
    };
    let own = minutes(chosen);
    own / rivals.filter(is_rival).map(|plan| minutes(&plan)).fold(own, f64::min) - 1.0
}

/// Prints a row of docs/calibration.md, and returns the share that are within `limit`.
fn report(what: &str, errors: &[f64], limit: f64) -> f64 {
    let mut sizes: Vec<f64> = errors.iter().map(|error| error.abs()).collect();
    sizes.sort_by(f64::total_cmp);
    let within = sizes.partition_point(|&size| size <= limit) as f64 / sizes.len() as f64;
    let [median, worst] = [sizes[sizes.len() / 2], sizes[sizes.len() - 1]].map(|size| 100.0 * size);
    println!("| {what} | {} | {:.0} % | {median:.1} % | {worst:.1} % |", sizes.len(), 100.0 * within);
    within
}

#[test]
fn plates_are_estimated_within_5_percent_and_their_tools_are_within_2_of_the_fastest() {
    for path in ["examples/inch-bracket.json", "tests/cases/plate-3.json", "tests/cases/plate-183.json"] {
        let mut job = read_part(real::in_project(path), &PartOptions::default()).unwrap();
        (job.options.objective, job.options.suggest) = (Objective::Time, false);
        let plan = toolseq::plan(&job).unwrap();
        assert!(error(&plan).abs() < 0.05, "{path}: {}", error(&plan));
        assert!(job.pockets.len() > 100 || behind_rivals(&job, &plan) < 0.02, "{path}");
    }
}

#[test]
fn seeded_jobs_are_mostly_estimated_within_10_percent() {
    let plans = (1000..1200).filter_map(|seed| toolseq::plan(&seeded::job(seed)).ok());
    let errors: Vec<f64> = plans.filter(|plan| !plan.sequence.is_empty()).map(|plan| error(&plan)).collect();
    report("Seeded jobs", &errors, 0.05);
    assert!(errors.iter().filter(|error| error.abs() < 0.1).count() as f64 > 0.85 * errors.len() as f64);
}

#[test]
#[ignore = "slow: scripts/test --all runs it"]
fn real_drawings_are_mostly_estimated_within_5_percent() {
    let unseen = real::drawings().into_iter().filter(|name| !real::is_fitted(name));
    let (mut errors, mut behind) = (Vec::new(), Vec::new());
    for job in unseen.flat_map(|name| real::SHOPS.map(|shop| real::job(&name, shop))) {
        let plan = toolseq::plan(&job).unwrap();
        if !plan.sequence.is_empty() {
            let (error, slower) = (error(&plan), behind_rivals(&job, &plan));
            println!("{} in {} on {:?}: {error:+.3}, {slower:.3}", plan.name, plan.material, plan.machine.preset);
            errors.push(error);
            behind.push(slower);
        }
    }
    // The aim is all of them. These hold what has been reached.
    let shares = [report("Real drawings", &errors, 0.05), report("Their rivals", &behind, 0.02)];
    assert!(shares[0] >= 0.9 && shares[1] >= 0.9, "{shares:?}");
}

#[test]
fn adaptive_passes_are_mostly_estimated_within_10_percent() {
    let plans = (1000..1100).filter_map(|seed| toolseq::plan(&asking(Roughing::Auto, seeded::job(seed))).ok());
    let errors: Vec<f64> = plans.filter(has_adaptive).map(|plan| error(&plan)).collect();
    report("Seeded jobs, with auto", &errors, 0.05);
    assert!(errors.iter().filter(|error| error.abs() < 0.1).count() as f64 > 0.85 * errors.len() as f64);
}

#[test]
#[ignore = "slow: scripts/test --all runs it"]
fn real_drawings_with_adaptive_passes_are_mostly_estimated_within_5_percent() {
    let unseen = real::drawings().into_iter().filter(|name| !real::is_fitted(name));
    let jobs = unseen.flat_map(|name| real::SHOPS.map(|shop| real::job(&name, shop)));
    let (mut errors, mut behind) = (Vec::new(), Vec::new());
    for job in jobs {
        let [rings, auto] =
            [Roughing::Rings, Roughing::Auto].map(|it| toolseq::plan(&asking(it, job.clone())).unwrap());
        if has_adaptive(&auto) {
            let (own, theirs) = (minutes(&auto), minutes(&rings));
            let error = auto.minutes.unwrap() / own - 1.0;
            println!(
                "{} in {} on {:?}: {error:+.3}, {:.2} of rings",
                auto.name,
                auto.material,
                auto.machine.preset,
                own / theirs
            );
            errors.push(error);
            behind.push((own / theirs - 1.0).max(0.0));
        }
    }
    let shares = [report("Real drawings, with auto", &errors, 0.05), report("Behind rings", &behind, 0.02)];
    assert!(shares[0] >= 0.85 && shares[1] >= 0.9, "{shares:?}");
}

fn has_adaptive(plan: &Plan) -> bool {
    plan.sequence.iter().any(|step| step.adaptive().is_some())
}
