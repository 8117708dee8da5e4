//! What the suffix of an output promises, and warnings where the content would break that promise.

use std::path::Path;

use simq::Format;

use crate::compression::Compression;

/// The suffixes of pictures and documents.
const PICTURES: &[&str] = &[
    "bmp", "eps", "gif", "htm", "html", "jpeg", "jpg", "mmd", "pdf", "png", "ps", "puml", "svg",
    "svgz", "tex", "tif", "tiff", "tikz", "webp", "dia", "drawio", "emf", "fig", "ps2", "xdot",
];

/// The suffixes of other formats that no model of simq's is written in: those of other
/// verification tools, of graphs and tables, and of archives.
const FOREIGN: &[&str] = &[
    "cwb", "dir", "drn", "etf", "exp", "fc2", "gcf", "jani", "jff", "lnt", "lotos", "lps", "lts",
    "mcf", "mcrl2", "nm", "pbes", "pm", "pml", "pnml", "prism", "seq", "smv", "svc", "tla", "tra",
    "bench", "cif", "gr", "lab", "sta", "tck", "xta", "aag", "aig", "cnf", "csv", "gexf", "gml",
    "gxl", "graphmlz", "net", "ndjson", "parquet", "pickle", "vcg", "xgmml", "json", "jsonl",
    "tgf", "toml", "tsv", "xlsx", "xml", "yaml", "yml", "7z", "br", "bzip2", "gzip", "lz", "lz4",
    "lzma", "rar", "tar", "tgz", "z", "zip", "zstd",
];

/// The suffix before that of a compression, in lower case, if it stands for some format.
pub fn promise(path: &Path) -> Option<String> {
    let suffix = Compression::split(path).0.extension()?.to_str()?.to_ascii_lowercase();
    let is_listed = [PICTURES, FOREIGN].iter().any(|list| list.contains(&suffix.as_str()));
    (is_listed || Format::from_path(path).is_some()).then_some(suffix)
}

/// The warning for a model that is written under a `suffix` that is none of simq's formats.
pub fn of_foreign_format(suffix: &str) -> String {
    let advice = match suffix {
        _ if PICTURES.contains(&suffix) => "for a picture, write .dot and give that to Graphviz",
        "lts" => "for mCRL2, write .aut with --aut-dialect mcrl2 and convert it with ltsconvert",
        _ => "choose another name",
    };
    format!(
        "the suffix .{suffix} promises a format that simq does not write, and the file gets that \
         of the input; {advice}, or name the format with --to"
    )
}

/// The warning for `.bcg`, which is a binary format to CADP.
pub const NOT_BINARY_BCG: &str = "this is simq's BCG-like text, which CADP cannot read; for CADP, \
    write .aut with --aut-dialect cadp and convert it with bcg_io";
