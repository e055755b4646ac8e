//! Times Pervade beside its peers, and looks for slow combinations of types.
//!
//! [`cases::all`] is the one table of work. The Criterion benches and [`compare`] both run it.

mod answer;
pub mod cases;
pub mod cliffs;
pub mod compare;
pub mod contender;
pub mod data;
pub mod field;
pub mod memory;
mod peers;
mod progress;
pub mod size;
mod target;
