//! Standardises a file of raw `f32` readings, of any size, in a few megabytes of memory.
//!
//! `cargo run --release --example streamed_file [READINGS]`

use std::error::Error;
use std::fs::{self, File};
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::PathBuf;

use pervade::{Array, Axis, Context, Dyadic, ErrorKind, Expr, Source};

struct Readings {
    path: PathBuf,
    shape: [usize; 1],
}

impl Source for Readings {
    fn shape(&self) -> &[usize] {
        &self.shape
    }

    fn read(&self, range: Range<usize>) -> pervade::Result<Array> {
        let mut values = vec![0f32; range.len()];
        // Threads read at once, so each read has its own position in the file.
        let mut file = File::open(&self.path).map_err(trouble)?;
        let start = SeekFrom::Start((range.start * size_of::<f32>()) as u64);
        file.seek(start).map_err(trouble)?;
        (file.read_exact(bytemuck::cast_slice_mut(&mut values))).map_err(trouble)?;
        Ok(values.into())
    }
}

fn trouble(error: io::Error) -> pervade::Error {
    pervade::Error::new(ErrorKind::Domain, error.to_string())
}

fn main() -> Result<(), Box<dyn Error>> {
    let count = std::env::args()
        .nth(1)
        .map_or(Ok(2_000_000), |text| text.parse())?;
    let directory = std::env::temp_dir().join(format!("readings-{}", std::process::id()));
    fs::create_dir(&directory)?;
    let (path, scores_path) = (directory.join("readings.f32"), directory.join("scores.f64"));
    let mut file = BufWriter::new(File::create(&path)?);
    for second in 0..count {
        file.write_all(&(20.0 + (second as f32 / 3600.0).sin()).to_ne_bytes())?;
    }
    file.flush()?;

    // Each mean is one pass over the file, and the scores are a third.
    let mean = |of: &Expr| of.reduce(Dyadic::Add, Axis::Last) / count as f64;
    let reading = Expr::input("reading");
    let deviation = &reading - mean(&reading);
    let score = &deviation / mean(&(&deviation * &deviation)).power(0.5);

    let readings = Readings {
        path,
        shape: [count],
    };
    let (mut scores, mut highest) = (File::create(&scores_path)?, f64::MIN);
    let streamed =
        Context::new().evaluate_streamed(&score, &[], &[("reading", &readings)], |_, piece| {
            let piece: Vec<f64> = piece.into_vec()?;
            highest = piece.iter().copied().fold(highest, f64::max);
            scores
                .write_all(bytemuck::cast_slice(&piece))
                .map_err(trouble)
        });
    let bytes = scores.metadata()?.len();
    fs::remove_dir_all(directory)?;
    streamed?;
    println!("wrote {bytes} bytes of scores; the highest is {highest:.4}");
    Ok(())
}
