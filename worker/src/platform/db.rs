//! D1. Every value is bound, never written into the SQL.

use crate::http::{Error, Result};
use serde::{Serialize, de::DeserializeOwned};
use serde_json::{Value, value::RawValue};
use std::borrow::Cow;
use wasm_bindgen::{JsCast, JsValue};
use worker::{D1Database, Env, worker_sys};

/// `sql!("SELECT ... ?1 ... ?2", first, second)`
macro_rules! sql {
    ($text:expr $(, $value:expr)* $(,)?) => {{
        $crate::platform::Query::new($text.into(), &[$(&$value),*])
    }};
}
pub(crate) use sql;

pub struct Query {
    pub text: Cow<'static, str>,
    pub values: Vec<serde_json::Result<JsValue>>,
}

impl Query {
    pub fn new(text: Cow<'static, str>, values: &[&dyn Bound]) -> Self {
        Self { text, values: values.iter().map(|value| parameter(*value)).collect() }
    }

    /// Adds a value, and gives the `?N` that stands for it.
    pub fn bind(&mut self, value: &dyn Bound) -> String {
        self.values.push(parameter(value));
        format!("?{}", self.values.len())
    }

    pub fn push(&mut self, text: &str) {
        self.text.to_mut().push_str(text);
    }
}

/// One query for each megabyte or so of `rows`, which it gets as a JSON array in its last value. D1 takes 2 MB.
pub fn in_parts<T: Serialize>(query: impl Fn() -> Query, rows: impl IntoIterator<Item = T>) -> Result<Vec<Query>> {
    const PART_BYTES: usize = 1_000_000;
    let mut parts: Vec<String> = Vec::new();
    for row in rows {
        let json = serde_json::to_string(&row)?;
        match parts.last_mut().filter(|part| part.len() + json.len() < PART_BYTES) {
            Some(part) => part.extend([",", &json]),
            None => parts.push(json),
        }
    }
    let with_part = |part: String| {
        let mut query = query();
        query.values.push(Ok(format!("[{part}]").into()));
        query
    };
    Ok(parts.into_iter().map(with_part).collect())
}

/// Any value. As a trait object, it keeps the code of each query small.
pub trait Bound {
    fn to_json(&self) -> serde_json::Result<String>;
}

impl<T: Serialize> Bound for T {
    fn to_json(&self) -> serde_json::Result<String> {
        serde_json::to_string(self)
    }
}

/// Lists and structs are bound as JSON text, booleans as 0 or 1, and `None` as null.
fn parameter(value: &dyn Bound) -> serde_json::Result<JsValue> {
    let json = value.to_json()?;
    if json.starts_with(['[', '{']) {
        return Ok(json.into());
    }
    Ok(match serde_json::from_str(&json)? {
        Value::Bool(flag) => u8::from(flag).into(),
        Value::Number(number) => number.as_f64().into(),
        Value::String(text) => text.into(),
        _ => JsValue::NULL,
    })
}

pub fn parse_rows<T: DeserializeOwned>(rows: &JsValue) -> Result<Vec<T>> {
    Ok(serde_json::from_str(&stringify(rows)?)?)
}

fn stringify(rows: &JsValue) -> Result<String> {
    Ok(js_sys::JSON::stringify(rows)?.into())
}

pub struct Rows(JsValue);

impl Rows {
    /// As one JSON array.
    pub fn raw(&self) -> Result<Box<RawValue>> {
        Ok(RawValue::from_string(stringify(&self.0)?)?)
    }

    pub fn is_empty(&self) -> bool {
        self.0.unchecked_ref::<js_sys::Array>().length() == 0
    }

    pub fn all<T: DeserializeOwned>(&self) -> Result<Vec<T>> {
        parse_rows(&self.0)
    }

    pub fn first<T: DeserializeOwned>(&self) -> Result<Option<T>> {
        Ok(self.all()?.into_iter().next())
    }

    /// The one column of each row, which the query names `value`.
    pub fn values<T: DeserializeOwned>(&self) -> Result<Vec<T>> {
        #[derive(serde::Deserialize)]
        struct Row<T> {
            value: T,
        }
        Ok(self.all::<Row<T>>()?.into_iter().map(|row| row.value).collect())
    }

    pub fn value<T: DeserializeOwned>(&self) -> Result<Option<T>> {
        Ok(self.values()?.into_iter().next())
    }
}

pub struct Db(D1Database);

impl Db {
    pub fn new(env: &Env) -> Result<Self> {
        Ok(Self(env.d1("DB")?))
    }

    pub async fn run(&self, query: Query) -> Result<Rows> {
        let [rows] = self.batch([query]).await?;
        Ok(rows)
    }

    /// One transaction. A statement that matches no row does not stop those after it.
    pub async fn batch<const N: usize>(&self, queries: [Query; N]) -> Result<[Rows; N]> {
        let results = self.batch_all(queries.into()).await?;
        results.try_into().map_err(|_| Error::internal("D1 did not answer every statement"))
    }

    /// A batch whose last statement says how it went.
    pub async fn batch_value<T: DeserializeOwned>(&self, queries: Vec<Query>) -> Result<Option<T>> {
        self.batch_all(queries).await?.pop().map_or(Ok(None), |last| last.value())
    }

    pub async fn batch_all(&self, queries: Vec<Query>) -> Result<Vec<Rows>> {
        let statements = js_sys::Array::new();
        for Query { text, values } in queries {
            let values = values.into_iter().collect::<serde_json::Result<Vec<_>>>()?;
            statements.push(self.0.prepare(text).bind(&values)?.inner());
        }
        let database: &worker_sys::D1Database = self.0.as_ref().unchecked_ref();
        let results: js_sys::Array = database.batch(statements)?.await?.unchecked_into();
        results.iter().map(|result| Ok(Rows(js_sys::Reflect::get(&result, &"results".into())?))).collect()
    }
}
