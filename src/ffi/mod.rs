//! The C interface. `cbindgen.toml` states its rules, which open the header; doc comments here become the header's.
//!
//! Every export has the contract that `safety!` states, and the `SAFETY` comments cite it in these words:
//!
//! - A *live* handle was made by this library and has not been freed. It is *unshared* if no other call is using it.
//! - *Text* ends with a zero byte.
//! - A *whole* struct has as many bytes as its `struct_size` says, and its own pointers keep the contract too.
//! - A *writable* pointer has room for its type, or for its `struct_size`.
//!
//! A null or misaligned pointer is refused before it is used, so the comments leave that out.

#![allow(non_camel_case_types, clippy::upper_case_acronyms)]

/// The `# Safety` section of an export. cbindgen does not expand macros, so the header has these rules only once.
macro_rules! safety {
    () => {
        "\n# Safety\nEach pointer is null, or is what the header says it is until the call returns."
    };
}

// The header lists functions in this order.
mod args;

mod growing;

/// cbindgen:ignore
mod float_env;

mod diagnostic;

mod status;

mod launch;

mod control;

mod inputs;

mod job;

mod parts;

mod plan;

mod cuts;

mod regions;

mod toolpath;

mod program;

mod import;

mod flags;

mod solid;

mod sheet;

use libc::c_char;
use status::{Fault, guard, toolseq_error, toolseq_status};
use std::ffi::CString;

/// Changes when a program built earlier would break. It is also the number in the shared library's name.
pub const TOOLSEQ_ABI_MAJOR: u32 = 1;

/// Grows when something is added.
pub const TOOLSEQ_ABI_MINOR: u32 = 2;

/// The release of the library that is loaded, such as "0.1.0". Do not free it.
#[unsafe(no_mangle)]
pub extern "C" fn toolseq_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// Fails unless the library that is loaded serves a program built for this TOOLSEQ_ABI_MAJOR and TOOLSEQ_ABI_MINOR.
#[doc = safety!()]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_check_abi(major: u32, minor: u32, error: *mut *mut toolseq_error) -> toolseq_status {
    let check = || {
        if major == TOOLSEQ_ABI_MAJOR && (0..=TOOLSEQ_ABI_MINOR).contains(&minor) {
            return Ok(());
        }
        Err(Fault::new(
            toolseq_status::TOOLSEQ_ABI_MISMATCH,
            format!(
                "this program needs toolseq ABI {major}.{minor}, and the library has \
                 {TOOLSEQ_ABI_MAJOR}.{TOOLSEQ_ABI_MINOR}; install the library that the program came with"
            ),
        ))
    };
    // SAFETY: `error` is null or writable.
    unsafe { guard(error, check) }
}

/// Frees text that the library returned as `char *`.
#[doc = safety!()]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_string_free(text: *mut c_char) {
    if !text.is_null() {
        // SAFETY: It came from `Out::give_text`, and the caller gives it up.
        drop(unsafe { CString::from_raw(text) });
    }
}
