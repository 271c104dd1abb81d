//! The codes of what is found while reading drawings and tool libraries. The docs of each list them with their severity.

use super::code::codes;

// Any file.
codes! {
    FORMAT_NOT_READ = "format_not_read": "The file is in a format that toolseq knows of and does not read.";
    SOLID_MODEL = "solid_model": "The file given as a tool library is a solid model.";
    ENCODING_GUESSED = "encoding_guessed": "The file is not Unicode, and its code page was guessed.";
    TEXT_DAMAGED = "text_damaged": "Some bytes of the file are not text in its encoding.";
    UNIT_UNKNOWN = "unit_unknown": "The unit of the file's figures cannot be told, and must be given.";
    UNIT_DOUBTFUL = "unit_doubtful": "The sizes are not plausible in the unit that they were read in.";
    UNIT_ASSUMED = "unit_assumed": "The file names no unit, and one was assumed.";
}

// Jobs and drawings.
codes! {
    NOT_A_PART = "not_a_part": "The file given as the part is not a job, a drawing or a model.";
    LIBRARY_AS_PART = "library_as_part": "The file given as the part is a tool library.";
    SETTING_NOT_USED = "setting_not_used": "A setting for reading files does not apply to this job.";
    LAYER_UNKNOWN = "layer_unknown": "A setting names a layer that the drawing does not have.";
    BLOCK_MISSING = "block_missing": "The drawing inserts a block that is not in the file.";
    OUTERMOST_UNKNOWN = "outermost_unknown": "The outermost loops could be parts or pockets, and it must be said which.";
    ISLAND_BROKEN = "island_broken": "An island has a gap or crosses itself, and would be cut away.";
    DEPTH_UNKNOWN = "depth_unknown": "Some pocket of the drawing has no depth.";
    NO_POCKET_DRAWN = "no_pocket_drawn": "No pocket was found in the drawing.";
    SCALE_DOUBTFUL = "scale_doubtful": "The drawing's dimensions suggest that it is not at full size.";
    OPEN_CHAINS = "open_chains": "Some edges make no closed loop, and are not cut.";
    POCKET_BROKEN = "pocket_broken": "A pocket has a gap or crosses itself, and is not planned.";
    EDGES_BRANCH = "edges_branch": "More than two edges meet at a point, and the outer ones were followed.";
    LETTERING_ASSUMED = "lettering_assumed": "Outermost loops that enclose others were taken for letters, and are cut.";
    FILL_ASSUMED = "fill_assumed": "Filled shapes with gaps in them could be parts or pockets, and one was assumed.";
    OUTLINE_POCKETED = "outline_pocketed": "A loop on a layer for outlines lies in another outline, and is cut as a pocket.";
    FACE_POCKETED = "face_pocketed": "A pocket coincides with its part's outline, and takes off the whole face.";
    LOOPS_NEARLY_SAME = "loops_nearly_same": "Two loops lie a hair apart, and only one was read.";
    DEPTH_DOUBTFUL = "depth_doubtful": "A layer's name has a length that is not the depth it is cut to.";
    ENTITIES_NOT_READ = "entities_not_read": "The drawing has entities of a kind that toolseq does not read.";
    OUTLINE_BROKEN = "outline_broken": "A part's outline has a gap or crosses itself.";
    NO_OUTLINE = "no_outline": "The drawing has no outline, so its outermost loops were taken for pockets.";
    POCKET_OVER_EDGE = "pocket_over_edge": "A pocket runs over its part's edge, and is cut whole.";
    BLANK_PARTS = "blank_parts": "Empty loops outside the outlines were taken for parts, and are not cut.";
    LOOPS_NOT_CUT = "loops_not_cut": "Loops in a pocket as deep, or islands outside any pocket, leave nothing to cut.";
    LOOPS_MERGED = "loops_merged": "Pockets or islands overlap in the drawing, and were merged.";
    ISLANDS_ASSUMED = "islands_assumed": "Loops inside pockets were taken for islands.";
    LAYERS_LEFT_OUT = "layers_left_out": "Some layers were not read.";
    DASHED_LEFT_OUT = "dashed_left_out": "Dashed lines were not read.";
    SPLINE_ESTIMATED = "spline_estimated": "A spline has only fit points, so the curve between them is an estimate.";
    HEIGHTS_IGNORED = "heights_ignored": "The entities lie at several heights, which give no depth.";
    LOOPS_MENDED = "loops_mended": "Small gaps were closed, or overshoots trimmed, to make loops.";
    KEEP_OUTS_READ = "keep_outs_read": "Loops on keep-out layers became keep-outs, as high as the stock.";
    KEEP_OUT_BROKEN = "keep_out_broken": "A keep-out is open or crosses itself.";
    BLOCK_CLIPPED = "block_clipped": "A clipping boundary hides some of a block.";
    TEXT_NOT_CUT = "text_not_cut": "A layer that is cut has text, which is not.";
    SEVERAL_BOARDS = "several_boards": "A drawing's boards are planned as one set-up.";
    FRAME_LEFT_OUT = "frame_left_out": "A frame and its title block, or a page's background, were not read.";
    PAPER_SPACE_LEFT_OUT = "paper_space_left_out": "Shapes in paper space were not read.";
    VIEW_ASSUMED = "view_assumed": "The drawing stands in an upright plane, and one side of it was taken for the top.";
    SHAPES_HIDDEN = "shapes_hidden": "Shapes that an SVG drawing does not show were not read.";
    SHAPES_OFF_PAGE = "shapes_off_page": "Shapes that lie beside an SVG drawing's page were read with the rest.";
    COLOURS_IGNORED = "colours_ignored": "A layer has lines of several colours, which are all read alike.";
    FILL_AMBIGUOUS = "fill_ambiguous": "The loops of one filled path cross, so that they do not bound what it fills.";
    DRAWING_READ = "drawing_read": "The drawing's unit and size, and what was found in it.";
    DEPTHS_READ = "depths_read": "The depth of each layer, and where it came from.";
    SPECKS_LEFT_OUT = "specks_left_out": "Loops that enclose next to nothing were left out.";
    DUPLICATES_DROPPED = "duplicates_dropped": "Edges or loops that were drawn twice count once.";
}

