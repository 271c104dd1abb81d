//! One entity of a STEP file, and its fields.

use super::file::File;
use crate::error::{Error, Result};
use crate::import::model::AGAIN;

/// Lists within lists. Nothing that is read has over three.
const DEEPEST: usize = 16;

/// An entity that is of several kinds lists them by the alphabet, each with its own fields. Put in this order, with
/// the others after them, the fields are where an entity of one kind has them.
const MOST_GENERAL_FIRST: [&str; 14] = [
    "REPRESENTATION_ITEM",
    "REPRESENTATION",
    "REPRESENTATION_RELATIONSHIP",
    "MEASURE_WITH_UNIT",
    "NAMED_UNIT",
    "MANIFOLD_SOLID_BREP",
    "FACE",
    "EDGE",
    "ELEMENTARY_SURFACE",
    "SURFACE_CURVE",
    "B_SPLINE_CURVE",
    "B_SPLINE_CURVE_WITH_KNOTS",
    "B_SPLINE_SURFACE",
    "B_SPLINE_SURFACE_WITH_KNOTS",
];

enum Value<'a> {
    Entity(u64),
    Number(f64),
    /// As it is written, with its escapes.
    Text(&'a str),
    /// Such as `.T.` or `.MILLI.`, without the dots.
    Word(&'a str),
    List(Vec<Self>),
    Missing,
}

pub(super) struct Entity<'a> {
    pub id: u64,
    file: &'a File,
    kinds: Vec<(&'a str, Vec<Value<'a>>)>,
}

struct Parser<'a>(&'a str);

impl<'a> Parser<'a> {
    fn eat(&mut self, sign: char) -> bool {
        self.0.strip_prefix(sign).map(|rest| self.0 = rest).is_some()
    }

    fn until(&mut self, is_end: impl Fn(u8) -> bool) -> &'a str {
        let taken;
        (taken, self.0) = self.0.split_at(self.0.bytes().position(is_end).unwrap_or(self.0.len()));
        taken
    }

    fn kind(&mut self, depth: usize) -> Option<(&'a str, Vec<Value<'a>>)> {
        Some((self.until(|sign| sign == b'('), self.list(depth)?))
    }

    fn list(&mut self, depth: usize) -> Option<Vec<Value<'a>>> {
        let mut values = Vec::new();
        (depth < DEEPEST && self.eat('(')).then_some(())?;
        while !self.eat(')') {
            values.push(self.value(depth + 1)?);
            (self.eat(',') || self.0.starts_with(')')).then_some(())?;
        }
        Some(values)
    }

    fn value(&mut self, depth: usize) -> Option<Value<'a>> {
        match self.0.bytes().next()? {
            b'(' => return self.list(depth).map(Value::List),
            // A figure with its type, such as LENGTH_MEASURE(25.4).
            b'A'..=b'Z' => return Some(self.kind(depth)?.1.pop().unwrap_or(Value::Missing)),
            b'\'' => {
                let start = self.0;
                // A quote in a string is doubled.
                while self.eat('\'') {
                    self.until(|sign| sign == b'\'');
                    self.eat('\'').then_some(())?;
                }
                return Some(Value::Text(&start[1..start.len() - self.0.len() - 1]));
            }
            _ => {}
        }
        let token = self.until(|sign| sign == b',' || sign == b')');
        Some(match token.as_bytes() {
            [b'#', ..] => Value::Entity(token[1..].parse().ok()?),
            [b'.', b'A'..=b'Z' | b'_', .., b'.'] => Value::Word(&token[1..token.len() - 1]),
            [] | [b'$' | b'*'] | [b'"', ..] => Value::Missing,
            _ => Value::Number(token.parse().ok().filter(|number: &f64| number.is_finite())?),
        })
    }

    fn kinds(mut self) -> Option<Vec<(&'a str, Vec<Value<'a>>)>> {
        let mut kinds = Vec::new();
        if self.eat('(') {
            while !self.eat(')') {
                kinds.push(self.kind(0)?);
            }
            kinds.sort_by_key(|(kind, _)| MOST_GENERAL_FIRST.iter().position(|it| it == kind).unwrap_or(usize::MAX));
        } else {
            kinds.push(self.kind(0)?);
        }
        (self.0.is_empty() && !kinds.is_empty()).then_some(kinds)
    }
}

impl<'a> Entity<'a> {
    pub fn parse(file: &'a File, id: u64, text: &'a str) -> Result<Self> {
        let kinds = Parser(text).kinds().ok_or_else(|| Error::invalid(format!("#{id} is garbled; {AGAIN}")))?;
        Ok(Self { id, file, kinds })
    }

    pub fn is(&self, kind: &str) -> bool {
        self.is_any(|its| its == kind)
    }

    pub fn is_any(&self, test: impl Fn(&str) -> bool) -> bool {
        self.kinds.iter().any(|(kind, _)| test(kind))
    }

