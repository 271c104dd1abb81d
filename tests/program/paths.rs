//! The paths that toolseq makes: they pass the check, and are those that a machinist would expect.

use crate::by_hand::{FEED, assert_near, circle, mill, plan, rectangle};
use crate::{real, seeded};
use serde_json::{Value, json};
use toolseq::MoveKind::{Cut, Link, Plunge, Ramp, Rapid, Slot};
use toolseq::{Checked, Control, ErrorKind, Job, MoveKind, Plan, StepPath, Toolpath};

fn paths(plan: &Plan) -> (Toolpath, Checked) {
    let toolpath = plan.toolpath(&mut Control::new()).unwrap();
    let checked = plan.check(&toolpath, &mut Control::new()).unwrap();
    (toolpath, checked)
}

fn of_pocket(pocket: Value, tools: &[Value]) -> (Toolpath, Checked) {
    paths(&plan(json!({ "pockets": [pocket], "tools": tools })))
}

fn bay(depth: f64) -> Value {
    json!({ "depth": depth, "boundary": rectangle(0.0, 0.0, 80.0, 50.0) })
}

fn length(path: &StepPath, kinds: &[MoveKind]) -> f64 {
    path.moves().filter(|(_, next)| kinds.contains(&next.kind)).map(|(from, next)| next.length(from)).sum()
}

/// None if the job has no plan, or one that mills nothing.
pub fn fault_of(job: &Job) -> Option<Option<String>> {
    let plan = toolseq::plan(job).inspect_err(|fault| assert_ne!(fault.kind(), ErrorKind::Internal)).ok()?;
    let made = (!plan.sequence.is_empty()).then(|| plan.toolpath(&mut Control::new()))?;
    if plan.diagnostics.iter().any(|it| it.code == toolseq::Code::COMES_LOOSE) {
        return Some(made.ok().map(|_| format!("{}: it has a program, though it says that it has none", plan.name)));
    }
    Some(made.err().map(|fault| format!("{} on {:?}: {fault}", plan.name, plan.machine.preset)))
}

/// The fault of a seeded job, which is saved so that the command can be run on it.
pub fn fault_of_seed(make: fn(u64) -> Job, seed: u64) -> Option<Option<String>> {
    let (job, file) = (make(seed), format!("{}/seed-{seed}.json", env!("CARGO_TARGET_TMPDIR")));
    Some(fault_of(&job)?.map(|fault| {
        std::fs::write(&file, job.to_json()).unwrap();
        format!("{file}: {fault}")
    }))
}

#[test]
fn seeded_jobs_pass_the_check() {
    all_pass(seeded::job, 1);
}

/// One in `every` of the usual number of seeds.
pub fn all_pass(make: fn(u64) -> Job, every: u64) {
    let number = |name, usual| std::env::var(name).map_or(usual, |number| number.parse().unwrap());
    let (first, count) = (number("TOOLSEQ_FIRST_SEED", 0), number("TOOLSEQ_PROGRAM_JOBS", 200) / every);
    let tried: Vec<Option<String>> = (first..first + count).filter_map(|seed| fault_of_seed(make, seed)).collect();
    assert!(tried.len() as f64 > 0.95 * count as f64, "only {} have something to mill", tried.len());
    assert_eq!(Vec::from_iter(tried.into_iter().flatten()), [""; 0]);
}

#[test]
fn faces_keep_no_corner_or_post_and_ramps_stay_out_of_a_solid_neighbour() {
    let seeds = [2352, 5355, 9764, 2474, 1750, 7085];
    assert_eq!(seeds.map(|seed| fault_of_seed(seeded::job, seed)), seeds.map(|_| Some(None)));
}

#[test]
#[cfg_attr(not(real_files), ignore = "../shared was absent when this was built")]
fn real_drawings_pass_the_check() {
    let jobs = real::drawings().into_iter().flat_map(|name| [0, 1].map(|shop| real::job(&name, real::SHOPS[shop])));
    assert_eq!(Vec::from_iter(jobs.filter_map(|job| fault_of(&job).expect("it is milled"))), [""; 0]);
}

