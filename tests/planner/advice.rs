//! Default plans that a machinist would run: which tools they take, and what they say of them.

use crate::parts::*;
use serde_json::{Value, json};
use std::f64::consts::PI;
use std::path::Path;
use toolseq::import::{Library, LibraryOptions};
use toolseq::{Code, Job, Plan, Severity, Step, UnusedReason};

/// One of the jobs in `tests/cases/advice`, with the tools of `library` if that is not empty.
pub fn advice(name: &str, library: &str, patch: Value) -> Job {
    let mut job = changed(&case(&format!("advice/{name}")), patch);
    if !library.is_empty() {
        add_library(&mut job, &root().join("tests/cases/advice").join(library));
    }
    job
}

pub fn add_library(job: &mut Job, path: &Path) {
    let (mut library, mut options) = (Library::new(), LibraryOptions::default());
    (options.material, options.units) = (job.options.material, Some(toolseq::Units::Millimetres));
    library.add_file(path, &options).unwrap();
    library.apply_to(job).unwrap();
}

pub fn stock(material: &str) -> Value {
    json!({ "options": { "material": material } })
}

pub fn speed(step: &Step) -> f64 {
    step.cutting.rpm.value * PI * step.diameter / 1000.0
}

pub fn chip_load(step: &Step) -> f64 {
    step.cutting.feed.value / step.cutting.rpm.value / f64::from(step.flutes.unwrap())
}

pub fn reasons(plan: &Plan) -> Vec<UnusedReason> {
    plan.unused.iter().map(|unused| unused.reason).collect()
}

pub const HAAS: &str = "../../../../shared/data/tools/fusion/haas-vm3.json";

/// The pocket in `material`, with the tools of a spreadsheet.
pub fn with_crib(crib: &str, material: &str) -> Job {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut job) = (folder.path().join("crib.csv"), advice("pocket", "", stock(material)));
    std::fs::write(&path, format!("Name,Diameter (mm),Flute length (mm)\n{crib}")).unwrap();
    add_library(&mut job, &path);
    job
}

/// A plain pocket, 60 by 40 mm, with these tools on a machine.
pub fn bay(depth: f64, tools: &Value, material: &str, machine: &str) -> Job {
    job(json!({ "pockets": [{ "depth": depth, "boundary": rectangle(0.0, 0.0, 60.0, 40.0) }], "tools": tools,
                "machine": { "preset": machine }, "options": { "material": material } }))
}

#[test]
fn a_tool_whose_name_gives_another_size_is_not_used_and_is_then_only_a_note() {
    let job = with_crib("8 mm end mill,12,30\n6 mm end mill,6,20\n", "6061");
    let avoided = plan(&job);
    assert_eq!((tools(&avoided), reasons(&avoided)), (vec!["6 mm end mill"], vec![UnusedReason::SizeDoubtful]));
    assert_eq!(diagnostic(&avoided, Code::DIAMETER_DOUBTFUL).severity, Severity::Note);
    let forced = plan_with(&job, json!({ "require": ["8 mm end mill"] }));
    assert_eq!(diagnostic(&forced, Code::DIAMETER_DOUBTFUL).severity, Severity::Danger);
}

#[test]
fn a_cutter_with_inserts_does_not_open_a_closed_pocket() {
    let plan = plan(&with_crib("APKT insert end mill,16,30\nEnd mill,6,20\n", "6061"));
    assert_eq!((tools(&plan), reasons(&plan)), (vec!["End mill"], vec![UnusedReason::NoRoom]));
}

#[test]
fn the_habit_to_beat_does_not_start_with_a_slow_tool() {
    let plan = plan(&with_crib("HSS end mill,16,32\nCarbide end mill,12,26\nSmall carbide end mill,6,20\n", "1018"));
    assert_eq!(plan.halving().unwrap().tools, ["Carbide end mill", "Small carbide end mill"]);
}

#[test]
fn surfacing_cutters_and_wood_bits_are_told_by_their_names() {
    let wood = plan(&advice("spoilboard", "", stock("wood")));
    assert_eq!((tools(&wood), reasons(&wood)), (vec!["1/4 Upcut"], vec![UnusedReason::WrongKind]));
    assert!(wood.sequence[0].cutting.rpm.value >= 10_000.0);
    let metal = plan(&advice("router-bits", "", json!({})));
    assert_eq!(tools(&metal), ["1/4 O Flute Upcut"]);
    assert_eq!(reasons(&metal), [UnusedReason::WrongKind, UnusedReason::WrongMaterial]);
}

