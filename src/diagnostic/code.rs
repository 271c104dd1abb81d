//! The codes of errors, and of what planning reports. The others are in the files beside this one.

use serde::{Deserialize, Serialize};
use std::borrow::Cow;

/// What a [`Diagnostic`](crate::Diagnostic) is about: a name in `snake_case`, which keeps its meaning in every later
/// release. Later releases add codes.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Code(pub(super) Cow<'static, str>);

impl Code {
    /// The code as JSON and C have it.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl std::fmt::Display for Code {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.pad(&self.0)
    }
}

/// Declares constants of [`Code`], each with its name and its meaning.
macro_rules! codes {
    ($($constant:ident = $name:literal: $meaning:literal;)+) => {
        impl $crate::diagnostic::Code {
            $(#[doc = $meaning] pub const $constant: Self = Self(std::borrow::Cow::Borrowed($name));)+
        }
    };
}
pub(super) use codes;

// An error that has no code of its own takes that of its kind.
codes! {
    INVALID_INPUT = "invalid_input": "The job, a drawing or a tool library is at fault.";
    TOO_LARGE = "too_large": "The input is beyond one of the limits.";
    NO_PLAN = "no_plan": "No sequence of the tools meets what was asked.";
    CANCELLED = "cancelled": "The caller asked to stop.";
    IO = "io": "A file could not be read or written.";
    INTERNAL = "internal": "A fault in toolseq itself.";
}

codes! {
    BAD_VALUE = "bad_value": "A figure of the job is out of its range.";
    UNKNOWN_TOOL = "unknown_tool": "The options name a tool that the job does not have.";
    NO_TOOLS = "no_tools": "The job has no tools.";
    UNDER_STOCK = "under_stock": "Solid stock lies over part of a pocket, so no tool can reach it from above.";
    TOOL_UNUSABLE = "tool_unusable": "A tool that the job asks for cannot be used.";
    TOOL_COUNT_UNMET = "tool_count_unmet": "No plan has the number of tools that was asked for.";
    NO_KEY_TOOL = "no_key_tool": "No tool roughs every pocket in one piece, as the `index` objective needs.";
    OUT_OF_TIME = "out_of_time": "The search was cut short, so there may be a better plan.";
}

codes! {
    NOTE = "note": "One of the job's own notes.";
    RENAMED = "renamed": "A pocket or a tool had the name of another, and was given a new one.";
    RENUMBERED = "renumbered": "A tool had the number of another, and was given a new one.";
    KEEP_OUT_COVERS = "keep_out_covers": "A keep-out covers part of a pocket, which is not cut there.";
    POCKETS_OVERLAP = "pockets_overlap": "Pockets share stock, which is planned twice.";
    STOCK_TAKEN_AS_GONE = "stock_taken_as_gone": "A pocket begins below the stock's top, with no pocket over it.";
    MEASURED_BY_OFFSETS = "measured_by_offsets": "A pocket has no medial axis, and was measured less exactly.";
    NOTHING_TO_ROUGH = "nothing_to_rough": "The allowance leaves nothing of a pocket.";
    LEFT_SHORT = "left_short": "A pocket is not cleared as far as the job asks.";
    MORE_THAN_CORNERS = "more_than_corners": "A pocket counts as roughed, but an arm or a neck is left in it.";
    LEFT_FOR_DRILLING = "left_for_drilling": "Small round holes are not milled.";
    CUTS_THROUGH = "cuts_through": "Tools go below the stock, into whatever it lies on.";
    HELD_BY_TABS = "held_by_tabs": "Parts or slugs stay on tabs, which must be cut by hand.";
    ISLANDS_CLEARED = "islands_cleared": "Islands in a through pocket are too small for tabs, and count as scrap.";
    PARTS_JOINED = "parts_joined": "Two parts are too near each other for the tool to cut between them.";
    NEAR_CLAMP = "near_clamp": "The tool that cuts the outline passes close by a clamp.";
    DRILL_POINT = "drill_point": "A blind hole is drilled, and so has a cone for its floor.";
    NOT_FINISHED = "not_finished": "Walls keep their allowance, or are finished by a rougher.";
    NO_OUTLINE_TO_CUT = "no_outline_to_cut": "The outline is among the operations, and the job has none.";
    OUTLINE_NOT_CUT = "outline_not_cut": "The stock has no room for a slot round the part, and for its tabs.";
    CORNERS_LEFT = "corners_left": "No suitable tool is small enough for a pocket's corners, or flat enough for its floor.";
    NO_SUITABLE_TOOL = "no_suitable_tool": "No tool suits the stock and the machine.";
    TOOL_FORCED = "tool_forced": "A tool that does not suit is used, because the job asks for it.";
    NO_ROOM_TO_ENTER = "no_room_to_enter": "A tool must go straight down into solid stock.";
    FIGURES_DOUBTFUL = "figures_doubtful": "Cutting data that the user wrote, or the machine forces, looks wrong, and is used all the same.";
    FIGURES_REPLACED = "figures_replaced": "A library's cutting data was not believed, and the table's is used.";
    FIGURES_DIFFER = "figures_differ": "A tool runs far faster than its library says, or could.";
    CARBIDE_ASSUMED = "carbide_assumed": "A tool that may be of high-speed steel is run in steel as carbide is.";
    LIGHT_MACHINE = "light_machine": "The machine is not stiff enough to cut this stock well.";
    STIFFNESS_ASSUMED = "stiffness_assumed": "A machine with a small spindle is taken to be as stiff as a machining centre.";
    EDGE_MAY_TEAR = "edge_may_tear": "A bit cuts upwards at the top face of wood.";
    SLOW_FOR_LITTLE = "slow_for_little": "A small tool takes most of the time, for little of the stock.";
    NO_LENGTH = "no_length": "A tool has no length, and is taken to reach every floor.";
    NO_FLUTE_LENGTH = "no_flute_length": "A tool with a wide shank has no flute length.";
    SHANK_RUBS = "shank_rubs": "A pocket's walls are higher than a tool's flutes.";
    LITTLE_CLEARANCE = "little_clearance": "A tool's holder or wide shank comes within 0.5 mm of the top of a wall.";
    BEYOND_TRAVEL = "beyond_travel": "The pockets are spread over more than the table of a large router.";
    RELOADED = "reloaded": "A tool is loaded more than once.";
    PRICE_ESTIMATED = "price_estimated": "A tool's price is estimated from the others'.";
    NO_PRICES = "no_prices": "No tool has a price, so wear is left out.";
    TOOL_LIMIT_RAISED = "tool_limit_raised": "The plan has more tools than the job's limit.";
    SEQUENCE_CHANGED = "sequence_changed": "Tools of the given sequence were left out, or put in another order.";
    NO_SUGGESTION = "no_suggestion": "The search for a size worth buying was not finished.";
}
