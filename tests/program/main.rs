//! Toolpaths, their check, and the programs that are written from them.

mod adaptive;
mod by_hand;
mod check;
mod check_around;
mod command;
mod estimate;
mod gcode;
mod linuxcnc;
mod mutants;
mod paths;
mod post;
mod real;
mod seeded;
#[path = "../support/shop.rs"]
mod shop;
mod time;
mod whole_part;
