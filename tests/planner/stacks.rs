//! No plan cuts under solid stock.

use crate::parts::*;
use serde_json::{Value, json};
use toolseq::{Code, ErrorKind, Job, PocketStatus, Severity, Status, UnusedReason};

/// `uppers`, and last a pocket named "lower", with priced tools that reach everything.
fn stacked(uppers: Value, mut lower: Value, sizes: &[f64]) -> Job {
    lower["name"] = json!("lower");
    let pockets: Vec<Value> = uppers.as_array().unwrap().iter().cloned().chain([lower]).collect();
    let tools: Value = sizes.iter().map(|size| json!({ "diameter": size, "flute_length": 40, "price": 30 })).collect();
    job(json!({ "pockets": pockets, "tools": tools, "options": { "suggest": false, "goal": "coverage" } }))
}

fn upper(boundary: Value) -> Value {
    json!([{ "name": "upper", "depth": 10, "boundary": boundary }])
}

fn lower(top: f64, boundary: Value) -> Value {
    json!({ "top": top, "depth": 4, "boundary": boundary })
}

#[test]
fn an_undercut_is_refused_with_its_place_whatever_the_objective() {
    for objective in ["cost", "time", "index"] {
        let job = changed(&case("proof/undercut"), json!({ "options": { "objective": objective } }));
        let fault = toolseq::plan(&job).unwrap_err();
        let found = fault.diagnostic();
        assert_eq!(
            (fault.kind(), &found.code, &found.pockets[..]),
            (ErrorKind::InvalidInput, &Code::UNDER_STOCK, &[1, 0][..])
        );
        assert_says(&found.message, &["pocket \"under\"", "pocket \"neck\"", "3240 mm²"]);
        assert!(found.at.is_some_and(|[x, y]| (x - 30.0).abs() > 3.0 && (x - 30.0).abs().max((y - 30.0).abs()) < 30.0));
    }
    let inspection = toolseq::inspect(&case("proof/undercut")).unwrap();
    assert!(inspection.diagnostics.iter().any(|it| it.code == Code::UNDER_STOCK && it.severity == Severity::Danger));
}

#[test]
fn every_kind_of_stock_over_a_pocket_is_refused() {
    let (room, middle) = (rectangle(0.0, 0.0, 60.0, 60.0), rectangle(20.0, 20.0, 20.0, 20.0));
    let with_island = json!([{ "name": "upper", "depth": 10, "boundary": room, "islands": [circle(30.0, 30.0, 6.0)] }]);
    let with_boss = json!([{ "name": "upper", "depth": 10, "boundary": room, "islands": [middle] }]);
    let rib = json!([
        { "name": "upper", "depth": 10, "boundary": rectangle(0.0, 0.0, 29.0, 60.0) },
        { "depth": 10, "boundary": rectangle(31.0, 0.0, 29.0, 60.0) },
    ]);
    let uneven = json!([
        { "name": "upper", "depth": 10, "boundary": rectangle(0.0, 0.0, 30.0, 60.0) },
        { "depth": 6, "boundary": rectangle(30.0, 0.0, 30.0, 60.0) },
    ]);
    for (uppers, lower, says) in [
        (upper(room.clone()), lower(-10.0, rectangle(40.0, 20.0, 20.2, 20.0)), "4 mm²"),
        (upper(room.clone()), lower(-12.0, middle.clone()), "comes down only to Z -10"),
        (upper(room.clone()), lower(-8.0, rectangle(50.0, 20.0, 20.0, 20.0)), "200 mm²"),
        (with_island, lower(-10.0, middle.clone()), "28.3 mm²"),
        (rib, lower(-10.0, middle.clone()), "40 mm²"),
        (uneven, lower(-10.0, middle), "200 mm²"),
        (with_boss, lower(-10.0, rectangle(25.0, 25.0, 10.0, 10.0)), "under an island"),
    ] {
        assert_says(&refusal(&stacked(uppers, lower, &[8.0])), &["pocket \"lower\"", "\"upper\"", says]);
    }
}

#[test]
fn a_blocked_tool_is_told_what_blocks_it() {
    let job = case("proof/blocked");
    let plan = plan(&job);
    assert_eq!((plan.status, plan.unused[0].reason), (Status::Incomplete, UnusedReason::Blocked));
    assert_says(&plan.unused[0].message, &["pocket \"lower\"", "pocket \"upper\""]);
    let short = plan.diagnostics.iter().find(|it| it.code == Code::LEFT_SHORT && it.pockets == [1, 0]).unwrap();
    assert_says(&short.message, &["blocked", "pocket \"upper\""]);
    assert_says(&refusal(&changed(&job, json!({ "options": { "require": ["face"] } }))), &["blocked", "\"upper\""]);
}

