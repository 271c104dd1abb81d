//! What acceleration makes of a move's time, roughly. Lengths are in mm, speeds in mm/s, and times in seconds.

use super::rules::{CORNER_TOLERANCE, SIDEWAYS};
use crate::job::MachineData;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Axes {
    /// Infinite where it is left out.
    acceleration: f64,
    pub rapid: f64,
    /// The feed through air.
    pub link: f64,
}

impl Axes {
    /// `link_feed` is in mm/min.
    pub fn new(machine: &MachineData, link_feed: f64) -> Self {
        Self::with(machine.acceleration, machine.rapid, link_feed)
    }

    /// From a machine's own figures.
    pub fn with(acceleration: f64, rapid: f64, link_feed: f64) -> Self {
        let acceleration = if acceleration > 0.0 { acceleration } else { f64::INFINITY };
        Self { acceleration, rapid: rapid / 60.0, link: link_feed / 60.0 }
    }

    /// From rest to rest.
    pub fn leg(&self, length: f64, speed: f64) -> f64 {
        let lost = self.slowing(speed, 0.0);
        if length >= speed * lost { length / speed + lost } else { 2.0 * (length / self.acceleration).sqrt() }
    }

    /// From a speed that it has at both `ends`, and no faster than `speed`.
    pub fn flying_leg(&self, length: f64, speed: f64, ends: f64) -> f64 {
        let peak = (ends * ends + self.acceleration * length).sqrt().min(speed);
        if peak > ends { length / peak + self.slowing(peak, ends) } else { length / speed }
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

    /// The least radius of an arc that allows this speed.
    pub fn easy_radius(&self, speed: f64) -> f64 {
        speed * speed / (SIDEWAYS * self.acceleration)
    }

    /// A corner of this angle costs this share of a full stop.
    pub fn corner(&self, angle: f64, speed: f64) -> f64 {
        let angle = angle.clamp(0.02, 3.0);
        let radius = CORNER_TOLERANCE / (angle / 4.0).tan() / (angle / 2.0).tan();
        (1.0 - self.round(radius, speed) / speed).powi(2)
    }
}
