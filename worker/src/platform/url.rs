//! The runtime's own URL parser, so that the Worker carries none, nor its tables of Unicode.

use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_name = URL)]
    pub type Url;
    #[wasm_bindgen(constructor, catch, js_class = "URL")]
    pub fn new(text: &str) -> Result<Url, JsValue>;
    #[wasm_bindgen(method, getter)]
    pub fn href(this: &Url) -> String;
    #[wasm_bindgen(method, getter)]
    pub fn origin(this: &Url) -> String;
    #[wasm_bindgen(method, getter, js_name = pathname)]
    pub fn path(this: &Url) -> String;
    #[wasm_bindgen(method, getter)]
    fn search(this: &Url) -> String;
    #[wasm_bindgen(method, getter, js_name = searchParams)]
    fn parameters(this: &Url) -> Parameters;

    type Parameters;
    #[wasm_bindgen(method)]
    fn append(this: &Parameters, name: &str, value: &str);
}

impl Url {
    pub fn query(&self) -> String {
        self.search().strip_prefix('?').unwrap_or_default().to_owned()
    }

    pub fn add_to_query<'a>(&self, pairs: impl IntoIterator<Item = (&'a str, &'a str)>) {
        pairs.into_iter().for_each(|(name, value)| self.parameters().append(name, value));
    }
}
