//! Several inputs, or a folder.

use crate::*;

fn two_parts() -> Shop {
    let shop = Shop::new();
    shop.put("in/lid.json", lid("lid", 3.0));
    shop.put("in/型腔 #2.JSON", lid("base", 12.0));
    shop
}

#[test]
fn a_bad_file_is_reported_and_the_rest_go_on() {
    let shop = two_parts();
    shop.put("in/bad.json", "{ \"pokets\": [] }");
    shop.put("in/notes.txt", "not a part");
    let run = shop.run("plan in missing.json --sheet out --json").ends(1, "2 planned, 0 of them incomplete; 2 failed");
    assert_has(&run.errors, &["bad.json", "missing.json"]);
    assert_eq!(shop.list("out"), ["index.html", "lid.html", "型腔 #2.html"]);
    let index = shop.get("out/index.html");
    assert_has(&index, &["href=\"lid.html\"", "href=\"%E5%9E%8B%E8%85%94%20%232.html\"", "bad.json", "pokets"]);

    let records: Vec<Value> = serde_json::from_str(&run.out).unwrap();
    let outline = |record: &Value| (record["name"].as_str().map(str::to_owned), record["error"].is_string());
    let wanted = [(None, true), (Some("lid".into()), false), (Some("base".into()), false), (None, true)];
    assert_eq!(records.iter().map(outline).collect::<Vec<_>>(), wanted);
    assert_eq!(records[3]["input"], "missing.json");
}

#[test]
fn the_combined_list_has_each_tool_once_with_its_longest_stick_out_and_whole_time() {
    let shop = two_parts();
    shop.run("plan in --sheet all.csv").ends(0, "see all.csv");
    let figure = |file: &str, column: &str| rows(&shop.get(file))[0][column].parse::<f64>().unwrap();
    let parts = |column| ["all-lid.csv", "all-型腔 #2.csv"].map(|file| figure(file, column));
    assert_eq!(rows(&shop.get("all.csv")).iter().map(|row| &row["parts"]).collect::<Vec<_>>(), ["lid; base"]);
    assert!(figure("all.csv", "least_stick_out") >= 12.0);
    assert_eq!(figure("all.csv", "least_stick_out"), parts("least_stick_out")[1]);
    // Each of the three is rounded to a hundredth.
    assert!((figure("all.csv", "minutes") - parts("minutes").iter().sum::<f64>()).abs() <= 0.015);
}

#[test]
fn one_number_on_two_tools_is_pointed_out() {
    let shop = two_parts();
    shop.run("plan in --sheet out").ends(0, "");
    assert!(!shop.get("out/index.html").contains('‡'));
    let mut other = lid("other", 3.0);
    other["tools"][0]["diameter"] = 10.into();
    shop.put("in/other.json", other);
    shop.run("plan in --sheet out").ends(0, "");
    assert_has(&words(&shop.get("out/index.html")), &["T7 ‡ eight 10 mm", "T7 ‡ eight 8 mm"]);
}

#[test]
fn a_second_run_takes_neither_its_outputs_nor_the_library_for_parts() {
    let shop = two_parts();
    shop.put("in/tools.json", json!({ "tools": lid("", 3.0)["tools"] }));
    let arguments = "plan in --tools in/tools.json --json --sheet in --sheet in/cut.dxf --sheet in/list.csv";
    let run = || {
        let plans = std::fs::File::create(shop.path("in/plans.json")).unwrap();
        let output = shop.command(arguments).stdout(plans).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        shop.list("in").iter().map(|name| (name.clone(), shop.get(&format!("in/{name}")))).collect::<Vec<_>>()
    };
    assert!(run() == run());
    shop.run(arguments).ends(0, "2 planned");
}

#[test]
fn inputs_of_one_name_get_a_sheet_each() {
    let shop = Shop::new();
    for (file, name) in [("a/lid", "first"), ("b/LID", "second"), ("b/lid-2", "third"), ("b/index", "fourth")] {
        shop.put(&format!("{file}.json"), lid(name, 3.0));
    }
    shop.run("plan a a/lid.json b --sheet out").ends(0, "4 planned");
    for (sheet, name) in [("lid", "first"), ("LID-3", "second"), ("lid-2", "third"), ("index-2", "fourth")] {
        assert_has(&shop.get(&format!("out/{sheet}.html")), &[&format!("<h1>{name}</h1>")]);
    }
}

#[test]
fn a_sheet_that_would_replace_an_input_stops_the_run_before_it_writes() {
    let shop = two_parts();
    shop.put("in/part.dxf", "a drawing");
    shop.run("plan in --sheet in/index.dxf").ends(1, "this run reads that file");
    assert_eq!(shop.list("in"), ["lid.json", "part.dxf", "型腔 #2.JSON"]);
}

#[test]
fn an_incomplete_plan_gives_status_3_unless_a_file_failed() {
    let shop = two_parts();
    shop.put("in/short.json", read(in_project("tests/sheet/awkward.json")));
    shop.run("plan in --sheet out").ends(3, "3 planned, 1 of them incomplete");
    assert_has(&shop.get("out/index.html"), &["INCOMPLETE"]);
    shop.put("in/lid.json", "{");
    shop.run("plan in --sheet out").ends(1, "lid.html may be out of date");
    assert!(!shop.get("out/index.html").contains("lid.html"));
}

#[test]
fn an_empty_folder_is_an_error() {
    let shop = Shop::new();
    shop.put("in/deeper/lid.json", lid("lid", 3.0));
    shop.run("plan in --sheet out").ends(1, "no job (.json), drawing (.dxf, .svg) or model");
    assert_eq!(shop.list("."), ["in"]);
}
