//! The `simq` command.

fn main() {}
