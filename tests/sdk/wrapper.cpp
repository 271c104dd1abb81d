// The C++ wrapper gives what the command gives.
#include "support.hpp"

#include <toolseq.hpp>

#include <cmath>
#include <iomanip>
#include <sstream>

using toolseq::Job;
using toolseq::Plan;

namespace {

const std::string PLATE = '"' + case_path("plate-3") + '"';

template <class Body> std::string failure(toolseq_status status, Body body) {
    try {
        body();
    } catch (const toolseq::DetailedError &error) {
        check_that(error.status() == status, "the status", error.what(), __FILE__, __LINE__);
        return error.what();
    }
    CHECK(!"it throws");
    return "";
}

void each_flag_has_its_patch_and_kept_geometry_changes_no_plan() {
    const std::pair<const char *, const char *> pairs[] = {
        {"", "{}"},
        {"--objective index --tool-count 3", R"({"options": {"objective": "index", "tool_count": 3}})"},
        {"--solver genetic --seed 5 --max-tools 2", R"({"options": {"solver": "genetic", "seed": 5, "max_tools": 2}})"},
        {"--objective time --material wood --machine hobby-router",
         R"({"options": {"objective": "time", "material": "wood"}, "machine": {"preset": "hobby_router"}})"},
        {"--sequence T6,T9 --allowance 0.1", R"({"options": {"sequence": ["T6", "T9"], "allowance": 0.1}})"},
        {"--require T3 --exclude T9 --coverage 0.8 --max-rest 5 --tool-change 5",
         R"({"options": {"require": ["T3"], "exclude": ["T9"], "coverage": 0.8, "max_rest": 5},
             "machine": {"tool_change": 5}})"}};
    const Job part = Job::read({case_path("plate-3")});
    Job job(TOOLSEQ_UNITS_MM);
    for (const auto &[flags, patch] : pairs) {
        job.assign(part);
        job.update(patch);
        check_that(job.plan().json() == command_output("plan " + PLATE + " --json " + flags), "the same plan", flags,
                   __FILE__, __LINE__);
    }
    job.assign(part);
    CHECK(job.inspect() == command_output("inspect " + PLATE + " --json"));
}

void the_index_plan_is_the_reference_answer() {
    Job job = Job::from_json(read_file(case_path("plate-3")));
    job.update(R"({"options": {"objective": "index"}})");
    const Plan plan = job.plan();
    const auto steps = plan.sequence();
    // From plate-3.expected.json, whose values hold to 1.5 %.
    CHECK(steps.size() == 2 && steps[0].tool == "T7" && steps[1].tool == "T9");
    CHECK_NEAR(plan.value(), 4281.36, 0.015 * 4281.36);
    CHECK(plan.complete() && plan.optimal() && plan.lower_bound() <= plan.value());
    CHECK(!plan.minutes() && !plan.cost() && !steps[0].minutes && !plan.pockets()[0].cuts[0].minutes);
}

void containers_give_the_job_that_json_gives() {
    Job job(TOOLSEQ_UNITS_INCH);
    job.add_pocket({"型腔", 0.25, {{0, 0}, {4, 0}, {4, 2, 0.1}, {0, 2}}, {{{1, 1, 1}, {1.5, 1, 1}}}, {1}, -0.5, 2});
    job.add_keep_out({"jaw", {{5, 0}, {9, 0}, {9, 4}}, {{{7, 1, 1}, {8, 1, 1}}}, 0.75});
    job.add_keep_out({"post", {{5, 5, 1}, {6, 5, 1}}});
    job.add_tool({"all", 0.5, 1, 1.25, 0.375, 2, 0.03, 7, 3, 55, 90, 6000, 24, 0.002, 8, 0.1, 0.2});
    job.add_tool({"", 0.25});
    for (const auto kind :
         {TOOLSEQ_TOOL_BALL_MILL, TOOLSEQ_TOOL_FACE_MILL, TOOLSEQ_TOOL_FORM_MILL, TOOLSEQ_TOOL_DRILL}) {
        job.add_tool({"", 1}, kind);
    }
    job.set_name("a \"lid\"");
    job.set_stock_top(0.125);
    CHECK(job.units() == TOOLSEQ_UNITS_INCH && Job(TOOLSEQ_UNITS_MM).units() == TOOLSEQ_UNITS_MM);
    CHECK(job.json() == Job::from_json(R"({"units": "in", "name": "a \"lid\"", "stock_top": 0.125,
        "pockets": [{"name": "型腔", "depth": 0.25, "boundary": [[0, 0], [4, 0], [4, 2, 0.1], [0, 2]],
                     "islands": [[[1, 1, 1], [1.5, 1, 1]]], "open_edges": [1], "top": -0.5, "weight": 2}],
        "keep_out": [{"name": "jaw", "boundary": [[5, 0], [9, 0], [9, 4]], "holes": [[[7, 1, 1], [8, 1, 1]]],
                      "top": 0.75},
                     {"name": "post", "boundary": [[5, 5, 1], [6, 5, 1]]}],
        "tools": [{"name": "all", "diameter": 0.5, "flute_length": 1, "reach": 1.25, "shank_diameter": 0.375,
                   "holder_diameter": 2, "corner_radius": 0.03, "number": 7, "flutes": 3, "price": 55, "life": 90,
                   "rpm": 6000, "feed": 24, "chip_load": 0.002, "plunge": 8, "stepdown": 0.1, "stepover": 0.2},
                  {"diameter": 0.25}, {"diameter": 1, "kind": "ball_mill"}, {"diameter": 1, "kind": "face_mill"},
                  {"diameter": 1, "kind": "form_mill"}, {"diameter": 1, "kind": "drill"}]})")
                            .json());
}

