//! Forms as values of the machine, and back.
//!
//! A transformer that works on plain data loses the places of the user's text. They are found again
//! by the identity of pairs, and for a symbol that was taken out of its list, by its spelling.

use ir::{Datum, Symbol};
use machine::concrete::{Value, View};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::embedding::object_in;
use super::handle::Handle;
use super::invocation::{Invocation, Running, Style};
use super::state::Client;
use crate::form::{Form, Items, Name, Node, Provenance, Shape, deeper};

/// Values that a transformer makes may be cyclic.
const MAX_DEPTH: u32 = 10_000;

/// What the symbols in a value mean.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Symbols {
    /// What they mean where the macro is used.
    Plain,
    /// What they mean where it is defined.
    Renamed,
    /// What they would mean beside this name.
    Beside(Name),
}

/// How identifiers are given to a transformer.
enum Identifiers<'a> {
    /// As handles, as are the lists that are older than this form and that no macro computed, and
    /// all constants but the listed ones.
    Wrapped(Form, &'a [Form]),
    Stripped,
    /// As symbols, noting each pair that is made.
    Tracked(&'a mut Invocation, &'a mut Vec<Value>),
}

/// The state of one conversion to a form.
struct Restoration<'a> {
    symbols: Symbols,
    invocation: &'a mut Invocation,
    /// Where each pair of the macro's use is among the invocation's.
    pairs: FxHashMap<Value, usize>,
    reused: FxHashSet<Form>,
    /// The identifiers that were made from symbols.
    loose: Vec<Form>,
}

