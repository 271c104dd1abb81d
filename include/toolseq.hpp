// toolseq for C++17: the C interface with owners, standard containers and exceptions.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// toolseq.h describes every call and field, and its rules on threads and units hold here too. Whatever fails throws
// toolseq::Error. The classes move and do not copy; one that was moved from throws when it is used.
#ifndef TOOLSEQ_HPP
#define TOOLSEQ_HPP

#include "toolseq.h"

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <exception>
#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace toolseq {
// No class in v1 ever changes its layout or its virtual functions, so code built on different releases can be linked
// together or share a process. What a release adds is a new class or a new member function.
inline namespace v1 {

/// A failure, with a message that names the place and the cure.
class Error : public std::runtime_error {
public:
    Error(toolseq_status status, const std::string &message) : std::runtime_error(message), status_(status) {}
    toolseq_status status() const noexcept { return status_; }

private:
    toolseq_status status_;
};

/// A place where a message names a setting. See toolseq_setting.
struct Setting {
    std::string key{};
    std::optional<std::string> value{};
    std::size_t start = 0, end = 0;
};

/// One thing that the programmer or the operator should know, with what it concerns. See toolseq_diagnostic.
struct Diagnostic {
    std::string code{};
    toolseq_severity severity = TOOLSEQ_SEVERITY_ERROR;
    std::string message{};
    std::vector<std::size_t> pockets{};
    std::vector<std::string> tools{};
    /// X and Y, in mm.
    std::optional<std::array<double, 2>> at{};
    std::vector<Setting> settings{};

    /// The message with the host's own words for the settings that it names. Where `wording` gives none, the key stays.
    std::string reworded(const std::function<std::optional<std::string>(const Setting &)> &wording) const {
        std::string text;
        std::size_t done = 0;
        for (const Setting &setting : settings) {
            if (const auto words = wording(setting)) {
                text += message.substr(done, setting.start - done) + *words;
                done = setting.end;
            }
        }
        return text + message.substr(done);
    }
};

/// An Error with its diagnostic. Every Error that toolseq throws is one.
class DetailedError : public Error {
public:
    DetailedError(toolseq_status status, Diagnostic diagnostic)
        : Error(status, diagnostic.message), diagnostic_(std::make_shared<Diagnostic>(std::move(diagnostic))) {}
    const Diagnostic &diagnostic() const noexcept { return *diagnostic_; }

private:
    // Shared, since copying an exception must not throw.
    std::shared_ptr<const Diagnostic> diagnostic_;
};

/// A corner of a loop. `bulge` is tan(sweep / 4) of the arc to the next vertex, positive counter-clockwise.
struct Vertex {
    double x = 0, y = 0, bulge = 0;
};

using Loop = std::vector<Vertex>;

/// Stock to remove. See toolseq_pocket.
struct Pocket {
    std::string name{};
    double depth = 0;
    Loop boundary{};
    std::vector<Loop> islands{};
    std::vector<std::size_t> open_edges{};
    double top = 0;
    double weight = 1;
};

/// A clamp or a neighbouring wall. Without a top, it ends at the stock's.
struct KeepOut {
    std::string name{};
    Loop boundary{};
    std::vector<Loop> holes{};
    std::optional<double> top{};
};

/// A level face of a model.
struct Flat {
    double z = 0;
    Loop boundary{};
    std::vector<Loop> holes{};
};

/// Triangles that share their points. `points` has X, Y and Z of each, and `corners` three indices for each triangle.
struct Triangles {
    std::vector<double> points{};
    std::vector<std::size_t> corners{};
};

/// The faces of a model or of its stock, in mm. `circles` has X, Y and the radius of each. See toolseq_faces.
struct Faces {
    std::vector<Flat> flats{};
    std::vector<Triangles> slopes{};
    std::vector<double> circles{};
    std::vector<Triangles> meshes{};
};

/// A tool. Only the diameter is needed: 0 elsewhere means "not given". See toolseq_tool.
struct Tool {
    std::string name{};
    double diameter = 0, flute_length = 0, reach = 0, shank_diameter = 0, holder_diameter = 0, corner_radius = 0;
    std::uint32_t number = 0, flutes = 0;
    double price = 0, life = 0, rpm = 0, feed = 0, chip_load = 0, plunge = 0, stepdown = 0, stepover = 0;
};

/// A file to read. See toolseq_source.
struct Source {
    std::string path{};
    /// JSON, such as {"depth": 4}.
    std::string options = "{}";
    /// The content, if it is not to be read from `path`.
    std::optional<std::string> bytes{};
};

/// How a long call runs.
struct Control {
    /// Called on the caller's thread; false cancels. If it throws, the call is cancelled and throws the same.
    std::function<bool(toolseq_stage stage, double fraction)> progress{};
    /// 0 for one on each core.
    std::size_t threads = 0;
};

/// How a sheet is made.
struct SheetOptions {
    /// The text of a shop's own template.
    std::optional<std::string> html_template{};
    /// Whether a DXF has a layer for each tool and floor height, not just for each tool.
    bool depth_layers = false;
};

/// One loading of a tool. See toolseq_step.
struct Step {
    std::string tool;
    std::uint32_t number;
    bool number_assigned;
    std::vector<std::size_t> pockets;
    double diameter, corner_radius, least_stick_out, area;
    std::optional<double> minutes;
    double rpm, feed, plunge, stepdown, stepover;
};

/// What a step's Step lacks, since that keeps its first layout. See toolseq_step.
struct CuttingData {
    double slot_feed, slot_stepdown, surface_speed, chip_load;
};

/// The figures of a step's adaptive passes. See toolseq_step.
struct AdaptiveData {
    double feed, stepdown, stepover;
};

/// One tool's visit to one pocket. See toolseq_cut.
struct Cut {
    std::size_t step;
    std::uint32_t levels, patches;
    double area;
    std::optional<double> minutes;
};

/// The plan for one pocket. See toolseq_pocket_plan.
struct PocketPlan {
    std::string name;
    toolseq_pocket_status status;
    double top, floor, area, coverage;
    std::vector<Cut> cuts;
};

/// A bridge of stock across a slot. See toolseq_tab.
struct Tab {
    std::array<double, 2> from, to;
    double width, top;
};

/// One connected area.
struct Face {
    Loop boundary;
    std::vector<Loop> holes;
};

/// A line, an arc or a part of a helix, from where the tool is. See toolseq_move.
struct Move {
    toolseq_move_kind kind;
    toolseq_turn turn;
    std::size_t pocket;
    std::array<double, 3> to;
    std::array<double, 2> centre;
    double feed;
};

/// The moves of one loading of a tool. See toolseq_step_path.
struct StepPath {
    std::array<double, 3> start;
    std::vector<Move> moves;
    double minutes;
};

/// One file of a program. See toolseq_program_file.
struct ProgramFile {
    std::string path, text;
};

namespace detail {

template <class T, void (*Free)(T *)> struct Freer {
    void operator()(T *handle) const noexcept { Free(handle); }
};

template <class T, void (*Free)(T *)> using Owner = std::unique_ptr<T, Freer<T, Free>>;

/// The owner of a C handle.
template <class T, void (*Free)(T *)> class Handle {
public:
    /// Takes over a handle from the C interface.
    explicit Handle(T *handle) noexcept : handle_(handle) {}
    /// The handle, for calls to the C interface. It stays this object's.
    T *get() noexcept { return handle_.get(); }
    const T *get() const noexcept { return handle_.get(); }

private:
    Owner<T, Free> handle_;
};

// These pass C structs by value, and those grow. Under one name, a linker could pair one release's caller with
// another's function.
static_assert(TOOLSEQ_ABI_MINOR == 2, "rename the namespace below for the new ABI");
inline namespace abi_1_2 {

template <class Struct> Struct sized() {
    Struct blank{};
    blank.struct_size = sizeof blank;
    return blank;
}

inline Diagnostic from_c(const toolseq_diagnostic &d) {
    Diagnostic copy{d.code, d.severity, d.message, std::vector<std::size_t>(d.pockets, d.pockets + d.pocket_count),
                    std::vector<std::string>(d.tools, d.tools + d.tool_count)};
    if (d.has_point) {
        copy.at = {d.x, d.y};
    }
    for (std::size_t i = 0; i < d.setting_count; ++i) {
        const toolseq_setting &s = d.settings[i];
        copy.settings.push_back(
            {s.key, s.value != nullptr ? std::optional<std::string>(s.value) : std::nullopt, s.start, s.end});
    }
    return copy;
}

template <class Function, class... Args> void call(Function function, Args... args) {
    toolseq_error *error = nullptr;
    const toolseq_status status = function(args..., &error);
    const Owner<toolseq_error, toolseq_error_free> owner(error);
    if (status == TOOLSEQ_OK) {
        return;
    }
    // A library that is too old for this header has no diagnostics, and asking for one would end the process.
    auto found = sized<toolseq_diagnostic>();
    if (status != TOOLSEQ_ABI_MISMATCH && toolseq_error_get_diagnostic(error, &found, nullptr) == TOOLSEQ_OK) {
        throw DetailedError(status, from_c(found));
    }
    throw DetailedError(status, {status == TOOLSEQ_ABI_MISMATCH ? "abi_mismatch" : "internal", TOOLSEQ_SEVERITY_ERROR,
                                 toolseq_error_message(error)});
}

inline DetailedError misuse(const char *message) {
    return {TOOLSEQ_INVALID_ARGUMENT, {"invalid_argument", TOOLSEQ_SEVERITY_ERROR, message}};
}

/// Calls a function whose last output is a handle, text, or a struct that it fills.
template <class Result, class Function, class... Args> Result fetch(Result result, Function function, Args... args) {
    call(function, args..., &result);
    return result;
}

template <class Function, class... Args> std::string text(Function function, Args... args) {
    return Owner<char, toolseq_string_free>(fetch<char *>(nullptr, function, args...)).get();
}

/// C would read only up to the zero, and a path would then name another file.
inline const char *c_text(const std::string &text) {
    if (text.find('\0') != std::string::npos) {
        throw misuse("a name, a path or JSON has a zero byte in it; give it as UTF-8");
    }
    return text.c_str();
}

/// Calls `body` with a toolseq_control, and keeps the callback's exception from unwinding through the library.
template <class Body> auto controlled(const Control &control, Body body) {
    struct Relay {
        const Control &control;
        std::exception_ptr thrown;
    } relay{control, nullptr};
    auto plain = sized<toolseq_control>();
    plain.threads = control.threads;
    plain.user_data = &relay;
    plain.progress = [](void *user_data, toolseq_stage stage, double fraction) {
        auto &to = *static_cast<Relay *>(user_data);
        try {
            return !to.control.progress || to.control.progress(stage, fraction);
        } catch (...) {
            to.thrown = std::current_exception();
            return false;
        }
    };
    try {
        return body(&plain);
    } catch (const Error &) {
        if (relay.thrown) {
            std::rethrow_exception(relay.thrown);
        }
        throw;
    }
}

inline toolseq_source to_c(const Source &source) {
    return {sizeof(toolseq_source), c_text(source.path), source.bytes ? source.bytes->data() : nullptr,
            source.bytes ? source.bytes->size() : 0, c_text(source.options)};
}

inline toolseq_sheet_options to_c(const SheetOptions &options) {
    return {sizeof(toolseq_sheet_options), options.depth_layers,
            options.html_template ? c_text(*options.html_template) : nullptr};
}

template <class Function, class Subject>
std::string sheet(Function function, const Subject *subject, toolseq_sheet_format format, const SheetOptions &options,
                  const Control &control) {
    const auto how = to_c(options);
    return controlled(control, [&](auto *c) { return text(function, subject, format, &how, c); });
}

template <class Function, class Subject>
void write_sheet(Function function, const Subject *subject, const std::string &path, const SheetOptions &options,
                 const Control &control) {
    const auto how = to_c(options);
    controlled(control, [&](auto *c) { call(function, subject, c_text(path), &how, c); });
}

/// An outer loop and its inner ones as C has them.
class Loops {
public:
    Loops(const Loop &outer, const std::vector<Loop> &inner) {
        vertices_.reserve(inner.size() + 1);
        add(outer);
        for (const Loop &loop : inner) {
            add(loop);
        }
    }
    toolseq_loop outer() const { return loops_.front(); }
    const toolseq_loop *inner() const { return loops_.data() + 1; }

private:
    void add(const Loop &loop) {
        auto &copy = vertices_.emplace_back();
        for (const Vertex &vertex : loop) {
            copy.push_back({vertex.x, vertex.y, vertex.bulge});
        }
        loops_.push_back({copy.data(), copy.size()});
    }
    std::vector<std::vector<toolseq_vertex>> vertices_;
    std::vector<toolseq_loop> loops_;
};

template <class T> std::size_t threes(const std::vector<T> &figures) {
    if (figures.size() % 3 != 0) {
        throw misuse("a list of points, corners or circles does not have three figures for each");
    }
    return figures.size() / 3;
}

/// Faces as C has them, for as long as both this and they last.
class PlainFaces {
public:
    explicit PlainFaces(const Faces &faces) : slopes_(plain(faces.slopes)), meshes_(plain(faces.meshes)) {
        for (const Flat &flat : faces.flats) {
            const Loops &loops = *loops_.emplace_back(std::make_unique<Loops>(flat.boundary, flat.holes));
            flats_.push_back({flat.z, loops.outer(), loops.inner(), flat.holes.size()});
        }
        faces_ = {sizeof faces_,        flats_.data(),         flats_.size(),  slopes_.data(), slopes_.size(),
                  faces.circles.data(), threes(faces.circles), meshes_.data(), meshes_.size()};
    }

    const toolseq_faces *get() const { return &faces_; }

private:
    static std::vector<toolseq_triangles> plain(const std::vector<Triangles> &all) {
        std::vector<toolseq_triangles> found;
        found.reserve(all.size());
        for (const Triangles &one : all) {
            found.push_back({one.points.data(), threes(one.points), one.corners.data(), threes(one.corners)});
        }
        return found;
    }

    std::vector<std::unique_ptr<Loops>> loops_;
    std::vector<toolseq_flat> flats_;
    std::vector<toolseq_triangles> slopes_, meshes_;
    toolseq_faces faces_{};
};

inline Loop from_c(const toolseq_loop &loop) {
    Loop copy;
    for (std::size_t i = 0; i < loop.vertex_count; ++i) {
        copy.push_back({loop.vertices[i].x, loop.vertices[i].y, loop.vertices[i].bulge});
    }
    return copy;
}

/// Nothing for NaN. It is told by its bits: a comparison can trap, and -ffast-math takes std::isnan to be false.
inline std::optional<double> known(double value) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, &value, sizeof bits);
    constexpr std::uint64_t all_but_sign = 0x7fffffffffffffff, infinity = 0x7ff0000000000000;
    return (bits & all_but_sign) > infinity ? std::nullopt : std::optional(value);
}

inline toolseq_summary summary(const toolseq_plan *plan) {
    return fetch(sized<toolseq_summary>(), toolseq_plan_get_summary, plan);
}

inline toolseq_toolpath_summary summary(const toolseq_toolpath *toolpath) {
    return fetch(sized<toolseq_toolpath_summary>(), toolseq_toolpath_get_summary, toolpath);
}

inline toolseq_program_summary summary(const toolseq_program *program) {
    return fetch(sized<toolseq_program_summary>(), toolseq_program_get_summary, program);
}

inline std::array<double, 3> point(const double *xyz) { return {xyz[0], xyz[1], xyz[2]}; }

} // namespace abi_1_2
} // namespace detail

