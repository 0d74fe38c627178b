//! Makes one HTML file that needs no other, from the files in `launcher/page`.
//!
//! The scripts are ES modules, which import each other as `page/NAME.js`. An import map gives each such
//! name a `data:` URL that holds the module unchanged, since a page on disk may import no file.

use std::fmt::Write;

use serde_json::{Map, json};

macro_rules! asset {
    ($($name:expr),+) => { include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/page/", $($name),+)) };
}

macro_rules! modules {
    ($($name:literal),*) => {
        &[$(Module { name: concat!("page/", $name, ".js"), source: asset!($name, ".js") }),*]
    };
}

struct Module {
    /// What an `import` calls it.
    name: &'static str,
    source: &'static str,
}

/// One kind of page.
pub(super) struct Document {
    body: &'static str,
    /// Those that it needs besides the common ones. The first is run.
    modules: &'static [Module],
}

const COMMON: &[Module] = modules![
    "address",
    "camera",
    "caption",
    "dom",
    "flights",
    "health",
    "keys",
    "landmarks",
    "legend",
    "lettering",
    "map",
    "marks",
    "network",
    "palette",
    "placer",
    "player",
    "regions",
    "theme",
    "timeline",
    "words"
];

pub(super) const ONE_RUN: Document = Document {
    body: asset!("index.html"),
    modules: modules!["main", "diagram", "guide", "live", "panels", "play"],
};

pub(super) const MANY_RUNS: Document =
    Document { body: asset!("compare.html"), modules: modules!["compare"] };

impl Document {
    /// `data` is JSON. It goes in last, so nothing in it can be taken for a placeholder.
    pub(super) fn with_data(&self, data: &str) -> String {
        asset!("frame.html")
            .replace("<!--BODY-->", self.body)
            .replace("/*STYLE*/", asset!("style.css"))
            .replace("/*MAIN*/", self.modules[0].name)
            .replace("/*IMPORTS*/", &within_script(&self.import_map()))
            .replace("/*DATA*/", &within_script(data))
    }

    fn all_modules(&self) -> impl Iterator<Item = &Module> {
        COMMON.iter().chain(self.modules)
    }

    fn import_map(&self) -> String {
        let urls: Map<_, _> =
            self.all_modules().map(|module| (module.name.into(), module.url().into())).collect();
        format!("{:#}", json!({ "imports": urls }))
    }
}

impl Module {
    fn url(&self) -> String {
        // The comment names the module in a browser's debugger.
        let text = format!("{}//# sourceURL={}\n", self.source, self.name);
        let mut url = String::from("data:text/javascript;charset=utf-8,");
        for c in text.chars() {
            // A URL drops line ends and tabs, and gives these two marks a meaning.
            if c.is_ascii_control() || matches!(c, '%' | '#') {
                let _ = write!(url, "%{:02X}", u32::from(c));
            } else {
                url.push(c);
            }
        }
        url
    }
}

/// In JSON a `<` is always inside a string, where its escape cannot end the script element.
fn within_script(json: &str) -> String {
    json.replace('<', "\\u003c")
}

#[test]
fn a_page_holds_every_module_that_it_imports() {
    for document in [ONE_RUN, MANY_RUNS] {
        let lines = document.all_modules().flat_map(|module| module.source.lines());
        let imports: Vec<_> = lines.filter(|line| line.starts_with("import ")).collect();
        assert!(!imports.is_empty());
        for import in imports {
            let is_imported = |module: &Module| import.ends_with(&format!(" from \"{}\";", module.name));
            assert!(document.all_modules().any(is_imported), "{import}");
        }
    }
}
