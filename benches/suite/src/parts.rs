//! The jobs that are timed.

use crate::{Outcome, root};
use std::f64::consts::TAU;
use toolseq::{Job, Pocket, Tool, Vertex};

pub fn read(path: &str) -> Outcome<Job> {
    Ok(Job::from_json(&std::fs::read_to_string(root().join(path))?)?)
}

/// 183 pockets that all differ, with its own 10 tools or `count` others.
pub fn plate_183(count: usize) -> Outcome<Job> {
    Ok(with_tools(read("tests/cases/plate-183.json")?, count))
}

/// The job with `count` tools, evenly from 1.1 to 21 mm, unless it has that many. Their prices rise unevenly.
pub fn with_tools(mut job: Job, count: usize) -> Job {
    let tool = |i: usize| {
        let diameter = 1.1 + 19.9 * i as f64 / (count - 1) as f64;
        let mut tool = Tool::new(format!("L{i}"), diameter);
        tool.flute_length = Some(3.0 + 2.5 * diameter);
        tool.price = Some((10.0 + diameter * diameter) * (1.0 + (i * 7 % 5) as f64 / 20.0));
        tool
    };
    if job.tools.len() != count {
        job.tools = (0..count).map(tool).collect();
    }
    job
}

/// `count` pockets that all differ: those of plate-183, over and over, each time a little larger.
pub fn many_pockets(count: usize) -> Outcome<Job> {
    let mut job = plate_183(30)?;
    let copy = |(index, pocket): (usize, &Pocket)| {
        let (mut pocket, round) = (pocket.clone(), (index / 183) as f64);
        pocket.name = format!("P{index}");
        for vertex in pocket.boundary.iter_mut().chain(pocket.islands.iter_mut().flatten()) {
            let scale = 1.0 + round / 500.0;
            (vertex.x, vertex.y) = (vertex.x * scale + 3000.0 * round, vertex.y * scale);
        }
        pocket
    };
    job.pockets = job.pockets.iter().cycle().take(count).enumerate().map(copy).collect();
    Ok(job)
}

/// One pocket of `count` vertices, at a radius that `radius` gives for each index and angle.
pub fn one_pocket(count: usize, radius: impl Fn(usize, f64) -> f64) -> Outcome<Job> {
    let vertex = |index: usize| {
        let angle = TAU * index as f64 / count as f64;
        let [x, y] = [angle.cos(), angle.sin()].map(|share| (1e6 * share * radius(index, angle)).round() / 1e6);
        Vertex::line(x, y)
    };
    let mut job = plate_183(10)?;
    job.pockets = vec![Pocket::new("one", (0..count).map(vertex).collect(), 4.0)];
    Ok(job)
}
