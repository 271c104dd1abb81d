//! Fills a face with triangles.
//!
//! The chart is ruled with a grid whose every cell is nearly flat, and stretched until the cells are squares. The
//! triangles of a Delaunay triangulation are then no larger than the cells, and so are nearly flat too.

use super::Uv;
use super::chart::Chart;
use super::trim::{Piece, Trim};
use crate::error::{Error, Result};
use crate::solid::Mesh;
use crate::solid::space::{Xyz, off_chord};
use spade::{ConstrainedDelaunayTriangulation, HasPosition, Point2, Triangulation};
use std::collections::HashMap;

/// The most corners in one face's grid. A dome of 1 m across needs about this many.
const MOST_NODES: usize = 1_000_000;
/// A grid's corner is left out if an edge passes within this share of a cell from it.
const CROWDED: f64 = 0.05;
/// Places on the grid are rounded to this share of a cell, so that pieces which meet share their end.
const GRAIN: f64 = 1.0 / (1u64 << 32) as f64;

/// The parameters of the lines along each axis. A place on the grid is counted in cells.
struct Grid([Vec<f64>; 2]);

impl Grid {
    /// Halves rows and columns until no side of a cell, and no twist in one, is over `error`.
    fn new(chart: &Chart, window: [[f64; 2]; 2], error: f64) -> Result<Self> {
        let mut grid = Self([0, 1].map(|axis| chart.axes[axis].stops(window[axis])));
        loop {
            let [columns, rows] = grid.0.each_ref().map(Vec::len);
            if columns.saturating_mul(rows) > MOST_NODES {
                return Err(Error::invalid("it is too large or too wavy to be meshed"));
            }
            let at = |column: f64, row: f64| chart.at(grid.uv(Uv::new(column, row)));
            let nodes: Vec<_> = grid.nodes().map(|node| at(node.x, node.y)).collect();
            let mut halved = [vec![false; columns], vec![false; rows]];
            for (index, node) in grid.nodes().enumerate() {
                let (cell, next) = ([index % columns, index / columns], [index + 1, index + columns]);
                let is_inner = [cell[0] + 1 < columns, cell[1] + 1 < rows];
                for axis in (0..2).filter(|&axis| is_inner[axis]) {
                    let middle = node + Uv::AXES[axis] / 2.0;
                    let is_bent = || off_chord([nodes[index], nodes[next[axis]]], at(middle.x, middle.y)) > error;
                    halved[axis][cell[axis]] = halved[axis][cell[axis]] || is_bent();
                }
                if is_inner == [true; 2] && !halved[0][cell[0]] && !halved[1][cell[1]] {
                    let diagonals = [[index, next[1] + 1], next].map(|ends| ends.map(|end| nodes[end]));
                    let is_twisted = off_diagonals(diagonals, at(node.x + 0.5, node.y + 0.5)) > 2.0 * error;
                    (halved[0][cell[0]], halved[1][cell[1]]) = (is_twisted, is_twisted);
                }
            }
            for (lines, halved) in grid.0.iter_mut().zip(halved) {
                let middles: Vec<_> =
                    lines.windows(2).zip(halved).filter(|it| it.1).map(|(it, _)| it[0].midpoint(it[1])).collect();
                lines.extend(middles);
                lines.sort_by(f64::total_cmp);
                lines.dedup();
            }
            if grid.0.each_ref().map(Vec::len) == [columns, rows] {
                return Ok(grid);
            }
        }
    }

    /// Row by row.
    fn nodes(&self) -> impl Iterator<Item = Uv> + use<> {
        let [columns, rows] = self.0.each_ref().map(Vec::len);
        (0..rows).flat_map(move |row| (0..columns).map(move |column| Uv::new(column as f64, row as f64)))
    }

    fn uv(&self, place: Uv) -> Uv {
        Uv::from([0, 1].map(|axis| {
            let (lines, at) = (&self.0[axis], place[axis]);
            let cell = (at as usize).min(lines.len() - 2);
            lines[cell] + (lines[cell + 1] - lines[cell]) * (at - cell as f64)
        }))
    }

    fn place(&self, uv: Uv) -> Uv {
        Uv::from([0, 1].map(|axis| {
            let (lines, at) = (&self.0[axis], uv[axis]);
            let cell = lines[1..lines.len() - 1].partition_point(|&line| line <= at);
            let place = cell as f64 + (at - lines[cell]) / (lines[cell + 1] - lines[cell]);
            (place / GRAIN).round() * GRAIN + 0.0
        }))
    }