/// Throws unless the library that is loaded serves this header. Making a Job, a Library or a Batch does it for you.
inline void check_abi() { detail::call(toolseq_check_abi, TOOLSEQ_ABI_MAJOR, TOOLSEQ_ABI_MINOR); }

namespace detail {
template <class T, class Function, class... Args> T *create(Function function, Args... args) {
    check_abi();
    return fetch<T *>(nullptr, function, args...);
}
} // namespace detail

/// The outlines of what each tool cuts and what is left.
class Regions : public detail::Handle<toolseq_regions, toolseq_regions_free> {
public:
    using Handle::Handle;

    /// `cut` is an index into the pocket's cuts, and is ignored for the floor and the rest.
    std::vector<Face> faces(toolseq_region region, std::size_t pocket, std::size_t cut = 0) const {
        const toolseq_face *found = nullptr;
        std::vector<Face> faces(
            detail::fetch(std::size_t{}, toolseq_regions_get_faces, get(), region, pocket, cut, &found));
        for (std::size_t i = 0; i < faces.size(); ++i) {
            faces[i].boundary = detail::from_c(found[i].boundary);
            for (std::size_t hole = 0; hole < found[i].hole_count; ++hole) {
                faces[i].holes.push_back(detail::from_c(found[i].holes[hole]));
            }
        }
        return faces;
    }
    std::string json() const { return detail::text(toolseq_regions_to_json, get()); }
};

