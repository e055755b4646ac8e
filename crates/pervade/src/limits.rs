//! The stated limits, checked before anything is built.

use crate::{Error, ErrorKind, Result};

/// The deepest that an array may nest.
pub const MAX_DEPTH: usize = 256;

/// The most axes that an array may have.
pub const MAX_RANK: usize = 64;

/// The number of items in an array of this shape.
pub(crate) fn count(shape: &[usize]) -> Result<usize> {
    if shape.len() > MAX_RANK {
        let detail = format!("rank {} is past the limit of {MAX_RANK}", shape.len());
        return Err(Error::new(ErrorKind::Limit, detail));
    }
    // Zero lengths are left out, so that no product of some of the axes can overflow later.
    let product = (shape.iter().filter(|&&len| len > 0))
        .try_fold(1usize, |product, &len| product.checked_mul(len))
        .filter(|&product| isize::try_from(product).is_ok());
    match product {
        Some(product) => Ok(if shape.contains(&0) { 0 } else { product }),
        None => Err(Error::new(
            ErrorKind::Limit,
            format!("shape {shape:?} has too many elements to count"),
        )),
    }
}

pub(crate) fn check_depth(depth: usize) -> Result<()> {
    if depth > MAX_DEPTH {
        return Err(Error::new(
            ErrorKind::Limit,
            format!("nesting is past the depth limit of {MAX_DEPTH}"),
        ));
    }
    Ok(())
}