#[test]
fn a_pocket_under_two_is_cut_only_where_their_tools_leave_nothing() {
    let halves = json!([
        { "name": "left", "depth": 10, "boundary": rectangle(0.0, 0.0, 30.0, 60.0) },
        { "name": "right", "depth": 10, "boundary": rectangle(30.0, 0.0, 30.0, 60.0) },
    ]);
    let across = |y: f64| stacked(halves.clone(), lower(-10.0, rectangle(20.0, y, 20.0, 20.0)), &[8.0]);
    assert_eq!(plan(&across(20.0)).sequence[0].pockets, [0, 1, 2]);
    // At the wall, each half keeps a corner over it, and so does the allowance all along the seam.
    for job in [across(0.0), changed(&across(20.0), json!({ "options": { "allowance": 0.3 } }))] {
        let plan = plan(&job);
        assert!(plan.pockets[2].cuts.is_empty());
        assert_says(&diagnostic(&plan, Code::LEFT_SHORT).message, &["blocked", "\"left\" and \"right\""]);
        assert_says(
            &refusal(&changed(&job, json!({ "options": { "objective": "index" } }))),
            &["no key tool", "blocked"],
        );
    }
}

#[test]
fn a_sliver_of_a_large_pocket_is_still_in_the_way() {
    // The 10 mm tool leaves 19.5 mm2 more than the 3 mm one, which by itself is not worth a visit to this tray.
    let job =
        stacked(upper(rectangle(0.0, 0.0, 1000.0, 1000.0)), lower(-10.0, rectangle(0.0, 0.0, 20.0, 4.0)), &[10.0, 3.0]);
    for objective in ["cost", "index"] {
        assert_eq!(tools_in(&plan_with(&job, json!({ "objective": objective })), 0), ["D10", "D3"], "{objective}");
    }
}

#[test]
fn a_hole_over_a_milled_pocket_is_milled_first() {
    let plan = plan(&stacked(upper(circle(0.0, 0.0, 7.5)), lower(-10.0, rectangle(-2.5, -2.5, 5.0, 5.0)), &[3.0]));
    assert_eq!((plan.pockets[0].status, &plan.sequence[0].pockets[..]), (PocketStatus::Roughed, &[0, 1][..]));
}

#[test]
fn a_pocket_that_begins_inside_another_waits_for_it() {
    let job =
        stacked(upper(rectangle(0.0, 0.0, 100.0, 100.0)), lower(-8.0, rectangle(0.0, 0.0, 20.0, 5.0)), &[20.0, 4.0]);
    assert_eq!(tools_in(&plan(&job), 0), ["D20", "D4"]);
}

#[test]
fn a_tool_that_crosses_an_open_edge_stays_inside_the_pocket_above() {
    // The ledge is 6 mm wide, and the wall above stands 2 mm beyond its open edge.
    let ledge = json!({ "top": -10, "depth": 4, "boundary": rectangle(10.0, 2.0, 40.0, 6.0), "open_edges": [0] });
    let job = stacked(upper(rectangle(0.0, 0.0, 60.0, 60.0)), ledge, &[12.0, 8.0]);
    let reached = &toolseq::inspect(&job).unwrap().pockets[1].tools;
    assert!(reached[0].area < 1.0, "{reached:?}");
    // The 8 mm tool just fits between the two walls. It leaves two corners, and 2 mm of two more.
    let cut_off_corner = 8.0 - 12_f64.sqrt() - 8.0 * 0.5_f64.asin();
    assert_near(reached[1].area, 240.0 - four_corners(8.0) / 2.0 - 2.0 * cut_off_corner, 0.1);
}

#[test]
fn the_walls_and_islands_of_an_open_pocket_above_keep_a_tool_back_too() {
    let step = |islands: Value, open_edges: Value| {
        let boundary = rectangle(0.0, 0.0, 80.0, 80.0);
        json!([{ "depth": 10, "boundary": boundary, "islands": islands, "open_edges": open_edges }])
    };
    let (boss, all_round) = (json!([rectangle(30.0, 20.0, 20.0, 40.0)]), json!([0, 1, 2, 3]));
    // Each lower pocket is open toward +X, where stock stands at `wall`.
    for (uppers, end, wall) in [
        (step(boss.clone(), all_round.clone()), 30.0, 30.0),
        (step(boss, all_round), 27.0, 30.0),
        (step(json!([]), json!([3])), 80.0, 80.0),
        (step(json!([]), json!([3])), 79.95, 80.0),
        (step(json!([]), json!([3])), 77.0, 80.0),
    ] {
        let lower =
            json!({ "top": -10, "depth": 4, "boundary": rectangle(0.0, 30.0, end, 20.0), "open_edges": [1, 3] });
        let plan = plan(&stacked(uppers, lower, &[16.0]));
        let cut = &plan.regions(&mut toolseq::Control::new()).unwrap().pockets[1].cuts[0];
        let furthest = cut.machining.iter().flat_map(|face| &face.boundary).map(|it| it.x).fold(f64::MIN, f64::max);
        assert!((end - 0.1..wall + 0.02).contains(&furthest), "{furthest}, with a wall at {wall}");
    }
}