    /// The first of these kinds that it is, or else an error that says so.
    pub fn one_of<'k>(&self, kinds: &[&'k str]) -> Result<&'k str> {
        kinds.iter().copied().find(|kind| self.is(kind)).ok_or_else(|| self.fault("is of a kind that is not read here"))
    }

    pub fn fault(&self, what: &str) -> Error {
        let kind: String = self.kinds[self.kinds.len() - 1].0.chars().take(60).collect();
        Error::invalid(format!("#{} ({kind}) {what}; {AGAIN}, or as STL", self.id))
    }

    /// Counted from 0, which in most entities is the name.
    pub fn field(&self, place: usize) -> Field<'_, 'a> {
        Field {
            value: self.kinds.iter().flat_map(|(_, values)| values).nth(place).unwrap_or(&Value::Missing),
            owner: self,
        }
    }

    /// The last field that it has as one of its kinds.
    pub fn last_of(&self, kind: &str) -> Option<Field<'_, 'a>> {
        let (_, values) = self.kinds.iter().find(|(its, _)| *its == kind)?;
        Some(Field { value: values.last()?, owner: self })
    }
}

#[derive(Clone, Copy)]
pub(super) struct Field<'e, 'a> {
    value: &'e Value<'a>,
    owner: &'e Entity<'a>,
}

impl<'e, 'a> Field<'e, 'a> {
    pub fn lacks(self, what: &str) -> Error {
        self.owner.fault(&format!("lacks {what}"))
    }

    pub fn given(self) -> Option<Self> {
        (!matches!(self.value, Value::Missing)).then_some(self)
    }

    pub fn id(self) -> Result<u64> {
        if let Value::Entity(id) = self.value { Ok(*id) } else { Err(self.lacks("an entity's number")) }
    }

    pub fn entity(self) -> Result<Entity<'a>> {
        let id = self.id()?;
        self.owner
            .file
            .entity(id)
            .ok_or_else(|| self.owner.fault(&format!("refers to #{id}, which is not in the file")))?
    }

    pub fn number(self) -> Result<f64> {
        if let Value::Number(number) = self.value { Ok(*number) } else { Err(self.lacks("a number")) }
    }

    pub fn count(self) -> Result<usize> {
        let number = self.number()?;
        if number >= 0.0 && number.fract() == 0.0 { Ok(number as usize) } else { Err(self.lacks("a whole number")) }
    }

    pub fn word(self) -> &'a str {
        if let Value::Word(word) = self.value { word } else { "" }
    }

    pub fn is_true(self) -> Result<bool> {
        if ["T", "F"].contains(&self.word()) { Ok(self.word() == "T") } else { Err(self.lacks("a .T. or an .F.")) }
    }

    pub fn list(self) -> Result<impl ExactSizeIterator<Item = Self> + use<'e, 'a>> {
        let Value::List(values) = self.value else { return Err(self.lacks("a list")) };
        Ok(values.iter().map(move |value| Self { value, ..self }))
    }

    /// Each item of a list, as `read` takes it.
    pub fn each<T>(self, read: impl FnMut(Self) -> Result<T>) -> Result<Vec<T>> {
        self.list()?.map(read).collect()
    }

    /// A string with its escapes undone; empty if the field is none.
    pub fn text(self) -> String {
        let Value::Text(written) = self.value else { return String::new() };
        let (written, mut text) = (written.replace("''", "'"), String::new());
        let mut rest = written.as_str();
        while let Some((before, escape)) = rest.split_once('\\') {
            let (letters, after) = unescaped(escape).unwrap_or_else(|| ("\\".to_owned(), escape));
            text += &(before.to_owned() + &letters);
            rest = after;
        }
        text + rest
    }
}

/// What the escape after a backslash stands for, and the text that follows it.
fn unescaped(escape: &str) -> Option<(String, &str)> {
    let codes = |digits: &str, width: usize| -> Option<Vec<u32>> {
        (0..digits.len()).step_by(width).map(|at| u32::from_str_radix(digits.get(at..at + width)?, 16).ok()).collect()
    };
    let (form, rest) = escape.split_once('\\')?;
    match form {
        "" => Some(("\\".to_owned(), rest)),
        "S" => Some((char::from(rest.bytes().next().filter(u8::is_ascii)? + 128).into(), &rest[1..])),
        "X" => Some((char::from_u32(codes(rest.get(..2)?, 2)?[0])?.into(), &rest[2..])),
        "X2" => {
            let (digits, after) = rest.split_once("\\X0\\")?;
            Some((String::from_utf16_lossy(&Vec::from_iter(codes(digits, 4)?.into_iter().map(|it| it as u16))), after))
        }
        "X4" => {
            let (digits, after) = rest.split_once("\\X0\\")?;
            Some((codes(digits, 8)?.into_iter().filter_map(char::from_u32).collect(), after))
        }
        _ => None,
    }
}
