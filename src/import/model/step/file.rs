//! The text of a STEP file (ISO 10303-21): its numbered entities, each of which is parsed only when it is asked for.

use super::entity::Entity;
use crate::control::Workers;
use crate::error::{Error, Result};
use crate::import::model::AGAIN;
use std::collections::HashMap;
use std::ops::Range;

pub(super) struct File {
    /// Without comments, spaces or line ends, and in capitals but for its strings.
    text: String,
    /// Each entity's number and text, in the file's order.
    records: Vec<(u64, Range<usize>)>,
    places: HashMap<u64, usize>,
}

pub(in crate::import) fn is_step(text: &str) -> bool {
    let mut rest = text.trim_start();
    while let Some((_, after)) = rest.strip_prefix("/*").and_then(|comment| comment.split_once("*/")) {
        rest = after.trim_start();
    }
    rest.get(..9).is_some_and(|start| start.eq_ignore_ascii_case("ISO-10303"))
}

impl File {
    pub fn new(source: &str, workers: &Workers) -> Result<Self> {
        let mut file = Self { text: String::with_capacity(source.len()), records: Vec::new(), places: HashMap::new() };
        let (mut start, mut line, mut is_in_string, mut is_in_data, mut has_data) = (0, 1, false, false, false);
        let mut letters = source.chars();
        while let Some(letter) = letters.next() {
            match letter {
                '\n' => line += 1,
                // A line may be broken anywhere, in a string or a number too.
                '\r' => {}
                '\'' => {
                    is_in_string = !is_in_string;
                    file.text.push(letter);
                }
                _ if is_in_string => file.text.push(letter),
                '/' if letters.as_str().starts_with('*') => {
                    let (comment, after) = letters.as_str()[1..].split_once("*/").unwrap_or(("", ""));
                    line += comment.matches('\n').count();
                    letters = after.chars();
                }
                ';' => {
                    match &file.text[start..] {
                        "END-ISO-10303-21" => break,
                        "ENDSEC" => (has_data, is_in_data) = (has_data || is_in_data, false),
                        "" => {}
                        _ if is_in_data => file.add(start).map_err(|fault| fault.at(format_args!("line {line}")))?,
                        other => is_in_data = other == "DATA" || other.starts_with("DATA("),
                    }
                    start = file.text.len();
                    workers.check()?;
                }
                _ if letter.is_whitespace() => {}
                _ => file.text.push(letter.to_ascii_uppercase()),
            }
        }
        if is_in_data || !has_data {
            return Err(Error::invalid(format!("is cut short or damaged: its data does not end; {AGAIN}")));
        }
        Ok(file)
    }

    /// Notes the entity that runs from `start` to the end of the text so far.
    fn add(&mut self, start: usize) -> Result<()> {
        let parts = self.text[start..].strip_prefix('#').and_then(|rest| rest.split_once('='));
        let Some((id, length)) = parts.and_then(|(id, rest)| Some((id.parse().ok()?, rest.len()))) else {
            return Err(Error::invalid(format!("this is not a numbered entity; {AGAIN}")));
        };
        let text = self.text.len() - length..self.text.len();
        match self.places.insert(id, self.records.len()) {
            Some(first) if self.text[self.records[first].1.clone()] != self.text[text.clone()] => {
                return Err(Error::invalid(format!("#{id} is defined twice; {AGAIN}")));
            }
            Some(first) => drop(self.places.insert(id, first)),
            None => self.records.push((id, text)),
        }
        Ok(())
    }

    pub fn entity(&self, id: u64) -> Option<Result<Entity<'_>>> {
        Some(Entity::parse(self, id, &self.text[self.records[*self.places.get(&id)?].1.clone()]))
    }

    /// The entities that have a kind with that word in its name.
    pub fn all_with(&self, word: &str) -> impl Iterator<Item = Result<Entity<'_>>> {
        let records = self.records.iter().map(|(id, text)| (*id, &self.text[text.clone()]));
        // One that is of several kinds has them all in brackets.
        let may_be = move |(_, text): &(u64, &str)| {
            if text.starts_with('(') { text } else { text.split('(').next().unwrap_or(text) }.contains(word)
        };
        records.filter(may_be).map(|(id, text)| Entity::parse(self, id, text))
    }
}
