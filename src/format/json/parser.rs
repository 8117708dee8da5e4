//! The outermost object: its lists in any order, and the attributes of the graph.

use super::canonical::Values;
use super::ends::Directory;
use super::lexer::{Kind, Lexer};
use super::links::Links;
use super::nodes::Nodes;
use crate::error::{Error, Result, show};
use crate::format::Notes;
use crate::format::attributed::{Document, Domain, Key, Meaning, Value};
use crate::format::diagram::labels::is_one_of;
use crate::format::diagram::{NodeId, truth};
use crate::format::source::{Position, Source};
use crate::model::Interner;

const NODES: &[&str] = &["nodes", "states", "vertices"];
const LINKS: &[&str] = &["links", "edges", "transitions"];

const CYTOSCAPE: &str = "a graph in Cytoscape's form";
const JGF: &str = "a graph in the JSON Graph Format (JGF)";
/// Members of the outermost object that give away another kind of file.
const FOREIGN: [(&str, &str); 11] = [
    ("adjacency", "a graph in NetworkX's adjacency form"),
    ("children", "a graph in NetworkX's tree form"),
    ("elements", CYTOSCAPE),
    ("graphs", JGF),
    ("_subgraph_cnt", "a drawing from Graphviz's -Tjson"),
    ("deadlocks", "the summary that `simq info` prints"),
    ("holds", "the verdict that `simq compare` prints"),
    ("classes", "the order that `simq preorder` prints"),
    ("#meta", "a trace in the Informal Trace Format"),
    ("counterexample", "a trace of TLC"),
    ("state", "a trace of TLC"),
];

/// An attribute of the graph that names nodes.
struct Mark {
    key: Key,
    text: Vec<u8>,
    kind: Kind,
    position: Position,
}

struct Parser<'s, 'r> {
    lexer: Lexer<'s, 'r>,
    reader: Values,
    document: Document,
    nodes: Nodes,
    links: Links,
    marks: Vec<Mark>,
    has_nodes: bool,
    has_links: bool,
    multigraph: bool,
    /// Whether `graph` is a list of pairs, as only NetworkX 1 wrote it.
    from_old_networkx: bool,
    /// What the file is, should it turn out to be no node-link graph.
    foreign: Option<&'static str>,
}

pub(super) fn parse(source: &mut Source<'_>, notes: &mut Notes) -> Result<Document> {
    let mut parser = Parser {
        lexer: Lexer::new(source),
        reader: Values::default(),
        document: Document { knows_layout: true, ..Document::default() },
        nodes: Nodes::new(),
        links: Links::new(),
        marks: Vec::new(),
        has_nodes: false,
        has_links: false,
        multigraph: true,
        from_old_networkx: false,
        foreign: None,
    };
    let start = parser.lexer.position()?;
    let wanted = "a JSON object with \"nodes\" and \"links\", the node-link form of a graph";
    parser.object(wanted, Parser::outer_member)?;
    if parser.lexer.peek()?.is_some() {
        return Err(parser.lexer.expected("the end of the file after the graph"));
    }
    match (parser.has_nodes, parser.has_links, parser.foreign) {
        (true, true, _) => parser.finish(notes),
        (_, _, Some(what)) => Err(refusal(what)),
        (true, false, _) => {
            Err(start.error("expected a list \"links\" or \"edges\" in this object"))
        }
        (false, ..) => Err(start.error(format!("expected {wanted}"))),
    }
}

fn refusal(what: &str) -> Error {
    Error::Unsupported(format!(
        "this is {what}; simq reads JSON only in node-link form, with lists of \"nodes\" and \
         \"links\", as networkx.node_link_data gives it"
    ))
}

impl Parser<'_, '_> {
    /// Reads an object, with `member` for the value of each name.
    fn object(&mut self, wanted: &str, member: fn(&mut Self, &[u8]) -> Result<()>) -> Result<()> {
        let mut object = self.lexer.open(b'{', wanted)?;
        let (mut name, mut seen) = (Vec::new(), Interner::default());
        while self.lexer.next_member(&mut object, &mut name)? {
            if seen.lists().len() != seen.intern(&name) {
                return Err(self.lexer.repeated(&name));
            }
            member(self, &name)?;
        }
        Ok(())
    }

    fn outer_member(&mut self, name: &[u8]) -> Result<()> {
        let is = |names| is_one_of(name, names);
        let foreign = FOREIGN.iter().find(|entry| entry.0.as_bytes() == name);
        self.foreign = self.foreign.or(foreign.map(|entry| entry.1));
        match self.lexer.peek()? {
            Some(b'[') if is(NODES) && self.has_nodes => {
                Err(self.lexer.error("expected only one list of nodes"))
            }
            Some(b'[') if is(NODES) => {
                self.has_nodes = true;
                self.nodes.read_list(&mut self.lexer)
            }
            Some(b'[') if is(LINKS) => self.link_list(),
            Some(b'{') if is(&["nodes", "links", "edges"]) => Err(self.lexer.expected("a list")),
            Some(b'{') if is(&["graph"]) => self.object("an object", Self::graph_member),
            Some(b'[') if is(&["graph"]) => self.graph_pairs(),
            _ if is(&["directed"]) => self.flag().map(|flag| self.document.undirected = !flag),
            _ if is(&["multigraph"]) => self.flag().map(|flag| self.multigraph = flag),
            _ => self.attribute(name),
        }
    }

    fn flag(&mut self) -> Result<bool> {
        let position = self.lexer.position()?;
        self.reader.read(&mut self.lexer)?;
        truth(&self.reader.text).ok_or_else(|| position.error("expected true or false"))
    }

