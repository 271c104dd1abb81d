//! The flags that say how inputs and tool libraries are read.

use crate::messages::{Refusal, library_flag, part_flag, refusal};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use toolseq::import::{self, Decimal, LayerDepth, Length, Library, LibraryOptions, Outermost, PartOptions, as_sizes};
use toolseq::{Code, Control, Job, Material, Side, Units};

/// The depth at which `inspect` shows a pocket that has none.
pub const NOMINAL_DEPTH: &str = "1 mm";

/// The flags that `tools` shares with `plan` and `inspect`.
#[derive(clap::Args)]
pub struct LibraryFlags {
    /// A sheet of prices, matched to the tools by number, name or diameter
    #[arg(long, value_name = "FILE", help_heading = "Reading tools")]
    prices: Vec<PathBuf>,
    /// The unit of a drawing, whatever its header says, and of any job, model or library that names none
    #[arg(long, value_name = "mm|in", help_heading = "Reading files")]
    pub units: Option<Units>,
    /// The unit of a library that names none, where that differs from --units
    #[arg(long, value_name = "mm|in", help_heading = "Reading tools")]
    tool_units: Option<Units>,
    /// The decimal mark of a sheet in which 1,250 could be read two ways
    #[arg(long, value_name = "point|comma", help_heading = "Reading tools")]
    decimal: Option<Decimal>,
    /// The code page of files that are not Unicode, such as windows-1252 or gbk [default: detected]
    #[arg(long, value_name = "NAME", help_heading = "Reading files")]
    encoding: Option<String>,
}

impl LibraryFlags {
    fn options(&self, material: Material) -> LibraryOptions {
        let mut options = LibraryOptions::default();
        options.units = self.tool_units.or(self.units);
        options.material = material;
        options.decimal = self.decimal;
        options.encoding = self.encoding.clone();
        options
    }

    /// The library that `fill` makes, priced, with its notices in the command's words.
    fn priced(
        &self,
        options: &LibraryOptions,
        fill: impl FnOnce(&mut Library) -> toolseq::Result<()>,
    ) -> Result<Library, Refusal> {
        let mut library = Library::new();
        fill(&mut library)
            .and_then(|()| self.prices.iter().try_for_each(|path| library.add_prices_file(path, options)))
            .map_err(|fault| refusal(fault, library_flag))?;
        library.reword(&library_flag);
        Ok(library)
    }

    /// Merges `sources`, each a file or a list of sizes. A list's bare sizes are in `part_units` unless a flag says.
    pub fn read(&self, sources: &[OsString], material: Material, part_units: Units) -> Result<Library, Refusal> {
        let options = self.options(material);
        let mut for_lists = options.clone();
        for_lists.units.get_or_insert(part_units);
        self.priced(&options, |library| {
            sources.iter().try_for_each(|source| match as_sizes(source) {
                Some(list) => library.add_list(list, &for_lists),
                None => library.add_file(source, &options),
            })
        })
    }
}