void a_plan_is_read_into_containers() {
    Job job(TOOLSEQ_UNITS_MM);
    job.add_pocket({"ring", 6, {{-30, 0, 1}, {30, 0, 1}}, {{{-5, 0, 1}, {5, 0, 1}}}});
    job.add_pocket({"hole", 6, {{50, 0, 1}, {53, 0, 1}}});
    job.add_pocket({"slit", 6, {{60, 0}, {90, 0}, {90, 2}, {60, 2}}});
    job.add_tool({"T", 8, 20, 0, 0, 0, 0.5, 7, 3, 0, 0, 6000, 600, 0, 200, 2, 3});
    const Plan plan = job.plan();
    const auto pockets = plan.pockets();
    const toolseq::Step step = plan.sequence().at(0);
    CHECK(!plan.complete() && pockets[0].status == TOOLSEQ_POCKET_ROUGHED);
    CHECK(pockets[1].status == TOOLSEQ_POCKET_DRILL && pockets[2].status == TOOLSEQ_POCKET_SHORT);
    CHECK(pockets[0].top == 0 && pockets[0].floor == -6 && pockets[0].cuts.at(0).levels == 3);
    CHECK(step.tool == "T" && step.number == 7 && step.diameter == 8 && step.corner_radius == 0.5);
    CHECK(step.rpm == 6000 && step.feed == 600 && step.plunge == 200 && step.stepdown == 2 && step.stepover == 3);
    CHECK_NEAR(step.area, PI * (30 * 30 - 5 * 5), 0.005 * 2 * PI * 35);
    CHECK_NEAR(plan.minutes().value(), step.minutes.value() + 15.0 / 60, 1e-9);
    std::string warnings;
    for (const std::string &warning : plan.warnings()) {
        warnings += warning;
    }
    CHECK_HAS(warnings, "slit");
    CHECK(plan.tool_count() == 1 && plan.tool_kind(0) == TOOLSEQ_TOOL_END_MILL &&
          plan.operation(0, 0) == TOOLSEQ_OPERATION_ROUGH);

    const toolseq::Regions regions = plan.regions();
    const auto faces = regions.faces(TOOLSEQ_REGION_CLEARED, 0, 0);
    CHECK(faces.size() == 1 && faces[0].holes.size() == 1 && faces[0].holes[0].size() > 1);
    for (const auto &[loop, radius] : {std::pair(faces[0].boundary, 30), std::pair(faces[0].holes[0], 5)}) {
        for (const toolseq::Vertex &vertex : loop) {
            CHECK_NEAR(std::hypot(vertex.x, vertex.y), radius, 0.015);
        }
    }
    CHECK(regions.faces(TOOLSEQ_REGION_REST, 0).empty() && regions.faces(TOOLSEQ_REGION_REST, 2).size() == 1);
    CHECK_HAS(regions.json(), "\"ring\"");
}

