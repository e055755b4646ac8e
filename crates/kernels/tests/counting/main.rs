//! Residue, GCD, LCM, factorial, binomial and roll: known values, and seeded
//! samples held to the reference on every tier.

mod divisibility;
mod gamma;
mod roll;
mod support;
