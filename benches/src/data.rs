//! The seeded inputs of one length. Each is made when first asked for.

use std::cell::{OnceCell, RefCell};
use std::ops::Range;

use arrow_array::{BooleanArray, Float64Array, Int32Array};
use fastrand::Rng;
use ndarray::ArrayView1;
use pervade::{Array, Complex64};

use crate::memory::on_huge_pages;
use crate::size::MEAN_ROW;

/// One input as each Rust library takes it. Numbers are in the very same memory for all.
pub(crate) struct Column<'a, T, A> {
    pub ours: &'a Array,
    pub values: &'a [T],
    pub view: ArrayView1<'a, T>,
    pub arrow: &'a A,
}

impl<'a, T, A> Column<'a, T, A> {
    fn new(ours: &'a Array, values: &'a [T], arrow: &'a A) -> Self {
        let view = values.into();
        Self {
            ours,
            values,
            view,
            arrow,
        }
    }
}

pub(crate) type Reals<'a> = Column<'a, f64, Float64Array>;
pub(crate) type Integers<'a> = Column<'a, i32, Int32Array>;
pub(crate) type Booleans<'a> = Column<'a, bool, BooleanArray>;
pub(crate) type Complexes<'a> = Column<'a, Complex64, ()>;

const REALS: [&str; 7] = ["a", "b", "c", "like_a", "large", "per_row", "per_four"];
const INTEGERS: [&str; 4] = ["i", "j", "m", "n"];
const BOOLEANS: [&str; 2] = ["p", "q"];
const COMPLEXES: [&str; 2] = ["z", "w"];

/// The inputs, by the names that Python statements also use.
#[derive(Default)]
pub struct Data {
    pub(crate) len: usize,
    reals: [OnceCell<(Array, Float64Array)>; REALS.len()],
    integers: [OnceCell<(Array, Int32Array)>; INTEGERS.len()],
    booleans: [OnceCell<(Array, Vec<bool>, BooleanArray)>; BOOLEANS.len()],
    complexes: [OnceCell<Array>; COMPLEXES.len()],
    offsets: OnceCell<Vec<i64>>,
    rows: OnceCell<Vec<Vec<f64>>>,
    buffers: [OnceCell<RefCell<Vec<f64>>>; 2],
}

fn place(names: &[&str], name: &str) -> usize {
    let place = names.iter().position(|known| *known == name);
    place.unwrap_or_else(|| panic!("{name} is not among the inputs {names:?}"))
}

pub(crate) fn uniform(random: &mut Rng, range: &Range<f64>) -> f64 {
    range.start + random.f64() * (range.end - range.start)
}

/// The offsets of `len / MEAN_ROW` rows of 0 to 16 elements, `len` in all.
pub(crate) fn ragged_offsets(len: usize) -> Vec<i64> {
    let (mut random, mean) = (Rng::with_seed(400), MEAN_ROW as u8);
    let mut lengths = vec![mean; len / MEAN_ROW];
    for pair in lengths.as_chunks_mut().0 {
        let first = random.u8(..=2 * mean);
        *pair = [first, 2 * mean - first];
    }
    random.shuffle(&mut lengths);
    let mut end = 0;
    on_huge_pages(lengths.len() + 1, |row| {
        end += row.checked_sub(1).map_or(0, |row| i64::from(lengths[row]));
        end
    })
}

impl Data {
    /// Inputs of `len` elements, a multiple of 8.
    pub fn new(len: usize) -> Self {
        Self {
            len,
            ..Self::default()
        }
    }

