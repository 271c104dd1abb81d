//! Each kind of curve, mirrored entities and blocks.

use crate::dxf::{DEEP, accepted, assert_areas, chain, circle, file, read, read_with, rectangle, section};
use crate::{assert_near, assert_refused, assert_says};
use std::f64::consts::{FRAC_1_SQRT_2, PI};
use toolseq::Job;

/// The box round the vertices of the first pocket.
#[track_caller]
fn assert_box(job: &Job, wanted: [f64; 4]) {
    let mut found = [f64::MAX, f64::MAX, f64::MIN, f64::MIN];
    for vertex in &job.pockets[0].boundary {
        found = [found[0].min(vertex.x), found[1].min(vertex.y), found[2].max(vertex.x), found[3].max(vertex.y)];
    }
    found.into_iter().zip(wanted).for_each(|(found, wanted)| assert_near(found, wanted, 1e-6));
}

fn with_blocks(blocks: &str, entities: &str) -> toolseq::Result<Job> {
    read_with(&file(&section("BLOCKS", blocks), entities), DEEP)
}

#[test]
fn both_kinds_of_polyline_keep_their_arcs() {
    let corners = ["10 0 20 0", "10 40 20 0 42 1", "10 40 20 8", "10 0 20 8 42 1"];
    let light = format!("0 LWPOLYLINE 70 1 {}", corners.join(" "));
    let old = format!(
        "0 POLYLINE 70 1 10 0 20 0 0 VERTEX 70 16 10 99 20 99 0 VERTEX {} 0 SEQEND",
        corners.join(" 0 VERTEX ")
    );
    let unflagged = format!("0 LWPOLYLINE 70 0 {} 10 0 20 0", corners.join(" "));
    for entities in [light, old, unflagged] {
        let job = read(&entities);
        assert_areas(&job, &[320.0 + 16.0 * PI], 1e-9);
        assert_eq!(job.pockets[0].boundary.len(), 4);
    }
}

#[test]
fn arcs_may_be_long_or_pass_through_zero() {
    let radii = chain(&[[0.0, 10.0], [0.0, 0.0], [10.0, 0.0]]);
    assert_areas(&read(&format!("0 ARC 40 10 50 90 51 0 {radii}")), &[75.0 * PI], 1e-9);
    assert_areas(&read(&format!("0 ARC 40 10 50 -360 51 450 {radii}")), &[25.0 * PI], 1e-9);
    assert_areas(&read("0 ARC 40 10 50 0 51 360"), &[100.0 * PI], 1e-9);
    let bulge = (3.0 * PI / 8.0).tan();
    assert_areas(&read(&format!("0 LWPOLYLINE 70 1 10 0 20 10 42 {bulge} 10 10 20 0 10 0 20 0")), &[75.0 * PI], 1e-9);
}

#[test]
fn ellipses_and_splines_are_followed_to_a_thousandth() {
    // The area may be out by the fitting error times the length.
    assert_areas(&read("0 ELLIPSE 10 5 20 5 11 12 21 16 40 0.5 41 0 42 6.283185"), &[200.0 * PI], 0.001 * 97.0);
    let cubic = "0 SPLINE 71 3 40 0 40 0 40 0 40 0 40 1 40 1 40 1 40 1 10 0 20 0 10 10 20 20 10 20 20 20 10 30 20 0";
    assert_areas(&read(&(chain(&[[0.0, 0.0], [30.0, 0.0]]) + cubic)), &[300.0], 0.001 * 45.0);
    // A periodic quadratic spline cuts each corner of its square by a parabola, leaving five sixths.
    let knots: String = (0..9).map(|knot| format!(" 40 {knot}")).collect();
    let square = "10 0 20 0 10 30 20 0 10 30 20 30 10 0 20 30 10 0 20 0 10 30 20 0";
    assert_areas(&read(&format!("0 SPLINE 70 3 71 2 {knots} {square}")), &[750.0], 0.001 * 98.0);
}

#[test]
fn a_circle_drawn_as_a_spline_is_a_round_hole() {
    let knots: String = [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4].map(|knot| format!(" 40 {knot}")).concat();
    let points = [(3, 0), (3, 3), (0, 3), (-3, 3), (-3, 0), (-3, -3), (0, -3), (3, -3), (3, 0)];
    let weight = |x: i32, y: i32| if x * y == 0 { 1.0 } else { FRAC_1_SQRT_2 };
    let points = points.map(|(x, y)| format!(" 10 {x} 20 {y} 41 {}", weight(x, y))).concat();
    let job = read(&format!("0 SPLINE 71 2 {knots} {points}"));
    assert_areas(&job, &[9.0 * PI], 1e-6);
    assert_says(&job.notes, &["1 round hole"]);
}

