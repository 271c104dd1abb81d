/* toolseq: which end mills, in which order, rough the pockets of a part.
 * SPDX-License-Identifier: MIT OR Apache-2.0
 *
 * Errors
 *   A call that can fail returns a toolseq_status, and takes `toolseq_error **error` last. On failure it stores
 *   there, unless `error` is NULL, a message for the caller to free; its other outputs and its job are as they were.
 *   The library never prints or exits, and a panic comes back as TOOLSEQ_INTERNAL.
 *
 * Ownership
 *   Inputs are borrowed for the call only. A handle is freed once, with its own _free function, and a `char *` with
 *   toolseq_string_free; all of them accept NULL. A `const` pointer that comes out of a handle lives as long as that
 *   handle. No handle depends on another: a plan outlives its job.
 *   No pointer may be NULL unless its description says so, or it is an array of length 0.
 *   Text, paths included, is UTF-8 and ends with a zero byte.
 *
 * Threads
 *   Any thread may make any call, and separate jobs may be planned at once. A job serves one call at a time, and
 *   refuses a second with TOOLSEQ_BUSY. Any other handle may be shared by calls that take it as `const`. Do not change
 *   or free a handle while a call is using it.
 *   The progress callback is made on the caller's thread. No thread outlives a call, so the library may be unloaded
 *   between calls.
 *
 * Floating point
 *   The caller may have traps on, any rounding mode, and flush-to-zero. A call works in the default environment, so its
 *   results are the same, and leaves the caller's as it was, sticky flags included. The progress callback runs in the
 *   caller's, and what it changes there is kept. A figure that a plan lacks is a quiet NaN: test it with isnan, since
 *   `<` and `>` would trap.
 *
 * Growth
 *   Call toolseq_check_abi(TOOLSEQ_ABI_MAJOR, TOOLSEQ_ABI_MINOR, ...) once after loading. Within one major number,
 *   releases only add: functions, enum values, JSON keys, and fields at the end of structs that begin with
 *   `struct_size`. Zero such a struct and set that field to its sizeof, whether you fill it or the library does.
 *   Treat a status that you do not know as a failure.
 *
 * Units
 *   What goes into a job is in the job's units. What comes out of a plan is in mm, mm2 and minutes.
 */

#ifndef TOOLSEQ_H
#define TOOLSEQ_H

/* Generated from src/ffi by cbindgen. To renew it: TOOLSEQ_UPDATE_HEADER=1 cargo test --test header */

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// The release that this header came with.
#define TOOLSEQ_VERSION "0.1.0"

// Changes when a program built earlier would break. It is also the number in the shared library's name.
#define TOOLSEQ_ABI_MAJOR 1

// Grows when something is added.
#define TOOLSEQ_ABI_MINOR 2

// How a call ended.
enum toolseq_status
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    // It succeeded. A plan may still leave pockets short: see toolseq_summary.complete.
    TOOLSEQ_OK = 0,
    // The calling program is at fault: a null pointer, an unknown enum value, invalid UTF-8, an impossible length.
    TOOLSEQ_INVALID_ARGUMENT = 1,
    // The job, a drawing or a tool library is at fault.
    TOOLSEQ_INVALID_INPUT = 2,
    // The input is beyond one of the stated limits.
    TOOLSEQ_TOO_LARGE = 3,
    // The input is sound, but no sequence of its tools meets what was asked.
    TOOLSEQ_NO_PLAN = 4,
    // The progress callback asked to stop.
    TOOLSEQ_CANCELLED = 5,
    // A file could not be read or written.
    TOOLSEQ_IO = 6,
    // Another call is using the job.
    TOOLSEQ_BUSY = 7,
    // The library is not one that the program can use.
    TOOLSEQ_ABI_MISMATCH = 8,
    // A fault in toolseq itself. Every handle is still good.
    TOOLSEQ_INTERNAL = 9,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum toolseq_status toolseq_status;
#else
typedef int32_t toolseq_status;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// How much a diagnostic matters.
enum toolseq_severity
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    // The work was refused.
    TOOLSEQ_SEVERITY_ERROR = 0,
    // It could break a tool or scrap the part, unless it is checked before cutting.
    TOOLSEQ_SEVERITY_DANGER = 1,
    // The result may not be what was meant.
    TOOLSEQ_SEVERITY_WARNING = 2,
    // It says how something was understood, and asks for nothing.
    TOOLSEQ_SEVERITY_NOTE = 3,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum toolseq_severity toolseq_severity;
#else
typedef int32_t toolseq_severity;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// The unit of every length and feed in a job.
enum toolseq_units
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    // Millimetres.
    TOOLSEQ_UNITS_MM = 0,
    // Inches.
    TOOLSEQ_UNITS_INCH = 1,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum toolseq_units toolseq_units;
#else
typedef int32_t toolseq_units;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// What a call is busy with.
enum toolseq_stage
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    // Finding what each tool reaches.
    TOOLSEQ_STAGE_GEOMETRY = 0,
    // Choosing the tools.
    TOOLSEQ_STAGE_SEARCH = 1,
    // Drawing the outlines of what each tool cuts.
    TOOLSEQ_STAGE_REGIONS = 2,
    // Making the toolpaths.
    TOOLSEQ_STAGE_PATHS = 3,
    // Checking them against the stock.
    TOOLSEQ_STAGE_CHECK = 4,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum toolseq_stage toolseq_stage;
