//! The part as the pictures and tables know it.

use super::{loops, names};
use crate::geometry::{Xy, bounds, xy};
use crate::{Hole, Job, Plan, Pocket, Program, Regions, Units, Vertex};
use geo::{Intersects, Rect};

pub struct DrawnPocket<'a> {
    pub pocket: &'a Pocket,
    /// The loops of its floor.
    pub floor: Vec<&'a [Vertex]>,
    pub bounds: Rect,
    /// The hole, if it is left for a drill.
    pub hole: Option<Hole>,
    /// The first pocket that is identical to it.
    pub same_as: usize,
    pub label: String,
    pub tabs: Vec<Vec<Vertex>>,
}

impl<'a> DrawnPocket<'a> {
    pub fn new(pocket: &'a Pocket, floor: Vec<&'a [Vertex]>, hole: Option<Hole>, same_as: usize) -> Self {
        let bounds = match pocket.is_outline {
            true => bounds::around(floor.iter().filter_map(|ring| bounds::of_loop(ring))),
            false => bounds::of_loop(&pocket.boundary),
        };
        let bounds = bounds.unwrap_or(bounds::of_point(Xy::zero()));
        Self { pocket, floor, bounds, hole, same_as, label: pocket.name.clone(), tabs: Vec::new() }
    }

    /// A job is drawn before its loops are checked, and one may have no vertices.
    pub fn is_visible(&self) -> bool {
        if self.pocket.is_outline { !self.floor.is_empty() } else { !self.pocket.boundary.is_empty() }
    }

    pub fn islands(&self) -> Vec<&'a [Vertex]> {
        self.pocket.islands.iter().filter(|_| !self.pocket.is_outline).map(Vec::as_slice).collect()
    }
}

/// A job in mm, with the units that its author used.
pub struct DrawnPart<'a> {
    pub job: &'a Job,
    pub units: Units,
    pub stock_top: f64,
    pub pockets: Vec<DrawnPocket<'a>>,
    /// Whether the pockets are lettered, because some name is too long for a picture.
    pub lettered: bool,
    pub program: Option<&'a Program>,
}

impl<'a> DrawnPart<'a> {
    pub fn new(job: &'a Job, units: Units, stock_top: f64, mut pockets: Vec<DrawnPocket<'a>>) -> Self {
        let lettered = names::letter_if_long(&mut pockets);
        Self { job, units, stock_top, pockets, lettered, program: None }
    }

    pub fn planned(plan: &'a Plan, job: &'a Job, regions: &'a Regions) -> Self {
        let pockets = job.pockets.iter().zip(&plan.pockets).zip(&regions.pockets).map(|((pocket, planned), drawn)| {
            let tabs = planned.tabs.iter().map(loops::of_tab).collect();
            DrawnPocket {
                tabs,
                ..DrawnPocket::new(pocket, loops::of_faces(&drawn.floor), planned.hole, planned.same_as)
            }
        });
        Self::new(job, plan.job_units, plan.stock_top, pockets.collect())
    }

    /// Where X0 Y0 is marked: at the program's, if there is one.
    pub fn zero(&self) -> Xy {
        self.program.map_or(Xy::zero(), |program| xy(program.summary().zero[0], program.summary().zero[1]))
    }

    /// The boxes of the outlines and the pockets, with or without the slot that cuts the parts free.
    fn boxes(&self, with_slot: bool) -> impl Iterator<Item = Rect> {
        let outlines = self.job.outline.iter().filter_map(|ring| bounds::of_loop(ring));
        let counts = move |drawn: &&DrawnPocket| drawn.is_visible() && (with_slot || !drawn.pocket.is_outline);
        outlines.chain(self.pockets.iter().filter(counts).map(|drawn| drawn.bounds))
    }

    /// The box round the outlines and the pockets.
    pub fn extent(&self) -> Rect {
        bounds::around(self.boxes(false)).unwrap_or(bounds::of_point(Xy::zero()))
    }

    /// What a picture of the whole part should show. Keep-outs and the origin count only as far as they are near it.
    pub fn scene(&self) -> Vec<Rect> {
        let extent = self.extent();
        let near = bounds::padded(extent, bounds::span(extent) / 4.0);
        let keep_outs = self.job.keep_out.iter().filter_map(|region| bounds::of_loop(&region.boundary));
        let others = keep_outs.chain([bounds::of_point(self.zero())]).filter(|other| other.intersects(&near));
        let stock = self.stock().map(|(_, whole)| bounds::clipped(whole, near));
        self.boxes(true).chain(stock).chain(others.map(|other| bounds::clipped(other, near))).collect()
    }
}
