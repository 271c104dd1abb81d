/* A program as it was built for ABI 1.0, with its own copy of that header. It uses every function, and reads or sets
 * every field. Edit neither file: if this fails, a release is about to break its users. */
#include "toolseq.h"

#include "../check.h"

#include <math.h>

#define OK(call) CHECK((call) == TOOLSEQ_OK)

static const double PI = 3.14159265358979323846;

/* Checks that `text` has `part` in it, and frees it. */
static void says(char *text, const char *part) {
    check_that(strstr(text, part) != NULL, part, text, __FILE__, __LINE__);
    toolseq_string_free(text);
}

static double loop_area(toolseq_loop loop) {
    double area = 0;
    for (size_t i = 0; i < loop.vertex_count; ++i) {
        const toolseq_vertex a = loop.vertices[i], b = loop.vertices[(i + 1) % loop.vertex_count];
        area += (a.x * b.y - b.x * a.y) / 2;
        if (a.bulge != 0) {
            const double sweep = 4 * atan(a.bulge), radius = hypot(b.x - a.x, b.y - a.y) / (2 * sin(sweep / 2));
            area += radius * radius * (sweep - sin(sweep)) / 2;
        }
    }
    return area;
}

static double region_area(const toolseq_regions *regions, toolseq_region region) {
    const toolseq_face *faces = NULL;
    size_t count = 0;
    double area = 0;
    OK(toolseq_regions_get_faces(regions, region, 0, 0, &faces, &count, NULL));
    for (size_t i = 0; i < count; ++i) {
        area += loop_area(faces[i].boundary);
        for (size_t hole = 0; hole < faces[i].hole_count; ++hole) {
            area += loop_area(faces[i].holes[hole]);
        }
    }
    return area;
}

static bool count_calls(void *calls, toolseq_stage stage, double fraction) {
    CHECK(stage >= TOOLSEQ_STAGE_GEOMETRY && fraction >= 0 && fraction <= 1);
    ++*(int *)calls;
    return true;
}

/* 60 by 40, open along its top, with a round island; a clamp stands well away from it. */
static toolseq_job *make_job(void) {
    const toolseq_vertex corners[] = {{0, 0, 0}, {60, 0, 0}, {60, 40, 0}, {0, 40, 0}},
                         circle[] = {{25, 20, 1}, {35, 20, 1}};
    const toolseq_vertex frame[] = {{-90, -90, 0}, {200, -90, 0}, {200, 200, 0}, {-90, 200, 0}};
    const toolseq_vertex window[] = {{-50, -50, 0}, {150, -50, 0}, {150, 150, 0}, {-50, 150, 0}};
    const toolseq_loop island = {circle, 2}, opening = {window, 4};
    const size_t open_edge = 2;
    const toolseq_pocket pocket = {sizeof pocket, "Träger", {corners, 4}, &island, 1, &open_edge, 1, 5, 6, 2.5};
    const toolseq_keep_out clamp = {sizeof clamp, "clamp", {frame, 4}, &opening, 1, false, 17};
    const toolseq_tool tool = {sizeof tool, "T", 7, 3, 8, 20, 26, 7.5, 33, 0.5, 55, 90, 6000, 600, 0.04, 200, 2, 3};
    toolseq_job *job = NULL;
    OK(toolseq_job_new(TOOLSEQ_UNITS_MM, &job, NULL));
    OK(toolseq_job_add_pocket(job, &pocket, NULL));
    OK(toolseq_job_add_keep_out(job, &clamp, NULL));
    OK(toolseq_job_add_tool(job, &tool, NULL));
    OK(toolseq_job_update(job, "{\"machine\": {\"tool_change\": 30, \"hourly_rate\": 120}}", NULL));

    const char *const kept[] = {"\"weight\": 2.5",         "\"top\": 17",        "\"flutes\": 3",
                                "\"flute_length\": 20",    "\"reach\": 26",      "\"shank_diameter\": 7.5",
                                "\"holder_diameter\": 33", "\"chip_load\": 0.04"};
    for (size_t i = 0; i < sizeof kept / sizeof *kept; ++i) {
        char *json = NULL;
        OK(toolseq_job_to_json(job, &json, NULL));
        says(json, kept[i]);
    }
    return job;
}

