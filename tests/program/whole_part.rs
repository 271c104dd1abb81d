//! Finishing, holes, cutouts and the outline: what is planned, how it moves, and what the check refuses.

use crate::by_hand::{assert_near, circle, is_refused, mill, rectangle, with};
use crate::paths::{all_pass, fault_of};
use crate::{real, seeded};
use serde_json::{Value, json};
use toolseq::MoveKind::{Finish, Plunge, Rapid};
use toolseq::{Code, Control, Job, Move, Operation, Plan, PocketStatus, Status, Strategy, Toolpath};

/// A plate of 200 by 120 by 6 in aluminium, with every operation.
fn plate(more: Value) -> Job {
    let plain = json!({ "thickness": 6, "outline": [rectangle(0.0, 0.0, 200.0, 120.0)], "pockets": [],
        "tools": [mill(json!({}))], "options": { "operations": ["all"], "objective": "time" } });
    let mut job = Job::from_json(&plain.to_string()).unwrap();
    job.update(&more.to_string()).unwrap();
    job
}

fn through(boundary: Value) -> Value {
    json!({ "depth": 6, "boundary": boundary })
}

fn made(job: &Job) -> (Plan, Toolpath) {
    let plan = toolseq::plan(job).unwrap();
    let toolpath = plan.toolpath(&mut Control::new()).unwrap();
    (plan, toolpath)
}

fn work(plan: &Plan, pocket: usize) -> Vec<String> {
    plan.pockets[pocket].cuts.iter().map(|cut| format!("{} {}", cut.tool, cut.work())).collect()
}

fn says(plan: &Plan, code: Code) -> &str {
    &plan.diagnostics.iter().find(|it| it.code == code).unwrap_or_else(|| panic!("{:?}", plan.warnings)).message
}

fn moves_in(toolpath: &Toolpath, pocket: usize) -> Vec<Move> {
    let visits = toolpath.steps.iter().flat_map(|step| &step.visits).filter(|visit| visit.pocket == pocket);
    visits.flat_map(|visit| visit.moves.clone()).collect()
}

fn changed(toolpath: &Toolpath, change: impl Fn(&mut Move)) -> Toolpath {
    let mut changed = toolpath.clone();
    changed.steps.iter_mut().flat_map(|step| &mut step.visits).flat_map(|visit| &mut visit.moves).for_each(change);
    changed
}

fn drill(diameter: f64) -> Value {
    json!({ "name": "drill", "diameter": diameter, "flute_length": 50 })
}

#[test]
fn seeded_parts_pass_the_check() {
    all_pass(seeded::whole_part, 5);
    // An open window with an island; a bull-nose that passes over a tab.
    assert_eq!(
        [1695, 1749].map(|seed| crate::paths::fault_of_seed(seeded::whole_part, seed)),
        [Some(None), Some(None)]
    );
}

#[test]
#[ignore = "slow: scripts/test --all runs it"]
fn real_drawings_pass_the_check_as_whole_parts() {
    let shops = [0, 1, 3].map(|shop| real::SHOPS[shop]);
    let jobs = real::drawings().into_iter().flat_map(|name| shops.map(|shop| real::whole_part(&name, shop)));
    assert_eq!(Vec::from_iter(jobs.filter_map(|job| fault_of(&job)?)), [""; 0]);
}

#[test]
fn no_given_set_of_tools_beats_the_chosen_one() {
    let mut compared = 0;
    for seed in 0..25 {
        let mut job = seeded::whole_part(seed);
        job.options.max_tools = Some(8);
        let Ok(best) = toolseq::plan(&job) else { continue };
        let names: Vec<&String> = best.job().unwrap().tools.iter().map(|tool| &tool.name).collect();
        let ends_as_well = |plan: &Plan| {
            let ends = |plan: &Plan| Vec::from_iter(plan.pockets.iter().map(|it| (it.status, it.rest)));
            // Given tools may plunge where the search would not let them.
            let is_worse = |code: &Code| [Code::NOT_FINISHED, Code::NO_ROOM_TO_ENTER].contains(code);
            !plan.diagnostics.iter().any(|it| is_worse(&it.code)) && ends(plan) == ends(&best)
        };
        for set in 1..1_u32 << names.len() {
            let mut given = best.job().unwrap().clone();
            given.options.sequence =
                (0..names.len()).filter(|it| set >> it & 1 == 1).map(|it| names[it].clone()).collect();
            given.options.max_tools = None;
            if let Some(rival) = toolseq::plan(&given).ok().filter(ends_as_well) {
                assert!(best.optimal && rival.value > best.value - 1e-6, "seed {seed}: {:?}", given.options.sequence);
                compared += 1;
            }
        }
    }
    assert!(compared > 25, "{compared}");
}