/// Every move of a plan, which has passed the check against the stock. See toolseq_toolpath_summary.
class Toolpath : public detail::Handle<toolseq_toolpath, toolseq_toolpath_free> {
public:
    using Handle::Handle;

    double clearance() const { return detail::summary(get()).clearance; }
    double minutes() const { return detail::summary(get()).minutes; }
    double volume() const { return detail::summary(get()).volume; }
    double deepest_gouge() const { return detail::summary(get()).deepest_gouge; }
    std::size_t step_count() const { return detail::summary(get()).step_count; }

    /// The moves of a step of Plan::sequence().
    StepPath step(std::size_t index) const {
        const auto s = detail::fetch(detail::sized<toolseq_step_path>(), toolseq_toolpath_get_step, get(), index);
        StepPath path{detail::point(s.start), {}, s.minutes};
        path.moves.reserve(s.move_count);
        for (std::size_t i = 0; i < s.move_count; ++i) {
            const toolseq_move &m = s.moves[i];
            path.moves.push_back({m.kind, m.turn, m.pocket, detail::point(m.to), {m.centre[0], m.centre[1]}, m.feed});
        }
        return path;
    }
    std::string json() const { return detail::text(toolseq_toolpath_to_json, get()); }
};

/// A plan's G-code, whose moves have passed that check. See toolseq_program_summary.
class Program : public detail::Handle<toolseq_program, toolseq_program_free> {
public:
    using Handle::Handle;

