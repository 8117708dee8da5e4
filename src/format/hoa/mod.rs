//! Not written yet.

pub(super) const CODEC: super::Codec = super::Codec {
    name: "hoa",
    suffixes: &["hoa"],
    recognise: |_| false,
    read: |_, _, _| Err(crate::Error::Unsupported("no hoa reader yet".into())),
    write: |_, _, _, _| Err(crate::Error::Unwritable("no hoa writer yet".into())),
};
