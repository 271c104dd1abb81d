//! `toolseq tools`.

use crate::input::LibraryFlags;
use crate::table::table;
use crate::{Outcome, print, warn};
use std::ffi::OsString;
use std::process::ExitCode;
use toolseq::import::Library;
use toolseq::{Material, Tool, Units};

#[derive(clap::Args)]
pub struct Args {
    /// Tool libraries, or diameters such as 12,8,6,1/4in
    #[arg(required = true, value_name = "FILE|LIST")]
    libraries: Vec<OsString>,
    /// The stock's material, which picks among a tool's presets [default: aluminium]
    #[arg(long, value_name = "NAME")]
    material: Option<Material>,
    /// Write the tools as JSON, in mm, which --tools reads back
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: LibraryFlags,
}

pub fn run(args: &Args) -> Outcome {
    let library = args.reading.read(&args.libraries, args.material.unwrap_or_default(), Units::Millimetres)?;
    warn(library.notices());
    if library.tools().is_empty() {
        warn(&["there is no flat or bull-nose end mill here, so nothing can be planned with it".to_owned()]);
    }
    print(&if args.json { library.to_json() } else { listing(&library, args.reading.units.unwrap_or_default()) })?;
    Ok(ExitCode::SUCCESS)
}

fn listing(library: &Library, units: Units) -> String {
    let tools = library.tools();
    let length = |mm: Option<f64>| mm.map(|mm| units.figure(mm));
    let rounded = |value: Option<f64>, places: usize| value.map(|value| format!("{value:.places$}"));
    let feed = |mm: Option<f64>| rounded(mm.map(|mm| mm / units.in_mm()), usize::from(units == Units::Inches));
    let row = |tool: &Tool| {
        let cells = [
            tool.number.map(|number| format!("T{number}")),
            length(Some(tool.diameter)),
            length(tool.corner_radius),
            length(tool.flute_length),
            length(tool.reach),
            length(tool.shank_diameter),
            length(tool.holder_diameter),
            tool.flutes.map(|flutes| flutes.to_string()),
            rounded(tool.rpm, 0),
            feed(tool.feed),
            length(tool.chip_load.filter(|_| tool.feed.is_none())),
            feed(tool.plunge),
            length(tool.stepdown),
            length(tool.stepover),
            rounded(tool.price, 2),
            rounded(tool.life, 0),
            Some(tool.name.clone()),
        ];
        Vec::from(cells.map(Option::unwrap_or_default))
    };
    let headings = ">No.,>Diameter,>Corner,>Flute length,>Reach,>Shank,>Holder,>Flutes,>RPM,>Feed,>Chip load,>Plunge,\
                    >Stepdown,>Stepover,>Price,>Life,Name";
    let mut lines = vec![format!("End mills: {} ({units}, {units}/min)", tools.len())];
    lines.push(table(headings.split(','), tools.iter().map(row)));
    if !library.skipped().is_empty() {
        lines.push(format!("Skipped: {}", library.skipped().len()));
    }
    for skipped in library.skipped() {
        let number = skipped.number.map(|number| format!("T{number}")).filter(|number| *number != skipped.name);
        let number = number.map_or(String::new(), |number| number + " ");
        lines.push(format!("  {number}{}: {}", skipped.name, skipped.reason));
    }
    lines.join("\n")
}