    double minutes() const { return detail::summary(get()).minutes; }
    std::string datum() const { return detail::summary(get()).datum; }
    std::array<double, 3> zero() const { return detail::point(detail::summary(get()).zero); }

    /// In the order that they are run.
    std::vector<ProgramFile> files() const {
        std::vector<ProgramFile> files(detail::summary(get()).file_count);
        for (std::size_t i = 0; i < files.size(); ++i) {
            const auto f = detail::fetch(detail::sized<toolseq_program_file>(), toolseq_program_get_file, get(), i);
            files[i] = {f.path, f.text};
        }
        return files;
    }
    /// All the files or none. See toolseq_program_write.
    void write() const { detail::call(toolseq_program_write, get()); }
    /// The plan, with the key `program`.
    std::string json() const { return detail::text(toolseq_program_to_json, get()); }

    /// The plan's sheet, with the program and each tool's path.
    std::string sheet(toolseq_sheet_format format, const SheetOptions &options = {},
                      const Control &control = {}) const {
        return detail::sheet(toolseq_program_sheet, get(), format, options, control);
    }
    void write_sheet(const std::string &path, const SheetOptions &options = {}, const Control &control = {}) const {
        detail::write_sheet(toolseq_program_write_sheet, get(), path, options, control);
    }
};