static void read_plan(const toolseq_plan *plan) {
    /* The tool leaves the two closed corners. Areas may be out by a skin of 0.005 mm on the 231 mm of edges. */
    const double area = 60 * 40 - PI * 5 * 5, rest = 2 * (1 - PI / 4) * 4 * 4, skin = 0.005 * 231;
    toolseq_summary summary = {.struct_size = sizeof summary};
    toolseq_step step = {.struct_size = sizeof step};
    toolseq_pocket_plan pocket = {.struct_size = sizeof pocket};
    toolseq_cut cut = {.struct_size = sizeof cut};
    toolseq_regions *regions = NULL;
    char *json = NULL;
    OK(toolseq_plan_get_summary(plan, &summary, NULL));
    OK(toolseq_plan_get_step(plan, 0, &step, NULL));
    OK(toolseq_plan_get_pocket(plan, 0, &pocket, NULL));
    OK(toolseq_plan_get_cut(plan, 0, 0, &cut, NULL));

    CHECK(summary.complete && summary.optimal && summary.step_count == 1 && summary.pocket_count == 1);
    CHECK(summary.value == summary.cost && summary.lower_bound > 0 && summary.lower_bound <= summary.value);
    CHECK(summary.cost > 2 * summary.minutes && summary.cost < (2 + 55.0 / 90) * summary.minutes);
    CHECK_NEAR(summary.minutes, step.minutes + 0.5, 1e-9);
    CHECK(strcmp(step.tool, "T") == 0 && step.number == 7 && !step.number_assigned);
    CHECK(step.pocket_count == 1 && step.pockets[0] == 0 && step.diameter == 8 && step.corner_radius == 0.5);
    CHECK(step.rpm == 6000 && step.feed == 600 && step.plunge == 200 && step.stepdown == 2 && step.stepover == 3);
    CHECK(step.least_stick_out >= 6 && step.least_stick_out <= 26 && step.area == cut.area);
    CHECK(strcmp(pocket.name, "Träger") == 0 && pocket.status == TOOLSEQ_POCKET_ROUGHED && pocket.cut_count == 1);
    CHECK(pocket.top == 5 && pocket.floor == -1 && cut.step == 0 && cut.levels == 3 && cut.patches == 1);
    CHECK_NEAR(cut.minutes, step.minutes, 1e-9);
    CHECK_NEAR(pocket.area, area, skin);
    CHECK_NEAR(cut.area, area - rest, skin);
    CHECK_NEAR(pocket.coverage, 1 - rest / area, skin / area);

    OK(toolseq_plan_regions(plan, NULL, &regions, NULL));
    CHECK_NEAR(region_area(regions, TOOLSEQ_REGION_FLOOR), area, skin);
    CHECK_NEAR(region_area(regions, TOOLSEQ_REGION_REST), rest, skin);
    CHECK_NEAR(region_area(regions, TOOLSEQ_REGION_CLEARED), area - rest, skin);
    CHECK(region_area(regions, TOOLSEQ_REGION_MACHINING) > area);
    OK(toolseq_regions_to_json(regions, &json, NULL));
    says(json, "\"machining\"");
    toolseq_regions_free(regions);
    OK(toolseq_plan_to_json(plan, &json, NULL));
    says(json, "\"by_tool_count\"");
}

static void make_sheets(const toolseq_job *job, const toolseq_plan *plan) {
    const char *const marks[] = {"<html", ",8,", "<svg", "ENTITIES"};
    const toolseq_sheet_format formats[] = {TOOLSEQ_SHEET_HTML, TOOLSEQ_SHEET_CSV, TOOLSEQ_SHEET_SVG,
                                            TOOLSEQ_SHEET_DXF};
    const toolseq_sheet_options own = {sizeof own, true, "our {{ 6 * 7 }}"};
    toolseq_batch *batch = NULL;
    char *text = NULL;
    for (size_t i = 0; i < 4; ++i) {
        OK(toolseq_plan_sheet(plan, formats[i], NULL, NULL, &text, NULL));
        says(text, marks[i]);
    }
    OK(toolseq_plan_sheet(plan, TOOLSEQ_SHEET_HTML, &own, NULL, &text, NULL));
    says(text, "our 42");
    OK(toolseq_job_sheet(job, TOOLSEQ_SHEET_SVG, NULL, NULL, &text, NULL));
    says(text, "<svg");
    OK(toolseq_plan_write_sheet(plan, "plan.html", NULL, NULL, NULL));
    OK(toolseq_job_write_sheet(job, "job.svg", NULL, NULL, NULL));
    OK(toolseq_batch_new(&batch, NULL));
    OK(toolseq_batch_add_plan(batch, "part", plan, "plan.html", NULL));
    OK(toolseq_batch_add_failure(batch, "other", "it is empty", NULL));
    OK(toolseq_batch_write(batch, "index.html", NULL));
    toolseq_batch_free(batch);
    CHECK(remove("plan.html") == 0 && remove("job.svg") == 0 && remove("index.html") == 0);
}