#[test]
fn a_large_window_is_cut_round_and_a_small_one_cleared() {
    let windows = [rectangle(20.0, 20.0, 120.0, 80.0), rectangle(160.0, 20.0, 22.0, 22.0)].map(through);
    let (plan, _) = made(&plate(json!({ "pockets": windows })));
    assert_eq!(work(&plan, 0), ["mill cut round", "mill finish walls"]);
    assert_eq!(work(&plan, 1), ["mill clear", "mill finish walls"]);
    assert_eq!(Vec::from_iter(plan.pockets.iter().map(|it| it.tabs.len())), [3, 0, 3]);
    assert!(plan.pockets[0].tabs.iter().all(|tab| (tab.top, tab.width) == (-5.0, 4.0)));
    // The slot is as wide as the tool and the allowance, all round.
    assert_near(plan.pockets[0].area, 120.0 * 80.0 - 99.6 * 59.6, 1.0);
}

#[test]
#[cfg_attr(not(real_files), ignore = "../shared was absent when this was built")]
fn the_window_that_took_21_minutes_takes_under_3() {
    let mut job = Job::from_json(&crate::shop::read(real::in_project("../shared/faults/advice/window.json"))).unwrap();
    job.pockets[0].through = true;
    job.options.operations = vec![Operation::Rough, Operation::Cutouts];
    let plan = toolseq::plan(&job).unwrap();
    let toolpath = plan.toolpath(&mut Control::new()).unwrap();
    let feeding = toolpath.steps.iter().flat_map(|step| step.moves()).filter(|(_, next)| next.kind != Rapid);
    let minutes: f64 = feeding.map(|(from, next)| next.length(from) / next.feed).sum();
    assert!(minutes < 3.0 && plan.sequence[0].minutes < Some(3.0), "{minutes}");
}

#[test]
fn the_outline_is_cut_last_though_its_tool_must_come_back() {
    let tools = [mill(json!({})), json!({ "name": "small", "diameter": 4, "flute_length": 12 })];
    let pockets = [json!({ "depth": 5, "boundary": rectangle(20.0, 20.0, 150.0, 80.0) })];
    let (plan, toolpath) = made(&plate(json!({ "pockets": pockets, "tools": tools, "machine": { "tool_change": 2 } })));
    assert_eq!(Vec::from_iter(plan.sequence.iter().map(|step| &step.tool)), ["mill", "small", "mill"]);
    let visited = Vec::from_iter(toolpath.steps.iter().flat_map(|step| &step.visits).map(|visit| visit.pocket));
    assert!(visited.is_sorted() && visited.last() == Some(&1), "{visited:?}");
    assert!(says(&plan, Code::RELOADED).ends_with("since the outline is cut last"));
}

#[test]
fn a_finishing_pass_is_on_the_drawn_wall_between_two_arcs() {
    let (plan, toolpath) = made(&plate(json!({ "pockets": [through(circle(50.0, 50.0, 30.0))] })));
    let pass = Vec::from_iter(moves_in(&toolpath, 0).into_iter().filter(|it| it.kind == Finish));
    let from_middle = |next: &Move| (next.to[0] - 50.0).hypot(next.to[1] - 50.0);
    let (out, on_wall) = pass.split_last().unwrap();
    on_wall.iter().for_each(|next| assert_near(from_middle(next), 10.0, 0.002));
    assert!(pass[0].arc.is_some() && out.arc.is_some() && from_middle(out) < 9.8);
    // Its teeth go half as far again as its axis.
    assert_near(on_wall[1].feed / plan.sequence[0].cutting.finish_feed.unwrap().value, 2.0 / 3.0, 0.025);
    let roughing = moves_in(&toolpath, 0).into_iter().filter(|it| it.kind != Finish && it.to[2] < 0.0);
    assert_near(roughing.map(|it| from_middle(&it)).fold(0.0, f64::max), 9.8, 0.002);
}

