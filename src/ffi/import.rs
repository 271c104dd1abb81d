//! Drawings and tool libraries.

use super::args::{Out, array, free, handle, handle_mut, optional_text, text};
use super::growing::{Growing, end_of, read_struct};
use super::inputs::Inputs;
use super::job::{open, toolseq_job};
use super::launch::on_own_thread;
use super::status::{Outcome, guard, toolseq_error, toolseq_status};
use crate::import::{self, Library, LibraryOptions, PartOptions};
use crate::limits;
use libc::{c_char, c_void, size_t};

/// A file to read, on disk or in memory. Its format is recognised by its content.
#[repr(C)]
pub struct toolseq_source {
    /// The sizeof this struct.
    pub struct_size: size_t,
    /// The file's path; with `bytes`, only its name in messages.
    pub path: *const c_char,
    /// The file's content, or NULL to read it from `path`.
    pub bytes: *const c_void,
    /// The length of `bytes`.
    pub byte_count: size_t,
    /// A JSON object that settles what the file leaves open, such as {"units": "in"}. May be NULL.
    pub options: *const c_char,
}

// SAFETY: Its fields are numbers and raw pointers.
unsafe impl Growing for toolseq_source {
    const END: usize = end_of!(options);
}

/// The end mills of one or more tool libraries.
#[derive(Default)]
pub struct toolseq_library {
    library: Library,
    inputs: Inputs,
}

struct Source<'a> {
    path: &'a str,
    bytes: Option<&'a [u8]>,
    options: &'a str,
}

impl Source<'_> {
    /// # Safety
    /// `source` is null, or is whole for as long as the result is kept.
    unsafe fn new(source: *const toolseq_source) -> Outcome<Self> {
        // SAFETY: The caller promises that it is whole.
        let given = unsafe { read_struct(source, "source") }?;
        // SAFETY: In a whole source, `bytes` has `byte_count` bytes.
        let bytes = unsafe { array(given.bytes.cast::<u8>(), given.byte_count, limits::FILE_BYTES, "source->bytes") }?;
        // SAFETY: In a whole source, both are text.
        let (path, options) =
            unsafe { (text(given.path, "source->path")?, optional_text(given.options, "source->options")?) };
        Ok(Self { path, bytes: (!given.bytes.is_null()).then_some(bytes), options: options.unwrap_or("{}") })
    }

    fn note_in(&self, inputs: &mut Inputs) {
        if self.bytes.is_none() {
            inputs.note(self.path);
        }
    }
}

impl toolseq_library {
    /// Changes a copy, so that a failure leaves the library as it was.
    fn change(
        &mut self,
        options: &str,
        change: impl FnOnce(&mut Library, &LibraryOptions) -> crate::Result<()> + Send,
    ) -> Outcome {
        let mut copy = self.library.clone();
        on_own_thread(|| change(&mut copy, &read_options(LibraryOptions::from_json(options))?))?;
        self.library = copy;
        Ok(())
    }
}

fn read_options<T>(options: crate::Result<T>) -> crate::Result<T> {
    options.map_err(|fault| fault.at("the reader's options"))
}

/// Reads a job (JSON), a drawing (DXF, SVG) or a model (STEP, STL), with options such as {"depth": 4, "layers":
/// ["Pocket"]} or {"axis": "-Z"}. How it was understood is in the job's notes, which lead the plan's warnings.
#[doc = safety!()]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_job_read(
    source: *const toolseq_source,
    job: *mut *mut toolseq_job,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    let body = || {
        // SAFETY: `source` is whole, and `job` is writable.
        let (source, out) = unsafe { (Source::new(source)?, Out::new(job, "job")?) };
        let job = on_own_thread(|| {
            let options = read_options(PartOptions::from_json(source.options))?;
            match source.bytes {
                Some(bytes) => import::read_part_bytes(source.path, bytes, &options),
                None => import::read_part(source.path, &options),
            }
        })?;
        let mut inputs = Inputs::default();
        source.note_in(&mut inputs);
        out.give(toolseq_job::new(job, inputs));
        Ok(())
    };
    // SAFETY: `error` is null or writable.
    unsafe { guard(error, body) }
}

/// Makes an empty library.
#[doc = safety!()]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_library_new(
    library: *mut *mut toolseq_library,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    let body = || {
        // SAFETY: `library` is writable.
        unsafe { Out::new(library, "library") }?.give(toolseq_library::default());
        Ok(())
    };
    // SAFETY: `error` is null or writable.
    unsafe { guard(error, body) }
}

