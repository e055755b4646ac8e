//! The figures of one case at one length, and what they say of its targets.

use std::fmt;

use pervade::Tier;

use crate::cases::Case;
use crate::contender::{Peer, Threads};
use crate::target::Target;

/// One contender's cost per element.
pub struct Figure {
    pub peer: Peer,
    pub threads: Threads,
    pub nanoseconds: f64,
    pub bytes: f64,
}

pub struct Row<'c> {
    pub case: &'c Case,
    pub len: usize,
    pub tier: Tier,
    pub figures: Vec<Figure>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Met(f64),
    Missed(f64),
    NotInstalled,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&match self {
            Self::Met(ratio) => format!("{ratio:.2}× met"),
            Self::Missed(ratio) => format!("{ratio:.2}× MISSED"),
            Self::NotInstalled => "no peer".into(),
        })
    }
}

impl Row<'_> {
    /// A peer that may use threads is given the faster of using them and not. Pervade has to
    /// live with what it chose.
    pub fn figure(&self, peer: Peer, threads: Threads) -> Option<&Figure> {
        let free = threads == Threads::Default && !matches!(peer, Peer::Pervade | Peer::FlatAdd);
        let counts = |figure: &&Figure| figure.peer == peer && (free || figure.threads == threads);
        let figures = self.figures.iter().filter(counts);
        figures.min_by(|x, y| x.nanoseconds.total_cmp(&y.nanoseconds))
    }

    pub fn time(&self, peer: Peer, threads: Threads) -> Option<f64> {
        self.figure(peer, threads).map(|figure| figure.nanoseconds)
    }

    /// The time of the fastest of `rivals`, divided by Pervade's.
    pub fn ratio(&self, rivals: &[Peer], threads: Threads) -> Option<f64> {
        let times = rivals.iter().filter_map(|&rival| self.time(rival, threads));
        Some(times.reduce(f64::min)? / self.time(Peer::Pervade, threads)?)
    }

    /// Each target of this row, judged for one thread and for the default.
    pub fn verdicts(&self) -> impl Iterator<Item = (&Target, [Verdict; 2])> {
        let targets = self.case.targets.iter();
        targets
            .filter(|target| target.applies(self.len, self.tier))
            .map(|target| {
                let judge = |threads| match self.ratio(&target.rivals, threads) {
                    Some(ratio) if ratio >= target.ratio => Verdict::Met(ratio),
                    Some(ratio) => Verdict::Missed(ratio),
                    None => Verdict::NotInstalled,
                };
                (target, Threads::BOTH.map(judge))
            })
    }
}

/// The peers in any of `rows`, and whether each was also run with threads.
pub fn peers(rows: &[Row<'_>]) -> Vec<(Peer, bool)> {
    let mut peers = std::collections::BTreeMap::new();
    for figure in rows.iter().flat_map(|row| &row.figures) {
        *peers.entry(figure.peer).or_default() |= figure.threads == Threads::Default;
    }
    peers.into_iter().collect()
}

/// A sentence that counts the targets met.
pub fn score(rows: &[Row<'_>]) -> String {
    let all: Vec<_> = rows
        .iter()
        .flat_map(Row::verdicts)
        .map(|(_, both)| both)
        .collect();
    let unjudged = all
        .iter()
        .filter(|both| both[0] == Verdict::NotInstalled)
        .count();
    let met = |mode: usize| {
        all.iter()
            .filter(|both| matches!(both[mode], Verdict::Met(_)))
            .count()
    };
    let (total, one, default) = (all.len(), met(0), met(1));
    let score =
        format!("Of {total} targets, {one} are met on one thread and {default} by default.");
    match unjudged {
        0 => score,
        _ => format!("{score} {unjudged} need a peer that is not installed."),
    }
}

/// Three significant digits, or more before the point.
pub fn rounded(value: f64) -> String {
    let decimals = (2.0 - value.log10().floor()).clamp(0.0, 5.0) as usize;
    format!("{value:.decimals$}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn targets_are_judged_against_the_fastest_rival_with_as_many_threads() {
        let cases = crate::cases::all();
        let case = cases.iter().find(|case| case.name == "fused").unwrap();
        let figures = [
            (Peer::Pervade, Threads::One, 1.0),
            (Peer::Pervade, Threads::Default, 2.0),
            (Peer::NumPy, Threads::One, 4.0),
            (Peer::Numexpr, Threads::One, 5.0),
            (Peer::Numexpr, Threads::Default, 3.0),
            (Peer::HandFused, Threads::One, 0.5),
        ];
        let figure = |(peer, threads, nanoseconds)| Figure {
            peer,
            threads,
            nanoseconds,
            bytes: 0.0,
        };
        let mut row = Row {
            case,
            len: 1024,
            tier: Tier::Portable,
            figures: figures.map(figure).into(),
        };
        let verdicts = |row: &Row<'_>| row.verdicts().map(|(_, both)| both).collect::<Vec<_>>();
        assert_eq!(verdicts(&row), [[Verdict::Met(4.0), Verdict::Missed(1.5)]]);
        row.figures.truncate(2);
        assert_eq!(verdicts(&row), [[Verdict::NotInstalled; 2]]);
    }
}
