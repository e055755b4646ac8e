//! What a run prints.

use std::time::Duration;

use super::machine::Machine;
use super::row::{Row, Verdict, peers, rounded, score};
use super::tables::per_element;
use crate::size;

pub fn heading(machine: &Machine) {
    for (name, fact) in &machine.facts {
        println!("{name}: {fact}");
    }
    if let Some(absences) = machine.absences() {
        println!("{absences}");
    }
    println!("\nNanoseconds per element. A pair is one thread / the default.");
}

pub fn row(row: &Row<'_>) {
    let list = |cell: &dyn Fn(_, _) -> Option<String>| {
        let cells = peers(std::slice::from_ref(row)).into_iter();
        let cells = cells.filter_map(|(peer, threaded)| {
            Some(format!("{} {}", peer.name(), cell(peer, threaded)?))
        });
        cells.collect::<Vec<_>>().join(", ")
    };
    let times = list(&|peer, threaded| per_element(row, peer, threaded));
    println!("{:<19}{:>4}  {times}", row.case.name, size::name(row.len));
    if row.case.shows_memory && row.len >= size::MILLION_ROWS {
        let bytes = list(&|peer, _| super::tables::bytes(row, peer).map(rounded));
        println!("{:25}bytes per element: {bytes}", "");
    }
}

pub fn summary(rows: &[Row<'_>], machine: &Machine, took: Duration) {
    println!(
        "\n{:<25}{:<18}{:<16}default",
        "case", "target", "one thread"
    );
    for row in rows {
        let (name, len) = (row.case.name, size::name(row.len));
        for (target, [one, default]) in row.verdicts() {
            let missed = [one, default]
                .iter()
                .any(|verdict| matches!(verdict, Verdict::Missed(_)));
            let mark = if missed { '!' } else { ' ' };
            println!(
                "{name:<19}{len:>4} {mark}{:<18}{one:<16}{default}",
                target.describe()
            );
        }
    }
    println!("\n{} The answers agree. Took {took:.0?}.", score(rows));
    if let Some(absences) = machine.absences() {
        println!("{absences}");
    }
}
