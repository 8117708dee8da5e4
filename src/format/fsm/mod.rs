//! Not written yet.

pub(super) const CODEC: super::Codec = super::Codec {
    name: "fsm",
    suffixes: &["fsm"],
    recognise: |_| false,
    read: |_, _, _| Err(crate::Error::Unsupported("no fsm reader yet".into())),
    write: |_, _, _, _| Err(crate::Error::Unwritable("no fsm writer yet".into())),
};