/// The tools to use, in order, and what each cuts: in mm, mm2 and minutes. json() has the reasons too.
class Plan : public detail::Handle<toolseq_plan, toolseq_plan_free> {
public:
    using Handle::Handle;

    bool complete() const { return detail::summary(get()).complete; }
    bool optimal() const { return detail::summary(get()).optimal; }
    double value() const { return detail::summary(get()).value; }
    double lower_bound() const { return detail::summary(get()).lower_bound; }
    std::optional<double> minutes() const { return detail::known(detail::summary(get()).minutes); }
    std::optional<double> cost() const { return detail::known(detail::summary(get()).cost); }
    /// The number of different tools. One that is loaded twice stands twice in sequence().
    std::size_t tool_count() const { return detail::summary(get()).tool_count; }

    std::vector<Step> sequence() const {
        std::vector<Step> steps;
        for (std::size_t i = 0, count = detail::summary(get()).step_count; i < count; ++i) {
            const auto s = detail::fetch(detail::sized<toolseq_step>(), toolseq_plan_get_step, get(), i);
            steps.push_back({s.tool, s.number, s.number_assigned, std::vector(s.pockets, s.pockets + s.pocket_count),
                             s.diameter, s.corner_radius, s.least_stick_out, s.area, detail::known(s.minutes), s.rpm,
                             s.feed, s.plunge, s.stepdown, s.stepover});
        }
        return steps;
    }

    /// What sort of cutter a step of sequence() loads.
    toolseq_tool_kind tool_kind(std::size_t step) const {
        return detail::fetch(detail::sized<toolseq_step>(), toolseq_plan_get_step, get(), step).kind;
    }
    CuttingData cutting_data(std::size_t step) const {
        const auto s = detail::fetch(detail::sized<toolseq_step>(), toolseq_plan_get_step, get(), step);
        return {s.slot_feed, s.slot_stepdown, s.surface_speed, s.chip_load};
    }
    /// None for a step that makes no adaptive pass.
    std::optional<AdaptiveData> adaptive_data(std::size_t step) const {
        const auto s = detail::fetch(detail::sized<toolseq_step>(), toolseq_plan_get_step, get(), step);
        if (!detail::known(s.adaptive_feed)) {
            return std::nullopt;
        }
        return AdaptiveData{s.adaptive_feed, s.adaptive_stepdown, s.adaptive_stepover};
    }
    /// The feed of one cut, which in a slot may be less than its step's.
    double feed(std::size_t pocket, std::size_t cut) const {
        return detail::fetch(detail::sized<toolseq_cut>(), toolseq_plan_get_cut, get(), pocket, cut).feed;
    }