#else
typedef int32_t toolseq_stage;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// What sort of cutter a tool is. End mills cut pockets, and drills make holes; a plan lists the others as unused.
enum toolseq_tool_kind
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    // A flat or bull-nose end mill.
    TOOLSEQ_TOOL_END_MILL = 0,
    // A ball-nose mill.
    TOOLSEQ_TOOL_BALL_MILL = 1,
    // A face mill, a fly cutter or a spoilboard cutter.
    TOOLSEQ_TOOL_FACE_MILL = 2,
    // A cutter with a shaped edge: a chamfer mill, a V-bit, a bowl bit, a dovetail or a thread mill.
    TOOLSEQ_TOOL_FORM_MILL = 3,
    // A drill.
    TOOLSEQ_TOOL_DRILL = 4,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum toolseq_tool_kind toolseq_tool_kind;
#else
typedef int32_t toolseq_tool_kind;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// What becomes of a pocket.
enum toolseq_pocket_status
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    // It is cleared as far as the job asks.
    TOOLSEQ_POCKET_ROUGHED = 0,
    // No tool can finish it; it is cut as far as is sensible.
    TOOLSEQ_POCKET_SHORT = 1,
    // It is a small round hole, left for a drill.
    TOOLSEQ_POCKET_DRILL = 2,
    // None of the job's operations takes it.
    TOOLSEQ_POCKET_SKIPPED = 3,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum toolseq_pocket_status toolseq_pocket_status;
#else
typedef int32_t toolseq_pocket_status;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// What a cut is for.
enum toolseq_operation
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    // Clearing a pocket, up to the allowance on its walls.
    TOOLSEQ_OPERATION_ROUGH = 0,
    // Taking the allowance off the walls, and off the floors if they have one.
    TOOLSEQ_OPERATION_FINISH = 1,
    // Drilling or boring a round hole.
    TOOLSEQ_OPERATION_HOLES = 2,
    // Clearing a through pocket, or cutting round it.
    TOOLSEQ_OPERATION_CUTOUTS = 3,
    // Cutting the part free.
    TOOLSEQ_OPERATION_OUTLINE = 4,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum toolseq_operation toolseq_operation;
#else
typedef int32_t toolseq_operation;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// How a cut goes about its work. Since ABI 1.2.
enum toolseq_strategy
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    // Rings over the floor, or over what an earlier tool left. In a small round hole that is one helix.
    TOOLSEQ_STRATEGY_RINGS = 0,
    // A slot along the walls, which leaves the rest in one piece on tabs.
    TOOLSEQ_STRATEGY_CUT_ROUND = 1,
    // A light pass along the walls.
    TOOLSEQ_STRATEGY_WALLS = 2,
    // Straight down with a drill.
    TOOLSEQ_STRATEGY_DRILL = 3,
    // Deep, narrow passes. Only a job whose options.strategy asks for them has any.
    TOOLSEQ_STRATEGY_ADAPTIVE = 4,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum toolseq_strategy toolseq_strategy;
#else
typedef int32_t toolseq_strategy;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// What a move is for. Run every kind but the first at the move's feed, and so too any that you do not know.
enum toolseq_move_kind
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    // G0: straight up, straight down, or level and above all that is near.
    TOOLSEQ_MOVE_RAPID = 0,
    // A feed through air: over cleared floor, or down to it.
    TOOLSEQ_MOVE_LINK = 1,
    // Down into stock, on a helix or a ramp.
    TOOLSEQ_MOVE_RAMP = 2,
    // Straight down into stock.
    TOOLSEQ_MOVE_PLUNGE = 3,
    // Level, and about as wide as the stepover or less.
    TOOLSEQ_MOVE_CUT = 4,
    // Level, and up to as wide as the tool, with the depth and the feed of a slot.
    TOOLSEQ_MOVE_SLOT = 5,
    // Level, along a wall or on the arc to or from it, with the depth and the feed of a finishing pass.
    TOOLSEQ_MOVE_FINISH = 6,
    // Level, with the depth, the width and the feed of an adaptive pass.
    TOOLSEQ_MOVE_ADAPTIVE = 7,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum toolseq_move_kind toolseq_move_kind;
#else
typedef int32_t toolseq_move_kind;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// How a move goes, seen from above. An arc is never more than half a turn, and along it the height changes evenly.
enum toolseq_turn
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    // G0 or G1.
    TOOLSEQ_TURN_NONE = 0,
    // G2.
    TOOLSEQ_TURN_CLOCKWISE = 1,
    // G3.
    TOOLSEQ_TURN_COUNTER_CLOCKWISE = 2,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum toolseq_turn toolseq_turn;
#else
typedef int32_t toolseq_turn;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// Which outline of a pocket is meant.
enum toolseq_region
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    // The pocket as it was understood, after repairs and less any keep-out.
    TOOLSEQ_REGION_FLOOR = 0,
    // What is left beyond the allowance.
    TOOLSEQ_REGION_REST = 1,
    // The stock that one cut removes.
    TOOLSEQ_REGION_CLEARED = 2,
    // One cut's machining boundary: a pocket operation that keeps the whole tool inside it, with no allowance of its
    // own, removes that stock.
    TOOLSEQ_REGION_MACHINING = 3,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum toolseq_region toolseq_region;
#else
typedef int32_t toolseq_region;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// What a sheet is made as.
enum toolseq_sheet_format
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    // The whole sheet, as one page that needs no other file.
    TOOLSEQ_SHEET_HTML = 0,
    // The tool list, for a spreadsheet.
    TOOLSEQ_SHEET_CSV = 1,
    // The picture of the part.
    TOOLSEQ_SHEET_SVG = 2,
    // Each tool's machining boundaries, for a CAM program.
    TOOLSEQ_SHEET_DXF = 3,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum toolseq_sheet_format toolseq_sheet_format;
