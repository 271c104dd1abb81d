//! The library's flags for a job's options and machine, as arguments of a subcommand.
//!
//! An argument's id is its key in the job, which is how `messages` finds its flag.

use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches, Command};
use std::path::{Path, PathBuf};
use toolseq::import::{Flag, Flags};
use toolseq::{Control, Job, Material};

/// The keys that bear on what a tool reaches, which are all that `inspect` takes.
const GEOMETRY: [&str; 3] = ["allowance", "coverage", "drill_below"];

pub type PlanFlags = Settings<true>;
pub type GeometryFlags = Settings<false>;

#[derive(clap::Args)]
pub struct Settings<const ALL: bool> {
    #[command(flatten)]
    typed: Typed<ALL>,
    /// Work on at most this many threads [default: every core]
    #[arg(long, value_name = "N", help_heading = "Roughing")]
    threads: Option<usize>,
}

impl<const ALL: bool> Settings<ALL> {
    pub fn material(&self) -> Option<Material> {
        self.typed.0.material()
    }

    pub fn machine_file(&self) -> Option<PathBuf> {
        self.typed.0.machine_file().map(Path::to_owned)
    }

    pub fn apply(&self, job: &mut Job) -> toolseq::Result<()> {
        self.typed.0.apply_to(job)
    }

    pub fn control(&self) -> Control<'static> {
        Control::new().threads(self.threads.unwrap_or(0))
    }
}

struct Typed<const ALL: bool>(Flags);

impl<const ALL: bool> Typed<ALL> {
    fn flags() -> impl Iterator<Item = &'static Flag> {
        Flag::all().iter().filter(|flag| ALL || GEOMETRY.contains(&flag.key))
    }
}

fn argument(flag: &'static Flag) -> Arg {
    // clap keeps names for as long as the process runs.
    let name: &str = flag.key.replace('_', "-").leak();
    Arg::new(flag.key)
        .long(name)
        .value_name(flag.value_name)
        .help(flag.help)
        .help_heading(flag.heading)
        .groups(flag.group)
        .action(if flag.repeats { ArgAction::Append } else { ArgAction::Set })
        .allow_negative_numbers(true)
        .value_parser(|text: &str| flag.check(text).map(|()| text.to_owned()))
}

impl<const ALL: bool> clap::Args for Typed<ALL> {
    fn augment_args(command: Command) -> Command {
        command.args(Self::flags().map(argument))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<const ALL: bool> clap::FromArgMatches for Typed<ALL> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut typed = Self(Flags::default());
        typed.update_from_arg_matches(matches)?;
        Ok(typed)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        for flag in Self::flags() {
            for text in matches.get_many::<String>(flag.key).into_iter().flatten() {
                self.0.add(flag.key, text).map_err(|fault| clap::Error::raw(ErrorKind::InvalidValue, fault))?;
            }
        }
        Ok(())
    }
}