#[test]
fn a_small_tool_finishes_only_the_corners_of_long_walls() {
    let tools = [mill(json!({})), json!({ "name": "small", "diameter": 3, "flute_length": 12 })];
    let pockets = [json!({ "depth": 5, "boundary": rectangle(20.0, 20.0, 150.0, 80.0) })];
    let (plan, toolpath) =
        made(&plate(json!({ "pockets": pockets, "tools": tools, "options": { "corner_radius": 1.5 } })));
    assert_eq!(work(&plan, 0), ["mill clear", "mill finish walls", "small clear", "small finish walls"]);
    let small = toolpath.steps[1].moves().filter(|(_, next)| next.kind == Finish);
    let from_corner = |[x, y, _]: [f64; 3]| (x - 20.0).min(170.0 - x).max((y - 20.0).min(100.0 - y));
    assert!(small.map(|(_, next)| from_corner(next.to)).reduce(f64::max).is_some_and(|far| far < 7.0));
}

#[test]
fn floors_are_finished_if_asked() {
    let pockets = [json!({ "depth": 4, "boundary": rectangle(20.0, 20.0, 60.0, 40.0) })];
    let (plan, toolpath) = made(&plate(json!({ "pockets": pockets, "options": { "floor_allowance": 0.3 } })));
    assert_eq!(work(&plan, 0), ["mill clear", "mill finish floor", "mill finish walls"]);
    let lowest = |visit: usize| toolpath.steps[0].visits[visit].moves.iter().map(|it| it.to[2]).fold(0.0, f64::min);
    assert_near(lowest(0), -3.7, 1e-9);
    assert_near(lowest(1), -4.0, 1e-9);
}

#[test]
fn a_hole_is_drilled_bored_or_named() {
    let holes = [(20.0, 5.0), (50.0, 14.0), (80.0, 3.0)].map(|(x, size)| through(circle(x, 50.0, size)));
    let (plan, toolpath) = made(&plate(json!({ "pockets": holes, "drills": [drill(5.0), drill(2.9)] })));
    assert_eq!([0, 1].map(|it| work(&plan, it)), [&["drill drill"][..], &["mill bore", "mill finish walls"]]);
    // The point is 2.5 / tan 59 long.
    assert_near(moves_in(&toolpath, 0).iter().map(|it| it.to[2]).fold(0.0, f64::min), -6.2 - 1.502, 0.001);
    assert_eq!((plan.status, plan.pockets[2].status), (Status::Incomplete, PocketStatus::Short));
    let named = says(&plan, Code::LEFT_SHORT);
    assert!(named.contains("\"P3\"") && named.contains("a drill of 3 mm"), "{named}");
}

#[test]
fn a_drill_is_not_fetched_for_one_hole_that_the_mill_in_the_spindle_bores() {
    let holes = |count| Vec::from_iter((1..=count).map(|it| through(circle(18.0 * f64::from(it), 50.0, 14.0))));
    let strategy = |count| {
        let job = json!({ "pockets": holes(count), "drills": [drill(14.0)], "machine": { "tool_change": 30 } });
        toolseq::plan(&plate(job)).unwrap().pockets[0].cuts[0].strategy
    };
    assert_eq!([1, 10].map(strategy), [Strategy::Rings, Strategy::Drill]);
}

#[test]
fn a_given_order_of_loads_is_kept_but_for_the_outline() {
    let pockets = [through(circle(20.0, 50.0, 5.0)), through(circle(80.0, 50.0, 30.0))];
    let loads = |order: &[&str]| {
        let chains = json!({ "P1": ["drill"], "P2": ["mill"], "outline": ["mill"] });
        let options = json!({ "sequence": ["mill", "drill"], "chains": chains, "load_order": order });
        let (plan, _) = made(&plate(json!({ "pockets": pockets, "drills": [drill(5.0)], "options": options })));
        Vec::from_iter(plan.sequence.into_iter().map(|step| step.tool))
    };
    assert_eq!(loads(&[]), ["drill", "mill"]);
    assert_eq!(loads(&["mill", "drill"]), ["mill", "drill", "mill"]);
}

