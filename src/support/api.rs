//! Macros that give the public options and enums the conveniences that Rust users expect.

/// Adds `Display` and `FromStr` to an enum that has `ALL` and `name`. `$what` is for the error.
/// An enum with further names gives all names and their values instead of `ALL`.
macro_rules! named_values {
    ($type:ty, $what:literal) => {
        named_values!($type, $what, <$type>::ALL.iter().map(|&value| (value.name(), value)));
    };
    ($type:ty, $what:literal, $names:expr) => {
        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }

        /// Finds a value by its name, in any letter case.
        impl std::str::FromStr for $type {
            type Err = $crate::error::Error;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                let found = $names.find(|entry| entry.0.eq_ignore_ascii_case(text));
                found.map(|entry| entry.1).ok_or_else(|| {
                    let names = Vec::from_iter($names.map(|entry| entry.0));
                    let (text, names) = ($crate::error::show(text.as_bytes()), names.join(", "));
                    Self::Err::Invalid(format!("{text} is no {}; expected one of {names}", $what))
                })
            }
        }
    };
}

/// Makes a builder-style method for each listed field, within an `impl`.
macro_rules! setters {
    ($($method:ident => $field:ident: $type:ty,)*) => {$(
        #[doc = concat!("Sets [`", stringify!($field), "`](Self::", stringify!($field), ").")]
        #[must_use]
        pub fn $method(mut self, $field: $type) -> Self {
            self.$field = $field.into();
            self
        }
    )*};
}

pub(crate) use {named_values, setters};
