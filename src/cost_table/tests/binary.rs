use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use serde_json::json;

use super::{CLEAN, assert_refused, read};
use crate::cost_table::binary::unzipped;

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub(super) fn npy(dtype: &str, fortran: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header =
        format!("{{'descr': '{dtype}', 'fortran_order': {fortran}, 'shape': {shape}, }}\n");
    [b"\x93NUMPY\x01\0", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), data].concat()
}

#[test]
fn gzip_is_unpacked_whole_and_within_a_limit() {
    let parts = [gzip(b"a,b\n0.5,0.25\n"), gzip(b"1,0\n0.125,0.75\n")].concat();
    assert_eq!(read(&parts, json!({})), Ok(CLEAN.to_vec()));
    assert_refused(&parts[..parts.len() - 5], json!({}), "damaged or cut short");
    let large = gzip(&vec![b'0'; (1 << 20) + 1]);
    assert!(unzipped(&large, 1 << 20).unwrap_err().cause.contains("limit of 1 MiB"));
}

#[test]
fn gzip_may_be_padded_with_zeros_and_nothing_else() {
    let (top, rest) = (gzip(b"a,b\n0.5,0.25\n"), gzip(b"1,0\n0.125,0.75\n"));
    for (between, after) in [(0, 1), (0, 512), (7, 0), (100_000, 100_000)] {
        let padded = [top.clone(), vec![0; between], rest.clone(), vec![0; after]].concat();
        assert_eq!(read(padded, json!({})), Ok(CLEAN.to_vec()));
    }
    assert_refused([&top[..], b"\0\0\0 1,0\n"].concat(), json!({}), "damaged");
    assert_refused([&top[..top.len() - 9], &[0; 512]].concat(), json!({}), "damaged");
}

#[test]
fn a_numpy_matrix_is_read_in_any_type_and_order() {
    let by_arm = [0.5, 1.0, 0.125, 0.25, 0.0, 0.75].map(f64::to_le_bytes).concat();
    let halves = [0x3800, 0x3400, 0x3c00, 0, 0x3000, 0x3a00].map(u16::to_le_bytes).concat();
    let eighths = [0i16, -2, 4, -4, -3, 2];
    let signed = json!({"range": [-4, 4]});
    let plain = |dtype, data: &[u8]| npy(dtype, "False", "(3, 2)", data);
    for (bytes, options) in [
        (plain("<f8", &CLEAN.map(f64::to_le_bytes).concat()), json!({})),
        (gzip(&plain(">f8", &CLEAN.map(f64::to_be_bytes).concat())), json!({})),
        (plain(">f4", &CLEAN.map(|cost| (cost as f32).to_be_bytes()).concat()), json!({})),
        (plain("<f2", &halves), json!({})),
        (plain(">i2", &eighths.map(i16::to_be_bytes).concat()), signed.clone()),
        (plain("<i8", &eighths.map(|n| i64::from(n).to_le_bytes()).concat()), signed),
        (plain("|u1", &[100, 50, 200, 0, 25, 150]), json!({"range": [0, 200]})),
        (npy("<f8", "True", "(3, 2)", &by_arm), json!({})),
        (npy("<f8", "False", "(2, 3)", &by_arm), json!({"transpose": true})),
    ] {
        assert_eq!(read(&bytes, options), Ok(CLEAN.to_vec()), "{bytes:?}");
    }
    let flags = npy("|b1", "False", "(1, 3)", &[1, 1, 0]);
    assert_eq!(read(flags, json!({"columns": [3, 1]})), Ok(vec![0.0, 1.0]));
}

