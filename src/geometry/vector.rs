//! Short names for sums on `geo`'s coordinates.

/// A point or a direction, in mm.
pub(crate) type Xy = geo::Coord<f64>;

pub(crate) fn xy(x: f64, y: f64) -> Xy {
    Xy { x, y }
}

pub(crate) trait Vector: Copy {
    fn dot(self, other: Self) -> f64;
    fn cross(self, other: Self) -> f64;
    /// A quarter turn counter-clockwise.
    fn left(self) -> Self;
    /// Scaled to length 1.
    fn unit(self) -> Self;
    fn rotated(self, angle: f64) -> Self;

    fn norm(self) -> f64 {
        self.dot(self).sqrt()
    }

    /// The turn from this direction to `other`, from -pi to pi.
    fn angle_to(self, other: Self) -> f64 {
        self.cross(other).atan2(self.dot(other))
    }
}

impl Vector for Xy {
    fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    fn cross(self, other: Self) -> f64 {
        self.x * other.y - self.y * other.x
    }

    fn left(self) -> Self {
        xy(-self.y, self.x)
    }

    fn unit(self) -> Self {
        self / self.norm()
    }

    fn rotated(self, angle: f64) -> Self {
        let (sin, cos) = angle.sin_cos();
        self * cos + self.left() * sin
    }
}

/// A whole line or circle.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Curve {
    Line { through: Xy, along: Xy },
    Circle { centre: Xy, radius: f64 },
}

impl Curve {
    /// The two points where two curves meet, or where they come nearest if they just miss. Parallel lines and
    /// concentric circles have none.
    pub fn meet(self, other: Self) -> Option<[Xy; 2]> {
        let about = |middle: Xy, direction: Xy, half_squared: f64| {
            let half = direction * half_squared.max(0.0).sqrt();
            Some([middle - half, middle + half])
        };
        match (self, other) {
            (Self::Line { through: a, along: u }, Self::Line { through: b, along: v }) => {
                let sine = u.cross(v);
                (sine.abs() > 1e-14).then(|| [a + u * ((b - a).cross(v) / sine); 2])
            }
            (Self::Line { through, along }, Self::Circle { centre, radius })
            | (Self::Circle { centre, radius }, Self::Line { through, along }) => {
                let off = along.cross(centre - through);
                about(centre - along.left() * off, along, (radius - off) * (radius + off))
            }
            (Self::Circle { centre: a, radius: ra }, Self::Circle { centre: b, radius: rb }) => {
                let apart = (b - a).norm();
                if apart < 1e-12 {
                    return None;
                }
                let toward = (b - a) / apart;
                let ahead = (apart + (ra - rb) * (ra + rb) / apart) / 2.0;
                about(a + toward * ahead, toward.left(), (ra - ahead) * (ra + ahead))
            }
        }
    }
}

/// The area between an arc and its chord.
pub(super) fn segment_area(radius: f64, angle: f64) -> f64 {
    radius * radius * (angle - angle.sin()) / 2.0
}
