//! Checks that are stopped and go on with other threads, or outgrow their memory, against those that are left alone.
#![allow(clippy::unwrap_used)]

mod support;

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::Duration;

use driftzone_engine::{
    Agenda, Analysis, Checkpoints, Context, Error, Folder, InProcess, News, Operator, Options, Order,
    Outcome, Reduce, Room, Semantics, StableZones, Verdict, Wish,
};
use fastrand::Rng;
use support::crowd::look_alikes;
use support::hasty::Hasty;
use support::random::{Features, RandomNetwork};
use support::{Case, options, seeds};

const FISCHER: &str = include_str!("../../examples/fischer.xta");

/// Leaves when it has been asked so many times.
struct Impatient(u32, Rc<RefCell<Vec<News>>>);

impl Operator for Impatient {
    fn wish(&mut self) -> Option<Wish> {
        self.0 = self.0.saturating_sub(1);
        (self.0 == 0).then_some(Wish::Leave)
    }

    fn hear(&mut self, news: News) {
        self.1.borrow_mut().push(news);
    }
}

/// The lives of one check, each a process of its own but for the folder.
struct Lives<'a> {
    case: &'a Case,
    options: Options,
    root: tempfile::TempDir,
    news: Rc<RefCell<Vec<News>>>,
}

impl<'a> Lives<'a> {
    fn new(case: &'a Case, options: Options) -> Self {
        Self { case, options, root: tempfile::tempdir().unwrap(), news: Rc::default() }
    }

    /// The outcomes of all queries, unless it leaves after so much `patience`.
    fn live(&self, threads: usize, patience: u32, room: Room) -> Option<Vec<Outcome>> {
        let (Case { network, queries }, folder) = (self.case, Folder::claim(self.root.path(), 1).unwrap());
        let operator = Box::new(Impatient(patience, self.news.clone()));
        let checkpoints = &mut Checkpoints::open(folder, Duration::MAX, operator);
        let (cluster, agenda) = (
            &mut Hasty(InProcess::within(threads, room), Duration::from_micros(100)),
            &mut Agenda::new(network, queries),
        );
        let check = |(position, query)| {
            let (mut search, observer) = (self.options.search(), &mut |_: &_| ControlFlow::Continue(()));
            search.only_shards = true;
            let context =
                Context::new(search, cluster, observer).on(agenda, position).keeping(checkpoints, position);
            match Analysis::choose(query, &self.options).run(context, network, query) {
                Err(Error::Cluster(cause)) if cause.contains("stopped at a checkpoint") => None,
                outcome => Some(outcome.unwrap()),
            }
        };
        queries.iter().enumerate().map(check).collect()
    }

    fn finish(&self, threads: usize) -> Vec<Outcome> {
        self.live(threads, u32::MAX, Room::default()).unwrap()
    }

    /// What it has heard since the last time: the states of each resumption, and the troubles.
    fn heard(&self) -> (Vec<u64>, Vec<String>) {
        let news = self.news.take();
        let resumed = news
            .iter()
            .filter_map(|news| if let News::Resumed { stored, .. } = news { Some(*stored) } else { None });
        (
            resumed.collect(),
            news.iter().filter(|news| matches!(news, News::Trouble(_))).map(News::to_string).collect(),
        )
    }

    fn folder(&self) -> PathBuf {
        self.root.path().join(format!("{:032x}-1", 1))
    }
}

/// So small that a few hundred states do not fit.
fn cramped(folder: &Path) -> Room {
    let mut options = Options::default();
    options.memory_limit = Some(1);
    Room::new(&options, Some(folder.to_owned()))
}

fn files(folder: &Path) -> Vec<PathBuf> {
    folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect()
}

/// The counts are those of a complete search, if there was nothing to choose in it.
fn essentials(case: &Case, outcomes: &[Outcome], options: &Options) -> Vec<String> {
    let essence = |(query, outcome): (&driftzone_model::Query, &Outcome)| {
        let Outcome { verdict, standard_verdict, extremes, limit_extremes, statistics, trace, .. } = outcome;
        let is_plain = query.text() == "E<> false" && options.semantics == Semantics::Standard;
        let counts = is_plain.then_some((statistics.discrete_states, statistics.stored_states));
        format!(
            "{:?}",
            (query.text(), verdict, standard_verdict, extremes, limit_extremes, counts, trace.is_some())
        )
    };
    case.queries.iter().zip(outcomes).map(essence).collect()
}

