//! Not written yet.

pub(super) const CODEC: super::Codec = super::Codec {
    name: "bcg",
    suffixes: &["bcgt"],
    recognise: |_| false,
    read: |_, _, _| Err(crate::Error::Unsupported("no bcg reader yet".into())),
    write: |_, _, _, _| Err(crate::Error::Unwritable("no bcg writer yet".into())),
};
