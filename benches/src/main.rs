//! The command line of the comparison and the cliff sweep.

use anyhow::Result;
use clap::{Parser, Subcommand};
use pervade::{Context, Tier};
use pervade_benches::{cliffs, compare};

#[derive(Parser)]
#[command(about)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Hold Pervade, NumPy and SLEEF to portable, avx2 or avx512 [default: the CPU's best]
    #[arg(long, global = true, value_parser = tier)]
    tier: Option<Tier>,
}

#[derive(Subcommand)]
enum Command {
    /// Time Pervade and its peers on the same data, and judge the targets
    Compare(compare::Options),
    /// Time every function, type pair and operand form, and list the outliers
    Cliffs(cliffs::Options),
}

fn tier(name: &str) -> Result<Tier, &'static str> {
    let named = Tier::ALL.iter().find(|tier| tier.name() == name);
    named.copied().ok_or("use portable, avx2 or avx512")
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    if cfg!(debug_assertions) {
        eprintln!("warning: without --release these times mean nothing");
    }
    let context = match arguments.tier {
        Some(tier) => Context::new().with_tier(tier)?,
        None => Context::new(),
    };
    pervade_benches::memory::settle_allocator();
    match arguments.command {
        Command::Compare(options) => compare::run(&options, context),
        Command::Cliffs(options) => cliffs::run(&options, context),
    }
}
