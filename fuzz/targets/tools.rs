//! Any bytes are a library or an error. A job accepts every tool that is kept, and our own JSON reads back the same.

#![no_main]

use std::collections::HashSet;
use std::io::{Cursor, Write};
use toolseq::import::{Library, LibraryOptions};
use toolseq::{Job, Units};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut options = LibraryOptions::default();
    options.units = [None, Some(Units::Millimetres), Some(Units::Inches)][bytes.len() % 3];
    let mut library = Library::new();
    // Mutation seldom gets past a zip's checksums, so a sheet is packed here.
    let packed = bytes.starts_with(b"<worksheet").then(|| workbook(bytes));
    let _ = library.add_bytes("fuzz", packed.as_deref().unwrap_or(bytes), &options);
    if bytes.len() < 200 {
        let _ = library.add_list(&String::from_utf8_lossy(bytes), &options);
        let _ = library.add_prices_bytes("fuzz", bytes, &options);
    }

    let mut job = Job::from_json(r#"{"pockets": [{"depth": 1, "boundary": [[0, 0], [1, 0], [0, 1]]}]}"#).unwrap();
    job.convert_to(options.units.unwrap_or_default());
    if library.apply_to(&mut job).is_err() || job.tools.len() > toolseq::limits::TOOLS {
        return;
    }
    let tools = library.tools();
    assert_eq!(tools.iter().map(|tool| &tool.name).collect::<HashSet<_>>().len(), tools.len());
    toolseq::inspect(&job).unwrap();

    let mut again = Library::new();
    again.add_bytes("again", library.to_json().as_bytes(), &options).unwrap();
    let figures =
        |tools: &[toolseq::Tool]| tools.iter().map(|tool| (tool.diameter, tool.reach, tool.feed)).collect::<Vec<_>>();
    assert_eq!(figures(again.tools()), figures(tools), "{:?}", again.skipped());
});

/// A workbook whose sheet, strings and styles are all the same XML.
fn workbook(xml: &[u8]) -> Vec<u8> {
    let index: &[u8] = br#"<x><sheet name="S" id="1"/><Relationship Id="1" Target="s.xml"/></x>"#;
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, content) in [
        ("xl/workbook.xml", index),
        ("xl/_rels/workbook.xml.rels", index),
        ("xl/sharedStrings.xml", xml),
        ("xl/styles.xml", xml),
        ("xl/s.xml", xml),
    ] {
        zip.start_file(name, stored).unwrap();
        zip.write_all(content).unwrap();
    }
    zip.finish().unwrap().into_inner()
}
