//! Adaptive passes: their paths, their check, their figures, and when they are chosen.

use crate::by_hand::{Path, assert_near, circle, is_refused, mill, plan, rectangle, toolpath, with};
use crate::paths::{all_pass, fault_of, fault_of_seed};
use crate::post::post;
use crate::{gcode, real, seeded};
use serde_json::{Value, json};
use std::f64::consts::PI;
use toolseq::MoveKind::{Adaptive, Link, Plunge, Rapid};
use toolseq::import::{Library, LibraryOptions};
use toolseq::sheet::{self, Format};
use toolseq::{Code, Control, Job, Limit, Move, Plan, Post, Roughing, Source, StepPath, Strategy};

const STEPOVER: f64 = 1.5;
const FEED: f64 = 2000.0;

pub fn asking(strategy: Roughing, mut job: Job) -> Job {
    job.options.strategy = strategy;
    job
}

fn adaptive_job(seed: u64) -> Job {
    asking(Roughing::Adaptive, seeded::job(seed))
}

/// The tool of 10 mm, which takes 1.5 mm by 12 deep on an adaptive pass.
fn deep_mill() -> Value {
    mill(json!({ "adaptive_feed": FEED, "adaptive_stepdown": 12, "adaptive_stepover": STEPOVER }))
}

fn planned(strategy: &str, pocket: Value, tools: &[Value]) -> Plan {
    plan(
        json!({ "pockets": [with(json!({ "depth": 12 }), pocket)], "tools": tools, "options": { "strategy": strategy } }),
    )
}

fn strategies(plan: &Plan) -> Vec<Strategy> {
    plan.pockets.iter().flat_map(|pocket| &pocket.cuts).map(|cut| cut.strategy).collect()
}

fn shapes() -> [Value; 5] {
    [
        json!({ "boundary": rectangle(0.0, 0.0, 50.0, 30.0) }),
        json!({ "boundary": rectangle(0.0, 0.0, 30.0, 12.0) }),
        json!({ "boundary": [[0, 0], [60, 0], [10, 40]] }),
        json!({ "boundary": circle(0.0, 0.0, 44.0), "islands": [circle(3.0, 0.0, 8.0)] }),
        json!({ "boundary": rectangle(0.0, 0.0, 30.0, 20.0), "open_edges": [0, 2] }),
    ]
}

#[test]
fn seeded_jobs_pass_the_check() {
    all_pass(adaptive_job, 2);
    all_pass(|seed| asking(Roughing::Auto, seeded::whole_part(seed)), 10);
}

#[test]
fn corner_tips_open_edges_and_the_traces_of_the_tool_before_pass_the_check() {
    let seeds = [41, 84, 96, 99, 211, 359, 483, 496, 578, 1699, 4345];
    assert_eq!(seeds.map(|seed| fault_of_seed(adaptive_job, seed)), seeds.map(|_| Some(None)));
}

#[test]
#[ignore = "slow: scripts/test --all runs it"]
fn real_drawings_pass_the_check() {
    let jobs = real::drawings().into_iter().flat_map(|name| real::SHOPS.map(|shop| real::job(&name, shop)));
    assert_eq!(Vec::from_iter(jobs.filter_map(|job| fault_of(&asking(Roughing::Auto, job))?)), [""; 0]);
}

/// The program's points on the floor, in steps of about 0.05 mm, each with whether the tool cuts on its way there.
fn on_the_floor(plan: &Plan) -> Vec<([f64; 3], bool)> {
    let program = post(plan, json!({})).unwrap();
    let motions = gcode::read(&program.files()[0].text, Post::LinuxCnc).swap_remove(0).motions;
    let points = motions.iter().filter(|it| it.to[2] == -12.0 && it.from[2] == -12.0).flat_map(|motion| {
        let count = (gcode::distance(&motion.from, &motion.at(0.5)) / 0.025).ceil().max(1.0);
        (1..=count as u32).map(move |step| (motion.at(f64::from(step) / count), motion.feed == Some(FEED)))
    });
    points.collect()
}

