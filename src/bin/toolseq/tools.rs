//! `toolseq tools`.

use crate::input::LibraryFlags;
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
    let column = |heading: &str, figure: &dyn Fn(&Tool) -> Option<String>| {
        let cells = tools.iter().map(|tool| figure(tool).unwrap_or_else(|| "-".to_owned()));
        tools.iter().any(|tool| figure(tool).is_some()).then(|| [heading.to_owned()].into_iter().chain(cells).collect())
    };
    let columns: [Option<Vec<String>>; 15] = [
        column("No.", &|tool| tool.number.map(|number| format!("T{number}"))),
        column("Diameter", &|tool| length(Some(tool.diameter))),
        column("Corner", &|tool| length(tool.corner_radius)),
        column("Flute length", &|tool| length(tool.flute_length)),
        column("Reach", &|tool| length(tool.reach)),
        column("Shank", &|tool| length(tool.shank_diameter)),
        column("Flutes", &|tool| tool.flutes.map(|flutes| flutes.to_string())),
        column("RPM", &|tool| rounded(tool.rpm, 0)),
        column("Feed", &|tool| feed(tool.feed)),
        column("Chip load", &|tool| length(tool.chip_load.filter(|_| tool.feed.is_none()))),
        column("Plunge", &|tool| feed(tool.plunge)),
        column("Stepdown", &|tool| length(tool.stepdown)),
        column("Stepover", &|tool| length(tool.stepover)),
        column("Price", &|tool| rounded(tool.price, 2)),
        column("Life", &|tool| rounded(tool.life, 0)),
    ];

    let mut rows = vec![String::new(); tools.len() + 1];
    for cells in columns.iter().flatten() {
        let width = cells.iter().map(String::len).max().unwrap_or(0);
        rows.iter_mut().zip(cells).for_each(|(row, cell)| *row += &format!("{cell:>width$}  "));
    }
    // The name comes last, where its length and script cannot upset the columns.
    let names = ["Name"].into_iter().chain(tools.iter().map(|tool| tool.name.as_str()));
    let mut lines = vec![format!("End mills: {} (in {units} and minutes)", tools.len())];
    lines.extend(rows.into_iter().zip(names).map(|(row, name)| row + name).filter(|_| !tools.is_empty()));
    if !library.skipped().is_empty() {
        lines.push(format!("\nSkipped: {}", library.skipped().len()));
    }
    for skipped in library.skipped() {
        let number = skipped.number.map(|number| format!("T{number}")).filter(|number| *number != skipped.name);
        let number = number.map_or(String::new(), |number| number + " ");
        lines.push(format!("  {number}{}: {}", skipped.name, skipped.reason));
    }
    lines.join("\n")
}