    std::vector<PocketPlan> pockets() const {
        std::vector<PocketPlan> pockets;
        for (std::size_t i = 0, count = detail::summary(get()).pocket_count; i < count; ++i) {
            const auto p = detail::fetch(detail::sized<toolseq_pocket_plan>(), toolseq_plan_get_pocket, get(), i);
            pockets.push_back({p.name, p.status, p.top, p.floor, p.area, p.coverage, {}});
            for (std::size_t cut = 0; cut < p.cut_count; ++cut) {
                const auto c = detail::fetch(detail::sized<toolseq_cut>(), toolseq_plan_get_cut, get(), i, cut);
                pockets.back().cuts.push_back({c.step, c.levels, c.patches, c.area, detail::known(c.minutes)});
            }
        }
        return pockets;
    }

    /// What one of a pocket's cuts is for.
    toolseq_operation operation(std::size_t pocket, std::size_t cut) const {
        return detail::fetch(detail::sized<toolseq_cut>(), toolseq_plan_get_cut, get(), pocket, cut).operation;
    }
    /// How it is made.
    toolseq_strategy strategy(std::size_t pocket, std::size_t cut) const {
        return detail::fetch(detail::sized<toolseq_cut>(), toolseq_plan_get_cut, get(), pocket, cut).strategy;
    }
    /// Whether a pocket goes through the stock.
    bool through(std::size_t pocket) const {
        return detail::fetch(detail::sized<toolseq_pocket_plan>(), toolseq_plan_get_pocket, get(), pocket).through;
    }
    /// What holds a pocket's slugs. The outline's, which is the last of pockets(), hold the parts.
    std::vector<Tab> tabs(std::size_t pocket) const {
        std::vector<Tab> tabs(
            detail::fetch(detail::sized<toolseq_pocket_plan>(), toolseq_plan_get_pocket, get(), pocket).tab_count);
        for (std::size_t i = 0; i < tabs.size(); ++i) {
            const auto t = detail::fetch(detail::sized<toolseq_tab>(), toolseq_plan_get_tab, get(), pocket, i);
            tabs[i] = {{t.from[0], t.from[1]}, {t.to[0], t.to[1]}, t.width, t.top};
        }
        return tabs;
    }

    /// The warnings, each with its code, its severity and what it concerns.
    std::vector<Diagnostic> diagnostics() const {
        std::vector<Diagnostic> diagnostics(detail::summary(get()).diagnostic_count);
        for (std::size_t i = 0; i < diagnostics.size(); ++i) {
            diagnostics[i] = detail::from_c(
                detail::fetch(detail::sized<toolseq_diagnostic>(), toolseq_plan_get_diagnostic, get(), i));
        }
        return diagnostics;
    }

    std::vector<std::string> warnings() const {
        std::vector<std::string> warnings(detail::summary(get()).warning_count);
        for (std::size_t i = 0; i < warnings.size(); ++i) {
            warnings[i] = detail::fetch("", toolseq_plan_get_warning, get(), i);
        }
        return warnings;
    }

    std::string json() const { return detail::text(toolseq_plan_to_json, get()); }

    Regions regions(const Control &control = {}) const {
        return Regions(detail::controlled(control, [&](auto *c) {
            return detail::fetch<toolseq_regions *>(nullptr, toolseq_plan_regions, get(), c);
        }));
    }

    /// The moves that carry out the plan. It throws if they fail the check against the stock.
    Toolpath toolpath(const Control &control = {}) const {
        return Toolpath(detail::controlled(control, [&](auto *c) {
            return detail::fetch<toolseq_toolpath *>(nullptr, toolseq_plan_toolpath, get(), c);
        }));
    }
    /// The same check, of moves that you have made, changed or stored. They are JSON, as from Toolpath::json().
    Toolpath check(const std::string &moves, const Control &control = {}) const {
        return Toolpath(detail::controlled(control, [&](auto *c) {
            return detail::fetch<toolseq_toolpath *>(nullptr, toolseq_plan_check, get(), detail::c_text(moves), c);
        }));
    }
    /// The G-code, which is not written yet: `path` only names it. `options` is JSON, such as {"post": "grbl"}.
    Program program(const std::string &path, const std::string &options = "{}", const Control &control = {}) const {
        return post(nullptr, path, options, control);
    }
    /// The same for given moves, which are checked against this plan.
    Program program(const Toolpath &moves, const std::string &path, const std::string &options = "{}",
                    const Control &control = {}) const {
        if (moves.get() == nullptr) {
            throw detail::misuse("the toolpath was moved from");
        }
        return post(moves.get(), path, options, control);
    }

    std::string sheet(toolseq_sheet_format format, const SheetOptions &options = {},
                      const Control &control = {}) const {
        return detail::sheet(toolseq_plan_sheet, get(), format, options, control);
    }

