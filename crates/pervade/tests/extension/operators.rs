use pervade::{
    Array, Axis, Context, Dyadic, ErrorKind, array, bind_left, bind_right, catenate, each,
    each_pair, rank, rank_pair,
};
use proptest::prelude::*;

use crate::model::*;

fn pair(x: Array, y: Array) -> pervade::Result<Array> {
    Ok(array![x, y])
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn each_pairs_items_and_extends_one(x in arrays(0..2, ANYTHING), y in arrays(0..2, ANYTHING)) {
        let got = each_pair(&x, &y, pair);
        let shape = match (x.len() == 1, y.len() == 1) {
            (true, true) => x.shape().max(y.shape()),
            (true, false) => y.shape(),
            _ if y.len() == 1 || x.shape() == y.shape() => x.shape(),
            _ => return { prop_assert_eq!(got.unwrap_err().kind(), ErrorKind::Length); Ok(()) },
        };
        let item = |side: &Array, place: &[usize]| if side.len() == 1 { side.get(0).unwrap() } else { at(side, place) };
        let like = array![[x.prototype()?, y.prototype()?]];
        prop_assert_eq!(got?, tabulate(shape, &like, |place| array![item(&x, place), item(&y, place)]));
    }

    #[test]
    fn binding_is_enclosing(x in arrays(0..3, ANYTHING), y in arrays(0..3, ANYTHING)) {
        prop_assert_eq!(each(&y, bind_left(&x, pair))?, each_pair(x.clone().enclose()?, &y, pair)?);
        prop_assert_eq!(each(&x, bind_right(pair, &y))?, each_pair(&x, y.clone().enclose()?, pair)?);
    }

    #[test]
    fn each_of_a_scalar_function_is_that_function(y in arrays(0..3, NUMBERS)) {
        prop_assert_eq!(each(&y, pervade::negate)?, -&y);
        prop_assert_eq!(each_pair(&y, &y, pervade::add)?, &y + &y);
    }

    #[test]
    fn rank_cuts_into_cells(y in arrays(0..4, ANYTHING), k in -4..4isize) {
        let cell_rank = if k < 0 { y.rank().saturating_sub(k.unsigned_abs()) } else { y.rank().min(k as usize) };
        let (frame, cell) = y.shape().split_at(y.rank() - cell_rank);
        let like = y.reshape(cell)?.enclose()?;
        let want = tabulate(frame, &like, |outer| tabulate(cell, &y, |inner| at(&y, &[outer, inner].concat())));
        prop_assert_eq!(rank(k, &y, Array::enclose)?, want);
        prop_assert_eq!(rank(k, &y, Ok)?, y);
    }

    #[test]
    fn the_fast_path_is_rank_of_the_function(frame in prop::collection::vec(1..4usize, 0..3), cell in prop::collection::vec(1..4usize, 0..3), parts in [0..6u8, 0..6u8], forms in [0..NUMBERS, 0..SIMPLE_NUMBERS], swap: bool) {
        let mut sides = [0, 1].map(|side| {
            let frame = if parts[side] % 2 == 0 { &frame[..] } else { &[] };
            let cell = [&cell[..], &[], &[1]][usize::from(parts[side] / 2)];
            (cell.len() as isize, filled(&[frame, cell].concat(), forms[side]))
        });
        if swap {
            sides.reverse();
        }
        let [(kx, x), (ky, y)] = sides;
        prop_assert_eq!(Context::new().dyadic_rank(Dyadic::Subtract, [kx, ky], &x, &y)?, rank_pair([kx, ky], &x, &y, pervade::subtract)?);
    }
}

fn run_to(n: Array) -> pervade::Result<Array> {
    Context::new().indices(&[n.to_scalar::<u32>()? as usize])
}

#[test]
fn rank_pads_unequal_results() {
    assert_eq!(
        rank(0, [1, 3], run_to).unwrap(),
        array![1, 0, 0, 1, 2, 3].with_shape(&[2, 3]).unwrap()
    );
}

#[test]
fn long_rows_from_each_share_one_buffer() {
    let rows = each([5000, 9000], run_to).unwrap();
    let [first, second] = [0, 1].map(|row| rows.get(row).unwrap());
    assert_eq!(
        first.as_slice::<i32>().unwrap().as_ptr_range().end,
        second.as_slice::<i32>().unwrap().as_ptr()
    );
}

#[test]
fn errors_give_the_place_and_both_shapes() {
    assert_eq!(
        each(array![1, [2, 0]], pervade::reciprocal)
            .unwrap_err()
            .path(),
        [1, 1]
    );
    let error = rank_pair([0, 1], [1, 2, 3], filled(&[2, 3], 1), |x, y| {
        catenate(x, y, Axis::Last)
    })
    .unwrap_err();
    assert_eq!(
        error.to_string(),
        "LENGTH ERROR in rank (⍤): left shape [3] and right shape [2, 3] have frames [3] and [2]"
    );
}
