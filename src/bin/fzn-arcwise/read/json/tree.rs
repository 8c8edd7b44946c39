//! Parses JSON one item at a time, so that a large file is never held as a tree.

use std::fmt;

use serde_core::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use crate::model::Budget;

/// The memory for a value in a list, as a tree and then as an expression.
const VALUE_BYTES: u64 = 80;

pub(super) enum Json<'a> {
    Bool(bool),
    Int(i64),
    Float,
    Text(&'a str),
    List(Vec<Json<'a>>),
    Object(Vec<(&'a str, Json<'a>)>),
}

impl<'a> Json<'a> {
    pub(super) fn get(&self, key: &str) -> Option<&Self> {
        let Self::Object(members) = self else { return None };
        members.iter().find(|member| member.0 == key).map(|member| &member.1)
    }
}

/// Reads one value, within the budget.
pub(super) struct Tree<'b>(pub(super) &'b mut Budget);

impl<'a> DeserializeSeed<'a> for Tree<'_> {
    type Value = Json<'a>;

    fn deserialize<D: Deserializer<'a>>(self, source: D) -> Result<Json<'a>, D::Error> {
        self.0.spend(1, VALUE_BYTES / 4).map_err(Error::custom)?;
        source.deserialize_any(self)
    }
}

impl<'a> Visitor<'a> for Tree<'_> {
    type Value = Json<'a>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a part of FlatZinc")
    }

    fn visit_bool<E>(self, truth: bool) -> Result<Json<'a>, E> {
        Ok(Json::Bool(truth))
    }

    fn visit_i64<E>(self, number: i64) -> Result<Json<'a>, E> {
        Ok(Json::Int(number))
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<Json<'a>, E> {
        let too_large = |_| E::custom(format_args!("{number} does not fit in 64 bits"));
        number.try_into().map(Json::Int).map_err(too_large)
    }

    fn visit_f64<E>(self, _: f64) -> Result<Json<'a>, E> {
        Ok(Json::Float)
    }

    fn visit_borrowed_str<E>(self, text: &'a str) -> Result<Json<'a>, E> {
        Ok(Json::Text(text))
    }

    /// Only a string with an escape comes here. It is kept for as long as the file is.
    fn visit_str<E>(self, text: &str) -> Result<Json<'a>, E> {
        Ok(Json::Text(text.to_owned().leak()))
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut source: A) -> Result<Json<'a>, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = source.next_element_seed(Tree(self.0))? {
            self.0.note(1, VALUE_BYTES);
            items.push(item);
        }
        Ok(Json::List(items))
    }

    fn visit_map<A: MapAccess<'a>>(self, mut source: A) -> Result<Json<'a>, A::Error> {
        let mut members = Vec::new();
        while let Some(Json::Text(key)) = source.next_key_seed(Tree(self.0))? {
            members.push((key, source.next_value_seed(Tree(self.0))?));
        }
        Ok(Json::Object(members))
    }
}

/// Reads the members of an object as text, to be parsed later.
pub(super) struct Sections;

impl<'a> Visitor<'a> for Sections {
    type Value = Vec<(String, &'a RawValue)>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(self, mut source: A) -> Result<Self::Value, A::Error> {
        let mut sections = Vec::new();
        while let Some(section) = source.next_entry()? {
            sections.push(section);
        }
        Ok(sections)
    }
}

/// Shows a reader each item of a list, with an empty name, or each member of an object.
pub(super) struct Each<'r, 'a> {
    pub(super) reader: &'r mut super::Items<'a>,
    pub(super) read: fn(&mut super::Items<'a>, &'a str, &Json<'a>) -> crate::Result<()>,
    pub(super) is_list: bool,
}

impl<'a> Visitor<'a> for Each<'_, 'a> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.is_list { "a list" } else { "an object" })
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut source: A) -> Result<(), A::Error> {
        while let Some(item) = source.next_element_seed(self.reader.tree())? {
            (self.read)(self.reader, "", &item).map_err(Error::custom)?;
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'a>>(self, mut source: A) -> Result<(), A::Error> {
        while let Some(Json::Text(name)) = source.next_key_seed(self.reader.tree())? {
            let item = source.next_value_seed(self.reader.tree())?;
            (self.read)(self.reader, name, &item).map_err(Error::custom)?;
        }
        Ok(())
    }
}
