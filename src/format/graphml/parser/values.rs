//! What becomes of the text of a `data` or `default` element.

use super::state::{Action, Element, Parser};
use crate::error::{Error, Result, show};
use crate::format::attributed::{Document, Domain, Meaning, Value, strings};
use crate::format::diagram::truth;
use crate::format::graphml::keys::value;
use crate::format::graphml::xml::Xml;
use crate::model::limits::MAX_TOKEN;

impl Parser<'_, '_> {
    #[inline]
    pub(super) fn characters(&mut self, text: &str) -> Result<()> {
        if self.collects() {
            self.text.extend_from_slice(text.as_bytes());
            if self.text.len() > MAX_TOKEN {
                return Err(self
                    .xml
                    .error(format!("a value is longer than the limit of {MAX_TOKEN} bytes")));
            }
        } else if !matches!(
            self.open.last(),
            Some(Element::Data(_) | Element::Drawing | Element::Skipped)
        ) {
            return Err(self.xml.error("expected an element, found text"));
        }
        Ok(())
    }

    pub(super) fn store_default(&mut self, index: usize) -> Result<()> {
        let key = &mut self.keys.all[index];
        let value = value(key, &self.text);
        match (key.domain, key.meaning) {
            (_, Meaning::Graphics | Meaning::Layout) => {}
            (Domain::Edge, Meaning::Label | Meaning::Action) => {
                self.default_action = self.document.actions.intern(value) as u32;
            }
            (Domain::Edge, _) => key.default = Some(value.to_vec()),
            (Domain::Node, meaning) => {
                check(meaning, value, &mut self.scratch)
                    .map_err(|what| expected(&self.xml, what, value))?;
                key.default = Some(value.to_vec());
            }
            (Domain::Graph, _) => {}
        }
        Ok(())
    }

    /// Gives the value that was just read to the element that holds it.
    #[inline]
    pub(super) fn store(&mut self, index: usize) -> Result<()> {
        let nested = self.in_nested_graph();
        let (Document { actions, values, texts, own, .. }, keys) =
            (&mut self.document, &mut self.keys);
        let meaning = keys.all[index].meaning;
        let mut value = value(&keys.all[index], &self.text);
        if meaning == Meaning::Graphics {
            value = value.trim_ascii();
        }
        // A list, and a label that simq wrote for people, may be longer than each text in it.
        if meaning != Meaning::Exact && !*own {
            self.xml.within_limit(value)?;
        }
        match self.open.last_mut() {
            Some(Element::Edge { .. }) if meaning == Meaning::Other => {
                self.tooltip.offer(&mut keys.all, index, value);
            }
            Some(Element::Edge { action, .. }) if value.is_empty() => {
                let overrides = matches!(meaning, Meaning::Label | Meaning::Action);
                if overrides && action.key.is_none() && action.index == self.default_action {
                    action.index = 0;
                }
            }
            Some(Element::Edge { action, .. }) => {
                if meaning == Meaning::Exact {
                    let Some([]) = strings::string(value.trim_ascii(), &mut self.scratch) else {
                        return Err(expected(&self.xml, "a JSON string", value));
                    };
                    value = &self.scratch;
                    self.xml.within_limit(value)?;
                }
                let new = Action { index: actions.intern(value) as u32, key: Some(index) };
                let rank = |action: &Action| action.key.map(|key| keys.all[key].meaning);
                let loser =
                    if rank(&new) >= rank(action) { std::mem::replace(action, new) } else { new };
                let overruled = loser.index != action.index && rank(action) != Some(Meaning::Exact);
                if let Some(key) = loser.key.filter(|_| overruled) {
                    keys.all[key].unread = true;
                }
            }
            Some(&mut Element::Node(node)) => {
                check(meaning, value, &mut self.scratch)
                    .map_err(|what| expected(&self.xml, what, value))?;
                values.push(Value { node, key: index as u32, text: texts.intern(value) as u32 });
            }
            _ if meaning == Meaning::Own => *own = true,
            _ if value.is_empty() => {}
            _ if meaning == Meaning::Aside => keys.all[index].unread = true,
            _ => self.initial.push((value.to_vec(), self.xml.position(), nested)),
        }
        Ok(())
    }
}

/// Checks the value of a node's attribute, and says what was expected in its place.
#[inline]
fn check(meaning: Meaning, value: &[u8], scratch: &mut Vec<u8>) -> Result<(), &'static str> {
    match meaning {
        Meaning::Initial | Meaning::Start | Meaning::Accepting if truth(value).is_none() => {
            Err("true or false")
        }
        Meaning::Exact if value.trim_ascii_start().starts_with(b"[") => {
            strings::list(value, scratch, |_| {}).ok_or("a JSON list of strings")
        }
        _ => Ok(()),
    }
}

#[cold]
fn expected(xml: &Xml<'_, '_>, what: &str, value: &[u8]) -> Error {
    xml.error(format!("expected {what} before this tag, found {}", show(value)))
}