#else
typedef int32_t toolseq_sheet_format;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// The index of a batch: every part, what went wrong with any, and the tools of all of them in one list.
typedef struct toolseq_batch toolseq_batch;

// Why a call failed.
typedef struct toolseq_error toolseq_error;

// A part with its tools and options. It keeps the geometry of its last plan until its pockets, keep-outs or
// allowance change, so planning again with other tools, cutting data or options is quick.
typedef struct toolseq_job toolseq_job;

// The end mills of one or more tool libraries.
typedef struct toolseq_library toolseq_library;

// The tools to use, in order, what each cuts, and why they were chosen. It never changes.
typedef struct toolseq_plan toolseq_plan;

// A plan's G-code, whose moves have passed the check against the stock. It never changes.
typedef struct toolseq_program toolseq_program;

// The outlines of what each tool of a plan cuts, and of what is left. It never changes.
typedef struct toolseq_regions toolseq_regions;

// Every move of a plan, which has passed the check against the stock. It never changes.
typedef struct toolseq_toolpath toolseq_toolpath;

// A place where a message names a setting. A host can put its own label for that setting there.
typedef struct toolseq_setting {
    // Its JSON key, among a job's options or a reader's.
    const char *key;
    // The value that it has or should be given; NULL if the message does not say.
    const char *value;
    // The offset in the message, in bytes, at which its words start.
    size_t start;
    // The offset just past them.
    size_t end;
} toolseq_setting;

// One thing that the programmer or the operator should know, with what it concerns. Since ABI 1.1.
typedef struct toolseq_diagnostic {
    // The sizeof this struct.
    size_t struct_size;
    // What it is about, such as "left_short". Test this, not the message: a code keeps its meaning in every release.
    const char *code;
    // What is the matter, where, and the cure. Its figures are in the job's units.
    const char *message;
    // The pockets concerned, as indices into the job's, which are also the plan's.
    const size_t *pockets;
    // The length of `pockets`.
    size_t pocket_count;
    // The names of the tools concerned.
    const char *const *tools;
    // The length of `tools`.
    size_t tool_count;
    // The settings that the message names. They are in order, lie within it, and do not overlap.
    const struct toolseq_setting *settings;
    // The length of `settings`.
    size_t setting_count;
    // How much it matters.
    toolseq_severity severity;
    // Whether it concerns one place. If not, `x` and `y` are 0.
    bool has_point;
    // That place's X, in mm whatever the job's units.
    double x;
    // Its Y.
    double y;
} toolseq_diagnostic;

// Is told the share of `stage` that is done, from 0 to 1: when the call starts, then every 20 ms. Return true to go
// on and false to cancel. It must return: do not throw or longjmp out of it.
typedef bool (*toolseq_progress)(void *user_data, toolseq_stage stage, double fraction);

// How a long call runs. Wherever one is taken, NULL means every core and no callback.
typedef struct toolseq_control {
    // The sizeof this struct.
    size_t struct_size;
    // The most threads that work at once; 0 for one on each core. The result does not depend on it.
    size_t threads;
    // May be NULL.
    toolseq_progress progress;
    // Passed to `progress`.
    void *user_data;
} toolseq_control;

// A corner of a loop, and the edge that leaves it.
typedef struct toolseq_vertex {
    double x;
    double y;
    // tan(sweep / 4) of the arc to the next vertex, positive counter-clockwise; 0 for a line.
    double bulge;
} toolseq_vertex;

// A loop of lines and arcs. It closes by itself, and one that you give may run either way.
typedef struct toolseq_loop {
    const struct toolseq_vertex *vertices;
    size_t vertex_count;
} toolseq_loop;

// Stock to remove: a flat floor and upright walls.
typedef struct toolseq_pocket {
    // The sizeof this struct.
    size_t struct_size;
    // NULL gives P1, P2 and so on.
    const char *name;
    struct toolseq_loop boundary;
    // Material that stays, to the pocket's full height.
    const struct toolseq_loop *islands;
    size_t island_count;
    // Edges of the boundary that a tool may cross. Edge i runs from vertex i to the next.
    const size_t *open_edges;
    size_t open_edge_count;
    // The Z height at which it begins.
    double top;
    // From its top down to its floor.
    double depth;
    // Its weight in the `index` objective; 0 stands for the default, 1.
    double weight;
} toolseq_pocket;

// A clamp or a neighbouring wall. It bounds the tools of every pocket whose floor is below its top.
typedef struct toolseq_keep_out {
    // The sizeof this struct.
    size_t struct_size;
    // May be NULL.
    const char *name;
    struct toolseq_loop boundary;
    // Openings in it, where tools may go.
    const struct toolseq_loop *holes;
    size_t hole_count;
    // Whether it ends at the stock's top, as a wall of the part does. `top` is then ignored.
    bool to_stock_top;
    // The Z height up to which it stands. Shanks and holders must clear it.
    double top;
} toolseq_keep_out;

// A tool. Only the diameter is needed: 0 in any other field means "not given".
typedef struct toolseq_tool {
    // The sizeof this struct.
    size_t struct_size;
    // NULL gives a name made from the diameter.
    const char *name;
    // Its number in the changer.
    uint32_t number;
    uint32_t flutes;
    double diameter;
    double flute_length;
    // The length below the holder. Default: the flute length.
    double reach;
    // Default: the diameter.
    double shank_diameter;
    // The widest part of the holder. Only with this may the holder go below the stock's top.
    double holder_diameter;
    double corner_radius;
    // What a new one costs.
    double price;
    // Minutes of cutting before it is worn out.
    double life;
    double rpm;
    // Cutting feed, a minute.
    double feed;
    // Feed for each tooth, used when `feed` is not given.
    double chip_load;
    // Feed when going down into stock, a minute.
    double plunge;
    double stepdown;
    // Distance between passes, as a length.
    double stepover;
    // A toolseq_tool_kind. Default: an end mill. Since ABI 1.1.
    int32_t kind;
    // Must be 0.
    uint32_t reserved;
} toolseq_tool;

