//! What must not change a result: threads, order, units, the planner's memory, and later releases.

use crate::parts::*;
use serde_json::{Value, json};
use toolseq::{Control, ErrorKind, Job, Plan, Planner, Units};

#[test]
fn threads_change_nothing() {
    for objective in ["cost", "index"] {
        let job = changed(
            &case("plate-183"),
            json!({ "tools": library(20), "options": { "objective": objective, "time_limit": 3600 } }),
        );
        let [one, many] =
            [1, 7].map(|threads| Planner::new().plan(&job, &mut Control::new().threads(threads)).unwrap().to_json());
        assert_eq!(one, many);
    }
}

#[test]
fn the_order_of_pockets_and_tools_changes_nothing() {
    for options in [json!({}), json!({ "solver": "genetic" }), json!({ "objective": "index" })] {
        let job = changed(&case("plate-69"), json!({ "options": options }));
        let mut shuffled = job.clone();
        shuffled.pockets.reverse();
        shuffled.pockets.rotate_left(17);
        shuffled.tools.reverse();
        shuffled.tools.rotate_left(3);
        let summary = |plan: Plan| {
            let cuts = plan.sequence.iter().flat_map(|step| &step.pockets).map(|&pocket| &plan.pockets[pocket]);
            json!([
                plan.value,
                plan.by_tool_count,
                plan.habits,
                plan.unused,
                cuts.map(|pocket| json!([pocket.name, pocket.cuts])).collect::<Value>()
            ])
        };
        assert_eq!(summary(plan(&job)), summary(plan(&shuffled)));
    }
}

#[test]
fn the_same_part_in_inches_gets_the_same_plan() {
    let mut inch = case("plate-69");
    inch.convert_to(Units::Inches);
    let (inch, metric) = (plan(&inch), plan(&case("plate-69")));
    assert_eq!(tools(&inch), tools(&metric));
    assert_near(inch.value, metric.value, 1e-4);
}

#[test]
fn a_planner_that_remembers_gives_what_a_new_one_does() {
    let (mut planner, mut job) = (Planner::new(), case("plate-3"));
    for patch in [
        json!({}),
        json!({ "options": { "material": "titanium" } }),
        json!({ "tools": library(12) }),
        json!({ "options": { "allowance": 0 } }),
        json!({ "keep_out": [{ "boundary": rectangle(-5.0, -5.0, 15.0, 15.0) }] }),
        json!({ "stock_top": 2 }),
        json!({ "pockets": [{ "depth": 3, "boundary": rectangle(0.0, 0.0, 60.0, 40.0) }] }),
    ] {
        job = changed(&job, patch);
        assert_eq!(planner.plan(&job, &mut Control::new()).unwrap().to_json(), plan(&job).to_json());
    }
}

#[test]
fn copies_of_a_pocket_are_grouped() {
    let at = |x: f64, depth: f64| json!({ "depth": depth, "boundary": rectangle(x, 0.1 * x, 30.0, 20.0) });
    let plan =
        plan(&job(json!({ "pockets": [at(0.0, 3.0), at(50.1, 4.0), at(100.7, 3.0)], "tools": diameters(&[6.0]) })));
    assert_eq!(plan.pockets.iter().map(|pocket| pocket.same_as).collect::<Vec<_>>(), [0, 1, 0]);
}

#[test]
fn a_cancelled_planner_can_plan_again() {
    let (mut planner, job) = (Planner::new(), case("plate-3"));
    assert_eq!(
        planner.plan(&job, &mut Control::new().on_progress(|_| false)).unwrap_err().kind(),
        ErrorKind::Cancelled
    );
    assert_eq!(planner.plan(&job, &mut Control::new().on_progress(|_| true)).unwrap().to_json(), plan(&job).to_json());
}

/// Whether `now` has every key of `stored`, at any depth, and its values agree as `agree` judges.
fn keeps(stored: &Value, now: &Value, agree: &dyn Fn(&Value, &Value) -> bool) -> bool {
    match (stored, now) {
        (Value::Object(stored), Value::Object(now)) => {
            stored.iter().all(|(key, value)| now.get(key).is_some_and(|now| keeps(value, now, agree)))
        }
        (Value::Array(stored), Value::Array(now)) => {
            stored.iter().all(|value| now.iter().any(|now| keeps(value, now, agree)))
        }
        _ => agree(stored, now),
    }
}

/// The files in `tests/format-1` are what the first release reads and writes. They are never edited.
#[test]
fn what_format_1_stored_still_opens_whole() {
    let read = |name: &str| std::fs::read_to_string(root().join("tests/format-1").join(name)).unwrap();
    let parse = |text: &str| serde_json::from_str::<Value>(text).unwrap();
    let equal = |a: &Value, b: &Value| a == b || a.as_f64().is_some_and(|a| Some(a) == b.as_f64());
    let same_type = |a: &Value, b: &Value| std::mem::discriminant(a) == std::mem::discriminant(b);

    let job = Job::from_json(&read("job.json")).unwrap();
    assert!(keeps(&parse(&read("job.json")), &parse(&job.to_json()), &equal));
    let stored = read("plan.json");
    assert!(keeps(&parse(&stored), &parse(&Plan::from_json(&stored).unwrap().to_json()), &equal));

    // A better model may change the figures, but a program must still find every key.
    let plan = plan(&job);
    assert!(keeps(&parse(&stored), &parse(&plan.to_json()), &same_type));
    assert!(keeps(
        &parse(&read("regions.json")),
        &parse(&plan.regions(&mut Control::new()).unwrap().to_json()),
        &same_type
    ));
    assert!(keeps(&parse(&read("inspection.json")), &parse(&toolseq::inspect(&job).unwrap().to_json()), &same_type));
    assert!(!keeps(&json!({ "pockets": [{ "gone": 1 }] }), &parse(&plan.to_json()), &same_type));
}
