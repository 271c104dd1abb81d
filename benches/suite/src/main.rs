//! The benchmarks behind `docs/performance.md`. `scripts/bench` builds and runs them.

mod parts;
mod peers;
mod scaling;
mod search;

use std::path::PathBuf;
use std::time::Instant;

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

fn root() -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// The least seconds of up to nine runs, as many as fit in three seconds, and what the last returned.
fn timed<T>(mut work: impl FnMut() -> Outcome<T>) -> Outcome<(f64, T)> {
    let (began, mut least) = (Instant::now(), f64::INFINITY);
    for run in 1.. {
        let start = Instant::now();
        let result = work()?;
        least = least.min(start.elapsed().as_secs_f64());
        if run == 9 || began.elapsed().as_secs() >= 3 {
            return Ok((least, result));
        }
    }
    unreachable!("the ninth run returns")
}

fn duration(seconds: f64) -> String {
    if seconds < 1.0 { format!("{:.1} ms", 1e3 * seconds) } else { format!("{seconds:.2} s") }
}

fn main() -> Outcome {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match &arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["peers", command, python] => peers::run(command, python),
        ["search"] => search::run(),
        ["scaling"] => scaling::run(),
        ["one", kind, size] => scaling::one(kind, size.parse()?),
        _ => Err("run this through scripts/bench".into()),
    }
}
