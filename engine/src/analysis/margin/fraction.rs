//! Fractions with room for arithmetic.

use num_rational::Ratio;

use crate::options::Delta;

pub type Fraction = Ratio<i128>;

/// `None` if it does not fit.
pub fn narrowed(fraction: Fraction) -> Option<Delta> {
    Some(Delta::new((*fraction.numer()).try_into().ok()?, (*fraction.denom()).try_into().ok()?))
}

pub fn wide(delta: Delta) -> Fraction {
    Ratio::new((*delta.numer()).into(), (*delta.denom()).into())
}

/// The fraction with the least denominator strictly between two that are not negative, by continued fractions.
pub fn simplest_between(low: Fraction, high: Fraction) -> Fraction {
    let whole = low.floor();
    match (low - whole, high - whole) {
        (_, high) if high > Ratio::ONE => whole + 1,
        (low, high) if low == Fraction::ZERO => whole + (high.recip().floor() + 1).recip(),
        (low, high) => whole + simplest_between(high.recip(), low.recip()).recip(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_simplest_fraction_is_the_first_in_order_of_denominator() {
        let all: Vec<Fraction> =
            (1..=30).flat_map(|below| (0..=3 * below).map(move |above| Ratio::new(above, below))).collect();
        let ends = || all.iter().copied().filter(|end| *end.denom() < 8).take(100);
        for (low, high) in
            ends().flat_map(|low| ends().map(move |high| (low, high))).filter(|(low, high)| low < high)
        {
            assert_eq!(
                Some(&simplest_between(low, high)),
                all.iter().find(|&&inside| low < inside && inside < high)
            );
        }
    }
}
