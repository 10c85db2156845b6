//! Objects that are alike before a change and after it, so that one answers for all.

use foldhash::HashMap;

use crate::access::Evaluator;
use crate::catalog::ObjectId;

pub(super) const BEFORE: usize = 0;
pub(super) const AFTER: usize = 1;

pub(super) struct Batches {
    /// None is empty, and each is in order.
    pub all: Vec<Vec<ObjectId>>,
    /// On each side, the batch of each object.
    batch_of: [Vec<usize>; 2],
    /// On each side, the batches that each batch falls into.
    within: [Vec<Vec<usize>>; 2],
}

impl Batches {
    pub fn new(sides: [&Evaluator; 2]) -> Self {
        let mut within = [Vec::new(), Vec::new()];
        let batch_of = [BEFORE, AFTER].map(|side| {
            let mut batch_of = vec![0; sides[side].catalog().objects.len()];
            for (position, batch) in sides[side].every_batch().enumerate() {
                batch.iter().for_each(|object| batch_of[object.index()] = position);
                within[side].push(Vec::new());
            }
            batch_of
        });
        let (mut all, mut known) = (Vec::<Vec<ObjectId>>::new(), HashMap::default());
        for (was, batch) in sides[BEFORE].every_batch().enumerate() {
            known.clear();
            for run in batch.chunk_by(|one, next| batch_of[AFTER][one.index()] == batch_of[AFTER][next.index()]) {
                let is = batch_of[AFTER][run[0].index()];
                let part = *known.entry(is).or_insert_with(|| {
                    within[BEFORE][was].push(all.len());
                    within[AFTER][is].push(all.len());
                    all.push(Vec::new());
                    all.len() - 1
                });
                all[part].extend(run);
            }
        }
        Self { all, batch_of, within }
    }

    /// The batches that make up some of one side's batches.
    pub fn covering<'a>(
        &self,
        side: usize,
        batches: impl Iterator<Item = &'a [ObjectId]>,
    ) -> impl Iterator<Item = usize> {
        batches.flat_map(move |batch| &self.within[side][self.batch_of[side][batch[0].index()]]).copied()
    }
}