void a_shops_machine_holds_the_speed_and_a_slot_has_its_own_feed() {
    Job job(TOOLSEQ_UNITS_MM);
    job.add_pocket({"bay", 6, {{0, 0}, {80, 0}, {80, 60}, {0, 60}}});
    job.add_pocket({"slot", 6, {{90, 0}, {96.5, 0}, {96.5, 60}, {90, 60}}});
    job.add_tool({"T", 6, 18, 0, 0, 0, 0, 1, 3});
    job.set_machine(R"({"preset": "machining_centre", "max_rpm": 4200})");
    const Plan plan = job.plan();
    const toolseq::Step step = plan.sequence().at(0);
    const toolseq::CuttingData data = plan.cutting_data(0);
    CHECK(step.rpm == 4200 && data.slot_stepdown < step.stepdown);
    CHECK_NEAR(data.surface_speed, 4200 * PI * 6 / 1000, 1e-9);
    CHECK_NEAR(data.chip_load, step.feed / 4200 / 3, 1e-9);
    CHECK_NEAR(data.slot_feed, 0.8 * step.feed, 1e-9);
    CHECK(plan.feed(0, 0) == step.feed && plan.feed(1, 0) == data.slot_feed);
    CHECK_HAS(failure(TOOLSEQ_INVALID_INPUT, [&] { job.set_machine(R"({"max_rpm": -1})"); }), "max_rpm");
}

void diagnostics_are_read_into_containers_and_reworded() {
    Job job = Job::read({case_path("plate-3")});
    job.update(R"({"notes": ["set depth = 4, not scale or units."],
        "diagnostics": [{"code": "own", "severity": "danger", "message": "set depth = 4, not scale or units.",
            "pockets": [2, 0], "tools": ["T7", "T9"], "at": [1.5, -2],
            "settings": [{"key": "depth", "value": "4", "span": [4, 13]}, {"key": "scale", "span": [19, 24]},
                         {"key": "units", "span": [28, 33]}]}]})");
    job.add_note("mind the clamp", TOOLSEQ_SEVERITY_NOTE, {1});
    const auto found = job.plan().diagnostics();
    const toolseq::Diagnostic &own = found.at(0), &note = found.at(1);
    CHECK(own.code == "own" && own.severity == TOOLSEQ_SEVERITY_DANGER && own.at == std::array{1.5, -2.0});
    CHECK(own.pockets == std::vector<std::size_t>{2, 0} && own.tools == std::vector<std::string>{"T7", "T9"});
    CHECK(own.reworded([](const toolseq::Setting &setting) {
        return setting.key == "scale" ? std::nullopt
                                      : std::optional('<' + setting.key + setting.value.value_or("") + '>');
    }) == "set <depth4>, not scale or <units>.");
    CHECK(note.message == "mind the clamp" && note.severity == TOOLSEQ_SEVERITY_NOTE && note.pockets.at(0) == 1 &&
          !note.at);
}

