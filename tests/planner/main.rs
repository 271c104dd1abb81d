//! The planner, through its public Rust interface and the command.

mod cases;
mod command;
mod cutting_data;
mod faults;
mod index;
mod parts;
mod reach;
mod regions;
mod shop;
mod stability;