    /// From 0.5 to 10, but `large` goes to 10,000. Half of `like_a` equals `a`. `per_row` has
    /// a number for each ragged row, and `per_four` for each row of 4.
    pub(crate) fn reals(&self, name: &str) -> Reals<'_> {
        let place = place(&REALS, name);
        let (ours, arrow) = self.reals[place].get_or_init(|| {
            let random = &mut Rng::with_seed(place as u64);
            let range = 0.5..if name == "large" { 1e4 } else { 10.0 };
            let len = match name {
                "per_row" => self.len / MEAN_ROW,
                "per_four" => self.len / 4,
                _ => self.len,
            };
            let model = (name == "like_a").then(|| self.reals("a").values);
            let arrow = Float64Array::from(on_huge_pages(len, |index| match model {
                Some(model) if random.bool() => model[index],
                _ => uniform(random, &range),
            }));
            (Array::from_owner(arrow.values().clone()), arrow)
        });
        Column::new(ours, arrow.values(), arrow)
    }

    /// Positive. The products of `i` and `j` fit; `m` and `n` go to a million.
    pub(crate) fn integers(&self, name: &str) -> Integers<'_> {
        let place = place(&INTEGERS, name);
        let (ours, arrow) = self.integers[place].get_or_init(|| {
            let mut random = Rng::with_seed(100 + place as u64);
            let most = if matches!(name, "i" | "j") {
                30_000
            } else {
                1_000_000
            };
            let arrow = Int32Array::from(on_huge_pages(self.len, |_| random.i32(1..=most)));
            (Array::from_owner(arrow.values().clone()), arrow)
        });
        Column::new(ours, arrow.values(), arrow)
    }

    /// Half are true.
    pub(crate) fn booleans(&self, name: &str) -> Booleans<'_> {
        let place = place(&BOOLEANS, name);
        let (ours, values, arrow) = self.booleans[place].get_or_init(|| {
            let mut random = Rng::with_seed(200 + place as u64);
            let values = on_huge_pages(self.len, |_| random.bool());
            (Array::from(&values[..]), values.clone(), values.into())
        });
        Column::new(ours, values, arrow)
    }

    /// Each part is from -10 to 10.
    pub(crate) fn complexes(&self, name: &str) -> Complexes<'_> {
        let place = place(&COMPLEXES, name);
        let ours = self.complexes[place].get_or_init(|| {
            let mut random = Rng::with_seed(300 + place as u64);
            let mut part = || uniform(&mut random, &(-10.0..10.0));
            let values = on_huge_pages(self.len, |_| Complex64::new(part(), part()));
            Array::from(values)
        });
        Column::new(ours, ours.as_slice().expect("complex storage"), &())
    }

    pub(crate) fn offsets(&self) -> &[i64] {
        self.offsets.get_or_init(|| ragged_offsets(self.len))
    }

    /// These reals in ragged rows, with offsets of their own.
    pub(crate) fn ragged(&self, name: &str) -> Array {
        Array::from_offsets(self.offsets().to_vec(), self.reals(name).ours)
            .expect("the offsets cover the values")
    }

    /// `a` in ragged rows.
    pub(crate) fn rows(&self) -> &[Vec<f64>] {
        self.rows.get_or_init(|| {
            let values = self.reals("a").values;
            let row = |ends: &[i64]| values[ends[0] as usize..ends[1] as usize].to_vec();
            self.offsets().windows(2).map(row).collect()
        })
    }

    /// Room for `len` reals, at most two for each element, with its pages already touched.
    pub(crate) fn buffer(&self, len: usize) -> &RefCell<Vec<f64>> {
        let place = usize::from(len > self.len);
        self.buffers[place].get_or_init(|| on_huge_pages(self.len << place, |_| 1.0).into())
    }

    /// NumPy's name for the type of the input with this name, and its bytes.
    pub(crate) fn raw(&self, name: &str) -> Option<(&'static str, &[u8])> {
        use bytemuck::cast_slice;
        Some(match name {
            "offsets" => ("int64", cast_slice(self.offsets())),
            _ if REALS.contains(&name) => ("float64", cast_slice(self.reals(name).values)),
            _ if INTEGERS.contains(&name) => ("int32", cast_slice(self.integers(name).values)),
            _ if BOOLEANS.contains(&name) => ("bool", cast_slice(self.booleans(name).values)),
            _ if COMPLEXES.contains(&name) => {
                ("complex128", cast_slice(self.complexes(name).values))
            }
            _ => return None,
        })
    }
}
