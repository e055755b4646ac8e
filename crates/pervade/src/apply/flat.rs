//! Reducing simple and ragged arguments to one flat run, level by level.

use pervade_kernels::{Cpu, Function, Number, Operand, Slice};

use super::Call;
use super::conform::Pairing;
use super::failure::{NOT_A_NUMBER, locate, refusal};
use super::map::Map;
use super::run::Run;
use super::source::Source;
use crate::array::{Data, Offsets, Ragged, Shape, Simple};
use crate::buffer::{Buffer, check_available, reserve};
use crate::{Array, Dyadic, Result};

/// A whole call as one run, and the structure to put around its results.
pub(crate) struct Flat<'a> {
    pub shape: Shape,
    /// Outermost first.
    pub levels: Vec<Offsets>,
    pub len: usize,
    x: (Simple<'a>, Map),
    y: (Simple<'a>, Map),
}

/// An argument at some level of the result.
struct Side<'a> {
    data: &'a Data,
    map: Map,
}

impl<'a> Flat<'a> {
    /// `None` if the result is not simple or ragged, or some rows disagree. The walk then
    /// takes over, and finds whichever error comes first.
    pub fn new(cpu: Cpu, pairing: &Pairing, x: &'a Array, y: &'a Array) -> Result<Option<Self>> {
        let mut sides = [
            Side {
                data: &x.data,
                map: pairing.x.clone(),
            },
            Side {
                data: &y.data,
                map: pairing.y.clone(),
            },
        ];
        let (mut levels, mut len) = (Vec::new(), pairing.len());
        if sides
            .iter()
            .any(|side| matches!(side.data, Data::Nested(_)))
        {
            return Ok(None);
        }
        loop {
            if let (Some(x), Some(y)) = (sides[0].data.simple(), sides[1].data.simple()) {
                let [x_map, y_map] = sides.map(|side| side.map);
                return Ok(Some(Self {
                    shape: pairing.shape.clone(),
                    levels,
                    len,
                    x: (x, x_map),
                    y: (y, y_map),
                }));
            }
            let Some(offsets) = result_rows(cpu, &sides, len)? else {
                return Ok(None);
            };
            sides = sides.map(|side| side.descend(&offsets));
            len = offsets.total();
            levels.push(offsets);
        }
    }

    /// # Errors
    /// If characters meet a function that takes none.
    pub fn run<'r>(&'r self, call: &'r Call<'r>) -> Result<Run<'r>> {
        let compares = matches!(
            call.function,
            Function::Dyadic(Dyadic::Equal | Dyadic::NotEqual)
        );
        let constant = |bit| Source::Plain(Operand::Scalar(Number::Bool(bit)));
        let code_points = |chars| Slice::Int(bytemuck::cast_slice::<char, i32>(chars));
        let (x, y) = match (self.x.0, self.y.0) {
            (Simple::Numbers(x), Simple::Numbers(y)) => {
                (Source::new(x, &self.x.1), Source::new(y, &self.y.1))
            }
            (Simple::Chars(x), Simple::Chars(y)) if compares => (
                Source::new(code_points(x), &self.x.1),
                Source::new(code_points(y), &self.y.1),
            ),
            // No character equals a number, and with no elements there is nothing to refuse.
            _ if compares || self.len == 0 => (constant(false), constant(true)),
            (x, y) => {
                let error = refusal(
                    call.function,
                    x.get(self.x.1.index(0)),
                    y.get(self.y.1.index(0)),
                    NOT_A_NUMBER,
                );
                return Err(locate(error, 0, &self.shape, &self.levels));
            }
        };
        Ok(Run::new(call, x, y, self.len))
    }

    pub fn fresh(self, call: &Call<'_>) -> Result<Array> {
        let numbers = self
            .run(call)?
            .fresh()
            .map_err(|halt| halt.into_error(call.function, &self.shape, &self.levels))?;
        let data = self
            .levels
            .into_iter()
            .rfold(Data::Numbers(numbers), |values, offsets| {
                Ragged::over(offsets, values)
            });
        Ok(Array {
            shape: self.shape,
            data,
        })
    }
}

impl<'a> Side<'a> {
    fn ragged(&self) -> Option<&'a Ragged> {
        if let Data::Ragged(ragged) = self.data {
            Some(ragged)
        } else {
            None
        }
    }

    /// The side's own rows, if they are in the result's order.
    fn aligned(&self) -> Option<&'a Offsets> {
        self.ragged()
            .filter(|_| matches!(self.map, Map::Same))
            .map(|ragged| &ragged.offsets)
    }

    /// The side under result rows with these `offsets`.
    fn descend(self, offsets: &Offsets) -> Self {
        let own = self.ragged().map(|ragged| &ragged.offsets);
        let data = self.ragged().map_or(self.data, |ragged| &ragged.values);
        let map = match (own, &self.map) {
            (None, _) if data.len() == 1 => Map::First,
            (Some(own), Map::Same) if own.same_rows(offsets) => Map::Same,
            // A single row, to which every row of the result conforms.
            (Some(own), _) if own.rows() == 1 && data.len() <= 1 => Map::First,
            (Some(own), _) if own.rows() == 1 => Map::Regular {
                rows: Box::new(Map::First),
                len: data.len(),
                scale: 0,
                step: 1,
            },
            _ => Map::Ragged {
                rows: Box::new(self.map),
                offsets: offsets.clone(),
                own: own.cloned(),
            },
        };
        Self { data, map }
    }
}

