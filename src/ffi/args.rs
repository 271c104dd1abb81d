//! Checked ways across the boundary. `name` is always the argument's name in the header, for the message.

use super::status::{Fault, Outcome};
use libc::{c_char, size_t};
use std::ffi::{CStr, CString};
use std::ptr::{self, NonNull};

/// No struct will grow to this, so a larger `struct_size` was never set.
const LARGEST_STRUCT: usize = 4096;

fn usable<T>(pointer: *const T, name: &str) -> Outcome<NonNull<T>> {
    if !pointer.is_aligned() {
        return Err(Fault::argument(format!("{name} is not aligned for its type")));
    }
    NonNull::new(pointer.cast_mut()).ok_or_else(|| Fault::argument(format!("{name} is NULL")))
}

pub unsafe fn handle<'a, T>(pointer: *const T, name: &str) -> Outcome<&'a T> {
    Ok(unsafe { usable(pointer, name)?.as_ref() })
}

pub unsafe fn handle_mut<'a, T>(pointer: *mut T, name: &str) -> Outcome<&'a mut T> {
    Ok(unsafe { usable(pointer, name)?.as_mut() })
}

pub unsafe fn free<T>(handle: *mut T) {
    if !handle.is_null() {
        drop(unsafe { Box::from_raw(handle) });
    }
}

pub unsafe fn text<'a>(pointer: *const c_char, name: &str) -> Outcome<&'a str> {
    unsafe { CStr::from_ptr(usable(pointer, name)?.as_ptr()) }.to_str().map_err(|cause| {
        Fault::argument(format!("{name} is not UTF-8 at byte {}; convert it first", cause.valid_up_to()))
    })
}

pub unsafe fn optional_text<'a>(pointer: *const c_char, name: &str) -> Outcome<Option<&'a str>> {
    if pointer.is_null() { Ok(None) } else { unsafe { text(pointer, name) }.map(Some) }
}

/// An array of at most `limit` items. The length is judged before anything is read.
pub unsafe fn array<'a, T>(pointer: *const T, count: size_t, limit: usize, name: &str) -> Outcome<&'a [T]> {
    if count == 0 {
        return Ok(&[]);
    }
    if count > isize::MAX as usize / size_of::<T>() {
        return Err(Fault::argument(format!("{name} cannot have {count} items; was its length negative or not set?")));
    }
    if count > limit {
        return Err(crate::Error::too_large(format!("{name} has {count} items, and the limit is {limit}")).into());
    }
    Ok(unsafe { std::slice::from_raw_parts(usable(pointer, name)?.as_ptr(), count) })
}

pub fn item<'a, T>(items: &'a [T], index: size_t, name: &str) -> Outcome<&'a T> {
    let count = items.len();
    items.get(index).ok_or_else(|| Fault::argument(format!("there is no {name} {index}; there are {count}, from 0")))
}

/// The choice that an enum value from C stands for. Every enum counts from 0.
pub fn choice<T: Copy>(value: i32, choices: &[T], name: &str) -> Outcome<T> {
    let known = usize::try_from(value).ok().and_then(|index| choices.get(index).copied());
    known.ok_or_else(|| Fault::argument(format!("{value} is not a {name} that this library knows")))
}

/// A name from JSON may hold a zero, which would end it early.
pub fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "\u{fffd}")).unwrap_or_default()
}

/// A place for a result. It is checked before the work starts, and written when nothing can fail any more.
pub struct Out<T>(NonNull<T>);

impl<T> Out<T> {
    pub unsafe fn new(pointer: *mut T, name: &str) -> Outcome<Self> {
        usable(pointer, name).map(Self)
    }

    pub fn put(self, value: T) {
        unsafe { self.0.write(value) }
    }
}

impl<T> Out<*mut T> {
    pub fn give(self, handle: T) {
        self.put(Box::into_raw(Box::new(handle)));
    }
}

impl Out<*mut c_char> {
    pub fn give_text(self, text: &str) {
        self.put(c_string(text).into_raw());
    }
}

/// A struct that later releases may lengthen.
///
/// # Safety
/// It is `repr(C)`, begins with a `size_t`, has no padding at its end, and is valid when zeroed.
pub unsafe trait Growing: Sized {
    /// Its size in the first release that had it. Whoever adds a field sets this to that field's offset.
    const FIRST_SIZE: usize = size_of::<Self>();
}

unsafe fn stated_size<T: Growing>(pointer: *const T, name: &str) -> Outcome<usize> {
    let size = unsafe { usable(pointer, name)?.cast::<size_t>().read() };
    if (T::FIRST_SIZE..=LARGEST_STRUCT).contains(&size) {
        return Ok(size);
    }
    Err(Fault::argument(format!("{name}->struct_size is {size}; zero the struct and set that to its sizeof")))
}

/// Fields that an older caller lacks are zero. Those of a newer caller must be, or their meaning would be lost.
pub unsafe fn read_struct<T: Growing>(pointer: *const T, name: &str) -> Outcome<T> {
    let bytes = unsafe { std::slice::from_raw_parts(pointer.cast::<u8>(), stated_size(pointer, name)?) };
    let (known, newer) = bytes.split_at(bytes.len().min(size_of::<T>()));
    if newer.iter().any(|&byte| byte != 0) {
        return Err(Fault::argument(format!("{name} sets fields that this library does not know; use a newer one")));
    }
    let mut value = std::mem::MaybeUninit::<T>::zeroed();
    unsafe {
        ptr::copy_nonoverlapping(known.as_ptr(), value.as_mut_ptr().cast(), known.len());
        Ok(value.assume_init())
    }
}

/// Writes the fields that both sides know, and leaves `struct_size` as it is.
pub unsafe fn write_struct<T: Growing>(pointer: *mut T, value: &T, name: &str) -> Outcome {
    const SKIP: usize = size_of::<size_t>();
    unsafe {
        let shared = stated_size(pointer, name)?.min(size_of::<T>());
        ptr::from_ref(value).cast::<u8>().add(SKIP).copy_to(pointer.cast::<u8>().add(SKIP), shared - SKIP);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A struct as a later release would have it, and as a program built before that passes it.
    #[repr(C)]
    struct Grown([usize; 3]);

    unsafe impl Growing for Grown {
        const FIRST_SIZE: usize = 2 * size_of::<usize>();
    }

    #[test]
    fn an_older_caller_is_neither_read_nor_written_past_its_struct() {
        let mut old = [Grown::FIRST_SIZE, 7, 99];
        assert_eq!(unsafe { read_struct::<Grown>(old.as_ptr().cast(), "old") }.unwrap().0, [Grown::FIRST_SIZE, 7, 0]);
        unsafe { write_struct(old.as_mut_ptr().cast(), &Grown([0, 1, 2]), "old") }.unwrap();
        assert_eq!(old, [Grown::FIRST_SIZE, 1, 99]);
    }
}
