//! Amounts of memory as people write them. All units are powers of 1024.

use std::fmt;
use std::str::FromStr;

/// A number of bytes. Showing it does not allocate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size(pub u64);

const UNITS: [&str; 6] = ["B", "KiB", "MiB", "GiB", "TiB", "PiB"];

impl FromStr for Size {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        // The crate wants a digit before the point, and knows no blank but the space.
        let zero = if text.starts_with('.') { "0" } else { "" };
        let text = format!("{zero}{}", text.replace(char::is_whitespace, " ").trim_end());
        match parse_size::Config::new().with_binary().parse_size(text) {
            Err(parse_size::Error::PosOverflow) => Ok(Size(u64::MAX)),
            Ok(0) | Err(_) => Err("expected a size above zero, such as 500M, 1.5G or 8GiB"),
            Ok(bytes) => Ok(Size(bytes)),
        }
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let power = (self.0.max(1).ilog(1024) as usize).min(UNITS.len() - 1);
        let number = self.0 as f64 / 1024_f64.powi(power as i32);
        write!(f, "{number:.*} {}", usize::from(number.fract() != 0.0), UNITS[power])
    }
}

#[test]
fn sizes_are_read_and_shown() {
    for (text, shown) in [
        ("12", "12 B"),
        ("64k", "64 KiB"),
        ("1.5G", "1.5 GiB"),
        ("8 GiB", "8 GiB"),
        ("2tb", "2 TiB"),
        ("3Mi", "3 MiB"),
        (".5P", "512 TiB"),
        ("7.\tb\n", "7 B"),
        ("99999P", "16384 PiB"),
    ] {
        assert_eq!(text.parse::<Size>().unwrap().to_string(), shown);
    }
    for text in ["", "0", "G", "-1", "1X", "1.2.3", "5 megs", "1BB"] {
        assert!(text.parse::<Size>().is_err(), "{text}");
    }
}