    /// The pieces, cut wherever they cross a line.
    fn cut(&self, mut pieces: Vec<Piece>, chart: &Chart) -> Vec<Piece> {
        for (axis, lines) in self.0.iter().enumerate() {
            let mut parts = Vec::with_capacity(pieces.len());
            for mut piece in pieces {
                let [low, high] = piece.span(axis);
                let crossed =
                    lines[lines.partition_point(|&line| line <= low)..].iter().take_while(|&&line| line < high);
                if piece.uv[0][axis] > low {
                    piece = Piece { uv: [piece.uv[1], piece.uv[0]], chord: [piece.chord[1], piece.chord[0]] };
                }
                for &line in crossed {
                    let [before, after] = piece.cut(axis, line, chart);
                    parts.push(before);
                    piece = after;
                }
                parts.push(piece);
            }
            pieces = parts;
        }
        pieces
    }
}

/// How far a cell's middle stands off the triangles that either diagonal would make.
fn off_diagonals([a, b]: [[Xyz; 2]; 2], middle: Xyz) -> f64 {
    let normal = (a[1] - a[0]).cross(b[1] - b[0]).normalize_or_zero();
    (middle - a[0]).dot(normal).abs().max((middle - b[0]).dot(normal).abs())
}

struct Corner {
    place: Uv,
    point: Xyz,
}

impl HasPosition for Corner {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        Point2::new(self.place.x, self.place.y)
    }
}

/// Triangles within about twice `error` of the face. They run counter-clockwise on the chart.
pub(super) fn mesh(chart: &Chart, trim: &Trim, error: f64) -> Result<Mesh> {
    let (window, pieces) = trim.window()?;
    if !window.iter().all(|[from, to]| to - from > 1e-12 * from.abs().max(1.0)) {
        return Ok(Mesh::default());
    }
    let grid = Grid::new(chart, window, error)?;
    let (mut corners, mut known) = (Vec::new(), HashMap::new());
    let mut corner = |uv: Uv, point: Xyz| {
        let place = grid.place(uv);
        *known.entry(place.to_array().map(f64::to_bits)).or_insert_with(|| {
            corners.push(Corner { place, point });
            corners.len() - 1
        })
    };
    let pieces =
        grid.cut(pieces, chart).into_iter().map(|Piece { uv, chord }| [0, 1].map(|end| corner(uv[end], chord[end])));
    let sides: Vec<_> = pieces.filter(|[a, b]| a != b).collect();
    let [columns, rows] = grid.0.each_ref().map(Vec::len);
    let mut is_crowded = vec![false; columns * rows];
    for node in corners.iter().filter(|it| it.place.distance(it.place.round()) < CROWDED).map(|it| it.place.round()) {
        is_crowded[(node.y as usize).min(rows - 1) * columns + (node.x as usize).min(columns - 1)] = true;
    }
    let nodes = grid.nodes().zip(is_crowded).filter(|(_, is_crowded)| !is_crowded);
    corners.extend(nodes.map(|(place, _)| Corner { place, point: chart.at(grid.uv(place)) }));

    // Where edges touch, their chords may cross.
    let mut crossing = Vec::new();
    let mut triangles =
        ConstrainedDelaunayTriangulation::<Corner>::try_bulk_load_cdt(corners, sides, |side| crossing.push(side))
            .map_err(|_| Error::invalid("its surface has figures that are out of range"))?;
    for ends in crossing {
        let [from, to] = ends.map(spade::handles::FixedVertexHandle::from_index);
        triangles.add_constraint_and_split(from, to, |at| {
            let place = Uv::new(at.x, at.y);
            Corner { place, point: chart.at(grid.uv(place)) }
        });
    }
    let is_inside = |[a, b, c]: [Uv; 3]| {
        // Rounding leaves slivers beside an edge that is straight on the chart. In space they could span all its curve.
        let is_sliver = (b - a).perp_dot(c - a) < 32.0 * GRAIN * (a.max(b).max(c) - a.min(b).min(c)).length();
        // Uneven shares, so that the ray passes through no corner of the grid.
        !is_sliver && trim.holds(grid.uv(a * 0.3217 + b * 0.3671 + c * 0.3112))
    };
    let all = triangles.inner_faces().map(|face| face.vertices());
    let inside = all.filter(|corners| is_inside(corners.map(|corner| corner.data().place)));
    let points: Vec<_> = triangles.vertices().map(|corner| corner.data().point).collect();
    Ok(Mesh::of(&points, inside.map(|corners| corners.map(|corner| corner.index()))))
}
