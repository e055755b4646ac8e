//! Scripts as people have them.

use std::io::{BufRead, BufReader, Write};

use crate::support::*;

const SCRIPT: &str = "x←1 2 3 ⍝ 𝕩\n\n|x×¯2\n'č𝕩'\n";
const PRINTED: &str = "2 4 6\nč𝕩";

fn from_pipe(script: impl AsRef<[u8]>) -> Outcome {
    feed(&mut Directory::new().command(&[]), script.as_ref())
}

#[test]
fn every_encoding_and_line_ending() {
    let directory = Directory::new();
    for ending in ["\n", "\r\n", "\r"] {
        let lines = SCRIPT.replace('\n', ending);
        let marked = format!("\u{feff}{lines}");
        let mut files = vec![bytes(marked.chars().map(u32::from), u32::to_le_bytes)];
        for text in [&lines, &marked, lines.trim_end()] {
            files.push(text.into());
            files.push(bytes(text.encode_utf16(), u16::to_le_bytes));
            files.push(bytes(text.encode_utf16(), u16::to_be_bytes));
        }
        for file in files {
            from_pipe(&file).prints(PRINTED);
            directory.write("a.apl", file);
            directory.run(&["--file", "a.apl"]).prints(PRINTED);
        }
    }
}

#[test]
fn spaces_look_alikes_and_joined_files() {
    from_pipe("#!/usr/bin/env -S pervade --file\n\t1\u{a0}2\t+\t1\n\u{feff}3\n\u{1a}")
        .prints("2 3\n3");
    from_pipe("∣−2∗3⋆1\n∼1\n∈5").prints("8\n0\n0");
    assert_eq!(from_pipe("").succeeds().stdout(), "");
    run(&["1\r\n2\r3"]).prints("1\n2\n3");
}

#[test]
fn what_is_not_text_is_named() {
    from_pipe(b"1+1\n2\xd73\n").fails(1, &["line 2", "UTF-8"]);
    from_pipe(b"\xff\xfe1\0\n\0\x00\xd8\n\0").fails(1, &["line 2", "UTF-16"]);
    from_pipe(b"\xff\xfe1\0+").fails(1, &["line 1", "UTF-16"]);
    from_pipe([0; 100]).fails(1, &["NUL"]);
    from_pipe(npy("|u1", &[], &[1])).fails(1, &["--load"]);
    run(&["--file", "missing.apl"]).fails(1, &["missing.apl"]);
}

#[test]
fn a_script_stops_at_its_first_error() {
    let outcome = from_pipe("1\r\n\r\n2 ⋄ ÷0 ⋄ 3\r\n4\r\n");
    outcome.fails(1, &["DOMAIN ERROR", "line 3"]);
    assert_eq!(outcome.stdout(), "1\n2\n");
}

#[test]
fn each_line_is_answered_before_the_next_is_read() {
    let directory = Directory::new();
    let mut child = directory.command(&[]).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for (question, answer) in [("1\n", "1"), ("2×3\n", "6")] {
        input.write_all(question.as_bytes()).unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), answer);
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}
