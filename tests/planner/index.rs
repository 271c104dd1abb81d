//! The published model.

use crate::parts::*;
use serde_json::json;
use toolseq::{Control, Habit, Job, Planner, Solver, UnusedReason};

fn priced(pockets: serde_json::Value) -> Job {
    let tools = json!([
        { "name": "big", "diameter": 20, "flute_length": 50, "price": 400 },
        { "name": "mid", "diameter": 10, "flute_length": 25, "price": 100 },
        { "name": "small", "diameter": 4, "flute_length": 10, "price": 20 },
    ]);
    job(json!({ "pockets": pockets, "tools": tools, "options": { "objective": "index" } }))
}

fn dumbbell(neck: f64) -> serde_json::Value {
    json!([
        [0, 0],
        [40, 0],
        [40, 20],
        [50, 20],
        [50, 0],
        [90, 0],
        [90, 40],
        [50, 40],
        [50, 20.0 + neck],
        [40, 20.0 + neck],
        [40, 40],
        [0, 40]
    ])
}

#[test]
fn the_value_is_equation_8_with_every_parameter() {
    let job = priced(json!([
        { "depth": 3, "weight": 2, "boundary": rectangle(0.0, 0.0, 60.0, 40.0) },
        { "depth": 5, "boundary": rectangle(100.0, 0.0, 50.0, 6.0) },
    ]));
    let index = json!({ "epsilon": 1.5, "lambda": 40, "omega": 0.7, "gamma1": 11, "gamma2": 2 });
    let plan = plan_with(&job, json!({ "index": index, "sequence": ["big", "small"] }));
    let term = |depth: f64, diameter: f64, area: f64, price: f64| {
        depth / diameter.powf(1.5) * (area / diameter + 40.0) * price
    };
    let first = term(3.0, 20.0, 2400.0 - four_corners(20.0), 400.0)
        + term(3.0, 4.0, four_corners(20.0) - four_corners(4.0), 20.0);
    let second = term(5.0, 4.0, 300.0 - four_corners(4.0), 20.0);
    assert_near(plan.value, 0.7 * (2.0 * first + second) + 2.0 * 13.0, 0.2);
    assert_eq!((tools_in(&plan, 0), tools_in(&plan, 1)), (vec!["big", "small"], vec!["small"]));
}

#[test]
fn the_key_tool_is_the_largest_that_roughs_every_pocket_in_one_piece() {
    let inspection = toolseq::inspect(&priced(json!([{ "depth": 3, "boundary": dumbbell(12.0) }]))).unwrap();
    assert_eq!((inspection.d_max, inspection.d_key, inspection.d_min), (Some(20.0), Some(10.0), Some(4.0)));
    assert_eq!(
        (inspection.performance_tools, inspection.key_tools),
        (vec!["big".to_owned()], vec!["mid".to_owned(), "small".to_owned()])
    );
}

#[test]
fn without_a_key_tool_the_pocket_and_the_diameter_that_would_serve_are_named() {
    let job = priced(json!([
        { "name": "plain", "depth": 3, "boundary": rectangle(100.0, 0.0, 60.0, 40.0) },
        { "name": "necked", "depth": 3, "boundary": dumbbell(3.0) },
    ]));
    let message = refusal(&job);
    assert_says(&message, &["no key tool", "\"necked\"", "add one of 3 mm"]);
    assert!(!message.contains("plain"));

    let deep = priced(json!([{ "name": "well", "depth": 12, "boundary": rectangle(0.0, 0.0, 60.0, 5.0) }]));
    assert_says(&refusal(&deep), &["\"well\"", "5 mm with 12 mm of flute"]);
}

