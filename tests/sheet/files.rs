//! `--sheet` on one input: what is written, and what never is.

use crate::*;

const DRAWING: &str = "0\nSECTION\n2\nENTITIES\n0\nCIRCLE\n8\n0\n10\n0\n20\n0\n40\n20\n0\nENDSEC\n0\nEOF\n";

#[test]
fn the_command_and_the_library_give_the_same_bytes_on_any_number_of_threads() {
    let shop = Shop::new();
    shop.put("traps.json", read(in_project("tests/cases/traps.json")));
    let plan = plan_file("tests/cases/traps.json");
    for threads in [1, 3] {
        let sheets = "--sheet a.HTML --sheet a.csv --sheet new/a.svg --sheet a.dxf";
        shop.run(&format!("plan traps.json --threads {threads} {sheets}")).ends(0, "");
        for file in ["a.HTML", "a.csv", "new/a.svg", "a.dxf"] {
            assert!(shop.get(file) == render(&plan, Format::of(Path::new(file)).unwrap()), "{file} differs");
        }
    }
    assert_eq!(shop.list("."), ["a.HTML", "a.csv", "a.dxf", "new", "traps.json"]);
}

#[test]
fn nothing_of_the_user_s_is_written_over() {
    let shop = Shop::new();
    let own = [("part.dxf", DRAWING), ("other.dxf", DRAWING), ("tools.csv", "name,diameter\nA,8\n"), ("t.html", "x")];
    own.iter().for_each(|(name, text)| shop.put(name, text));
    let mut reads = vec!["part.dxf", "./tools.csv", "t.html", "new/../part.dxf", "new/../t.html"];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("part.dxf", shop.path("link.svg")).unwrap();
        reads.push("link.svg");
    }
    let plan = "plan part.dxf --depth 3 --units mm --tools tools.csv --template t.html --sheet ok.html --sheet";
    for sheet in reads {
        shop.run(&format!("{plan} {sheet}")).ends(1, "this run reads that file");
    }
    shop.run(&format!("{plan} other.dxf")).ends(1, "toolseq did not write that file");
    own.iter().for_each(|(name, text)| assert_eq!(shop.get(name), *text));
}

#[test]
fn a_failure_leaves_the_old_sheet_whole() {
    let shop = Shop::new();
    shop.put("lid.json", lid("lid", 3.0));
    shop.put("lid.html", "old");
    shop.put("late.html", "{{ picture }}{{ missing }}");
    shop.run("plan lid.json --sheet lid.html --template late.html").ends(1, "missing");
    let mut permissions = std::fs::metadata(shop.path("lid.html")).unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(shop.path("lid.html"), permissions).unwrap();
    shop.run("plan lid.json --sheet lid.html").ends(1, "read-only");
    assert_eq!(shop.get("lid.html"), "old");
    assert_eq!(shop.list("."), ["late.html", "lid.html", "lid.json"]);
}

#[test]
fn a_new_sheet_is_as_readable_as_any_new_file() {
    let shop = Shop::new();
    shop.put("lid.json", lid("lid", 3.0));
    shop.run("plan lid.json --sheet out/").ends(0, "");
    let permissions = |name| std::fs::metadata(shop.path(name)).unwrap().permissions();
    assert_eq!(permissions("out/lid.html"), permissions("lid.json"));
}

#[test]
fn flags_that_cannot_work_are_bad_usage() {
    let shop = Shop::new();
    shop.put("lid.json", lid("lid", 3.0));
    shop.run("plan lid.json --sheet lid.pdf").ends(2, ".html, .csv, .svg or .dxf");
    shop.run("plan lid.json --sheet lid.csv --template t.html").ends(2, "only HTML");
    shop.run("plan lid.json --sheet lid.csv --depth-layers").ends(2, "only DXF");
    shop.run("inspect lid.json --sheet lid.dxf").ends(2, ".html or .svg");
    assert_eq!(shop.list("."), ["lid.json"]);
}

#[test]
fn inspect_draws_a_drawing_without_tools() {
    let shop = Shop::new();
    shop.put("disc.dxf", DRAWING);
    shop.run("inspect disc.dxf --depth 3 --units mm --sheet disc.html").ends(0, "");
    assert_has(&words(&shop.get("disc.html")), &["40 × 40 mm", "1 pocket,"]);
}

#[test]
fn inspect_draws_an_outline_that_it_refuses() {
    let shop = Shop::new();
    shop.put("bow.json", json!({ "pockets": [{ "depth": 3, "boundary": [[0, 0], [60, 40], [60, 0], [0, 40]] }] }));
    shop.run("inspect bow.json --sheet bow.html").ends(1, "P1");
    assert_has(&words(&shop.get("bow.html")), &["This cannot be planned", "60 × 40 mm"]);
}
