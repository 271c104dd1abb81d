#include "parts.hpp"

#include "../support.hpp"

#include <algorithm>
#include <cmath>
#include <random>

namespace fake {
namespace {

using Outline = std::vector<Curve>;

Point between(const Point &a, const Point &b, double t) {
    return {a[0] + (b[0] - a[0]) * t, a[1] + (b[1] - a[1]) * t, a[2] + (b[2] - a[2]) * t};
}

Curve line(const Point &a, const Point &b) {
    return {Curve::line, [=](double t) { return between(a, b, t); }};
}

/// Counter-clockwise, with angles in quarter turns.
Curve arc(const Point &centre, double radius, double from = 0.3, double sweep = 4) {
    return {Curve::arc, [=](double t) {
                const double angle = (from + sweep * t) * PI / 2;
                return Point{centre[0] + radius * std::cos(angle), centre[1] + radius * std::sin(angle), centre[2]};
            }};
}

Outline polygon(const std::vector<Point> &corners) {
    Outline sides;
    for (std::size_t i = 0; i < corners.size(); ++i) {
        sides.push_back(line(corners[i], corners[(i + 1) % corners.size()]));
    }
    return sides;
}

Outline rectangle(double left, double right, double back, double z) {
    return polygon({{left, 0, z}, {right, 0, z}, {right, back, z}, {left, back, z}});
}

Outline at_height(Outline outline, double z) {
    for (Curve &curve : outline) {
        curve.at = [z, at = curve.at](double t) { return Point{at(t)[0], at(t)[1], z}; };
    }
    return outline;
}

/// Faces that meet share an edge.
tag_t edge_for(const Curve &curve) {
    const auto same = [](const Point &a, const Point &b) {
        return std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]) < 1e-9;
    };
    for (const auto &[tag, edge] : nx.edges) {
        if (same(edge.at(0.5), curve.at(0.5)) && (same(edge.at(0), curve.at(0)) || same(edge.at(0), curve.at(1)))) {
            return tag;
        }
    }
    nx.edges[++nx.last_tag] = curve;
    return nx.last_tag;
}

tag_t add_name(const std::string &name) {
    ++nx.last_tag;
    if (!name.empty()) {
        nx.names[nx.last_tag] = name;
    }
    return nx.last_tag;
}

void add_face(Face face, const std::vector<Outline> &loops, const std::string &name = "") {
    for (const Outline &loop : loops) {
        std::transform(loop.begin(), loop.end(), std::back_inserter(face.loops.emplace_back()), edge_for);
    }
    nx.faces[add_name(name)] = face;
}

/// A plane across `axis` (0, 1 or 2) that faces its positive end, unless flipped.
void add_flat(int axis, bool flipped, const std::vector<Outline> &loops, const std::string &name = "") {
    const auto at = [axis, level = loops[0][0].at(0)[axis]](double u, double v) {
        Point point{};
        point[axis] = level;
        point[(axis + 1) % 3] = 300 * u - 150;
        point[(axis + 2) % 3] = 300 * v - 150;
        return point;
    };
    add_face({true, at, flipped, {}}, loops, name);
}

/// The faces between two counter-clockwise outlines. They face outwards, as a boss's do, unless flipped.
void add_band(const Outline &low, const Outline &high, bool flipped, const std::string &name = "") {
    for (std::size_t i = 0; i < low.size(); ++i) {
        const Curve &a = low[i], &b = high[i];
        const Face face{
            a.kind == Curve::line, [=](double u, double v) { return between(a.at(u), b.at(u), v); }, flipped, {}};
        const bool closed = std::hypot(a.at(0)[0] - a.at(1)[0], a.at(0)[1] - a.at(1)[1]) < 1e-9;
        if (closed) {
            add_face(face, {{a}, {b}}, name);
        } else {
            add_face(face, {{a, line(a.at(1), b.at(1)), b, line(b.at(0), a.at(0))}}, name);
        }
    }
}

void add_walls(const Outline &low, double top, bool flipped, const std::string &name = "") {
    add_band(low, at_height(low, top), flipped, name);
}

