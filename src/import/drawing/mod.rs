//! DXF drawings.

use super::PartOptions;
use crate::error::{Error, Result};
use crate::job::Job;

pub(super) fn is_binary(_bytes: &[u8]) -> bool {
    false
}
pub(super) fn code_page(_bytes: &[u8]) -> Option<&'static str> {
    None
}
pub(super) fn read_binary(_bytes: &[u8], options: &PartOptions) -> Result<Job> {
    read_text("", options)
}
pub(super) fn read_text(_text: &str, _options: &PartOptions) -> Result<Job> {
    Err(Error::invalid("drawings cannot be read yet"))
}