void sheets_are_the_commands_byte_for_byte() {
    Job job = Job::read({case_path("plate-3")});
    const Plan plan = job.plan();
    const std::pair<std::string, toolseq_sheet_format> formats[] = {{"a.html", TOOLSEQ_SHEET_HTML},
                                                                    {"a.csv", TOOLSEQ_SHEET_CSV},
                                                                    {"a.svg", TOOLSEQ_SHEET_SVG},
                                                                    {"a.dxf", TOOLSEQ_SHEET_DXF}};
    const std::string plan_with_sheet = "plan " + PLATE + " --sheet ";
    for (const auto &[name, format] : formats) {
        command_output(plan_with_sheet + name);
        plan.write_sheet("Träger-" + name);
        CHECK(plan.sheet(format) == read_file(name) && read_file("Träger-" + name) == read_file(name));
    }
    CHECK(plan.sheet(TOOLSEQ_SHEET_HTML, {"our {{ 6 * 7 }}"}).find("our 42") == 0);

    command_output(plan_with_sheet + "layers.dxf --depth-layers");
    CHECK(plan.sheet(TOOLSEQ_SHEET_DXF, {{}, true}) == read_file("layers.dxf"));

    command_output("inspect " + PLATE + " --sheet part.svg");
    job.write_sheet("ours.svg");
    CHECK(job.sheet(TOOLSEQ_SHEET_SVG) == read_file("part.svg") && read_file("ours.svg") == read_file("part.svg"));

    toolseq::Batch batch;
    batch.add_plan("plate-3.json", plan, "sheets/plate.html");
    batch.add_failure("empty.dxf", "it has no loops");
    batch.write("index.html");
    CHECK_HAS(read_file("index.html"), "plate.html");
    CHECK_HAS(read_file("index.html"), "it has no loops");
}

void drawings_and_libraries_are_read_as_the_command_reads_them() {
    const std::string drawing = "0\nSECTION\n2\nENTITIES\n0\nCIRCLE\n8\n0\n10\n0\n20\n0\n40\n30\n0\nENDSEC\n0\nEOF\n";
    const std::string crib = "Name,Type,Diameter (mm),Flute length (mm)\nbig,flat,12,30\nspot,drill,6,10\n";
    write_file("disc.dxf", drawing);
    write_file("crib.csv", crib);
    write_file("prices.csv", "Name,Price\nbig,41.5\n");
    toolseq::Library library;
    library.add_tools({"crib.csv"});
    CHECK(library.json() == command_output("tools crib.csv --json"));
    CHECK_HAS(library.json(), "spot");
    library.add_list("8,1/4in");
    library.add_prices({"prices.csv"});

    const std::string options = R"({"depth": 4, "units": "mm"})";
    Job job = Job::read({"disc.dxf", options});
    CHECK(job.json() == Job::read({"disc.dxf", options, drawing}).json());
    job.use_library(library);
    const Plan plan = job.plan();
    const std::string
        ours = plan.json(),
        commands = command_output(
            "plan disc.dxf --depth 4 --units mm --tools crib.csv --tools 8,1/4in --prices prices.csv --json");
    // They differ only in the warnings, which come last: there the command names a setting by its flag.
    CHECK(ours.substr(0, ours.find("\"warnings\"")) == commands.substr(0, commands.find("\"warnings\"")));
    std::ostringstream warnings;
    for (const toolseq::Diagnostic &diagnostic : plan.diagnostics()) {
        const auto flag = [](const toolseq::Setting &setting) { return "--" + setting.key; };
        warnings << (warnings.tellp() == 0 ? "" : ",") << "\n    " << std::quoted(diagnostic.reworded(flag));
    }
    CHECK_HAS(commands, "\"warnings\": [" + warnings.str() + "\n  ]");

    // No sheet takes the place of a file that the job came from.
    CHECK_HAS(failure(TOOLSEQ_INVALID_INPUT, [&] { plan.write_sheet("./disc.dxf"); }), "is an input");
    CHECK_HAS(failure(TOOLSEQ_INVALID_INPUT, [&] { plan.write_sheet("crib.csv"); }), "is an input");
    toolseq::Batch batch;
    batch.add_plan("disc", plan, "disc.html");
    CHECK_HAS(failure(TOOLSEQ_INVALID_INPUT, [&] { batch.write("prices.csv"); }), "is an input");
    CHECK(read_file("disc.dxf") == drawing && read_file("crib.csv") == crib);

    // Empty content is not a request to read the file.
    const std::string before = library.json();
    failure(TOOLSEQ_INVALID_INPUT, [&] { library.add_tools({"crib.csv", "{}", ""}); });
    failure(TOOLSEQ_INVALID_INPUT, [&] { library.add_list("10,six"); });
    CHECK(library.json() == before);
}

