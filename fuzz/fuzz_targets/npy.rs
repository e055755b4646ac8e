//! Any bytes load or are refused, and a well-formed file gives the numbers that it holds.

#![no_main]

use pervade::{Array, Complex64};
use pervade_cli::npy::Reader;
use pervade_harness::Dice;

const CODES: [&str; 12] = [
    "b1", "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "f4", "f8", "c16",
];

/// Pieces of headers, which mutation would be slow to find.
#[rustfmt::skip]
const WORDS: &[&str] = &[
    "'descr': ", "'fortran_order': ", "'shape': ", "'<f8'", "'>f2'", "'<f16'", "'>c32'", "'<c8'", "'|O'",
    "'<U3'", "'<M8[s]'", "True", "False", "(", ")", "[", "]", "{", "}", ", ", ":", "'", "L", "-", "0", "1", "2",
    "4294967296", "9223372036854775807",
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (choices, data) = bytes.split_at(bytes.len().min(24));
    let dice = &mut Dice::loaded(choices);
    match dice.below(4) {
        0 => well_formed(data, dice),
        1 => drop(load(data)),
        _ => drop(load(&file(&damaged_header(dice), data, dice))),
    }
});

fn file(header: &str, data: &[u8], dice: &mut Dice) -> Vec<u8> {
    let (version, length) = (
        dice.between(1, 3) as u8,
        (header.len() as u32 + 1).to_le_bytes(),
    );
    let length = &length[..if version == 1 { 2 } else { 4 }];
    [
        b"\x93NUMPY",
        &[version, 0][..],
        length,
        header.as_bytes(),
        b"\n",
        data,
    ]
    .concat()
}

fn damaged_header(dice: &mut Dice) -> String {
    let mut words = vec!["{", WORDS[0], dice.pick(&WORDS[3..8]), ", ", WORDS[1]];
    words.extend([
        dice.pick(&["True", "False"]),
        ", ",
        WORDS[2],
        "(",
        "2",
        ", ",
        "3",
        ")",
        "}",
    ]);
    for _ in 0..dice.below(6) {
        let start = dice.below(words.len());
        words.splice(start..start + dice.below(2), [dice.pick(WORDS)]);
    }
    words.concat()
}

/// The elements, which must be the same read whole or in two ranges.
fn load(file: &[u8]) -> Option<Vec<Complex64>> {
    let reader = Reader::from_bytes(file)
        .map_err(|error| error.to_string())
        .ok()?;
    assert!(reader.len() <= file.len());
    let whole = reader.read().ok()?;
    assert_eq!(whole.shape(), reader.shape());
    let elements = |array: Array| array.to_vec::<Complex64>().unwrap();
    let (whole, cut) = (elements(whole), file.len() % (reader.len() + 1));
    let parts =
        [0..cut, cut..reader.len()].map(|range| elements(reader.read_range(range).unwrap()));
    assert!(same(&whole, &parts.concat()));
    Some(whole)
}

fn same(a: &[Complex64], b: &[Complex64]) -> bool {
    a.len() == b.len()
        && a.iter()
            .zip(b)
            .all(|(a, b)| a == b || a.is_nan() && b.is_nan())
}

fn well_formed(data: &[u8], dice: &mut Dice) {
    let (code, big_endian, fortran) = (dice.pick(&CODES), dice.one_in(2), dice.one_in(2));
    let shape: Vec<_> = (0..dice.below(5)).map(|_| dice.below(6)).collect();
    let lengths: String = shape.iter().map(|len| format!("{len}, ")).collect();
    let header = format!(
        "{{'descr': '{}{code}', 'fortran_order': {}, 'shape': ({lengths}), }}",
        if big_endian { '>' } else { '<' },
        if fortran { "True" } else { "False" },
    );
    let size: usize = code[1..].parse().unwrap();
    let element = |index: usize| {
        let place = if fortran {
            column_major(index, &shape)
        } else {
            index
        };
        decode(
            code,
            big_endian,
            data.get(place * size..(place + 1) * size)?,
        )
    };
    let expected: Option<Vec<_>> = (0..shape.iter().product()).map(element).collect();
    match (load(&file(&header, data, dice)), expected) {
        (Some(loaded), Some(expected)) => assert!(same(&loaded, &expected), "{header}"),
        (loaded, expected) => assert_eq!(loaded, expected, "{header}"),
    }
}

fn column_major(mut index: usize, shape: &[usize]) -> usize {
    shape.iter().rev().fold(0, |place, &len| {
        let coordinate = index % len;
        index /= len;
        place * len + coordinate
    })
}

/// `None` for an integer that no `f64` holds.
fn decode(code: &str, big_endian: bool, bytes: &[u8]) -> Option<Complex64> {
    let word = |bytes: &[u8]| {
        let push = |word: u64, &byte: &u8| word << 8 | u64::from(byte);
        if big_endian {
            bytes.iter().fold(0, push)
        } else {
            bytes.iter().rfold(0, push)
        }
    };
    let exactly = |integer: i128| (integer as f64 as i128 == integer).then_some(integer as f64);
    let unused = 64 - 8 * bytes.len().min(8);
    let real = match code {
        "b1" => f64::from(bytes[0] != 0),
        "f4" => f32::from_bits(word(bytes) as u32).into(),
        "f8" => f64::from_bits(word(bytes)),
        "c16" => {
            let [re, im] = [&bytes[..8], &bytes[8..]].map(|part| f64::from_bits(word(part)));
            return Some(Complex64::new(re, im));
        }
        _ if code.starts_with('u') => exactly(word(bytes).into())?,
        _ => exactly(((word(bytes) << unused) as i64 >> unused).into())?,
    };
    Some(real.into())
}
