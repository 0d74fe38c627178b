//! Many queues in one allocation. Most links are empty most of the time, so a buffer for each would
//! cost more than all else that the simulator does.

const NONE: u32 = u32::MAX;

pub(super) struct Queues<T> {
    queues: Vec<Ends>,
    slots: Vec<Slot<T>>,
    /// The first of the empty slots, which are chained as a queue's are.
    free: u32,
}

/// `first` and `last` mean nothing while `len` is 0.
#[derive(Clone, Copy, Default)]
struct Ends {
    first: u32,
    last: u32,
    len: u32,
}

struct Slot<T> {
    item: Option<T>,
    next: u32,
}

impl<T> Queues<T> {
    pub(super) fn new(count: usize) -> Self {
        Queues { queues: vec![Ends::default(); count], slots: Vec::new(), free: NONE }
    }

    pub(super) fn count(&self) -> usize {
        self.queues.len()
    }

    #[inline]
    pub(super) fn len(&self, queue: usize) -> usize {
        self.queues[queue].len as usize
    }

    /// Oldest first.
    pub(super) fn iter(&self, queue: usize) -> impl Iterator<Item = &T> {
        self.chain(queue).filter_map(|slot| self.slots[slot].item.as_ref())
    }

    #[inline]
    pub(super) fn back(&self, queue: usize) -> Option<&T> {
        let Ends { last, len, .. } = self.queues[queue];
        if len == 0 { None } else { self.slots[last as usize].item.as_ref() }
    }

    pub(super) fn get_mut(&mut self, queue: usize, place: usize) -> Option<&mut T> {
        let slot = self.chain(queue).nth(place)?;
        self.slots[slot].item.as_mut()
    }

    #[inline(always)]
    pub(super) fn push(&mut self, queue: usize, item: T) {
        if self.free == NONE {
            self.free = self.slots.len() as u32;
            self.slots.push(Slot { item: None, next: NONE });
        }
        let at = self.free;
        let ends = &mut self.queues[queue];
        let slot = &mut self.slots[at as usize];
        (self.free, slot.item) = (slot.next, Some(item));
        *if ends.len == 0 { &mut ends.first } else { &mut self.slots[ends.last as usize].next } = at;
        (ends.last, ends.len) = (at, ends.len + 1);
    }

    /// Takes the item at this place, which must be there.
    #[inline(always)]
    pub(super) fn remove(&mut self, queue: usize, place: usize) -> T {
        let before = place.checked_sub(1).and_then(|place| self.chain(queue).nth(place));
        let ends = &mut self.queues[queue];
        let at = before.map_or(ends.first, |before| self.slots[before].next);
        let slot = &mut self.slots[at as usize];
        let item = slot.item.take();
        let next = std::mem::replace(&mut slot.next, self.free);
        (self.free, ends.len) = (at, ends.len - 1);
        match before {
            None => ends.first = next,
            Some(before) => {
                self.slots[before].next = next;
                ends.last = if ends.last == at { before as u32 } else { ends.last };
            }
        }
        item.expect("the queue is that long")
    }

    fn chain(&self, queue: usize) -> impl Iterator<Item = usize> {
        let Ends { first, len, .. } = self.queues[queue];
        (0..len).scan(first, |at, _| Some(std::mem::replace(at, self.slots[*at as usize].next) as usize))
    }
}

#[test]
fn each_queue_behaves_as_a_list_and_slots_are_used_again() {
    let (mut rng, mut queues, mut model) = (fastrand::Rng::with_seed(1), Queues::new(3), vec![Vec::new(); 3]);
    for item in 0..3000 {
        let queue = rng.usize(..3);
        if rng.usize(..6) < model[queue].len() {
            let place = rng.usize(..model[queue].len());
            assert_eq!(queues.remove(queue, place), model[queue].remove(place));
        } else {
            queues.push(queue, item);
            model[queue].push(item);
        }
        assert!(queues.iter(queue).eq(&model[queue]));
        assert_eq!((queues.back(queue), queues.len(queue)), (model[queue].last(), model[queue].len()));
    }
    assert!(queues.slots.len() <= 18);
}
