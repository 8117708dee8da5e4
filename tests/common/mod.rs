//! What the tests share: seeded random models, and naive twins written from the definitions.
//! All of it uses the public API alone.

#![allow(dead_code, reason = "each test crate uses a part")]

pub mod automata;
pub mod behaviours;
pub mod bisimilar;
pub mod chains;
pub mod corpus;
pub mod families;
pub mod naive;
pub mod random;
pub mod rewrite;
pub mod silent;

/// The folder with `corpus/`, `large/` and `samples/`, for the ignored tests that need real models.
pub fn data_dir() -> std::path::PathBuf {
    std::env::var_os("SIMQ_DATA")
        .expect("set SIMQ_DATA to the folder with corpus/, large/ and samples/")
        .into()
}
