//! The STL reader. With `SHOW` set, the file is printed.

#![no_main]

mod model;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let is_file = bytes.starts_with(b"solid");
    model::read("fuzz.stl", &if is_file { bytes.to_vec() } else { on_grid(bytes).into_bytes() }, bytes.len());
});

/// Mutated triangles seldom close, so other input picks prisms that stand in and on each other, some with sloping tops.
fn on_grid(bytes: &[u8]) -> String {
    // A few places are off the grid by about a crack.
    let along =
        |byte: u8| f64::from(byte % 16) * 2.0 + [0.0, 0.0, 0.0, 0.0, 0.0, 0.0015, 0.015, -0.03][usize::from(byte / 32)];
    let mut text = "solid\n".to_owned();
    for &[kind, x, y, size, bottom, top] in bytes.as_chunks().0.iter().take(12) {
        let (sides, slope) =
            ([4, 4, 3, 6, 12, 16, 40, 4][usize::from(kind % 8)], [0.0, 0.0, 0.0, 0.3][usize::from(kind / 8 % 4)]);
        let corner = |side: i32, is_top: bool| {
            let (sin, cos) = (std::f64::consts::TAU * (f64::from(side % sides) + 0.5) / f64::from(sides)).sin_cos();
            let radius = (1.0 + along(size) / 2.0) * if is_top && kind > 223 { 0.7 } else { 1.0 };
            let z = along(bottom) / 4.0 + if is_top { along(top) / 2.0 + slope * radius * (1.0 + cos) } else { 0.0 };
            format!("vertex {} {} {z}\n", along(x) + radius * cos, along(y) + radius * sin)
        };
        for side in 0..sides {
            let [a, b, c, d] = [(side, false), (side + 1, false), (side + 1, true), (side, true)];
            for corners in [[a, b, c], [a, c, d], [(0, true), d, c], [(0, false), b, a]] {
                text += &format!("facet\n{}endfacet\n", corners.map(|(side, is_top)| corner(side, is_top)).concat());
            }
        }
    }
    text + "endsolid\n"
}
