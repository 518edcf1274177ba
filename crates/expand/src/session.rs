//! An expander that stays alive while its program runs, for `eval`.

use ir::{Arena, Datum, DatumId, ExprId, Program, Span};
use rustc_hash::FxHashMap;

use crate::expander::{Caller, Context, Expander};
use crate::expansion::expand_files;
use crate::form::{Form, Provenance, Shape, deeper};
use crate::modules::{Ambient, ModuleId};
use crate::{Dialect, Options, Problem, ProblemKind, Resolver, Source};

/// Unlike [`crate::expand`], it knows the system: `cond-expand` is decided, and a name with no binding is
/// a variable with no value.
pub struct Session<'a> {
    expander: Expander<'a>,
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

impl<'a> Session<'a> {
    pub fn new(root: &Source, resolver: &'a dyn Resolver, options: Options<'a>) -> Session<'a> {
        let (mut expander, top, _) = expand_files(
            root,
            &[],
            Caller {
                resolver,
                options,
                runs: true,
            },
        );
        expander
            .program
            .forms
            .splice(0..0, expander.prelude.take_forms());
        let mut problems = std::mem::take(&mut expander.problems);
        problems.sort_by_key(|problem| problem.span);
        Session {
            expander,
            top,
            problems,
            environments: FxHashMap::default(),
        }
    }

    pub fn program(&self) -> &Program {
        &self.expander.program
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
        let first = self.expander.program.forms.len();
        let site = Span {
            end: 0,
            ..self.expander.modules[self.top].extent
        };
        let mut reader = DatumReader {
            expander: &mut self.expander,
            data,
            site,
            open: FxHashMap::default(),
        };
        let form = reader.read(form);
        let module = match environment {
            Environment::Interaction => self.top,
            Environment::Imports(sets) => {
                let sets: Vec<_> = sets.iter().map(|&set| reader.read(set)).collect();
                self.environment(&sets, site)
            }
        };
        let expander = &mut self.expander;
        let known = expander.modules[module].forms.len();
        expander.expand_module(module, |expander, body| {
            expander.context.site = site;
            expander.scan(form, expander.modules[module].scope, body);
        });
        let own = expander.modules[module].forms.split_off(known);
        expander
            .program
            .forms
            .truncate(expander.program.forms.len() - own.len());
        expander
            .program
            .forms
            .splice(first..first, expander.prelude.take_forms());
        match expander
            .problems
            .drain(..)
            .find(|problem| problem.kind != ProblemKind::UnboundVariable)
        {
            Some(problem) => Err(problem.message),
            None => Ok(expander.program.sequence(&own, ir::Origin::generated(site))),
        }
    }

    fn environment(&mut self, sets: &[Form], site: Span) -> ModuleId {
        let expander = &mut self.expander;
        let key: String = sets
            .iter()
            .map(|&set| expander.forms.print(set, &|_| None))
            .collect();
        if let Some(&module) = self.environments.get(&key) {
            return module;
        }
        let module =
            expander
                .modules
                .add(&mut expander.scopes, site, Dialect::R7rs, Ambient::Portable);
        expander.modules[module].ambient = None;
        expander.in_context(
            Context {
                site,
                ..Context::new(module)
            },
            |expander| {
                sets.iter()
                    .for_each(|&set| expander.import(set, expander.modules[module].scope));
            },
        );
        if expander.problems.is_empty() {
            self.environments.insert(key, module);
        }
        module
    }
}

struct DatumReader<'a, 'b> {
    expander: &'a mut Expander<'b>,
    data: &'a Arena<DatumId, Datum>,
    site: Span,
    /// The forms of the compound data met so far, and whether each is still being read.
    open: FxHashMap<DatumId, (Form, bool)>,
}

impl DatumReader<'_, '_> {
    fn add(&mut self, shape: Shape) -> Form {
        self.expander
            .forms
            .add(shape, self.site, Provenance::Template)
    }

    fn read(&mut self, datum: DatumId) -> Form {
        let (items, tail) = match (&self.data[datum], self.open.get(&datum)) {
            (_, Some(&(form, true))) => return self.add(Shape::Label(form)),
            (_, Some(&(form, false))) => return form,
            (Datum::List { items, tail }, _) => (items, Some(*tail)),
            (Datum::Vector(items), _) => (items, None),
            (atom, _) => {
                let shape = self.expander.forms.shape_of(atom.clone());
                return self.add(shape);
            }
        };
        let form = self.add(Shape::Vector(Default::default()));
        self.open.insert(datum, (form, true));
        let items: Vec<_> = deeper(|| items.iter().map(|&item| self.read(item)).collect());
        let tail = tail.map(|tail| deeper(|| self.read(tail)));
        let forms = &mut self.expander.forms;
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
