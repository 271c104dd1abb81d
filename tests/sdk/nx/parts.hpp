// The parts that the double serves. Each call starts NX afresh.
#ifndef TOOLSEQ_TEST_PARTS_HPP
#define TOOLSEQ_TEST_PARTS_HPP

#include "double.hpp"

namespace fake {

/// The part of bracket.json, with MAIN, RECESS and NOTCH picked. `seed` shuffles and reverses its edges.
/// `pin` adds one of radius 2 in the recess, which stands 5 above the floor of MAIN.
void open_bracket(int units = UF_PART_METRIC, unsigned seed = 1, bool pin = false);

/// A block 100 by 60 with two steps, UPPER (x from 60 to 80, 5 deep) and LOWER (80 to 100, 12 deep), and two pockets:
/// OVAL, an ellipse of half-axes 15 and 9, 4 deep; and BOWL, 9 deep, with a floor of radius 8, a fillet of 2 and a
/// chamfer of 1 at the rim. All four are picked.
void open_stair();

tag_t named(const std::string &name);

} // namespace fake

#endif