#[test]
fn the_machine_turns_down_what_it_cannot_hold_or_run() {
    let tools = json!([{ "diameter": 16 }, { "diameter": 10, "shank_diameter": 10 }, { "diameter": 6 }, { "diameter": 3, "flutes": 1 },
                       { "diameter": 3, "flute_length": 9 }]);
    let patch = json!({ "tools": tools, "machine": { "preset": "hobby_router" }, "options": { "material": "steel" } });
    let plan = plan(&advice("pocket", "", patch));
    let why: Vec<&str> = plan.unused.iter().map(|unused| unused.message.as_str()).collect();
    assert_says(&why.join("|"), &["up to 13 mm", "holds 8 mm", "least 10000 rpm", "1 flute"]);
    assert_eq!((plan.sequence[0].diameter, diagnostic(&plan, Code::LIGHT_MACHINE).severity), (3.0, Severity::Danger));
}

#[test]
fn a_tool_needs_room_to_get_down() {
    let job = advice("bore-exact", "", json!({}));
    assert_eq!((tools(&plan(&job)), reasons(&plan(&job))), (vec!["D8"], vec![UnusedReason::NoRoom]));
    for options in [json!({ "exclude": ["D8"] }), json!({ "sequence": ["D12"] })] {
        assert_eq!(diagnostic(&plan_with(&job, options), Code::NO_ROOM_TO_ENTER).pockets, [0]);
    }
    let hollow = json!({ "tools": [{ "diameter": 12, "centre_cutting": false }, { "diameter": 6 }] });
    let mut job = advice("pocket", "", hollow);
    assert_eq!(reasons(&plan(&job)), [UnusedReason::NoRoom]);
    let alone = plan_with(&job, json!({ "exclude": ["D6"] }));
    assert!(diagnostic(&alone, Code::LEFT_SHORT).message.contains("a centre-cutting tool of"));
    job.pockets[0].open_edges.push(0);
    assert_eq!(tools(&plan(&job)), ["D12", "D6"]);
}

#[test]
fn arms_corners_and_fillets_are_cut() {
    assert_eq!(tools_in(&plan(&advice("arm", "", json!({}))), 0), ["D12", "D5"]);
    assert_eq!(plan(&advice("corners", "", json!({}))).pockets[0].rest.corner_radius, Some(3.0));
    let bull = advice("bull-floor", "", json!({}));
    assert_eq!(tools(&plan(&bull)).last(), Some(&"D10"));
    assert!(plan_with(&bull, json!({ "sequence": ["D20"] })).pockets[0].coverage < 0.93);
}

#[test]
fn of_tools_of_like_size_the_one_for_the_work_is_taken() {
    for (material, machine, depth, worse, flutes, better) in [
        ("plywood", "rigid_router", 6.0, "Compression", 2, "Upcut"),
        ("plywood", "rigid_router", 15.0, "Downcut", 2, "Upcut"),
        ("acrylic", "hobby_router", 4.0, "Two flutes", 2, "Single flute"),
        ("6061", "machining_centre", 6.0, "Finisher", 3, "Plain"),
        ("6061", "machining_centre", 6.0, "Four flutes", 4, "Plain"),
    ] {
        let rack = |length: f64| {
            json!([{ "name": worse, "diameter": 6, "flutes": flutes, "flute_length": 18 },
                   { "name": better, "diameter": 5, "flutes": 1, "flute_length": length }])
        };
        let job = bay(depth, &rack(18.0), material, machine);
        let chosen = plan(&job);
        assert_eq!((tools(&chosen), reasons(&chosen)), (vec![better], vec![UnusedReason::SecondChoice]));
        // It is still the tool to use where the better one is not to be had, or is too short.
        assert_eq!(tools(&plan_with(&job, json!({ "exclude": [better] }))), [worse]);
        assert_eq!(tools(&plan(&bay(depth, &rack(3.0), material, machine))), [worse]);
    }
    let marked =
        ["W - 8x19", "A - 8x24", "W - Compression", "W - Straight"].map(|name| json!({ "name": name, "diameter": 8 }));
    assert_says(&plan(&bay(3.0, &json!(marked), "6061", "rigid_router")).unused[0].message, &["marked W", "A - 8x24"]);
    let skimming = plan(&bay(3.0, &json!([{ "diameter": 20, "flutes": 6 }, { "diameter": 6 }]), "1018", "bench_mill"));
    assert_says(&skimming.unused[0].message, &["too light", "D6"]);
    let tiny = json!([{ "diameter": 1.5, "flutes": 4, "flute_length": 4 }]);
    assert_eq!(reasons(&plan(&bay(1.5, &tiny, "5052", "hobby_router"))), [UnusedReason::WrongMaterial]);
    for (name, material) in [("Compression", "HDPE"), ("W - STraighT 3.175", "6061")] {
        let refused = plan(&bay(3.0, &json!([{ "name": name, "diameter": 6 }]), material, "rigid_router"));
        assert_eq!(reasons(&refused), [UnusedReason::WrongMaterial]);
    }
}