// A plan's totals.
typedef struct toolseq_summary {
    // The sizeof this struct.
    size_t struct_size;
    // Whether every pocket is roughed or listed for drilling. If not, the warnings say what is left.
    bool complete;
    // Whether it is proved that no allowed choice of tools has a lower value under the model.
    bool optimal;
    // The number of loads. A tool that is loaded twice counts twice.
    size_t step_count;
    // The number of the job's pockets, cut or not, and one more if the outline is cut.
    size_t pocket_count;
    // The number of warnings.
    size_t warning_count;
    // The objective's value: money, minutes or the index.
    double value;
    // No allowed choice of tools has a value below this.
    double lower_bound;
    // Time on the machine, tool changes included. NaN for `index`.
    double minutes;
    // Machine time at the hourly rate, plus wear. NaN for `index`.
    double cost;
    // The number of different tools. Since ABI 1.1.
    size_t tool_count;
    // The number of diagnostics. Since ABI 1.1.
    size_t diagnostic_count;
} toolseq_summary;

// One loading of a tool. Feeds are in mm/min.
typedef struct toolseq_step {
    // The sizeof this struct.
    size_t struct_size;
    // The tool's name.
    const char *tool;
    // The tool's number.
    uint32_t number;
    // Whether the number was made up, because the tool had none or repeated another's.
    bool number_assigned;
    // The indices of the pockets that it cuts, in cutting order.
    const size_t *pockets;
    // The length of `pockets`.
    size_t pocket_count;
    // The cutting diameter.
    double diameter;
    // 0 for a flat end mill.
    double corner_radius;
    // The least length below the holder with which it cuts its pockets.
    double least_stick_out;
    // The floor area that it clears.
    double area;
    // Its time in the pockets, without the change. NaN for `index`.
    double minutes;
    // Spindle speed.
    double rpm;
    // Cutting feed.
    double feed;
    // Feed when going down into stock.
    double plunge;
    // The greatest depth of a level.
    double stepdown;
    // Distance between passes, as a length.
    double stepover;
    // What sort of cutter it is. Since ABI 1.1.
    toolseq_tool_kind kind;
    // Always 0.
    uint32_t reserved;
    // Cutting feed at full width. Since ABI 1.1, as are the rest.
    double slot_feed;
    // The greatest depth of a level at full width.
    double slot_stepdown;
    // In m/min.
    double surface_speed;
    // Feed for each tooth.
    double chip_load;
    // Cutting feed on a finishing pass; NaN if it makes none. Since ABI 1.2.
    double finish_feed;
    // The greatest depth of a level of that. Since ABI 1.2.
    double finish_stepdown;
    // Cutting feed on an adaptive pass; NaN if it makes none. Since ABI 1.2, as are the next two.
    double adaptive_feed;
    // The greatest depth of a level of those.
    double adaptive_stepdown;
    // Their width of cut.
    double adaptive_stepover;
} toolseq_step;

// The plan for one pocket.
typedef struct toolseq_pocket_plan {
    // The sizeof this struct.
    size_t struct_size;
    // The pocket's name.
    const char *name;
    // What becomes of it.
    toolseq_pocket_status status;
    // The number of visits that tools make to it.
    size_t cut_count;
    // The Z height of its top.
    double top;
    // The Z height of its floor.
    double floor;
    // The area of its target: the pocket less the allowance.
    double area;
    // The share of the target that the cuts clear.
    double coverage;
    // Whether it goes through the stock. Its floor is then a little below that. Since ABI 1.2.
    bool through;
    // The number of tabs that hold what is cut round. Since ABI 1.2.
    size_t tab_count;
} toolseq_pocket_plan;

// One tool's visit to one pocket.
typedef struct toolseq_cut {
    // The sizeof this struct.
    size_t struct_size;
    // The index of its step in the sequence.
    size_t step;
    // The number of equal levels in which it goes down.
    uint32_t levels;
    // The number of separate patches that it cuts.
    uint32_t patches;
    // The floor area that it clears.
    double area;
    // Its time. NaN for `index`.
    double minutes;
    // What it is for. Since ABI 1.1.
    toolseq_operation operation;
    // Whether it is run with the feed and the depth of a slot. Since ABI 1.1.
    bool slot;
    // The feed that it is run at. Since ABI 1.1.
    double feed;
    // How it is made. Since ABI 1.2.
    toolseq_strategy strategy;
    // Always 0.
    uint32_t reserved;
} toolseq_cut;

// A bridge of stock across a slot. Since ABI 1.2.
typedef struct toolseq_tab {
    // The sizeof this struct.
    size_t struct_size;
    // The x and y at which its centre line meets a wall.
    double from[2];
    // The other end of that line.
    double to[2];
    // Its least width.
    double width;
    // The Z height of its top.
    double top;
} toolseq_tab;

// One connected area. The boundary runs counter-clockwise and the holes clockwise.
typedef struct toolseq_face {
    struct toolseq_loop boundary;
    const struct toolseq_loop *holes;
    size_t hole_count;
} toolseq_face;