#[test]
fn by_the_program_alone_no_cut_is_a_quarter_too_wide_and_most_are_full() {
    for pocket in &shapes()[..4] {
        let points = on_the_floor(&planned("adaptive", pocket.clone(), &[deep_mill()]));
        // Whether the tool's front is in stock at this distance from its right side. Traces do not count.
        let meets = |now: usize, width: f64| {
            let ([x, y, _], [from_x, from_y, _]) = (points[now].0, points[now - 1].0);
            let angle = (y - from_y).atan2(x - from_x) - PI / 2.0 + (1.0 - width / 5.0).acos();
            let probe = [x + 5.0 * angle.cos(), y + 5.0 * angle.sin()];
            points[..now - 1].iter().rev().all(|it| gcode::distance(&it.0[..2], &probe) > 5.02)
        };
        let cutting: Vec<usize> = (1..points.len()).filter(|&at| points[at].1).step_by(7).collect();
        let share = |width: f64| cutting.iter().filter(|&&at| meets(at, width)).count() as f64 / cutting.len() as f64;
        assert_eq!([1.3, 2.0, 4.0].map(|times| share(times * STEPOVER)), [0.0; 3], "{pocket}");
        assert!(share(0.8 * STEPOVER) > 0.5, "{pocket}: {}", share(0.8 * STEPOVER));
    }
}

/// A move's unit directions at its start and its end, seen from above.
fn headings(from: [f64; 3], next: &Move) -> [[f64; 2]; 2] {
    [from, next.to].map(|at| {
        let [x, y] = match next.arc {
            None => [next.to[0] - from[0], next.to[1] - from[1]],
            Some(turn) if turn.clockwise => [at[1] - turn.centre[1], turn.centre[0] - at[0]],
            Some(turn) => [turn.centre[1] - at[1], at[0] - turn.centre[0]],
        };
        [x / x.hypot(y), y / x.hypot(y)]
    })
}

#[test]
fn passes_climb_with_no_sharp_turn_and_come_back_on_the_floor() {
    for pocket in shapes() {
        let plan = planned("adaptive", pocket.clone(), &[deep_mill()]);
        let toolpath = plan.toolpath(&mut Control::new()).unwrap();
        let (checked, moves) =
            (plan.check(&toolpath, &mut Control::new()).unwrap(), Vec::from_iter(toolpath.steps[0].moves()));
        assert_eq!((strategies(&plan), plan.pockets[0].cuts[0].levels), (vec![Strategy::Adaptive], 1));
        assert!(checked.conventional.length < 0.02 * checked.climb.length, "{pocket}: {checked:?}");
        let in_stock =
            moves.windows(2).filter(|pair| pair.iter().all(|it| it.1.kind == Adaptive && it.1.length(it.0) > 0.1));
        for pair in in_stock {
            let (out, on) = (headings(pair[0].0, pair[0].1)[1], headings(pair[1].0, pair[1].1)[0]);
            assert!(out[0] * on[0] + out[1] * on[1] > 2_f64.to_radians().cos(), "{pocket}: {pair:?}");
        }
        assert!(moves.iter().filter(|it| it.1.kind == Rapid && it.1.to[2] > it.0[2]).count() <= 6, "{pocket}");
        assert!(moves.iter().all(|it| it.1.kind != Plunge));
    }
}

#[test]
fn a_round_pocket_is_one_spiral_as_long_as_its_area_over_the_width() {
    let plan = planned("adaptive", json!({ "boundary": circle(0.0, 0.0, 80.0) }), &[deep_mill()]);
    let toolpath = plan.toolpath(&mut Control::new()).unwrap();
    let length = |kind| {
        let level = toolpath.steps[0].moves().filter(|it| it.1.kind == kind && it.0[2] == -12.0);
        level.map(|it| it.1.length(it.0)).sum::<f64>()
    };
    let least = PI * (40.0_f64.powi(2) - 9.5_f64.powi(2)) / (1.25 * STEPOVER);
    assert!((least..least * 1.05 + PI * 70.0).contains(&length(Adaptive)), "{} of {least}", length(Adaptive));
    assert_eq!(length(Link), 0.0);
}

#[test]
fn a_rest_tool_goes_down_over_cleared_floor_and_cuts_only_the_corners() {
    let small = json!({ "name": "small", "diameter": 4, "flute_length": 14, "stepdown": 12 });
    let plan = planned("adaptive", shapes()[0].clone(), &[deep_mill(), small]);
    let toolpath = plan.toolpath(&mut Control::new()).unwrap();
    assert_eq!(strategies(&plan), [Strategy::Adaptive; 2]);
    for (_, next) in toolpath.steps[1].moves().filter(|it| ![Link, Rapid].contains(&it.1.kind)) {
        let [x, y, _] = next.to;
        assert!(next.kind == Adaptive && x.min(50.0 - x) < 6.0 && y.min(30.0 - y) < 6.0, "{next:?}");
    }
}

