//! The speeds, feeds and depths that plans give, as a machinist would judge them.

use crate::advice::*;
use crate::parts::*;
use serde_json::{Value, json};
use toolseq::import::{Library, LibraryOptions};
use toolseq::{Code, Job, Limit, Plan, Severity, Source, Status, UnusedReason};

#[test]
#[cfg_attr(not(real_files), ignore = "../shared was absent when this was built")]
fn a_real_library_is_run_as_its_stock_allows() {
    for step in plan(&advice("pocket", HAAS, stock("titanium"))).sequence {
        assert_near(speed(&step), 40.0, 1.0);
        assert_eq!(step.cutting.rpm.source, Source::Table);
    }
    let rougher = &plan(&advice("pocket", HAAS, json!({}))).sequence[0];
    assert_says(&rougher.tool, &["aluminum rougher"]);
    // Its roughers' presets have 0.1 mm a tooth at half an inch, and up to 9 thousandths of the diameter.
    assert!((0.0075..0.009).contains(&(chip_load(rougher) / rougher.diameter)), "{rougher:?}");

    let slot = &plan(&advice("slot-hem", HAAS, json!({ "machine": { "max_rpm": 12000 } }))).sequence[0];
    assert_eq!((slot.preset.as_deref(), slot.cutting.stepdown.value), (Some("Aluminum Slot"), 3.81));
    assert_near(slot.cutting.feed.value, 1829.0, 1.0);
}

#[test]
fn a_tool_for_softer_stock_is_not_used_and_its_feeds_never_are() {
    let rated = plan(&advice("pocket", "lib-rated.json", json!({ "machine": { "preset": "hobby_router" } })));
    assert_eq!((tools(&rated), rated.sequence[0].cutting.stepdown.value), (vec!["6 mm O flute for metal"], 0.2));
    assert_eq!(reasons(&rated), [UnusedReason::WrongMaterial]);

    for (library, material, most) in
        [("name-says-mdf.csv", "mild steel", 100.0), ("Acme+Any+HARDWOOD.csv", "304", 60.0)]
    {
        let job = advice("pocket", library, stock(material));
        let refused = plan(&job);
        assert_eq!((refused.status, reasons(&refused)), (Status::Incomplete, vec![UnusedReason::WrongMaterial]));
        assert_says(&diagnostic(&refused, Code::NO_SUITABLE_TOOL).message, &["made for wood", "carbide end mill"]);
        let forced = plan_with(&job, json!({ "require": [job.tools[0].name] }));
        assert_near(speed(&forced.sequence[0]), most, 0.1);
        assert_eq!(forced.sequence[0].cutting.feed.source, Source::Table);
        assert_eq!(diagnostic(&forced, Code::TOOL_FORCED).severity, Severity::Danger);
    }
}

#[test]
fn high_speed_steel_runs_slowly_and_a_doubt_of_it_is_said() {
    let hss = plan(&advice("pocket", "hss.csv", stock("1018")));
    assert_near(speed(&hss.sequence[0]), 25.0, 0.1);
    assert!(hss.diagnostics.iter().all(|it| it.code != Code::CARBIDE_ASSUMED));
    let unknown = plan(&advice("corners", "", stock("1018")));
    assert_eq!(diagnostic(&unknown, Code::CARBIDE_ASSUMED).tools, tools(&unknown));
}

#[test]
fn among_high_speed_steel_a_tool_that_does_not_say_is_taken_for_it() {
    let plan = plan(&with_crib("Old end mill,12,30\nHSS end mill,6,20\n", "1018"));
    assert_eq!(plan.sequence[0].tool, "Old end mill");
    assert_near(speed(&plan.sequence[0]), 25.0, 0.1);
}

#[test]
fn a_light_machine_takes_light_cuts_and_is_sold_only_what_it_holds() {
    let on = |machine: &str| {
        plan(&advice("pocket", "", json!({ "tools": diameters(&[6.0]), "machine": { "preset": machine } })))
    };
    let depths = ["desktop_mill", "hobby_router", "rigid_router", "machining_centre"]
        .map(|it| on(it).sequence[0].cutting.stepdown);
    assert!(depths.is_sorted_by(|a, b| a.value < b.value) && (0.3..=0.6).contains(&depths[1].value), "{depths:?}");
    assert_eq!(depths[1].limited_by, Some(Limit::Stiffness));
    assert!(on("hobby_router").suggestion.is_none_or(|tool| tool.diameter <= 8.0));
    let bought = on("machining_centre").suggestion.unwrap();
    assert_eq!(bought.flute_length, 3.0 * bought.diameter);
}

