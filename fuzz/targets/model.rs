//! What both readers of models are held to.

use toolseq::ErrorKind;
use toolseq::import::{PartOptions, read_part_bytes};

/// Any bytes are a job that the planner takes, or an error. `choice` picks the side and the margin.
pub fn read(name: &str, bytes: &[u8], choice: usize) {
    if std::env::var_os("SHOW").is_some() {
        println!("{}", String::from_utf8_lossy(bytes));
    }
    let mut options = PartOptions::from_json(r#"{"units": "mm", "body": "all"}"#).unwrap();
    options.axis = ["+Z", "+Z", "-Z", "+Y", "-Y", "+X", "-X", "any"][choice % 8].parse().ok();
    options.margin = (choice / 8 % 4 == 3).then(|| 3.0.into());
    let fault = match read_part_bytes(name, bytes, &options) {
        // The input may also be a job or a drawing.
        Ok(job) if job.stock.is_none() || job.pockets.is_empty() => return,
        Ok(job) => toolseq::inspect(&job).err().filter(|fault| fault.kind() != ErrorKind::TooLarge),
        Err(fault) => Some(fault).filter(|fault| fault.kind() == ErrorKind::Internal),
    };
    assert!(fault.is_none(), "{fault:?} with {options:?}");
}
