/* Builds a job from plain arrays, plans it, and prints the tools in cutting order. */
#include <toolseq.h>

#include <stdio.h>

int main(void) {
    static const toolseq_vertex corners[] = {{0, 0, 0}, {120, 0, 0}, {120, 80, 0}, {0, 80, 0}};
    static const toolseq_vertex circle[] = {{50, 40, 1}, {70, 40, 1}};
    static const double diameters[] = {20, 12, 6};
    const toolseq_loop boss = {circle, 2};
    const toolseq_pocket pocket = {
        .struct_size = sizeof pocket, .boundary = {corners, 4}, .islands = &boss, .island_count = 1, .depth = 8};

    toolseq_job *job = NULL;
    toolseq_plan *plan = NULL;
    toolseq_error *error = NULL;
    toolseq_summary summary = {.struct_size = sizeof summary};

    /* TOOLSEQ_OK is 0, so the first failure skips the rest. */
    bool failed = toolseq_check_abi(TOOLSEQ_ABI_MAJOR, TOOLSEQ_ABI_MINOR, &error) ||
                  toolseq_job_new(TOOLSEQ_UNITS_MM, &job, &error) || toolseq_job_add_pocket(job, &pocket, &error);
    for (size_t i = 0; !failed && i < sizeof diameters / sizeof *diameters; ++i) {
        const toolseq_tool tool = {.struct_size = sizeof tool, .diameter = diameters[i], .flute_length = 20};
        failed = toolseq_job_add_tool(job, &tool, &error);
    }
    failed = failed || toolseq_job_plan(job, NULL, &plan, &error) || toolseq_plan_get_summary(plan, &summary, &error);
    for (size_t i = 0; !failed && i < summary.step_count; ++i) {
        toolseq_step step = {.struct_size = sizeof step};
        failed = toolseq_plan_get_step(plan, i, &step, &error);
        if (!failed) {
            printf("%s\t%g mm\t%.1f min\n", step.tool, step.diameter, step.minutes);
        }
    }
    if (failed) {
        fprintf(stderr, "error: %s\n", toolseq_error_message(error));
    }
    toolseq_error_free(error);
    toolseq_plan_free(plan);
    toolseq_job_free(job);
    return failed;
}
