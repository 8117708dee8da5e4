//! Not written yet.

pub(super) const CODEC: super::Codec = super::Codec {
    name: "dot",
    suffixes: &["dot"],
    recognise: |_| false,
    read: |_, _, _| Err(crate::Error::Unsupported("no dot reader yet".into())),
    write: |_, _, _, _| Err(crate::Error::Unwritable("no dot writer yet".into())),
};