#[derive(clap::Args)]
pub struct InputFlags {
    /// A tool library, or diameters such as 12,8,6,1/4in. Several may follow; they merge, and take the place of a job's own tools
    #[arg(long, value_name = "FILE|LIST", help_heading = "Reading tools")]
    tools: Vec<OsString>,
    #[command(flatten)]
    library: LibraryFlags,
    #[command(flatten)]
    drawing: DrawingFlags,
    #[command(flatten)]
    model: ModelFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Reading models (STEP and STL)")]
struct ModelFlags {
    /// The side that the tool comes from: +Z, -Z, +Y, -Y, +X or -X [default: that from which most can be cut]
    #[arg(long, value_name = "SIDE", allow_hyphen_values = true)]
    axis: Option<Side>,
    /// Which body of a file that has several; all cuts them from one block, as they lie
    #[arg(long, value_name = "NAME|N|all")]
    body: Option<String>,
    /// How far the stock reaches beyond the part's bounding box, on each of its four sides [default: 0]
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    margin: Option<Length>,
    /// The same at the front and the back, where that differs [default: --margin]
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    margin_y: Option<Length>,
    /// The stock above the part, which is faced off [default: 0]
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    top_margin: Option<Length>,
    /// The stock below the part [default: 0]
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    bottom_margin: Option<Length>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Reading drawings")]
struct DrawingFlags {
    /// The depth of pockets whose layer gives none: 4 in the drawing's unit, or 4mm, or 1/4in
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    depth: Option<Length>,
    /// The stock's thickness. Loops that have no depth go through it, and so do a job's pockets that get that far
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    thickness: Option<Length>,
    /// The depth of the pockets on a layer; * in its name stands for any text
    #[arg(long = "layer-depth", value_name = "LAYER=X")]
    layer_depths: Vec<LayerDepth>,
    /// Read only these layers
    #[arg(long, visible_alias = "layer", value_name = "NAME,...", value_delimiter = ',')]
    layers: Vec<String>,
    /// Leave these layers out
    #[arg(long, visible_alias = "skip-layer", value_name = "NAME,...", value_delimiter = ',')]
    skip_layers: Vec<String>,
    /// What the outermost loops are [default: parts where they enclose others, unless it is lettering]
    #[arg(long, value_name = "sheet|part|pocket")]
    outermost: Option<Outermost>,
    /// Whether loops in a pocket are islands, and not holes in its floor [default: true, with a warning]
    #[arg(long, value_name = "true|false", value_parser = clap::builder::BoolishValueParser::new(), hide_possible_values = true)]
    islands: Option<bool>,
    /// Multiply the coordinates, as by 2 for a drawing at half size, or by 1000 for an STL file in metres
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    scale: Option<f64>,
    /// Join ends that are no further apart than this [default: 0.02mm]
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    join_tolerance: Option<Length>,
    /// How far the clamps that are drawn stand above the stock; 0 if they are flush
    #[arg(long, value_name = "X")]
    clamp_height: Option<Length>,
    /// Read only this board of a drawing that has several, from 1 at the top left
    #[arg(long, value_name = "N")]
    board: Option<usize>,
}

/// Takes a job's tools out into a job of their own.
fn tools_of(job: &mut Job) -> Job {
    let mut own = Job::default();
    (own.units, own.tools, own.drills) = (job.units, std::mem::take(&mut job.tools), std::mem::take(&mut job.drills));
    own
}

impl InputFlags {
    /// Every file that the flags name.
    pub fn files(&self) -> Vec<PathBuf> {
        let libraries = self.tools.iter().filter(|source| as_sizes(source).is_none()).map(PathBuf::from);
        libraries.chain(self.library.prices.iter().cloned()).collect()
    }

    /// Reads one input, with the tools that the flags name. `material` picks among a library's presets.
    pub fn load(&self, path: &Path, material: Option<Material>, control: &mut Control) -> Result<Job, Refusal> {
        self.load_with(path, material, &self.part_options(), control)
    }

    /// As `load`, but a drawing's pockets need no depth. Returns too whether they were given a nominal one.
    pub fn load_to_look_at(&self, path: &Path, control: &mut Control) -> Result<(Job, bool), Refusal> {
        let mut options = self.part_options();
        match self.load_with(path, None, &options, control) {
            Err(Refusal { diagnostic: Some(fault), .. }) if fault.code == Code::DEPTH_UNKNOWN => {
                options.depth = NOMINAL_DEPTH.parse().ok();
                Ok((self.load_with(path, None, &options, control)?, true))
            }
            loaded => Ok((loaded?, false)),
        }
    }

    fn load_with(
        &self,
        path: &Path,
        material: Option<Material>,
        options: &PartOptions,
        control: &mut Control,
    ) -> Result<Job, Refusal> {
        let mut job = import::read_part_with(path, options, control).map_err(|fault| refusal(fault, part_flag))?;
        job.reword(&part_flag);
        let material = material.unwrap_or(job.options.material);
        let library = if !self.tools.is_empty() {
            self.library.read(&self.tools, material, job.units)?
        } else if self.library.prices.is_empty() {
            return Ok(job);
        } else if job.tools.is_empty() {
            return Err("--prices needs tools to price; give a library with --tools".into());
        } else {
            // The job is then its own library.
            let (own, options) = (tools_of(&mut job).to_json(), self.library.options(material));
            self.library
                .priced(&options, |library| library.add_bytes(&path.to_string_lossy(), own.as_bytes(), &options))?
        };
        library.apply_to(&mut job).map_err(|fault| refusal(fault, library_flag))?;
        Ok(job)
    }

    fn part_options(&self) -> PartOptions {
        let flags = &self.drawing;
        let mut options = PartOptions::default();
        options.units = self.library.units;
        options.encoding = self.library.encoding.clone();
        options.depth = flags.depth;
        options.thickness = flags.thickness;
        options.layer_depths = flags.layer_depths.clone();
        options.layers = flags.layers.clone();
        options.skip_layers = flags.skip_layers.clone();
        options.outermost = flags.outermost;
        options.islands = flags.islands;
        options.scale = flags.scale;
        options.join_tolerance = flags.join_tolerance;
        options.clamp_height = flags.clamp_height;
        options.board = flags.board;
        let ModelFlags { axis, body, margin, margin_y, top_margin, bottom_margin } = &self.model;
        (options.axis, options.body, options.margin_y) = (*axis, body.clone(), *margin_y);
        (options.margin, options.top_margin, options.bottom_margin) = (*margin, *top_margin, *bottom_margin);
        options
    }
}
