//! A drawing's thickness, and a library's drills.

use crate::{has_danger, library};
use toolseq::import::{PartOptions, read_part_bytes};
use toolseq::{Code, Job, Severity, ToolKind, Units};

/// A plate with a circle on each of the layers, from left to right.
fn plate(layers: &[&str], options: &str) -> toolseq::Result<Job> {
    let circle = |layer: &str, x: usize, radius: f64| format!("0\nCIRCLE\n8\n{layer}\n10\n{x}\n20\n0\n40\n{radius}\n");
    let inner = layers.iter().enumerate().map(|(place, layer)| circle(layer, 20 * place, 5.0));
    let entities: String = inner.chain([circle("Outline", 0, 100.0)]).collect();
    let text = format!("0\nSECTION\n2\nENTITIES\n{entities}0\nENDSEC\n0\nEOF\n");
    read_part_bytes("plate.dxf", text.as_bytes(), &PartOptions::from_json(options)?)
}

fn depths(job: &Job) -> Vec<f64> {
    job.pockets.iter().map(|pocket| pocket.depth).collect()
}

#[test]
fn loops_without_a_depth_go_through() {
    let layers = ["0", "pocket 2mm deep", "Through Hole"];
    let job = plate(&layers, r#"{"thickness": 6}"#).unwrap();
    assert_eq!((depths(&job), job.thickness, job.outline.len()), (vec![6.0, 2.0, 6.0], Some(6.0), 1));
    assert_eq!(depths(&plate(&layers, r#"{"thickness": 6, "depth": 3}"#).unwrap()), [3.0, 2.0, 6.0]);
    assert_eq!(depths(&plate(&layers, r#"{"depth": 3}"#).unwrap()), [3.0, 2.0, 3.0]);
}

#[test]
fn a_layer_of_pockets_goes_through_only_with_a_danger() {
    assert!(has_danger(&plate(&["Pockets"], r#"{"thickness": 6}"#).unwrap(), Code::DEPTH_DOUBTFUL));
    assert!(!has_danger(&plate(&["Holes"], r#"{"thickness": 6}"#).unwrap(), Code::DEPTH_DOUBTFUL));
}

#[test]
fn a_blank_needs_a_thickness_and_that_must_be_positive() {
    assert_eq!(plate(&[], r#"{"thickness": 6}"#).unwrap().outline.len(), 1);
    assert_eq!(plate(&[], r#"{"depth": 6}"#).unwrap_err().diagnostic().code, Code::NO_POCKET_DRAWN);
    assert!(plate(&["0"], r#"{"thickness": -6}"#).unwrap_err().to_string().contains("must be positive"));
}

#[test]
fn a_job_takes_a_thickness_in_its_own_unit() {
    let job = br#"{"units": "in", "pockets": [{"depth": 0.5, "boundary": [[0, 0], [2, 0], [2, 2]]}]}"#;
    let job = read_part_bytes("job", job, &PartOptions::from_json(r#"{"thickness": "12.7mm"}"#).unwrap()).unwrap();
    assert_eq!((job.thickness, job.notes.len()), (Some(0.5), 0));
}

#[test]
fn only_plain_drills_are_read() {
    let crib = library(
        "number,name,type,diameter (mm),point angle,in stock\n1,Mill,end mill,6,,1\n2,Jobber,drill,5,135,1\n\
         3,Spot drill,drill,6,90,1\n4,Centre drill,,3,,1\n5,Twist drill,,4.2,,1\n6,M5 tap,tap,5,,1\n\
         7,Step drill,drill,12,,1\n8,Stub,drill,8,,0\n1,Long,drill,3,,1\n",
    );
    let read = Vec::from_iter(crib.drills().iter().map(|it| (&*it.name, it.number, it.diameter, it.point_angle)));
    assert_eq!(
        read,
        [("Jobber", Some(2), 5.0, Some(135.0)), ("Twist drill", Some(5), 4.2, None), ("Long", None, 3.0, None)]
    );
    assert!(crib.drills().iter().all(|drill| drill.kind == ToolKind::Drill));
    assert_eq!(library(crib.to_json()).drills(), crib.drills());

    let mut job = Job::default();
    job.units = Units::Inches;
    crib.apply_to(&mut job).unwrap();
    assert!((job.drills[0].diameter - 5.0 / 25.4).abs() < 1e-12);
}

#[test]
fn a_missing_outline_is_a_danger_only_where_a_window_may_be_the_part() {
    let severity = |options: &str| {
        let lone = "0\nSECTION\n2\nENTITIES\n0\nCIRCLE\n8\n0\n10\n0\n20\n0\n40\n50\n0\nENDSEC\n0\nEOF\n";
        let mut job = read_part_bytes("disc.dxf", lone.as_bytes(), &PartOptions::from_json(options).unwrap()).unwrap();
        job.update(r#"{ "tools": [{ "diameter": 6 }], "options": { "operations": ["all"] } }"#).unwrap();
        let plan = toolseq::plan(&job).unwrap();
        plan.diagnostics.iter().find(|it| it.code == Code::NO_OUTLINE_TO_CUT).map(|it| it.severity)
    };
    assert_eq!(severity(r#"{"units": "mm", "thickness": 6}"#), Some(Severity::Danger));
    assert_eq!(severity(r#"{"units": "mm", "thickness": 6, "outermost": "pocket"}"#), Some(Severity::Warning));
    assert_eq!(severity(r#"{"units": "mm", "thickness": 6, "outermost": "part"}"#), None);
}
