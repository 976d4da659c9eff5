//! What the validator compiles from a dictionary, and where it keeps that.

use std::sync::{Arc, Mutex, PoisonError, Weak};

use super::conditions;
use super::vector::{Job, Tables};
use crate::dictionary::{Dictionary, Template};
use crate::route::RouteKey;
use crate::rule::RuleSet;

/// All that one type of message is checked against.
pub(super) struct Plan {
    dictionary: Dictionary,
    template: Arc<Template>,
    tables: Arc<Tables>,
}

impl Plan {
    #[inline(always)]
    pub(super) fn job<'a>(&'a self, bytes: &'a [u8]) -> Job<'a> {
        Job { tables: &self.tables, template: &self.template, dictionary: &self.dictionary, bytes }
    }
}

struct Shared {
    /// While a weak reference is held, no other template has the same address.
    template: Weak<Template>,
    rules: RuleSet,
    tables: Arc<Tables>,
}

/// The process's one set of tables for a template and some rules, so that a thousand decoders share it.
fn shared_tables(dictionary: &Dictionary, template: &Arc<Template>, msg_type: &[u8], rules: RuleSet) -> Arc<Tables> {
    static ALL: Mutex<Vec<Shared>> = Mutex::new(Vec::new());
    let mut all = ALL.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(shared) = all.iter().find(|it| it.template.as_ptr() == Arc::as_ptr(template) && it.rules == rules) {
        return shared.tables.clone();
    }
    // The tables of dictionaries that have been dropped go now.
    all.retain(|shared| shared.template.strong_count() > 0);
    let applicable = rules.without(conditions::inapplicable(template, msg_type));
    let tables = Arc::new(Tables::new(dictionary, template, msg_type, applicable));
    all.push(Shared { template: Arc::downgrade(template), rules, tables: tables.clone() });
    tables
}

/// How many plans a decoder keeps at hand.
const WAYS: usize = 4;

/// The plans that one decoder has used. Only its first message of each type takes a lock.
pub(super) struct Plans {
    rules: RuleSet,
    used: Vec<Plan>,
    /// By the low bits of MsgType, which differ for `s`, `t` and `u`.
    latest: [Latest; WAYS],
}

/// The last plan that was used for some types of message.
#[derive(Clone, Copy, Default)]
struct Latest {
    /// That of its message, if the key decides the route.
    key: RouteKey,
    /// The address of its template.
    template: usize,
    index: usize,
}

impl Plans {
    pub(super) fn new(rules: RuleSet) -> Self {
        // The three crosses of a few versions.
        Plans { rules, used: Vec::with_capacity(16), latest: Default::default() }
    }

    #[inline(always)]
    pub(super) fn get(&self, index: usize) -> &Plan {
        &self.used[index]
    }

    /// The index of a message's plan, if it is known without routing the message.
    #[inline(always)]
    pub(super) fn recall(&self, key: RouteKey, msg_type: &[u8]) -> Option<usize> {
        let latest = &self.latest[way(msg_type)];
        (latest.key == key).then_some(latest.index)
    }

    /// The index of the plan for a message that has been routed to this template.
    #[inline(always)]
    pub(super) fn choose(
        &mut self,
        key: RouteKey,
        msg_type: &[u8],
        dictionary: &Dictionary,
        template: &Arc<Template>,
    ) -> usize {
        let (way, address) = (way(msg_type), Arc::as_ptr(template).addr());
        if self.latest[way].template != address {
            self.latest[way].index = self.find(dictionary, template, msg_type);
            self.latest[way].template = address;
        }
        self.latest[way].key = if key.decides_route() { key } else { RouteKey::default() };
        self.latest[way].index
    }

    #[cold]
    fn find(&mut self, dictionary: &Dictionary, template: &Arc<Template>, msg_type: &[u8]) -> usize {
        if let Some(index) = self.used.iter().position(|plan| Arc::ptr_eq(&plan.template, template)) {
            return index;
        }
        let tables = shared_tables(dictionary, template, msg_type, self.rules);
        self.used.push(Plan { dictionary: dictionary.clone(), template: template.clone(), tables });
        self.used.len() - 1
    }
}

#[inline(always)]
fn way(msg_type: &[u8]) -> usize {
    usize::from(msg_type[0]) % WAYS
}
