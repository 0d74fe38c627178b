//! Numbers ids in the order of their first mention. Looking them up is much of the work of a large file.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use spanlab_proto::Id;

use super::limits::NODES;

const NONE: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Numbering {
    ids: Vec<Id>,
    /// Large files nearly always use small numerals as ids, and a table is far quicker than hashing.
    by_numeral: Vec<u32>,
    /// Half of each other id's hash, and its number: small enough for the cache to hold many.
    by_name: HashTable<(u32, u32)>,
    hasher: foldhash::fast::RandomState,
}

impl Numbering {
    pub(super) fn ids(&self) -> &[Id] {
        &self.ids
    }

    pub(super) fn into_ids(self) -> Vec<Id> {
        self.ids
    }

    pub(super) fn get(&self, id: &str) -> Option<u32> {
        if let Some(numeral) = small_numeral(id) {
            return self.by_numeral.get(numeral).copied().filter(|&node| node != NONE);
        }
        let half = self.hasher.hash_one(id) as u32;
        let is_it = |&(theirs, node): &(u32, u32)| theirs == half && self.ids[node as usize].as_str() == id;
        self.by_name.find(whole(half), is_it).map(|&(_, node)| node)
    }

    /// For an id that is new.
    pub(super) fn add(&mut self, id: &str) -> u32 {
        let node = self.ids.len() as u32;
        if let Some(numeral) = small_numeral(id) {
            self.by_numeral.resize(self.by_numeral.len().max(numeral + 1), NONE);
            self.by_numeral[numeral] = node;
        } else {
            let half = self.hasher.hash_one(id) as u32;
            self.by_name.insert_unique(whole(half), (half, node), |&(half, _)| whole(half));
        }
        self.ids.push(id.into());
        node
    }
}

/// The table reads both ends of a hash.
fn whole(half: u32) -> u64 {
    u64::from(half) << 32 | u64::from(half)
}

/// The value of a numeral without leading zeros, if a table that long is cheap.
fn small_numeral(id: &str) -> Option<usize> {
    if !(1..=8).contains(&id.len()) || (id.len() > 1 && id.starts_with('0')) {
        return None;
    }
    let append = |value, byte: u8| byte.is_ascii_digit().then(|| 10 * value + usize::from(byte - b'0'));
    id.bytes().try_fold(0, append).filter(|&value| value <= NODES)
}

#[test]
fn each_id_keeps_its_number_as_the_tables_grow() {
    let ids: Vec<_> = (0..3000).flat_map(|n| [format!("{n}"), format!("0{n}"), format!("n{n}")]).collect();
    let mut numbering = Numbering::default();
    for (number, id) in (0..).zip(&ids) {
        assert_eq!((numbering.get(id), numbering.add(id)), (None, number));
    }
    assert!((0..).zip(&ids).all(|(number, id)| numbering.get(id) == Some(number)));
}