#[test]
#[ignore = "slow: scripts/test --all runs it"]
fn real_drawings_pass_the_check_in_every_shop() {
    let jobs = real::drawings().into_iter().flat_map(|name| real::SHOPS.map(|shop| real::job(&name, shop)));
    let jobs = jobs.chain([real::job("wikihouse-microhouse.dxf", ("rigid_router", "wood", "12mm,6mm", 18.0))]);
    assert_eq!(Vec::from_iter(jobs.filter_map(|job| fault_of(&job)?)), [""; 0]);
}

#[test]
fn rings_go_from_the_inside_out_and_climb() {
    let (toolpath, checked) = of_pocket(bay(2.0), &[mill(json!({}))]);
    let from_walls = |[x, y, _]: [f64; 3]| x.min(80.0 - x).min(y).min(50.0 - y);
    let cuts = toolpath.steps[0].moves().filter(|(_, next)| [Cut, Slot].contains(&next.kind) && next.arc.is_none());
    let mut rings: Vec<f64> = cuts.map(|(_, next)| from_walls(next.to)).collect();
    rings.dedup_by(|a, b| (*a - *b).abs() < 1e-6);
    rings.retain(|ring| ((ring - 5.0) / 4.5).fract().abs() < 1e-6);
    rings.dedup_by(|a, b| (*a - *b).abs() < 1e-6);
    assert_eq!(rings.iter().map(|ring| (ring * 10.0).round() / 10.0).collect::<Vec<_>>(), [23.0, 18.5, 14.0, 9.5, 5.0]);
    assert_near(checked.volume, 2.0 * (4000.0 - 25.0 * (4.0 - std::f64::consts::PI)), 40.0);
    assert!(checked.conventional.length < 0.03 * checked.climb.length, "{checked:?}");
}

#[test]
fn a_full_width_cut_has_the_slots_depth_and_feed() {
    let tool = mill(json!({ "feed": 1000, "slot_feed": 600 }));
    let (toolpath, _) = of_pocket(json!({ "depth": 6, "boundary": rectangle(0.0, 0.0, 90.0, 10.0) }), &[tool]);
    let slots: Vec<_> = toolpath.steps[0].moves().map(|it| *it.1).filter(|it| [Cut, Slot].contains(&it.kind)).collect();
    let mut levels: Vec<f64> = slots.iter().map(|it| it.to[2]).collect();
    levels.dedup();
    assert!(levels == [-2.0, -4.0, -6.0] && slots.iter().all(|it| it.feed == 600.0), "{slots:?}");
}

#[test]
fn a_tool_comes_from_air_or_else_takes_a_helix_then_a_ramp_then_a_plunge() {
    let way_in = |pocket: Value| {
        let (toolpath, _) = of_pocket(pocket, &[mill(json!({}))]);
        let sinking = toolpath.steps[0].moves().find(|(_, next)| [Ramp, Plunge].contains(&next.kind));
        sinking.map(|(_, next)| (next.kind, next.arc.is_some()))
    };
    let closed = |boundary: Value| way_in(json!({ "depth": 2, "boundary": boundary }));
    assert_eq!(way_in(json!({ "depth": 2, "boundary": rectangle(0.0, 0.0, 80.0, 50.0), "open_edges": [0] })), None);
    assert_eq!(closed(rectangle(0.0, 0.0, 80.0, 50.0)), Some((Ramp, true)));
    assert_eq!(closed(rectangle(0.0, 0.0, 80.0, 10.0)), Some((Ramp, false)));
    assert_eq!(closed(circle(0.0, 0.0, 10.0)), Some((Plunge, false)));
    assert_eq!(closed(circle(0.0, 0.0, 10.2)), Some((Plunge, false)));
    // The innermost ring of each of these is a single point.
    assert_eq!(closed(circle(0.0, 0.0, 19.0)), Some((Ramp, true)));
    assert_eq!(closed(rectangle(0.0, 0.0, 55.0, 55.0)), Some((Ramp, true)));
}

