//! NumPy's 16-byte `longdouble`. A file does not say which format that is, so like NumPy
//! we take this machine's: the x87's 80 bits and padding on x86, and IEEE binary128 elsewhere.

const X87: bool = cfg!(any(target_arch = "x86", target_arch = "x86_64"));

/// The bits below the exponent. Only the x87 stores the leading 1 among them.
const STORED_BITS: u32 = if X87 { 64 } else { 112 };
const FRACTION_BITS: u32 = if X87 { 63 } else { 112 };
const LEADING_ONE: u128 = 1 << FRACTION_BITS;
const BIAS: i32 = 16383;
const NOT_FINITE: i32 = 0x7fff;

/// The `f64` of the same value, if there is one.
pub(super) fn narrow(bits: u128) -> Option<f64> {
    let stored = bits & ((1 << STORED_BITS) - 1);
    let exponent = (bits >> STORED_BITS) as i32 & NOT_FINITE;
    let magnitude = match exponent {
        0 => (stored == 0).then_some(0.0)?,
        _ if X87 && stored & LEADING_ONE == 0 => return None,
        NOT_FINITE if stored & !LEADING_ONE == 0 => f64::INFINITY,
        NOT_FINITE => f64::NAN,
        _ => finite(stored | LEADING_ONE, exponent - BIAS)?,
    };
    let negative = bits >> (STORED_BITS + 15) & 1 == 1;
    Some(if negative { -magnitude } else { magnitude })
}

fn finite(significand: u128, exponent: i32) -> Option<f64> {
    if !(-1074..=1023).contains(&exponent) {
        return None;
    }
    let normal_exponent = exponent.max(-1022);
    let dropped = FRACTION_BITS - 52 + (normal_exponent - exponent) as u32;
    // A normal number's leading 1 carries into the exponent field, which starts one too low.
    let bits = (((normal_exponent + 1022) as u64) << 52) + (significand >> dropped) as u64;
    (significand.trailing_zeros() >= dropped).then(|| f64::from_bits(bits))
}

pub(super) fn widen(value: f64) -> u128 {
    let bits = value.abs().to_bits();
    let (field, fraction) = ((bits >> 52) as i32, u128::from(bits & ((1 << 52) - 1)));
    let aligned = LEADING_ONE | fraction << (FRACTION_BITS - 52);
    let (exponent, significand) = match field {
        0 if fraction == 0 => (0, 0),
        0 => (
            BIAS - 1074 + fraction.ilog2() as i32,
            fraction << (FRACTION_BITS - fraction.ilog2()),
        ),
        0x7ff => (NOT_FINITE, aligned),
        _ => (BIAS - 1023 + field, aligned),
    };
    let head = u128::from(value.is_sign_negative()) << 15 | exponent as u128;
    head << STORED_BITS | significand & ((1 << STORED_BITS) - 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_exponent_survives_the_round_trip() {
        let subnormals = (0..52).flat_map(|bit| [1 << bit, 1 << bit | 1]);
        let normals = (0..0x7ff).flat_map(|field: u64| [field << 52, ((field + 1) << 52) - 1]);
        for bits in subnormals.chain(normals).chain([f64::INFINITY.to_bits()]) {
            for value in [f64::from_bits(bits), -f64::from_bits(bits)] {
                assert_eq!(
                    narrow(widen(value)).map(f64::to_bits),
                    Some(value.to_bits())
                );
            }
        }
        assert!(narrow(widen(f64::NAN)).is_some_and(f64::is_nan));
    }

    #[test]
    fn what_an_f64_cannot_hold_is_refused() {
        let binade = 1 << STORED_BITS;
        assert_eq!(narrow(widen(1.0) + 1), None);
        assert_eq!(narrow(widen(f64::MAX) + binade), None);
        assert_eq!(narrow(widen(f64::from_bits(1)) - binade), None);
        assert_eq!(narrow(widen(f64::from_bits(3)) - binade), None);
    }
}