#[test]
fn only_the_slender_part_of_a_tool_derates_it() {
    let depth = |job: &Job| plan(job).sequence[0].cutting.stepdown.value;
    let mut job = advice("tiny", "", json!({}));
    assert_near(depth(&job), 0.5, 0.1);
    job.tools[0].neck_length = Some(20.0);
    assert!(depth(&job) < 0.1);
    let short = plan(&advice("corners", "", json!({ "tools": [{ "diameter": 12, "flute_length": 38 }] })));
    assert_eq!(short.sequence[0].least_stick_out, 38.0);
}

#[test]
fn written_figures_are_kept_and_a_library_is_held_to_the_range() {
    let run = |name: &str, library_data: Value| {
        let tool = json!({ "diameter": 10, "flutes": 4, "flute_length": 22, "rpm": 9000, "feed": 7200, "library_data": library_data });
        plan(&advice(
            name,
            "",
            json!({ "tools": [tool], "machine": { "max_feed": 9000 }, "options": { "material": "304" } }),
        ))
    };
    let written = run("pocket", json!(null));
    assert_eq!((written.sequence[0].cutting.rpm.value, written.sequence[0].cutting.feed.value), (9000.0, 7200.0));
    assert_says(&diagnostic(&written, Code::FIGURES_DOUBTFUL).message, &["283 m/min", "0.2 mm a tooth"]);
    for materials in [json!([]), json!(["stainless"]), json!(["wood"])] {
        let step = &run("pocket", json!({ "materials": materials })).sequence[0];
        assert_near(speed(step) + chip_load(step), 60.03, 1e-6);
        assert_eq!((step.cutting.rpm.source, step.cutting.rpm.limited_by), (Source::Table, Some(Limit::Untrusted)));
    }
}

#[test]
fn a_slot_has_its_own_figures_and_narrow_data_is_never_run_at_full_width() {
    let tool = |more: Value| {
        let mut job = advice("slot-hem", "", json!({ "tools": [{ "diameter": 6, "flute_length": 14, "flutes": 3 }] }));
        job.pockets.extend(case("advice/pocket").pockets.into_iter().map(|mut pocket| {
            pocket.boundary.iter_mut().for_each(|vertex| vertex.y += 20.0);
            pocket.depth = 12.0;
            pocket
        }));
        let mut written = json!(job.tools[0]);
        written.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
        plan(&changed(&job, json!({ "tools": [written] })))
    };
    let cuts = |plan: &Plan| {
        [0, 1].map(|it| &plan.pockets[it].cuts[0]).map(|cut| (cut.slot, cut.levels, cut.feed.unwrap().round()))
    };
    // 10,000 rpm at 0.045 mm a tooth, and 80 % of that.
    assert_eq!(cuts(&tool(json!({}))), [(true, 4, 1080.0), (false, 4, 1350.0)]);
    assert_eq!(cuts(&tool(json!({ "slot_feed": 500, "slot_stepdown": 2 })))[0], (true, 6, 500.0));
    let narrow = tool(json!({ "rpm": 10000, "feed": 2700, "stepdown": 12, "stepover": 0.9 }));
    assert_eq!(cuts(&narrow), [(true, 4, 1080.0); 2]);
    assert_says(&diagnostic(&narrow, Code::FIGURES_DOUBTFUL).message, &["narrow stepover"]);
}