#[test]
fn a_forced_tool_is_told_all_its_faults_and_may_be_named_by_its_number() {
    let job = bay(3.0, &json!([{ "name": "HSS 20", "number": 29, "diameter": 20 }]), "304", "hobby_router");
    let forced = plan_with(&job, json!({ "sequence": ["T29"] }));
    assert_says(&diagnostic(&forced, Code::TOOL_FORCED).message, &["up to 13 mm", "would burn"]);
}

#[test]
fn a_tool_that_takes_long_for_little_is_pointed_out() {
    let rack = json!([{ "diameter": 12, "flute_length": 20 }, { "name": "thin", "diameter": 1.5, "flute_length": 18 }]);
    let mut job =
        changed(&bay(10.0, &rack, "6061", "machining_centre"), json!({ "options": { "corner_radius": 0.5 } }));
    assert_eq!(diagnostic(&plan(&job), Code::SLOW_FOR_LITTLE).tools, ["thin"]);
    // One that is thinner still would hardly last.
    job.tools[1].diameter = 1.0;
    assert_eq!(tools(&plan(&job)), ["D12"]);
}

#[test]
fn a_keyway_that_no_tool_gets_into_and_a_bit_that_would_tear_are_warned_of() {
    let keyed = json!([[0, 0], [60, 0], [60, 18], [62, 18], [62, 22], [60, 22], [60, 40], [0, 40]]);
    let job = bay(6.0, &json!([{ "name": "Compression", "diameter": 6, "flute_length": 18 }]), "MDF", "hobby_router");
    let plan = plan(&changed(&job, json!({ "pockets": [{ "depth": 6, "boundary": keyed }] })));
    assert_says(&diagnostic(&plan, Code::MORE_THAN_CORNERS).message, &["one of 4 mm or less"]);
    assert_eq!(diagnostic(&plan, Code::EDGE_MAY_TEAR).tools, ["Compression"]);
}

#[test]
#[cfg_attr(not(real_files), ignore = "../shared was absent when this was built")]
fn the_dot_of_an_i_is_milled() {
    let mut options = toolseq::import::PartOptions::default();
    options.depth = Some(3.0.into());
    for outermost in [None, Some(toolseq::import::Outermost::Pocket)] {
        options.outermost = outermost;
        let sign = toolseq::import::read_part(root().join("../shared/data/dxf/cammill-sign.dxf"), &options).unwrap();
        let plan = plan(&changed(&sign, json!({ "tools": diameters(&[3.0, 1.0]) })));
        assert!(plan.pockets.len() == 8 && plan.pockets.iter().all(|pocket| !pocket.cuts.is_empty()));
    }
}