void add_cutters() {
    const double mm = nx.units == UF_PART_METRIC ? 1 : 1 / 25.4;
    const auto cutter = [&](const char *name, double number, double diameter, double flutes_long, double corner = 0) {
        const tag_t tag = add_name(name);
        nx.cutters[tag] = {UF_CUTTER_TYPE_MILL,
                           UF_CUTTER_SUBTYPE_MILL_5,
                           {{UF_PARAM_TL_DIAMETER, diameter * mm},
                            {UF_PARAM_TL_FLUTE_LN, flutes_long * mm},
                            {UF_PARAM_TL_COR1_RAD, corner * mm},
                            {UF_PARAM_TL_TAPER_ANG, 0},
                            {UF_PARAM_TL_TIP_ANG, 0},
                            {UF_PARAM_TL_NUM_FLUTES, 3},
                            {UF_PARAM_TL_NUMBER, number}}};
        return tag;
    };
    const auto group = [](const std::vector<tag_t> &members) {
        nx.groups[add_name("")] = members;
        return nx.last_tag;
    };
    const tag_t drill = cutter("DRILL", 11, 12, 60), ball = cutter("BALL", 12, 14, 40, 7);
    const tag_t tapered = cutter("TAPERED", 13, 12, 40), pointed = cutter("POINTED", 14, 12, 40);
    const tag_t t_slot = cutter("T_SLOT", 15, 12, 40), round = cutter("ROUND", 16, 12, 40, 6);
    nx.cutters[drill].type = 2;
    nx.cutters[ball].subtype = UF_CUTTER_SUBTYPE_MILL_BALL;
    nx.cutters[t_slot].subtype = 9;
    nx.cutters[tapered].figures[UF_PARAM_TL_TAPER_ANG] = 0.05;
    nx.cutters[pointed].figures[UF_PARAM_TL_TIP_ANG] = 0.5;
    const tag_t operation = add_name("FACE_MILL");
    const tag_t turret =
        group({group({cutter("BULL_16", 2, 16, 32, 1)}), group({}), group({cutter("FLAT_5", 4, 5, 16)})});
    nx.tool_root = group({drill, cutter("FLAT_25", 1, 25, 45), operation, ball, tapered, pointed, t_slot, round,
                          group({turret, cutter("STUB_10", 3, 10, 9)})});
}

void start(int units) {
    nx = Nx();
    nx.units = units;
    nx.path = (std::filesystem::current_path() / "bracket.prt").u8string();
    if (units == UF_PART_ENGLISH) {
        nx.place = [](const Point &p) { return Point{p[0] / 25.4, p[1] / 25.4, p[2] / 25.4}; };
    }
    add_cutters();
}

void finish(unsigned seed, std::initializer_list<const char *> picks) {
    std::mt19937 random(seed);
    std::map<tag_t, int> uses;
    for (auto &[tag, face] : nx.faces) {
        for (auto &loop : face.loops) {
            std::shuffle(loop.begin(), loop.end(), random);
            std::for_each(loop.begin(), loop.end(), [&](tag_t edge) { ++uses[edge]; });
        }
    }
    for (auto &[tag, edge] : nx.edges) {
        CHECK(uses[tag] == 2); // The body is closed.
        if (random() % 2 == 0) {
            edge.at = [at = edge.at](double t) { return at(1 - t); };
        }
    }
    std::transform(picks.begin(), picks.end(), std::back_inserter(nx.picks), named);
}

} // namespace

tag_t named(const std::string &name) {
    const auto found = std::find_if(nx.names.begin(), nx.names.end(), [&](auto &one) { return one.second == name; });
    CHECK(found != nx.names.end());
    return found->first;
}

