//! Cuts the stock that is out of the model's shadow into slabs, one for each floor, and makes a job of them.

use super::notes::{self, NotCut};
use super::shadow::{self, Piece, Shadow};
use super::{Solid, area};
use crate::control::{Stage, Workers};
use crate::error::{Error, Result};
use crate::geometry::arcs::KnownCircles;
use crate::geometry::polygons::{offset, offset_sharp, perimeter, union};
use crate::geometry::tolerance::{
    LEAST_PIECE, MESH_ROUNDING, MODEL_CHORD_ERROR, OPEN_EDGE_ERROR, SAME_FLOOR, SAME_MESH_EDGE, SPECK, STAND_BACK,
};
use crate::geometry::{Contour, LineIndex, Vector, bounds, xy};
use crate::job::{Job, KeepOut, Pocket, Stock};
use geo::{
    Area, BooleanOps, BoundingRect, Contains, ConvexHull, InteriorPoint, Intersects, LineString, MultiPolygon, Polygon,
    Rect, Simplify,
};

/// How far an open pocket runs on into the stock around the part, in mm. Beyond this, that stock is a wall.
const RUN_OUT: f64 = 10.0;
/// How closely the far edge of that follows the part's outline, in mm.
const ROUGH_EDGE: f64 = 0.1;
/// A floor smaller than this, in mm2, is not worth a slab, unless it is most of that slab's own.
const LEAST_FLOOR: f64 = 1.0;
/// A slab ends where a slope begins if the slope is on average this wide along its walls, in mm...
const LEAST_SLOPE: f64 = 0.5;
/// ...and the slab is at least this deep.
const LEAST_DEPTH: f64 = 1.0;
/// How far from a slab a picked point may be: a floor fillet's lies just outside it.
const PICK_REACH: f64 = 0.2;

struct Slab {
    region: Polygon,
    floor: f64,
    /// The slab whose floor is this one's top.
    parent: Option<usize>,
    /// Whether it only faces off the stock above the whole model.
    facing: bool,
}

/// The stock and the model from above.
struct TopView {
    stock: MultiPolygon,
    top: f64,
    /// The model's outline, filled.
    part: MultiPolygon,
    part_border: LineIndex,
    /// The box round both.
    frame: Rect,
    /// Whether there is stock around the part.
    surrounded: bool,
}

/// The job, which may have no pockets, and the faces that those do not make.
pub(super) fn job(solid: &Solid, workers: &Workers) -> Result<(Job, NotCut)> {
    let pieces = shadow::pieces(&solid.model);
    let outline = |pieces: &[Piece]| area::filled(&union(pieces.iter().flat_map(|piece| &piece.outline)));
    let (stock, part) = (outline(&shadow::pieces(&solid.stock)), outline(&pieces));
    let [[stock_bottom, top], [part_bottom, part_top]] =
        [&solid.stock, &solid.model].map(|it| it.extent().map(|at| at.z));
    if !stock.intersects(&part) || top <= part_bottom || part_top <= stock_bottom {
        return Err(Error::invalid("the model lies outside the stock; move one onto the other"));
    }
    let surrounded = !area::without_slivers(stock.difference(&part)).0.is_empty();
    let frame = bounds::around(stock.iter().chain(&part).filter_map(BoundingRect::bounding_rect));
    let frame = frame.unwrap_or(bounds::of_point(xy(0.0, 0.0)));
    let view = TopView { stock, top, frame, part_border: LineIndex::around(&part), part, surrounded };
    let (mut slabs, left_out) = view.slabs(&pieces, part_bottom.max(stock_bottom), workers)?;

    let mut job = Job { name: solid.name.clone(), stock_top: Some(height(top)), ..Job::default() };
    if !solid.picks.is_empty() && !slabs.is_empty() {
        let found = slabs.len();
        slabs = picked(slabs, &solid.picks, top)?;
        job.add_notes([notes::selected_only(slabs.len(), found)]);
    }
    let stands_out =
        part_top > top + SAME_MESH_EDGE || !area::without_slivers(view.part.difference(&view.stock)).0.is_empty();
    job.add_notes(stands_out.then(notes::beyond_stock));
    job.add_notes(left_out.notes(surrounded));
    let circles = KnownCircles::new(solid.model.known_circles().chain(solid.stock.known_circles()));
    view.fill(&mut job, &slabs, &circles, workers)?;
    let edge = view.stock.iter().map(|piece| circles.fit(piece.exterior(), |_| false).0).collect();
    let underside = (part_bottom > stock_bottom + SAME_FLOOR).then(|| height(part_bottom));
    job.stock = Some(Stock { underside, ..Stock::new(edge, height(stock_bottom)) });
    if stands_out {
        view.keep_out_of_model(&mut job, &pieces, &circles, workers)?;
    }
    Ok((job, left_out))
}

