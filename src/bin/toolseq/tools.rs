//! `toolseq tools`.

#[derive(clap::Args)]
pub struct Args {}

pub fn run(_args: &Args) -> crate::Outcome {
    Err("tool libraries cannot be read yet".into())
}
