//! The committed C header is the one that `build.rs` generates.

use std::fs;

#[test]
fn the_committed_header_is_current() {
    let committed = concat!(env!("CARGO_MANIFEST_DIR"), "/include/toolseq.h");
    let generated = fs::read_to_string(concat!(env!("OUT_DIR"), "/toolseq.h")).expect("build.rs generated the header");
    if std::env::var_os("TOOLSEQ_UPDATE_HEADER").is_some() {
        fs::write(committed, &generated).expect("include/toolseq.h is writable");
    }
    // By lines, since git may check the file out with Windows line ends.
    assert!(
        fs::read_to_string(committed).unwrap_or_default().lines().eq(generated.lines()),
        "include/toolseq.h is stale; renew it with: TOOLSEQ_UPDATE_HEADER=1 cargo test --test header"
    );
}
