//! Pockets on a coarse grid, where everything touches and ties, are planned or refused, and their areas hold when the
//! pocket is mirrored and turned. `SHOW=1` prints the job.

#![no_main]

use toolseq::{Control, ErrorKind, Inspection, Job, KeepOut, Pocket, Tool, Vertex};

const BULGES: [f64; 16] =
    [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0, -1.0, 0.414_213_562, -0.414_213_562, 0.2, -0.2, 2.414_213_562, 1e-5];
const NUDGES: [f64; 8] = [0.0, 0.0, 0.0, 0.0, 0.0, 3e-5, -1e-3, 0.3];
/// Each is tried a little smaller and a little larger too, since a near fit may go either way.
const DIAMETERS: [f64; 4] = [2.0, 4.0, 8.0, 13.0];
const DOUBT: f64 = 0.015;

/// A first byte of switches, then loops parted by 255: two bytes a vertex.
fn job(switches: u8, bytes: &[u8]) -> Job {
    let mut open_edges = Vec::new();
    let mut loops = bytes.split(|&byte| byte == 255).take(5).enumerate().map(|(index, bytes)| {
        let vertex = |(edge, pair): (usize, &[u8])| {
            open_edges.extend((index == 0 && switches & 1 == 1 && pair[1] & 128 > 0).then_some(edge));
            let x = 4.0 * f64::from(pair[0] & 15) + NUDGES[usize::from(pair[1] >> 4 & 7)];
            Vertex::arc(x, 4.0 * f64::from(pair[0] >> 4), BULGES[usize::from(pair[1] & 15)])
        };
        bytes.chunks_exact(2).take(40).enumerate().map(vertex).collect::<Vec<_>>()
    });
    let mut job = Job::default();
    let mut pocket = Pocket::new("P", loops.next().unwrap_or_default(), 3.0);
    job.keep_out.extend((switches & 2 > 0).then(|| loops.next()).flatten().map(|outer| KeepOut::new("K", outer)));
    pocket.islands = loops.collect();
    pocket.open_edges = open_edges;
    job.pockets.push(pocket);
    job.options.allowance = if switches & 4 > 0 { 0.5 } else { 0.0 };
    let sizes = DIAMETERS.iter().flat_map(|diameter| [diameter - DOUBT, *diameter, diameter + DOUBT]);
    job.tools = sizes.map(|diameter| Tool::new("", diameter)).collect();
    job
}

fn mirrored_and_turned(job: &Job) -> Job {
    let mut job = job.clone();
    let pockets = job.pockets.iter_mut().flat_map(|it| std::iter::once(&mut it.boundary).chain(&mut it.islands));
    for vertex in pockets.chain(job.keep_out.iter_mut().map(|it| &mut it.boundary)).flatten() {
        *vertex = Vertex::arc(0.6 * vertex.x + 0.8 * vertex.y, 0.8 * vertex.x - 0.6 * vertex.y, -vertex.bulge);
    }
    job
}

fn inspect(job: &Job) -> Option<Inspection> {
    let outcome = toolseq::Planner::new().inspect(job, &mut Control::new().threads(1));
    outcome.inspect_err(|fault| assert_ne!(fault.kind(), ErrorKind::Internal, "{fault}")).ok()
}

fn area(faces: &[toolseq::Face]) -> f64 {
    let term = |(a, b): (&Vertex, &Vertex)| {
        let (angle, chord) = (4.0 * a.bulge.atan(), (b.x - a.x).hypot(b.y - a.y));
        let segment = chord * chord * (angle - angle.sin()) / (8.0 * (angle / 2.0).sin().powi(2));
        (a.x * b.y - b.x * a.y) / 2.0 + if a.bulge == 0.0 { 0.0 } else { segment }
    };
    let rings = faces.iter().flat_map(|face| std::iter::once(&face.boundary).chain(&face.holes));
    rings.flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1))).map(term).sum()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&switches, bytes)) = bytes.split_first() else { return };
    let mut job = job(switches, bytes);
    if std::env::var_os("SHOW").is_some() {
        println!("{}", job.to_json().replace([' ', '\n'], ""));
    }
    let Some(inspection) = inspect(&job) else { return };
    let pocket = &inspection.pockets[0];
    let loops = std::iter::once(&job.pockets[0].boundary).chain(&job.pockets[0].islands);
    let edges =
        loops.chain(job.keep_out.iter().map(|it| &it.boundary)).flat_map(|it| it.iter().zip(it.iter().cycle().skip(1)));
    let slack = 0.1 + 0.006 * edges.map(|(a, b)| (b.x - a.x).hypot(b.y - a.y) * (1.0 + a.bulge * a.bulge)).sum::<f64>();
    assert!(pocket.tools.windows(2).all(|pair| (0.0..=pair[0].area + slack).contains(&pair[1].area)), "{pocket:?}");

    if let Some(other) = inspect(&mirrored_and_turned(&job)) {
        let other = &other.pockets[0];
        assert!((pocket.area - other.area).abs() < slack, "{pocket:?}\n{other:?}");
        for (near, theirs) in pocket.tools.chunks(3).zip(other.tools.chunks(3)) {
            assert!((near[2].area - slack..near[0].area + slack).contains(&theirs[1].area), "{near:?}\n{theirs:?}");
        }
    }

    // The outline is drawn by polygons, and the area summed along the axis.
    if switches & 24 == 8 {
        let near = &pocket.tools[3 * usize::from(switches >> 6)..][..3];
        (job.options.sequence, job.options.drill_below) = (vec![near[1].tool.clone()], Some(0.0));
        let mut control = Control::new().threads(1);
        let plan = toolseq::Planner::new().plan(&job, &mut control).unwrap();
        for cut in &plan.regions(&mut control).unwrap().pockets[0].cuts {
            assert!((near[2].area - slack..near[0].area + slack).contains(&area(&cut.cleared)), "{near:?}\n{cut:?}");
        }
    }
});
