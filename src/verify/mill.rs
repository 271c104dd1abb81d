//! The shape of a step's tool, and what its cutting data allows.

use crate::cost::{can_plunge, point_length};
use crate::error::{Error, Result};
use crate::job::{Job, ToolKind};
use crate::plan::Step;
use std::f64::consts::FRAC_1_SQRT_2;

/// A cylinder on the tool's axis, with its lower edge rounded.
#[derive(Clone, Copy, Debug)]
pub(super) struct Body {
    pub radius: f64,
    pub corner: f64,
    /// From the tip up to its lower face.
    pub lift: f64,
}

impl Body {
    pub fn cylinder(radius: f64, lift: f64) -> Self {
        Self { radius, corner: 0.0, lift }
    }

    pub fn grown(self, by: f64) -> Self {
        Self { radius: self.radius + by, ..self }
    }

    /// The height of its underside above the tip, so far from the axis.
    pub fn underside(&self, distance: f64) -> f64 {
        let out = (distance - (self.radius - self.corner)).clamp(0.0, self.corner);
        self.lift + self.corner - (self.corner * self.corner - out * out).sqrt()
    }

    /// Plain cylinders that fit inside it, widest first.
    pub fn tiers(self) -> impl Iterator<Item = Self> {
        let outs = [1.0, FRAC_1_SQRT_2, 0.0].into_iter().take(if self.corner > 0.0 { 3 } else { 1 });
        let radii = outs.map(move |out| self.radius - self.corner * (1.0 - out));
        radii.map(move |radius| Self::cylinder(radius, self.underside(radius)))
    }
}

/// A feed, and the highest stock that may be met at it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pace {
    pub feed: f64,
    pub depth: f64,
}

#[derive(Debug)]
pub(super) struct Mill {
    pub flutes: Body,
    /// None where the flutes go up to the holder.
    pub shank: Option<Body>,
    /// None where its size is not known.
    pub holder: Option<Body>,
    pub stick_out: f64,
    pub centre_cutting: bool,
    pub cut: Pace,
    pub slot: Pace,
    /// That of a cut, for a tool that makes no finishing pass.
    pub finish: Pace,
    /// The same for adaptive passes, and their stepover.
    pub adaptive: (Pace, f64),
    pub plunge: f64,
    /// The length of a drill's point. Its flutes are taken to be flat at the tip.
    pub point: Option<f64>,
    pub stepover: f64,
}

impl Mill {
    pub fn new(step: &Step, job: &Job) -> Result<Self> {
        let tool = job.tools.iter().find(|tool| tool.name == step.tool);
        let tool = tool.ok_or_else(|| Error::invalid(format!("the plan's job has no tool \"{}\"", step.tool)))?;
        let (data, stick_out) = (&step.cutting, tool.reach.unwrap_or(step.least_stick_out));
        let (shank, adaptive) = (tool.shank_diameter.unwrap_or(tool.diameter) / 2.0, data.for_adaptive());
        Ok(Self {
            flutes: Body { radius: tool.diameter / 2.0, corner: tool.corner_radius.unwrap_or(0.0), lift: 0.0 },
            shank: tool.flute_length.filter(|&flutes| flutes < stick_out).map(|flutes| Body::cylinder(shank, flutes)),
            holder: tool.holder_diameter.map(|diameter| Body::cylinder(diameter / 2.0, stick_out)),
            stick_out,
            centre_cutting: can_plunge(tool),
            cut: Pace { feed: data.feed.value, depth: data.stepdown.value },
            slot: Pace {
                feed: data.slot_feed.unwrap_or(data.feed).value,
                depth: data.slot_stepdown.unwrap_or(data.stepdown).value,
            },
            finish: Pace {
                feed: data.finish_feed.unwrap_or(data.feed).value,
                depth: data.finish_stepdown.unwrap_or(data.stepdown).value,
            },
            adaptive: (Pace { feed: adaptive.feed.value, depth: adaptive.stepdown.value }, adaptive.stepover.value),
            point: (tool.kind == ToolKind::Drill).then(|| point_length(tool)),
            plunge: data.plunge.value,
            stepover: data.stepover.value,
        })
    }

    pub fn diameter(&self) -> f64 {
        2.0 * self.flutes.radius
    }

    /// The radius of the widest part that is less than `height` above the tip.
    pub fn radius_below(&self, height: f64) -> f64 {
        let below = self.shank.iter().chain(&self.holder).filter(|body| body.lift < height);
        below.fold(self.flutes.radius, |widest, body| widest.max(body.radius))
    }
}
