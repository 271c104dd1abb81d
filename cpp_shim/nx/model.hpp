// NX's faces and edges, seen down the tool axis.
#ifndef TOOLSEQ_NX_MODEL_HPP
#define TOOLSEQ_NX_MODEL_HPP

#include <toolseq.hpp>

#include <uf.h>

#include <array>
#include <map>
#include <vector>

namespace toolseq::nx {

using Vector = std::array<double, 3>;

/// Directions that differ by a smaller sine than this are the same direction.
constexpr double UPRIGHT = 1e-3;

inline double dot(const Vector &a, const Vector &b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

/// An edge from above. `path` is open: its last vertex is the edge's end.
struct Edge {
    tag_t tag;
    Loop path;
    double low, high;
};

/// A loop whose edges follow each other, with their face on the left.
using Ring = std::vector<Edge>;

/// The ring as toolseq has loops.
Loop loop_of(const Ring &ring);

/// The outward normal of a face, or nothing unless it is a plane.
std::optional<Vector> plane_normal(tag_t face);
std::vector<tag_t> faces_of_body(tag_t body);
/// The face across `edge` from `face`; NULL_TAG if there is none.
tag_t neighbour(tag_t face, tag_t edge);

/// Reads geometry in a frame whose Z is the tool axis. For an axis of +Z it is the part's absolute frame.
class Model {
public:
    /// `mm` is a millimetre in the part's units.
    Model(const Vector &axis, double mm);

    /// Points that are nearer than this are one point. It is twice NX's default modelling tolerance in inches.
    double tolerance() const { return 0.05 * mm_; }
    /// The edges of each loop, in no order.
    const std::vector<std::vector<Edge>> &loops(tag_t face);
    /// The height of the face's highest edge.
    double top(tag_t face);
    /// The face's loops, chained: the outer one first.
    std::vector<Ring> rings(tag_t face);
    /// The face's outward normal at a point on it.
    Vector normal_at(tag_t face, const Vector &point) const;

    /// What a grid of points on a face's surface shows. `top` finds a dome, which stands above its edges.
    struct Survey {
        bool faces_up, faces_down;
        double top;
    };
    Survey survey(tag_t face) const;

private:
    Vector local(const double *absolute) const;
    Edge read_edge(tag_t edge) const;

    std::array<Vector, 3> axes_;
    double mm_;
    std::map<tag_t, std::vector<std::vector<Edge>>> loops_;
};

} // namespace toolseq::nx

#endif
