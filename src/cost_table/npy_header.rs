//! What the header of a `.npy` file says, in any of the spellings that NumPy reads.

use super::cell::quoted;
use super::python_literal::{Literal, parse};
use super::{Problem, error};

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";
/// NumPy's own limit is 10,000, unless the user lifts it.
const MAX_HEADER: usize = 1 << 20;
pub(super) const SAVE: &str = "save a matrix with `numpy.save(path, numpy.asarray(costs, float))`";

/// NumPy's letter for each type, its size in bytes, and its other names.
const TYPES: [(u8, usize, &[&str]); 13] = [
    (b'b', 1, &["?", "bool", "bool_", "bool8"]),
    (b'i', 1, &["b", "int8", "byte"]),
    (b'i', 2, &["h", "int16", "short"]),
    (b'i', 4, &["i", "int32", "intc"]),
    (b'i', 8, &["l", "q", "p", "n", "int64", "int", "int_", "intp", "long", "longlong"]),
    (b'u', 1, &["B", "uint8", "ubyte"]),
    (b'u', 2, &["H", "uint16", "ushort"]),
    (b'u', 4, &["I", "uint32", "uintc"]),
    (b'u', 8, &["L", "Q", "P", "N", "uint64", "uint", "uintp", "ulong", "ulonglong"]),
    (b'f', 2, &["e", "float16", "half"]),
    (b'f', 4, &["f", "float32", "single"]),
    (b'f', 8, &["d", "float64", "float", "float_", "double"]),
    (b'f', 16, &["g", "float128", "longdouble"]),
];

pub(super) struct Header {
    /// NumPy's letter for the type, and its size in bytes.
    pub(super) kind: (u8, usize),
    pub(super) big_endian: bool,
    pub(super) fortran_order: bool,
    pub(super) shape: Vec<i64>,
}

impl Header {
    /// The header, and the values after it.
    pub(super) fn read(bytes: &[u8]) -> Result<(Self, &[u8]), Problem> {
        let damaged = || Problem::new("it is a NumPy file whose header is damaged", SAVE);
        let (text, data) = split(bytes).ok_or_else(damaged)?;
        let Some(Literal::Dict(entries)) = parse(&String::from_utf8_lossy(text)) else {
            return Err(damaged());
        };
        let field = |name: &str| {
            let key = Literal::Text(name.into());
            entries.iter().rfind(|entry| entry.0 == key).map(|entry| &entry.1)
        };
        let (Some(descr), Some(&Literal::Flag(fortran_order)), Some(Literal::Tuple(shape))) =
            (field("descr"), field("fortran_order"), field("shape"))
        else {
            return Err(damaged());
        };
        let size = |size: &Literal| if let Literal::Whole(n) = size { Some(*n) } else { None };
        let shape = shape.iter().take(64).map(size).collect::<Option<_>>().ok_or_else(damaged)?;
        let Some(name) = type_name(descr) else {
            return error("it is a NumPy array of records, not of numbers", SAVE);
        };
        let Some(kind) = kind(name) else {
            let types = "floats, integers or bool";
            return error(format!("it is a NumPy array of {}, not of {types}", quoted(name)), SAVE);
        };
        let big_endian = name.contains('>') || (cfg!(target_endian = "big") && !name.contains('<'));
        Ok((Self { kind, big_endian, fortran_order, shape }, data))
    }
}

fn split(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    let (length, rest) = match bytes.strip_prefix(MAGIC)? {
        [1, _, a, b, rest @ ..] => (u16::from_le_bytes([*a, *b]).into(), rest),
        [2 | 3, _, a, b, c, d, rest @ ..] => (u32::from_le_bytes([*a, *b, *c, *d]) as usize, rest),
        _ => return None,
    };
    rest.split_at_checked(length).filter(|_| length <= MAX_HEADER)
}

/// `('<f8', ())` and `('<f8', 1)` hold one number, as `'<f8'` does.
fn type_name(descr: &Literal) -> Option<&str> {
    let is_one = |size: &Literal| *size == Literal::Whole(1);
    match descr {
        Literal::Text(name) => Some(name),
        Literal::Tuple(parts) => match &parts[..] {
            [inner, Literal::Tuple(sizes)] if sizes.iter().all(is_one) => type_name(inner),
            [inner, size] if is_one(size) => type_name(inner),
            _ => None,
        },
        _ => None,
    }
}

fn kind(name: &str) -> Option<(u8, usize)> {
    // The byte order, and a shape of one number such as `(1,)`.
    let (before, name) = name.split_at(name.find(|c| !"<>=|(1, )".contains(c))?);
    if before.contains("11") {
        return None;
    }
    let is_named = |(letter, size, names): &&(u8, usize, &[&str])| {
        let given = name.strip_prefix(char::from(*letter)).map(|size| size.trim_start().parse());
        names.contains(&name) || given == Some(Ok(*size))
    };
    TYPES.iter().find(is_named).map(|&(letter, size, _)| (letter, size))
}
