//! Zone operations against their definitions on single valuations.
//!
//! Constants are multiples of `UNIT`, so the integer points of a small box meet every region of two clocks.

use driftzone_dbm::{
    Bound, Ceilings, Clock, ClockBounds, Constraint, Digest, LuBounds, Origins, Signature, Zone,
};
use fastrand::Rng;

const UNIT: i64 = 6;
const CLOCKS: [Clock; 3] = [Clock::ZERO, Clock(1), Clock(2)];
/// Sample points stop here; the witnesses that explain them may lie further out.
const NEAR: i64 = 4 * UNIT;
const FAR: i64 = 12 * UNIT;

type Point = [i64; 3];

fn samples() -> impl Iterator<Item = Point> {
    (0..=NEAR).step_by(2).flat_map(|x| (0..=NEAR).step_by(2).map(move |y| [0, x, y]))
}

fn satisfies(point: Point, constraint: Constraint) -> bool {
    Bound::at_most(point[constraint.left.0 as usize] - point[constraint.right.0 as usize]) <= constraint.bound
}

fn contains(zone: &Zone<i16>, point: Point) -> bool {
    let holds = |left, right| satisfies(point, Constraint { left, right, bound: zone.bound(left, right) });
    CLOCKS.iter().all(|&left| CLOCKS.iter().all(|&right| holds(left, right)))
}

fn random_constraint(rng: &mut Rng) -> Constraint {
    let constant = rng.i64(-2..=3) * UNIT;
    let bound = if rng.bool() { Bound::at_most(constant) } else { Bound::below(constant) };
    Constraint { left: CLOCKS[rng.usize(..3)], right: CLOCKS[rng.usize(..3)], bound }
}

fn random_zone(rng: &mut Rng) -> Zone<i16> {
    let mut zone = Zone::universe(2);
    for _ in 0..rng.usize(..6) {
        let _ = zone.constrain(random_constraint(rng));
    }
    zone
}

/// Checks that `operation` gives a canonical zone with exactly the points that `expected` describes.
fn check(operation: impl Fn(&mut Zone<i16>), expected: impl Fn(&Zone<i16>, Point) -> bool) {
    for seed in 0..100 {
        let before = random_zone(&mut Rng::with_seed(seed));
        let mut after = before.clone();
        operation(&mut after);
        assert_eq!(after.intersect(&after).as_ref(), Some(&after), "not canonical, seed {seed}");
        for point in samples() {
            assert_eq!(contains(&after, point), expected(&before, point), "{point:?}, seed {seed}");
        }
    }
}

#[test]
fn up_and_down_follow_time() {
    check(Zone::up, |zone, [_, x, y]| (0..=x.min(y)).any(|delay| contains(zone, [0, x - delay, y - delay])));
    check(Zone::down, |zone, [_, x, y]| (0..FAR).any(|delay| contains(zone, [0, x + delay, y + delay])));
}

#[test]
fn reset_and_free_forget_the_old_value() {
    let some_x = |zone: &Zone<i16>, y| (0..FAR).any(|x| contains(zone, [0, x, y]));
    check(|zone| zone.reset(Clock(1), UNIT), |zone, [_, x, y]| x == UNIT && some_x(zone, y));
    check(|zone| zone.free(Clock(1)), |zone, [_, _, y]| some_x(zone, y));
    check(
        |zone| {
            zone.reset(Clock(1), UNIT);
            zone.up_only(|clock| clock == Clock(2));
        },
        |zone, [_, x, y]| x == UNIT && (0..=y).any(|earlier| some_x(zone, earlier)),
    );
}

#[test]
fn assign_swaps_and_shifts() {
    let mut origins = Origins::new([Clock(2), Clock(1)].into_iter());
    origins.reset(Clock(1), Clock(1), UNIT);
    check(|zone| zone.assign(&zone.clone(), &origins), |zone, [_, x, y]| contains(zone, [0, y, x - UNIT]));
}

