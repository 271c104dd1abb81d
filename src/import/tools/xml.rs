//! XML as a stream of elements and text, in bounded memory.

use crate::error::{Error, Result};
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

const DEEPEST: usize = 100;

pub(super) enum Node<'a> {
    /// An element's name without its prefix, and its attributes.
    Open(&'a str, Attributes<'a>),
    /// An element's name, and the text since the last tag.
    Close(&'a str, &'a str),
}

pub(super) struct Attributes<'a>(&'a BytesStart<'a>);

impl Attributes<'_> {
    pub fn get(&self, name: &str) -> Option<String> {
        // The check for repeated names is not needed, and grows with the square of their number.
        let mut all = self.0.attributes();
        let found =
            all.with_checks(false).map_while(|one| one.ok()).find(|one| one.key.local_name().as_ref() == name)?;
        Some(found.normalized_value(XmlVersion::Explicit1_0).map_or_else(|_| found.value.to_string(), Into::into))
    }
}

pub(super) fn walk(xml: &str, mut visit: impl FnMut(Node) -> Result<()>) -> Result<()> {
    let mut reader = Reader::from_str(xml);
    reader.config_mut().expand_empty_elements = true;
    let damaged = |at: u64, cause: &dyn std::fmt::Display| {
        let line = xml.bytes().take(at as usize).filter(|&byte| byte == b'\n').count() + 1;
        let cause = crate::import::text::tidy(&cause.to_string());
        Error::invalid(format!("line {line}: the XML is damaged ({cause}); export the library again"))
    };
    let (mut text, mut depth) = (String::new(), 0);
    loop {
        match reader.read_event().map_err(|cause| damaged(reader.error_position(), &cause))? {
            Event::Start(_) if depth == DEEPEST => {
                return Err(damaged(reader.buffer_position(), &format!("nested over {DEEPEST} deep")));
            }
            Event::Start(tag) => {
                depth += 1;
                text.clear();
                visit(Node::Open(tag.local_name().as_ref(), Attributes(&tag)))?;
            }
            Event::End(tag) => {
                depth -= 1;
                visit(Node::Close(tag.local_name().as_ref(), &text))?;
                text.clear();
            }
            Event::Text(more) => text += &more.xml10_content(),
            Event::CData(more) => text += &more.xml10_content(),
            Event::GeneralRef(name) => match name.resolve_char_ref() {
                Ok(Some(c)) => text.push(c),
                _ => text += quick_xml::escape::resolve_predefined_entity(&name.xml10_content()).unwrap_or("?"),
            },
            Event::Eof if depth > 0 => return Err(damaged(reader.buffer_position(), &"it ends too soon")),
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}
