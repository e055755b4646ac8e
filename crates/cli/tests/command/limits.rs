//! The stated limits, in 2 GB of address space.

use std::fs::File;

use crate::support::*;
use crate::unix::limited;

fn capped_in(directory: &Directory, arguments: &[&str], script: &str) -> Outcome {
    let mut command = directory.command(arguments);
    // Each thread reserves address space, so the number must not depend on the machine.
    command.args(["--threads", "4"]);
    // Only so that a hang ends.
    limited(&mut command, libc::RLIMIT_CPU as _, 120);
    feed(
        limited(&mut command, libc::RLIMIT_AS as _, 2_000_000_000),
        script.as_bytes(),
    )
}

fn capped(script: &str) -> Outcome {
    capped_in(&Directory::new(), &[], script)
}

#[track_caller]
fn prints_or_is_refused(script: &str, printed: &str) {
    let outcome = capped(script);
    if outcome.0.status.success() {
        outcome.prints(printed);
    } else {
        outcome.fails(1, &[]);
        let message = outcome.stderr();
        assert!(
            message.starts_with("LIMIT ERROR") || message.starts_with("WS FULL"),
            "{message}"
        );
    }
}

#[test]
fn depth() {
    let nest = |depth: usize| format!("a←1 2\n{}", "a←a 1\n".repeat(depth - 1));
    capped(&format!("{}≡a+a\na≡-a", nest(256))).prints("¯256\n0");
    for flags in [&[][..], &["--box"]] {
        assert!(
            capped_in(&Directory::new(), flags, &format!("{}a", nest(256)))
                .succeeds()
                .stdout()
                .contains("1 2")
        );
    }
    capped(&nest(257)).fails(1, &["LIMIT ERROR", "256"]);
    capped(&format!("{}1 2", "⊂".repeat(300))).fails(1, &["LIMIT ERROR"]);
}

#[test]
fn parentheses() {
    let wrapped = |count| format!("{}1{}", "(".repeat(count), ")".repeat(count));
    capped(&wrapped(256)).prints("1");
    capped(&wrapped(100_000)).fails(1, &["LIMIT ERROR"]);
    capped(&"(".repeat(100_000)).fails(1, &["ERROR"]);
    capped(&"1+[".repeat(100_000)).fails(1, &["ERROR"]);
}

#[test]
fn rank_and_size() {
    capped("⍴⍴(64⍴1)⍴5").prints("64");
    capped("(65⍴1)⍴5").fails(1, &["LIMIT ERROR", "64"]);
    capped("(1E8⍴1)⍴5").fails(1, &["LIMIT ERROR"]);
    capped("4294967296 4294967296⍴1").fails(1, &["LIMIT ERROR"]);
    for too_large in [
        "1E12⍴0.5",
        "⍳1E12",
        "1E12↑1",
        "3E8⍴0.5",
        "1E9⍴⊂1 2",
        "0.5+2E9⍴1=1",
    ] {
        capped(too_large).fails(1, &["WS FULL"]);
    }
}

#[test]
fn shared_items_do_not_expand() {
    let doubled = format!("a←1 2\n{}", "a←a a\n".repeat(60));
    prints_or_is_refused(&format!("{doubled}≡a+1"), "61");
    prints_or_is_refused(&format!("{doubled}a≡a"), "1");
    prints_or_is_refused(&format!("{doubled}≡-¨a"), "61");
    capped(&format!("{doubled}a")).fails(1, &[]);
    capped_in(
        &Directory::new(),
        &["--output", "r.npy"],
        &format!("{doubled}a"),
    )
    .fails(1, &["nested"]);
}

#[test]
fn long_statements() {
    prints_or_is_refused(&format!("{}1", "1+".repeat(100_000)), "100001");
    prints_or_is_refused(&format!("{}1", "-".repeat(100_000)), "1");
    prints_or_is_refused(&format!("⍴{}1", "1,".repeat(100_000)), "100001");
    prints_or_is_refused(&format!("⍴{}", "1.5 ".repeat(100_000)), "100000");
    prints_or_is_refused(&format!("⍴{}", "(1 2)".repeat(100_000)), "100000");
    prints_or_is_refused(&format!("x←0 ⋄ {}x", "x←x+1 ⋄ ".repeat(100_000)), "100000");
    prints_or_is_refused(&format!("-{}1", "¨".repeat(100_000)), "¯1");
}

#[test]
fn lines_too_long_to_parse() {
    capped(&format!("{}1", "1+".repeat(1_000_000))).fails(1, &["LIMIT ERROR", "2000000"]);
}

#[test]
fn files() {
    let directory = Directory::new();
    directory.write("a.npy", npy("<f8", &[1 << 40], &[0; 8]));
    capped_in(&directory, &["--load", "x=a.npy"], "x").fails(1, &["a.npy", "truncated"]);

    directory.write("a.npy", npy("<f8", &[1 << 29], &[]));
    let sparse = File::options()
        .write(true)
        .open(directory.path("a.npy"))
        .unwrap();
    sparse.set_len(128 + (8 << 29)).unwrap();
    capped_in(&directory, &["--load", "x=a.npy"], "⍴x,x").fails(1, &["a.npy", "WS FULL"]);
}

#[test]
fn threads_that_do_not_fit() {
    // The limits span one thread's stack, so that memory runs out at each point of its start.
    for limit in (300_000_000..302_200_000).step_by(8192) {
        let directory = Directory::new();
        let mut command = directory.command(&["--threads", "1024", "1"]);
        let outcome = feed(limited(&mut command, libc::RLIMIT_AS as _, limit), b"");
        outcome.fails(2, &["cannot start 1024 threads"]);
        assert_eq!(outcome.stderr().lines().count(), 1, "{limit}");
    }
}

#[test]
fn a_default_pool_that_does_not_fit_leaves_one_thread() {
    let directory = Directory::new();
    let mut command = directory.command(&["+/0.5+1E6⍴0.5 1.5"]);
    // No thread gets as far as setting itself up, since its stack alone is past the limit.
    command.env("RUST_MIN_STACK", "4000000000");
    command.env("RAYON_NUM_THREADS", "4");
    feed(
        limited(&mut command, libc::RLIMIT_AS as _, 2_000_000_000),
        b"",
    )
    .prints("1500000");
}
