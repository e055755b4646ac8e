//! Says what a file is when it is not what we read, and how to convert it.

/// How other formats begin, what they are, and Python that turns them into `.npy`.
#[rustfmt::skip]
const SIGNATURES: [(&[u8], &str, &str); 8] = [
    (b"PK\x03\x04", "a .npz (zip) archive", "np.save('a.npy', np.load(FILE)['NAME']), or unzip it"),
    (b"\x1f\x8b", "gzip data", "gunzip"),
    (b"\x28\xb5\x2f\xfd", "Zstandard data", "unzstd"),
    (b"\x89HDF", "an HDF5 file", "np.save('a.npy', h5py.File(FILE)['NAME'])"),
    (b"PAR1", "a Parquet file", "np.save('a.npy', pandas.read_parquet(FILE)['NAME'])"),
    (b"ARROW1", "an Arrow file", "np.save('a.npy', pandas.read_feather(FILE)['NAME'])"),
    (b"MATLAB", "a MATLAB file", "np.save('a.npy', scipy.io.loadmat(FILE)['NAME'])"),
    (b"version https://git-lfs", "a Git LFS pointer", "git lfs pull"),
];

/// For a file that begins with `start` rather than `.npy`'s magic string.
pub(super) fn other_format(start: &[u8]) -> String {
    let is_text = start.starts_with(b"\xff\xfe")
        || start.starts_with(b"\xfe\xff")
        || start
            .iter()
            .all(|byte| !byte.is_ascii_control() || byte.is_ascii_whitespace());
    let known = SIGNATURES
        .iter()
        .find(|(signature, ..)| start.starts_with(signature));
    let (what, how) = match (known, start) {
        (_, []) => return "the file is empty; write an array to it with np.save".into(),
        (Some(&(_, what, how)), _) => (what, how),
        (_, [0x80, 2..=5, ..]) => (
            "a Python pickle",
            "np.save('a.npy', pickle.load(open(FILE, 'rb')))",
        ),
        _ if is_text => (
            "text, such as CSV",
            "np.save('a.npy', np.loadtxt(FILE, delimiter=','))",
        ),
        _ => (
            "binary data with no NumPy header",
            "np.save('a.npy', np.fromfile(FILE, dtype=TYPE))",
        ),
    };
    format!("this is {what}, not a .npy file; convert it with {how}")
}

/// For a `.npy` file whose dtype has this code and is not numeric.
pub(super) fn other_dtype(code: &str) -> String {
    let (what, conversion) = match code.trim_start_matches(['<', '>', '=', '|']).chars().next() {
        Some('O') => (
            "pickled Python objects",
            "np.load(FILE, allow_pickle=True).astype(float)",
        ),
        Some('S' | 'a' | 'U') => ("strings", "np.load(FILE).astype(float)"),
        Some('M') => (
            "datetimes",
            "np.load(FILE).astype('datetime64[ms]').astype('int64')",
        ),
        Some('m') => ("timedeltas", "np.load(FILE) / np.timedelta64(1, 's')"),
        Some('V') => ("raw (void) records", "np.load(FILE).view(TYPE)"),
        _ => ("an unknown type", "np.load(FILE).astype(float)"),
    };
    format!(
        "it holds {what} (dtype {code}), not numbers; convert it with np.save('a.npy', {conversion})"
    )
}

pub(super) const RECORDS: &str = "it holds records (a structured dtype), not plain numbers; \
    convert one field at a time with np.save('a.npy', np.load(FILE)['FIELD'])";

pub(super) const DIRECTORY: &str = "this is a directory; name a .npy file in it";
