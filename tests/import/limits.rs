//! Input beyond the limits is refused, by a process that may map no more than 1 GB.

#![cfg(target_os = "linux")]

use crate::dxf::{circle, file, lines, section};
use crate::{assert_says, sheets, zipped};
use std::path::Path;
use toolseq::limits;

#[track_caller]
fn assert_path_refused(subcommand: &str, path: &Path, parts: &[&str]) {
    let script = format!("ulimit -v 1048576 && exec \"$0\" {subcommand} \"$1\"");
    let mut shell = std::process::Command::new("sh");
    let output = shell.args(["-c", &script, env!("CARGO_BIN_EXE_toolseq")]).arg(path).output().unwrap();
    assert_says(&[String::from_utf8_lossy(&output.stderr).into()], parts);
    assert_eq!(output.status.code(), Some(1));
}

#[track_caller]
fn assert_capped(subcommand: &str, content: impl AsRef<[u8]>, parts: &[&str]) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, content).unwrap();
    assert_path_refused(subcommand, file.path(), parts);
}

const DRAWING: &str = "inspect --depth 1";

#[test]
fn a_huge_or_endless_file() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(8 << 30).unwrap();
    for path in [file.path(), Path::new("/dev/zero")] {
        assert_path_refused(DRAWING, path, &["limit of 128 MB"]);
        assert_path_refused("tools", path, &["limit of 128 MB"]);
    }
}

#[test]
fn a_zip_that_swells_whatever_size_it_states() {
    let mut zip = zipped(&[("tools.json", &vec![b' '; limits::FILE_BYTES + 1])]);
    assert_capped("tools", &zip, &["unzips to over the limit"]);
    let directory = zip.windows(4).rposition(|window| window == b"PK\x01\x02").unwrap();
    for size in [22, directory + 24] {
        zip[size..size + 4].copy_from_slice(&100_u32.to_le_bytes());
    }
    assert_capped("tools", &zip, &["zip", "export"]);
}

/// Blocks 0 to `levels`, each of which inserts the one before `copies` times.
fn blocks(levels: usize, copies: usize, innermost: &str) -> String {
    let block =
        |level: usize| format!(" 0 BLOCK 2 B{level} {} 0 ENDBLK", format!(" 0 INSERT 2 B{}", level - 1).repeat(copies));
    let all = format!("0 BLOCK 2 B0 {innermost} 0 ENDBLK {}", (1..=levels).map(block).collect::<String>());
    file(&section("BLOCKS", &all), &format!("0 INSERT 2 B{levels}"))
}

#[test]
fn blocks_that_nest_or_multiply() {
    let hole = circle("0", 0, 0, 5);
    crate::dxf::read_with(&blocks(limits::BLOCK_NESTING - 1, 1, &hole), crate::dxf::DEEP).unwrap();
    assert_capped(DRAWING, blocks(limits::BLOCK_NESTING, 1, &hole), &["nested more than the limit of 32"]);
    for innermost in [&hole, "", "0 INSERT 2 B0X 0 ENDBLK 0 BLOCK 2 B0X"] {
        assert_capped(DRAWING, blocks(12, 10, innermost), &["limit of 500000 entities"]);
    }
    let array = blocks(0, 0, "").replace("INSERT\n", "INSERT\n70\n2000000000\n71\n2000000000\n");
    assert_capped(DRAWING, array, &["limit of 500000 entities"]);
    let zigzag: String = (0..1000).map(|step| format!(" 10 {step} 20 {}", step % 2)).collect();
    assert_capped(DRAWING, blocks(5, 10, &format!("0 LWPOLYLINE {zigzag}")), &["limit of 1000000 lines and arcs"]);
}

#[test]
fn too_much_in_a_drawing() {
    let many = |groups: &str, count| lines("0 SECTION 2 ENTITIES") + &lines(groups).repeat(count) + "0\nENDSEC\n";
    assert_capped(DRAWING, many("0 LINE", limits::ENTITIES + 1), &["limit of 500000 entities"]);
    let layers: String = (0..=limits::LAYERS).map(|layer| circle(&layer.to_string(), 0, 0, 1)).collect();
    assert_capped(DRAWING, file("", &layers), &["limit of 10000 layers"]);
    assert_capped(DRAWING, many("0 CIRCLE 40 900000", 10_000), &["points along its arcs"]);
    let rings: String = (1..9_000).map(|size| crate::dxf::rectangle("0", -size, -size, 2 * size, 2 * size)).collect();
    assert_capped(DRAWING, file("", &rings), &["in or across one another"]);
}

#[test]
fn too_much_in_a_library() {
    let rows = limits::LIBRARY_ROWS + 1;
    for content in [
        format!("diameter\n{}", "6\n".repeat(rows)).into_bytes(),
        "T1 D6\n".repeat(rows).into_bytes(),
        format!("{{\"data\": [{}0]}}", "{},".repeat(rows)).into_bytes(),
        format!("<tool-library>{}", "<tool/>".repeat(rows)).into_bytes(),
        sheets::workbook(&"<row><c><v>6</v></c></row>".repeat(rows)),
    ] {
        assert_capped("tools", content, &["limit of 20000 rows"]);
    }
    assert_capped(
        "tools",
        sheets::workbook(&r#"<row><c r="ALL1"><v>6</v></c></row>"#.repeat(9_000)),
        &["2000000 cells"],
    );
    assert_capped("tools", format!("{{\"data\": [{}0]}}", "{\"a\":0},".repeat(4 << 20)), &["2000000 keys and values"]);
    assert_capped("tools", "<a>".repeat(1 << 20), &["nested over 100 deep"]);
    assert_capped("tools", "{\"a\":".repeat(1 << 18), &["recursion limit"]);
    assert_capped("tools", ",".repeat(8 << 20), &["bytes in a line"]);
    assert_capped(
        "tools",
        format!("dia,name\n{}", (",".repeat(1 << 19) + "\"\n\"").repeat(40)),
        &["empty ones included"],
    );
}

#[test]
fn too_much_in_a_job() {
    assert_capped(
        "plan",
        format!("{{\"tools\": [{}", "{\"diameter\":1},".repeat(4 << 20)),
        &["limit", "split the job"],
    );
    assert_capped("plan", format!("{{\"outline\": [{}", "[],".repeat(11 << 20)), &["limit", "split the job"]);
}
