//! The knots of a B-spline, which say how much each control point counts at a parameter.

/// No CAD program writes a higher degree.
const HIGHEST_DEGREE: usize = 25;

#[derive(Clone, Debug)]
pub(crate) struct Knots {
    degree: usize,
    values: Vec<f64>,
}

impl Knots {
    /// None unless they suit a spline of that degree, with that many control points.
    pub fn new(degree: usize, values: Vec<f64>, controls: usize) -> Option<Self> {
        let is_sound = (1..=HIGHEST_DEGREE).contains(&degree)
            && controls > degree
            && values.len() == controls + degree + 1
            && values.is_sorted()
            && values[degree] < values[controls];
        is_sound.then_some(Self { degree, values })
    }

    pub fn degree(&self) -> usize {
        self.degree
    }

    pub fn controls(&self) -> usize {
        self.values.len() - self.degree - 1
    }

    /// The parameters at the spline's ends.
    pub fn range(&self) -> [f64; 2] {
        [self.values[self.degree], self.values[self.controls()]]
    }

    /// The stretches in each of which the spline is one polynomial, with their indices.
    pub fn spans(&self) -> impl Iterator<Item = (usize, [f64; 2])> {
        let all = (self.degree..self.controls()).map(|span| (span, [self.values[span], self.values[span + 1]]));
        all.filter(|(_, [from, to])| from < to)
    }

    /// The span that holds a parameter, or the nearest.
    pub fn span_at(&self, at: f64) -> usize {
        let ([first, last], inner) = (self.range(), &self.values[self.degree + 1..self.controls()]);
        self.degree + inner.partition_point(|&knot| knot <= at.max(first) && knot < last)
    }

    /// The control points that count in a span, each with its share at a parameter (Cox and de Boor).
    pub fn shares(&self, span: usize, at: f64) -> impl Iterator<Item = (usize, f64)> + Clone + use<> {
        let mut shares = [0.0; HIGHEST_DEGREE + 1];
        shares[0] = 1.0;
        for order in 1..=self.degree {
            let mut carried = 0.0;
            for (place, share) in shares.iter_mut().enumerate().take(order) {
                let (low, high) = (self.values[span + 1 + place - order], self.values[span + 1 + place]);
                let part = *share / (high - low);
                (*share, carried) = (carried + (high - at) * part, (at - low) * part);
            }
            shares[order] = carried;
        }
        (span - self.degree..=span).zip(shares)
    }
}