#[test]
fn the_check_holds_a_pass_to_its_width_its_side_its_depth_and_its_feed() {
    let step = json!({ "depth": 12, "boundary": rectangle(0.0, 0.0, 40.0, 20.0), "open_edges": [0, 1, 2, 3] });
    let plan = planned("adaptive", step.clone(), &[deep_mill()]);
    // Along the front, with the stock on the right of a tool that goes to the left.
    let pass = |width: f64, [from, to]: [f64; 2]| {
        let path = Path::new().go(Rapid, [from, width - 5.0, 50.0]).go(Link, [from, width - 5.0, -12.0]);
        toolpath(&[path.go(Adaptive, [to, width - 5.0, -12.0])])
    };
    is_refused(&plan, &pass(1.24 * STEPOVER, [46.0, -6.0]), Code::STOCK_LEFT);
    is_refused(&plan, &pass(1.3 * STEPOVER, [46.0, -6.0]), Code::CUT_TOO_WIDE);
    is_refused(&plan, &pass(0.5 * STEPOVER, [-6.0, 46.0]), Code::CUT_TOO_WIDE);

    let of = |pocket: &Value, more| planned("adaptive", pocket.clone(), &[with(deep_mill(), more)]);
    let made = |pocket, more| of(pocket, more).toolpath(&mut Control::new()).unwrap();
    for pocket in &shapes() {
        let plan = of(pocket, json!({}));
        is_refused(&plan, &made(pocket, json!({ "adaptive_stepover": 1.2 * STEPOVER })), Code::CUT_TOO_WIDE);
        is_refused(&plan, &made(pocket, json!({ "adaptive_feed": 1.1 * FEED })), Code::FEED_TOO_FAST);
        is_refused(&of(pocket, json!({ "adaptive_stepdown": 11 })), &made(pocket, json!({})), Code::CUT_TOO_DEEP);
    }
}

#[test]
fn rings_are_the_default_and_stand_in_where_there_is_no_room_to_loop() {
    let bay = json!({ "depth": 12, "boundary": rectangle(0.0, 0.0, 50.0, 30.0) });
    let usual = plan(json!({ "pockets": [bay], "tools": [deep_mill()] }));
    assert_eq!((strategies(&usual), usual.sequence[0].adaptive()), (vec![Strategy::Rings], None));
    for boundary in [rectangle(0.0, 0.0, 50.0, 10.1), circle(0.0, 0.0, 16.0)] {
        let plan = planned("adaptive", json!({ "boundary": boundary }), &[deep_mill()]);
        assert_eq!((strategies(&plan), plan.sequence[0].cutting.stepdown.value <= 3.0), (vec![Strategy::Rings], true));
        plan.toolpath(&mut Control::new()).unwrap();
    }
}

#[test]
fn auto_takes_the_quicker_program_for_each_visit_and_the_sheet_says_which() {
    let pockets = [(0.0, 1.0), (60.0, 12.0)]
        .map(|(x, depth)| json!({ "depth": depth, "boundary": rectangle(x, 0.0, 50.0, 30.0) }));
    let [rings, adaptive, auto] = ["rings", "adaptive", "auto"].map(|strategy| {
        let tool = with(deep_mill(), json!({ "adaptive_feed": 1500 }));
        plan(json!({ "pockets": pockets, "tools": [tool], "options": { "strategy": strategy, "objective": "time" } }))
    });
    let minutes = |plan: &Plan| post(plan, json!({})).unwrap().summary().minutes;
    assert_eq!(strategies(&auto), [Strategy::Rings, Strategy::Adaptive]);
    assert!(minutes(&auto) < minutes(&rings).min(minutes(&adaptive)));
    let (mixed, alone) = (&auto.sequence[0], &adaptive.sequence[0]);
    assert_eq!([mixed.cutting.stepdown.value, mixed.adaptive().unwrap().stepdown.value], [3.0, 12.0]);
    assert_eq!((alone.cutting.stepover.value, alone.is_all_adaptive()), (STEPOVER, true));

    let written = [Format::Html, Format::Csv]
        .map(|it| sheet::render(&auto, it, &Default::default(), &mut Control::new()).unwrap());
    assert!(written[0].contains(">adaptive<") && written[0].contains("ordinary pocketing would break the tool"));
    assert!(written[1].contains("\"adaptive_stepover\"") && written[1].trim_end().ends_with(",1500,12,1.5"));
}