#[test]
fn a_tool_that_hangs_over_an_open_edge_has_the_corner_above_it_cleared_first() {
    // D20 leaves the corner out to 2.93 mm along the diagonal, and D6 passes within 0.88 mm of it to cut the ledge.
    let mut ledge = lower(-10.0, rectangle(3.2, 3.2, 2.8, 2.8));
    ledge["open_edges"] = json!([0, 3]);
    let job = stacked(upper(rectangle(0.0, 0.0, 60.0, 40.0)), ledge, &[20.0, 6.0]);
    let plan = plan_with(&job, json!({ "coverage": 0.7, "require": ["D20"] }));
    assert_eq!((tools_in(&plan, 0), tools_in(&plan, 1)), (vec!["D20", "D6"], vec!["D6"]));
}

#[test]
fn a_wide_shank_is_kept_out_of_a_pocket_beyond_an_open_edge() {
    let shank_goes_in = |side_from: f64| {
        let uppers = json!([
            { "name": "upper", "depth": 10, "boundary": rectangle(0.0, 0.0, 40.0, 40.0), "open_edges": [1] },
            { "name": "side", "depth": 30, "boundary": rectangle(side_from, 0.0, 40.0, 40.0), "open_edges": [3] }
        ]);
        // Its axis comes within 6 mm of the open edge, and its shank has a radius of 10.
        let stub = json!({ "name": "stub", "diameter": 10, "flute_length": 5, "shank_diameter": 20, "reach": 25 });
        let job = stacked(uppers, lower(-10.0, rectangle(14.0, 10.0, 25.0, 20.0)), &[]);
        let job = changed(&job, json!({ "tools": [{ "diameter": 22, "flute_length": 40 }, stub] }));
        !plan(&job).pockets[2].cuts.is_empty()
    };
    assert!(!shank_goes_in(40.0) && shank_goes_in(60.0));
}

#[test]
fn the_tool_that_is_advised_does_finish_the_job() {
    let halves = json!([
        { "name": "left", "depth": 10, "boundary": rectangle(0.0, 0.0, 30.0, 40.0) },
        { "name": "right", "depth": 10, "boundary": rectangle(30.0, 0.0, 30.0, 40.0) }
    ]);
    let mut seam = stacked(halves, lower(-10.0, rectangle(10.0, 1.0, 40.0, 38.0)), &[6.0]);
    seam.tools[0].flute_length = Some(11.0);
    let corner =
        stacked(upper(rectangle(0.0, 0.0, 126.0, 54.0)), lower(-10.0, rectangle(110.0, 0.0, 16.0, 10.0)), &[16.0]);
    let vise = json!({ "keep_out": [{ "name": "vise", "top": 5, "boundary": rectangle(-30.0, 0.0, 29.0, 20.0) }] });
    let clamped = changed(&corner, vise);
    assert_says(&diagnostic(&plan(&clamped), Code::LEFT_SHORT).message, &["15 mm of flute", "keep-out \"vise\""]);
    for mut job in [seam, clamped] {
        let needs = plan(&job).pockets.last().unwrap().needs.unwrap();
        let mut advised = toolseq::Tool::new("advised", needs.diameter);
        advised.flute_length = Some(needs.length);
        job.tools.push(advised);
        assert_eq!(plan(&job).status, Status::Complete);
    }
}

#[test]
fn given_tools_can_be_held_to_largest_first_or_to_their_pockets() {
    // The large tool is so slow that the small one would open the way for it.
    let with = |mut options: Value| {
        let mut job = stacked(
            upper(rectangle(0.0, 0.0, 100.0, 80.0)),
            lower(-10.0, rectangle(40.0, 30.0, 16.0, 16.0)),
            &[12.0, 4.0],
        );
        (job.tools[0].stepdown, job.tools[0].feed, options["sequence"]) =
            (Some(0.2), Some(100.0), json!(["D12", "D4"]));
        job.update(&json!({ "options": options }).to_string()).unwrap();
        toolseq::plan(&job)
    };
    assert_eq!(tools(&with(json!({})).unwrap())[0], "D4");
    assert_eq!(tools_in(&with(json!({ "largest_first": true })).unwrap(), 0), ["D12"]);
    let kept = with(json!({ "chains": { "upper": ["D12"], "lower": ["D12", "D4"] } })).unwrap();
    assert_eq!((tools(&kept), tools_in(&kept, 0)), (vec!["D12", "D4"], vec!["D12"]));
    let refused = with(json!({ "chains": { "upper": ["D12"] } })).unwrap_err().to_string();
    assert!(refused.contains("gives pocket \"lower\" no tools"), "{refused}");
}
