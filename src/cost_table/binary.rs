//! Files that are not text: gzip is opened, and the others are named for what they are.

use std::borrow::Cow;
use std::io::Read;

use flate2::bufread::GzDecoder;

use super::{Problem, error};

const GZIP: &[u8] = b"\x1f\x8b";

/// The file's contents, of at most `limit` bytes.
pub(super) fn unzipped(bytes: &[u8], limit: u64) -> Result<Cow<'_, [u8]>, Problem> {
    if !bytes.starts_with(GZIP) {
        return Ok(bytes.into());
    }
    let (mut contents, mut rest) = (Vec::new(), bytes);
    while !rest.is_empty() {
        let room = limit + 1 - contents.len() as u64;
        if let Err(cause) = GzDecoder::new(&mut rest).take(room).read_to_end(&mut contents) {
            let cause = format!("it is gzip, but damaged or cut short: {cause}");
            return error(cause, "copy it again");
        }
        if contents.len() as u64 > limit {
            let cause = format!("it unpacks to more than the limit of {} MiB", limit >> 20);
            return error(cause, "keep only the rows that are played");
        }
        // Tapes and block copies pad each part with zeros, which `MultiGzDecoder` refuses.
        rest = &rest[rest.iter().take_while(|&&byte| byte == 0).count()..];
    }
    Ok(contents.into())
}

pub(super) fn refuse_other_formats(bytes: &[u8]) -> Result<(), Problem> {
    format(bytes).map_or(Ok(()), |(name, fix)| error(format!("it is {name}, not text"), fix))
}

/// The format's name, and how to get a table out of it.
fn format(bytes: &[u8]) -> Option<(&'static str, &'static str)> {
    const EXPORT: &str = "export the table as CSV";
    const PYTHON: &str = "load it in Python, and save the table with `numpy.save` or `to_csv`";
    const MATLAB: &str = "load it, and save the matrix with `writematrix` or `csvwrite`";
    const R: &str = "load it in R, and save the table with `write.csv`";
    const UNPACK: &str = "unpack it, or compress the table with gzip";
    let at = |start: usize, magic: &[u8]| bytes.get(start..).is_some_and(|b| b.starts_with(magic));
    let any = |magics: &[&[u8]]| magics.iter().any(|magic| at(0, magic));
    // A zip archive lists its members at its end.
    let tail = &bytes[bytes.len().saturating_sub(1 << 16)..];
    let holds = |name: &[u8]| tail.windows(name.len()).any(|window| window == name);
    let zip = any(&[b"PK\x03\x04", b"PK\x05\x06"]);
    Some(match () {
        () if zip && holds(b"xl/workbook") => ("an Excel workbook (.xlsx)", EXPORT),
        () if zip && holds(b"content.xml") => ("an OpenDocument workbook (.ods)", EXPORT),
        () if zip && holds(b".npy") => ("a NumPy archive (.npz)", PYTHON),
        () if zip && holds(b"data.pkl") => ("a PyTorch file", PYTHON),
        () if zip => ("a zip archive or a workbook", "unpack it, or export the table as CSV"),
        () if at(0, b"\xd0\xcf\x11\xe0") => ("an Excel workbook (.xls)", EXPORT),
        () if at(0, b"PAR1") && bytes.ends_with(b"PAR1") => ("a Parquet file", PYTHON),
        () if any(&[b"ARROW1\0", b"FEA1\0"]) => ("a Feather or Arrow file", PYTHON),
        () if any(&[b"MATLAB 5.0 MAT", b"MATLAB 7.3 MAT"]) => ("a MATLAB file (.mat)", MATLAB),
        () if at(0, b"Octave-1-") => ("an Octave binary file", MATLAB),
        () if at(0, b"HDF5-based Julia") => ("a Julia file (.jld2)", EXPORT),
        () if at(0, b"\x89HDF") || at(512, b"\x89HDF") => ("an HDF5 file", EXPORT),
        () if any(&[b"CDF\x01", b"CDF\x02"]) => ("a NetCDF file", EXPORT),
        () if matches!(bytes, [0x80, 2..=5, ..]) => ("a Python pickle", PYTHON),
        () if any(&[b"X\n\0\0\0", b"RDX2\n", b"RDX3\n"]) => ("an R file (.rds or .RData)", R),
        () if at(0, b"SQLite format 3\0") => ("an SQLite database", EXPORT),
        () if at(0, b"<stata_dta>") => ("a Stata file (.dta)", EXPORT),
        () if at(0, b"$FL2@(#)") => ("an SPSS file (.sav)", EXPORT),
        () if at(0, b"%PDF-") => ("a PDF document", EXPORT),
        () if at(0, b"\xfd7zXZ\0") => ("compressed with xz", UNPACK),
        () if at(0, b"BZh") && at(4, b"1AY&SY") => ("compressed with bzip2 (.bz2)", UNPACK),
        () if at(0, b"\x28\xb5\x2f\xfd") => ("compressed with zstd", UNPACK),
        () if at(0, b"\x04\x22\x4d\x18") => ("compressed with lz4", UNPACK),
        () if at(0, b"7z\xbc\xaf") => ("a 7z archive", UNPACK),
        () if at(257, b"ustar") && bytes[..257].contains(&0) => ("a tar archive", UNPACK),
        () if at(0, GZIP) => ("gzip inside gzip", "unpack it once"),
        () => return None,
    })
}
