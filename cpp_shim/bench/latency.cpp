// How long a host waits: to plan again after a change, and for a cancel to be honoured.  toolseq_latency JOB.json...
#include <toolseq.hpp>

#include <algorithm>
#include <chrono>
#include <cstdio>

namespace {

using Clock = std::chrono::steady_clock;
constexpr int RUNS = 21;

double ms_since(Clock::time_point start) {
    return std::chrono::duration<double, std::milli>(Clock::now() - start).count();
}

void report(const char *what, std::vector<double> times) {
    std::sort(times.begin(), times.end());
    if (times.empty()) {
        std::printf("  %-28s always finished first\n", what);
    } else {
        std::printf("  %-28s median %7.1f ms, worst %7.1f ms of %zu\n", what, times[times.size() / 2], times.back(),
                    times.size());
    }
}

/// Times `update` and `plan` on a job that has been planned, as a panel would call them.
void time_changes(const toolseq::Job &part) {
    const std::pair<const char *, const char *> changes[] = {
        {"again: objective time", R"({"options": {"objective": "time"}})"},
        {"again: objective index", R"({"options": {"objective": "index"}})"},
        {"again: material", R"({"options": {"material": "mild_steel"}})"},
        {"again: ten other tools", R"({"tools": [{"diameter": 19}, {"diameter": 15}, {"diameter": 13}, {"diameter": 11},
            {"diameter": 9}, {"diameter": 7}, {"diameter": 5}, {"diameter": 3.5}, {"diameter": 3}, {"diameter": 1.5}]})"}};
    std::vector<double> first, again[std::size(changes)];
    for (int run = 0; run < RUNS; ++run) {
        // A new job each time, so that no change finds the results of its own last run.
        toolseq::Job job(TOOLSEQ_UNITS_MM);
        job.assign(part);
        auto start = Clock::now();
        job.plan();
        first.push_back(ms_since(start));
        for (std::size_t i = 0; i < std::size(changes); ++i) {
            start = Clock::now();
            job.assign(part);
            job.update(changes[i].second);
            job.plan();
            again[i].push_back(ms_since(start));
        }
    }
    report("first plan", first);
    for (std::size_t i = 0; i < std::size(changes); ++i) {
        report(changes[i].first, again[i]);
    }
}

/// Asks to stop at moments spread over a plan and its sheet, and times from that moment, not from the next callback.
void time_cancels(const toolseq::Job &part) {
    const auto work = [&](const toolseq::Control &control) {
        toolseq::Job job(TOOLSEQ_UNITS_MM);
        job.assign(part);
        const toolseq::Plan plan = job.plan(control);
        plan.sheet(TOOLSEQ_SHEET_HTML, {}, control);
    };
    auto start = Clock::now();
    work({});
    const double whole = ms_since(start);
    std::vector<double> waits;
    for (int run = 0; run < RUNS; ++run) {
        const double moment = whole * (run + 0.5) / RUNS;
        start = Clock::now();
        try {
            work({[&](toolseq_stage, double) { return ms_since(start) < moment; }});
        } catch (const toolseq::Error &error) {
            if (error.status() != TOOLSEQ_CANCELLED) {
                throw;
            }
            waits.push_back(ms_since(start) - moment);
        }
    }
    report("plan and HTML sheet", {whole});
    report("cancel", waits);
}

} // namespace

int main(int argc, char **argv) {
    try {
        for (int i = 1; i < argc; ++i) {
            std::printf("%s\n", argv[i]);
            const toolseq::Job part = toolseq::Job::read({argv[i]});
            time_changes(part);
            time_cancels(part);
        }
        return argc > 1 ? 0 : 2;
    } catch (const std::exception &error) {
        std::fprintf(stderr, "error: %s\n", error.what());
        return 1;
    }
}