void arguments_are_taken_as_they_are_typed() {
    write_file("6mm.csv", "Name,Diameter (mm)\nflat,6\n");
    toolseq::Library library;
    for (const char *argument : {"6mm.csv", "8,1/4in"}) {
        CHECK(toolseq::names_tools(argument));
        library.add_argument(argument);
    }
    CHECK(library.json() == command_output("tools 6mm.csv 8,1/4in --json"));
    CHECK(!toolseq::names_tools("6.step"));
    CHECK_HAS(toolseq::flags_json(), "max_rpm");

    Job typed(TOOLSEQ_UNITS_MM);
    Job patched(TOOLSEQ_UNITS_MM);
    typed.apply_flags(R"([["allowance", "1/4in"], ["coverage", "50%"], ["max_rpm", "9000"]])");
    patched.update(R"({"options": {"allowance": 6.35, "coverage": 0.5}, "machine": {"max_rpm": 9000}})");
    CHECK(typed.json() == patched.json());
    CHECK_HAS(failure(TOOLSEQ_INVALID_INPUT, [&] { typed.apply_flags(R"([["rpm", "1"]])"); }), "no flag");
    failure(TOOLSEQ_INVALID_INPUT, [&] { typed.apply_flags(R"([["set", "name=A"], ["set", "nothing=1"]])"); });
    CHECK(typed.json() == patched.json());
}

void misuse_and_cancelling_throw() {
    Job job = Job::read({case_path("plate-3")});
    const toolseq::Control stop{[](toolseq_stage, double) { return false; }};
    failure(TOOLSEQ_CANCELLED, [&] { job.plan(stop); });
    const Plan plan = job.plan();
    failure(TOOLSEQ_CANCELLED, [&] { plan.regions(stop); });
    failure(TOOLSEQ_CANCELLED, [&] { plan.write_sheet("a.html", {}, stop); });
    CHECK(!std::filesystem::exists("a.html"));
    failure(TOOLSEQ_INVALID_ARGUMENT, [&] { plan.write_sheet(std::string("a.csv\0.html", 11)); });
    failure(TOOLSEQ_INVALID_ARGUMENT, [&] { plan.regions().faces(TOOLSEQ_REGION_REST, 3); });

    int thrown = 0;
    try {
        job.plan({[](toolseq_stage, double) -> bool { throw 42; }});
    } catch (int value) {
        thrown = value;
    }
    CHECK(thrown == 42 && job.plan().json() == plan.json());

    const auto use = [&] { job.plan(); };
    const Job taken = std::move(job);
    failure(TOOLSEQ_INVALID_ARGUMENT, use);
}

void programs_are_the_commands_byte_for_byte() {
    const std::string result = command_output(
        "plan " + PLATE + " --sequence T6,T9 --json --gcode part.nc --post grbl --datum 5,-7 --sheet command.html");
    Job job = Job::read({case_path("plate-3")});
    job.update(R"({"options": {"sequence": ["T6", "T9"]}})");
    const toolseq::Program program = job.plan().program("part.nc", R"({"post": "grbl", "datum": "5,-7"})");
    CHECK(program.json() == result && program.files().size() == 2 && program.minutes() > 0);
    CHECK(program.zero() == std::array<double, 3>{5, -7, 0} && has(program.datum(), "X5 Y-7"));
    for (const toolseq::ProgramFile &file : program.files()) {
        CHECK(file.text == read_file(file.path) && std::filesystem::remove(file.path));
    }
    program.write();
    program.write_sheet("own.html");
    CHECK(read_file(program.files()[1].path) == program.files()[1].text);
    CHECK(read_file("own.html") == read_file("command.html"));
    CHECK(program.sheet(TOOLSEQ_SHEET_HTML) == read_file("own.html"));
}

