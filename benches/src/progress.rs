//! A line on a terminal that says what is running.

use std::io::{IsTerminal, stderr};

pub fn show(done: usize, total: usize, what: &str) {
    if stderr().is_terminal() {
        eprint!("\r\x1b[K[{}/{total}] {what}", done + 1);
    }
}

pub fn clear() {
    if stderr().is_terminal() {
        eprint!("\r\x1b[K");
    }
}