/// A random model of either family, with a counter beside it that makes its searches long enough to be cut.
fn random_case(seed: u64) -> (String, Case) {
    let (text, mut queries) = if seed.is_multiple_of(2) {
        look_alikes(seed, None)
    } else {
        let features = Features { strict_bounds: seed % 4 == 1, network: true, long_bounds: false };
        let RandomNetwork { text, mut queries } = RandomNetwork::new(seed, features);
        queries.extend(["P.l0 --> P.l1", "A<> P.l1", "A[] not deadlock"].map(str::to_owned));
        let counter =
            "process Count() { int[0, 30] n; state s; init s; trans s -> s { guard n < 30; assign n++; }; }";
        queries.push("E<> Count.n == 30 && P.l1".to_owned());
        (text.replace("system P,", &format!("{counter} system Count, P,")), queries)
    };
    queries.insert(0, "E<> false".to_owned());
    let case = Case::new(&text, &queries);
    (text, case)
}

#[test]
fn no_interruption_and_no_spilling_changes_an_answer_or_a_count() {
    let (mut compared, mut resumptions, mut accumulating) = (0, 0, 0);
    for seed in seeds(30) {
        let ((text, case), rng) = (random_case(seed), &mut Rng::with_seed(seed));
        let mut options = options(if rng.bool() { Semantics::Standard } else { Semantics::Drift });
        options.order = [Order::Auto, Order::BreadthFirst, Order::DepthFirst][rng.usize(..3)];
        options.stable_zones = if seed % 6 == 1 { StableZones::Exhaustive } else { StableZones::OnDemand };
        (options.trace, options.time_limit) = (true, Some(Duration::from_millis(60)));
        let plain = (0..case.queries.len())
            .map(|query| case.try_check(query, &options, 1).ok().filter(|outcome| outcome.limit().is_none()));
        let Some(plain) = plain.collect::<Option<Vec<_>>>() else { continue };
        options.time_limit = Some(Duration::from_secs(60));

        let lives = Lives::new(&case, options.clone());
        let outcomes = (0..).find_map(|life| {
            let room = if rng.u8(..3) == 0 { cramped(lives.root.path()) } else { Room::default() };
            lives.live(rng.usize(1..=4), rng.u32(2..12) << (life / 4), room)
        });
        let (outcomes, (resumed, troubles)) = (outcomes.unwrap(), lives.heard());
        assert_eq!(
            essentials(&case, &outcomes, &options),
            essentials(&case, &plain, &options),
            "seed {seed}\n{text}"
        );
        assert_eq!(troubles, [""; 0], "seed {seed}");
        (compared, resumptions) =
            (compared + 1, resumptions + resumed.iter().filter(|&&stored| stored > 20).count());
        accumulating += usize::from(outcomes.iter().any(|outcome| outcome.statistics.stable_zones > 0));
    }
    println!("{compared} compared, {resumptions} resumptions, {accumulating} with stable zones");
    assert!(compared >= 10 && resumptions >= 10);
}

fn fischer() -> (Case, Options) {
    let mut options = options(Semantics::Standard);
    (options.reduce, options.trace, options.time_limit) = (Reduce::None, true, None);
    (Case::new(&FISCHER.replace("N = 6", "N = 7"), &["E<> false"]), options)
}

#[test]
fn a_search_far_larger_than_its_memory_has_the_same_counts_and_its_trace() {
    let ((_, options), folder) = (fischer(), tempfile::tempdir().unwrap());
    let case = Case::new(FISCHER, &["E<> false", "E<> P(6).critical && forall (i : int[1, 5]) P(i).waiting"]);
    let plain = [0, 1].map(|query| case.try_check(query, &options, 1).unwrap());
    for threads in 1..=3 {
        let spill = folder.path().join(threads.to_string());
        let cluster = &mut InProcess::within(threads, cramped(&spill));
        let outcomes = [0, 1].map(|query| case.check_on(cluster, None, query, &options).unwrap());
        assert_eq!(essentials(&case, &outcomes, &options), essentials(&case, &plain, &options));
        assert!(
            files(&spill).is_empty(),
            "the folder is made for the first state, and its files have no names"
        );
    }
}