#[test]
fn constraints_cut_exactly() {
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let (zone, other, constraint) = (random_zone(rng), random_zone(rng), random_constraint(rng));
        let mut cut = zone.clone();
        let cut = cut.constrain(constraint).then_some(cut);
        let both = zone.intersect(&other);
        let mut ceilings = Ceilings::new(2);
        ceilings.add(Clock(2), constraint.bound);
        let mut capped = zone.clone();
        let capped = capped.cap(&ceilings, false).then_some(capped);
        for point in samples() {
            let within = |zone: &Option<Zone<i16>>| zone.as_ref().is_some_and(|zone| contains(zone, point));
            let inside = contains(&zone, point);
            assert_eq!(within(&cut), inside && satisfies(point, constraint));
            assert_eq!(within(&both), inside && contains(&other, point));
            assert_eq!(
                within(&capped),
                inside && satisfies(point, Constraint::upper(Clock(2), constraint.bound))
            );
            assert_ne!(satisfies(point, constraint), satisfies(point, constraint.negated()));
        }
        assert_eq!(zone.includes(&other), both == Some(other));
    }
}

/// The preorder of Behrmann, Bouyer, Larsen and Pelánek: `by` can do whatever `point` can.
fn is_simulated(point: Point, by: Point, lower: Point, upper: Point) -> bool {
    (1..3).all(|x| (by[x] >= point[x] || by[x] > lower[x]) && (by[x] <= point[x] || point[x] > upper[x]))
}

#[test]
fn signatures_decide_lu_simulation() {
    let mut outcomes = [0; 2];
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let mut constants = || [0, rng.i64(-1..=2) * UNIT, rng.i64(-1..=2) * UNIT];
        let (lower, upper) = (constants(), constants());
        let bounds = LuBounds::new((1..3).map(|x| ClockBounds::new(lower[x], upper[x])));
        let sign = |zone: &Zone<i16>| {
            let mut signature = Signature::default();
            bounds.sign(zone, &mut signature);
            signature
        };
        let points = |zone: &Zone<i16>, end: i64, step| {
            let all = (0..=end).step_by(step).flat_map(|x| (0..=end).step_by(step).map(move |y| [0, x, y]));
            all.filter(|&point| contains(zone, point)).collect::<Vec<_>>()
        };

        let (a, b) = (random_zone(rng), random_zone(rng));
        let simulators = points(&b, FAR + NEAR, 1);
        let is_covered = |point: &Point| simulators.iter().any(|&by| is_simulated(*point, by, lower, upper));
        let covered = points(&a, 2 * NEAR, 2).iter().all(is_covered);
        assert_eq!(sign(&a).compare(sign(&b).blocks()).is_subset, covered, "seed {seed}");
        outcomes[usize::from(covered)] += 1;

        let mut wide = Zone::zero(0);
        bounds.extrapolate(sign(&a).blocks(), &mut wide);
        assert!(wide.includes(&a), "seed {seed}");
        assert_eq!(wide.intersect(&wide).as_ref(), Some(&wide), "not canonical, seed {seed}");
        assert_eq!(sign(&wide), sign(&a), "seed {seed}");

        let (mut bytes, mut copy) = (Vec::new(), Signature::default());
        bytes.extend_from_slice(&sign(&a).to_bytes());
        copy.read(&bytes);
        assert_eq!(copy, sign(&a));
    }
    assert!(outcomes.iter().all(|&count| count > 50), "{outcomes:?}");
}

#[test]
fn extrapolation_is_canonical_in_any_dimension() {
    for seed in 0..2000 {
        let rng = &mut Rng::with_seed(seed);
        let clocks = rng.u32(1..12);
        let mut zone = Zone::<i32>::universe(clocks as usize);
        for _ in 0..3 * clocks {
            let (left, right) = (Clock(rng.u32(..=clocks)), Clock(rng.u32(..=clocks)));
            let _ = zone.constrain(Constraint { left, right, ..random_constraint(rng) });
        }
        let bounds = LuBounds::new(
            (0..clocks).map(|_| ClockBounds::new(rng.i64(-1..=4) * UNIT, rng.i64(-1..=4) * UNIT)),
        );
        let (mut signature, mut again, mut wide) =
            (Signature::default(), Signature::default(), Zone::zero(0));
        bounds.sign(&zone, &mut signature);
        bounds.extrapolate(signature.blocks(), &mut wide);
        bounds.sign(&wide, &mut again);
        assert!(wide.includes(&zone), "seed {seed}");
        assert_eq!(wide.intersect(&wide), Some(wide), "seed {seed}");
        assert_eq!(again, signature, "seed {seed}");
    }
}

