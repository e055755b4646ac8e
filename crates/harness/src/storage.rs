//! Between the reference's values and the library's arrays, in every form of storage.

use pervade::{Array, Complex64, ElementType};
use pervade_reference::{Scalar, Value};

use crate::Dice;

/// The types that numbers are stored in, narrowest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs)]
pub enum Kind {
    Bool,
    Int,
    Real,
    Complex,
}

impl Kind {
    /// Each of them.
    pub const ALL: [Self; 4] = [Self::Bool, Self::Int, Self::Real, Self::Complex];

    /// The narrowest that keeps the bits of `z`, the signs of zeros included.
    pub fn of(z: Complex64) -> Self {
        match z.re as i32 {
            _ if z.im.to_bits() != 0 => Self::Complex,
            int if f64::from(int).to_bits() != z.re.to_bits() => Self::Real,
            0 | 1 => Self::Bool,
            _ => Self::Int,
        }
    }
}

/// How nesting is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// As offsets over a flat child, wherever the items allow.
    Ragged,
    /// As a list of arrays.
    General,
    /// Either, or as the constructors choose, decided afresh at each level.
    Any,
}

/// `value` as an array. The dice widen types, choose offsets' width, and make parts slices
/// of larger arrays, so that they start at odd bytes, bits and offsets.
pub fn store(value: &Value, layout: Layout, dice: &mut Dice) -> Array {
    let layout_here = match layout {
        Layout::Any => dice.pick(&[Layout::Ragged, Layout::General, Layout::Any]),
        fixed => fixed,
    };
    let shape = value.shape();
    let vector = match (value, class_of_items(value)) {
        (&Value::Scalar(scalar), _) if !dice.one_in(4) => return stored_wider(scalar, dice).into(),
        (_, Some(class)) if class.levels == 0 || layout_here == Layout::Ragged => {
            packed(&value.items().iter().collect::<Vec<_>>(), class, dice)
        }
        (Value::Empty { prototype, .. }, _) => {
            Array::empty(&[0], &store(prototype, layout, dice)).unwrap()
        }
        _ => {
            let items = value.items().iter().map(|item| store(item, layout, dice));
            match layout_here {
                Layout::General => general(items.collect()),
                _ => items.collect(),
            }
        }
    };
    vector.with_shape(shape).unwrap()
}

/// A vector of `items` that is not packed, however alike they are.
pub fn general(mut items: Vec<Array>) -> Array {
    // Two unlike items force general storage, which a slice then keeps.
    let len = items.len();
    items.extend([Array::from(0), Array::from('x')]);
    let parts = Array::from_offsets(vec![0, len, len + 2], items);
    parts.unwrap().get(0).unwrap()
}

/// `numbers` stored as `kind`, starting `offset` elements into their buffer and ending `spare`
/// before its end. The rest holds values that would show if they were read.
pub fn numbers(numbers: &[Complex64], kind: Kind, offset: usize, spare: usize) -> Array {
    fn padded<T: Copy>(values: impl Iterator<Item = T>, pad: T, ends: [usize; 2]) -> Vec<T> {
        let [before, after] = ends.map(|len| std::iter::repeat_n(pad, len));
        before.chain(values).chain(after).collect()
    }
    let (values, ends) = (numbers.iter(), [offset, spare]);
    let whole = match kind {
        Kind::Bool => padded(values.map(|z| z.re == 1.0), true, ends).into(),
        Kind::Int => padded(values.map(|z| z.re as i32), i32::MIN, ends).into(),
        Kind::Real => padded(values.map(|z| z.re), f64::NAN, ends).into(),
        Kind::Complex => padded(values.copied(), Complex64::new(f64::NAN, 1.0), ends).into(),
    };
    middle(whole, offset, numbers.len())
}

/// `len` items from `start`, in the memory of `vector`.
fn middle(vector: Array, start: usize, len: usize) -> Array {
    if len == vector.len() {
        return vector;
    }
    let parts = Array::from_offsets(vec![0, start, start + len, vector.len()], vector);
    parts.unwrap().get(1).unwrap()
}

/// What ragged storage needs all items to have in common.
#[derive(Clone, Copy, PartialEq)]
struct Class {
    levels: usize,
    chars: bool,
}

fn class_of(item: &Value) -> Option<Class> {
    match item {
        Value::Scalar(scalar) => Some(Class {
            levels: 0,
            chars: matches!(scalar, Scalar::Char(_)),
        }),
        _ if item.shape().len() != 1 => None,
        _ => class_of_items(item).map(|class| Class {
            levels: class.levels + 1,
            ..class
        }),
    }
}

fn class_of_items(array: &Value) -> Option<Class> {
    if let Value::Empty { prototype, .. } = array {
        // Ragged storage implies a prototype that is simple, or else empty.
        let implied = !matches!(**prototype, Value::Array { .. });
        return class_of(prototype).filter(|_| implied);
    }
    let mut classes = array.items().iter().map(class_of);
    let first = classes.next()??;
    classes.all(|class| class == Some(first)).then_some(first)
}

