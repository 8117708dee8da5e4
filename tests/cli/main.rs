//! The binary, as users run it: from `sh`, in a scratch folder.

mod batches;
mod cases;
mod commands;
mod examples;
mod limits;
mod manual;
mod messages;
mod outputs;
mod scratch;
mod terminal;
