//! The lines of a script, however an editor saved it.

use std::io::{self, BufRead, BufReader, Chain, Cursor, Read};

/// So that input with no end of line is refused before it fills memory.
const LONGEST_LINE: usize = 64 << 20;

/// Lines are read only as they are asked for, so a program can feed the command one at a time.
pub(crate) struct Script<R> {
    input: BufReader<Chain<Cursor<Vec<u8>>, R>>,
    encoding: Encoding,
    lines_read: usize,
    after_carriage_return: bool,
}

/// UTF-8, UTF-16 or UTF-32.
#[derive(Clone, Copy)]
struct Encoding {
    unit_bytes: usize,
    big_endian: bool,
}

impl Encoding {
    fn of(start: &[u8]) -> Self {
        let zeros = |parity| {
            start
                .iter()
                .skip(parity)
                .step_by(2)
                .filter(|&&byte| byte == 0)
                .count()
        };
        let (unit_bytes, big_endian) = match start {
            [0xff, 0xfe, 0, 0, ..] => (4, false),
            [0, 0, 0xfe, 0xff, ..] => (4, true),
            [0xff, 0xfe, ..] => (2, false),
            [0xfe, 0xff, ..] => (2, true),
            // With no mark, UTF-16 shows in the zero byte of each ASCII character.
            _ if (zeros(0) + zeros(1)) * 32 > start.len() => (2, zeros(0) > zeros(1)),
            _ => (1, false),
        };
        Self {
            unit_bytes,
            big_endian,
        }
    }

    fn value(self, unit: &[u8]) -> u32 {
        let append = |value: u32, &byte: &u8| value << 8 | u32::from(byte);
        if self.big_endian {
            unit.iter().fold(0, append)
        } else {
            unit.iter().rfold(0, append)
        }
    }

    fn decode(self, bytes: Vec<u8>) -> Option<String> {
        let units = bytes.chunks(self.unit_bytes).map(|unit| self.value(unit));
        match self.unit_bytes {
            1 => String::from_utf8(bytes).ok(),
            2 => char::decode_utf16(units.map(|unit| unit as u16))
                .map(Result::ok)
                .collect(),
            _ => units.map(char::from_u32).collect(),
        }
    }
}

impl<R: Read> Script<R> {
    pub fn new(mut input: R) -> io::Result<Self> {
        let mut start = Vec::new();
        let mut piece = [0; 4096];
        // One line is enough to tell the encoding by, and may be all that there is for now.
        while start.len() < piece.len() && !start.contains(&b'\n') && !start.contains(&b'\r') {
            match input.read(&mut piece)? {
                0 => break,
                count => start.extend(&piece[..count]),
            }
        }
        if start.starts_with(b"\x93NUMPY") {
            return Err(io::Error::other(
                "this is a .npy file, not a script; use --load NAME=FILE",
            ));
        }
        Ok(Self {
            encoding: Encoding::of(&start),
            input: BufReader::new(Cursor::new(start).chain(input)),
            lines_read: 0,
            after_carriage_return: false,
        })
    }

    fn read_line(&mut self) -> io::Result<Option<String>> {
        self.lines_read += 1;
        let (number, bits) = (self.lines_read, self.encoding.unit_bytes * 8);
        let problem = |what: &str| io::Error::other(format!("line {number} {what}"));
        let invalid = || {
            problem(&format!(
                "is not valid UTF-{bits}; save the script as UTF-8"
            ))
        };
        let mut line = Vec::new();
        let mut unit = [0; 4];
        let unit = &mut unit[..self.encoding.unit_bytes];
        loop {
            if self.input.fill_buf()?.is_empty() {
                if line.is_empty() {
                    return Ok(None);
                }
                break;
            }
            self.input.read_exact(unit).map_err(|_| invalid())?;
            let character = char::from_u32(self.encoding.value(unit));
            match (
                character,
                std::mem::replace(&mut self.after_carriage_return, character == Some('\r')),
            ) {
                (Some('\n'), true) => {}
                (Some('\n' | '\r'), _) => break,
                (Some('\0'), _) => {
                    return Err(problem(
                        "has a NUL byte, so this is not a script; save it as UTF-8 text",
                    ));
                }
                _ if line.len() >= LONGEST_LINE => {
                    return Err(problem("is too long (LIMIT ERROR): the limit is 64 MiB"));
                }
                _ => line.extend_from_slice(unit),
            }
        }
        let line = self.encoding.decode(line).ok_or_else(invalid)?;
        // Joining files leaves their byte-order marks, and on DOS a Ctrl-Z, between lines.
        let line = line.trim_matches(['\u{feff}', '\u{1a}']);
        Ok(Some(
            if number == 1 && line.starts_with("#!") {
                ""
            } else {
                line
            }
            .into(),
        ))
    }
}

impl<R: Read> Iterator for Script<R> {
    type Item = io::Result<String>;

    fn next(&mut self) -> Option<Self::Item> {
        self.read_line().transpose()
    }
}
