//! What went wrong, and where.

/// APL's classes of error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// The function has no value for an element.
    Domain,
    /// Shapes of one rank differ.
    Length,
    /// Ranks differ.
    Rank,
    /// An axis is repeated, fractional or out of range, or there are too many or too few.
    Axis,
}

/// The first fault in depth-first ravel order of the result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    /// The kind of fault.
    pub class: Class,
    /// One ravel index, from 0, for each array of the result around the fault.
    /// For a fault in a prototype, the path ends at the empty array.
    pub path: Vec<usize>,
}

impl Error {
    pub(crate) fn within_item(mut self, index: usize) -> Self {
        self.path.insert(0, index);
        self
    }
}

impl From<Class> for Error {
    fn from(class: Class) -> Self {
        Self {
            class,
            path: Vec::new(),
        }
    }
}
