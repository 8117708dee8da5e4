//! Preorders and reductions through the public API, with both engines.

#[path = "../common/mod.rs"]
mod common;
mod corpus;
mod properties;
mod shapes;

use simq::{Engine, Format, Method, Model, ReduceOptions, Relation, WriteOptions};

fn method(relation: Relation, engine: Engine) -> Method {
    let mut method = Method::from(relation);
    method.engine = engine;
    method
}

fn options(method: Method, keep_dominated: bool, keep_unreachable: bool) -> ReduceOptions {
    let mut options = ReduceOptions::default();
    (options.method, options.keep_dominated, options.keep_unreachable) =
        (method, keep_dominated, keep_unreachable);
    options
}

fn sizes(model: &Model) -> [usize; 2] {
    [model.state_count(), model.transition_count()]
}

fn text(model: &Model) -> String {
    let mut text = Vec::new();
    simq::write(model, Format::Kripke, &mut text, &WriteOptions::default()).unwrap();
    String::from_utf8(text).unwrap()
}
