//! Graphviz's attributes that only shape the picture, and so are skipped without a word.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

const NAMES: &str = "\
    _background _draw_ _hdraw_ _hldraw_ _ldraw_ _tdraw_ _tldraw_ area arrowhead arrowsize \
    arrowtail bb bgcolor center charset class color colorscheme comment compound concentrate \
    constraint decorate dir distortion edgehref edgetarget edgetooltip edgeurl fillcolor \
    fixedsize fontcolor fontname fontsize gradientangle group head_lp headclip headhref headport \
    headtarget headtooltip headurl height href id image imagepos imagescale key labelangle \
    labeldistance labelfloat labelfontcolor labelfontname labelfontsize labelhref labeljust \
    labelloc labeltarget labeltooltip labelurl layer len lhead lp ltail margin minlen nojustify \
    ordering orientation pencolor penwidth peripheries pin pos radius rank rects regular root \
    samehead sametail samplepoints shape shapefile showboxes sides size skew sortv splines \
    tail_lp tailclip tailhref tailport tailtarget tailtooltip tailurl target tooltip url \
    vertices weight width xlp z";

/// Whether `name`, in lower case, is such an attribute.
pub(super) fn is_layout(name: &[u8]) -> bool {
    static SET: LazyLock<FxHashSet<&[u8]>> =
        LazyLock::new(|| NAMES.split(' ').map(str::as_bytes).collect());
    SET.contains(name)
}
