//! Objects that are not data, such as records and record types, inside the forms of a macro.
//!
//! In a form such an object is a numbered constant that is marked as a guess, so that the analysis
//! takes it for an unknown value. A transformer that meets it later, on any machine, gets a copy.

use std::sync::Arc;

use ir::Datum;
use machine::concrete::{Value, View};
use rustc_hash::FxHashSet;

use super::handle::Handle;
use super::invocation::{Running, Unpacked};
use super::state::{Client, Plan, Shipment, Workshop};
use crate::form::{Form, Forms};

impl<H: Client> Running<'_, H> {
    pub(super) fn embed(&mut self, object: Value) -> Form {
        // An object that came out of a parcel goes back as itself, and not as a second copy.
        if let Some(number) = self.number_of_unpacked(object) {
            return self.embedded_form(number);
        }
        let objects = &mut self.host.workshop().objects;
        let number = objects.len() as u32;
        objects.push(None);
        self.held.insert(number, self.machine.keep(object));
        self.embedded_form(number)
    }

    fn number_of_unpacked(&mut self, object: Value) -> Option<u32> {
        let stock = &mut *self.stock;
        // A value is an address, so the table holds only until the collector moves things.
        let moment = (self.machine.collections(), stock.unpacked.len());
        if stock.numbered_at != moment {
            stock.numbered_at = moment;
            stock.numbers.clear();
            for unpacked in stock.unpacked.values() {
                let contents = self.machine.kept(unpacked.contents);
                let View::Vector(objects) = self.machine.view(contents) else {
                    continue;
                };
                for (&object, &number) in objects.iter().zip(&unpacked.shipment.numbers) {
                    let least = stock.numbers.entry(object).or_insert(number);
                    *least = number.min(*least);
                }
            }
        }
        stock.numbers.get(&object).copied()
    }

    pub(super) fn embedded_form(&mut self, number: u32) -> Form {
        let atom = Datum::Foreign(Handle::Object(number).bits() as u32);
        let shape = self.host.forms_mut().shape_of(atom);
        let form = self.host.computed(shape);
        self.host.forms_mut().nodes[form].is_guess = true;
        form
    }

    /// Each machine unpacks a parcel once, so an object is `eq?` to itself in every use.
    pub(super) fn object(&mut self, number: u32) -> Option<Value> {
        if let Some(&root) = self.held.get(&number) {
            return Some(self.machine.kept(root));
        }
        let shipment = self.host.workshop().objects.get(number as usize)?.clone()?;
        self.has_read_guess |= shipment.is_guess;
        for plan in &shipment.plans {
            self.need(plan);
        }
        let position = shipment.numbers.binary_search(&number).ok()?;
        let unpacked = self
            .stock
            .unpacked
            .entry(shipment.numbers[0])
            .or_insert_with(|| {
                self.stock.unpacked_bytes += shipment.parcel.bytes();
                let contents = self.machine.unpack(&shipment.parcel);
                Unpacked {
                    contents: self.machine.keep(contents),
                    shipment,
                }
            });
        match self.machine.view(self.machine.kept(unpacked.contents)) {
            View::Vector(objects) => objects.get(position).copied(),
            _ => None,
        }
    }

    /// Says that the run may come by closures whose code needs the steps of this plan.
    pub(super) fn need(&mut self, plan: &Arc<Plan>) {
        if !self.plans.iter().any(|known| Arc::ptr_eq(known, plan)) {
            self.plans.push(plan.clone());
        }
    }

    /// Runs the steps of the plans from `first` on. That moves values, so a reply is passed through.
    pub(super) fn run_needed(&mut self, first: usize, reply: Value) -> Value {
        if first == self.plans.len() {
            return reply;
        }
        let (reply, plans) = (self.machine.keep(reply), self.plans[first..].to_vec());
        plans.iter().for_each(|plan| self.run_steps(&plan.steps));
        self.machine.release(reply)
    }

    /// Ends a run. Its objects go into one parcel, so that they still share what they shared.
    pub(super) fn pack_held(&mut self) {
        if self.held.is_empty() {
            return;
        }
        let mut held: Vec<_> = self.held.drain().collect();
        held.sort_unstable();
        let release = |&(_, root): &(u32, _)| self.machine.release(root);
        let objects: Vec<_> = held.iter().map(release).collect();
        let shipment = Arc::new(Shipment {
            parcel: self.machine.pack(&objects),
            numbers: held.iter().map(|&(number, _)| number).collect(),
            plans: self.plans.clone(),
            is_guess: self.has_read_guess,
        });
        // A parcel lasts as long as the workshop, so a macro that hoards them must be stopped.
        let bytes = shipment.parcel.bytes();
        self.host.spend(bytes / 10);
        let workshop = self.host.workshop();
        workshop.object_bytes += bytes;
        for &number in &shipment.numbers {
            workshop.objects[number as usize] = Some(shipment.clone());
        }
    }

    /// What `make-compile-time-value` was given, if it made this value.
    pub(super) fn compile_time_value(&self, value: Value) -> Option<Value> {
        match self.machine.view(value) {
            View::Pair(tag, inside) if tag == Handle::CompileTime.into() => Some(inside),
            _ => None,
        }
    }
}

/// The number of the object that a form stands for.
pub(super) fn object_in(forms: &Forms, form: Form) -> Option<u32> {
    let &Datum::Foreign(bits) = forms.atom(form)? else {
        return None;
    };
    match Handle::of(Value::Foreign(bits.into()))? {
        Handle::Object(number) => Some(number),
        _ => None,
    }
}

impl Workshop {
    /// The syntax inside the objects that are embedded in a form, and inside those in that syntax.
    pub fn forms_in_objects(&self, forms: &Forms, form: Form) -> Vec<Form> {
        if self.objects.is_empty() {
            return Vec::new();
        }
        let (mut found, mut waiting) = (Vec::new(), vec![form]);
        let (mut seen_parcels, mut seen_forms) = (FxHashSet::default(), FxHashSet::default());
        while let Some(form) = waiting.pop() {
            for part in forms.descendants(form) {
                let Some(Some(shipment)) =
                    object_in(forms, part).map(|number| &self.objects[number as usize])
                else {
                    continue;
                };
                if !seen_parcels.insert(shipment.numbers[0]) {
                    continue;
                }
                for value in shipment.parcel.foreign_values() {
                    if let Some(Handle::Form(inside)) = Handle::of(value)
                        && seen_forms.insert(inside)
                    {
                        found.push(inside);
                        waiting.push(inside);
                    }
                }
            }
        }
        found
    }
}
