//! Widens a cube that misses the other side, as far as it still does.

use super::{Cube, Learner, Progress, WORK_PER_TEST};
use crate::synth::guards::{Halt, Literal, Positions, Quantity};

impl<P: Positions> Learner<'_, '_, P> {
    /// Widens the cube: first towards the samples that are still to be covered, so that no bound takes
    /// the room that another needs, and then as far as it goes.
    pub(super) fn expand(
        &mut self,
        cube: &mut Cube,
        progress: &mut Progress<P::Set>,
    ) -> Result<(), Halt> {
        let mut wanted: Vec<_> = (0..progress.inside.len()).collect();
        wanted.sort_by_cached_key(|&at| {
            cube.iter().filter(|it| !it.holds(&progress.inside[at].1)).count()
        });
        for index in wanted {
            let mut wider = cube.clone();
            wider
                .iter_mut()
                .for_each(|literal| literal.admit(literal.of(&progress.inside[index].1)));
            if wider != *cube && self.intruder(&wider, None, progress)?.is_none() {
                *cube = wider;
            }
        }
        for index in (0..cube.len()).rev() {
            let literal = cube.remove(index);
            if self.intruder(cube, Some(&literal), progress)?.is_some() {
                cube.insert(index, literal);
            }
        }
        for index in 0..cube.len() {
            match cube[index] {
                Literal::Among(..) => self.admit_values(cube, index, progress)?,
                Literal::AtMost { .. } => self.raise_bound(cube, index, progress)?,
            }
        }
        Ok(())
    }

    /// Admits every value that the other side allows, or just those that cover something if that is shorter.
    fn admit_values(
        &mut self,
        cube: &mut Cube,
        index: usize,
        progress: &mut Progress<P::Set>,
    ) -> Result<(), Halt> {
        let vocabulary = self.vocabulary;
        let mut needed = cube[index].clone();
        let Literal::Among(quantity, _) = needed else { return Ok(()) };
        let mut barred = Literal::Among(quantity, Vec::new());
        loop {
            self.patience.spend(WORK_PER_TEST * vocabulary.range(quantity).max as u64)?;
            cube[index] = barred.negated(vocabulary);
            let Some(found) = self.intruder(cube, None, progress)? else { break };
            barred.admit(barred.of(&progress.outside[found]));
        }
        while needed.weight(vocabulary) <= cube[index].weight(vocabulary) && needed != cube[index] {
            let more = [&cube[..], &[needed.negated(vocabulary)]].concat();
            match self.draw(&progress.left, &more, None)? {
                Some((_, sample)) => needed.admit(needed.of(&sample)),
                None => cube[index] = needed.clone(),
            }
        }
        Ok(())
    }

    /// Each intruder limits the bound. Guesses at that limit alternate with halving.
    fn raise_bound(
        &mut self,
        cube: &mut Cube,
        index: usize,
        progress: &mut Progress<P::Set>,
    ) -> Result<(), Halt> {
        let Literal::AtMost { left, right, most: mut low } = cube[index] else { return Ok(()) };
        let end = |side: Option<Quantity>| side.map(|it| self.vocabulary.range(it));
        let mut high = end(left).map_or(0, |it| it.max) - end(right).map_or(0, |it| it.min);
        let (bound, mut round) = (|most| Literal::AtMost { left, right, most }, 0);
        while low < high {
            let guess =
                if round < 3 || round % 2 == 0 { high } else { low.midpoint(high).max(low + 1) };
            cube[index] = bound(guess);
            match self.intruder(cube, Some(&bound(low)), progress)? {
                Some(found) => high = cube[index].of(&progress.outside[found]) - 1,
                None => low = guess,
            }
            round += 1;
        }
        cube[index] = bound(low);
        Ok(())
    }
}
