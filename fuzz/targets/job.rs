//! Any bytes are a job or an error, and a job survives being written and read again.

#![no_main]

use toolseq::import::{PartOptions, read_part_bytes};
use toolseq::{ErrorKind, Job};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(mut job) = read_part_bytes("fuzz.json", bytes, &PartOptions::default()) else { return };
    assert_eq!(Job::from_json(&job.to_json()).unwrap(), job);
    // Its figures and outlines are checked when it is first used. What tools reach is another target's matter.
    job.tools.retain(|tool| tool.diameter > 100.0);
    if let Err(fault) = toolseq::inspect(&job) {
        assert_ne!(fault.kind(), ErrorKind::Internal, "{fault}");
    }
});