pub(super) fn height(z: f64) -> f64 {
    (z * 1e6).round() / 1e6 + 0.0
}

/// The area that `region` shares with another.
fn overlap(region: &Polygon, other: &MultiPolygon) -> f64 {
    area::shared(&region.clone().into(), other).unsigned_area()
}

impl TopView {
    fn slabs(&self, pieces: &[Piece], bottom: f64, workers: &Workers) -> Result<(Vec<Slab>, NotCut)> {
        let (mut slabs, mut left_out) = (Vec::new(), NotCut::default());
        let mut shadow = Shadow::new(pieces, self.frame);
        let mut room = self.stock.0.clone();
        let mut rest = pieces;
        workers.begin(Stage::Geometry, pieces.len());
        while let Some(first) = rest.first().filter(|first| first.top > bottom + SAME_FLOOR) {
            workers.check()?;
            let level;
            (level, rest) = rest.split_at(rest.partition_point(|piece| piece.top > first.top - SAME_FLOOR));
            level.iter().for_each(|_| workers.step());
            // A flat's height is exact, and a mesh's is not.
            let z = level.iter().find(|piece| piece.flat).unwrap_or(first).top;
            shadow.lower_to(first.top);
            let flats = union(level.iter().filter(|piece| piece.flat).flat_map(|piece| &piece.outline));
            let floors = area::without_hairs(shadow.lit(&flats));
            let slopes = union(level.iter().filter(|piece| !piece.flat).flat_map(|piece| &piece.outline));
            let slopes = area::without_hairs(shadow.lit(&slopes).difference(&floors));
            // An upright spline casts a hairline of a shadow, and is not worth a mention.
            for piece in level.iter().filter(|piece| piece.outline.unsigned_area() > LEAST_FLOOR) {
                let seen = if piece.flat { &floors } else { &slopes };
                let shown: f64 = piece.outline.iter().map(|outline| overlap(outline, seen)).sum();
                match (shown > 0.01 * piece.outline.unsigned_area(), piece.flat) {
                    (true, true) => {}
                    (true, false) => left_out.sloped.push(piece.outline.clone()),
                    (false, _) => left_out.hidden.push(piece.outline.clone()),
                }
            }
            if z > self.top - SAME_MESH_EDGE || floors.0.is_empty() && slopes.0.is_empty() {
                continue;
            }
            let depth_in = |slabs: &[Slab], parent: Option<usize>| parent.map_or(self.top, |it| slabs[it].floor) - z;
            // Only where something may become a floor. The rest is brought down when it is needed.
            let ledges = slopes.iter().filter(|slope| depth_in(&slabs, parent(&slabs, slope)) >= LEAST_DEPTH);
            let (above, elsewhere) = area::split(room, floors.iter().chain(ledges));
            room = self.room(&shadow, &MultiPolygon(above)).0;
            let facing = pieces[0].top <= first.top + MESH_ROUNDING;
            for region in &room {
                let (size, floor) = (region.unsigned_area(), overlap(region, &floors));
                let parent = parent(&slabs, region);
                let (depth, walls) = (depth_in(&slabs, parent), perimeter([region]));
                let ledge =
                    || depth >= LEAST_DEPTH && overlap(region, &slopes) >= (LEAST_SLOPE * walls).min(size / 2.0);
                if depth >= SAME_FLOOR && size > LEAST_PIECE && (floor >= LEAST_FLOOR.min(size / 2.0) || ledge()) {
                    slabs.push(Slab { region: region.clone(), floor: z, parent, facing });
                }
            }
            room.extend(elsewhere);
        }
        shadow.lower_to(bottom + SAME_FLOOR);
        let through = area::shared(&shadow.lit(&MultiPolygon(room)), &self.part);
        for region in area::without_slivers(through).into_iter().filter(|it| it.unsigned_area() > LEAST_PIECE) {
            slabs.push(Slab { parent: parent(&slabs, &region), region, floor: bottom, facing: false });
        }
        Ok((slabs, left_out))
    }

