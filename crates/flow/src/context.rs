//! Times, environments and addresses: the allocation policy, which is the heart of an analysis.
//!
//! Any choice made here is sound. It decides only what is merged, and so precision and cost.

use ir::{Arena, ExprId, LambdaId, Role};
use machine::Site;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use standard::{Kinds, Primitive};

use crate::address::{Address, Env, TOP};
use crate::domain::{Atom, CONSTANT_KINDS, Domain, Value};
use crate::layout::{Layout, Owner};
use crate::options::Policy;

ir::id!(Name);

/// How far up the stack a call is recognised as recursive.
const MAX_RECURSION_SEARCH: usize = 32;

pub enum Allocator {
    Uniform(Policy),
    /// A copy of a procedure for each chain of calls that leads to it, recursion aside. Once a
    /// procedure has had this many, it gets as many again for single call sites, and then all other
    /// calls share one.
    Cloning(Arena<LambdaId, u32>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Time {
    Zero,
    /// A string of call sites, or a list of constant arguments.
    Named(Name),
    /// One call in one activation.
    Within(Site<Env>),
    At(ExprId),
    /// A recursive call with this symbol among its arguments.
    Message(Env, Atom),
}

/// The user's call on whose behalf the system's code runs.
#[derive(Clone, Copy, Debug)]
pub struct UserCall {
    pub site: ExprId,
    pub by: Option<Primitive>,
}

#[derive(Clone, Copy, Debug)]
pub struct Activation {
    pub owner: Owner,
    /// The closure's environment. `None` for a flat one, which all closures of the procedure share.
    pub parent: Option<Env>,
    pub base: Address,
    pub user_call: Option<UserCall>,
    time: Time,
}

pub struct Contexts {
    pub activations: Arena<Env, Activation>,
    /// The number of addresses given out.
    pub addresses: u32,
    allocator: Allocator,
    of_lambda: Arena<LambdaId, SmallVec<[Env; 2]>>,
    by_key: FxHashMap<Key, Env>,
    names: Arena<Name, Vec<u32>>,
    by_parts: FxHashMap<Vec<u32>, Name>,
}

type Key = (LambdaId, Option<Env>, Time);

/// A call whose time is to be chosen.
pub struct Entry<'a> {
    pub site: Site<Env>,
    pub lambda: LambdaId,
    pub role: Role,
    pub env: Env,
    pub arguments: &'a [Value],
}

impl Contexts {
    pub fn new(layout: &Layout, allocator: Allocator) -> Contexts {
        let mut activations = Arena::default();
        activations.push(Activation {
            owner: None,
            parent: Some(TOP),
            base: Address(0),
            user_call: None,
            time: Time::Zero,
        });
        Contexts {
            activations,
            addresses: layout.top_size,
            allocator,
            of_lambda: Arena::beside(&layout.lambdas, SmallVec::new()),
            by_key: FxHashMap::default(),
            names: Arena::default(),
            by_parts: FxHashMap::default(),
        }
    }

    #[inline]
    pub fn address(&self, env: Env, slot: u32) -> Address {
        Address(self.activations[env].base.0 + slot)
    }

    pub fn makes_copies(&self) -> bool {
        matches!(self.allocator, Allocator::Cloning(_))
    }

    /// An address outside every activation.
    pub fn fresh_address(&mut self) -> Address {
        self.addresses += 1;
        Address(self.addresses - 1)
    }

    pub fn activations_of(&self, owner: Owner) -> &[Env] {
        owner.map_or(&[TOP], |lambda| &self.of_lambda[lambda])
    }

    /// The expression in a user's file that a site is, or works for.
    pub fn user_site(&self, site: Site<Env>) -> ExprId {
        self.activations[site.env]
            .user_call
            .map_or(site.expr, |user_call| user_call.site)
    }