#[test]
fn a_shop_describes_its_machine_once() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mill.json");
    let mut job = advice("corners", "", json!({}));
    std::fs::write(&path, r#"{"name": "Old Blue", "units": "in", "preset": "bench_mill", "max_diameter": 0.5}"#)
        .unwrap();
    toolseq::import::read_machine(&path, &mut job).unwrap();
    assert_eq!((plan(&job).machine.max_diameter, plan(&job).machine.power, tools(&plan(&job))[0]), (12.7, 0.75, "D12"));
    std::fs::write(&path, r#"{"max_rmp": 4000}"#).unwrap();
    let fault = toolseq::import::read_machine(&path, &mut job).unwrap_err();
    assert_says(&fault.to_string(), &["mill.json", "did you mean \"max_rpm\""]);
    assert_eq!(job.machine.name, "Old Blue");
}

#[test]
fn every_figure_that_was_written_is_checked() {
    for (mut tool, machine, words) in [
        (json!({ "slot_feed": 4500 }), json!({}), "a tooth"),
        (json!({ "slot_stepdown": 12 }), json!({}), "slot 12 mm deep"),
        (json!({ "plunge": 4000 }), json!({}), "plunges at 4000"),
        (json!({}), json!({ "preset": "hobby_router", "max_feed": 20 }), "rubs below"),
    ] {
        (tool["diameter"], tool["flute_length"]) = (json!(3), json!(12));
        let job = changed(&bay(12.0, &json!([tool]), "304", "machining_centre"), json!({ "machine": machine }));
        assert_says(&diagnostic(&plan(&job), Code::FIGURES_DOUBTFUL).message, &[words]);
    }
}

#[test]
fn a_routers_spindle_on_a_machining_centre_is_a_danger() {
    let mut job = bay(3.0, &diameters(&[6.0]), "6061", "machining_centre");
    job.set_machine(r#"{"max_rpm": 24000, "min_rpm": 10000, "power": 1.2}"#).unwrap();
    assert_eq!(diagnostic(&plan(&job), Code::STIFFNESS_ASSUMED).severity, Severity::Danger);
    job.set_machine(r#"{"preset": "hobby-router", "power": 1.2}"#).unwrap();
    assert!(plan(&job).diagnostics.iter().all(|it| it.code != Code::STIFFNESS_ASSUMED));
}

#[test]
fn a_chip_thin_enough_to_melt_or_burn_is_not_taken_from_a_library() {
    let chip = |name: &str, stock: &str, feed: f64| {
        let mut job = bay(3.0, &json!([]), stock, "hobby_router");
        let sheet = format!("name,diameter mm,flute length mm,flutes,rpm,feed mm/min\n{name},6,18,1,12000,{feed}\n");
        let (mut library, mut options) = (Library::new(), LibraryOptions::default());
        options.material = job.options.material;
        library.add_bytes("rack.csv", sheet.as_bytes(), &options).unwrap();
        library.apply_to(&mut job).unwrap();
        chip_load(&plan(&job).sequence[0])
    };
    // The table has 0.096 mm for this tool.
    assert_near(chip("Plain", "polycarbonate", 600.0), 0.096, 1e-6);
    assert_near(chip("Plain", "polycarbonate", 960.0), 0.08, 1e-6);
    assert_near(chip("For MDF", "MDF", 600.0), 0.05, 1e-6);
    assert!(chip("For MDF", "MDF", 396.0) > 0.06);
}

#[test]
fn a_library_that_is_far_from_the_table_is_pointed_out() {
    let said = |name: &str, rpm: f64, feed: f64| {
        let mut job = bay(20.0, &json!([]), "aluminium", "hobby_router");
        let sheet = format!("name,diameter mm,flute length mm,flutes,rpm,feed mm/min\n{name},6,22,2,{rpm},{feed}\n");
        let mut library = Library::new();
        library.add_bytes("rack.csv", sheet.as_bytes(), &LibraryOptions::default()).unwrap();
        library.apply_to(&mut job).unwrap();
        plan(&job).diagnostics.into_iter().find(|it| it.code == Code::FIGURES_DIFFER).map(|it| it.message)
    };
    assert_says(&said("Plain", 10_000.0, 150.0).unwrap(), &["the library's 150 mm/min is too slow for aluminium"]);
    assert_says(&said("For aluminium", 10_000.0, 400.0).unwrap(), &["keeps the library's", "18568 rpm"]);
    assert_eq!(said("For aluminium", 18_000.0, 1150.0), None);
}

#[test]
fn a_long_tool_keeps_the_chip_that_its_library_states_and_takes_less_depth() {
    let data = |figures: &str| {
        let mut job = bay(3.0, &json!([]), "aluminium", "machining_centre");
        let sheet = format!("name,diameter mm,flute length mm,flutes,rpm,feed mm/min\nALU,4,32,2,{figures}\n");
        let mut library = Library::new();
        library.add_bytes("rack.csv", sheet.as_bytes(), &LibraryOptions::default()).unwrap();
        library.apply_to(&mut job).unwrap();
        plan(&job).sequence[0].cutting
    };
    let (own, table) = (data("10000,600"), data(","));
    assert_eq!((own.feed.value, own.feed.source), (600.0, Source::Tool));
    assert_near(own.feed.value * own.stepdown.value, table.feed.value * table.stepdown.value, 1e-6);
}

#[test]
fn a_hobby_router_cuts_plastics_as_deep_as_its_guide_does() {
    // The guide has 10 to 50 % of the diameter.
    for step in [8.0, 6.35, 3.175].map(|size| plan(&bay(5.0, &diameters(&[size]), "acrylic", "hobby_router")).sequence)
    {
        assert!((0.1..=0.5).contains(&(step[0].cutting.stepdown.value / step[0].diameter)), "{:?}", step[0]);
    }
}
