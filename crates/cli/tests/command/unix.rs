//! Pipes, devices, links, permissions, signals and full disks.
#![allow(unsafe_code)]

use std::fs::{self, File, Permissions};
use std::io::Read;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::Command;

use crate::support::*;

/// Sets one of the limits that `ulimit` does.
pub fn limited(command: &mut Command, resource: u32, most: u64) -> &mut Command {
    let limit = libc::rlimit {
        rlim_cur: most,
        rlim_max: most,
    };
    // SAFETY: `setrlimit` is a bare system call, which reads only `limit`.
    unsafe {
        command.pre_exec(move || match libc::setrlimit(resource as _, &limit) {
            0 => Ok(()),
            _ => Err(std::io::Error::last_os_error()),
        })
    }
}

fn half() -> Vec<u8> {
    npy("<f8", &[], &0.5f64.to_le_bytes())
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let directory = Directory::new();
    for arguments in [
        &["⍳100000 ⋄ ÷0"][..],
        &["⍳100000", "--output", "/dev/stdout"],
    ] {
        let mut child = directory.command(arguments).spawn().unwrap();
        child
            .stdout
            .take()
            .unwrap()
            .read_exact(&mut [0; 10])
            .unwrap();
        Outcome(child.wait_with_output().unwrap()).succeeds();
    }
    for arguments in [&["--help"][..], &["--info"], &["--completions", "bash"]] {
        let closed = std::io::pipe().unwrap().1;
        feed(directory.command(arguments).stdout(closed), b"").succeeds();
    }
    let closed = std::io::pipe().unwrap().1;
    feed(directory.command(&["÷0"]).stderr(closed), b"").fails(1, &[]);
}

#[test]
fn a_full_standard_output_is_an_error() {
    let full = File::options().write(true).open("/dev/full").unwrap();
    feed(Directory::new().command(&["1"]).stdout(full), b"")
        .fails(1, &["standard output", "space"]);
}

#[test]
fn devices_are_written_not_replaced() {
    run(&["0.5", "--output", "/dev/null"]).succeeds();
    run(&["0.5", "--output", "/dev/full"]).fails(1, &["/dev/full", "space"]);
    assert!(!fs::metadata("/dev/null").unwrap().is_file());
    assert_eq!(
        run(&["0.5", "--output", "/dev/stdout"]).succeeds().0.stdout,
        half()
    );
}

#[test]
fn a_redirected_standard_output_is_not_replaced() {
    let directory = Directory::new();
    directory.write("log", "before");
    let log = File::options()
        .append(true)
        .open(directory.path("log"))
        .unwrap();
    feed(
        directory
            .command(&["0.5", "--output", "/dev/stdout"])
            .stdout(log),
        b"",
    )
    .succeeds();
    assert_eq!(directory.read("log"), [b"before", &half()[..]].concat());
}

#[test]
fn a_named_pipe_is_loaded() {
    feed(
        &mut Directory::new().command(&["--load", "x=/dev/stdin", "x"]),
        &half(),
    )
    .prints("0.5");
}

#[test]
fn links_are_followed_and_permissions_kept() {
    let directory = Directory::new();
    fs::create_dir(directory.path("in")).unwrap();
    directory.write("old.npy", "old");
    fs::set_permissions(directory.path("old.npy"), Permissions::from_mode(0o640)).unwrap();
    for name in ["old.npy", "new.npy"] {
        let link = format!("in/{name}");
        symlink(format!("../{name}"), directory.path(&link)).unwrap();
        directory.run(&["0.5", "--output", &link]).succeeds();
        assert!(directory.path(&link).is_symlink());
        assert_eq!(directory.read(name), half());
    }
    directory.write("plain", "");
    let mode = |name| {
        fs::metadata(directory.path(name))
            .unwrap()
            .permissions()
            .mode()
            & 0o777
    };
    assert_eq!([mode("old.npy"), mode("new.npy")], [0o640, mode("plain")]);
    symlink("loop", directory.path("loop")).unwrap();
    directory
        .run(&["1", "--output", "loop"])
        .fails(1, &["symbolic links"]);
}

#[test]
fn running_out_of_room_leaves_the_old_output_whole() {
    let directory = Directory::new();
    directory.write("r.npy", "old");
    let mut command = directory.command(&["⍳100000", "--output", "r.npy"]);
    feed(limited(&mut command, libc::RLIMIT_FSIZE as _, 4096), b"")
        .fails(1, &["r.npy", "too large"]);
    assert_eq!(directory.read("r.npy"), b"old");
    assert_eq!(directory.names(), ["r.npy"]);
}

#[test]
fn a_signal_leaves_the_old_output_and_no_temporary() {
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP] {
        let directory = Directory::new();
        directory.write("r.npy", "old");
        let mut command =
            directory.command(&["1E9⍴1=1", "--output", "r.npy", "--dtype", "float16"]);
        // SAFETY: `signal` is async-signal-safe. Whatever started the tests may ignore this one.
        unsafe {
            command.pre_exec(move || {
                libc::signal(signal, libc::SIG_DFL);
                Ok(())
            });
        }
        let mut child = command.spawn().unwrap();
        while directory.names().len() < 2 {
            assert!(child.try_wait().unwrap().is_none());
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
        // SAFETY: the child has not been waited for, so the id is still its own.
        unsafe { libc::kill(child.id() as libc::pid_t, signal) };
        assert_eq!(child.wait().unwrap().signal(), Some(signal));
        assert_eq!(directory.read("r.npy"), b"old");
        assert_eq!(directory.names(), ["r.npy"]);
    }
}
