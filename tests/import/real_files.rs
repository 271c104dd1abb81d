//! Other people's files in `../shared/data`, where that folder is present.

use crate::assert_near;
use crate::dxf::{accepted, area};
use std::io::Write;
use std::path::{Path, PathBuf};
use toolseq::import::{Library, LibraryOptions, PartOptions, read_part};
use toolseq::{Job, Units};

fn shared() -> Option<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared");
    if !folder.join("data").is_dir() {
        // Written past the test harness, which hides what a passing test prints.
        std::io::stderr().write_all(b"not run: the real files in ../shared/data are absent\n").unwrap();
        return None;
    }
    Some(folder)
}

fn drawing(shared: &Path, name: &str, options: &str) -> toolseq::Result<Job> {
    read_part(shared.join("data/dxf").join(name), &PartOptions::from_json(options).unwrap())
}

#[test]
fn drawings_have_the_loops_and_sizes_in_their_table() {
    let Some(shared) = shared() else { return };
    let table = std::fs::read_to_string(shared.join("data/dxf.tsv")).unwrap();
    for row in table.lines().skip(1).map(|row| row.split('\t').collect::<Vec<_>>()) {
        let name = row[0];
        if name.starts_with("wikihouse") {
            crate::assert_refused(drawing(&shared, name, r#"{"depth": 18}"#), &["--units mm"]);
            let job = accepted(drawing(&shared, name, r#"{"depth": 18, "units": "mm"}"#));
            crate::assert_says(&job.notes, &["27 sheets", &format!("{} round holes", row[9])]);
            continue;
        }
        let job = accepted(drawing(&shared, name, r#"{"depth": "4mm"}"#));
        assert_eq!(job.units == Units::Inches, row[4] == "1", "{name}");
        let size = job.notes[0].split(": ").nth(1).unwrap().split(' ').filter_map(|word| word.parse::<f64>().ok());
        // The table measures the ornament by its splines' control points; these figures are ezdxf's for the curves.
        let wanted = if name.starts_with("scroll") { "3.969 x 0.950" } else { row[5] };
        size.zip(wanted.split(" x ")).for_each(|(found, wanted)| assert_near(found, wanted.parse().unwrap(), 0.011));
        // In the frame, loops that overlap are merged; in the panel, two holes lie in pockets as deep.
        let loops = job.outline.len() + job.pockets.iter().map(|pocket| 1 + pocket.islands.len()).sum::<usize>();
        if !name.starts_with("itopie") {
            assert_eq!(
                loops + if name.starts_with("shaped") { 2 } else { 0 },
                row[8].parse::<usize>().unwrap(),
                "{name}"
            );
        }
    }
}

#[test]
fn drawings_give_the_pockets_of_the_jobs_made_from_them() {
    let Some(shared) = shared() else { return };
    for name in ["e3d-base-plate", "jp01-switch-plate"] {
        let read = drawing(&shared, &format!("{name}.dxf"), r#"{"depth": 4}"#).unwrap();
        let made = read_part(shared.join(format!("cases/{name}.json")), &PartOptions::default()).unwrap();
        // Those jobs leave out the round holes.
        let pockets = read.pockets.into_iter().filter(|pocket| pocket.boundary.len() > 2).collect();
        let mut without_holes = Job::default();
        without_holes.pockets = pockets;
        crate::dxf::assert_areas(&without_holes, &made.pockets.iter().map(area).collect::<Vec<_>>(), 0.01);
    }
}

#[test]
fn libraries_give_their_end_mills_and_skip_the_rest() {
    let Some(shared) = shared() else { return };
    // Counted from the types in each file, and in the tables from the comments.
    for (name, kept, skipped) in [
        ("csv/rhinocam-2023.csv", 2, 17),
        ("freecad/3018-hobby/Library/3018CNC.fctl", 2, 1),
        ("freecad/better-tool-library/Library/Default.fctl", 6, 9),
        ("freecad/nibblerbot-1.2/Library/NibblerBOT.fctl", 15, 13),
        ("fusion/german-router-mm.json", 29, 18),
        ("fusion/haas-st30-lathe.json", 1, 44),
        ("fusion/haas-vm3.json", 30, 142),
        ("fusion/milo-starter.tools", 5, 2),
        ("fusion/one-of-each-type.json", 3, 27),
        ("hsmlib/inventor-2f-wood.hsmlib", 12, 7),
        ("linuxcnc/bristol-hackspace.tbl", 2, 8),
        ("linuxcnc/f12-german.tbl", 5, 24),
        ("linuxcnc/fenja-mm.tbl", 29, 24),
    ] {
        let mut library = Library::new();
        library.add_file(shared.join("data/tools").join(name), &LibraryOptions::default()).unwrap();
        assert_eq!((library.tools().len(), library.skipped().len()), (kept, skipped), "{name}");
        let mut job = drawing(&shared, "frc-penguin-link.dxf", r#"{"depth": 1}"#).unwrap();
        library.apply_to(&mut job).unwrap();
        toolseq::plan(&job).unwrap();
    }
}