    /// By the extension of `path`: .html, .csv, .svg or .dxf.
    void write_sheet(const std::string &path, const SheetOptions &options = {}, const Control &control = {}) const {
        detail::write_sheet(toolseq_plan_write_sheet, get(), path, options, control);
    }

private:
    Program post(const toolseq_toolpath *moves, const std::string &path, const std::string &options,
                 const Control &control) const {
        return Program(detail::controlled(control, [&](auto *c) {
            return detail::fetch<toolseq_program *>(nullptr, toolseq_plan_program, get(), moves, detail::c_text(path),
                                                    detail::c_text(options), c);
        }));
    }
};

/// The end mills of one or more tool libraries.
class Library : public detail::Handle<toolseq_library, toolseq_library_free> {
public:
    using Handle::Handle;
    Library() : Handle(detail::create<toolseq_library>(toolseq_library_new)) {}

    void add_tools(const Source &source) {
        const auto plain = detail::to_c(source);
        detail::call(toolseq_library_add_tools, get(), &plain);
    }
    /// Diameters, such as "12,8,6,1/4in".
    void add_list(const std::string &list, const std::string &options = "{}") {
        detail::call(toolseq_library_add_list, get(), detail::c_text(list), detail::c_text(options));
    }
    /// What was typed after --tools: a list of diameters, or else a file.
    void add_argument(const std::string &argument, const std::string &options = "{}") {
        detail::call(toolseq_library_add_argument, get(), detail::c_text(argument), detail::c_text(options));
    }
    void add_prices(const Source &source) {
        const auto plain = detail::to_c(source);
        detail::call(toolseq_library_add_prices, get(), &plain);
    }
    std::string json() const { return detail::text(toolseq_library_to_json, get()); }
};

/// The planning and machine flags of `toolseq plan`, with their help. See toolseq_flags_to_json.
inline std::string flags_json() { return detail::text(toolseq_flags_to_json); }

/// Whether an argument is a tool library or a list of sizes, and so is neither a part nor a flag.
inline bool names_tools(const std::string &argument) {
    return detail::fetch(false, toolseq_argument_names_tools, detail::c_text(argument));
}

/// A part with its tools and options. It keeps the geometry of its last plan, so planning it again is quick.
class Job : public detail::Handle<toolseq_job, toolseq_job_free> {
public:
    using Handle::Handle;
    explicit Job(toolseq_units units) : Handle(detail::create<toolseq_job>(toolseq_job_new, units)) {}

    static Job from_json(const std::string &json) {
        return Job(detail::create<toolseq_job>(toolseq_job_from_json, detail::c_text(json)));
    }
    /// Reads a job (JSON), a drawing (DXF or SVG) or a model (STEP or STL).
    static Job read(const Source &source) {
        const auto plain = detail::to_c(source);
        return Job(detail::create<toolseq_job>(toolseq_job_read, &plain));
    }

    /// Finds the pockets of a solid model. See toolseq_job_from_faces.
    static Job from_faces(const Faces &model, const Faces &stock, toolseq_units units = TOOLSEQ_UNITS_MM,
                          const std::vector<double> &picks = {}, const Control &control = {}) {
        const detail::PlainFaces plain_model(model), plain_stock(stock);
        return Job(detail::controlled(control, [&](auto *c) {
            return detail::create<toolseq_job>(toolseq_job_from_faces, plain_model.get(), plain_stock.get(),
                                               picks.data(), detail::threes(picks), units, c);
        }));
    }

    /// The same from JSON. See toolseq_job_from_solid.
    static Job from_solid(const std::string &json, const Control &control = {}) {
        return Job(detail::controlled(control, [&](auto *c) {
            return detail::create<toolseq_job>(toolseq_job_from_solid, detail::c_text(json), c);
        }));
    }

