//! The group codes and values of a DXF file, in text or binary.
//!
//! The `dxf` crate is not used because it drops the entities that it does not know without a word, and builds the whole
//! drawing before any limit could be checked.

use crate::diagnostic::Code;
use crate::error::{Error, Result};
use crate::import::text::tidy;
use encoding_rs::Encoding;
use std::borrow::Cow;

pub(super) const BINARY_OPENING: &[u8] = b"AutoCAD Binary DXF\r\n\x1a\0";

pub(super) enum Value<'a> {
    Text(Cow<'a, str>),
    Number(f64),
}

pub(super) struct Pair<'a> {
    pub code: u16,
    pub value: Value<'a>,
    pub place: FilePosition,
}

/// Where something is in the file.
#[derive(Clone, Copy, Debug)]
pub(super) enum FilePosition {
    Line(u32),
    Byte(u32),
}

impl std::fmt::Display for FilePosition {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Line(line) => write!(f, "line {line}"),
            Self::Byte(byte) => write!(f, "byte {byte}"),
        }
    }
}

impl Pair<'_> {
    pub fn text(&self) -> &str {
        match &self.value {
            Value::Text(text) => text.trim(),
            Value::Number(_) => "",
        }
    }

    pub fn number(&self) -> Result<f64> {
        let number = match &self.value {
            Value::Number(number) => Some(*number),
            // Some exporters write the decimal comma of the computer that they run on.
            Value::Text(text) => text.trim().parse().or_else(|_| text.trim().replacen(',', ".", 1).parse()).ok(),
        };
        number.filter(|number: &f64| number.is_finite()).ok_or_else(|| {
            let (text, code) = (tidy(self.text()), self.code);
            Error::invalid(format!("{}: \"{text}\" is not a number, as group {code} needs; {AGAIN}", self.place))
        })
    }
}

pub(super) const AGAIN: &str = "export the drawing again";

pub(super) fn from_text(text: &str) -> impl Iterator<Item = Result<Pair<'_>>> {
    let mut lines = (1..).zip(text.lines());
    let mut is_first = true;
    std::iter::from_fn(move || {
        let (line, code) = lines.find(|(_, code)| !code.trim().is_empty())?;
        let was_first = std::mem::take(&mut is_first);
        let Ok(code) = code.trim().parse() else {
            return Some(Err(match was_first {
                true => Error::invalid(
                    "is not a job (JSON), a drawing (DXF, SVG) or a model (STEP, STL); it may be a tool library",
                )
                .with_code(Code::NOT_A_PART),
                false => Error::invalid(format!("line {line}: \"{}\" is not a DXF group code; {AGAIN}", tidy(code))),
            }));
        };
        let (line, value) = lines.next()?;
        Some(Ok(Pair { code, value: Value::Text(value.into()), place: FilePosition::Line(line) }))
    })
}

/// A file that is cut short simply ends, which the reader of its sections notices.
pub(super) fn from_binary<'a>(bytes: &'a [u8], code_page: &'static Encoding) -> impl Iterator<Item = Result<Pair<'a>>> {
    fn take<const N: usize>(rest: &mut &[u8]) -> Option<[u8; N]> {
        rest.split_off(..N)?.try_into().ok()
    }
    let mut rest = &bytes[BINARY_OPENING.len()..];
    // Up to R12 a code has one byte. The first is 0, or 999 for a comment.
    let has_wide_codes = matches!(rest, [0, 0, ..] | [0xe7, 3, ..]);
    std::iter::from_fn(move || {
        let place = FilePosition::Byte((bytes.len() - rest.len()) as u32);
        let code = match if has_wide_codes { 255 } else { take::<1>(&mut rest)?[0] } {
            255 => u16::from_le_bytes(take(&mut rest)?),
            code => code.into(),
        };
        let value = match code {
            10..=59 | 110..=149 | 210..=239 | 460..=469 | 1010..=1059 => {
                Value::Number(f64::from_le_bytes(take(&mut rest)?))
            }
            60..=79 | 170..=179 | 270..=289 | 370..=389 | 400..=409 | 1060..=1070 => {
                Value::Number(i16::from_le_bytes(take(&mut rest)?).into())
            }
            90..=99 | 420..=429 | 440..=459 | 1071 => Value::Number(i32::from_le_bytes(take(&mut rest)?).into()),
            160..=169 => Value::Number(i64::from_le_bytes(take(&mut rest)?) as f64),
            290..=299 => Value::Number(take::<1>(&mut rest)?[0].into()),
            310..=319 | 1004 => {
                let length = usize::from(take::<1>(&mut rest)?[0]);
                rest.split_off(..length).map(|_| Value::Text("".into()))?
            }
            _ => {
                let text = rest.split_off(..rest.iter().position(|&byte| byte == 0)?)?;
                rest = &rest[1..];
                Value::Text(
                    str::from_utf8(text).map_or_else(|_| code_page.decode_without_bom_handling(text).0, Cow::from),
                )
            }
        };
        Some(Ok(Pair { code, value, place }))
    })
}

/// A name with its `\U+4E2D` escapes replaced.
pub(super) fn unescaped(name: &str) -> String {
    let mut parts = name.split("\\U+");
    let mut text = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let escape = part.split_at_checked(4);
        match escape.and_then(|(hex, rest)| Some((char::from_u32(u32::from_str_radix(hex, 16).ok()?)?, rest))) {
            Some((c, rest)) => text.extend([c].into_iter().chain(rest.chars())),
            None => text.extend(["\\U+", part]),
        }
    }
    tidy(&text)
}