// A toolpath's totals.
typedef struct toolseq_toolpath_summary {
    // The sizeof this struct.
    size_t struct_size;
    // The same as the plan's.
    size_t step_count;
    // The number of moves, with the rapids.
    size_t move_count;
    // A height that is clear of the stock and of every clamp. Each step begins and ends there.
    double clearance;
    // The time of the moves, with acceleration and cornering, and with no tool changes.
    double minutes;
    // The stock that they remove, in mm3.
    double volume;
    // The furthest that a tool goes into a wall's allowance or a floor.
    double deepest_gouge;
} toolseq_toolpath_summary;

// A move of the tool's tip from where it is, in the job's coordinates.
typedef struct toolseq_move {
    toolseq_move_kind kind;
    toolseq_turn turn;
    // The index of the pocket that it cuts, goes to or leaves.
    size_t pocket;
    // X, Y and Z of its end.
    double to[3];
    // X and Y of an arc's centre.
    double centre[2];
    // In mm/min; 0 for a rapid.
    double feed;
} toolseq_move;

// The moves of one loading of a tool.
typedef struct toolseq_step_path {
    // The sizeof this struct.
    size_t struct_size;
    // X, Y and Z of where they begin. Get there by going up to that height first, and then across.
    double start[3];
    // In order. They are safe only once the steps before them have been cut.
    const struct toolseq_move *moves;
    // The length of `moves`.
    size_t move_count;
    // Their time, with acceleration and cornering.
    double minutes;
} toolseq_step_path;

// A program's totals.
typedef struct toolseq_program_summary {
    // The sizeof this struct.
    size_t struct_size;
    // 1, or one for each step.
    size_t file_count;
    // The work offset and where its zero is, in words, for the operator.
    const char *datum;
    // Where the program's X0 Y0 Z0 is, in the job's coordinates.
    double zero[3];
    // The time of its moves, with acceleration and the tool changes.
    double minutes;
} toolseq_program_summary;

// One file of a program.
typedef struct toolseq_program_file {
    // The sizeof this struct.
    size_t struct_size;
    // Where toolseq_program_write puts it.
    const char *path;
    // The G-code.
    const char *text;
} toolseq_program_file;

// A file to read, on disk or in memory. Its format is recognised by its content.
typedef struct toolseq_source {
    // The sizeof this struct.
    size_t struct_size;
    // The file's path; with `bytes`, only its name in messages.
    const char *path;
    // The file's content, or NULL to read it from `path`.
    const void *bytes;
    // The length of `bytes`.
    size_t byte_count;
    // A JSON object that settles what the file leaves open, such as {"units": "in"}. May be NULL.
    const char *options;
} toolseq_source;

// A level face.
typedef struct toolseq_flat {
    double z;
    struct toolseq_loop boundary;
    const struct toolseq_loop *holes;
    size_t hole_count;
} toolseq_flat;

// Triangles that share their points.
typedef struct toolseq_triangles {
    // X, Y and Z of each point.
    const double *points;
    size_t point_count;
    // Three indices of points for each triangle.
    const size_t *corners;
    size_t triangle_count;
} toolseq_triangles;

// The faces of a model or of its stock, in mm. Upright faces need not be given.
typedef struct toolseq_faces {
    // The sizeof this struct.
    size_t struct_size;
    const struct toolseq_flat *flats;
    size_t flat_count;
    // Each other face, as triangles within 0.01 mm of it.
    const struct toolseq_triangles *slopes;
    size_t slope_count;
    // X, Y and the radius of each level circle among the slopes' edges. Their chords become arcs again.
    const double *circles;
    size_t circle_count;
    // Whole closed bodies, upright triangles too, as an STL file has. Their floors and arcs are found.
    const struct toolseq_triangles *meshes;
    size_t mesh_count;
} toolseq_faces;

// How a sheet is made. Wherever these are taken, NULL means the defaults.
typedef struct toolseq_sheet_options {
    // The sizeof this struct.
    size_t struct_size;
    // Whether a DXF has a layer for each tool and floor height, not just for each tool.
    bool depth_layers;
    // The text of a shop's own template for the HTML sheet. May be NULL.
    const char *html_template;
} toolseq_sheet_options;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// The release of the library that is loaded, such as "0.1.0". Do not free it.
const char *toolseq_version(void);

// Fails unless the library that is loaded serves a program built for this TOOLSEQ_ABI_MAJOR and TOOLSEQ_ABI_MINOR.
toolseq_status toolseq_check_abi(uint32_t major, uint32_t minor, struct toolseq_error **error);

// Frees text that the library returned as `char *`.
void toolseq_string_free(char *text);

// The message, which names the place and the cure. It is "" for NULL.
const char *toolseq_error_message(const struct toolseq_error *error);

// Fills `diagnostic` with the code of `failure`, and what it concerns. A failure that has no code of its own has its
// status in lower case, such as "invalid_argument". Since ABI 1.1.
toolseq_status toolseq_error_get_diagnostic(const struct toolseq_error *failure,
                                            struct toolseq_diagnostic *diagnostic,
                                            struct toolseq_error **error);

// Frees an error.
void toolseq_error_free(struct toolseq_error *error);

// Makes an empty job. `units` is a toolseq_units.
toolseq_status toolseq_job_new(int32_t units, struct toolseq_job **job, struct toolseq_error **error);

// Reads a job from JSON. Its figures and outlines are checked when it is planned or inspected.
toolseq_status toolseq_job_from_json(const char *json, struct toolseq_job **job, struct toolseq_error **error);

// Changes any key of the job with a JSON merge patch, such as {"options": {"objective": "time", "max_tools": 3}}.
// Objects are merged, lists are replaced, and null restores a default.
toolseq_status toolseq_job_update(struct toolseq_job *job, const char *patch, struct toolseq_error **error);

