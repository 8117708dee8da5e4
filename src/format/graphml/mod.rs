//! Not written yet.

pub(super) const CODEC: super::Codec = super::Codec {
    name: "graphml",
    suffixes: &["graphml"],
    recognise: |_| false,
    read: |_, _, _| Err(crate::Error::Unsupported("no graphml reader yet".into())),
    write: |_, _, _, _| Err(crate::Error::Unwritable("no graphml writer yet".into())),
};
