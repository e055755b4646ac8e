//! Checking the contenders' answers, and timing them in alternating rounds.

use std::time::{Duration, Instant};

use anyhow::{Context as _, Result};

use super::row::Figure;
use crate::answer::Answer;
use crate::cases::Case;
use crate::contender::{Contender, Work};
use crate::size::M;

/// Calls are timed in batches at least this long.
const BATCH: Duration = Duration::from_micros(500);
/// A call longer than this gains nothing from what the one before left in the cache.
const TOO_LONG_TO_WARM: Duration = Duration::from_millis(15);
const LEAST_ROUNDS: usize = 3;
const MOST_ROUNDS: usize = 25;

/// What one call of a contender took.
pub struct Inspection {
    bytes: usize,
    took: Duration,
}

/// Calls each contender once, and holds its answer to the first's.
pub fn inspect(case: &Case, contenders: &mut [Contender<'_>]) -> Result<Vec<Inspection>> {
    let mut expected: Option<Answer> = None;
    let mut inspections = Vec::new();
    for contender in contenders {
        let (label, start) = (contender.label(), Instant::now());
        let (answer, bytes) = contender
            .work
            .inspect()
            .with_context(|| format!("{label} failed"))?;
        inspections.push(Inspection {
            bytes,
            took: start.elapsed(),
        });
        match &expected {
            None => expected = Some(answer),
            Some(_) if contender.peer.is_yardstick() => {}
            Some(expected) => answer
                .check(expected, case.tolerance)
                .with_context(|| format!("{label} disagrees with Pervade in {}", case.name))?,
        }
    }
    Ok(inspections)
}

/// One contender's batch size and its times so far.
struct Series {
    calls: u64,
    warm_up: bool,
    seconds: Vec<f64>,
}

impl Series {
    fn calibrated(work: &mut dyn Work, len: usize, inspection: &Inspection) -> Result<Self> {
        let mut series = Self {
            calls: 1,
            // While the others take seconds, the system may take idle pages back.
            warm_up: len > 16 * M,
            seconds: Vec::new(),
        };
        // Calibrating would add a third to the slowest cases.
        if len > M && inspection.took > 10 * TOO_LONG_TO_WARM {
            return Ok(series);
        }
        loop {
            // An interruption must not end the search early.
            let took = work.time(series.calls)?.min(work.time(series.calls)?);
            if took >= BATCH {
                series.warm_up |= took < TOO_LONG_TO_WARM;
                return Ok(series);
            }
            series.calls *= BATCH.div_duration_f64(took).ceil().clamp(2.0, 64.0) as u64;
        }
    }

    fn sample(&mut self, work: &mut dyn Work) -> Result<()> {
        // The others have had the caches since, and idle threads have gone to sleep.
        if self.warm_up {
            work.time(self.calls.div_ceil(4))?;
        }
        self.seconds
            .push(work.time(self.calls)?.as_secs_f64() / self.calls as f64);
        Ok(())
    }

    fn median(mut self) -> f64 {
        self.seconds.sort_by(f64::total_cmp);
        self.seconds[self.seconds.len() / 2]
    }
}

/// Each contender's median time and its memory, per element.
pub fn measure(
    case: &Case,
    contenders: &mut [Contender<'_>],
    len: usize,
    quick: bool,
) -> Result<Vec<Figure>> {
    let inspections = inspect(case, contenders)?;
    let mut series = Vec::new();
    for (contender, inspection) in contenders.iter_mut().zip(&inspections) {
        series.push(Series::calibrated(&mut *contender.work, len, inspection)?);
    }
    let allowed = Duration::from_millis(match (quick, len > M) {
        (true, _) => 60,
        (false, false) => 200,
        (false, true) => 1000,
    });
    let mut order: Vec<usize> = (0..contenders.len()).collect();
    let mut random = fastrand::Rng::with_seed(len as u64);
    let start = Instant::now();
    for round in 1..=MOST_ROUNDS {
        // Nobody always follows the same rival.
        random.shuffle(&mut order);
        for &index in &order {
            series[index].sample(&mut *contenders[index].work)?;
        }
        if round >= LEAST_ROUNDS && round % 2 == 1 && start.elapsed() > allowed {
            break;
        }
    }
    let all = contenders.iter().zip(series).zip(inspections);
    let figures = all.map(|((contender, series), inspection)| Figure {
        peer: contender.peer,
        threads: contender.threads,
        nanoseconds: series.median() * 1e9 / len as f64,
        bytes: inspection.bytes as f64 / len as f64,
    });
    Ok(figures.collect())
}