// Replaces the job's machine with one that a shop has described once: the keys of a job's "machine" as JSON, with
// "units" if they are not mm. Since ABI 1.1.
toolseq_status toolseq_job_set_machine(struct toolseq_job *job, const char *json, struct toolseq_error **error);

// Makes `job` a copy of `source`. It keeps its own geometry, which serves while the part is the same.
toolseq_status toolseq_job_assign(struct toolseq_job *job,
                                  const struct toolseq_job *source,
                                  struct toolseq_error **error);

// The unit of the job's lengths, which a file or a patch may have set. Since ABI 1.1.
toolseq_status toolseq_job_get_units(const struct toolseq_job *job, toolseq_units *units, struct toolseq_error **error);

// The job as JSON, which the command reads too.
toolseq_status toolseq_job_to_json(const struct toolseq_job *job, char **json, struct toolseq_error **error);

// What each tool reaches in each pocket, as the JSON of `toolseq inspect`.
toolseq_status toolseq_job_inspect(struct toolseq_job *job,
                                   const struct toolseq_control *control,
                                   char **json,
                                   struct toolseq_error **error);

// Frees a job.
void toolseq_job_free(struct toolseq_job *job);

// Adds a copy of `pocket`. Its outline is checked when the job is planned or inspected.
toolseq_status toolseq_job_add_pocket(struct toolseq_job *job,
                                      const struct toolseq_pocket *pocket,
                                      struct toolseq_error **error);

// Sets how far the stock's bottom is below its top. A pocket that gets so far goes through. Since ABI 1.2.
toolseq_status toolseq_job_set_thickness(struct toolseq_job *job, double thickness, struct toolseq_error **error);

// Adds a copy of a part's outer loop, for TOOLSEQ_OPERATION_OUTLINE to cut round. Since ABI 1.2.
toolseq_status toolseq_job_add_outline(struct toolseq_job *job,
                                       const struct toolseq_vertex *vertices,
                                       size_t vertex_count,
                                       struct toolseq_error **error);

// Adds a copy of `keep_out`.
toolseq_status toolseq_job_add_keep_out(struct toolseq_job *job,
                                        const struct toolseq_keep_out *keep_out,
                                        struct toolseq_error **error);

// Adds a copy of `tool`.
toolseq_status toolseq_job_add_tool(struct toolseq_job *job,
                                    const struct toolseq_tool *tool,
                                    struct toolseq_error **error);

// Adds something that the operator should know, with the indices of the job's pockets that it concerns. It comes back
// among the plan's first diagnostics, with the code "note". `severity` is any toolseq_severity but an error. A message
// that the job has already is kept once, with the pockets of both and the graver severity. Since ABI 1.1.
toolseq_status toolseq_job_add_note(struct toolseq_job *job,
                                    const char *message,
                                    int32_t severity,
                                    const size_t *pockets,
                                    size_t pocket_count,
                                    struct toolseq_error **error);

// Names the part, for the plan and its sheets. Since ABI 1.1.
toolseq_status toolseq_job_set_name(struct toolseq_job *job, const char *name, struct toolseq_error **error);

// Sets the Z height of the stock's top, which is otherwise the highest pocket's. Since ABI 1.1.
toolseq_status toolseq_job_set_stock_top(struct toolseq_job *job, double top, struct toolseq_error **error);

// Chooses the tools. To get another tool count in full, or to score your own tools, set options.sequence.
toolseq_status toolseq_job_plan(struct toolseq_job *job,
                                const struct toolseq_control *control,
                                struct toolseq_plan **plan,
                                struct toolseq_error **error);

// Fills `summary`, whose counts bound the indices of the calls below.
toolseq_status toolseq_plan_get_summary(const struct toolseq_plan *plan,
                                        struct toolseq_summary *summary,
                                        struct toolseq_error **error);

// Fills `step`. Steps are in cutting order; a tool stands twice only where a pocket waits for the one above it.
toolseq_status toolseq_plan_get_step(const struct toolseq_plan *plan,
                                     size_t index,
                                     struct toolseq_step *step,
                                     struct toolseq_error **error);

// One of the things that the programmer or the operator should know, in the job's units. Show them all.
toolseq_status toolseq_plan_get_warning(const struct toolseq_plan *plan,
                                        size_t index,
                                        const char **warning,
                                        struct toolseq_error **error);

// Fills `diagnostic` with a warning's code and severity, and what it concerns. Since ABI 1.1.
toolseq_status toolseq_plan_get_diagnostic(const struct toolseq_plan *plan,
                                           size_t index,
                                           struct toolseq_diagnostic *diagnostic,
                                           struct toolseq_error **error);

// The whole plan as the JSON of `toolseq plan`, with the other tool counts, the habits and the unused tools.
toolseq_status toolseq_plan_to_json(const struct toolseq_plan *plan, char **json, struct toolseq_error **error);

// Frees a plan.
void toolseq_plan_free(struct toolseq_plan *plan);

// Fills `pocket`. Pockets are in the job's order, and the outline is after them if it is cut.
toolseq_status toolseq_plan_get_pocket(const struct toolseq_plan *plan,
                                       size_t index,
                                       struct toolseq_pocket_plan *pocket,
                                       struct toolseq_error **error);

// Fills `cut` with one of a pocket's visits, which are in cutting order.
toolseq_status toolseq_plan_get_cut(const struct toolseq_plan *plan,
                                    size_t pocket,
                                    size_t index,
                                    struct toolseq_cut *cut,
                                    struct toolseq_error **error);

