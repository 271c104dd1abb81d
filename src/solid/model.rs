//! The job of a model file, which has no stock and no side up: both are chosen here.

use super::body::{Body, Cover, Tally, unreadable};
use super::faces::Faces;
use super::space::Xyz;
use super::survey::{self, Reach};
use super::{Mesh, Solid, notes, slabs};
use crate::control::Workers;
use crate::diagnostic::Severity;
use crate::error::Result;
use crate::geometry::tolerance::{LEVEL, MESH_CRACK, SAME_MESH_EDGE};
use crate::job::{Job, LeftOut, Side, Uncut, Units};

/// A later side must be worth this many times an earlier one. The survey is not exact, and +Z is the designer's choice.
const BETTER: f64 = 1.05;

/// How a model is set up. Lengths are in mm.
pub(crate) struct Setup {
    /// None to choose one.
    pub side: Option<Side>,
    /// The stock beyond the model's box: at either end of X, at either end of Y, above, and below.
    pub margins: [f64; 4],
    /// Those of the job, and of its messages.
    pub units: Units,
}

impl Setup {
    /// # Errors
    /// A face can neither be read nor covered, there is nothing to cut, or the call was cancelled.
    pub fn job(&self, bodies: &[Body], workers: &Workers) -> Result<Job> {
        let mut job = match self.side {
            Some(side) => self.job_from_given(side, bodies, workers)?,
            None => self.job_from_best(bodies, workers)?,
        };
        job.convert_to(self.units);
        Ok(job)
    }

    /// Stock round the part is work too, for the outline.
    fn has_work(&self, job: &Job) -> bool {
        !job.pockets.is_empty() || self.margins[..2] != [0.0; 2]
    }

    fn job_from_given(&self, side: Side, bodies: &[Body], workers: &Workers) -> Result<Job> {
        let mut job = self.job_from(side, bodies, workers)?;
        if self.has_work(&job) {
            job.add_notes(notes::side_given(side));
            return Ok(job);
        }
        let best = ranked(&survey(bodies, workers)?).into_iter().find(|(other, it)| *other != side && it.pockets > 0.0);
        Err(notes::no_pocket(Some(side), best.map(|(side, _)| side), &job))
    }

    fn job_from_best(&self, bodies: &[Body], workers: &Workers) -> Result<Job> {
        let (reaches, mut first) = (survey(bodies, workers)?, None);
        for (side, _) in ranked(&reaches) {
            let mut job = self.job_from(side, bodies, workers)?;
            job.add_notes([notes::side_chosen(side, &reaches, self.units)]);
            if !job.pockets.is_empty() {
                return Ok(job);
            }
            first.get_or_insert(job);
        }
        let first = first.unwrap_or_default();
        if self.has_work(&first) { Ok(first) } else { Err(notes::no_pocket(None, None, &first)) }
    }

    /// The job from one side, in mm. It may have no pockets.
    fn job_from(&self, side: Side, bodies: &[Body], workers: &Workers) -> Result<Job> {
        let (mut model, mut covers, tally) = (Faces::new(), Vec::new(), Tally::default());
        for body in bodies {
            covers.extend(body.add_to(&mut model, &side.turn(), &tally, workers)?);
        }
        add_covers(&mut model, &covers)?;
        model.check_size()?;
        let ([low, high], [x, y, above, below]) = (part_box(&model), self.margins);
        let (low, high) = (low - Xyz::new(x, y, below), high + Xyz::new(x, y, above));
        let stock = Faces::block(low.into(), high.into());
        stock.check_size().map_err(|fault| fault.at("the stock"))?;
        let is_askew = !model.has_level_face();
        let depth = model.faceted.iter().map(|(_, depth)| *depth).reduce(f64::max);

        let (mut job, left_out) = slabs::job(&Solid::unchecked(model, stock), workers)?;
        let covered = covers.iter().map(|cover| LeftOut { kind: Uncut::Unread, loops: vec![cover.outline.clone()] });
        job.left_out = left_out.drawn().chain(covered).collect();
        job.thickness = Some(slabs::height(high.z - low.z));
        job.pockets.iter_mut().for_each(|pocket| pocket.through = pocket.floor() < low.z + LEVEL);
        job.stock.iter_mut().for_each(|stock| stock.up = Some(side));
        // Nothing else shows this user which faces are left for another set-up.
        job.diagnostics.iter_mut().for_each(|it| it.severity = it.severity.min(Severity::Warning));
        job.add_notes(is_askew.then(notes::askew));
        job.add_notes([notes::stock_assumed(high - low, self.margins, self.units)]);
        job.add_notes(notes::covered(&covers, self.units));
        job.add_notes(depth.map(|depth| notes::arcs_recovered(depth, self.units)));
        Ok(job)
    }
}

/// Puts a level lid over each face that could not be read. A lid beyond the other faces would make the stock wrong.
fn add_covers(model: &mut Faces, covers: &[Cover]) -> Result<()> {
    let [low, high] = model.extent();
    for Cover { id, fault, extent: [from, to], outline } in covers {
        if !(from.cmpge(low - MESH_CRACK).all() && to.cmple(high + MESH_CRACK).all()) {
            return Err(unreadable(*id, fault));
        }
        model.add_flat(to.z, vec![outline.clone()]);
    }
    Ok(())
}

/// The model's box. A mesh may stand a hair beyond an exact face, and stock that thin would close an open side.
fn part_box(model: &Faces) -> [Xyz; 2] {
    let (all, exact) = (model.extent(), model.flat_extent());
    [0, 1].map(|end| Xyz::select((all[end] - exact[end]).abs().cmple(Xyz::splat(SAME_MESH_EDGE)), exact[end], all[end]))
}

/// What can be cut from each side, in the order of [`Side::ALL`].
fn survey(bodies: &[Body], workers: &Workers) -> Result<Vec<(Side, Reach)>> {
    let (mut rough, tally) = (Vec::new(), Tally::default());
    for body in bodies {
        rough.extend(body.rough_faces(&tally, workers)?);
    }
    let reaches = workers.map(3, |axis| {
        let turn = Side::ALL[2 * axis].turn();
        let exact = rough.iter().map(|face| face.clone().placed(&turn));
        Ok(survey::reach(&exact.chain(bodies.iter().flat_map(|body| body.patches(&turn))).collect::<Vec<Mesh>>()))
    })?;
    Ok(Side::ALL.into_iter().zip(reaches.concat()).collect())
}

/// The best first.
fn ranked(reaches: &[(Side, Reach)]) -> Vec<(Side, Reach)> {
    let (mut rest, mut ranked) = (reaches.to_vec(), Vec::new());
    while !rest.is_empty() {
        let best = (1..rest.len())
            .fold(0, |best, at| if rest[at].1.worth() > BETTER * rest[best].1.worth() { at } else { best });
        ranked.push(rest.remove(best));
    }
    ranked
}
