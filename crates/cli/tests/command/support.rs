//! A directory to run the command in, and `.npy` files made without the command's own code.

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

pub struct Directory(PathBuf);

impl Directory {
    pub fn new() -> Self {
        static MADE: AtomicUsize = AtomicUsize::new(0);
        let name = format!("{}-{}", std::process::id(), MADE.fetch_add(1, Relaxed));
        let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
        fs::create_dir_all(&path).unwrap();
        Self(path)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(&self.0).unwrap();
        let mut names: Vec<_> = entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pervade"));
        command.args(arguments).current_dir(&self.0);
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Outcome {
        feed(&mut self.command(arguments), b"")
    }
}

impl Drop for Directory {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.0);
    }
}

pub fn run(arguments: &[&str]) -> Outcome {
    Directory::new().run(arguments)
}

pub fn feed(command: &mut Command, input: &[u8]) -> Outcome {
    let mut child = command.spawn().unwrap();
    let mut pipe = child.stdin.take().unwrap();
    std::thread::scope(|scope| {
        // The command may stop reading before the end.
        scope.spawn(move || pipe.write_all(input));
        Outcome(child.wait_with_output().unwrap())
    })
}

pub struct Outcome(pub Output);

impl Outcome {
    pub fn stdout(&self) -> String {
        String::from_utf8_lossy(&self.0.stdout).into()
    }

    pub fn stderr(&self) -> String {
        String::from_utf8_lossy(&self.0.stderr).into()
    }

    #[track_caller]
    pub fn succeeds(&self) -> &Self {
        assert_eq!(
            (self.0.status.code(), self.stderr().as_str()),
            (Some(0), "")
        );
        self
    }

    #[track_caller]
    pub fn prints(&self, lines: &str) {
        assert_eq!(self.succeeds().stdout(), format!("{lines}\n"));
    }

    #[track_caller]
    pub fn fails(&self, status: i32, phrases: &[&str]) {
        let message = self.stderr();
        assert_eq!(self.0.status.code(), Some(status), "{message}");
        for phrase in phrases {
            assert!(message.contains(phrase), "no {phrase:?} in: {message}");
        }
    }
}

pub fn npy_with_header(version: u8, text: &str, data: &[u8]) -> Vec<u8> {
    let length_bytes = if version == 1 { 2 } else { 4 };
    let before = 8 + length_bytes;
    let len = (before + text.len() + 1).next_multiple_of(64) - before;
    let text = format!("{text}{}\n", " ".repeat(len - text.len() - 1));
    let length = &len.to_le_bytes()[..length_bytes];
    [
        b"\x93NUMPY",
        &[version, 0][..],
        length,
        text.as_bytes(),
        data,
    ]
    .concat()
}

pub fn header(descr: &str, fortran_order: bool, shape: &[usize]) -> String {
    let order = if fortran_order { "True" } else { "False" };
    let lengths: Vec<_> = shape.iter().map(usize::to_string).collect();
    let shape = lengths.join(", ") + if shape.len() == 1 { "," } else { "" };
    format!("{{'descr': '{descr}', 'fortran_order': {order}, 'shape': ({shape}), }}")
}

pub fn npy(descr: &str, shape: &[usize], data: &[u8]) -> Vec<u8> {
    npy_with_header(1, &header(descr, false, shape), data)
}

pub fn bytes<T, const N: usize>(
    values: impl IntoIterator<Item = T>,
    convert: fn(T) -> [u8; N],
) -> Vec<u8> {
    values.into_iter().flat_map(convert).collect()
}

/// `value(i)` at row-major index `i`, stored in Fortran order.
pub fn fortran_npy(shape: &[usize], value: impl Fn(usize) -> i64) -> Vec<u8> {
    let row_major = |mut place: usize| {
        shape.iter().fold(0, |index, len| {
            let coordinate = place % len;
            place /= len;
            index * len + coordinate
        })
    };
    let values = (0..shape.iter().product()).map(|place| value(row_major(place)));
    npy_with_header(
        1,
        &header("<i8", true, shape),
        &bytes(values, i64::to_le_bytes),
    )
}

/// Each numeric code, the size of its parts, some little-endian elements, and how they print.
pub fn samples() -> Vec<(&'static str, usize, Vec<u8>, &'static str)> {
    let mut samples = vec![
        ("b1", 1, vec![0, 1], "0 1"),
        ("i1", 1, vec![128, 127], "¯128 127"),
        ("u1", 1, vec![0, 255], "0 255"),
        (
            "i2",
            2,
            bytes([i16::MIN, 258], i16::to_le_bytes),
            "¯32768 258",
        ),
        (
            "u2",
            2,
            bytes([u16::MAX, 258], u16::to_le_bytes),
            "65535 258",
        ),
        (
            "i4",
            4,
            bytes([i32::MIN, 258], i32::to_le_bytes),
            "¯2147483648 258",
        ),
        (
            "u4",
            4,
            bytes([u32::MAX, 258], u32::to_le_bytes),
            "4294967295 258",
        ),
        ("i8", 8, bytes([-3, 258], i64::to_le_bytes), "¯3 258"),
        (
            "i8",
            8,
            bytes([1, i64::MIN], i64::to_le_bytes),
            "1 ¯9.223372037E18",
        ),
        (
            "u8",
            8,
            bytes([1, 1 << 63], u64::to_le_bytes),
            "1 9.223372037E18",
        ),
        (
            "f2",
            2,
            bytes([0x3e00, 0xfbff], u16::to_le_bytes),
            "1.5 ¯65504",
        ),
        (
            "f4",
            4,
            bytes([1.5, -0.1], f32::to_le_bytes),
            "1.5 ¯0.1000000015",
        ),
        (
            "f8",
            8,
            bytes([1e300, -0.1], f64::to_le_bytes),
            "1E300 ¯0.1",
        ),
        (
            "c8",
            4,
            bytes([1.5, -2.0, 3.0, 0.0], f32::to_le_bytes),
            "1.5J¯2 3",
        ),
        (
            "c16",
            8,
            bytes([1.5, -2.0, 3.0, 0.0], f64::to_le_bytes),
            "1.5J¯2 3",
        ),
    ];
    if cfg!(target_arch = "x86_64") {
        let parts = [0x3fff_c000_0000_0000_0000, 0xc000_8000_0000_0000_0000];
        samples.push(("f16", 16, bytes(parts, u128::to_le_bytes), "1.5 ¯2"));
        samples.push((
            "c32",
            16,
            bytes(parts.repeat(2), u128::to_le_bytes),
            "1.5J¯2 1.5J¯2",
        ));
    }
    samples
}

pub fn big_endian(data: &[u8], part: usize) -> Vec<u8> {
    data.chunks(part)
        .flat_map(|part| part.iter().rev().copied())
        .collect()
}