void moves_are_read_into_containers_and_can_be_checked_again() {
    Job job(TOOLSEQ_UNITS_MM);
    job.add_pocket({"lid", 3, {{0, 0}, {60, 0}, {60, 40}, {0, 40}}});
    job.add_tool({"", 8, 20});
    const Plan plan = job.plan();
    toolseq::Toolpath moves = plan.toolpath();
    const toolseq::StepPath step = moves.step(0);
    CHECK(moves.step_count() == 1 && step.minutes == moves.minutes() && moves.deepest_gouge() < 0.01);
    CHECK(step.start[2] == moves.clearance() && step.moves.back().to[2] == moves.clearance());
    CHECK_NEAR(moves.volume(), 3 * plan.sequence()[0].area, 100);
    CHECK(plan.program(plan.check(moves.json()), "a.nc").files()[0].text == plan.program("a.nc").files()[0].text);

    job.update(R"({"options": {"allowance": 2}})");
    const Plan changed = job.plan();
    failure(TOOLSEQ_INVALID_INPUT, [&] { changed.check(moves.json()); });
    const auto use = [&] { changed.program(moves, "a.nc"); };
    failure(TOOLSEQ_INVALID_INPUT, use);
    const toolseq::Toolpath taken = std::move(moves);
    failure(TOOLSEQ_INVALID_ARGUMENT, use);
}

void a_host_gets_adaptive_passes_only_if_it_asks() {
    Job job(TOOLSEQ_UNITS_MM);
    job.add_pocket({"bay", 20, {{0, 0}, {80, 0}, {80, 60}, {0, 60}}});
    job.add_tool({"mill", 10, 25});
    CHECK(job.plan().strategy(0, 0) == TOOLSEQ_STRATEGY_RINGS);
    job.apply_flags(R"([["strategy", "auto"]])");
    const Plan plan = job.plan();
    const auto data = plan.adaptive_data(0).value_or(toolseq::AdaptiveData{});
    CHECK(plan.strategy(0, 0) == TOOLSEQ_STRATEGY_ADAPTIVE && plan.toolpath().deepest_gouge() < 0.01);
    CHECK_NEAR(data.stepdown, 20, 1e-9);
    CHECK_NEAR(data.stepover, 2, 1e-9);
}

void a_whole_plate_has_its_operations_and_tabs() {
    Job job(TOOLSEQ_UNITS_MM);
    job.set_thickness(6);
    job.add_outline({{0, 0}, {200, 0}, {200, 120}, {0, 120}});
    job.add_pocket({"window", 6, {{20, 20}, {140, 20}, {140, 100}, {20, 100}}});
    job.add_pocket({"hole", 6, {{167.5, 60, 1}, {172.5, 60, 1}}});
    job.add_tool({"mill", 6, 20});
    job.add_tool({"drill", 5, 40}, TOOLSEQ_TOOL_DRILL);
    job.apply_flags(R"([["operations", "all"]])");
    const Plan plan = job.plan();
    CHECK(plan.complete() && plan.pockets().size() == 3 && plan.through(0) && plan.tabs(1).empty());
    CHECK(!plan.adaptive_data(0));
    CHECK(plan.operation(0, 0) == TOOLSEQ_OPERATION_CUTOUTS && plan.strategy(0, 0) == TOOLSEQ_STRATEGY_CUT_ROUND);
    CHECK(plan.operation(1, 0) == TOOLSEQ_OPERATION_HOLES && plan.strategy(1, 0) == TOOLSEQ_STRATEGY_DRILL);
    CHECK(plan.operation(2, 0) == TOOLSEQ_OPERATION_OUTLINE && plan.operation(2, 1) == TOOLSEQ_OPERATION_FINISH);
    CHECK(plan.tabs(2).size() == 3 && plan.toolpath().deepest_gouge() < 0.01);
    for (const toolseq::Tab &tab : plan.tabs(2)) {
        CHECK_NEAR(std::hypot(tab.to[0] - tab.from[0], tab.to[1] - tab.from[1]), 6.2, 0.01);
        CHECK(tab.width == 4 && tab.top == -5);
    }
}

