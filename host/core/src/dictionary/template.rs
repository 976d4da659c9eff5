//! One message type with its components spelled out: where each tag may stand.

use std::collections::{HashMap, HashSet};

use super::model::{Definition, Member, MessageDef, Part};
use super::tag_map::TagMap;
use crate::level::{Level, Section};
use crate::tag;

/// The scope of the fields that are in no group.
pub(crate) const ROOT: usize = 0;

/// A place for a tag.
pub(crate) struct Slot {
    pub(crate) tag: u32,
    pub(crate) scope: usize,
    pub(crate) level: Level,
    pub(crate) required: bool,
    pub(crate) deprecated: bool,
    /// For a group's count, the scope of its entries.
    pub(crate) group: Option<usize>,
    /// Whether it begins no group and no entry, and its tag is below 65,535 and not one of the frame's.
    pub(crate) is_ordinary: bool,
    /// The next slot for this tag. Only a venue's dictionary puts a tag in two scopes.
    next: Option<usize>,
}

/// The top level of a message, or the entries of one group.
pub(crate) struct Scope {
    pub(crate) parent: Option<usize>,
    pub(crate) depth: usize,
    pub(crate) count_tag: u32,
    /// 0 until it has a slot.
    first_tag: u32,
    pub(crate) required: Vec<usize>,
}

/// Slots are numbered in the definition's order.
pub(crate) struct Template {
    pub(crate) slots: Vec<Slot>,
    pub(crate) scopes: Vec<Scope>,
    first_slot: TagMap,
}

impl Template {
    /// The definition must have passed the soundness check.
    pub(super) fn new(definition: &Definition, message: &MessageDef) -> Self {
        let root = Scope { parent: None, depth: 0, count_tag: 0, first_tag: 0, required: Vec::new() };
        let mut layout = Layout {
            components: definition.components.iter().map(|it| (&*it.name, &*it.members)).collect(),
            taken: HashSet::new(),
            slots: Vec::new(),
            scopes: vec![root],
        };
        for (section, members) in [
            (Section::Header, &definition.header),
            (Section::Body, &message.members),
            (Section::Trailer, &definition.trailer),
        ] {
            layout.add(members, Context { scope: ROOT, section, required: true, deprecated: false });
        }
        let Layout { mut slots, scopes, .. } = layout;
        let mut later = HashMap::new();
        for (index, slot) in slots.iter_mut().enumerate().rev() {
            let has_ordinary_tag = slot.tag < u16::MAX.into() && !tag::FRAMING.contains(&slot.tag);
            slot.is_ordinary = slot.group.is_none() && !slot.level.starts_entry() && has_ordinary_tag;
            slot.next = later.insert(slot.tag, index);
        }
        Template { first_slot: TagMap::of_first(slots.iter().map(|slot| slot.tag)), slots, scopes }
    }

    /// A tag's slot and its index, if it has exactly one.
    #[inline(always)]
    pub(crate) fn only_slot(&self, tag: u32) -> Option<(usize, &Slot)> {
        let index = self.first_slot.get(tag)?;
        Some((index, &self.slots[index])).filter(|(_, slot)| slot.next.is_none())
    }

    /// Every slot for a tag.
    #[inline]
    pub(crate) fn slots_of(&self, tag: u32) -> impl Iterator<Item = usize> {
        std::iter::successors(self.first_slot.get(tag), |&slot| self.slots[slot].next)
    }

    #[inline]
    pub(crate) fn slot_in(&self, scope: usize, tag: u32) -> Option<usize> {
        self.slots_of(tag).find(|&slot| self.slots[slot].scope == scope)
    }

    /// The scope of the group that `count_tag` counts within `scope`.
    pub(crate) fn group_in(&self, scope: usize, count_tag: u32) -> Option<usize> {
        self.slots[self.slot_in(scope, count_tag)?].group
    }

    /// The count tag of a group that this tag has a slot in.
    pub(crate) fn group_of(&self, tag: u32) -> Option<u32> {
        self.slots_of(tag).map(|slot| self.scopes[self.slots[slot].scope].count_tag).find(|&count_tag| count_tag != 0)
    }

    /// Whether this tag has a slot in this group or in one within it, and none elsewhere.
    pub(crate) fn is_only_within(&self, tag: u32, count_tag: u32) -> bool {
        let is_within = |slot: usize| {
            let mut scopes = std::iter::successors(Some(self.slots[slot].scope), |&scope| self.scopes[scope].parent);
            scopes.any(|scope| self.scopes[scope].count_tag == count_tag)
        };
        self.slots_of(tag).next().is_some() && self.slots_of(tag).all(is_within)
    }

    pub(crate) fn first_tag(&self, scope: usize) -> u32 {
        self.scopes[scope].first_tag
    }
}

struct Layout<'a> {
    components: HashMap<&'a str, &'a [Member]>,
    taken: HashSet<(usize, u32)>,
    slots: Vec<Slot>,
    scopes: Vec<Scope>,
}

/// What members inherit from the components around them.
#[derive(Clone, Copy)]
struct Context {
    scope: usize,
    section: Section,
    required: bool,
    deprecated: bool,
}

impl<'a> Layout<'a> {
    fn add(&mut self, members: &'a [Member], around: Context) {
        for member in members {
            let required = around.required && member.required;
            let context = Context { required, deprecated: around.deprecated || member.deprecated, ..around };
            match &member.part {
                Part::Component(name) => self.add(self.components[&**name], context),
                // A tag listed twice in one scope keeps its first place.
                Part::Field(tag) | Part::Group(tag, _) if !self.taken.insert((context.scope, *tag)) => {}
                Part::Field(tag) => self.add_slot(*tag, None, context),
                Part::Group(tag, entry) => {
                    let scope = self.scopes.len();
                    self.add_slot(*tag, Some(scope), context);
                    self.scopes.push(Scope {
                        parent: Some(context.scope),
                        depth: self.scopes[context.scope].depth + 1,
                        count_tag: *tag,
                        first_tag: 0,
                        required: Vec::new(),
                    });
                    self.add(entry, Context { scope, required: true, ..context });
                }
            }
        }
    }

    fn add_slot(&mut self, tag: u32, group: Option<usize>, context: Context) {
        let Context { scope, section, deprecated, .. } = context;
        let owner = &mut self.scopes[scope];
        let is_first = owner.first_tag == 0;
        if is_first {
            owner.first_tag = tag;
        }
        let level = Level::new(section, owner.depth, scope != ROOT && is_first);
        // The framer has already seen to these.
        let required = context.required && !crate::tag::FRAMING.contains(&tag);
        if required {
            owner.required.push(self.slots.len());
        }
        self.slots.push(Slot { tag, scope, level, required, deprecated, group, is_ordinary: false, next: None });
    }
}
