//! STEP files: their surfaces, units, assemblies and faults.

use crate::step_text::{Floor, MM, Step, block};
use crate::{refusal_of, said};
use toolseq::import::{PartOptions, read_part_bytes, read_part_with};
use toolseq::{Code, Control, ErrorKind, Job, Units};

fn read(text: &str, options: &str) -> toolseq::Result<Job> {
    read_part_bytes("part.step", text.as_bytes(), &PartOptions::from_json(options)?)
}

/// The top, the floor, the centre and the radius of each pocket, all of which must be circles.
fn bores(job: &Job) -> Vec<[f64; 5]> {
    let bore = |pocket: &toolseq::Pocket| {
        let [a, b] = pocket.boundary[..] else { panic!("{pocket:?}") };
        assert_eq!([a.bulge, b.bulge], [1.0; 2]);
        [pocket.top, pocket.floor(), a.x.midpoint(b.x), a.y, (a.x - b.x).abs() / 2.0].map(|it| (it * 1e4).round() / 1e4)
    };
    job.pockets.iter().map(bore).collect()
}

const BORE: [f64; 5] = [0.0, -4.0, 30.0, 20.0, 6.0];

#[test]
fn a_pocket_keeps_its_circle_and_ends_where_its_floor_begins() {
    for floor in [Floor::Flat, Floor::Cone, Floor::Bowl] {
        assert_eq!(bores(&read(&block(floor), "{}").unwrap()), [BORE]);
    }
    let filleted = read(&block(Floor::Fillet), "{}").unwrap();
    assert_eq!(bores(&filleted), [BORE, [-4.0, -6.0, 30.0, 20.0, 4.0]]);
    assert!(said(&filleted, Code::SLOPES_LEFT_OUT).contains("1 sloped face"));
    assert_eq!((filleted.name.as_str(), filleted.thickness), ("part", Some(12.0)));
}

#[test]
fn the_text_may_be_laid_out_in_any_way() {
    let plain = block(Floor::Fillet);
    let one_line: Vec<_> = plain.replace('\n', "").chars().collect();
    let broken: Vec<String> = one_line.chunks(72).map(String::from_iter).collect();
    let commented = format!("\u{feff}/* it's; */\n{}", plain.replace(" = ", " /* #1 = '; */ = "));
    for text in [broken.join("\r\n"), plain.to_lowercase(), commented] {
        assert_eq!(read(&text, "{}").unwrap(), read(&plain, "{}").unwrap());
    }
}