void faces_as_arrays_give_the_job_that_json_gives() {
    const toolseq::Loop block{{0, 0}, {60, 0}, {60, 40}, {0, 40}}, mouth{{10, 10}, {50, 10}, {50, 30}, {10, 30}};
    toolseq::Faces model{{{0, block, {mouth}}, {-12, block}}};
    model.slopes.push_back({{10, 10, -4, 50, 10, -7, 50, 30, -7, 10, 30, -4}, {0, 1, 2, 0, 2, 3}});
    const toolseq::Faces stock{{{0, block}, {-12, block}}};
    const std::string outer = "[[0, 0], [60, 0], [60, 40], [0, 40]]",
                      bottom = R"({"z": -12, "loops": [)" + outer + "]}";
    const std::string json = R"({"units": "in", "model": {"flats": [{"z": 0, "loops": [)" + outer +
                             ", [[10, 10], [50, 10], [50, 30], [10, 30]]]}, " + bottom + R"(], "slopes": [{"points":
        [[10, 10, -4], [50, 10, -7], [50, 30, -7], [10, 30, -4]], "triangles": [[0, 1, 2], [0, 2, 3]]}]},
        "stock": {"flats": [{"z": 0, "loops": [)" +
                             outer + "]}, " + bottom + "]}}";
    CHECK(Job::from_faces(model, stock, TOOLSEQ_UNITS_INCH).json() == Job::from_solid(json).json());
    Job job = Job::from_faces(model, stock, TOOLSEQ_UNITS_MM, {30, 20, -2});
    job.add_tool({"mill", 6, 20});
    const toolseq::PocketPlan pocket = job.plan().pockets().at(0);
    CHECK(pocket.floor == -4 && pocket.area == 800);

    const auto refusal = [&](toolseq_status status) { return failure(status, [&] { Job::from_faces(model, stock); }); };
    model.meshes = model.slopes;
    CHECK(refusal(TOOLSEQ_INVALID_INPUT).find("it is open at") != std::string::npos);
    model.meshes[0].corners[0] = 4;
    CHECK(refusal(TOOLSEQ_INVALID_INPUT).find("names a point") != std::string::npos);
    model.meshes[0] = {{0, 0, std::nan("")}, {}};
    CHECK(refusal(TOOLSEQ_INVALID_INPUT).find("not a number") != std::string::npos);
    model.meshes[0].points.pop_back();
    refusal(TOOLSEQ_INVALID_ARGUMENT);
}

} // namespace

int main() {
    return run_tests(
        {containers_give_the_job_that_json_gives, the_index_plan_is_the_reference_answer,
         each_flag_has_its_patch_and_kept_geometry_changes_no_plan, a_plan_is_read_into_containers,
         diagnostics_are_read_into_containers_and_reworded, misuse_and_cancelling_throw,
         sheets_are_the_commands_byte_for_byte, arguments_are_taken_as_they_are_typed,
         a_shops_machine_holds_the_speed_and_a_slot_has_its_own_feed,
         drawings_and_libraries_are_read_as_the_command_reads_them, programs_are_the_commands_byte_for_byte,
         a_whole_plate_has_its_operations_and_tabs, a_host_gets_adaptive_passes_only_if_it_asks,
         moves_are_read_into_containers_and_can_be_checked_again, faces_as_arrays_give_the_job_that_json_gives});
}