    /// Where a tool may cut at the level of `shadow`: over the part, and out through the stock before its open sides.
    /// It lies within the room of the level `above`, so no tool cuts under stock that was left standing.
    fn room(&self, shadow: &Shadow, above: &MultiPolygon) -> MultiPolygon {
        let free = shadow.lit(above);
        let inside = area::without_slivers(area::shared(&free, &self.part));
        if !self.surrounded {
            return inside;
        }
        let mut mouths = Vec::new();
        for ring in union(&inside).iter().map(Polygon::exterior) {
            let ring = ring.simplify(MODEL_CHORD_ERROR / 2.0);
            let mut sides: Vec<_> =
                ring.lines().map(|side| (side, self.part_border.covers(side, SAME_MESH_EDGE))).collect();
            let wall = sides.iter().position(|(_, open)| !open);
            let Some(wall) = wall else {
                // With round corners, so that no small tool is fetched for corners in the scrap.
                mouths.extend(offset(&Polygon::new(ring.simplify(ROUGH_EDGE), Vec::new()).into(), RUN_OUT));
                continue;
            };
            sides.rotate_left(wall);
            for run in sides.chunk_by(|a, b| a.1 == b.1).filter(|run| run[0].1) {
                // The first hair of a wall lies along the outline too, and would swing the whole run-out round.
                let long = |(side, _): &&(geo::Line, bool)| side.delta().norm() > 3.0 * SAME_MESH_EDGE;
                let ends = run.iter().filter(long).flat_map(|(side, _)| [side.start, side.end]);
                let mut mouth = LineString(ends.collect()).simplify(SAME_MESH_EDGE);
                mouth.0.dedup();
                mouths.extend(area::beside(&mouth, RUN_OUT));
            }
        }
        if mouths.is_empty() {
            return inside;
        }
        area::without_slivers(free.intersection(&union(mouths.iter().chain(&self.part))))
    }

    /// Puts the slabs into the job, and what stays standing around them as keep-outs.
    fn fill(&self, job: &mut Job, slabs: &[Slab], circles: &KnownCircles, workers: &Workers) -> Result<()> {
        let air = LineIndex::around(&self.stock);
        let closed = |ring: &LineString| circles.fit(ring, |_| false).0;
        let floor = |slab: Option<usize>| height(slab.map_or(self.top, |slab| slabs[slab].floor));
        job.outline = self.part.iter().map(|piece| closed(piece.exterior())).collect();
        job.pockets = workers.map(slabs.len(), |index| {
            let slab = &slabs[index];
            let (boundary, open_edges) = circles.fit(slab.region.exterior(), |side| air.covers(side, OPEN_EDGE_ERROR));
            let top = floor(slab.parent);
            let pocket = Pocket::new(format!("P{}", index + 1), boundary, height(top - slab.floor));
            // The planner refuses a loop that encloses nothing, which is what fitting can make of a speck.
            let islands =
                slab.region.interiors().iter().map(closed).filter(|it| Contour::new(it, &[]).area().abs() > SPECK);
            Ok(Pocket { top, open_edges, islands: islands.collect(), ..pocket })
        })?;
        // A tool leaves its pocket only by an open edge, into the air. If the stock is convex, it cannot come back into
        // it elsewhere without crossing one of that pocket's walls, and keep-outs would only make planning slow.
        if area::without_slivers(self.stock.convex_hull().difference(&self.stock)).0.is_empty() {
            return Ok(());
        }
        let open: Vec<_> = (0..slabs.len()).filter(|&slab| !job.pockets[slab].open_edges.is_empty()).collect();
        for parent in [None].into_iter().chain(open.iter().copied().map(Some)) {
            workers.check()?;
            if !open.iter().any(|&slab| slabs[slab].parent == parent) {
                continue;
            }
            let cut = union(slabs.iter().filter(|slab| slab.parent == parent).map(|slab| &slab.region));
            let whole = parent.map_or_else(|| self.stock.clone(), |parent| slabs[parent].region.clone().into());
            keep_out(job, "material", &whole.difference(&cut), floor(parent), circles);
        }
        Ok(())
    }