/// The rows that `count` pairs of items extend to, sharing an argument's offsets if they can.
fn result_rows(cpu: Cpu, sides: &[Side<'_>; 2], count: usize) -> Result<Option<Offsets>> {
    let [x, y] = sides;
    match (x.aligned(), y.aligned()) {
        (Some(rows), None) if y.ragged().is_none() => return Ok(Some(rows.clone())),
        (None, Some(rows)) if x.ragged().is_none() => return Ok(Some(rows.clone())),
        (Some(left), Some(right)) if left.same_rows(right) => return Ok(Some(left.clone())),
        _ => {}
    }
    let mut fits = [x.aligned().is_some(), y.aligned().is_some()];
    if fits == [false; 2] {
        // Rows that extension makes can be too many even to visit.
        check_available((count as u64).saturating_mul(size_of::<i64>() as u64))?;
    }
    let agree = for_each_row(cpu, sides, count, |len, own| {
        fits = [fits[0] && own[0] == len, fits[1] && own[1] == len]
    });
    if !agree {
        return Ok(None);
    }
    if let Some(side) = fits.iter().position(|&fits| fits) {
        return Ok(sides[side].aligned().cloned());
    }
    let mut bounds = reserve(count.saturating_add(1))?;
    let mut end = 0i64;
    bounds.push(end);
    for_each_row(cpu, sides, count, |len, _| {
        end = end.saturating_add(len as i64);
        bounds.push(end);
    });
    Ok(Some(Offsets::Wide(Buffer::recyclable(bounds))))
}

/// Visits the length of each row of the result, and of the two that make it. Returns `false`
/// on coming to rows that disagree, or that extend to a row that ragged storage cannot hold.
fn for_each_row(
    cpu: Cpu,
    sides: &[Side<'_>; 2],
    count: usize,
    mut visit: impl FnMut(usize, [usize; 2]),
) -> bool {
    const ROWS: usize = 256;
    // An empty row takes its prototype from the item that it is paired with.
    let lends_prototype = sides.each_ref().map(|side| side.data.levels() > 1);
    let mut lengths = [[1; ROWS]; 2];
    for start in (0..count).step_by(ROWS) {
        let rows = start..count.min(start + ROWS);
        for (side, lengths) in sides.iter().zip(&mut lengths) {
            if let Some(ragged) = side.ragged() {
                side.map.for_each_index(cpu, rows.clone(), |row, index| {
                    lengths[row - start] = ragged.offsets.len_of(index)
                });
            }
        }
        let mut agree = true;
        for (&x, &y) in lengths[0].iter().zip(&lengths[1]).take(rows.len()) {
            agree &= (x == y)
                | (x == 1) & !(lends_prototype[0] & (y == 0))
                | (y == 1) & !(lends_prototype[1] & (x == 0));
            visit(if x == 1 { y } else { x }, [x, y]);
        }
        if !agree {
            return false;
        }
    }
    true
}

impl Call<'_> {
    /// The commonest call, with the least in its way: numbers of one shape, or a scalar.
    /// Also gives the result's shape.
    #[inline(always)]
    pub(super) fn plain_run<'a>(
        &'a self,
        x: &'a Array,
        y: &'a Array,
    ) -> Option<(Run<'a>, &'a [usize])> {
        #[inline(always)]
        fn operand(array: &Array) -> Option<Operand<'_>> {
            match &array.data {
                Data::Numbers(numbers) if array.rank() > 0 => {
                    Some(Operand::Slice(numbers.as_slice()))
                }
                Data::One(scalar) if array.rank() == 0 => scalar.number().ok().map(Operand::Scalar),
                _ => None,
            }
        }
        let (left, right) = (operand(x)?, operand(y)?);
        let (shape, len) = match (left, right) {
            (Operand::Scalar(_), Operand::Slice(values)) => (&y.shape, values.len()),
            (Operand::Slice(values), Operand::Scalar(_)) => (&x.shape, values.len()),
            (Operand::Slice(values), _) if x.shape.iter().eq(&y.shape) => (&x.shape, values.len()),
            _ => return None,
        };
        Some((
            Run::new(self, Source::Plain(left), Source::Plain(right), len),
            shape,
        ))
    }

    #[inline(always)]
    pub(super) fn on_plain_numbers(&self, x: &Array, y: &Array) -> Option<Result<Array>> {
        let (run, shape) = self.plain_run(x, y)?;
        Some(match run.fresh() {
            Ok(numbers) => Ok(Array {
                shape: Shape::from_slice(shape),
                data: Data::Numbers(numbers),
            }),
            Err(halt) => Err(halt.into_error(self.function, shape, &[])),
        })
    }
}
