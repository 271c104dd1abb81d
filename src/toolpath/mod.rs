//! The moves that carry out a plan.
//!
//! A visit is worked out once from above, and then run at each level:
//!
//! - `ground` says where the tool may go, and where that is through air;
//! - `passes` takes the parts of the rings that meet stock;
//! - `patch` puts those in order and joins them, with `load` to say how wide each cut is and `entry` how to get down;
//! - `levels` makes moves of that, and `travel` gets the tool from one place to the next.
//!
//! That is for rings; `adaptive` stands in for `passes` and `patch`. `profiles` has the moves along walls, and
//! `cuts` picks between them and a drill's.

mod adaptive;
mod cuts;
mod entry;
mod ground;
mod levels;
mod load;
mod moves;
mod passes;
mod patch;
mod profiles;
mod time;
mod travel;
mod work;

pub use moves::{Move, MoveKind, StepPath, Toolpath, Turn, VisitPath};

use crate::control::{Stage, Workers};
use crate::error::Result;
use crate::job::{FORMAT, Operation, PocketId};
use crate::plan::Plan;
use std::collections::BTreeMap;
use travel::{Heights, Mover, Tabs};

/// The moves of `plan`. They have not been checked.
pub(crate) fn make(plan: &Plan, workers: &Workers) -> Result<Toolpath> {
    let geometry = plan.geometry()?;
    let (part, heights) = (geometry.part(), Heights::new(plan, geometry.job())?);
    // Copies of a pocket share their paths, unless what lies beyond an open edge could differ.
    let sample = |pocket: usize| {
        let is_alone = part.shape(PocketId(pocket)).is_open() || !part.pockets[PocketId(pocket)].above.is_empty();
        if is_alone { pocket } else { plan.pockets[pocket].same_as }
    };
    let mut samples: Vec<usize> = plan.sequence.iter().flat_map(|step| &step.pockets).map(|&it| sample(it)).collect();
    samples.sort_unstable();
    samples.dedup();
    workers.begin(Stage::Paths, samples.len());
    let visits = workers.map(samples.len(), |place| {
        let visits = cuts::of_pocket(plan, PocketId(samples[place]), workers);
        workers.step();
        visits
    })?;
    let visits: BTreeMap<usize, _> = samples.into_iter().zip(visits).collect();

    let steps = workers.map(plan.sequence.len(), |step| {
        let mut mover = Mover::new(&heights);
        for (pocket, cut) in in_order(plan, step)? {
            workers.check()?;
            mover.begin(pocket, part.pockets[PocketId(pocket)].origin, Tabs::to_clear(plan, pocket, cut));
            visits[&sample(pocket)][cut].cut(&mut mover, workers)?;
            mover.leave();
        }
        Ok(mover.finish())
    })?;
    Ok(Toolpath { format: FORMAT, clearance: heights.clearance, steps })
}

/// The cuts of a step, each by its pocket and its place there. The tool does all its roughing, then its finishing, and
/// last the outline.
fn in_order(plan: &Plan, step: usize) -> Result<Vec<(usize, usize)>> {
    let (geometry, mut cuts, mut is_late) = (plan.geometry()?, Vec::new(), BTreeMap::new());
    let finishes =
        |pocket: usize| plan.pockets[pocket].cuts.iter().any(|it| it.step == step && it.operation == Operation::Finish);
    for &pocket in &plan.sequence[step].pockets {
        let own = &plan.pockets[pocket].cuts;
        // One that had no room for roughing is cleared by its finishing, and those below wait for that. It waits in its
        // turn for the allowance on the walls above to go.
        let is_cleared_by_finishing = own[0].operation == Operation::Finish;
        let holds_up =
            |above: &PocketId| is_late.get(&above.0) == Some(&true) || is_cleared_by_finishing && finishes(above.0);
        let waits = geometry.part().pockets[PocketId(pocket)].above.iter().any(holds_up);
        is_late.insert(pocket, waits);
        let is_finishing = |cut: usize| waits || own[cut].operation == Operation::Finish && !is_cleared_by_finishing;
        let turn = |cut: usize| (geometry.job().pockets[pocket].is_outline, is_finishing(cut));
        cuts.extend((0..own.len()).filter(|&cut| own[cut].step == step).map(|cut| (turn(cut), pocket, cut)));
    }
    cuts.sort_by_key(|it| it.0);
    Ok(cuts.into_iter().map(|(_, pocket, cut)| (pocket, cut)).collect())
}
