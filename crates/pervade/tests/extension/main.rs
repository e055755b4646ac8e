//! Each, Rank and the structural functions, against plain definitions by index.

mod model;
mod operators;
mod structural;
