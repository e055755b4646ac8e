use pervade::{
    Array, Axis, Context, ErrorKind, array, catenate, decode, partitioned_enclose, replicate,
    reverse, rotate,
};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::model::*;

proptest! {
    #![proptest_config(config())]

    #[test]
    fn replicate_repeats_or_fills_each_slice((y, axis) in with_axis(), counts in vec(-2..3i32, 3), form in 0..3) {
        let len = y.shape()[axis];
        let given = &counts[..if form == 0 { 1 } else if len == 1 { 3 } else { len }];
        let slices: Vec<Option<usize>> = (0..if given.len() == 1 { len } else { given.len() })
            .flat_map(|index| {
                let count = given[index % given.len()];
                vec![(count > 0).then_some(index % len); count.unsigned_abs() as usize]
            })
            .collect();
        let want = tabulate(&with(y.shape(), axis, slices.len()), &y, |place| {
            slices[place[axis]].map_or_else(|| y.prototype().unwrap(), |slice| at(&y, &with(place, axis, slice)))
        });
        prop_assert_eq!(replicate(given, &y, axis)?, want);
    }

    #[test]
    fn a_packed_mask_filters(mask in vec(prop::bool::weighted(0.6), 2..1200), rows in 1..3usize, form in 0..SIMPLE_NUMBERS, skip in 0..9usize) {
        let y = filled(&[rows, mask.len()], form);
        let kept: Vec<usize> = (0..mask.len()).filter(|&index| mask[index]).collect();
        let unaligned = Array::from(vec![vec![false; skip], mask]).get(1).unwrap();
        prop_assert_eq!(replicate(unaligned, &y, Axis::Last)?, tabulate(&[rows, kept.len()], &y, |place| at(&y, &[place[0], kept[place[1]]])));
    }

    #[test]
    fn pieces_start_at_each_count((y, axis) in with_axis(), counts in vec(0..3i32, 0..5)) {
        let len = y.shape()[axis];
        let given = &counts[..counts.len().min(len + 1)];
        let counts = if given.len() == 1 { vec![given[0]; len] } else { given.to_vec() };
        let mut bounds: Vec<usize> = counts.iter().enumerate().flat_map(|(index, &count)| vec![index; count as usize]).collect();
        bounds.push(len);
        let piece = |start: usize, end: usize| tabulate(&with(y.shape(), axis, end - start), &y, |place| at(&y, &with(place, axis, start + place[axis])));
        let want = tabulate(&[bounds.len() - 1], &piece(0, 0).enclose()?, |place| piece(bounds[place[0]], bounds[place[0] + 1]));
        prop_assert_eq!(partitioned_enclose(given, &y, axis)?, want);
    }

    #[test]
    fn rotate_and_reverse_move_along_the_axis((y, axis) in with_axis(), amount in -9..9i32, single: bool) {
        let (len, mut others) = (y.shape()[axis], y.shape().to_vec());
        others.remove(axis);
        let amounts = if single { array![amount] } else { filled(&others, 1) + amount };
        let want = tabulate(y.shape(), &y, |place| {
            let mut rest = place.to_vec();
            let index = rest.remove(axis) as i32;
            let amount = if single { amount } else { at(&amounts, &rest).to_scalar().unwrap() };
            at(&y, &with(place, axis, (index + amount).rem_euclid(len as i32) as usize))
        });
        prop_assert_eq!(rotate(&amounts, &y, axis)?, want);
        prop_assert_eq!(reverse(&y, axis)?, tabulate(y.shape(), &y, |place| at(&y, &with(place, axis, len - 1 - place[axis]))));
    }

    #[test]
    fn decode_weighs_each_digit(rows in vec(0..3usize, 0..2), columns in vec(0..3usize, 0..2), len in 0..5usize, single in 0..3, form in 0..SIMPLE_NUMBERS) {
        let (radices, digits) = (if single == 0 { 1 } else { len }, if single == 1 { 1 } else { len });
        let (x, y) = (filled(&[&rows[..], &[radices]].concat(), 1), filled(&[&[digits], &columns[..]].concat(), form));
        let want = tabulate(&[&rows[..], &columns[..]].concat(), &0.into(), |place| {
            let (row, column) = place.split_at(rows.len());
            (0..len).fold(Array::from(0), |sum, index| {
                let weight = (index + 1..len).fold(Array::from(1), |weight, later| weight * at(&x, &[row, &[later % radices]].concat()));
                sum + weight * at(&y, &[&[index % digits], column].concat())
            })
        });
        prop_assert_eq!(decode(&x, &y)?, want);
    }

    #[test]
    fn enlist_lists_the_leaves(y in arrays(0..3, ANYTHING)) {
        fn leaves(array: &Array) -> Vec<Array> {
            if array.as_scalar().is_some() { vec![array.clone()] } else { array.items().flat_map(|item| leaves(&item)).collect() }
        }
        let listed = y.enlist()?;
        prop_assert_eq!(listed.depth(), 1);
        prop_assert_eq!(listed.items().collect::<Vec<_>>(), leaves(&y));
    }

    #[test]
    fn reshape_cycles(y in arrays(0..3, ANYTHING), len in 0..200usize) {
        let want = tabulate(&[len], &y, |place| y.get(place[0] % y.len().max(1)).unwrap_or_else(|| y.prototype().unwrap()));
        prop_assert_eq!(y.reshape(&[len])?, want);
    }

    #[test]
    fn take_pads_with_the_prototype(y in arrays(1..4, ANYTHING), mut counts in vec(-5..5isize, 0..4)) {
        counts.truncate(y.rank());
        let all: Vec<isize> = (0..y.rank()).map(|axis| counts.get(axis).copied().unwrap_or(y.shape()[axis] as isize)).collect();
        let want = tabulate(&all.iter().map(|count| count.unsigned_abs()).collect::<Vec<_>>(), &y, |place| {
            let source = (place.iter().zip(&all).zip(y.shape()))
                .map(|((&index, &count), &len)| index.checked_add_signed(if count < 0 { len as isize + count } else { 0 }).filter(|&index| index < len));
            source.collect::<Option<Vec<_>>>().map_or_else(|| y.prototype().unwrap(), |source| at(&y, &source))
        });
        prop_assert_eq!(y.take(&counts)?, want);
    }

    #[test]
    fn catenate_lays_slices_end_to_end((x, axis) in with_axis(), more in 0..3usize, form in 0..ANYTHING) {
        let (len, y) = (x.shape()[axis], filled(&with(x.shape(), axis, more), form));
        let want = tabulate(&with(x.shape(), axis, len + more), &x, |place| {
            if place[axis] < len { at(&x, place) } else { at(&y, &with(place, axis, place[axis] - len)) }
        });
        prop_assert_eq!(catenate(&x, &y, axis)?, want);
    }

    #[test]
    fn indices_are_their_own_places(shape in vec(0..4usize, 2..4)) {
        let like = Array::from(vec![0; shape.len()]).enclose()?;
        prop_assert_eq!(Context::new().indices(&shape)?, tabulate(&shape, &like, |place| place.iter().map(|&index| index as i32 + 1).collect()));
    }
}