impl<H: Client> Running<'_, H> {
    pub(super) fn syntax_of(
        &mut self,
        form: Form,
        first_new: Form,
        invocation: &mut Invocation,
    ) -> Option<Value> {
        self.note_copied_constants(first_new, invocation);
        self.value_of_form(
            form,
            &mut Identifiers::Wrapped(first_new, &invocation.plain_constants),
        )
    }

    /// All the forms from `first_new` on must be copies of a template.
    pub(super) fn note_copied_constants(&self, first_new: Form, invocation: &mut Invocation) {
        let forms = self.host.forms();
        let copies = (first_new.0..forms.nodes.len() as u32).map(Form);
        let is_constant =
            |&form: &Form| !matches!(forms.atom(form), None | Some(Datum::Keyword(_)));
        invocation
            .copied_constants
            .extend(copies.filter(is_constant));
    }

    /// Ends an invocation. If there was a guess, it may have chosen among the templates.
    pub(super) fn spread_guess(&mut self, invocation: &mut Invocation) {
        self.has_read_guess |= invocation.has_guessed;
        invocation.has_guessed = self.has_read_guess;
        if self.has_read_guess {
            for &constant in invocation
                .copied_constants
                .iter()
                .chain(&invocation.plain_constants)
            {
                let is_keyword = self.host.forms().keyword(constant).is_some();
                self.host.forms_mut().nodes[constant].is_guess |= !is_keyword;
            }
        }
    }

    pub(super) fn datum_of(&mut self, form: Form) -> Option<Value> {
        self.value_of_form(form, &mut Identifiers::Stripped)
    }

    /// The form as data in which made-up symbols keep its names apart.
    pub(super) fn data_of(&mut self, form: Form, invocation: &mut Invocation) -> Option<Value> {
        let known = invocation.pairs.len();
        let value =
            self.value_of_form(form, &mut Identifiers::Tracked(invocation, &mut Vec::new()));
        invocation.pairs.truncate(known);
        value
    }

    /// The arguments of a transformer, apart from any procedures.
    pub(super) fn arguments(
        &mut self,
        form: Form,
        invocation: &mut Invocation,
    ) -> Option<Vec<Value>> {
        if matches!(invocation.style, Style::SyntaxCase | Style::Variable) {
            return Some(vec![Handle::Form(form).into()]);
        }
        let mut pairs = Vec::new();
        let whole = self.value_of_form(form, &mut Identifiers::Tracked(invocation, &mut pairs))?;
        let keeper = self.stock.keeper;
        let machine = &mut *self.machine;
        let pairs = machine.vector(&pairs);
        machine.set_global(keeper, pairs);
        Some(match invocation.style {
            Style::Unhygienic => {
                let pair = |value| {
                    if let View::Pair(car, cdr) = machine.view(value) {
                        Some((car, cdr))
                    } else {
                        None
                    }
                };
                std::iter::successors(pair(whole), |&(_, rest)| pair(rest))
                    .skip(1)
                    .map(|(item, _)| item)
                    .collect()
            }
            Style::SyntacticClosure => vec![whole, Handle::UseEnvironment.into()],
            Style::ReverseSyntacticClosure => vec![whole, Handle::OwnEnvironment.into()],
            Style::Primitive => vec![
                whole,
                Handle::UseEnvironment.into(),
                Handle::OwnEnvironment.into(),
            ],
            _ => vec![whole],
        })
    }

    /// The form that a transformer's result stands for.
    pub(super) fn result(
        &mut self,
        value: Value,
        input: Form,
        invocation: &mut Invocation,
    ) -> Option<Form> {
        let symbols = match invocation.style {
            Style::SyntaxCase | Style::Variable => {
                return self.form_of(value, Symbols::Plain, invocation);
            }
            Style::ImplicitRenaming | Style::SyntacticClosure => Symbols::Renamed,
            Style::Unhygienic => {
                Symbols::Beside(self.host.forms().name(self.host.forms().item(input, 0)?)?)
            }
            Style::ExplicitRenaming | Style::ReverseSyntacticClosure | Style::Primitive => {
                Symbols::Plain
            }
        };
        self.restored_form(value, symbols, Some(input), invocation)
    }

    fn symbol_for(&mut self, name: Name, invocation: &mut Invocation) -> Symbol {
        let spelling = self.host.forms().symbol(name);
        match invocation.style {
            Style::Unhygienic => {
                invocation.names.entry(spelling).or_insert(name);
                spelling
            }
            style
                if style != Style::ImplicitRenaming && self.host.forms().alias(name).is_none() =>
            {
                spelling
            }
            _ => *invocation.symbols.entry(name).or_insert_with(|| {
                let symbol = Symbol::new(&format!("{spelling} {}", invocation.names.len()));
                invocation.names.insert(symbol, name);
                symbol
            }),
        }
    }

    fn value_of_form(&mut self, form: Form, identifiers: &mut Identifiers) -> Option<Value> {
        let node = self.host.forms()[form];
        if node.is_guess
            && let Some(number) = object_in(self.host.forms(), form)
        {
            return self.object(number);
        }
        let is_null = matches!(node.shape, Shape::List(run, _) if run.len() == 0);
        if let Identifiers::Wrapped(first_new, plain_constants) = *identifiers {
            let is_open = match node.shape {
                Shape::Identifier(_) => false,
                // A transformer gets back the values that it put in. Any other `#'#f` is true.
                Shape::Atom(_) => plain_constants.binary_search(&form).is_ok(),
                _ => form >= first_new || node.provenance == Provenance::Computed,
            };
            if !is_open && !is_null {
                return Some(Handle::Form(form).into());
            }
        }
        let (run, tail) = match (node.shape, &mut *identifiers) {
            (Shape::Identifier(name), Identifiers::Tracked(invocation, _)) => {
                return Some(Value::Symbol(self.symbol_for(name, invocation)));
            }
            (Shape::Identifier(name), _) => {
                return Some(Value::Symbol(self.host.forms().symbol(name)));
            }
            (Shape::Atom(atom), _) => {
                self.has_read_guess |= node.is_guess;
                return Some(self.machine.atom(&self.host.forms().atoms[atom]));
            }
            (Shape::Label(_) | Shape::Opaque(_), _) => return Some(Handle::Form(form).into()),
            (Shape::List(run, tail), _) => (run, tail),
            (Shape::Vector(run), _) => (run, None),
        };
        if !self.host.spend(run.len()) {
            return None;
        }
        let mut values = SmallVec::<[Value; 32]>::new();
        deeper(|| {
            for position in 0..run.len() {
                values.push(self.value_of_form(self.host.forms()[run][position], identifiers)?);
            }
            Some(())
        })?;
        if matches!(node.shape, Shape::Vector(_)) {
            return Some(self.machine.vector(&values));
        }
        let mut list = tail.map_or(Some(Value::Null), |tail| {
            self.value_of_form(tail, identifiers)
        })?;
        for (position, &value) in values.iter().enumerate().rev() {
            list = self.machine.cons(value, list);
            if let Identifiers::Tracked(invocation, pairs) = identifiers {
                let item = self.host.forms()[run][position];
                invocation
                    .pairs
                    .push((item, (position == 0).then_some(form)));
                pairs.push(list);
            }
        }
        Some(list)
    }

    pub(super) fn form_of(
        &mut self,
        value: Value,
        symbols: Symbols,
        invocation: &mut Invocation,
    ) -> Option<Form> {
        if let Some(Handle::Form(form)) = Handle::of(value) {
            return Some(form);
        }
        let (pairs, reused) = Default::default();
        self.restore(
            value,
            0,
            &mut Restoration {
                symbols,
                invocation,
                pairs,
                reused,
                loose: Vec::new(),
            },
        )
    }

    /// Like `form_of`, and finds the parts of the macro's use in the value. Given that use, it also
    /// finds the places of single symbols.
    pub(super) fn restored_form(
        &mut self,
        value: Value,
        symbols: Symbols,
        input: Option<Form>,
        invocation: &mut Invocation,
    ) -> Option<Form> {
        let keeper = self.stock.keeper;
        self.host.spend(invocation.pairs.len() / 4);
        let machine = &mut *self.machine;
        let View::Vector(pairs) = machine.view(machine.global(keeper)?) else {
            return None;
        };
        let pairs = pairs
            .iter()
            .copied()
            .zip(0..invocation.pairs.len())
            .collect();
        let mut restoration = Restoration {
            symbols,
            invocation,
            pairs,
            reused: FxHashSet::default(),
            loose: Vec::new(),
        };
        let form = self.restore(value, 0, &mut restoration)?;
        if let Some(input) = input {
            self.place_loose_identifiers(input, &restoration);
        }
        Some(form)
    }

    fn name_for(&mut self, symbol: Symbol, restoration: &Restoration) -> Name {
        let invocation = &*restoration.invocation;
        if let Some(&name) = invocation.names.get(&symbol) {
            return name;
        }
        let plain = self.host.forms_mut().name_of(symbol);
        match restoration.symbols {
            Symbols::Renamed if !invocation.free.contains(&symbol) => {
                self.host
                    .rename(plain, invocation.own_scope, invocation.mark)
            }
            Symbols::Beside(model) => self.host.name_beside(model, symbol.as_str()),
            _ => plain,
        }
    }

    fn restore(&mut self, value: Value, depth: u32, restoration: &mut Restoration) -> Option<Form> {
        if let Some(handle) = Handle::of(value) {
            return match handle {
                Handle::Form(form) => Some(form),
                Handle::Object(number) => Some(self.embedded_form(number)),
                _ => None,
            };
        }
        match self.machine.view(value) {
            _ if depth > MAX_DEPTH => None,
            View::Atom(Datum::Symbol(symbol)) => {
                let name = self.name_for(symbol, restoration);
                restoration
                    .loose
                    .push(self.host.computed(Shape::Identifier(name)));
                restoration.loose.last().copied()
            }
            View::Atom(atom) => {
                let size = if let Datum::String(text) = &atom {
                    text.len() / 8
                } else {
                    0
                };
                let is_constant = !matches!(atom, Datum::Null | Datum::Keyword(_));
                let shape = self.host.forms_mut().shape_of(atom);
                let form = self.host.computed(shape);
                if matches!(shape, Shape::Atom(_)) {
                    restoration.invocation.plain_constants.push(form);
                }
                // It may be another on the user's system.
                self.host.forms_mut().nodes[form].is_guess =
                    is_constant && (restoration.invocation.has_guessed || self.has_read_guess);
                self.host.spend(size).then_some(form)
            }
            View::Vector(values) => {
                let values = values.to_vec();
                let items: Items = deeper(|| {
                    values
                        .into_iter()
                        .map(|value| self.restore(value, depth + 1, restoration))
                        .collect::<Option<_>>()
                })?;
                let run = self.host.forms_mut().run(&items);
                self.host
                    .spend(1)
                    .then(|| self.host.computed(Shape::Vector(run)))
            }
            View::Pair(..) => deeper(|| self.restore_list(value, depth, restoration)),
            _ if matches!(value, Value::Values(_)) => None,
            View::Procedure | View::Other => Some(self.embed(value)),
        }
    }

    fn restore_list(
        &mut self,
        mut list: Value,
        depth: u32,
        restoration: &mut Restoration,
    ) -> Option<Form> {
        let origin = |restoration: &Restoration, pair| {
            restoration
                .pairs
                .get(&pair)
                .map(|&index| restoration.invocation.pairs[index])
        };
        let reuse = |this: &mut Self, restoration: &mut Restoration, value, form: Option<Form>| {
            let form = form.filter(|&form| this.is_unchanged(value, form, restoration))?;
            restoration.reused.insert(form);
            Some(form)
        };
        if let Some(form) = reuse(
            self,
            restoration,
            list,
            origin(restoration, list).and_then(|(_, whole)| whole),
        ) {
            return Some(form);
        }
        let mut items = SmallVec::<[Form; 32]>::new();
        while let Some((car, cdr)) = self.machine.halves(list) {
            let known = reuse(
                self,
                restoration,
                car,
                origin(restoration, list).map(|(item, _)| item),
            );
            items.push(match (known, Handle::of(car)) {
                (Some(form), _) | (None, Some(Handle::Form(form))) => form,
                _ => self.restore(car, depth + 1, restoration)?,
            });
            if !self.host.spend(1) {
                return None;
            }
            list = cdr;
        }
        let tail = if list == Value::Null {
            None
        } else {
            Some(self.restore(list, depth + 1, restoration)?)
        };
        let site = self.host.site();
        Some(
            self.host
                .forms_mut()
                .list(&items, tail, site, Provenance::Computed),
        )
    }

    /// Whether the value still stands for the form.
    fn is_unchanged(&mut self, mut value: Value, form: Form, restoration: &Restoration) -> bool {
        let (run, tail) = match (self.host.forms()[form].shape, value) {
            (Shape::Identifier(name), Value::Symbol(symbol)) => {
                return match restoration.invocation.style {
                    Style::Unhygienic => symbol == self.host.forms().symbol(name),
                    _ => self.name_for(symbol, restoration) == name,
                };
            }
            (Shape::Atom(atom), _) => {
                let wanted = self.host.forms().atoms[atom].clone();
                return matches!(self.machine.view(value), View::Atom(found) if found == wanted);
            }
            (Shape::List(run, tail), _) => (run, tail),
            (Shape::Vector(run), _) => {
                let View::Vector(values) = self.machine.view(value) else {
                    return false;
                };
                let values = values.to_vec();
                value = self.machine.list(&values, Value::Null);
                (run, None)
            }
            _ => return value == Handle::Form(form).into(),
        };
        for position in 0..run.len() {
            let View::Pair(car, cdr) = self.machine.view(value) else {
                return false;
            };
            if !self.host.spend(1)
                || !deeper(|| self.is_unchanged(car, self.host.forms()[run][position], restoration))
            {
                return false;
            }
            value = cdr;
        }
        tail.map_or(value == Value::Null, |tail| {
            self.is_unchanged(value, tail, restoration)
        })
    }

    /// Gives identifiers that were made from symbols the places of those in the use that are
    /// otherwise lost.
    fn place_loose_identifiers(&mut self, input: Form, restoration: &Restoration) {
        let mut lost = FxHashMap::<Name, (Vec<Form>, usize)>::default();
        let mut waiting: Vec<_> = self.host.forms().children(input).rev().collect();
        while let Some(form) = waiting.pop() {
            match self.host.forms().name(form) {
                _ if restoration.reused.contains(&form) => {}
                Some(name) => lost.entry(name).or_default().0.push(form),
                None => waiting.extend(self.host.forms().children(form).rev()),
            }
        }
        for &identifier in &restoration.loose {
            if let Some((places, used)) = self
                .host
                .forms()
                .name(identifier)
                .and_then(|name| lost.get_mut(&name))
            {
                // Which of several it came from is a guess, so it is never greyed out.
                let place = self.host.forms()[places[*used % places.len()]];
                self.host.forms_mut().nodes[identifier] = Node {
                    is_guess: true,
                    ..place
                };
                *used += 1;
            }
        }
    }
}