fn figures(tool: Value, more: Value) -> toolseq::CuttingData {
    let job = json!({ "pockets": [{ "depth": 10, "boundary": rectangle(0.0, 0.0, 80.0, 50.0) }], "tools": [tool] });
    let mut job = asking(Roughing::Adaptive, Job::from_json(&job.to_string()).unwrap());
    job.update(&more.to_string()).unwrap();
    toolseq::plan(&job).unwrap().sequence[0].cutting
}

#[test]
fn the_tables_chip_is_kept_by_a_faster_feed_within_the_flutes_the_power_and_the_stiffness() {
    let (tool, steel) =
        (json!({ "diameter": 10, "flute_length": 30, "flutes": 4 }), json!({ "options": { "material": "1018" } }));
    let data = figures(tool.clone(), steel.clone());
    assert_near(data.stepover.value, 1.2, 1e-9);
    assert_near(data.stepdown.value, 20.0, 1e-9);
    // At 1.5 mm wide, the thickest chip is the sine of the angle in the cut.
    assert_near(data.chip_load.unwrap() * (1.0_f64 - 1.5 / 5.0).acos().sin(), 0.04, 1e-9);

    let short = figures(with(tool.clone(), json!({ "flute_length": 12 })), steel.clone()).stepdown;
    assert_eq!((short.value, short.limited_by), (12.0, Some(Limit::FluteLength)));
    let weak = figures(tool.clone(), with(steel.clone(), json!({ "machine": { "power": 0.5 } })));
    assert_eq!(weak.stepdown.limited_by, Some(Limit::Power));
    assert_near(2.8 * weak.stepdown.value * 1.5 * weak.feed.value / 60.0, 400.0, 1e-6);
    let limp = figures(tool, with(steel, json!({ "machine": { "stiffness": 1500 } })));
    assert_eq!(limp.stepdown.limited_by, Some(Limit::Stiffness));
    let force = 2800.0 * limp.stepdown.value * 1.5 * limp.feed.value / limp.rpm.value / (PI * 10.0);
    assert_near(force / 1500.0, 0.05, 1e-9);
}

#[test]
fn figures_that_the_user_wrote_are_kept_and_deep_narrow_ones_are_no_danger() {
    let written = json!({ "name": "mill", "diameter": 10, "flute_length": 25, "rpm": 9000, "feed": 2500, "stepdown": 20, "stepover": 1 });
    let data = figures(written.clone(), json!({}));
    assert_eq!([data.feed, data.stepdown, data.stepover].map(|it| it.value), [2500.0, 20.0, 1.0]);
    let is_doubted = |strategy| {
        let plan = planned(strategy, shapes()[0].clone(), std::slice::from_ref(&written));
        plan.diagnostics.iter().any(|it| it.code == Code::FIGURES_DOUBTFUL)
    };
    assert_eq!(["rings", "auto"].map(is_doubted), [true, false]);
}