#[test]
fn width_is_the_distance_from_whole_units() {
    let mut zone = Zone::<i32>::universe(1);
    assert!(zone.constrain(Constraint::upper(Clock(1), Bound::at_most(2 * 64 + 5))));
    assert!(zone.constrain(Constraint::lower(Clock(1), Bound::at_most(-64 + 3))));
    let (bounds, mut signature) =
        (LuBounds::new([ClockBounds::new(3 * 64 - 1, 3 * 64 + 1)].into_iter()), Signature::default());
    bounds.sign(&zone, &mut signature);
    assert_eq!(driftzone_dbm::width::<i32>(signature.blocks(), 64), 5);
}

#[test]
fn digests_rule_out_most_pairs_of_signatures_but_no_inclusion() {
    let (rng, bounds) = (&mut Rng::with_seed(1), LuBounds::new([ClockBounds::new(FAR, FAR); 2].into_iter()));
    let (mut incomparable, mut ruled_out) = (0, 0);
    for _ in 0..2000 {
        let [a, b] = [(); 2].map(|()| {
            let mut signature = Signature::default();
            bounds.sign(&random_zone(rng), &mut signature);
            signature
        });
        let inclusion = a.compare(b.blocks());
        let passes =
            Digest::of::<i16>(a.blocks()).last_comparable(&[Digest::of::<i16>(b.blocks())]).is_some();
        assert!(passes || !(inclusion.is_subset || inclusion.is_superset));
        incomparable += usize::from(!(inclusion.is_subset || inclusion.is_superset));
        ruled_out += usize::from(!passes);
    }
    assert!(ruled_out * 2 > incomparable, "{ruled_out} of {incomparable}");
}

#[test]
fn a_zone_is_symmetric_exactly_if_renaming_its_clocks_changes_nothing() {
    let (image, pairs) = ([0, 3, 4, 1, 2, 5], [(Clock(1), Clock(3)), (Clock(4), Clock(2))]);
    let (rng, mut symmetric) = (&mut Rng::with_seed(1), 0);
    for _ in 0..2000 {
        let mut zone = Zone::<i16>::universe(5);
        for _ in 0..rng.usize(..4) {
            let (left, right, bound) = (rng.usize(..6), rng.usize(..6), Bound::at_most(rng.i64(-1..3)));
            let both = [[left as u32, right as u32], [image[left], image[right]]];
            for [left, right] in both.into_iter().take(1 + usize::from(rng.u8(..4) > 0)) {
                let _ = zone.constrain(Constraint { left: Clock(left), right: Clock(right), bound });
            }
        }
        let mut renamed = zone.clone();
        renamed.assign(&zone, &Origins::new(image[1..].iter().map(|&clock| Clock(clock))));
        assert_eq!(zone.is_symmetric(&pairs), renamed == zone, "{zone:?}");
        symmetric += u32::from(renamed == zone);
    }
    assert!((500..1700).contains(&symmetric), "{symmetric}");
}

#[test]
fn minimal_constraints_define_the_zone_and_none_can_be_spared() {
    for seed in 0..500 {
        let (rng, mut zone) = (&mut Rng::with_seed(seed), Zone::<i64>::universe(5));
        for _ in 0..rng.usize(..12) {
            let (left, right, constant) = (Clock(rng.u32(..6)), Clock(rng.u32(..6)), rng.i64(-2..=3));
            let bound = if rng.bool() { Bound::at_most(constant) } else { Bound::below(constant) };
            let opposite = Constraint { left: right, right: left, bound: Bound::at_most(-constant) };
            let cuts = [Constraint { left, right, bound }].into_iter().chain(rng.bool().then_some(opposite));
            zone = zone.restrict(cuts).unwrap_or(zone);
        }
        // By shortest paths, which know nothing of clocks being positive.
        let implies_all = |constraints: &[Constraint]| {
            let mut paths = [[Bound::INFINITY; 6]; 6];
            constraints.iter().for_each(|cut| paths[cut.left.0 as usize][cut.right.0 as usize] = cut.bound);
            for (via, from, to) in (0..216).map(|count| (count / 36, count / 6 % 6, count % 6)) {
                paths[from][to] = paths[from][to].min(paths[from][via] + paths[via][to]);
            }
            zone.constraints().all(|cut| paths[cut.left.0 as usize][cut.right.0 as usize] == cut.bound)
        };
        let minimal = zone.minimal_constraints();
        assert!(implies_all(&minimal), "{zone:?}");
        for spared in 0..minimal.len() {
            assert!(!implies_all(&[&minimal[..spared], &minimal[spared + 1..]].concat()), "{zone:?}");
        }
    }
}
