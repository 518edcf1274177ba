//! The templates of `syntax-rules`, `syntax` and `quasisyntax`.

use ir::{Span, VarId};
use smallvec::SmallVec;

use super::host::{Engine, Host};
use super::pattern::Notation;
use crate::form::{Form, Items, Mark, Matched, Parsed, Provenance, Run, Shape, deeper, malformed};
use crate::ids::ScopeId;
use crate::keyword::Keyword;
use crate::scope::Denotation;

pub(crate) struct Template {
    root: Part,
    /// Where each register gets its first value, if not from an ellipsis.
    pub inputs: Vec<Option<Input>>,
    scope: ScopeId,
}

impl Template {
    /// The slot of the pattern variable that is the whole template.
    pub fn lone_variable(&self) -> Option<u32> {
        match (&self.root, &self.inputs[..]) {
            (Part::Register(0), &[Some(Input::Variable { slot, .. })]) => Some(slot),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Input {
    Variable { holder: Option<VarId>, slot: u32 },
    Unsyntax(Form),
    UnsyntaxSplicing(Form),
}

enum Part {
    Register(usize),
    /// An identifier to rename, or a constant.
    Leaf(Form),
    List {
        elements: Vec<Element>,
        tail: Option<Box<Part>>,
        source: Form,
    },
    Vector {
        elements: Vec<Element>,
        source: Form,
    },
}

struct Element {
    part: Part,
    /// One for each ellipsis after it, the last first.
    loops: Vec<Loop>,
}

/// Each register that an ellipsis steps through, and the one that receives its items.
type Loop = SmallVec<[(usize, usize); 2]>;

/// Which identifiers are pattern variables.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Style {
    /// Those bound in this very scope.
    Rule(ScopeId),
    Syntax,
    Quasisyntax,
}

struct Compiler<'a> {
    notation: &'a Notation,
    style: Style,
    inputs: Vec<Option<Input>>,
    /// The ellipses around the current part, the innermost last.
    loops: Vec<Loop>,
    is_escaped: bool,
    is_quoted: bool,
    /// How many `quasisyntax` forms lie between.
    nesting: u32,
}

impl Compiler<'_> {
    /// The register of an input that the innermost `depth` ellipses step through.
    fn register(&mut self, input: Input, depth: usize) -> Option<usize> {
        let mut add = |input| {
            self.inputs.push(input);
            self.inputs.len() - 1
        };
        let mut register = add(Some(input));
        // Ellipses further out only repeat it. With too few, the template is in error.
        let outermost = self.loops.len().checked_sub(depth)?;
        // Each ellipsis takes one level off: it steps through one register and puts each item in
        // the next.
        for repetition in &mut self.loops[outermost..] {
            let item = add(None);
            repetition.push((register, item));
            register = item;
        }
        Some(register)
    }
}