#[test]
fn a_spline_of_fit_points_passes_through_them() {
    // The periodic cubic through a square's corners has end slopes of 3/4 of a diagonal: 61/40 of the square.
    let job = read("0 SPLINE 70 1 71 3 11 0 21 0 11 20 21 0 11 20 21 20 11 0 21 20");
    assert_areas(&job, &[400.0 * 61.0 / 40.0], 0.001 * 88.0);
    assert_says(&job.notes, &["1 spline with only fit points"]);
    assert_refused(read_with(&file("", "0 SPLINE 71 3 40 0 10 0 20 0 10 1 20 1"), DEEP), &["line 6", "do not agree"]);
}

#[test]
fn entities_seen_from_below_are_mirrored_but_lines_are_not() {
    let lines = chain(&[[-20.0, 10.0], [-20.0, 0.0], [-30.0, 0.0]]).replace("LINE", "LINE 230 -1");
    for curve in [
        "0 ARC 10 20 20 0 40 10 50 0 51 90 230 -1".to_owned(),
        format!("0 LWPOLYLINE 10 30 20 0 42 {} 10 20 20 10 230 -1", (PI / 8.0).tan()),
        format!("0 ELLIPSE 10 -20 20 0 11 -10 21 0 40 1 41 0 42 {} 230 -1", PI / 2.0),
    ] {
        let job = read(&(curve + &lines));
        assert_areas(&job, &[25.0 * PI], 1e-6);
        assert_box(&job, [-30.0, 0.0, -20.0, 10.0]);
    }
    let tilted = read(&(circle("0", 0, 0, 9) + &circle("0", 50, 0, 9) + "210 1 230 0"));
    assert_says(&tilted.notes, &["1 CIRCLE not in the XY plane"]);
}

#[test]
fn blocks_are_placed_turned_scaled_and_mirrored() {
    let block = "0 BLOCK 2 D 10 1 20 1 0 LWPOLYLINE 70 1 10 1 20 1 10 11 20 1 42 1 10 11 20 5 10 1 20 5 0 ENDBLK";
    let nested = format!("{block} 0 BLOCK 2 OUTER 0 INSERT 2 d 10 5 20 0 0 ENDBLK");
    let one = 40.0 + 2.0 * PI;
    for (insert, area, bounds) in [
        ("2 D 10 100 20 50", one, [100.0, 50.0, 110.0, 54.0]),
        ("2 D 50 90 41 2 42 2", 4.0 * one, [-8.0, 0.0, 0.0, 20.0]),
        ("2 D 41 -1", one, [-10.0, 0.0, 0.0, 4.0]),
        ("2 D 10 100 230 -1", one, [-110.0, 0.0, -100.0, 4.0]),
        ("2 OUTER 50 180", one, [-15.0, -4.0, -5.0, 0.0]),
    ] {
        let job = accepted(with_blocks(&nested, &format!("0 INSERT {insert}")));
        assert_areas(&job, &[area], 1e-9);
        assert_box(&job, bounds);
    }
    assert_areas(&accepted(with_blocks(block, "0 INSERT 2 D 41 3")), &[3.0 * one], 0.001 * 14.0);
    assert_areas(&accepted(with_blocks(block, "0 INSERT 2 D 70 3 71 2 44 20 45 10")), &[one; 6], 1e-9);
}

#[test]
fn a_block_takes_the_layer_of_its_insert() {
    let block =
        format!("0 BLOCK 2 B {} {} 0 ENDBLK", rectangle("0", 0, 0, 20, 20), rectangle("2mmDEEP", 30, 0, 20, 20));
    let job = with_blocks(&block, "0 INSERT 2 B 8 7mmDEEP 0 INSERT 2 B 8 DONOTCUT 20 50").unwrap();
    assert_eq!(job.pockets.iter().map(|pocket| pocket.depth).collect::<Vec<_>>(), [7.0, 2.0]);
}

#[test]
fn a_missing_or_endless_block_is_refused() {
    assert_refused(with_blocks("", "0 INSERT 2 Frame"), &["\"FRAME\"", "not in the file"]);
    assert_refused(with_blocks("0 BLOCK 2 A 0 INSERT 2 A 0 ENDBLK", "0 INSERT 2 A"), &["\"A\" contains itself"]);
}
