//! `chaos.json`: the results of one shard of a search, and how shards are joined.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::{fs, io};

use serde::{Deserialize, Serialize};

use super::Tally;
use crate::files;
use crate::status::Refusal;
use crate::sweep::Shard;

const FILE: &str = "chaos.json";
const FORMAT: u32 = 1;

/// The whole search, of which each shard tries some seeds.
#[derive(PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Search {
    pub seed: u64,
    pub seeds: u32,
    pub protocol: String,
    pub wide: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub method: Option<String>,
}

impl Search {
    pub(crate) fn seeds_of(&self, shard: Shard) -> impl ExactSizeIterator<Item = u64> + use<> {
        let (first, offsets) = (self.seed, 0..self.seeds);
        let offsets = offsets.skip(shard.index).step_by(shard.of.get());
        offsets.map(move |offset| first.wrapping_add(offset.into()))
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) struct ShardResults {
    format: u32,
    search: Search,
    shard: Shard,
    pub tally: Tally,
    /// The seeds have been tried, but their failures have yet to be shrunk.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_shrinking: bool,
}

impl ShardResults {
    pub(crate) fn new(search: Search, shard: Shard, tally: Tally) -> Self {
        Self {
            format: FORMAT,
            search,
            shard,
            tally,
            is_shrinking: false,
        }
    }

    pub(crate) fn are_in(folder: &Path) -> bool {
        folder.join(FILE).exists()
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.search.seeds_of(self.shard).len() == self.tally.tried as usize
    }

    pub(crate) fn write(&self, folder: &Path) -> io::Result<()> {
        files::replace(
            &folder.join(FILE),
            serde_json::to_string_pretty(self)? + "\n",
        )
    }

    /// Clears away what an interrupted try at this shard left, so that it can be run again.
    pub(crate) fn clear_unfinished(folder: &Path, search: &Search, shard: Shard) -> io::Result<()> {
        let is_unfinished = |it: Self| {
            (it.format, &it.search, it.shard) == (FORMAT, search, shard)
                && (!it.is_complete() || it.is_shrinking)
        };
        if Self::read_unchecked(folder).is_ok_and(is_unfinished) {
            for entry in fs::read_dir(folder)? {
                let name = entry?.file_name();
                if files::is_shrunk_failure(name.to_string_lossy().trim_end_matches(".part")) {
                    fs::remove_file(folder.join(name))?;
                }
            }
            fs::remove_file(folder.join(FILE))?;
        }
        Ok(())
    }

    fn read_unchecked(folder: &Path) -> io::Result<Self> {
        Ok(serde_json::from_slice(&fs::read(folder.join(FILE))?)?)
    }

    fn read(folder: &Path) -> Result<Self, Refusal> {
        let path = folder.join(FILE);
        let unreadable = |cause: &dyn Display| {
            let message = format!("cannot read {}: {cause}", path.display());
            Refusal::new(
                message,
                "name only folders that `sculpt chaos --shard` has finished",
            )
        };
        let results = Self::read_unchecked(folder).map_err(|error| unreadable(&error))?;
        if results.format > FORMAT {
            return Err(unreadable(&"it is from a later version of sculpt"));
        }
        if results.shard.index >= results.shard.of.get() || !results.is_complete() {
            return Err(unreadable(&"the shard did not try all of its seeds"));
        }
        Ok(results)
    }

    /// The whole search. Every shard must be in one of the folders, so that each seed counts once.
    pub(crate) fn join(first: &Path, others: &[PathBuf]) -> Result<Self, Refusal> {
        let mut whole = Self::read(first)?;
        let mut found = BTreeMap::from([(whole.shard.index, first)]);
        for folder in others {
            let part = Self::read(folder)?;
            if (&part.search, part.shard.of) != (&whole.search, whole.shard.of) {
                return Err(Refusal::new(
                    format!(
                        "{} and {} are shards of different searches",
                        first.display(),
                        folder.display()
                    ),
                    "give every shard the same --seed, --seeds, --protocol, --wide, --method and number of shards",
                ));
            }
            if let Some(twin) = found.insert(part.shard.index, folder) {
                return Err(Refusal::new(
                    format!(
                        "{} and {} hold the same shard",
                        twin.display(),
                        folder.display()
                    ),
                    "name each shard once",
                ));
            }
            whole.tally.absorb(part.tally);
        }
        let of = whole.shard.of.get();
        if let Some(missing) = (1..=of).find(|number| !found.contains_key(&(number % of))) {
            return Err(Refusal::new(
                format!("shard {missing}/{of} is in none of these folders"),
                "name every shard's folder, once it has finished",
            ));
        }
        Ok(Self {
            shard: Shard::WHOLE,
            is_shrinking: false,
            ..whole
        })
    }
}
