//! Drawings, models, jobs and tool libraries from files. A format is recognised by its content.
//!
//! ```no_run
//! use toolseq::import::{self, Library, LibraryOptions, PartOptions};
//!
//! let mut job = import::read_part("plate.dxf", &PartOptions::from_json(r#"{"depth": 4}"#)?)?;
//! let mut library = Library::new();
//! library.add_file("crib.csv", &LibraryOptions::default())?;
//! library.apply_to(&mut job)?;
//! # Ok::<(), toolseq::Error>(())
//! ```

mod drawing;
mod file;
mod flags;
mod machine;
mod model;
mod options;
mod part;
mod quantity;
mod text;
mod tools;
mod typed;

pub use flags::{Flag, Flags};
pub use machine::read_machine;
pub use options::{Decimal, LayerDepth, Length, LibraryOptions, Outermost, PartOptions};
pub use part::{read_part, read_part_bytes, read_part_with};
pub use tools::{Library, Skipped};
pub use typed::{as_sizes, names_tools};