static void read_files(void) {
    static const char part[] = "{\"units\": \"in\", \"notes\": [\"mind the clamp\"],"
                               " \"pockets\": [{\"depth\": 0.1, \"boundary\": [[0, 0, 1], [2, 0, 1]]}]}";
    static const char crib[] = "Name,Diameter\nrougher,0.5\n", prices[] = "Name,Price\nrougher,41.5\n";
    const toolseq_source part_source = {sizeof part_source, "part.json", part, sizeof part - 1, NULL};
    const toolseq_source crib_source = {sizeof crib_source, "crib.csv", crib, sizeof crib - 1, "{\"units\": \"in\"}"};
    const toolseq_source price_source = {sizeof price_source, "prices.csv", prices, sizeof prices - 1, NULL};
    toolseq_job *job = NULL, *parsed = NULL;
    toolseq_library *library = NULL;
    toolseq_plan *plan = NULL;
    toolseq_summary summary = {.struct_size = sizeof summary};
    toolseq_step step = {.struct_size = sizeof step};
    const char *warning = NULL;
    char *json = NULL;
    OK(toolseq_job_read(&part_source, &job, NULL));
    OK(toolseq_job_from_json(part, &parsed, NULL));
    OK(toolseq_job_assign(job, parsed, NULL));
    OK(toolseq_library_new(&library, NULL));
    OK(toolseq_library_add_tools(library, &crib_source, NULL));
    OK(toolseq_library_add_list(library, "3in", NULL, NULL));
    OK(toolseq_library_add_prices(library, &price_source, NULL));
    OK(toolseq_library_to_json(library, &json, NULL));
    says(json, "41.5");
    OK(toolseq_job_use_library(job, library, NULL));
    OK(toolseq_job_inspect(job, NULL, &json, NULL));
    says(json, "\"key_tools\"");
    OK(toolseq_job_plan(job, NULL, &plan, NULL));
    toolseq_library_free(library);
    toolseq_job_free(parsed);
    toolseq_job_free(job);

    OK(toolseq_plan_get_summary(plan, &summary, NULL));
    OK(toolseq_plan_get_step(plan, 0, &step, NULL));
    OK(toolseq_plan_get_warning(plan, 0, &warning, NULL));
    CHECK(summary.warning_count >= 1 && strcmp(warning, "mind the clamp") == 0);
    CHECK(strcmp(step.tool, "rougher") == 0 && step.number_assigned);
    CHECK_NEAR(step.diameter, 12.7, 1e-9);
    toolseq_plan_free(plan);
}

int main(void) {
    int calls = 0;
    const toolseq_control control = {sizeof control, 1, count_calls, &calls};
    toolseq_error *error = NULL;
    toolseq_plan *plan = NULL;
    OK(toolseq_check_abi(TOOLSEQ_ABI_MAJOR, TOOLSEQ_ABI_MINOR, NULL));
    CHECK(strchr(toolseq_version(), '.') != NULL);
    CHECK(toolseq_job_plan(NULL, NULL, &plan, &error) == TOOLSEQ_INVALID_ARGUMENT);
    CHECK(strlen(toolseq_error_message(error)) > 0);
    toolseq_error_free(error);

    toolseq_job *job = make_job();
    OK(toolseq_job_plan(job, &control, &plan, NULL));
    CHECK(calls > 0);
    read_plan(plan);
    make_sheets(job, plan);
    toolseq_plan_free(plan);
    toolseq_job_free(job);
    read_files();
    return 0;
}
