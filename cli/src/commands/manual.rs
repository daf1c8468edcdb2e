//! The `completions` and `man` commands, which describe all the others.

use std::path::PathBuf;

use clap::{Args, Command};
use clap_complete::Shell;

use crate::failure::Failure;
use crate::render;

#[derive(Args)]
pub struct Completions {
    shell: Shell,
}

#[derive(Args)]
pub struct Man {
    /// The folder for driftzone.1, driftzone-check.1 and the others
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub fn completions(Completions { shell }: &Completions, mut program: Command) -> Result<(), Failure> {
    let (name, mut script) = (program.get_name().to_owned(), Vec::new());
    clap_complete::generate(*shell, &mut program, name, &mut script);
    render::print(String::from_utf8_lossy(&script).trim_end())
}

pub fn man(Man { out }: &Man, program: Command) -> Result<(), Failure> {
    let program = program.disable_help_subcommand(true);
    if let Some(folder) = out {
        let written =
            std::fs::create_dir_all(folder).and_then(|()| clap_mangen::generate_to(program, folder));
        return written.map_err(|error| {
            Failure::bad_input(format!("{}: cannot write the pages: {error}", folder.display()))
        });
    }
    let mut page = Vec::new();
    let rendered = clap_mangen::Man::new(program).render(&mut page);
    rendered.map_err(|error| Failure::bad_input(format!("cannot write the page: {error}")))?;
    render::print(String::from_utf8_lossy(&page).trim_end())
}