void open_bracket(int units, unsigned seed, bool pin) {
    start(units);
    const Outline main{line({13, 10, -8}, {97, 10, -8}),   arc({97, 13, -8}, 3, 3, 1),
                       line({100, 13, -8}, {100, 87, -8}), arc({97, 87, -8}, 3, 0, 1),
                       line({97, 90, -8}, {13, 90, -8}),   arc({13, 87, -8}, 3, 1, 1),
                       line({10, 87, -8}, {10, 13, -8}),   arc({13, 13, -8}, 3, 2, 1)};
    const Outline island{arc({24, 50, -8}, 7)}, recess{arc({70, 50, -14}, 10)}, hole{arc({45, 25, -20}, 2.5)};
    add_flat(2, false, {main, island, at_height(recess, -8), at_height(hole, -8)}, "MAIN");
    add_walls(main, 0, true);
    add_walls(island, 0, false, "BOSS_WALL");
    add_flat(2, false, {at_height(island, 0)}, "BOSS");
    std::vector<Outline> recess_loops{recess};
    if (pin) {
        recess_loops.push_back({arc({70, 50, -14}, 2)});
        add_walls(recess_loops.back(), -3, false);
        add_flat(2, false, {at_height(recess_loops.back(), -3)});
    }
    add_flat(2, false, recess_loops, "RECESS");
    add_walls(recess, -8, true);
    add_walls(hole, -8, true);

    // The notch runs out through the front, which stands above its floor on either side.
    const Outline notch = rectangle(108, 132, 30, -5);
    add_flat(2, false, {notch}, "NOTCH");
    add_walls({notch.begin() + 1, notch.end()}, 0, true);
    add_flat(1, true,
             {polygon({{0, 0, -20},
                       {140, 0, -20},
                       {140, 0, 0},
                       {132, 0, 0},
                       {132, 0, -5},
                       {108, 0, -5},
                       {108, 0, 0},
                       {0, 0, 0}})},
             "FRONT");

    const Outline base = rectangle(0, 140, 100, -20);
    add_walls({base.begin() + 1, base.end()}, 0, false);
    add_flat(2, true, {base, hole}, "UNDERSIDE");
    add_flat(2, false,
             {polygon({{0, 0, 0},
                       {108, 0, 0},
                       {108, 30, 0},
                       {132, 30, 0},
                       {132, 0, 0},
                       {140, 0, 0},
                       {140, 100, 0},
                       {0, 100, 0}}),
              at_height(main, 0)},
             "TOP");
    finish(seed, {"MAIN", "RECESS", "NOTCH"});
}

void open_stair() {
    start(UF_PART_METRIC);
    const Outline oval{{Curve::other, [](double t) {
                            return Point{30 + 15 * std::cos(2 * PI * t), 45 + 9 * std::sin(2 * PI * t), -4};
                        }}};
    add_flat(2, false, {oval}, "OVAL");
    add_walls(oval, 0, true);

    const auto ring = [](double radius, double z) { return Outline{arc({30, 16, z}, radius)}; };
    const auto fillet = [](double u, double v) {
        return arc({30, 16, -7 - 2 * std::cos(v * PI / 2)}, 8 + 2 * std::sin(v * PI / 2)).at(u);
    };
    add_flat(2, false, {ring(8, -9)}, "BOWL");
    add_face({false, fillet, true, {}}, {ring(8, -9), ring(10, -7)}, "FILLET");
    add_walls(ring(10, -7), -1, true);
    add_band(ring(10, -1), ring(11, 0), true, "CHAMFER");

    add_flat(2, false, {rectangle(0, 60, 60, 0), at_height(oval, 0), ring(11, 0)}, "TOP");
    add_flat(2, false, {rectangle(60, 80, 60, -5)}, "UPPER");
    add_flat(2, false, {rectangle(80, 100, 60, -12)}, "LOWER");
    add_flat(2, true, {rectangle(0, 100, 60, -20)});
    add_walls({line({60, 0, -5}, {60, 60, -5})}, 0, false);
    add_walls({line({80, 0, -12}, {80, 60, -12})}, -5, false);
    add_walls({line({100, 0, -20}, {100, 60, -20})}, -12, false);
    add_walls({line({0, 60, -20}, {0, 0, -20})}, 0, false);
    for (const double y : {0, 60}) {
        add_flat(1, y == 0,
                 {polygon({{0, y, -20},
                           {100, y, -20},
                           {100, y, -12},
                           {80, y, -12},
                           {80, y, -5},
                           {60, y, -5},
                           {60, y, 0},
                           {0, y, 0}})});
    }
    finish(1, {"LOWER", "UPPER", "OVAL", "BOWL"});
}

} // namespace fake
