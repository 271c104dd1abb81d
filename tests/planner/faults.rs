//! Mess that is repaired, and faults that are refused by name.

use crate::parts::*;
use serde_json::{Value, json};
use toolseq::{ErrorKind, Job, limits};

fn one_pocket(mut pocket: Value) -> Job {
    pocket["name"] = json!("bay");
    pocket.as_object_mut().unwrap().entry("depth").or_insert(json!(3));
    job(json!({ "pockets": [pocket], "tools": [{ "name": "mill", "diameter": 6 }] }))
}

fn areas(pocket: Value) -> (f64, f64) {
    let pocket = toolseq::inspect(&one_pocket(pocket)).unwrap().pockets.remove(0);
    (pocket.area, pocket.tools[0].area)
}

#[test]
fn harmless_mess_in_a_boundary_is_repaired() {
    for boundary in [
        json!([[0, 0], [0, 40], [60, 40], [60, 0]]),
        json!([[0, 0], [60, 0], [60, 40], [0, 40], [0, 0]]),
        json!([[0, 0], [60, 0, 1], [60, 0], [60, 0.00001], [60, 40], [30, 40], [0, 40]]),
        json!([[0, 0], [60, 0], [60, 20], [90, 20], [60, 20], [60, 40], [0, 40]]),
        json!([[0, 0], [60, 0], [60, 20], [30, 20], [30, 25], [30, 20], [60, 20], [60, 40], [0, 40]]),
        json!([[-20, 0], [60, 0], [60, 40], [0, 40], [0, 0]]),
        json!([[0, 0], [60, 0], [60, 40, 0.5], [80, 50, -0.5], [60, 40], [0, 40]]),
        json!([[0, 0, 1e-12], [60, 0, -1e-9], [60, 40], [0, 40]]),
    ] {
        let (area, swept) = areas(json!({ "boundary": boundary }));
        assert!(
            (area - 2400.0).abs() < 0.01 && (swept - 2400.0 + four_corners(6.0)).abs() < 0.02,
            "{boundary}: {swept} of {area}"
        );
    }
}

#[test]
fn an_open_edge_keeps_its_meaning_through_repairs() {
    let boundary = json!([[0, 0], [0, 0], [0, 8], [60, 8], [60, 0], [70, 0]]);
    let (area, swept) = areas(json!({ "boundary": boundary, "open_edges": [2] }));
    assert_near(area, 480.0, 0.01);
    assert_near(swept, 480.0 - four_corners(6.0) / 2.0, 0.05);
}

#[test]
fn islands_that_touch_or_overlap_are_united() {
    let corner = four_corners(6.0) / 4.0;
    for (islands, taken, corners) in [
        (json!([rectangle(20.0, 10.0, 10.0, 20.0), rectangle(25.0, 10.0, 15.0, 20.0)]), 400.0, 4.0),
        (json!([rectangle(20.0, 10.0, 10.0, 20.0), rectangle(30.0, 10.0, 10.0, 20.0)]), 400.0, 4.0),
        (json!([rectangle(20.0, 10.0, 20.0, 20.0), rectangle(20.0, 10.0, 20.0, 20.0)]), 400.0, 4.0),
        (json!([rectangle(20.0, 10.0, 20.0, 20.0), circle(30.0, 20.0, 5.0)]), 400.0, 4.0),
        (json!([rectangle(20.0, 0.0, 20.0, 20.0)]), 400.0, 6.0),
        (json!([rectangle(20.0, -10.0, 20.0, 30.0)]), 400.0, 6.0),
        (json!([rectangle(20.0, -10.0, 20.0, 60.0)]), 800.0, 8.0),
        (json!([rectangle(20.0, 10.0, 10.0, 10.0), rectangle(30.0, 20.0, 10.0, 10.0)]), 200.0, 6.0),
    ] {
        let (area, swept) = areas(json!({ "boundary": rectangle(0.0, 0.0, 60.0, 40.0), "islands": islands }));
        let expected = 2400.0 - taken;
        assert!(
            (area - expected).abs() < 0.1 && (swept - expected + corners * corner).abs() < 0.1,
            "{islands}: {swept} of {area}"
        );
    }
}

#[test]
fn a_boundary_may_touch_itself_to_go_round_an_island() {
    let keyhole = json!([
        [0, 0],
        [60, 0],
        [60, 40],
        [0, 40],
        [0, 20],
        [20, 20],
        [20, 30],
        [40, 30],
        [40, 10],
        [20, 10],
        [20, 20],
        [0, 20]
    ]);
    let (area, swept) = areas(json!({ "boundary": keyhole }));
    assert_near(area, 2000.0, 0.1);
    assert_near(swept, 2000.0 - four_corners(6.0), 0.1);
}