#[test]
fn a_numpy_header_is_read_however_python_would_spell_it() {
    let data = CLEAN.map(f64::to_ne_bytes).concat();
    let plain = "{'descr': '=f8', 'fortran_order': False, 'shape': (3, 2)}";
    let file = |header: &str| {
        let length = (header.len() as u32).to_le_bytes();
        [b"\x93NUMPY\x02\0", &length[..], header.as_bytes(), &data].concat()
    };
    for (from, to) in [
        ("'", "\""),
        ("'", "'''"),
        (" ", ""),
        (" ", " # 'shape': (2, 3), é\n\t"),
        ("=f8", "f8"),
        ("=f8", "|d"),
        ("=f8", "float64"),
        ("=f8", "double"),
        ("=f8", r"\x3d\146\u0038"),
        ("'=f8'", "u'=' r\"f8\""),
        ("'=f8'", "('=f8', ())"),
        ("False", "(False)"),
        ("(3, 2)", "(3L, 2L,),"),
        ("(3, 2)", "((+0x3), 0b1_0)"),
        ("(3, 2)", "(-1, 2)"),
        ("{", " \n{'shape': (2, 3), 'fortran_order': True, "),
    ] {
        assert_eq!(read(file(&plain.replace(from, to)), json!({})), Ok(CLEAN.to_vec()), "{to}");
    }
    assert_eq!(read([file(plain), vec![0; 9]].concat(), json!({})), Ok(CLEAN.to_vec()));
    assert_refused([file(plain), file(plain)].concat(), json!({}), "one array in a file");
    // `b` is a signed byte, and `b1` is a flag.
    for (dtype, cost) in [("b", 0.0), ("b1", 0.5), ("?", 0.5), ("int8", 0.0)] {
        let costs = read(npy(dtype, "False", "(1, 2)", &[255, 0]), json!({"range": [-1, 3]}));
        assert_eq!(costs, Ok(vec![cost, 0.25]), "{dtype}");
    }
    for header in [&plain[..30], &plain.replace(", 2", " 2"), &"(".repeat(100_000), "{'\\é"] {
        assert_refused(file(header), json!({}), "header is damaged");
    }
}

#[test]
fn long_doubles_are_read_in_either_machines_format() {
    let read = |bits: [u128; 2]| {
        let file = npy("<f16", "False", "(1, 2)", &bits.map(u128::to_le_bytes).concat());
        read(file, json!({}))
    };
    let unused = 0x7ffc_1234 << 80;
    assert_eq!(read([unused | 0x3ffb_cccc_cccc_cccc_cccd, unused]), Ok(vec![0.1, 0.0]));
    assert_eq!(read([0x3ffb_9999_9999_9999_9999_9999_9999_999a, 0]), Ok(vec![0.1, 0.0]));
    assert_eq!(read([0x3ffe << 112, 0x3fff << 112]), Ok(vec![0.5, 1.0]));
    assert!(read([1, 1]).unwrap_err().contains("unclear format"));
}

#[test]
fn a_numpy_file_that_is_no_table_says_why() {
    let lost = [0.5, f64::NAN].map(f64::to_le_bytes).concat();
    for (bytes, words) in [
        (npy("<f8", "False", "(1, 2)", &lost), "row 1, column 2: `NaN`"),
        (npy("<f8", "False", "(2,)", &lost), "shape [2]"),
        (npy("<f8", "False", "(2, 2)", &lost), "not one NumPy array of 2 by 2"),
        (npy("<c16", "False", "(1, 1)", &lost), "`<c16`"),
        (npy("|u1", "False", "(2, 3)", &[0; 6]), "`transpose: true`"),
        (npy("|u1", "False", "(1, 2)", &[3, 9]), "values run from 3 to 9"),
        (b"\x93NUMPY\x01\0\xff\xff".to_vec(), "damaged"),
    ] {
        assert_refused(bytes, json!({}), words);
    }
    assert_refused(
        npy("|u1", "False", "(1, 2)", &[0, 1]),
        json!({"skip": 1}),
        "`skip` is for text",
    );
}

#[test]
fn other_formats_are_named() {
    for (bytes, name) in [
        (&b"PK\x03\x04..xl/workbook.xml"[..], ".xlsx"),
        (b"PK\x03\x04..arr_0.npy", ".npz"),
        (b"PK\x03\x04..costs.csv", "zip"),
        (b"\xd0\xcf\x11\xe0", ".xls"),
        (b"PAR1..PAR1", "Parquet"),
        (b"\x89HDF\r\n", "HDF5"),
        (b"MATLAB 5.0 MAT-file", ".mat"),
        (b"\x80\x04\x95", "pickle"),
        (b"ARROW1\0\0", "Feather"),
        (b"\xfd7zXZ\0", "xz"),
        (b"BZh91AY&SY", "bzip2"),
        (b"\x28\xb5\x2f\xfd", "zstd"),
        (&gzip(b"X\n\0\0\0\x03"), ".rds"),
        (b"SQLite format 3\0", "SQLite"),
    ] {
        assert_refused(bytes, json!({}), name);
    }
    assert_eq!(read("PAR1,PAR2\n1,0\n", json!({})), Ok(vec![1.0, 0.0]));
}
