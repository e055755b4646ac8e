//! The `pervade` command.

fn main() {
    pervade_cli::signals::install();
}