// Fills `tab` with one of a pocket's tabs. Since ABI 1.2.
toolseq_status toolseq_plan_get_tab(const struct toolseq_plan *plan,
                                    size_t pocket,
                                    size_t index,
                                    struct toolseq_tab *tab,
                                    struct toolseq_error **error);

// Draws the plan's outlines. The first call on a plan does the work, and later ones copy it.
toolseq_status toolseq_plan_regions(const struct toolseq_plan *plan,
                                    const struct toolseq_control *control,
                                    struct toolseq_regions **regions,
                                    struct toolseq_error **error);

// The faces of one outline. `region` is a toolseq_region; `cut` is ignored for the floor and the rest.
toolseq_status toolseq_regions_get_faces(const struct toolseq_regions *regions,
                                         int32_t region,
                                         size_t pocket,
                                         size_t cut,
                                         const struct toolseq_face **faces,
                                         size_t *face_count,
                                         struct toolseq_error **error);

// Every outline as JSON.
toolseq_status toolseq_regions_to_json(const struct toolseq_regions *regions,
                                       char **json,
                                       struct toolseq_error **error);

// Frees the outlines.
void toolseq_regions_free(struct toolseq_regions *regions);

// Makes the moves that carry out the plan, and cuts them from a model of the stock. If they fail that check there are
// none, and the error's diagnostic has the pocket, the tool and the place. Since ABI 1.2, as is all that takes a
// toolseq_toolpath or a toolseq_program.
toolseq_status toolseq_plan_toolpath(const struct toolseq_plan *plan,
                                     const struct toolseq_control *control,
                                     struct toolseq_toolpath **toolpath,
                                     struct toolseq_error **error);

// The same check, of moves that you have made, changed or stored: `json` is as toolseq_toolpath_to_json writes it.
toolseq_status toolseq_plan_check(const struct toolseq_plan *plan,
                                  const char *json,
                                  const struct toolseq_control *control,
                                  struct toolseq_toolpath **toolpath,
                                  struct toolseq_error **error);

// Fills `summary`.
toolseq_status toolseq_toolpath_get_summary(const struct toolseq_toolpath *toolpath,
                                            struct toolseq_toolpath_summary *summary,
                                            struct toolseq_error **error);

// Fills `step` with the moves of the plan's step at `index`.
toolseq_status toolseq_toolpath_get_step(const struct toolseq_toolpath *toolpath,
                                         size_t index,
                                         struct toolseq_step_path *step,
                                         struct toolseq_error **error);

// Every move as JSON.
toolseq_status toolseq_toolpath_to_json(const struct toolseq_toolpath *toolpath,
                                        char **json,
                                        struct toolseq_error **error);

// Frees the moves.
void toolseq_toolpath_free(struct toolseq_toolpath *toolpath);

// Checks the moves and posts them, but writes nothing yet: `path` only names the files. `toolpath` may be NULL, for
// the plan's own moves. `options` may be NULL, or is JSON such as {"post": "grbl", "datum": "front_left"}.
toolseq_status toolseq_plan_program(const struct toolseq_plan *plan,
                                    const struct toolseq_toolpath *toolpath,
                                    const char *path,
                                    const char *options,
                                    const struct toolseq_control *control,
                                    struct toolseq_program **program,
                                    struct toolseq_error **error);

// Fills `summary`.
toolseq_status toolseq_program_get_summary(const struct toolseq_program *program,
                                           struct toolseq_program_summary *summary,
                                           struct toolseq_error **error);

// Fills `file`. Files are in the order that they are run.
toolseq_status toolseq_program_get_file(const struct toolseq_program *program,
                                        size_t index,
                                        struct toolseq_program_file *file,
                                        struct toolseq_error **error);

// Writes all its files or none, and never over a file that is not a program of toolseq's. They take the place of all
// the files of an earlier program with the same path.
toolseq_status toolseq_program_write(const struct toolseq_program *program, struct toolseq_error **error);

// The JSON of `toolseq plan --gcode`: the plan, with the key `program`.
toolseq_status toolseq_program_to_json(const struct toolseq_program *program,
                                       char **json,
                                       struct toolseq_error **error);

// Frees a program. Its files stay.
void toolseq_program_free(struct toolseq_program *program);

// Reads a job (JSON), a drawing (DXF, SVG) or a model (STEP, STL), with options such as {"depth": 4, "layers":
// ["Pocket"]} or {"axis": "-Z"}. How it was understood is in the job's notes, which lead the plan's warnings.
toolseq_status toolseq_job_read(const struct toolseq_source *source,
                                struct toolseq_job **job,
                                struct toolseq_error **error);

// Makes an empty library.
toolseq_status toolseq_library_new(struct toolseq_library **library, struct toolseq_error **error);

// Merges in the tools of a file, with options such as {"material": "wood"}, which picks among a tool's presets.
toolseq_status toolseq_library_add_tools(struct toolseq_library *library,
                                         const struct toolseq_source *source,
                                         struct toolseq_error **error);

// Merges in a list of diameters, such as "12,8,6,1/4in". `options` is as in toolseq_source, and may be NULL.
toolseq_status toolseq_library_add_list(struct toolseq_library *library,
                                        const char *list,
                                        const char *options,
                                        struct toolseq_error **error);

// Merges in an argument as it was typed: a list of diameters, or else a file. `options` is as in toolseq_source, and
// may be NULL. Since ABI 1.1.
toolseq_status toolseq_library_add_argument(struct toolseq_library *library,
                                            const char *argument,
                                            const char *options,
                                            struct toolseq_error **error);

// Gives prices from a sheet to the tools that the library already has.
toolseq_status toolseq_library_add_prices(struct toolseq_library *library,
                                          const struct toolseq_source *source,
                                          struct toolseq_error **error);