#[test]
fn a_rest_tool_drops_beside_each_corner_and_cuts_only_there() {
    let small = mill(json!({ "name": "small", "diameter": 4, "stepover": 2 }));
    let (toolpath, _) = of_pocket(bay(2.0), &[mill(json!({})), small]);
    let rest = &toolpath.steps[1];
    assert_eq!(length(rest, &[Ramp, Plunge]), 0.0);
    // In each corner the last ring has 3 mm along either wall.
    assert!((20.0..32.0).contains(&length(rest, &[Cut, Slot])), "{}", length(rest, &[Cut, Slot]));
    let drops = rest.moves().filter(|(from, next)| next.kind == Link && next.to[2] < from[2]);
    assert_eq!(drops.count(), 4);
}

#[test]
fn a_tool_keeps_off_a_clamp_that_overlaps_its_pocket_by_a_hairline() {
    let clamp = json!({ "top": 5, "boundary": rectangle(30.0, 49.988, 3.0, 20.0) });
    let (_, checked) = paths(&plan(json!({ "pockets": [bay(2.0)], "keep_out": [clamp], "tools": [mill(json!({}))] })));
    assert!(checked.deepest_gouge < 0.005, "{checked:?}");
}

#[test]
fn a_tool_stays_down_in_a_pocket_and_lifts_over_a_clamp() {
    let pockets = [0.0, 200.0].map(|x| json!({ "depth": 9, "boundary": rectangle(x, 0.0, 80.0, 50.0) }));
    let clamp = json!({ "top": 25, "boundary": rectangle(130.0, 10.0, 20.0, 30.0) });
    let (toolpath, _) = paths(&plan(json!({ "pockets": pockets, "keep_out": [clamp], "tools": [mill(json!({}))] })));
    let crossings = toolpath.steps[0].moves().filter(|(from, next)| next.kind == Rapid && from[2] == next.to[2]);
    assert_eq!(Vec::from_iter(crossings.map(|(from, _)| from[2])), [30.0]);
}

#[test]
fn a_helix_is_as_long_as_its_slope_asks_and_a_bore_is_one_helix() {
    let (toolpath, _) = of_pocket(bay(2.0), &[mill(json!({}))]);
    assert_near(length(&toolpath.steps[0], &[Ramp]), 2.5 / 5_f64.to_radians().sin(), 0.05);
    let (toolpath, _) = of_pocket(json!({ "depth": 20, "boundary": circle(0.0, 0.0, 17.0) }), &[mill(json!({}))]);
    let bore = &toolpath.steps[0];
    assert_near(length(bore, &[Ramp]), 20.5 / 5_f64.to_radians().sin(), 0.4);
    assert_near(length(bore, &[Cut, Slot]), 7.0 * std::f64::consts::PI, 0.01);
}

#[test]
fn a_square_face_is_cut_in_square_turns_and_a_round_one_in_round() {
    for stepover in [4.5, 9.5] {
        let face = |boundary: Value, edges: usize| {
            let pocket = json!({ "depth": 1, "boundary": boundary, "open_edges": Vec::from_iter(0..edges) });
            let (toolpath, checked) = of_pocket(pocket, &[mill(json!({ "stepover": stepover }))]);
            assert!(checked.air.length < 0.25 * checked.feeding().length, "{checked:?}");
            toolpath.steps[0].moves().filter(|(_, next)| next.arc.is_some()).count()
        };
        assert_eq!(face(rectangle(0.0, 0.0, 120.0, 90.0), 4), 0);
        assert_eq!(face(json!([[0, 0], [96, 72], [42, 144], [-54, 72]]), 4), 0);
        assert!(face(circle(0.0, 0.0, 100.0), 2) > 10);
    }
}

