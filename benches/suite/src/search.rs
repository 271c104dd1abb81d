//! The exact search, and planning again on kept geometry.

use crate::parts::plate_183;
use crate::{Outcome, duration, timed};
use toolseq::{Control, Planner};

pub fn run() -> Outcome {
    println!("| plate-183, tools | Objective | Whole plan | Gap | Counts proved |\n|---|---|---|---|---|");
    for (count, objective) in [10, 30, 200].into_iter().flat_map(|count| [(count, "cost"), (count, "time")]) {
        let mut job = plate_183(count)?;
        job.options.objective = objective.parse()?;
        let (seconds, plan) = timed(|| Ok(toolseq::plan(&job)?))?;
        let gap = if plan.optimal { "proved best".to_owned() } else { format!("{:.3} %", 100.0 * plan.gap) };
        let proved = plan.by_tool_count.iter().filter(|row| row.optimal).count();
        println!(
            "| {count} | {objective} | {} | {gap} | {proved} of {} |",
            duration(seconds),
            plan.by_tool_count.len()
        );
    }

    println!("\n| plate-183, 10 tools, again with | Time |\n|---|---|");
    let (mut planner, job) = (Planner::new(), plate_183(10)?);
    let plan = planner.plan(&job, &mut Control::new())?;
    for (what, patch) in [
        ("another material", r#"{"options": {"material": "stainless"}}"#),
        ("another machine", r#"{"machine": {"preset": "hobby_router"}}"#),
        ("a tool less", r#"{"options": {"exclude": ["T5"]}}"#),
        ("`time`", r#"{"options": {"objective": "time"}}"#),
        ("`index`", r#"{"options": {"objective": "index"}}"#),
    ] {
        let mut job = job.clone();
        job.update(patch)?;
        println!("| {what} | {} |", duration(timed(|| Ok(planner.plan(&job, &mut Control::new())?))?.0));
    }
    let start = std::time::Instant::now();
    plan.regions(&mut Control::new())?;
    println!("\nThe outlines of that plan: {}", duration(start.elapsed().as_secs_f64()));
    Ok(())
}
