//! Not written yet.

pub(super) const CODEC: super::Codec = super::Codec {
    name: "aut",
    suffixes: &["aut"],
    recognise: |_| false,
    read: |_, _, _| Err(crate::Error::Unsupported("no aut reader yet".into())),
    write: |_, _, _, _| Err(crate::Error::Unwritable("no aut writer yet".into())),
};