#[test]
fn a_tool_that_would_plunge_into_a_chamber_gives_way_or_is_a_danger() {
    // A 10.1 mm square, joined to the bay by a neck of 4 mm.
    let keyhole = json!([
        [0, 0],
        [80, 0],
        [80, 23],
        [90, 23],
        [90, 20],
        [100.1, 20],
        [100.1, 30.1],
        [90, 30.1],
        [90, 27],
        [80, 27],
        [80, 50],
        [0, 50]
    ]);
    let planned = |tools: Value, open_edges: &[usize]| {
        let job = json!({ "pockets": [{ "depth": 2, "boundary": keyhole, "open_edges": open_edges }], "tools": tools });
        let plan = toolseq::plan(&Job::from_json(&job.to_string()).unwrap()).unwrap();
        let plunged: f64 = paths(&plan).0.steps.iter().map(|step| length(step, &[Plunge])).sum();
        (plunged > 0.0, plan.diagnostics.iter().any(|it| it.code == toolseq::Code::NO_ROOM_TO_ENTER))
    };
    for open_edges in [&[][..], &[11]] {
        assert_eq!(planned(json!([{ "diameter": 10 }]), open_edges), (true, true));
        assert_eq!(planned(json!([{ "diameter": 10 }, { "diameter": 3 }]), open_edges), (false, false));
    }
}

#[test]
fn a_host_sets_the_heights_the_depth_and_the_feed_through_air() {
    let options = json!({ "safe_height": 40, "feed_height": 3, "slow_links": true });
    let tools = [
        mill(json!({ "feed": 900, "max_stepdown": 0.7 })),
        mill(json!({ "name": "small", "diameter": 4, "stepover": 2, "feed": 900 })),
    ];
    let (toolpath, _) = paths(&plan(json!({ "pockets": [bay(2.0)], "tools": tools, "options": options })));
    let moves = || toolpath.steps.iter().flat_map(StepPath::moves);
    let rapids_down = moves().filter(|(from, next)| next.kind == Rapid && next.to[2] < from[2]);
    assert_eq!((toolpath.clearance, Vec::from_iter(rapids_down.map(|it| it.1.to[2]))), (40.0, vec![3.0; 2]));
    assert_eq!(moves().map(|it| it.1.feed).fold(0.0, f64::max), 900.0);
    let mut levels = Vec::from_iter(toolpath.steps[0].moves().filter(|it| it.1.kind == Cut).map(|it| it.1.to[2]));
    levels.dedup();
    assert_eq!(levels.len(), 3);
}

#[test]
fn a_clamp_of_unknown_height_stays_so_in_a_stored_job() {
    let clamp = json!({ "height_unknown": true, "boundary": rectangle(100.0, 10.0, 20.0, 30.0) });
    let stored = plan(json!({ "pockets": [bay(2.0)], "keep_out": [clamp], "tools": [mill(json!({}))] }));
    let again = toolseq::plan(&Job::from_json(&stored.job().unwrap().to_json()).unwrap()).unwrap();
    assert!(again.toolpath(&mut Control::new()).unwrap_err().to_string().contains("has no height"));
}

#[test]
fn a_rest_tool_gets_behind_a_boss_from_the_cleared_floor() {
    let mut pocket = bay(2.0);
    pocket["islands"] = json!([circle(11.0, 11.0, 10.0)]);
    let (toolpath, _) =
        of_pocket(pocket, &[mill(json!({})), mill(json!({ "name": "small", "diameter": 4, "stepover": 2 }))]);
    assert_eq!(length(&toolpath.steps[1], &[Ramp, Plunge]), 0.0);
}

#[test]
fn beside_an_open_edge_no_move_is_faster_than_a_cut_and_none_crosses_the_stock_below_the_safe_height() {
    let islands = [circle(30.0, 40.0, 20.0), circle(70.0, 40.0, 16.0)];
    let pocket = json!({ "depth": 6, "boundary": rectangle(0.0, 0.0, 100.0, 80.0), "open_edges": [0, 1, 2, 3], "islands": islands });
    let job = json!({ "pockets": [pocket], "tools": [mill(json!({}))], "options": { "safe_height": 20 } });
    let (toolpath, _) = paths(&plan(job));
    let fast = Vec::from_iter(toolpath.steps[0].moves().filter(|(_, next)| next.feed > FEED && next.arc.is_none()));
    assert!(!fast.is_empty());
    for (from, next) in fast {
        let [x, y] = [0, 1].map(|axis| from[axis].midpoint(next.to[axis]));
        let outside = (-x).max(x - 100.0).max(0.0).hypot((-y).max(y - 80.0).max(0.0));
        let inside = x.min(100.0 - x).min(y).min(80.0 - y);
        assert!(from[2] == 20.0 || from[2] < 0.0 && outside.max(inside) > 6.9, "{from:?} to {next:?}");
    }
}

