//! The library's diagnostics in the command's terms: settings as flags, and the lines on standard error.

use crate::Cli;
use clap::CommandFactory;
use std::collections::HashMap;
use std::io::Write;
use std::sync::LazyLock;
use toolseq::{Code, Diagnostic, Error, Setting, Severity};

/// The flags of `plan`, which has those of every subcommand, by their fields' names. Those are the settings' keys.
static FLAGS: LazyLock<HashMap<String, String>> = LazyLock::new(|| {
    let command = Cli::command();
    let arguments = command.find_subcommand("plan").into_iter().flat_map(clap::Command::get_arguments);
    arguments.filter_map(|it| Some((it.get_id().to_string(), format!("--{}", it.get_long()?)))).collect()
});

/// The flag of that key, with any value as a shell would take it.
fn flag(key: &str, value: Option<&str>) -> Option<String> {
    let flag = FLAGS.get(key)?;
    let is_plain =
        |value: &str| value.starts_with('"') || value.chars().all(|c| c.is_alphanumeric() || "._-+,/".contains(c));
    Some(match value {
        None => flag.clone(),
        Some(value) if is_plain(value) => format!("{flag} {value}"),
        Some(value) => format!("{flag} \"{value}\""),
    })
}

/// For what reading a job or a drawing has to say.
pub fn part_flag(setting: &Setting) -> Option<String> {
    flag(&setting.key, setting.value.as_deref())
}

/// For what reading a library has to say. `--units` would serve too, but would change the drawing's unit as well.
pub fn library_flag(setting: &Setting) -> Option<String> {
    flag(if setting.key == "units" { "tool_units" } else { &setting.key }, setting.value.as_deref())
}

/// For what planning has to say. That includes the job's notes, where `units` already has the right one of its flags.
pub fn option_flag(setting: &Setting) -> Option<String> {
    part_flag(setting).filter(|_| setting.key != "units")
}

/// The message, and the command's way to do what no setting does.
fn text(diagnostic: &Diagnostic) -> String {
    let hints = [
        (Code::LIBRARY_AS_PART, ", with --tools"),
        (Code::PRICES_AS_LIBRARY, ", with --prices"),
        (Code::NOT_A_PART, " (give a library with --tools, or a document to toolseq-freecad)"),
        (Code::TOOLS_SKIPPED, "; `toolseq tools` lists the reasons"),
    ];
    let hint = hints.iter().find(|(code, _)| *code == diagnostic.code).map_or("", |(_, hint)| hint);
    format!("{}{hint}", diagnostic.message)
}

/// An error as the command words it.
#[derive(Debug)]
pub struct Refusal {
    pub text: String,
    /// None for a fault of the command's own.
    pub diagnostic: Option<Box<Diagnostic>>,
}

impl<T: Into<String>> From<T> for Refusal {
    fn from(text: T) -> Self {
        Self { text: text.into(), diagnostic: None }
    }
}

impl std::fmt::Display for Refusal {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&self.text)
    }
}

impl std::error::Error for Refusal {}

pub fn refusal(mut error: Error, wording: fn(&Setting) -> Option<String>) -> Refusal {
    error.reword(&wording);
    Refusal { text: text(error.diagnostic()), diagnostic: Some(Box::new(error.diagnostic().clone())) }
}

/// Puts the file in front of a message that does not begin with it.
pub fn about(file: &str, message: &str) -> String {
    if message.starts_with(file) { message.to_owned() } else { format!("{file}: {message}") }
}

/// Writes diagnostics to standard error, gravest first. `file` is for a batch.
pub fn print_diagnostics<'a>(diagnostics: impl IntoIterator<Item = &'a Diagnostic>, file: Option<&str>) {
    let mut sorted: Vec<_> = diagnostics.into_iter().collect();
    sorted.sort_by_key(|diagnostic| diagnostic.severity);
    for diagnostic in sorted {
        let severity = match diagnostic.severity {
            Severity::Error | Severity::Danger => "DANGER: ",
            Severity::Note => "note: ",
            _ => "",
        };
        let text = text(diagnostic);
        print_warning(&format!("{severity}{}", file.map(|file| about(file, &text)).unwrap_or(text)));
    }
}

/// Scripts look for this prefix, so it leads the line whatever the severity.
pub fn print_warning(text: &str) {
    let _ = writeln!(std::io::stderr(), "warning: {text}");
}

pub fn print_error(text: &str) {
    let _ = writeln!(std::io::stderr(), "error: {text}");
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_find_their_flags() {
        let keys = "max_rest coverage max_tools tool_count time_limit require exclude sequence objective allowance tools \
                    depth layers skip_layers outermost islands board scale join_tolerance clamp_height \
                    encoding decimal units axis body margin top_margin bottom_margin";
        for key in keys.split(' ') {
            assert_eq!(flag(key, None), Some(format!("--{}", key.replace('_', "-"))));
        }
        assert_eq!(flag("layer_depths", Some("Top side=4")).unwrap(), "--layer-depth \"Top side=4\"");
        assert_eq!(flag("max_stepover_ratio", None), None);
    }
}