// The library as it was understood, with what was skipped and why: the JSON of `toolseq tools`.
toolseq_status toolseq_library_to_json(const struct toolseq_library *library,
                                       char **json,
                                       struct toolseq_error **error);

// Frees a library.
void toolseq_library_free(struct toolseq_library *library);

// Replaces the job's tools with the library's, and adds what was assumed or skipped to its notes.
toolseq_status toolseq_job_use_library(struct toolseq_job *job,
                                       const struct toolseq_library *library,
                                       struct toolseq_error **error);

// The planning and machine flags of `toolseq plan`, as a JSON list of {"key", "value_name", "help", "heading",
// "repeats", "group"}. Of the flags of one group, only one may be given. Since ABI 1.1.
toolseq_status toolseq_flags_to_json(char **json, struct toolseq_error **error);

// Overrides the job's options and machine with flags as they were typed: a JSON list of keys with their texts, such
// as `[["allowance", "0.3mm"], ["coverage", "95%"]]`. Give the job its tools first. Since ABI 1.1.
toolseq_status toolseq_job_apply_flags(struct toolseq_job *job, const char *flags, struct toolseq_error **error);

// Whether an argument is a tool library or a list of sizes, and so is neither a part nor a flag. Since ABI 1.1.
toolseq_status toolseq_argument_names_tools(const char *argument, bool *answer, struct toolseq_error **error);

// Makes a job, without tools, of what a tool coming down Z can remove from a model's stock. Its notes say what was left
// out. `picks` has X, Y and Z of points just off selected faces; with any, only their pockets are found. Everything is
// in mm, and `units`, a toolseq_units, only names those of the job.
toolseq_status toolseq_job_from_faces(const struct toolseq_faces *model,
                                      const struct toolseq_faces *stock,
                                      const double *picks,
                                      size_t pick_count,
                                      int32_t units,
                                      const struct toolseq_control *control,
                                      struct toolseq_job **job,
                                      struct toolseq_error **error);

// As toolseq_job_from_faces, from JSON: {"name", "units", "model": FACES, "stock": FACES, "picks": [[x, y, z]]}.
//
// FACES is {"flats": [{"z", "loops"}], "slopes": [MESH], "circles": [[x, y, radius]], "meshes": [MESH]}, and MESH is
// {"points": [[x, y, z]], "triangles": [[a, b, c]]}. A flat's loops may be in any order.
toolseq_status toolseq_job_from_solid(const char *json,
                                      const struct toolseq_control *control,
                                      struct toolseq_job **job,
                                      struct toolseq_error **error);

// The plan's setup sheet, in the job's units. `format` is a toolseq_sheet_format.
toolseq_status toolseq_plan_sheet(const struct toolseq_plan *plan,
                                  int32_t format,
                                  const struct toolseq_sheet_options *options,
                                  const struct toolseq_control *control,
                                  char **sheet,
                                  struct toolseq_error **error);

// Writes the sheet that the extension of `path` names: whole or not at all, and never over a file that was read.
toolseq_status toolseq_plan_write_sheet(const struct toolseq_plan *plan,
                                        const char *path,
                                        const struct toolseq_sheet_options *options,
                                        const struct toolseq_control *control,
                                        struct toolseq_error **error);

// As toolseq_plan_sheet. The page also describes the program, and draws each tool's path.
toolseq_status toolseq_program_sheet(const struct toolseq_program *program,
                                     int32_t format,
                                     const struct toolseq_sheet_options *options,
                                     const struct toolseq_control *control,
                                     char **sheet,
                                     struct toolseq_error **error);

// Writes that sheet, as toolseq_plan_write_sheet does a plan's.
toolseq_status toolseq_program_write_sheet(const struct toolseq_program *program,
                                           const char *path,
                                           const struct toolseq_sheet_options *options,
                                           const struct toolseq_control *control,
                                           struct toolseq_error **error);

// Draws how the job was understood, as HTML or SVG. It needs no tools. `format` is a toolseq_sheet_format.
toolseq_status toolseq_job_sheet(const struct toolseq_job *job,
                                 int32_t format,
                                 const struct toolseq_sheet_options *options,
                                 const struct toolseq_control *control,
                                 char **sheet,
                                 struct toolseq_error **error);

// Writes that drawing, as toolseq_plan_write_sheet does a sheet.
toolseq_status toolseq_job_write_sheet(const struct toolseq_job *job,
                                       const char *path,
                                       const struct toolseq_sheet_options *options,
                                       const struct toolseq_control *control,
                                       struct toolseq_error **error);

// Makes the index of a batch of no parts.
toolseq_status toolseq_batch_new(struct toolseq_batch **batch, struct toolseq_error **error);

// Lists the plan of the input called `name`. `link` is the path from the index to its sheet, with `/`.
toolseq_status toolseq_batch_add_plan(struct toolseq_batch *batch,
                                      const char *name,
                                      const struct toolseq_plan *plan,
                                      const char *link,
                                      struct toolseq_error **error);

// Lists an input that gave no sheet, and why.
toolseq_status toolseq_batch_add_failure(struct toolseq_batch *batch,
                                         const char *name,
                                         const char *message,
                                         struct toolseq_error **error);

// Writes the index page (.html) or the combined tool list (.csv), as toolseq_plan_write_sheet does a sheet.
toolseq_status toolseq_batch_write(const struct toolseq_batch *batch, const char *path, struct toolseq_error **error);

// Frees the index of a batch.
void toolseq_batch_free(struct toolseq_batch *batch);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* TOOLSEQ_H */
