//! The structure around a run of numbers, which decides whether a step can be fused.

use smallvec::SmallVec;

use crate::Array;
use crate::apply::Map;
use crate::array::{Data, Offsets, Ragged, Shape, Simple};
use crate::buffer::Numbers;

/// A simple or ragged array without its numbers, of which it has at least two.
pub(super) struct Layout {
    pub shape: Shape,
    /// Outermost first.
    pub levels: Vec<Offsets>,
    pub len: usize,
}

/// How a value takes part in fused steps.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// One number, in an array of this rank.
    Single(u8),
    /// Numbers in the layout with this index.
    Run(usize),
    /// It does not: it is empty, has characters, or is nested irregularly.
    Apart,
}

/// The distinct layouts of one evaluation.
#[derive(Default)]
pub(super) struct Layouts(SmallVec<[Layout; 2]>);

fn levels(data: &Data) -> impl Iterator<Item = &Offsets> + Clone {
    fn ragged(data: &Data) -> Option<&Ragged> {
        match data {
            Data::Ragged(ragged) => Some(ragged),
            _ => None,
        }
    }
    std::iter::successors(ragged(data), |outer| ragged(&outer.values)).map(|level| &level.offsets)
}

impl Layout {
    /// Whether it has this shape, and its outer levels are these.
    #[inline]
    fn starts_with<'a>(&self, shape: &[usize], levels: impl Iterator<Item = &'a Offsets>) -> bool {
        self.shape.iter().eq(shape) && self.levels.iter().zip(levels).all(|(a, b)| a.same_rows(b))
    }

    /// How to read one number for each row, from an array with only `depth` of the levels.
    pub fn map_from(&self, depth: usize) -> Map {
        self.levels[depth..]
            .iter()
            .fold(Map::Same, |rows, offsets| Map::Ragged {
                rows: Box::new(rows),
                offsets: offsets.clone(),
                own: None,
            })
    }

    #[inline]
    pub fn around(&self, numbers: Numbers) -> Array {
        let wrap = |values, offsets: &Offsets| Ragged::over(offsets.clone(), values);
        Array {
            shape: self.shape.clone(),
            data: self.levels.iter().rfold(Data::Numbers(numbers), wrap),
        }
    }
}

impl Layouts {
    #[inline]
    pub fn role_of(&mut self, array: &Array) -> Role {
        let Some(Simple::Numbers(numbers)) = array.data.innermost().simple() else {
            return Role::Apart;
        };
        match (numbers.len(), array.data.levels()) {
            (1, 0) => Role::Single(array.rank() as u8),
            (0 | 1, _) => Role::Apart,
            (len, depth) => self.run(array.shape(), levels(&array.data), depth, len),
        }
    }

    #[inline]
    pub fn run<'a>(
        &mut self,
        shape: &[usize],
        levels: impl Iterator<Item = &'a Offsets> + Clone,
        depth: usize,
        len: usize,
    ) -> Role {
        let known = self.0.iter().position(|layout| {
            (layout.len, layout.levels.len()) == (len, depth)
                && layout.starts_with(shape, levels.clone())
        });
        Role::Run(known.unwrap_or_else(|| {
            self.0.push(Layout {
                shape: shape.iter().copied().collect(),
                levels: levels.cloned().collect(),
                len,
            });
            self.0.len() - 1
        }))
    }

    /// The layout of a function's result, if it is that of one of its arguments and the other
    /// is a single number, has the same layout, or has one number for each row.
    #[inline]
    pub fn join(&self, x: Role, y: Role) -> Option<usize> {
        match (x, y) {
            (Role::Run(x), Role::Run(y)) if x == y => Some(y),
            (Role::Run(x), Role::Run(y)) => {
                let deeper = if self[x].levels.len() > self[y].levels.len() {
                    x
                } else {
                    y
                };
                let agree = self[x].starts_with(&self[y].shape, self[y].levels.iter());
                agree.then_some(deeper)
            }
            (Role::Single(rank), Role::Run(run)) | (Role::Run(run), Role::Single(rank)) => {
                // Of two arrays with one item each, the result takes the higher rank.
                let shape = &self[run].shape;
                (usize::from(rank) <= shape.len() || shape.iter().any(|&len| len > 1))
                    .then_some(run)
            }
            _ => None,
        }
    }
}

impl std::ops::Index<usize> for Layouts {
    type Output = Layout;

    #[inline]
    fn index(&self, index: usize) -> &Layout {
        &self.0[index]
    }
}
