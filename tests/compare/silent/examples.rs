//! Small models whose explanations are known by heart.
