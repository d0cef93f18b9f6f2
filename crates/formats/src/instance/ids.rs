//! The users' names for their jobs.

use std::borrow::Cow;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use crate::error::{Result, refuse};
use crate::quoting::{quoted, unprotect_cell};
use crate::value::Decimal;

const MAX_ID: usize = 1_000;
const MAX_ALL_IDS: usize = 1 << 30;

/// The id of each job. Ids that count up from 1 take no memory.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Ids {
    /// This many ids at the start are 1, 2, 3 and so on.
    counting: usize,
    /// The others, one after another, and where each ends.
    text: String,
    ends: Vec<u32>,
}

impl Ids {
    /// The ids 1 to `count`.
    pub(super) fn counting(count: usize) -> Self {
        Self { counting: count, ..Self::default() }
    }

    pub fn len(&self) -> usize {
        self.counting + self.ends.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Adds the next job's id. Without one, the job gets its place in the file.
    pub(super) fn push(&mut self, id: Option<&str>) -> Result<()> {
        let Some(id) = id else {
            self.counting += 1;
            return Ok(());
        };
        let cause = if id.is_empty() {
            "the id is empty".into()
        } else if id.len() > MAX_ID || self.text.len() + id.len() > MAX_ALL_IDS {
            "the id is too long: the limit is 1,000 bytes for each id, and 1 GiB for all".into()
        } else if id.bytes().any(|byte| byte < b' ' && byte != b'\n' && byte != b'\t') {
            format!("id {} holds a control character", quoted(id))
        } else {
            self.store(id);
            return Ok(());
        };
        refuse(cause, "give each row the short id of its job")
    }

    /// Forgets the last id.
    pub(super) fn pop(&mut self) {
        if self.ends.pop().is_none() {
            self.counting -= 1;
        }
        self.text.truncate(self.ends.last().map_or(0, |&end| end as usize));
    }

    /// Keeps the first of equal ids, and returns the new index of each old one.
    pub(super) fn merge_repeats(&mut self) -> Vec<u32> {
        let (index, mut merged) = (self.index(), Self::default());
        let mut jobs: Vec<u32> = Vec::with_capacity(self.len());
        for row in 0..self.len() {
            let id = self.get(row);
            match index.exact(&id).filter(|&first| first < row) {
                Some(first) => jobs.push(jobs[first]),
                None => {
                    jobs.push(merged.len() as u32);
                    merged.store(&id);
                }
            }
        }
        *self = merged;
        jobs
    }

    fn store(&mut self, id: &str) {
        if self.ends.is_empty() && counted_number(id) == Some(self.counting + 1) {
            self.counting += 1;
        } else {
            self.text.push_str(id);
            self.ends.push(self.text.len() as u32);
        }
    }

    pub fn get(&self, job: usize) -> Cow<'_, str> {
        job.checked_sub(self.counting)
            .map_or_else(|| (job + 1).to_string().into(), |index| self.stored(index).into())
    }

    fn stored(&self, index: usize) -> &str {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start as usize..self.ends[index] as usize]
    }

    pub(crate) fn index(&self) -> Index<'_> {
        let mut hashed: Vec<_> =
            (0..self.ends.len()).map(|index| (hash(self.stored(index)), index as u32)).collect();
        hashed.sort_unstable();
        Index { ids: self, hashed }
    }
}

/// Finds jobs by id. Sorted hashes take a fifth of the memory of a hash table of strings.
pub struct Index<'a> {
    ids: &'a Ids,
    hashed: Vec<(u32, u32)>,
}

impl Index<'_> {
    /// The first job with exactly this id.
    fn exact(&self, id: &str) -> Option<usize> {
        if let Some(number) = counted_number(id).filter(|&number| number <= self.ids.counting) {
            return Some(number - 1);
        }
        let hash = hash(id);
        let from = self.hashed.partition_point(|entry| entry.0 < hash);
        let mut alike =
            self.hashed[from..].iter().take_while(|entry| entry.0 == hash).map(|entry| entry.1 as usize);
        alike.find(|&index| self.ids.stored(index) == id).map(|index| self.ids.counting + index)
    }

    /// The job that a schedule means by `id`. In a table that may be guarded against spreadsheets,
    /// and a program may have turned 7 into 7.0.
    pub fn find(&self, id: &str, in_table: bool) -> Option<usize> {
        let as_number = || self.exact(&id.parse::<Decimal>().ok().filter(|_| id.contains('.'))?.to_string());
        self.exact(if in_table { unprotect_cell(id) } else { id })
            .or_else(|| self.exact(id))
            .or_else(as_number)
    }

    /// The first job whose id an earlier one has, and that earlier one.
    pub(super) fn first_repeat(&self) -> Option<(usize, usize)> {
        let ids = self.ids;
        let counted = (ids.counting..ids.len()).find_map(|job| {
            Some((job, counted_number(&ids.get(job)).filter(|&number| number <= ids.counting)? - 1))
        });
        let collided = self.hashed.windows(2).filter(|pair| pair[0].0 == pair[1].0).filter_map(|pair| {
            let job = ids.counting + pair[1].1 as usize;
            Some((job, self.exact(&ids.get(job)).filter(|&first| first < job)?))
        });
        collided.chain(counted).min()
    }
}

/// The number, if `id` is one from 1 up with no sign and no leading zero.
fn counted_number(id: &str) -> Option<usize> {
    id.parse().ok().filter(|_| !id.starts_with(['0', '+']))
}

fn hash(id: &str) -> u32 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(id) as u32
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn ids_behave_as_a_list_of_strings(counting in 0..4_usize, rest in prop::collection::vec("[0-5a]{1,2}", 0..8)) {
            let list: Vec<String> = (1..=counting).map(|number| number.to_string()).chain(rest).collect();
            let mut ids = Ids::default();
            list.iter().for_each(|id| ids.push(Some(id)).unwrap());
            let first = |job: usize| list.iter().position(|id| *id == list[job]).unwrap();
            for (job, id) in list.iter().enumerate() {
                prop_assert_eq!(&ids.get(job), id);
                prop_assert_eq!(ids.index().find(id, true), Some(first(job)));
            }
            let repeat = (0..list.len()).map(|job| (job, first(job))).find(|(job, first)| first < job);
            prop_assert_eq!(ids.index().first_repeat(), repeat);
        }
    }
}