#[test]
fn a_fillet_whose_ends_are_rounded_off_is_no_arm() {
    // R2 corners as they come from a solid, each end a fraction of a micron out.
    let noisy = json!([
        [77.9998, 38.0],
        [54.0002, 38.0, 0.414213667],
        [52.0, 36.0002],
        [52.0, 17.9998, 0.414144675],
        [53.9998, 16.0],
        [77.9998, 16.0, 0.414282662],
        [80.0, 18.0002],
        [80.0, 35.9998, 0.414282679]
    ]);
    let job = changed(
        &bay(6.0, &diameters(&[5.0]), "6061", "machining_centre"),
        json!({ "pockets": [{ "depth": 6, "boundary": noisy }], "options": { "allowance": 0.3 } }),
    );
    assert!(plan(&job).diagnostics.iter().all(|it| it.code != Code::MORE_THAN_CORNERS));
    // 5 mm leaves (2.5 - 1.7) x 0.414 mm there, which is less than the 0.6 mm that its finisher takes.
    assert_eq!(tools(&plan(&changed(&job, json!({ "tools": diameters(&[5.0, 3.0]) })))), ["D5"]);
}

#[test]
fn a_tool_that_only_just_reaches_is_a_second_choice_and_a_danger() {
    let shank = |flutes: f64| json!({ "name": "tight", "diameter": 4, "shank_diameter": 6, "flute_length": flutes });
    let holder = |reach: f64| json!({ "name": "tight", "diameter": 4, "flute_length": 8, "reach": reach });
    let warns = |plan: &Plan| plan.diagnostics.iter().any(|it| it.code == Code::LITTLE_CLEARANCE);
    let long = json!({ "name": "long", "diameter": 3, "flute_length": 12 });
    for (tight, roomy) in [(shank(8.0), shank(8.5)), (holder(8.4), holder(8.5))] {
        let planned = |rack: Value| plan(&bay(8.0, &rack, "6061", "machining_centre"));
        assert!(warns(&planned(json!([tight]))) && !warns(&planned(json!([roomy]))));
        assert_eq!(tools(&planned(json!([tight, long]))), ["long"]);
        assert_eq!(tools(&planned(json!([roomy, long]))), ["tight"]);
    }
}

#[test]
fn dangers_are_kept_for_what_could_go_wrong() {
    let lengthless = |depth| plan(&bay(depth, &json!([{ "diameter": 6 }]), "6061", "machining_centre"));
    assert_eq!(diagnostic(&lengthless(6.0), Code::NO_LENGTH).severity, Severity::Note);
    assert_eq!(diagnostic(&lengthless(6.5), Code::NO_LENGTH).severity, Severity::Danger);

    let spread = |x: f64, y: f64| {
        let pockets = [[0.0, 0.0], [x, y]].map(|[x, y]| json!({ "depth": 3, "boundary": rectangle(x, y, 40.0, 40.0) }));
        let plan = plan(&job(json!({ "pockets": pockets, "tools": diameters(&[6.0]) })));
        plan.diagnostics.iter().any(|it| it.code == Code::BEYOND_TRAVEL)
    };
    assert!(!spread(3000.0, 1500.0) && !spread(1500.0, 3000.0) && spread(5000.0, 0.0) && spread(2400.0, 2400.0));
}

#[test]
fn a_slot_that_facets_make_a_hair_too_narrow_names_the_tool_that_it_was_drawn_for() {
    let names_it = |width: f64| {
        let pockets = json!([{ "depth": 4, "boundary": rectangle(0.0, 0.0, 30.0, width) }]);
        let plan = plan(&job(json!({ "pockets": pockets, "tools": diameters(&[3.0]) })));
        diagnostic(&plan, Code::LEFT_SHORT).message.contains("a hair too narrow for tool \"D3\"")
    };
    // A 3 mm slot whose ends were drawn as 48-sided polygons is 3 x cos(3.75 degrees) wide.
    assert!(names_it(3.0 * 3.75_f64.to_radians().cos()) && !names_it(2.9));
}

#[test]
fn a_tiny_fillet_calls_up_no_rougher_that_is_as_frail_as_its_finisher() {
    let bulge = (PI / 8.0).tan();
    let last = |r: f64| {
        let boundary = json!([[0, 0], [60.0 - r, 0, bulge], [60, r], [60, 40], [0, 40]]);
        let pockets = json!([{ "depth": 4, "boundary": boundary }]);
        let plan = plan(&job(json!({ "pockets": pockets, "tools": diameters(&[6.0, 4.0, 3.0, 1.5]) })));
        plan.sequence.last().unwrap().diameter
    };
    assert_eq!([0.5, 1.0, 1.2, 2.0].map(last), [3.0, 3.0, 4.0, 6.0]);
}