#[test]
fn the_slit_of_a_keyhole_is_no_wall_however_it_is_rounded() {
    // The way back lacks the vertex in the middle of the way in, so that the two part when the pocket is turned.
    let keyhole = [
        [0, 0],
        [60, 0],
        [60, 40],
        [0, 40],
        [0, 20],
        [7, 20],
        [20, 20],
        [20, 30],
        [40, 30],
        [40, 10],
        [20, 10],
        [20, 20],
        [0, 20],
    ];
    for angle in 1..12 {
        let (sin, cos) = f64::from(angle).sin_cos();
        let turned = keyhole.map(|corner| corner.map(f64::from)).map(|[x, y]| [x * cos - y * sin, x * sin + y * cos]);
        assert_near(areas(json!({ "boundary": turned })).1, 2000.0 - four_corners(6.0), 0.1);
    }
}

#[test]
fn a_faulty_pocket_is_named_with_the_place() {
    let plain = rectangle(100.0, 0.0, 60.0, 40.0);
    for (pocket, says) in [
        (
            json!({ "boundary": [[100, 0], [160, 40], [160, 0], [100, 40]] }),
            &["crosses itself at (130, 20)", "edges 0 and 2"][..],
        ),
        (
            json!({ "boundary": [[0, 0], [30, 20], [60, 40], [60, 0], [30, 20], [0, 40]] }),
            &["crosses itself at (30, 20)"],
        ),
        (json!({ "boundary": [[0, 0, -0.9], [60, 0], [60, 10], [0, 10]] }), &["crosses itself"]),
        (json!({ "boundary": [[0, 0], [9, 0], [9, 9], [0, 9], [0, 0], [9, 0], [9, 9], [0, 9]] }), &["crosses itself"]),
        (json!({ "boundary": [[0, 0], [10, 0], [20, 0]] }), &["encloses no area"]),
        (json!({ "boundary": [] }), &["encloses no area"]),
        (
            json!({ "boundary": plain, "islands": [circle(130.0, 20.0, 4.0), circle(200.0, 0.0, 4.0)] }),
            &["island 1, at (", "not inside"],
        ),
        (json!({ "boundary": plain, "islands": [rectangle(160.0, 0.0, 9.0, 9.0)] }), &["island 0", "not inside"]),
        (json!({ "boundary": plain, "islands": [rectangle(90.0, -10.0, 99.0, 99.0)] }), &["island 0", "not inside"]),
        (json!({ "boundary": plain, "islands": [plain] }), &["cover all of it"]),
        (
            json!({ "boundary": plain, "islands": [[[110, 10], [120, 20], [120, 10], [110, 20]]] }),
            &["island 0 crosses itself at (115, 15)"],
        ),
        (json!({ "boundary": plain, "depth": 0 }), &["depth is 0.0", "positive"]),
        (json!({ "boundary": plain, "depth": -3 }), &["depth is -3.0", "positive"]),
        (json!({ "boundary": plain, "open_edges": [4] }), &["edge 4", "has 4 edges"]),
        (json!({ "boundary": [[0, 0], [1e12, 0], [0, 9]] }), &["boundary, vertex 1", "x is"]),
        (json!({ "boundary": [[0, 0], [9, 0], [0, 9, 1e9]] }), &["vertex 2", "bulge"]),
        (json!({ "boundary": [[0, 0], [900, 0, 900], [0, 9]] }), &["across", "edge 1"]),
    ] {
        assert_says(&refusal(&one_pocket(pocket)), &[says, &["pocket \"bay\""]].concat());
    }
}

#[test]
fn no_figure_may_be_nan_or_infinite() {
    type Spoiler = fn(&mut Job, f64);
    let spoilers: [(Spoiler, &str); 9] = [
        (|job, bad| job.pockets[0].boundary[2].y = bad, "\"bay\": boundary, vertex 2: y"),
        (|job, bad| job.pockets[0].boundary[1].bulge = bad, "vertex 1: the bulge"),
        (|job, bad| job.pockets[0].depth = bad, "\"bay\": depth"),
        (|job, bad| job.pockets[0].top = bad, "\"bay\": top"),
        (|job, bad| job.tools[0].diameter = bad, "\"mill\": diameter"),
        (|job, bad| job.tools[0].feed = Some(bad), "\"mill\": feed"),
        (|job, bad| job.stock_top = Some(bad), "stock_top"),
        (|job, bad| job.options.coverage = bad, "coverage"),
        (|job, bad| job.machine.rapid = Some(bad), "rapid"),
    ];
    for (spoil, place) in spoilers {
        for bad in [f64::NAN, f64::INFINITY] {
            let mut job = one_pocket(json!({ "boundary": rectangle(0.0, 0.0, 60.0, 40.0) }));
            spoil(&mut job, bad);
            assert_says(&refusal(&job), &[place]);
        }
    }
}

