//! A run's figures as Markdown.

use super::machine::Machine;
use super::row::{Row, Verdict, peers, rounded, score};
use crate::contender::{Peer, Threads};
use crate::size;

/// The first `text` columns are aligned left, and the rest right.
fn table(headings: &[&str], text: usize, rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let rule = (0..headings.len()).map(|column| if column < text { "---|" } else { "--:|" });
    let mut table = format!(
        "| {} |\n|{}\n",
        headings.join(" | "),
        rule.collect::<String>()
    );
    for cells in rows {
        table += &format!("| {} |\n", cells.join(" | "));
    }
    table
}

fn pair([one, default]: [String; 2]) -> String {
    format!("{one} / {default}")
}

/// A peer's time, which is a pair if it can use threads.
pub fn per_element(row: &Row<'_>, peer: Peer, threaded: bool) -> Option<String> {
    let [one, default] = Threads::BOTH.map(|threads| row.time(peer, threads).map(rounded));
    if threaded {
        Some(pair([one?, default?]))
    } else {
        one
    }
}

pub fn bytes(row: &Row<'_>, peer: Peer) -> Option<f64> {
    let figures = row
        .figures
        .iter()
        .filter(|figure| figure.peer == peer && !peer.is_yardstick());
    figures.map(|figure| figure.bytes).reduce(f64::max)
}

/// The cells that say which row this is. A case is named only in its first row.
fn naming(row: &Row<'_>, first: bool) -> Vec<String> {
    let case = format!("{} `{}`", row.case.name, row.case.apl.replace('|', "\\|"));
    let len = match row.len {
        size::MILLION_ROWS | size::TEN_MILLION_ROWS => {
            let rows = size::name(row.len / size::MEAN_ROW);
            format!("{} ({rows} rows)", size::name(row.len))
        }
        len => size::name(len),
    };
    vec![if first { case } else { String::new() }, len]
}

fn by_case<'r, 'c>(rows: &'r [Row<'c>]) -> impl Iterator<Item = &'r [Row<'c>]> {
    rows.chunk_by(|x, y| x.case.name == y.case.name)
}

fn by_group<'r, 'c>(rows: &'r [Row<'c>]) -> impl Iterator<Item = &'r [Row<'c>]> {
    rows.chunk_by(|x, y| x.case.group == y.case.group)
}

pub fn machine(machine: &Machine) -> String {
    let facts = machine
        .facts
        .iter()
        .map(|(name, fact)| vec![name.to_string(), fact.clone()]);
    let absences = machine.absences().map(|absences| format!("\n{absences}\n"));
    table(&["Part", "Version"], 2, facts) + &absences.unwrap_or_default()
}

pub fn targets(rows: &[Row<'_>]) -> String {
    let cell = |verdict| match verdict {
        Verdict::Missed(ratio) => format!("**{ratio:.2}× missed**"),
        other => other.to_string(),
    };
    let lines = by_case(rows).flat_map(|rows| {
        let all = rows
            .iter()
            .flat_map(|row| row.verdicts().map(move |judged| (row, judged)));
        all.enumerate().map(|(index, (row, (target, verdicts)))| {
            let mut cells = naming(row, index == 0);
            cells.push(target.describe());
            cells.extend(verdicts.map(cell));
            cells
        })
    });
    let headings = ["Case", "Elements", "Target", "One thread", "Default"];
    format!("{}\n\n{}", score(rows), table(&headings, 3, lines))
}

/// The fastest library's time divided by Pervade's. Loops written by hand are no library.
fn lead(row: &Row<'_>) -> Option<String> {
    let libraries = [Peer::GENERAL, &[Peer::Awkward, Peer::Libm, Peer::Sleef]].concat();
    let [one, default] = Threads::BOTH.map(|threads| {
        row.ratio(&libraries, threads).map(|ratio| match ratio {
            ..1.0 => format!("**{ratio:.2}**"),
            _ => format!("{ratio:.2}"),
        })
    });
    Some(pair([one?, default?]))
}

pub fn times(rows: &[Row<'_>]) -> String {
    let section = |rows: &[Row<'_>]| {
        let peers = peers(rows);
        let mut headings = vec!["Case", "Elements"];
        headings.extend(peers.iter().map(|(peer, _)| peer.name()));
        headings.push("Lead");
        let lines = by_case(rows)
            .flat_map(|rows| rows.iter().enumerate())
            .map(|(index, row)| {
                let times = peers
                    .iter()
                    .map(|&(peer, threaded)| per_element(row, peer, threaded));
                let mut cells = naming(row, index == 0);
                cells.extend(times.chain([lead(row)]).map(Option::unwrap_or_default));
                cells
            });
        format!(
            "### {}\n\n{}",
            rows[0].case.group,
            table(&headings, 2, lines)
        )
    };
    by_group(rows).map(section).collect::<Vec<_>>().join("\n")
}

pub fn memory(rows: &[Row<'_>]) -> String {
    let section = |rows: &[Row<'_>]| {
        let mut peers = peers(rows);
        peers.retain(|(peer, _)| !peer.is_yardstick());
        let mut headings = vec!["Case", "Elements"];
        headings.extend(peers.iter().map(|(peer, _)| peer.name()));
        let large = |row: &&Row<'_>| row.len >= size::MILLION_ROWS;
        let lines = by_case(rows).flat_map(|rows| rows.iter().filter(large).enumerate());
        let lines = lines.map(|(index, row)| {
            let figures = peers.iter().map(|&(peer, _)| bytes(row, peer).map(rounded));
            let mut cells = naming(row, index == 0);
            cells.extend(figures.map(Option::unwrap_or_default));
            cells
        });
        table(&headings, 2, lines)
    };
    let groups = by_group(rows).filter(|rows| rows[0].case.shows_memory);
    groups.map(section).collect::<Vec<_>>().join("\n")
}