#[test]
fn one_deep_pocket_bars_every_short_tool() {
    let job = priced(json!([
        { "top": -9, "depth": 3, "boundary": rectangle(0.0, 0.0, 60.0, 40.0) },
        { "depth": 3, "boundary": rectangle(100.0, 0.0, 60.0, 40.0) },
    ]));
    assert!(plan(&job).unused.iter().any(|unused| unused.tool == "small" && unused.reason == UnusedReason::TooShort));
    assert_says(&refusal(&changed(&job, json!({ "options": { "sequence": ["small"] } }))), &["\"small\"", "12 mm"]);
}

#[test]
fn the_best_count_is_chosen_unless_it_is_fixed() {
    let job = changed(&case("plate-69"), json!({ "options": { "objective": "index" } }));
    let free = plan(&job);
    assert!(
        free.optimal && free.by_tool_count.iter().all(|row| row.value >= free.value && row.tools.len() == row.count)
    );
    assert_eq!(tools(&free), ["T5", "T9"]);
    assert_eq!(tools(&plan_with(&job, json!({ "tool_count": 3 }))), ["T5", "T8", "T9"]);
    assert_eq!(tools(&plan_with(&job, json!({ "max_tools": 1 }))), ["T9"]);
    assert_says(&refusal(&changed(&job, json!({ "options": { "tool_count": 30 } }))), &["30 tools", "1 to 9"]);
    let steered = plan_with(&job, json!({ "require": ["T2"], "exclude": ["T9"] }));
    assert!(tools(&steered).contains(&"T2") && tools(&steered).ends_with(&["T10"]));
}

#[test]
fn the_union_of_each_pockets_best_is_worse_than_the_parts_best() {
    let job = changed(&case("plate-3"), json!({ "options": { "objective": "index" } }));
    let mut union: Vec<(f64, String)> = Vec::new();
    for pocket in &job.pockets {
        let mut alone = job.clone();
        alone.pockets = vec![pocket.clone()];
        union.extend(plan(&alone).sequence.into_iter().map(|step| (step.diameter, step.tool)));
    }
    union.sort_by(|a, b| b.0.total_cmp(&a.0));
    union.dedup();
    let whole = plan(&job);
    let habit = whole.habits.iter().find(|habit| habit.habit == Habit::UnionOfBest).unwrap();
    assert_eq!(habit.tools, union.into_iter().map(|tool| tool.1).collect::<Vec<_>>());
    assert!(habit.value > 1.05 * whole.value);
}

#[test]
fn the_genetic_algorithm_finds_the_optimum_in_95_percent_of_runs() {
    let mut planner = Planner::new();
    for count in [10, 20, 30] {
        let mut job =
            changed(&case("plate-69"), json!({ "tools": library(count), "options": { "objective": "index" } }));
        let exact = planner.plan(&job, &mut Control::new()).unwrap();
        job.options.solver = Solver::Genetic;
        // The best for every count from 1 to 6, which is harder than the best of all.
        let finds = |seed: &u64| {
            job.options.seed = *seed;
            let bred = planner.plan(&job, &mut Control::new()).unwrap();
            bred.value == exact.value
                && (0..6).all(|row| bred.by_tool_count[row].value == exact.by_tool_count[row].value)
        };
        let found = (0..40).filter(finds).count();
        assert!(found >= 38, "{found} of 40 with {count} tools");
    }
}

#[test]
fn a_seed_repeats_its_run_and_the_best_value_never_rises() {
    let genetic = json!({ "population": 6, "generations": 12 });
    let options = json!({ "objective": "index", "solver": "genetic", "tool_count": 5, "genetic": genetic });
    let job = changed(&case("plate-3"), json!({ "tools": library(30), "options": options }));
    let [first, again, other] = [1, 1, 2].map(|seed| plan_with(&job, json!({ "seed": seed })));
    assert_eq!(first.to_json(), again.to_json());
    assert_ne!(first.convergence, other.convergence);
    assert!(first.convergence.len() == 12 && first.convergence.is_sorted_by(|earlier, later| earlier >= later));
    assert_eq!(first.convergence.last(), Some(&first.value));
    assert_eq!(first.optimal, first.value == plan_with(&job, json!({ "solver": "exact" })).value);
}
