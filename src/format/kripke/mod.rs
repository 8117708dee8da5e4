//! Not written yet.

pub(super) const CODEC: super::Codec = super::Codec {
    name: "kripke",
    suffixes: &["kripke"],
    recognise: |_| false,
    read: |_, _, _| Err(crate::Error::Unsupported("no kripke reader yet".into())),
    write: |_, _, _, _| Err(crate::Error::Unwritable("no kripke writer yet".into())),
};
