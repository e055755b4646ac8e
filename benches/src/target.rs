//! How fast a case is meant to be.

use pervade::Tier;

use crate::contender::Peer;

/// The least that a rival's time divided by Pervade's should be.
#[derive(Clone)]
pub struct Target {
    pub ratio: f64,
    /// The fastest of these counts.
    pub rivals: Vec<Peer>,
    pub sizes: &'static [usize],
    /// The only tier that is held to it.
    pub tier: Option<Tier>,
}

impl Target {
    pub fn times(ratio: f64, rival: Peer, sizes: &'static [usize]) -> Self {
        Self {
            ratio,
            rivals: vec![rival],
            sizes,
            tier: None,
        }
    }

    pub fn times_best(ratio: f64, sizes: &'static [usize]) -> Self {
        Self {
            ratio,
            rivals: Peer::GENERAL.to_vec(),
            sizes,
            tier: None,
        }
    }

    /// Pervade may take `factor` times as long as the rival.
    pub fn within(factor: f64, rival: Peer, sizes: &'static [usize]) -> Self {
        Self::times(1.0 / factor, rival, sizes)
    }

    pub fn only_on(self, tier: Tier) -> Self {
        Self {
            tier: Some(tier),
            ..self
        }
    }

    pub fn applies(&self, len: usize, tier: Tier) -> bool {
        self.sizes.contains(&len) && self.tier.is_none_or(|only| only == tier)
    }

    pub fn describe(&self) -> String {
        let rival = match self.rivals[..] {
            [only] => only.name(),
            _ => "best",
        };
        format!("{}× {rival}", (self.ratio * 100.0).round() / 100.0)
    }
}
