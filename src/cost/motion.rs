//! What acceleration makes of a move's time, roughly. Lengths are in mm, speeds in mm/s, and times in seconds.

use super::rules::{CORNER_TOLERANCE, SIDEWAYS};
use crate::job::MachineData;

#[derive(Clone, Copy, Debug)]
pub(super) struct Axes {
    /// Infinite where it is left out.
    acceleration: f64,
    pub rapid: f64,
    /// The feed through air.
    pub link: f64,
}

impl Axes {
    /// `link_feed` is in mm/min.
    pub fn new(machine: &MachineData, link_feed: f64) -> Self {
        let acceleration = if machine.acceleration > 0.0 { machine.acceleration } else { f64::INFINITY };
        Self { acceleration, rapid: machine.rapid / 60.0, link: link_feed / 60.0 }
    }

    /// From rest to rest.
    pub fn leg(&self, length: f64, speed: f64) -> f64 {
        let lost = self.slowing(speed, 0.0);
        if length >= speed * lost { length / speed + lost } else { 2.0 * (length / self.acceleration).sqrt() }
    }

    /// With so many `stops`, evenly apart.
    pub fn legs(&self, length: f64, stops: f64, speed: f64) -> f64 {
        if stops > 1e-9 { stops * self.leg(length / stops, speed) } else { length / speed }
    }

    /// What is lost by slowing from `speed` to `least`, and speeding up again.
    pub fn slowing(&self, speed: f64, least: f64) -> f64 {
        (speed - least).powi(2) / speed / self.acceleration
    }

    /// The speed on an arc.
    pub fn round(&self, radius: f64, speed: f64) -> f64 {
        speed.min((SIDEWAYS * self.acceleration * radius.max(CORNER_TOLERANCE)).sqrt())
    }

    /// A corner of this angle costs this share of a full stop.
    pub fn corner(&self, angle: f64, speed: f64) -> f64 {
        let angle = angle.clamp(0.02, 3.0);
        let radius = CORNER_TOLERANCE / (angle / 4.0).tan() / (angle / 2.0).tan();
        (1.0 - self.round(radius, speed) / speed).powi(2)
    }
}