fn packed(items: &[&Value], class: Class, dice: &mut Dice) -> Array {
    let sliced = dice.one_in(2);
    if class.levels == 0 {
        let scalars = items.iter().map(|item| match item {
            Value::Scalar(scalar) => *scalar,
            _ => unreachable!("the items have no levels"),
        });
        if class.chars {
            return scalars.filter_map(character).collect();
        }
        let values: Vec<_> = scalars.filter_map(number).collect();
        let least = values.iter().copied().map(Kind::of).max();
        let kind = widened(least.unwrap_or(Kind::Bool), dice);
        let [offset, spare] = [70, 3].map(|limit| if sliced { dice.below(limit) } else { 0 });
        return numbers(&values, kind, offset, spare);
    }
    let [before, after] = [(); 2].map(|()| dice.below(3).min(items.len()) * usize::from(sliced));
    let rows = [&items[items.len() - before..], items, &items[..after]].concat();
    let (mut children, mut offsets) = (Vec::new(), vec![0]);
    for row in rows {
        children.extend(row.items());
        offsets.push(children.len());
    }
    let levels = class.levels - 1;
    let values = packed(&children, Class { levels, ..class }, dice);
    let whole = if dice.one_in(2) {
        let narrow: Vec<_> = offsets.iter().map(|&offset| offset as i32).collect();
        Array::from_offsets(narrow, values)
    } else {
        Array::from_offsets(offsets, values)
    };
    middle(whole.unwrap(), before, items.len())
}

fn widened(least: Kind, dice: &mut Dice) -> Kind {
    if dice.one_in(3) {
        least.max(dice.pick(&Kind::ALL))
    } else {
        least
    }
}

fn stored_wider(scalar: Scalar, dice: &mut Dice) -> pervade::Scalar {
    match scalar {
        Scalar::Number(z) => number_as(z, widened(Kind::of(z), dice)),
        Scalar::Char(character) => pervade::Scalar::Char(character),
    }
}

/// `scalar` in its narrowest type.
pub fn store_scalar(scalar: Scalar) -> pervade::Scalar {
    stored_wider(scalar, &mut Dice::loaded(&[]))
}

/// `z` stored as `kind`, which must hold it.
pub fn number_as(z: Complex64, kind: Kind) -> pervade::Scalar {
    match kind {
        Kind::Bool => pervade::Scalar::Bool(z.re == 1.0),
        Kind::Int => pervade::Scalar::Int(z.re as i32),
        Kind::Real => pervade::Scalar::Real(z.re),
        Kind::Complex => pervade::Scalar::Complex(z),
    }
}

/// The value of `array`, to the bit.
pub fn read(array: &Array) -> Value {
    let shape = array.shape().to_vec();
    if array.is_empty() {
        return Value::empty(shape, &read(&array.prototype().unwrap()));
    }
    let items = match read_simple(array) {
        Some(scalars) => scalars.into_iter().map(Value::Scalar).collect(),
        None => array.items().map(|item| read(&item)).collect(),
    };
    Value::array(shape, items)
}

/// The elements of an array that is stored in one type.
pub(crate) fn read_simple(array: &Array) -> Option<Vec<Scalar>> {
    fn each<T: Copy>(values: &[T], convert: impl Fn(T) -> Scalar) -> Option<Vec<Scalar>> {
        Some(values.iter().copied().map(convert).collect())
    }
    if let Some(scalar) = array.as_scalar() {
        return Some(vec![read_scalar(scalar)]);
    }
    match array.element_type()? {
        ElementType::Bool => each::<bool>(&array.to_vec().unwrap(), |bit| f64::from(bit).into()),
        ElementType::Int => each::<i32>(array.as_slice().unwrap(), |int| f64::from(int).into()),
        ElementType::Real => each::<f64>(array.as_slice().unwrap(), Scalar::from),
        ElementType::Complex => each::<Complex64>(array.as_slice().unwrap(), Scalar::from),
        _ => each::<char>(array.as_slice().unwrap(), Scalar::from),
    }
}

/// The value of `scalar`, to the bit.
pub fn read_scalar(scalar: pervade::Scalar) -> Scalar {
    match scalar {
        pervade::Scalar::Bool(bit) => f64::from(bit).into(),
        pervade::Scalar::Int(int) => f64::from(int).into(),
        pervade::Scalar::Real(real) => real.into(),
        pervade::Scalar::Complex(complex) => complex.into(),
        pervade::Scalar::Char(character) => character.into(),
        other => panic!("the reference has no {other:?}"),
    }
}

/// Equal only for scalars that are the same to the bit.
pub(crate) fn bits(scalar: Scalar) -> [u64; 2] {
    match scalar {
        Scalar::Number(z) => [z.re.to_bits(), z.im.to_bits()],
        // No generator makes a subnormal real part beside this NaN.
        Scalar::Char(character) => [character.into(), u64::MAX - 12345],
    }
}

/// The number that `scalar` is, if any.
pub fn number(scalar: Scalar) -> Option<Complex64> {
    match scalar {
        Scalar::Number(z) => Some(z),
        Scalar::Char(_) => None,
    }
}

fn character(scalar: Scalar) -> Option<char> {
    match scalar {
        Scalar::Char(character) => Some(character),
        Scalar::Number(_) => None,
    }
}
