//! Keeps a user's text as text: one function for each kind of output that gives some text a
//! meaning. Names, strings, paths and settings all come from files that anyone may have written.
//!
//! Markdown is made by [`ide::Markup`], and URIs by [`crate::lsp::uri`].

use std::fmt::Write;

use ide::acts_on_display;
use serde::Serialize;

/// What a CI runner takes as a command to itself anywhere in a line of a log, less the last `[`.
const LOG_COMMANDS: [&str; 2] = ["##", "##vso"];

/// For a terminal, as part of one line. A control character is spelled as in a Scheme string.
pub fn line(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '\n' => shown += "\\n",
            '\t' => shown.push('\t'),
            _ if acts_on_display(character) => shown += &format!("\\x{:x};", u32::from(character)),
            _ => shown.push(character),
        }
    }
    shown
}

/// For a terminal, with its lines.
pub fn lines(text: &str) -> String {
    text.split('\n').map(line).collect::<Vec<_>>().join("\n")
}

/// For whole lines that may end up in the log of a CI job. GitHub makes an annotation of a line
/// that starts with `::error`, or that has `##[error]` in it.
pub fn log(text: &str) -> String {
    let defuse = |line: &str| {
        if line.trim_start().starts_with("::") {
            line.replacen(':', "\\x3a;", 1)
        } else {
            line.to_owned()
        }
    };
    let text: String = text.split_inclusive('\n').map(defuse).collect();
    without_log_commands(text, "\\x5b;")
}

fn without_log_commands(text: String, bracket: &str) -> String {
    LOG_COMMANDS.iter().fold(text, |text, command| {
        text.replace(&format!("{command}["), &format!("{command}{bracket}"))
    })
}

/// For a message that an editor pops up. VS Code makes a link of `[label](command:name)` there, and
/// has no way to escape one, so a space parts the two halves.
pub fn notification(text: &str) -> String {
    line(text).replace("](", "] (")
}

/// For the text of a SARIF message, where `{0}` is a placeholder and `[label](1)` a link.
pub fn sarif(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in line(text).chars() {
        match character {
            '{' | '}' => escaped.push(character),
            '[' | ']' | '\\' => escaped.push('\\'),
            _ => {}
        }
        escaped.push(character);
    }
    escaped
}

/// For a quoted label of Graphviz, which reads entities such as `&lt;` and escapes such as `\N`.
pub fn dot(text: &str) -> String {
    let label = lines(text)
        .replace('&', "&amp;")
        .replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('\n', "\\n");
    without_log_commands(label, "&#91;")
}

/// JSON that reads back as the same value, and is harmless on a terminal and in a log too.
pub fn json(value: &impl Serialize) -> serde_json::Result<String> {
    let mut escaped = String::new();
    for character in serde_json::to_string_pretty(value)?.chars() {
        // serde has escaped the line breaks in strings, so any that is left is part of the layout.
        if acts_on_display(character) && character != '\n' {
            let _ = write!(escaped, "\\u{:04x}", u32::from(character));
        } else {
            escaped.push(character);
        }
    }
    // Outside its strings, JSON has no `#`.
    Ok(without_log_commands(escaped, "\\u005b"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_terminal_gets_no_control_character() {
        let text = "a\x1b[2J\u{9b}\u{202e}\r\n\tλ";
        assert_eq!(line(text), "a\\x1b;[2J\\x9b;\\x202e;\\xd;\\n\tλ");
        assert_eq!(lines("a\x07\nb\n"), "a\\x7;\nb\n");
    }

    #[test]
    fn a_log_gets_no_command() {
        assert_eq!(
            log("a::b\n  ::error::c\nd ##[error]e ##vso[task]\n"),
            "a::b\n  \\x3a;:error::c\nd ##\\x5b;error]e ##vso\\x5b;task]\n"
        );
    }

    #[test]
    fn a_notification_gets_no_link() {
        assert_eq!(notification("[a](command:b)\n"), "[a] (command:b)\\n");
    }

    #[test]
    fn sarif_gets_no_placeholder_or_link() {
        assert_eq!(sarif(r"{0} \[a](1)"), r"{{0}} \\\[a\](1)");
    }

    #[test]
    fn a_label_gets_no_entity_or_escape() {
        assert_eq!(dot("&lt;\\N\"\n##["), r#"&amp;lt;\\N\"\n##&#91;"#);
    }

    #[test]
    fn json_loses_nothing() {
        let value = ["\x1b\u{9b}\u{202e}\n##[a]\\"];
        let text = json(&value).unwrap();
        assert!(text.is_ascii() && !text.contains("##["), "{text}");
        assert_eq!(serde_json::from_str::<[String; 1]>(&text).unwrap(), value);
    }
}