#[test]
fn a_deep_hole_is_pecked() {
    let hole = json!({ "depth": 30, "boundary": circle(20.0, 50.0, 4.0) });
    let job =
        json!({ "thickness": 40, "pockets": [hole], "drills": [drill(4.0)], "options": { "operations": ["holes"] } });
    let (plan, toolpath) = made(&plate(job));
    let pecks = Vec::from_iter(moves_in(&toolpath, 0).iter().filter(|it| it.kind == Plunge).map(|it| it.to[2]));
    assert!(pecks.len() >= 3 && pecks.windows(2).all(|two| (0.1..=12.0).contains(&(two[0] - two[1]))), "{pecks:?}");
    assert_eq!(pecks.last(), Some(&-30.0));
    says(&plan, Code::DRILL_POINT);
}

#[test]
fn a_step_on_the_edge_runs_out_over_the_outline_but_not_into_the_part() {
    let step = |x| json!({ "depth": 3, "boundary": rectangle(x, 0.0, 30.0, 120.0), "open_edges": [0, 2, 3] });
    let (plan, _) = made(&plate(json!({ "pockets": [step(0.0)] })));
    assert_eq!(work(&plan, 0), ["mill clear", "mill finish walls"]);
    let plan = toolseq::plan(&plate(json!({ "pockets": [step(60.0)] }))).unwrap();
    assert_eq!(plan.toolpath(&mut Control::new()).unwrap_err().diagnostic().code, Code::GOUGE);
}

#[test]
fn a_clamp_on_the_outline_is_named() {
    let clamp = json!({ "name": "toe", "top": 8, "boundary": rectangle(-12.0, 40.0, 10.0, 20.0) });
    let pockets = [through(circle(50.0, 50.0, 30.0))];
    let plan = toolseq::plan(&plate(json!({ "pockets": pockets, "keep_out": [clamp] }))).unwrap();
    assert!(plan.pockets[1].cuts.is_empty() && says(&plan, Code::LEFT_SHORT).contains("keep-out \"toe\" is 2 mm"));
}

#[test]
fn an_island_in_a_window_is_held_or_if_tiny_cleared() {
    let window =
        |size| with(through(rectangle(20.0, 20.0, 120.0, 80.0)), json!({ "islands": [circle(80.0, 60.0, size)] }));
    let (held, _) = made(&plate(json!({ "pockets": [window(30.0)] })));
    let on_island = |tab: &&toolseq::Tab| (tab.ends[0][0] - 80.0).hypot(tab.ends[0][1] - 60.0) < 15.1;
    assert!(held.pockets[0].tabs.iter().filter(on_island).count() >= 2);
    says(&made(&plate(json!({ "pockets": [window(6.0)] }))).0, Code::ISLANDS_CLEARED);

    let plan =
        toolseq::plan(&plate(json!({ "pockets": [window(30.0)], "options": { "operations": ["rough"] } }))).unwrap();
    assert_eq!(plan.toolpath(&mut Control::new()).unwrap_err().diagnostic().code, Code::COMES_LOOSE);
}

/// Four parts of 40 by 30, so far apart.
fn nest(gap: f64) -> Job {
    let parts = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]]
        .map(|[x, y]| rectangle(x * (40.0 + gap), y * (30.0 + gap), 40.0, 30.0));
    plate(json!({ "outline": parts }))
}

#[test]
fn no_foil_is_left_between_neighbours() {
    // Each slot is 10.2 wide.
    for gap in [10.4, 15.0, 20.3, 20.4, 20.42, 20.6, 22.0, 23.3] {
        let (plan, toolpath) = made(&nest(gap));
        let cuts =
            toolpath.steps[0].moves().filter(|(from, next)| next.arc.is_none() && from[2].max(next.to[2]) < -4.9);
        let passes = |&(from, next): &([f64; 3], &Move)| {
            let is_along = from[1].min(next.to[1]) <= 15.0 && 15.0 <= from[1].max(next.to[1]);
            is_along && (next.to[0] - 40.0 - gap / 2.0).abs() <= 5.0
        };
        assert!(plan.status == Status::Complete && cuts.filter(passes).count() > 0, "{gap}");
    }
    made(&nest(24.0));
}

