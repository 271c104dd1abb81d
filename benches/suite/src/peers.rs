//! Our whole plan, as a process, against other libraries' offsets alone: in and then out, for every pocket and diameter.

use crate::parts::{read, with_tools};
use crate::{Outcome, duration, root, timed};
use cavalier_contours::polyline::{PlineSource, PlineSourceMut, Polyline};
use cavalier_contours::shape_algorithms::{Shape, ShapeOffsetOptions};
use clipper2_rust::{EndType, JoinType, Paths64, Point64, inflate_paths_64};
use geo::algorithm::buffer::{BufferStyle, LineJoin};
use geo::{Area, Buffer, LineString, MultiPolygon, Polygon};
use serde_json::json;
use std::process::{Command, Stdio};
use toolseq::{Job, Pocket, Vertex};

/// The others' chord error. Ours is no larger: none in a closed pocket.
const CHORD_ERROR: f64 = 0.005;
/// The same allowance for an exact fit as ours.
const FIT: f64 = 0.002;

/// A pocket's loops: the boundary counter-clockwise, then the islands clockwise.
type Loops = Vec<Polyline>;
type Rings = Vec<Vec<[f64; 2]>>;

pub fn run(command: &str, python: &str) -> Outcome {
    println!("| Part | Tools | toolseq | on one thread | GEOS | Clipper2 | geo | cavalier | Largest area difference |");
    println!("|---|---|---|---|---|---|---|---|---|");
    for path in ["tests/cases/plate-183", "../shared/cases/e3d-base-plate", "../shared/cases/jp01-switch-plate"] {
        let name = path.rsplit('/').next().unwrap_or(path);
        let Ok(job) = read(&format!("{path}.json")) else {
            println!("| {name} | not run: {path}.json is not there |");
            continue;
        };
        for count in [10, 200] {
            println!(
                "| {name} | {count} | {} |",
                compare(&with_tools(job.clone(), count), command, python)?.join(" | ")
            );
        }
    }
    Ok(())
}

fn compare(job: &Job, command: &str, python: &str) -> Outcome<Vec<String>> {
    let file = std::env::temp_dir().join(format!("toolseq-bench-{}.json", std::process::id()));
    std::fs::write(&file, job.to_json())?;
    let ours = |threads: &str| {
        let mut plan = Command::new(command);
        plan.arg("plan").arg(&file).args(["--objective", "index", "--threads", threads]);
        plan.stdout(Stdio::null()).stderr(Stdio::null());
        timed(|| if plan.status()?.success() { Ok(()) } else { Err("toolseq failed".into()) }).map(|timing| timing.0)
    };
    let (both, one) = (ours("2")?, ours("1")?);
    let our_area: f64 =
        toolseq::inspect(job)?.pockets.iter().flat_map(|pocket| &pocket.tools).map(|tool| tool.area).sum();

    let loops: Vec<Loops> = job.pockets.iter().map(loops).collect();
    let rings: Vec<Rings> = loops.iter().map(|loops| loops.iter().map(flattened).collect()).collect();
    let steps: Vec<[f64; 2]> =
        job.tools.iter().map(|tool| tool.diameter / 2.0 - FIT).map(|out| [-out - job.options.allowance, out]).collect();
    std::fs::write(&file, json!({ "pockets": rings, "steps": steps, "chord_error": CHORD_ERROR }).to_string())?;
    let output =
        Command::new(python).arg(root().join("benches/geos.py")).arg(&file).stderr(Stdio::inherit()).output()?;
    std::fs::remove_file(&file)?;
    let peers: [(f64, f64); 4] = [
        serde_json::from_slice(&output.stdout)?,
        timed(|| Ok(rings.iter().map(|rings| with_clipper(rings, &steps)).sum()))?,
        timed(|| Ok(rings.iter().map(|rings| with_geo(rings, &steps)).sum()))?,
        timed(|| Ok(loops.iter().map(|loops| with_cavalier(loops, &steps)).sum()))?,
    ];
    let difference = peers.iter().map(|peer| (peer.1 / our_area - 1.0).abs()).fold(0.0, f64::max);
    let cells =
        peers.map(|(seconds, _)| format!("{} ({:.1} x, {:.1} x)", duration(seconds), seconds / both, seconds / one));
    Ok([duration(both), duration(one)]
        .into_iter()
        .chain(cells)
        .chain([format!("{:.3} %", 100.0 * difference)])
        .collect())
}

fn loops(pocket: &Pocket) -> Loops {
    let polyline = |(index, vertices): (usize, &Vec<Vertex>)| {
        let mut polyline = Polyline::new_closed();
        vertices.iter().for_each(|vertex| polyline.add(vertex.x, vertex.y, vertex.bulge));
        if (polyline.area() > 0.0) != (index == 0) {
            polyline.invert_direction_mut();
        }
        polyline
    };
    std::iter::once(&pocket.boundary).chain(&pocket.islands).enumerate().map(polyline).collect()
}

fn flattened(polyline: &Polyline) -> Vec<[f64; 2]> {
    let lines = polyline.arcs_to_approx_lines(CHORD_ERROR).unwrap_or_default();
    lines.iter_vertexes().map(|vertex| [vertex.x, vertex.y]).collect()
}

fn with_clipper(rings: &Rings, steps: &[[f64; 2]]) -> f64 {
    const GRID: f64 = 1e5;
    let point = |&[x, y]: &[f64; 2]| Point64::new((x * GRID).round() as i64, (y * GRID).round() as i64);
    let paths: Paths64 = rings.iter().map(|ring| ring.iter().map(point).collect()).collect();
    let offset = |paths: &Paths64, by: f64| {
        inflate_paths_64(paths, by * GRID, JoinType::Round, EndType::Polygon, 2.0, CHORD_ERROR * GRID)
    };
    steps
        .iter()
        .flat_map(|step| offset(&offset(&paths, step[0]), step[1]))
        .map(|path| clipper2_rust::area(&path) / (GRID * GRID))
        .sum()
}

fn with_geo(rings: &Rings, steps: &[[f64; 2]]) -> f64 {
    let ring = |ring: &Vec<[f64; 2]>| LineString::from(ring.clone());
    let pocket = MultiPolygon::from(Polygon::new(ring(&rings[0]), rings[1..].iter().map(ring).collect()));
    let offset = |area: &MultiPolygon, by: f64| {
        area.buffer_with_style(
            BufferStyle::new(by).line_join(LineJoin::Round(2.0 * (1.0 - CHORD_ERROR / by.abs()).acos())),
        )
    };
    steps.iter().map(|step| offset(&offset(&pocket, step[0]), step[1]).unsigned_area()).sum()
}

fn with_cavalier(loops: &Loops, steps: &[[f64; 2]]) -> f64 {
    let (pocket, options) = (Shape::from_plines(loops.iter().cloned()), ShapeOffsetOptions::default());
    let area =
        |shape: Shape<f64>| shape.ccw_plines.iter().chain(&shape.cw_plines).map(|one| one.polyline.area()).sum::<f64>();
    // Its positive offsets go inward.
    steps.iter().map(|step| area(pocket.parallel_offset(-step[0], &options).parallel_offset(-step[1], &options))).sum()
}
