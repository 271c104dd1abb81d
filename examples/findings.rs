//! The two findings of Yang et al. (2021), on a part of our own: `cargo run --example findings`.

use toolseq::{Job, Objective, Plan};

fn names(plan: &Plan) -> String {
    plan.sequence.iter().map(|step| step.tool.as_str()).collect::<Vec<_>>().join(", ")
}

fn main() -> toolseq::Result<()> {
    let mut job = Job::from_json(include_str!("../tests/cases/plate-3.json"))?;
    job.options.objective = Objective::Index;
    let part = toolseq::plan(&job)?;

    println!("1. The best tools for the part are not the union of the best for its pockets.");
    let mut union = job.clone();
    for pocket in &job.pockets {
        let mut alone = job.clone();
        alone.pockets = vec![pocket.clone()];
        let own = toolseq::plan(&alone)?;
        println!("   {:<10} {}", pocket.name, names(&own));
        union.options.sequence.extend(own.sequence.into_iter().map(|step| step.tool));
    }
    let union = toolseq::plan(&union)?;
    println!("   {:<10} {:<20} index {:.0}", "the union", names(&union), union.value);
    println!("   {:<10} {:<20} index {:.0}", "the part", names(&part), part.value);
    assert!(part.value < union.value);

    println!("2. The index falls and then rises with the number of tools.");
    for row in &part.by_tool_count {
        println!("   {}  {:>6.0}  {}", row.count, row.value, row.tools.join(", "));
    }
    assert!((2..part.by_tool_count.len()).contains(&part.sequence.len()));
    Ok(())
}
