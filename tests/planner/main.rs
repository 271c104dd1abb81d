//! The planner, through its public Rust interface and the command.

mod advice;
mod cases;
mod command;
mod cutting_data;
mod diagnostics;
mod faults;
mod figures;
mod goals;
mod index;
mod oracle;
mod parts;
mod proof;
mod published;
mod reach;
mod regions;
mod seeded;
mod shop;
mod stability;
mod stacks;
mod typed;