/// Merges in the tools of a file, with options such as {"material": "wood"}, which picks among a tool's presets.
#[doc = safety!()]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_library_add_tools(
    library: *mut toolseq_library,
    source: *const toolseq_source,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    let body = || {
        // SAFETY: `library` is live and unshared, and `source` is whole.
        let (held, source) = unsafe { (handle_mut(library, "library")?, Source::new(source)?) };
        held.change(source.options, |library, options| match source.bytes {
            Some(bytes) => library.add_bytes(source.path, bytes, options),
            None => library.add_file(source.path, options),
        })?;
        source.note_in(&mut held.inputs);
        Ok(())
    };
    // SAFETY: `error` is null or writable.
    unsafe { guard(error, body) }
}

/// Merges in a list of diameters, such as "12,8,6,1/4in". `options` is as in toolseq_source, and may be NULL.
#[doc = safety!()]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_library_add_list(
    library: *mut toolseq_library,
    list: *const c_char,
    options: *const c_char,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    let body = || {
        // SAFETY: `list` and `options` are text, and `library` is live and unshared.
        let (list, options, held) =
            unsafe { (text(list, "list")?, optional_text(options, "options")?, handle_mut(library, "library")?) };
        held.change(options.unwrap_or("{}"), |library, options| library.add_list(list, options))
    };
    // SAFETY: `error` is null or writable.
    unsafe { guard(error, body) }
}

/// Merges in an argument as it was typed: a list of diameters, or else a file. `options` is as in toolseq_source, and
/// may be NULL. Since ABI 1.1.
#[doc = safety!()]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_library_add_argument(
    library: *mut toolseq_library,
    argument: *const c_char,
    options: *const c_char,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    let body = || {
        // SAFETY: `argument` and `options` are text, and `library` is live and unshared.
        let (argument, options, held) = unsafe {
            (text(argument, "argument")?, optional_text(options, "options")?, handle_mut(library, "library")?)
        };
        held.change(options.unwrap_or("{}"), |library, options| match import::as_sizes(argument.as_ref()) {
            Some(list) => library.add_list(list, options),
            None => library.add_file(argument, options),
        })?;
        held.inputs.note(argument);
        Ok(())
    };
    // SAFETY: `error` is null or writable.
    unsafe { guard(error, body) }
}

/// Gives prices from a sheet to the tools that the library already has.
#[doc = safety!()]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_library_add_prices(
    library: *mut toolseq_library,
    source: *const toolseq_source,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    let body = || {
        // SAFETY: `library` is live and unshared, and `source` is whole.
        let (held, source) = unsafe { (handle_mut(library, "library")?, Source::new(source)?) };
        held.change(source.options, |library, options| match source.bytes {
            Some(bytes) => library.add_prices_bytes(source.path, bytes, options),
            None => library.add_prices_file(source.path, options),
        })?;
        source.note_in(&mut held.inputs);
        Ok(())
    };
    // SAFETY: `error` is null or writable.
    unsafe { guard(error, body) }
}

/// The library as it was understood, with what was skipped and why: the JSON of `toolseq tools`.
#[doc = safety!()]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_library_to_json(
    library: *const toolseq_library,
    json: *mut *mut c_char,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    let body = || {
        // SAFETY: `json` is writable, and `library` is live.
        let (out, held) = unsafe { (Out::new(json, "json")?, handle(library, "library")?) };
        out.give_text(&held.library.to_json());
        Ok(())
    };
    // SAFETY: `error` is null or writable.
    unsafe { guard(error, body) }
}

/// Frees a library.
#[doc = safety!()]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_library_free(library: *mut toolseq_library) {
    // SAFETY: It is null, or a live library that the caller gives up.
    unsafe { free(library) }
}

/// Replaces the job's tools with the library's, and adds what was assumed or skipped to its notes.
#[doc = safety!()]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn toolseq_job_use_library(
    job: *mut toolseq_job,
    library: *const toolseq_library,
    error: *mut *mut toolseq_error,
) -> toolseq_status {
    let body = || {
        // SAFETY: Both handles are live.
        let (mut state, held) = unsafe { (open(job, "job")?, handle(library, "library")?) };
        let job = &mut state.job;
        on_own_thread(|| held.library.apply_to(job))?;
        state.inputs.merge(&held.inputs);
        Ok(())
    };
    // SAFETY: `error` is null or writable.
    unsafe { guard(error, body) }
}