    /// Tools cross the air over the stock, and beyond its open edges. Where the model stands there, it is a wall.
    fn keep_out_of_model(
        &self,
        job: &mut Job,
        pieces: &[Piece],
        circles: &KnownCircles,
        workers: &Workers,
    ) -> Result<()> {
        let mut shadow = Shadow::new(pieces, self.frame);
        shadow.lower_to(self.top + SAME_FLOOR);
        keep_out(job, "model", &shadow.area(), height(pieces[0].top), circles);
        let mut floors: Vec<f64> =
            job.pockets.iter().filter(|it| !it.open_edges.is_empty()).map(Pocket::floor).collect();
        floors.sort_by(|a, b| b.total_cmp(a));
        floors.dedup_by(|lower, higher| *higher - *lower < SAME_FLOOR);
        let mut top = self.top;
        for floor in floors {
            workers.check()?;
            shadow.lower_to(floor + SAME_FLOOR);
            keep_out(job, "model", &shadow.area().difference(&self.stock), height(top), circles);
            top = floor;
        }
        Ok(())
    }
}

/// Adds a keep-out for each piece of `area`.
fn keep_out(job: &mut Job, noun: &str, area: &MultiPolygon, top: f64, circles: &KnownCircles) {
    let closed = |ring: &LineString| circles.fit(ring, |_| false).0;
    for piece in offset_sharp(&area::without_slivers(area.clone()), -STAND_BACK) {
        let (name, holes) =
            (format!("{noun} {}", job.keep_out.len() + 1), piece.interiors().iter().map(closed).collect());
        job.keep_out.push(KeepOut { top: Some(top), holes, ..KeepOut::new(name, closed(piece.exterior())) });
    }
}

/// The lowest slab so far that lies over `region`.
fn parent(slabs: &[Slab], region: &Polygon) -> Option<usize> {
    let inside = region.interior_point()?;
    slabs.iter().rposition(|slab| slab.region.contains(&inside))
}

/// The slabs at the picked points, and those above them. Facing the whole stock is not needed to reach a pocket.
fn picked(slabs: Vec<Slab>, picks: &[[f64; 3]], stock_top: f64) -> Result<Vec<Slab>> {
    let mut wanted = vec![false; slabs.len()];
    for (index, slab) in slabs.iter().enumerate().rev() {
        let heights = slab.floor..slab.parent.map_or(stock_top, |parent| slabs[parent].floor);
        let border = LineIndex::new(slab.region.rings());
        wanted[index] |= picks.iter().any(|&[x, y, z]| {
            let at = xy(x, y);
            heights.contains(&z) && (slab.region.contains(&at) || border.distance(at) <= PICK_REACH)
        });
        if let Some(parent) = slab.parent.filter(|&parent| wanted[index] && !slabs[parent].facing) {
            wanted[parent] = true;
        }
    }
    let renumbered = |old: usize| wanted[old].then(|| wanted[..old].iter().filter(|&&kept| kept).count());
    let kept = slabs.into_iter().zip(&wanted).filter(|(_, wanted)| **wanted);
    let kept: Vec<_> = kept.map(|(slab, _)| Slab { parent: slab.parent.and_then(renumbered), ..slab }).collect();
    if kept.is_empty() {
        return Err(Error::no_plan(
            "the selected faces belong to no pocket that opens upward; select a floor or a wall, or nothing",
        ));
    }
    Ok(kept)
}
