//! What an evaluation knows of one step.

use std::cell::Cell;

use pervade_kernels::Kind;

use super::Source;
use super::layout::Role;
use crate::Array;

pub(super) enum Value<'a> {
    /// Not reached yet, or no longer needed.
    Absent,
    Borrowed(&'a Array),
    Owned(Box<Array>),
    /// A scalar function that will run by blocks, along with whatever takes its result.
    Deferred,
    /// An input whose step has not been reached.
    Unopened(&'a dyn Source),
    /// An input that is read by blocks like a deferred step, and its likely type.
    Streamed(&'a dyn Source, Kind),
}

pub(super) struct Slot<'a> {
    pub value: Value<'a>,
    pub role: Role,
    /// Whether it is deferred and depends on a source, and so may not fit in memory.
    pub streams: bool,
    /// The uses that are still to come.
    pub uses: usize,
    /// While a group is being made: the uses by its steps.
    pub seen: Cell<usize>,
    /// While a group is being made: the register or feed that has the value, and its likely type.
    pub held: Cell<Option<(usize, Kind)>>,
}

impl Slot<'_> {
    #[inline]
    pub fn array(&self) -> Option<&Array> {
        match &self.value {
            Value::Borrowed(array) => Some(array),
            Value::Owned(array) => Some(array),
            _ => None,
        }
    }

    #[inline]
    pub fn is_deferred(&self) -> bool {
        matches!(self.value, Value::Deferred | Value::Streamed(..))
    }
}
