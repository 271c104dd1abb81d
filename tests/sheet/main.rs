//! Setup sheets, through the library and the command. What needs a browser is in `browser.py`.

mod batch;
mod files;
mod pages;
mod spreadsheet;

use serde_json::{Value, json};
use std::path::{Path, PathBuf};
use std::process::Command;
use toolseq::sheet::{self, Format, Options};
use toolseq::{Control, Job, Plan};

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn read(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(&path).unwrap_or_else(|cause| panic!("{}: {cause}", path.as_ref().display()))
}

fn rectangle(x: f64, y: f64, width: f64, length: f64) -> Value {
    json!([[x, y], [x + width, y], [x + width, y + length], [x, y + length]])
}

/// One pocket of 60 by 40, and one tool that roughs it.
fn lid(name: &str, depth: f64) -> Value {
    json!({
        "name": name,
        "pockets": [{ "depth": depth, "boundary": rectangle(0.0, 0.0, 60.0, 40.0) }],
        "tools": [{ "name": "eight", "number": 7, "diameter": 8, "flute_length": 20 }],
    })
}

fn job(json: &Value) -> Job {
    Job::from_json(&json.to_string()).unwrap()
}

fn plan(json: &Value) -> Plan {
    toolseq::plan(&job(json)).unwrap()
}

fn plan_file(path: &str) -> Plan {
    toolseq::plan(&Job::from_json(&read(in_project(path))).unwrap()).unwrap()
}

fn render(plan: &Plan, format: Format) -> String {
    sheet::render(plan, format, &Options::default(), &mut Control::new()).unwrap()
}

/// What a reader sees of a page: no styles, no tags, and single spaces.
fn words(page: &str) -> String {
    let body = page.split_once("<body>").map_or(page, |(_, body)| body);
    let text: Vec<_> = body.split('<').map(|tag| tag.split_once('>').map_or(tag, |(_, text)| text)).collect();
    text.join(" ").replace("&nbsp;", " ").replace("&#x2f;", "/").split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The rows of a spreadsheet, each by its headings.
fn rows(text: &str) -> Vec<std::collections::HashMap<String, String>> {
    csv::Reader::from_reader(text.as_bytes()).deserialize().map(Result::unwrap).collect()
}

/// A folder to run the command in.
struct Shop(tempfile::TempDir);

struct Run {
    status: i32,
    out: String,
    errors: String,
}

impl Shop {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn put(&self, name: &str, text: impl ToString) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), text.to_string()).unwrap();
    }

    fn get(&self, name: &str) -> String {
        read(self.path(name))
    }

    fn list(&self, folder: &str) -> Vec<String> {
        let entries = std::fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_toolseq"));
        command.args(arguments.split(' ')).current_dir(self.0.path());
        command
    }

    fn run(&self, arguments: &str) -> Run {
        let output = self.command(arguments).output().unwrap();
        let [out, errors] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Run { status: output.status.code().unwrap(), out, errors }
    }
}

impl Run {
    #[track_caller]
    fn ends(self, status: i32, message: &str) -> Self {
        assert!(self.status == status && self.errors.contains(message), "status {}: {}", self.status, self.errors);
        self
    }
}

#[track_caller]
fn assert_has(text: &str, wanted: &[&str]) {
    for piece in wanted {
        assert!(text.contains(piece), "no {piece:?} in: {text}");
    }
}
