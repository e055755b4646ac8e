//! Reading and writing a file a piece at a time.

use pervade::{Array, Complex64};
use pervade_cli::npy::{Reader, Writer};

use crate::support::*;

#[test]
fn any_range_of_a_fortran_file_comes_in_row_major_order() {
    let small: [&[usize]; 3] = [&[3, 4], &[2, 3, 4], &[2, 1, 3, 1, 2]];
    let large: [&[usize]; 5] = [
        &[700, 130],
        &[3, 30_001],
        &[30_001, 3],
        &[41, 43, 47],
        &[2; 16],
    ];
    for shape in small.into_iter().chain(large) {
        let reader = Reader::from_bytes(&fortran_npy(shape, |index| index as i64)).unwrap();
        let len = reader.len();
        let cuts: Vec<_> = if len < 100 {
            (0..=len).collect()
        } else {
            vec![0, 1, len / 3 + 1, len - 1, len]
        };
        for (place, &start) in cuts.iter().enumerate() {
            for &end in &cuts[place..] {
                let read = reader
                    .read_range(start..end)
                    .unwrap()
                    .to_vec::<i32>()
                    .unwrap();
                assert!(
                    read.into_iter().eq(start as i32..end as i32),
                    "{shape:?} {start}..{end}"
                );
            }
        }
    }
}

#[test]
fn a_wide_fortran_file_comes_in_small_pieces() {
    let directory = Directory::new();
    for shape in [&[21, 50_001][..], &[2, 30, 1, 70], &[2; 11]] {
        directory.write("a.npy", fortran_npy(shape, |index| index as i64));
        let reader = Reader::open(directory.path("a.npy")).unwrap();
        let (len, step) = (reader.len(), reader.len() / 50);
        let piece = |start: usize| reader.read_range(start..len.min(start + step)).unwrap();
        let read = (0..len)
            .step_by(step)
            .flat_map(|start| piece(start).to_vec::<i32>().unwrap());
        assert!(read.eq(0..len as i32), "{shape:?}");
    }
}

#[test]
fn a_file_widens_to_hold_each_piece() {
    const LEN: usize = 40_001;
    let pieces: [Array; 5] = [
        (0..LEN).map(|index| index % 3 == 0).collect(),
        (0..LEN).map(|index| index as i32).collect(),
        (0..LEN).map(|index| index as f64 + 0.5).collect(),
        (0..LEN).map(|index| index % 5 == 0).collect(),
        (0..LEN)
            .map(|index| Complex64::new(1.0, index as f64))
            .collect(),
    ];
    let directory = Directory::new();
    for (count, dtype) in [(1, "bool"), (2, "int32"), (4, "float64"), (5, "complex128")] {
        let mut writer = Writer::create(directory.path("r.npy"), &[count, LEN], None).unwrap();
        pieces[..count]
            .iter()
            .for_each(|piece| writer.write(piece).unwrap());
        writer.finish().unwrap();
        let reader = Reader::open(directory.path("r.npy")).unwrap();
        assert_eq!(reader.dtype().to_string(), dtype);
        for (row, piece) in pieces[..count].iter().enumerate() {
            assert_eq!(
                &reader.read_range(row * LEN..(row + 1) * LEN).unwrap(),
                piece
            );
        }
    }
}

#[test]
fn an_unfinished_file_never_appears() {
    let directory = Directory::new();
    let mut writer = Writer::create(directory.path("r.npy"), &[2], None).unwrap();
    writer.write(&1.into()).unwrap();
    drop(writer);
    assert!(directory.names().is_empty());
}
