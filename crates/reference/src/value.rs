//! The tree, and what can be asked of its structure.

use num_complex::Complex64;

use crate::scalar::compare::scalars_equal;

/// A simple scalar.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scalar {
    /// Any number. It is real if its imaginary part is 0.
    Number(Complex64),
    /// A character.
    Char(char),
}

/// An APL array. Build arrays with [`Value::array`] and [`Value::empty`], which keep the rules below.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// A simple scalar.
    Scalar(Scalar),
    /// At least one item, but never a simple scalar alone at rank 0.
    Array {
        /// The length of each axis.
        shape: Vec<usize>,
        /// The items in ravel order.
        items: Vec<Value>,
    },
    /// No items.
    Empty {
        /// The length of each axis; one at least is 0.
        shape: Vec<usize>,
        /// What an item would look like, in zeros and spaces.
        prototype: Box<Value>,
    },
}

impl Value {
    /// An array of `items`; with none, a numeric empty. Panics unless they fill `shape`.
    pub fn array(shape: Vec<usize>, items: Vec<Value>) -> Self {
        assert_eq!(count(&shape), items.len(), "the items must fill the shape");
        match items.as_slice() {
            [] => Self::empty(shape, &0.0.into()),
            [Self::Scalar(scalar)] if shape.is_empty() => Self::Scalar(*scalar),
            _ => Self::Array { shape, items },
        }
    }

    /// An empty array whose prototype is the type of `item`. Panics unless `shape` holds a 0.
    pub fn empty(shape: Vec<usize>, item: &Value) -> Self {
        assert!(shape.contains(&0), "an empty array has an axis of length 0");
        Self::Empty {
            shape,
            prototype: Box::new(item.type_of()),
        }
    }

    /// An array of rank 1.
    pub fn vector(items: impl IntoIterator<Item = impl Into<Value>>) -> Self {
        let items: Vec<_> = items.into_iter().map(Into::into).collect();
        Self::array(vec![items.len()], items)
    }

    /// `⊂y`
    pub fn enclose(self) -> Self {
        Self::array(Vec::new(), vec![self])
    }

    /// `⍴y`
    pub fn shape(&self) -> &[usize] {
        match self {
            Self::Scalar(_) => &[],
            Self::Array { shape, .. } | Self::Empty { shape, .. } => shape,
        }
    }

    /// The items in ravel order. A simple scalar is its own item.
    pub fn items(&self) -> &[Value] {
        match self {
            Self::Scalar(_) => std::slice::from_ref(self),
            Self::Array { items, .. } => items,
            Self::Empty { .. } => &[],
        }
    }

    /// The simple scalars, depth first.
    pub fn leaves(&self) -> Vec<Scalar> {
        match self {
            Self::Scalar(scalar) => vec![*scalar],
            _ => self.items().iter().flat_map(Self::leaves).collect(),
        }
    }

    /// The type of the first item, which an empty array remembers.
    pub fn prototype(&self) -> Self {
        match self {
            Self::Empty { prototype, .. } => (**prototype).clone(),
            _ => self.items()[0].type_of(),
        }
    }

    /// `∊y`: 0 for each number and a space for each character.
    pub fn type_of(&self) -> Self {
        self.map(&Scalar::type_of)
    }

    /// `≡y`: negative where items differ in depth, at any level.
    pub fn depth(&self) -> isize {
        let depths: Vec<_> = match self {
            Self::Scalar(_) => return 0,
            Self::Array { items, .. } => items.iter().map(Self::depth).collect(),
            Self::Empty { prototype, .. } => vec![prototype.depth()],
        };
        let deepest = depths.iter().fold(0, |most, depth| depth.abs().max(most));
        let uniform = depths.iter().all(|&depth| depth == deepest);
        if uniform { deepest + 1 } else { -(deepest + 1) }
    }

    /// `x≡y`, with `tolerance` as `⎕CT`.
    pub fn matches(&self, other: &Self, tolerance: f64) -> bool {
        self.shape() == other.shape()
            && match (self, other) {
                (Self::Scalar(x), Self::Scalar(y)) => scalars_equal(*x, *y, tolerance),
                (Self::Array { items: x, .. }, Self::Array { items: y, .. }) => {
                    x.iter().zip(y).all(|(x, y)| x.matches(y, tolerance))
                }
                (Self::Empty { prototype: x, .. }, Self::Empty { prototype: y, .. }) => x == y,
                _ => false,
            }
    }

    /// Replaces every simple scalar, in prototypes too.
    pub(crate) fn map(&self, f: &impl Fn(Scalar) -> Scalar) -> Self {
        let shape = self.shape().to_vec();
        match self {
            Self::Scalar(scalar) => Self::Scalar(f(*scalar)),
            Self::Array { items, .. } => {
                Self::array(shape, items.iter().map(|item| item.map(f)).collect())
            }
            Self::Empty { prototype, .. } => Self::empty(shape, &prototype.map(f)),
        }
    }

    pub(crate) fn zeroed(&self) -> Self {
        self.map(&|_| 0.0.into())
    }
}

/// The number of items in an array of this shape. An empty's other axes may be of any length.
pub(crate) fn count(shape: &[usize]) -> usize {
    if shape.contains(&0) {
        0
    } else {
        shape.iter().product()
    }
}

impl Scalar {
    pub(crate) fn type_of(self) -> Self {
        match self {
            Self::Number(_) => 0.0.into(),
            Self::Char(_) => ' '.into(),
        }
    }
}

impl From<Complex64> for Scalar {
    fn from(number: Complex64) -> Self {
        Self::Number(number)
    }
}

impl From<f64> for Scalar {
    fn from(real: f64) -> Self {
        Self::Number(real.into())
    }
}

impl From<char> for Scalar {
    fn from(character: char) -> Self {
        Self::Char(character)
    }
}

impl<T: Into<Scalar>> From<T> for Value {
    fn from(scalar: T) -> Self {
        Self::Scalar(scalar.into())
    }
}