    void add_pocket(const Pocket &p) {
        const detail::Loops loops(p.boundary, p.islands);
        const toolseq_pocket plain{
            sizeof plain,        detail::c_text(p.name), loops.outer(), loops.inner(), p.islands.size(),
            p.open_edges.data(), p.open_edges.size(),    p.top,         p.depth,       p.weight};
        detail::call(toolseq_job_add_pocket, get(), &plain);
    }
    void add_keep_out(const KeepOut &k) {
        const detail::Loops loops(k.boundary, k.holes);
        const toolseq_keep_out plain{sizeof plain, detail::c_text(k.name), loops.outer(), loops.inner(), k.holes.size(),
                                     !k.top,       k.top.value_or(0)};
        detail::call(toolseq_job_add_keep_out, get(), &plain);
    }
    /// Adds a part's outer loop, to be cut round if the operations include the outline.
    void add_outline(const Loop &outline) {
        const detail::Loops loops(outline, {});
        detail::call(toolseq_job_add_outline, get(), loops.outer().vertices, outline.size());
    }
    /// Adds an end mill.
    void add_tool(const Tool &t) { add_tool(t, TOOLSEQ_TOOL_END_MILL); }
    void add_tool(const Tool &t, toolseq_tool_kind kind) {
        const toolseq_tool plain{sizeof plain,
                                 detail::c_text(t.name),
                                 t.number,
                                 t.flutes,
                                 t.diameter,
                                 t.flute_length,
                                 t.reach,
                                 t.shank_diameter,
                                 t.holder_diameter,
                                 t.corner_radius,
                                 t.price,
                                 t.life,
                                 t.rpm,
                                 t.feed,
                                 t.chip_load,
                                 t.plunge,
                                 t.stepdown,
                                 t.stepover,
                                 kind,
                                 0};
        detail::call(toolseq_job_add_tool, get(), &plain);
    }
    /// Adds something that the operator should know, with the indices of the pockets concerned.
    void add_note(const std::string &message, toolseq_severity severity = TOOLSEQ_SEVERITY_WARNING,
                  const std::vector<std::size_t> &pockets = {}) {
        detail::call(toolseq_job_add_note, get(), detail::c_text(message), severity, pockets.data(), pockets.size());
    }
    void set_machine(const std::string &json) { detail::call(toolseq_job_set_machine, get(), detail::c_text(json)); }
    void set_name(const std::string &name) { detail::call(toolseq_job_set_name, get(), detail::c_text(name)); }
    void set_stock_top(double top) { detail::call(toolseq_job_set_stock_top, get(), top); }
    /// A pocket that gets this far below the stock's top goes through.
    void set_thickness(double thickness) { detail::call(toolseq_job_set_thickness, get(), thickness); }
    toolseq_units units() const { return detail::fetch(TOOLSEQ_UNITS_MM, toolseq_job_get_units, get()); }
    void use_library(const Library &library) { detail::call(toolseq_job_use_library, get(), library.get()); }

    /// Changes any key with a JSON merge patch, such as {"options": {"objective": "time"}}.
    void update(const std::string &patch) { detail::call(toolseq_job_update, get(), detail::c_text(patch)); }
    /// Takes flags as they were typed, such as `[["allowance", "0.3mm"], ["coverage", "95%"]]`.
    void apply_flags(const std::string &flags) { detail::call(toolseq_job_apply_flags, get(), detail::c_text(flags)); }
    /// Becomes a copy of `source`, and keeps its own geometry.
    void assign(const Job &source) { detail::call(toolseq_job_assign, get(), source.get()); }
    std::string json() const { return detail::text(toolseq_job_to_json, get()); }

    Plan plan(const Control &control = {}) {
        return Plan(detail::controlled(
            control, [&](auto *c) { return detail::fetch<toolseq_plan *>(nullptr, toolseq_job_plan, get(), c); }));
    }
    /// What each tool reaches, as JSON.
    std::string inspect(const Control &control = {}) {
        return detail::controlled(control, [&](auto *c) { return detail::text(toolseq_job_inspect, get(), c); });
    }

    /// How the job was understood, as HTML or SVG.
    std::string sheet(toolseq_sheet_format format, const SheetOptions &options = {},
                      const Control &control = {}) const {
        return detail::sheet(toolseq_job_sheet, get(), format, options, control);
    }
    void write_sheet(const std::string &path, const SheetOptions &options = {}, const Control &control = {}) const {
        detail::write_sheet(toolseq_job_write_sheet, get(), path, options, control);
    }
};

/// The index of several parts, with their combined tool list.
class Batch : public detail::Handle<toolseq_batch, toolseq_batch_free> {
public:
    using Handle::Handle;
    Batch() : Handle(detail::create<toolseq_batch>(toolseq_batch_new)) {}

    /// `link` is the path from the index to the plan's sheet.
    void add_plan(const std::string &name, const Plan &plan, const std::string &link) {
        detail::call(toolseq_batch_add_plan, get(), detail::c_text(name), plan.get(), detail::c_text(link));
    }
    void add_failure(const std::string &name, const std::string &message) {
        detail::call(toolseq_batch_add_failure, get(), detail::c_text(name), detail::c_text(message));
    }
    /// By the extension of `path`: .html or .csv.
    void write(const std::string &path) const { detail::call(toolseq_batch_write, get(), detail::c_text(path)); }
};

} // namespace v1
} // namespace toolseq

#endif
