//! The procedures on text that systems add to R7RS, with which macro transformers make names and
//! messages.

use crate::concrete::fault::Fault;
use crate::concrete::machine::Concrete;
use crate::concrete::print::Style;
use crate::concrete::value::Value;

bodies! { machine;
    "symbol-append" [ref symbols @ ..] => {
        let names = symbols.iter().map(|symbol| Ok(symbol.symbol()?.as_str()));
        let names = names.collect::<Result<Vec<_>, Fault>>()?;
        machine.reserve::<u8>(names.iter().map(|name| name.len()).sum())?;
        Value::Symbol(machine.intern(&names.concat()))
    };
    "symbol->keyword" [symbol] => Value::Keyword(symbol.symbol()?);
    "keyword->symbol" [keyword] => match keyword {
        Value::Keyword(name) => Value::Symbol(name),
        _ => return Err(Fault::expected("a keyword", keyword)),
    };

    "string-null?" [string] => machine.text(string)?.is_empty();
    "string=" [left, right] => machine.text(left)? == machine.text(right)?;
    "string-prefix?" [prefix, string] => machine.text(string)?.starts_with(&machine.text(prefix)?);
    "string-suffix?" [suffix, string] => machine.text(string)?.ends_with(&machine.text(suffix)?);
    "string-contains" [string, part] => {
        let text = machine.text(string)?;
        let offset = text.find(&machine.text(part)?);
        // The search gives a count of bytes, and Scheme wants one of characters.
        offset.map_or(Value::False, |offset| text[..offset].chars().count().into())
    };
    "string-reverse" [string] => {
        let reversed: String = machine.text(string)?.chars().rev().collect();
        machine.string(&reversed)?
    };
    "string-pad" [string, width, ref fill @ ..] => machine.pad(string, width, fill, Side::Left)?;
    "string-pad-right" [string, width, ref fill @ ..] =>
        machine.pad(string, width, fill, Side::Right)?;
    "string-join" [strings, ref options @ ..] => machine.join(strings, options)?;
    // A character set is run as a vector of its members.
    "char-set" [ref characters @ ..] => machine.vector(characters);
    "list->char-set" [list] => {
        let characters = machine.items(list)?;
        machine.vector(&characters)
    };
    "string->char-set" [string] => {
        let characters: Vec<_> = machine.text(string)?.chars().map(Value::from).collect();
        machine.vector(&characters)
    };
    "char-set-contains?" [set, character] =>
        machine.elements::<Value>(set, &[])?.contains(&character);
    "object->string" [object] => {
        let text = machine.print(object, Style::Write)?;
        machine.string(&text)?
    };

    "format" [ref arguments @ ..] => match *arguments {
        [template @ Value::String(_), ref objects @ ..]
        | [Value::False, template, ref objects @ ..] => {
            let text = machine.format(template, objects)?;
            machine.string(&text)?
        }
        [Value::True, template, ref objects @ ..] =>
            machine.put_formatted(&[], template, objects)?.into(),
        [port, template, ref objects @ ..] =>
            machine.put_formatted(&[port], template, objects)?.into(),
        _ => return Err(super::body::unsupported(arguments)),
    };
    "printf" [template, ref objects @ ..] => machine.put_formatted(&[], template, objects)?;
    "fprintf" [port, template, ref objects @ ..] =>
        machine.put_formatted(&[port], template, objects)?;
    "put-char" [port, character] => machine.put_text(&character.char()?.to_string(), &[port])?;
    "put-string" [port, string] => {
        let text = machine.text(string)?;
        machine.put_text(&text, &[port])?
    };
    "put-datum" [port, object] => machine.put_value(object, Style::Write, &[port])?;
    "write-line" [object, ref port @ ..] => {
        machine.put_value(object, Style::Display, port)?;
        machine.put_text("\n", port)?
    };
}

/// Where a string is padded or cut.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Left,
    Right,
}

impl Concrete {
    fn pad(
        &mut self,
        string: Value,
        width: Value,
        fill: &[Value],
        side: Side,
    ) -> Result<Value, Fault> {
        let fill = match *fill {
            [] => ' ',
            [fill] => fill.char()?,
            _ => return Err(super::body::unsupported(fill)),
        };
        let mut chars = self.elements::<char>(string, &[])?;
        self.reserve::<char>(width.index()?)?;
        // The left side of a string is the right side of its reverse.
        let turn = |chars: &mut [char]| {
            if side == Side::Left {
                chars.reverse();
            }
        };
        turn(&mut chars);
        chars.resize(width.index()?, fill);
        turn(&mut chars);
        self.string(&String::from_iter(chars))
    }

    fn join(&mut self, strings: Value, options: &[Value]) -> Result<Value, Fault> {
        let separator = options
            .first()
            .copied()
            .unwrap_or_else(|| self.heap.string(" "));
        let grammar = options
            .get(1)
            .map_or(Ok("infix"), |name| name.symbol().map(|name| name.as_str()))?;
        let mut parts = Vec::new();
        for string in self.items(strings)? {
            match grammar {
                "suffix" => parts.extend([string, separator]),
                "infix" | "strict-infix" if parts.is_empty() => parts.push(string),
                _ => parts.extend([separator, string]),
            }
        }
        self.concatenate::<char>(&parts)
    }

    /// Knows the directives that all systems share. Any other is an error, and never wrong text.
    fn format(&mut self, template: Value, objects: &[Value]) -> Result<String, Fault> {
        let (source, mut text) = (self.text(template)?, String::new());
        let (mut chars, mut objects) = (source.chars(), objects.iter().copied());
        while let Some(character) = chars.next() {
            if character != '~' {
                text.push(character);
                continue;
            }
            match chars.next().map(|directive| directive.to_ascii_lowercase()) {
                Some('~') => text.push('~'),
                Some('%') => text.push('\n'),
                Some(directive @ ('a' | 'd' | 's')) => {
                    let object = objects
                        .next()
                        .ok_or_else(|| Fault::new("too few arguments for", &[template]))?;
                    text += &self.print(
                        object,
                        if directive == 's' {
                            Style::Write
                        } else {
                            Style::Display
                        },
                    )?;
                    // Each directive can add a large value, so the total is checked as it grows.
                    self.reserve::<u8>(text.len())?;
                }
                _ => {
                    return Err(Fault::new(
                        "only ~a, ~s, ~d, ~% and ~~ can be run:",
                        &[template],
                    ));
                }
            }
        }
        Ok(text)
    }

    fn put_formatted(
        &mut self,
        port: &[Value],
        template: Value,
        objects: &[Value],
    ) -> Result<(), Fault> {
        let text = self.format(template, objects)?;
        self.put_text(&text, port)
    }
}
