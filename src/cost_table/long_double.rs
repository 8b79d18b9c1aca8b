//! NumPy's `longdouble`, whose 16 bytes hold whichever format the machine that saved it has.

use super::npy_header::SAVE;
use super::{Problem, error};

/// The nearest `f64` to each value, as little-endian bytes. The format is the one in which every
/// value is well formed and of a size that an `f64` could have.
pub(super) fn narrowed(data: &[u8], big_endian: bool) -> Result<Vec<u8>, Problem> {
    let bits = if big_endian { u128::from_be_bytes } else { u128::from_le_bytes };
    let all = |read: fn(u128) -> Option<f64>| -> Option<Vec<f64>> {
        data.as_chunks().0.iter().map(|&bytes| read(bits(bytes))).collect()
    };
    let values = match (all(x87), all(binary128)) {
        // A short binary128 value, such as 0.5, lies wholly in the bytes that x87 leaves unused.
        (Some(zeros), Some(values)) if zeros.iter().all(|&value| value == 0.0) => values,
        (Some(values), None) | (None, Some(values)) => values,
        _ => return error("it is a NumPy array of long doubles, in an unclear format", SAVE),
    };
    Ok(values.into_iter().flat_map(f64::to_le_bytes).collect())
}

/// The 80 bits of x86. The other bytes hold whatever was in memory.
fn x87(bits: u128) -> Option<f64> {
    let (top, digits) = ((bits >> 64) as u16, bits as u64);
    let is_normal = (digits >> 63 == 1) == (top & 0x7fff != 0);
    value(top, u128::from(digits) << 49).filter(|_| is_normal)
}

/// IEEE 754's, as on ARM Linux.
fn binary128(bits: u128) -> Option<f64> {
    let top = (bits >> 112) as u16;
    value(top, bits & ((1 << 112) - 1) | u128::from(top & 0x7fff != 0) << 112)
}

/// `top` is the sign and the exponent, and `digits` has 112 bits after the point.
fn value(top: u16, digits: u128) -> Option<f64> {
    let size = match u64::from(top & 0x7fff) {
        0 if digits == 0 => 0.0,
        0x7fff => f64::NAN,
        // The bias is 16,383 here, and 1,023 in an f64.
        exponent @ 15_361..=17_406 => {
            digits as f64 / (1u128 << 112) as f64 * f64::from_bits((exponent - 15_360) << 52)
        }
        _ => return None,
    };
    Some(if top >> 15 == 1 { -size } else { size })
}
