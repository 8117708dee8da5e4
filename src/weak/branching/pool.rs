//! Items in one array, each of which can stand in a doubly linked list. Every operation takes
//! constant time.

use std::marker::PhantomData;
use std::num::NonZeroU32;
use std::ops::{Index, IndexMut};

/// An item of a `Pool<T>`.
pub(super) struct Id<T>(NonZeroU32, PhantomData<fn() -> T>);

impl<T> Clone for Id<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Id<T> {}

impl<T> PartialEq for Id<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

/// The head of a list.
pub(super) struct List<T> {
    pub(super) first: Option<Id<T>>,
    pub(super) len: u32,
}

impl<T> Default for List<T> {
    fn default() -> Self {
        List { first: None, len: 0 }
    }
}

struct Node<T> {
    item: T,
    previous: Option<Id<T>>,
    next: Option<Id<T>>,
}

pub(super) struct Pool<T> {
    nodes: Vec<Node<T>>,
    /// The first of the places that can be used again.
    free: Option<Id<T>>,
}

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Pool { nodes: Vec::new(), free: None }
    }
}

impl<T> Pool<T> {
    #[inline]
    fn node(&mut self, id: Id<T>) -> &mut Node<T> {
        &mut self.nodes[id.0.get() as usize - 1]
    }

    /// Stores an item that is in no list yet.
    #[inline]
    pub(super) fn add(&mut self, item: T) -> Id<T> {
        if let Some(id) = self.free {
            self.free = self.next(id);
            self[id] = item;
            return id;
        }
        self.nodes.push(Node { item, previous: None, next: None });
        let number = u32::try_from(self.nodes.len()).ok().and_then(NonZeroU32::new);
        Id(number.expect("there are no more items than transitions or states"), PhantomData)
    }

    /// Gives up an item that is in no list.
    #[inline]
    pub(super) fn release(&mut self, id: Id<T>) {
        self.node(id).next = self.free.replace(id);
    }

    /// Puts an item at the front of `list`.
    #[inline]
    pub(super) fn link(&mut self, list: &mut List<T>, id: Id<T>) {
        let next = list.first.replace(id);
        let node = self.node(id);
        (node.previous, node.next) = (None, next);
        if let Some(next) = next {
            self.node(next).previous = Some(id);
        }
        list.len += 1;
    }

    #[inline]
    pub(super) fn unlink(&mut self, list: &mut List<T>, id: Id<T>) {
        let Node { previous, next, .. } = *self.node(id);
        match previous {
            Some(previous) => self.node(previous).next = next,
            None => list.first = next,
        }
        if let Some(next) = next {
            self.node(next).previous = previous;
        }
        list.len -= 1;
    }

    #[inline]
    pub(super) fn next(&self, id: Id<T>) -> Option<Id<T>> {
        self.nodes[id.0.get() as usize - 1].next
    }

    #[inline]
    pub(super) fn iter<'a>(&'a self, list: &List<T>) -> impl Iterator<Item = &'a T> + use<'a, T> {
        std::iter::successors(list.first, |&id| self.next(id)).map(|id| &self[id])
    }
}

impl<T> Index<Id<T>> for Pool<T> {
    type Output = T;

    #[inline]
    fn index(&self, id: Id<T>) -> &T {
        &self.nodes[id.0.get() as usize - 1].item
    }
}

impl<T> IndexMut<Id<T>> for Pool<T> {
    #[inline]
    fn index_mut(&mut self, id: Id<T>) -> &mut T {
        &mut self.node(id).item
    }
}
