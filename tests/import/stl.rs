//! STL files: their two forms, their unit, their arcs and their gaps.

use crate::{refusal_of, said};
use std::f64::consts::TAU;
use toolseq::import::{PartOptions, read_part_bytes};
use toolseq::{Code, Job, Units};

type Mesh = (Vec<[f64; 3]>, Vec<[usize; 3]>);

/// A plate of 60 x 60 x 8 under Z = 0, with a hole of so many sides in its middle. They must be a multiple of eight.
pub fn plate(sides: usize, radius: f64) -> Mesh {
    let (mut points, mut triangles) = (Vec::new(), Vec::new());
    for side in 0..sides {
        let (sin, cos) = (TAU * side as f64 / sides as f64).sin_cos();
        let out = 30.0 / sin.abs().max(cos.abs());
        points.extend([(radius, 0.0), (out, 0.0), (out, -8.0), (radius, -8.0)].map(|(it, z)| [it * cos, it * sin, z]));
        for corner in 0..4 {
            let at = |on: usize, round: usize| 4 * ((side + on) % sides) + (corner + round) % 4;
            triangles.extend([[at(0, 0), at(0, 1), at(1, 1)], [at(0, 0), at(1, 1), at(1, 0)]]);
        }
    }
    (points, triangles)
}

pub fn binary((points, triangles): &Mesh) -> Vec<u8> {
    let mut bytes = format!("{:80}", "solid, though it is binary").into_bytes();
    bytes.extend((triangles.len() as u32).to_le_bytes());
    for corners in triangles {
        let figures = [0.0; 3].into_iter().chain(corners.iter().flat_map(|&at| points[at]));
        bytes.extend(figures.flat_map(|figure| (figure as f32).to_le_bytes()).chain([0, 0]));
    }
    bytes
}

fn text((points, triangles): &Mesh) -> String {
    let vertex = |&at: &usize| format!("   vertex {:e} {:.5} {}\n", points[at][0] as f32, points[at][1], points[at][2]);
    let facet = |corners: &[usize; 3]| {
        format!(
            " facet normal 0 0 0\n  outer loop\n{}  endloop\n endfacet\n",
            String::from_iter(corners.iter().map(vertex))
        )
    };
    format!("solid vertex plate\n{}endsolid vertex plate\n", String::from_iter(triangles.iter().map(facet)))
}

fn read(bytes: impl AsRef<[u8]>, options: &str) -> toolseq::Result<Job> {
    read_part_bytes("part.stl", bytes.as_ref(), &PartOptions::from_json(options)?)
}

#[test]
fn a_faceted_hole_is_a_circle_again_and_goes_through() {
    let mesh = plate(16, 6.0);
    let plain = text(&mesh);
    let forms = [plain.to_uppercase().replace('\n', "\r\n"), plain.replace('\n', " "), plain.replace('.', ","), plain];
    for bytes in forms.map(String::into_bytes).into_iter().chain([binary(&mesh)]) {
        let job = read(bytes, "{}").unwrap();
        let [hole] = &job.pockets[..] else { panic!("{:?}", job.pockets) };
        assert!(hole.through && hole.depth == 8.0 && hole.boundary.len() == 2);
        assert!(hole.boundary.iter().all(|at| (at.x.hypot(at.y) - 6.0).abs() < 3e-4 && at.bulge == 1.0));
        // 6 (1 - cos(pi / 16)) is 0.115.
        assert!(said(&job, Code::ARCS_RECOVERED).contains("up to 0.12 mm"));
        assert!(said(&job, Code::UNIT_ASSUMED).contains("60 × 60 × 8 mm"));
    }
}

#[test]
fn a_polygon_that_was_meant_keeps_its_sides() {
    // An octagon turns too sharply, and the sides of the other lie 0.38 mm from its circle.
    for (sides, radius) in [(8, 2.0), (16, 20.0)] {
        let job = read(binary(&plate(sides, radius)), "{}").unwrap();
        assert_eq!(Vec::from_iter(job.pockets[0].boundary.iter().map(|at| at.bulge)), vec![0.0; sides]);
    }
}

#[test]
fn the_unit_is_asked_for_where_the_size_leaves_doubt() {
    let scaled = |factor: f64| {
        let (points, triangles) = plate(24, 6.0);
        binary(&(points.iter().map(|at| at.map(|it| it * factor)).collect(), triangles))
    };
    let (code, text) = refusal_of(read(scaled(0.1), "{}"));
    assert!(code == Code::UNIT_UNKNOWN && text.contains("6 × 6 × 0.8"), "{text}");
    let job = read(scaled(0.1), r#"{"units": "in"}"#).unwrap();
    assert!(job.units == Units::Inches && (job.pockets[0].depth - 0.8).abs() < 1e-5);
    assert!(refusal_of(read(scaled(0.001), "{}")).1.contains("for metres scale = 1000"));
    assert_eq!(read(scaled(0.001), r#"{"scale": 1000}"#).unwrap().pockets[0].depth, 8.0);
}

#[test]
fn a_gap_is_refused_and_a_seam_is_not() {
    let (mut points, mut triangles) = plate(24, 6.0);
    let [a, b, c] = triangles.swap_remove(0);
    assert_eq!(refusal_of(read(binary(&(points.clone(), triangles.clone())), "{}")).0, Code::MODEL_OPEN);
    // The corner in the middle of a side is no corner of the triangle beyond it.
    points.push([0, 1, 2].map(|axis| points[a][axis].midpoint(points[c][axis])));
    triangles.extend([[a, b, points.len() - 1], [points.len() - 1, b, c]]);
    assert_eq!(read(binary(&(points, triangles)), "{}").unwrap().pockets.len(), 1);
}

#[test]
fn a_damaged_file_is_refused_with_the_place() {
    let (whole, plain) = (binary(&plate(8, 6.0)), text(&plate(8, 6.0)));
    let mut not_a_number = whole.clone();
    not_a_number[146..150].copy_from_slice(&f32::NAN.to_le_bytes());
    for (bytes, says) in [
        (whole[..1000].to_vec(), "says that it has 64 triangles, and has 18"),
        (not_a_number, "triangle 2 has a figure"),
        (plain[..plain.rfind(" facet").unwrap()].into(), "cut short"),
        (plain.replacen("vertex 6e0", "vertex nan", 1).into(), "line 4: a vertex"),
        (plain.replacen("   vertex 6e0", "", 1).into(), "line 8: a facet"),
        ("solid empty\nendsolid empty\n".into(), "no triangles"),
    ] {
        let (_, text) = refusal_of(read(bytes, "{}"));
        assert!(text.contains(says), "{text}");
    }
}

#[test]
fn a_plate_is_not_stood_on_edge_for_a_notch_in_its_outline() {
    let (mut points, triangles) = plate(24, 3.0);
    // The notch's floor is 16 wide and 20 deep, and so holds 2,570 mm3 against the hole's 226.
    points.iter_mut().filter(|at| at[0].abs() < 9.0 && at[1] > 29.0).for_each(|at| at[1] = 10.0);
    let job = read(binary(&(points, triangles)), "{}").unwrap();
    let side = said(&job, Code::SIDE_CHOSEN);
    assert!(side.starts_with("it is cut from its +Z side") && side.contains("from +Y (on edge)"), "{side}");
}

#[test]
fn a_tilted_part_is_a_danger() {
    let (points, triangles) = plate(24, 6.0);
    let tilted = points.iter().map(|&[x, y, z]| [x, y, z + 0.004 * x]).collect();
    assert!(crate::has_danger(&read(binary(&(tilted, triangles)), "{}").unwrap(), Code::MODEL_ASKEW));
}