#[test]
fn the_files_own_unit_counts_and_one_that_it_lacks_is_asked_for() {
    let in_unit = |unit: &str| block(Floor::Flat).replace(MM, unit);
    let inch = |factor: &str| {
        let more = format!(";\n#9001=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE({factor}),#9002);\n#9002={MM}");
        in_unit(&format!("(CONVERSION_BASED_UNIT('INCH',#9001) LENGTH_UNIT() NAMED_UNIT(*)){more}"))
    };
    let depth = |text: &str, options: &str| read(text, options).map(|job| (job.pockets[0].depth, job.units)).unwrap();
    assert_eq!(depth(&inch("25.4"), "{}"), (101.6, Units::Millimetres));
    assert_eq!(depth(&in_unit(&MM.replace("MILLI", "CENTI")), r#"{"units": "mm"}"#), (40.0, Units::Millimetres));
    let (in_inches, units) = depth(&block(Floor::Flat), r#"{"units": "in"}"#);
    assert!((in_inches - 4.0 / 25.4).abs() < 1e-12 && units == Units::Inches);
    assert!(read(&inch("1."), "{}").unwrap_err().to_string().contains("called an inch"));

    let bare = in_unit("NAMED_UNIT(*)");
    assert_eq!(refusal_of(read(&bare, "{}")).0, Code::UNIT_UNKNOWN);
    assert_eq!(depth(&bare, r#"{"units": "mm"}"#).0, 4.0);
    assert_eq!(read(&in_unit(&MM.replace(".MILLI.", "$")), "{}").unwrap_err().kind(), ErrorKind::TooLarge);
}

/// Two copies of a block on their sides, with their pockets toward -Y and 100 apart, and a third block as it is.
fn assembly() -> String {
    let mut step = Step::default();
    let mut part = |name: &str, floor: Floor| {
        let faces = step.block(floor);
        let items = [step.solid("Body1", &faces), step.frame([0.0; 3], [0.0, 0.0, 1.0])];
        (step.part(name, &items, MM), items[1].clone())
    };
    let ((lid, origin), _) = (part(r"Deckel \X2\00FC4E2D\X0\ l''un", Floor::Flat), part("base", Floor::Fillet));
    let [first, second] = [0.0, 100.0].map(|x| step.frame([x, 0.0, 0.0], [0.0, -1.0, 0.0]));
    let map = step.add(format!("REPRESENTATION_MAP({origin},{lid})"));
    let mapped = step.add(format!("MAPPED_ITEM('',{map},{second})"));
    let whole = step.part("whole", &[first.clone(), mapped], MM);
    let turn = step.add(format!("ITEM_DEFINED_TRANSFORMATION('','',{origin},{first})"));
    step.add(format!(
        "(REPRESENTATION_RELATIONSHIP('','',{lid},{whole}) REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({turn}) \
         SHAPE_REPRESENTATION_RELATIONSHIP())"
    ));
    step.text()
}

#[test]
fn one_of_several_bodies_must_be_named() {
    let (code, text) = refusal_of(read(&assembly(), "{}"));
    assert_eq!(code, Code::BODY_UNKNOWN);
    assert!(
        text.contains(r#"has 3 bodies: 1 "base", 2 "Deckel ü中 l'un" and 3 "Deckel ü中 l'un"; give body"#),
        "{text}"
    );
    let base = read(&assembly(), r#"{"body": "BASE"}"#).unwrap();
    assert_eq!((base.name.as_str(), base.pockets.len()), ("base", 2));
    for body in ["lid", "4", "Body1"] {
        assert_eq!(refusal_of(read(&assembly(), &format!(r#"{{"body": "{body}"}}"#))).0, Code::BODY_UNKNOWN);
    }
}

#[test]
fn a_body_is_where_its_assembly_puts_it_and_is_cut_from_the_side_of_its_pockets() {
    for (body, x) in [("2", 130.0), ("3", 30.0), ("deckel Ü中 l'un", 130.0)] {
        let job = read(&assembly(), &format!(r#"{{"body": "{body}"}}"#)).unwrap();
        assert_eq!(bores(&job), [[0.0, -4.0, x, 20.0, 6.0]]);
        // The pocket holds 0.452 cm3.
        let side = said(&job, Code::SIDE_CHOSEN);
        assert!(
            side.contains("its -Y side (the model is turned -90° about X), with about 0.4")
                && side.contains("0 from +Z"),
            "{side}"
        );
    }
    let (_, text) = refusal_of(read(&assembly(), r#"{"body": "2", "axis": "+z"}"#));
    assert!(text.ends_with("no pocket that opens to its +Z side; give axis = -Y"), "{text}");
    let all = read(&assembly(), r#"{"body": "all", "axis": "-Y"}"#).unwrap();
    assert!(said(&all, Code::STOCK_ASSUMED).contains("160 × 52 × 40 mm"));
    said(&all, Code::MODEL_TURNED);
}

#[test]
fn margins_make_the_stock_larger() {
    let job =
        read(&block(Floor::Flat), r#"{"margin": 3, "top_margin": "1mm", "bottom_margin": 2, "depth": 1}"#).unwrap();
    let heights: Vec<_> = job.pockets.iter().map(|pocket| (pocket.top, pocket.depth, pocket.through)).collect();
    assert_eq!(heights, [(1.0, 1.0, false), (0.0, 4.0, false)]);
    assert!(said(&job, Code::STOCK_ASSUMED).contains("66 × 46 × 15 mm"));
    assert_eq!(said(&job, Code::SETTING_NOT_USED), "not used for a model: depth");
    assert_eq!(refusal_of(read(&block(Floor::Flat), r#"{"margin": -1}"#)).0, Code::BAD_VALUE);
}

#[test]
fn the_datum_is_on_the_stock_and_the_operator_is_told_which_side_is_up() {
    let options = r#"{"body": "3", "margin": 15, "margin_y": 12, "top_margin": 1, "thickness": 13}"#;
    let mut job = read(&assembly(), options).unwrap();
    job.update(r#"{"tools": [{"diameter": 6, "flute_length": 20}]}"#).unwrap();
    let at_corner = toolseq::PostOptions::from_json(r#"{"datum": "front_left", "z_datum": "bottom"}"#).unwrap();
    let program = toolseq::plan(&job).unwrap().program("part.nc", &at_corner, &mut Control::new()).unwrap();
    assert_eq!(program.summary().zero, [-15.0, -12.0, -12.0]);
    let datum = &program.summary().datum;
    assert!(
        datum.contains("stock from X0 Y0 to X90 Y64, 13 thick") && datum.ends_with("-Y side of the model is up"),
        "{datum}"
    );
    assert!(refusal_of(read(&assembly(), &options.replace("13", "20"))).1.contains("give top_margin or bottom_margin"));
}

#[test]
fn a_face_that_cannot_be_meshed_is_covered_up_to_its_highest_control_point() {
    let job = read(&block(Floor::Sagging), r#"{"axis": "+Z"}"#).unwrap();
    assert_eq!(bores(&job), [[0.0, -3.0, 30.0, 20.0, 6.0]]);
    assert!(said(&job, Code::FACES_COVERED).starts_with("1 face could not be read (#"));
    let page = toolseq::sheet::render_job(&job, toolseq::sheet::Format::Svg, &Default::default(), &mut Control::new());
    assert!(page.unwrap().contains("could not be read"));
}

#[test]
fn a_floor_whose_plane_is_wrong_does_not_pass_for_a_wall() {
    let mut step = Step::default();
    let faces = step.block(Floor::Flat);
    let (solid, askew) = (step.solid("", &faces), step.frame([30.0, 20.0, -4.0], [1.0, 0.0, 0.0]));
    step.part("block", &[solid], MM);
    let text = step.text();
    let floor = text.rfind("PLANE('',").unwrap();
    let text = format!("{}PLANE('',{askew}{}", &text[..floor], &text[floor + text[floor..].find(')').unwrap()..]);
    let job = read(&text, r#"{"axis": "+Z"}"#).unwrap();
    assert_eq!(bores(&job), [BORE]);
    said(&job, Code::FACES_COVERED);
}

#[test]
fn what_cannot_be_bounded_is_refused_by_its_number() {
    let plain = block(Floor::Fillet);
    let last_face = plain.lines().rfind(|line| line.contains("ADVANCED_FACE")).unwrap().split(' ').next().unwrap();
    let (code, text) = refusal_of(read(&plain.replace("TOROIDAL_SURFACE", "SURFACE_REPLICA"), "{}"));
    assert!(code == Code::FACE_NOT_READ && text.contains(&format!("face {last_face} cannot be read")), "{text}");
    assert_eq!(refusal_of(read(&plain.replace(&format!(",{last_face})"), ")"), "{}")).0, Code::MODEL_OPEN);
    assert_eq!(refusal_of(read(&plain.replace("MANIFOLD_SOLID_BREP", "GEOMETRIC_SET"), "{}")).0, Code::NO_BODY);
    for (text, says) in [
        (plain[..plain.len() / 2].to_owned(), "cut short"),
        (plain.replacen("#1 =", "#99999 =", 1), "refers to #1, which is not in the file"),
        (plain.replacen("#3 =", "#1 =", 1), "line 8: #1 is defined twice"),
        (plain.replacen("60.0", "6O.0", 1), "is garbled"),
        (plain.replacen("(0.0,0.0,", &"(".repeat(100_000), 1), "is garbled"),
    ] {
        assert!(refusal_of(read(&text, "{}")).1.contains(says), "{says}");
    }
}

#[test]
fn an_assembly_that_doubles_at_every_level_is_refused_at_once() {
    let mut step = Step::default();
    let faces = step.block(Floor::Flat);
    let (solid, origin) = (step.solid("", &faces), step.frame([0.0; 3], [0.0, 0.0, 1.0]));
    let mut part = step.part("block", &[solid], MM);
    for _ in 0..60 {
        let map = step.add(format!("REPRESENTATION_MAP({origin},{part})"));
        let twice = [(); 2].map(|()| step.add(format!("MAPPED_ITEM('',{map},{origin})")));
        part = step.part("pair", &twice, MM);
    }
    assert_eq!(read(&step.text(), "{}").unwrap_err().kind(), ErrorKind::TooLarge);
}

#[test]
fn triangles_and_polygons_are_read_as_a_mesh() {
    let (points, triangles) = crate::stl::plate(24, 6.0);
    let whole = |solid: &dyn Fn(&mut Step) -> String| {
        let mut step = Step::default();
        let solid = solid(&mut step);
        step.part("plate", &[solid], MM);
        read(&step.text(), "{}").unwrap()
    };
    let faceted = whole(&|step| {
        let points: Vec<_> = points.iter().map(|&point| step.point(point)).collect();
        let faces = triangles.iter().map(|corners| {
            let one = step.add(format!("POLY_LOOP('',({}))", corners.map(|at| points[at].as_str()).join(",")));
            let bound = step.add(format!("FACE_OUTER_BOUND('',{one},.T.)"));
            step.add(format!("FACE('',({bound}))"))
        });
        let faces: Vec<_> = faces.collect();
        step.solid("", &faces)
    });
    let tessellated = whole(&|step| {
        let listed = |text: String| text.replace('[', "(").replace(']', ")");
        let list = step.add(listed(format!("COORDINATES_LIST('',{},{points:?})", points.len())));
        let from_one: Vec<_> = triangles.iter().map(|corners| corners.map(|at| at + 1)).collect();
        let face = step.add(listed(format!("TRIANGULATED_FACE('',{list},{},(),$,(),{from_one:?})", points.len())));
        step.add(format!("TESSELLATED_SOLID('',({face}),$)"))
    });
    for job in [faceted, tessellated] {
        // A mesh's corners are rounded to 0.0001.
        assert_eq!(
            Vec::from_iter(bores(&job).concat().iter().map(|it| (it * 1e3).round())),
            [0.0, -8e3, 0.0, 0.0, 6e3]
        );
    }
}

#[test]
fn reading_can_be_cancelled_and_is_the_same_on_any_number_of_threads() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, block(Floor::Fillet)).unwrap();
    let read = |mut control: Control| read_part_with(&file, &PartOptions::default(), &mut control);
    assert_eq!(read(Control::new().threads(1)).unwrap(), read(Control::new().threads(3)).unwrap());
    assert_eq!(read(Control::new().on_progress(|_| false)).unwrap_err().kind(), ErrorKind::Cancelled);
}

#[test]
fn the_command_plans_a_folder_of_models_and_writes_the_job_of_one() {
    let folder = tempfile::tempdir().unwrap();
    let run = |words: &str| {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_toolseq"));
        let done = command.current_dir(&folder).args(words.split(' ')).output().unwrap();
        (done.status.code().unwrap(), String::from_utf8(done.stderr).unwrap())
    };
    std::fs::write(folder.path().join("a.STP"), block(Floor::Cone)).unwrap();
    std::fs::write(folder.path().join("b.step"), assembly()).unwrap();
    std::fs::write(folder.path().join("c.stl"), crate::stl::binary(&crate::stl::plate(24, 6.0))).unwrap();
    let (status, errors) = run("plan . --tools 6 --sheet out");
    assert!(status == 1 && errors.contains("2 planned") && errors.contains("give --body with"), "{errors}");
    assert!(folder.path().join("out/c.html").is_file());

    assert_eq!(run("inspect b.step --body 3 --axis -Y --job lid.json").0, 0);
    assert_eq!(
        bores(&Job::from_json(&std::fs::read_to_string(folder.path().join("lid.json")).unwrap()).unwrap()),
        [BORE]
    );
    assert!(run("inspect a.STP --job lid.json").1.contains("that file exists"));
    assert_eq!(run("inspect a.STP --axis up").0, 2);
}