impl<H: Host> Engine<'_, H> {
    pub(crate) fn template(
        &mut self,
        form: Form,
        notation: &Notation,
        style: Style,
    ) -> Parsed<Template> {
        let mut compiler = Compiler {
            notation,
            style,
            inputs: Vec::new(),
            loops: Vec::new(),
            is_escaped: false,
            is_quoted: false,
            nesting: 0,
        };
        let root = self.template_part(form, &mut compiler)?;
        Ok(Template {
            root,
            inputs: compiler.inputs,
            scope: notation.scope,
        })
    }

    fn template_part(&mut self, form: Form, compiler: &mut Compiler) -> Parsed<Part> {
        match self.host.forms()[form].shape {
            Shape::Identifier(_) => self.template_identifier(form, compiler),
            Shape::Vector(run) => Ok(Part::Vector {
                elements: self.elements(run, compiler)?,
                source: form,
            }),
            Shape::List(run, tail) => {
                // An escape or a quotation holds for the rest of its own list only.
                let saved = (compiler.is_escaped, compiler.is_quoted, compiler.nesting);
                let part = self.template_list(form, run, tail, compiler);
                (compiler.is_escaped, compiler.is_quoted, compiler.nesting) = saved;
                part
            }
            _ => Ok(Part::Leaf(form)),
        }
    }

    fn template_identifier(&mut self, form: Form, compiler: &mut Compiler) -> Parsed<Part> {
        let rule = match compiler.style {
            Style::Rule(scope) => Some(scope),
            Style::Syntax | Style::Quasisyntax => None,
        };
        let meaning = self.host.template_name(form, rule, compiler.notation.scope);
        if let Some(Denotation::Pattern {
            holder,
            slot,
            depth,
        }) = meaning
        {
            return match compiler.register(Input::Variable { holder, slot }, depth as usize) {
                Some(register) => Ok(Part::Register(register)),
                None => malformed(
                    form,
                    format!(
                        "`{}` needs an ellipsis after it",
                        self.host.forms().spelling(form)
                    ),
                ),
            };
        }
        if self.host.is_template_operator(form) {
            return malformed(form, "`~?` and `~@` in a template are not followed");
        }
        // A quoted name is data, and no reference to what it would name.
        if !compiler.is_quoted {
            self.host.note_in_template(form, compiler.notation.scope);
        }
        Ok(Part::Leaf(form))
    }

    /// The keyword of `quasisyntax` that this form is, if they have a meaning here.
    fn quasisyntax_keyword(&mut self, form: Form, compiler: &Compiler) -> Option<Keyword> {
        if compiler.style != Style::Quasisyntax {
            return None;
        }
        let keyword = Keyword::spelled(self.host.forms().spelling(form))?;
        matches!(
            keyword,
            Keyword::Quasisyntax | Keyword::Unsyntax | Keyword::UnsyntaxSplicing
        )
        .then_some(keyword)
    }

    fn template_list(
        &mut self,
        form: Form,
        mut run: Run,
        mut tail: Option<Form>,
        compiler: &mut Compiler,
    ) -> Parsed<Part> {
        let items = Items::from_slice(&self.host.forms()[run]);
        match (&items[..], tail) {
            (&[head, operand], None) => {
                // `(... template)`, in which an ellipsis is an identifier like any other.
                if !compiler.is_escaped && self.is_ellipsis(head, compiler.notation) {
                    compiler.is_escaped = true;
                    return self.template_part(operand, compiler);
                }
                match self.quasisyntax_keyword(head, compiler) {
                    Some(Keyword::Quasisyntax) => compiler.nesting += 1,
                    Some(_) if compiler.nesting > 0 => compiler.nesting -= 1,
                    // `#,e` at the outermost level: the value of `e` comes in as an input.
                    Some(_) => {
                        return Ok(compiler
                            .register(Input::Unsyntax(operand), 0)
                            .map_or(Part::Leaf(form), Part::Register));
                    }
                    None => {}
                }
                match self.host.forms().spelling(head) {
                    "quote" | "quasiquote" => compiler.is_quoted = true,
                    "unquote" | "unquote-splicing" => compiler.is_quoted = false,
                    _ => {}
                }
            }
            // `(a . #,b)` is read as `(a unsyntax b)`.
            (&[.., marker, _], None)
                if self.quasisyntax_keyword(marker, compiler) == Some(Keyword::Unsyntax) =>
            {
                tail = Some(self.host.forms_mut().rest(form, run.len() - 2));
                run = run.slice(0, run.len() - 2);
            }
            _ => {}
        }
        let elements = self.elements(run, compiler)?;
        let tail = tail
            .map(|tail| self.template_part(tail, compiler).map(Box::new))
            .transpose()?;
        Ok(Part::List {
            elements,
            tail,
            source: form,
        })
    }

    fn elements(&mut self, run: Run, compiler: &mut Compiler) -> Parsed<Vec<Element>> {
        let mut elements = Vec::with_capacity(run.len());
        self.nested_syntax(run, |this| {
            let mut items = Items::from_slice(&this.host.forms()[run])
                .into_iter()
                .peekable();
            while let Some(item) = items.next() {
                // The ellipses after an item are opened before it is compiled, so that its
                // variables can join them. `x ... ...` opens two.
                let outer = compiler.loops.len();
                while items
                    .next_if(|&next| {
                        !compiler.is_escaped && this.is_ellipsis(next, compiler.notation)
                    })
                    .is_some()
                {
                    compiler.loops.push(Loop::new());
                }
                let head = this
                    .host
                    .forms()
                    .item(item, 0)
                    .and_then(|head| this.quasisyntax_keyword(head, compiler));
                let is_splice = compiler.nesting == 0 && head == Some(Keyword::UnsyntaxSplicing);
                let part = match this.host.forms().item(item, 1) {
                    // `#,@e` is `x ...`, for an `x` that holds the value of `e`.
                    Some(operand) if is_splice => {
                        compiler.loops.push(Loop::new());
                        compiler
                            .register(Input::UnsyntaxSplicing(operand), 1)
                            .map_or(Part::Leaf(item), Part::Register)
                    }
                    _ => this.template_part(item, compiler)?,
                };
                let loops = compiler.loops.split_off(outer);
                if loops.iter().any(Loop::is_empty) {
                    return malformed(item, "no pattern variable here has that many ellipses");
                }
                elements.push(Element { part, loops });
            }
            Ok(())
        })?;
        Ok(elements)
    }

    /// Fills a template in, given a first value for each register.
    pub(crate) fn instantiate(
        &mut self,
        template: &Template,
        registers: &mut [Matched],
        mark: Mark,
    ) -> Option<Form> {
        self.build(
            &template.root,
            &mut Instance {
                registers,
                mark,
                scope: template.scope,
            },
        )
    }

    /// The span and provenance of a copy of a template's text.
    fn copy_of(&self, source: Form) -> (Span, Provenance) {
        match self.host.forms()[source].provenance {
            Provenance::Computed => (self.host.forms()[source].span, Provenance::Computed),
            _ => (self.host.forms()[source].span, Provenance::Template),
        }
    }

    fn build(&mut self, part: &Part, instance: &mut Instance) -> Option<Form> {
        match part {
            &Part::Register(register) => match instance.registers[register] {
                // The very form that was matched, so the user's text keeps its place and its names.
                Matched::One(form) => Some(form),
                _ => None,
            },
            &Part::Leaf(source) => {
                let shape = match self.host.forms()[source].shape {
                    Shape::Identifier(name) => {
                        Shape::Identifier(self.host.rename(name, instance.scope, instance.mark))
                    }
                    shape => shape,
                };
                let (span, provenance) = self.copy_of(source);
                let copy = self.host.forms_mut().add(shape, span, provenance);
                // A constant that was a guess in the template is one in the copy.
                if self.host.forms()[source].is_guess {
                    self.host.forms_mut().nodes[copy].is_guess = true;
                }
                Some(copy)
            }
            Part::List {
                elements,
                tail,
                source,
            } => {
                let items = deeper(|| self.build_all(elements, instance))?;
                let tail = match tail {
                    Some(tail) => Some(self.build(tail, instance)?),
                    None => None,
                };
                let (span, provenance) = self.copy_of(*source);
                Some(self.host.forms_mut().list(&items, tail, span, provenance))
            }
            Part::Vector { elements, source } => {
                let items = deeper(|| self.build_all(elements, instance))?;
                let shape = Shape::Vector(self.host.forms_mut().run(&items));
                let (span, provenance) = self.copy_of(*source);
                Some(self.host.forms_mut().add(shape, span, provenance))
            }
        }
    }

    fn build_all(&mut self, elements: &[Element], instance: &mut Instance) -> Option<Items> {
        let mut items = Items::new();
        for element in elements {
            self.repeat(&element.part, &element.loops, instance, &mut items)?;
        }
        Some(items)
    }

    fn repeat(
        &mut self,
        part: &Part,
        loops: &[Loop],
        instance: &mut Instance,
        items: &mut Items,
    ) -> Option<()> {
        let Some((outermost, inner)) = loops.split_first() else {
            items.push(self.build(part, instance)?);
            return Some(());
        };
        let lengths = outermost
            .iter()
            .map(|&(whole, _)| match instance.registers[whole] {
                Matched::One(_) => 0,
                Matched::Forms(run) => run.len(),
                Matched::Several { count, .. } => count as usize,
            });
        // Where the sequences differ in length, the shortest decides.
        for position in 0..lengths.min()? {
            for &(whole, item) in outermost {
                instance.registers[item] = match instance.registers[whole] {
                    Matched::Forms(run) => Matched::One(self.host.forms()[run][position]),
                    Matched::Several { start, .. } => {
                        self.host.forms().matches[start as usize + position]
                    }
                    one @ Matched::One(_) => one,
                };
            }
            self.repeat(part, inner, instance, items)?;
            // Nested ellipses multiply, so one template can use up the budget by itself.
            if position % 256 == 0 && !self.host.spend(position.min(256) + 1) {
                return None;
            }
        }
        Some(())
    }
}

struct Instance<'a> {
    registers: &'a mut [Matched],
    mark: Mark,
    scope: ScopeId,
}
