//! The units of a representation, and the points, directions and frames that are written in them.

use super::entity::{Entity, Field};
use crate::diagnostic::{Code, message};
use crate::error::{Error, Result};
use crate::import::options::give_units;
use crate::job::Units;
use crate::limits;
use crate::solid::space::{Frame, Xyz, frame};

/// What a file's figures are multiplied by, to give mm and radians.
#[derive(Clone, Copy)]
pub(super) struct Measures {
    length: f64,
    angle: f64,
}

/// What the user has said about the file's size.
#[derive(Clone, Copy)]
pub(super) struct Sizing {
    /// The unit, if the file names none.
    pub units: Option<Units>,
    pub scale: f64,
}

impl Measures {
    pub fn of(representation: &Entity, sizing: Sizing) -> Result<Self> {
        let (context, mut length, mut angle) = (representation.field(2).entity()?, None, 1.0);
        let units =
            context.last_of("GLOBAL_UNIT_ASSIGNED_CONTEXT").map_or(Ok(Vec::new()), |it| it.each(Field::entity))?;
        for unit in &units {
            match in_si(unit, 0)? {
                Some(("METRE", size)) => length = Some(size * 1000.0),
                Some(("RADIAN", size)) => angle = size,
                _ => {}
            }
        }
        let Some(length) = length.or(sizing.units.map(Units::in_mm)) else {
            return Err(
                Error::invalid(message!["names no unit of length; ", give_units()]).with_code(Code::UNIT_UNKNOWN)
            );
        };
        Ok(Self { length: length * sizing.scale, angle })
    }

    pub fn length(self, field: Field) -> Result<f64> {
        let length = field.number()? * self.length;
        // The centre of a gentle arc, or a spline's control point, may lie well beyond the model.
        if length.abs() > 1000.0 * limits::COORDINATE {
            return Err(Error::too_large("has a length of over 1000 km; check its units"));
        }
        Ok(length)
    }

    pub fn angle(self, field: Field) -> Result<f64> {
        Ok(field.number()? * self.angle)
    }

    /// From a list of three figures.
    pub fn coordinates(self, field: Field) -> Result<Xyz> {
        three(field, |figure| self.length(figure))
    }

    pub fn point(self, field: Field) -> Result<Xyz> {
        let point = field.entity()?;
        point.one_of(&["CARTESIAN_POINT"])?;
        self.coordinates(point.field(1))
    }

    pub fn frame(self, field: Field) -> Result<Frame> {
        let placement = field.entity()?;
        placement.one_of(&["AXIS2_PLACEMENT_3D", "AXIS1_PLACEMENT"])?;
        let axis = |place: usize, usual: Xyz| placement.field(place).given().map_or(Ok(usual), direction);
        let z = axis(2, Xyz::Z)?;
        let x = axis(3, if z.x.abs() < 1.0 { Xyz::X } else { Xyz::Y })?;
        Ok(frame(self.point(placement.field(1))?, z, x))
    }
}

/// A unit vector, from a direction or a vector.
pub(super) fn direction(field: Field) -> Result<Xyz> {
    let mut given = field.entity()?;
    if given.one_of(&["DIRECTION", "VECTOR"])? == "VECTOR" {
        given = given.field(1).entity()?;
    }
    three(given.field(1), Field::number)?.try_normalize().ok_or_else(|| given.fault("points nowhere"))
}

fn three<'e, 'a>(field: Field<'e, 'a>, read: impl Fn(Field<'e, 'a>) -> Result<f64>) -> Result<Xyz> {
    let mut figures = field.list()?;
    let (Some(x), Some(y), Some(z), None) = (figures.next(), figures.next(), figures.next(), figures.next()) else {
        return Err(field.lacks("three figures"));
    };
    Ok(Xyz::new(read(x)?, read(y)?, read(z)?))
}

/// The SI unit that a unit is defined by, and how many of that it is.
fn in_si<'a>(unit: &Entity<'a>, depth: usize) -> Result<Option<(&'a str, f64)>> {
    if unit.is("SI_UNIT") {
        let prefixes = [("", 0), ("KILO", 3), ("DECI", -1), ("CENTI", -2), ("MILLI", -3), ("MICRO", -6), ("NANO", -9)];
        let power = prefixes.iter().find(|(prefix, _)| *prefix == unit.field(1).word());
        return Ok(power.map(|&(_, power)| (unit.field(2).word(), 10f64.powi(power))));
    }
    if !unit.is("CONVERSION_BASED_UNIT") || depth > 4 {
        return Ok(None);
    }
    let measure = unit.field(2).entity()?;
    let times = measure.field(0).number()?;
    if times <= 0.0 {
        return Err(measure.fault("is a unit of no size"));
    }
    let found = in_si(&measure.field(1).entity()?, depth + 1)?.map(|(name, size)| (name, size * times));
    // A wrong size would scrap the part, so a name and a factor that disagree are not guessed between.
    let is_inch = unit.field(1).text().eq_ignore_ascii_case("inch");
    if is_inch && found.is_some_and(|(_, metres)| (metres * 1000.0 - Units::Inches.in_mm()).abs() > 1e-3) {
        return Err(unit.fault("is called an inch, and is not 25.4 mm"));
    }
    Ok(found)
}