#[test]
fn mismatches_give_both_shapes() {
    let matrix = filled(&[2, 3], 1);
    let failures = [
        (replicate([1; 5], &matrix, Axis::Last), ErrorKind::Length),
        (
            partitioned_enclose([1; 5], &matrix, Axis::Last),
            ErrorKind::Length,
        ),
        (rotate([1; 5], &matrix, Axis::Last), ErrorKind::Length),
        (decode([1; 5], &matrix), ErrorKind::Length),
        (catenate([1; 5], &matrix, Axis::Last), ErrorKind::Length),
        (
            rotate([1; 5], matrix.reshape(&[2, 3, 1]).unwrap(), Axis::Last),
            ErrorKind::Rank,
        ),
    ];
    for (result, kind) in failures {
        let error = result.unwrap_err();
        assert_eq!(error.kind(), kind);
        assert!(
            error.to_string().contains("[5]") && error.to_string().contains("[2, 3"),
            "{error}"
        );
    }
    assert_eq!(
        replicate(1.5, &matrix, 0).unwrap_err().kind(),
        ErrorKind::Domain
    );
    assert_eq!(
        replicate(1, &matrix, 2).unwrap_err().kind(),
        ErrorKind::Axis
    );
    assert_eq!(
        partitioned_enclose(-1, &matrix, 0).unwrap_err().kind(),
        ErrorKind::Domain
    );
}

#[test]
fn huge_results_are_refused() {
    let doubled = (0..60).fold(array![1, 2], |a, _| array![a.clone(), a]);
    let failures = [
        replicate(1e15, [0.5, 1.5], 0),
        replicate(-1e300, "ab", 0),
        partitioned_enclose(1e15, "ab", 0),
        array![0.5].reshape(&[1 << 40, 1 << 10]),
        array![[1, 2]].reshape(&[1 << 50]),
        array![[1, 2]].take(&[isize::MIN]),
        Context::new().indices(&[1 << 30, 1 << 30]),
        doubled.enlist(),
    ];
    for (case, result) in failures.into_iter().enumerate() {
        assert!(
            matches!(
                result.unwrap_err().kind(),
                ErrorKind::WsFull | ErrorKind::Limit
            ),
            "case {case}"
        );
    }
    assert_eq!(
        rotate(2f64.powi(80), [1, 2, 3], 0).unwrap(),
        array![2, 3, 1]
    );
}
