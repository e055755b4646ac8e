//! The table of cases: the work, each library's fastest idiom for it, and the targets.

mod arithmetic;
mod elementary;
mod logic;
mod reductions;
mod shaped;

use crate::field::Field;
use crate::size::{self, K, M};
use crate::target::Target;

/// Where a target holds that names no length.
const SMALL_TO_LARGE: &[usize] = &[K, 64 * K, 16 * M];
const IN_CACHE: &[usize] = &[64 * K];

/// One piece of work.
pub struct Case {
    /// What a filter matches.
    pub name: &'static str,
    /// The lengths it is measured at.
    pub sizes: &'static [usize],
    pub(crate) group: &'static str,
    pub(crate) apl: &'static str,
    pub(crate) targets: Vec<Target>,
    /// How far the peers' answers may be from Pervade's.
    pub(crate) tolerance: f64,
    pub(crate) shows_memory: bool,
    pub(crate) enter: fn(&mut Field<'_>),
}

impl Case {
    fn new(name: &'static str, apl: &'static str, enter: fn(&mut Field<'_>)) -> Self {
        Self {
            name,
            sizes: &size::FLAT,
            group: "",
            apl,
            targets: Vec::new(),
            tolerance: 0.0,
            shows_memory: false,
            enter,
        }
    }

    fn aiming(mut self, targets: &[Target]) -> Self {
        self.targets.extend_from_slice(targets);
        self
    }

    fn at(self, sizes: &'static [usize]) -> Self {
        Self { sizes, ..self }
    }

    fn agreeing_to(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    fn showing_memory(self) -> Self {
        Self {
            shows_memory: true,
            ..self
        }
    }
}

/// Every case, in the order of the tables.
pub fn all() -> Vec<Case> {
    let groups = [
        ("Real arithmetic", arithmetic::reals()),
        ("Integer arithmetic", arithmetic::integers()),
        ("Comparisons and Booleans", logic::cases()),
        ("Residue and GCD", arithmetic::divisibility()),
        ("Elementary functions", elementary::reals()),
        ("Complex arithmetic", elementary::complexes()),
        ("Axis", shaped::axis()),
        ("Ragged rows", shaped::ragged()),
        ("Fusion", shaped::fused()),
        ("Reductions and filtering", reductions::cases()),
    ];
    let named =
        |(group, cases): (_, Vec<_>)| cases.into_iter().map(move |case| Case { group, ..case });
    groups.into_iter().flat_map(named).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::Data;
    use crate::field::Setup;

    #[test]
    fn the_rust_peers_agree_with_pervade() -> anyhow::Result<()> {
        let (setup, data) = (Setup::new(pervade::Context::new()), Data::new(K));
        for case in all() {
            crate::compare::inspect(&case, &mut Field::of(&case, &setup, &data).contenders)?;
        }
        Ok(())
    }

    #[test]
    fn every_target_is_at_a_measured_length() {
        for case in all() {
            let mut lengths = case.targets.iter().flat_map(|target| target.sizes);
            assert!(lengths.all(|len| case.sizes.contains(len)), "{}", case.name);
        }
    }
}