#[test]
fn a_disk_that_cannot_be_written_to_makes_the_verdict_unknown() {
    let (case, options) = fischer();
    let outcome = case
        .check_on(&mut InProcess::within(2, cramped(Path::new("/dev/null/x"))), None, 0, &options)
        .unwrap();
    assert!(
        matches!(&outcome.verdict, Verdict::Unknown(reason) if reason.contains("cannot be kept in /dev/null/x")),
        "{outcome:?}"
    );
}

#[test]
fn a_damaged_checkpoint_is_noticed_and_the_one_before_is_used() {
    let (case, options) = fischer();
    let expected = essentials(&case, &[case.try_check(0, &options, 1).unwrap()], &options);
    for (extension, is_torn) in [("part", true), ("part", false), ("manifest", true), ("manifest", false)] {
        let lives = Lives::new(&case, options.clone());
        assert!(lives.live(2, 1, Room::default()).is_none());
        let older = files(&lives.folder());
        assert!(lives.live(1, 2, Room::default()).is_none());
        let (first, _) = lives.heard();

        let is_victim =
            |file: &PathBuf| !older.contains(file) && file.extension().is_some_and(|own| own == extension);
        let victim = files(&lives.folder()).into_iter().find(is_victim).unwrap();
        let mut bytes = std::fs::read(&victim).unwrap();
        let middle = bytes.len() / 2;
        if is_torn {
            bytes.truncate(middle)
        } else {
            bytes[middle] ^= 1
        }
        std::fs::write(victim, bytes).unwrap();

        assert_eq!(essentials(&case, &lives.finish(3), &options), expected);
        let (resumed, troubles) = lives.heard();
        assert_eq!((resumed, troubles.len()), (first, 1), "{troubles:?}");
    }
}

#[test]
fn nothing_is_expanded_twice_for_a_handover() {
    let counter = "int[0, 300] a, b; process P() { state s; init s;
        trans s -> s { guard a < 300; assign a++; }, s -> s { guard b < 300; assign b++; }; } system P;";
    let case = Case::new(counter, &["E<> false"]);
    let lives = Lives::new(&case, fischer().1);
    let outcomes = (0..).find_map(|life| lives.live(1 + life % 3, 4 << life, Room::default())).unwrap();
    assert!(lives.heard().0.len() > 1);
    assert_eq!(outcomes[0].statistics.generated_states, 1 + 2 * 300 * 301);
}

/// If this fails, what is stored has changed its meaning, and the format needs a new version.
/// `DRIFTZONE_WRITE_CHECKPOINT=1` writes the files for one.
#[test]
fn a_checkpoint_of_format_1_is_resumed() {
    let stored = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/checkpoint-1");
    let mut options = options(Semantics::Drift);
    options.trace = true;
    let queries = ["E<> false", "E<> P(5).critical && forall (i : int[1, 4]) P(i).waiting"];
    let case = Case::new(&FISCHER.replace("N = 6", "N = 5"), &queries);
    let lives = Lives::new(&case, options.clone());
    let copy = |from: &Path, to: &Path| {
        std::fs::create_dir_all(to).unwrap();
        files(from)
            .iter()
            .for_each(|file| _ = std::fs::copy(file, to.join(file.file_name().unwrap())).unwrap());
    };
    if std::env::var_os("DRIFTZONE_WRITE_CHECKPOINT").is_some() {
        assert!(lives.live(2, 8, Room::default()).is_none());
        copy(&lives.folder(), &stored);
    }
    copy(&stored, &lives.folder());
    let (outcomes, plain) =
        (lives.finish(3), [0, 1].map(|query| case.try_check(query, &options, 1).unwrap()));
    assert_eq!(essentials(&case, &outcomes, &options), essentials(&case, &plain, &options));
    let counts = |outcome: &Outcome| (outcome.statistics.discrete_states, outcome.statistics.stored_states);
    assert_eq!(counts(&outcomes[0]), counts(&plain[0]));
    let (resumed, troubles) = lives.heard();
    assert!(
        matches!(resumed[..], [stored] if stored >= 100) && troubles.is_empty(),
        "{resumed:?} {troubles:?}"
    );
}
