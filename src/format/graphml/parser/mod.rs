//! GraphML's elements, with a stack of the open ones. Linear in time and memory.

mod finish;
mod plain;
mod state;
mod tags;
mod values;

use quick_xml::events::Event;

use super::xml::Xml;
use crate::error::Result;
use crate::format::Notes;
use crate::format::attributed::Document;
use crate::format::source::Source;
use state::{Element, Parser};

pub(super) fn parse(
    source: &mut Source<'_>,
    not_utf8: &str,
    notes: &mut Notes,
) -> Result<Document> {
    let mut parser = Parser::new(Xml::new(source, not_utf8));
    let (mut buffer, mut plain) = (Vec::new(), plain::Plain::default());
    loop {
        if let Some(&Element::Graph { directed }) = parser.open.last() {
            parser.plain_elements(directed, &mut plain)?;
        }
        let collects = parser.collects();
        match parser.xml.next(&mut buffer, collects)? {
            Event::Start(tag) => parser.start(&tag)?,
            Event::Empty(tag) => {
                parser.start(&tag)?;
                parser.end()?;
            }
            Event::End(_) => parser.end()?,
            Event::Text(text) => parser.characters(&text)?,
            Event::CData(text) => parser.characters(&text)?,
            Event::GeneralRef(reference) if collects => {
                parser.xml.resolve(&reference, &mut parser.text)?
            }
            Event::GeneralRef(reference) => parser.characters(&reference)?,
            Event::Comment(_) | Event::Decl(_) | Event::PI(_) | Event::DocType(_) => {}
            Event::Eof => return parser.finish(notes),
        }
    }
}