#[test]
fn parts_that_stay_joined_make_the_plan_incomplete() {
    for gap in [0.0, 8.0] {
        let plan = toolseq::plan(&nest(gap)).unwrap();
        assert_eq!(plan.status, Status::Incomplete);
        assert!(says(&plan, Code::PARTS_JOINED).contains(&format!("they are {gap} mm apart")), "{:?}", plan.warnings);
    }
}

#[test]
fn a_part_in_another_s_window_is_cut_and_one_in_its_solid_is_refused() {
    let outlines = [rectangle(0.0, 0.0, 200.0, 120.0), rectangle(60.0, 45.0, 50.0, 30.0)];
    let (plan, _) =
        made(&plate(json!({ "outline": outlines, "pockets": [through(rectangle(20.0, 15.0, 140.0, 90.0))] })));
    let on_part = |tab: &&toolseq::Tab| {
        (60.0..=110.0).contains(&tab.ends[0][0].round()) && (45.0..=75.0).contains(&tab.ends[0][1].round())
    };
    assert!(plan.pockets[0].tabs.iter().filter(on_part).count() >= 2);
    let refusal = toolseq::plan(&plate(json!({ "outline": outlines }))).unwrap_err().to_string();
    assert!(refusal.contains("outline 1 lies inside another"), "{refusal}");
}

#[test]
fn a_piece_that_cannot_be_held_is_found() {
    let outlines = [rectangle(0.0, 0.0, 200.0, 120.0), rectangle(300.0, 50.0, 2.0, 2.0)];
    let plan = toolseq::plan(&plate(json!({ "outline": outlines }))).unwrap();
    assert!(says(&plan, Code::LEFT_SHORT).contains("the piece at (30"), "{:?}", plan.warnings);
}

#[test]
fn a_clamp_that_the_outline_s_tool_only_just_passes_is_named() {
    let clamp = json!({ "name": "toe", "top": 8, "boundary": rectangle(-20.7, 40.0, 10.0, 20.0) });
    let (plan, _) = made(&plate(json!({ "keep_out": [clamp] })));
    assert!(says(&plan, Code::NEAR_CLAMP).contains("passes 0.5 mm from keep-out \"toe\""), "{:?}", plan.warnings);
    // Its slot is 10 wide, round an outline that has grown by the allowance.
    let (plan, _) = made(&plate(json!({ "options": { "operations": ["outline"], "allowance": 0.5 } })));
    assert_near(plan.pockets[0].area, 640.0 * 10.0 + std::f64::consts::PI * (10.5 * 10.5 - 0.25), 3.0);
}

#[test]
fn spoilt_programs_are_refused() {
    let pockets = [through(circle(20.0, 50.0, 5.0)), through(circle(80.0, 50.0, 30.0))];
    let (plan, good) = made(&plate(json!({ "pockets": pockets, "drills": [drill(5.0)] })));
    let refused = |code, change: &dyn Fn(&mut Move)| is_refused(&plan, &changed(&good, change), code);
    let in_hole = |it: &Move| it.to[..2] == [20.0, 50.0] && it.kind == Plunge;
    refused(Code::STOCK_LEFT, &|it| it.to[2] = if in_hole(it) { it.to[2].max(-6.3) } else { it.to[2] });
    refused(Code::FEED_TOO_FAST, &|it| it.feed *= if in_hole(it) { 1.2 } else { 1.0 });
    refused(Code::FEED_TOO_FAST, &|it| it.feed *= if it.kind == Finish { 1.2 } else { 1.0 });
    // Each tab is cut away.
    refused(Code::GOUGE, &|it| it.to[2] = if it.to[2] == -5.0 { -6.2 } else { it.to[2] });

    let mut unfinished = good.clone();
    for step in &mut unfinished.steps {
        step.visits.iter_mut().filter(|it| it.pocket == 1).flat_map(|it| &mut it.moves).for_each(|it| {
            it.to[2] = if it.kind == Finish || it.to[2] < -6.0 { it.to[2].max(-5.5) } else { it.to[2] };
        });
    }
    is_refused(&plan, &unfinished, Code::STOCK_LEFT);
}

