//! The STEP reader. With `SHOW` set, the file is printed.

#![no_main]

mod model;

const SEED: &str = include_str!("../seeds/step/surfaces.step");

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let file = if bytes.starts_with(b"ISO-10303") { bytes.to_vec() } else { changed(bytes).into_bytes() };
    model::read("fuzz.step", &file, bytes.len());
});

/// Mutated text seldom parses, so other input changes some of the seed's figures, senses and references.
fn changed(bytes: &[u8]) -> String {
    let mut words: Vec<String> = SEED.split_inclusive(['(', ',', ')']).map(str::to_owned).collect();
    let fields: Vec<usize> =
        (0..words.len()).filter(|&at| words[at].starts_with(|it| "-.#0123456789".contains(it))).collect();
    for &[high, low, how, much] in bytes.as_chunks().0.iter().take(6) {
        let at = fields[usize::from(u16::from_be_bytes([high, low])) % fields.len()];
        let (word, end) = words[at].split_at(words[at].len() - 1);
        let by = f64::from(much.cast_signed());
        let word = match (word, word.trim_start_matches('#').parse::<f64>()) {
            (".T.", _) => ".F.".to_owned(),
            (".F.", _) => ".T.".to_owned(),
            (_, Ok(id)) if word.starts_with('#') => format!("#{}", (id + by).abs()),
            (_, Ok(it)) => format!(
                "{:?}",
                [it + by / 1e5, it + by / 1e3, it + by / 10.0, -it, 0.0, it * by.exp2()][usize::from(how % 6)]
            ),
            _ => continue,
        };
        words[at] = word + end;
    }
    words.concat()
}