// Tool libraries and price lists.
codes! {
    DRAWING_AS_LIBRARY = "drawing_as_library": "The file given as a tool library is a drawing.";
    PRICES_AS_LIBRARY = "prices_as_library": "The file given as the first tool library is only a price list.";
    DECIMAL_UNKNOWN = "decimal_unknown": "A figure could be read two ways, and the decimal mark must be given.";
    NO_END_MILL = "no_end_mill": "The library has no flat or bull-nose end mill.";
    TOOLS_RENUMBERED = "tools_renumbered": "Tools were given new numbers, and the machine must be loaded to match.";
    SKIPPED_TOOL_HAS_NUMBER = "skipped_tool_has_number": "A skipped tool has the same number as an end mill.";
    DIAMETER_DOUBTFUL = "diameter_doubtful": "A tool's name gives another size than its figures.";
    TYPE_DOUBTFUL = "type_doubtful": "A tool is listed as an end mill, but named as a face mill or a pointed cutter.";
    TYPE_ASSUMED = "type_assumed": "A tool has no type, and was taken for an end mill.";
    CORNER_RADIUS_ASSUMED = "corner_radius_assumed": "A bull-nose tool has no corner radius, and was taken to be flat.";
    FIGURE_LEFT_OUT = "figure_left_out": "A figure of a tool cannot be read or is not possible, and was left out.";
    NO_PRESET = "no_preset": "None of a tool's presets is for roughing the stock, so built-in cutting data is used.";
    COLUMNS_NOT_READ = "columns_not_read": "Some columns of a sheet have headings that are not known.";
    PRICE_UNMATCHED = "price_unmatched": "A row of a price list matches no tool.";
    PRICE_MISSING = "price_missing": "A price list has no price for some tools.";
    UNIT_GIVEN = "unit_given": "Figures without a unit were read in the one that was given.";
    PRESET_CHOSEN = "preset_chosen": "Which of a tool's several presets was taken.";
    FIGURES_FROM_COMMENTS = "figures_from_comments": "Sizes were read from tools' names, or the comments of a table.";
    SHEETS_NOT_READ = "sheets_not_read": "A sheet of a workbook is hidden, or has no diameters or prices.";
    TOOLS_RENAMED = "tools_renamed": "Names repeat in the library, and now end in a number.";
    TOOLS_REPLACED = "tools_replaced": "The library takes the place of the job's own tools.";
    TOOLS_SKIPPED = "tools_skipped": "The library has entries that are not usable end mills.";
}