#[test]
fn what_no_operation_takes_is_skipped() {
    let pockets = [json!({ "depth": 4, "boundary": rectangle(20.0, 20.0, 60.0, 40.0) })];
    let (plan, _) = made(&plate(json!({ "pockets": pockets, "options": { "operations": ["outline"] } })));
    assert_eq!((plan.pockets[0].status, work(&plan, 1)), (PocketStatus::Skipped, vec!["mill cut round".into()]));
}

#[test]
fn a_known_stock_is_cut_through_and_keeps_a_rim_for_the_tabs() {
    let in_stock = |outline: Value| {
        let stock = json!({ "outline": [outline], "bottom": -7, "underside": -6 });
        let tools = [10, 6].map(|diameter| mill(json!({ "name": format!("D{diameter}"), "diameter": diameter })));
        let window = through(rectangle(50.0, 30.0, 100.0, 60.0));
        plate(json!({ "thickness": null, "stock": stock, "pockets": [window], "tools": tools }))
    };
    let (plan, toolpath) = made(&in_stock(rectangle(-10.0, -10.0, 220.0, 140.0)));
    assert_near(plan.pockets[0].floor, -7.2, 1e-9);
    // The 10 mm tool would leave no rim.
    assert_eq!(plan.pockets[1].cuts[0].tool, "D6");
    assert!(moves_in(&toolpath, 1).iter().all(|it| it.to[0] - 3.0 >= -7.0));
    let (in_bar, _) = made(&in_stock(circle(100.0, 60.0, 280.0)));
    assert_eq!(in_bar.pockets.len(), 2);

    let (tight, _) = made(&in_stock(rectangle(-2.0, -20.0, 240.0, 160.0)));
    assert!(tight.pockets.len() == 1 && says(&tight, Code::OUTLINE_NOT_CUT).contains("nothing to hold on to"));
    assert_eq!(tight.status, Status::Incomplete);
    let narrow = toolseq::plan(&in_stock(rectangle(-5.0, -20.0, 240.0, 160.0))).unwrap();
    assert!(says(&narrow, Code::LEFT_SHORT).ends_with("margin at least 9.4 mm"), "{:?}", narrow.warnings);
    let mut rough = in_stock(rectangle(-10.0, -10.0, 220.0, 140.0));
    rough.options.operations = vec![Operation::Rough];
    assert_near(made(&rough).0.pockets[0].floor, -6.0, 1e-9);
}

#[test]
fn a_finisher_that_is_not_centre_cutting_ramps_into_its_corners() {
    let step = json!({ "depth": 3, "boundary": rectangle(0.0, 0.0, 60.0, 70.0), "open_edges": [0] });
    let tool = mill(json!({ "diameter": 4, "stepover": 2, "centre_cutting": false }));
    let options = json!({ "operations": ["rough", "finish"], "allowance": 0.5 });
    let (_, toolpath) = made(&plate(json!({ "pockets": [step], "tools": [tool], "options": options })));
    assert!(moves_in(&toolpath, 0).iter().any(|it| it.kind == toolseq::MoveKind::Ramp));
}

#[test]
fn a_slot_that_only_a_finisher_fits_waits_for_the_wall_above_it() {
    let bay = json!({ "depth": 3, "boundary": rectangle(0.0, 0.0, 60.0, 40.0) });
    let slot = json!({ "top": -3, "depth": 2, "boundary": [[60, 15], [60, 25, 1], [54, 25], [54, 15, 1]] });
    let tool = mill(json!({ "diameter": 6, "stepover": 3 }));
    let (_, toolpath) = made(&plate(json!({ "pockets": [bay, slot], "tools": [tool], "outline": [] })));
    assert_eq!(Vec::from_iter(toolpath.steps[0].visits.iter().map(|it| it.pocket)), [0, 0, 1]);
}
