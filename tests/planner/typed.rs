//! The command takes what people type.

use crate::command::run;
use crate::parts::*;

fn assert_same(part: &str, typed: &str, plain: &str) {
    let [typed, plain] = [typed, plain].map(|flags| run(&format!("plan {part} --json {flags}")));
    assert_eq!((typed.0, &typed.2), (plain.0, &plain.2));
    // The notes quote what was typed.
    let [typed, plain] = [typed, plain].map(|run| serde_json::from_str::<serde_json::Value>(&run.1).unwrap());
    for key in ["sequence", "pockets", "unused", "machine"] {
        assert!(!plain[key].is_null() && typed[key] == plain[key], "{key}");
    }
}

#[test]
fn lengths_shares_and_feeds_take_their_units() {
    assert_same(
        "examples/housing.json",
        "--allowance 0.5mm --max-rest 1/2in --drill-below 1/8in --coverage 75%",
        "--allowance 0.5 --max-rest 12.7 --drill-below 3.175 --coverage 0.75",
    );
    assert_same("examples/inch-bracket.json", "--corner-radius 6.35mm", "--corner-radius 0.25");
    assert_same(
        "examples/housing.json",
        "--max-rpm 6000 --min-rpm 100 --max-feed 40ipm --power 3 --max-shank 1/2in --max-diameter 10mm",
        "--set machine.max_rpm=6000 --set machine.min_rpm=100 --set machine.max_feed=1016 --set machine.power=3 \
         --set machine.max_shank=12.7 --set machine.max_diameter=10",
    );
    let (status, _, errors) = run("plan examples/housing.json --max-feed fast");
    assert_eq!(status, 2);
    assert_says(&errors, &["2000mm/min"]);
}

#[test]
fn several_sizes_or_libraries_may_follow_one_flag() {
    for typed in ["--tools 12 8 4", "--tools=12 8,4", "--tools D12,D8,Ø4"] {
        assert_same("examples/housing.json", typed, "--tools 12,8,4");
    }
    let [csv, json] = ["hss.csv", "lib-rated.json"].map(|name| format!("tests/cases/advice/{name}"));
    assert_same(
        "examples/housing.json",
        &format!("--tools 4 {csv} {json}"),
        &format!("--tools 4 --tools {csv} --tools {json}"),
    );
    // A part may still follow.
    assert_eq!(run("plan --tools 12 4 examples/housing.json"), run("plan examples/housing.json --tools 12 --tools 4"));
}

#[test]
fn a_drawing_is_inspected_without_a_depth_but_not_planned() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("ring.dxf");
    std::fs::write(&path, "0\nSECTION\n2\nENTITIES\n0\nCIRCLE\n8\n0\n10\n0\n20\n0\n40\n20\n0\nENDSEC\n0\nEOF\n")
        .unwrap();
    let (status, table, errors) = run(&format!("inspect {} --units mm", path.display()));
    assert_eq!(status, 0, "{errors}");
    assert_says(&(table + &errors), &["1256.6", "shown 1 mm deep", "--depth"]);
    assert_eq!(run(&format!("plan {} --units mm --tools 6", path.display())).0, 1);
}

#[test]
fn a_mesh_is_no_tool_library() {
    let binary = [&[0; 80][..], &1_u32.to_le_bytes(), &[0; 50]].concat();
    for bytes in [&binary[..], b"solid part\n  facet normal 0 0 1\n"] {
        let fault = toolseq::import::Library::new().add_bytes("part.stl", bytes, &Default::default()).unwrap_err();
        assert_says(&fault.to_string(), &["STL mesh", "give it as the part"]);
    }
}
