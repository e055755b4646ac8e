//! The `pervade` command.

use std::io::{self, Write};
use std::process::ExitCode;

fn main() -> ExitCode {
    pervade_cli::signals::install();
    match pervade_cli::run(std::env::args_os().skip(1).collect()) {
        Ok(()) | Err(pervade_cli::Error::ClosedPipe) => ExitCode::SUCCESS,
        Err(error) => {
            // There is nowhere left to report a failure of this.
            let _ = writeln!(io::stderr(), "{error}");
            error.status().into()
        }
    }
}
