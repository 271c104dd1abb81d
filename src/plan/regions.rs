//! Outlines of what each tool cuts and what is left.

use super::Plan;
use crate::{Control, Error, Job, Result, Vertex};
use serde::{Deserialize, Serialize};

/// One connected area, in mm. The boundary runs counter-clockwise and the holes clockwise; arcs are kept as arcs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Face {
    /// The outer loop.
    pub boundary: Vec<Vertex>,
    /// The inner loops.
    pub holes: Vec<Vec<Vertex>>,
}

/// The outlines of a whole plan.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Regions {
    /// The version of the format: [`FORMAT`](crate::FORMAT).
    pub format: u32,
    /// One for each of [`Plan::pockets`].
    pub pockets: Vec<PocketRegions>,
}

/// The outlines in one pocket.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PocketRegions {
    /// The pocket's name.
    pub name: String,
    /// The pocket as it was understood, after repairs and less any keep-out.
    pub floor: Vec<Face>,
    /// One for each of the pocket's cuts.
    pub cuts: Vec<CutRegions>,
    /// What is left beyond the allowance.
    pub rest: Vec<Face>,
}

/// The outlines of one cut.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CutRegions {
    /// The tool's name.
    pub tool: String,
    /// The stock that it removes.
    pub cleared: Vec<Face>,
    /// Its machining boundary: a pocket operation that keeps the whole tool inside these faces, with no allowance of
    /// its own, removes that stock. They reach over cleared floor and past open edges to give the tool room.
    pub machining: Vec<Face>,
}

impl Regions {
    /// The regions as JSON.
    pub fn to_json(&self) -> String {
        crate::job::json::to_json(self)
    }
}

#[derive(Debug)]
pub(super) struct Drawing(Job);

impl Drawing {
    pub fn job(&self) -> &Job {
        &self.0
    }
}

impl Plan {
    /// The outlines of what each tool cuts and what is left. They are computed on the first call, and kept.
    pub fn regions(&self, _control: &mut Control) -> Result<&Regions> {
        Err(Error::no_plan("the planner is not built yet"))
    }
}
