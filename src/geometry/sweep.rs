//! What one diameter reaches in one pocket, as numbers.

use super::tolerance::HAIRLINE;
use super::vector::Xy;

/// The part of a pocket's target that a tool can sweep. The default is that of a tool that does not fit.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Sweep {
    /// S, in the paper.
    pub area: f64,
    /// The connected pieces of the region where the tool's axis may go.
    pub pieces: u32,
    /// The islands that the tool can go round.
    pub rings: u32,
    /// The length of the swept area's outline.
    pub perimeter: f64,
    /// The part of that length which lies on open edges.
    pub open_length: f64,
    /// The places where the tool turns from one wall to another and leaves stock: corners, and both mouths of a neck.
    pub corners: u32,
    /// The angle that it turns through at those, in all.
    pub corner_angle: f64,
}

impl Sweep {
    /// The length of the path that the axis of the tool, of this radius, takes round the edge of it all.
    pub fn edge_path(&self, radius: f64) -> f64 {
        (self.perimeter - std::f64::consts::TAU * radius * self.outlines()).max(0.0)
    }

    /// Pieces less rings: each is a full turn longer at the tool's edge than at its axis.
    pub fn outlines(&self) -> f64 {
        f64::from(self.pieces) - f64::from(self.rings)
    }

    /// Counts a corner where a tool of `radius` turns through `angle`, unless it leaves only a hairline there.
    pub(super) fn count_corner(&mut self, radius: f64, angle: f64) {
        if leaves_stock(radius, angle) {
            self.corners += 1;
            self.corner_angle += angle;
        }
    }
}

/// Whether a tool leaves more than a hairline where it turns through `angle`.
pub(super) fn leaves_stock(radius: f64, angle: f64) -> bool {
    (radius + HAIRLINE) * (angle / 2.0).cos() < radius
}

/// The point of the stock left on the walls that is furthest from the cleared floor.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Thickest {
    pub thickness: f64,
    /// None where nothing is left.
    pub at: Option<Xy>,
}

impl Thickest {
    /// Searches a stretch of wall, given by share of its `length`, for a point that is thicker still.
    pub(super) fn search(&mut self, length: f64, point_at: impl Fn(f64) -> Xy, thickness_at: impl Fn(Xy) -> f64) {
        const SAMPLES: u8 = 8;
        let at = |share: f64| thickness_at(point_at(share));
        // Thickness changes no faster than the point moves.
        if at(0.5) + length / 2.0 <= self.thickness {
            return;
        }
        let step = 1.0 / f64::from(SAMPLES);
        let samples = (0..=SAMPLES).map(|i| f64::from(i) * step).map(|share| (at(share), share));
        let mut best = samples.fold((f64::NEG_INFINITY, 0.0), |best, next| if next.0 > best.0 { next } else { best });
        let mut step = step / 2.0;
        while best.0 + 2.0 * step * length > self.thickness && step * length > 1e-3 {
            for share in [(best.1 - step).max(0.0), (best.1 + step).min(1.0)] {
                let thickness = at(share);
                if thickness > best.0 {
                    best = (thickness, share);
                }
            }
            step /= 2.0;
        }
        if best.0 > self.thickness + 1e-9 {
            *self = Self { thickness: best.0, at: Some(point_at(best.1)) };
        }
    }
}