#[test]
fn a_tool_that_its_owner_runs_as_for_steel_gives_way_to_one_for_the_stock() {
    let mut job = bay(3.0, &json!([]), "aluminium", "rigid_router");
    let sheet =
        "name,diameter mm,flute length mm,flutes,rpm,feed mm/min\nPlain,3,9,3,10600,180\nALU HSS,3,9,2,22000,800\n";
    let mut library = Library::new();
    library.add_bytes("rack.csv", sheet.as_bytes(), &LibraryOptions::default()).unwrap();
    library.apply_to(&mut job).unwrap();
    let plan = plan(&job);
    assert_eq!((tools(&plan), reasons(&plan)), (vec!["ALU HSS"], vec![UnusedReason::SecondChoice]));
}

#[test]
fn hard_metal_needs_a_wider_helix_and_a_broken_tool_is_passed_over() {
    let window = |material: &str, rack: Value| {
        let pockets = json!([{ "depth": 1.5, "boundary": rectangle(0.0, 0.0, 14.0, 14.0) }]);
        let options = json!({ "material": material, "coverage": 0.8 });
        plan(&job(json!({ "pockets": pockets, "tools": rack, "options": options })))
    };
    let steel = window("304", diameters(&[12.7, 6.0]));
    assert_eq!((tools(&steel), reasons(&steel)), (vec!["D6"], vec![UnusedReason::NoRoom]));
    assert!(!reasons(&window("6061", diameters(&[12.7, 6.0]))).contains(&UnusedReason::NoRoom));
    let rack = json!([{ "name": "6 mm NEED HOLDER", "diameter": 6 }, { "diameter": 5 }]);
    assert_eq!(reasons(&window("6061", rack)), [UnusedReason::SecondChoice]);
}

#[test]
fn a_frail_tool_that_one_pocket_needs_goes_into_the_arms_of_the_others_too() {
    let arm = json!([[0, 0], [40, 0], [40, 10], [46, 10], [46, 11.2], [40, 11.2], [40, 30], [0, 30]]);
    let pockets = [arm, rectangle(60.0, 0.0, 20.0, 1.2)].map(|boundary| json!({ "depth": 4, "boundary": boundary }));
    let rack = json!([{ "diameter": 3, "flute_length": 12 }, { "diameter": 1, "flute_length": 10 }]);
    let planned = |count: usize| plan(&job(json!({ "pockets": pockets[..count], "tools": rack })));
    assert_says(&diagnostic(&planned(1), Code::MORE_THAN_CORNERS).message, &["\"D1\" gets further in"]);
    assert_eq!(tools_in(&planned(2), 0), ["D3", "D1"]);
}

#[test]
fn an_up_cut_bit_that_cuts_wood_to_size_is_warned_of() {
    let bits = json!([{ "name": "Upcut", "diameter": 6 }, { "name": "Downcut", "diameter": 6 }]);
    let job = bay(18.0, &bits, "plywood", "rigid_router");
    assert_says(&diagnostic(&plan(&job), Code::EDGE_MAY_TEAR).message, &["\"Upcut\" may tear", "\"Downcut\""]);
    assert!(plan_with(&job, json!({ "allowance": 0.5 })).diagnostics.iter().all(|it| it.code != Code::EDGE_MAY_TEAR));
}

#[test]
fn a_notch_too_shallow_to_matter_calls_up_no_tool() {
    let notched = |deep: f64| {
        let (wall, end) = (60.0, 60.0 + deep);
        let boundary = json!([[0, 0], [wall, 0], [wall, 18], [end, 18], [end, 20], [wall, 20], [wall, 40], [0, 40]]);
        let pockets = json!([{ "depth": 4, "boundary": boundary }]);
        plan(&job(json!({ "pockets": pockets, "tools": diameters(&[3.0, 1.5]) })))
    };
    // 3 mm leaves 0.62 mm in the square corners. It dips 0.38 mm into the notch, which leaves 0.55 mm in the first.
    let (shallow, deep) = (notched(0.65), notched(2.5));
    assert_eq!((tools(&shallow), tools(&deep)), (vec!["D3"], vec!["D3", "D1.5"]));
    assert!(shallow.diagnostics.iter().all(|it| it.code != Code::MORE_THAN_CORNERS));
}
