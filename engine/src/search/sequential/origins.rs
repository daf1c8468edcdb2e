//! The way to each state of a sequential search.

/// How a state came about: from which seed, or from the state with which origin.
#[derive(Clone, Copy)]
pub enum Origin {
    Seed(usize),
    Step(usize, u32),
}

/// The seed of the state that has this `origin` among all `origins`, and the choices that lead from there to it and `further`.
pub fn way(origins: &[Origin], mut origin: usize, further: Vec<u32>) -> (usize, Vec<u32>) {
    let mut choices = Vec::new();
    loop {
        match origins[origin] {
            Origin::Step(parent, choice) => {
                choices.push(choice);
                origin = parent;
            }
            Origin::Seed(seed) => return (seed, choices.into_iter().rev().chain(further).collect()),
        }
    }
}
