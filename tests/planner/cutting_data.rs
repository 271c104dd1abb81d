//! Feeds, speeds and prices, and where each came from.

use crate::parts::*;
use serde_json::{Value, json};
use std::f64::consts::PI;
use toolseq::{CuttingData, Job, Limit, Source, Wear};

fn with_tool(tool: Value) -> Job {
    job(json!({ "pockets": [{ "depth": 4, "boundary": rectangle(0.0, 0.0, 80.0, 60.0) }], "tools": [tool] }))
}

fn data(tool: Value, patch: Value) -> CuttingData {
    plan(&changed(&with_tool(tool), patch)).sequence[0].cutting
}

#[test]
fn the_tool_comes_first_then_the_job_then_the_table() {
    let options =
        json!({ "options": { "material": "mild_steel", "cutting": { "stepdown_ratio": 0.2, "stepover_ratio": 0.3 } } });
    let data = data(json!({ "diameter": 10, "flutes": 4, "flute_length": 25, "stepover": 4 }), options);
    let rpm = 100_000.0 / (PI * 10.0);
    for (figure, value, source) in [
        (data.rpm, rpm, Source::Table),
        (data.feed, rpm * 4.0 * 0.04, Source::Table),
        (data.stepdown, 2.0, Source::Job),
        (data.stepover, 4.0, Source::Tool),
    ] {
        assert_near(figure.value, value, 1e-9);
        assert_eq!((figure.source, figure.limited_by), (source, None));
    }
}

#[test]
fn the_machine_limits_speed_feed_and_depth() {
    let tool = json!({ "diameter": 10, "rpm": 20000, "feed": 3000, "plunge": 600, "stepdown": 10 });
    let slow = data(tool.clone(), json!({ "machine": { "max_rpm": 5000 } }));
    assert_eq!(
        (slow.rpm.value, slow.feed.value, slow.plunge.value, slow.feed.limited_by),
        (5000.0, 750.0, 150.0, Some(Limit::MaxRpm))
    );
    let weak = data(tool, json!({ "machine": { "max_rpm": 24000, "max_feed": 2000, "power": 0.75 } }));
    assert_eq!(
        (weak.feed.value, weak.feed.limited_by, weak.stepdown.limited_by),
        (2000.0, Some(Limit::MaxFeed), Some(Limit::Power))
    );
    // 80 % of 750 W, at 0.9 J for each mm3.
    assert_near(weak.stepdown.value * 10.0 * 2000.0 / 60.0 * 0.9, 600.0, 1e-6);
}

#[test]
fn a_long_tool_is_derated_and_a_bull_nose_steps_over_by_its_flat() {
    let [short, long] =
        [20, 80].map(|reach| data(json!({ "diameter": 10, "flute_length": 20, "reach": reach }), json!({})));
    assert_eq!((long.stepdown.limited_by, long.feed.limited_by), (Some(Limit::LongReach), Some(Limit::LongReach)));
    assert!(long.stepdown.value < short.stepdown.value / 2.0 && long.feed.value < short.feed.value);
    let bull = data(json!({ "diameter": 10, "corner_radius": 3.5 }), json!({}));
    assert_eq!((bull.stepover.value, bull.stepover.limited_by), (3.0, Some(Limit::Flat)));
}

#[test]
fn harder_materials_take_longer() {
    let job = with_tool(json!({ "diameter": 10 }));
    let minutes = ["wood", "plastics", "aluminium", "brass", "mild_steel", "stainless", "titanium"]
        .map(|material| plan_with(&job, json!({ "material": material })).minutes.unwrap());
    assert!(minutes.is_sorted_by(|a, b| a < b), "{minutes:?}");
}

#[test]
fn cost_is_machine_time_plus_wear() {
    let wear = |price: f64, life: f64| {
        let job = changed(
            &with_tool(json!({ "diameter": 10, "price": price, "life": life })),
            json!({ "machine": { "hourly_rate": 90 } }),
        );
        let plan = plan(&job);
        assert_near(plan.cost.unwrap(), plan.value, 1e-9);
        (plan.value - plan.minutes.unwrap() * 1.5, plan.sequence[0].minutes.unwrap())
    };
    let (worn, in_pocket) = wear(50.0, 100.0);
    let cutting_minutes = worn * 100.0 / 50.0;
    assert!(0.7 * in_pocket < cutting_minutes && cutting_minutes < in_pocket);
    assert_near(wear(100.0, 25.0).0, 8.0 * worn, 1e-9);
}

#[test]
fn a_missing_price_is_estimated_from_the_others() {
    let library = json!([{ "diameter": 12, "price": 100 }, { "diameter": 9 }, { "diameter": 8, "price": 60 }]);
    let plan = plan(&changed(
        &with_tool(json!({ "diameter": 1 })),
        json!({ "tools": library, "options": { "sequence": ["D9"] } }),
    ));
    let price = plan.sequence[0].price.unwrap();
    assert_eq!((plan.wear, price.value, price.source), (Wear::Estimated, 70.0, Source::OtherTools));
    assert_says(&plan.warnings.join("\n"), &["no price is given for tool \"D9\""]);
}

#[test]
fn an_inch_job_means_inches_and_feet() {
    let inch = job(json!({
        "units": "in", "pockets": [{ "depth": 0.25, "boundary": rectangle(0.0, 0.0, 3.0, 2.0) }],
        "tools": [{ "diameter": 0.5, "feed": 40, "stepdown": 0.125 }],
        "options": { "allowance": 0.01, "cutting": { "surface_speed": 600 } }, "machine": { "rapid": 200 },
    }));
    let plan = plan(&inch);
    let step = &plan.sequence[0];
    assert_eq!(
        (step.tool.as_str(), step.diameter, step.cutting.feed.value, plan.machine.rapid),
        ("D0.5", 12.7, 1016.0, 5080.0)
    );
    assert_near(step.cutting.rpm.value, 600.0 * 12.0 / (PI * 0.5), 1e-6);
    assert_near(plan.pockets[0].area, 2.98 * 1.98 * 25.4 * 25.4, 1e-3);
    assert_eq!(plan.pockets[0].cuts[0].levels, 2);
}
