//! `toolseq tools`.

use crate::input::LibraryFlags;
use crate::messages::{print_diagnostics, print_warning};
use crate::table::table;
use crate::{Outcome, print};
use std::ffi::OsString;
use std::process::ExitCode;
use toolseq::import::Library;
use toolseq::{Material, Tool, Units, words};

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
    print_diagnostics(library.diagnostics(), None);
    if library.tools().is_empty() {
        print_warning("there is no flat or bull-nose end mill here, so nothing can be planned with it");
    }
    print(&if args.json { library.to_json() } else { listing(&library, args.reading.units.unwrap_or_default()) })?;
    Ok(ExitCode::SUCCESS)
}

fn listing(library: &Library, units: Units) -> String {
    let tools = library.tools();
    let length = |mm: Option<f64>| mm.map(|mm| units.figure(mm));
    let feed = |mm: Option<f64>| mm.map(|mm| words::feed(units, mm));
    let number = |number: Option<u32>| number.map_or_else(String::new, |number| format!("T{number}"));
    let row = |tool: &Tool| {
        let cells = [
            Some(number(tool.number)),
            length(Some(tool.diameter)),
            length(tool.corner_radius),
            length(tool.flute_length),
            length(tool.reach),
            length(tool.shank_diameter),
            length(tool.holder_diameter),
            tool.flutes.map(|flutes| flutes.to_string()),
            tool.rpm.map(words::rpm),
            feed(tool.feed),
            length(tool.chip_load.filter(|_| tool.feed.is_none())),
            feed(tool.plunge),
            length(tool.stepdown),
            length(tool.stepover),
            feed(tool.adaptive_feed),
            length(tool.adaptive_stepdown),
            length(tool.adaptive_stepover),
            tool.price.map(words::amount),
            tool.life.map(|minutes| words::trimmed(minutes, 1)),
            Some(tool.name.clone()),
        ];
        Vec::from(cells.map(Option::unwrap_or_default))
    };
    let headings = ">No.,>Diameter,>Corner,>Flute length,>Reach,>Shank,>Holder,>Flutes,>RPM,>Feed,>Chip load,>Plunge,\
                    >Stepdown,>Stepover,>Adaptive feed,>Its depth,>Its width,>Price,>Life,Name";
    let mut lines = vec![format!("End mills: {} ({units}, {units}/min)", tools.len())];
    lines.push(table(headings.split(','), tools.iter().map(row)));
    if !library.drills().is_empty() {
        lines.push(format!("Drills, for --operations holes: {}", library.drills().len()));
        lines.push(table(headings.split(','), library.drills().iter().map(row)));
    }
    let skipped = library.skipped();
    if !skipped.is_empty() {
        let rows = skipped.iter().map(|one| vec![number(one.number), one.name.clone(), one.reason.clone()]);
        lines.push(format!(
            "Skipped{}: {}",
            if library.drills().is_empty() { "" } else { " for milling" },
            skipped.len()
        ));
        lines.push(table([">No.", "Name", "Why"], rows));
    }
    lines.join("\n")
}