    /// The paper's `tick`.
    pub fn tick(&mut self, layout: &Layout, domain: &mut Domain, entry: &Entry) -> Env {
        let Entry {
            site, lambda, env, ..
        } = *entry;
        // The system's code is analysed afresh for each of the user's calls, under every policy.
        if layout.lambdas[lambda].provided {
            let by = if let Role::Standard(primitive) = entry.role {
                Some(primitive)
            } else {
                None
            };
            // A closure that such code makes stays with the call that made it, whoever calls it
            // later.
            let (maker, caller) = (self.activations[env], self.activations[site.env]);
            let employer = if maker.user_call.is_some() {
                maker
            } else {
                caller
            };
            let (time, user_call) = match employer.user_call {
                Some(user_call) => (employer.time, user_call),
                None => (
                    Time::Within(site),
                    UserCall {
                        site: site.expr,
                        by,
                    },
                ),
            };
            domain.work += 1;
            // The system's activations for one call share its time, so recursion makes no more.
            return self.activation(layout, (lambda, Some(env), time), Some(user_call));
        }
        // A flat closure of a top-level procedure has nothing to share.
        let flat = if env == TOP { Some(TOP) } else { None };
        let key = match self.allocator {
            // 0-CFA has one activation for each closure, which can mostly be found without hashing.
            Allocator::Uniform(Policy::ZeroCfa) => match self.of_lambda[lambda].first() {
                Some(&only) if self.activations[only].parent == Some(env) => return only,
                _ => (lambda, Some(env), Time::Zero),
            },
            Allocator::Uniform(Policy::KCfa(length)) => {
                (lambda, Some(env), self.call_string(site, length))
            }
            Allocator::Uniform(Policy::MCfa(length)) => {
                (lambda, flat, self.call_string(site, length))
            }
            Allocator::Uniform(Policy::Constants) => {
                let part = |&value: &Value| {
                    if is_constant(domain, value) {
                        value.index() as u32
                    } else {
                        0
                    }
                };
                (
                    lambda,
                    Some(env),
                    self.name(entry.arguments.iter().map(part).collect()),
                )
            }
            Allocator::Cloning(ref limits) => {
                domain.work += 3;
                let (limit, used) = (limits[lambda] as usize, self.of_lambda[lambda].len());
                let time = match (
                    self.running(site.env, lambda, env),
                    message(domain, entry.arguments),
                ) {
                    // Recursion goes back to the running copy, which keeps chains of calls finite.
                    (Some(running), None) => return running,
                    // An object that sends itself a message runs a different arm of its dispatch.
                    (Some(running), Some(message)) => Time::Message(running, message),
                    (None, _) => Time::Within(site),
                };
                [
                    // The sharpest key for which there is room. A call that has a copy keeps it, so
                    // that stepping it again does not move it to a blurred one.
                    ((lambda, Some(env), time), limit),
                    ((lambda, flat, Time::At(self.user_site(site))), 2 * limit),
                ]
                .into_iter()
                .find(|(key, limit)| used < *limit || (*limit > 0 && self.by_key.contains_key(key)))
                .map_or((lambda, flat, Time::Zero), |(key, _)| key)
            }
        };
        domain.work += 1;
        self.activation(layout, key, None)
    }

    /// The outermost activation of this closure in the chain of calls that leads to `caller`.
    fn running(&self, caller: Env, lambda: LambdaId, env: Env) -> Option<Env> {
        let called_from = |&inner: &Env| match self.activations[inner].time {
            Time::Within(site) => Some(site.env),
            Time::Message(outer, _) => Some(outer),
            _ => None,
        };
        std::iter::successors(Some(caller), called_from)
            .take(MAX_RECURSION_SEARCH)
            .find(|&candidate| {
                let Activation {
                    owner,
                    parent,
                    time,
                    ..
                } = self.activations[candidate];
                owner == Some(lambda) && parent == Some(env) && !matches!(time, Time::Message(..))
            })
    }

    fn call_string(&mut self, site: Site<Env>, length: u8) -> Time {
        let mut caller = self.activations[site.env];
        // A call that `map` makes for the user continues the string of the user's call.
        if let (Some(_), Time::Within(user)) = (caller.user_call, caller.time) {
            caller = self.activations[user.env];
        }
        let before = if let Time::Named(name) = caller.time {
            &self.names[name][..]
        } else {
            &[]
        };
        let sites = [self.user_site(site).0]
            .into_iter()
            .chain(before.iter().copied());
        self.name(sites.take(length.into()).collect())
    }

    fn name(&mut self, parts: Vec<u32>) -> Time {
        Time::Named(
            *self
                .by_parts
                .entry(parts)
                .or_insert_with_key(|parts| self.names.push(parts.clone())),
        )
    }

    fn activation(&mut self, layout: &Layout, key: Key, user_call: Option<UserCall>) -> Env {
        let (lambda, parent, time) = key;
        *self.by_key.entry(key).or_insert_with(|| {
            // One block holds every address of the activation, so `alloc` is an addition.
            let base = Address(self.addresses);
            self.addresses += layout.lambdas[lambda].size;
            let env = self.activations.push(Activation {
                owner: Some(lambda),
                parent,
                base,
                user_call,
                time,
            });
            self.of_lambda[lambda].push(env);
            env
        })
    }
}

/// Whether the value is one constant. There are finitely many, since none is ever computed.
fn is_constant(domain: &Domain, value: Value) -> bool {
    let kinds = domain.kinds(value);
    [Kinds::TRUE, Kinds::FALSE, Kinds::NULL].contains(&kinds)
        || (CONSTANT_KINDS.contains(kinds) && domain.sole_member(value).is_some())
}

fn message(domain: &Domain, arguments: &[Value]) -> Option<Atom> {
    arguments
        .iter()
        .filter_map(|&value| domain.sole_member(value))
        .find(|atom| atom.kind() == Kinds::SYMBOL)
}
