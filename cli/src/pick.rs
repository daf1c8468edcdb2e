//! Choosing among queries by their numbers.

use std::ops::RangeInclusive;

use clap::Args;
use driftzone_model::Excerpt;
use driftzone_proto::v1;

use crate::failure::Failure;

#[derive(Args)]
pub struct Pick {
    /// Answer only the queries with these numbers, such as 1,3-5; they keep their numbers
    #[arg(long, value_name = "N,A-B", value_delimiter = ',', value_parser = range, allow_negative_numbers = true)]
    pick: Vec<RangeInclusive<usize>>,
}

impl Pick {
    /// The numbers that are picked of `count` queries, ascending.
    pub fn among(&self, count: usize) -> Result<Vec<usize>, Failure> {
        if let Some(beyond) = self.pick.iter().map(RangeInclusive::end).find(|&&end| end > count) {
            let there = if count == 1 { "is only 1".to_owned() } else { format!("are only {count}") };
            return Err(Failure::bad_input(format!("--pick: there is no query {beyond}, for there {there}")));
        }
        let is_picked =
            |number: &usize| self.pick.is_empty() || self.pick.iter().any(|range| range.contains(number));
        Ok((1..=count).filter(is_picked).collect())
    }
}

/// Each of the `queries` in the place of its number. A cluster skips the blanks in between, and so a job keeps its numbers.
pub fn spaced(queries: impl Iterator<Item = (usize, Excerpt)>) -> Vec<Excerpt> {
    let mut all = Vec::new();
    for (number, query) in queries {
        all.resize(number - 1, Excerpt { file: String::new(), line: 1, text: String::new() });
        all.push(query);
    }
    all
}

/// The numbers of the queries that were [`spaced`] in `request`.
pub fn numbers(request: &v1::CheckRequest) -> Vec<usize> {
    let queries = request.task.iter().flat_map(|task| &task.queries);
    (1..).zip(queries).filter(|(_, query)| !query.text.is_empty()).map(|(number, _)| number).collect()
}

fn range(text: &str) -> Result<RangeInclusive<usize>, String> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    match [first, last].map(|number| number.trim().parse()) {
        [Ok(0), Ok(_)] => Err("queries are numbered from 1".to_owned()),
        [Ok(first), Ok(last)] if first <= last => Ok(first..=last),
        [Ok(_), Ok(_)] => Err("a range goes from the lower number to the higher".to_owned()),
        _ => Err("expected numbers of queries and ranges of them, such as 1,3-5".to_owned()),
    }
}