#[test]
fn a_librarys_adaptive_preset_is_used_if_it_is_for_this_stock_and_believable() {
    let step = |label: &str, feed: f64, strategy| {
        let preset = |name: &str, [rpm, feed, depth, width]: [f64; 4]| json!({ "name": name, "n": rpm, "v_f": feed, "use-stepdown": true, "stepdown": depth, "use-stepover": true, "stepover": width });
        let presets =
            [preset("Aluminum Rough", [8000.0, 1600.0, 4.0, 5.0]), preset(label, [10_000.0, feed, 22.0, 1.6])];
        let tool = json!({ "type": "flat end mill", "unit": "millimeters", "description": "Ten",
            "geometry": { "DC": 10, "LCF": 25, "LB": 35, "NOF": 3 }, "start-values": { "presets": presets } });
        let file = json!({ "version": 25, "data": [tool] }).to_string();
        let job = json!({ "pockets": [{ "depth": 20, "boundary": rectangle(0.0, 0.0, 80.0, 50.0) }] });
        let (mut library, mut job) = (Library::new(), Job::from_json(&job.to_string()).unwrap());
        library.add_bytes("crib.json", file.as_bytes(), &LibraryOptions::default()).unwrap();
        library.apply_to(&mut job).unwrap();
        let stored = Job::from_json(&asking(strategy, job).to_json()).unwrap();
        toolseq::plan(&stored).unwrap().sequence.swap_remove(0)
    };
    let all = |step: &toolseq::Step| {
        [step.cutting.rpm, step.cutting.feed, step.cutting.stepdown, step.cutting.stepover].map(|it| it.value)
    };
    let own = step("Aluminum Adaptive", 3500.0, Roughing::Adaptive);
    assert_eq!((all(&own), own.adaptive_preset.as_deref()), ([10_000.0, 3500.0, 22.0, 1.6], Some("Aluminum Adaptive")));
    assert!(
        step("Aluminum Adaptive", 3500.0, Roughing::Auto).sources().starts_with("speed: preset \"Aluminum Rough\"")
    );
    assert_eq!(all(&step("Aluminum Adaptive", 3500.0, Roughing::Auto)), [8000.0, 2800.0, 22.0, 1.6]);
    assert_eq!(all(&step("Aluminum Adaptive", 3500.0, Roughing::Rings)), [8000.0, 1600.0, 4.0, 5.0]);
    for (label, feed) in [("Steel Adaptive", 3500.0), ("Aluminum Adaptive", 9000.0)] {
        let data = step(label, feed, Roughing::Adaptive).cutting;
        assert_eq!((data.feed.source, data.rpm.value), (Source::Table, 8000.0), "{label} {feed}");
    }
}

#[test]
fn grbl_gets_its_lines_faster_than_it_runs_them() {
    // 115,200 baud, and about what its 8-bit board can plan.
    const BYTES_A_SECOND: f64 = 11_520.0;
    const LINES_A_SECOND: f64 = 250.0;
    for (machine, pocket) in
        ["hobby_router", "rigid_router"].into_iter().flat_map(|it| shapes().map(|shape| (it, shape)))
    {
        let tools = [6, 3].map(|diameter| json!({ "name": format!("D{diameter}"), "diameter": diameter }));
        let options = json!({ "strategy": "adaptive", "material": "wood" });
        let pockets = [with(pocket, json!({ "depth": 5 }))];
        let plan =
            plan(json!({ "pockets": pockets, "tools": tools, "machine": { "preset": machine }, "options": options }));
        let program = post(&plan, json!({ "post": "grbl" })).unwrap();
        let lines = program.files().iter().flat_map(|file| file.text.lines()).filter(|line| !line.starts_with('('));
        let longest = lines.map(|line| line.len() + 1).max().unwrap() as f64;
        for step in &program.toolpath().steps {
            for some in Vec::from_iter(step.moves()).chunks_exact(100) {
                let moves = Vec::from_iter(some.iter().map(|it| it.1));
                let path = json!({ "start": some[0].0, "visits": [{ "pocket": 0, "moves": moves }] });
                let stops = plan.machine.max_feed / 60.0 / plan.machine.acceleration;
                let seconds = 60.0 * serde_json::from_value::<StepPath>(path).unwrap().minutes(&plan.machine) - stops;
                assert!(seconds > 100.0 * (longest / BYTES_A_SECOND).max(1.0 / LINES_A_SECOND), "{machine}: {seconds}");
            }
        }
    }
}

#[test]
fn slips_in_the_figures_are_refused_or_named() {
    let job = |more| {
        let pockets = [with(json!({ "depth": 12 }), shapes()[0].clone())];
        let job =
            json!({ "pockets": pockets, "tools": [with(deep_mill(), more)], "options": { "strategy": "adaptive" } });
        toolseq::plan(&Job::from_json(&job.to_string())?)
    };
    for key in ["adaptive_stepover", "adaptive_stepdown"] {
        assert!(job(json!({ key: 0.001 })).unwrap_err().to_string().contains(key));
    }
    assert!(job(json!({ "adaptive_feed": 4900 })).unwrap().warnings.iter().any(|it| it.contains("its adaptive feed")));
}
