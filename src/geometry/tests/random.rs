//! Seeded pockets, full of the ties that designed parts have: fillets as large as a tool, and walls on a grid.

use crate::geometry::vector::{Vector, Xy, xy};
use crate::job::{Pocket, Vertex};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::f64::consts::TAU;

pub struct Dice(pub ChaCha8Rng);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    pub fn one_of<T: Copy>(&mut self, choices: &[T]) -> T {
        *choices.choose(&mut self.0).unwrap()
    }

    /// Half the time a whole number.
    pub fn length(&mut self, least: f64, most: f64) -> f64 {
        let length = self.0.random_range(least..most);
        if self.0.random_bool(0.5) { length.round().max(least) } else { length }
    }

    /// Columns of different heights, side by side.
    fn skyline(&mut self) -> Vec<Xy> {
        let (mut x, mut below, mut above) = (0.0, Vec::new(), Vec::new());
        for _ in 0..self.0.random_range(1..6) {
            let (width, low, high) = (self.length(2.0, 30.0), -self.length(1.0, 25.0), self.length(1.0, 25.0));
            below.extend([xy(x, low), xy(x + width, low)]);
            above.extend([xy(x, high), xy(x + width, high)]);
            x += width;
        }
        below.extend(above.into_iter().rev());
        below.dedup();
        let middle = xy((x / 2.0).round(), 0.0);
        below.into_iter().map(|corner| corner - middle).collect()
    }

    fn star(&mut self, size: f64) -> Vec<Xy> {
        let (count, regular) = (self.0.random_range(3..14), self.0.random_bool(0.25));
        let corner = |i: u32| {
            let (radius, skew) =
                if regular { (1.0, 0.0) } else { (self.0.random_range(0.35..1.0), self.0.random_range(0.0..0.4)) };
            xy(size * radius, 0.0).rotated(TAU * (f64::from(i) + skew) / f64::from(count))
        };
        (0..count).map(corner).collect()
    }

    /// A smooth curve as short lines, as a spline is exported.
    fn free_form(&mut self) -> Vec<Vertex> {
        let (count, size) = (self.one_of(&[60, 200, 700]), self.length(15.0, 50.0));
        let waves = [(); 3].map(|()| {
            (f64::from(self.0.random_range(2..9)), self.0.random_range(0.0..0.2), self.0.random_range(0.0..TAU))
        });
        let point = |i: i32| {
            let angle = TAU * f64::from(i) / f64::from(count);
            let radius = size
                * (1.0
                    + waves.iter().map(|(lobes, height, phase)| height * (lobes * angle + phase).sin()).sum::<f64>());
            Vertex::line(radius * angle.cos(), radius * angle.sin())
        };
        (0..count).map(point).collect()
    }

    fn filleted(&mut self, corners: &[Xy]) -> Vec<Vertex> {
        let same = self.0.random_bool(0.5).then(|| self.length(0.0, 8.0));
        let mut vertices = Vec::new();
        for (i, &corner) in corners.iter().enumerate() {
            let (arriving, leaving) =
                (corner - corners[(i + corners.len() - 1) % corners.len()], corners[(i + 1) % corners.len()] - corner);
            let (turn, radius) = (arriving.angle_to(leaving), same.unwrap_or_else(|| self.length(0.0, 8.0)));
            let back = (radius * (turn / 2.0).tan().abs()).min(arriving.norm() / 2.0).min(leaving.norm() / 2.0);
            let (start, end) = (corner - arriving.unit() * back, corner + leaving.unit() * back);
            vertices.extend([Vertex::arc(start.x, start.y, (turn / 4.0).tan()), Vertex::line(end.x, end.y)]);
        }
        vertices
    }

    fn island(&mut self) -> Vec<Vertex> {
        let size = self.length(1.0, 7.0);
        let shape = match self.0.random_range(0..3) {
            0 => circle(size),
            1 => {
                let half = self.length(1.0, 7.0);
                self.filleted(&[xy(-size, -half), xy(size, -half), xy(size, half), xy(-size, half)])
            }
            _ => {
                let corners = self.star(size);
                self.filleted(&corners)
            }
        };
        let at = xy(self.length(-22.0, 22.0), self.length(-14.0, 14.0)) * self.one_of(&[0.0, 1.0, 1.0, 1.0, 1.0]);
        shape.iter().map(|vertex| Vertex::arc(vertex.x + at.x, vertex.y + at.y, vertex.bulge)).collect()
    }

    /// Islands may overlap each other and the wall. Now and then one lies outside, or an arc crosses a wall.
    pub fn pocket(&mut self) -> Pocket {
        let size = self.length(12.0, 60.0);
        let boundary = match self.0.random_range(0..20) {
            0..8 => {
                let corners = self.skyline();
                self.filleted(&corners)
            }
            8..14 => {
                let corners = self.star(size);
                self.filleted(&corners)
            }
            14..17 => {
                self.star(size).iter().map(|at| Vertex::arc(at.x, at.y, self.0.random_range(-0.15..0.5))).collect()
            }
            17..19 => circle(size),
            _ => self.free_form(),
        };
        let mut pocket = Pocket::new("random", boundary, 3.0);
        let outline = crate::geometry::contour::Contour::new(&pocket.boundary, &[]);
        for _ in 0..self.one_of(&[0, 0, 1, 1, 2, 4, 8]) {
            pocket.islands.extend(Some(self.island()).filter(|island| outline.encloses(xy(island[0].x, island[0].y))));
        }
        let steps = self.one_of(&[1e3, 1e6, 1e12]);
        let angle = self.one_of(&[0.0, 0.0, TAU / 8.0, 1.0]);
        moved(&pocket, |point| {
            let point = point.rotated(angle);
            xy((point.x * steps).round() / steps, (point.y * steps).round() / steps)
        })
    }
}

fn circle(radius: f64) -> Vec<Vertex> {
    vec![Vertex::arc(-radius, 0.0, 1.0), Vertex::arc(radius, 0.0, 1.0)]
}

pub fn moved(pocket: &Pocket, place: impl Fn(Xy) -> Xy) -> Pocket {
    let mut moved = pocket.clone();
    for vertex in moved.boundary.iter_mut().chain(moved.islands.iter_mut().flatten()) {
        (vertex.x, vertex.y) = place(xy(vertex.x, vertex.y)).x_y();
    }
    moved
}

/// The same loops, run the other way.
pub fn reversed(pocket: &Pocket) -> Pocket {
    let mut reversed = pocket.clone();
    for vertices in std::iter::once(&mut reversed.boundary).chain(&mut reversed.islands) {
        let ends =
            vertices.iter().zip(vertices.iter().cycle().skip(1)).map(|(from, to)| Vertex::arc(to.x, to.y, -from.bulge));
        *vertices = ends.collect();
        vertices.reverse();
    }
    reversed
}
