//! An expander that stays alive while its program runs, for `eval`.

use ir::{Arena, Datum, DatumId, ExprId, Origin, Program, Span};
use rustc_hash::FxHashMap;

use crate::expansion::Options;
use crate::form::{Form, Forms, Provenance, Shape, deeper};
use crate::ids::ModuleId;
use crate::index::Problem;
use crate::link::{Focus, Linker};
use crate::load;
use crate::profile::Dialect;
use crate::source::{Resolver, Source};
use crate::store::{Ambient, Caller, Purpose, Tables};
use crate::translate::{Definitions, Expander, scan_module};

/// Unlike [`crate::expand`], it knows the system: `cond-expand` is decided, and a name with no
/// binding is a variable with no value. It has no horizon, and cannot be cancelled.
pub struct Session<'a> {
    tables: Tables,
    caller: Caller<'a>,
    linker: Linker,
    top: ModuleId,
    problems: Vec<Problem>,
    /// The environments made so far, by the text of their imports.
    environments: FxHashMap<String, ModuleId>,
}

#[derive(Clone, Copy)]
pub enum Environment<'a> {
    /// The top level of the root.
    Interaction,
    /// What these import sets provide.
    Imports(&'a [DatumId]),
}

const UNCANCELLED: &str = "nothing cancels a session";

impl<'a> Session<'a> {
    pub fn new(root: &Source, resolver: &'a dyn Resolver, options: Options<'a>) -> Session<'a> {
        let caller = Caller {
            resolver,
            purpose: Purpose::Running,
            dialect: options.dialect,
            cancelled: None,
            root: root.file,
            open: load::open,
        };
        let mut tables = Tables::default();
        tables.files.add(root.clone());
        let store = &mut tables.lend(&caller);
        let mut linker = Linker::new(store, &[root.file]);
        linker.add_own(store, Focus::Whole).expect(UNCANCELLED);
        linker.add_everything(store).expect(UNCANCELLED);
        linker.finish(store);
        // A fault in any library stops the run.
        linker.own = linker.modules.clone();
        linker.own.retain(|&module| module != ModuleId::PRELUDE);
        let (problems, top) = (linker.problems(store), store.open(root.file));
        Session {
            tables,
            caller,
            linker,
            top,
            problems,
            environments: FxHashMap::default(),
        }
    }

    pub fn program(&self) -> &Program {
        &self.linker.image.program
    }

    /// What is wrong with the files, sorted by place.
    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }

    /// Expands a datum. The forms that this appends to the program must run before the result does.
    pub fn eval(
        &mut self,
        data: &Arena<DatumId, Datum>,
        form: DatumId,
        environment: Environment,
    ) -> Result<ExprId, String> {
        let site = load::start_of(&mut self.tables.lend(&self.caller), self.caller.root);
        let mut reader = DatumReader {
            forms: &mut self.tables.forms,
            data,
            site,
            open: FxHashMap::default(),
        };
        let form = reader.read(form);
        let module = match environment {
            Environment::Interaction => self.top,
            Environment::Imports(sets) => {
                let sets: Vec<_> = sets.iter().map(|&set| reader.read(set)).collect();
                self.environment(&sets, site)?
            }
        };
        let scope = self.tables.modules[module].scope;
        let code = self.extend(module, site, |expander, found| {
            expander.scan_all(&[form], scope, found)
        })?;
        let place = self.tables.files.place(site);
        let place = Span {
            file: self.caller.resolver.number(place.file),
            ..place
        };
        Ok(self
            .linker
            .image
            .program
            .sequence(&code, Origin::generated(place)))
    }

    /// Scans more forms at the top level of a module, and gives their code.
    fn extend(
        &mut self,
        module: ModuleId,
        site: Span,
        scan: impl FnOnce(&mut Expander, &mut Definitions),
    ) -> Result<Vec<ExprId>, String> {
        let store = &mut self.tables.lend(&self.caller);
        let (known_items, known_parts) =
            (store.modules[module].items.len(), self.linker.parts.len());
        scan_module(store.lend(), module, |expander, found| {
            expander.context.site = site;
            scan(expander, found);
        });
        let items = store.modules[module].items[known_items..].to_vec();
        let code = self
            .linker
            .add_scanned(store, module, &items)
            .expect(UNCANCELLED);
        let parts = self.linker.parts[known_parts..].iter();
        match parts.flat_map(|part| &part.body.notes.problems).next() {
            Some((problem, _)) => Err(problem.message.clone()),
            None => Ok(code),
        }
    }

    fn environment(&mut self, sets: &[Form], site: Span) -> Result<ModuleId, String> {
        let Tables {
            forms,
            modules,
            scopes,
            ..
        } = &mut self.tables;
        let key: String = sets.iter().map(|&set| forms.print(set)).collect();
        if let Some(&module) = self.environments.get(&key) {
            return Ok(module);
        }
        let module = modules.add(scopes, self.caller.root, Dialect::R7rs, Ambient::Portable);
        modules[module].ambient = None;
        let scope = modules[module].scope;
        self.extend(module, site, |expander, _| {
            sets.iter().for_each(|&set| expander.import(set, scope))
        })?;
        self.environments.insert(key, module);
        Ok(module)
    }
}

struct DatumReader<'a> {
    forms: &'a mut Forms,
    data: &'a Arena<DatumId, Datum>,
    site: Span,
    /// The forms of the compound data met so far, and whether each is still being read.
    open: FxHashMap<DatumId, (Form, bool)>,
}

impl DatumReader<'_> {
    fn add(&mut self, shape: Shape) -> Form {
        self.forms.add(shape, self.site, Provenance::Template)
    }

    fn read(&mut self, datum: DatumId) -> Form {
        let (items, tail) = match (&self.data[datum], self.open.get(&datum)) {
            (_, Some(&(form, true))) => return self.add(Shape::Label(form)),
            (_, Some(&(form, false))) => return form,
            (Datum::List { items, tail }, _) => (items, Some(*tail)),
            (Datum::Vector(items), _) => (items, None),
            (atom, _) => {
                let shape = self.forms.shape_of(atom.clone());
                return self.add(shape);
            }
        };
        let form = self.add(Shape::Vector(Default::default()));
        self.open.insert(datum, (form, true));
        let items: Vec<_> = deeper(|| items.iter().map(|&item| self.read(item)).collect());
        let tail = tail.map(|tail| deeper(|| self.read(tail)));
        let forms = &mut *self.forms;
        forms.nodes[form].shape = match tail {
            Some(_) => {
                let list = forms.list(&items, tail, self.site, Provenance::Template);
                forms[list].shape
            }
            None => Shape::Vector(forms.run(&items)),
        };
        self.open.insert(datum, (form, false));
        form
    }
}
