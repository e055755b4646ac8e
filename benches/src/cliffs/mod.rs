//! A sweep of every function, type pair and operand form, for cliffs: combinations that are far
//! slower than a neighbour which should cost as much or more.

mod domain;
mod luck;
mod trial;

use std::collections::HashMap;
use std::time::Instant;

use anyhow::{Result, ensure};
use pervade::Context;

use crate::progress;
use trial::{Function, Trial};

/// Nanoseconds per element that no one would miss, however large the ratio.
const NEGLIGIBLE: f64 = 0.3;

/// What to sweep, and how much to print.
#[derive(clap::Args)]
pub struct Options {
    /// Sweep only the functions whose names contain one of these
    filter: Vec<String>,
    /// How many times as slow as its neighbour a cliff is
    #[arg(long, default_value_t = 3.0)]
    ratio: f64,
    /// List every cliff, and not only each function's worst of each kind
    #[arg(long)]
    every_cliff: bool,
    /// Print every combination's time
    #[arg(long)]
    times: bool,
}

struct Cliff {
    trial: Trial,
    nanoseconds: f64,
    neighbour: Trial,
    neighbour_nanoseconds: f64,
}

impl Cliff {
    fn ratio(&self) -> f64 {
        self.nanoseconds / self.neighbour_nanoseconds
    }

    fn exceeds(&self, ratio: f64) -> bool {
        self.ratio() >= ratio && self.nanoseconds - self.neighbour_nanoseconds > NEGLIGIBLE
    }
}

#[derive(Default)]
struct Sweep {
    timed: usize,
    refused: Vec<(Trial, pervade::Error)>,
    cliffs: Vec<Cliff>,
}

impl Sweep {
    fn function(&mut self, function: Function, context: &Context, options: &Options) -> Result<()> {
        let trials = Trial::all(function);
        let mut times = HashMap::new();
        for &trial in &trials {
            match trial.time(context) {
                Ok(nanoseconds) => drop(times.insert(trial, nanoseconds)),
                Err(error) => self.refused.push((trial, error)),
            }
        }
        self.timed += times.len();
        progress::clear();
        for trial in trials {
            let Some(&nanoseconds) = times.get(&trial) else {
                continue;
            };
            if options.times {
                println!("{nanoseconds:9.3}  {trial}");
            }
            let neighbours = trial.neighbours().into_iter();
            let timed = neighbours.filter_map(|other| Some((other, *times.get(&other)?)));
            let Some((neighbour, neighbour_nanoseconds)) = timed.min_by(|x, y| x.1.total_cmp(&y.1))
            else {
                continue;
            };
            let mut cliff = Cliff {
                trial,
                nanoseconds,
                neighbour,
                neighbour_nanoseconds,
            };
            // Timed again, back to back, in case the machine was busy the first time.
            if cliff.exceeds(options.ratio) {
                cliff.nanoseconds = nanoseconds.min(trial.time(context)?);
                cliff.neighbour_nanoseconds = neighbour.time(context)?;
            }
            if cliff.exceeds(options.ratio) {
                self.cliffs.push(cliff);
            }
        }
        Ok(())
    }

    fn print(&mut self, options: &Options) {
        self.cliffs.sort_by(|x, y| y.ratio().total_cmp(&x.ratio()));
        for kind in trial::KINDS {
            let cliffs: Vec<_> = self
                .cliffs
                .iter()
                .filter(|cliff| cliff.trial.kind() == kind)
                .collect();
            println!("\n{kind}: {} cliffs", cliffs.len());
            for (index, cliff) in cliffs.iter().enumerate() {
                let alike = |other: &&&Cliff| other.trial.function == cliff.trial.function;
                let more = match cliffs.iter().filter(alike).count() - 1 {
                    more if more == 0 || options.every_cliff => String::new(),
                    _ if cliffs[..index].iter().any(|other| alike(&other)) => continue,
                    more => format!(" (and {more} more)"),
                };
                println!(
                    "{:7.1}× {:8.2}  {}; against {:.2} for {}{more}",
                    cliff.ratio(),
                    cliff.nanoseconds,
                    cliff.trial,
                    cliff.neighbour_nanoseconds,
                    cliff.neighbour.operands(),
                );
            }
        }
        if !self.refused.is_empty() {
            println!("\nRefused, and so not timed: {}", self.refused.len());
        }
        for alike in self.refused.chunk_by(|x, y| x.0.function == y.0.function) {
            let (trial, error) = &alike[0];
            println!("{:8}  such as {trial}: {error}", alike.len());
        }
    }
}

/// Times every combination on one thread, and prints the cliffs.
///
/// # Errors
/// If a word of the filter matches no function.
pub fn run(options: &Options, context: Context) -> Result<()> {
    let (started, context) = (Instant::now(), context.with_threads(1));
    let mut functions = Function::all();
    let named = |function: &Function, word: &String| function.to_string().contains(word);
    for word in &options.filter {
        let known = functions.iter().any(|function| named(function, word));
        ensure!(known, "no function's name contains {word:?}");
    }
    if !options.filter.is_empty() {
        functions.retain(|function| options.filter.iter().any(|word| named(function, word)));
    }
    let (len, tier) = (trial::LEN, context.tier());
    println!("Nanoseconds per element, at {len} elements on one thread ({tier}).");
    let mut sweep = Sweep::default();
    for (done, &function) in functions.iter().enumerate() {
        progress::show(done, functions.len(), &function.to_string());
        sweep.function(function, &context, options)?;
    }
    sweep.print(options);
    let (timed, cliffs, took) = (sweep.timed, sweep.cliffs.len(), started.elapsed());
    println!("\n{cliffs} cliffs in {timed} combinations. Took {took:.1?}.");
    Ok(())
}