#[test]
fn faulty_tools_and_options_are_named_with_the_cure() {
    let plain = one_pocket(json!({ "boundary": rectangle(0.0, 0.0, 60.0, 40.0) }));
    for (patch, says) in [
        (json!({ "tools": [] }), &["no tools"][..]),
        (json!({ "pockets": [] }), &["no pockets"]),
        (json!({ "format": 2 }), &["newer toolseq"]),
        (json!({ "stock_top": -1 }), &["\"bay\"", "above stock_top"]),
        (
            json!({ "tools": [{ "name": "odd", "diameter": 6, "corner_radius": 4 }] }),
            &["\"odd\"", "corner_radius", "0 to 3 mm"],
        ),
        (json!({ "options": { "coverage": 90 } }), &["write 0.9"]),
        (json!({ "options": { "require": ["mil"] } }), &["did you mean \"mill\""]),
        (json!({ "options": { "require": ["mill"], "exclude": ["mill"] } }), &["both"]),
        (json!({ "options": { "tool_count": 1, "max_tools": 2 } }), &["keep one"]),
        (json!({ "options": { "objective": "index" } }), &["prices"]),
    ] {
        assert_says(&refusal(&changed(&plain, patch)), says);
    }
}

#[test]
fn faulty_json_is_located() {
    for (text, says) in [
        (r#"{"options": {"alowance": 1}}"#, &["options.alowance", "did you mean \"allowance\""][..]),
        (r#"{"pockets": [{"name": "bay", "dept": 1}]}"#, &["pocket \"bay\"", "did you mean \"depth\""]),
        (r#"{"tools": [{"diamter": 1, "name": "mill"}]}"#, &["tool \"mill\"", "did you mean \"diameter\""]),
        (r#"{"options": {"material": "titanum"}}"#, &["did you mean \"titanium\""]),
        (
            "{\"pockets\": [{\"name\": \"bay\",\n\"boundary\": [[0, 0], [NaN, 0]]}]}",
            &["\"bay\"", "boundary[1]", "line 2", "NaN"],
        ),
        (r#"{"pockets": [{"depth": 1, "boundary": [[0, 0, 0, 0]]}]}"#, &["boundary[0]", "[x, y, bulge]"]),
        (r#"{"format": 2, "lasers": []}"#, &["newer toolseq"]),
        ("[1]", &["object"]),
        ("{} {}", &["trailing"]),
    ] {
        assert_says(&Job::from_json(text).unwrap_err().to_string(), says);
    }
}

#[test]
fn a_refused_change_leaves_the_job_as_it_was() {
    let mut job = case("plate-3");
    assert!(job.update(r#"{"name": "other", "options": {"coverge": 1}}"#).is_err());
    assert_eq!(job, case("plate-3"));
}

#[test]
fn a_job_past_a_limit_is_refused_as_too_large() {
    let plain = one_pocket(json!({ "boundary": rectangle(0.0, 0.0, 60.0, 40.0) }));
    let enlargers: [fn(&mut Job); 5] = [
        |job| job.pockets = vec![job.pockets[0].clone(); limits::POCKETS + 1],
        |job| job.tools = vec![job.tools[0].clone(); limits::TOOLS + 1],
        |job| job.pockets[0].boundary = job.pockets[0].boundary.repeat(limits::VERTICES_PER_POCKET),
        |job| job.pockets[0].islands = vec![job.pockets[0].boundary.clone(); limits::ISLANDS_PER_POCKET + 1],
        |job| job.pockets[0].boundary = [0.0, 9e5].map(|x| toolseq::Vertex::arc(x, 0.0, 0.5)).repeat(9000),
    ];
    for enlarge in enlargers {
        let mut job = plain.clone();
        enlarge(&mut job);
        assert_eq!(toolseq::plan(&job).unwrap_err().kind(), ErrorKind::TooLarge);
    }
}
