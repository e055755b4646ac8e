//! Criterion benches of every case, named `case/contender/size`. Python peers are left out.

use std::time::Duration;

use criterion::{BenchmarkId, Criterion, SamplingMode, Throughput};
use pervade::Context;
use pervade_benches::data::Data;
use pervade_benches::field::{Field, Setup};
use pervade_benches::{cases, memory, size};

fn main() {
    memory::settle_allocator();
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1))
        .configure_from_args();
    let setup = Setup::new(Context::new());
    if setup.sleef.is_none() {
        eprintln!("SLEEF is not installed, and is left out");
    }
    let cases = cases::all();
    for len in size::ALL {
        // Inputs are made even for benches that the filter skips, and these take gigabytes.
        if len == size::TEN_MILLION_ROWS {
            continue;
        }
        let data = Data::new(len);
        for case in cases.iter().filter(|case| case.sizes.contains(&len)) {
            let mut group = criterion.benchmark_group(case.name);
            group.throughput(Throughput::Elements(len as u64));
            group.sampling_mode(SamplingMode::Flat);
            for mut contender in Field::of(case, &setup, &data).contenders {
                let id = BenchmarkId::new(contender.label(), size::name(len));
                group.bench_function(id, |bencher| {
                    bencher.iter_custom(|calls| contender.work.time(calls).expect("a timed call"));
                });
            }
        }
    }
    criterion.final_summary();
}
