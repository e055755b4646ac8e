//! Residue, GCD, LCM, factorial, binomial and roll: known values, and seeded
//! samples held to the reference on every tier.

mod divisibility;
mod gamma;
mod pinned;
mod roll;
mod support;
