//! Replays the inputs in `kept/`, a folder for each fuzz target: those that once found a fault, and
//! the seeds for the certificate checker.

use simq::Format;

use crate::checks;
use crate::helpers::files;

#[test]
fn kept_inputs_pass_the_checks_of_their_fuzz_target() {
    for folder in files("tests/formats/kept") {
        let target = folder.file_name().unwrap().to_str().unwrap();
        for path in files(&format!("tests/formats/kept/{target}")) {
            println!("{}", path.display());
            let bytes = std::fs::read(path).unwrap();
            match target {
                "certificate" => checks::certificate(&bytes),
                _ => checks::reader(Format::from_name(target).unwrap(), &bytes),
            }
        }
    }
}