#[test]
fn a_clamp_gap_keeps_the_tool_off_a_clamp() {
    let nearest = |options: Value| {
        let clamp = json!({ "top": 20, "boundary": rectangle(30.0, 40.0, 20.0, 30.0) });
        let plan =
            plan(json!({ "pockets": [bay(2.0)], "keep_out": [clamp], "tools": [mill(json!({}))], "options": options }));
        let (toolpath, _) = paths(&plan);
        let ends = toolpath.steps[0].moves().map(|(_, next)| next.to).filter(|to| to[2] < 20.0);
        let from_clamp = |[x, y, _]: [f64; 3]| (30.0 - x).max(x - 50.0).max(0.0).hypot((40.0 - y).max(0.0)) - 5.0;
        (
            ends.map(from_clamp).fold(f64::INFINITY, f64::min),
            plan.warnings.iter().any(|it| it.contains("right up to it")),
        )
    };
    let [(touching, is_said), (apart, is_still_said)] = [json!({}), json!({ "clamp_gap": 3 })].map(nearest);
    assert!(touching.abs() < 0.01 && (apart - 3.0).abs() < 0.01 && is_said && !is_still_said, "{touching}, {apart}");
}

#[test]
fn a_slot_that_is_open_at_both_ends_is_cut_down_one_wall_and_back_along_the_other() {
    for width in [16.0, 40.0] {
        let slot = json!({ "depth": 2, "boundary": rectangle(0.0, 0.0, width, 90.0), "open_edges": [0, 2] });
        let (toolpath, _) = of_pocket(slot, &[mill(json!({}))]);
        let links = toolpath.steps[0].moves().filter(|(_, next)| [Link, Rapid].contains(&next.kind));
        assert!(links.map(|(from, next)| (next.to[1] - from[1]).abs()).sum::<f64>() < 45.0, "{width}");
    }
}

#[test]
fn a_clamp_gap_that_does_not_hold_for_a_flush_clamp_says_so() {
    let jaw = json!({ "name": "jaw", "top": 0, "boundary": rectangle(0.0, -20.0, 80.0, 20.0) });
    let job =
        json!({ "pockets": [bay(2.0)], "keep_out": [jaw], "tools": [mill(json!({}))], "options": { "clamp_gap": 3 } });
    assert!(plan(job).warnings.iter().any(|it| it.contains("right up to \"jaw\"")));
}

/// Two steps side by side along one wall.
fn steps(depths: [f64; 2]) -> Value {
    let step = |x, depth| json!({ "depth": depth, "boundary": rectangle(x, 0.0, 40.0, 30.0), "open_edges": [0, 1, 3] });
    json!([step(0.0, depths[0]), step(40.0, depths[1])])
}

#[test]
fn where_open_pockets_meet_there_is_no_corner_to_send_a_small_tool_into() {
    for depths in [[5.0, 5.0], [5.0, 10.0]] {
        let job = json!({ "pockets": steps(depths), "tools": [{ "diameter": 12 }, { "diameter": 6 }] });
        let plan = toolseq::plan(&Job::from_json(&job.to_string()).unwrap()).unwrap();
        assert_eq!(Vec::from_iter(plan.pockets[0].cuts.iter().map(|cut| &cut.tool)), ["D12"], "{depths:?}");
    }
}

#[test]
fn a_pocket_beside_a_solid_one_is_entered_from_its_free_side() {
    for depths in [[5.0, 5.0], [5.0, 10.0], [10.0, 5.0]] {
        let (toolpath, _) = paths(&plan(json!({ "pockets": steps(depths), "tools": [mill(json!({}))] })));
        assert_eq!(length(&toolpath.steps[0], &[Ramp, Plunge]), 0.0, "{depths:?}");
    }
}
