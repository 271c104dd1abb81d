// The library's promises about threads.
#include "support.hpp"

#include <toolseq.hpp>

#include <algorithm>
#include <chrono>
#include <future>
#include <thread>

using toolseq::Job;

namespace {

/// Pockets that all differ: enough work that a call is still busy when its callback is next made.
Job long_job(int pockets) {
    Job job(TOOLSEQ_UNITS_MM);
    for (int i = 0; i < pockets; ++i) {
        const double x = 100.0 * i, width = 40 + 0.01 * i;
        job.add_pocket({"",
                        5,
                        {{x, 0}, {x + width, 0, 0.4}, {x + width, 30}, {x, 30, 0.2}},
                        {{{x + 15, 15, 1}, {x + 22, 15, 1}}}});
    }
    for (const double diameter : {16, 10, 6}) {
        job.add_tool({"", diameter, 20});
    }
    return job;
}

void eight_threads_get_the_same_plan() {
    const auto work = [](std::size_t threads) {
        const toolseq::Control control{{}, threads};
        const toolseq::Plan plan = Job::read({case_path("plate-3")}).plan(control);
        return plan.json() + plan.regions(control).json();
    };
    const std::string alone = work(1);
    // One plan is shared too, and its outlines are first asked for by all at once.
    const toolseq::Plan shared = Job::read({case_path("plate-3")}).plan();
    std::promise<void> go;
    const std::shared_future<void> start = go.get_future();
    std::vector<std::future<bool>> same;
    for (std::size_t threads = 0; threads < 8; ++threads) {
        same.push_back(std::async(std::launch::async, [&, start, threads] {
            start.wait();
            return shared.json() + shared.regions().json() == alone && work(threads) == alone;
        }));
    }
    go.set_value();
    for (auto &one : same) {
        CHECK(one.get());
    }
}

#ifdef __linux__
std::ptrdiff_t threads_now() { return std::distance(std::filesystem::directory_iterator("/proc/self/task"), {}); }

/// The kernel lists a thread for a moment after it has been joined.
bool is_alone() {
    for (int tries = 0; tries < 1000 && threads_now() > 1; ++tries) {
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
    return threads_now() == 1;
}
#endif

void work_under_way_is_cancelled_from_the_callers_thread() {
    Job job = long_job(5000);
    for (const std::size_t limit : {1, 3}) {
        const std::thread::id caller = std::this_thread::get_id();
        int calls = 0;
        const auto progress = [&](toolseq_stage, double fraction) {
            CHECK(std::this_thread::get_id() == caller && fraction >= 0 && fraction <= 1);
#ifdef __linux__
            CHECK(threads_now() <= static_cast<std::ptrdiff_t>(1 + limit));
#endif
            ++calls;
            return fraction == 0;
        };
        toolseq_status status = TOOLSEQ_OK;
        try {
            job.plan({progress, limit});
        } catch (const toolseq::Error &error) {
            status = error.status();
        }
        CHECK(status == TOOLSEQ_CANCELLED && calls > 1);
#ifdef __linux__
        CHECK(is_alone());
#endif
    }
    // Half-finished geometry spoils no later plan.
    job.assign(long_job(5));
    CHECK(job.plan().json() == long_job(5).plan().json());
}

} // namespace

int main() { return run_tests({work_under_way_is_cancelled_from_the_callers_thread, eight_threads_get_the_same_plan}); }
