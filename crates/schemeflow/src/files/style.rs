//! The style of indentation that the folders around a file state.

use std::path::Path;

use ec4rs::{ConfigParser, Properties, PropertiesSource};
use indent::{Blanks, Style};

use super::read;

/// What `.editorconfig` files say, and over that the nearest `.dir-locals.el`.
pub fn style_of(file: &Path, complaints: &mut Vec<String>) -> Style {
    let mut style = Style::default();
    // A buffer with no file is in no folder.
    if file.is_relative() {
        return style;
    }
    apply(&editorconfig(file, complaints), &mut style);
    if let Some(found) = above(file, ".dir-locals.el", complaints).next() {
        style.read_dir_locals(&found.text, &found.way_to_file);
    }
    style
}

struct Found {
    name: String,
    text: String,
    /// From its folder, with `/` between the parts.
    way_to_file: String,
}

/// Each file of this name in a folder above `file`, the nearest first.
fn above(file: &Path, name: &str, complaints: &mut Vec<String>) -> impl Iterator<Item = Found> {
    file.ancestors().skip(1).filter_map(move |folder| {
        let path = Some(folder.join(name)).filter(|path| path.exists())?;
        let name = path.display().to_string();
        let text = read(&path).map_err(|cause| complaints.push(format!("{name}: {cause}")));
        let parts = file.strip_prefix(folder).ok()?.iter();
        let parts: Vec<_> = parts.map(|part| part.to_string_lossy()).collect();
        Some(Found {
            name,
            text: text.ok()?.text,
            way_to_file: parts.join("/"),
        })
    })
}

fn editorconfig(file: &Path, complaints: &mut Vec<String>) -> Properties {
    let (mut nearest_first, mut faults) = (Vec::new(), Vec::new());
    for found in above(file, ".editorconfig", complaints) {
        let mut properties = Properties::new();
        let is_root = ConfigParser::new(found.text.as_bytes())
            .map_err(ec4rs::Error::Parse)
            .and_then(|mut parser| {
                parser.apply_to(&mut properties, &found.way_to_file)?;
                Ok(parser.is_root)
            });
        match is_root {
            Ok(is_root) => {
                nearest_first.push(properties);
                if is_root {
                    break;
                }
            }
            Err(error) => faults.push(format!("{}: {error}; the file is not used", found.name)),
        }
    }
    complaints.append(&mut faults);
    let pairs = nearest_first.iter().rev().flatten();
    let mut properties: Properties = pairs.map(|(key, value)| (key, value.clone())).collect();
    properties.use_fallbacks();
    properties
}

fn apply(properties: &Properties, style: &mut Style) {
    let value = |key| properties.get_raw_for_key(key).into_str().to_lowercase();
    match value("indent_style").as_str() {
        "tab" => style.blanks = Blanks::Tabs,
        "space" => style.blanks = Blanks::Spaces,
        _ => {}
    }
    if let Ok(width) = value("indent_size").parse() {
        style.set_body_width(width);
    }
    if let Ok(width) = value("tab_width").parse() {
        style.set_tab_width(width);
    }
    style.trims_lines = value("trim_trailing_whitespace") != "false";
}
