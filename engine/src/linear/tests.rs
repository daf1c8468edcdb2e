//! Seeded random systems in the plane, against the points of a grid that has a point of every face.

use super::*;

/// A vertex's denominator is at most 4, so a grid of 72nds has the mean of any two or three. Its step is 5 of these parts.
const GRAIN: i64 = 360;
const SIDE: i64 = 2;
const X: Variable = Variable(1);
const Y: Variable = Variable(2);

/// `a·x + b·y + c ≥ 0`, or `>`.
#[derive(Clone, Copy, Debug)]
struct Line([i64; 3], bool);

impl Line {
    fn random(random: &mut fastrand::Rng) -> Self {
        Self([random.i64(-2..=2), random.i64(-1..=1), random.i64(-2..=3)], random.bool())
    }

    fn holds(self, (x, y): (i64, i64)) -> bool {
        let Self([a, b, c], is_strict) = self;
        a * x + b * y + c * GRAIN >= i64::from(is_strict)
    }

    fn form(self) -> Form {
        let [a, b, c] = self.0.map(Rational::from);
        Form::constant(c).plus(&a, &X.into()).plus(&b, &Y.into())
    }

    fn inequality(self) -> Inequality {
        Inequality::new(self.form(), self.1)
    }
}

fn systems() -> impl Iterator<Item = (Vec<Line>, Line, Vec<(i64, i64)>)> {
    (0..300).map(|seed| {
        let random = &mut fastrand::Rng::with_seed(seed);
        let mut lines = vec![Line([-1, 0, SIDE], false), Line([0, -1, SIDE], false)];
        lines.extend((0..random.usize(1..5)).map(|_| Line::random(random)));
        let axis = || (0..=SIDE * GRAIN).step_by(5);
        let grid = axis().flat_map(|x| axis().map(move |y| (x, y)));
        let points = grid.filter(|&point| lines.iter().all(|line| line.holds(point))).collect();
        (lines, Line::random(random), points)
    })
}

fn polyhedra(lines: &[Line]) -> Vec<Polyhedron> {
    let mut plane = Polyhedron::origin(2);
    [X, Y].into_iter().for_each(|variable| plane.forget(variable));
    plane.split(&Condition::All(lines.iter().map(|line| line.inequality().into()).collect()))
}

fn has(polyhedron: &Polyhedron, (x, y): (i64, i64)) -> bool {
    let is = |variable: Variable, value: i64| {
        Condition::equal(&variable.into(), &Form::constant(Rational::from(value) / &GRAIN.into()))
    };
    !polyhedron.clone().split(&Condition::All(vec![is(X, x), is(Y, y)])).is_empty()
}

#[test]
fn the_simplex_method_agrees_with_the_grid() {
    let mut feasible = 0;
    for (lines, probe, points) in systems() {
        let inequalities: Vec<_> = lines.iter().map(|line| line.inequality()).collect();
        let mut simplex = Simplex::new(3).with(&inequalities);
        assert_eq!(simplex.is_feasible(), !points.is_empty(), "{lines:?}");
        assert_eq!(simplex.implies(&probe.inequality()), points.iter().all(|&point| probe.holds(point)));
        let Line([a, b, c], _) = probe;
        let Some(best) = points.iter().map(|(x, y)| a * x + b * y + c * GRAIN).max() else { continue };
        let Supremum::Finite { value, is_attained } = simplex.maximise(&probe.form()) else {
            panic!("{lines:?}")
        };
        let gap = value * &GRAIN.into() - &best.into();
        assert!(
            gap.is_zero() == is_attained && (Rational::ZERO..Rational::from(GRAIN / 6)).contains(&gap),
            "{lines:?}"
        );
        let value = simplex.solution();
        let holds =
            |line: &Line| value(&line.form()) > Rational::ZERO || !line.1 && value(&line.form()).is_zero();
        assert!(lines.iter().all(holds), "{lines:?}");
        feasible += 1;
    }
    assert!((100..250).contains(&feasible), "{feasible}");
}

