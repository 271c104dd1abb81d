//! Time and memory against size. Each job runs in a process of its own, so that the peak is its own.

use crate::parts::{many_pockets, one_pocket};
use crate::{Outcome, duration, timed};
use std::process::Command;

pub fn run() -> Outcome {
    println!("| Job | Size | Time | Peak memory | Ten times the size | Gap |\n|---|---|---|---|---|---|");
    for (kind, label, size) in [
        ("pockets", "pockets that all differ, 30 tools", 1000),
        ("smooth", "vertices of a smooth curve", 5000),
        ("circle", "vertices of a circle", 5000),
        ("rough", "vertices of a curve with 0.02 mm of noise", 5000),
        ("teeth", "vertices of a gear with 3 mm teeth", 5000),
    ] {
        let mut smaller = None;
        for size in [size, 10 * size] {
            let output = Command::new(std::env::current_exe()?).args(["one", kind, &size.to_string()]).output()?;
            let (seconds, megabytes, gap): (f64, f64, f64) = serde_json::from_slice(&output.stdout)
                .map_err(|_| String::from_utf8_lossy(&output.stderr).into_owned())?;
            let ratios = smaller.replace((seconds, megabytes)).map_or(String::new(), |(time, memory)| {
                format!("{:.1} x time, {:.1} x memory", seconds / time, megabytes / memory)
            });
            println!(
                "| {label} | {size} | {} | {megabytes:.0} MB | {ratios} | {:.2} % |",
                duration(seconds),
                100.0 * gap
            );
        }
    }
    Ok(())
}

/// Prints the seconds, the peak megabytes and the gap of one job.
pub fn one(kind: &str, size: usize) -> Outcome {
    let lobed = |angle: f64| 100.0 + 20.0 * (5.0 * angle).sin() + 6.0 * (13.0 * angle).cos();
    let noise = |index: usize| ((index as f64 * 12.9898).sin() * 43_758.545).fract();
    let job = match kind {
        "pockets" => many_pockets(size)?,
        "smooth" => one_pocket(size, |_, angle| lobed(angle))?,
        "circle" => one_pocket(size, |_, _| 100.0)?,
        "rough" => one_pocket(size, |index, angle| lobed(angle) + 0.02 * noise(index))?,
        _ => one_pocket(size, |index, _| size as f64 / 4.0 + if index % 4 < 2 { 3.0 } else { 0.0 })?,
    };
    let (seconds, gap) = timed(|| Ok(toolseq::plan(&job)?.gap))?;
    let status = std::fs::read_to_string("/proc/self/status")?;
    let peak =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:")).ok_or("the peak memory is known only on Linux")?;
    println!("[{seconds}, {}, {gap}]", peak.trim_end_matches("kB").trim().parse::<f64>()? / 1024.0);
    Ok(())
}
