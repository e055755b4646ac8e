//! The functions and operators, other than the scalar functions, that extend a scalar.

mod counts;
mod decode;
mod each;
mod partition;
mod rank;
mod replicate;
mod results;
mod rotate;

pub use decode::decode;
pub use each::{bind_left, bind_right, each, each_pair};
pub use partition::partitioned_enclose;
pub use rank::{rank, rank_pair};
pub use replicate::replicate;
pub use rotate::{reverse, rotate};
