//! Solids written out by hand. Real models are in the FreeCAD add-on's tests.

use super::Solid;
use crate::{Code, Control, ErrorKind, Job, Result, Severity, Vertex};
use serde_json::{Value, json};

fn rectangle(x0: f64, y0: f64, x1: f64, y1: f64) -> Value {
    json!([[x0, y0], [x1, y0], [x1, y1], [x0, y1]])
}

fn flat(z: f64, loops: &[&Value]) -> Value {
    json!({ "z": z, "loops": loops })
}

/// A 100 x 60 x 20 block with these faces above its underside, in stock that is `margin` wider all round.
fn block(mut flats: Vec<Value>, margin: f64) -> Value {
    flats.push(flat(-20.0, &[&rectangle(0.0, 0.0, 100.0, 60.0)]));
    let stock = rectangle(-margin, -margin, 100.0 + margin, 60.0 + margin);
    json!({ "model": { "flats": flats }, "stock": { "flats": [flat(0.0, &[&stock]), flat(-20.0, &[&stock])] } })
}

fn find(solid: &Value) -> Result<Job> {
    Solid::from_json(&solid.to_string())?.find_pockets(&mut Control::new())
}

fn corners(vertices: &[Vertex]) -> Vec<[f64; 2]> {
    let mut corners: Vec<_> = vertices.iter().map(|at| [at.x, at.y]).collect();
    corners.sort_by(|a, b| a.partial_cmp(b).unwrap());
    corners
}

fn step(margin: f64) -> Job {
    let faces = vec![flat(0.0, &[&rectangle(0.0, 0.0, 70.0, 60.0)]), flat(-5.0, &[&rectangle(70.0, 0.0, 100.0, 60.0)])];
    find(&block(faces, margin)).unwrap()
}

#[test]
fn a_bore_in_a_floor_is_a_circle_that_starts_at_that_floor() {
    let (outer, pocket) = (rectangle(0.0, 0.0, 100.0, 60.0), rectangle(10.0, 10.0, 90.0, 50.0));
    let bore = json!([[40, 30, 1], [60, 30, 1]]);
    let faces = vec![flat(0.0, &[&pocket, &outer]), flat(-4.0, &[&pocket, &bore]), flat(-9.0, &[&bore])];
    let job = find(&block(faces, 0.0)).unwrap();
    let heights: Vec<_> = job.pockets.iter().map(|pocket| (pocket.top, pocket.depth)).collect();
    assert_eq!(heights, [(0.0, 4.0), (-4.0, 5.0)]);
    assert_eq!(corners(&job.pockets[0].boundary), [[10.0, 10.0], [10.0, 50.0], [90.0, 10.0], [90.0, 50.0]]);
    assert_eq!(job.pockets[1].boundary, [Vertex::arc(60.0, 30.0, 1.0), Vertex::arc(40.0, 30.0, 1.0)]);
    assert!(job.keep_out.is_empty() && job.notes.is_empty());
}

#[test]
fn a_step_runs_out_through_a_thin_margin_and_is_open_there() {
    let job = step(1.0);
    assert_eq!(corners(&job.pockets[0].boundary), [[70.0, -1.0], [70.0, 61.0], [101.0, -1.0], [101.0, 61.0]]);
    assert_eq!(job.pockets[0].open_edges.len(), 3);
}

#[test]
fn a_wall_across_a_gap_in_the_stock_is_kept_out_of() {
    let shape = json!([[0, 0], [40, 0], [40, 30], [46, 30], [46, 0], [80, 0], [80, 50], [0, 50]]);
    let high = json!([[0, 30], [46, 30], [46, 0], [80, 0], [80, 50], [0, 50]]);
    let model = [flat(0.0, &[&high]), flat(-6.0, &[&rectangle(0.0, 0.0, 40.0, 30.0)]), flat(-12.0, &[&shape])];
    let stock = [flat(0.0, &[&shape]), flat(-12.0, &[&shape])];
    let job = find(&json!({ "model": { "flats": model }, "stock": { "flats": stock } })).unwrap();
    assert_eq!(job.pockets[0].open_edges.len(), 3);
    let [wall] = &job.keep_out[..] else { panic!("{:?}", job.keep_out) };
    assert_eq!(wall.top, Some(0.0));
    assert!(wall.boundary.iter().any(|at| (at.x - 46.0).hypot(at.y) < 0.01));
}

#[test]
fn a_step_in_a_large_sheet_is_closed_by_the_stock() {
    let job = step(100.0);
    assert_eq!(corners(&job.pockets[0].boundary), [[70.0, -10.0], [70.0, 70.0], [110.0, -10.0], [110.0, 70.0]]);
    assert!(job.pockets[0].open_edges.is_empty());
}

#[test]
fn what_is_left_out_is_a_note_and_too_small_a_stock_a_danger() {
    let kinds = |job: &Job| job.diagnostics.iter().map(|it| (it.code.clone(), it.severity)).collect::<Vec<_>>();
    assert_eq!(kinds(&step(1.0)), [(Code::PROFILE_LEFT_OUT, Severity::Note)]);
    assert_eq!(kinds(&step(-1.0)), [(Code::MODEL_BEYOND_STOCK, Severity::Danger)]);
    assert_eq!(step(-1.0).notes, ["the model stands out of the stock; check the stock's size"]);
}

#[test]
fn a_model_that_stands_out_of_its_stock_is_still_a_wall() {
    // The stock ends at X 78 and Z -2, within a pocket that runs on to X 80.
    let (whole, bay, stock) =
        (rectangle(0.0, 0.0, 100.0, 60.0), rectangle(20.0, 10.0, 80.0, 50.0), rectangle(0.0, 0.0, 78.0, 60.0));
    let mut solid = block(vec![flat(0.0, &[&whole, &bay]), flat(-8.0, &[&bay])], 0.0);
    solid["stock"]["flats"] = json!([flat(-2.0, &[&stock]), flat(-20.0, &[&stock])]);
    let mut job = find(&solid).unwrap();
    job.update(r#"{ "tools": [{ "diameter": 10 }], "options": { "safe_height": 1 } }"#).unwrap();
    let toolpath = crate::plan(&job).unwrap().toolpath(&mut Control::new()).unwrap();
    let ends = || toolpath.steps[0].moves().map(|(_, next)| next.to);
    assert_eq!(toolpath.clearance, 1.0);
    assert!(ends().any(|[x, _, z]| x > 74.9 && z == -8.0));
    assert!(ends().all(|[x, y, z]| z > 0.0 || x < 75.01 && (14.99..45.01).contains(&y)));
}

#[test]
fn what_is_not_a_solid_with_pockets_is_refused() {
    let plain = block(vec![flat(0.0, &[&rectangle(0.0, 0.0, 100.0, 60.0)])], 0.0);
    assert_eq!(find(&plain).unwrap_err().kind(), ErrorKind::NoPlan);
    let mut torn = plain.clone();
    torn["model"]["slopes"] = json!([{ "points": [[0, 0, 0]], "triangles": [[0, 1, 2]] }]);
    assert!(find(&torn).unwrap_err().to_string().starts_with("the model: a triangle"));
    assert!(find(&block(Vec::new(), 0.0)).unwrap_err().to_string().contains("no thickness"));
    assert_eq!(find(&block(vec![plain["model"]["flats"][0].clone()], 1e5)).unwrap_err().kind(), ErrorKind::TooLarge);
}
