//! `simq man`.
//!
//! The pages under `man/` are written by hand, but for the regions between `.\" begin NAME` and
//! `.\" end`, which come from the clap definitions. The binary holds the pages, and fills those
//! regions afresh whenever it prints one.

use std::fmt::Write as _;
use std::fs;
use std::io::{self, IsTerminal, Write as _};

use anyhow::{Context, Result};
use clap::{Command, CommandFactory};

use super::{page, roff};
use crate::args::{Cli, Man};
use crate::output::{self, Output};
use crate::status::Status;

macro_rules! pages {
    ($($file:literal)*) => { &[$(($file, include_str!(concat!("../../../man/", $file)))),*] };
}

/// Each page's file name and text.
const PAGES: &[(&str, &str)] = pages!(
    "simq.1" "simq-reduce.1" "simq-compare.1" "simq-preorder.1" "simq-verify.1" "simq-convert.1"
    "simq-info.1" "simq-completions.1" "simq-man.1" "simq-formats.5"
);

pub fn run(args: &Man) -> Result<Status> {
    let mut root = Cli::command();
    root.build();
    if let Some(folder) = &args.out_dir {
        for &(file, text) in PAGES {
            let section = folder.join(format!("man{}", &file[file.len() - 1..]));
            fs::create_dir_all(&section)
                .with_context(|| format!("cannot create {}", section.display()))?;
            let mut output = Output::open(Some(&section.join(file)))?;
            output.write(|sink| Ok(sink.write_all(refresh(&root, file, text).as_bytes())?))?;
            output::commit([output])?;
        }
        return Ok(Status::Yes);
    }
    let wanted = args.page.as_deref().unwrap_or("simq");
    let page = PAGES.iter().find(|page| topic(page.0) == wanted.trim_start_matches("simq-"));
    let &(file, text) = page.with_context(|| {
        let topics: Vec<_> = PAGES.iter().map(|page| topic(page.0)).collect();
        format!("there is no page {wanted}; choose from {}", topics.join(", "))
    })?;
    let roff = refresh(&root, file, text);
    if io::stdout().is_terminal() {
        page::show(&roff).context("cannot write <stdout>")?;
    } else {
        output::print(|sink| sink.write_all(roff.as_bytes()))?;
    }
    Ok(Status::Yes)
}

/// `reduce` for `simq-reduce.1`, and `simq` for `simq.1`.
fn topic(file: &str) -> &str {
    file[..file.len() - 2].trim_start_matches("simq-")
}

/// The page with its generated regions up to date.
fn refresh(root: &Command, file: &str, text: &str) -> String {
    let command = root.find_subcommand(topic(file)).unwrap_or(root);
    let mut page = String::new();
    let mut generated = false;
    for line in text.lines() {
        generated &= line != r#".\" end"#;
        if !generated {
            _ = writeln!(page, "{line}");
        }
        if let Some(region) = line.strip_prefix(r#".\" begin "#) {
            generated = true;
            page += &match region {
                "synopsis" => roff::synopsis(command),
                "commands" => roff::subcommands(command),
                _ => roff::options(command),
            };
        }
    }
    page
}

#[test]
fn every_page_can_be_shown() {
    for (file, text) in PAGES {
        assert_eq!(page::unknown(text), [""; 0], "{file}");
    }
}
