// Plans one job TIMES times, each with other settings, as the shared command does:  replan TIMES
#include "support.hpp"

#include <toolseq.hpp>

#include <cmath>

int main(int argc, char **argv) try {
    CHECK(argc == 2);
    // A wavy wall, whose medial axis is far more work than the choice between two tools.
    toolseq::Loop wall;
    for (int i = 0; i < 400; ++i) {
        const double angle = 2 * PI * i / 400, radius = 60 + 5 * std::sin(7 * angle);
        wall.push_back({radius * std::cos(angle), radius * std::sin(angle)});
    }
    toolseq::Job part(TOOLSEQ_UNITS_MM);
    part.add_pocket({"wavy", 5, wall});
    part.update(R"({"tools": [{"diameter": 12, "price": 90}, {"diameter": 6, "price": 30}]})");
    toolseq::Job job(TOOLSEQ_UNITS_MM);
    for (int time = 0; time < std::atoi(argv[1]); ++time) {
        job.assign(part);
        job.update(R"({"options": {"objective": "index", "index": {"lambda": )" + std::to_string(100 + time) + "}}}");
        CHECK(job.plan().complete());
    }
    return 0;
} catch (const std::exception &error) {
    std::cerr << error.what() << '\n';
    return 1;
}
