//! Works out each cut of a pocket once from above, and runs it.

use super::MoveKind::{Link, Plunge};
use super::ground::Ground;
use super::levels::Layer;
use super::profiles::{self, Lap, Room};
use super::travel::Mover;
use super::work::Work;
use super::{adaptive, passes, patch};
use crate::control::Workers;
use crate::cost::point_length;
use crate::cost::rules::{FINISHING_CUT, OVER_TOP};
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::tolerance::HAIRLINE;
use crate::geometry::{Fence, Profile, Rings, Xy};
use crate::job::{Operation, PocketId, Strategy};
use crate::plan::{Cut, Plan};

/// What one cut does, from the top down.
pub(super) enum Worked {
    Floor(Vec<Layer>),
    /// Slots along some profiles, and then finishing passes.
    Walls {
        work: Work,
        slots: Vec<Profile>,
        laps: Vec<Lap>,
    },
    /// The work has a level for each peck, and the tip ends at its bottom.
    Drill {
        work: Work,
        centre: Xy,
    },
}

/// One for each of the pocket's cuts.
pub(super) fn of_pocket(plan: &Plan, pocket: PocketId, workers: &Workers) -> Result<Vec<Worked>> {
    let (geometry, planned) = (plan.geometry()?, &plan.pockets[pocket.0]);
    let (part, rings) = (geometry.part(), Rings::new(geometry.part().shape(pocket)));
    let layer = |work: Work| {
        let ground = Ground::new(part, pocket, &rings, &work);
        let passes = passes::passes(&ground, &work, workers)?;
        Ok(Layer { patches: patch::patches(&ground, &work, passes, workers)?, work })
    };
    let adaptive = |work: Work| {
        Ok(Layer { patches: adaptive::patches(&Ground::new(part, pocket, &rings, &work), &work, workers)?, work })
    };
    let lost = || Error::new(ErrorKind::Internal, "the plan's cuts are not those that it was made with");
    let worked = |(index, (cut, work)): (usize, (&Cut, Vec<Work>))| match cut.strategy {
        Strategy::Rings => work.into_iter().map(layer).collect::<Result<_>>().map(Worked::Floor),
        Strategy::Adaptive => work.into_iter().map(adaptive).collect::<Result<_>>().map(Worked::Floor),
        Strategy::CutRound => {
            let slots = geometry.kerf(pocket).ok_or_else(lost)?.loops.clone();
            Ok(Worked::Walls { work: work[0], slots, laps: Vec::new() })
        }
        Strategy::Walls => {
            let rougher = planned.cuts[..index].iter().rfind(|cut| cut.operation != Operation::Finish);
            finishing(plan, pocket, work[0], rougher.map(|cut| plan.sequence[cut.step].diameter / 2.0))
        }
        Strategy::Drill => {
            let drill = geometry.job().tools.iter().find(|tool| tool.name == cut.tool).ok_or_else(lost)?;
            let bottom = work[0].bottom - if planned.through { point_length(drill) } else { 0.0 };
            let centre = part.round_hole(pocket).ok_or_else(lost)?.0 - part.pockets[pocket].origin;
            Ok(Worked::Drill { work: Work { bottom, ..work[0] }, centre })
        }
    };
    planned.cuts.iter().zip(Work::of_pocket(plan, pocket)?).enumerate().map(worked).collect()
}

/// Where the `rougher`, of that radius, left more than a finishing pass may take, the wall is first cut as a slot.
fn finishing(plan: &Plan, pocket: PocketId, work: Work, rougher: Option<f64>) -> Result<Worked> {
    let (part, radius) = (plan.geometry()?.finished(), work.radius);
    let larger = plan.geometry()?.finisher_before(pocket, 2.0 * radius);
    let profiles = part.unfinished(pocket, radius, larger.map(|diameter| diameter / 2.0));
    let allowance = if rougher.is_some() { plan.allowance } else { 0.0 };
    let roughed = part.roughed(pocket, rougher.unwrap_or(radius), allowance, radius);
    let slots = match rougher {
        Some(_) => roughed.heavy_parts(&profiles, FINISHING_CUT * 2.0 * radius),
        None => profiles.to_vec(),
    };
    let rings = Rings::new(part.shape(pocket));
    let walls = Fence::new(&rings.out_from_last(radius, 0.0));
    let slugs = work.kerf.map(|kerf| Fence::new(&rings.at(allowance + 2.0 * kerf - radius + HAIRLINE / 2.0)));
    let aside = allowance..=work.kerf.map_or(f64::INFINITY, |kerf| allowance + 2.0 * (kerf - radius));
    let room = Room { walls: &walls, roughed: &roughed, slugs, aside, is_closed: larger.is_some() };
    Ok(Worked::Walls { work, slots, laps: profiles.iter().map(|it| Lap::new(it, radius, &room)).collect() })
}

impl Worked {
    pub fn cut(&self, mover: &mut Mover, workers: &Workers) -> Result<()> {
        match self {
            Self::Floor(layers) => layers.iter().try_for_each(|layer| layer.cut(mover, workers)),
            Self::Walls { work, slots, laps } => {
                slots.iter().try_for_each(|profile| profiles::slot(mover, profile, work, workers))?;
                laps.iter().try_for_each(|lap| lap.cut(mover, work, workers))
            }
            Self::Drill { work, centre } => {
                mover.approach(*centre, work);
                mover.down(Link, work.top, work.plunge);
                for peck in (0..work.levels).rev() {
                    workers.check()?;
                    let z = work.bottom + work.depth() * f64::from(peck);
                    mover.rapid_to(mover.z().min(z + work.depth() + OVER_TOP));
                    mover.down(Plunge, z, work.plunge);
                    mover.rapid_to(work.top + work.travel.feed_from);
                }
                Ok(())
            }
        }
    }
}