    /// Some files have the list twice, under the old and the new name that NetworkX gives it.
    fn link_list(&mut self) -> Result<()> {
        let (position, before) = (self.lexer.position()?, self.links.all.len());
        if let Err(error) = self.links.read_list(&mut self.lexer) {
            let wrapped = self.links.has_data().then_some(CYTOSCAPE);
            let foreign = self.foreign.or(wrapped).filter(|_| self.links.lacks_ends());
            return Err(foreign.map_or(error, refusal));
        }
        if std::mem::replace(&mut self.has_links, true) {
            if self.links.all[..before] != self.links.all[before..] {
                return Err(position.error("expected only one list of links, or the same twice"));
            }
            self.links.all.truncate(before);
        }
        Ok(())
    }

    fn graph_member(&mut self, name: &[u8]) -> Result<()> {
        match (name, self.lexer.peek()?) {
            (b"node_default", Some(b'{')) => self.nodes.read_defaults(&mut self.lexer),
            (b"edge_default", Some(b'{')) => self.links.read_defaults(&mut self.lexer),
            _ => {
                self.foreign = self.foreign.or((name == b"nodes").then_some(JGF));
                self.attribute(name)
            }
        }
    }

    fn graph_pairs(&mut self) -> Result<()> {
        self.from_old_networkx = true;
        let wanted = "the name and the value of an attribute of the graph";
        let (mut list, mut name) = (self.lexer.open(b'[', "a list")?, Vec::new());
        while self.lexer.next_item(&mut list)? {
            if self.lexer.peek()? == Some(b'{') {
                return Err(refusal("one list of both nodes and edges"));
            }
            let (mut pair, mut count) = (self.lexer.open(b'[', wanted)?, 0);
            while self.lexer.next_item(&mut pair)? {
                match count {
                    0 => _ = self.lexer.scalar(&mut name)?,
                    1 => self.graph_member(&name)?,
                    _ => return Err(self.lexer.expected(&format!("only {wanted}"))),
                }
                count += 1;
            }
        }
        Ok(())
    }

    /// Reads an attribute of the graph, in `graph` or beside it.
    fn attribute(&mut self, name: &[u8]) -> Result<()> {
        let key = Key::new(Domain::Graph, &String::from_utf8_lossy(name), false);
        if matches!(key.meaning, Meaning::Own | Meaning::Layout) {
            self.document.own |= key.meaning == Meaning::Own;
            return self.reader.read(&mut self.lexer).map(drop);
        }
        let position = self.lexer.position()?;
        let kind = self.reader.read_distinct(&mut self.lexer)?;
        if key.meaning == Meaning::Aside {
            self.document.keys.push(Key { unread: kind == Kind::Object, ..key });
        } else if kind != Kind::Null {
            self.marks.push(Mark { key, text: self.reader.text.clone(), kind, position });
        }
        Ok(())
    }

    fn finish(self, notes: &mut Notes) -> Result<Document> {
        let Parser { mut document, mut nodes, mut links, .. } = self;
        let mut directory = Directory::new(nodes.finish()?);
        let ends = links.all.iter().flat_map(|link| link.ends);
        let ends = directory.resolve(&links.mentions, ends, self.from_old_networkx, notes);
        let value = |Value { node, key, text }: Value<u32>| Value {
            node: directory.nodes[node as usize],
            key,
            text,
        };
        document.values = nodes.values.into_iter().map(value).collect();
        // The values index the keys of the nodes, so those come first.
        document.keys.splice(..0, nodes.columns.keys);
        document.texts = nodes.texts;
        links.drop_restated(self.multigraph, notes);
        links.finish(&ends, &mut document, notes)?;
        for mark in self.marks {
            mark.apply(&directory, &mut document)?;
        }
        document.states = directory.nodes.clone();
        document.names = directory.into_names()?;
        Ok(document)
    }
}

impl Mark {
    fn apply(self, directory: &Directory, document: &mut Document) -> Result<()> {
        // A bare `start` may as well be a time, and `final` a remark on the file.
        let is_sure = !is_one_of(self.key.name.as_bytes(), &["start", "init", "final", "accept"]);
        match (self.nodes(directory), self.key.meaning) {
            (Ok(nodes), Meaning::Accepting) if is_sure || self.kind != Kind::Number => {
                document.accepting.extend(nodes)
            }
            (Ok(nodes), _) if is_sure || self.kind != Kind::Number => {
                document.initial.extend(nodes)
            }
            (Err(error), _) if is_sure => return Err(error),
            _ => document.keys.push(Key { unread: true, ..self.key }),
        }
        Ok(())
    }

    /// The node with this id, which may itself be a list, or else those with the ids in the list.
    fn nodes(&self, directory: &Directory) -> Result<Vec<NodeId>> {
        let find = |id: &[u8]| {
            let message = || format!("expected the id of a node, found {}", show(id));
            directory.find(id).ok_or_else(|| self.position.error(message()))
        };
        if self.kind != Kind::List || directory.find(&self.text).is_some() {
            return Ok(vec![find(&self.text)?]);
        }
        let mut source = Source::new(&self.text[..]);
        let (mut lexer, mut reader) = (Lexer::new(&mut source), Values::default());
        let (mut list, mut nodes) = (lexer.open(b'[', "a list")?, Vec::new());
        while lexer.next_item(&mut list)? {
            reader.read_distinct(&mut lexer)?;
            nodes.push(find(&reader.text)?);
        }
        Ok(nodes)
    }
}
