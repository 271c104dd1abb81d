//! The outlines of cuts.

use crate::parts::*;
use serde_json::json;
use toolseq::{Control, Face, Plan, Vertex};

fn edges(vertices: &[Vertex]) -> impl Iterator<Item = (&Vertex, &Vertex)> {
    vertices.iter().zip(vertices.iter().cycle().skip(1))
}

/// By the shoelace formula, with the segment that each bulge adds.
fn area(faces: &[Face]) -> f64 {
    let origin = faces.first().map_or(Vertex::default(), |face| face.boundary[0]);
    let term = |(a, b): (&Vertex, &Vertex)| {
        let (angle, chord) = (4.0 * a.bulge.atan(), (b.x - a.x).hypot(b.y - a.y));
        let segment = if angle == 0.0 {
            0.0
        } else {
            chord * chord * (angle - angle.sin()) / (8.0 * (angle / 2.0).sin().powi(2))
        };
        ((a.x - origin.x) * (b.y - origin.y) - (b.x - origin.x) * (a.y - origin.y)) / 2.0 + segment
    };
    faces
        .iter()
        .flat_map(|face| std::iter::once(&face.boundary).chain(&face.holes))
        .flat_map(|ring| edges(ring))
        .map(term)
        .sum()
}

#[test]
fn outlines_have_the_areas_that_the_plan_gives() {
    for (name, sequence) in [("traps", json!(["T1", "T6", "T8", "T10"])), ("plate-69", json!(["T5", "T9"]))] {
        let plan = plan_with(&case(name), json!({ "objective": "index", "sequence": sequence }));
        for (pocket, drawn) in plan.pockets.iter().zip(&plan.regions(&mut Control::new()).unwrap().pockets) {
            let floor = drawn.floor.iter().flat_map(|face| std::iter::once(&face.boundary).chain(&face.holes));
            let perimeter: f64 = floor.flat_map(|ring| edges(ring)).map(|(a, b)| (b.x - a.x).hypot(b.y - a.y)).sum();
            let near = |drawn: f64, planned: f64| {
                assert!((drawn - planned).abs() < 0.01 * perimeter, "{}: {drawn}, {planned}", pocket.name)
            };
            assert_eq!(pocket.cuts.len(), drawn.cuts.len());
            for (cut, drawn) in pocket.cuts.iter().zip(&drawn.cuts) {
                near(area(&drawn.cleared), cut.area);
                assert!(area(&drawn.machining) > area(&drawn.cleared), "{}", pocket.name);
            }
            near(area(&drawn.rest), pocket.rest.area);
        }
    }
}

#[test]
fn a_rectangle_has_four_lines_four_arcs_and_four_corners() {
    let pocket = json!([{ "depth": 3, "boundary": rectangle(100.0, 200.0, 60.0, 40.0) }]);
    let options = json!({ "allowance": 0.5, "coverage": 0.998, "sequence": ["D16", "D4"] });
    let plan = plan(&job(json!({ "pockets": pocket, "tools": diameters(&[16.0, 4.0]), "options": options })));
    let drawn = &plan.regions(&mut Control::new()).unwrap().pockets[0];
    let first = &drawn.cuts[0].cleared[0].boundary;
    assert!(first.len() <= 12 && first.iter().filter(|vertex| vertex.bulge > 0.3).count() == 4, "{first:?}");
    assert_eq!((drawn.cuts[1].cleared.len(), drawn.cuts[1].machining.len(), drawn.rest.len()), (4, 4, 4));
    for vertex in drawn.cuts.iter().flat_map(|cut| &cut.machining).flat_map(|face| &face.boundary) {
        assert!((100.485..=159.515).contains(&vertex.x) && (200.485..=239.515).contains(&vertex.y), "{vertex:?}");
    }
}

#[test]
fn a_stored_plan_says_why_it_has_no_outlines() {
    let stored = Plan::from_json(&plan(&case("plate-3")).to_json()).unwrap();
    assert_says(&stored.regions(&mut Control::new()).unwrap_err().to_string(), &["plan its job again"]);
}