#[test]
fn polyhedra_move_as_their_points_do() {
    for (lines, _, points) in systems() {
        let Some(polyhedron) = polyhedra(&lines).pop() else { continue };
        let changed = |change: &dyn Fn(&mut Polyhedron)| {
            let mut changed = polyhedron.clone();
            change(&mut changed);
            changed.minimise();
            changed
        };
        let later = changed(&|polyhedron| polyhedron.sweep(&[X, Y], true));
        let lower = changed(&|polyhedron| polyhedron.sweep(&[Y], false));
        let copied = changed(&|polyhedron| polyhedron.assign(X, &(&Form::from(Y) + &Form::constant(1))));
        let raised = changed(&|polyhedron| polyhedron.assign(X, &(&Form::from(X) + &Form::constant(1))));
        for (x, y) in (0..49).map(|index| (index / 7 * GRAIN / 2, index % 7 * GRAIN / 2)) {
            let comes_from =
                |is_origin: &dyn Fn(i64, i64) -> bool| points.iter().any(|&(x, y)| is_origin(x, y));
            assert_eq!(has(&later, (x, y)), comes_from(&|a, b| a <= x && x - a == y - b), "{lines:?}");
            assert_eq!(has(&lower, (x, y)), comes_from(&|a, b| a == x && b >= y), "{lines:?}");
            assert_eq!(has(&copied, (x, y)), comes_from(&|_, b| b == y && x == y + GRAIN), "{lines:?}");
            assert_eq!(has(&raised, (x, y)), comes_from(&|a, b| b == y && x == a + GRAIN), "{lines:?}");
        }
        assert!(later.includes(&polyhedron.simplex()) && !polyhedron.includes(&later.simplex()));
    }
}

#[test]
fn disjunctions_are_solved_and_split() {
    for (lines, probe, points) in systems() {
        let (last, rest) = (lines[lines.len() - 1], &lines[..lines.len() - 1]);
        let other = Line([-probe.0[0], 1, -1], true);
        let either = Condition::Any(vec![probe.inequality().into(), other.inequality().into()]);
        let both = Condition::All(vec![either, last.inequality().into()]);
        let exists = points.iter().any(|&point| probe.holds(point) || other.holds(point));
        assert_eq!(polyhedra(rest).into_iter().flat_map(|all| all.split(&both)).next().is_some(), exists);
        let mut system = System::default();
        (0..3).for_each(|_| _ = system.simplex.add_variable());
        rest.iter().for_each(|line| system.require(line.inequality()));
        system.require(both);
        let is_inside =
            |part: Simplex| part.implies(&probe.inequality()) || part.implies(&other.inequality());
        assert_eq!(system.solve().map(is_inside), exists.then_some(true), "{lines:?}");
    }
}

#[test]
fn backtracking_finds_a_solution_of_any_clauses_that_have_one() {
    let mut solved = 0;
    for (seed, (lines, _, points)) in (0..).zip(systems()) {
        let random = &mut fastrand::Rng::with_seed(!seed);
        let clauses = [(); 5].map(|()| [(); 2].map(|()| Line::random(random)));
        let mut system = System::default();
        (0..3).for_each(|_| _ = system.simplex.add_variable());
        lines.iter().for_each(|line| system.require(line.inequality()));
        clauses.iter().for_each(|clause| {
            system.require(Condition::Any(clause.map(|line| line.inequality().into()).into()))
        });
        let exists = points
            .iter()
            .any(|&point| clauses.iter().all(|clause| clause.iter().any(|line| line.holds(point))));
        let is_inside = |part: Simplex| {
            let holds = |line: &Line| part.implies(&line.inequality());
            part.is_feasible()
                && lines.iter().all(holds)
                && clauses.iter().all(|clause| clause.iter().any(holds))
        };
        assert_eq!(system.solve().map(is_inside), exists.then_some(true), "{lines:?} {clauses:?}");
        solved += usize::from(exists);
    }
    assert!(solved >= 50, "{solved}");
}

#[test]
fn numbers_outgrow_64_bits_and_come_back() {
    let [large, three] = [i64::MAX, 3].map(Rational::from);
    let third = &large * &large / &three;
    assert!(
        third.whole().is_none() && third > large && third.denominator() == three && third.floor() < third
    );
    assert_eq!((third * &three / &large + &large - &large).whole(), Some(i64::MAX));
    assert_eq!(Rational::from(i64::MIN) / &Rational::MINUS_ONE - &large, Rational::ONE);
}
